"""Repair logs. The valve seats' values were computed by two other implementations, from Nelson (1995)."""

import numpy as np
import pytest
from scipy import optimize, stats

import bathtub_core as bc
from bathtub_core.fitting.estimation import model_names
from bathtub_core.nonparametric.repairs import MeanCount, outlier
from bathtub_core.uncertainty.resampling import HistoryScheme

SEATS, FLEET = bc.load_dataset("valve_seats"), bc.load_dataset("simulated_fleet")


def in_unit(log, factor):
    ends = dict(zip(log.systems, factor * log.lower[~log.failed], strict=True))
    return bc.LifeData.from_repairs(factor * log.lower[log.failed], log.system[log.failed], ends)


def poisson_loglik(log, d):
    return np.log(d.hazard(log.lower[log.failed])).sum() - d.cumulative_hazard(log.lower[~log.failed]).sum()


@pytest.mark.parametrize("factor", [1, 1e-6, 86400])
def test_the_valve_seats_in_any_unit(factor):
    log, shift = in_unit(SEATS, factor), 48 * np.log(factor)
    power_law = bc.fit(log, "weibull")
    assert (log.n_systems, log.n_failed, power_law.name) == (41, 48, "Crow-AMSAA power law")
    assert bc.trend_test(log).statistic == pytest.approx(2.3787, abs=1e-4)
    assert bc.fit(log, "exponential").loglik + shift == pytest.approx(-348.9526, abs=1e-4)
    assert power_law.loglik + shift == pytest.approx(-346.4903, abs=1e-4)
    assert power_law.params == pytest.approx({"scale": 553.643 * factor, "shape": 1.399579}, rel=2e-6)
    ages = factor * np.array([100.0, 300, 500, 653])
    assert bc.mean_repairs(log, ages).estimate == pytest.approx([0.14634, 0.46341, 0.80854, 1.54269], abs=1e-5)
    assert MeanCount(log).standard_errors(ages) == pytest.approx([0.05520, 0.10961, 0.14925, 0.31166], abs=1e-5)


@pytest.mark.parametrize("end", [None, 1500.0])
def test_one_system_has_crows_closed_form(end):
    ages = np.sort(1400 * np.random.default_rng(1).random(40) ** 0.6)
    log, last = bc.LifeData.from_repairs(ages, end=end), end or ages[-1]
    shape = 40 / np.log(last / ages).sum()
    assert bc.fit(log, "weibull").params == pytest.approx({"scale": last / 40 ** (1 / shape), "shape": shape})
    inside = ages if end else ages[:-1]
    laplace = (inside.mean() - last / 2) / (last / np.sqrt(12 * len(inside)))
    assert (bc.trend_test(log).statistic, bc.trend_test(log).pvalue) == pytest.approx(
        (laplace, 2 * stats.norm.sf(abs(laplace)))
    )


@pytest.mark.parametrize("model", model_names(FLEET))
def test_every_rate_maximises_the_poisson_likelihood_in_any_unit(model):
    f = bc.fit(FLEET, model)
    assert f.loglik == pytest.approx(poisson_loglik(FLEET, f.distribution))
    assert f.distribution.cumulative_hazard(FLEET.lower[~FLEET.failed]).sum() == pytest.approx(FLEET.n_failed, 1e-5)
    assert bc.fit(in_unit(FLEET, 1e-3), model).loglik == pytest.approx(f.loglik + FLEET.n_failed * np.log(1e3))


def test_only_rates_are_ranked_and_a_bathtub_needs_evidence():
    seats, fleet = bc.compare(SEATS), bc.compare(FLEET)
    assert (seats.recommended.model, fleet.recommended.distribution.hazard_shape().kind) == ("weibull", "bathtub")
    assert not {"fire", "lognormal", "abxii"} & {f.model for f in seats}
    assert "no sense as a rate" in bc.fit(SEATS, "fire").message
    truth = bc.distribution("additive_weibull", scale1=400, shape1=0.6, scale2=9000, shape2=4)
    band = bc.mean_repairs(fleet, [1000, 8000])
    assert (band.lower < truth.cumulative_hazard([1000, 8000])).all()
    assert (truth.cumulative_hazard([1000, 8000]) < band.upper).all()


