"""Kinds of advice that an engineer could not act on, each on data of that kind."""

import html
import re
from functools import cache

import numpy as np
import pytest
from commands import run
from textbook import RNG

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Scenario
from bathtub_core.analysis.scenarios import attempt, compared
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import as_text
from bathtub_core.analysis.views import views_of
from bathtub_core.report.document import html_report
from bathtub_core.uncertainty import bootstrap
from bathtub_core.uncertainty.trends import seen_shape

RUNAWAY = re.compile(r"×10[⁰¹²³⁴⁵⁶⁷⁸⁹]|×10⁻[¹²³⁴⁵⁶⁷⁸⁹][⁰¹²³⁴⁵⁶⁷⁸⁹]|∞|\d{1,3}(,\d{3}){3}")


def bundled(key):
    return Analysis(bc.load_dataset(key), key)


def stopped(lives, age, units=None):
    failed = np.sort(lives[lives <= age])
    counts = [1] * len(failed) + [(units or len(lives)) - len(failed)]
    return bc.LifeData.from_times([*failed, age], [1] * len(failed) + [0], counts, unit="hours")


@cache
def defective(age):
    """30 of 4,000 units are weak."""
    return Analysis(stopped(28 * (-np.log((np.arange(30) + 0.5) / 30)) ** 2, age, 4000), None)


def answer(analysis, topic, **inputs):
    model = DecisionModel.of(analysis)
    return views_of(analysis).questions[topic].answer(model, model.asked(analysis.questions).but(inputs))


def first_page(analysis):
    page = html_report(analysis).partition("<section>")[2].partition("</section>")[0]
    return html.unescape(re.sub("<[^>]+>", "", re.sub("</(p|td|li)>", " ", page)))


def power_law_log(seed):
    rng = RNG(seed)
    counts = rng.poisson(9, 10)
    ages = np.concatenate([np.sort(105 * rng.random(count) ** (1 / 1.3)) for count in counts])
    return bc.LifeData.from_repairs(ages, np.repeat(np.arange(10), counts), 105, unit="days")


def test_a_barely_allowed_leap_is_named_apart_and_sets_no_stock():
    answers = [answer(Analysis(power_law_log(seed), None), "Forecast", horizon=30) for seed in range(5)]
    assert all(1.2 < int(each.facts["Spares"]) / float(each.facts["Expected"]) < 1.8 for each in answers)
    assert any(each.sentence.endswith("A sharp wear-out just ahead cannot be ruled out.") for each in answers)


def test_a_large_fleet_is_not_told_to_stock_for_every_unit():
    truth = bc.distribution("weibull", scale=150, shape=2.5)
    data = stopped(truth.rvs(900, 4), 45)
    came = data.n_censored * (1 - truth.sf(56) / truth.sf(45))
    found = bc.forecast_failures(bc.compare(data), data, 11)
    assert found.interval()[0] <= came <= found.spares() < 3 * came


def test_a_ranking_answers_where_the_bootstrap_cannot(monkeypatch):
    monkeypatch.setattr(bootstrap, "_refit", lambda _, samples, __: [None] * len(samples))
    ranking = bc.compare(bc.load_dataset("aarset"), ["weibull", "beta"])
    b10, batch = bc.quantile_interval(ranking, 0.1), bc.LifeData.from_times([0], [0], [1000])
    assert (b10.method, b10.lower < 1 < b10.estimate < 4 < b10.upper) == ("profile", True)
    assert 100 < bc.forecast_failures(ranking, batch, 9).interval()[0] < 210
    with pytest.raises(ValueError, match="too little to repeat this fit"):
        bc.quantile_interval(ranking.recommended, 0.1, method="bootstrap")


