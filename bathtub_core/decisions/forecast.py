"""How many units will fail next."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.decisions.ages import Source, curve_of, require_positive, require_reachable
from bathtub_core.decisions.fleet import MOST_REPAIRS, Machines
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.models import Distribution
from bathtub_core.text import rounded
from bathtub_core.uncertainty.curve_table import Curves, CurveTable
from bathtub_core.uncertainty.envelope import fit_of, weighted_curves
from bathtub_core.uncertainty.intervals import plausible_distributions
from bathtub_core.uncertainty.memory import PerFit
from bathtub_core.work import Progress, cached_property, heard_by, reported

OUTCOMES = 20_000
AGE_BANDS = 100
MOST_PERIODS = 36
NEARLY_POISSON = 0.02
# A rival's count of so many times the recommended model's upper limit is set apart, and not planned for. Repairs have
# no ceiling, so a rival that leaps at the last age runs away sooner.
FAR_WORSE, FAR_MORE_REPAIRS = 4, 1.5
VAGUE, SMALL_COUNT = 6, 5  # the ratio of a count's limits, past what chance does to a small one, that makes it a guess
USUAL_HORIZON = 0.2  # of the longest age
NO_UNITS = "A table of exposure does not say which units are running now. Give those, with their ages."

_DRAWS = PerFit[tuple[CurveTable, int]]()


@dataclass(frozen=True)
class Exposure:
    """Units that are now of some ages, and whose failures count between two later ages."""

    counts: Array
    now: Array
    start: Array
    end: Array

    def moments(self, d: Curves) -> tuple[Array, Array]:
        """For each curve, the mean count, and its variance over that mean."""
        now, start, end = (d.cumulative_hazard(ages) for ages in (self.now, self.start, self.end))
        with np.errstate(invalid="ignore"):
            chances = -np.expm1(-np.nan_to_num(end - start, nan=np.inf).clip(0)) * np.exp(np.nan_to_num(now - start))
        chances = np.atleast_2d(np.where(start > 1e200, self.now == self.start, chances))  # past a maximum life
        means = chances @ self.counts
        return means, 1 - chances**2 @ self.counts / np.maximum(means, 1e-300)


@dataclass(frozen=True)
class Forecast:
    expected: float
    units: int  # at risk
    outcomes: Array = field(repr=False, compare=False)  # simulated counts, in order
    could_be_far_worse: bool = field(default=False, repr=False)  # under a curve that the data barely allow

    @classmethod
    def of(
        cls, expected: float, units: int, means: Array, spreads: Array, own: int = 1, times: float = FAR_WORSE
    ) -> Self:
        """From the moments under each drawn curve. The first `own` are those of the estimate's fit alone."""
        outcomes = _outcomes(means[:own], spreads[:own])
        is_kept = (is_to_plan_for(means, own, times) | (means < 1))[own:]
        if is_kept.any():  # the doubt about the model can only widen that fit's own limits
            both = np.array([outcomes, _outcomes(means[own:][is_kept], spreads[own:][is_kept])])
            outcomes = np.append(both[:, : OUTCOMES // 2].min(axis=0), both[:, OUTCOMES // 2 :].max(axis=0))
        return cls(expected, units, outcomes, not is_kept.all())

    def interval(self, level: float = 0.95) -> tuple[int, int]:
        """A prediction interval for the count."""
        _require_share("The level", level)
        return self.spares((1 - level) / 2), self.spares((1 + level) / 2)

    def spares(self, service_level: float = 0.95) -> int:
        """The fewest spares that cover the failures with this probability."""
        _require_share("The service level", service_level)
        return int(self.outcomes[int(np.ceil(service_level * len(self.outcomes))) - 1])

    def is_vague(self, level: float) -> bool:
        low, high = self.interval(level)
        return high > VAGUE * (low + SMALL_COUNT)


class Outlook:
    """Forecasts for some units or systems. What is slow is done once, so that each horizon is quick."""

    def __init__(self, source: Source, data: LifeData) -> None:
        self.source, self.d, self.data = source, curve_of(source), data
        if self.d.is_rate and not data.systems:
            raise ValueError("A rate of repairs can only forecast for the systems of a repair log.")
        if data.exposure is not None:
            raise ValueError(NO_UNITS)
        self.ages, self.counts = survivors(data, AGE_BANDS)
        self.running, self.units = survivors(data, 20 * AGE_BANDS), int(self.counts.sum())
        require_reachable("The oldest survivor's age", float(data.lower[~data.failed].max(initial=0)), self.d)

    def ahead(self, horizon: float) -> Forecast:
        require_positive("The horizon", horizon, zero_allowed=True)
        if not self.data.systems:
            ages, counts = self.running
            expected = Exposure(counts, ages, ages, ages + horizon).moments(self.d)[0][0]
            found = self._of(Exposure(self.counts, self.ages, self.ages, self.ages + horizon))
            return replace(found, expected=float(expected))
        each, spread = self._machines.ahead(horizon)
        met = self._corrections * self._met(horizon)
        means = np.minimum(each.sum() * met[1:] / max(met[0], 1e-300), MOST_REPAIRS)
        spreads = np.full(len(means), spread)
        return Forecast.of(float(each.sum()), self.units, means, spreads, self._draws[1], FAR_MORE_REPAIRS)

    @cached_property
    def oldest(self) -> float:
        """The age now of all but a few very old units, which do not make a whole forecast a guess."""
        return float(np.quantile(self.ages, 0.9, weights=self.counts, method="inverted_cdf"))

    def sight(self, level: float) -> float:
        """How far ahead the data see: until the count is vague beyond them, and at most as far again as they reach."""
        if isinstance(self.source, Distribution):
            return np.inf
        longest = fit_of(self.source).aligned.longest
        farthest = (2 if isinstance(self.source, Ranking) else 10) * longest - self.oldest
        seen = max(longest - self.oldest, longest / 200)
        for horizon in np.geomspace(seen, max(farthest, seen), 25)[1:]:
            if self.ahead(horizon).is_vague(level):
                break
            seen = horizon
        return rounded(seen, 2)

    def returns(
        self, first: float, last: float, shipments: Sequence[float], warranty: float | None, period: float = 1
    ) -> Forecast:
        """Between so many periods from now. Past `warranty` nothing comes back.

        The first of the `shipments` is new now, the next a period later, and so on.
        """
        if not 1 <= last <= MOST_PERIODS or last % 1:
            raise ValueError(f"The periods ahead must be a whole number from 1 to {MOST_PERIODS}.")
        if any(not 0 <= units < 1e15 or units % 1 for units in shipments):
            raise ValueError("Future shipments must be whole numbers of units, 0 or more.")
        require_positive("The warranty length", 1 if warranty is None else warranty)
        ages, counts = np.append(self.ages, -period * np.arange(len(shipments))), np.append(self.counts, shipments)
        start, end = (np.maximum(np.minimum(ages + period * step, warranty or np.inf), ages) for step in (first, last))
        return self._of(Exposure(counts, ages, start, end))

    def _of(self, exposure: Exposure) -> Forecast:
        units, (means, spreads) = int(exposure.counts.sum()), exposure.moments(self.d)
        if isinstance(self.source, Distribution) or not units:
            return Forecast.of(float(means[0]), units, means, spreads)
        drawn, scatter = exposure.moments(self._draws[0])
        return Forecast.of(float(means[0]), units, drawn[1:], scatter[1:], self._draws[1])

    @cached_property
    def _draws(self) -> tuple[CurveTable, int]:
        if isinstance(source := self.source, Distribution):
            return CurveTable([source, source], self.data.longest), 1
        return drawn_curves(source)

    @cached_property
    def _machines(self) -> Machines:
        return Machines.of(self.data, self.d)

    def _met(self, horizon: float) -> Array:
        """The repairs of as many mean machines, under each curve."""
        before, after = (self._draws[0].cumulative_hazard(self.ages + step) for step in (0, horizon))
        each = np.where(before < MOST_REPAIRS, after - before, MOST_REPAIRS).clip(0, MOST_REPAIRS)
        return np.asarray(each @ self.counts)

    @cached_property
    def _corrections(self) -> Array:
        """What the machines' own histories change in that. It is slow to find, and hardly moves with the horizon."""
        part, horizon = self._machines.histories.thinned(by_rows=True), USUAL_HORIZON * self.data.longest
        curves = reported(self._draws[0].curves, "Trying the curves that the data allow")
        own = [part.weights @ Machines(part, d).ahead(horizon)[0] if d.record.base else np.nan for d in curves]
        return np.asarray(np.nan_to_num(own / np.maximum(self._met(horizon), 1e-300), nan=1))


def forecast_failures(d: Source, data: LifeData, horizon: float, *, progress: Progress | None = None) -> Forecast:
    """Failures among the data's survivors, from their present ages. Replacements are not counted.

    For a repair log, it counts every repair of its systems, each after its own history.
    Given a fit, the interval and the spares include the doubt about its parameters; given a ranking, about the model.
    """
    with heard_by(progress):
        return Outlook(d, data).ahead(horizon)


def drawn_curves(source: Fit | Ranking) -> tuple[CurveTable, int]:
    """The estimate, curves that scatter as it does, and then a ranking's of all models; and how many are its own."""

    def drawn() -> tuple[CurveTable, int]:
        own = plausible_distributions(fit_of(source))
        curves = [curve_of(source), *own, *(weighted_curves(source) if isinstance(source, Ranking) else ())]
        return CurveTable(curves, fit_of(source).aligned.longest), len(own)

    return _DRAWS.get(fit_of(source), drawn, isinstance(source, Ranking))


def is_to_plan_for(figures: Array, own: int, times: float = FAR_MORE_REPAIRS) -> Array:
    """Of the draws' counts or rates, of which the first are those of the estimate's own model."""
    return np.asarray(figures <= times * np.quantile(figures[:own], 0.975))


def _outcomes(means: Array, spreads: Array) -> Array:
    """Binomial, Poisson or negative binomial counts, as each variance asks."""
    rng = np.random.default_rng(0)
    means, excess = (each[np.arange(OUTCOMES) * len(each) // OUTCOMES] for each in (means, spreads - 1))
    is_less, is_more = excess < -NEARLY_POISSON, excess > NEARLY_POISSON
    trials = np.ceil(means[is_less] / -excess[is_less] - 1e-6)
    means[is_more] = rng.gamma(means[is_more] / excess[is_more], excess[is_more])
    fewer = rng.binomial(trials.astype(np.int64), np.minimum(means[is_less] / np.maximum(trials, 1), 1))
    return np.sort(np.append(fewer, rng.poisson(np.minimum(means[~is_less], MOST_REPAIRS))))


def counts_ahead(data: LifeData, running_time: float, share: float) -> int:
    """A quantile of the failures in further running time, at the data's one rate and with the doubt about it.

    The count is then negative binomial, under Jeffreys's prior.
    """
    chance, events = data.total_time / (data.total_time + running_time), data.n_failed + 0.5
    return bisect_left(range(int(MOST_REPAIRS)), share, key=lambda count: special.betainc(events, count + 1, chance))


def new_batch(units: int) -> LifeData:
    require_positive("The batch size", units)
    return LifeData.from_times([0], [False], [units])


def survivors(data: LifeData, bands: int) -> tuple[Array, Array]:
    """Distinct ages and their counts, or bands of neighbouring ages where there are many."""
    ages, counts = data.tally(~data.failed)
    if len(ages) > bands:
        starts = np.unique((len(ages) * (1 - np.cos(np.linspace(0, np.pi, bands)[:-1])) / 2).astype(int))
        ages, counts = np.add.reduceat(ages * counts, starts), np.add.reduceat(counts, starts)
        ages = ages / counts
    return ages, counts.astype(np.int64)


def _require_share(what: str, value: float) -> None:
    if not 0 < value < 1:
        raise ValueError(f"{what} must lie between 0 and 1, such as 0.95.")
