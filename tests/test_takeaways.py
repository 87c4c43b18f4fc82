"""The command, the report, the saved file and the Python lines."""

import json
import math
import re
from pathlib import Path

import pytest

import bathtub_core as bc
from bathtub_core.cli import main
from bathtub_core.data.export import clean_table, to_csv
from bathtub_core.report import saved, snippet, tables
from bathtub_core.report.analysis import Analysis, Questions, Setting
from bathtub_core.report.answers import QUESTIONS, life_figures, replacement
from bathtub_core.report.answers.ages import REGRET
from bathtub_core.report.trust import Basis

VERSION_1 = Path(__file__).parent / "analysis-v1.json"


def run(capsys, *words):
    code = main([str(word) for word in words])
    return code, *capsys.readouterr()


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_fit_as_json(capsys):
    code, out, _ = run(capsys, "fit", "aarset", "--model", "fire", "--model", "weibull", "--json")
    result = strict(out)
    assert (code, result["data"]["n"], result["data"]["total_time"]) == (0, 50, pytest.approx(2284.3))
    assert [(f["model"], f["status"]) for f in result["fits"]] == [("fire", "converged"), ("weibull", "converged")]
    assert result["fits"][0]["loglik"] == pytest.approx(-202.1804, abs=1e-4)


def test_failed_fits_are_strict_json_too(capsys, tmp_path):
    (tmp_path / "one.txt").write_text("5\n9+\n")
    fits = strict(run(capsys, "fit", tmp_path / "one.txt", "--json")[1])["fits"]
    assert (len(fits), fits[-1]["status"], fits[-1]["loglik"]) == (len(bc.MODELS), "failed", None)


def test_fit_prints_the_ranking(capsys):
    out = run(capsys, "fit", "aarset")[1]
    assert all(text in out for text in ("ΔAICc", "Turns into Power function", "Use the Beta model.", "--resolution"))


def test_a_question_names_the_flag_that_settles_it(capsys, tmp_path):
    (file := tmp_path / "codes.csv").write_text("time,Censor\n5,1\n7,0\n9,1\n")
    code, out, error = run(capsys, "fit", file)
    assert (code, out, error.count("\n")) == (2, "", 1)
    assert "--failure-codes" in error
    assert (
        strict(run(capsys, "fit", file, "--failure-codes", 1, "--model", "weibull", "--json")[1])["data"]["n_failed"]
        == 2
    )


@pytest.mark.parametrize(
    "words",
    [
        "fit",
        "fit nowhere.csv",
        "fit aarset --model nope",
        "fit aarset --resolution -1",
        "report aarset -o no/such/folder.html --model weibull",
        "plot",
    ],
)
def test_bad_input_exits_with_2_and_one_line(capsys, words):
    code, out, error = run(capsys, *words.split())
    assert (code, out, error.count("\n")) == (2, "", 1)


def test_the_report_is_whole_and_escapes_users_text(capsys, tmp_path):
    (file := tmp_path / "a&b.csv").write_text(
        "Time (</script><img src=x>),<b>Note</b>\n" + "".join(f"{t},{t}x\n" for t in (3, 5, 8, 13, 21, 34, 55))
    )
    assert run(capsys, "report", file, "-o", tmp_path / "out.html")[0] == 0
    report = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert all(
        f">{title}<" in report
        for title in ("The data", "Diagnosis", "Ranking of the models", "The chosen fit", "Decisions", "Method")
    )
    assert f"Bathtub {bc.__version__}" in report
    assert "a&amp;b.csv" in report
    assert "<img src=x>" not in report
    assert "<b>Note" not in report