def test_failures_that_level_off_are_a_defective_share_that_burn_in_removes():
    analysis = defective(1370)
    assert analysis.ranking().recommended.model == "weibull_defective"
    page = first_page(analysis)
    assert "about 0.75% of units are defective" in page
    assert not RUNAWAY.search(page) and "Mean life" not in page
    assert (
        "B10 life lies beyond the data: fewer than 2% fail by 1,370"
        in answer(analysis, "Life figures", b_percent=10).sentence
    )
    burn_in = answer(analysis, "Burn-in", mission=1000, burn_in_length=100).sentence
    assert re.match(
        r"A burn-in of 100 hours cuts the failures within 1,000 hours of shipping from 0.75% to 0.1\d?%", burn_in
    )
    assert re.match(
        r"Burn in for \d+ hours: that cuts .* and loses 0\.\d+% of the units", answer(analysis, "Burn-in").sentence
    )


def test_the_command_prints_no_runaway_life(capsys, tmp_path):
    (file := tmp_path / "weak.json").write_text(saved.dumps(defective(1370)))
    assert "the B10 life lies beyond the data" in run(capsys, "fit", file)[1]


def test_while_failures_are_few_they_may_be_about_to_level_off():
    early = defective(3.5)
    assert bc.forecast_failures(early.ranking(), early.data, 1366).interval()[0] <= 30 - early.data.n_failed
    found = answer(early, "Forecast", horizon=1366)
    assert found.sentence.startswith("The data see only about") and "fit again" in found.sentence
    assert "defective share" in found.caveats[0]
    assert found.facts["Spares"] == "beyond the data"


def test_burn_in_is_judged_on_a_mission_where_the_mean_life_is_infinite():
    analysis = defective(1370)
    assert analysis.ranking().recommended.distribution.mean() == np.inf
    assert answer(analysis, "Burn-in").sentence.startswith("Burn in for")
    with pytest.raises(ValueError, match="Aim at early failures"):
        answer(analysis, "Burn-in", burn_in_aim="life")


@pytest.mark.parametrize("aim", ["mission", "life"])
def test_a_hump_is_not_said_to_gain_from_every_stretch_of_burn_in(aim):
    assert not re.search("every further|Longer helps", answer(bundled("efron"), "Burn-in", burn_in_aim=aim).sentence)


def test_gaps_between_repairs_are_called_that_wherever_they_are_analysed(capsys):
    data = bc.load_dataset("coetzee")
    texts = [
        first_page(bundled("coetzee")),
        str(data),
        bc.fit(data, "weibull").message,
        run(capsys, "fit", "coetzee")[1],
    ]
    assert all("gaps between one truck's repairs" in text for text in texts)


@pytest.mark.parametrize("key", ["kevlar", "transceiver", "wang", "valve_seats"])
def test_diagnose_the_report_the_command_and_a_notebook_tell_one_shape(key, capsys):
    views = views_of(analysis := bundled(key))
    (told,), (gist, *_) = views.lead(), views.diagnosis()
    assert told.sentence == gist.sentence or views.shape().phases
    assert all(
        told.sentence in text for text in (first_page(analysis), run(capsys, "fit", key)[1], str(analysis.ranking()))
    )
    assert "hazard is" not in html_report(analysis).partition("<script>")[0].replace("Its hazard", "")


@pytest.mark.parametrize("seed", [1, 2, 6])
def test_no_departure_is_never_said_beside_a_test_that_finds_one(seed):
    gist = views_of(Analysis(stopped(RNG(seed).weibull(2.2, 38), 0.62), None)).diagnosis()[0]
    assert "test rejects" in gist.assumed and "suggest wear-out" in gist.sentence


def test_no_turn_is_claimed_beyond_the_data():
    f = bc.fit(stopped(RNG(0).lognormal(5.1, 0.33, 80), 200), "lognormal")
    assert f.distribution.hazard_shape().turning_points[0] > 200
    assert seen_shape(f).kind == "increasing" and "rises until" not in str(f)


def test_a_bound_has_one_number():
    sentence = answer(Analysis(), "Life figures").sentence
    assert re.search(r"interval: ([\d.]+) to .* plan on at least \1\.", sentence)


