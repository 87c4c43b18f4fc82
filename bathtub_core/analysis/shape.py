"""What the data show of their hazard's shape. It is worked out once, so that no two pages can disagree."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import Literal

from bathtub_core.data import DataError, LifeData
from bathtub_core.decisions.life_phases import Phases, own_phases, phases
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.fitting.ranking import NEAR_TIE
from bathtub_core.fitting.recommendation import FEWEST_FOR_FLEXIBLE, has_clusters, has_levelled_off
from bathtub_core.models.repair_processes import AS_OLD
from bathtub_core.models.shape import KINDS
from bathtub_core.nonparametric import Observed, aarset_test, trend_test
from bathtub_core.uncertainty.bands import FEWEST_FAILURES
from bathtub_core.uncertainty.envelope import fit_of
from bathtub_core.uncertainty.trends import SIGNIFICANCE, seen_shape, shape_support

FEWEST_FOR_A_SHAPE = 10  # failures, unless a formula shows one
MOST_DEFECTIVE = 0.95  # of the defective units have failed when the early failures count as over
Finding = Literal["shown", "probable", "not constant", "constant", "too few", "defective", "between repairs"]


@dataclass(frozen=True)
class Shape:
    finding: Finding
    trend: tuple[int, ...] = ()  # each fall (-1) and rise (1) in turn
    phases: Phases | None = None  # only where they say the same
    defective: tuple[float, float] = 0, 0  # that share, and the age by which most of it has failed

    @classmethod
    def of(cls, seen: Observed, source: Fit | Ranking | None) -> Shape:
        """Shown by both the fit and the flexible hazard; or probable, by either. Without a fit, by the latter."""
        f, data = fit_of(source) if source else None, seen.data
        if f and f.age_kept < 1:
            return cls("between repairs", (-1 if has_clusters(f) else 1,))
        if f and has_levelled_off(f):
            share = float(f.curve.share_that_fails)
            return cls("defective", (-1,), defective=(share, float(f.curve.ppf(MOST_DEFECTIVE * share))))
        is_pooled = not (isinstance(source, Ranking) and not source.is_plain)  # unlike machines fake phases
        is_steady = isinstance(source, Ranking) and bool(data.systems) and _may_be_constant(source)
        own = own_phases(seen) if data.n_failed >= FEWEST_FOR_A_SHAPE and is_pooled else None
        found = own
        if source and f:
            has_phases = data.n_failed >= FEWEST_FAILURES and f.repair == AS_OLD
            found = phases(source, seen.level) if has_phases else None
        has_lost = bool(found and found.trend) and data.n_failed > 2 * FEWEST_FOR_FLEXIBLE  # in a fair contest
        if own and len(own.trend) > len(found.trend if found else ()) and not (is_steady or has_lost):
            return cls("probable", own.trend)
        if not is_steady and found and found.trend:
            return cls("shown", found.trend, found)
        if f and not f.is_flexible and shape_support(f) == "shown":
            trends = {kind: trend for trend, kind in reversed(KINDS.items())}
            return cls("probable", trends.get(seen_shape(f).kind, (1, -1, 1)))
        if _is_not_constant(data, is_pooled):
            return cls("not constant")
        if data.n_failed < FEWEST_FOR_A_SHAPE or (is_pooled and not own):
            return cls("too few")
        return cls("constant", (), None if found and found.trend else found)


def simulated_samples(failures: int) -> int:
    """For Aarset's test."""
    return 9999 if failures < 300 else 1999


def _is_not_constant(data: LifeData, is_pooled: bool) -> bool:
    """By the tests that Diagnose quotes."""
    pvalues = []
    with contextlib.suppress(DataError):  # they do not apply to these data
        pvalues += [trend_test(data).pvalue] if data.systems else []
    with contextlib.suppress(DataError):
        pvalues += [(test := aarset_test(data)).simulated_pvalue(simulated_samples(test.failures))] if is_pooled else []
    return min(pvalues, default=1) < SIGNIFICANCE


def _may_be_constant(ranking: Ranking) -> bool:
    """The flexible rate alone finds a trend in about one constant log in ten."""
    ranked = ranking.with_variants
    return any(f.model == "exponential" and ranked.delta(f) < NEAR_TIE for f in ranked)
