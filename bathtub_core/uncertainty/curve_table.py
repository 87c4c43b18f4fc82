"""Many curves on one grid of ages, so that a question is put to all of them quickly enough to follow a slider."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.data import Array
from bathtub_core.models import Distribution
from bathtub_core.work import reported

# In units of the longest age: half a percent apart around the data, and a few percent for decades on either side.
GRID = np.union1d(np.geomspace(1e-8, 1e4, 801), np.linspace(0, 2, 401)[1:])
TINY, HUGE = 1e-300, 1e300


class CurveTable:
    """It answers as a distribution does, with a row for each curve. Between its ages it is straight in logarithms."""

    def __init__(self, curves: Sequence[Distribution], scale: float) -> None:
        self.curves, self.scale, self.ages = curves, scale, GRID * scale
        self._logs: dict[str, Array] = {}

    def cumulative_hazard(self, t: ArrayLike) -> Array:
        return np.where(np.asarray(t) > 0, self._read("cumulative_hazard", t), 0)

    def hazard(self, t: ArrayLike) -> Array:
        return self._read("hazard", t)

    def cdf(self, t: ArrayLike) -> Array:
        return np.asarray(-np.expm1(-self.cumulative_hazard(t)))

    def sf(self, t: ArrayLike) -> Array:
        return np.asarray(np.exp(-self.cumulative_hazard(t)))

    def restricted_mean(self, t: ArrayLike) -> Array:
        return np.minimum(self._read("restricted_mean", t), t)

    def mean_residual_life(self, t: ArrayLike) -> Array:
        return self._read("mean_residual_life", t)

    def _read(self, method: str, t: ArrayLike) -> Array:
        """An infinite age has a column of its own. Any other beyond the grid is taken at its end."""
        if method not in self._logs:
            curves = reported(self.curves, "Trying the curves that the data allow")
            values = np.array([getattr(d, method)(np.append(self.ages, np.inf)) for d in curves])
            self._logs[method] = np.log(np.nan_to_num(values, nan=HUGE).clip(TINY, HUGE))
        place = np.interp(np.log(np.maximum(t, TINY)), np.log(self.ages), np.arange(len(GRID))) + np.isinf(t)
        before = np.minimum(place.astype(int), len(GRID) - 1)
        low, high = self._logs[method][:, before], self._logs[method][:, before + 1]
        return np.asarray(np.exp(low + (place - before) * (high - low)))


Curves = Distribution | CurveTable
