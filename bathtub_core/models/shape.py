"""The shape of a hazard, found numerically where a model gives no closed form."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.numerics import Curves, extremum

TAIL = 1e-6  # the shape is judged between this quantile and 1 minus it
NOISE = 1e-9
KINDS = {(): "constant", (1,): "increasing", (-1,): "decreasing", (-1, 1): "bathtub", (1, -1): "unimodal"}
SHAPE_WORDS = {
    "bathtub": "bathtub",
    "unimodal": "hump",
    "increasing": "increasing",
    "decreasing": "decreasing",
    "constant": "constant",
    "other": "several turns",
}


@dataclass(frozen=True)
class HazardShape:
    kind: str  # constant, increasing, decreasing, bathtub, unimodal or other
    turning_points: tuple[float, ...]


def find_shape(d: Curves, ages: Array | None = None) -> HazardShape:
    if ages is None:
        shares = special.expit(np.linspace(-1, 1, 57) * -special.logit(TAIL)) * d.share_that_fails
        log_knots = np.log(np.clip(d.ppf(shares), 1e-250, min(1e250, d.max_life * (1 - 1e-12))))
        ages = np.exp(np.interp(np.linspace(0, 56, 56 * 12 + 1), np.arange(57), log_knots))
    log_hazard = np.log(np.clip(d.hazard(ages), 1e-300, 1e300))
    kind, brackets = classify(log_hazard, NOISE)
    return HazardShape(kind, tuple(extremum(d.hazard, ages[a], ages[b], sign) for a, b, sign in brackets))


def classify(log_hazard: Array, noise: float) -> tuple[str, list[tuple[int, int, int]]]:
    """The kind of shape, and for each turn the indices around it and its sign: 1 for a top, -1 for a bottom."""
    change = np.diff(log_hazard)
    moving = np.flatnonzero(np.abs(change) > noise)
    signs = np.sign(change[moving]).astype(int)
    flips = np.flatnonzero(np.diff(signs))
    kind = KINDS.get((*signs[:1], *signs[flips + 1]), "other")
    return kind, [(moving[i], moving[i + 1] + 1, signs[i]) for i in flips]
