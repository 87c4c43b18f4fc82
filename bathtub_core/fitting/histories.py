"""The likelihood of a log machine by machine, for rates that depend on a machine's own factor or its last repairs."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.multistart import Multistart, Summaries
from bathtub_core.fitting.newton import maximize
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.solution import Solution
from bathtub_core.fitting.space import Space
from bathtub_core.models import Model, Values
from bathtub_core.models.laws import Numeric
from bathtub_core.models.repair_processes import AS_OLD
from bathtub_core.work import cached_property

MOST_ROWS, FEWEST_SYSTEMS = 4000, 10  # of the machines that stand for a larger fleet
ABSURD = 1e4  # times the repairs seen: past that many expected, ln L is mostly rounding error
AT_ONCE = 1 << 16  # elements
MOST_TILTS, SETTLED, TILT_STEP = 6, 0.01, 1e-6
STARTS_KEPT = 0.01, 0.3, 0.9


@dataclass(frozen=True)
class Histories:
    """By machine: its `entry` and `end`, its `repairs`, and the machines that it stands for."""

    log: LifeData = field(repr=False)
    unit: float
    entry: Array
    end: Array
    repairs: Array
    weights: Array

    @classmethod
    def of(cls, log: LifeData, unit: float = 1.0) -> Self:
        ends, repairs = ~log.failed, log.repairs_by_system.astype(float)
        return cls(log, unit, log.entry[ends] / unit, log.lower[ends] / unit, repairs, np.ones(len(repairs)))

    def thinned(self, by_rows: bool) -> Self:
        """Machines taken evenly by their repairs and ages; those with more repairs more often."""
        sizes = 1 + self.repairs / max(self.repairs.mean(), 1e-9)
        wanted = max(MOST_ROWS / ((1 + self.repairs) @ sizes / sizes.sum() if by_rows else 2), FEWEST_SYSTEMS)
        if wanted >= len(sizes) / 2:
            return self
        order, chances = np.lexsort((self.end, self.repairs)), np.minimum(sizes * wanted / sizes.sum(), 1)
        is_taken = np.zeros(len(sizes), dtype=bool)
        is_taken[order] = np.diff(np.floor(np.cumsum(chances[order]) + 0.5), prepend=0) > 0
        part = self.of(self.log.select(is_taken[self.log.system_index]), self.unit)
        return replace(part, weights=1 / chances[is_taken])

    @cached_property
    def gaps(self) -> tuple[Array, Array, Array, Array]:
        """A row for each repair and each end: its machine, its place there, its age, and the gap before it."""
        rows = np.repeat(np.arange(len(self.log.count)), self.log.count)
        machine, ages = self.log.system_index[rows], self.log.lower[rows] / self.unit
        places = np.arange(len(rows)) - np.searchsorted(machine, machine)
        return machine, places, ages, np.where(places, np.diff(ages, prepend=0), ages)

    def virtual_ages(self, repair: str, kept: Numeric) -> Array:
        """At the start of each gap."""
        _, places, ages, gaps = self.gaps
        if repair != "kijima2":
            return np.asarray(kept * (ages - gaps))
        left, shift = kept * np.where(places, np.roll(gaps, 1), 0), 1
        while shift < places.max():  # each pass doubles the repairs remembered
            left[..., shift:] += kept**shift * left[..., :-shift] * (places[shift:] >= shift)
            shift *= 2
        return np.asarray(left)

    def met(self, model: Model, values: Values) -> tuple[Array, Array]:
        """The H that each machine has met; and, under a virtual age, the fleet's sum of ln h at its repairs."""
        if model.repair == AS_OLD:
            later, earlier = (model.evaluate(np.maximum(t, 1e-300), values).H for t in (self.end, self.entry))
            return later - earlier * (self.entry > 0), np.zeros(1)
        machine, places, _, gaps = self.gaps
        scale, shape = values["scale"], values["shape"]
        left = self.virtual_ages(model.repair, values.get("age_kept", 0))
        reached = np.log(np.maximum(left + gaps, self._tie) / scale)
        met = ((left + gaps) / scale) ** shape - (left / scale) ** shape
        log_rates = (np.log(shape / scale) + (shape - 1) * reached) @ (self.weights[machine] * np.roll(places > 0, -1))
        return np.add.reduceat(met, np.flatnonzero(places == 0), axis=-1), log_rates

    def loglik(self, model: Model, values: Values) -> Array:
        """For repairs that change nothing, only what the frailty adds to the pooled ln L."""
        met, log_rates = self.met(model, values)
        variance = np.maximum(values.get("frailty_variance", 0), 1e-100)
        counts, which = np.unique(self.repairs, return_inverse=True)
        surprise = -(1 / variance + self.repairs) * np.log1p(variance * met) + met * (model.repair == AS_OLD)
        total = log_rates + surprise @ self.weights + _log_rising(counts, variance) @ np.bincount(which, self.weights)
        return np.where(met.max(axis=-1) < ABSURD * (1 + counts[-1]), total, -np.inf)

    @cached_property
    def _tie(self) -> Array:
        """Two repairs at one age would make ln L unbounded, so for their rate they lie half a recorded step apart."""
        _, _, ages, gaps = self.gaps
        apart = gaps[(gaps > 0) & np.roll(self.gaps[1] > 0, -1)]
        step = max(apart.min() / 2, np.median(apart) / 100) if apart.size else 1e-9
        return np.where(gaps > 0, 0, np.clip(ages, 1e-300, step))


