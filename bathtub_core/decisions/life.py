"""The everyday figures of a lifetime, each with its confidence interval when it comes from a fit."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from bathtub_core.data import Array
from bathtub_core.decisions.ages import Source, curve_of, require_positive, require_reachable, two_sided_level
from bathtub_core.models import Distribution
from bathtub_core.models.outline import lives_left
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.intervals import Method, Quantity, as_survival, interval


@dataclass(frozen=True)
class Requirement:
    outcome: Literal["shown", "refuted", "undecided"]
    bounds: Interval  # each of them one-sided


class LifeFigures:
    """Without a fit behind the distribution, both limits of an interval equal its estimate."""

    def __init__(self, source: Source, level: float = 0.95) -> None:
        self.source, self.level = source, level
        self.d = curve_of(source)

    def reliability(self, t: float) -> Interval:
        require_positive("The time", t, zero_allowed=True)
        return as_survival(self._interval(lambda d: d.cumulative_hazard(t), "profile"))

    def b_life(self, percent: float) -> Interval:
        if not 0 < percent < 100:
            raise ValueError(f"The share failed must lie between 0 and 100%, not {percent:g}%.")
        return self._interval(lambda d: d.ppf(percent / 100), "profile")

    def meets(self, percent: float, required: float, confidence: float) -> Requirement:
        """Is the B-life at least `required`? Each one-sided bound is an end of a two-sided interval."""
        require_positive("The required life", required)
        bounds = LifeFigures(self.source, two_sided_level(confidence)).b_life(percent)
        if bounds.lower >= required:
            return Requirement("shown", bounds)
        return Requirement("refuted" if bounds.upper < required else "undecided", bounds)

    def mean(self) -> Interval:
        return self._interval(lambda d: d.mean(), "wald", left_at=0)

    def residual_life(self, age: float) -> Interval:
        require_reachable("The unit's age", age, self.d)
        return self._interval(lambda d: d.mean_residual_life(age), "wald", left_at=age)

    def mission(self, age: float, length: float) -> Interval:
        require_reachable("The unit's age", age, self.d)
        require_positive("The mission length", length)

        def hazard_met(d: Distribution) -> Array:
            with np.errstate(invalid="ignore"):
                met = d.cumulative_hazard(age + length) - d.cumulative_hazard(age)
            return np.where(np.isnan(met), np.inf, met)[()]

        return as_survival(self._interval(hazard_met, "profile"))

    def _interval(self, quantity: Quantity, default: Method, left_at: float | None = None) -> Interval:
        """`left_at` says that the quantity is the mean life left at that age."""
        of_many = None if left_at is None else partial(lives_left, age=left_at)
        if not isinstance(self.source, Distribution):
            return interval(self.source, quantity, self.level, default=default, of_many=of_many)
        value = quantity(self.d)
        return Interval(value, value, value, default)
