"""How far chance alone moves the pictures that use no model."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.data.terms import terms_of
from bathtub_core.fitting import fit
from bathtub_core.models.age_grids import SHARES
from bathtub_core.nonparametric import Observed, SurvivalCurve
from bathtub_core.nonparametric.survival import turnbull
from bathtub_core.nonparametric.ttt import ttt_plot
from bathtub_core.uncertainty.resampling import ObservationScheme
from bathtub_core.work import reported

SAMPLES = 200
MOST_UNITS = 500  # failures, or rows of survivors; of more a part is simulated, and its scatter scaled down
MOST_ROWS = 2000
ROUGH = 0.02  # the effort for each simulated Turnbull curve


class Band(NamedTuple):
    x: Array
    lower: Array
    upper: Array


def ttt_envelope(data: LifeData, level: float) -> Band | None:
    """With this chance, the whole TTT plot of such data stays inside it if the hazard is constant."""
    if data.n_failed < 3:
        return None
    if not terms_of(data).has_lives:  # at a constant rate, the gaps in the time on test are exponential lifetimes
        data = LifeData.from_times([1], None, [data.n_failed + 1])
    rng = np.random.default_rng(0)
    part = _part_of(data, rng)
    if (constant := fit(part, "exponential").distribution) is None:
        return None
    scheme, plots = ObservationScheme(part, constant), []
    for _ in reported(range(SAMPLES), "Simulating a constant hazard"):
        if (sample := scheme.sample(rng)).n_failed > 1:
            plot = ttt_plot(sample, turnbull(sample, ROUGH) if sample.has_intervals else None)
            plots.append(np.interp(SHARES, plot.u, plot.phi))
    if len(plots) < SAMPLES / 2:
        return None
    gaps = _angle(np.array(plots)) - _angle(SHARES)
    middle, spread = gaps.mean(axis=0), gaps.std(axis=0)
    spread = np.maximum(spread, max(np.median(spread), 1e-9))  # near its ends a plot has too few points to tell
    reach = spread * np.quantile(np.abs((gaps - middle) / spread).max(axis=1), level)
    share = part.n_failed / data.n_failed
    return Band(SHARES, *_either_side(_angle(SHARES) + middle * share, reach * np.sqrt(share)))


def banded_curve(observed: Observed) -> SurvivalCurve:
    """Kaplan-Meier's has its band already. Turnbull's gets a pointwise one, by drawing the units again."""
    curve, data, rng = observed.curve, observed.data, np.random.default_rng(0)
    if curve.lower is not None or not curve.times.size:
        return curve
    part = data if len(data.count) <= MOST_ROWS else _part_of(data, rng)
    draws = []
    for _ in reported(range(SAMPLES), "Working out the band of Turnbull's curve"):
        counts = rng.multinomial(part.n, part.count / part.n)
        draws.append(turnbull(replace(part, count=counts).select(counts > 0), ROUGH).at(curve.times))
    error = np.maximum(_angle(np.array(draws)).std(axis=0) * np.sqrt(part.n / data.n), 0.5 / np.sqrt(data.n))
    reach = special.ndtri((1 + observed.level) / 2) * error
    lower, upper = _either_side(_angle(curve.survival), reach)
    return replace(curve, lower=lower, upper=upper)


def _angle(shares: Array) -> Array:
    """The scale on which a share scatters alike near 0, near 1 and between."""
    return np.asarray(np.arcsin(np.sqrt(np.clip(shares, 0, 1))))


def _either_side(angles: Array, reach: Array) -> Array:
    return np.asarray(np.sin(np.clip([angles - reach, angles + reach], 0, np.pi / 2)) ** 2)


def _part_of(data: LifeData, rng: np.random.Generator) -> LifeData:
    counts = rng.binomial(data.count, min(MOST_UNITS / data.n_failed, 1))
    running = np.flatnonzero(~data.failed & (counts > 0))
    if len(running) > MOST_UNITS:  # a few rows stand for all the survivors
        total = counts[running].sum()
        chosen, times = np.unique(rng.choice(running, MOST_UNITS, p=counts[running] / total), return_counts=True)
        counts[running] = 0
        counts[chosen] = np.maximum(np.round(times * (total / MOST_UNITS)), 1)
    return LifeData(data.lower, data.upper, counts, data.entry).select(counts > 0)
