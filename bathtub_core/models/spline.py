"""The flexible hazard: ln(t·h(t)) is straight in ln t between knots, so each piece is a Weibull's.

Its record is made to fit the data's ages, and so is not in the catalogue.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.laws import Law, Numeric
from bathtub_core.models.record import EVERYDAY, REAL, Model, Parameter, time_scale
from bathtub_core.models.shape import KINDS, turns_of

LEAST_FIRST_SLOPE = 0.2  # H is finite only if the first piece rises; near 0, ages that nobody saw would swamp it


@dataclass(frozen=True, eq=False)
class Spline:
    knots: Array  # ln(t/span)

    @property
    def record(self) -> Model:
        heights = (Parameter(f"height{i}", f"ln(t·h) at knot {i}", domain=REAL) for i in range(len(self.knots)))
        parameters = time_scale("span", "longest age"), *heights
        return replace(FLEXIBLE, parameters=parameters, law=self.law, inverse=self.inverse, shape=self.shape)

    def values(self, heights: Array) -> dict[str, Numeric]:
        """For a span of 1. The first axis of `heights` runs over the knots."""
        return {"span": 1.0} | {f"height{i}": height for i, height in enumerate(heights)}

    def law(self, t: Array, span: Numeric, **heights: Numeric) -> Law:
        curve, table = self._pieces(heights)
        log_t = np.log(t)
        piece = np.searchsorted(self.knots[:-1], u := log_t - np.log(span))
        start, height, slope, before = (column[curve, piece] for column in table)
        met = np.where(piece, before + _area(height, slope, u - start), np.exp(height + slope * (u - start)) / slope)
        return Law(met, height + slope * (u - start) - log_t)

    def inverse(self, H: Array, span: Numeric, **heights: Numeric) -> Array:
        curve, table = self._pieces(heights)
        piece = (table[-1][curve, 1:] < H[..., None]).sum(axis=-1)
        start, height, slope, before = (column[curve, piece] for column in table)
        flat = (H - before) * np.exp(-height)
        run = np.where(slope == 0, flat, np.log1p(np.maximum(slope * flat, -1)) / slope)
        return np.asarray(span * np.exp(start + np.where(piece, run, (np.log(H * slope) - height) / slope)))

    def shape(self, span: float, **heights: float) -> tuple[str, tuple[float, ...]]:
        """Over the ages observed, and without the ripples."""
        knots = self.knots[self.knots <= 0]
        log_hazard = np.array([*heights.values()])[: len(knots)] - knots
        turns = turns_of(log_hazard)
        kind = KINDS.get(tuple(np.sign(np.diff(log_hazard[turns])).astype(int)), "other")
        return kind, tuple(span * np.exp(knots[turns[1:-1]]))

    def _pieces(self, heights: dict[str, Numeric]) -> tuple[Array, list[Array]]:
        """Each curve's row in four tables, which give a piece's knot, its height, its slope and the H up to it.

        The first piece runs back from the first knot to age 0, and the last runs on for ever.
        """
        stacked = np.moveaxis(np.array([*heights.values()]), 0, -1)
        rows, widths = stacked.reshape(-1, len(self.knots)), np.diff(self.knots)
        slopes = np.diff(rows) / widths
        first = np.maximum(slopes[:, :1], LEAST_FIRST_SLOPE)
        areas = np.hstack([0 * first, np.exp(rows[:, :1]) / first, _area(rows[:, :-2], slopes[:, :-1], widths[:-1])])
        knot = np.append(0, np.arange(len(widths)))
        table = [np.broadcast_to(self.knots[knot], rows.shape), rows[:, knot], np.hstack([first, slopes])]
        return np.arange(len(rows)).reshape(stacked.shape[:-1]), [*table, np.cumsum(areas, axis=1)]


def _area(height: Array, slope: Array, run: Array) -> Array:
    """Under exp(height + slope·u) from 0 to `run`, taken from its higher end so that nothing overflows early."""
    rise = slope * run
    return np.asarray(np.exp(height + np.maximum(rise, 0)) * run * special.exprel(-np.abs(rise)))


FLEXIBLE = Model(
    "flexible",
    "Flexible spline",
    (),
    Spline(np.zeros(0)).law,
    r"\ln\left(t\,h(t)\right) = \text{a penalised spline in } \ln t",
    use="Hundreds of failures or more, where no formula follows the data",
    group=EVERYDAY,
)
