"""The search for a model's best regular fit: inside its parameter space, at each corner, and at each limit."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting import histories
from bathtub_core.fitting.design import Design
from bathtub_core.fitting.multistart import TIE, Multistart, Summaries
from bathtub_core.fitting.newton import FLAT_ERROR, PROFILE_STEPS, Optimum, maximize_holding
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.solution import Solution
from bathtub_core.fitting.space import SLOPES, Space
from bathtub_core.fitting.spikes import can_start_on_a_failure, is_unbounded
from bathtub_core.fitting.stressed import StressedSample
from bathtub_core.models import RECORDS, Model, Values

RELATIVE_TIE = 1e-10  # the rounding of a large ln L exceeds TIE
REACHES_LIMIT = 0.01  # in ln L: a point this close to a limit shows the same curve
FIRST_STEP = 1e-3  # of the first failure's age
SAME_VALUE = 1e-9  # relative: what a trip to coordinates and back may lose


class Nested(NamedTuple):
    """The fit of a model that this one contains or turns into, and the same curve in this one's parameters."""

    solution: Solution
    values: Values


class Search:
    """Fits models to one data set, and remembers them, since one model's fit is where another's starts."""

    def __init__(self, data: LifeData, modes: Sequence[Array] = (), design: Design | None = None) -> None:
        self.sample, self.design = StressedSample.under(data, design) if design else Sample.of(data, modes), design
        self.data, self.summaries = data, Summaries.of(self.sample)
        self._solved: dict[Hashable, Solution | None] = {}

    def solve(self, model: Model, fixed: Mapping[str, float], rule: bool = False) -> Solution | None:
        """None when no start gives a finite, regular likelihood. `rule` imposes the FIRE paper's maximum life."""
        rule = (rule or model.max_life == "rule") and model.max_life is not None and self.sample.ends_in_failure
        if self.design and model.has_an_end:
            return None
        key = (model.key, rule, *sorted(fixed.items()))
        if key not in self._solved:
            pinned = {"eta": "rule"} if rule and "eta" not in fixed else {}
            space = Space(model, fixed, pinned, self.design.middle if self.design else None)
            with np.errstate(all="ignore"):
                self._solved[key] = self._solve(space)
        return self._solved[key]

    def _solve(self, space: Space) -> Solution | None:
        if base := space.model.base:
            plain = self.solve(base, {name: value for name, value in space.fixed.items() if name in base.names})
            return plain and histories.solve(self.data, self.summaries.fine, space, plain.values)
        nested = list(self._nested(space))
        own, highest_spike = self._inside_and_at_corners(space, [each.values for each in nested] + self._seeds(space))
        reached = [each for each in nested if self._can_reach(space, each.values)]
        limits = [each for each in reached if not self._rises(space, each.values)]
        own = [solution for solution in own if not self._rises(space, solution.values)]
        best = self._best_of(space, own, limits)
        if best is None:
            return None
        unbounded = highest_spike > best.loglik + TIE or is_unbounded(best.space, best.optimum.z, self.summaries.fine)
        return replace(best, unbounded=unbounded)

    def _nested(self, space: Space) -> Iterator[Nested]:
        for key, embed in space.model.contains.items():
            inner = RECORDS[key]
            shared = {"eta": space.fixed["eta"]} if "eta" in space.fixed and inner.max_life else {}
            if solution := self.solve(inner, shared, rule="eta" in space.pinned):
                yield Nested(solution, {**embed(**solution.values), SLOPES: solution.slopes})

    def _seeds(self, space: Space) -> list[Values]:
        """The record's own starting points, which it derives from other models' fits."""
        fits = [(self.solve(RECORDS[key], {}), near) for key, near in space.model.starts.items()]
        return [values for solution, near in fits if solution for values in near(**solution.values)]

    def _inside_and_at_corners(self, space: Space, seeds: list[Values]) -> tuple[list[Solution], float]:
        """The regular solutions, corners first so that they win ties, and the ln L of the highest spike."""
        searches = [Multistart(space, self.summaries)]
        found = [] if self._ends_at_last_failure(space) else searches[0].best_solutions(seeds)
        for corner in self._corners(space, found):
            searches.append(Multistart(corner, self.summaries))
            found = searches[-1].best_solutions(seeds + [solution.values for solution in found[:1]]) + found
        return found, max((spike for search in searches for spike in search.spikes), default=-np.inf)

    def _best_of(self, space: Space, own: list[Solution], limits: list[Nested]) -> Solution | None:
        """A clear maximum if it is as high as anything; else the simplest model that is; else the end of a ridge.

        So the result is never worse than a nested model's fit, and a flat maximum never hides a simpler form.
        """
        everything = own + [limit.solution for limit in limits]
        top = max((solution.loglik for solution in everything), default=-np.inf)
        as_good = top - (TIE + RELATIVE_TIE * abs(top))
        leaders = [solution for solution in own if solution.loglik > as_good]
        simpler = [limit for limit in limits if limit.solution.loglik > as_good]
        maximum = next((solution for solution in leaders if solution.optimum.is_maximum), None)
        if (maximum and maximum.optimum.largest_error < FLAT_ERROR) or not simpler:
            return maximum or max(leaders, key=lambda solution: solution.loglik, default=None)
        limit = min(simpler, key=lambda each: len(each.solution.shown.space.model.parameters))
        beaten = tuple(other.shown for other in everything if other.shown.is_regular and other.loglik < as_good)
        return replace(self._near(space, limit, own, top), turns_into=limit.solution.shown, rivals=beaten)

    def _near(self, space: Space, limit: Nested, own: list[Solution], top: float) -> Solution:
        """A point far along the way to the limit; or the nearest found, if the parameters cannot express one."""
        z = space.coordinates(limit.values, self.sample)
        loglik = float(space.loglik(z, self.summaries.fine))
        near = Solution(space, Optimum(z, loglik, np.eye(len(z)), is_maximum=False), self.sample)
        return max([near, *own], key=lambda solution: solution.loglik) if loglik < top - REACHES_LIMIT else near

    def _can_reach(self, space: Space, values: Values) -> bool:
        """Whether a nested fit agrees with the parameters that are held, and its end of life with the data."""
        held = space.point(space.coordinates(values, self.sample), self.sample)
        names = [name for name in (*space.fixed, "eta") if name in values]
        return all(np.isclose(held[name], values[name], rtol=SAME_VALUE, atol=0) for name in names)

    def _rises(self, space: Space, values: Values) -> bool:
        """Whether a short failure-free life beats none, which is then no maximum, even if only a spike lies beyond."""
        step = FIRST_STEP * self.sample.ages.first_failure
        if not can_start_on_a_failure(space, self.sample) or values["threshold"] > step / 10:
            return False
        starts = np.array([space.coordinates({**values, "threshold": each}, self.sample) for each in (0, step)])
        held = [parameter.name for parameter in space.free].index("threshold")
        none, short = maximize_holding(lambda z, _: space.loglik(z, self.summaries.fine), held, starts, PROFILE_STEPS)
        return short.loglik > none.loglik

    def _ends_at_last_failure(self, space: Space) -> bool:
        """With complete data and a finite density at eta, a larger eta can only lose."""
        complete = self.sample.size == len(self.sample.failures.times)
        return complete and space.model.max_life == "longest" and "eta" in [p.name for p in space.free]

    def _corners(self, space: Space, found: list[Solution]) -> Iterator[Space]:
        """An end of life can be best exactly at an observed age, where the likelihood has a corner."""
        free, sample, ages = [parameter.name for parameter in space.free], self.sample, self.sample.ages
        is_exact = sample.failures.times.min(initial=np.inf) == ages.first_failure
        if "threshold" in free and is_exact and not space.model.starts_steeply:
            yield replace(space, pinned={"threshold": "first_failure"})
        if "eta" not in free:
            return
        if space.model.max_life == "longest" and sample.failures.times.max(initial=0) == ages.oldest:
            yield replace(space, pinned={"eta": "oldest"})
        ends = np.concatenate([sample.early.times, sample.intervals.upper])
        if (ends := ends[ends > ages.oldest]).size:
            nearest = ends[np.abs(ends - (found[0].values["eta"] if found else 1)).argmin()]
            yield replace(space, pinned={"eta": float(nearest)})
