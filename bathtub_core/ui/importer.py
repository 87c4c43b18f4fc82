"""Bringing one or two tables in, by upload or paste, and what stands in the way of reading them."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from bathtub_core.analysis import origins, saved
from bathtub_core.analysis.state import Analysis, Origin
from bathtub_core.analysis.table_formats import Row
from bathtub_core.data import DataError
from bathtub_core.reading import BadRows, Declined, File, Question, Reading, Recipe, read
from bathtub_core.reading.questions import Remediable
from bathtub_core.ui.session import OwnData, replace_state, state
from bathtub_core.ui.widgets import table
from bathtub_core.ui.words import plain, say

# A column for one of these roles takes the place of those for the others.
RIVAL_ROLES = [{"time", "gap", "removed"}, {"inspected", "at_risk"}, {"failures", "failed_so_far"}]
OF_THE_FILE = ("sheet", "population_sheet", "header_row", "encoding", "decimal", "day_first")


@dataclass
class Upload:
    """The files, and what the user has said about them. They replace the current data only once they have been read."""

    file: File
    last_time: Origin  # of the user's data before these
    second: File | None = None
    given: Recipe = field(default_factory=Recipe)
    reading: Reading | None = None

    def set(self, option: str, value: Any) -> None:
        given = self.given
        if option in ("kind", "sheet", "population_sheet", "header_row"):  # what was said of the columns is void
            shown = self.reading.settled if self.reading else given
            given = Recipe(**{name: getattr(shown if "sheet" in name else given, name) for name in OF_THE_FILE})
        self.given, self.reading = replace(given, **{option: value}), None

    def assign(self, role: str, name: str | None) -> None:
        """The kind stays as it is shown, so that a change of column cannot turn the table into another."""
        assert self.reading
        rivals = {each for roles in RIVAL_ROLES if name and role in roles for each in roles}
        rivals |= {"installed"} if name and role == "time" and not self.second else set()
        columns = {r: c for r, c in self.given.columns.items() if r not in rivals and (c != name or not c)}
        codes = None if role == "status" else self.given.failure_codes
        kind = self.reading.recipe.kind
        self.given = replace(self.given, kind=kind, columns=columns | {role: name}, failure_codes=codes)
        self.reading = None

    def join(self, second: File | None, file: File | None = None) -> None:
        self.file, self.second, self.given, self.reading = file or self.file, second, Recipe(), None


@dataclass
class Import:
    upload: Upload | None = None
    just_reopened: bool = False


def inputs() -> None:
    def begin(file: File) -> None:
        state(Import).upload = Upload(file, state(OwnData).origin or Origin())

    def uploaded() -> None:
        if file := st.session_state.file:
            begin(File(file.getvalue(), file.name))

    upload = state(Import).upload
    left, middle, right = st.columns([5, 5, 4] if upload else [100, 1, 100])
    if upload:
        with middle:
            _second_input(upload)
    left.file_uploader("Upload a spreadsheet, a text file or a saved analysis", key="file", on_change=uploaded)
    with right.form("paste", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        hint = "12.5 48 130 410+ 655   (+ marks a survivor)"
        st.text_area("Or paste times or cells", key="pasted", height=95, placeholder=hint)
        st.form_submit_button(
            "Read", on_click=lambda: begin(File(st.session_state.pasted.encode(errors="replace"), "Pasted data"))
        )


def _second_input(upload: Upload) -> None:
    key = f"second-file-{id(upload)}"

    def uploaded() -> None:
        file = st.session_state[key]
        upload.join(File(file.getvalue(), file.name) if file else None)

    st.file_uploader("If these are only the failures, add the register or the sales", key=key, on_change=uploaded)


def current_upload(analysis: Analysis) -> Upload | None:
    """Reads what is new. The result is the upload to show: one that cannot be read yet, or the one in use."""
    upload = state(Import).upload
    if upload is None:
        return None
    if upload.reading is None:
        upload.reading = _take_in(upload, analysis)
    return upload if upload.reading.error or upload.reading.data is analysis.source else None


def _take_in(upload: Upload, analysis: Analysis) -> Reading:
    file = upload.file
    if file.name.lower().endswith(".json") or file.content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b'{"'):
        try:
            replace_state(saved.loads(file.content))
        except DataError as error:
            unread = Reading(file, None, upload.given, is_attended=True)
            unread.error = error
            return unread
        replace_state(Import(just_reopened=True))
        st.rerun()
    reading = read(file, upload.given, upload.second, is_attended=True)
    if upload.second and upload.given == Recipe() and reading.error:  # the register may have come first
        swapped = read(upload.second, upload.given, file, is_attended=True)
        if swapped.data:
            upload.file, upload.second, reading = upload.second, file, swapped
    if reading.data:
        analysis.use(reading.data, None, origins.origin_of(reading))
    return reading


def offer_last_recipe(upload: Upload, reading: Reading) -> None:
    """Next month's export takes one click."""
    recipe = origins.for_next_file(upload.last_time, reading) if upload.given == Recipe() else None
    if recipe is None or (reading.data and not reading.doubts and recipe.options == origins.origin_of(reading).recipe):
        return
    first, *second = upload.last_time.files
    with st.container(horizontal=True, vertical_alignment="center"):
        if second and not upload.second:
            say(f"This file has the headers of {first}. Add its second table, {second[0]}, to read it the same way.")
            return
        if st.button("Read it as last time", type="primary", icon=":material/replay:"):
            upload.given, upload.reading = recipe, None
            st.rerun()
        say(f"This file has the headers of {first}.")


