"""The recommended model, the intervals across models, and the claims made from them."""

import math
import pickle
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

import bathtub_core as bc
from bathtub_core.decisions import LifeFigures
from bathtub_core.fitting import fit_modes
from bathtub_core.fitting.envelope import allowed_curves, allowed_fits
from bathtub_core.fitting.lack_of_fit import worst_misfit
from bathtub_core.fitting.trends import shape_support
from bathtub_core.report.summaries import fit_summary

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


def two_modes(shapes, size, seed):
    lives = RNG(seed).weibull(shapes, (size, len(shapes)))
    modes = np.array(["a", "b", "c"])[lives.argmin(axis=1)]
    return bc.LifeData.from_times(np.minimum(lives.min(axis=1), 1), lives.min(axis=1) < 1, mode=modes)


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


def test_it_says_when_no_model_fits():
    assert ranking("three clusters").recommendation.startswith("No model here fits")
    assert [name for name in ("aarset", "kevlar", "device_g") if ranking(name).misfit] == []


@pytest.mark.parametrize("scheme", ["complete", "late entry", "inspected"])
def test_the_check_of_fit_passes_the_true_model_and_fails_a_wrong_one(scheme):
    def alarms(draw):
        found = []
        for seed in range(10):
            lives = draw(RNG(seed))
            entry = RNG(seed).uniform(0, 0.3, 400) * (scheme == "late entry")
            lives, entry = lives[lives > entry], entry[lives > entry]
            bounds = (np.floor(10 * lives) / 10, np.ceil(10 * lives) / 10) if scheme == "inspected" else (lives, lives)
            found.append(worst_misfit(bc.fit(bc.LifeData.from_intervals(*bounds, entry=entry), "weibull")) is not None)
        return sum(found)

    assert alarms(lambda rng: rng.weibull(1.7, 400)) == 0
    assert alarms(lambda rng: np.minimum(2 * rng.weibull(0.7, 400), rng.weibull(8, 400))) == 10


def test_modes_fitted_together_are_the_modes_fitted_apart():
    data = two_modes([0.6, 1.5, 5], 150, 0)
    together = bc.fit(data, "failure_modes")
    for i, apart in enumerate(fit_modes(data, "weibull").values(), 1):
        for name in ("scale", "shape"):
            assert together.params[f"{name}{i}"] == pytest.approx(apart.params[name], rel=1e-4)
            assert together.standard_errors[f"{name}{i}"] == pytest.approx(apart.standard_errors[name], rel=1e-2)
    simulated, profiled = (bc.parameter_intervals(together, method=how)["shape1"] for how in ("bootstrap", "profile"))
    assert (simulated.lower, simulated.upper) == pytest.approx((profiled.lower, profiled.upper), rel=0.05)
    d = bc.distribution(together.model, **together.params)
    assert together.loglik == pytest.approx(np.where(data.failed, d.logpdf(data.lower), d.logsf(data.lower)).sum())


def test_a_recommended_fit_by_mode_works_wherever_a_recommended_fit_did():
    ranked = ranking("device_g")
    choice = ranked.recommended
    assert list(choice.params.values()) == pytest.approx([449.47, 0.67099, 340.38, 4.3373], rel=1e-4)
    assert (len(ranked), ranked.weights[choice.model], len(ranked.weights)) == (len(bc.MODELS), 0, len(bc.MODELS))
    assert bc.goodness_of_fit(choice, 99)["ad"].pvalue > 0.05
    assert pickle.loads(pickle.dumps(ranked)).recommended.params == choice.params


def test_modes_that_age_alike_leave_the_weibull_recommended():
    ranked = bc.compare(two_modes([2, 2], 60, 1))
    assert (ranked.recommended.model, ranked.by_mode.status) == ("weibull", "converged")
    with pytest.raises(bc.DataError, match="two labelled modes"):
        bc.fit(bc.load_dataset("aarset"), "failure_modes")


@pytest.mark.parametrize("model", ["weibull", "lognormal", "exponentiated_weibull", "power_generalized_weibull"])
def test_the_allowed_curves_of_one_fit_reach_its_profile_limits(model):
    f, shares = bc.fit(bc.load_dataset("efron"), model), [0.1, 0.25, 0.5]
    lives, exact = np.array([d.ppf(shares) for d in allowed_curves(f, 0.95)]), bc.quantile_interval(f, shares)
    assert lives.min(axis=0) == pytest.approx(exact.lower, rel=0.02)
    assert lives.max(axis=0) == pytest.approx(exact.upper, rel=0.02)


@pytest.mark.parametrize("key", bc.MODELS)
def test_every_models_allowed_curves_lie_inside_its_likelihood_region(key):
    times = bc.distribution(key, **bc.MODELS[key].preset()).rvs(60, 3)
    stop = np.quantile(times[times < np.inf], 0.8) * 1.001
    f = bc.fit(bc.LifeData.from_times(np.minimum(times, stop), times < stop), key)
    curves, failed = allowed_curves(f, 0.9), f.data.failed
    drops = [f.loglik - d.logpdf(f.data.lower[failed]).sum() - d.logsf(f.data.lower[~failed]).sum() for d in curves]
    assert 2 * max(drops) == pytest.approx(stats.chi2.ppf(0.9, 1), rel=0.01)


