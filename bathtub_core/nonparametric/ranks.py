"""Median ranks, as engineers plot them."""

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.nonparametric.survival import at_risk


def has_ranks(data: LifeData) -> bool:
    return not (data.has_intervals or data.entry.any() or data.counts_events)


def johnson_ranks(data: LifeData) -> tuple[Array, Array]:
    """Each failure time with its adjusted rank. Tied failures share the highest, and go before tied survivors."""
    times, failures = data.tally(data.failed)
    ranks_left = (data.n + 1) * np.cumprod(1 - failures / (1 + at_risk(data, times)))
    return times, data.n + 1 - ranks_left


def median_shares(ranks: Array, units: int) -> Array:
    return np.asarray(special.betaincinv(ranks, units + 1 - ranks, 0.5))
