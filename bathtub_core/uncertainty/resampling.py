"""Samples from a distribution, observed as some real data were."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.design import Design, level_rows
from bathtub_core.fitting.result import Fit
from bathtub_core.models import Distribution
from bathtub_core.models.repair_processes import AS_OLD, MOST_STEPS, walk
from bathtub_core.nonparametric.survival import at_risk
from bathtub_core.uncertainty.counted import CountedLives, even_and_early, gauss_points, is_worth_counting, stand_ins

MOST_LEVELS = 30
MOST_ROUNDING_STEPS = 3000  # finer rounding is lost among the stretches anyway
REPAIRS_A_SYSTEM = 500  # with more, a log's repairs are drawn as counts


class ObservationScheme:
    """Repeats the data's late entry, censoring and inspections on new lifetimes, unit by unit."""

    def __init__(self, data: LifeData, d: Distribution, kept: Iterable[str] = ()) -> None:
        """`kept` names the conditions that a simulated unit keeps."""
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
        self.usual_span = np.median(spans[censored]) if censored.any() else np.inf
        self.shared_schedule = bool(self.usual_span <= 2)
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


class CountedScheme(ObservationScheme):
    """The same for rows of many units each, all under the same conditions."""

    def __init__(self, data: LifeData, d: Distribution, kept: Iterable[str], rounding: float | None) -> None:
        super().__init__(data, d, kept)
        self.inspected_share = data.count[data.failed & ~data.exact].sum() / data.n_failed
        if data.has_intervals and not self.shared_schedule:  # one schedule, with intervals of the usual width
            self.inspections = np.union1d(self.inspections[:: int(self.usual_span)], self.inspections[-1:])
        # Each unit was looked at a single time, at the age at which it would otherwise be found sound.
        self.is_pass_or_fail = self.inspected_share == 1 and not data.lower[data.failed].any()
        self.looks = data.last_ages
        self.found_failed = -np.expm1(np.minimum(self.entry_hazard - d.cumulative_hazard(self.looks), 0))
        steps = min(2 * data.longest / rounding, MOST_ROUNDING_STEPS) if rounding else 0
        marks = np.append(self.inspections, (np.arange(steps) + 0.5) * (rounding or 0))
        self.lives = CountedLives(data, d, self.stops, -np.expm1(-np.diff(self.stop_hazard)), marks)

    def sample(self, rng: np.random.Generator) -> LifeData:
        data = self.data
        if self.is_pass_or_fail:
            ages, counts, entry, failed = self.looks, data.count, data.entry, np.zeros(len(data.count), bool)
            inspected, low, high = rng.binomial(counts, self.found_failed), entry, ages
        else:
            ages, failed, counts, entry = self.lives.draw(rng)
            inspected, grid = rng.binomial(counts, failed * self.inspected_share), np.append(self.inspections, np.inf)
            cell = np.searchsorted(grid, ages)
            low, high = np.maximum(grid[cell - 1], entry), grid[cell]
        counts = np.append(counts - inspected, inspected)
        columns = np.append(ages, low), np.append(np.where(failed, ages, np.inf), high), counts, np.tile(entry, 2)
        lower, upper, counts, entry = (column[counts > 0] for column in columns)
        conditions = {name: np.repeat(data.conditions[name][:1], len(counts)) for name in self.kept}
        return LifeData.from_intervals(lower, upper, counts, entry, conditions=conditions)


