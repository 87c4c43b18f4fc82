"""What a column's header and contents say about it, before it is compared with the others."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from bathtub_core.data.reading import vocabulary
from bathtub_core.data.reading.cells import is_number
from bathtub_core.data.reading.grid import filled
from bathtub_core.data.reading.options import EVERY_CELL
from bathtub_core.data.reading.table import Column, Table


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
    outcome = vocabulary.outcome_of(vocabulary.without_brackets(header))
    if role == "time" and outcome is False and not vocabulary.mentions(vocabulary.WITHDRAWN, header):
        outcome = None  # "Operating hours" are every unit's, not only the survivors'
    if (
        numeric
        and outcome is not None
        and role in ("status", "time", "count")
        and not (role == "status" and is_flag(column))
    ):
        return "failures" if outcome else "suspensions"
    if (
        role == "time"
        and vocabulary.means("year|month|week|day", header)
        and all(re.fullmatch(r"(19|20)\d\d", c) for c in column.sample)
    ):
        return None
    if role in ("time", "count", "entry", "lower", "upper", "start", "end") and not numeric:
        return role if role == "time" and any(re.match(r"-?\d", cell) for cell in column.sample) else None
    if role in (None, "count") and _counts_rows(column) and not vocabulary.mentions(vocabulary.COUNT, header):
        return "identifier"
    return role


def _value(cell: str) -> float:
    found = re.search(r"\d+(\.\d+)?", cell.replace(",", "."))
    return float(found[0]) if found else np.nan


def is_flag(column: Column) -> bool:
    return bool(column.sample) and all(
        re.fullmatch(r"(-1|[012])([.,]0+)?", cell) or not is_number(cell) for cell in column.sample
    )


def _counts_rows(column: Column) -> bool:
    """1, 2, 3, ... is a row number, not a measurement."""
    cells = column.sample
    return len(cells) > 3 and all(map(str.isdecimal, cells)) and set(np.diff([float(cell) for cell in cells])) == {1}
