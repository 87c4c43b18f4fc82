"""A distribution from its TTT curve, after Haupt and Schäbe, section 4: dt = mean·φ′(F)·dF/(1 − F)."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.distributions import Distribution
from bathtub_core.models.laws import Law
from bathtub_core.models.record import Model
from bathtub_core.models.shape import classify

# The curve is read on an even grid of ln(F/S). Past its ends rounding would swamp the slope, so power laws take over.
GRID = np.linspace(-20, 17, 3701)


def from_ttt(phi: Callable[[Any], Any], mean: float = 1.0) -> Distribution:
    """The distribution with this mean whose scaled TTT transform is phi, a rising function from (0, 0) to (1, 1)."""
    from scipy.interpolate import (
        CubicHermiteSpline,
        CubicSpline,
        PchipInterpolator,
    )  # slow to import, and needed only here

    if not 0 < mean < math.inf:
        raise ValueError("The mean must be a positive number.")
    heights = _checked(phi, special.expit(GRID))
    clear = np.flatnonzero(np.diff(heights) > 1e-11)  # where the rise stands well above rounding
    y, heights = GRID[clear[0] : clear[-1] + 1], heights[clear[0] : clear[-1] + 1]
    H, u = np.logaddexp(0, y), special.expit(y)
    # Time per unit of H is 1/hazard = φ′(F), and dH = F·dy, dF = F·S·dy.
    slope = CubicSpline(y, heights)(y, 1) / (u * np.exp(-H))
    rough = np.maximum(np.gradient(heights, y, edge_order=2), 1e-12) / (u * np.exp(-H))
    slope = np.where(np.abs(slope - rough) < 0.01 * rough, slope, rough)  # at a corner the spline rings
    early_power = slope[0] * H[0] / heights[0]
    first_age = heights[0] * (1 + u[0] * early_power / (1 + early_power))
    ages = first_age + PchipInterpolator(y, slope * u).antiderivative()(y)
    ages += 1e-15 * ages * np.arange(len(ages))
    decay = math.log(slope[-101] / slope[-1]) / (H[-1] - H[-101])  # late on, φ′ goes as exp(-decay·H)
    decay = decay if abs(decay) > 1e-4 else 0.0
    end = ages[-1] + slope[-1] / decay if decay > 0 else math.inf
    log_H_of = CubicHermiteSpline(np.log(ages), np.log(H), ages / (slope * H))
    log_slope_of = PchipInterpolator(np.log(H), np.log(slope))

    def law(t: Array) -> Law:
        x = t / mean
        log_inner = log_H_of(np.log(np.clip(x, ages[0], ages[-1])))
        log_early = np.log(H[0]) + np.log(x / ages[0]) / early_power
        run = (x - ages[-1]) / slope[-1]
        late = -np.log1p(-np.minimum(decay * run, 1)) / decay if decay else run
        cumulative = np.where(x < ages[0], np.exp(log_early), np.where(x > ages[-1], H[-1] + late, np.exp(log_inner)))
        log_hazard = np.where(x > ages[-1], decay * late - np.log(slope[-1]), -log_slope_of(log_inner))
        log_hazard = np.where(x < ages[0], log_early - np.log(early_power * x), log_hazard)
        return Law(cumulative, log_hazard - np.log(mean))

    def shape() -> tuple[str, tuple[float, ...]]:
        """The hazard is 1/φ′, read on steps long enough for its changes to stand above the rounding."""
        kind, brackets = classify(-np.log(slope[::10]), 1e-5)
        turns = [10 * a + np.argmax(-sign * slope[10 * a : 10 * b + 1]) for a, b, sign in brackets]
        return kind, tuple(mean * ages[turns])

    record = Model("from_ttt", "Built from a TTT curve", (), law, shape=shape, end=lambda _: mean * end)
    return Distribution(record, {})


def _heights(phi: Callable[[Any], Any], points: Array) -> Array:
    try:
        return np.asarray(phi(points), dtype=float).reshape(points.shape)
    except (TypeError, ValueError):  # phi takes one number at a time
        return np.array([float(phi(point)) for point in points.tolist()])


def _checked(phi: Callable[[Any], Any], u: Array) -> Array:
    points = np.concatenate([[0], u, [1]])
    try:
        with np.errstate(all="ignore"):
            heights = _heights(phi, points)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise ValueError(
            f"The curve is no TTT transform: it must give a number for each u in [0, 1] ({error})."
        ) from None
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
        return heights[1:-1] - heights[0]
    raise ValueError(f"The curve is no TTT transform of a continuous lifetime: {fault}.")
