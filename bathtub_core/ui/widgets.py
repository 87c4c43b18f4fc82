"""What the pages share: charts, tables, and widgets tied to the analysis."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

from bathtub_core.analysis.answers import Answer
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import Row, as_html
from bathtub_core.charts.style import Figure, enlarged
from bathtub_core.text import counted
from bathtub_core.ui.internals import Container, unchecked
from bathtub_core.ui.session import Place, Preferences, Results, Stage, state
from bathtub_core.ui.words import say
from bathtub_core.ui.working import file_button
from bathtub_core.work import run

if TYPE_CHECKING:
    from pandas import DataFrame

Value = TypeVar("Value")
QUICK_EXPORT = 5000  # rows
optional_number = partial(st.number_input, value=None, format="%g")  # can be cleared


def chart_config() -> dict[str, object]:
    image = {"format": state(Preferences).chart_format.lower(), "filename": "bathtub-chart", "scale": 2}
    return {"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]], "toImageButtonOptions": image}


def chart(figure: Figure | None, key: str, place: Container | None = None) -> None:
    if figure:
        layout = figure["layout"]
        title = html.unescape(layout["title"]["text"]) if "title" in layout else None
        shown = unchecked(enlarged(figure) if state(Stage).is_presenting else figure)
        (place or st).plotly_chart(shown, key=key, height=layout["height"], config=chart_config(), alt=title)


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


def show_answer(key: str, answer: Answer) -> None:
    say(answer.title, "topic")
    say(answer.sentence, "answer")
    say(answer.support)
    for caveat in answer.caveats:
        say(caveat, "caveat")
    charts(key, *answer.charts)
    table(answer.details)
    say(answer.assumed, "small")


def results_for(subject: object, key: str) -> Container:
    """A place that is cleared when its subject changes, so that old results never linger beside new data.

    Streamlit sends an `empty` that is filled at once only by chance, and then takes a slider from under the hand.
    So there are two places, of which one stays empty, and each new subject moves to the other.
    """
    last, side = state(Results).shown.get(key, (subject, 0))
    side = side if subject == last else 1 - side
    state(Results).shown[key] = subject, side
    places = [st.container() if each == side else st.empty() for each in (0, 1)]
    return places[side]


def fold(caveats: Sequence[str]) -> Container:
    """For the caveats that are not above the chart, and for the method."""
    more = counted(len(caveats), "more caveat")
    with (folded := st.expander(f"{more}, and the method" if caveats else "The method")):
        for caveat in caveats:
            say(caveat, "caveat")
    return folded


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
    return bound_widget(widget, label, f"{name}-field", getattr(owner, name), partial(setattr, owner, name), **options)


def toolbar() -> Container:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")


def reading_doubt(analysis: Analysis) -> None:
    """An unconfirmed reading stays in sight on every page."""
    if doubts := analysis.doubts:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(doubts[0], "caveat")
            with st.popover("What was guessed", type="tertiary"):
                for doubt in doubts[1:]:
                    say(doubt)
            st.page_link("pages/data.py", label="Check it on Data", icon=":material/arrow_forward:")


def rows_left_out(analysis: Analysis) -> None:
    say(" ".join(analysis.origin.left_out), "small")