def test_a_useless_bound_gives_way_to_the_weibulls():
    analysis = bundled("class_b")
    analysis.apply_laws({"temp_C": "arrhenius"})
    for required in (None, 5000):
        found = answer(analysis, "Life figures", b_percent=1, required_life=required, confidence_percent=97.5)
        assert "no useful lower bound. If the Weibull is right, it is at least 4,600 hours" in found.sentence
        assert not RUNAWAY.search(found.sentence + as_text(found.details))


def test_ages_before_anyone_was_watched_are_said_to_be_unseen():
    lives = 100 * RNG(2).weibull(1.5, 300)
    analysis = Analysis(bc.LifeData.from_times(lives[lives > 60], entry=np.full((lives > 60).sum(), 60)), None)
    found = answer(analysis, "Life figures")
    assert "the B10 life lies before the data: ages below 60 were not seen" in found.sentence
    assert found.caveats[0].startswith("Ages below 60 were not seen")


def test_a_misfit_is_the_verdict():
    lives = np.concatenate([RNG(centre).normal(centre, 1, 30) for centre in (10, 30, 60)])
    volts = np.resize([1.0, 2.0], len(lives))
    analysis = Analysis(bc.LifeData.from_times(lives / volts, conditions={"Volts": volts}), None)
    analysis.apply_laws({"Volts": "power"})
    assert views_of(analysis).lead()[0].sentence.startswith("No model here fits these data well.")


def test_conditions_that_matter_are_not_pooled_unasked():
    analysis = bundled("class_b")
    assert analysis.awaits_laws and '--stress "temp_C=arrhenius"' in first_page(analysis).partition("Key figures")[0]
    analysis.follow_recommendation()
    assert not analysis.awaits_laws


def test_a_clearly_worse_pick_is_the_first_caveat():
    analysis = Analysis()
    analysis.choose("weibull")
    assert views_of(analysis).doubts(DecisionModel.of(analysis))[0].startswith("The recommended model, Beta, fits")


def test_flatness_and_todays_practice_match_the_cost_curve():
    analysis = Analysis()
    best, found = bc.optimal_replacement(analysis.ranking(), 1, 5), answer(analysis, "Replacement", current_age=30)
    ages = np.linspace(1, 86, 2000)
    flat = ages[best.curve(ages) <= 1.05 * best.cost_rate]
    assert f"Anything from {flat[0]:.0f} to {flat[-1]:.0f} costs within 5%" in found.sentence
    assert f"today's 30 saves {1 - best.cost_rate / best.curve(np.array(30)):.0%}" in found.sentence


def test_pinned_scenarios_reach_the_chart_the_saved_file_and_the_report():
    analysis = Analysis(scenarios=[Scenario("Replacement", {"failure_cost": 2.0, "current_age": None})])
    analysis = saved.loads(saved.dumps(analysis))
    model, topic = DecisionModel.of(analysis), views_of(analysis).questions["Replacement"]
    asked = model.asked(analysis.questions)
    found = compared(attempt(topic, model, asked), topic, model, asked, analysis.scenarios)
    ages = [f"{bc.optimal_replacement(analysis.ranking(), 1, cost).age:.3g}" for cost in (2, 5)]
    assert [(row["Whole cost of a failure"], row["Best"]) for row in found.scenarios] == [
        ("2", ages[0]),
        ("5", ages[1]),
    ]
    assert "Pin 1" in [trace["name"] for trace in found.charts[0]["data"]]
    assert "<td>Pin 1</td><td>2</td>" in html_report(analysis)


@pytest.mark.parametrize("key", ["device_g", "simulated_fleet"])
def test_no_slider_changes_a_charts_axes_or_its_traces(key):
    model = DecisionModel.of(analysis := bundled(key))
    asked = model.asked(analysis.questions)
    for topic in views_of(analysis).questions.values():
        (settled, *_) = topic.gist(model, asked).charts
        for name in topic.sliders(asked):
            for stop in asked.slider(name, name, True).stops()[::45]:
                (moved, *_) = topic.gist(model, asked.but({name: stop})).charts
                assert moved["layout"] == settled["layout"], (name, stop)
                assert [trace["name"] for trace in moved["data"]] == [trace["name"] for trace in settled["data"]]
