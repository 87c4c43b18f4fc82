"""The free parameters of one search, as unbounded coordinates."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.fitting.design import Place
from bathtub_core.fitting.sample import Sample
from bathtub_core.models import Distribution, Model, Parameter, Values
from bathtub_core.models.laws import Numeric
from bathtub_core.work import cached_property

REACH = 690  # exp() of a coordinate stays finite
SLOPES = "slopes"  # beside the parameters of a start


@dataclass(frozen=True)
class Space:
    model: Model
    fixed: Mapping[str, float] = field(default_factory=dict)  # by the user, in the data's unit
    pinned: Mapping[str, str | float] = field(default_factory=dict)  # to the name of a key age, or to a scaled age
    use: Place | None = None  # under conditions: where its curves are for. Its coordinates then end in the slopes

    @cached_property
    def free(self) -> tuple[Parameter, ...]:
        return tuple(p for p in self.model.parameters if p.name not in self.fixed and p.name not in self.pinned)

    @property
    def size(self) -> int:
        return len(self.free) + (len(self.use.x) if self.use else 0)

    def slopes(self, z: Array) -> Array:
        return z[..., len(self.free) :]

    def values(self, z: Array, sample: Sample) -> dict[str, Numeric]:
        """Parameters in the sample's unit, each of shape (..., 1), from coordinates of shape (..., free)."""
        ages = sample.ages
        values: dict[str, Numeric] = dict(self.fixed)
        for name, pin in self.pinned.items():
            values[name] = getattr(ages, pin) if isinstance(pin, str) else pin
        for i, parameter in enumerate(self.free):
            coordinate = z[..., i : i + 1]
            if parameter.name == "eta":
                values["eta"] = ages.oldest * (1 + np.exp(coordinate))
            elif parameter.name == "threshold":
                values["threshold"] = ages.first_failure * special.expit(coordinate)
            else:
                values[parameter.name] = parameter.domain.from_line(coordinate)
        for name, value in self.fixed.items():
            values[name] = self.model.parameter(name).rescaled(np.float64(value), 1 / ages.unit, values)
        return values

    def coordinates(self, values: Values, sample: Sample) -> Array:
        """The inverse of `values`. What lies outside the space is moved onto its edge."""

        def coordinate(parameter: Parameter) -> Array:
            value = np.asarray(values.get(parameter.name, 2.0), dtype=float)
            if parameter.name == "eta":
                return np.asarray(np.log(np.maximum(value / sample.ages.oldest - 1, 1e-12)))
            if parameter.name == "threshold":
                return np.asarray(special.logit(np.minimum(value / sample.ages.first_failure, 1 - 1e-12)))
            on_line = parameter.domain.to_line(value)
            return on_line if np.isfinite(on_line).all() else np.nan_to_num(on_line, nan=0, posinf=36, neginf=-60)

        if not self.free:
            return np.zeros(0)
        slopes = np.asarray(values.get(SLOPES, np.zeros(self.size - len(self.free))))
        z: Array = np.stack(np.broadcast_arrays(*map(coordinate, self.free), *slopes), axis=-1)
        return z.clip(-REACH, REACH)

    def loglik(self, z: Array, sample: Sample) -> Array:
        values = sample.loglik(self.model, self.values(z, sample), self.slopes(z))
        within = np.abs(z) <= REACH
        return values if z.size and within.all() else np.where(within.all(axis=-1), values, -np.inf)

    def point(self, z: Array, sample: Sample) -> dict[str, Numeric]:
        return {name: np.asarray(value).squeeze()[()] for name, value in self.values(z, sample).items()}

    def distribution(self, z: Array, sample: Sample) -> Distribution:
        """One distribution for one point; a family of them for an array of points."""
        values = self.point(z, sample) if z.ndim == 1 else self.values(z, sample)
        unit = sample.ages.unit
        if self.use:
            stretch = np.exp(self.use.log_stretch(self.slopes(z)))
            unit = unit * (stretch[0] if z.ndim == 1 else stretch)
        return Distribution(self.model, values, unit, sample.is_log)
