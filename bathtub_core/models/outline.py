"""Mean life, TTT curve and hazard shape for a whole family of curves at once, to about four digits.

A distribution's own methods adapt to each curve, which is exact but a hundred times as slow for a slider's sweep.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.age_grids import SHARES
from bathtub_core.models.distributions import Distribution
from bathtub_core.models.laws import Numeric
from bathtub_core.models.record import Model
from bathtub_core.models.shape import NOISE, TAIL, HazardShape, classify, find_shapes
from bathtub_core.work import cached_property

EARLY_SHARES = np.array([TAIL, 1e-5, 1e-4])
LATE_SHARES = 1 - EARLY_SHARES[::-1]
TAIL_HAZARDS = np.array([20, 30, 45, 70, 120, 250, 600])  # a heavy tail has much of its mean out here
BODY = slice(len(EARLY_SHARES), len(EARLY_SHARES) + len(SHARES) - 2)  # where SHARES lie among the knots
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)
ENDLESS_TTT = 0.99  # without a finite mean, the curve is drawn up to this share of the failures
FARTHEST = 1e250


def lives_left(curves: Sequence[Distribution], age: float) -> Array:
    """The mean residual life of each of many curves, such as a bootstrap's."""
    lives = np.empty(len(curves))
    for record in {id(d.record): d.record for d in curves}.values():
        places = [i for i, d in enumerate(curves) if d.record is record]
        rows = [curves[i].values_in(curves[i].time_unit) for i in places]
        values = {name: np.reshape([row[name] for row in rows], (-1, 1)) for name in record.names}
        family = Distribution(record, values, np.reshape([curves[i].time_unit for i in places], (-1, 1)))
        lives[places] = Outline(family, age).means
    return lives


def shapes_over(model: Model, x: str, xs: Array, y: str, ys: Array) -> Array:
    """The kind of shape at each point of a plane of two parameters, a row for each y."""
    cells = [model.preset() | {x: across, y: up} for up in ys for across in xs]
    if model.shape:
        kinds = [model.shape(**cell)[0] for cell in cells]
    else:
        family = Distribution(model, {name: np.array([[cell[name]] for cell in cells]) for name in model.names})
        ages = np.maximum(family.ppf(special.expit(np.linspace(-1, 1, 300) * -special.logit(TAIL))), 1e-250)
        kinds = [classify(row, NOISE)[0] for row in np.log(np.clip(family.hazard(ages), 1e-300, 1e300))]
    return np.reshape(kinds, (len(ys), len(xs)))


class Outline:
    """`d` has a column of values for some parameter, or none. Results have a row for each curve.

    With an `age`, only `means` applies, and gives the life left.
    """

    def __init__(self, d: Distribution, age: float = 0) -> None:
        self.d, self.age, self.share = d, age, np.reshape(d.share_that_fails, (-1, 1))
        H = -np.log1p(-self.share * np.concatenate([EARLY_SHARES, SHARES[1:-1], LATE_SHARES]))
        H = d.cumulative_hazard([age]) + np.hstack([H, np.where(self.share < 1, H[:, -1:], TAIL_HAZARDS)])
        self.knots = np.clip(d.age_at_cumulative_hazard(H), max(age, 1 / FARTHEST), FARTHEST)

    @property
    def quantiles(self) -> Array:
        """At the inner SHARES of the units that ever fail."""
        return np.asarray(self.knots[:, BODY])

    @cached_property
    def means(self) -> Array:
        last = self.knots[:, -1:]
        with np.errstate(all="ignore"):  # past the last knot, S is taken to fall as a power of t
            index = last * self.d.hazard(last)
            tail = np.where(index > 1 + 1e-9, last * self._survival(self.age, last) / (index - 1), np.inf)
        tail = np.where(np.isfinite(self.d.ends), 0, np.where(self.share < 1, np.inf, tail))
        return np.asarray(self._areas[:, -1] + tail[:, 0])

    def ttt(self, window: tuple[float, float] | None = None) -> Array:
        """Heights at SHARES, over all of life or over the ages that some data cover."""
        if window:
            return self._ttt_between(*window)
        whole = np.pad(self._areas[:, BODY] / self.means[:, None], ((0, 0), (1, 1)), constant_values=(0, 1))
        if np.isfinite(self.means).all():
            return whole
        stop = np.minimum(self.d.ppf(ENDLESS_TTT * self.share), FARTHEST)
        return np.where(np.isfinite(self.means)[:, None], whole, self._ttt_between(0, stop))

    def shapes(self) -> list[HazardShape]:
        if self.d.record.shape:
            columns = np.broadcast_arrays(*map(np.ravel, self.d.params.values()))
            rows = [dict(zip(self.d.params, row, strict=True)) for row in zip(*columns, strict=True)]
            return [Distribution(self.d.record, row).hazard_shape() for row in rows]
        knots = np.log(np.minimum(self.knots[:, : -len(TAIL_HAZARDS)], self.d.ends * (1 - 1e-12)))
        between = knots[:, :-1, None] + np.diff(knots)[..., None] * np.arange(3) / 3
        ages = np.exp(np.hstack([between.reshape(len(knots), -1), knots[:, -1:]]))
        return find_shapes(self.d, ages, rounds=3, points=13)

    @cached_property
    def _areas(self) -> Array:
        return self._areas_from(self.age, self.knots)

    def _survival(self, start: float, ages: Array) -> Array:
        with np.errstate(invalid="ignore"):
            met = self.d.cumulative_hazard(ages) - self.d.cumulative_hazard([start])
        return np.where(np.isnan(met), 0, np.exp(-np.maximum(met, 0)))

    def _areas_from(self, start: float, ages: Array) -> Array:
        """Under the survival curve, up to each age: Gauss's rule in ln t, after a first panel where S hardly falls."""
        edges = np.log(np.maximum(ages, 1 / FARTHEST))
        half = np.diff(edges)[..., None] / 2
        nodes = np.exp(edges[:, :-1, None] + half * (NODES + 1))
        heights = nodes * self._survival(start, nodes.reshape(len(ages), -1)).reshape(nodes.shape)
        first = (ages[:, :1] - start) * (1 + self._survival(start, ages[:, :1])) / 2
        return np.cumsum(np.hstack([first, (half * heights) @ WEIGHTS]), axis=1)

    def _ttt_between(self, start: float, stop: Numeric) -> Array:
        stops = np.broadcast_to(stop, (len(self.knots), 1))
        with np.errstate(all="ignore"):
            first, last = self.d.cumulative_hazard([start]), self.d.cumulative_hazard(stops)
            inner = self.d.age_at_cumulative_hazard(first - np.log1p(SHARES[1:-1] * np.expm1(first - last)))
            areas = self._areas_from(start, np.hstack([np.clip(inner, start, stops), stops]))
            heights = np.pad(areas / areas[:, -1:], ((0, 0), (1, 0)))
        return np.where((areas[:, -1:] > 0) & (last > first), heights, SHARES)