def test_a_cluster_at_the_end_of_observation_is_not_wear_out():
    ages = np.append(np.sort(np.random.default_rng(3).random(45)) * 1900, [1995, 1999, 2000])
    f = bc.fit(bc.LifeData.from_repairs(ages), "additive_weibull")
    assert (f.status, f.params["shape2"] < 30) == ("local", True)


def test_two_repairs_at_one_age_both_count():
    log = bc.LifeData.from_repairs([5, 5, 9], end=12)
    assert bc.fit(log, "exponential").params["scale"] == pytest.approx(4)


def test_replacement_with_minimal_repair():
    f = bc.fit(SEATS, "weibull")
    scale, shape = f.params.values()
    best = bc.optimal_replacement(f, planned_cost=20, failure_cost=1, minimal_repair=True)
    assert best.age == pytest.approx(scale * (20 / (shape - 1)) ** (1 / shape), rel=1e-5)
    tub = bc.distribution("additive_weibull", scale1=73.586, shape1=0.638828, scale2=7396.78, shape2=4.13004)
    best = bc.optimal_replacement(tub, 20, 1, minimal_repair=True)
    brute = optimize.minimize_scalar(lambda t: (20 + tub.cumulative_hazard(t)) / t, bounds=(1, 5e4))
    assert (best.age, best.cost_rate) == pytest.approx((brute.x, brute.fun), rel=1e-5)
    assert round(best.age) == 12757
    assert bc.optimal_replacement(bc.fit(SEATS, "exponential"), 20, 1).age == np.inf
    with pytest.raises(ValueError, match="minimal_repair=True"):
        bc.optimal_replacement(f, 20, 1, minimal_repair=False)
    with pytest.raises(ValueError, match="burn-in is for lifetimes"):
        bc.optimal_burn_in(f)


def test_a_forecast_counts_every_repair():
    known = bc.distribution("exponential", scale=100)
    forecast = bc.forecast_failures(known, SEATS, 500)
    assert forecast.expected == pytest.approx(205)
    assert forecast.interval(0.9) == pytest.approx(stats.poisson(205).interval(0.9), abs=1)


def test_resampling_draws_whole_histories():
    scheme, rng = HistoryScheme(SEATS, bc.fit(SEATS, "weibull").distribution), np.random.default_rng(0)
    logs = [scheme.sample(rng) for _ in range(300)]
    assert all(log.total_time == SEATS.total_time and log.n_systems == 41 for log in logs)
    counts = [log.n_failed for log in logs]
    assert (np.mean(counts), np.var(counts)) == pytest.approx((48, 48), rel=0.15)


def test_a_system_that_stands_out_is_named():
    ages, systems = [*range(10, 400, 20), 100, 200, 300, 150], ["lemon"] * 20 + list("abcd")
    assert outlier(bc.LifeData.from_repairs(ages, systems, 400)).system == "lemon"
    assert outlier(FLEET) is None


def test_gaps_as_lifetimes_end_in_a_survivor():
    gaps = bc.LifeData.from_repairs([3, 10, 4], list("aab"), {"a": 12, "b": 4, "c": 9}).as_lifetimes()
    assert (gaps.lower.tolist(), gaps.failed.tolist(), gaps.n_systems) == ([3, 7, 2, 4, 9], [1, 1, 0, 1, 0], 0)


@pytest.mark.parametrize(
    ("ages", "end", "message"),
    [([5, 9, 7], None, "system b run backwards at row 3"), ([5, 9, 12], 10, "Row 3 has a repair of system b")],
)
def test_impossible_histories_are_refused(ages, end, message):
    with pytest.raises(bc.DataError, match=message):
        bc.LifeData.from_repairs(ages, list("abb"), end)
