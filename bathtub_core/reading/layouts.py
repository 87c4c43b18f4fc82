"""From columns with roles to rows of life data, with every row that cannot be read accounted for."""

from __future__ import annotations

from dataclasses import dataclass, field, fields

import numpy as np
import pyarrow as pa

from bathtub_core.data.life_data import LONGEST_TIME, MOST_UNITS, Array, DataError
from bathtub_core.reading import dates, vocabulary
from bathtub_core.reading.cells import Numbers, decimal_mark, numbers
from bathtub_core.reading.grid import distinct, filled, matches
from bathtub_core.reading.options import Options, Question, quoted
from bathtub_core.reading.picker import SIDES, Roles
from bathtub_core.reading.status import Status, known_meaning, read_status
from bathtub_core.reading.table import Column, Table
from bathtub_core.reading.workbook_worker import TRUE_NUMBER
from bathtub_core.text import counted

MOST_LISTED = 1000
LEAVING = r"susp\w*|censor\w*|censur\w+|\w*zensiert\w*|withdrawn|remov\w+|run ?outs?"
RUNNING_TOTAL = (
    "Column {} looks like a running total. Give each row only the units that failed at its time, under Failures, "
    "and those that left observation then, under Suspensions."
)
FAR_FUTURE = r"\b(2099|2100|2999|9999)\b"  # how databases write "no end date"
ENGLISH = r"t|\w*times?|ttf|age|life|duration|h|hrs?|hours?|days?|weeks?|months?|years?|seconds?|\w*cycles?|miles"
NO_VALUE = r"^(|[-–—*.]|na|n/a|nan|null|none)$"
NUMERIC_ROLES = ("time", "lower", "upper", "failures", "suspensions", "entry", "count")


@dataclass
class Rows:
    """Candidate observations, each pointing at its row of the table."""

    source: Array
    lower: Array
    upper: Array
    count: Array


