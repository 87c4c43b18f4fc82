"""What the pages share: charts, tables, and widgets tied to the analysis."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st
from plotly.basedatatypes import BaseFigure
from streamlit.delta_generator import DeltaGenerator

from bathtub_core.analysis.answers import OTHERS, Answer
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import Row, as_html
from bathtub_core.charts.style import Figure
from bathtub_core.ui.session import Place, Preferences, state
from bathtub_core.ui.words import say
from bathtub_core.ui.working import file_button
from bathtub_core.work import run

if TYPE_CHECKING:
    from pandas import DataFrame

Value = TypeVar("Value")
SHORT_TABLE = 12  # rows; a longer one would push its chart out of sight
QUICK_EXPORT = 5000  # rows
optional_number = partial(st.number_input, value=None, format="%g")  # can be cleared


def chart_config() -> dict[str, object]:
    image = {"format": state(Preferences).chart_format.lower(), "filename": "bathtub-chart", "scale": 2}
    return {"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]], "toImageButtonOptions": image}


class _Finished(BaseFigure):  # type: ignore[misc]
    """Plotly's classes would check every point again, which takes longer than the rest of a page. The tests check."""

    def __init__(self, figure: Figure) -> None:
        self._figure = {"data": figure["data"], "layout": figure["layout"] | {"template": {"layout": {}}}}

    def to_dict(self) -> Figure:
        return self._figure


def chart(figure: Figure | None, key: str, place: DeltaGenerator | None = None) -> None:
    if figure:
        layout = figure["layout"]
        title = html.unescape(layout["title"]["text"]) if "title" in layout else None
        (place or st).plotly_chart(
            _Finished(figure), key=key, height=layout["height"], config=chart_config(), alt=title
        )


def charts(key: str, *figures: Figure | None) -> None:
    drawn = [figure for figure in figures if figure and figure["data"]]
    for i, (column, figure) in enumerate(zip(st.columns(len(drawn)) if drawn else [], drawn, strict=True)):
        height = max(each["layout"]["height"] for each in drawn)
        chart(figure | {"layout": figure["layout"] | {"height": height}}, f"{key}-{i}", column)


def table(rows: Sequence[Row]) -> None:
    if rows:
        st.html(as_html(rows))


def key_figures(figures: Mapping[str, str]) -> None:
    items = "".join(f"<div><dt>{name}</dt><dd>{html.escape(value)}</dd></div>" for name, value in figures.items())
    st.html(f'<dl class="figures">{items}</dl>')


def show_answer(key: str, answer: Answer, sentence: DeltaGenerator | None = None) -> None:
    """`sentence` is a place that has been kept for it."""
    say(answer.title, "topic")
    with sentence or st.container() if answer.sentence else nullcontext():
        say(answer.sentence, "answer")
    say(answer.support)
    for caveat in answer.caveats:
        say(caveat, "caveat")
    is_long = len(answer.details) > SHORT_TABLE
    table([] if is_long else answer.details)
    charts(key, *answer.charts)
    table(answer.details if is_long else [])
    say(answer.assumed, "small")
    if answer.others:
        say(OTHERS, "topic")
        table(answer.others)


def show_lead(answers: Sequence[Answer]) -> None:
    """Their sentences alone, so that the picture stays in sight."""
    for answer in answers:
        say(answer.sentence, "answer")
        say(answer.support, "small")


def downloads(what: str, name: str, rows: Callable[[], Sequence[Row] | DataFrame], xlsx: bool = True) -> None:
    """CSV and xlsx buttons for a table, which is built only when one is pressed."""

    def build(kind: str) -> bytes:
        import pandas as pd  # slow to import, and not needed before a download

        from bathtub_core.data import export

        write, frame = export.to_csv if kind == "csv" else export.to_xlsx, pd.DataFrame(rows())
        return run(write, frame) if len(frame) > QUICK_EXPORT else write(frame)

    with st.container(horizontal=True):
        for kind, label in {"csv": "CSV", "xlsx": "Excel"}.items():
            if xlsx or kind == "csv":
                file_button(f"{what} as {label}", f"{name}.{kind}", partial(build, kind), icon=":material/download:")


def bound_widget(
    widget: Callable[..., Value], label: str, key: str, value: object, store: Callable[[Any], object], **options: object
) -> Value:
    """A widget that shows `value` and hands each change to `store`, so that the analysis alone holds the state.

    In a popover or expander, make it only while that is open: a closed one does not take in the value.
    """
    key = f"{key}-on-{state(Place).page}"  # under one key on two pages, the second would show its default
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return widget(label, key=key, on_change=lambda: store(st.session_state[key]), **options)


def field(widget: Callable[..., Value], label: str, owner: object, name: str, **options: object) -> Value:
    return bound_widget(
        widget, label, f"{name}-field", getattr(owner, name), lambda value: setattr(owner, name, value), **options
    )


def toolbar() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")


def reading_caveat(analysis: Analysis, caveats: Sequence[str]) -> None:
    """An unconfirmed reading, and the rows that were left out, stay in sight on every page."""
    if doubts := analysis.doubts:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(doubts[0], "caveat")
            with st.popover("What was guessed", type="tertiary"):
                for doubt in doubts[1:]:
                    say(doubt)
            st.page_link("pages/data.py", label="Check it on Data", icon=":material/arrow_forward:")
    for caveat in caveats:
        say(caveat, "caveat")
    say(" ".join(analysis.origin.left_out), "small")
