"""What each column's header and contents say about it, before any role is given."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from bathtub_core.data import Array, DataError
from bathtub_core.data.export import CONDITION_PREFIX
from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import Cells, distinct, filled, matches
from bathtub_core.reading.dates import day_numbers
from bathtub_core.reading.grid.parsing import HEAD
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.numbers import is_date, is_number, numbers
from bathtub_core.reading.recipe import EVERY_CELL, SECOND_ROLES
from bathtub_core.reading.table.finding import Table
from bathtub_core.text import quoted
from bathtub_core.work import cached_property

PROBED_ROWS = 20_000  # in which a table's structure is looked for
MOST_EVENT_CODES = 30
FEW_LEVELS = 4  # rows for each distinct value, from which a column looks like a setting rather than a result
SECOND = " (table 2)"
SIDES = ("failures", "suspensions")
NUMERIC_HINTS = ("time", "count", "entry", "lower", "upper", "start", "end")
FEW_ROWS = 3  # so few rows or steps may rise, or count 1, 2, 3, by chance


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    header: str
    cells: Cells
    is_second: bool = False  # it stands in the second table

    def mentions(self, pattern: str) -> bool:
        return meanings.mentions(pattern, self.header)

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that hold something other than a spreadsheet's error."""
        cells = self.cells.filter(filled(self.cells))[:HEAD]
        return list(cells.filter(~matches(cells, words.SPREADSHEET_ERROR)).to_pylist() or cells.to_pylist())

    @cached_property
    def kind(self) -> str:
        """What most cells hold: "empty", "date", "number" or "text"."""
        known = [cell for cell in self.sample if not meanings.means(words.NOTHING + "|inf|infinity", cell)]
        if not known:
            return "empty"
        dates = sum(map(is_date, known))
        if dates and (dates >= len(known) / 2 or not any(map(is_number, known))):
            return "date"
        return "number" if sum(map(is_number, known)) >= len(known) / 2 else "text"

    @cached_property
    def values(self) -> Array:
        """The probed rows as numbers, under whichever decimal mark reads more of them."""
        readings = [numbers(self.cells[:PROBED_ROWS], ".").values]
        if np.isnan(readings[0]).any():
            readings.append(numbers(self.cells[:PROBED_ROWS], ",").values)
        return min(readings, key=lambda values: int(np.isnan(values).sum()))

    @cached_property
    def days(self) -> dict[bool, Array]:
        """Every row as a date, with the day first and with the month first."""
        return day_numbers(self.cells)

    @property
    def clock(self) -> Array:
        """The probed rows as ages, or as days under whichever order reads more of them."""
        orders = self.days.values() if self.holds_dates else [self.values]
        return min(orders, key=lambda days: int(np.isnan(days).sum()))[:PROBED_ROWS]

    @cached_property
    def holds_dates(self) -> bool:
        """Also as a spreadsheet's day numbers, or as 20240131."""
        is_number = (re.fullmatch(r"\D?([1-7]\d{4}(\.\d+)?|(19|20)\d{6})", cell) for cell in self.sample)
        is_named = self.mentions(words.DATED) and meanings.role_of(self.header) != "time"
        return self.kind == "date" or (is_named and all(is_number))

    @cached_property
    def labels(self) -> tuple[Array, Array]:
        """The distinct cells as text, and each row's place among them."""
        cells, which = distinct(self.cells)
        # An export puts an apostrophe before text that a spreadsheet would take for a formula.
        guarded = "'=", "'+", "'@", "''", "'-"
        texts = [cell[1:] if cell.startswith(guarded) else cell.lstrip(TRUE_NUMBER) for cell in cells]
        return np.array(texts, dtype=object), which

    @cached_property
    def _encoded(self) -> tuple[list[str], Array]:
        return distinct(self.cells[:PROBED_ROWS])

    @cached_property
    def is_open(self) -> Array:
        """The rows without a date: a blank, one in the far future, or a word such as "running"."""
        is_open = matches(self.cells, f"{words.NO_VALUE}|{words.FAR_FUTURE}").copy()
        if (worded := np.isnan(self.days[True]) & ~is_open).any():
            is_open |= worded & self.rows_where(lambda code: meanings.of_code(code) is False)
        return is_open

    def rows_where(self, holds: Callable[[str], object]) -> Array:
        """Of the row's code."""
        return np.array([bool(holds(meanings.code_of(label))) for label in self.labels[0]])[self.labels[1]]

    @property
    def is_setting(self) -> bool:
        return len(self.codes) >= FEW_LEVELS * len(self.levels)

    @property
    def shows_plus(self) -> bool:
        """As in 74+ or >74, for a survivor."""
        return any(cell.endswith("+") or cell.startswith(">") for cell in self.levels)

    def has_code(self, pattern: str) -> bool:
        """Whether it is a column of codes, of which one holds these words."""
        is_coded = self.kind == "text" and len(self.levels) <= MOST_EVENT_CODES
        return is_coded and any(meanings.mentions(pattern, code) for code in self.levels)

    def pairs_with(self, other: Self) -> int:
        """How many distinct pairs of cells the two have."""
        return len(np.unique(other.codes.astype(np.int64) * len(self.levels) + self.codes))

    def follows(self, other: Self) -> bool:
        """Whether the other column's cell always tells this one's."""
        return self.pairs_with(other) == len(other.levels)

    @property
    def levels(self) -> list[str]:
        """The distinct cells of the probed rows."""
        return self._encoded[0]

    @property
    def codes(self) -> Array:
        """Each probed row's place among the levels."""
        return self._encoded[1]

    @cached_property
    def is_flag(self) -> bool:
        codes = {meanings.code_of(cell) for cell in self.sample if is_number(cell)}
        return bool(self.sample) and codes <= {"-1", "0", "1", "2"}

    @cached_property
    def is_whole(self) -> bool:
        values = self.values[~np.isnan(self.values)] if self.kind == "number" else np.array([-1])
        return bool(((values >= 0) & (values == np.floor(values))).all())

    @cached_property
    def counts_rows(self) -> bool:
        """1, 2, 3, ... is a row number, not a measurement."""
        cells = self.sample
        return len(cells) > 1 and all(map(str.isdecimal, cells)) and set(np.diff([float(c) for c in cells])) == {1}

    @cached_property
    def outcomes(self) -> set[bool | None]:
        """The outcomes that the cells name; empty unless every one names one."""
        named = {meanings.of_code(cell) for cell in set(self.sample)}
        return set() if None in named else named

    @cached_property
    def is_yes_or_no(self) -> bool:
        in_words = all(meanings.means(f"{words.YES}|{words.NO}|x|", cell) for cell in self.sample)
        return in_words or (self.is_flag and self.kind == "number")

    @property
    def shows_survivors(self) -> bool:
        return any(meanings.of_code(cell) is False for cell in self.sample if len(cell) > 1)

    @property
    def tells_status(self) -> bool:
        return bool(self.outcomes) or self.is_yes_or_no or self.mentions(words.STATUS)

    @property
    def is_timed(self) -> bool:
        return meanings.role_of(self.header) == "time"

    @property
    def is_share(self) -> bool:
        """Between 0 and 1, or 0 and 100 if the header says percent."""
        top = 100 if "%" in self.header or self.mentions("percent\\w*|pct") else 1
        return self.kind == "number" and not ((self.values < 0) | (self.values > top)).any() and not self.is_flag

    @property
    def holds_ranges(self) -> bool:
        return bool(self.sample) and all(re.search(r"\d\s*(-|–|to|,)\s*\d|\d\+$|^[<>]", c) for c in self.sample)


