"""Does the fitted curve stay as close to the data as a true model would?"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.result import Fit
from bathtub_core.models import Distribution
from bathtub_core.nonparametric import survival_curve
from bathtub_core.nonparametric.ttt import expected_repairs
from bathtub_core.uncertainty.bootstrap import refits
from bathtub_core.work import Progress, heard_by, run

TESTS = {"ks": "Kolmogorov-Smirnov", "cvm": "Cramér-von Mises", "ad": "Anderson-Darling"}


@dataclass(frozen=True)
class GoodnessOfFit:
    statistic: float
    pvalue: float | None


def plain_ks(data: LifeData, d: Distribution) -> GoodnessOfFit:
    """K-S with the limiting p-value that papers print. It ignores the fitting, so it is optimistic.

    Censored data get the distance alone.
    """
    distance = float(distances(data, d)[0])
    return GoodnessOfFit(distance, float(special.kolmogorov(np.sqrt(data.n) * distance)) if data.is_complete else None)


def goodness_of_fit(
    f: Fit, samples: int = 499, seed: int = 0, *, progress: Progress | None = None
) -> dict[str, GoodnessOfFit]:
    """The tests "ks", "cvm" and "ad", with p-values from samples that are censored and fitted as the data were."""
    observed = distances(f.as_fitted, f.curve)
    with heard_by(progress):
        null = run(_null_distances, f, int(samples), seed)
    pvalues = (1 + (null >= observed).sum(axis=0)) / (len(null) + 1)
    return {key: GoodnessOfFit(float(observed[i]), float(pvalues[i])) for i, key in enumerate(TESTS)}


def _null_distances(f: Fit, samples: int, seed: int) -> Array:
    return np.array([distances(each.aligned(data), each.distribution) for data, each in refits(f, samples, seed)])


def distances(data: LifeData, d: Distribution) -> Array:
    """The three statistics, between the model and the Kaplan-Meier or Turnbull curve, over the observed ages."""
    u, level = _shares_of_repairs(data, d) if d.is_rate else _shares_failed(data, d)
    u, size = np.clip(u, 1e-12, 1 - 1e-12), data.n_failed if d.is_rate else data.n
    if data.has_intervals:  # the estimate is known only at the ends of its intervals
        gaps, widths, inner = level[1:] - u[1:-1], np.diff(u[:-1]), np.clip(u[1:-1], 0.5 / data.n, 1 - 0.5 / data.n)
        squares = data.n * gaps**2 * widths
        return np.array([np.abs(gaps).max(initial=0), squares.sum(), (squares / (inner * (1 - inner))).sum()])
    if level[-1] == 1:
        u[-1] = 1 - 1e-12
    left, right = u[:-1], u[1:]
    ks = np.maximum(np.abs(level - left), np.abs(level - right)).max()
    cvm = np.sum((right - level) ** 3 - (left - level) ** 3) / 3
    ad = np.sum(level**2 * np.diff(np.log(u)) - (1 - level) ** 2 * np.diff(np.log1p(-u)) - (right - left))
    return np.array([ks, size * cvm, size * ad])


def _shares_failed(data: LifeData, d: Distribution) -> tuple[Array, Array]:
    """The model's, at the start, at each step and at the end; and the data's between those."""
    curve = survival_curve(data)
    H = d.cumulative_hazard(np.append(curve.times, curve.end)) - d.cumulative_hazard(curve.start)
    return np.append(0, -np.expm1(-H)), 1 - np.append(1, curve.survival)


def _shares_of_repairs(log: LifeData, d: Distribution) -> tuple[Array, Array]:
    ages, repairs = log.tally(log.failed)
    expected = expected_repairs(log, d, np.concatenate([[0], ages, [log.longest]]))
    return expected / expected[-1], np.append(0, np.cumsum(repairs)) / log.n_failed
