"""Repair logs: how often the power law's interval holds the true mean count, and how fast a large fleet fits."""

import itertools
from multiprocessing import Pool

import numpy as np
from fitting_speed import lifetimes
from timing import side_by_side, verdict

import bathtub_core as bc

SAMPLES = 1000
DESIGNS = {"1 system, 30 repairs": (1, 30), "20 systems, 3 each": (20, 3), "10 systems, 30 each": (10, 30)}


def fleet(systems, repairs, shape, seed):
    """Ages, systems and ends. The mean count is `repairs` times age to the `shape`, and the ends lie about 1."""
    rng = np.random.default_rng([seed, systems, repairs, round(10 * shape)])
    ends = rng.uniform(0.7, 1.3, systems)
    system = np.repeat(np.arange(systems), rng.poisson(repairs * ends**shape))
    ages = ends[system] * rng.random(len(system)) ** (1 / shape)
    return ages[np.lexsort((ages, system))], system, dict(enumerate(ends))


def covers(systems, repairs, shape, seed):
    found = bc.mean_repairs(bc.fit(bc.LifeData.from_repairs(*fleet(systems, repairs, shape, seed)), "weibull"), 1.0)
    return found.lower <= repairs <= found.upper


if __name__ == "__main__":
    with Pool() as pool:
        for (design, size), shape in itertools.product(DESIGNS.items(), (0.6, 2)):
            share = np.mean(pool.starmap(covers, [(*size, shape, seed) for seed in range(SAMPLES)]))
            print(f"{design}, shape {shape}: covers {share:.1%}; {verdict(0.93 <= share <= 0.97)}", flush=True)
    events, lives = fleet(10_000, 100, 1.5, 0), lifetimes(10**6, censored=True)
    for model in ("weibull", "additive_weibull"):
        (of_log, _), (of_lives, _) = side_by_side(
            lambda model=model: bc.fit(bc.LifeData.from_repairs(*events), model),
            lambda model=model: bc.fit(bc.LifeData.from_times(*lives), model),
        )
        print(f"{model}, 1e6 events: {of_log / of_lives:.1f}x the time of lifetimes; {verdict(of_log < 5 * of_lives)}")
