"""What a choice of age has in common with the others: its range, and its cost if another curve is the true one."""

from __future__ import annotations

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self

from bathtub_core.decisions.ages import Source
from bathtub_core.models import Distribution
from bathtub_core.uncertainty.envelope import allowed_curves, allowed_fits, posterior_of
from bathtub_core.work import reported


@dataclass(frozen=True, kw_only=True)
class Decision(ABC):
    source: Source = field(repr=False, compare=False)
    under: Callable[[Distribution], Self] = field(repr=False, compare=False)  # the same question of another curve

    @property
    @abstractmethod
    def choice(self) -> float:
        """The best age."""

    @property
    def is_meaningful(self) -> bool:
        return True

    @abstractmethod
    def regret(self, age: float) -> float:
        """The share by which choosing this age does worse than the best, if this decision's curve is true."""

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The range of the best age over the curves that the data allow."""
        choices = [each.choice for each in self.alternatives(level)]
        return min(choices), max(choices)

    def alternatives(self, level: float) -> list[Decision]:
        """This decision, and the same under each curve that the data allow."""
        if isinstance(self.source, Distribution):
            return [self]
        fits = allowed_fits(self.source, level)
        local = [d for f, deviance in fits.items() if f.is_flexible for d in posterior_of(f).local_curves(deviance)]
        found, curves = [self], [*[f.curve for f in fits][1:], *allowed_curves(self.source, level), *local]
        for d in reported(curves, "Trying the other curves that the data allow"):
            with contextlib.suppress(ValueError):  # the question lies past this curve's maximum life
                found.append(self.under(d))
        return [self, *(other for other in found[1:] if other.is_meaningful)]
