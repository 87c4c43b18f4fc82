"""Accelerated tests. Class B's values are R's survreg's, on the data of Nelson (1990)."""

from dataclasses import replace

import numpy as np
import pytest
from commands import run, strict
from scipy import optimize, stats

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.answers import STRESS_TOPICS
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.state import Analysis
from bathtub_core.data.stress_laws import proposed_law, scale_in
from bathtub_core.fitting.estimation import model_names
from bathtub_core.fitting.extrapolation import Checks
from bathtub_core.report.snippet import python_lines
from bathtub_core.uncertainty.effects import LifeSurface, acceleration, coefficient_intervals, matters
from bathtub_core.uncertainty.resampling import scheme_of

OVENS, ARRHENIUS, USE = bc.load_dataset("class_b"), {"temp_C": "arrhenius"}, {"temp_C": 130}


def simulated(seed, size=120, change=lambda lives, volts: lives):
    rng = np.random.default_rng(seed)
    volts, maker = np.resize([10.0, 14, 20, 28], size), rng.choice(list("AB"), size)
    lives = change(1e6 * volts**-3 * np.where(maker == "B", 2, 1) * rng.weibull(2, size), volts)
    return bc.LifeData.from_times(np.minimum(lives, 1500), lives < 1500, conditions={"Volts": volts, "Maker": maker})


LAWS = {"Volts": "power", "Maker": "category"}


@pytest.mark.parametrize("factor", [1, 1e-6, 3600])
@pytest.mark.parametrize(
    ("model", "loglik", "energy", "b10"),
    [
        ("weibull", -146.2543, 0.837939, (22797, 13317, 37637)),
        ("lognormal", -148.5373, 0.855258, (21938, 11460, 43507)),
    ],
)
def test_class_b_in_any_unit(model, loglik, energy, b10, factor):
    f = bc.fit(OVENS.stretched(factor), model, stress=ARRHENIUS)
    assert f.loglik + 17 * np.log(factor) == pytest.approx(loglik, abs=1e-4)
    assert (f.status, f.coefficients) == ("converged", {"temp_C": pytest.approx(energy, abs=1e-6)})
    found = bc.quantile_interval(f.at(USE), 0.1)
    assert np.array([found.estimate, found.lower, found.upper]) / factor == pytest.approx(b10, rel=1e-4)


def test_every_kind_of_censoring_agrees_with_a_likelihood_written_for_scipy():
    data = simulated(1)
    lower, upper, entry = data.lower.copy(), data.upper.copy(), np.zeros(120)
    inspected = data.failed & (np.arange(120) % 3 == 0)
    lower[inspected], upper[inspected] = lower[inspected] // 50 * 50, lower[inspected] // 50 * 50 + 50
    entry[::7] = lower[::7] / 2
    data = bc.LifeData.from_intervals(lower, upper, np.arange(120) % 2 + 1, entry, conditions=data.conditions)
    kelvin, is_b = data.conditions["Volts"] + 273.15, data.conditions["Maker"] == "B"

    def deviance(p):
        scale = np.exp(p[1] + p[2] * (11604.518 / kelvin - 40) - np.log(kelvin) + p[3] * is_b)
        d = stats.weibull_min(np.exp(p[0]), scale=scale)
        seen = np.where(data.exact, d.pdf(lower), d.sf(lower) - d.sf(upper))
        return -data.count @ np.log(seen / d.sf(entry))

    best = optimize.minimize(deviance, [0.5, 11, 1, 0.5], method="BFGS")
    f = bc.fit(data, "weibull", stress={"Volts": "eyring:C", "Maker": "category"})
    assert f.loglik == pytest.approx(-best.fun, abs=1e-6)
    assert [f.coefficients["Volts"], *f.coefficients["Maker"].values()] == pytest.approx(
        [best.x[2], 0, best.x[3]], 1e-4
    )


@pytest.mark.parametrize("model", model_names(OVENS, ARRHENIUS))
def test_each_model_has_the_likelihood_of_its_curves_at_the_levels(model):
    f = bc.fit(OVENS, model, stress=ARRHENIUS)
    total = 0
    for level in OVENS.levels["temp_C"]:
        part, d = OVENS.only_level("temp_C", level), f.at({"temp_C": level}).distribution
        total += part.count @ np.where(part.failed, d.logpdf(part.lower), d.logsf(part.lower))
    assert f.loglik == pytest.approx(total, abs=1e-6)
    assert f.loglik < -138, "a spike on failures that the slope has lined up"
    assert bc.fit(OVENS.stretched(1e-4), model, stress=ARRHENIUS).loglik == pytest.approx(f.loglik + 17 * np.log(1e4))


