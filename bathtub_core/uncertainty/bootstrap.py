"""The parametric bootstrap: many samples from a fit, each fitted again, all maximized as one array."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.fitting import histories
from bathtub_core.fitting.newton import maximize
from bathtub_core.fitting.result import Fit
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.smoothing import Smoother
from bathtub_core.fitting.solution import Solution
from bathtub_core.fitting.space import SLOPES, Space
from bathtub_core.fitting.spikes import is_spike
from bathtub_core.fitting.starts import typical_starts
from bathtub_core.fitting.stressed import StressedSample
from bathtub_core.models import FLEXIBLE, Distribution
from bathtub_core.uncertainty.memory import PerFit
from bathtub_core.uncertainty.resampling import drawn_modes, scheme_of, simulated_rows
from bathtub_core.work import report, run

SAMPLES = 400
BATCH = 50
BINS = 40  # to which a sample is condensed...
VERY_MANY = 10**7  # ... unless its failures pin the fit down more finely than that
_REPLICATES = PerFit[list[Distribution]]()


class TooFewRefits(ValueError):
    def __str__(self) -> str:
        return "These data hold too little to repeat this fit on simulated samples. Try a simpler model or method."


def replicates(f: Fit) -> list[Distribution]:
    """The refitted distributions that all of a fit's bootstrap intervals share. None if too few could be fitted."""
    return list(_REPLICATES.get(f, lambda: run(_replicates, f)))


def _replicates(f: Fit) -> list[Distribution]:
    try:
        return [each.distribution for _, each in refits(f, SAMPLES, 0)]
    except TooFewRefits:
        return []


def refits(f: Fit, samples: int, seed: int) -> Iterator[tuple[LifeData, Solution]]:
    """Samples that cannot determine the model are passed over, as the real data would have been."""
    if samples < 20:
        raise ValueError("The bootstrap needs at least 20 samples.")
    scheme, rng = scheme_of(f), np.random.default_rng(seed)
    batch = int(np.clip(2e6 // simulated_rows(f.data), 2, BATCH))
    done, bins = 0, BINS if f.data.n_failed < VERY_MANY else 10 * BINS
    for _ in range(0, 4 * samples, batch):
        report(done / samples, f"Refitting simulated samples: {done} of {samples}")
        drawn = [_recorded(scheme.sample(rng), f.resolution) for _ in range(min(batch, samples - done))]
        usable = [(data, _sample(data, f, rng)) for data in drawn if not f.design or f.design.suits(data)]
        usable = [(data, sample) for data, sample in usable if len(sample.failure_times) >= max(f.n_params, 1)]
        for ends_in_failure in (True, False):
            group = [(data, sample) for data, sample in usable if sample.ends_in_failure == ends_in_failure]
            if f.is_variant:  # each history has its own likelihood, so they cannot be stacked
                space, start = f.solution.space, f.solution.distribution.values_in
                solutions = [histories.solve(log, sample, space, start(sample.ages.unit)) for log, sample in group]
            else:
                solutions = _refit(f.solution, [sample for _, sample in group], bins) if group else []
            for (data, _), solution in zip(group, solutions, strict=True):
                if solution:
                    done += 1
                    yield data, solution
        if done >= samples:
            return
    if done < 20:
        raise TooFewRefits


def _sample(data: LifeData, f: Fit, rng: np.random.Generator) -> Sample:
    return StressedSample.under(data, f.design) if f.design else Sample.of(*drawn_modes(data, f.curve, rng))


def _recorded(data: LifeData, resolution: float | None) -> LifeData:
    if resolution is None:
        return data
    low = np.maximum((np.round(data.lower / resolution) - 0.5) * resolution, 0)
    high = (np.round(data.lower / resolution) + 0.5) * resolution
    return replace(data, lower=np.where(data.exact, low, data.lower), upper=np.where(data.exact, high, data.upper))


def _refit(original: Solution, samples: list[Sample], bins: int) -> list[Solution | None]:
    """From the original fit. If that lay on an edge, a new sample's best may lie inside, so start there too."""
    if original.space.model.key == FLEXIBLE.key:
        return [Smoother(sample).solution() for sample in samples]
    samples = [sample.condensed(bins) for sample in samples]
    stack = samples[0].stacked_with(samples[1:])
    with np.errstate(all="ignore"):
        space = _space_for(original.shown.space, samples[0])
        values = Distribution(space.model, original.shown.values, original.sample.ages.unit).values_in(stack.ages.unit)
        values[SLOPES] = original.shown.slopes
        if "eta" in values:
            values["eta"] = np.maximum(values["eta"], stack.ages.oldest * 1.001)
        if "threshold" in values:
            values["threshold"] = np.minimum(values["threshold"], stack.ages.first_failure * 0.999)
        tries = [_maximize_all(space, space.coordinates(values, stack), samples, stack)]
        if not original.is_regular:
            space = _space_for(original.space, samples[0])
            interior = typical_starts(space, samples[0])
            tries.append(_maximize_all(space, interior[space.loglik(interior, samples[0]).argmax()], samples, stack))
    return [max(filter(None, own), key=lambda s: s.loglik, default=None) for own in zip(*tries, strict=True)]


def _space_for(space: Space, sample: Sample) -> Space:
    """The maximum life is found afresh in each sample, as a fit of that sample would find it."""
    pin = "rule" if space.model.max_life == "rule" else space.pinned.get("eta", "")
    is_pinned = sample.ends_in_failure and "eta" not in space.fixed and pin in ("rule", "oldest")
    return replace(space, pinned={"eta": pin} if is_pinned else {})


def _maximize_all(space: Space, starts: Array, samples: list[Sample], stack: Sample) -> list[Solution | None]:
    shape = (len(samples), space.size)
    starts = np.broadcast_to(starts.reshape(-1, shape[1]), shape) if space.free else np.zeros(shape)
    optima = maximize(lambda z, which: space.loglik(z, stack.take(which)), starts, 25)
    found = [Solution(space, optimum, sample) for optimum, sample in zip(optima, samples, strict=True)]
    return [s if np.isfinite(s.loglik) and not is_spike(space, s.optimum, s.sample) else None for s in found]
