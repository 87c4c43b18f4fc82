"""What a model is made of. Sliders, fitter, ranking and tests all work from these records."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.laws import Law, Numeric, Risk

Values = Mapping[str, Any]
EVERYDAY, PAPERS, OTHER_BATHTUBS, FLEETS = GROUPS = "Everyday", "The five papers", "Other bathtubs", "Real fleets"
FAR = 1e10  # stands for infinity on the way to a limit


@dataclass(frozen=True)
class Domain:
    """The values that a parameter may take, and a map of them onto the whole real line."""

    words: str
    contains: Callable[[float], bool]
    ends: tuple[float, float]
    to_line: Callable[[Numeric], Array] = np.log
    from_line: Callable[[Numeric], Array] = np.exp

    def __reduce__(self) -> str:
        """Domains are constants of this module, so they are pickled by name."""
        return next(name for name, value in globals().items() if value is self)


POSITIVE = Domain("greater than 0", lambda x: x > 0, (0, math.inf))
NON_NEGATIVE = Domain("0 or more", lambda x: x >= 0, (0, math.inf))
REAL = Domain("a finite number", lambda x: True, (-math.inf, math.inf), np.arcsinh, np.sinh)
LOG_TIME = Domain("a finite number", lambda x: True, (-math.inf, math.inf), np.positive, np.positive)
FROM_ONE = Domain("1 or more", lambda x: x >= 1, (1, math.inf), lambda x: np.log(x - 1), lambda z: 1 + np.exp(z))
SHARE = Domain("between 0 and 1", lambda x: 0 < x < 1, (0, 1), special.logit, special.expit)
SHARE_TO_ONE = Domain("above 0 and at most 1", lambda x: 0 < x <= 1, (0, 1), special.logit, special.expit)
# The line folds back at these ranges' ends, so a maximum that lies on one is as regular as any other.
FOLDED = Domain("0 or more", lambda x: x >= 0, (0, math.inf), np.sqrt, np.square)
FOLDED_SHARE = Domain(
    "from 0 to 1", lambda x: 0 <= x <= 1, (0, 1), lambda x: np.arcsin(np.sqrt(x)), lambda z: np.sin(z) ** 2
)


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str  # what users see: a symbol, a space, and its role
    typical: tuple[float, float] = (0.1, 10)  # for lifetimes of about 1
    domain: Domain = POSITIVE
    time_power: float = 0  # its unit is time to this power...
    power_by: str | None = None  # ... multiplied by this other parameter

    @property
    def has_time_unit(self) -> bool:
        return bool(self.time_power) or self.domain is LOG_TIME

    @property
    def symbol(self) -> str:
        return self.label.split()[0]

    def rescaled(self, value: Numeric, factor: Numeric, values: Values) -> Numeric:
        """The value once every lifetime is multiplied by `factor`; `values` holds the other parameters."""
        with np.errstate(all="ignore"):
            if self.domain is LOG_TIME:
                value = value + np.log(factor)
            elif self.power_by:
                value = np.exp(np.log(value) + self.time_power * values[self.power_by] * np.log(factor))
            elif self.time_power:
                value = value * factor**self.time_power
        return value

    def checked(self, value: float | str) -> float:
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not (math.isfinite(number) and self.domain.contains(number)):
            raise ValueError(f"{self.label} must be {self.domain.words}, not {str(value)[:30]}.")
        return number


def time_scale(name: str, label: str, typical: tuple[float, float] = (0.05, 5)) -> Parameter:
    return Parameter(name, label, typical, time_power=1)


@dataclass(frozen=True)
class AsRate:
    """A model as a rate of repairs. It must hold every multiple of its H, and a rate that rises must not die away."""

    name: str
    multiplied: Callable[..., Values]  # (factor, **parameters) -> those that change when H is multiplied


def _ends_at_eta(values: Values) -> Numeric:
    end: Numeric = values.get("eta", math.inf)
    return end


@dataclass(frozen=True)
class Model:
    key: str
    name: str
    parameters: tuple[Parameter, ...]
    law: Callable[..., Law]  # (t, **parameters), for t > 0; arrays broadcast
    formula: str = ""  # LaTeX
    origin: str = ""
    use: str = ""  # when it is worth trying
    group: str = OTHER_BATHTUBS
    # Hazard shape -> parameter values that show it. Explore opens on the first.
    presets: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    # Key of a special or limiting case -> a map from its parameters to ours.
    contains: Mapping[str, Callable[..., Values]] = field(default_factory=dict)
    # Likewise, rough starting points near maxima that typical values miss.
    starts: Mapping[str, Callable[..., list[Values]]] = field(default_factory=dict)
    # Closed forms, where they exist: the age at which H reaches a value, and (shape, turning points).
    inverse: Callable[..., Array] | None = None
    shape: Callable[..., tuple[str, tuple[float, ...]]] | None = None
    # How eta is estimated when the longest time is a failure: by the FIRE paper's rule, or as that time.
    max_life: Literal["rule", "longest"] | None = None
    end: Callable[[Values], Numeric] = _ends_at_eta
    # (t, sharpness) -> values that pile density onto the age t, for models whose likelihood can be unbounded.
    spike: Callable[[float, float], Values] | None = None
    # Puts interchangeable components in their conventional order.
    ordered: Callable[[Values], Values] | None = None
    as_rate: AsRate | None = None
    # Like `law`, but the named parts whose hazards add up to it. Explore draws them.
    parts: Callable[..., dict[str, Risk]] | None = None
    # Like `law`, but a risk for each labelled failure mode.
    modes: Callable[..., list[Risk]] | None = None
    mode_names: tuple[str, ...] = ()
    # For a rate whose machines differ or whose repairs help: the model of one machine, and what a repair does to it.
    base: Model | None = None
    repair: str = "as_old"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def starts_steeply(self) -> bool:
        """With a shape below 1, its density is infinite at its failure-free life."""
        return "threshold" in self.names and "weibull" in self.contains

    @property
    def has_an_end(self) -> bool:
        """A last or first age at which units can fail."""
        return self.max_life is not None or "threshold" in self.names

    def parameter(self, name: str) -> Parameter:
        if name not in self.names:
            known = ", ".join(self.names) or "none"
            raise ValueError(f"The {self.name} model has no parameter {name!r}. It has: {known}.")
        return self.parameters[self.names.index(name)]

    def evaluate(self, t: Array, values: Values) -> Law:
        return self.law(np.minimum(t, self.end(values)) if "eta" in values else t, **values)

    def rescaled(self, values: Values, factor: Numeric) -> dict[str, Numeric]:
        return {p.name: p.rescaled(values[p.name], factor, values) for p in self.parameters}

    def preset(self, shape: str | None = None) -> dict[str, float]:
        values = self.presets[shape or next(iter(self.presets))]
        return dict(zip(self.names, map(float, values), strict=True))


def components_ordered_by(stem: str) -> Callable[[Values], Values]:
    """Swaps the parameters that end in 1 and 2 when `stem`1 exceeds `stem`2."""

    def ordered(values: Values) -> Values:
        if values[stem + "1"] <= values[stem + "2"]:
            return values
        twin = str.maketrans("12", "21")
        return {name: 1 - values[name] if name == "weight" else values[name.translate(twin)] for name in values}

    return ordered
