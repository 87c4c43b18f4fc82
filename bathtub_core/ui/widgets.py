"""What the pages share: text that stays text, charts, tables, progress, and widgets tied to the analysis."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bathtub_core.analysis.answers import OTHERS, Answer
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import Row, as_html
from bathtub_core.charts.style import Figure
from bathtub_core.fitting import Progress
from bathtub_core.ui.session import Preferences, state

if TYPE_CHECKING:
    from pandas import DataFrame

Value = TypeVar("Value")
optional_number = partial(st.number_input, value=None, format="%g")  # can be cleared


def say(text: str, kind: str = "note") -> None:
    """The kinds are the classes of shell.css. Nothing in the text is rendered."""
    tag = {"question": "h1", "topic": "h2"}.get(kind, "p")
    if text:
        st.html(f'<{tag} class="{kind}">{html.escape(text)}</{tag}>')


def plain(text: str) -> str:
    """For labels that Streamlit reads as Markdown. Links and :emoji: survive escaping, so a word joiner breaks them."""
    unlinked = re.sub(r"(?i)(:(?=[\w+/-]+[:/\[])|@|www(?=\.))", "\\1\u2060", " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", unlinked)


@contextmanager
def explained() -> Iterator[None]:
    """The library's complaints about input are written for users, so they are shown as they are."""
    try:
        yield
    except ValueError as error:
        st.error(plain(str(error)))


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Appears only once there is progress to report."""
    place = st.empty()
    try:
        yield lambda share, what: place.progress(min(share, 1.0), what)
    finally:
        place.empty()


def chart_config() -> dict[str, object]:
    image = {"format": state(Preferences).chart_format.lower(), "filename": "bathtub-chart", "scale": 2}
    return {"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]], "toImageButtonOptions": image}


def chart(figure: Figure | None, key: str, place: DeltaGenerator | None = None) -> None:
    if figure:
        (place or st).plotly_chart(figure, key=key, height=figure["layout"]["height"], config=chart_config())


def charts(key: str, *figures: Figure | None) -> None:
    drawn = [figure for figure in figures if figure and figure["data"]]
    for i, (column, figure) in enumerate(zip(st.columns(len(drawn)) if drawn else [], drawn, strict=True)):
        chart(figure, f"{key}-{i}", column)


def table(rows: Sequence[Row]) -> None:
    if rows:
        st.html(as_html(rows))


def show_answer(key: str, answer: Answer, sentence: DeltaGenerator | None = None) -> None:
    """`sentence` is a place that has been kept for it."""
    say(answer.title, "topic")
    with sentence or st.container() if answer.sentence else nullcontext():
        say(answer.sentence, "answer")
    say(answer.support)
    for caveat in answer.caveats:
        say(caveat, "caveat")
    table(answer.details)
    charts(key, *answer.charts)
    say(answer.assumed, "small")
    if answer.others:
        say(OTHERS, "topic")
        table(answer.others)


def downloads(what: str, name: str, rows: Callable[[], Sequence[Row] | DataFrame], xlsx: bool = True) -> None:
    """CSV and xlsx buttons for a table, which is built only when one is pressed."""

    def content(kind: str) -> Callable[[], bytes]:
        def build() -> bytes:
            import pandas as pd  # slow to import, and not needed before a download

            from bathtub_core.data import export

            return (export.to_csv if kind == "csv" else export.to_xlsx)(pd.DataFrame(rows()))

        return build

    with st.container(horizontal=True):
        for kind, label in {"csv": "CSV", "xlsx": "Excel"}.items():
            if xlsx or kind == "csv":
                st.download_button(
                    f"{what} as {label}", content(kind), f"{name}.{kind}", on_click="ignore", icon=":material/download:"
                )


def bound_widget(
    widget: Callable[..., Value], label: str, key: str, value: object, store: Callable[[Any], object], **options: object
) -> Value:
    """A widget that shows `value` and hands each change to `store`, so that the analysis alone holds the state.

    In a popover or expander, make it only while that is open: a closed one does not take in the value.
    """
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return widget(label, key=key, on_change=lambda: store(st.session_state[key]), **options)


def field(widget: Callable[..., Value], label: str, owner: object, name: str, **options: object) -> Value:
    return bound_widget(
        widget, label, f"{name}-field", getattr(owner, name), lambda value: setattr(owner, name, value), **options
    )


def toolbar() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom")


def reading_caveat(analysis: Analysis, caveats: Sequence[str]) -> None:
    """Rows that the user chose to leave out stay in sight on every page, and so does any doubt about the data."""
    for caveat in caveats:
        say(caveat, "caveat")
    say(" ".join(note for note in analysis.notes if note.endswith("as you chose.")), "small")