@dataclass(frozen=True)
class DescribedTable:
    table: Table
    hints: dict[Column, str | None]  # every column in order, with the role that it suggests
    second: Self | None = None  # of the units at risk

    @property
    def columns(self) -> list[Column]:
        return list(self.hints)

    def roles(self, names: Mapping[str, str | None]) -> dict[str, Column]:
        chosen = {role: name for role, name in names.items() if name not in (None, "", EVERY_CELL)}
        roles = {role: self.column(name, role) for role, name in chosen.items()}
        if len(set(roles.values())) < len(roles) - ({"status", "mode"} <= roles.keys()):
            raise DataError("One column was given two roles. Choose a different column for each.")
        return roles

    def column(self, name: object, role: str = "group") -> Column:
        """By header, or by position from 1."""
        wanted, second = str(name).strip(), self.second.columns if self.second else []
        if role == "key" and not second:
            raise DataError("The role key is for a column of a second table. Give that table too, as the population.")
        columns = second if second and role in ("key", "shipped") else self.columns + second * (role in SECOND_ROLES)
        by_name = [column for column in columns if column.name == wanted]
        in_any_case = [c for c in columns if wanted.casefold() in (c.name.casefold(), c.header.casefold())]
        by_place = columns[int(wanted) - 1 : int(wanted)] if wanted.isdecimal() and len(wanted) < 5 else []
        if found := by_name or in_any_case or by_place:
            return found[0]
        names = ", ".join(quoted(column.name) for column in columns[:30])
        raise DataError(f"There is no column {quoted(wanted)}. The columns are: {names}.")


