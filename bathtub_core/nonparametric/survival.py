"""Survival and cumulative hazard without a model: Kaplan-Meier, Nelson-Aalen and Turnbull."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import Array, DataError, LifeData
from bathtub_core.nonparametric.exposure import stretches
from bathtub_core.work import cached_property

MOST_TURNBULL_ENDS = 2000


@dataclass(frozen=True)
class SurvivalCurve:
    """Survival of the units that reach `start`. It falls to `survival[i]` between `since[i]` and `times[i]`."""

    method: str
    start: float
    end: float
    since: Array
    times: Array
    survival: Array
    lower: Array | None = None
    upper: Array | None = None

    @cached_property
    def before(self) -> Array:
        return np.append(1.0, self.survival)[:-1]

    @cached_property
    def corners(self) -> tuple[Array, Array]:
        """The curve as a polyline."""
        ages = np.concatenate([[self.start], np.column_stack([self.since, self.times]).ravel(), [self.end]])
        return ages, np.repeat(np.append(1.0, self.survival), 2)

    def at(self, t: Array | float) -> Array:
        return np.asarray(np.interp(t, *self.corners))

    def area(self, t: Array | float) -> Array:
        """The mean time lived between `start` and t."""
        ages, heights = self.corners
        return np.asarray(np.interp(t, ages, np.append(0, np.cumsum(np.diff(ages) * (heights[1:] + heights[:-1]) / 2))))


def survival_curve(data: LifeData, level: float = 0.95) -> SurvivalCurve:
    """Kaplan-Meier with its log-log Greenwood band, or Turnbull's estimate if some failures are intervals."""
    if data.exposure is not None:
        return life_table(data, level)
    return turnbull(data) if data.has_intervals else kaplan_meier(data, level)


def life_table(data: LifeData, level: float) -> SurvivalCurve:
    """From failures against exposure, with the hazard constant in each stretch of age."""
    edges, failures, exposure = stretches(data)
    each = np.diff(edges) / np.where(exposure > 0, exposure, np.inf)  # the hazard that one failure adds
    H = np.cumsum(failures * each)
    widen = np.exp(special.ndtri((1 + level) / 2) * np.sqrt(np.cumsum(failures * each**2)) / np.maximum(H, 1e-300))
    heights = np.exp([-H, -H * widen, -H / widen])
    return SurvivalCurve("Life-table", float(edges[0]), data.longest, edges[:-1], edges[1:], *heights)


def at_risk(data: LifeData, t: Array) -> Array:
    """Units known to be under observation just before each age."""
    exits = np.maximum(data.lower, data.entry)
    instant = data.exact & (data.entry == exits)  # entered and failed at one age: at risk for its own failure
    entries = np.where(instant | (data.entry == 0), np.nextafter(data.entry, -1), data.entry)
    return _count_below(entries, data.count, t) - _count_below(exits, data.count, t)


def risk_table(data: LifeData, method: str = "This method") -> tuple[Array, Array, Array]:
    """The distinct failure times, with the failures and the units at risk at each."""
    if data.has_intervals:
        raise DataError(f"{method} needs exact failure times, and some of these are known only to lie in an interval.")
    times, failures = data.tally(data.failed)
    return times, failures, at_risk(data, times)


def kaplan_meier(data: LifeData, level: float = 0.95) -> SurvivalCurve:
    times, failures, risk = risk_table(data)
    survival = np.cumprod(1 - failures / risk)
    with np.errstate(all="ignore"):
        spread = np.sqrt(np.cumsum(failures / (risk * (risk - failures)))) / -np.log(survival)
        widen = np.exp(np.nan_to_num(special.ndtri((1 + level) / 2) * spread))
        band = survival**widen, survival ** (1 / widen)
    return SurvivalCurve("Kaplan-Meier", float(data.entry.min()), data.longest, times, times, survival, *band)


def nelson_aalen(data: LifeData) -> tuple[Array, Array]:
    """Failure times, and the cumulative hazard just after each."""
    times, failures, risk = risk_table(data)
    return times, np.cumsum(failures / risk)


def turnbull(data: LifeData, effort: float = 1) -> SurvivalCurve:
    """The nonparametric maximum-likelihood estimate, by self-consistency. Less `effort` gives a rougher one sooner."""
    lower = np.where(data.exact, np.nextafter(data.lower, 0), np.maximum(data.lower, data.entry))
    upper, entry = data.upper, np.minimum(data.entry, lower)
    ends = np.unique(np.concatenate([lower, upper]))
    if len(ends) > MOST_TURNBULL_ENDS:  # widen each interval to a grid that a screen cannot tell from the data
        grid = ends[np.linspace(0, len(ends) - 1, MOST_TURNBULL_ENDS).astype(int)]
        lower, upper = grid[np.searchsorted(grid, lower, "right") - 1], grid[np.searchsorted(grid, upper)]
        entry = np.append(entry.min(), grid)[np.searchsorted(grid, entry, "right")]

    # Mass can lie only where a lower end is followed at once by an upper end, or by an entry.
    rights, lefts = np.unique(np.concatenate([upper, entry[entry > lower.min()]])), np.unique(lower)
    since = lefts[np.searchsorted(lefts, rights) - 1]
    innermost = np.append(True, since[1:] >= rights[:-1])
    since, until = since[innermost], rights[innermost]

    cells = len(until)
    first, last = np.searchsorted(since, lower), np.searchsorted(until, upper, "right")
    spans, where = np.unique(first * (cells + 1) + last, return_inverse=True)
    entered = np.bincount(np.searchsorted(since, entry), data.count, cells)
    mass = _self_consistent(*np.divmod(spans, cells + 1), np.bincount(where, data.count), entered, effort)
    seen = np.isfinite(until)
    survival = np.append(np.cumsum(mass[::-1])[::-1][1:], 0)
    return SurvivalCurve("Turnbull", float(data.entry.min()), data.longest, since[seen], until[seen], survival[seen])


def _self_consistent(first: Array, last: Array, weights: Array, entered: Array, effort: float) -> Array:
    """Shares each row's failures among its cells, then takes the product-limit estimate of those shares; repeats."""
    cells = len(entered)
    mass = np.full(cells, 1 / cells)
    for _ in range(int(max(effort * min(2e7 // (len(first) + cells), 5000), 100))):
        beyond = np.append(np.cumsum(mass[::-1])[::-1], 0)
        share = weights / np.maximum(beyond[first] - beyond[last], 1e-12 * beyond[first] + 1e-290)
        failures = mass * np.cumsum(np.bincount(first, share, cells + 1) - np.bincount(last, share, cells + 1))[:-1]
        risk = np.cumsum(entered) - np.cumsum(failures) + failures
        hazard = np.clip(failures / np.maximum(risk, 1e-12), 0, 1 - 1e-12)
        mass, previous = hazard * np.append(1, np.cumprod(1 - hazard)[:-1]), mass
        if np.abs(mass - previous).max() < 1e-10 / effort**3:
            break
    return np.asarray(mass / mass.sum())


def _count_below(ages: Array, counts: Array, t: Array) -> Array:
    if counts.max() == 1:
        return np.searchsorted(np.sort(ages), t).astype(float)
    order = np.argsort(ages)
    return np.append(0.0, np.cumsum(counts[order]))[np.searchsorted(ages[order], t)]
