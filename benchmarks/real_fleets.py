"""Fleets whose machines differ and whose repairs help: how often the recommendation's answers are right.

`real_fleets.py [SAMPLES [FIRST_SEED]]` runs the truths, and `real_fleets.py speed` the timings.
"""

import math
import sys
import time
from functools import cache
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from timing import side_by_side, verdict

import bathtub_core as bc
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from fleets import Fleet

TRUTHS = {
    "alike, no trend": Fleet(12, 0.15, 1),
    "alike, wearing": Fleet(20, 0.4, 2),
    "gamma, no trend": Fleet(15, 0.08, 1, "gamma"),
    "lognormal, no trend": Fleet(30, 0.2, 1, "lognormal"),
    "lognormal, 6 wearing": Fleet(6, 0.2, 1.6, "lognormal"),
    "a few bad, no trend": Fleet(25, 0.1, 1, "a few bad"),
    "as new": Fleet(10, 0.12, 2, kept=0),
    "as new, clusters": Fleet(10, 0.07, 0.7, kept=0),
    "half the age, type II": Fleet(10, 0.25, 2.5, kept=0.5),
    "type I": Fleet(15, 0.3, 2.2, kept=0.3, kijima=1),
    "type II and gamma": Fleet(20, 0.25, 2, "gamma", kept=0.4),
}
NEW_SYSTEM = 10  # repairs' cost
mean_count = cache(Fleet.mean_count)


def trial(truth, seed):
    log, coming = truth.log(seed, ahead=0.2)
    analysis = Analysis(log, None)
    ranking, views = analysis.ranking(), views_of(analysis)
    found, best = bc.mean_repairs(ranking, 1.0), bc.optimal_replacement(ranking, NEW_SYSTEM, 1)
    doubt, f = best.doubt(0.95), ranking.recommended
    low, high = bc.forecast_failures(ranking, log, 0.2).interval()
    return {
        "held": found.lower <= mean_count(truth, 1.0) <= found.upper,
        "width": math.log(found.upper / found.lower),
        "forecast held": low <= coming <= high,
        "trend by test": bc.trend_test(log).pvalue < 0.05,
        "trend stated": views.shape().finding in ("shown", "probable"),
        "told to replace": best.age < math.inf and not (doubt.whether or doubt.when),
        "not plain": f.is_variant,
    }


def study(samples, first):
    with Pool() as pool:
        for name, truth in TRUTHS.items():
            results = pool.starmap(trial, [(truth, seed) for seed in range(first, first + samples)])
            figures = {key: np.mean([each[key] for each in results]) for key in results[0]}
            width = math.exp(np.median([each["width"] for each in results]))
            said = ", ".join(f"{key} {share:.0%}" for key, share in figures.items() if key != "width")
            print(f"{name}: {said}; upper over lower {width:.2f}; {verdict(figures['held'] >= 0.92)}", flush=True)


def speed():
    log = Fleet(23, 0.035, 2.4, kept=0.2).log(0)
    (ours, _), (plain, _) = side_by_side(lambda: bc.compare(log).recommended, lambda: bc.compare(log))
    print(f"{log.n_failed} repairs: {ours:.2f} s, {ours / plain:.1f} times the plain models alone")
    for systems in (10**3, 10**4, 10**5):
        log, began = Fleet(systems, 0.2, 2, "gamma", kept=0.4).log(0), time.perf_counter()
        f = bc.compare(log).recommended
        print(f"{log.n_failed:,} repairs: {time.perf_counter() - began:.1f} s; {f.estimates}")


if __name__ == "__main__":
    arguments = [*sys.argv[1:], None, None]
    speed() if arguments[0] == "speed" else study(int(arguments[0] or 100), int(arguments[1] or 2000))
