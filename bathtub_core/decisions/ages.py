"""What the decisions share: checking a question's numbers, and finding the best age on a curve."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.models import Distribution
from bathtub_core.models.numerics import extremum
from bathtub_core.text import number
from bathtub_core.uncertainty.envelope import fit_of

Source = Distribution | Fit | Ranking


def curve_of(source: Source | None) -> Distribution:
    if isinstance(source, Fit | Ranking):
        fit_of(source).require_use()
        return fit_of(source).curve
    if not isinstance(source, Distribution):
        raise ValueError("A decision needs a distribution, a fit or a ranking. A fit that failed has no distribution.")
    return source


def require_positive(what: str, value: float, zero_allowed: bool = False) -> None:
    if not (math.isfinite(value) and (value > 0 or (zero_allowed and value == 0))):
        raise ValueError(f"{what} must be {'0 or more' if zero_allowed else 'greater than 0'}, not {value:g}.")


def two_sided_level(confidence: float) -> float:
    """Of the interval whose one limit has this confidence."""
    if not 0.5 < confidence < 1:
        raise ValueError(f"The confidence must lie between 50 and 100%, not {100 * confidence:g}%.")
    return 2 * confidence - 1


def require_reachable(what: str, age: float, d: Distribution) -> None:
    require_positive(what, age, zero_allowed=True)
    if age >= d.max_life:
        raise ValueError(
            f"{what}, {number(age, 6)}, is not below this model's maximum life of {number(d.max_life, 6)}. "
            "Choose a younger age, or a model without a maximum life."
        )


@lru_cache(16)  # a slider asks for the same at each of its stops
def search_ages(d: Distribution, last_survivors: float) -> Array:
    """Ages dense both in probability and in time, so that no dip of a curve falls between two."""
    shares = special.expit(np.linspace(-30, -special.logit(last_survivors), 400)) * d.share_that_fails
    ages = np.clip(d.ppf(shares), 1e-250, min(1e250, d.max_life * (1 - 1e-12)))
    return np.unique(np.concatenate([ages, np.geomspace(ages[100], ages[-1], 200), np.linspace(0, ages[-1], 200)[1:]]))


def best_age(curve: Callable[[Array], Array], ages: Array, direction: int) -> float:
    """The earliest age at which the curve is, within rounding, at its best."""
    with np.errstate(all="ignore"):
        heights = np.nan_to_num(direction * curve(ages), nan=-np.inf, neginf=-np.inf)
        best = int(np.argmax(heights >= heights.max() - 1e-12 * abs(heights.max())))
        return extremum(curve, ages[max(best - 1, 0)], ages[min(best + 1, len(ages) - 1)], direction)
