"""Failures counted against running time, checked with SciPy's Poisson law."""

import numpy as np
import pytest
from scipy import optimize, stats

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.answers import RATE_TOPICS
from bathtub_core.analysis.answers.rates import rates_of
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Questions
from bathtub_core.analysis.state import Analysis
from bathtub_core.decisions.forecast import counts_ahead
from bathtub_core.nonparametric.exposure import rate_limits

EDGES = np.array([0, 1, 2, 3, 5, 6, 8.0])
FAILURES, EXPOSURE = np.array([60, 31, 0, 44, 25, 38]), np.array([2100, 1900, 12.5, 2500, 800, 700])
UNITS = EXPOSURE / np.diff(EDGES)
BY_AGE = bc.LifeData.from_intervals(EDGES[:-1], EDGES[1:], unit="years").against(FAILURES, EXPOSURE)
BY_MODEL = bc.LifeData.from_intervals([0] * 3, [1] * 3, group=list("abc")).against([0, 10, 90], [500, 1000, 1000])


def poisson_loglik(d, units=UNITS):
    means = units * np.diff(d.cumulative_hazard(EDGES))
    return float(FAILURES @ np.log(means) - means.sum())


def best_weibull(**units):
    def loss(z):
        return -poisson_loglik(bc.distribution("weibull", scale=np.exp(z[0]), shape=np.exp(z[1])), **units)

    return optimize.minimize(loss, [2, 0], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-11})


def test_the_likelihood_is_poissons_for_every_model():
    fits = [f for f in bc.compare(BY_AGE) if f.distribution]
    assert len(fits) > 25
    assert [f.loglik for f in fits] == pytest.approx([poisson_loglik(f.distribution) for f in fits], abs=1e-4)
    assert bc.fit(BY_AGE, "weibull").loglik == pytest.approx(-best_weibull().fun)
    assert bc.fit(BY_AGE, "exponential").params["scale"] == pytest.approx(EXPOSURE.sum() / FAILURES.sum(), rel=1e-5)


def test_repairs_counted_in_stretches_give_the_grouped_power_law():
    rows = np.append(EDGES[:-1], 8), np.append(EDGES[1:], np.inf), np.append(FAILURES, 1), np.append(EDGES[:-1], 0)
    log = bc.LifeData.from_intervals(*rows)
    log = log.by_system(np.full(len(log.count), "rig", dtype=object))
    f = bc.fit(log, "weibull")
    assert list(f.params.values()) == pytest.approx(np.exp(best_weibull(units=1).x), rel=1e-4)
    assert bc.mean_repairs(log, [1, 5]).estimate.tolist() == [60, 135]
    by_draws, by_curvature = (bc.parameter_intervals(f, method=each)["shape"] for each in ("bootstrap", "profile"))
    assert (by_draws.lower, by_draws.upper) == pytest.approx((by_curvature.lower, by_curvature.upper), rel=0.05)


def test_the_bootstrap_agrees_with_the_profile():
    by_draws, by_profile = (
        bc.quantile_interval(bc.fit(BY_AGE, "weibull"), 0.1, method=each) for each in ("bootstrap", "profile")
    )
    assert (by_draws.lower, by_draws.upper) == pytest.approx((by_profile.lower, by_profile.upper), rel=0.05)


def test_without_ages_there_is_a_rate_and_no_shape():
    assert [f.model for f in bc.compare(BY_MODEL)] == ["exponential"]
    assert "no ages" in bc.fit(BY_MODEL, "weibull").message
    lower, upper = rate_limits(BY_MODEL.count, BY_MODEL.exposure, 0.9)
    assert upper == pytest.approx(stats.chi2.ppf(0.95, 2 * BY_MODEL.count + 2) / 2 / BY_MODEL.exposure)
    assert lower == pytest.approx(np.nan_to_num(stats.chi2.ppf(0.05, 2 * BY_MODEL.count)) / 2 / BY_MODEL.exposure)
    assert rates_of(BY_MODEL, 0.95).sentence.startswith("The groups differ: c fails clearly more often than a")
    assert counts_ahead(BY_MODEL, 700, 0.95) == stats.nbinom.ppf(0.95, 100.5, 2500 / 3200)
    with pytest.raises(ValueError, match="which units are running"):
        bc.forecast_failures(bc.fit(BY_MODEL, "exponential"), BY_MODEL, 1)


@pytest.mark.parametrize("data", [BY_MODEL, *map(BY_MODEL.only_group, "abc")])
def test_a_missions_risk_has_the_chi_squared_bound(data):
    model = DecisionModel.of_bound(Analysis(data, None))
    found = RATE_TOPICS["Failure rate"].answer(model, model.asked(Questions(mission=3, confidence_percent=80)))
    risk = 100 * stats.expon.cdf(3 * stats.chi2.ppf(0.8, 2 * data.n_failed + 2) / 2 / data.total_time)
    assert f"With 80% confidence, at most {risk:.2g}% of missions of {model.time(3)} fail" in found.sentence
    assert found.sentence.endswith("over this mix of units.") == (data is BY_MODEL)


@pytest.mark.parametrize("data", [BY_AGE, BY_MODEL, BY_MODEL.only_group("a")])
def test_exposure_is_saved_whole(data):
    assert saved.loads(saved.dumps(Analysis(data, None))).source.fingerprint == data.fingerprint