def test_the_allowed_curves_let_a_maximum_life_lie_beyond_the_longest_time():
    f = bc.fit(bc.load_dataset("haupt"), "power_function")
    latest = max(d.max_life for d in allowed_curves(f, 0.95))
    assert f.params["eta"] == 465 < latest
    assert 2.3 < 2 * (f.loglik - bc.fit(f.data, "power_function", {"eta": latest}).loglik) < 3.85


def test_the_interval_across_two_models_against_scipy():
    data = bc.load_dataset("efron")
    ranked = bc.compare(data, ["lognormal", "loglogistic"])
    assert ranked.recommended.model == "lognormal"
    rival, cut = list(allowed_fits(ranked, 0.95).items())[1]
    limit = bc.quantile_interval(ranked, 0.01).lower
    assert limit < 0.9 * bc.quantile_interval(ranked.recommended, 0.01).lower

    def loss(shape):
        law = stats.fisk(shape, scale=limit * 99 ** (1 / shape))
        return -data.count @ np.where(data.failed, law.logpdf(data.lower), law.logsf(data.lower))

    assert 2 * (rival.loglik + optimize.minimize_scalar(loss, bounds=(0.5, 4)).fun) == pytest.approx(cut, abs=0.05)


@pytest.mark.parametrize("name", ["wang", "device_g", "few wear-outs"])
def test_a_ranking_gives_the_recommended_estimate_and_a_wider_interval(name):
    ranked = ranking(name)
    own, data = ranked.recommended, ranked[0].data
    ages = np.array([[0, 0.1], [0.7, 3]]) * data.longest
    for function, at in ((bc.quantile_interval, [0.01, 0.5]), (bc.survival_band, ages), (bc.hazard_band, ages)):
        across, narrow = function(ranked, at), function(own, at)
        assert np.array_equal(across.estimate, narrow.estimate)
        assert ((across.lower <= narrow.lower) & (narrow.upper <= across.upper)).all()
    assert (across.upper > narrow.upper).any()
    for decide in (bc.optimal_burn_in, lambda source: bc.optimal_replacement(source, 1, 5)):
        across, narrow = decide(ranked), decide(own)
        assert across == narrow
        assert across.interval()[0] <= across.choice <= across.interval()[1]
    across, narrow = (bc.forecast_failures(source, data, data.longest) for source in (ranked, own))
    assert across.expected == narrow.expected
    assert across.interval()[0] <= narrow.interval()[0] <= narrow.interval()[1] <= across.interval()[1] <= across.units


def test_the_interval_across_models_is_the_same_in_any_unit():
    data = bc.load_dataset("wang")
    hours, other = ranking("wang"), bc.compare(bc.LifeData.from_times(data.lower * 1e6))
    first, second = (bc.quantile_interval(ranked, [0.1, 0.5]) for ranked in (hours, other))
    assert np.array([second.lower, second.upper]) / 1e6 == pytest.approx(np.array([first.lower, first.upper]), rel=0.01)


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


def test_wear_out_is_claimed_only_when_the_data_show_it():
    def claims(shape, size):
        fits = [bc.fit(bc.LifeData.from_times(RNG(seed).weibull(shape, size)), "weibull") for seed in range(100)]
        return sum("units wear out" in fit_summary(f) for f in fits)

    assert claims(1, 15) <= 7
    assert claims(2.5, 15) >= 95
    wang = bc.load_dataset("wang")
    assert "probably increasing; a constant rate cannot be ruled out" in fit_summary(bc.fit(wang, "weibull"))
    assert shape_support(bc.fit(bc.load_dataset("coetzee"), "exponential")) == "contradicted"
    assert shape_support(bc.fit(bc.load_dataset("coetzee"), "bt_increasing")) == "unsupported"
    assert shape_support(bc.fit(bc.LifeData.from_times(RNG(1).weibull(0.5, 80)), "exponential_power")) == "may not turn"


def test_a_requirement_is_judged_by_one_sided_bounds():
    f = bc.fit(bc.load_dataset("kevlar"), "exponential")
    low, high = -math.log(0.9) * 2 * f.data.total_time / stats.chi2.ppf([0.9, 0.1], 202)
    outcomes = [
        LifeFigures(f).meets(10, life, 0.9).outcome for life in (0.99 * low, 1.01 * low, high / 1.01, 1.01 * high)
    ]
    assert outcomes == ["shown", "undecided", "undecided", "refuted"]
    with pytest.raises(ValueError, match="between 50 and 100%"):
        LifeFigures(f).meets(10, 1, 0.4)
