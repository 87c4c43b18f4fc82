"""The recipe as a few sentences whose parts are controls. Each shows what the reader took; a change reads again."""

import html
import re
from collections.abc import Callable, Iterable
from functools import partial

import pandas as pd
import streamlit as st

from bathtub_core.reading import Reading
from bathtub_core.reading.columns import Column
from bathtub_core.reading.detection.codes import MOST_CODES, rows_by_code
from bathtub_core.reading.detection.proposal import ROW_IS
from bathtub_core.reading.meanings import code_of
from bathtub_core.reading.recipe import SECOND_ROLES
from bathtub_core.ui.importer import Upload
from bathtub_core.ui.recipe_words import CHOICES, CLOCKS, DATES, FAILURES, MORE_ROLES, ROLES, SENTENCES
from bathtub_core.ui.widgets import bound_widget, optional_number
from bathtub_core.ui.words import say

NONE = "(none)"
JOINED_ROW_IS = {"repairs": ROW_IS["repairs"], "lifetimes": "The end of a unit's life"}
DATED_ROLES, TEXT_ROLES = {"removed", "installed"}, {"system", "key", "status", "group", "mode"}


class Form:
    def __init__(self, upload: Upload, reading: Reading) -> None:
        self.upload, self.reading, self.recipe, self.tables = upload, reading, reading.recipe, reading.tables
        described = [table for table in (self.tables, self.tables and self.tables.second) if table]
        self.columns = [column for table in described for column in table.columns]
        self.is_joined = len(described) > 1
        self.kind = "joined" if self.is_joined else self.recipe.kind or "lifetimes"
        self.shown: set[str] = set()

    def sentences(self) -> None:
        with st.container(key="recipe", gap="xsmall"):
            if len(self.upload.file.sheet_names) > 1:
                self._sentence("The rows are on the sheet {sheet} and all the units on {population_sheet}")
            if self.tables:
                self._sentence("One row is {kind}")
                for sentence in SENTENCES[self.kind]:
                    first = re.findall(r"{(\w+)}", sentence)[0]
                    if (sentence[0] == "!" or first in self.recipe.columns) and first not in self.shown:
                        self._sentence(self._filled(sentence.lstrip("!")))
                if self.kind == "lifetimes" and not self.shown & {"time", "lower", "removed", "failures"}:
                    self._sentence(SENTENCES[self.kind][0])
            if self.shown & DATES.keys() and self.recipe.columns.keys() & DATED_ROLES:
                say("To change a date, type it into its box, as 2025-12-31.", "small")

    def more(self) -> None:
        with (expander := st.expander("Other columns, and the file's format", key="overrides", on_change="rerun")):
            if not expander.open:
                return
            names = ["decimal", "encoding"]
            if self.tables:
                names = [*MORE_ROLES[self.kind].split(), "unit", *DATES, *[*CHOICES][2:]]
            with st.container(horizontal=True, vertical_alignment="bottom"):
                for name in [name for name in (*names, "header_row") if name not in self.shown]:
                    self._control(name, "visible")
            st.button("Forget my changes", on_click=self.upload.join, args=(self.upload.second,))
            if self.upload.second:
                st.button("Swap the two tables", on_click=self.upload.join, args=(self.upload.file, self.upload.second))

    def _filled(self, sentence: str) -> str:
        """With the phrases that depend on the roles written out, so that only controls stay in braces."""
        roles = self.recipe.columns
        clock = next((role for role in CLOCKS if role in roles), "removed")
        start = "observed_from" if roles.keys() & {"installed", "entry", "shipped"} else "in_service"
        since = f"from {{{start}}} " if clock == "removed" or "installed" in roles else ""
        phrases = {
            "clock": f"{CLOCKS[clock]} {{{clock}}}",
            "unmarked": "" if self._status or self.recipe.limit is not None else "Without either, it {no_failures}",
            "joint": "{installed}" if "installed" in roles and "system" not in roles else "{system}",
            "period": f"Watched {since}until {{observed_until}} in {{unit}}",
        }
        return re.sub(r"{(\w+)}", lambda part: phrases.get(part[1], part[0]), sentence)

    def _sentence(self, sentence: str) -> None:
        if not self._status:
            every = "Every row counts" if "failures" in self.recipe.columns else "Every row is a failure"
            sentence = sentence.replace(FAILURES, every + ", unless {status} says otherwise")
            sentence = sentence.replace(" is {failure_codes}", " says so")
        if not sentence:
            return
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            for place, part in enumerate(re.split(r"\s*{(\w+)}\s*", sentence)):
                if place % 2 and part not in self.shown:
                    self._control(part, "collapsed")
                elif part:
                    st.html(f'<p class="note">{html.escape(part)}</p>', width="content")

    @property
    def _status(self) -> Column | None:
        """The column whose codes choose the failures."""
        roles = self.recipe.columns
        name = roles.get("status") or (roles.get("mode") if self.recipe.failure_codes is not None else None)
        found = next((column for column in self.columns if column.name == name), None)
        return found if found and found.kind != "date" and len(found.labels[0]) <= MOST_CODES else None

    def _control(self, name: str, label_visibility: str) -> None:
        def control(widget: Callable[..., object], label: str, value: object, width: int, **look: object) -> None:
            store = partial(self._store, name)
            key = f"recipe-{name}-{id(self.reading)}"
            bound_widget(widget, label, key, value, store, width=width, label_visibility=label_visibility, **look)

        def select(label: str, value: object, width: int, options: Iterable[object], **look: object) -> None:
            control(st.selectbox, label, value, width, options=list(options), **look)

        self.shown.add(name)
        value, grid = getattr(self.recipe, name, None), self.reading.grid
        if name in ROLES:
            select(ROLES[name], self.recipe.columns.get(name, NONE), 165, [NONE, *self._candidates(name)])
        elif name == "kind":
            kinds = JOINED_ROW_IS if self.is_joined else ROW_IS
            select("One row is", value if value in kinds else None, 240, kinds, format_func=lambda k: kinds[k].lower())
        elif name == "failure_codes" and self._status:
            codes = [code for code, _ in rows_by_code(self._status).most_common()]
            chosen = [code for code in map(code_of, value or ()) if code in codes]
            spelt = {code_of(cell): cell or "(blank)" for cell in self._status.labels[0]}
            control(st.multiselect, "Codes that mean a failure", chosen, 200, options=codes, format_func=spelt.get)
        elif name in DATES:
            label, words = DATES[name]
            typed = f"{value:.12g}" if isinstance(value, float) else str(value)
            shown = None if value is None else words.get(value, typed)
            offered = dict.fromkeys(filter(None, [shown, *words.values()]))
            select(label, shown, 150, offered, index=None, accept_new_options=True, placeholder=self._placeholder(name))
        elif name in CHOICES:
            label, choices = CHOICES[name]
            value = value or ("interval" if name == "returns" else value)
            select(label, value, 190, choices, format_func=choices.get, index=None, placeholder="Automatic")
        elif name in ("sheet", "population_sheet"):
            label, value = ("Sheet", grid and grid.sheet) if name == "sheet" else ("Sheet of all the units", value)
            select(label, value or NONE, 190, [NONE, *self.upload.file.sheet_names])
        elif name == "unit":
            unit = self.reading.data.unit if self.reading.data else value or ""
            control(st.text_input, "Time unit", unit, 95, placeholder="unit")
        elif name == "header_row":
            line = self.tables.table.header_line if self.tables else value or 0
            control(st.number_input, "Header line (0: none)", line, 165, min_value=0, step=1)
        else:
            label = {"limit": "Limit", "warranty": "Warranty length"}[name]
            control(optional_number, label, value, 130, placeholder="no limit")

    def _placeholder(self, date: str) -> str:
        is_dated = bool(self.recipe.columns.keys() & DATED_ROLES)
        if date == "observed_from":
            return "when new"
        return "YYYY-MM-DD" if is_dated else "an age" if date == "observed_until" else "age 0"

    def _store(self, name: str, value: object) -> None:
        value = None if value in (NONE, "", []) else value
        if name in CLOCKS and self.kind != "lifetimes" and value is not None:  # its contents say which sort it is
            is_date = next(column for column in self.columns if column.name == value).holds_dates
            name = "removed" if is_date else "time" if name == "removed" and self.reading.data else name
        if name in ROLES:
            self.upload.assign(name, None if value is None else str(value))
        elif name == "warranty" and isinstance(value, float) and value <= 0:
            st.toast("A warranty's length must be greater than 0.")
        else:
            words = {said: word for word, said in DATES[name][1].items()} if name in DATES else {}
            self.upload.set(name, words.get(str(value), value))

    def _candidates(self, role: str) -> list[str]:
        """Every column is on offer: first those whose headers suggest the role, then those whose contents suit it."""
        hints = self.tables.hints if self.tables else {}
        wanted = "date" if role in DATED_ROLES else "text" if role in TEXT_ROLES else "number"
        is_of_second = role in ("key", "shipped") and self.is_joined
        columns = [column for column in self.columns if column.is_second == is_of_second or role in SECOND_ROLES[2:]]
        return [column.name for column in sorted(columns, key=lambda c: (hints.get(c) != role, c.kind != wanted))]


def first_rows(reading: Reading) -> None:
    """Of each table, with the columns that have a role first, and marked."""
    roles = {name: ROLES[role] for role, name in reading.recipe.columns.items()}
    for described in filter(None, [reading.tables, reading.tables and reading.tables.second]):
        columns = sorted(described.columns, key=lambda column: column.name not in roles)[:40]
        cells = {
            f"{roles[c.name]} ▸ {c.name}" if c.name in roles else c.name: c.cells[:100].to_pylist() for c in columns
        }
        lines = pd.Index(described.table.lines[:100], name="Line")
        st.dataframe(pd.DataFrame(cells, lines), height=36 + 35 * min(len(lines), 3 if reading.second else 4))
    if reading.grid and not reading.tables:
        say("The file begins:", "small")
        lines = pd.Index(reading.grid.lines[: len(reading.grid.head)], name="Line")
        head = pd.DataFrame([row[:40] for row in reading.grid.head], lines)
        st.dataframe(head.rename(columns=lambda place: str(place + 1)))