def confirm_reopening() -> None:
    if state(Import).just_reopened:
        state(Import).just_reopened = False
        st.success("The saved analysis is open, with its data and choices.")


def set_aside_unread() -> None:
    upload = state(Import).upload
    if upload and upload.reading and upload.reading.error:
        state(Import).upload = None


def doubts(analysis: Analysis, upload: Upload | None) -> None:
    def confirm() -> None:
        analysis.confirm_reading()
        if upload and upload.reading:
            upload.given, upload.reading.data, upload.reading.doubts = upload.reading.settled, analysis.source, []

    if analysis.source.doubts:
        with st.container(border=True, key="doubts", gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Confirm this reading", on_click=confirm, type="primary", icon=":material/check:")
                say("Part of it is a guess. Correct what is wrong, or confirm it.")
            for doubt in analysis.source.doubts:
                say(doubt, "small")


def problem(upload: Upload, error: DataError, analysis: Analysis) -> None:
    words = error.problem if isinstance(error, Remediable) else error.question if isinstance(error, Question) else error
    (st.warning if isinstance(error, Declined) else st.error)(plain(str(words)))
    with st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(error, BadRows):
            st.button("Leave these rows out", on_click=upload.set, args=("skip_bad_rows", True), type="primary")
        elif isinstance(error, Declined):
            st.button("Read its rows as lifetimes anyway", on_click=upload.set, args=("kind", "lifetimes"))
        st.button("Set this file aside", on_click=set_aside_unread, type="tertiary")
    say(f"Until {upload.file.name} is read, the data in use are still: {analysis.title}.", "small")


def bad_rows(reading: Reading) -> None:
    tables = {"First": reading.rows.first, "Second": reading.rows.second} if reading.rows else {}
    rows: list[Row] = [
        {**({"Table": name} if reading.second else {}), "Line": line, "Reason": reason}
        for name, refusals in tables.items()
        for line, reason in sorted(refusals.listed)[:1000]
    ]
    if rows:
        with st.expander("Rows left out" if reading.data else "Rows that cannot be read", expanded=len(rows) < 9):
            table(rows)


def copies(origin: Origin) -> None:
    if origin.recipe and origin.files:
        with st.expander("This reading as Python, or as a command"):
            st.code(origins.as_python(origin), "python")
            st.code(origins.as_command(origin), "bash", wrap_lines=True)
