"""How many units will fail next."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.decisions.ages import Source, curve_of, require_positive, require_reachable
from bathtub_core.decisions.fleet import MOST_REPAIRS, Machines
from bathtub_core.fitting import Ranking
from bathtub_core.models import Distribution
from bathtub_core.uncertainty.envelope import allowed_curves, fit_of
from bathtub_core.uncertainty.intervals import plausible_distributions
from bathtub_core.work import Progress, heard_by, report

OUTCOMES = 20_000
AGE_BANDS = 100
MOST_PERIODS = 36
NEARLY_POISSON = 0.02


@dataclass(frozen=True)
class Exposure:
    """Units that are now of some ages, and whose failures count between two later ages."""

    counts: Array
    now: Array
    start: Array
    end: Array

    @classmethod
    def ahead(cls, data: LifeData, horizon: float, bands: int | None = AGE_BANDS) -> Exposure:
        ages, counts = survivors(data, bands)
        return cls(counts, ages, ages, ages + horizon)

    @property
    def most(self) -> float:
        return float(self.counts.sum())

    def chances(self, d: Distribution) -> Array:
        """The mean number of failures of a unit in each row."""
        with np.errstate(invalid="ignore"):
            steps = np.diff(d.cumulative_hazard(np.array([self.now, self.start, self.end])), axis=0)
        before = np.nan_to_num(steps[0], nan=0)
        met = np.clip(np.nan_to_num(steps[1], nan=MOST_REPAIRS), 0, MOST_REPAIRS)
        return np.asarray(-np.expm1(-met) * np.exp(-before))

    def outcomes(self, chances: Array) -> Array:
        """Simulated counts, shared evenly among the rows of chances."""
        rng, shape = np.random.default_rng(0), (OUTCOMES // len(chances), *chances.shape)
        return np.asarray(rng.binomial(self.counts, chances, shape).sum(axis=-1).ravel())


class Repairs:
    """The same for a log's machines, as one row. Other curves than its own are tried on a part of a large fleet."""

    most = MOST_REPAIRS

    def __init__(self, log: LifeData, d: Distribution, horizon: float) -> None:
        whole, self.horizon = Machines.of(log, d), horizon
        (means, self.spread), self.part = whole.ahead(horizon), whole.histories.thinned(by_rows=True)
        self.counts, self._share = np.array([len(means)]), 1.0
        self._share = float(means.mean() / max(self.chances(d)[0], 1e-300))

    def chances(self, d: Distribution) -> Array:
        return np.array([self._share * self.part.weights @ Machines(self.part, d).ahead(self.horizon)[0]])

    def outcomes(self, chances: Array) -> Array:
        """Machines that differ make a count more variable than a Poisson one, and repairs that help less."""
        rng, means = np.random.default_rng(0), np.resize(np.minimum(chances @ self.counts, MOST_REPAIRS), OUTCOMES)
        if (excess := self.spread - 1) < -NEARLY_POISSON:
            trials = np.ceil(means / -excess).astype(np.int64)
            return np.asarray(rng.binomial(trials, means / np.maximum(trials, 1)))
        means = rng.gamma(means / excess, excess) if excess > NEARLY_POISSON else means
        return np.asarray(rng.poisson(np.minimum(means, MOST_REPAIRS)))


@dataclass(frozen=True)
class Forecast:
    expected: float
    units: int  # at risk
    outcomes: Array = field(repr=False, compare=False)  # simulated counts
    source: Source = field(repr=False, compare=False)
    exposure: Exposure | Repairs = field(repr=False, compare=False)

    @classmethod
    def of(cls, source: Source, exposure: Exposure | Repairs) -> Forecast:
        curves, units = [curve_of(source)], int(exposure.counts.sum())
        expected = float(exposure.counts @ exposure.chances(curves[0]))
        if not isinstance(source, Distribution) and units:
            curves = plausible_distributions(fit_of(source))
        return cls(expected, units, exposure.outcomes(np.array([*map(exposure.chances, curves)])), source, exposure)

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
        exposure, counts = self.exposure, self.exposure.counts
        curves = [curve_of(self.source), *allowed_curves(self.source, abs(2 * service_level - 1))]
        chances = [exposure.chances(d) for d in curves]
        extreme = outermost(chances, key=lambda each: float(counts @ each))
        doubt, halfway = counts @ (extreme - chances[0]), (extreme + chances[0]) / 2
        chance = _quantile(exposure.outcomes(halfway[None]), service_level) - self.expected - doubt / 2
        spanned = round(self.expected + side * np.hypot(doubt, max(side * chance, 0)))
        return outermost(own, int(np.clip(spanned, 0, exposure.most)))

    def shortage_risk(self, spares: int, d: Distribution) -> float:
        """The chance that this many spares run out, if that curve is the true one."""
        return float(np.mean(self.exposure.outcomes(self.exposure.chances(d)[None]) > spares))


