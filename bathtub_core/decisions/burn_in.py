"""How long to run new units before shipping them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from bathtub_core.data import Array
from bathtub_core.decisions.ages import (
    WORTHWHILE,
    Source,
    best_age,
    curve_of,
    require_positive,
    require_reachable,
    search_ages,
)
from bathtub_core.decisions.decision import Decision
from bathtub_core.models import Distribution

MOST_LOST = 0.5  # the share of units beyond which a rival curve's burn-in counts as endless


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
    curve: Callable[[Array], Array] = field(repr=False, compare=False)

    @property
    def choice(self) -> float:
        return self.duration

    @property
    def is_meaningful(self) -> bool:
        """Nothing can improve on an infinite mean life."""
        return math.isfinite(self.value_without)

    def regret(self, age: float) -> float:
        """Not a number where the aim has no finite value, or the burn-in no end."""
        with np.errstate(all="ignore"):
            return float(np.abs(self.curve(np.array([age]))[0] / self.value - 1)) if age < math.inf else math.nan


def optimal_burn_in(
    d: Source,
    *,
    mission: float | None = None,
    costs: BurnInCosts | None = None,
    longest: float | None = None,
) -> BurnIn:
    """Maximises mean residual life; or the reliability over a `mission`; or minimises `costs` per unit shipped.

    `longest` is the longest burn-in that can be afforded.
    """
    source, d = d, curve_of(d)
    if d.is_rate:
        raise ValueError("A burn-in is for lifetimes, and this is a rate of repairs. Fit log.as_lifetimes() instead.")
    if mission is not None and costs is not None:
        raise ValueError("Choose one aim for the burn-in: a mission or costs, not both.")
    curve: Callable[[Array], Array] = d.mean_residual_life
    direction = 1
    if mission is not None:
        require_positive("The mission length", mission)
        require_reachable("The mission length", mission, d)
        curve = _mission_reliability(d, mission)
    if costs is not None:
        curve, direction = _cost_per_unit_shipped(d, costs), -1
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

    def again(other: Distribution) -> BurnIn:
        """Under any long-tailed curve the last few survivors live longest, but nobody would burn most units away."""
        cap = longest or max(float(d.ppf(MOST_LOST * d.share_that_fails)), 0 if endless else 2 * age)
        found = optimal_burn_in(other, mission=mission, costs=costs, longest=cap)
        return replace(found, duration=math.inf) if longest is None and found.duration > 0.999 * cap else found

    lost, left = float(d.cdf(age)), float(d.mean_residual_life(age))
    return BurnIn(math.inf if endless else age, lost, left, value, without, curve, source=source, under=again)


def _mission_reliability(d: Distribution, mission: float) -> Callable[[Array], Array]:
    return lambda age: np.exp(d.cumulative_hazard(age) - d.cumulative_hazard(age + mission))


def _cost_per_unit_shipped(d: Distribution, costs: BurnInCosts) -> Callable[[Array], Array]:
    require_positive("The cost of burn-in time", costs.per_time, zero_allowed=True)
    require_positive("The cost of a unit lost", costs.per_loss, zero_allowed=True)
    require_positive("The cost of a warranty failure", costs.per_claim, zero_allowed=True)
    require_positive("The warranty length", costs.warranty)
    lasts = _mission_reliability(d, costs.warranty)
    return lambda age: (
        (costs.per_time * d.restricted_mean(age) + costs.per_loss * d.cdf(age)) / np.maximum(d.sf(age), 1e-100)
        + costs.per_claim * (1 - lasts(age))
    )
