"""Everything that follows from a model's law: the interface of scipy.stats, plus hazard, residual life and TTT."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.data import Array
from bathtub_core.models.laws import Law, Numeric
from bathtub_core.models.numerics import LARGEST, SMALLEST, SurvivalIntegral, invert
from bathtub_core.models.record import Model, Values
from bathtub_core.models.shape import HazardShape, find_shape
from bathtub_core.work import cached_property

RATE_AGES = np.geomspace(1e-4, 2, 673)  # where a rate's shape is judged, as shares of the longest age observed


def _elementwise(method: Callable[[Distribution, Array], Array]) -> Callable[[Distribution, ArrayLike], Any]:
    """Numbers in, numbers out; arrays in, arrays out. Overflow is how the tails are reached, so it is silent."""

    @wraps(method)
    def wrapped(self: Distribution, x: ArrayLike) -> Numeric:
        points = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            result = np.where(np.isnan(points), np.nan, method(self, np.atleast_1d(points)))
        return result[0] if points.ndim == 0 and result.shape == (1,) else result

    return wrapped


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """A lifetime distribution.

    `_values` are the parameters for time measured in `_unit`s. A fit keeps its own unit here, so its curves work even
    where the parameters overflow in the data's. Columns of values give a family of curves at once.
    """

    record: Model
    _values: Values
    _unit: Numeric = 1.0
    is_rate: bool = False  # fitted to repairs, so that H is a mean count and goes on long after S has vanished
    _end: Numeric = field(init=False)

    def __post_init__(self) -> None:
        values = {name: np.asarray(self._values[name], dtype=float)[()] for name in self.record.names}
        vars(self).update(_values=values, _end=self.record.end(values))

    @property
    def model(self) -> str:
        return self.record.key

    @property
    def params(self) -> dict[str, Any]:
        return {name: value if np.ndim(value) else float(value) for name, value in self.values_in(1.0).items()}

    @property
    def time_unit(self) -> Numeric:
        return self._unit

    def values_in(self, unit: Numeric) -> dict[str, Numeric]:
        factor = self._unit / unit
        return dict(self._values) if np.all(factor == 1) else self.record.rescaled(self._values, np.float64(factor))

    @property
    def max_life(self) -> float:
        return float(self.ends)

    @property
    def ends(self) -> Numeric:
        """The maximum life, also of each curve of a family."""
        return self._end * self._unit

    def __repr__(self) -> str:
        return f"Distribution({self.model!r}, {self.params})"

    @_elementwise
    def cumulative_hazard(self, t: Array) -> Array:
        x = t / self._unit
        H = np.maximum(np.fmin(self._law(x).H, np.inf), 0)  # fmin turns NaN into infinity
        ended = x >= self._end
        if np.isinf(x).any():  # where some units never fail, H stays finite for ever
            ended = ended & (np.isfinite(self._end) | np.expand_dims(self.share_that_fails == 1, -1))
        return np.where(x <= 0, 0, np.where(ended, np.inf, H))

    @_elementwise
    def hazard(self, t: Array) -> Array:
        x = t / self._unit
        log_hazard = self._log_hazard(x)
        for edge, nearer, farther in ((0, 1e-140, 1e-130), (np.inf, 1e140, 1e130)):
            if (x == edge).any():
                near, far = self._log_hazard(np.array([nearer])), self._log_hazard(np.array([farther]))
                limit = np.where(np.abs(near - far) > 1e-4, np.inf * np.sign(near - far), near)
                log_hazard = np.where(x == edge, limit, log_hazard)
        ended = (x >= self._end) & np.isfinite(self._end)
        return np.where(x < 0, 0, np.where(ended, np.inf, np.exp(log_hazard))) / self._unit

    @_elementwise
    def logpdf(self, t: Array) -> Array:
        x = t / self._unit
        log_pdf = self._law(x).log_pdf - np.log(self._unit)
        if (x == 0).any():
            log_pdf = np.where(x == 0, np.log(self.hazard([0.0])), log_pdf)
        # At the maximum life the density is its limit from the left, whatever the unit's rounding.
        return np.where((x < 0) | (x > self._end * (1 + 4e-16)) | np.isinf(x) | np.isnan(log_pdf), -np.inf, log_pdf)

    @_elementwise
    def pdf(self, t: Array) -> Array:
        return np.asarray(np.exp(self.logpdf(t)))

    @_elementwise
    def cdf(self, t: Array) -> Array:
        return np.asarray(-np.expm1(-self.cumulative_hazard(t)))

    @_elementwise
    def sf(self, t: Array) -> Array:
        return np.asarray(np.exp(-self.cumulative_hazard(t)))

    def logsf(self, t: ArrayLike) -> Any:
        return -self.cumulative_hazard(t)

    @_elementwise
    def ppf(self, p: Array) -> Array:
        return np.asarray(self.age_at_cumulative_hazard(-np.log1p(-p)))

    @_elementwise
    def isf(self, p: Array) -> Array:
        return np.asarray(self.age_at_cumulative_hazard(-np.log(p)))

    @_elementwise
    def age_at_cumulative_hazard(self, H: Array) -> Array:
        inside = np.where((H > 0) & (np.inf > H), np.clip(H, SMALLEST, LARGEST), 1)
        if self.record.inverse:
            x = np.minimum(self.record.inverse(inside, **self._values), self._end)
        else:
            x = invert(self._law, self._values, inside, self._end)
        return np.where(H < 0, np.nan, np.where(H == 0, 0, np.where(np.isinf(H), self._end, x))) * self._unit

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        is_legacy = isinstance(random_state, np.random.RandomState)
        source = random_state if is_legacy else np.random.default_rng(random_state)
        return self.age_at_cumulative_hazard(source.standard_exponential(size))

    def median(self) -> float:
        return float(self.ppf(0.5))

    def mean(self) -> float:
        return self._area.total

    def moment(self, k: float) -> float:
        if not k >= 0:
            raise ValueError("The order of a moment must be 0 or more.")
        return 1.0 if k == 0 else SurvivalIntegral(self, k).total

    def var(self) -> float:
        second = self.moment(2)
        return max(second - self.mean() ** 2, 0.0) if math.isfinite(second) else math.inf

    def std(self) -> float:
        return math.sqrt(self.var())

    @_elementwise
    def restricted_mean(self, t: Array) -> Array:
        """The mean of min(T, t): the area under the survival curve up to t."""
        return self._area.before(np.maximum(t, 0))

    @_elementwise
    def mean_residual_life(self, t: Array) -> Array:
        return self._area.residual(np.maximum(t, 0)) - np.minimum(t, 0)

    @_elementwise
    def ttt(self, u: Array) -> Array:
        """The scaled total-time-on-test transform. With an infinite mean it is 0 below u = 1."""
        scaled = np.nan_to_num(self.restricted_mean(self.ppf(u)) / self.mean(), nan=0)
        return np.where((u < 0) | (u > 1), np.nan, np.where(u == 1, 1, np.minimum(scaled, 1)))

    def part_hazards(self, t: Array) -> dict[str, Array]:
        """By name, for a model whose hazard is a sum."""
        with np.errstate(all="ignore"):
            parts = self.record.parts(t / self._unit, **self._values) if self.record.parts else {}
            return {name: np.exp(part.log_rise() - np.log(t)) for name, part in parts.items()}

    def hazard_shape(self) -> HazardShape:
        return self._shape

    @cached_property
    def share_that_fails(self) -> Numeric:
        """Less than 1 where part of the population never fails."""
        with np.errstate(all="ignore"):
            late, last = (self._law(np.array([x])).H for x in (1e250, LARGEST))
        return np.squeeze(np.where(last == late, -np.expm1(-last), 1.0))[()]

    @cached_property
    def _shape(self) -> HazardShape:
        with np.errstate(all="ignore"):
            if not self.record.shape:
                return find_shape(self, RATE_AGES * self._unit if self.is_rate else None)
            kind, turns = self.record.shape(**self._values)
        return HazardShape(kind, tuple(float(turn * self._unit) for turn in turns))

    @cached_property
    def _area(self) -> SurvivalIntegral:
        return SurvivalIntegral(self, 1)

    def _law(self, x: Array, values: Values | None = None) -> Law:
        return self.record.evaluate(x.clip(SMALLEST, LARGEST), values or self._values)

    def _log_hazard(self, x: Array) -> Array:
        law = self._law(x)
        log_hazard = law.log_hazard
        if not law.has_hazard and (law.H > 1e7).any():  # ln f + H has lost its digits there: differentiate ln H
            slope = np.log(self._law(x * (1 + 1e-5)).H / self._law(x * (1 - 1e-5)).H) / 2e-5
            log_hazard = np.where((law.H > 1e7) & (slope > 0), np.log(law.H * slope / x), log_hazard)
        return np.where(np.isnan(log_hazard), np.where(law.H > 1e7, np.inf, -np.inf), log_hazard)