def _log_rising(n: Array, variance: Numeric) -> Array:
    """ln of (1 + v)(1 + 2v)…(1 + (n − 1)v). For a small v the gamma functions cancel, and Stirling's series is used."""
    k = 1 / variance
    series = (k + n - 0.5) * np.log1p(n / k) - n + (1 / (k + n) - 1 / k) / 12 - ((k + n) ** -3.0 - k**-3.0) / 360
    return np.where(k > 50, series, special.gammaln(k + n) - special.gammaln(k) - n * np.log(k))


@dataclass(frozen=True, kw_only=True)
class HistorySample(Sample):
    """A large fleet is thinned. A plane, `tilt`, then gives its ln L the height and slopes of the whole at the fit."""

    histories: Histories
    tilt: tuple[Array, Array, float] | None = None  # a point, the slopes there, and the height

    def loglik(self, model: Model, values: Values, slopes: Array | None = None) -> Array:
        assert model.base
        columns = np.broadcast_arrays(*(np.atleast_1d(values[name]) for name in model.names))
        flat, rows = np.reshape(columns, (len(columns), -1, 1)), len(self.histories.log.count)
        parts = np.array_split(flat, np.clip(flat.shape[1] * rows // AT_ONCE, 1, flat.shape[1]), axis=1)
        total = np.concatenate([self.histories.loglik(model, dict(zip(model.names, p, strict=True))) for p in parts])
        if self.tilt:
            total += (_plain_scales(model, flat[..., 0]).T - self.tilt[0]) @ self.tilt[1] + self.tilt[2]
        total = total.reshape(columns[0].shape[:-1])
        if model.repair == AS_OLD:
            total = total + super().loglik(model.base, {name: values[name] for name in model.base.names})
        return np.where(np.isfinite(total), total, -np.inf)


def _plain_scales(model: Model, values: Array) -> Array:
    """A row for each parameter. Those of the base model go on their lines, and the folded ones stay as they are."""
    own = model.base.parameters if model.base else ()
    return np.array([p.domain.to_line(x) if p in own else x for p, x in zip(model.parameters, values, strict=True)])


def solve(log: LifeData, pooled: Sample, space: Space, plain: Values) -> Solution | None:
    """`plain` is the fit of the base model, which is where this one starts."""
    model, whole = space.model, HistorySample(**vars(replace(pooled)), histories=Histories.of(log, pooled.ages.unit))
    sample = replace(whole, histories=whole.histories.thinned(model.repair != AS_OLD))
    gap = log.total_time / log.n_failed / pooled.ages.unit
    seeds = [{**plain, "age_kept": STARTS_KEPT[-1]}]
    seeds += [{"scale": gap, "shape": 1.5, "age_kept": q} for q in STARTS_KEPT * (model.repair != AS_OLD)]
    with np.errstate(all="ignore"):
        starts = np.unique([space.coordinates({**seed, "frailty_variance": 0.3}, sample) for seed in seeds], axis=0)
        optima = Multistart(space, Summaries(sample, sample, sample)).from_starts(starts, sample)
        found = Solution(space, optima[0], sample) if optima else None
        return _tilted(found, sample, whole) if found and sample.histories is not whole.histories else found


def _tilted(found: Solution, part: HistorySample, whole: HistorySample) -> Solution:
    space, model, best = found.space, found.space.model, None
    for _ in range(MOST_TILTS):
        here = np.array([found.values[name] for name in model.names], dtype=float)
        points = here[:, None] + TILT_STEP * np.maximum(here, 0.01)[:, None] * np.eye(len(here), len(here) + 1, 1)
        values, scales = dict(zip(model.names, points[..., None], strict=True)), _plain_scales(model, points)
        heights = whole.loglik(model, values)
        gaps = heights - part.loglik(model, values)
        sample = replace(part, tilt=(scales[:, 0], (gaps[1:] - gaps[0]) / (np.diag(scales, 1) - scales[:, 0]), gaps[0]))
        if best and not heights[0] > best.loglik:
            break
        best = Solution(space, replace(found.optimum, loglik=float(heights[0])), sample)
        (optimum,) = maximize(lambda z, _, s=sample: space.loglik(z, s), found.optimum.z[None], axes=found.optimum.axes)  # type: ignore[misc]
        found = Solution(space, optimum, sample)
        if optimum.loglik < best.loglik + SETTLED:
            return found
    return best or found
