"""Reading the cells of the columns that have roles, with every row that is not used accounted for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from bathtub_core.data import Array, DataError
from bathtub_core.data.life_data import LONGEST_TIME, MOST_UNITS
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.cells import matches
from bathtub_core.reading.columns import Column, DescribedTable
from bathtub_core.reading.numbers import Numbers, numbers
from bathtub_core.reading.recipe import Recipe
from bathtub_core.text import counted, listed, quoted

MOST_LISTED = 1000
NO_ROW = -1


@dataclass
class Rows:
    """Candidate observations, each pointing at its row of the table."""

    source: Array
    lower: Array
    upper: Array
    count: Array
    entry: Array | None = None
    machine: Array | None = None  # its place in the fleet, which with two tables is its row of the second
    names: Array | None = None  # of the machines, if the rows are a repair log
    exposure: Array | None = None

    @classmethod
    def one_each(cls, lower: Array, upper: Array) -> Rows:
        return cls(np.arange(len(lower)), lower, upper, np.ones(len(lower)))

    @classmethod
    def joined(cls, *parts: Rows) -> Rows:
        names = [field.name for field in fields(cls) if getattr(parts[0], field.name) is not None]
        return cls(**{name: np.concatenate([getattr(rows, name) for rows in parts]) for name in names})

    def only(self, keep: Array) -> Rows:
        return Rows(**{name: values[keep] for name, values in vars(self).items() if values is not None})

    def with_survivors(self, failed: Array, surviving: Array) -> Rows:
        """Each row as that many failures, and that many units that were sound at its end."""
        last = np.where(np.isfinite(self.upper), self.upper, self.lower)
        return Rows.joined(replace(self, count=failed), Rows(self.source, last, last + np.inf, surviving))


class Refusals:
    """The rows of one table that cannot be used."""

    def __init__(self, lines: Array) -> None:
        self.lines, self.bad = lines, np.zeros(len(lines), dtype=bool)
        self.listed: list[tuple[int, str]] = []  # by line
        self.reasons: Counter[str] = Counter()

    def add(self, rows: Array, reason: str, column: Column | None = None) -> None:
        """The reason is said of the row's cell in the column, which takes the place of {} if there is one."""
        new, form = np.flatnonzero(rows & ~self.bad), "{} " + reason if column and "{}" not in reason else reason
        for row in new[:MOST_LISTED].tolist():
            cell = quoted(column.cells[row].as_py()) if column else "{}"
            self.listed.append((int(self.lines[row]), form.replace("{}", cell)))
        name = quoted(column.name) if column else ""
        self.reasons[form.replace("system {}", "its system").replace("{}", f"the cell under {name}")] += len(new)
        self.bad |= rows


