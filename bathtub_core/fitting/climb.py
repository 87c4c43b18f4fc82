"""A Newton climber that moves many starting points at once.

SciPy's optimisers take one start at a time and call Python once per point, which is what a fit's time would go to.
Here all points of a step are one array. Derivatives are differences along the axes of the last step's curvature,
each a small part of a standard error long, so that narrow ridges are measured as well as round hills.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from bathtub_core.data import Array

Objective = Callable[[Array, Array], Array]  # (points of shape (starts, trials, free), which starts) -> heights

WIDEST_DIFFERENCE = 0.01
PATIENCE = 8  # a climb that takes more steps than this is on a bent ridge
# Trial steps: a multiple of Newton's step, cut to a radius along each axis so that only the flat axes are held back.
MULTIPLES = np.array([1, 1, 1, 1, 1, 2, 4, 0.4, 0.1, 0.01])[:, None]
RADII = np.array([8, 1.5, 0.4, 0.1, 0.02, 4, 4, 0.5, 0.05, 0.002])[:, None]


@dataclass(frozen=True)
class Summit:
    z: Array
    height: float
    axes: Array  # axes @ axes.T is the inverse of the curvature
    is_peak: bool  # curved downwards in every direction, with nowhere left to go
    at_rest: bool = False  # `finish` has been here

    @property
    def spread(self) -> float:
        """The largest standard error of a coordinate."""
        return float(np.linalg.norm(self.axes, axis=1).max(initial=0))


def climb(
    objective: Objective, starts: Array, steps: int = 60, axes: Array | None = None, race: bool = False
) -> list[Summit]:
    """Climbs from each start. In a race the starts share one objective, and those that join another's path stop."""
    z = np.array(starts, dtype=float)
    count, free = z.shape
    active = np.arange(count)
    height = objective(z[:, None], active)[:, 0]
    frames = np.array(np.broadcast_to(np.eye(free) if axes is None else axes, (count, free, free)))
    is_peak = np.isfinite(height) & (free == 0)
    active = active[np.isfinite(height) & (free > 0)]
    stalls = np.zeros(count, dtype=int)
    for step in range(steps):
        if not active.size:
            break
        here, level = z[active], height[active]
        noise = 1e-12 * np.maximum(np.abs(level), 100)
        frame, newton, trusted, curved, promised = _survey(objective, active, here, level, frames[active], noise)
        directions = frame / np.linalg.norm(frame, axis=1, keepdims=True)
        trials = here[:, None] + np.clip(newton[:, None] * MULTIPLES, -RADII, RADII) @ directions.mT
        if step >= PATIENCE and free > 1:
            trials = np.concatenate([trials, _back_to_the_crest(objective, active, trials[:, 1:5], frame)], axis=1)
        heights = objective(trials, active)
        best = heights.argmax(axis=1)
        gain = heights.max(axis=1) - level
        z[active] = np.where((gain > 0)[:, None], trials[np.arange(len(best)), best], here)
        height[active] = np.maximum(level, heights.max(axis=1))
        frames[active] = frame
        is_peak[active] = trusted & curved & (promised < 1e3 * noise) & (np.abs(newton).max(axis=1) < 2e-3)
        stalls[active] = np.where(gain < 3e3 * noise, stalls[active] + np.where(trusted, 2, 1), 0)
        going = ~is_peak[active] & (stalls[active] < 6)
        if race and step >= 2 * PATIENCE:  # give up on crawlers, and on those who cannot catch a peak at their pace
            behind = np.max(height[is_peak], initial=-np.inf) - height[active]
            going &= (gain > 1e-4) & (gain * 3 * (steps - step) > behind) | (height[active] == height.max())
        active = active[going]
        if race and count > 1:
            near = np.abs(z[active, None] - z).max(axis=2) < 0.02 * np.minimum(1, _narrowest(frames[active]) * 30)
            active = active[~(near & (height > height[active, None])).any(axis=1)]
    return [Summit(z[i], float(height[i]), frames[i], bool(is_peak[i])) for i in range(count)]


def finish(objective: Objective, summit: Summit) -> Summit:
    """Follows a ridge to its end, and puts a broad peak to the test.

    The widest coordinate is held a good way off on either side while the others climb. A peak must beat them all.
    """
    for _ in range(8):
        if summit.is_peak and summit.spread < 1:
            break
        neighbour = _best_neighbour(objective, summit)
        if neighbour.height < summit.height + 1e-6:
            # With one broad axis the neighbours tell all, even if the curvature was too slight to measure.
            one_broad_axis = (np.linalg.norm(summit.axes, axis=0) > 3).sum() == 1
            rounded = summit.is_peak or (one_broad_axis and summit.spread < 300 and np.abs(summit.z).max() < 100)
            return replace(summit, is_peak=bool(rounded and neighbour.height < summit.height - 1e-6), at_rest=True)
        summit = climb(objective, neighbour.z[None], 20, neighbour.axes)[0]
    return replace(summit, at_rest=True)


