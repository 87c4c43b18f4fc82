"""Forecasts against what then happened, on real data that are cut short, and on simulated repair logs.

    python benchmarks/backtests.py [FOLDER]

Third-party files are looked for anywhere under FOLDER. Those that are not found are left out.
"""

import itertools
import math
import sys
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import pandas as pd
from timing import verdict

import bathtub_core as bc

BUNDLED = ("aarset", "efron", "kevlar", "device_g")
TUNING = ("alloy_t7987", "shock_absorber", "lfp1370", "ApplianceBField", "ProductE", "LZbearing")
HELD_OUT = ("wang", "transceiver", "haupt", "AlloyC", "BKfatigue10", "BondStrength", "CircuitPack05", "Snubber")
HELD_OUT += ("ConnectorStrength", "HAHN", "NELSON3", "TOB62", "DeviceJ69", "MotorA", "NELS28")
CUTS, REACHES = (0.3, 0.5, 0.7), (1.25, 2)
LOGS, MISS = 200, 40
RELEASED_SCORE = 2.90  # of commit 18bda39, on the bundled and the tuning sets


def load(name, folder):
    if name in (*BUNDLED, *HELD_OUT[:3]):
        return bc.load_dataset(name)
    found = sorted(Path(folder).rglob(f"{name}.*")) if folder else []
    return bc.read_data(found[0]) if found else None


def cut(data, share):
    """The data as they stood when that share of the failures had come, and that age."""
    failed = np.isfinite(data.upper)
    age = np.quantile(data.upper[failed], share, weights=data.count[failed], method="inverted_cdf")
    upper = np.where(data.upper <= age, data.upper, np.inf)
    mode = None if data.mode is None else np.where(np.isfinite(upper), data.mode, "")
    return bc.LifeData.from_intervals(np.minimum(data.lower, age), upper, data.count, mode=mode), float(age)


def cases(data, share):
    """The part to fit, its survivors, and for each reach the horizon and the failures that came."""
    part, age = cut(data, share)
    survivors = int(part.count[np.isinf(part.upper) & (part.lower == age)].sum())
    curve = bc.kaplan_meier(data)
    ends = np.minimum(age * np.array(REACHES), data.lower.max())
    survival = np.append(1, curve.survival)[np.searchsorted(curve.time, [age, *ends], side="right")]
    came = survivors * (1 - survival[1:] / survival[0])
    return part, bc.LifeData.from_times([age], [False], [survivors]), [*zip(ends - age, came, strict=True)]


def judged(source, fleet, horizon, came):
    found = bc.forecast_failures(source, fleet, horizon)
    (low, high), truth = np.log1p(found.interval(0.95)), math.log1p(came)
    held = found.interval(0.95)[0] <= math.ceil(came) and math.floor(came) <= found.interval(0.95)[1]
    score = high - low + MISS * max(low - truth, truth - high, 0)
    spares = found.spares(0.95)
    row = {"held": held, "score": score, "width": high - low, "enough": spares >= round(came)}
    return row | {"over 3": spares > 3 * max(came, 1), "over 10": spares > 10 * max(came, 1)}


def backtest(name, share, folder):
    if (data := load(name, folder)) is None:
        return []
    part, survivors, ahead = cases(data, share)
    ranking = bc.compare(part)
    return [
        {"set": "held out" if name in HELD_OUT else "tuned on", "rule": rule} | judged(source, survivors, *each)
        for rule, source in (("recommended", ranking), ("Weibull", bc.fit(part, "weibull")))
        for each in ahead
    ]


def power_law_log(seed, systems=10, shape=1.3, each=9, age=105, horizon=30):
    """A log, and the repairs that its next period brings."""
    rng = np.random.default_rng([23, seed])
    counts = rng.poisson(each, systems)
    ages = np.concatenate([np.sort(age * rng.random(count) ** (1 / shape)) for count in counts])
    log = bc.LifeData.from_repairs(ages, np.repeat(np.arange(systems), counts), dict.fromkeys(range(systems), age))
    return log, horizon, rng.poisson(systems * each * ((1 + horizon / age) ** shape - 1))


def log_trial(seed):
    log, horizon, came = power_law_log(seed)
    return {"set": "power-law logs", "rule": "recommended"} | judged(bc.compare(log), log, horizon, came)


def main(folder=None):
    with Pool() as pool:
        real = pool.starmap(backtest, itertools.product((*BUNDLED, *TUNING, *HELD_OUT), CUTS, [folder]), 1)
        trials = pd.DataFrame([*itertools.chain(*real), *pool.map(log_trial, range(1000, 1000 + LOGS))])
    groups = trials.groupby(["set", "rule"], sort=False)
    means, sums = groups.mean(), groups.sum()
    print(means.assign(forecasts=groups.size(), **{"over 10": sums["over 10"]}).round(3).to_string())
    ours, weibull = (("tuned on", rule) for rule in ("recommended", "Weibull"))
    print(f"At least 92% held: {verdict(means.held[ours] >= 0.92)}")
    print(f"A score of at most {RELEASED_SCORE}: {verdict(means.score[ours] <= RELEASED_SCORE)}")
    is_sparing = sums["over 10"][ours] <= sums["over 10"][weibull] + 1
    print(f"Ten times the need at most once more than the Weibull: {verdict(is_sparing)}")
    print(f"Under 5% of logs stock three times the need: {verdict(means['over 3']['power-law logs'].max() < 0.05)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
