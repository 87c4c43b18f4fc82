"""The three phases of life. Useful life is where the hazard stays under twice its floor, the least that it reaches."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal, NamedTuple, Self

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.decisions.ages import Source, curve_of
from bathtub_core.fitting import Ranking, fit
from bathtub_core.models import FLEXIBLE, Distribution
from bathtub_core.models.distributions import RATE_AGES
from bathtub_core.models.numerics import extremum
from bathtub_core.models.shape import KINDS, RIPPLE, TAIL, turns_of
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.bands import flexible_fit
from bathtub_core.uncertainty.envelope import allowed_families, fit_of, normal_deviate
from bathtub_core.uncertainty.memory import PerFit
from bathtub_core.uncertainty.posterior import central

DOUBLE = math.log(2)
STEPS = np.linspace(0, 1, 80)
# A useful life that begins with the data must last this many times as long as the wait for the first failure, and
# this share of the ages observed. A shorter one is only the foot of a rise.
LEVEL_TIMES, LEVEL_SHARE = 3, 0.1
SMALL_SAMPLE = 12  # failures: with so few, a fall or a rise needs twice the evidence, since a fitted slope runs high
ONE_SIDED = 0.7  # of the evidence, for a bathtub: each side can only go one way, so its test is one-sided
_OWN = PerFit["Phases"]()


@dataclass(frozen=True)
class Phases:
    """Two ages, and the least hazard. An upper limit that lies beyond the data is infinite."""

    early_ends: Interval | None
    floor: Interval | None
    wear_out_begins: Interval | None
    peaks: tuple[float, ...]  # the ages of any humps or waves
    trend: tuple[int, ...] = field(repr=False)  # each fall (-1) and rise (1) that the data show, in turn
    is_level: bool = field(repr=False)  # the floor is no mere end of a fall or a rise
    end: float = field(repr=False)  # of the ages looked at

    @property
    def kind(self) -> str:
        return KINDS.get(self.trend, "other")


def phases(source: Source, level: float = 0.95) -> Phases:
    """Of a distribution; or of a fit or a ranking over the ages observed, where the data show them at this level."""
    normal_deviate(level)
    curves = _Hazards(source, level)
    ages, heights, turns = curves.ages, curves.heights, curves.shown_turns(_judge(source, level))
    trend = tuple(curves.leg(*each).side for each in pairwise(turns))
    peaks = [curves.turning_age(turn, 1) for turn, side in zip(turns[1:-1], trend, strict=False) if side > 0]
    found = Phases(None, None, None, tuple(peaks), trend, True, float(ages[-1]))
    if not turns:
        return replace(found, floor=curves.phases(curves.middle, curves.middle)[1])
    rises_at_once = trend[0] > 0 and not curves.stays_level(turns[0])
    if rises_at_once and trend == (1, -1):
        return replace(found, is_level=False)
    if rises_at_once and peaks and heights[turns[0]] < heights[turns[1:]].min() - DOUBLE:
        turns, trend = turns[1:], trend[1:]  # a hump out of nothing is the early failures, and the floor comes after it
    rises_at_once = rises_at_once and not peaks
    first, last = heights[[turns[0], turns[-1]]] - heights[turns].min() > DOUBLE
    # A last fall that stays clear of the floor lies within wear-out, and the few units left cannot set another floor.
    early, floor, wear_out = curves.phases(turns[0], turns[-2 if last and trend[-1] < 0 else -1])
    if rises_at_once:
        floor, wear_out = replace(floor, lower=0.0), replace(wear_out, lower=0.0)
    falls_on = heights[turns[-1]] == heights[turns].min() < np.interp(ages[-1] / 2, ages, heights) - RIPPLE
    early_ends = (replace(early, upper=math.inf) if falls_on else early) if first and trend[0] < 0 else None
    found = replace(found, early_ends=early_ends, floor=floor, wear_out_begins=wear_out if last else None)
    return replace(found, is_level=not (rises_at_once or falls_on))


def own_phases(observed: Observed) -> Phases | None:
    """Those of the data before any formula."""
    f = flexible_fit(observed)
    return _OWN.get(f, lambda: phases(f, observed.level)) if f else None


class Leg(NamedTuple):
    start: float
    end: float
    side: int  # 1 for a rise, -1 for a fall


class _Hazards:
    """ln h on a grid of ages: the estimate's, and a table for each set of curves that the data allow."""

    def __init__(self, source: Source, level: float) -> None:
        self.d, self.entry, self.caution = curve_of(source), 0.0, 1.0
        if isinstance(source, Distribution):
            shares = np.append(TAIL**1.5, np.clip(STEPS, TAIL, 1 - TAIL)) * source.share_that_fails
            failures = RATE_AGES * source.time_unit if source.is_rate else source.ppf(shares)
        else:
            failures, self.entry = _failure_ages(fit_of(source).aligned), fit_of(source).aligned.entry.min()
            self.caution += (SMALL_SAMPLE / fit_of(source).data.n_failed) ** 2
        first, last = np.clip(failures[[0, -1]], 1e-250, min(1e250, self.d.max_life * (1 - 1e-9)))
        grid = np.concatenate([first * (last / first) ** STEPS[1:-1], first + (last - first) * STEPS, failures])
        self.ages = np.sort(np.clip(grid, first, last))
        self.heights, self.middle = self._of(self.d), int(np.searchsorted(self.ages, np.median(failures)))
        self.is_flexible = not isinstance(source, Distribution) and fit_of(source).is_flexible
        families = [] if isinstance(source, Distribution) else allowed_families(source, level)
        self.tables = [(np.atleast_2d(self._of(family)), deviance) for family, deviance in families]

    def shown_turns(self, judge: Self | None = None) -> list[int]:
        """The estimate's turns, less those of each fall or rise that the data do not show, the least first."""
        turns = turns_of(self.heights)
        shown = [judge.leg(*leg) for leg in pairwise(judge.shown_turns())] if judge else []

        def is_shown(start: int, end: int) -> bool:
            if judge:
                own = self.leg(start, end)
                return any(leg.side == own.side and leg.start < own.end and own.start < leg.end for leg in shown)
            is_bathtub = len(turns) == 3 and self.leg(*turns[:2]).side < 0
            return self._holds_throughout(start, end, self.caution * (ONE_SIDED if is_bathtub else 1))

        while denied := [i for i, leg in enumerate(pairwise(turns)) if not is_shown(*leg)]:
            i = min(denied, key=lambda i: np.ptp(self.heights[turns[i : i + 2]]))
            del turns[i + (0 < i == len(turns) - 2) : i + 1 + (i > 0)]  # at either end, the inner turn stays
        return turns if len(turns) > 1 else []

    def leg(self, start: int, end: int) -> Leg:
        return Leg(self.ages[start], self.ages[end], int(np.sign(self.heights[end] - self.heights[start])))

    def stays_level(self, start: int) -> bool:
        doubled = self.ages[start:][np.argmax(self.heights[start:] > self.heights[start] + DOUBLE) or -1]
        first, until, last = np.array([self.ages[0], doubled, self.ages[-1]]) - self.entry
        return bool(until > LEVEL_TIMES * first and until - first > LEVEL_SHARE * (last - first))

    def turning_age(self, i: int, direction: int) -> float:
        return extremum(self.d.hazard, self.ages[max(i - 1, 0)], self.ages[min(i + 1, len(self.ages) - 1)], direction)

    def phases(self, start: int, end: int) -> list[Interval]:
        """Between two ages: where the hazard first is under twice its floor, that floor, and where it last is."""
        ages, within = self.ages[start : end + 1], slice(start, end + 1)
        lowest = int(self.heights[within].argmin())
        floor = float(self.d.hazard(self.turning_age(start + lowest, -1) if 0 < lowest < end - start else ages[lowest]))
        under = np.flatnonzero(self.heights[within] <= self.heights[within][lowest] + DOUBLE)
        brackets = ages[np.clip([[under[0] - 1, under[0]], [under[-1], under[-1] + 1]], 0, end - start)]
        early, late = (extremum(lambda t: abs(self.d.hazard(t) - 2 * floor), low, high, -1) for low, high in brackets)
        found = [np.array([[early, floor, late]])]
        for table, deviance in self.tables:
            # Ripples drag a drawn curve's own least down, so its height at the estimate's floor counts too.
            floors = [table[:, within].min(axis=1), table[:, start + lowest]]
            floors = floors if deviance < math.inf else floors[:1]
            found += [central(_useful_life(ages, table[:, within], each), deviance) for each in floors]
        method: Literal["posterior", "profile"] = "posterior" if self.is_flexible else "profile"
        return [Interval(each[0], min(each), max(each), method) for each in np.vstack(found).T.tolist()]

    def _of(self, d: Distribution) -> Array:
        return np.asarray(np.log(np.clip(d.hazard(self.ages), 1e-300, 1e300)))

    def _holds_throughout(self, start: int, end: int, caution: float) -> bool:
        """Whether the allowed curves, too, are mostly higher where the estimate is in its upper half."""
        own = self.heights[start : end + 1]
        is_high = own > (own[0] + own[-1]) / 2
        legs = [(table[:, start : end + 1], deviance) for table, deviance in self.tables]
        gaps = [(np.median(leg[:, is_high], axis=1) - np.median(leg[:, ~is_high], axis=1), each) for leg, each in legs]
        return all(central(gap, caution * deviance)[0] > 0 for gap, deviance in gaps)


