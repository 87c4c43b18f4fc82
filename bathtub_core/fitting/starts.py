"""Where the optimiser starts."""

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.space import Space
from bathtub_core.fitting.spikes import can_spike
from bathtub_core.models.laws import Numeric

STARTS = {1: 1, 2: 3, 3: 8}  # by the number of free parameters
MANY_STARTS = 20
BATCH = 16


def typical_starts(space: Space, sample: Sample) -> Array:
    """The most promising of many typical parameter sets, with scales drawn from the failure times."""
    if not space.free:
        return np.zeros((1, 0))
    wanted = STARTS.get(len(space.free), MANY_STARTS) + 4 * can_spike(space, sample)
    draws = np.random.default_rng(0).random((len(space.model.parameters), 2, BATCH * wanted))
    times = np.append(sample.failure_times, 1)
    values: dict[str, Numeric] = {}
    for parameter, (position, age) in zip(space.model.parameters, draws, strict=True):
        low, high = parameter.domain.to_line(np.array(parameter.typical, dtype=float))
        values[parameter.name] = parameter.domain.from_line(low + position * (high - low))
        if parameter.time_power == 1:
            own = times[np.minimum((2 * age * len(times)).astype(int), len(times) - 1)]
            values[parameter.name] = np.where(age < 0.7, own, values[parameter.name])
    values["eta"] = sample.ages.oldest * (1 + np.exp(2 - 14 * draws[-1, 0] ** 2))
    if space.model.starts_steeply:  # well short of the first failure, where the spike is
        values["threshold"] = sample.ages.first_failure * 0.97 * draws[-1, 0] ** 0.5
    if sample.is_log and (rate := space.model.as_rate):  # typical values expect about one event; a log has many
        drawn = {name: values[name] for name in space.model.names}
        columns = {name: np.reshape(value, (-1, 1)) for name, value in drawn.items()}
        ends, starts = (
            space.model.evaluate(r.times, columns).H @ r.weights for r in (sample.survivors, sample.entries)
        )
        values |= rate.multiplied(sample.n_failed / (ends - starts), **drawn)
    z = space.coordinates(values, sample)
    # The best of each batch, not the best overall: those would all lead to one maximum.
    heights = space.loglik(z, sample).reshape(wanted, BATCH)
    return np.asarray(z.reshape(wanted, BATCH, -1)[np.arange(wanted), heights.argmax(axis=1)])
