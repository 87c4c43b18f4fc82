"""The slope and curvature of ln L at many points at once, by finite differences."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from bathtub_core.data import Array

RELATIVE_NOISE = 1e-12  # of ln L: a few thousand roundings
SMALLEST_SCALE = 100  # a ln L near 0 is still a sum of terms that are not
DIFFERENCE = 100  # times the root of the noise, in standard errors: the bend is then 10,000 times the noise
WIDEST_DIFFERENCE = 0.01  # in a coordinate, so that a flat axis is still measured locally
LEAST_CURVATURE = 1e-2  # times the noise: stands in for 0, which could not be divided by
CLEARLY_CURVED = 30  # times that: a third of the noise, which is itself a generous bound
MOST_SURPRISE = 400  # in curvature, or 20 times in width: beyond it the differences were too long for this point
ERROR_RANGE = 1e-13, 1e4  # keeps the next differences above rounding, and the axes invertible
IMPOSSIBLE = 1e100  # a change of ln L that shows a difference has left the model's range
RETREAT = 30  # how much shorter the differences are after that


class Curvature(NamedTuple):
    """One entry of each array for each point."""

    axes: Array  # a column for each principal axis, one standard error long, the widest first
    step: Array  # Newton's step along each axis
    expected_gain: Array  # twice what that step would gain on a parabola
    is_reliable: Array
    is_concave: Array
    noise: Array  # of ln L, from rounding


def measure_curvature(loglik: Callable[[Array], Array], here: Array, level: Array, axes: Array) -> Curvature:
    """Differences are taken along `axes`, the last estimate. Where ln L curves upwards, the step still goes uphill."""
    offsets, slope_weights, bend_weights = _stencil(here.shape[1])
    noise = RELATIVE_NOISE * np.maximum(np.abs(level), SMALLEST_SCALE)
    length = (DIFFERENCE * np.sqrt(noise))[:, None]
    basis = axes * np.minimum(length, WIDEST_DIFFERENCE / widths_of(axes))[:, None]
    rises = loglik(here[:, None] + offsets @ basis.mT) - level[:, None]
    measured = (np.abs(rises) < IMPOSSIBLE).all(axis=1)
    rises[~measured] = 0

    curvatures, rotation = np.linalg.eigh(-(rises @ bend_weights).reshape(axes.shape))
    floor = LEAST_CURVATURE * noise[:, None]
    magnitudes = np.maximum(np.abs(curvatures), floor)
    slopes = ((rises @ slope_weights)[:, None] @ rotation)[:, 0] / np.sqrt(magnitudes)
    directions, errors, back = np.linalg.svd(basis @ rotation / np.sqrt(magnitudes)[:, None])
    return Curvature(
        axes=np.where(measured[:, None, None], directions * errors.clip(*ERROR_RANGE)[:, None], axes / RETREAT),
        step=(back @ slopes[:, :, None])[:, :, 0] * errors,
        expected_gain=np.vecdot(slopes, slopes),
        is_reliable=measured & (magnitudes.max(axis=1) < MOST_SURPRISE * length[:, 0] ** 2),
        is_concave=curvatures[:, 0] > CLEARLY_CURVED * floor[:, 0],
        noise=noise,
    )


def widths_of(axes: Array) -> Array:
    """The length of each column. np.linalg.norm takes twice as long on arrays so small."""
    return np.asarray(np.sqrt(np.vecdot(axes.mT, axes.mT)))


@cache
def _stencil(free: int) -> tuple[Array, Array, Array]:
    """Offsets, and the weights that turn their rises into a gradient and a flattened Hessian.

    Fourth order along the axes: on a bent ridge a plain second difference would find a curvature that is not there.
    """
    unit = np.eye(free)
    points: list[tuple[Array, Array, Array]] = []
    for i in range(free):
        cross = np.outer(unit[i], 1 - unit[i])
        for reach, slope, bend in ((1, 2 / 3, 4 / 3), (2, -1 / 12, -1 / 12)):
            both = bend * np.outer(unit[i], unit[i]) - (reach == 1) * (cross + cross.T) / 2
            points += [(side * reach * unit[i], side * slope * unit[i], both) for side in (1, -1)]
        for j in range(i):
            both = (np.outer(unit[i], unit[j]) + np.outer(unit[j], unit[i])) / 2
            points += [(side * (unit[i] + unit[j]), 0 * unit[i], both) for side in (1, -1)]
    offsets, slopes, bends = map(np.array, zip(*points, strict=True))
    return offsets, slopes, bends.reshape(len(offsets), -1)
