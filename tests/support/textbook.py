"""Small data sets whose answer an engineer knows, each ranked once."""

from functools import cache

import numpy as np

import bathtub_core as bc

RNG = np.random.default_rng
SAMPLES = {
    "five wear-outs": bc.LifeData.from_times([2700, 3500, 4100, 4700, 5400]),
    "few early": bc.LifeData.from_times([200, 2500, 9000, 21000, 52000, 80000], [1] * 5 + [0], [1] * 5 + [9000]),
    "few wear-outs": bc.LifeData.from_times(
        [420, 610, 800, 950, 1100, 200, 500, 900, 1300], [1] * 5 + [0] * 4, [1] * 5 + [500, 400, 200, 60]
    ),
    "three clusters": bc.LifeData.from_times(RNG(0).normal([10, 30, 60], 1, (40, 3)).ravel()),
}


@cache
def ranking(name):
    return bc.compare(SAMPLES.get(name) or bc.load_dataset(name))
