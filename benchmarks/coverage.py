"""How often the default 95% interval for the B10 life holds the true value. Seeded, so it repeats exactly."""

import itertools
import sys
from multiprocessing import Pool

import numpy as np

import bathtub_core as bc
from bathtub_core.learn.experiments import simulate

SAMPLES = 1000
TRUTHS = {
    "weibull": {"scale": 100, "shape": 1.5},
    "power_generalized_weibull": {"alpha": 1.3082, "beta": 0.8618, "lam": 0.6925},  # the Kevlar bathtub
    "fire": {"alpha": 0.5385, "beta": 0.1967, "lam": 0.8499, "eta": 86.01},  # Aarset's
}


def trial(model, size, scheme, seed):
    """Whether the interval covers, and whether it came from the bootstrap. No interval counts as a miss."""
    truth = bc.distribution(model, **TRUTHS[model])
    try:
        found = bc.quantile_interval(bc.fit(simulate(truth, size, seed, scheme, 0.3), model), 0.1)
    except ValueError:
        return False, False
    return found.lower <= truth.ppf(0.1) <= found.upper, found.method == "bootstrap"


if __name__ == "__main__":
    with Pool() as pool:
        for model, size, scheme in itertools.product(sys.argv[1:] or TRUTHS, (50, 200), ("none", "random")):
            covered, bootstrapped = np.mean(
                pool.starmap(trial, [(model, size, scheme, s) for s in range(SAMPLES)]), axis=0
            )
            censoring = "complete" if scheme == "none" else "30% censored"
            print(
                f"{model}, n = {size}, {censoring}: covers {covered:.1%}; bootstrap in {bootstrapped:.0%}", flush=True
            )
