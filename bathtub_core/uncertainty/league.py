"""The levels of a label side by side: by their raw rates, and by the share failed at one age."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.data.histories import coded
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.exposure import rate_limits
from bathtub_core.nonparametric.repairs import unevenness
from bathtub_core.text import rounded_down
from bathtub_core.uncertainty.diagnostics import banded_curve
from bathtub_core.uncertainty.intervals import Interval, mean_repairs
from bathtub_core.work import reported

MOST_LEVELS = 100  # those with the most exposure
SHORT_REACH = 0.4  # of the median level's reach: a level that young does not hold the common age back
WELL_WATCHED = 0.95  # beyond this quantile of its ages, too few of a level are left to compare
ROUND_AGE = 0.8  # an age of one digit is preferred if it is this near


@dataclass(frozen=True)
class Standing:
    name: str
    seen: Observed
    exposure: float
    rate: Interval  # failures over exposure, whatever the ages
    failed: Interval | None = None  # the share, or a log's mean repairs, between the league's ages, if it was watched

    @classmethod
    def of(cls, name: str, data: LifeData, level: float) -> Self:
        exposure = max(float(_exposures(data).sum()), 1e-99)
        worth = 1 / unevenness(data, np.zeros(len(data.count), int), _exposures(data)) if data.systems else 1
        low, high = map(float, rate_limits(np.array(worth * data.n_failed), np.array(worth * exposure), level))
        return cls(name, Observed(data, level), exposure, Interval(data.n_failed / exposure, low, high, "wald"))


@dataclass(frozen=True)
class League:
    label: str
    standings: list[Standing]  # the worst first
    left_out: int  # levels
    start: float
    age: float

    @classmethod
    def of(cls, data: LifeData, label: str, level: float) -> Self:
        names, index = coded(data.labels[label])
        largest = np.argsort(-np.bincount(index, _exposures(data)), kind="stable")[:MOST_LEVELS].tolist()
        standings = [Standing.of(names[i] or "(blank)", data.select(index == i), level) for i in largest]
        start, age = _common_ages(data, [each.seen for each in standings])
        if data.has_ages:
            standings = [replace(s, failed=_share(s.seen, start, age)) for s in reported(standings, "Comparing groups")]
        standings.sort(key=lambda s: (-s.failed.estimate if s.failed else 1, -s.rate.estimate))
        return cls(label, standings, len(names) - len(largest), start, age)

    @property
    def shares(self) -> dict[str, Interval]:
        return {each.name: each.failed for each in self.standings if each.failed}

    @property
    def reversal(self) -> tuple[str, str] | None:
        """A level with the lower raw rate, though clearly more of it fail by the common age; and the other."""
        shares, rates = self.shares, {each.name: each.rate.estimate for each in self.standings}
        pairs = [(a, b) for a in shares for b in reversed(shares) if shares[a].lower > shares[b].upper]
        return next(((a, b) for a, b in pairs if rates[a] < rates[b]), None)


def clearly_apart(figures: dict[str, Interval]) -> tuple[str, str] | None:
    """The name of the most surely high and of the most surely low, unless all the intervals overlap."""
    pairs = [(a, b) for a in figures for b in figures if figures[a].lower > figures[b].upper]
    return max(pairs, key=lambda pair: (figures[pair[0]].lower, -figures[pair[1]].upper), default=None)


def _exposures(data: LifeData) -> Array:
    """A life that ended in an interval is taken to its middle."""
    start, end, units = data.watched
    end = np.maximum(start, end)
    return np.asarray(units * (np.where(data.failed & (not data.counts_events), (end + data.upper) / 2, end) - start))


def _common_ages(data: LifeData, levels: list[Observed]) -> tuple[float, float]:
    """From when to when nearly all levels were watched. It ends by the median life, where shares differ most."""
    reaches, curve = np.array([_reach(each, WELL_WATCHED) for each in levels]), Observed(data).curve
    usual = min(np.sort(reaches)[(len(levels) - 1) // 2], data.longest)
    median = data.longest if data.systems else curve.times[curve.survival <= 0.5].min(initial=data.longest)
    age = min(reaches[reaches >= SHORT_REACH * usual].min(), median)
    if not data.has_intervals:  # counts are known at the ends of their stretches, and not at a rounder age
        age = rounded_down(age, 1 if rounded_down(age, 1) >= ROUND_AGE * age else 2)
    return max((each.start for each in levels if each.start < age / 2), default=levels[0].start), float(age)


def _reach(seen: Observed, share: float = 1) -> float:
    """The age by which this share of a level was last seen. Once all have failed, its share is known for ever."""
    data = seen.data
    if data.systems:
        return float(np.quantile(data.lower[~data.failed], 1 if share == 1 else 0.5))
    weights = data.count if data.exposure is None else data.exposure
    last = float(np.quantile(data.last_ages, share, weights=weights, method="inverted_cdf"))
    return np.inf if seen.curve.survival.min(initial=1) < 1e-9 else last


def _share(seen: Observed, start: float, age: float) -> Interval | None:
    data = seen.data
    later = data.lower >= start if data.counts_events else data.last_ages > start
    if not (seen.start <= start < age <= _reach(seen) and later.any()):
        return None
    data = replace(data, entry=np.maximum(data.entry, start)).select(later)
    if data.systems:
        found = mean_repairs(data, age, seen.level)
        # A few machines may agree by luck, so the limits are at least those of a Poisson count.
        watched = np.array(max(np.count_nonzero((data.entry < age) & (data.lower >= age) & ~data.failed), 1))
        low, high = map(float, rate_limits(found.estimate * watched, watched, seen.level))
        return Interval(found.estimate, min(found.lower, low), max(found.upper, high), "wald")
    curve = banded_curve(Observed(data, seen.level))
    end = np.nextafter(age, np.inf)  # failures at that very age count
    failed = 1 - float(curve.at(end))
    if curve.lower is not None and curve.upper is not None and 0 < failed < 1:
        low, high = (1 - float(replace(curve, survival=limit).at(end)) for limit in (curve.upper, curve.lower))
        return Interval(failed, low, high, "wald")
    # With none or all failed the band has no width, so the limit is the binomial one.
    first, last, units = data.watched
    tried = data.n_failed if failed == 1 else units @ ((first < age) & (np.where(data.failed, data.upper, last) >= age))
    rest = 1 - ((1 - seen.level) / 2) ** (1 / max(tried, 1e-9))
    return Interval(failed, max(failed - rest, 0), min(failed + rest, 1), "wald")
