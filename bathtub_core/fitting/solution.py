"""What the search finds, in the sample's own unit and the space's own coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bathtub_core.fitting.newton import Optimum
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.space import Space
from bathtub_core.fitting.spikes import spikes_on_one_interval
from bathtub_core.models import Distribution, Values


@dataclass(frozen=True)
class Solution:
    space: Space
    optimum: Optimum
    sample: Sample
    turns_into: Solution | None = None  # the simpler model whose fit this one only approaches
    unbounded: bool = False
    rivals: tuple[Solution, ...] = ()  # of a limit: the regular fits that it beat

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

    @cached_property
    def distribution(self) -> Distribution:
        return self.space.distribution(self.optimum.z, self.sample)
