"""The range of a decision, its regret, and requirements."""

import math

import numpy as np
import pytest
from scipy import stats
from textbook import RNG

import bathtub_core as bc
from bathtub_core.decisions import LifeFigures


def test_the_range_of_a_replacement_age_is_its_profile_interval():
    f = bc.fit(bc.LifeData.from_times(RNG(0).weibull(3, 40)), "weibull")
    grid = [(a, b) for a in np.linspace(0.8, 1.4, 25) for b in np.linspace(2, 5, 25)]
    heights = [stats.weibull_min.logpdf(f.data.lower, b, scale=a).sum() for a, b in grid]
    inside = [point for point, height in zip(grid, heights, strict=True) if 2 * (f.loglik - height) < 3.841]
    ages = [bc.optimal_replacement(bc.distribution("weibull", scale=a, shape=b), 1, 5).age for a, b in inside]
    assert bc.optimal_replacement(f, 1, 5).interval() == pytest.approx((min(ages), max(ages)), rel=0.03)
    assert len(set(bc.optimal_replacement(f.distribution, 1, 5).interval())) == 1


def test_regret_is_the_extra_cost_rate():
    best = bc.optimal_replacement(bc.distribution("weibull", scale=1000, shape=2.5), 1, 5)
    assert (best.regret(best.age), best.regret(math.inf)) == pytest.approx((0, 0.00563530 / 0.00346204 - 1), abs=1e-5)


def test_a_requirement_is_judged_by_one_sided_bounds():
    f = bc.fit(bc.load_dataset("kevlar"), "exponential")
    low, high = -math.log(0.9) * 2 * f.data.total_time / stats.chi2.ppf([0.9, 0.1], 202)
    outcomes = [
        LifeFigures(f).meets(10, life, 0.9).outcome for life in (0.99 * low, 1.01 * low, high / 1.01, 1.01 * high)
    ]
    assert outcomes == ["shown", "undecided", "undecided", "refuted"]
    with pytest.raises(ValueError, match="between 50 and 100%"):
        LifeFigures(f).meets(10, 1, 0.4)
