"""At what age to replace a unit that has not failed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.decisions.ages import Source, best_age, curve_of, require_positive, search_ages
from bathtub_core.decisions.decision import WORTHWHILE, Decision, curves_allowed
from bathtub_core.models import Distribution
from bathtub_core.nonparametric import survival_curve
from bathtub_core.uncertainty.curve_table import Curves, CurveTable

FORESEEN = 2  # times the longest age

CostRate = Callable[[Array], Array]  # of replacing at each age
Optimum = tuple[float, float, float]  # the best age, its cost rate, and that of never replacing


@dataclass(frozen=True)
class Replacement(Decision):
    age: float  # infinite where replacement never pays
    cost_rate: float
    run_to_failure_rate: float
    curve: CostRate = field(repr=False, compare=False)

    @property
    def choice(self) -> float:
        return self.age

    def regret(self, age: float) -> float:
        rate = float(self.curve(np.array(age))) if math.isfinite(age) else self.run_to_failure_rate
        return max(rate / self.cost_rate - 1, 0) if self.cost_rate else math.inf if rate else 0.0

    def options(self, table: CurveTable) -> tuple[Array, Array, float]:
        is_rate = table.curves[0].is_rate
        never = table.ages[-1] if is_rate else np.inf  # a rate has no last age, so the farthest stands for never
        # Under any rate that rises for ever, "never" is endlessly dear. So it is judged on the ages in sight.
        until = FORESEEN * table.scale if is_rate and math.isinf(self.age) else math.inf
        return np.append(never, table.ages), np.append(np.inf, table.ages), until

    @property
    def saving(self) -> float:
        """As a share of the cost of running to failure."""
        return 0.0 if math.isinf(self.age) else 1 - self.cost_rate / self.run_to_failure_rate


def optimal_replacement(
    d: Source, planned_cost: float, failure_cost: float, *, minimal_repair: bool | None = None
) -> Replacement:
    """The age that minimises long-run cost per unit time. `failure_cost` is the whole cost of replacing on failure.

    With `minimal_repair` it is the cost of a repair, after which the system goes on as old as it was. That is the
    default for a fit to a repair log.
    """
    own = curve_of(d)
    require_positive("The cost of a planned replacement", planned_cost)
    require_positive("The cost of a failure", failure_cost)
    if own.is_rate and minimal_repair is False:
        raise ValueError("This is a rate of repairs, so it needs minimal_repair=True. Or fit log.as_lifetimes().")

    @np.errstate(all="ignore")
    def cost_rate(curves: Curves, age: Array) -> Array:
        if own.is_rate or minimal_repair:
            return np.asarray((planned_cost + failure_cost * curves.cumulative_hazard(age)) / age)
        cost = planned_cost + (failure_cost - planned_cost) * curves.cdf(age)
        return np.asarray(cost / curves.restricted_mean(age))

    curve = partial(cost_rate, own)
    if own.is_rate or minimal_repair:
        found = _with_minimal_repair(own, curve, planned_cost, failure_cost)
    else:
        found = _with_renewal(own, curve, failure_cost)
    again = partial(
        optimal_replacement, planned_cost=planned_cost, failure_cost=failure_cost, minimal_repair=minimal_repair
    )
    return Replacement(*found, curve, under=again, loss=cost_rate, allowed=partial(curves_allowed, d))


def _with_renewal(d: Distribution, cost_rate: CostRate, failure_cost: float) -> Optimum:
    if not d.mean() > 0:
        raise ValueError("Under this model practically every new unit fails at once. Choose another model.")
    age, unplanned = best_age(cost_rate, search_ages(d, 1e-10), -1), failure_cost / d.mean()
    rate = float(cost_rate(np.array(age)))
    return (age, rate, unplanned) if rate < unplanned * (1 - WORTHWHILE) else (math.inf, unplanned, unplanned)


def _with_minimal_repair(d: Distribution, cost_rate: CostRate, planned_cost: float, repair_cost: float) -> Optimum:
    counts = np.geomspace(1e-6, 1e8, 700) * planned_cost / repair_cost
    ages = np.unique(np.clip(d.age_at_cumulative_hazard(counts), 1e-250, min(1e250, d.max_life * (1 - 1e-12))))
    age, endless = best_age(cost_rate, ages, -1), float(repair_cost * d.hazard(np.inf))
    rate = float(cost_rate(np.array(age)))
    if rate < min(endless, cost_rate(ages[-1:])[0] if d.max_life == math.inf else math.inf) * (1 - WORTHWHILE):
        return age, rate, endless
    return math.inf, min(endless, rate), min(endless, rate)


def dip_before(d: Distribution, best: Replacement, last_age: float) -> float | None:
    """The cheapest age up to `last_age`, if it is clearly cheaper than `last_age` itself."""
    ages = search_ages(d, 1e-10)
    ages = np.append(ages[ages < last_age], last_age)
    age = best_age(best.curve, ages, -1)
    at_dip, at_end = best.curve(np.array([age, last_age]))
    return age if at_dip < 0.95 * at_end else None


def empirical_replacement_age(data: LifeData, planned_cost: float, failure_cost: float) -> float | None:
    """Where the tangent touches the empirical TTT plot; infinite if that is its last point.

    None if the data do not show early life, because every unit entered late.
    """
    curve = survival_curve(data)
    if not curve.times.size or curve.start > 0.05 * curve.times[-1]:
        return None
    costs = planned_cost + (failure_cost - planned_cost) * (1 - curve.survival)
    rates = costs / (curve.start + curve.area(curve.times))
    best = int(rates.argmin())
    return math.inf if best == len(rates) - 1 else float(curve.times[best])
