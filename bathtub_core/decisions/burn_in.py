"""How long to run new units before shipping them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from bathtub_core.data import Array
from bathtub_core.decisions.ages import WORTHWHILE, best_age, curve_of, require_positive, require_reachable, search_ages
from bathtub_core.fitting import Fit
from bathtub_core.models import Distribution


@dataclass(frozen=True)
class BurnInCosts:
    per_time: float  # for each unit, for each unit of time in burn-in
    per_loss: float  # for each unit that fails in burn-in
    per_claim: float  # for each unit that fails under warranty
    warranty: float  # its length


@dataclass(frozen=True)
class BurnIn:
    duration: float  # 0 where burn-in does not help; infinite where longer is always better
    share_lost: float
    mean_residual_life: float
    value: float  # of what was optimised: residual life, mission reliability, or cost per unit shipped
    value_without: float
    curve: Callable[[Array], Array] = field(repr=False, compare=False)


def optimal_burn_in(
    d: Distribution | Fit,
    *,
    mission: float | None = None,
    costs: BurnInCosts | None = None,
    longest: float | None = None,
) -> BurnIn:
    """Maximises mean residual life; or the reliability over a `mission`; or minimises `costs` per unit shipped.

    `longest` is the longest burn-in that can be afforded.
    """
    d = curve_of(d)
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
    return BurnIn(
        math.inf if endless else age, float(d.cdf(age)), float(d.mean_residual_life(age)), value, without, curve
    )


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
