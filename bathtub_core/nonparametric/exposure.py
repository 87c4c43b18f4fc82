"""Failures against running time, without a model: by stretch of age, or in all."""

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData


def time_on_test(data: LifeData, t: Array) -> Array:
    """The time that all units together were watched before each age."""
    return _spread(*data.watched, t)


def stretches(data: LifeData) -> tuple[Array, Array, Array]:
    """The edges of the stretches of age, and the failures and exposure in each. Overlaps share their counts evenly."""
    start, end, _ = data.watched
    edges, spans = np.unique([start, end, np.where(data.failed, data.upper, end)]), data.failed & ~data.exact
    lower, upper = data.lower[spans], data.upper[spans]
    failed = _spread(lower, upper, data.count[spans] / (upper - lower), edges)
    failures = np.diff(failed) + np.histogram(data.lower[data.exact], edges, weights=data.count[data.exact])[0]
    return edges, np.maximum(failures, 0).round(6), np.maximum(np.diff(time_on_test(data, edges)), 0)


def rate_limits(failures: Array, exposure: Array, level: float) -> tuple[Array, Array]:
    """The exact Poisson limits of Garwood (1936)."""
    lower = np.where(failures > 0, special.gammaincinv(np.maximum(failures, 1e-9), (1 - level) / 2), 0)
    return lower / exposure, special.gammaincinv(failures + 1, (1 + level) / 2) / exposure


def scatter(data: LifeData, labels: Array) -> float:
    """How many times as much as chance the rows that share a label scatter about their rate; 1 unless that is clear."""
    exposure, index = np.asarray(data.exposure), np.unique(labels, return_inverse=True)[1]
    expected = exposure * (np.bincount(index, data.count) / np.bincount(index, exposure))[index]
    usable = expected >= 1  # below that, the chi-squared law fails
    squares = float(np.sum((data.count - expected)[usable] ** 2 / expected[usable]))
    freedom = usable.sum() - len(np.unique(index[usable]))
    return squares / freedom if freedom > 0 and special.chdtrc(freedom, squares) < 0.01 else 1.0


def _spread(start: Array, end: Array, heights: Array, t: Array) -> Array:
    """The area up to each age, under steps of these heights between these ages."""

    def up_to(ages: Array) -> Array:
        order = np.argsort(ages)
        below = np.searchsorted(ages[order], t)
        counts = np.append(0, np.cumsum(heights[order]))
        return np.asarray(np.append(0, np.cumsum((heights * ages)[order]))[below] + t * (counts[-1] - counts[below]))

    return up_to(end) - (up_to(start) if start.any() else 0)