@pytest.mark.parametrize("model", ["weibull", "lognormal"])
def test_a_summary_of_large_data_loses_nothing(model):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(2, 30_000))
    log_lives = 3 + 0.5 * x[0] - x[1] + 0.7 * rng.normal(size=30_000)
    f = bc.fit(
        bc.LifeData.from_times(np.exp(log_lives), conditions={"a": x[0], "b": x[1]}),
        model,
        stress=dict.fromkeys("ab", "linear"),
    )
    at_zero, b = f.at({"a": 0, "b": 0}).distribution, np.array([*f.coefficients.values()])
    assert f.loglik == pytest.approx(np.sum(at_zero.logpdf(np.exp(log_lives - b @ x)) - b @ x), abs=1e-5)
    if model == "lognormal":
        assert b == pytest.approx(np.linalg.lstsq(np.vstack([x, x[0] ** 0]).T, log_lives)[0][:2], abs=2e-5)


def test_a_ranking_goes_wherever_a_fit_goes_but_only_at_a_use():
    ranking = bc.compare(OVENS, stress=ARRHENIUS)
    own, across = bc.quantile_interval(ranking.at(USE).recommended, 0.1), bc.quantile_interval(ranking.at(USE), 0.1)
    assert (ranking.recommended.model, across.estimate) == ("weibull", own.estimate)
    assert across.lower <= own.lower < own.upper <= across.upper
    assert (
        bc.optimal_replacement(ranking.at(USE), 1, 5).age
        == bc.optimal_replacement(ranking.at(USE).recommended.distribution, 1, 5).age
    )
    for ask in (lambda: bc.quantile_interval(ranking, 0.1), lambda: bc.optimal_burn_in(ranking[0])):
        with pytest.raises(ValueError, match=r"\.at\(\{'temp_C'"):
            ask()
    assert "maximum" in bc.fit(OVENS, "fire", stress=ARRHENIUS).message
    assert "cannot be fixed" in bc.fit(OVENS, "weibull", {"scale": 9}, stress=ARRHENIUS).message


def test_effects_and_the_quick_limits():
    f = bc.fit(OVENS, "weibull", stress=ARRHENIUS).at(USE)
    (energy,), factor = coefficient_intervals(f, 0.95), acceleration(f, {"temp_C": 220}, 0.95)
    gap = 11604.518 * (1 / 403.15 - 1 / 493.15)
    assert np.log([factor.lower, factor.upper]) / gap == pytest.approx([energy.lower, energy.upper], 1e-3)
    assert matters(f, "temp_C") < 1e-9
    quick = LifeSurface(f, 0.95, np.array([0.1]), [USE]).lives([USE])
    assert [quick.lower.item(), quick.upper.item()] == pytest.approx([13317, 37637], rel=0.02)


def test_each_level_is_resampled_as_it_was_run():
    f = bc.fit(OVENS, "weibull", stress=ARRHENIUS).at(USE)
    again = scheme_of(f).sample(np.random.default_rng(0))
    for level, stop in zip(OVENS.levels["temp_C"], (8064, 5448, 1680, 528), strict=True):
        part = again.only_level("temp_C", level)
        assert (part.n, part.longest <= stop * (1 + 1e-12)) == (10, True)
    found = bc.quantile_interval(f, 0.1, method="bootstrap")
    assert (found.lower, found.upper) == pytest.approx((13317, 37637), rel=0.15)


@pytest.mark.parametrize(
    ("change", "volts", "expected"),
    [
        (lambda lives, volts: lives, 9, []),
        (lambda lives, volts: lives, 1, ["far outside"]),
        (
            lambda lives, volts: lives / np.where(volts == 28, 6, 1),
            5,
            ["misses a level", "harshest level (Volts = 28)"],
        ),
        (lambda lives, volts: np.where(volts == 20, lives**3 / 150**2, lives), 9, ["differ in shape"]),
    ],
)
def test_unsafe_extrapolation_is_named(change, volts, expected):
    warnings = bc.fit(simulated(2, 200, change), "weibull", stress=LAWS).at({"Volts": volts, "Maker": "A"}).message
    assert ("Warning" in warnings, [words for words in expected if words not in warnings]) == (bool(expected), [])