class RowReader:
    """What rows are built with. It gathers the unit, the notes and the rows left out on the way."""

    def __init__(self, described: DescribedTable, recipe: Recipe) -> None:
        self.described, self.table, self.recipe = described, described.table, recipe
        self.roles, self.size, self.unit = described.roles(recipe.columns), len(described.table.lines), ""
        self.notes: list[str] = []
        self.left_out: list[str] = []
        self.doubts: list[str] = []
        self.first, self.second = Refusals(self.table.lines), Refusals((described.second or described).table.lines)
        self.bad, self.set_aside = self.first.bad, np.zeros(self.size, dtype=bool)
        self.status = self.roles.get("status") or (None if recipe.failure_codes is None else self.roles.get("mode"))
        for column in self.roles.values():
            if pc.any(pc.or_(pc.starts_with(column.cells, "#"), pc.starts_with(column.cells, "Err:"))).as_py():
                self.refuse(matches(column.cells, words.SPREADSHEET_ERROR), "is a spreadsheet's error", column)

    def refuse(self, rows: Array, reason: str, column: Column | None = None) -> None:
        (self.second if column and column.is_second else self.first).add(rows, reason, column)

    def leave_out(self, rows: Array, why: str) -> None:
        """For sound rows that the recipe has no use for."""
        if count := int((rows & ~self.bad & ~self.set_aside).sum()):
            self.left_out.append(f"Left out: {counted(count, 'row')} {why}.")
        self.set_aside |= rows

    def says(self, holds: Callable[[str], object]) -> Array:
        return self.status.rows_where(holds) if self.status else np.zeros(self.size, dtype=bool)

    def means(self, pattern: str) -> Array:
        return self.says(partial(meanings.means, pattern))

    def failed(self, blank_is_missing: bool = True) -> Array:
        """Without a status, every row. A blank among two other codes is a missing value, not a third code."""
        if self.status is None:
            return np.ones(self.size, dtype=bool)
        if self.status.kind == "date":  # a date of failure, where there was one
            return matches(self.status.cells, r"\d")
        chosen = set(map(meanings.code_of, self.recipe.failure_codes or ()))
        codes = {meanings.code_of(c) for c in self.status.labels[0] if not re.match(words.SPREADSHEET_ERROR, c)}
        if chosen and not chosen & codes:
            present = listed(map(quoted, sorted(codes)))
            raise DataError(f"No failure code occurs in column {quoted(self.status.name)}, which holds {present}.")
        if blank_is_missing and "status" in self.roles and len(codes) > 2 and "" not in chosen:
            self.refuse(self.says(lambda code: not code), "it does not say whether the unit failed")
        return self.says(chosen.__contains__)

    def ages(self, role: str, optional: bool = False, endless: bool = False) -> Numbers:
        read = self.numbers(self.roles[role], optional, endless)
        if role != "entry":
            self.unit = self.unit or read.unit or meanings.unit_of(self.roles[role].header)
        return read

    def counts(self, column: Column | None, optional: bool = False) -> Array:
        """All 0 where there is no such column."""
        if column is None:
            return np.zeros(self.size)
        counts = np.nan_to_num(self.numbers(column, optional).values)
        self.refuse((counts != np.floor(counts)) | (counts >= MOST_UNITS), "is not a number of units", column)
        return np.asarray(counts)

    def counted(self, rows: Rows) -> Rows:
        """With the number of units in each, if a column gives it."""
        if "count" in self.roles:
            rows.count = self.counts(self.roles["count"])[rows.source]
            if empty := int(((rows.count == 0) & ~self.bad[rows.source]).sum()):
                self.notes.append(f"No units are counted in {counted(empty, 'row')}.")
        return rows

    def numbers(self, column: Column, optional: bool, endless: bool = False, signed: bool = False) -> Numbers:
        read = numbers(column.cells, self.recipe.decimal or ".")
        unread = np.isnan(read.values)
        absent = matches(column.cells, words.NO_VALUE) if optional and unread.any() else read.blank
        self.refuse(absent & (not optional), "stands in place of a number", column)
        self.refuse(unread & ~absent, "is not a number", column)
        self.refuse((read.values < 0) & (not signed), "is negative", column)
        self.refuse((read.values >= LONGEST_TIME) & ~(endless & np.isinf(read.values)), "is too large", column)
        return replace(read, blank=absent)

    def days(self, column: Column) -> Array:
        """NaN for a date that is left open."""
        days, is_open = column.days[self.recipe.day_first is not False], column.is_open
        self.refuse(np.isnan(days) & ~is_open, "is not a date", column)
        return np.where(is_open, np.nan, days)

    def days_as_ages(self, days: Array) -> Array:
        """In the unit of the table's own ages; else in the one that the recipe names, or in days."""
        self.unit = self.unit or meanings.unit_of(f"({self.recipe.unit or 'days'})")
        if self.unit not in dates.DAYS:
            raise DataError(f"Ages from dates can be given in {', '.join(dates.DAYS)}, but not in {quoted(self.unit)}.")
        return np.asarray(np.round(days * 86400, 3) / 86400 / dates.DAYS[self.unit])
