"""Accelerated tests: coverage of the B10 life at use, false alarms, and speed beside SurPyval."""

import itertools
import subprocess
import sys
import warnings
from multiprocessing import Pool

import numpy as np
from fitting_speed import peak_memory, row
from timing import verdict

import bathtub_core as bc
from bathtub_core.fitting.extrapolation import Checks

SAMPLES, CHECKED = 3000, 200
TRUTHS = {"weibull": {"scale": 1, "shape": 2}, "lognormal": {"mu": 0, "sigma": 0.6}}
LEVELS, USE, LAW = [150.0, 170, 190, 220], {"temp_C": 130.0}, {"temp_C": "arrhenius"}
STOP = 0.25  # of the scale in use: 15 to 20% of the units outlast the test


def stretch(celsius):
    return np.exp(0.8 * 11604.518 * (1 / (celsius + 273.15) - 1 / (USE["temp_C"] + 273.15)))


def trial(model, size, seed):
    truth, celsius = bc.distribution(model, **TRUTHS[model]), np.resize(LEVELS, size)
    lives = truth.rvs(size, seed) * stretch(celsius)
    data = bc.LifeData.from_times(np.minimum(lives, STOP), lives < STOP, conditions={"temp_C": celsius})
    found = bc.quantile_interval(bc.fit(data, model, stress=LAW).at(USE), 0.1)
    warned = bool(Checks(data, model, LAW, None).warnings(USE)) if seed < CHECKED else np.nan
    return found.lower <= truth.ppf(0.1) <= found.upper, warned, data.n_censored / size


def regression(n):
    rng = np.random.default_rng(n)
    x = rng.normal(size=(n, 2))
    lives, stops = 100 * np.exp(x @ [0.5, -0.3]) * rng.weibull(1.5, n), 240 * rng.weibull(1.5, n)
    return np.minimum(lives, stops), lives <= stops, x


def ours(times, failed, x):
    data = bc.LifeData.from_times(times, failed, conditions={"a": x[:, 0], "b": x[:, 1]})
    return bc.fit(data, "weibull", stress={"a": "linear", "b": "linear"}).loglik


def speed():
    import surpyval

    def theirs(times, failed, x):
        return -surpyval.WeibullAFT.fit(x=times, Z=x, c=(~failed).astype(int)).neg_ll()

    warnings.simplefilter("ignore")
    for n, factor, repeats in ((200, 5, 31), (10**6, 3, 3)):
        data = regression(n)
        row(f"Two covariates, n = {n}", lambda data=data: ours(*data), lambda data=data: theirs(*data), factor, repeats)
    peak = float(subprocess.check_output([sys.executable, __file__, "memory"]))
    print(f"Peak memory {peak:.0f} MB; {verdict(peak < 1000)}")


def coverage():
    with Pool() as pool:
        for model, size in itertools.product(TRUTHS, (40, 160)):
            held, warned, censored = np.nanmean(pool.starmap(trial, [(model, size, s) for s in range(SAMPLES)]), axis=0)
            met = verdict(0.93 <= held <= 0.97)
            print(
                f"{model}, n = {size}, {censored:.0%} censored: covers {held:.1%}; {met}; warned {warned:.0%}",
                flush=True,
            )


if __name__ == "__main__":
    if sys.argv[1:] == ["memory"]:
        ours(*regression(10**6))
        print(peak_memory())
    else:
        for part in sys.argv[1:] or ("speed", "coverage"):
            {"speed": speed, "coverage": coverage}[part]()