class HistoryScheme:
    """Draws each system's whole history again: over the same ages, or to as many repairs if it ended at one."""

    def __init__(self, log: LifeData, d: Distribution) -> None:
        self.d, self.cells = d, None
        self.edges = np.unique([log.entry, log.lower, np.fmin(log.upper, log.longest)]) if log.has_intervals else None
        if log.n_failed > REPAIRS_A_SYSTEM * log.n_systems and log.n_failed > 10 * len(log.count):
            shares, chances = gauss_points(even_and_early(len(log.count) // log.n_systems, log.n_failed))
            self.cells = shares.ravel(), chances.ravel() / chances.sum()
        self.systems = log.select(ends := ~log.failed)
        self.start, self.end = d.cumulative_hazard(self.systems.entry), d.cumulative_hazard(self.systems.lower)
        self.repairs = log.repairs_by_system
        self.ends_at_repair = np.roll(log.exact, 1)[ends] & (np.roll(log.lower, 1)[ends] == self.systems.lower)
        steps = np.append(np.linspace(-40, -8, 500), np.linspace(-8, 1.5, 4000)[1:])
        log_H = np.log(np.maximum(self.end.max(), 1e-300) + 30) + steps
        self.table = log_H, np.log(np.clip(d.age_at_cumulative_hazard(np.exp(log_H)), 1e-90, 1e90))

    def sample(self, rng: np.random.Generator) -> LifeData:
        stopped, systems = self.ends_at_repair, self.systems
        factors = _factors(self.d, len(stopped), rng)
        reach = np.where(stopped, rng.gamma(np.maximum(self.repairs, 1)) / factors, self.end - self.start)
        counts = np.where(stopped, self.repairs - 1, rng.poisson(reach * factors))
        if self.cells:
            table = rng.multinomial(counts, self.cells[1])
            index, cell = np.nonzero(table)
            shares, repairs = self.cells[0][cell], table[index, cell]
        else:
            index = np.repeat(np.arange(len(counts)), counts)
            shares, repairs = 1 - rng.random(len(index)), np.ones_like(index)
        index, shares = np.append(index, np.flatnonzero(stopped)), np.append(shares, np.ones(stopped.sum()))
        ages = np.exp(np.interp(np.log(self.start[index] + shares * reach[index]), *self.table))
        ends = systems.lower.copy()
        ends[stopped] = np.maximum(ages[len(repairs) :], systems.entry[stopped])
        ages = np.clip(ages, systems.entry[index], ends[index])
        index, is_repair = np.append(index, np.arange(len(ends))), np.arange(len(ages) + len(ends)) < len(ages)
        repairs = np.append(repairs, np.ones(len(index) - len(repairs)))
        since = ages
        if self.edges is not None:  # the repairs were only counted in each stretch
            stretch = np.maximum(np.searchsorted(self.edges, ages), 1)
            since, ages = self.edges[stretch - 1], self.edges[stretch]
        bounds = np.append(since, ends), np.append(ages, ends + np.inf)
        rows = LifeData.from_intervals(*bounds, repairs, np.append(since, systems.entry))
        order = np.lexsort((rows.lower, ~is_repair, index))
        return replace(rows, system=np.asarray(systems.system)[index]).select(order)


class VirtualAgeScheme:
    """Draws each system's gaps again, one after another, up to its end of observation."""

    def __init__(self, log: LifeData, d: Distribution) -> None:
        self.d, self.ends = d, log.lower[~log.failed]

    def sample(self, rng: np.random.Generator) -> LifeData:
        values, systems, now, ages = self.d.params, np.arange(len(self.ends)), 0 * self.ends, []
        factors = _factors(self.d, len(systems), rng)
        draws = (rng.standard_exponential(len(systems)) / factors for _ in range(10 * MOST_STEPS))
        for gap, _ in walk(self.d.record.repair, values["shape"], values.get("age_kept", 0), now, now, draws):
            ages.append(now := now + np.maximum(gap, 1e-30) * values["scale"])
            if not (now < self.ends).any():
                break
        steps, systems = np.nonzero(np.array(ages) < self.ends)
        return LifeData.from_repairs(np.array(ages)[steps, systems], systems, dict(enumerate(self.ends)))


def _factors(d: Distribution, systems: int, rng: np.random.Generator) -> Array:
    variance = d.params.get("frailty_variance", 0)
    return np.maximum(rng.gamma(1 / variance, variance, systems), 1e-9) if variance > 1e-9 else np.ones(systems)


class ExposureScheme:
    """Draws the count of each stretch again."""

    def __init__(self, data: LifeData, d: Distribution) -> None:
        start, end, units = data.watched
        self.data, self.means = data, units * (d.cumulative_hazard(end) - d.cumulative_hazard(start))

    def sample(self, rng: np.random.Generator) -> LifeData:
        return replace(self.data, count=rng.poisson(self.means))


class LevelScheme:
    """Repeats each level of a test apart, since each was stopped at its own age. Many levels are taken as one."""

    def __init__(self, f: Fit, design: Design) -> None:
        self.design, self.slopes = design, f.solution.shown.slopes
        at_centre, d = f.data.stretched(1 / self._stretch(f.data)), f.solution.shown.at(design.middle).distribution
        levels = level_rows(f.data, f.stress, len(f.data.count) if is_worth_counting(f.data) else MOST_LEVELS)
        self.schemes = [_for_lives(at_centre.select(rows), d, f.stress) for rows in levels]
        self.schemes = self.schemes or [ObservationScheme(at_centre, d, f.stress)]

    def sample(self, rng: np.random.Generator) -> LifeData:
        parts = [scheme.sample(rng) for scheme in self.schemes]
        columns = zip(*((part.lower, part.upper, part.count, part.entry) for part in parts), strict=True)
        lower, upper, count, entry = map(np.concatenate, columns)
        conditions = {name: np.concatenate([part.conditions[name] for part in parts]) for name in parts[0].conditions}
        whole = LifeData(lower, upper, count, entry, conditions=conditions)
        return whole.stretched(self._stretch(whole))

    def _stretch(self, data: LifeData) -> Array:
        return np.asarray(np.exp(self.design.place(data.conditions).log_stretch(self.slopes)))


def scheme_of(f: Fit) -> ObservationScheme | HistoryScheme | VirtualAgeScheme | ExposureScheme | LevelScheme:
    if f.data.exposure is not None:
        return ExposureScheme(f.data, f.curve)
    if f.design:
        return LevelScheme(f, f.design)
    if f.curve.is_rate:
        return (HistoryScheme if f.repair == AS_OLD else VirtualAgeScheme)(f.data, f.curve)
    return _for_lives(f.data, f.curve, (), f.resolution)


def _for_lives(data: LifeData, d: Distribution, kept: Iterable[str], step: float | None = None) -> ObservationScheme:
    return CountedScheme(data, d, kept, step) if is_worth_counting(data) else ObservationScheme(data, d, kept)


def simulated_rows(data: LifeData) -> int:
    """About how many a simulated sample has."""
    return len(data.count) + (stand_ins(data) if is_worth_counting(data) else data.n_failed)


def drawn_modes(data: LifeData, d: Distribution, rng: np.random.Generator) -> tuple[LifeData, list[Array]]:
    """The data with each row split among the failure modes by their shares of the hazard, and each mode's rows."""
    if d.record.modes is None:
        return data, []
    with np.errstate(all="ignore"):
        ages = np.where(data.failed, (data.lower + data.upper) / 2, data.longest) / data.longest
        log_rises = np.array([risk.log_rise() for risk in d.record.modes(ages, **d.values_in(data.longest))])
    counts = rng.multinomial(data.count, special.softmax(np.nan_to_num(log_rises.T, neginf=-1e300), axis=1))
    rows, modes = np.nonzero(counts)
    split = replace(data.select(rows), count=counts[rows, modes])
    return split, [split.failed & (modes == i) for i in range(len(log_rises))]
