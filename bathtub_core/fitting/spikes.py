"""Telling a maximum that describes the data from one that sits on a few observations."""

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting.newton import Optimum
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.space import Space
from bathtub_core.models.laws import Law

AT_THE_FAILURE = 0.01  # of its age
TALLEST = 4  # times the mean density beside it
REPAIRS_IN_A_TREND = 5  # a rise that fewer repairs show is a cluster


def can_spike(space: Space, sample: Sample) -> bool:
    """Intervals bound every likelihood; so does a maximum life that stays clear of the exact failures."""
    movable_end = any(parameter.name == "eta" for parameter in space.free)
    sharpens = space.model.spike is not None and not space.model.spike(1, 1).keys() <= space.fixed.keys()
    # A flexible model can imitate an end of life, against which slopes can line failures up.
    builds_a_wall = sample.n_slopes > 0 and len(space.free) > 2
    return bool(sample.failures.times.size) and (movable_end or sharpens or builds_a_wall)


def can_start_on_a_failure(space: Space, sample: Sample) -> bool:
    """Then the likelihood grows without end as the failure-free life nears that failure, under a shape below 1."""
    is_free = any(parameter.name == "threshold" for parameter in space.free) and space.model.starts_steeply
    is_exact = sample.failures.times.min(initial=np.inf) == sample.ages.first_failure
    return bool(is_free and is_exact and space.fixed.get("shape", 0) < 1)


def is_spike(space: Space, optimum: Optimum, sample: Sample) -> bool:
    """Whether the fit owes its height to detail finer than the gaps between failures.

    Each slope can line one more failure up with a spike, so the gaps then reach that many failures farther.
    """
    if not ((has_threshold := can_start_on_a_failure(space, sample)) or can_spike(space, sample)):
        return False
    values = space.point(optimum.z, sample)
    if has_threshold:
        return bool(values["threshold"] > (1 - AT_THE_FAILURE) * sample.ages.first_failure and not optimum.is_maximum)
    reach, sample = 1 + sample.n_slopes, sample.aligned(space.slopes(optimum.z))
    if len(times := sample.failures.times) <= reach:
        return False
    law, log_t = space.model.evaluate(times, values), np.log(times)
    gaps, none = log_t[reach:] - log_t[:-reach], np.full(reach, np.inf)
    spans = [np.minimum(np.minimum(np.append(gaps, none), np.append(none, gaps)), gaps.max())]
    if not optimum.is_maximum:  # a true maximum may be steep after a long gap; a run that is still sharpening may not
        spans.append(np.append(np.full(reach, gaps.mean()), gaps))
    before = space.model.evaluate(times * np.exp(-np.multiply.outer([0.05, 0.5], spans)), values)
    last_rise, whole_rise = np.minimum(law.log_hazard - before.log_hazard, 50)
    leaps = (last_rise > 0.02) & (last_rise > 0.4 * np.abs(whole_rise))  # a smooth hazard gives a tenth
    if (leaps & np.isfinite(law.H)).any():  # at the very end of life every hazard is infinite
        return True
    if sample.is_log:
        return _ends_in_a_wall(times, law)
    return bool(_stands_out(log_t, law.H, law.log_pdf + log_t, reach + 1).any())


def _ends_in_a_wall(times: Array, law: Law) -> bool:
    """Whether the rate at some repair towers over its mean since the repair a few before."""
    earlier = np.maximum(np.arange(len(times)) - REPAIRS_IN_A_TREND, 0)
    mean_rate = (law.H - law.H[earlier]) / (times - times[earlier])
    return bool((law.log_hazard > np.log(TALLEST * mean_rate))[REPAIRS_IN_A_TREND:].any())


def spikes_on_one_interval(space: Space, optimum: Optimum, sample: Sample) -> bool:
    """Rounding bounds a spike but, if it is fine enough, does not remove it."""
    lower, weights, upper = sample.aligned(space.slopes(optimum.z)).intervals
    if len(lower) < 5 or sample.counts_events or not (space.model.spike or space.model.max_life):
        return False
    values = space.point(optimum.z, sample)
    before, after = (space.model.evaluate(ends, values).H for ends in (lower, upper))
    log_density = np.log(-np.expm1(before - after)) - before - np.log(np.log(upper / lower))
    return bool((_stands_out(np.log(lower), before, log_density) & (weights <= 2)).any())


def _stands_out(log_t: Array, H: Array, log_density: Array, reach: int = 2) -> Array:
    """Where the density of ln t towers over its mean out to the failure `reach` away, on both sides."""
    other = (np.arange(len(log_t)) + np.array([[-reach], [reach]])).clip(0, len(log_t) - 1)
    log_share = np.log(-np.expm1(-np.abs(H - H[other]))) - np.minimum(H, H[other])
    beside = np.fmax.reduce(log_share - np.log(np.abs(log_t - log_t[other])))
    return np.asarray((log_density - beside > np.log(TALLEST)) & np.isfinite(beside))


def is_unbounded(space: Space, z: Array, sample: Sample) -> bool:
    """Sharpens the model's spike on the last failure, and sees whether ln L keeps rising."""
    if space.model.spike is None or not sample.failures.times.size:
        return can_start_on_a_failure(space, sample)
    heights, sample = [], sample.aligned(space.slopes(z))
    for sharpness in (1e7, 1e13):
        spike = space.model.spike(sample.failures.times[-1], sharpness)
        free = {p.name: np.float64(spike[p.name]) for p in space.free if p.name in spike}
        heights.append(sample.loglik(space.model, space.point(z, sample) | free))
    return bool(heights[1] - heights[0] > 5)
