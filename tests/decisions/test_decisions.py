"""Each decision against a known value, and against a seeded simulation of the thing decided."""

import math

import numpy as np
import pytest
from scipy import stats

import bathtub_core as bc
from bathtub_core.decisions import LifeFigures, empirical_replacement_age
from bathtub_core.decisions.forecast import new_batch

BATHTUB = bc.distribution("additive_weibull", scale1=61.663, shape1=0.70249, scale2=84.908, shape2=82.335)
WEAR_OUT = bc.distribution("weibull", scale=1000, shape=2.5)
# Two competing Weibulls, drawn without any of the code under test.
LIVES = np.minimum(
    *(
        scale * np.random.default_rng(i).weibull(shape, 400_000)
        for i, (scale, shape) in enumerate([(61.663, 0.70249), (84.908, 82.335)])
    )
)


def test_known_replacement_ages():
    best = bc.optimal_replacement(WEAR_OUT, planned_cost=1, failure_cost=5)
    assert (best.age, best.cost_rate, best.run_to_failure_rate) == pytest.approx(
        (493.047, 0.00346204, 0.00563530), rel=2e-6
    )
    best = bc.optimal_replacement(BATHTUB, planned_cost=1, failure_cost=5)
    assert (best.age, best.cost_rate) == pytest.approx((80.470, 0.0913583), rel=5e-6)


def test_replacement_by_simulation():
    def rate(age):
        return np.where(age > LIVES, 5, 1).sum() / np.minimum(LIVES, age).sum()

    best = bc.optimal_replacement(BATHTUB, 1, 5)
    assert (best.cost_rate, best.run_to_failure_rate) == pytest.approx((rate(best.age), rate(np.inf)), rel=0.005)
    assert rate(best.age) < min(map(rate, (20, 60, 77, 83, 90)))
    assert empirical_replacement_age(bc.LifeData.from_times(LIVES[:50_000]), 1, 5) == pytest.approx(best.age, abs=0.7)


def test_replacement_that_never_pays():
    for d, planned in (
        (bc.distribution("exponential", scale=3), 1),
        (bc.distribution("weibull", scale=3, shape=0.5), 1),
        (WEAR_OUT, 5),
        (WEAR_OUT, 9),
    ):
        best = bc.optimal_replacement(d, planned, 5)
        assert (best.age, best.saving, best.cost_rate) == (math.inf, 0, pytest.approx(5 / d.mean()))


def test_burn_in():
    best = bc.optimal_burn_in(BATHTUB)
    assert (best.duration, best.mean_residual_life, best.value_without) == pytest.approx(
        (6.838, 45.629, 42.906), abs=1e-3
    )
    shipped = LIVES[best.duration < LIVES] - best.duration
    assert (best.mean_residual_life, best.share_lost) == pytest.approx(
        (shipped.mean(), 1 - len(shipped) / len(LIVES)), rel=0.01
    )
    assert (
        bc.optimal_burn_in(WEAR_OUT).duration
        == bc.optimal_burn_in(bc.distribution("exponential", scale=1)).duration
        == 0
    )
    falling = bc.distribution("weibull", scale=1, shape=0.5)
    assert (bc.optimal_burn_in(falling).duration, bc.optimal_burn_in(falling, longest=2).duration) == (math.inf, 2)


def test_burn_in_for_a_mission_or_for_cost_by_simulation():
    def mission(b):
        return np.mean(LIVES[b < LIVES] > b + 20)

    def cost(b):
        spent = 0.1 * np.minimum(LIVES, b).sum() + 5 * np.sum(b >= LIVES) + 200 * np.sum((b < LIVES) & (b + 10 > LIVES))
        return spent / np.sum(b < LIVES)

    safest, cheapest = (
        bc.optimal_burn_in(BATHTUB, mission=20),
        bc.optimal_burn_in(BATHTUB, costs=bc.BurnInCosts(0.1, 5, 200, 10)),
    )
    assert (safest.value, cheapest.value) == pytest.approx(
        (mission(safest.duration), cost(cheapest.duration)), rel=0.015
    )
    assert mission(safest.duration) > max(map(mission, (0, 20, 64)))
    assert cost(cheapest.duration) < min(map(cost, (0, 2, 60)))


