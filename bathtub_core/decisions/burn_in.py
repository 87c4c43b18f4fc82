"""How long to run new units before shipping them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from bathtub_core.data import Array
from bathtub_core.decisions.ages import Source, best_age, curve_of, require_positive, require_reachable, search_ages
from bathtub_core.decisions.decision import WORTHWHILE, Decision, curves_allowed
from bathtub_core.models import Distribution
from bathtub_core.uncertainty.curve_table import Curves, CurveTable

MOST_LOST = 0.5  # the share of units beyond which a rival curve's burn-in counts as endless

Figure = Callable[[Curves, Array], Array]  # after each length of burn-in


@dataclass(frozen=True)
class BurnInCosts:
    per_time: float  # for each unit, for each unit of time in burn-in
    per_loss: float  # for each unit that fails in burn-in
    per_claim: float  # for each unit that fails under warranty
    warranty: float  # its length


@dataclass(frozen=True)
class BurnIn(Decision):
    duration: float  # 0 where burn-in does not help; infinite where longer is always better
    share_lost: float
    mean_residual_life: float
    value: float  # of what was optimised: residual life, mission reliability, or cost per unit shipped
    value_without: float
    curve: Callable[[Array], Array] = field(repr=False, compare=False)  # that value, after each length
    last: float = field(repr=False)  # the longest that is tried under other curves
    is_capped: bool = field(repr=False)  # that is the longest that can be afforded

    @property
    def choice(self) -> float:
        return self.duration

    def regret(self, age: float) -> float:
        """Not a number where the aim has no finite value, or the burn-in no end."""
        with np.errstate(all="ignore"):
            return float(np.abs(self.curve(np.array([age]))[0] / self.value - 1)) if age < math.inf else math.nan

    def options(self, table: CurveTable) -> tuple[Array, Array, float]:
        ages = np.concatenate([[0], table.ages[table.ages < self.last], [self.last]])
        return ages, np.append(ages[:-1], self.last if self.is_capped else np.inf), math.inf


def optimal_burn_in(
    d: Source, *, mission: float | None = None, costs: BurnInCosts | None = None, longest: float | None = None
) -> BurnIn:
    """Maximises mean residual life; or the reliability over a `mission`; or minimises `costs` per unit shipped.

    `longest` is the longest burn-in that can be afforded.
    """
    source, d = d, curve_of(d)
    if d.is_rate:
        raise ValueError("A burn-in is for lifetimes, and this is a rate of repairs. Fit log.as_lifetimes() instead.")
    value_of, loss = _aim(d, mission, costs)
    curve, direction = partial(value_of, d), -1 if costs else 1
    ages = np.append(0, search_ages(d, 1e-6))
    if longest is not None:
        require_positive("The longest burn-in", longest)
        longest = min(longest, d.max_life * (1 - 1e-12))
        ages = np.append(ages[ages < longest], longest)
    without = float(curve(ages[:1])[0])
    age = best_age(curve, ages, direction) if math.isfinite(without) else 0.0
    value = float(curve(np.array([age]))[0])
    if not direction * (value - without) > WORTHWHILE * abs(without):
        age, value = 0.0, without
    # Still improving when one unit in a million is left: the other figures are those at that age.
    endless = longest is None and age >= ages[-2]
    # Under any long-tailed curve the last few survivors live longest, but nobody would burn most units away.
    last = longest or max(float(d.ppf(MOST_LOST * d.share_that_fails)), 0 if endless else 2 * age)
    figures = math.inf if endless else age, float(d.cdf(age)), float(d.mean_residual_life(age)), value, without
    again = partial(optimal_burn_in, mission=mission, costs=costs, longest=last)
    allowed = partial(curves_allowed, source)
    return BurnIn(*figures, curve, last, longest is not None, under=again, loss=loss, allowed=allowed)


def _aim(d: Distribution, mission: float | None, costs: BurnInCosts | None) -> tuple[Figure, Figure]:
    """What is optimised; and the same as a loss, of which a share means something."""
    if mission is not None and costs is not None:
        raise ValueError("Choose one aim for the burn-in: a mission or costs, not both.")
    if mission is not None:
        require_positive("The mission length", mission)
        require_reachable("The mission length", mission, d)
        return lambda each, age: np.exp(-_met(mission, each, age)), partial(_failing, mission)
    if costs is None:
        return lambda each, age: each.mean_residual_life(age), lambda each, age: 1 / each.mean_residual_life(age)
    require_positive("The cost of burn-in time", costs.per_time, zero_allowed=True)
    require_positive("The cost of a unit lost", costs.per_loss, zero_allowed=True)
    require_positive("The cost of a warranty failure", costs.per_claim, zero_allowed=True)
    require_positive("The warranty length", costs.warranty)
    return partial(_cost_per_unit_shipped, costs), partial(_cost_per_unit_shipped, costs)


def _met(mission: float, d: Curves, age: Array) -> Array:
    """The hazard that a shipped unit meets within the mission."""
    before, after = d.cumulative_hazard(age), d.cumulative_hazard(age + mission)
    return np.where(after < 1e200, after - np.minimum(before, 1e200), np.inf)


def _failing(mission: float, d: Curves, age: Array) -> Array:
    return np.asarray(-np.expm1(-_met(mission, d, age)))


def _cost_per_unit_shipped(costs: BurnInCosts, d: Curves, age: Array) -> Array:
    burning = (costs.per_time * d.restricted_mean(age) + costs.per_loss * d.cdf(age)) / np.maximum(d.sf(age), 1e-100)
    return np.asarray(burning + costs.per_claim * _failing(costs.warranty, d, age))
