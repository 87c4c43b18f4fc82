"""What a choice of age has in common with the others: its range, and its cost if another curve is the true one."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from bathtub_core.data import Array
from bathtub_core.decisions.ages import Source
from bathtub_core.fitting import Ranking
from bathtub_core.models import Distribution
from bathtub_core.models.age_grids import lifespan
from bathtub_core.uncertainty.curve_table import HUGE, TINY, Curves, CurveTable
from bathtub_core.uncertainty.envelope import allowed_curves, allowed_fits, fit_of, posterior_of
from bathtub_core.uncertainty.memory import PerFit

# Regrets: how much worse a choice does than the best one.
WORTHWHILE = 1e-9  # a smaller one is rounding error
FLAT = 0.05  # so little is as good as the best
NEGLIGIBLE = 0.1  # doing nothing is right if it never loses more
COSTLY = 0.3  # an age that can lose this much is only a guess

_TABLES = PerFit[CurveTable]()


class Doubt(NamedTuple):
    """How the advice fares over the curves that the data allow."""

    low: float  # of the best age
    high: float
    worst_regret: float
    whether: bool  # the data cannot say whether to act at all
    when: bool  # ... or at what age
    flat: tuple[float, float]  # the ages that are as good as the best, under the estimate


def curves_allowed(
    source: Source, level: float, view: Callable[[Distribution], Distribution] | None = None
) -> CurveTable:
    """The estimate, and after it those that reach the ends of what the data allow; or the `view` of each."""
    if isinstance(source, Distribution):
        d = view(source) if view else source
        return CurveTable([d], float(d.time_unit) if d.is_rate else lifespan(d))

    def table() -> CurveTable:
        fits = allowed_fits(source, level)
        local = [d for f, deviance in fits.items() if f.is_flexible for d in posterior_of(f).local_curves(deviance)]
        curves = [view(d) if view else d for d in (*(f.curve for f in fits), *allowed_curves(source, level), *local)]
        return CurveTable(curves, lifespan(curves[0]) if view else fit_of(source).aligned.longest)

    return _TABLES.get(fit_of(source), table, (isinstance(source, Ranking), level, bool(view)))


@dataclass(frozen=True, kw_only=True)
class Decision(ABC):
    under: Callable[[Distribution], Self] = field(repr=False, compare=False)  # the same question of another curve
    loss: Callable[[Curves, Array], Array] = field(repr=False, compare=False)  # of each age; the least is best
    allowed: Callable[[float], CurveTable] = field(repr=False, compare=False)  # at a level

    @property
    @abstractmethod
    def choice(self) -> float:
        """The best age."""

    @abstractmethod
    def regret(self, age: float) -> float:
        """The share by which choosing this age does worse than the best, if this decision's curve is true."""

    @abstractmethod
    def options(self, table: CurveTable) -> tuple[Array, Array, float]:
        """The ages to try, with doing nothing first; the choice that each stands for; and the last age to judge by."""

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The range of the best age over the curves that the data allow."""
        return self.doubt(level)[:2]

    def losses(self, level: float, ages: Array) -> Array:
        """A row for each allowed curve, the estimate's first."""
        with np.errstate(all="ignore"):
            return np.nan_to_num(self.loss(self.allowed(level), ages), nan=HUGE).clip(TINY, HUGE)

    def doubt(self, level: float) -> Doubt:
        ages, choices, until = self.options(self.allowed(level))
        losses = self.losses(level, np.append(ages, min(self.choice, until, ages.max())))
        losses, advised = losses[:, :-1], losses[:, -1]
        best = choices[np.argmax(losses <= losses.min(axis=1, keepdims=True) * (1 + 1e3 * WORTHWHILE), axis=1)]
        best[0] = self.choice
        with np.errstate(over="ignore"):
            regrets = advised / losses[:, ages <= until].min(axis=1) - 1
        worst = float(regrets[1:].max(initial=0))
        whether = worst > NEGLIGIBLE if self.choice == choices[0] else bool((best == choices[0]).any())
        flat = choices[losses[0] <= (1 + FLAT) * losses[0].min()]
        return Doubt(float(best.min()), float(best.max()), worst, whether, worst > COSTLY, (flat.min(), flat.max()))