@dataclass
class Layout:
    table: Table
    roles: Roles
    options: Options
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    reasons: dict[int, str] = field(default_factory=dict)
    status: Status | None = None

    def __post_init__(self) -> None:
        self.size = len(self.table.lines)
        self.bad = np.zeros(self.size, dtype=bool)
        used = [self.roles[role].cells for role in NUMERIC_ROLES if role in self.roles]
        others = [c.cells for c in self.table.columns if c not in self.roles.values() and c.kind == "number"]
        self.decimal = self.options.decimal or decimal_mark(used, others, self._is_continental())
        if column := self.roles.get("status") or (self.roles.get("mode") if self._modes_tell_status() else None):
            self.status = read_status(column, self.options.failure_codes, self.table.titles, "status" not in self.roles)
            self.refuse(self.status.missing, "it does not say whether the unit failed")
        elif self.options.failure_codes is not None:
            raise DataError("Failure codes were given, but no column says whether units failed. Name that column too.")

    def _is_continental(self) -> bool | None:
        """Whether a point may group thousands here; None if nothing shows it."""
        headers = " ".join(column.header for column in self.table.columns)
        foreign = vocabulary.mentions(vocabulary.TIME, headers) and not vocabulary.mentions(ENGLISH, headers)
        return False if self.table.separator == "," else self.table.separator == ";" or foreign or None

    def _modes_tell_status(self) -> bool:
        return not {"lower", "failures", "suspensions"} & self.roles.keys()

    def refuse(self, rows: Array, reason: str, column: Column | None = None) -> None:
        for row in np.flatnonzero(rows & ~self.bad)[:MOST_LISTED]:
            self.reasons[int(row)] = f"{quoted(column.cells[int(row)].as_py())} {reason}" if column else reason
        self.bad |= rows

    def observations(self) -> Rows:
        if "installed" in self.roles:
            rows = self._from_dates()
        elif "lower" in self.roles and ("upper" in self.roles or "time" in self.roles):
            rows = self._from_bounds()
        elif "time" in self.roles:
            rows = self._from_times("time", self.status.failed if self.status else np.ones(self.size, dtype=bool))
            self._refuse_unlabelled_total(rows)
        else:
            return self._counted(self._side_by_side())
        if {"failures", "suspensions"} & self.roles.keys():
            return self._life_table(rows)
        return self._counted(rows)

    def entries(self) -> Array:
        return (
            np.nan_to_num(self._ages("entry", optional=True).values) if "entry" in self.roles else np.zeros(self.size)
        )

    def labels(self, role: str) -> Array | None:
        if role not in self.roles:
            return self.status.labels if self.status and role == "mode" else None
        cells, which = distinct(self.roles[role].cells)
        # An export puts an apostrophe before text that a spreadsheet would take for a formula.
        texts = [
            cell[1:] if cell[:1] == "'" and cell[1:2] in tuple("=+-@'") else cell.lstrip(TRUE_NUMBER) for cell in cells
        ]
        return np.array(texts, dtype=object)[which]

    def _ages(self, role: str, optional: bool = False, endless: bool = False) -> Numbers:
        column = self.roles[role]
        read = numbers(column.cells, self.decimal)
        unread = np.isnan(read.values)
        absent = matches(column.cells, NO_VALUE) if optional and unread.any() else read.blank
        if not optional:
            self.refuse(absent, f"column {quoted(column.name)} is blank")
        self.refuse(unread & ~absent, "is not a number", column)
        self.refuse(read.values < 0, "is negative", column)
        self.refuse((read.values >= LONGEST_TIME) & ~(endless & np.isinf(read.values)), "is too large", column)
        if role not in ("count", "entry"):
            self.unit = self.unit or read.unit or vocabulary.unit_of(column.header)
        return Numbers(read.values, absent, read.beyond, read.before)

    def _from_times(self, role: str, failed: Array, optional: bool = False) -> Rows:
        ages = self._ages(role, optional)
        before = ages.before
        if self.status:
            self.refuse(ages.beyond & failed, "is marked as a survivor, but the status says failure", self.roles[role])
            before = before | self.status.before
        self.refuse(before & ~failed, "is marked as an early failure, but the status says survivor", self.roles[role])
        rows = Rows(
            np.arange(self.size),
            np.where(before, 0, ages.values),
            np.where(failed & ~ages.beyond, ages.values, np.inf),
            np.ones(self.size),
        )
        return _chosen(rows, ~ages.blank) if optional else rows

    def _side_by_side(self) -> Rows:
        sides = {
            role: self._from_times(role, np.full(self.size, role == "failures"), True)
            for role in SIDES
            if role in self.roles
        }
        rows = _joined(list(sides.values()))
        if len(np.unique(rows.source)) < len(rows.source):  # two lists; a gap is a lost value, or another layout
            for role, side in sides.items():
                gap = np.arange(self.size) < side.source.max(initial=0)
                gap[side.source] = False
                self.refuse(gap, f"the list under {quoted(self.roles[role].name)} has a gap")
        return rows

    def _from_bounds(self) -> Rows:
        low = self._ages("lower", optional=True)
        high = self._ages("upper" if "upper" in self.roles else "time", optional=True, endless=True)
        self.refuse(low.blank & high.blank, "both bounds are blank")
        lower, upper = np.where(low.blank, 0, low.values), np.where(high.blank, np.inf, high.values)
        self.refuse(upper < lower, "the upper bound is below the lower")
        survived = high.beyond
        if self.status:
            survived = survived | ~self.status.failed
            # "Last inspected" is left blank for a failure that was seen as it happened.
            if vocabulary.mentions("inspect\\w+", self.roles["lower"].header):
                lower = np.where(low.blank & ~self.status.before, upper, lower)
            upper = np.where(high.blank & self.status.failed, lower, upper)
        lower = np.where(survived & np.isfinite(upper), upper, lower)
        return Rows(np.arange(self.size), lower, np.where(survived, np.inf, upper), np.ones(self.size))

    def _from_dates(self) -> Rows:
        columns = [self.roles[role] for role in ("installed", "removed", "last_seen") if role in self.roles]
        start, end, *seen = dates.day_numbers([column.cells for column in columns], self.options.day_first)
        words, which = distinct(columns[1].cells)
        still_running = np.array([not w[:1].isdecimal() and known_meaning(w) is False for w in words])[which]
        is_open = matches(columns[1].cells, f"{NO_VALUE}|{FAR_FUTURE}") | still_running
        end[is_open] = np.nan
        self.refuse(np.isnan(start), "is not a date", columns[0])
        self.refuse(np.isnan(end) & ~is_open, "is not a date", columns[1])
        failed = self.status.failed if self.status else ~is_open
        self.refuse(failed & is_open, "the unit failed, but there is no date")
        if seen:
            self.refuse(is_open & np.isnan(seen[0]) & filled(columns[2].cells), "is not a date", columns[2])
            end = np.where(is_open, seen[0], end)
        waiting = np.isnan(end) & ~self.bad
        if self.options.observed_until is not None:
            until = dates.day_number(self.options.observed_until)
            self.refuse(waiting & (start > until), "the unit was installed after the end of observation")
            end = np.where(waiting, until, end)
        elif waiting.any():
            rows = counted(int(waiting.sum()), "row")
            question = f"Up to what date were the units observed? There is no end date in {rows}."
            raise Question(question, "observed_until", {})
        self.refuse(end < start, "the end date is before the start")
        if not self.status and vocabulary.mentions(vocabulary.LAST_SEEN, columns[1].header):
            raise DataError("No column says which units failed. Add one with their status, or their date of failure.")
        if not self.status:
            self.notes.append(f"Every date under {quoted(columns[1].name)} was taken as a failure.")
        self.unit = vocabulary.unit_of(f"({self.options.unit or 'days'})")
        if self.unit not in dates.DAYS:
            raise DataError(f"Ages from dates can be given in {', '.join(dates.DAYS)}, but not in {quoted(self.unit)}.")
        ages = np.round((end - start) * 86400, 3) / 86400 / dates.DAYS[self.unit]
        return Rows(np.arange(self.size), ages, np.where(failed, ages, np.inf), np.ones(self.size))

    def _counts(self, role: str, optional: bool) -> Array:
        unit = self.unit
        counts = np.nan_to_num(self._ages(role, optional).values)
        self.unit = unit
        self.refuse((counts != np.floor(counts)) | (counts >= MOST_UNITS), "is not a number of units", self.roles[role])
        return counts

    def _counted(self, rows: Rows) -> Rows:
        if "count" in self.roles:
            rows.count = self._counts("count", optional=False)[rows.source]
            if empty := int(((rows.count == 0) & ~self.bad[rows.source]).sum()):
                self.notes.append(f"No units are counted in {counted(empty, 'row')}.")
        return rows

    def _life_table(self, rows: Rows) -> Rows:
        """Each row counts the units that failed at its time, and those that left observation then."""
        totals = r"at risk|on test|sample size|tested|remaining|population|cumul\w*|kumul\w*"
        for column in self.table.columns:
            if column is self.roles.get("count") or (
                column is not self.roles.get("time") and vocabulary.mentions(totals, column.header)
            ):
                raise DataError(RUNNING_TOTAL.format(quoted(column.name)))
        failed, left = (self._counts(role, True) if role in self.roles else np.zeros(self.size) for role in SIDES)
        if "suspensions" in self.roles and self.size > 1:
            left = self._withdrawn(failed, left, self.roles["suspensions"])
        last = np.where(np.isfinite(rows.upper), rows.upper, rows.lower)
        parts = [
            Rows(rows.source, rows.lower, rows.upper, failed),
            Rows(rows.source, last, np.full(self.size, np.inf), left),
        ]
        return _joined(parts)

    def _withdrawn(self, failed: Array, left: Array, column: Column) -> Array:
        """A column of the units still running, before or after each row's failures, lists the same units again."""
        for after in (left, left - failed):
            if failed[1:].any() and (after[:-1] - failed[1:] == after[1:]).all():
                self.notes.append(f"{quoted(column.name)} was taken as the number still running.")
                return np.append(np.zeros(self.size - 1), after[-1])
        if (np.diff(left) <= 0).all() and left[-1] > 0 and not vocabulary.mentions(LEAVING, column.header):
            raise DataError(RUNNING_TOTAL.format(quoted(column.name)))
        return left

    def _refuse_unlabelled_total(self, rows: Rows) -> None:
        """Among very few rows one sum can be chance; two cannot."""
        if self.status or self.bad.any() or self.size < 3:
            return
        sums = [rows.lower, *([self._counts("count", True)] if "count" in self.roles else [])]
        if self.size + 2 * len(sums) > 6 and all(np.isclose(c[:-1].sum(), c[-1], rtol=1e-9, atol=0) for c in sums):
            reason = "is the sum of the rows above; if it is data, move it up"
            self.refuse(rows.source == self.size - 1, reason, self.roles["time"])


def as_one_column(table: Table) -> Table:
    """Every cell, in reading order."""
    width = len(table.columns)
    order = np.arange(width * len(table.lines)).reshape(width, -1).T.ravel()
    cells = pa.concat_arrays([column.cells for column in table.columns]).take(order)
    keep = filled(cells)
    header = next((column.header for column in table.columns if column.header), "")
    column = Column(header or "Times", header, cells.filter(keep))
    return Table(
        [column], np.repeat(table.lines, width)[keep], table.header_line, table.titles, table.separator, table.notes
    )


def _chosen(rows: Rows, keep: Array) -> Rows:
    return Rows(*(getattr(rows, part.name)[keep] for part in fields(Rows)))


def _joined(parts: list[Rows]) -> Rows:
    return Rows(*(np.concatenate([getattr(rows, part.name) for rows in parts]) for part in fields(Rows)))
