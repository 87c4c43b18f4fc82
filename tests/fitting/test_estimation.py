"""The right answer, or the reason why there is none."""

import csv
import math
from functools import cache
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import bathtub_core as bc
from bathtub_core.data import DATASETS
from bathtub_core.fitting import fit_modes, newton
from bathtub_core.fitting.rounding import suggested_resolution
from bathtub_core.models import FITTED, special_laws

with (Path(__file__).parent / "reference_logliks.csv").open() as file:
    REFERENCE = {row["model"]: row for row in csv.DictReader(line for line in file if line[0] != "#")}


@cache
def ranking(dataset, factor=1):
    data = bc.load_dataset(dataset)
    return bc.compare(bc.LifeData.from_intervals(data.lower * factor, data.upper * factor, data.count))


LATE_START = bc.LifeData.from_times(3 + 9 * np.random.default_rng(0).weibull(2, 40))


def fits(dataset, factor=1):
    return {f.model: f for f in ranking(dataset, factor)}


def direct_loglik(data, d):
    """The likelihood again, from the distribution's public curves and with no shortcuts."""
    with np.errstate(divide="ignore"):
        seen = np.where(
            data.exact,
            d.pdf(data.lower),
            d.sf(np.maximum(data.lower, data.entry)) - np.where(data.failed, d.sf(data.upper), 0),
        )
    return float(data.count @ np.log(seen / d.sf(data.entry)))


@pytest.mark.parametrize("dataset", [key for key in DATASETS if not bc.load_dataset(key).n_systems])
def test_every_bundled_set_of_lifetimes(dataset):
    found, data = fits(dataset), bc.load_dataset(dataset)
    for key, f in found.items():
        if key == "weibull3" and f.status == "failed":  # its likelihood need have no local maximum
            continue
        assert f.loglik == pytest.approx(direct_loglik(data, f.distribution), abs=1e-6), key
        assert f.status != "limit" or not f.standard_errors
        if reference := REFERENCE.get(key, {}).get(dataset):
            assert f.loglik > float(reference.rstrip("*")) - (0.05 if "*" in reference else 0.005), key
            if "*" not in reference and f.loglik < float(reference) + 0.005:
                assert f.status == "converged", key
        for inner in FITTED[key].contains.keys() & found.keys():
            if not bc.MODELS[key].max_life or inner in ("weibull", "fire3"):  # others differ in how eta is set
                assert key in ("dtm", "fire3") or f.loglik > found[inner].loglik - 1e-4, (key, inner)
    for factor in (1e-6, 1e6):
        for key, f in fits(dataset, factor).items():
            assert f.loglik + data.count[data.exact].sum() * math.log(factor) == pytest.approx(
                found[key].loglik, abs=2e-3
            ), key
            assert (f.status, f.limit_model) == (found[key].status, found[key].limit_model), key


@pytest.mark.parametrize(
    ("dataset", "model", "limit", "loglik"),
    [
        ("aarset", "exponentiated_weibull", "power_function", -219.8851),
        ("aarset", "idub", "power_function", -219.8851),
        ("aarset", "generalized_gamma", "power_function", -219.8851),
        ("aarset", "power_generalized_weibull", "exponential_power", -234.9305),
        ("aarset", "enh", "exponentiated_gompertz", -233.1635),
        ("coetzee", "mwe", "weibull", -177.8138),
        ("coetzee", "modified_weibull", "weibull", -177.8138),
        ("device_g", "inverse_gaussian", "levy", -151.0095),
    ],
)
def test_a_limit_names_its_model(dataset, model, limit, loglik):
    f = bc.fit(bc.load_dataset(dataset), model)
    assert (f.status, f.limit_model, f.standard_errors) == ("limit", limit, {})
    assert f.distribution.record.name in f.message
    assert f.loglik == pytest.approx(loglik, abs=1e-4)
    assert direct_loglik(f.data, bc.distribution(model, **f.params)) == pytest.approx(loglik, abs=1e-3)


def test_bt_on_aarset_has_a_peak_above_its_uniform_limit():
    data = bc.load_dataset("aarset")

    def loglik(b):
        return sum(
            int(n) * mp.log((1 + 2 * b) / (172 * mp.sqrt(b * b + (1 + 2 * b) * t / 86)))
            for t, n in zip(data.lower, data.count, strict=True)
        )

    peak = mp.findroot(lambda b: mp.diff(loglik, b), (0.02, 0.1), solver="anderson")
    f = bc.fit(data, "bt")
    assert (f.status, f.params["eta"], "eta" in f.standard_errors) == ("converged", 86, False)
    assert (f.params["beta"], f.loglik) == pytest.approx((float(peak), float(loglik(peak))), rel=1e-5)
    assert f.loglik > -50 * math.log(86) + 0.5
    assert bc.fit(data, "bt", fixed={"beta": 1e9}).loglik == pytest.approx(-222.7174, abs=1e-4)


