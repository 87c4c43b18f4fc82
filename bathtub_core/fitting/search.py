"""The search for the best regular fit: many starts, every nested model, and every corner of the likelihood."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting.climb import Summit, climb, finish
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.space import Space
from bathtub_core.fitting.spikes import is_spike, is_unbounded, leans_on_one_interval
from bathtub_core.fitting.starts import typical_starts
from bathtub_core.models import RECORDS, Distribution, Model, Values

COARSE_BINS, FINE_BINS = 32, 300
TIE = 1e-5  # in ln L


@dataclass(frozen=True)
class Solution:
    space: Space
    summit: Summit
    sample: Sample
    turns_into: Solution | None = None  # the simpler model whose fit this one only approaches
    unbounded: bool = False
    rivals: tuple[Solution, ...] = ()  # of a limit: the regular fits that it beat

    @property
    def shown(self) -> Solution:
        return self.turns_into or self

    @property
    def height(self) -> float:
        return self.shown.summit.height

    @property
    def is_regular(self) -> bool:
        return self.summit.is_peak and self.turns_into is None

    @cached_property
    def leans_on_one_interval(self) -> bool:
        with np.errstate(all="ignore"):
            return leans_on_one_interval(self.shown.space, self.shown.summit, self.sample)

    @property
    def values(self) -> Values:
        return self.space.point(self.summit.z, self.sample)

    @cached_property
    def distribution(self) -> Distribution:
        return self.space.distribution(self.summit.z, self.sample)


class Search:
    """Fits models to one data set, and remembers them, since one model's fit is where another's starts."""

    def __init__(self, data: LifeData, modes: Sequence[Array] = ()) -> None:
        self.sample = Sample.of(data, modes)
        self.fine = self.sample.condensed(FINE_BINS)
        self.coarse = self.fine.condensed(COARSE_BINS)
        self._solved: dict[tuple[object, ...], Solution | None] = {}

    def solve(self, model: Model, fixed: Mapping[str, float], rule: bool = False) -> Solution | None:
        """None when no start gives a finite, regular likelihood. `rule` imposes the FIRE paper's maximum life."""
        rule = (rule or model.max_life == "rule") and model.max_life is not None and self.sample.ends_in_failure
        key = (model.key, rule, *sorted(fixed.items()))
        if key not in self._solved:
            with np.errstate(all="ignore"):
                self._solved[key] = self._solve(model, fixed, rule and "eta" not in fixed)
        return self._solved[key]

    def _solve(self, model: Model, fixed: Mapping[str, float], rule: bool) -> Solution | None:
        space = Space(model, fixed, {"eta": "rule"} if rule else {})
        nested = list(self._nested(space))
        seeds = [values for _, values in nested]
        for key, near in model.starts.items():
            seeds += near(**other.values) if (other := self.solve(RECORDS[key], {})) else []
        found, spikes = ([], []) if self._ends_at_last_failure(space) else self._explore(space, seeds)
        for corner in self._corners(space, found):
            at_corner, more_spikes = self._explore(corner, seeds + [solution.values for solution in found[:1]])
            found, spikes = at_corner + found, spikes + more_spikes
        limits = [(solution, values) for solution, values in nested if self._reaches(space, values)]
        best = self._choose(space, found, limits)
        if best is None:
            return None
        unbounded = max(spikes, default=-np.inf) > best.height + TIE
        return replace(best, unbounded=unbounded or is_unbounded(best.space, best.summit.z, self.fine))

    def _choose(self, space: Space, found: list[Solution], limits: list[tuple[Solution, Values]]) -> Solution | None:
        """A clear peak if it is as high as anything; else the simplest model that is; else the end of a ridge."""
        top = max((solution.height for solution in found + [limit for limit, _ in limits]), default=-np.inf)
        tie = TIE + 1e-10 * abs(top)
        leaders = [solution for solution in found if solution.height > top - tie]
        as_good = [(limit, values) for limit, values in limits if limit.height > top - tie]
        peak = next((solution for solution in leaders if solution.summit.is_peak), None)
        if (peak and peak.summit.spread < 3) or not as_good:
            return peak or max(leaders, key=lambda solution: solution.height, default=None)
        limit, values = min(as_good, key=lambda pair: len(pair[0].shown.space.model.parameters))
        z = space.coordinates(values, self.sample)
        near = Solution(space, Summit(z, float(space.loglik(z, self.fine)), np.eye(len(z)), False), self.sample)
        if near.height < top - 0.01:  # the limit cannot be written in this model's parameters: keep the nearest point
            near = max([near, *found], key=lambda solution: solution.height)
        others = [other.shown for other in (*found, *(solution for solution, _ in limits))]
        rivals = tuple(other for other in others if other.is_regular and other.height < top - tie)
        return replace(near, turns_into=limit.shown, rivals=rivals)

    def _nested(self, space: Space) -> Iterator[tuple[Solution, Values]]:
        for key, embed in space.model.contains.items():
            inner = RECORDS[key]
            shared = {"eta": space.fixed["eta"]} if "eta" in space.fixed and inner.max_life else {}
            if solution := self.solve(inner, shared, rule="eta" in space.pinned):
                yield solution, embed(**solution.values)

    def _reaches(self, space: Space, values: Values) -> bool:
        """Whether a nested fit agrees with the parameters that are held, and its end of life with the data."""
        held = space.point(space.coordinates(values, self.sample), self.sample)
        names = [name for name in (*space.fixed, "eta") if name in values]
        return all(np.isclose(held[name], values[name], rtol=1e-9, atol=0) for name in names)

    def _ends_at_last_failure(self, space: Space) -> bool:
        """With complete data and a finite density at eta, a larger eta can only lose."""
        complete = self.sample.size == len(self.sample.failures.times)
        return complete and space.model.max_life == "longest" and "eta" in [p.name for p in space.free]

    def _corners(self, space: Space, found: list[Solution]) -> Iterator[Space]:
        """An end of life can be best exactly at an observed age, where the likelihood has a corner."""
        free = [parameter.name for parameter in space.free]
        if "threshold" in free and self.sample.failures.times.min(initial=np.inf) == self.sample.marks.ceiling:
            yield replace(space, pinned={"threshold": "ceiling"})
        if "eta" in free:
            if (
                space.model.max_life == "longest"
                and self.sample.failures.times.max(initial=0) == self.sample.marks.floor
            ):
                yield replace(space, pinned={"eta": "floor"})
            ends = np.concatenate([self.sample.early.times, self.sample.intervals.upper])
            ends = ends[ends > self.sample.marks.floor]
            if ends.size:
                nearest = ends[np.abs(ends - (found[0].values["eta"] if found else 1)).argmin()]
                yield replace(space, pinned={"eta": float(nearest)})

    def _explore(self, space: Space, seeds: list[Values]) -> tuple[list[Solution], list[float]]:
        """The best regular solution and a lower peak, if any, and the heights of the spikes that were set aside."""
        starts = np.array(
            [*typical_starts(space, self.coarse), *(space.coordinates(values, self.sample) for values in seeds)]
        )
        coarse = self.coarse
        if len(space.free) > 3:  # among many hills, the last digits of the times must not decide where a climb ends
            starts, coarse = starts.round(3), coarse.shortened()

        def height(z: Array, _: Array) -> Array:
            return space.loglik(z, coarse)

        summits, spikes = self._sift(space, climb(height, starts, race=True), coarse)
        while space.free and summits and not summits[0].at_rest:
            summits, more_spikes = self._sift(space, [finish(height, summits[0]), *summits[1:]], coarse)
            spikes += more_spikes
        lower_peak = [summit for summit in summits[1:] if summit.is_peak and coarse is self.sample][:1]
        if summits and coarse is not self.fine:
            rivals = [summit for summit in summits[1:4] if summit.is_peak and self.coarse is not self.fine]
            polished = self._polish(space, [summits[0], *rivals], self.fine, 30)
            summits, more_spikes = self._sift(space, polished, self.fine)
            spikes = more_spikes + (spikes if self.coarse is self.fine else [])
        if summits and self.fine is not self.sample:
            exact = float(space.loglik(summits[0].z, self.sample))
            close = abs(exact - summits[0].height) < 0.01
            summits = (
                [replace(summits[0], height=exact)] if close else self._polish(space, summits[:1], self.sample, 12)
            )
        return [
            Solution(space, self._ordered(space, summit), self.sample) for summit in summits[:1] + lower_peak
        ], spikes

    @staticmethod
    def _sift(space: Space, summits: list[Summit], sample: Sample) -> tuple[list[Summit], list[float]]:
        regular: list[Summit] = []
        spikes = []
        for summit in sorted(summits, key=lambda summit: -summit.height - TIE * summit.is_peak):
            if not np.isfinite(summit.height) or (regular and abs(regular[-1].height - summit.height) < 1e-3):
                continue
            if is_spike(space, summit, sample):
                spikes.append(summit.height)
            else:
                regular.append(summit)
        return regular, spikes

    @staticmethod
    def _polish(space: Space, summits: list[Summit], sample: Sample, steps: int) -> list[Summit]:
        starts, axes = np.array([s.z for s in summits]), np.array([s.axes for s in summits])

        def height(z: Array, _: Array) -> Array:
            return space.loglik(z, sample)

        polished = climb(height, starts, steps, axes, race=True)
        for i, (old, new) in enumerate(zip(summits, polished, strict=True)):
            # On broad ground the verdict of `finish` is worth more than another measurement in the same place.
            if new.spread > 1 and np.allclose(new.z, old.z, atol=0.5):
                polished[i] = replace(new, is_peak=old.is_peak)
            elif i == 0 and old.is_peak and not new.is_peak and np.isfinite(new.height):
                polished[i] = finish(height, climb(height, new.z[None], axes=new.axes)[0])
        return polished

    def _ordered(self, space: Space, summit: Summit) -> Summit:
        if space.model.ordered is None or space.fixed:
            return summit
        values = space.point(summit.z, self.sample)
        if (ordered := space.model.ordered(values)) is values:
            return summit
        swapped = replace(summit, z=space.coordinates(ordered, self.sample), axes=np.eye(len(summit.z)) / 100)
        return replace(self._polish(space, [swapped], self.fine, 8)[0], height=summit.height)
