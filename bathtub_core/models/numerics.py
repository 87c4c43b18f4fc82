"""Quantiles and integrals for any law, accurate from the far left tail to the far right."""

from collections.abc import Callable, Mapping
from typing import Protocol

import numpy as np

from bathtub_core.data import Array
from bathtub_core.models.laws import Law, Numeric

SMALLEST, LARGEST = 1e-300, 1e300
DEEPEST = 600  # exp(-H) is still a normal float here
PANEL_HAZARDS = np.concatenate([np.geomspace(1e-16, 1e-3, 14), np.geomspace(2e-3, 16, 22), np.arange(24, 700, 12)])
LADDER = np.sinh(np.linspace(-8, 8, 41))  # of log ages, past both ends of the floats, and fine near 0
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
LAGUERRE_NODES, LAGUERRE_WEIGHTS = np.polynomial.laguerre.laggauss(8)


class Curves(Protocol):
    """As much of a distribution as the numerical methods need."""

    @property
    def max_life(self) -> float: ...
    @property
    def share_that_fails(self) -> Numeric: ...
    def cumulative_hazard(self, t: Numeric, /) -> Array: ...
    def age_at_cumulative_hazard(self, H: Numeric, /) -> Array: ...
    def hazard(self, t: Numeric, /) -> Array: ...
    def sf(self, t: Numeric, /) -> Array: ...
    def ppf(self, p: Numeric, /) -> Array: ...


def invert(
    law: Callable[[Array, Mapping[str, Numeric]], Law], values: Mapping[str, Numeric], H: Array, end: Numeric
) -> Array:
    """Solves law(x, values).H = H by Newton's method inside a shrinking bracket.

    It works on ln H against ln(x / (1 - x/end)), which is nearly straight at both ends of life.
    """
    shape = np.broadcast_shapes(H.shape, *map(np.shape, values.values()))
    columns = {name: np.broadcast_to(value, shape).ravel() for name, value in values.items() if np.ndim(value)}
    target = np.log(np.broadcast_to(H, shape))
    low, y, high = _first_bracket(lambda x: law(x, values), target, end)
    target, end, last_step = target.ravel(), np.broadcast_to(end, shape).ravel(), high - low
    roots, unsolved = np.empty(target.size), np.arange(target.size)
    for _ in range(200):
        x = roots[unsolved] = 1 / (np.exp(-y) + 1 / end)
        at = law(x, {**values, **{name: column[unsolved] for name, column in columns.items()}})
        log_H = np.log(at.H)
        below = log_H < target
        low, high = np.where(below, y, low), np.where(below, high, y)
        stretch = 1 - x / end  # of ln x by y; near the end of life x runs out of digits long before y does
        step = (target - log_H) / (np.exp(at.log_hazard + np.log(x) - log_H) * stretch)
        # The slope is not to be trusted far from the root, where ln f + H loses its digits.
        done = (np.abs(step) < 1e-13 + 4e-16 / stretch) & (np.abs(target - log_H) < 1e-3)
        done |= (high - low < 1e-15 * (1 + np.abs(y))) | (below & (stretch < 1e-15))
        done |= np.isfinite(log_H) & ((high - low) * stretch < 2e-16)
        if done.all():
            break
        newton = (y + step > low) & (y + step < high) & (np.abs(step) < 0.7 * last_step)
        y, last_step = y + np.where(newton, step, (low + high) / 2 - y), np.where(newton, np.abs(step), high - low)
        if done.any():
            unsolved, target, end = unsolved[~done], target[~done], end[~done]
            low, high, y, last_step = low[~done], high[~done], y[~done], last_step[~done]
    return np.where(roots > LARGEST / 2, np.inf, np.where(roots < 2 * SMALLEST, 0, roots)).reshape(shape)


def _first_bracket(law: Callable[[Array], Law], target: Array, end: Numeric) -> tuple[Array, Array, Array]:
    """The rungs of a ladder that lie below and above each root, and a guess between them."""
    finite = np.isfinite(end)
    rungs = np.where(finite, np.log(end), 0) + LADDER.reshape(-1, *[1] * target.ndim)
    rungs = np.clip(rungs, np.log(SMALLEST), np.where(finite, np.log(end) + 37, np.log(LARGEST)))
    heights = np.log(law(1 / (np.exp(-rungs) + 1 / end)).H)
    above = np.maximum(np.logical_and.accumulate(heights[:-1] < target).sum(axis=0), 1)
    around = np.stack([above - 1, above])
    (low, high), (first, last) = (np.take_along_axis(each, around, axis=0).reshape(2, -1) for each in (rungs, heights))
    share = (target.ravel() - first) / (last - first)
    return low, low + (high - low) * np.where((share > 0) & (share <= 1), share, 0.5), high


