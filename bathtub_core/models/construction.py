"""A distribution from its TTT curve, after Haupt and Schäbe, section 4: dt = mean·φ′(F)·dF/(1 − F)."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.distributions import Distribution
from bathtub_core.models.laws import Law
from bathtub_core.models.record import Model, Values
from bathtub_core.models.shape import classify

# The curve is read on an even grid of ln(F/S). Past its ends rounding would swamp the slope, so power laws take over.
GRID = np.linspace(-20, 17, 3701)


def from_ttt(phi: Callable[..., ArrayLike], mean: float = 1.0) -> Distribution:
    """The distribution with this mean whose scaled TTT transform is phi, a rising function from (0, 0) to (1, 1)."""
    if not 0 < mean < math.inf:
        raise ValueError("The mean must be a positive number.")
    table = _Tabulated(_checked(phi, special.expit(GRID)), mean)
    record = Model("from_ttt", "Built from a TTT curve", (), table.law, shape=table.shape, end=table.end)
    return Distribution(record, {})


class _Tabulated:
    """Ages, for a mean of 1, and the time that each unit of H takes, at the points of the grid."""

    def __init__(self, heights: Array, mean: float) -> None:
        from scipy import interpolate  # slow to import, and needed only here

        clear = np.flatnonzero(np.diff(heights) > 1e-11)  # where the rise stands well above rounding
        y, heights = GRID[clear[0] : clear[-1] + 1], heights[clear[0] : clear[-1] + 1]
        H, u = np.logaddexp(0, y), special.expit(y)
        # Time per unit of H is 1/hazard = φ′(F), and dH = F·dy, dF = F·S·dy.
        slope = interpolate.CubicSpline(y, heights)(y, 1) / (u * np.exp(-H))
        rough = np.maximum(np.gradient(heights, y, edge_order=2), 1e-12) / (u * np.exp(-H))
        slope = np.where(np.abs(slope - rough) < 0.01 * rough, slope, rough)  # at a corner the spline rings
        self.early_power = slope[0] * H[0] / heights[0]
        first_age = heights[0] * (1 + u[0] * self.early_power / (1 + self.early_power))
        ages = first_age + interpolate.PchipInterpolator(y, slope * u).antiderivative()(y)
        ages += 1e-15 * ages * np.arange(len(ages))
        decay = math.log(slope[-101] / slope[-1]) / (H[-1] - H[-101])  # late on, φ′ goes as exp(-decay·H)
        self.mean, self.ages, self.H, self.slope = mean, ages, H, slope
        self.decay = decay if abs(decay) > 1e-4 else 0.0
        self.log_H_of = interpolate.CubicHermiteSpline(np.log(ages), np.log(H), ages / (slope * H))
        self.log_slope_of = interpolate.PchipInterpolator(np.log(H), np.log(slope))

    def end(self, _: Values) -> float:
        return float(self.mean * (self.ages[-1] + self.slope[-1] / self.decay)) if self.decay > 0 else math.inf

    def law(self, t: Array) -> Law:
        x, (first, last), decay = t / self.mean, self.ages[[0, -1]], self.decay
        log_inner = self.log_H_of(np.log(np.clip(x, first, last)))
        log_early = np.log(self.H[0]) + np.log(x / first) / self.early_power
        run = (x - last) / self.slope[-1]
        late = -np.log1p(-np.minimum(decay * run, 1)) / decay if decay else run
        cumulative = np.where(x < first, np.exp(log_early), np.where(x > last, self.H[-1] + late, np.exp(log_inner)))
        log_hazard = np.where(x > last, decay * late - np.log(self.slope[-1]), -self.log_slope_of(log_inner))
        log_hazard = np.where(x < first, log_early - np.log(self.early_power * x), log_hazard)
        return Law(cumulative, log_hazard - np.log(self.mean))

    def shape(self) -> tuple[str, tuple[float, ...]]:
        """The hazard is 1/φ′, read on steps long enough for its changes to stand above the rounding."""
        kind, brackets = classify(-np.log(self.slope[::10]), 1e-5)
        turns = [10 * a + np.argmax(-sign * self.slope[10 * a : 10 * b + 1]) for a, b, sign in brackets]
        return kind, tuple(self.mean * self.ages[turns])


def _heights(phi: Callable[..., ArrayLike], points: Array) -> Array:
    try:
        return np.asarray(phi(points), dtype=float).reshape(points.shape)
    except (TypeError, ValueError):  # phi takes one number at a time
        return np.array([phi(point) for point in points.tolist()], dtype=float).reshape(points.shape)


def _checked(phi: Callable[..., ArrayLike], u: Array) -> Array:
    points = np.concatenate([[0], u, [1]])
    try:
        with np.errstate(all="ignore"):
            heights = _heights(phi, points)
    except (TypeError, ValueError, ArithmeticError) as error:
        fault = f"it must give a number for each u in [0, 1] ({error})"
        raise ValueError(f"The curve is no TTT transform: {fault}.") from None
    if not np.isfinite(heights).all():
        fault = f"it has no finite value at u = {points[~np.isfinite(heights)][0]:.3g}"
    elif abs(heights[0]) > 1e-9 or abs(heights[-1] - 1) > 1e-9:
        fault = f"it must run from 0 to 1, but runs from {heights[0]:.4g} to {heights[-1]:.4g}"
    elif (np.diff(heights) < -1e-14).any():
        fault = f"it falls near u = {points[np.diff(heights).argmin()]:.3g}, and time on test can only grow"
    elif ((flat := np.diff(heights) <= 0) & (points[1:] > 1e-3) & (points[1:] < 0.99)).any():
        fault = f"it is level near u = {np.median(points[1:][flat]):.3g}, where many units would fail at one instant"
    elif np.diff(heights)[1:-1].max() > 0.1:
        fault = f"it jumps near u = {points[np.diff(heights).argmax()]:.3g}"
    else:
        return np.asarray(heights[1:-1] - heights[0])
    raise ValueError(f"The curve is no TTT transform of a continuous lifetime: {fault}.")
