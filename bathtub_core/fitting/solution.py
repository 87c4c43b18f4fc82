"""What the search finds, in the sample's own unit and the space's own coordinates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.design import Place
from bathtub_core.fitting.newton import Optimum
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.space import Space
from bathtub_core.fitting.spikes import spikes_on_one_interval
from bathtub_core.fitting.stressed import StressedSample
from bathtub_core.models import Distribution, Values
from bathtub_core.work import cached_property


@dataclass(frozen=True)
class Solution:
    space: Space
    optimum: Optimum
    sample: Sample
    turns_into: Solution | None = None  # the simpler model whose fit this one only approaches
    unbounded: bool = False
    rivals: tuple[Solution, ...] = ()  # of a limit: the regular fits that it beat
    modes: list[Any] | None = None  # of a flexible fit: its smoother's, so that the posterior need not seek them again

    @property
    def shown(self) -> Solution:
        return self.turns_into or self

    @property
    def loglik(self) -> float:
        return self.shown.optimum.loglik

    @property
    def is_regular(self) -> bool:
        return self.optimum.is_maximum and self.turns_into is None

    @cached_property
    def spikes_on_one_interval(self) -> bool:
        with np.errstate(all="ignore"):
            return spikes_on_one_interval(self.shown.space, self.shown.optimum, self.sample)

    @property
    def values(self) -> Values:
        return self.space.point(self.optimum.z, self.sample)

    @property
    def slopes(self) -> Array:
        return self.space.slopes(self.optimum.z)

    def at(self, use: Place) -> Solution:
        turns_into, rivals = self.turns_into and self.turns_into.at(use), tuple(each.at(use) for each in self.rivals)
        return replace(self, space=replace(self.space, use=use), turns_into=turns_into, rivals=rivals)

    def aligned(self, data: LifeData) -> LifeData:
        """Data with their ages as they would be at the conditions of `distribution`."""
        if not isinstance(self.sample, StressedSample) or self.space.use is None:
            return data
        own = self.sample.design.place(data.conditions).log_stretch(self.slopes)
        return replace(data.stretched(np.exp(self.space.use.log_stretch(self.slopes) - own)), conditions={})

    @property
    def standard_errors(self) -> dict[str, float]:
        """From the observed information, carried to the data's unit by the delta method."""
        space, optimum, step = self.space, self.optimum, 1e-5
        if not space.free or not self.is_regular:
            return {}
        around = space.distribution(optimum.z + step * np.stack([optimum.axes.T, -optimum.axes.T]), self.sample).params
        changes = {p.name: np.abs(np.subtract(*around[p.name])).ravel() for p in space.free}
        errors = {name: np.hypot.reduce(change) / (2 * step) for name, change in changes.items()}
        return {name: float(error) for name, error in errors.items() if 0 < error < np.inf}

    def error_of(self, quantity: Callable[[Distribution], ArrayLike]) -> Array:
        """The standard error by the delta method; 0 where the quantity is at an end of its range."""
        z, step = self.optimum.z, 1e-3 / max(self.optimum.largest_error, 1)
        variance = np.zeros(np.shape(quantity(self.distribution)))
        for axis in self.optimum.axes.T:
            up, down = (quantity(self.space.distribution(z + side * axis, self.sample)) for side in (step, -step))
            variance = variance + np.nan_to_num(np.subtract(up, down) / (2 * step), nan=0, posinf=1e9, neginf=1e9) ** 2
        return np.sqrt(variance)

    @cached_property
    def distribution(self) -> Distribution:
        return self.space.distribution(self.optimum.z, self.sample)