def extremum(curve: Callable[[Array], Array], low: float, high: float, direction: int = 1) -> float:
    """The age in [low, high] where the curve is highest (direction 1) or lowest (-1)."""
    return float(extrema(lambda ages: curve(ages[0]), *np.array([[[low]], [[high]], [[direction]]]))[0, 0])


def extrema(
    curves: Callable[[Array], Array], low: Array, high: Array, direction: Array, rounds: int = 5, points: int = 65
) -> Array:
    """The same by zooming in on a grid, with a row for each curve and a column for each of its brackets."""
    for _ in range(rounds):
        ages = np.linspace(low, high, points, axis=-1)
        heights = direction[..., None] * curves(ages.reshape(len(ages), -1)).reshape(ages.shape)
        best = np.where(np.isnan(heights), -np.inf, heights).argmax(axis=-1)[..., None]
        around = np.take_along_axis(ages, np.clip(best + np.arange(-1, 2), 0, points - 1), axis=-1)
        low, middle, high = np.moveaxis(around, -1, 0)
    return np.asarray(middle)


class SurvivalIntegral:
    """Tabulates the integral of k·t^(k-1)·S(t), the k-th moment, on panels that follow the quantiles.

    One table answers thousands of partial integrals, where scipy's quad would take milliseconds for each.
    """

    def __init__(self, distribution: Curves, k: float) -> None:
        self.d, self.k = distribution, k
        with np.errstate(all="ignore"):
            ages = np.clip(distribution.age_at_cumulative_hazard(PANEL_HAZARDS), SMALLEST, LARGEST)
            self.edges = self._refined(np.union1d(ages, [self.d.max_life] if self.d.max_life < np.inf else []))
            panels = self._between(self.edges[:-1], self.edges[1:])
            head = self.edges[0] ** k * distribution.sf(self.edges[0])
            self.up_to = head + np.concatenate([[0], np.cumsum(panels)])
            self.beyond = self._tail() + np.concatenate([np.cumsum(panels[::-1])[::-1], [0]])
        self.total = float(head + self.beyond[0])

    def before(self, t: Array) -> Array:
        inside = np.clip(t, self.edges[0], self.edges[-1])
        panel = np.searchsorted(self.edges, inside, "right") - 1
        area = self.up_to[panel] + self._between(self.edges[panel], inside)
        return np.where(t < self.edges[0], t**self.k, np.where(t >= self.d.max_life, self.total, area))

    def residual(self, t: Array) -> Array:
        """The area beyond t, over S(t)."""
        inside = np.clip(t, self.edges[0], self.edges[-1])
        panel = np.searchsorted(self.edges, inside)
        H = self.d.cumulative_hazard(t)
        area = self.beyond[panel] + self._between(inside, self.edges[panel]) + np.maximum(inside - t, 0)
        life = area * np.exp(H)
        deep = (H > DEEPEST) & np.isfinite(self.total)
        if deep.any():
            ages = self.d.age_at_cumulative_hazard(H[deep][:, None] + LAGUERRE_NODES)
            life[deep] = (LAGUERRE_WEIGHTS / self.d.hazard(ages)).sum(axis=1)
        return np.where(np.isfinite(H), life, 0) if np.isfinite(self.total) else np.full(t.shape, np.inf)

    def _refined(self, edges: Array) -> Array:
        """Halves the panels until halving changes nothing."""
        left, right = edges[:-1], edges[1:]
        floor = np.sum(self._between(left, right)[self.d.cumulative_hazard(right) < 3]) * 1e-14
        for _ in range(24):
            middle = np.sqrt(left) * np.sqrt(right)
            whole, first, second = self._between(np.array([left, left, middle]), np.array([right, middle, right]))
            # Late panels must be exact in themselves, for the residual life of old units.
            allowed = 1e-10 * whole + floor * self.d.sf(left)
            rough = (np.abs(first + second - whole) > allowed) & (right > left * (1 + 1e-7))
            if not 0 < rough.sum() < 500:
                break
            edges = np.append(edges, middle[rough])
            left, right = np.append(left[rough], middle[rough]), np.append(middle[rough], right[rough])
        return np.unique(edges)

    def _between(self, left: Array, right: Array) -> Array:
        half = np.where(right < 2 * left, np.log1p((right - left) / left), np.log(right) - np.log(left)) / 2
        log_t = np.log(left)[..., None] + half[..., None] * (NODES + 1)
        heights = np.exp(self.k * log_t - self.d.cumulative_hazard(np.exp(log_t)))
        return np.asarray(self.k * half * (heights * WEIGHTS).sum(axis=-1))

    def _tail(self) -> float:
        """Past the last edge S is taken to fall as a power of t, which also tells whether the moment exists."""
        last = self.edges[-1]
        if self.d.max_life < np.inf:
            return 0.0
        index = last * self.d.hazard(last)
        if not index > self.k + 1e-9:
            return np.inf
        return float(self.k * np.exp(self.k * np.log(last) - self.d.cumulative_hazard(last)) / (index - self.k))
