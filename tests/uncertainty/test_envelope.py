"""Intervals across models."""

import numpy as np
import pytest
from scipy import optimize, stats
from textbook import ranking

import bathtub_core as bc
from bathtub_core.uncertainty.envelope import allowed_curves, allowed_fits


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
