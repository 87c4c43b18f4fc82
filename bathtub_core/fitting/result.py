"""What a fit gives back."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.data.life_data import Level
from bathtub_core.data.terms import terms_of
from bathtub_core.findings.status import Finding
from bathtub_core.fitting.design import Design
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import FITTED, FLEXIBLE, Distribution, Model
from bathtub_core.models.modes import MODES_KEY, MODES_NAME
from bathtub_core.models.repair_processes import AS_OLD, variant_key
from bathtub_core.shown import Shown
from bathtub_core.work import cached_property

Status = Literal["converged", "limit", "local", "failed"]


def name_for(model: Model, data: LifeData) -> str:
    return model.as_rate.name if model.as_rate and not terms_of(data).has_lives else model.name


@dataclass(frozen=True, eq=False)
class Fit(Shown):
    model: str
    status: Status
    findings: tuple[Finding, ...] = field(repr=False)
    data: LifeData = field(repr=False)
    n_params: float = field(repr=False)  # estimated ones, a maximum life included; of a flexible fit, effective ones
    fixed: Mapping[str, float] = field(repr=False)
    resolution: float | None = field(repr=False)
    loglik: float = -math.inf
    params: dict[str, float] = field(default_factory=dict)
    standard_errors: dict[str, float] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    mode_evidence: float = field(default=0.0, repr=False)  # twice the ln L that it gains from the modes' labels
    design: Design | None = field(default=None, repr=False)
    use: Mapping[str, Level] = field(default_factory=dict, repr=False)  # the conditions that its curve is for
    frailty: bool = field(default=False, repr=False)
    repair: str = field(default=AS_OLD, repr=False)
    _solution: Solution | None = field(default=None, repr=False)
    _checks: Callable[[Fit], list[str]] | None = field(default=None, repr=False)  # of its laws

    @property
    def verdict(self) -> str:
        return " ".join(map(str, self.findings))

    @property
    def key(self) -> str:
        """Its model's, with what is assumed of machines and repairs."""
        return variant_key(self.model, self.frailty, self.repair)

    @property
    def name(self) -> str:
        return MODES_NAME if self.model == MODES_KEY else name_for(FITTED[self.key], self.data)

    @property
    def is_variant(self) -> bool:
        return self.key != self.model

    @property
    def frailty_variance(self) -> float:
        return self._variant_value("frailty_variance", 0)

    @property
    def age_kept(self) -> float:
        return self._variant_value("age_kept", self.repair == AS_OLD)

    @property
    def estimates(self) -> dict[str, float]:
        """The parameters, with a variant's own."""
        own = FITTED[self.key].names[len(self.params) :] if self.is_variant and self.params else ()
        return self.params | {name: getattr(self, name) for name in own}

    def _variant_value(self, name: str, otherwise: float) -> float:
        """Rounded, so that an estimate at an end of its range is that end."""
        return round(float(self._solution.values.get(name, otherwise)), 8) if self._solution else math.nan

    @property
    def is_flexible(self) -> bool:
        return self.model == FLEXIBLE.key

    @property
    def message(self) -> str:
        return " ".join([self.verdict, *self.warnings, *self.extrapolation_warnings])

    @cached_property
    def extrapolation_warnings(self) -> list[str]:
        """They take further fits, so they are worked out only when read."""
        return self._checks(self) if self._checks else []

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
        return self.n_params * math.log(max(self.data.n, 1)) - 2 * self.loglik

    @property
    def solution(self) -> Solution:
        """For the code that builds on a fit, and so cannot use a failed one."""
        if self._solution is None:
            raise ValueError(f"The {self.name} model could not be fitted. {self.verdict}")
        return self._solution

    @property
    def curve(self) -> Distribution:
        return self.solution.shown.distribution

    @property
    def under(self) -> Design:
        """For the code that needs conditions."""
        if self.design is None:
            raise ValueError("This fit has no conditions. Give each a law with stress= when fitting.")
        return self.design

    @property
    def stress(self) -> dict[str, str]:
        """The law of each condition, as `fit` takes it."""
        return {term.condition: term.law_key for term in self.design.terms} if self.design else {}

    @property
    def n_shape_params(self) -> float:
        """Those of the curve itself, without the conditions' coefficients."""
        return self.n_params - (self.design.size if self.design else 0)

    @property
    def coefficients(self) -> dict[str, Any]:
        """Each condition's b. A category has one for each level, of which the first is 0."""
        if self.design is None or self._solution is None:
            return {}
        b = iter(self.design.coefficient_places().log_stretch(self._solution.shown.slopes).tolist())
        return {
            term.condition: {level: next(b) if i else 0.0 for i, level in enumerate(term.levels)} or next(b)
            for term in self.design.terms
        }

    def at(self, use: Mapping[str, object]) -> Fit:
        """The same fit, with its parameters and its curve for these values of its conditions."""
        levels = self.under.checked(use)
        if self._solution is None:
            return replace(self, use=levels)
        moved = self._solution.at(self.under.places([levels]))
        with np.errstate(all="ignore"):
            params, errors = moved.distribution.params | dict(self.fixed), moved.standard_errors
        return replace(self, params=params, standard_errors=errors, use=levels, _solution=moved)

    def log_stretch(self, conditions: Mapping[str, Array] | None = None) -> Array:
        """ln life under each of these conditions, or at its use, above that in the middle of those tested."""
        place = self.under.places([self.use]) if conditions is None else self.under.place(conditions)
        return place.log_stretch(self.solution.shown.slopes)

    def require_use(self) -> None:
        if self.design and not self.use:
            example = ", ".join(f"{condition!r}: ..." for condition in self.stress)
            raise ValueError(f"Life depends on the conditions, so say which you mean, with .at({{{example}}}).")

    @cached_property
    def aligned(self) -> LifeData:
        """The data that its curve describes: under conditions, each unit's ages as they would be at the use."""
        return self.solution.shown.aligned(self.data) if self.design else self.data

    @property
    def as_fitted(self) -> LifeData:
        """The same, with the failures rounded to its resolution."""
        return self.solution.shown.aligned(self.data.rounded(self.resolution) if self.resolution else self.data)
