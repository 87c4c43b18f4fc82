"""The shape of a hazard, found numerically where a model gives no closed form."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.numerics import Curves, extrema

TAIL = 1e-6  # the shape is judged between this quantile and 1 minus it
NOISE = 1e-9
RIPPLE = np.log(1.25)  # a smaller swing of a hazard changes no decision
KINDS = {(): "constant", (1,): "increasing", (-1,): "decreasing", (-1, 1): "bathtub", (1, -1): "unimodal"}
SHAPE_WORDS = {kind: kind for kind in KINDS.values()} | {"unimodal": "hump", "other": "several turns"}


@dataclass(frozen=True)
class HazardShape:
    kind: str  # constant, increasing, decreasing, bathtub, unimodal or other
    turning_points: tuple[float, ...]


def find_shape(d: Curves, ages: Array | None = None) -> HazardShape:
    if ages is None:
        shares = special.expit(np.linspace(-1, 1, 57) * -special.logit(TAIL)) * d.share_that_fails
        log_knots = np.log(np.clip(d.ppf(shares), 1e-250, min(1e250, d.max_life * (1 - 1e-12))))
        ages = np.exp(np.interp(np.linspace(0, 56, 56 * 12 + 1), np.arange(57), log_knots))
    return find_shapes(d, ages[None])[0]


def find_shapes(d: Curves, ages: Array, rounds: int = 5, points: int = 65) -> list[HazardShape]:
    """For a family of curves, with a row of ages for each."""
    found = [classify(row, NOISE) for row in np.log(np.clip(d.hazard(ages), 1e-300, 1e300))]
    most = max(len(brackets) for _, brackets in found)
    turns = np.zeros((len(found), 0))
    if most:
        first, last, sign = np.array([each + [(0, 1, 1)] * (most - len(each)) for _, each in found]).transpose(2, 0, 1)
        low, high = (np.take_along_axis(ages, side, axis=1) for side in (first, last))
        turns = extrema(d.hazard, low, high, sign, rounds, points)
    return [HazardShape(kind, tuple(row[: len(each)])) for (kind, each), row in zip(found, turns.tolist(), strict=True)]


def classify(log_hazard: Array, noise: float) -> tuple[str, list[tuple[int, int, int]]]:
    """The kind of shape, and for each turn the indices around it and its sign: 1 for a top, -1 for a bottom."""
    change = np.diff(log_hazard)
    moving = np.flatnonzero(np.abs(change) > noise)
    signs = np.sign(change[moving]).astype(int)
    flips = np.flatnonzero(np.diff(signs))
    kind = KINDS.get((*signs[:1], *signs[flips + 1]), "other")
    return kind, [(moving[i], moving[i + 1] + 1, signs[i]) for i in flips]


def turns_of(log_hazard: Array) -> list[int]:
    """The indices of a curve's tops and bottoms in turn, with its two ends. Ripples do not count, nor a level curve."""
    turns: list[int] = []
    side = low = high = 0
    for i, height in enumerate(log_hazard):
        low, high = (i if height < log_hazard[low] else low), (i if height > log_hazard[high] else high)
        if side <= 0 and height > log_hazard[low] + RIPPLE:
            turns, side, high = [*turns, low], 1, i
        elif side >= 0 and height < log_hazard[high] - RIPPLE:
            turns, side, low = [*turns, high], -1, i
    return [*turns, high if side > 0 else low] if turns else []
