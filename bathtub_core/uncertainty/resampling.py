"""Samples from a distribution, observed as some real data were."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.design import Design, level_rows
from bathtub_core.fitting.result import Fit
from bathtub_core.models import Distribution
from bathtub_core.nonparametric.survival import at_risk

MOST_FAILURES = 5_000_000
MOST_LEVELS = 30


class ObservationScheme:
    """Repeats the data's late entry, censoring and inspections on new lifetimes."""

    def __init__(self, data: LifeData, d: Distribution, kept: Iterable[str] = ()) -> None:
        """`kept` names the conditions that a simulated unit keeps."""
        _require_few_enough(data)
        self.data, self.kept = data, tuple(kept)
        self.entry_hazard = d.cumulative_hazard(data.entry)
        with np.errstate(invalid="ignore"):
            met = np.nan_to_num(d.cumulative_hazard(data.lower) - self.entry_hazard)
        self.chance = np.where(data.failed, 1, -np.expm1(-np.maximum(met, 0)))
        # Kaplan-Meier with the roles reversed: when does observation end?
        self.stops, stopped = data.tally(~data.failed)
        staying = np.maximum(at_risk(data, np.nextafter(self.stops, np.inf)), 0)
        self.stop_hazard = np.append(0, np.cumsum(np.minimum(np.log1p(stopped / np.maximum(staying, 1e-30)), 50)))
        censored = data.failed & ~data.exact
        self.inspections = np.unique(np.concatenate([[0], data.lower[~data.exact], data.upper[censored]]))
        spans = np.searchsorted(self.inspections, data.upper) - np.searchsorted(self.inspections, data.lower)
        self.shared_schedule = bool(censored.any() and np.median(spans[censored]) <= 2)
        # Interpolating the quantiles is far quicker than solving for each.
        log_H = np.append(np.linspace(-25, -4, 1000), np.linspace(-4, np.log(self.entry_hazard.max() + 30), 4000)[1:])
        self.table = log_H, np.log(np.clip(d.age_at_cumulative_hazard(np.exp(log_H)), 1e-300, 1e300))

    def sample(self, rng: np.random.Generator) -> LifeData:
        # Survivors that survive again stay in their rows, so a large fleet costs no more than its failures.
        data, drawn_units = self.data, rng.binomial(self.data.count, self.chance)
        rows = np.repeat(np.arange(len(data.count)), drawn_units)
        H = self.entry_hazard[rows] - np.log1p(-self.chance[rows] * rng.random(len(rows)))
        life = np.exp(np.interp(np.log(H), *self.table))
        life = np.maximum(life, np.maximum(np.nextafter(data.entry[rows], np.inf), 1e-200 * data.longest))
        # A survivor keeps its own end of observation. A failure gets one drawn from those later than its failure.
        passed = np.searchsorted(self.stops, np.where(data.exact, data.lower, data.upper)[rows])
        drawn = np.searchsorted(self.stop_hazard, self.stop_hazard[passed] + rng.standard_exponential(len(rows))) - 1
        stop = np.where(data.failed[rows], np.append(self.stops, np.inf)[drawn], data.lower[rows])
        stop = np.minimum(stop, min(1e30 * data.longest, 1e99))
        lower, upper = np.minimum(life, stop), np.where(life <= stop, life, np.inf)
        if data.has_intervals:
            lower, upper = self._inspected(rows, life, lower, upper, rng)
        return LifeData.from_intervals(
            np.append(np.maximum(lower, data.entry[rows]), data.lower),
            np.append(upper, data.upper),
            np.append(np.ones(len(rows)), data.count - drawn_units),
            np.append(data.entry[rows], data.entry),
            conditions={name: np.append(data.conditions[name][rows], data.conditions[name]) for name in self.kept},
        )

    def _inspected(
        self, rows: Array, life: Array, lower: Array, upper: Array, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """Inspections follow the common schedule if there is one, and otherwise each unit's own last interval."""
        data = self.data
        own = data.failed[rows]
        like = np.where(own, rows, rng.choice(rows[own], len(rows)))  # a survivor is treated like some failure
        if self.shared_schedule:
            grid = np.append(self.inspections, np.inf)
            cell = np.searchsorted(grid, np.minimum(life, 1e300))
            low, high = grid[cell - 1], grid[cell]
        else:
            last = np.where(own, data.upper[rows], data.lower[rows])
            width = np.where(data.lower[like] > 0, (data.upper - data.lower)[like], last)
            with np.errstate(all="ignore"):
                high = last + width * np.ceil((life - last) / width)
            low = np.where(high - width > 1e-9 * width, high - width, 0)
            once = ~data.lower[data.failed].any()  # each unit was looked at a single time
            low, high = (np.where(life > last, last, 0), np.where(life > last, np.inf, last)) if once else (low, high)
        inspected = ~data.exact[like] & np.isfinite(upper)
        return np.where(inspected, low, lower), np.where(inspected, high, upper)


class HistoryScheme:
    """Draws each system's whole history again: over the same ages, or to as many repairs if it ended at one."""

    def __init__(self, log: LifeData, d: Distribution) -> None:
        _require_few_enough(log)
        self.systems = log.select(ends := ~log.failed)
        self.start, self.end = d.cumulative_hazard(self.systems.entry), d.cumulative_hazard(self.systems.lower)
        self.repairs = np.bincount(log.system_index, log.count * log.failed).astype(np.int64)
        self.ends_at_repair = (self.repairs > 0) & (np.roll(log.lower, 1)[ends] == self.systems.lower)
        log_H = np.log(np.maximum(self.end.max(), 1e-300) + 30) + np.append(
            np.linspace(-40, -8, 500), np.linspace(-8, 1.5, 4000)[1:]
        )
        self.table = log_H, np.log(np.clip(d.age_at_cumulative_hazard(np.exp(log_H)), 1e-90, 1e90))

    def sample(self, rng: np.random.Generator) -> LifeData:
        stopped, systems = self.ends_at_repair, self.systems
        reach = np.where(stopped, rng.gamma(np.maximum(self.repairs, 1)), self.end - self.start)
        counts = np.where(stopped, self.repairs - 1, rng.poisson(reach))
        index = np.append(np.repeat(np.arange(len(counts)), counts), np.flatnonzero(stopped))
        shares = np.append(1 - rng.random(counts.sum()), np.ones(stopped.sum()))
        ages = np.exp(np.interp(np.log(self.start[index] + shares * reach[index]), *self.table))
        ends = systems.lower.copy()
        ends[stopped] = np.maximum(ages[counts.sum() :], systems.entry[stopped])
        ages = np.clip(ages, systems.entry[index], ends[index])
        index, is_repair = np.append(index, np.arange(len(ends))), np.arange(len(ages) + len(ends)) < len(ages)
        rows = LifeData.from_times(np.append(ages, ends), is_repair, entry=np.append(ages, systems.entry))
        return replace(rows, system=np.asarray(systems.system)[index]).select(
            np.lexsort((rows.lower, ~is_repair, index))
        )


class LevelScheme:
    """Repeats each level of a test apart, since each was stopped at its own age. Many levels are taken as one."""

    def __init__(self, f: Fit, design: Design) -> None:
        self.design, self.slopes = design, f.solution.shown.slopes
        at_centre, d = f.data.stretched(1 / self._stretch(f.data)), f.solution.shown.at(design.middle).distribution
        levels = level_rows(f.data, f.stress, MOST_LEVELS) or [np.arange(len(f.data.count))]
        self.schemes = [ObservationScheme(at_centre.select(rows), d, f.stress) for rows in levels]

    def sample(self, rng: np.random.Generator) -> LifeData:
        parts = [scheme.sample(rng) for scheme in self.schemes]
        columns = [
            np.concatenate([getattr(part, name) for part in parts]) for name in ("lower", "upper", "count", "entry")
        ]
        conditions = {name: np.concatenate([part.conditions[name] for part in parts]) for name in parts[0].conditions}
        lower, upper, count, entry = columns
        whole = LifeData(lower, upper, count, entry, conditions=conditions)
        return whole.stretched(self._stretch(whole))

    def _stretch(self, data: LifeData) -> Array:
        return np.asarray(np.exp(self.design.place(data.conditions).log_stretch(self.slopes)))


def scheme_of(f: Fit) -> ObservationScheme | HistoryScheme | LevelScheme:
    if f.design:
        return LevelScheme(f, f.design)
    return (HistoryScheme if f.data.n_systems else ObservationScheme)(f.data, f.curve)


def _require_few_enough(data: LifeData) -> None:
    if data.n_failed > MOST_FAILURES:
        raise ValueError(f"The bootstrap handles up to {MOST_FAILURES:,} failures, and there are {data.n_failed:,}.")


def drawn_modes(data: LifeData, d: Distribution, rng: np.random.Generator) -> list[Array]:
    """The rows of each failure mode, drawn by its share of the hazard. Empty unless the distribution has modes."""
    if d.record.modes is None:
        return []
    with np.errstate(all="ignore"):
        ages = np.where(data.failed, (data.lower + data.upper) / 2, data.longest) / data.longest
        log_hazards = np.array([law.log_hazard for law in d.record.modes(ages, **d.values_in(data.longest))])
    drawn = (log_hazards + rng.gumbel(size=log_hazards.shape)).argmax(axis=0)
    return [data.failed & (drawn == i) for i in range(len(log_hazards))]