def forecast_failures(d: Source, data: LifeData, horizon: float, *, progress: Progress | None = None) -> Forecast:
    """Failures among the data's survivors, from their present ages. Replacements are not counted.

    For a repair log, it counts every repair of its systems, each after its own history.

    Given a fit, the interval and the spares include the doubt about its parameters; given a ranking, about the model.
    """
    curve = curve_of(d)
    if curve.is_rate and not data.systems:
        raise ValueError("A rate of repairs can only forecast for the systems of a repair log.")
    if data.exposure is not None:
        raise ValueError("A table of exposure does not say which units are running now. Give those, with their ages.")
    expected = float(expected_failures(curve, data, np.array([horizon]))[0])
    with heard_by(progress):
        exposure = Repairs(data, curve, horizon) if data.systems else Exposure.ahead(data, horizon)
        return replace(Forecast.of(d, exposure), expected=expected)


def counts_ahead(data: LifeData, running_time: float, share: float) -> int:
    """A quantile of the failures in further running time, at the data's one rate and with the doubt about it.

    The count is then negative binomial, under Jeffreys's prior.
    """
    chance, events = data.total_time / (data.total_time + running_time), data.n_failed + 0.5
    return bisect_left(range(int(MOST_REPAIRS)), share, key=lambda count: special.betainc(events, count + 1, chance))


def new_batch(units: int) -> LifeData:
    require_positive("The batch size", units)
    return LifeData.from_times([0], [False], [units])


def returns_by_period(
    source: Source,
    data: LifeData,
    periods: int,
    shipments: Sequence[float] = (),
    warranty: float | None = None,
) -> list[Forecast]:
    """The returns of each coming time unit, and last those of all together.

    The first of the `shipments` is new now, the next a period later, and so on. Past `warranty` nothing comes back.
    """
    if not 1 <= periods <= MOST_PERIODS or periods % 1:
        raise ValueError(f"The periods ahead must be a whole number from 1 to {MOST_PERIODS}.")
    if any(not 0 <= units < 1e15 or units % 1 for units in shipments):
        raise ValueError("Future shipments must be whole numbers of units, 0 or more.")
    require_positive("The warranty length", 1 if warranty is None else warranty)
    ages, counts = survivors(data, AGE_BANDS)
    require_reachable("The oldest survivor's age", float(ages.max(initial=0)), curve_of(source))
    ages, counts = np.append(ages, -np.arange(len(shipments))), np.append(counts, shipments).astype(np.int64)
    forecasts: list[Forecast] = []
    for first, last in [*((period, period + 1) for period in range(int(periods))), (0, periods)]:
        report(len(forecasts) / (periods + 1), "Forecasting each period")
        start, end = (np.maximum(np.minimum(ages + step, warranty or np.inf), ages) for step in (first, last))
        forecasts.append(Forecast.of(source, Exposure(counts, ages, start, end)))
    return forecasts


def expected_failures(d: Distribution, data: LifeData, horizons: Array) -> Array:
    require_positive("The horizon", float(horizons[-1]), zero_allowed=True)
    now = Exposure.ahead(data, 0, None if len(horizons) == 1 else 20 * AGE_BANDS)
    require_reachable("The oldest survivor's age", float(now.now.max(initial=0)), d)
    if data.systems:
        machines = Machines.of(data, d)
        part = machines.histories.thinned(by_rows=True) if len(horizons) > 1 else machines.histories
        return np.array([part.weights @ Machines(part, d).ahead(horizon)[0] for horizon in horizons])
    return np.array([now.counts @ replace(now, end=now.now + horizon).chances(d) for horizon in horizons])


def _quantile(outcomes: Array, share: float) -> int:
    return int(np.quantile(outcomes, share, method="inverted_cdf"))


def survivors(data: LifeData, bands: int | None) -> tuple[Array, Array]:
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