def test_two_levels_cannot_choose_between_laws():
    data = simulated(3)
    data = data.select(data.conditions["Volts"] > 15)
    assert "Log-linear law for Volts fits about as well" in " ".join(
        Checks(data, "weibull", LAWS, None).warnings({"Volts": 10, "Maker": "A"})
    )


@pytest.mark.parametrize(
    ("conditions", "stress", "message"),
    [
        ({"V": [1, 1, 1, 1, 2, 2]}, {"V": "power"}, "only one level of V"),
        ({"V": [0, 0, 1, 1, 2, 2]}, {"V": "power"}, "no value at V = 0"),
        ({"T (°C)": [-300, 5, 5, 9, 9, 9]}, {"T (°C)": "arrhenius"}, "absolute zero"),
        ({"T": [1, 2, 3, 4, 5, 6]}, {"T": "arrhenius"}, "°C, °F or kelvin"),
        ({"a": [1, 2, 3, 4, 5, 6], "b": [2, 4, 6, 8, 10, 12]}, {"a": "power", "b": "power"}, "a and b move together"),
        ({"Lot": list("aabbcc")}, {"Lot": "category"}, "No unit failed where Lot is c"),
        ({"V": [1, None, 2, 2, 3, 3]}, {"V": "linear"}, "blank in data row 2"),
        ({"Lot": list("aabbcc")}, {"Lot": "linear"}, "only be a category"),
        ({"V": range(6)}, {"W": "linear"}, "no condition 'W'"),
        ({"V": range(6)}, {"V": "cubic"}, "no law 'cubic'"),
    ],
)
def test_what_cannot_be_fitted_says_why(conditions, stress, message):
    data = bc.LifeData.from_times([3, 5, 8, 9, 12, 12], [1, 1, 1, 1, 0, 0], conditions=conditions)
    with pytest.raises(bc.DataError, match=message):
        bc.fit(data, "weibull", stress=stress)


def test_a_repair_log_takes_no_conditions():
    log = bc.load_dataset("valve_seats")
    with pytest.raises(bc.DataError, match="repair log"):
        bc.compare(replace(log, conditions={"V": log.lower}), stress={"V": "linear"})


def test_headers_propose_laws_and_scales():
    headers = {
        "DegreesC": "arrhenius",
        "Oven (°F)": "arrhenius",
        "field_kV_per_mm": "power",
        "spool": "category",
        "RH": "linear",
    }
    data = bc.LifeData.from_times([1, 2], conditions={header: [1, 2] for header in headers})
    assert {header: proposed_law(data, header) for header in headers} == headers
    assert [scale_in(header) for header in ("DegreesC", "Oven (°F)", "temp_K", "Temperature")] == ["C", "F", "K", None]


def test_the_analysis_carries_it(capsys):
    analysis = Analysis(OVENS, "class_b", fitted=True)
    analysis.apply_laws(ARRHENIUS)
    analysis.use_at({"temp_C": "140"})
    reopened = saved.loads(saved.dumps(analysis))
    assert (reopened.use_condition, reopened.fit().params) == ({"temp_C": 140}, analysis.fit().params)
    exec(python_lines(reopened), {})
    assert str(analysis.fit().params) in capsys.readouterr().out
    code, out, _ = run(
        capsys, "fit", "class_b", "--stress", "temp_C=arrhenius", "--at", "temp_C=140", "--json", "--model", "weibull"
    )
    assert (code, strict(out)["use"], strict(out)["fits"][0]["params"]) == (0, {"temp_C": 140}, analysis.fit().params)
    assert "22,797 hours" in run(capsys, "fit", "class_b", "--stress", "temp_C=arrhenius")[1]


def test_burn_in_can_be_run_hot():
    analysis = Analysis(simulated(4, 200, lambda lives, volts: lives), None, model="weibull", fitted=True)
    analysis.source = analysis.source.stretched(np.random.default_rng(0).exponential(size=200) ** 2)
    analysis.apply_laws(LAWS)
    analysis.questions.oven, analysis.questions.longest_burn_in = 20, 80
    model = DecisionModel.of(analysis)
    factor = 2 ** -analysis.fit().coefficients["Volts"]
    assert f"takes {80 / factor:.2g} " in STRESS_TOPICS["Burn-in"].answer(model, analysis.questions.at_scale(1)).support