def _best_neighbour(objective: Objective, summit: Summit) -> Summit:
    spreads = np.linalg.norm(summit.axes, axis=1)
    widest = int(spreads.argmax())
    along = summit.axes @ summit.axes[widest] / spreads[widest] ** 2
    sides = summit.z + np.outer([-2, -0.5, 0.5, 2], along) * max(1, abs(summit.z[widest]) / 8)

    def held(z: Array, which: Array) -> Array:
        return objective(np.insert(z, [widest], sides[which, widest, None, None], axis=2), which)

    side, best = max(enumerate(climb(held, np.delete(sides, widest, axis=1), 15)), key=lambda pair: pair[1].height)
    return replace(summit, z=np.insert(best.z, widest, sides[side, widest]), height=best.height)


def _back_to_the_crest(objective: Objective, which: Array, trials: Array, frame: Array) -> Array:
    """A long straight step leaves a bent ridge. One Newton step across the ridge brings it back."""
    count, leaps, free = trials.shape
    widths = np.linalg.norm(frame, axis=1)[:, None]
    directions = frame.mT / widths.mT
    reach = np.minimum(widths, WIDEST_DIFFERENCE) / 10
    offsets = reach.mT * directions
    around = trials[:, :, None] + np.concatenate([offsets, -offsets], axis=1)[:, None]
    heights = objective(around.reshape(count, -1, free), which).reshape(count, leaps, 2, free)
    steps = np.nan_to_num((heights[:, :, 0] - heights[:, :, 1]) / (2 * reach) * widths**2, posinf=0, neginf=0)
    steps[:, :, 0] = 0  # the widest axis is the ridge itself
    return trials + np.clip(steps, -0.5, 0.5) @ directions


def _narrowest(frames: Array) -> Array:
    return np.linalg.norm(frames, axis=1).min(axis=1, keepdims=True)


def _survey(
    objective: Objective, which: Array, here: Array, level: Array, frame: Array, noise: Array
) -> tuple[Array, Array, Array, Array, Array]:
    """The curvature's axes, Newton's step along each, and how far these can be believed."""
    offsets, slope_weights, bend_weights = _stencil(here.shape[1])
    length = (100 * np.sqrt(noise))[:, None]
    widths = np.linalg.norm(frame, axis=1)
    basis = frame * np.minimum(length, WIDEST_DIFFERENCE / widths)[:, None]
    rises = objective(here[:, None] + offsets @ basis.mT, which) - level[:, None]
    measured = (np.abs(rises) < 1e100).all(axis=1)
    rises[~measured] = 0
    bend = -(rises @ bend_weights).reshape(frame.shape)
    curvatures, turn = np.linalg.eigh(bend)
    floor = 1e-2 * noise[:, None]
    magnitudes = np.maximum(np.abs(curvatures), floor)
    slopes = ((rises @ slope_weights)[:, None] @ turn)[:, 0] / np.sqrt(magnitudes)
    directions, spreads, back = np.linalg.svd(basis @ turn / np.sqrt(magnitudes)[:, None])
    newton = (back @ slopes[:, :, None])[:, :, 0] * spreads
    new_frame = directions * np.clip(spreads, 1e-13, 1e4)[:, None]
    trusted = measured & (magnitudes.max(axis=1) < 400 * length[:, 0] ** 2)
    curved = curvatures.min(axis=1) > 30 * floor[:, 0]
    return np.where(measured[:, None, None], new_frame, frame / 30), newton, trusted, curved, (slopes**2).sum(axis=1)


@cache
def _stencil(free: int) -> tuple[Array, Array, Array]:
    """Offsets, and the weights that turn their rises into a gradient and a flattened Hessian.

    Fourth order along the axes: on a bent ridge a plain second difference would find a curvature that is not there.
    """
    unit = np.eye(free)
    offsets, slopes, bends = [], [], []
    for i in range(free):
        cross = np.outer(unit[i], 1 - unit[i])
        for reach, slope, bend in ((1, 2 / 3, 4 / 3), (2, -1 / 12, -1 / 12)):
            for side in (1, -1):
                offsets.append(side * reach * unit[i])
                slopes.append(side * slope * unit[i])
                bends.append(bend * np.outer(unit[i], unit[i]) - (reach == 1) * (cross + cross.T) / 2)
        for j in range(i):
            for side in (1, -1):
                offsets.append(side * (unit[i] + unit[j]))
                slopes.append(0 * unit[i])
                bends.append((np.outer(unit[i], unit[j]) + np.outer(unit[j], unit[i])) / 2)
    return np.array(offsets), np.array(slopes), np.array(bends).reshape(len(offsets), -1)
