"""Bringing a file in: upload or paste, the reader's questions, and the user's overrides."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis, Origin
from bathtub_core.data import DataError
from bathtub_core.reading import KINDS, ROLES, BadRows, Declined, Options, Question, Reading, Remediable, read
from bathtub_core.reading.options import ROLES_BY_KIND
from bathtub_core.reading.questions import Answer, AnyDate
from bathtub_core.ui.session import replace_state, state
from bathtub_core.ui.widgets import bound_widget, table
from bathtub_core.ui.words import plain, say

NONE = "(none)"
DATE_LABELS = {"observed_until": "End of observation", "in_service": "In service since"}
DATE_RANGE = datetime.date(1900, 1, 1), datetime.date(2149, 1, 1)


@dataclass
class Upload:
    """A file and the answers given about it. It replaces the current data only once it has been read."""

    content: bytes
    name: str
    options: Options = field(default_factory=Options)
    reading: Reading | None = None

    def answer(self, argument: str, value: Any) -> None:
        if argument in ("sheet", "header_row"):  # other columns: earlier answers no longer apply
            self.options = Options(sheet=self.options.sheet, encoding=self.options.encoding)
        if argument == "kind" and self.options.kind:  # the roles were those of another kind of table
            self.options = replace(self.options, columns={}, failure_codes=None)
        if argument == "columns":
            taken = {name for name in value.values() if name}
            value = {role: name for role, name in self.options.columns.items() if name not in taken} | value
            if value.get("status") != self.options.columns.get("status"):
                self.options = replace(self.options, failure_codes=None)
        self.options, self.reading = replace(self.options, **{argument: value}), None


@dataclass
class Import:
    upload: Upload | None = None
    just_reopened: bool = False


def inputs() -> None:
    def uploaded() -> None:
        if file := st.session_state.file:
            state(Import).upload = Upload(file.getvalue(), file.name)

    def pasted() -> None:
        state(Import).upload = Upload(st.session_state.pasted.encode(errors="replace"), "Pasted data")

    left, right = st.columns(2)
    left.file_uploader("Upload a spreadsheet, a text file or a saved analysis", key="file", on_change=uploaded)
    with right.form("paste", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_area(
            "Or paste times or cells",
            key="pasted",
            height=95,
            placeholder="12.5 48 130 410+ 655   (+ marks a survivor)",
        )
        st.form_submit_button("Read", on_click=pasted)


def current_upload(analysis: Analysis) -> Upload | None:
    """Reads what is new. The result is the upload to show: one that awaits an answer, or the one in use."""
    upload = state(Import).upload
    if upload is None:
        return None
    if upload.reading is None:
        _take_in(upload, analysis)
    assert upload.reading is not None
    return upload if upload.reading.error or upload.reading.data is analysis.source else None


def _take_in(upload: Upload, analysis: Analysis) -> None:
    if upload.name.lower().endswith(".json") or upload.content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b'{"'):
        try:
            replace_state(saved.loads(upload.content))
        except DataError as error:
            upload.reading = Reading(error=error)
            return
        replace_state(Import(just_reopened=True))
        st.rerun()
    reading = read(upload.content, upload.name, upload.options)
    if reading.data:
        analysis.use(reading.data, None, Origin(tuple(reading.account())))
    upload.reading = reading


def confirm_reopening() -> None:
    if state(Import).just_reopened:
        state(Import).just_reopened = False
        st.success("The saved analysis is open, with its data and choices.")


def set_aside_unread() -> None:
    upload = state(Import).upload
    if upload and upload.reading and upload.reading.error:
        state(Import).upload = None


def problem(upload: Upload, error: DataError, analysis: Analysis) -> None:
    """A question with its choices, the bad rows, or a refusal."""
    if isinstance(error, Question):
        with st.container(border=True):
            _ask(upload, error)
    elif isinstance(error, BadRows):
        st.error(plain(error.problem))
        st.button("Leave these rows out", on_click=upload.answer, args=("skip_bad_rows", True), type="primary")
    elif isinstance(error, Declined):
        st.warning(plain(error.problem))
        st.button("Read its rows as lifetimes anyway", on_click=upload.answer, args=tuple(error.remedy))
    else:
        st.error(plain(error.problem if isinstance(error, Remediable) else str(error)))
    with st.container(horizontal=True, vertical_alignment="center"):
        say(f"Until {upload.name} is read, the data in use are still: {analysis.title}.", "small")
        st.button("Set this file aside", on_click=set_aside_unread, type="tertiary")


def _ask(upload: Upload, question: Question) -> None:
    say(question.question, "answer")
    labels, key = list(question.choices), f"answer-{hash((question.question, *question.choices))}"
    answer: Answer | None
    if question.codes:
        likely = question.choices[labels[0]].value
        default = [label for label, code in question.codes.items() if isinstance(likely, list) and code in likely]
        ticked = st.multiselect("Codes that mean a failure", list(question.codes), default, key=key)
        answer = Answer("failure_codes", [question.codes[label] for label in ticked]) if ticked else None
    else:
        places = range(len(labels))
        index = (
            0
            if len(labels) == 1
            else st.radio("Your answer", places, None, lambda i: plain(labels[i]), key, label_visibility="collapsed")
        )
        answer = None if index is None else question.choices[labels[index]]
        if answer and isinstance(answer.value, AnyDate):
            date = st.date_input(DATE_LABELS[answer.option], None, *DATE_RANGE, key=f"{key}-date", width=250)
            answer = Answer(answer.option, str(date)) if date else None
        elif len(labels) == 1:
            say(labels[0])
    st.button("Use this answer", on_click=upload.answer, args=tuple(answer or ()), type="primary", disabled=not answer)


def bad_rows(reading: Reading) -> None:
    rows = reading.error.rows if isinstance(reading.error, BadRows) else reading.left_out
    if rows:
        with st.expander("Rows left out" if reading.data else "Rows that cannot be read", expanded=len(rows) < 9):
            table([{"Line": line, "Reason": reason} for line, reason in rows[:1000]])


def raw_rows(reading: Reading) -> None:
    cells = pd.DataFrame([row[:40] for _, row in reading.raw], pd.Index([line for line, _ in reading.raw], name="Line"))
    st.dataframe(cells.rename(columns=lambda position: str(position + 1)), height=290)


def unit_box(upload: Upload, reading: Reading) -> None:
    unit = reading.data.unit if reading.data else upload.options.unit or ""
    store = partial(upload.answer, "unit")
    bound_widget(st.text_input, "Time unit", "unit", unit, store, placeholder="such as hours", width=150)


def returns_box(upload: Upload) -> None:
    conventions = {"interval": "Between k − 1 and k", "exact": "At k, as in Weibull++"}
    look = {"options": list(conventions), "format_func": conventions.get, "width": 220}
    value, store = upload.options.returns or "interval", partial(upload.answer, "returns")
    bound_widget(st.selectbox, "A return in period k failed", "returns", value, store, **look)


def overrides(upload: Upload, reading: Reading) -> None:
    """Each widget shows what the reader took, and a change reads the file again."""

    def override(widget: Callable[..., object], label: str, argument: str, value: object, **options: object) -> None:
        key = f"override-{argument}-{id(reading)}"
        bound_widget(
            widget,
            label,
            key,
            value,
            lambda new: upload.answer(argument, None if new == "" else new),
            width=190,
            **options,
        )

    options = upload.options
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(reading.sheets) > 1:
            override(st.selectbox, "Sheet", "sheet", reading.sheet, options=reading.sheets, index=None)
        header_row = options.header_row if reading.header_row is None else reading.header_row
        override(st.number_input, "Header line (0: none)", "header_row", header_row or 0, min_value=0, step=1)

        automatic = {"index": None, "placeholder": "Automatic"}
        kind = options.kind or reading.kind
        override(st.selectbox, "Kind of table", "kind", kind, options=list(KINDS), format_func=KINDS.get, **automatic)
        marks = {None: "Automatic", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
        override(
            st.selectbox,
            "Decimal mark",
            "decimal",
            options.decimal,
            options=[".", ","],
            format_func=marks.get,
            **automatic,
        )
        if not reading.sheets:
            encodings = ["utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gb18030"]
            override(st.selectbox, "Text encoding", "encoding", options.encoding, options=encodings, **automatic)
        if reading.columns.keys() & {"installed", "removed"} and reading.kind != "warranty":
            orders = {True: "Day first", False: "Month first"}
            override(
                st.selectbox,
                "Dates",
                "day_first",
                options.day_first,
                options=list(orders),
                format_func=orders.get,
                **automatic,
            )
        if kind == "repairs":
            hint = "YYYY-MM-DD" if "removed" in reading.columns else "an age"
            until = "" if options.observed_until is None else str(options.observed_until)
            override(st.text_input, "End of observation", "observed_until", until, placeholder=hint)
        if reading.codes:
            chosen = [code for code, failed in reading.codes.items() if failed]
            override(
                st.multiselect,
                "Codes that mean a failure",
                "failure_codes",
                chosen,
                options=list(reading.codes),
                format_func=lambda code: code or "(blank)",
            )
    if reading.column_names:
        with st.container(horizontal=True):
            for role in ROLES_BY_KIND[kind or "lifetimes"].split():
                name = reading.columns.get(role) or options.columns.get(role)

                def assign(name: str, role: str = role) -> None:
                    upload.answer("columns", {role: None if name == NONE else name})

                shown = name if name in reading.column_names else NONE
                bound_widget(
                    st.selectbox,
                    ROLES[role],
                    f"role-{role}-{id(reading)}",
                    shown,
                    assign,
                    options=[NONE, *reading.column_names],
                    width=190,
                )
    if options != Options():
        st.button(
            "Forget my answers and read it afresh",
            on_click=replace_state,
            args=(Import(Upload(upload.content, upload.name)),),
        )
