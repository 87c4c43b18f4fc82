"""Planning a test that shows a reliability."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.decisions.ages import require_positive

MOST_UNITS = 1e9


@dataclass(frozen=True)
class Demonstration:
    """To show `reliability` at `goal_time` with `confidence`, for Weibull lives of a known shape."""

    goal_time: float
    reliability: float
    confidence: float
    shape: float
    failures: int = 0  # the most with which the test is still passed

    def __post_init__(self) -> None:
        require_positive("The age to be shown", self.goal_time)
        require_positive("The assumed shape", self.shape)
        if not (0 < self.reliability < 1 and 0 < self.confidence < 1):
            raise ValueError("The reliability and the confidence must each lie between 0 and 100%.")
        if not 0 <= self.failures < 1e6 or self.failures % 1:
            raise ValueError("The failures allowed must be a whole number, 0 or more.")

    def units(self, test_time: float) -> int:
        """The fewest with which a design that just meets the goal passes no more often than 1 − confidence."""
        require_positive("The test's length", test_time)
        chance = float(self._failing(test_time, np.array(self.reliability)))
        if chance < (self.failures + 1) / MOST_UNITS:
            raise ValueError("So short a test would need over a billion units. Make it longer.")
        units = math.ceil(self.fewest(test_time) - 1e-4)
        return units + int(self.pass_chance(units, test_time, np.array(self.reliability)) > 1 - self.confidence + 1e-12)

    def fewest(self, test_time: float | Array) -> Array:
        """The same, before it is made a whole number."""
        chance = self._failing(test_time, np.array(self.reliability)).clip(1e-15, 1 - 1e-15)
        return np.asarray(np.fmax(special.bdtrin(self.failures, 1 - self.confidence, chance), self.failures + 1))

    def test_time(self, units: float | Array) -> Array:
        if not np.all((np.asarray(units) > self.failures) & (np.asarray(units) % 1 == 0)):
            raise ValueError("The units on test must be a whole number, and more than the failures allowed.")
        surviving = special.betaincinv(units - self.failures, self.failures + 1, 1 - self.confidence)
        with np.errstate(over="ignore"):
            return np.asarray(self.goal_time * (np.log(surviving) / math.log(self.reliability)) ** (1 / self.shape))

    def pass_chance(self, units: float, test_time: float, reliability: Array) -> Array:
        """For designs whose true reliability at the goal is given."""
        failing = self._failing(test_time, reliability)
        return np.asarray(special.betaincc(self.failures + 1, units - self.failures, failing))

    def _failing(self, test_time: float | Array, reliability: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(-np.expm1(np.divide(test_time, self.goal_time) ** self.shape * np.log(reliability)))
