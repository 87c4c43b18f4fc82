"""The best regular point of one parameter space: many starts on a summary of the data, then the best on all of it."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting.newton import NARROW_ERROR, Objective, Optimum, maximize, verify
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.solution import Solution
from bathtub_core.fitting.space import SLOPES, Space
from bathtub_core.fitting.spikes import is_spike
from bathtub_core.fitting.starts import typical_starts
from bathtub_core.models import Values

COARSE_BINS = 32  # enough to tell the maxima apart, at under 100 rows of a kind
FINE_BINS = 300  # enough for ln L to agree with all the data's to a small part of 1
TIE = 1e-5  # in ln L: a hundred times what convergence leaves
SAME_OPTIMUM = 1e-3  # in ln L: runs that stall on one ridge end this far apart
FEW_PARAMETERS = 3  # up to here there are few maxima, so a start's last digits cannot decide which is reached
START_DECIMALS = 3
MOST_RIVALS = 3  # lower maxima that the coarse summary may have put in the wrong order
SUMMARY_ERROR = 0.01  # in ln L: if the summary is this close, its maximum stands for that of all the data
SAME_PLACE = 0.5  # in each coordinate: the nearest offset that `verify` tries
# Each of these runs begins at the maximum of a nearly equal likelihood, and the steps on all the data cost most.
FINE_STEPS, FULL_STEPS, REORDERED_STEPS = 30, 12, 8
REORDERED_ERROR = 0.01  # a cautious guess at the standard errors, which a swap of components has made stale


@dataclass(frozen=True)
class Summaries:
    """One sample at three levels of detail. For small data they are one object."""

    full: Sample
    fine: Sample
    coarse: Sample

    @classmethod
    def of(cls, sample: Sample) -> Self:
        fine = sample.condensed(FINE_BINS)
        return cls(sample, fine, fine.condensed(COARSE_BINS))


class Multistart:
    """`spikes` gathers the ln L of each spike that was set aside."""

    def __init__(self, space: Space, samples: Summaries) -> None:
        self.space, self.samples = space, samples
        self.spikes: list[float] = []

    def best_solutions(self, seeds: list[Values]) -> list[Solution]:
        """The best point that is no spike, verified, with the ln L of all the data; then the next maximum, if any.

        Empty if every run ends on a spike or finds the data impossible. Each seed is a start, so the result is as good
        as any seed that does not lead to a spike.
        """
        full, fine, coarse = self.samples.full, self.samples.fine, self.samples.coarse
        starts = np.array([*typical_starts(self.space, coarse), *(self.space.coordinates(v, full) for v in seeds)])
        if len(self.space.free) > FEW_PARAMETERS:  # so that the fit is the same in any time unit
            starts, coarse = starts.round(START_DECIMALS), coarse.shortened()
        optima = self.from_starts(starts, coarse)
        next_maximum = [optimum for optimum in optima[1:] if optimum.is_maximum and coarse is full][:1]
        if optima and coarse is not fine:
            optima = self._on_fine_summary(optima)
        if optima and fine is not full:
            optima = [self._on_all_data(optima[0])]
        return [Solution(self.space, self._in_order(optimum), full) for optimum in optima[:1] + next_maximum]

    def _objective(self, sample: Sample) -> Objective:
        return lambda z, _: self.space.loglik(z, sample)

    def from_starts(self, starts: Array, sample: Sample) -> list[Optimum]:
        """Verifying the leader can carry it onto a spike, and then the next must be verified."""
        objective, spiked = self._objective(sample), partial(is_spike, self.space, sample=sample)
        optima = self._regular(maximize(objective, starts, compete=True, is_spike=spiked), sample)
        while self.space.free and optima and not optima[0].is_verified:
            optima = self._regular([verify(objective, optima[0], spiked), *optima[1:]], sample)
        return optima

    def _on_fine_summary(self, optima: list[Optimum]) -> list[Optimum]:
        rivals = []
        if self.samples.coarse is not self.samples.fine:  # and not merely shortened
            rivals = [optimum for optimum in optima[1 : 1 + MOST_RIVALS] if optimum.is_maximum]
            self.spikes = []  # those of a coarse summary may be its own making
        return self._regular(self._refined([optima[0], *rivals], self.samples.fine, FINE_STEPS), self.samples.fine)

    def _on_all_data(self, optimum: Optimum) -> Optimum:
        exact = float(self.space.loglik(optimum.z, self.samples.full))
        if abs(exact - optimum.loglik) < SUMMARY_ERROR:
            return replace(optimum, loglik=exact)
        return self._refined([optimum], self.samples.full, FULL_STEPS)[0]

    def _regular(self, optima: list[Optimum], sample: Sample) -> list[Optimum]:
        """Best first, without repeats or spikes. In a tie a maximum goes before a point on a ridge."""
        regular: list[Optimum] = []
        for optimum in sorted(optima, key=lambda optimum: -optimum.loglik - TIE * optimum.is_maximum):
            if not np.isfinite(optimum.loglik) or (regular and abs(regular[-1].loglik - optimum.loglik) < SAME_OPTIMUM):
                continue
            if is_spike(self.space, optimum, sample):
                self.spikes.append(optimum.loglik)
            else:
                regular.append(optimum)
        return regular

    def _refined(self, optima: list[Optimum], sample: Sample, steps: int) -> list[Optimum]:
        objective = self._objective(sample)
        starts, axes = np.array([each.z for each in optima]), np.array([each.axes for each in optima])
        refined = maximize(objective, starts, steps, axes, compete=True)
        for i, (old, new) in enumerate(zip(optima, refined, strict=True)):
            # On flat ground the verdict of `verify` is worth more than another measurement in the same place.
            if new.largest_error > NARROW_ERROR and np.allclose(new.z, old.z, atol=SAME_PLACE):
                refined[i] = replace(new, is_maximum=old.is_maximum)
            elif i == 0 and old.is_maximum and not new.is_maximum and np.isfinite(new.loglik):
                refined[i] = verify(objective, maximize(objective, new.z[None], axes=new.axes)[0])
        return refined

    def _in_order(self, optimum: Optimum) -> Optimum:
        """With interchangeable components in their conventional order."""
        space, sample = self.space, self.samples.full
        if space.model.ordered is None or space.fixed:
            return optimum
        values = space.point(optimum.z, sample)
        if (ordered := space.model.ordered(values)) is values:
            return optimum
        z = space.coordinates({**ordered, SLOPES: space.slopes(optimum.z)}, sample)
        swapped = replace(optimum, z=z, axes=np.eye(len(z)) * REORDERED_ERROR)
        return replace(self._refined([swapped], self.samples.fine, REORDERED_STEPS)[0], loglik=optimum.loglik)