@pytest.mark.parametrize("key", bc.MODELS)
def test_no_age_beats_the_optimum(key):
    for shape in bc.MODELS[key].presets:
        d = bc.distribution(key, **bc.MODELS[key].preset(shape))
        ages = d.ppf(np.random.default_rng(0).uniform(0, 0.999, 300) * d.share_that_fails)
        assert bc.optimal_replacement(d, 1, 8).cost_rate <= ((1 + 7 * d.cdf(ages)) / d.restricted_mean(ages)).min() * (
            1 + 1e-8
        )
        assert bc.optimal_burn_in(d).mean_residual_life >= d.mean_residual_life(ages).max() * (1 - 1e-8)


def test_forecast_by_simulation():
    fleet = bc.LifeData.from_times([5, 10, 60], [1, 0, 0], [3, 200, 100])
    chances = [np.mean(LIVES[age < LIVES] < age + 15) for age in (10, 60)]
    found = bc.forecast_failures(BATHTUB, fleet, 15)
    assert (found.expected, found.units) == (pytest.approx(np.dot(chances, [200, 100]), rel=0.01), 300)
    counts = np.random.default_rng(1).binomial([200, 100], chances, (50_000, 2)).sum(axis=1)
    assert (*found.interval(0.9), found.spares(0.99)) == pytest.approx(np.quantile(counts, [0.05, 0.95, 0.99]), abs=1)
    returns = bc.forecast_failures(WEAR_OUT, new_batch(500), 400)
    assert returns.spares(0.9) == pytest.approx(stats.binom.ppf(0.9, 500, WEAR_OUT.cdf(400)), abs=1)


@pytest.mark.slow
def test_prediction_intervals_cover_only_with_parameter_uncertainty():
    covered = []
    for seed in range(25):
        lives = 1000 * np.random.default_rng(seed).weibull(2.5, 300)
        f = bc.fit(bc.LifeData.from_times(np.minimum(lives, 350), lives < 350), "weibull")
        actual = np.sum((lives >= 350) & (lives < 750))
        covered.append(
            [
                low <= actual <= high
                for low, high in (bc.forecast_failures(d, f.data, 400).interval(0.9) for d in (f, f.curve))
            ]
        )
    with_uncertainty, without = np.mean(covered, axis=0)
    assert with_uncertainty >= 0.8 > 0.6 > without


def test_a_huge_fleet_with_few_failures():
    fleet = bc.LifeData.from_times([10, 20, 30, 40, 70], [1, 1, 1, 1, 0], [5, 9, 14, 20, 6_000_000])
    f = bc.fit(fleet, "exponential")
    found = bc.forecast_failures(f, fleet, 70)
    assert found.expected == pytest.approx(48, rel=1e-3)
    assert found.outcomes.var() == pytest.approx(2 * 48, rel=0.15)  # chance and estimation add alike
    assert bc.optimal_replacement(f, 1, 5).age == math.inf


def test_life_figures():
    figures = LifeFigures(BATHTUB)
    found = (
        figures.reliability(30),
        figures.b_life(25),
        figures.mean(),
        figures.residual_life(30),
        figures.mission(30, 20),
    )
    simulated = (
        np.mean(LIVES > 30),
        np.quantile(LIVES, 0.25),
        LIVES.mean(),
        LIVES[LIVES > 30].mean() - 30,
        np.mean(LIVES[LIVES > 30] > 50),
    )
    assert [each.estimate for each in found] == pytest.approx(simulated, rel=0.01)
    mean = LifeFigures(bc.fit(bc.load_dataset("wang"), "exponential")).mean()
    assert np.log(mean.upper / mean.estimate) == pytest.approx(1.96 / 18**0.5, rel=1e-3)


FINITE = bc.distribution("bt", beta=0.2, eta=10)


@pytest.mark.parametrize(
    ("nonsense", "cause"),
    [
        (lambda: bc.optimal_replacement(WEAR_OUT, -1, 5), "greater than 0"),
        (lambda: bc.optimal_replacement(WEAR_OUT, 1, math.nan), "greater than 0"),
        (lambda: bc.optimal_burn_in(FINITE, mission=11), "maximum life"),
        (lambda: bc.optimal_burn_in(FINITE, costs=bc.BurnInCosts(-1, 1, 1, 1)), "0 or more"),
        (lambda: bc.forecast_failures(FINITE, bc.LifeData.from_times([11], [0]), 1), "maximum life"),
        (lambda: bc.forecast_failures(FINITE, bc.LifeData.from_times([1], [0]), -1), "0 or more"),
        (lambda: LifeFigures(FINITE).residual_life(10), "maximum life"),
        (lambda: LifeFigures(FINITE).b_life(120), "between 0 and 100"),
    ],
)
def test_nonsense_gets_a_message(nonsense, cause):
    with pytest.raises(ValueError, match=cause):
        nonsense()