def test_bt_turns_into_the_uniform_where_failures_crowd_late():
    f = bc.fit(bc.LifeData.from_times([3, 5, 6, 7, 8, 8.5, 9, 9.5, 10]), "bt")
    assert (f.status, f.limit_model) == ("limit", "uniform")
    assert f.loglik == pytest.approx(-9 * math.log(10))


def test_a_failure_at_the_end_of_life_is_no_spike():
    times = bc.distribution("bt_increasing", gamma=1.5, eta=10).ppf(np.arange(1, 201) / 200)
    f = bc.fit(bc.LifeData.from_times(times), "bt_increasing")
    assert (f.status, f.limit_model) == ("local", None)
    assert f.params == pytest.approx({"gamma": 1.5, "eta": 10}, rel=0.05)


def test_an_unbounded_likelihood_gives_its_best_regular_maximum():
    found = fits("aarset")
    assert {found[key].status for key in ("additive_weibull", "nmw", "abxii")} == {"local"}
    assert list(found["additive_weibull"].params.values()) == pytest.approx([61.663, 0.70249, 84.908, 82.335], rel=1e-4)
    assert found["additive_weibull"].loglik == pytest.approx(-206.096, abs=1e-3)
    assert -206.07 < found["nmw"].loglik < -203
    assert ranking("wang")[0].loglik < -107  # a spike reaches -94.66


def test_rounding_bounds_the_likelihood():
    data = bc.load_dataset("aarset")
    f = bc.fit(data, "additive_weibull", resolution=1)
    assert f.status == "converged"
    assert f.loglik == pytest.approx(direct_loglik(data.rounded(1), f.distribution))
    assert (suggested_resolution(data), suggested_resolution(bc.load_dataset("wang"))) == (1, None)


def test_a_spike_that_survives_fine_rounding_is_not_recommended():
    ranked = bc.compare(bc.load_dataset("wang"), ["additive_weibull", "weibull"], resolution=0.001)
    assert "spike" in ranked[0].message
    assert ranked.recommended.model == "weibull"


def test_a_limit_whose_parameters_overflow_still_has_curves():
    times = 1e9 * (1 + np.random.default_rng(0).standard_exponential(30))
    f = bc.fit(bc.LifeData.from_times(times), "power_generalized_weibull")
    assert f.status == "limit"
    assert f.distribution.cdf(f.distribution.ppf(0.5)) == pytest.approx(0.5)
    assert f.distribution.median() == pytest.approx(np.median(times), rel=0.15)


def test_published_results():
    cracks = bc.fit(bc.load_dataset("turbine_cracks"), "weibull")
    (scale, shape), errors = cracks.params.values(), cracks.standard_errors
    assert (math.log(scale), -math.log(shape)) == pytest.approx((7.6880, -0.3953), abs=1e-4)
    assert (errors["scale"] / scale, errors["shape"] / shape) == pytest.approx((0.0744, 0.0987), abs=1e-4)
    assert cracks.distribution.ppf(0.1) == pytest.approx(479.32, abs=0.01)
    modes = fit_modes(bc.load_dataset("device_g"), "weibull")
    assert list(modes["Surge"].params.values()) == pytest.approx([449.47, 0.67099], rel=2e-5)
    assert list(modes["Wear-out"].params.values()) == pytest.approx([340.38, 4.3373], rel=2e-5)
    assert fits("device_g")["additive_weibull"].loglik == pytest.approx(-140.9495, abs=1e-4)


def test_criteria_count_the_maximum_life():
    f = fits("aarset")["fire"]
    assert (f.aic, f.aicc, f.bic) == pytest.approx((412.36, 412.36 + 40 / 45, 404.36 + 4 * math.log(50)), abs=0.01)


