"""How often the recommended answer is right. Seeded, so it repeats exactly.

    python benchmarks/answers.py [TRUTH ...]

The first run fits every sample, and keeps the fits; later runs only apply the present rules to them.
"""

import itertools
import math
import sys
from multiprocessing import Pool

import numpy as np
import pandas as pd
from simulated_fits import DESIGNS, HELD_OUT, SAMPLES, TRUTHS, TUNING, ranking
from timing import verdict

import bathtub_core as bc
from bathtub_core.uncertainty.trends import shape_support

SHARES = np.array([0.01, 0.1])
COSTS = 1, 5


def trial(name, design, number):
    """A sample with no recommendation counts as a miss."""
    truth, ranked = TRUTHS[name], ranking(name, design, number)
    row = {"truth": name, "design": design, "B1": False, "B10": False}
    choice = ranked.recommended
    if choice is None:
        return row
    found, lives = bc.quantile_interval(ranked, SHARES), truth.ppf(SHARES)
    row["B1"], row["B10"] = (found.lower <= lives) & (lives <= found.upper)
    if truth.model in ("weibull", "exponential"):
        own = bc.quantile_interval(ranked.weibull, 0.1)
        with np.errstate(all="ignore"):
            row["width"] = np.log(found.upper[1] / found.lower[1]) / np.log(own.upper / own.lower)
    best, advice = bc.optimal_replacement(truth, *COSTS), bc.optimal_replacement(ranked, *COSTS)
    shape = choice.curve.hazard_shape().kind
    row |= {
        "Weibull": choice.model == "weibull",
        "max life": math.isfinite(choice.curve.max_life),
        "bathtub": shape == "bathtub",
        "wear-out": shape == "increasing" and shape_support(choice) == "shown",
        "flexible": choice.is_flexible,
        "regret": best.regret(advice.age),
    }
    if number % 4 == 0:  # these take longer than all the rest
        low, high = advice.interval()
        row |= {"age range": low <= best.age <= high} | forecast_trial(truth, ranked, number)
    return row


def forecast_trial(truth, ranked, number):
    """Whether the prediction interval holds the survivors' failures over half the time observed."""
    data = ranked[0].data
    if not data.n_censored:
        return {}
    ages, horizon = data.lower[~data.failed], data.longest / 2
    chances = 1 - truth.sf(ages + horizon) / truth.sf(ages)
    failures = np.random.default_rng(number).binomial(data.count[~data.failed], chances).sum()
    low, high = bc.forecast_failures(ranked, data, horizon).interval()
    return {"forecast": low <= failures <= high}


def summarise(trials):
    trials = trials.astype(dict.fromkeys(trials.columns[2:], float))
    by_cell = trials.groupby(["truth", "design"], sort=False)
    cells = by_cell.mean().assign(**({"width": by_cell["width"].median()} if "width" in trials else {}))
    print(cells.round(2).to_string(na_rep=""))
    for title, truths in (("Tuning", TUNING), ("Held out", HELD_OUT)):
        part = trials[trials.truth.isin(list(truths))]
        if part.truth.nunique() < len(truths):
            continue
        mean, worst = part.mean(numeric_only=True), cells.loc[list(truths), ["B1", "B10"]].min()
        print(f"\n{title}:")
        for life in ("B1", "B10"):
            met = verdict(0.93 <= mean[life] <= 0.97 and worst[life] >= 0.85)
            print(f"  {life} held in {mean[life]:.1%}, worst cell {worst[life]:.0%} (goal 93 to 97%, and 85%); {met}")
        plain = part[part.width.notna()]
        named, ended, width = plain["Weibull"].mean(), plain["max life"].mean(), plain.width.median()
        met = verdict(named >= 0.8 and ended < 0.02 and width <= 1.3)
        print(f"  Weibull data: named in {named:.1%}, maximum life in {ended:.1%}, width {width:.2f}x; {met}")
        print(f"  Mean regret {mean['regret']:.1%} (goal 10%); {verdict(mean['regret'] <= 0.1)}")
        print(f"  Best age in its range {mean['age range']:.1%}; count in its interval {mean['forecast']:.1%}")
        print(f"  Said that no formula is enough {mean['flexible']:.1%}")


if __name__ == "__main__":
    with Pool() as pool:
        jobs = itertools.product(sys.argv[1:] or TRUTHS, DESIGNS, range(SAMPLES))
        summarise(pd.DataFrame(pool.starmap(trial, jobs, chunksize=5)))
