"""What is private to Streamlit or Plotly is used in one file, and has a way round."""

import re
import sys
from pathlib import Path

import plotly.graph_objects as go

from bathtub_core.charts.style import axis, figure, line, tick_labels
from bathtub_core.ui import internals

CHART = figure("Title", [line([0, 1], [1, 2], "Curve", "#000000")], axis("x"), axis("y"))
PRIVATE = r"(from|import) (streamlit\.(?!web import cli)|plotly\.(?!graph_objects))|/component/"


def test_no_other_file_reaches_inside_them():
    sources = (Path(__file__).parents[2] / "bathtub_core").rglob("*.py")
    assert [path.name for path in sources if re.search(PRIVATE, path.read_text("utf-8"))] == ["internals.py"]


def test_a_chart_goes_unchecked_or_else_as_a_plain_dict(monkeypatch):
    quick = internals.unchecked(CHART).to_dict()
    monkeypatch.setitem(sys.modules, "plotly.basedatatypes", None)
    plain = internals.unchecked(CHART)
    monkeypatch.undo()
    assert plain == quick and go.Figure(plain).data[0].name == "Curve"


def test_without_a_served_folder_plotly_has_no_address(monkeypatch):
    monkeypatch.setitem(sys.modules, "streamlit.components.v1", None)
    assert internals.plotly_address() == "none"


def test_shortened_tick_labels_stay_apart():
    for names in (
        [f"Compressor station {i}" for i in range(12)],
        [f"North plant line {i} feed water pump" for i in "AB"],
    ):
        assert len(set(tick_labels(names))) == len(names)