def _judge(source: Source, level: float) -> _Hazards | None:
    """A formula can impose a phase, so the flexible hazard says which the data show. It cannot read modes' labels."""
    if isinstance(source, Distribution) or (f := fit_of(source)).mode_evidence or f.is_flexible or f.is_variant:
        return None
    if isinstance(source, Ranking) and not source.is_plain:  # it pools the machines
        return None
    flexible = fit(f.aligned, FLEXIBLE.key, resolution=None if f.design else f.resolution)
    return _Hazards(flexible, level) if flexible.distribution else None


def _useful_life(ages: Array, heights: Array, floors: Array) -> Array:
    """The same three figures for many curves, a row each. A crossing outside the ages is 0 or infinite."""
    excess, rows = heights - floors[:, None] - DOUBLE, np.arange(len(heights))

    def crossing(ages: Array, excess: Array, otherwise: float) -> Array:
        under = (excess <= 0).argmax(axis=1)
        before, after = excess[rows, under - 1], excess[rows, under]
        share = before / np.maximum(before - after, 1e-9)
        return np.where(under, ages[under - 1] + share * (ages[under] - ages[under - 1]), otherwise)

    return np.column_stack([crossing(ages, excess, 0), np.exp(floors), crossing(ages[::-1], excess[:, ::-1], np.inf)])


def _failure_ages(data: LifeData) -> Array:
    """Their quantiles, and then the longest age. A failure in an interval stands at its middle."""
    if not (rows := data.failed & (data.count > 0)).any():
        raise ValueError("Data without a failure show no phases. Ask for those of the fit's distribution.")
    ages = (np.maximum(data.lower, data.entry)[rows] + data.upper[rows]) / 2
    return np.append(np.quantile(ages, STEPS, weights=data.count[rows], method="inverted_cdf"), data.longest)
