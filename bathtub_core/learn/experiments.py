"""The computations behind the demonstrations."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache

import numpy as np

from bathtub_core.data import Array, LifeData, load_dataset
from bathtub_core.fitting.newton import maximize
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.space import Space
from bathtub_core.models import MODELS, Distribution

SCHEMES = {
    "none": "Run every unit to failure",
    "time": "Stop at a set time",
    "failures": "Stop after a set number of failures",
    "random": "Withdraw units at random",
}
MOST_SIMULATED = 100_000
Best = tuple[float, Distribution]  # ln L, and the curve that has it


def simulate(d: Distribution, size: int, seed: int, scheme: str = "none", censored: float = 0.3) -> LifeData:
    """A life test in which about the share `censored` of the units survive."""
    if not 2 <= size <= MOST_SIMULATED or not 0 < censored < 1:
        raise ValueError(f"Simulate from 2 to {MOST_SIMULATED:,} units, with between 0 and 100% of them censored.")
    rng = np.random.default_rng(seed)
    lives = np.maximum(d.rvs(size, rng), 1e-300)
    stop: Array | float = np.inf
    if scheme == "time":
        stop = d.ppf(1 - censored)
    elif scheme == "failures":
        stop = np.sort(lives)[max(round(size * (1 - censored)), 1) - 1]
    elif scheme == "random":  # withdrawal is uniform up to an age m, which censors the share E min(T, m) / m
        early, late = np.clip(d.ppf(np.array([1e-4, 0.9999]) * d.share_that_fails), 1e-90, 1e90)
        reach = np.geomspace(early, 1000 * late, 600)
        stop = np.interp(-censored, -d.restricted_mean(reach) / reach, reach) * (1 - rng.random(size))
    if not (np.minimum(lives, stop) < 1e99).all():
        raise ValueError("Under this curve some units practically never fail. Censor a larger share of them.")
    if not (lives <= stop).any():
        raise ValueError("No unit failed in this sample. Censor fewer units, or draw more.")
    return LifeData.from_times(np.minimum(lives, stop), lives <= stop, name=f"Simulated {d.record.name}, seed {seed}")


def ttt_steps(d: Distribution, samples: int, size: int, seed: int) -> Array:
    """For each of many complete samples, the time on test between one failure and the next."""
    draws = np.random.default_rng(seed).standard_exponential((samples, size))
    lives = np.exp(np.interp(np.log(np.sort(draws)), *_log_quantiles(d)))
    return np.asarray(np.diff(lives, prepend=0) * np.arange(size, 0, -1))


@lru_cache(maxsize=16)
def _log_quantiles(d: Distribution) -> tuple[Array, Array]:
    log_H = np.linspace(-20, 3.2, 600)
    return log_H, np.log(np.clip(d.age_at_cumulative_hazard(np.exp(log_H)), 1e-200, 1e200))


def through_points(heights: Sequence[float]) -> Callable[[Array], Array]:
    """A smooth curve from (0, 0) to (1, 1) through evenly spaced points, rising wherever the points allow it."""
    from scipy.interpolate import CubicSpline, PchipInterpolator  # slow to import

    knots, values = np.linspace(0, 1, len(heights) + 2), [0, *heights, 1]
    spline = CubicSpline(knots, values)
    rises = (spline(np.linspace(0, 1, 501), 1) > -1e-12).all()
    curve: Callable[[Array], Array] = spline if rises else PchipInterpolator(knots, values)
    return curve


def _best_with(key: str, scale: str, fixed: dict[str, float], start: dict[str, float], sample: Sample) -> Best:
    """Maximizes from one point and, unlike a fit, accepts a spike."""
    space = Space(MODELS[key], fixed)
    with np.errstate(all="ignore"):
        # A scale is known to about one part in its shape, which the optimiser would take many steps to find out.
        axes = np.diag([1 / max(*fixed.values(), 1) if p.name == scale else 1.0 for p in space.free])
        optimum = maximize(lambda z, _: space.loglik(z, sample), space.coordinates(start, sample)[None], axes=axes)[0]
        return sample.in_data_unit(optimum.loglik), space.distribution(optimum.z, sample)


@cache
def _aarset(resolution: float | None) -> Sample:
    data = load_dataset("aarset")
    return Sample.of(data if resolution is None else data.rounded(resolution))


def on_the_ridge(beta: float) -> Best:
    """The best IDUB fit to Aarset's data with this beta, and its ln L."""
    return _best_with("idub", "alpha", {"beta": beta}, {"alpha": 1 + 1 / beta, "theta": 0.7 / beta}, _aarset(None))


def up_the_spike(shape: float, resolution: float | None) -> Best:
    """The best additive Weibull fit to Aarset's data with this wear-out shape, and its ln L."""
    sample = _aarset(resolution)
    # Rounded, a wall can stand at either end of the last cell.
    scales = (1,) if resolution is None else (1, 85.5 / 86.5)
    starts = [{"scale1": 0.7, "shape1": 0.7, "scale2": scale} for scale in scales]
    tops = [_best_with("additive_weibull", "scale2", {"shape2": shape}, start, sample) for start in starts]
    return max(tops, key=lambda top: top[0])
