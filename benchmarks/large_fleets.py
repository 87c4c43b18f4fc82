"""How often the recommended bands and the three phases hold the truth in large fleets. Seeded.

    python benchmarks/large_fleets.py [SAMPLES]

No constant of the flexible hazard or of the phases was chosen on these truths, and no formula holds the first five.
"""

import itertools
import sys
import zlib
from functools import partial

import numpy as np
import pandas as pd
from scipy import integrate, special
from timing import side_by_side, verdict

import bathtub_core as bc

AGES = np.array([0.02, 0.1, 0.25, 0.5, 0.75, 1])
GRID = np.geomspace(1e-14, 1.2, 60_000)
# Each is a cumulative hazard.
OUTSIDE = {
    "fading flaws, then a ramp": lambda t: 0.04 * np.log1p(t / 0.01) + 0.1 * t + 2.5 * np.maximum(t - 0.55, 0) ** 2,
    "a step up": lambda t: 0.05 * t**0.5 + 0.15 * t + 0.03 * np.logaddexp(0, (t - 0.6) / 0.03),
    "two waves": lambda t: (
        0.2 * t + 0.08 * special.expit((t - 0.2) / 0.03) * t**0.1 + 0.25 * special.ndtr(9 * t - 6.3) * t
    ),
    "weak batch, lognormal end": lambda t: (
        0.12 * t - np.log1p(0.06 * np.expm1(-((t / 0.04) ** 0.8))) - special.log_ndtr(-np.log(t / 1.1) / 0.3)
    ),
    "seasons": lambda t: 0.4 * t + 0.012 * np.sin(14 * t) + 0.3 * t**3,
}
OTHERS = {
    "three phases": lambda t: 0.05 * t**0.45 + 0.2 * t + 0.8 * t**7,
    "early and random": lambda t: 0.08 * t**0.4 + 0.25 * t,
}
WEIBULLS = {"Weibull 0.7": lambda t: 0.4 * t**0.7, "Weibull 1": lambda t: 0.4 * t, "Weibull 3": lambda t: t**3}
TRUTHS = OUTSIDE | OTHERS | WEIBULLS
COSTS = 1, 5
PHASES = "early_ends", "floor", "wear_out_begins"


def hazard(H, t):
    return (H(t * 1.00001) - H(t / 1.00001)) / (t * 1.00001 - t / 1.00001)


def fleet(H, units, number, rng):
    """Censored at random. Every fourth is only inspected, and in every fourth half the units enter late."""
    entry = rng.uniform(0, 0.2, units) * (rng.random(units) < 0.5) * (number % 4 == 1)
    lives = np.interp(rng.exponential(size=units) + H(np.maximum(entry, GRID[0])), H(GRID), GRID)
    stops = rng.uniform(0.2, 1.1, units)
    if number % 4 != 3:
        return bc.LifeData.from_times(np.minimum(lives, stops), lives <= stops, entry=entry)
    looks = np.append([0, 0.005, 0.01, 0.02], np.arange(1, 32) * 0.04)
    stops, seen = looks[np.searchsorted(looks, stops)], np.searchsorted(looks, lives)
    lower, upper = np.where(lives <= stops, [looks[seen - 1], looks[seen]], [stops, stops + np.inf])
    return bc.LifeData.from_intervals(lower, upper)


def true_phases(H, data):
    """By their definition, from the first failure to the longest age."""
    ages = np.geomspace(((data.lower + data.upper) / 2).min(), data.longest, 5000)
    rates = hazard(H, ages)
    useful = ages[rates <= 2 * rates.min()]
    return useful[0] if useful[0] > ages[0] else None, rates.min(), useful[-1] if useful[-1] < ages[-1] else None


def best_age(H):
    survival = np.exp(-H(GRID))
    costs = COSTS[0] * survival + COSTS[1] * (1 - survival)
    return GRID[(costs[1:] / integrate.cumulative_trapezoid(survival, GRID)).argmin()]


def trial(name, units, number):
    H = TRUTHS[name]
    data = fleet(H, units, number, np.random.default_rng([zlib.crc32(name.encode()), units, number]))
    ranking = bc.compare(data)
    formulas = type(ranking)(f for f in ranking if f.model != "flexible")
    row = {"truth": name, "units": units, "Weibull": ranking.recommended.model == "weibull"}
    for suffix, source in (("", ranking), (", formulas", formulas)):
        survival, rate = bc.survival_band(source, AGES), bc.hazard_band(source, AGES)
        row["survival" + suffix] = np.mean((survival.lower <= np.exp(-H(AGES))) & (np.exp(-H(AGES)) <= survival.upper))
        row["hazard" + suffix] = np.mean((rate.lower <= hazard(H, AGES)) & (hazard(H, AGES) <= rate.upper))
        row["ratio" + suffix] = np.median(rate.upper / np.maximum(rate.lower, 1e-300))
    if name in OUTSIDE and number % 2 and (best := best_age(H)) < 1:
        low, high = bc.optimal_replacement(ranking, *COSTS).interval()
        row["best age"] = low <= best <= high
    found = bc.phases(ranking)
    for phase, true in zip(PHASES, true_phases(H, data), strict=True):
        stated = getattr(found, phase)
        if true is None:
            row["false phase"] = row.get("false phase", False) or stated is not None
        else:
            row[f"{phase} stated"] = stated is not None
            row[phase] = stated.lower <= true <= stated.upper if stated else np.nan
    return row


def speed():
    for units in (50, 10**4, 10**6):
        data = fleet(OTHERS["three phases"], units, 0, np.random.default_rng(0))
        (alone, _), (whole, _) = side_by_side(partial(bc.fit, data, "flexible"), partial(bc.compare, data))
        print(f"{units:,} rows: the flexible fit takes {alone:.3f} s, or {alone / whole:.1%} of comparing all models")


if __name__ == "__main__":
    jobs = itertools.product(TRUTHS, (2000, 20_000), range(int(sys.argv[1]) if sys.argv[1:] else 12))
    trials = pd.DataFrame(itertools.starmap(trial, jobs)).set_index(["truth", "units"]).astype(float)
    print(trials.groupby(level=[0, 1], sort=False).mean().round(2).to_string(na_rep=""))
    for title, truths in (("Outside the catalogue", OUTSIDE), ("Weibulls", WEIBULLS), ("All", TRUTHS)):
        print(f"\n{title}:\n{trials.loc[list(truths)].groupby('units').mean().round(3).T.to_string(na_rep='')}")
    outside, named = trials.loc[list(OUTSIDE)].groupby("units").mean().min(), trials.loc[list(WEIBULLS)].Weibull.mean()
    print("Bands (goal 92% and 88%):", verdict(outside.survival >= 0.92 and outside.hazard >= 0.88))
    print(f"The Weibull named in {named:.1%} (goal 85%):", verdict(named >= 0.85))
    speed()
