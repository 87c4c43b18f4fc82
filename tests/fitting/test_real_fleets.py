"""Machines that differ and repairs that help, against quadrature, plain loops and an independent simulation."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from fleets import Fleet
from scipy import integrate, optimize, stats

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of
from bathtub_core.decisions.fleet import Machines, optimal_overhaul
from bathtub_core.fitting import histories
from bathtub_core.models import VARIANTS, Distribution
from bathtub_core.nonparametric.differences import suspected
from bathtub_core.report.snippet import python_lines

SEATS = bc.load_dataset("valve_seats")
HELPED = Fleet(10, 0.15, 2.5, kept=0.3).log(1)
UNLIKE = Fleet(20, 0.1, 1, "a few bad").log(1)


def each_system(log):
    return [(log.lower[log.system == name][:-1], log.lower[log.system == name][-1]) for name in log.systems]


def by_loop(log, repair, scale, shape, q):
    total, life = 0, stats.weibull_min(shape, scale=scale)
    for ages, end in each_system(log):
        age = 0
        for gap in np.diff(ages, prepend=0):
            total += math.log(shape / scale * ((age + gap) / scale) ** (shape - 1))
            total -= ((age + gap) / scale) ** shape - (age / scale) ** shape
            age = q * (age + gap) if repair == "kijima2" else age + q * gap
        total += np.diff(life.logsf([age, age + end - max(ages, default=0)]))[0]
    return total


def answer(log, topic):
    analysis = Analysis(log, None)
    return views_of(analysis).topics[topic].answer(DecisionModel.of(analysis), analysis.questions.at_scale(1))


def test_the_frailty_of_the_valve_seats_agrees_with_quadrature():
    f = bc.fit(SEATS, "weibull", frailty=True)
    assert (f.model, f.status, f.n_params) == ("weibull", "converged", 3)
    assert (f.loglik, f.frailty_variance) == pytest.approx((-345.1942, 0.435506), rel=2e-6)
    assert f.params == pytest.approx({"scale": 549.88, "shape": 1.41247}, rel=1e-5)
    factor, total = stats.gamma(1 / f.frailty_variance, scale=f.frailty_variance), 0
    for ages, end in each_system(SEATS):
        met, n = f.distribution.cumulative_hazard(end), len(ages)
        mixed = integrate.quad(lambda u, met=met, n=n: u**n * math.exp(-u * met) * factor.pdf(u), 0, 40)[0]
        total += np.log(f.distribution.hazard(ages)).sum() + math.log(mixed)
    assert f.loglik == pytest.approx(total)


@pytest.mark.parametrize("repair", ["kijima1", "kijima2"])
def test_a_virtual_age_reaches_the_maximum_that_scipy_finds(repair):
    f = bc.fit(HELPED, "weibull", repair=repair)
    found = f.params["scale"], f.params["shape"], f.age_kept
    assert f.loglik == pytest.approx(by_loop(HELPED, repair, *found))
    bounds = (0.01, 1), (1, 5), (0, 1)
    best = optimize.minimize(lambda x: -by_loop(HELPED, repair, *x), [0.15, 2, 0.1], bounds=bounds)
    assert found == pytest.approx(best.x, rel=0.01)
    kept = bc.parameter_intervals(f)["age_kept"]
    for limit in {kept.lower, kept.upper} - {0}:
        held = bc.fit(HELPED, "weibull", {"age_kept": limit}, repair=repair)
        assert 2 * (f.loglik - held.loglik) == pytest.approx(3.84, abs=0.1)


def test_the_ends_of_q_are_a_renewal_and_a_poisson_process():
    renewed, plain = bc.fit(HELPED, "weibull", repair="as_new"), bc.fit(HELPED, "weibull")
    assert renewed.loglik == pytest.approx(bc.fit(HELPED.as_lifetimes(), "weibull").loglik)
    as_old = bc.fit(HELPED, "weibull", {"age_kept": 1}, repair="kijima2")
    assert (as_old.loglik, renewed.age_kept, plain.age_kept, plain.frailty_variance) == (
        pytest.approx(plain.loglik),
        0,
        1,
        0,
    )
    ages = [0.01, 0.5, 2, 20]
    assert as_old.distribution.cumulative_hazard(ages) == pytest.approx(plain.distribution.cumulative_hazard(ages))


def test_two_repairs_at_one_age_do_not_make_a_renewal_unbounded():
    assert bc.fit(SEATS, "weibull", repair="kijima1").loglik == pytest.approx(bc.fit(SEATS, "weibull").loglik)
    assert bc.compare(SEATS).recommended.key == "weibull"


@pytest.mark.parametrize(
    "truth",
    [
        Fleet(0, 0.1, 2, kept=0),
        Fleet(0, 0.1, 0.6, kept=0.5),
        Fleet(0, 0.3, 3, "gamma", 0.2, 1),
        Fleet(0, 2, 2, kept=0.5),
    ],
)
def test_the_mean_count_is_that_of_a_simulation(truth):
    values = {"scale": truth.scale, "shape": truth.shape, "age_kept": truth.kept}
    values["frailty_variance"] = 0.6 * (truth.factors == "gamma")
    d = Distribution(VARIANTS[f"weibull+kijima{truth.kijima}+frailty"], values, is_rate=True)
    counts = [truth.mean_count(age, 100_000 if truth.scale > 1 else 40_000) for age in (0.7, 1.4)]
    assert d.cumulative_hazard([0.7, 1.4]) == pytest.approx(counts, rel=0.015)
    assert integrate.trapezoid(d.hazard(np.linspace(0.7, 1.4)), dx=0.7 / 49) == pytest.approx(
        counts[1] - counts[0], rel=0.03
    )


@pytest.mark.parametrize("key", VARIANTS)
def test_every_variant_fits_in_any_unit_and_can_be_saved(key):
    model, log = VARIANTS[key], Fleet(8, 0.2, 2, "gamma", 0.5).log(2)
    options = {"frailty": "frailty_variance" in model.names, "repair": model.repair}
    f = pickle.loads(pickle.dumps(bc.fit(log, model.base.key, **options)))
    assert f.loglik >= bc.fit(log, model.base.key).loglik - 1e-4 or model.repair == "as_new"
    again = bc.fit(log.stretched(np.full(len(log.count), 1000.0)), model.base.key, **options)
    assert again.loglik + log.n_failed * math.log(1000) == pytest.approx(f.loglik, abs=1e-3)
    assert np.all(np.diff(f.distribution.cumulative_hazard(np.geomspace(1e-3, 30))) > 0)
    analysis = Analysis(log, None, model=key, fitted=True)
    assert saved.loads(saved.dumps(analysis)).fit().key == key
    assert ("frailty=True" in python_lines(analysis)) == f.frailty


def test_what_cannot_be_fitted_says_why():
    late = replace(HELPED, entry=np.where(HELPED.failed, HELPED.entry, 1e-9))
    assert "since new" in bc.fit(late, "weibull", repair="as_new").message
    assert "needs a repair log" in bc.fit(bc.load_dataset("aarset"), "weibull", frailty=True).message
    assert "One system" in bc.fit(bc.LifeData.from_repairs([1, 4, 6, 7]), "weibull", frailty=True).message
    for model, options in (
        ("hjorth", {"repair": "as_new"}),
        ("weibull", {"repair": "good"}),
        ("fire", {"frailty": True}),
    ):
        with pytest.raises(ValueError, match="repair"):
            bc.fit(HELPED, model, **options)


def test_a_thinned_fleet_has_the_fit_and_the_interval_of_the_whole(monkeypatch):
    log, found = Fleet(900, 0.25, 2, "gamma", 0.4).log(0), []
    for rows in (1500, 10**6):
        monkeypatch.setattr(histories, "MOST_ROWS", rows)
        f = bc.fit(log, "weibull", frailty=True, repair="kijima2")
        kept = bc.parameter_intervals(f)["age_kept"]
        found.append((f.loglik, kept.lower, kept.upper))
    assert found[0] == pytest.approx(found[1], abs=0.01)


def test_the_recommendation_leaves_the_plain_model_only_on_evidence():
    helped, unlike = bc.compare(HELPED), bc.compare(UNLIKE)
    assert (helped.recommended.repair, unlike.recommended.key) == ("kijima2", "weibull+frailty")
    assert bc.optimal_replacement(helped, 20, 1).interval() == (math.inf, math.inf)
    assert [f.model for f in helped].count("weibull") == 1
    alike = Fleet(15, 0.3, 1.8).log(1)
    assert not bc.compare(alike).recommended.is_variant
    found, nelson = bc.mean_repairs(unlike, 0.5), bc.mean_repairs(UNLIKE, 0.5)
    pooled = bc.mean_repairs(bc.fit(UNLIKE, "weibull"), 0.5)
    assert found.lower < nelson.lower < pooled.lower < pooled.upper < nelson.upper < found.upper
    assert math.log(found.upper / found.lower) < 1.5 * math.log(nelson.upper / nelson.lower)


def test_a_forecast_follows_each_machines_own_history():
    f = bc.fit(UNLIKE, "weibull", frailty=True)
    k, H, ends = 1 / f.frailty_variance, f.distribution.cumulative_hazard, UNLIKE.lower[~UNLIKE.failed]
    factors = (k + np.array([len(ages) for ages, _ in each_system(UNLIKE)])) / (k + H(ends))
    assert Machines.of(UNLIKE, f.curve).factors(0.95).estimate == pytest.approx(factors)
    assert bc.forecast_failures(f, UNLIKE, 0.3).expected == pytest.approx(factors @ (H(ends + 0.3) - H(ends)))
    renewed = bc.fit(HELPED, "weibull", repair="as_new")
    life = stats.weibull_min(renewed.params["shape"], scale=renewed.params["scale"])
    waits = np.array([end - ages[-1] for ages, end in each_system(HELPED)])
    soon = np.sum(1 - life.sf(waits + 0.005) / life.sf(waits))
    assert bc.forecast_failures(renewed, HELPED, 0.005).expected == pytest.approx(soon, rel=0.02)


def test_an_overhaul_that_renews_is_an_age_replacement():
    renewed = bc.fit(HELPED, "weibull", repair="as_new")
    usual = bc.optimal_replacement(bc.distribution("weibull", **renewed.params), 1, 5)
    assert optimal_overhaul(renewed, HELPED, 1, 5).age == pytest.approx(usual.age, rel=1e-4)
    assert optimal_overhaul(bc.fit(HELPED, "weibull"), HELPED, 1, 5).age == math.inf
    assert answer(HELPED, "Overhaul").sentence.startswith("Overhaul a machine once it has run")


def test_several_work_orders_for_one_breakdown_are_no_clusters():
    log = Fleet(12, 0.05, 1).log(0)
    log = replace(log, count=np.where(log.failed, np.random.default_rng(0).integers(1, 5, len(log.count)), 1))
    found = bc.mean_repairs(bc.compare(log), 1)
    assert found.lower < 2.5 / 0.05 < found.upper
    assert "one row for each breakdown" in views_of(Analysis(log, None)).caveats()[-1]


def test_a_variance_fitted_as_zero_leaves_doubt_about_each_machine():
    log = next(log for log in map(Fleet(12, 0.7, 1, "gamma").log, range(20)) if _looks_alike(log))
    for row in answer(log, "Machines").details:
        low, high = map(float, row["95% interval"].split(" to "))
        assert low < 0.8 < row["Times the mean rate"] < 1.25 < high


def _looks_alike(log):
    return bc.fit(log, "weibull", frailty=True).frailty_variance < 1e-6


@pytest.mark.parametrize("share", [0.025, 0.5, 0.95, 0.995])
def test_each_machines_spares_agree_with_scipy(share):
    f, everyone = bc.fit(UNLIKE, "weibull", frailty=True), np.arange(UNLIKE.n_systems)
    machines = Machines.of(UNLIKE, f.curve)
    means, shapes = machines.ahead(0.3)[0], 1 / f.frailty_variance + machines.histories.repairs
    assert list(machines.counts(means, share, everyone)) == list(
        stats.nbinom.ppf(share, shapes, shapes / (shapes + means))
    )
    alike = Machines.of(UNLIKE, bc.fit(UNLIKE, "weibull").curve)
    assert list(alike.counts(means, share, everyone)) == list(stats.poisson.ppf(share, means))


def test_the_bad_machines_are_named():
    found = answer(UNLIKE, "Machines")
    rates = {name: len(ages) / end for name, (ages, end) in zip(UNLIKE.systems, each_system(UNLIKE), strict=True)}
    assert {row["Machine"] for row in found.details[:2]} <= {name for name, rate in rates.items() if rate > 20}
    assert found.sentence.startswith(f"Beyond chance, {found.details[0]['Machine']}")
    assert found.support.startswith("The machines differ")


@pytest.mark.parametrize("truth", [Fleet(8, 0.05, 0.6, kept=0), Fleet(15, 0.1, 1, "gamma"), Fleet(30, 0.3, 3, kept=0)])
def test_the_trend_test_keeps_its_level(truth):
    assert np.mean([bc.trend_test(truth.log(seed)).pvalue < 0.05 for seed in range(300)]) < 0.08


def test_groups_of_unlike_machines_differ_only_if_they_do():
    def grouped(log):
        return replace(log, group=np.array(["A", "B"], dtype=object)[log.system_index % 2])

    assert np.mean([bool(suspected(grouped(Fleet(20, 0.03, 1, "gamma").log(seed)))) for seed in range(100)]) < 0.08
    log = grouped(Fleet(30, 0.1, 1).log(0))
    log = log.select(~log.failed | (log.group == "B") | (np.arange(len(log.count)) % 3 == 0))
    found = views_of(Analysis(log, None)).diagnosis()[0]
    assert found.sentence.startswith("The groups differ: by") and "a machine of group B" in found.sentence
    assert [row["Machines"] for row in found.details] == [15, 15]


def test_a_machines_spares_do_not_run_away():
    analysis = Analysis(UNLIKE, None)
    topic, model = views_of(analysis).topics["Machines"], DecisionModel.of(analysis)
    assert "For the worst, stock" in topic.answer(model, model.asked(analysis.questions)).sentence
    analysis.questions.horizon = 3 * model.scale
    assert topic.answer(model, model.asked(analysis.questions)).sentence.endswith("the rest is a guess.")
    analysis.questions.horizon = 1e9
    with pytest.raises(ValueError, match="beyond the data"):
        topic.answer(model, model.asked(analysis.questions))
