"""What a column's header and contents say about it, before it is compared with the others."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from bathtub_core.reading import vocabulary
from bathtub_core.reading.cells import is_number
from bathtub_core.reading.grid import filled
from bathtub_core.reading.options import EVERY_CELL
from bathtub_core.reading.status import known_meaning
from bathtub_core.reading.table import Column, Table

ONE_EVENT = r"failure|event|fault|ausfall|panne|fallo"


def is_list(table: Table, chosen: Mapping[str, str | None]) -> bool:
    """Times written along a row, or wrapped over several lines."""
    if chosen.get("time") == EVERY_CELL:
        return True
    columns = [column for column in table.columns if column.kind != "empty"]
    named = sum(bool(column.header) for column in columns)
    if chosen or len(columns) < 2 or named > 1:
        return False
    if len(table.lines) == 1:
        return sum(column.kind == "number" for column in columns) > len(columns) / 2
    if any(column.kind != "number" or is_flag(column) for column in columns):
        return False
    marked = sum(any(cell.endswith("+") for cell in column.sample) for column in columns)
    in_reading_order = [
        _value(column.cells[row].as_py()) for row in range(min(len(table.lines), 50)) for column in columns
    ]
    rising = np.all(np.diff([value for value in in_reading_order if np.isfinite(value)]) >= 0)
    return marked > 1 or (
        len(columns) > 2 and (bool(rising) or (len(columns) > 4 and not filled(columns[-1].cells).all()))
    )


def role_by_header(column: Column) -> str | None:
    header, numeric = column.header, column.kind in ("number", "empty")
    role = vocabulary.role_of(header)
    dated = vocabulary.mentions(r"\w*date|\w*datum|fecha|installed|commissioned|removed", header) and role != "time"
    day_numbers = all(re.fullmatch(r"\D?([1-7]\d{4}(\.\d+)?|(19|20)\d{6})", cell) for cell in column.sample)
    if column.kind == "date" or (dated and numeric and day_numbers):
        return "date"
    side = vocabulary.side_of(header) if numeric and role != "identifier" else None
    if counts_rows(column) and side and vocabulary.means(ONE_EVENT, header):
        return "identifier"  # "Failure" over 1, 2, 3
    if side and vocabulary.means(ONE_EVENT, header) and "0" in column.sample:
        return "status"  # codes, not counts
    if header == "#" and not counts_rows(column):
        return None
    if side and not (is_flag(column) and role != "time"):
        return side
    if role == "status" and column.kind == "number" and len(set(column.sample)) > 2 and not is_flag(column):
        return role if vocabulary.mentions(vocabulary.STATUS, header) else None  # "Failure cost"
    if role == "time" and vocabulary.mentions(vocabulary.NOT_A_LIFE, header):
        return "other time"
    if (
        role == "time"
        and vocabulary.means("year|month|week|day", header)
        and all(re.fullmatch(r"(19|20)\d\d", c) for c in column.sample)
    ):
        return None
    if role in ("time", "count", "entry", "lower", "upper", "start", "end") and not numeric:
        return role if role == "time" and any(re.match(r"-?\d", cell) for cell in column.sample) else None
    if (role is None or vocabulary.means("n", header)) and counts_rows(column) and len(column.sample) > 3:
        return "identifier"
    return role


def may_count_units(column: Column) -> bool:
    """Whole numbers under a header that hints at a count, or small ones with a good share of ones."""
    if column.kind != "number" or not all(map(str.isdecimal, column.sample)):
        return False
    if vocabulary.without_brackets(column.header) != column.header:  # it has a unit, so it is a measurement
        return False
    hinted = not vocabulary.plain(column.header) or vocabulary.mentions(
        f"{vocabulary.HOW_MANY}|amount|size|weights?|wt", column.header
    )
    many_ones = column.sample.count("1") > max(len(column.sample) / 3, 1) and "0" not in column.sample
    return hinted or (many_ones and not is_flag(column))


def meanings_in(column: Column) -> set[bool | None]:
    """The outcomes that the cells name; empty unless every one names one."""
    meanings = {known_meaning(cell) for cell in column.sample}
    return set() if None in meanings else meanings


def shows_survivors(column: Column) -> bool:
    return any(known_meaning(cell) is False for cell in column.sample if len(cell) > 1)


def is_yes_or_no(column: Column) -> bool:
    words = all(vocabulary.means(f"{vocabulary.YES}|{vocabulary.NO}|x|", cell) for cell in column.sample)
    return words or (is_flag(column) and column.kind == "number")


def may_tell_status(column: Column, role: str | None) -> bool:
    """Too unclear to be taken as the status, but too like one to be passed over in silence."""
    codes = {cell.casefold() for cell in column.sample}
    if role == "group":
        return len(codes) == 2 and (codes == {"0", "1"} or "f" in codes)
    if role == "identifier":
        return bool(vocabulary.outcome_of(column.header)) and ("0" in codes or not filled(column.cells).all())
    outcomes = any(vocabulary.mentions(f"{vocabulary.FAILURE}|{vocabulary.SURVIVAL}", code) for code in codes)
    return is_yes_or_no(column) or (column.kind == "text" and (len(codes) == 2 or outcomes))


def tells_status(column: Column) -> bool:
    return bool(meanings_in(column)) or is_yes_or_no(column) or vocabulary.mentions(vocabulary.STATUS, column.header)


def is_timed(column: Column) -> bool:
    return vocabulary.role_of(column.header) == "time"


def holds_ranges(column: Column) -> bool:
    return bool(column.sample) and all(re.search(r"\d\s*(-|–|to|,)\s*\d|\d\+$|^[<>]", c) for c in column.sample)


def _value(cell: str) -> float:
    found = re.search(r"\d+(\.\d+)?", cell.replace(",", "."))
    return float(found[0]) if found else np.nan


def is_flag(column: Column) -> bool:
    return bool(column.sample) and all(
        re.fullmatch(r"(-1|[012])([.,]0+)?", cell) or not is_number(cell) for cell in column.sample
    )


def counts_rows(column: Column) -> bool:
    """1, 2, 3, ... is a row number, not a measurement."""
    cells = column.sample
    return len(cells) > 1 and all(map(str.isdecimal, cells)) and set(np.diff([float(cell) for cell in cells])) == {1}
