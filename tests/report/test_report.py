"""The report and the Python lines."""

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
    assert all(
        f">{title}<" in report
        for title in ("The data", "Diagnosis", "Ranking of the models", "The chosen fit", "Decisions", "Method")
    )
    assert f"Bathtub {bc.__version__}" in report
    assert "a&amp;b.csv" in report
    assert "<img src=x>" not in report
    assert "<b>Note" not in report


@pytest.mark.parametrize("analysis", [Analysis(), saved.loads(VERSION_1.read_bytes())])
def test_the_python_lines_repeat_the_analysis(analysis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(snippet.DATA_FILE).write_bytes(to_csv(clean_table(analysis.source)))
    exec(snippet.python_lines(analysis), names := {})
    assert (names["fit"].params, names["fit"].loglik) == (analysis.fit().params, analysis.fit().loglik)
