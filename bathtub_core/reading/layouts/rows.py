"""Reading the cells of the columns that have roles, with every row that cannot be read accounted for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import pyarrow.compute as pc

from bathtub_core.data import Array, DataError
from bathtub_core.data.life_data import LONGEST_TIME, MOST_UNITS
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.cells import matches
from bathtub_core.reading.columns.described import Column
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.columns.status import Status, read_status
from bathtub_core.reading.numbers import Numbers, decimal_mark, numbers
from bathtub_core.reading.questions import quoted
from bathtub_core.text import counted

MOST_LISTED = 1000
NOT_NUMBERS = ("status", "mode", "group", "system", "installed", "removed", "last_seen")


@dataclass
class Rows:
    """Candidate observations, each pointing at its row of the table."""

    source: Array
    lower: Array
    upper: Array
    count: Array

    @classmethod
    def one_each(cls, lower: Array, upper: Array) -> Rows:
        return cls(np.arange(len(lower)), lower, upper, np.ones(len(lower)))

    @classmethod
    def joined(cls, *parts: Rows) -> Rows:
        return cls(*(np.concatenate([getattr(rows, part.name) for rows in parts]) for part in fields(cls)))

    def only(self, keep: Array) -> Rows:
        return Rows(*(getattr(self, part.name)[keep] for part in fields(self)))

    def with_survivors(self, failed: Array, surviving: Array) -> Rows:
        """Each row as that many failures, and that many units that were sound at its end."""
        last = np.where(np.isfinite(self.upper), self.upper, self.lower)
        return Rows.joined(
            Rows(self.source, self.lower, self.upper, failed), Rows(self.source, last, last + np.inf, surviving)
        )


@dataclass
class Histories(Rows):
    """The rows of a repair log: its repairs, then each system's time under observation."""

    entry: Array
    system: Array


class RowReader:
    """What a layout builds its rows with. It gathers the unit, the notes and the bad rows on the way."""

    def __init__(self, p: Picker, others: Sequence[Column]) -> None:
        self.table, self.roles, self.options, self.others = p.table, p.roles, p.options, others
        self.size = len(p.table.lines)
        self.unit = ""
        self.notes: list[str] = []
        self.bad = np.zeros(self.size, dtype=bool)
        self.reasons: dict[int, str] = {}
        self.status: Status | None = None
        for column in (*p.roles.values(), *others):
            if pc.any(pc.or_(pc.starts_with(column.cells, "#"), pc.starts_with(column.cells, "Err:"))).as_py():
                self.refuse(matches(column.cells, words.SPREADSHEET_ERROR), "is a spreadsheet's error", column)
        used = [column for role, column in p.roles.items() if role not in NOT_NUMBERS] + list(others)
        used.sort(key=lambda column: column is not p.roles.get("time"))
        rest = [c.cells for c in p.described.columns if c not in (*p.roles.values(), *used) and c.kind == "number"]
        self.decimal = p.options.decimal or decimal_mark([c.cells for c in used], rest, self._is_continental())

    @property
    def bad_rows(self) -> list[tuple[int, str]]:
        return [(int(self.table.lines[row]), reason) for row, reason in sorted(self.reasons.items())]

    def refuse(self, rows: Array, reason: str, column: Column | None = None) -> None:
        for row in np.flatnonzero(rows & ~self.bad)[:MOST_LISTED]:
            self.reasons[int(row)] = f"{quoted(column.cells[int(row)].as_py())} {reason}" if column else reason
        self.bad |= rows

    def read_status(self, ages: Array, modes_tell: bool = True) -> Status | None:
        """From the status column, or else the failure modes. The ages show which reading of new codes is likelier."""
        if column := self.roles.get("status") or (self.roles.get("mode") if modes_tell else None):
            self.status = read_status(column, self.options, self.table.titles, ages, "status" not in self.roles)
            self.refuse(self.status.missing, "it does not say whether the unit failed")
        return self.status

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

    def numbers(self, column: Column, optional: bool, endless: bool = False) -> Numbers:
        read = numbers(column.cells, self.decimal)
        unread = np.isnan(read.values)
        absent = matches(column.cells, words.NO_VALUE) if optional and unread.any() else read.blank
        if not optional:
            self.refuse(absent, f"column {quoted(column.name)} is blank")
        self.refuse(unread & ~absent, "is not a number", column)
        self.refuse(read.values < 0, "is negative", column)
        self.refuse((read.values >= LONGEST_TIME) & ~(endless & np.isinf(read.values)), "is too large", column)
        return Numbers(read.values, absent, read.beyond, read.before, read.unit)

    def days_as_ages(self, days: Array) -> Array:
        """In the unit that the user named, or else in days."""
        self.unit = meanings.unit_of(f"({self.options.unit or 'days'})")
        if self.unit not in dates.DAYS:
            raise DataError(f"Ages from dates can be given in {', '.join(dates.DAYS)}, but not in {quoted(self.unit)}.")
        return np.asarray(np.round(days * 86400, 3) / 86400 / dates.DAYS[self.unit])

    def _is_continental(self) -> bool | None:
        """Whether a point may group thousands here; None if nothing shows it."""
        headers = " ".join(self.table.headers)
        foreign = meanings.mentions(words.TIME, headers) and not meanings.mentions(words.ENGLISH_TIME, headers)
        return False if self.table.separator == "," else self.table.separator == ";" or foreign or None
