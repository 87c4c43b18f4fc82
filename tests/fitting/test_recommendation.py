"""The recommended model."""

import numpy as np
import pytest
from textbook import RNG, ranking

import bathtub_core as bc


@pytest.mark.parametrize(
    ("name", "models", "shape", "why"),
    [
        ("five wear-outs", ["weibull"], "increasing", "The Weibull is enough"),
        ("few early", ["weibull"], "decreasing", "The Weibull is enough"),
        ("few wear-outs", ["weibull"], "increasing", "The Weibull is enough"),
        ("kevlar", ["weibull"], "decreasing", "too little among so many"),
        ("transceiver", ["lognormal"], "unimodal", "overstates the failure rate of old units"),
        ("device_g", ["failure_modes"], "bathtub", "falls for Surge and rises for Wear-out"),
        ("aarset", ["beta", "fire", "fire3"], "bathtub", "A Weibull misses the early failures"),
    ],
)
def test_textbook_cases(name, models, shape, why):
    ranked = ranking(name)
    assert ranked.recommended.model in models
    assert ranked.recommended.distribution.hazard_shape().kind == shape
    assert why in ranked.recommendation


def test_five_wear_outs_have_a_steep_shape_and_a_wide_interval():
    ranked = ranking("five wear-outs")
    b10 = bc.quantile_interval(ranked, 0.1)
    assert ranked.recommended.params["shape"] > 4
    assert b10.upper > 2 * b10.lower


def test_a_constant_hazard_is_never_the_prize_for_few_failures():
    assert ranking("few early")[0].data.n_failed == 5
    assert bc.compare(bc.LifeData.from_times([3, 9, 20]), ["exponential", "weibull"]).recommended.model == "weibull"
    one = bc.compare(bc.LifeData.from_times([5, 9, 9], [1, 0, 0]))
    assert (one[0].model, one.recommended) == ("exponential", None)
    with pytest.raises(ValueError, match="willing to assume a constant"):
        bc.quantile_interval(one, 0.1)
    assert bc.compare(one[0].data, "exponential").recommended.model == "exponential"


def test_it_says_when_no_formula_is_enough():
    clusters = ranking("three clusters")
    assert clusters.recommended.model == "flexible"
    assert f"the nearest is the {clusters.candidates[1].name} model" in clusters.recommendation
    assert bc.compare(clusters[0].data, ["weibull", "gamma"]).recommendation.startswith("No model here fits")


def test_under_conditions_it_says_when_no_model_fits():
    def verdict(lives):
        volts = np.resize([1.0, 2.0], len(lives))
        data = bc.LifeData.from_times(lives / volts**2, conditions={"volts": volts})
        return bc.compare(data, ["weibull", "lognormal"], stress={"volts": "power"}).advice.verdict

    assert verdict(RNG(0).normal([10, 30, 60], 1, (40, 3)).ravel()).startswith("No model here fits")
    assert verdict(RNG(0).weibull(2, 120)).startswith("Use the Weibull")


@pytest.mark.parametrize("scheme", ["complete", "late entry", "inspected"])
def test_the_check_of_fit_passes_the_true_model_and_fails_a_wrong_one(scheme):
    def alarms(draw):
        found = []
        for seed in range(10):
            lives = draw(RNG(seed))
            entry = RNG(seed).uniform(0, 0.3, 400) * (scheme == "late entry")
            lives, entry = lives[lives > entry], entry[lives > entry]
            bounds = (np.floor(10 * lives) / 10, np.ceil(10 * lives) / 10) if scheme == "inspected" else (lives, lives)
            found.append(bc.compare(bc.LifeData.from_intervals(*bounds, entry=entry), "weibull").misfit)
        return sum(found)

    assert alarms(lambda rng: rng.weibull(1.7, 400)) == 0
    assert alarms(lambda rng: np.minimum(2 * rng.weibull(0.7, 400), rng.weibull(8, 400))) == 10
