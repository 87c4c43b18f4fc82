"""The flexible hazard, against quadrature, SciPy's optimiser and known truths."""

import pickle
from functools import cache

import numpy as np
import pytest
from commands import run, strict
from scipy import integrate, optimize, stats

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.smoothing import Smoother
from bathtub_core.models import Distribution
from bathtub_core.models.spline import Spline
from bathtub_core.report.document import html_report

AGES = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 1])
GRID = np.geomspace(1e-12, 1.5, 20_000)
KINDS = "censored", "late entry", "inspected", "pass or fail", "exposure", "repairs"


def cumulative(t):
    """Early failures, a wave and wear-out, which no formula holds."""
    return 0.08 * t**0.6 - np.log1p(-0.1 * stats.lognorm.cdf(t, 0.25, scale=0.3)) + t**5


@cache
def fleet(kind, units=6000):
    rng, edges = np.random.default_rng(1), np.linspace(0, 1.1, 23)
    entry = rng.uniform(0, 0.2, units) * (rng.random(units) < 0.7) * (kind == "late entry")
    lives = np.interp(rng.exponential(size=units) + cumulative(entry), cumulative(GRID), GRID)
    stops = rng.uniform(0.2, 1.1, units)
    if kind == "inspected":
        ends = np.append(edges, np.inf)
        return bc.LifeData.from_intervals(ends[:-1], ends[1:], np.histogram(lives, ends)[0])
    if kind == "pass or fail":
        looks = rng.uniform(0.01, 1.1, units)
        return bc.LifeData.from_intervals(*np.where(lives < looks, [0 * looks, looks], [looks, looks + np.inf]))
    if kind == "exposure":
        failures = rng.poisson(units * np.diff(cumulative(edges)))
        return bc.LifeData.from_intervals(edges[:-1], edges[1:]).against(failures, units * np.diff(edges))
    if kind == "repairs":
        counts = rng.poisson(cumulative(stops))
        ages = np.interp(rng.random(counts.sum()) * cumulative(stops).repeat(counts), cumulative(GRID), GRID)
        systems = np.arange(units).repeat(counts)
        order = np.lexsort((ages, systems))
        return bc.LifeData.from_repairs(ages[order], systems[order], dict(enumerate(stops)))
    return bc.LifeData.from_times(np.minimum(lives, stops), lives <= stops, entry=entry)