def test_each_fit_says_how_it_found_the_maximum_life():
    aarset = bc.load_dataset("aarset")
    assert "rule" in bc.fit(aarset, "fire").message
    assert "longest time" in bc.fit(aarset, "power_function").message
    assert "fixed by you" in bc.fit(aarset, "fire", fixed={"eta": 90}).message
    for f in (bc.fit(bc.load_dataset("device_g"), "fire"), bc.fit(aarset, "fire", resolution=1)):
        assert "by maximum likelihood" in f.message
    assert bc.fit(aarset, "fire", fixed={"eta": 50}).status == "failed"


def test_a_known_shape_needs_only_one_failure():
    data = bc.LifeData.from_times([100, 200, 300], [1, 0, 0])
    f = bc.fit(data, "weibull", fixed={"shape": 2})
    assert f.params == pytest.approx({"scale": math.sqrt(140_000), "shape": 2})
    assert (f.status, list(f.standard_errors), f.aic) == ("converged", ["scale"], 2 - 2 * f.loglik)
    assert "Warning" in f.message


@pytest.mark.parametrize("key", bc.MODELS)
def test_fixing_a_parameter_at_its_estimate_changes_nothing(key):
    free = bc.fit(LATE_START, key) if key == "weibull3" else fits("kevlar")[key]  # which gives that model no maximum
    for name, value in free.params.items() if free.standard_errors else ():
        held = bc.fit(free.data, key, fixed={name: value})
        assert (held.params[name], held.n_params) == (value, free.n_params - 1)
        assert held.loglik > free.loglik - 1e-4
    everything = bc.fit(free.data, key, fixed=bc.MODELS[key].rescaled(bc.MODELS[key].preset(), 9))
    assert everything.loglik == pytest.approx(direct_loglik(free.data, everything.distribution))


def observed(d, rng, n=150):
    """One sample with every kind of observation in it."""
    entry = np.where(rng.random(n) < 0.3, d.ppf(0.2 * rng.random(n)), 0)
    life = d.age_at_cumulative_hazard(d.cumulative_hazard(entry) + rng.standard_exponential(n))
    stop, step = d.ppf(0.85 * d.share_that_fails), d.ppf(0.3 * d.share_that_fails)
    inspected = (rng.random(n) < 0.4) & (life < stop)
    cell = np.floor(np.minimum(life, stop) / step) * step
    lower = np.where(inspected, cell, np.minimum(life, stop))
    return bc.LifeData.from_intervals(
        lower, np.where(life < stop, np.where(inspected, cell + step, life), np.inf), entry=entry
    )


@pytest.mark.parametrize("key", bc.MODELS)
def test_every_model_under_every_censoring_beats_the_truth(key):
    truth = bc.distribution(key, **bc.MODELS[key].preset())
    data = observed(truth, np.random.default_rng(1))
    f = bc.fit(data, key)
    assert f.loglik == pytest.approx(direct_loglik(data, f.distribution), abs=1e-6)
    assert 0 < f.loglik - direct_loglik(data, truth) < 12
    assert bc.fit(data, key).params == f.params


def test_against_scipy_with_censoring():
    rng = np.random.default_rng(2)
    times, failed = rng.gamma(2, 30, 200), rng.random(200) < 0.7
    shape, _, scale = stats.gamma.fit(stats.CensoredData.right_censored(times, ~failed), floc=0)
    assert bc.fit(bc.LifeData.from_times(times, failed), "gamma").params == pytest.approx(
        {"scale": scale, "shape": shape}, rel=1e-4
    )


@pytest.mark.parametrize("spread", [30, 1e-3, 1e-6])
def test_very_wide_and_very_tight_data(spread):
    logs = 5 + spread * np.random.default_rng(3).standard_normal(40)
    f = bc.fit(bc.LifeData.from_times(np.exp(logs)), "lognormal")
    assert f.status == "converged"
    assert f.params == pytest.approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-5)
    assert f.standard_errors == pytest.approx({"mu": logs.std() / 40**0.5, "sigma": logs.std() / 80**0.5}, rel=1e-3)


def test_large_data_report_the_full_likelihood_at_its_maximum():
    rng = np.random.default_rng(4)
    logs = rng.normal(3, 1.5, 50_000)
    data = bc.LifeData.from_times(np.exp(logs))
    f = bc.fit(data, "lognormal")
    assert f.params == pytest.approx({"mu": logs.mean(), "sigma": logs.std()}, rel=1e-6)
    assert f.loglik == pytest.approx(direct_loglik(data, f.distribution), abs=1e-6)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (bc.LifeData.from_times([5, 6], [0, 0]), "no failures"),
        (bc.LifeData.from_times([5, 6], [1, 0]), "Too few failures"),
        (bc.LifeData.from_times([5] * 20), "at one time"),
        (bc.LifeData.from_intervals([0, 0, 0], [1, 2, 3]), "first inspection"),
    ],
)
def test_hopeless_data_fail_with_the_reason_and_still_rank(data, reason):
    ranked = bc.compare(data)
    assert {f.model for f in ranked} == {*bc.MODELS, "flexible"}
    weibull = next(f for f in ranked if f.model == "weibull")
    assert (weibull.status, weibull.distribution) == ("failed", None)
    assert reason in weibull.message
    assert ranked.recommendation


