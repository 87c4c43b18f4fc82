"""What a fit gives back."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from bathtub_core.data import LifeData
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import MODELS, Distribution, Model
from bathtub_core.models.modes import MODES_KEY, MODES_NAME

Status = Literal["converged", "limit", "local", "failed"]
Progress = Callable[[float, str], object]  # (share done, what is being done)


def quietly(share: float, what: str) -> None:
    """The progress report that nobody reads."""


def name_for(model: Model, data: LifeData) -> str:
    return model.as_rate.name if data.n_systems and model.as_rate else model.name


@dataclass(frozen=True, eq=False)
class Fit:
    model: str
    status: Status
    verdict: str = field(repr=False)
    data: LifeData = field(repr=False)
    n_params: int = field(repr=False)  # estimated ones, a maximum life included
    fixed: Mapping[str, float] = field(repr=False)
    resolution: float | None = field(repr=False)
    loglik: float = -math.inf
    params: dict[str, float] = field(default_factory=dict)
    standard_errors: dict[str, float] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    mode_evidence: float = field(default=0.0, repr=False)  # twice the ln L that it gains from the modes' labels
    _solution: Solution | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return MODES_NAME if self.model == MODES_KEY else name_for(MODELS[self.model], self.data)

    @property
    def message(self) -> str:
        return " ".join([self.verdict, *self.warnings])

    @property
    def distribution(self) -> Distribution | None:
        """The fitted distribution; for a limit, that of the model that it turns into."""
        return self._solution.shown.distribution if self._solution else None

    @property
    def limit_model(self) -> str | None:
        return self._solution.turns_into.space.model.key if self._solution and self._solution.turns_into else None

    @property
    def aic(self) -> float:
        return 2 * self.n_params - 2 * self.loglik

    @property
    def aicc(self) -> float:
        spare = self.data.n - self.n_params - 1
        return self.aic + 2 * self.n_params * (self.n_params + 1) / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        return self.n_params * math.log(self.data.n) - 2 * self.loglik

    @property
    def solution(self) -> Solution:
        """For the code that builds on a fit, and so cannot use a failed one."""
        if self._solution is None:
            raise ValueError(f"The {self.name} model could not be fitted. {self.verdict}")
        return self._solution

    @property
    def curve(self) -> Distribution:
        return self.solution.shown.distribution