def row_sums(columns: list[Column]) -> Array:
    """Of the probed rows, with a blank as 0."""
    return np.asarray(np.nansum([column.values for column in columns], axis=0))


def describe(table: Table, first_table: Table | None = None) -> DescribedTable:
    """A second table's columns are named apart from the first's."""
    names = [name + SECOND * bool(first_table and name in first_table.names) for name in table.names]
    columns = map(Column, names, table.headers, table.cells, [bool(first_table)] * len(names))
    hints = {column: _hint(column) for column in columns}
    first, *rest = hints
    if rest and not first.header and rest[0].header and hints[first] is None and first.kind == "number":
        hints[first] = "identifier"  # a data frame's index
    # A column of failures beside one of suspensions, or beside a total, counts units even if no count exceeds 1.
    numeric = [c for c in hints if hints[c] in ("status", None, *SIDES) and c.kind == "number" and not c.is_timed]
    sides = {column: side for column in numeric if (side := meanings.side_of(column.header))}
    are_counts = "total" in hints.values() or (len(set(sides.values())) == 2 and "count" not in hints.values())
    return DescribedTable(table, hints | sides if are_counts else hints)


def _hint(column: Column) -> str | None:
    """The role that the header names, unless the contents rule it out."""
    header, role = column.header, meanings.role_of(column.header)
    if header.startswith(CONDITION_PREFIX):
        return "condition"
    if column.kind == "date":
        return role if role == "group" else "date"
    if column.kind == "text":
        is_time = role == "time" and any(re.match(r"-?\d", cell) for cell in column.sample)
        if is_time and column.mentions(words.NOT_A_LIFE):
            return "other time"
        return role if is_time or role not in NUMERIC_HINTS else None
    if column.holds_dates:
        return "date"
    return _count_hint(column, role) or _number_hint(column, role)


def _count_hint(column: Column, role: str | None) -> str | None:
    """For headers that speak of failures, survivors or totals."""
    side = meanings.side_of(column.header) if role != "identifier" else None
    if side and meanings.means(words.ONE_EVENT, column.header) and (column.counts_rows or "0" in column.sample):
        return "identifier" if column.counts_rows else "status"  # "Failure" over 1, 2, 3; or codes
    if role != "time" and column.is_whole:
        if column.mentions(words.CUMULATIVE) and column.mentions(words.FAILURE):
            return "failed_so_far"
        if _names_a_total(column.header) and not side and role != "count" and not column.is_flag:
            return "total"
    return side if side and not (column.is_flag and role != "time") else None


def _names_a_total(header: str) -> bool:
    """ "Start" and "Left" alone are ages, and "Risk" is a score."""
    around, text = f"(({words.AROUND_A_TOTAL}) )*", meanings.plain(meanings.without_brackets(header)) + " "
    is_alone = meanings.means(f"{words.INSTALLED}|left|risk", text)
    pattern = rf"(\w+ (?=at risk|tested|inspected))?{around}({words.AT_RISK}|{words.INSPECTED}) {around}"
    return bool(re.fullmatch(pattern, text)) and not is_alone and not meanings.mentions(words.STRESS, text)


def _number_hint(column: Column, role: str | None) -> str | None:
    header = column.header
    if header == "#" and not column.counts_rows:
        return None
    if meanings.means("survival", header) and column.kind == "number" and not column.is_flag and not column.is_share:
        return "time"
    if role == "status" and column.kind == "number" and len(set(column.sample)) > 2 and not column.is_flag:
        return role if column.mentions(words.STATUS) else None  # "Failure cost"
    if role == "time" and column.mentions(words.NOT_A_LIFE):
        return "other time"
    is_year = all(re.fullmatch(r"(19|20)\d\d", cell) for cell in column.sample)
    if column.mentions(words.CALENDAR) and (is_year or meanings.means(f"({words.NEW}) ({words.CALENDAR})", header)):
        return None
    if (role is None or meanings.means("n", header)) and column.counts_rows and len(column.sample) > FEW_ROWS:
        return "identifier"
    return role
