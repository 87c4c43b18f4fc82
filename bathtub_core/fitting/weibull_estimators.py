"""The Weibull by other means than maximum likelihood: a line on its paper, and a bound under an assumed shape."""

import math

import numpy as np
from scipy import special

from bathtub_core.data import DataError, LifeData
from bathtub_core.data.terms import terms_of
from bathtub_core.models import Distribution, distribution
from bathtub_core.nonparametric.ranks import has_ranks, johnson_ranks, median_shares


def rank_regression(data: LifeData) -> Distribution:
    """Median-rank regression of ln t on ln(−ln(1 − F)), "X on Y", with one point for tied failures."""
    if not has_ranks(data):
        raise DataError(
            "Rank regression needs lifetimes with exact failure times and no late entry. Use maximum likelihood."
        )
    times, ranks = johnson_ranks(data)
    if len(times) < 2:
        raise DataError("Rank regression needs failures at two different times. With fewer, use weibayes.")
    slope, intercept = np.polyfit(np.log(-np.log1p(-median_shares(ranks, data.n))), np.log(times), 1)
    return distribution("weibull", scale=math.exp(intercept), shape=1 / slope)


def weibayes(data: LifeData, shape: float, level: float = 0.95) -> Distribution:
    """The Weibull with this shape whose scale is the one-sided lower bound, for no failures or a few.

    A failure in an interval counts at its start, which keeps the bound safe.
    """
    if not terms_of(data).has_lives:
        raise DataError("Weibayes is for lifetimes. For a repair log, use its as_lifetimes().")
    if not 0 < shape < math.inf:
        raise ValueError(f"The assumed shape must be greater than 0, not {shape:g}.")
    if not 0 < level < 1:
        raise ValueError("The confidence must lie between 0 and 100%: a level of 0.95 is 95%.")
    if not data.has_ages and shape != 1:
        raise DataError("These data give no ages, so only a shape of 1, a constant rate, can be assumed.")
    start, end, units = data.watched
    unit = end.max() or 1.0  # so that the powers cannot overflow
    exposure = units @ ((np.maximum(end, start) / unit) ** shape - (start / unit) ** shape)
    if not exposure > 0:
        raise DataError("No unit is known to have run for any time, so nothing bounds its life.")
    with np.errstate(over="ignore"):
        scale = unit * (exposure / special.gammaincinv(data.n_failed + 1, level)) ** (1 / shape)
    if not 0 < scale < math.inf:
        raise ValueError(f"An assumed shape of {shape:g} gives no usable bound. Shapes are mostly from 0.3 to 10.")
    return distribution("weibull", scale=scale, shape=shape)
