"""Haupt and Schäbe's two simple estimators of the BT model, for complete data."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array, DataError, LifeData
from bathtub_core.models import Distribution, distribution
from bathtub_core.text import number

MOST_SHOWN = 2000


@dataclass(frozen=True)
class BTEstimate:
    method: str
    distribution: Distribution | None
    caveat: str = ""


@dataclass(frozen=True)
class BTLine:
    """t/F against F, which is straight for a BT distribution, and its least-squares line."""

    shares: Array
    ratios: Array
    intercept: float
    slope: float


def bt_line(data: LifeData) -> BTLine:
    """The unit of rank i has F = i/(n + 1). Tied units are summed in closed form, and of many units some are shown."""
    (times, counts), n = _times(data), data.n
    last = np.cumsum(counts)
    mean_ratio = times @ (special.digamma(last + 1) - special.digamma(last - counts + 1)) * (n + 1) / n
    slope = (times @ counts / n - mean_ratio / 2) / ((n - 1) / (12 * (n + 1)))
    ranks = np.linspace(1, n, min(n, MOST_SHOWN)).round()
    shares = ranks / (n + 1)
    return BTLine(shares, times[np.searchsorted(last, ranks)] / shares, float(mean_ratio - slope / 2), float(slope))


def bt_by_plot(data: LifeData) -> BTEstimate:
    line = bt_line(data)
    if line.slope <= 0 or line.intercept < 0:
        return BTEstimate("Probability plot", None, "The line gives a negative β, which is no lifetime distribution.")
    return _estimate("Probability plot", line.intercept / (2 * line.slope), line.intercept + line.slope, data)


def bt_by_moments(data: LifeData) -> BTEstimate:
    """Solves the paper's equation 8, the coefficient of variation, for beta, then equation 7 for eta."""
    times, counts = _times(data)
    mean = times @ counts / data.n
    v = (times / mean - 1) ** 2 @ counts / data.n
    if not 1 / 3 < v <= 4 / 5:
        caveat = f"The coefficient of variation, {number(v**0.5, 3)}, is outside BT's range of 0.577 to 0.894."
        return BTEstimate("Moments", None, caveat)
    beta = max(np.roots([v - 1 / 3, 2 * v / 3 - 1 / 3, v / 9 - 4 / 45]).real.max(), 0)
    return _estimate("Moments", beta, mean * (1 + 2 * beta) / (beta + 1 / 3), data)


def _estimate(method: str, beta: float, eta: float, data: LifeData) -> BTEstimate:
    caveat = f"Its maximum life lies below the longest time, {number(data.longest)}: it calls that failure impossible."
    return BTEstimate(method, distribution("bt", beta=beta, eta=eta), caveat if eta < data.longest else "")


def _times(data: LifeData) -> tuple[Array, Array]:
    if not data.is_complete or data.n < 2:
        raise DataError("This estimator needs complete data: two or more units, all watched from new to failure.")
    return data.tally(data.failed)
