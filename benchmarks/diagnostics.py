"""How often Diagnose's envelope and bands hold the truth, in seeded samples."""

import numpy as np
from scipy import stats

import bathtub_core as bc
from bathtub_core.decisions.life_phases import own_phases
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty.diagnostics import banded_curve, ttt_envelope

SAMPLES = 200


def complete(lives, rng):
    return bc.LifeData.from_times(lives)


def withdrawn(lives, rng):
    stops = rng.uniform(0, 2, len(lives))
    return bc.LifeData.from_times(np.minimum(lives, stops), lives <= stops)


def inspected(lives, rng, shifts=0):
    lower = np.floor((lives - shifts) / 0.25) * 0.25 + shifts
    return bc.LifeData.from_intervals(
        np.clip(lower, 0, 1.5 + shifts), np.where(lower < 1.5 + shifts, lower + 0.25, np.inf)
    )


def each_at_its_own_ages(lives, rng):
    return inspected(lives, rng, rng.uniform(0, 0.25, len(lives)))


def drawn(design, truth, size):
    for seed in range(SAMPLES):
        rng = np.random.default_rng([seed, size])
        yield Observed(design(truth.rvs(size, rng), rng))


def stays_inside(seen):
    shares, lower, upper = ttt_envelope(seen.data, 0.95)
    heights = np.interp(shares, seen.ttt.u, seen.ttt.phi)
    return ((lower - 1e-9 <= heights) & (heights <= upper + 1e-9))[1:-1].all()


def holds_the_hazard(seen, truth):
    ages = np.linspace(0, seen.data.upper[seen.data.failed].max(), 121)[1:]
    band, true = bc.hazard_band(bc.fit(seen.data, "flexible"), ages), truth.pdf(ages) / truth.sf(ages)
    return np.mean((band.lower <= true) & (true <= band.upper))


def holds_survival(seen, truth):
    curve = banded_curve(seen)
    return np.mean((curve.lower <= truth.sf(curve.times)) & (truth.sf(curve.times) <= curve.upper))


if __name__ == "__main__":
    for design, size in ((complete, 20), (withdrawn, 100), (complete, 3000), (inspected, 100)):
        share = np.mean([stays_inside(seen) for seen in drawn(design, stats.expon(), size)])
        print(f"TTT envelope, {design.__name__}, n = {size}: {share:.1%}")
    for truth in (stats.weibull_min(0.7), stats.weibull_min(2.5), stats.lognorm(0.8)):
        shares = [
            np.mean([holds_the_hazard(seen, truth) for seen in drawn(design, truth, size)])
            for design, size in ((complete, 50), (withdrawn, 300), (inspected, 100))
        ]
        print(f"Flexible hazard, {truth.dist.name}{truth.args}:", *(f"{share:.1%}" for share in shares))
    for size in (20, 80, 1000):
        shaped = [bool(own_phases(seen).trend) for seen in drawn(complete, stats.expon(), size)]
        print(f"A constant hazard is given a shape, n = {size}: {np.mean(shaped):.1%}")
    for design in (inspected, each_at_its_own_ages):
        truth = stats.weibull_min(1.5)
        share = np.mean([holds_survival(seen, truth) for seen in drawn(design, truth, 80)])
        print(f"Turnbull's band, {design.__name__}: {share:.1%}")
