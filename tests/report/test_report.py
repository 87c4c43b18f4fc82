"""The report and the Python lines."""

import re
from pathlib import Path

import pytest
from commands import run

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis
from bathtub_core.data.export import clean_table, to_csv
from bathtub_core.report import snippet

VERSION_1 = Path(__file__).parents[1] / "compatibility" / "analysis-v1.json"


def test_the_report_is_whole_and_escapes_users_text(capsys, tmp_path):
    (file := tmp_path / "a&b.csv").write_text(
        "Time (</script><img src=x>),<b>Note</b>\n" + "".join(f"{t},{t}x\n" for t in (3, 5, 8, 13, 21, 34, 55))
    )
    assert run(capsys, "report", file, "-o", tmp_path / "out.html")[0] == 0
    report = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert all(f">{title}<" in report for title in ("Verdict", "The fit", "Appendix: ranking of the models"))
    assert f"Bathtub {bc.__version__}" in report
    assert "a&amp;b.csv" in report
    assert "<img src=x>" not in report
    assert "<b>Note" not in report


def first_page(capsys, tmp_path, *words):
    assert run(capsys, "report", *words, "-o", tmp_path / "out.html")[0] == 0
    first, rest = (tmp_path / "out.html").read_text(encoding="utf-8").split("<main>")[1].split("</section>", 1)
    return re.sub("<[^>]*>", "", first), rest.split("</main>")[0]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["efron", "--ask", "required_life=400"], "Refuted: with 90% confidence"),
        (["class_b", "--stress", "temp_C=arrhenius", "--model", "weibull"], "At temp_C = 130,"),
        (["valve_seats"], "the mean time between repairs is"),
    ],
)
def test_the_first_page_stands_alone_and_no_cost_is_invented(words, said, capsys, tmp_path):
    first, rest = first_page(capsys, tmp_path, *words)
    assert [
        each for each in (said, "What was analysed", "95% interval", "could make it wrong") if each not in first
    ] == []
    assert "cost" not in first + rest


def test_a_decision_that_is_asked_is_on_the_first_page_even_at_the_usual_costs(capsys, tmp_path):
    first, _ = first_page(capsys, tmp_path, "wang", "--ask", "planned_cost=1", "--ask", "failure_cost=5")
    assert "Assumed costs: 1 if planned, 5 on failure" in first
    assert "before they ship" not in first


@pytest.mark.parametrize(
    ("asked", "complaint"),
    [
        ("failure_cost", "NAME=VALUE"),
        ("system_cost=5", "They use: time"),
        ("batch=1.5", "whole"),
        ("age=nan", "number"),
    ],
)
def test_a_bad_question_is_refused(asked, complaint, capsys, tmp_path):
    code, _, error = run(capsys, "report", "wang", "--ask", asked, "-o", tmp_path / "out.html")
    assert (code, complaint in error) == (2, True)


@pytest.mark.parametrize("analysis", [Analysis(), Analysis(fitted=True), saved.loads(VERSION_1.read_bytes())])
def test_the_python_lines_repeat_the_analysis(analysis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(snippet.DATA_FILE).write_bytes(to_csv(clean_table(analysis.source)))
    exec(snippet.python_lines(analysis), names := {})
    assert (names["fit"].params, names["fit"].loglik) == ((f := analysis.settled_fit()).params, f.loglik)
