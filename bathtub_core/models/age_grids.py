"""Ages at which a curve is worth evaluating."""

import numpy as np

from bathtub_core.data import Array
from bathtub_core.models.distributions import Distribution

SHARES = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
EVEN = np.linspace(0, 1, 101)[1:]


def ages_for(d: Distribution, end: float) -> Array:
    ages = age_rows(d, end, d.ppf(SHARES * d.share_that_fails)[None])
    return np.unique(ages[ages > 0])


def age_rows(d: Distribution, end: float, quantiles: Array) -> Array:
    """For each curve of a family: even steps, with more where the failures are and where a hazard can be steep."""
    last = d.ends * np.append(1 - np.geomspace(0.01, 1e-6, 5), 1 + 1e-9)
    parts = [end * np.append(EVEN, np.geomspace(1e-5, 0.006, 7)), quantiles, last]
    ages = np.hstack([np.broadcast_to(part, (len(quantiles), part.shape[-1])) for part in parts])
    return np.sort(np.minimum(ages, end))


def lifespan(d: Distribution) -> float:
    """An age by which nearly all is over, unless the tail is so long that the body would vanish."""
    middle, late, last = np.clip(d.ppf(np.array([0.5, 0.8, 0.995]) * d.share_that_fails), 1e-200, 1e200)
    return float(1.04 * d.max_life if d.max_life < 2 * last else min(last, 4 * late, max(12 * middle, late)))