def test_ranking():
    ranked = ranking("aarset")
    assert [f.model for f in ranked[:3]] == ["beta", "fire3", "fire"]
    assert [round(f.aicc, 4) for f in ranked] == sorted(round(f.aicc, 4) for f in ranked)
    assert sum(ranked.weights.values()) == pytest.approx(1)
    assert ranked.weights["idub"] == 0 < ranked.weights["power_function"]
    assert "cannot tell it apart" in ranked.recommendation
    assert "ranks so high only through its spike" in ranking("haupt").recommendation


def test_a_decisively_better_model_is_recommended_even_on_few_failures():
    ranked = bc.compare(
        bc.LifeData.from_times([1, 2, 3, 5, 8, 1e4], [1] * 5 + [0], [1] * 5 + [1000]), ["exponential", "weibull"]
    )
    assert (ranked.recommended.model, "Warning" in ranked.recommendation) == ("weibull", True)


@pytest.mark.parametrize("resolution", [1e-5, 1e-9, 1e-12])
def test_very_fine_rounding_gives_the_exact_fit(resolution):
    f = bc.fit(bc.load_dataset("aarset"), "weibull", resolution=resolution)
    assert (f.status, f.params) == ("converged", pytest.approx({"scale": 44.91251, "shape": 0.9490427}, rel=1e-5))


def test_a_fit_that_kills_most_units_before_any_entered_says_so():
    times = 100 + 10 * np.random.default_rng(0).standard_exponential(40)
    assert "before the youngest age" in bc.fit(bc.LifeData.from_times(times, entry=[100] * 40), "exponential").message


def test_the_simpler_of_two_near_ties_is_recommended():
    ranked = bc.compare(bc.load_dataset("transceiver"), ["lognormal", "power_generalized_weibull", "weibull"])
    assert ranked.recommended.model == "lognormal"
    ranked = bc.compare(bc.load_dataset("turbine_cracks"), ["idub", "exponential_power"])
    assert (ranked.recommended.model, ranked.recommended.n_params) == ("exponential_power", 2)


@pytest.mark.parametrize("model", ["three_phase", "enh"], ids=["runs on spikes", "a run far behind"])
def test_a_search_ends_once_it_is_decided_and_finds_the_same(model, monkeypatch):
    data = bc.LifeData.from_times(100 * np.random.default_rng(50).weibull(1.5, 50))
    steps, advance = [], newton._Runs.advance
    monkeypatch.setattr(newton._Runs, "advance", lambda runs, **how: steps.append(advance(runs, **how)))
    short, short_steps = bc.fit(data, model), len(steps)
    monkeypatch.setattr(newton, "JUDGED_AT", ())
    whole = bc.fit(data, model)
    assert (short.loglik, short.status, short.message) == (whole.loglik, whole.status, whole.message)
    assert short_steps < 0.75 * (len(steps) - short_steps)


@pytest.mark.parametrize("model", ["generalized_gamma", "beta"])
def test_complete_data_need_no_incomplete_integrals(model, monkeypatch):
    for name in ("gammainc", "betainc"):
        monkeypatch.setattr(special_laws.special, name, None)
    sample = bc.fit(bc.load_dataset("aarset"), "weibull").solution.sample
    values = {name: np.array([1.5]) for name in FITTED[model].names}
    with np.errstate(all="ignore"):
        assert np.isfinite(sample.loglik(FITTED[model], values))


def test_the_additive_burr_keeps_the_plain_one_where_its_second_cause_leads_only_to_spikes():
    rng = np.random.default_rng(40)
    times = 100 * rng.weibull(1.5, 40)
    shape, k, _, scale = stats.burr12.fit(times, 2, 2, floc=0, scale=100)
    plain = stats.burr12.logpdf(times, shape, k, 0, scale).sum()
    assert bc.fit(bc.LifeData.from_times(times), "abxii").loglik > plain - 1e-5