def test_version_1_opens_whole():
    analysis = saved.loads(VERSION_1.read_bytes())
    data = analysis.source
    assert (data.name, data.unit, data.n, data.n_failed, data.groups, data.modes) == (
        "pumps.xlsx",
        "hours",
        30,
        9,
        ["A", "B"],
        ["Bearing", "Seal"],
    )
    assert (data.entry.max(), data.has_intervals, analysis.notes) == (20, True, ['Not used: "Serial".'])
    assert (analysis.group, analysis.model, analysis.fixed, analysis.resolution, analysis.level) == (
        "A",
        "weibull",
        {"shape": 2},
        0.5,
        0.9,
    )
    assert analysis.questions == Questions(burn_in_aim="cost", horizon=300, failure_cost=12, batch=250)
    assert (analysis.truth, analysis.explored.model, len(analysis.pins)) == (
        Setting("exponential", {"scale": 900}),
        "bt",
        1,
    )
    assert (analysis.fitted, analysis.compared, analysis.overlay, analysis.what_if) == (True, False, True, False)
    assert analysis.fit().status == "converged"
    again = saved.loads(saved.dumps(analysis))
    assert (again.source.fingerprint, saved.dumps(again)) == (data.fingerprint, saved.dumps(analysis))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version":1', '"version":2', "newer"),
        ('"version":1', '"version":"x"', "damaged"),
        ("bathtub-analysis", "other", "not a saved"),
        ('"choices"', '"choice"', "missing"),
        ('"model":"weibull"', '"model":"weibul"', "no model"),
        ('"level":0.9', '"level":9', "level"),
        ('"lower":[', '"lower":[-1,', "damaged"),
        ('"shape":2.0', '"shape":-2', "greater than 0"),
        ('"horizon":300.0', '"horizon":"x"', "horizon"),
        ('"pins":[', '"pins":[3,', "wrong kind"),
        ("}}]}}", "", "cut short"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_with_the_reason(old, new, reason):
    text = VERSION_1.read_text()
    assert old in text
    with pytest.raises(bc.DataError, match=reason):
        saved.loads(text.replace(old, new))


@pytest.mark.parametrize("analysis", [Analysis(), saved.loads(VERSION_1.read_bytes())])
def test_the_python_lines_repeat_the_analysis(analysis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(snippet.DATA_FILE).write_bytes(to_csv(clean_table(analysis.source)))
    exec(snippet.python_lines(analysis), names := {})
    assert (names["fit"].params, names["fit"].loglik) == (analysis.fit().params, analysis.fit().loglik)


def test_new_data_void_old_results():
    analysis = Analysis(fitted=True, fixed={"eta": 90}, questions=Questions(time=40))
    analysis.fit()
    analysis.use(bc.load_dataset("efron"))
    assert (analysis.fitted, analysis.fixed, analysis.questions.time, analysis.fit().data.n) == (False, {}, None, 51)


def test_answers_say_how_far_to_trust_them():
    def caveats(analysis, answer_to):
        basis = Basis.of(analysis)
        answer = answer_to(basis, analysis.questions.at_scale(basis.scale))
        return " ".join(answer.caveats), answer

    assert "assumed maximum life" in caveats(Analysis(), replacement)[0]
    picked = Analysis(bc.load_dataset("device_g"), model="exponential", fitted=True, questions=Questions(time=900))
    text, answer = caveats(picked, life_figures)
    assert "disagree" in text
    assert "beyond the longest observed" in text
    assert len(answer.others) > 2
    assert "Beyond the data" in [trace["name"] for trace in answer.charts[0]["data"]]
    heavy = Analysis(explored=Setting("loglogistic", {"scale": 1, "shape": 0.9}), what_if=True)
    assert "mean life is infinite" in caveats(heavy, life_figures)[0]


def answer(analysis, topic):
    basis = Basis.of(analysis)
    return QUESTIONS[topic].answer(basis, analysis.questions.at_scale(basis.scale))


def test_decisions_follow_the_recommendation_until_a_model_is_picked():
    analysis = Analysis(bc.load_dataset("wang"))
    assert "the recommended model, Weibull" in Basis.of(analysis).statement
    assert "across models" in answer(analysis, "Life figures").details[1]["Method"]
    assert not analysis.fitted
    analysis.choose("gamma")
    assert "Gamma model, which you picked" in Basis.of(analysis).statement
    assert answer(analysis, "Life figures").details[1]["Method"] == "profile likelihood"


def test_the_sentence_itself_says_when_the_data_cannot_decide():
    unsure = answer(Analysis(bc.load_dataset("wang")), "Replacement")
    assert unsure.sentence.startswith("The data cannot decide whether replacing early pays")
    assert "meanwhile" in unsure.sentence.lower()
    sure = answer(Analysis(), "Replacement")
    assert re.match(r"Replace at 65.53 time units \(95% range: 6\d.* to \d", sure.sentence)
    assert [row[REGRET] for row in sure.others][:2] == ["0", "0.7"]


@pytest.mark.parametrize(
    ("life", "start"), [(1000, "Shown: with 90%"), (1300, "Shown: with"), (1800, "Undecided"), (9000, "Refuted")]
)
def test_a_requirement_is_answered_first(life, start):
    ages, counts = [420, 610, 800, 950, 1100, 200, 500, 900, 1300], [1] * 5 + [500, 400, 200, 60]
    data = bc.LifeData.from_times(ages, [1] * 5 + [0] * 4, counts)
    analysis = saved.loads(saved.dumps(Analysis(data, None, questions=Questions(required_life=life))))
    assert answer(analysis, "Life figures").sentence.startswith(start)


def test_a_requirement_beyond_the_data_is_shown_only_with_its_proviso():
    data = bc.LifeData.from_times([200, 2500, 9000, 21000, 52000, 80000], [1] * 5 + [0], [1] * 5 + [9000])
    sentence = answer(Analysis(data, None, questions=Questions(required_life=1e6)), "Life figures").sentence
    assert sentence.startswith("Shown, provided that no new kind of failure sets in after the 80,000")


def test_the_command_names_the_recommended_model(capsys):
    result = strict(run(capsys, "fit", "device_g", "--json")[1])
    assert (result["recommended"], result["by_mode"]["hazard_shape"]) == ("failure_modes", "bathtub")
    assert "across the models that the data allow" in run(capsys, "fit", "wang")[1]
    assert "if this model is right" in run(capsys, "fit", "wang", "--model", "gamma")[1]


def test_life_table():
    rows = tables.life_table(bc.distribution("exponential", scale=10), "days", 0.95, None)
    assert [row["Reliability"] for row in rows] == pytest.approx([math.exp(-row["Age (days)"] / 10) for row in rows])
    assert len(rows) > 10
