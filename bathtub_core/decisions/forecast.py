"""How many units will fail next."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.decisions.ages import Source, curve_of, require_positive, require_reachable
from bathtub_core.fitting import Progress, Ranking, quietly
from bathtub_core.models import Distribution
from bathtub_core.uncertainty.envelope import allowed_curves, fit_of
from bathtub_core.uncertainty.intervals import plausible_distributions

OUTCOMES = 20_000
AGE_BANDS = 100
MOST_REPAIRS = 1e15  # stands for a count that has run away


@dataclass(frozen=True)
class Forecast:
    expected: float
    units: int  # at risk
    outcomes: Array = field(repr=False, compare=False)  # simulated counts
    source: Source = field(repr=False, compare=False)
    fleet: LifeData = field(repr=False, compare=False)
    horizon: float = field(repr=False, compare=False)

    def interval(self, level: float = 0.95) -> tuple[int, int]:
        """A prediction interval for the count."""
        _require_share("The level", level)
        return self.spares((1 - level) / 2), self.spares((1 + level) / 2)

    def spares(self, service_level: float = 0.95) -> int:
        """The fewest spares that cover the failures with this probability."""
        _require_share("The service level", service_level)
        own = _quantile(self.outcomes, service_level)
        if not isinstance(self.source, Ranking) or service_level == 0.5 or not self.units:
            return own
        # The doubt about the curve and the chance in the count are independent, so they add in quadrature.
        side, outermost = (1, max) if service_level > 0.5 else (-1, min)
        ages, counts = _survivors(self.fleet, AGE_BANDS)
        curves = [curve_of(self.source), *allowed_curves(self.source, abs(2 * service_level - 1))]
        chances = [_chance(d, self.fleet, ages, self.horizon) for d in curves]
        extreme = outermost(chances, key=lambda each: float(counts @ each))
        doubt = counts @ (extreme - chances[0])
        chance = (
            _quantile(_outcomes(self.fleet, counts, ((extreme + chances[0]) / 2)[None]), service_level)
            - self.expected
            - doubt / 2
        )
        spanned = round(self.expected + side * np.hypot(doubt, max(side * chance, 0)))
        return outermost(own, int(np.clip(spanned, 0, MOST_REPAIRS if self.fleet.n_systems else self.units)))

    def shortage_risk(self, spares: int, d: Distribution) -> float:
        """The chance that this many spares run out, if that curve is the true one."""
        ages, counts = _survivors(self.fleet, AGE_BANDS)
        return float(np.mean(_outcomes(self.fleet, counts, _chance(d, self.fleet, ages, self.horizon)[None]) > spares))


def forecast_failures(d: Source, data: LifeData, horizon: float, *, progress: Progress = quietly) -> Forecast:
    """Failures among the data's survivors, from their present ages. Replacements are not counted.

    For a repair log, it counts every repair of its systems.

    Given a fit, the interval and the spares include the doubt about its parameters; given a ranking, about the model.
    """
    curve = curve_of(d)
    if curve.is_rate and not data.n_systems:
        raise ValueError("A rate of repairs can only forecast for the systems of a repair log.")
    expected = float(expected_failures(curve, data, np.array([horizon]))[0])
    ages, counts = _survivors(data, AGE_BANDS)
    curves = [curve]
    if not isinstance(d, Distribution) and data.n_censored:
        curves = plausible_distributions(fit_of(d), progress)
    outcomes = _outcomes(data, counts, np.array([_chance(each, data, ages, horizon) for each in curves]))
    return Forecast(expected, data.n_censored, outcomes, d, data, horizon)


def forecast_returns(d: Source, units: int, warranty: float, *, progress: Progress = quietly) -> Forecast:
    """Failures under warranty in a batch of new units."""
    require_positive("The batch size", units)
    require_positive("The warranty length", warranty)
    return forecast_failures(d, LifeData.from_times([0], [False], [units]), warranty, progress=progress)


def expected_failures(d: Distribution, data: LifeData, horizons: Array) -> Array:
    require_positive("The horizon", float(horizons[-1]), zero_allowed=True)
    ages, counts = _survivors(data, None if len(horizons) == 1 else 20 * AGE_BANDS)
    require_reachable("The oldest survivor's age", float(ages.max(initial=0)), d)
    return np.array([counts @ _chance(d, data, ages, horizon) for horizon in horizons])


def _outcomes(fleet: LifeData, counts: Array, chances: Array) -> Array:
    """Simulated counts, shared evenly among the rows of chances."""
    shape = (OUTCOMES // len(chances), *chances.shape)
    if fleet.n_systems:
        return np.asarray(
            np.random.default_rng(0).poisson(np.minimum(chances @ counts, MOST_REPAIRS), shape[:2]).ravel()
        )
    return np.asarray(np.random.default_rng(0).binomial(counts, chances, shape).sum(axis=-1).ravel())


def _quantile(outcomes: Array, share: float) -> int:
    return int(np.quantile(outcomes, share, method="inverted_cdf"))


def _chance(d: Distribution, fleet: LifeData, ages: Array, horizon: float) -> Array:
    """The mean number of failures at each age: at most 1 for a unit, but any number for a system that is repaired."""
    with np.errstate(invalid="ignore"):
        met = d.cumulative_hazard(ages + horizon) - d.cumulative_hazard(ages)
    met = np.clip(np.nan_to_num(met, nan=MOST_REPAIRS), 0, MOST_REPAIRS)
    return np.asarray(met if fleet.n_systems else -np.expm1(-met))


def _survivors(data: LifeData, bands: int | None) -> tuple[Array, Array]:
    """Distinct ages and their counts, or bands of neighbouring ages where there are many."""
    ages, counts = data.tally(~data.failed)
    if bands and len(ages) > bands:
        starts = np.unique((len(ages) * (1 - np.cos(np.linspace(0, np.pi, bands)[:-1])) / 2).astype(int))
        ages, counts = np.add.reduceat(ages * counts, starts), np.add.reduceat(counts, starts)
        ages = ages / counts
    return ages, counts.astype(np.int64)


def _require_share(what: str, value: float) -> None:
    if not 0 < value < 1:
        raise ValueError(f"{what} must lie between 0 and 1, such as 0.95.")
