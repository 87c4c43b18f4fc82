"""Seeded samples from known truths, each ranked once and kept on disk, so that a rule can be tried without refitting.

Delete the folder `FITS` after any change to the models or the search.
"""

import pickle
import zlib
from pathlib import Path

import numpy as np

import bathtub_core as bc

FITS = Path(__file__).parent / ".fits"
SAMPLES = 100
# The constants of the recommendation and of its intervals were chosen on these.
TUNING = {
    "Weibull 2.5": bc.distribution("weibull", scale=1, shape=2.5),
    "Weibull 0.8": bc.distribution("weibull", scale=1, shape=0.8),
    "Lognormal": bc.distribution("lognormal", mu=0, sigma=0.6),
    "Additive Weibull": bc.distribution("additive_weibull", scale1=4, shape1=0.6, scale2=1, shape2=5),
    "FIRE": bc.distribution("fire", alpha=0.54, beta=0.2, lam=0.85, eta=1),
}
HELD_OUT = {
    "Exponential": bc.distribution("exponential", scale=1),
    "Log-logistic": bc.distribution("loglogistic", scale=1, shape=3),
    "Modified Weibull": bc.distribution("modified_weibull", a=0.1, b=1, lam=2.5),
    "Weibull mixture": bc.distribution("weibull_mixture", weight=0.08, scale1=0.15, shape1=1.2, scale2=1, shape2=3),
}
TRUTHS = TUNING | HELD_OUT
# The age at which each unit's observation ends.
DESIGNS = {
    "20 complete": lambda truth: np.full(20, np.inf),
    "60 complete": lambda truth: np.full(60, np.inf),
    "100 to 30%": lambda truth: np.full(100, truth.ppf(0.3)),
    "600 field": lambda truth: np.repeat(np.arange(1, 13) / 12 * truth.ppf(0.05), 50),
}


def sample(truth, design, number):
    stops = DESIGNS[design](TRUTHS[truth])
    lives = TRUTHS[truth].rvs(len(stops), [zlib.crc32(f"{truth} {design}".encode()), number])
    ages, counts = np.unique(np.column_stack([np.minimum(lives, stops), lives <= stops]), axis=0, return_counts=True)
    return bc.LifeData.from_times(*ages.T, counts)


def ranking(truth, design, number):
    file = FITS / f"{truth} {design} {number}.pickle"
    if not file.exists():
        FITS.mkdir(exist_ok=True)
        file.write_bytes(pickle.dumps(bc.compare(sample(truth, design, number))))
    return pickle.loads(file.read_bytes())