def test_a_straight_spline_is_scipys_weibull_and_a_bent_one_agrees_with_quadrature():
    spline, ages = Spline(np.log([0.01, 0.2, 0.5, 1, 2])), np.array([1e-4, 0.05, 0.6, 1.4, 3, 9])
    straight = Distribution(spline.record, spline.values(np.log(1.7) + 1.7 * spline.knots), 3.0)
    peer = stats.weibull_min(1.7, scale=3)
    assert [straight.pdf(ages), straight.sf(ages)] == [pytest.approx(peer.pdf(ages)), pytest.approx(peer.sf(ages))]
    assert straight.mean() == pytest.approx(peer.mean())
    bent = Distribution(spline.record, spline.values(np.array([-4, -2, -2, -3, 1.0])))
    kinks = np.exp(spline.knots)
    areas = [integrate.quad(bent.hazard, 0, age, points=kinks[kinks < age])[0] for age in ages]
    assert bent.cumulative_hazard(ages) == pytest.approx(areas)
    assert bent.age_at_cumulative_hazard(areas) == pytest.approx(ages, rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_its_quick_likelihood_is_the_one_likelihood(kind):
    smoother = Smoother(sample := Sample.of(fleet(kind)))
    quick, spline, mode = smoother.likelihood, smoother.spline, smoother.modes[int(smoother.weights.argmax())]
    points = mode.z + np.random.default_rng(0).standard_normal((4, len(mode.z))) @ mode.axes.T / 4
    heights = (points @ quick.basis(spline.knots).T).T[..., None]
    assert np.diff(quick.loglik(points)) == pytest.approx(
        np.diff(sample.loglik(spline.record, spline.values(heights))), abs=0.1
    )
    slopes = optimize.approx_fprime(0 * mode.z, lambda step: quick.loglik(points[0] + mode.axes @ step), 1e-5)
    assert quick.derivatives(points[0])[0] @ mode.axes == pytest.approx(slopes, abs=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_it_follows_a_hazard_that_no_formula_holds(kind):
    f = bc.fit(fleet(kind), "flexible")
    band = bc.survival_band(f, AGES, level=0.999)
    assert ((band.lower < np.exp(-cumulative(AGES))) & (np.exp(-cumulative(AGES)) < band.upper)).all()
    assert (band.upper - band.lower).max() < 0.15
    assert f.aicc < bc.fit(fleet(kind), "weibull").aicc - 50


def test_on_weibull_data_it_is_the_weibull_and_opens_out_beyond_them():
    lives = np.random.default_rng(2).weibull(1.6, 3000)
    ranking = bc.compare(bc.LifeData.from_times(np.minimum(lives, 1), lives < 1), ["weibull", "flexible"])
    flexible, weibull = sorted(ranking, key=lambda f: f.model)
    assert (ranking.recommended, flexible.params, flexible.n_params < 5) == (weibull, {}, True)
    assert flexible.distribution.cdf(AGES[1:]) == pytest.approx(weibull.distribution.cdf(AGES[1:]), rel=0.06)
    own, narrow, across = (
        np.log(b.upper / b.lower) for b in (bc.hazard_band(s, [0.5, 4]) for s in (flexible, weibull, ranking))
    )
    assert own[0] < 2 * narrow[0]
    assert min(own[1], across[1]) > 2.5 * narrow[1]


def test_it_is_the_same_in_any_unit_and_after_pickling():
    data = fleet("late entry")
    f, other = pickle.loads(pickle.dumps(bc.fit(data, "flexible"))), bc.fit(data.stretched(3.6e6), "flexible")
    ours, theirs = bc.hazard_band(f, AGES), bc.hazard_band(other, AGES * 3.6e6)
    assert f.n_params == other.n_params
    assert [*ours.estimate, *ours.upper] == pytest.approx(3.6e6 * np.append(theirs.estimate, theirs.upper), rel=1e-4)


def test_tied_times_make_no_spike():
    ages = np.arange(1.0, 13)
    d = bc.fit(bc.LifeData.from_times(ages, count=np.round(1e5 * stats.norm.pdf(ages, 6, 2))), "flexible").distribution
    assert d.pdf(ages[2:9] + 0.5) == pytest.approx(stats.norm.pdf(ages[2:9] + 0.5, 6, 2), rel=0.15)
    wall = bc.LifeData.from_times([1, 2, 3, 3], [1, 1, 1, 0], [1, 1, 52, 500])
    assert bc.fit(wall, "flexible").loglik >= bc.fit(wall, "weibull").loglik


def test_a_last_dip_does_not_run_on_for_ever():
    ends = np.append(np.arange(7), np.inf)
    d = bc.fit(
        bc.LifeData.from_intervals(ends[:-1], ends[1:], [10, 90, 300, 500, 300, 100, 9000]), "flexible"
    ).distribution
    assert (d.hazard(6) < d.hazard(3.5) / 2, d.hazard(60)) == (True, pytest.approx(d.hazard(6)))


def test_it_serves_every_decision():
    data = fleet("censored")
    f, ages = bc.fit(data, "flexible"), data.lower[~data.failed]
    survival = np.exp(-cumulative(GRID))
    costs = (1 + 4 * (1 - survival[1:])) / integrate.cumulative_trapezoid(survival, GRID)
    low, high = bc.optimal_replacement(f, 1, 5).interval()
    assert 0.4 < low < GRID[costs.argmin()] < high < 0.8
    low, high = bc.forecast_failures(f, data, 0.1).interval()
    assert low < -np.expm1(cumulative(ages) - cumulative(ages + 0.1)).sum() < high < 1.3 * low
    assert bc.parameter_intervals(f, method="bootstrap") == {}
    assert bc.goodness_of_fit(bc.fit(fleet("inspected"), "flexible"), samples=20)["ks"].pvalue > 0.05


@pytest.mark.slow
def test_it_is_saved_reported_and_asked_for_by_its_key(capsys):
    analysis = saved.loads(saved.dumps(Analysis(fleet("inspected"), None, model="flexible", fitted=True)))
    assert analysis.fit().loglik == bc.fit(fleet("inspected"), "flexible").loglik
    assert "Flexible spline fit" in html_report(analysis)
    assert strict(run(capsys, "fit", "aarset", "--model", "flexible", "--json")[1])["recommended"] == "flexible"


def test_what_it_cannot_do_is_said():
    assert "takes no conditions" in bc.fit(bc.load_dataset("class_b"), "flexible", stress={"temp_C": "power"}).message
    assert "Too few failures" in bc.fit(bc.LifeData.from_times([5, 9], [1, 0]), "flexible").message
    with pytest.raises(ValueError, match="exists only as a fit"):
        bc.distribution("flexible")
