"""The scaled total-time-on-test plot, and Aarset's test of a constant hazard."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bathtub_core.data import Array, DataError, LifeData
from bathtub_core.models import Distribution
from bathtub_core.nonparametric.exposure import time_on_test
from bathtub_core.nonparametric.survival import SurvivalCurve, risk_table, survival_curve

LARGEST_SIMULATION = 2000  # failures; past this the limiting law is as good


@dataclass(frozen=True)
class TTTPlot:
    """Both axes are scaled to their values at the last failure, so a constant hazard stays on the diagonal."""

    u: Array
    phi: Array
    ages: Array


def ttt_plot(data: LifeData, curve: SurvivalCurve | None = None) -> TTTPlot:
    """Aarset's plot for complete data; under censoring, the same from the Kaplan-Meier or Turnbull curve."""
    if not data.n_failed:
        raise DataError("A TTT plot needs at least one failure.")
    if data.systems:
        return repair_ttt(data)
    curve = curve or survival_curve(data)
    ages, failed = curve.times, 1 - curve.survival
    if not data.has_intervals:  # tied failures make a level stretch, which starts at the first of them
        _, failures, risk = risk_table(data)
        tied = np.flatnonzero(failures > 1)
        ages = np.insert(ages, tied, ages[tied])
        failed = np.insert(failed, tied, 1 - (curve.before * (1 - 1 / risk))[tied])
    area = curve.area(ages)
    phi = area / area[-1] if area[-1] > 0 else np.ones(len(ages))
    return TTTPlot(np.append(0, failed / failed[-1]), np.append(0, phi), np.append(curve.start, ages))


def repair_ttt(log: LifeData, d: Distribution | None = None) -> TTTPlot:
    """The share of the time on test against the share of the repairs: those seen, or those that a model expects."""
    if d is None:
        ages, repairs = log.tally(log.failed)
        ages, counts = np.concatenate([[0], ages, [log.longest]]), np.cumsum(np.concatenate([[0], repairs, [0]]))
    else:
        ages = log.longest * (1 - np.cos(np.linspace(0, np.pi, 120))) / 2
        counts = expected_repairs(log, d, ages)
    totals = time_on_test(log, ages)
    return TTTPlot(counts / max(counts[-1], 1e-300), totals / max(totals[-1], 1e-300), ages)


def expected_repairs(log: LifeData, d: Distribution, ages: Array) -> Array:
    """Of all systems together, by each age: the time on test, with H as the clock."""
    systems = log.select(~log.failed)
    by_count = replace(systems, lower=d.cumulative_hazard(systems.lower), entry=d.cumulative_hazard(systems.entry))
    return time_on_test(by_count, d.cumulative_hazard(ages))


def model_ttt(d: Distribution, start: float, end: float, points: int = 120) -> TTTPlot:
    """A model's TTT curve over the ages that some data cover, scaled as their plot is."""
    first, last = d.cumulative_hazard([start, end])
    shares = (1 - np.cos(np.linspace(0, np.pi, points)[1:-1])) / 2
    inner = d.age_at_cumulative_hazard(first - np.log1p(shares * np.expm1(first - last))) if last > first else shares
    ages = np.concatenate([[start], np.clip(inner, start, end), [end]])
    area = d.restricted_mean(ages) - d.restricted_mean(start)
    u = np.concatenate([[0], shares, [1]])
    return TTTPlot(u, area / area[-1] if area[-1] > 0 and last > first else u, ages)


@dataclass(frozen=True)
class AarsetTest:
    statistic: float
    pvalue: float  # from the limiting Cramér-von Mises law, as in the paper
    failures: int

    def simulated_pvalue(self, samples: int = 9999, seed: int = 0) -> float:
        """From the statistic's null distribution for this number of failures."""
        if self.failures > LARGEST_SIMULATION:
            return self.pvalue
        return float(1 + np.sum(aarset_null(self.failures, samples, seed) >= self.statistic)) / (samples + 1)


def aarset_test(data: LifeData) -> AarsetTest:
    """Tests for a constant hazard.

    It uses the total time on test at each failure. Under a constant hazard its steps are independent exponentials,
    whatever the right censoring or late entry, so the null distribution depends on the number of failures alone.
    """
    times, failures, _ = risk_table(data, "Aarset's test")
    totals = time_on_test(data, times)
    n = data.n_failed
    if n < 2 or not totals[-1] > 0:
        raise DataError("Aarset's test needs at least two failures, and some time on test before them.")
    middle = (np.cumsum(failures) - failures / 2) / n
    statistic = float(np.sum(failures * (totals / totals[-1] - middle) ** 2 + failures**3 / (12 * n * n)))
    return AarsetTest(statistic, float(cramer_von_mises_sf(statistic)), n)


def aarset_statistics(spacings: Array) -> Array:
    """R_N for each row of steps in the total time on test."""
    n = spacings.shape[-1]
    phi = np.cumsum(spacings, axis=-1) / spacings.sum(axis=-1, keepdims=True)
    return np.asarray(np.sum((phi - (np.arange(n) + 0.5) / n) ** 2, axis=-1) + 1 / (12 * n))


def aarset_null(failures: int, samples: int, seed: int = 0) -> Array:
    rng = np.random.default_rng(seed)
    sizes = np.diff(np.append(np.arange(0, samples, 500), samples))
    return np.concatenate([aarset_statistics(rng.standard_exponential((size, failures))) for size in sizes])


def cramer_von_mises_sf(x: Array | float) -> Array:
    """The limiting law's upper tail: Anderson and Darling's series, then its asymptote where that cancels."""
    w = np.maximum(np.asarray(x, dtype=float), 1e-3)
    k = np.arange(12).reshape(-1, *[1] * w.ndim)
    z = (4 * k + 1) ** 2 / (16 * w)
    terms = special.binom(k - 0.5, k) * np.sqrt(4 * k + 1) * np.exp(-2 * z) * special.kve(0.25, z)
    asymptote = 2 / np.sqrt(np.pi**3 * w) * np.exp(-(np.pi**2) * w / 2) * (1 - 5 / (8 * np.pi**2 * w))
    return np.asarray(np.where(w < 4, np.clip(1 - terms.sum(axis=0) / (np.pi * np.sqrt(w)), 0, 1), asymptote))
