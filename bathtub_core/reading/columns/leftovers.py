"""The columns that have no role: each is kept as a condition, unless it is plainly a serial number or a remark."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from bathtub_core.data import Array, DataError
from bathtub_core.data.export import CONDITION_PREFIX
from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import distinct, matches
from bathtub_core.reading.columns.described import Column, row_sums
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.columns.roles import repeats
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.numbers import numbers
from bathtub_core.reading.questions import quoted
from bathtub_core.text import listed

NOTES = {
    "condition": "Kept as conditions: {}.",
    "serial": "Taken as serial numbers: {}.",
    "remark": "Taken as remarks: {}.",
    "repeat": "Taken to repeat what other columns say: {}.",
}


@dataclass(frozen=True)
class Leftovers:
    conditions: dict[str, Column] = field(default_factory=dict)
    unit: str = ""  # from a column that names it
    notes: list[str] = field(default_factory=list)


def account_for(p: Picker, kind: str, used: list[Column]) -> Leftovers:
    """`used` lists what a layout reads without giving it a role."""
    spare = [c for c in p.described.columns if c not in (*p.roles.values(), *used) and c.kind != "empty"]
    units = {column: unit for column in spare if (unit := _unit_named_by(column))}
    uses = {
        column: "repeat" if _is_a_row_total(column, p, used) else _use_of(column, p, kind)
        for column in spare
        if column not in units
    }
    notes = [
        note.format(listed(names))
        for use, note in NOTES.items()
        if (names := [quoted(column.name) for column in uses if uses[column] == use])
    ]
    kept = [column for column in uses if uses[column] == "condition"]
    if (group := p.roles.get("group")) and group.name.casefold() != "group":  # so that it can be asked for by name
        kept.insert(0, group)
    conditions = {column.name.removeprefix(CONDITION_PREFIX): column for column in kept}
    return Leftovers(conditions, next(iter(units.values()), ""), notes)


def labels_of(column: Column) -> Array:
    cells, which = distinct(column.cells)
    # An export puts an apostrophe before text that a spreadsheet would take for a formula.
    texts = [
        cell[1:] if cell[:1] == "'" and cell[1:2] in tuple("=+-@'") else cell.lstrip(TRUE_NUMBER) for cell in cells
    ]
    return np.array(texts, dtype=object)[which]


def condition_values(column: Column, decimal: str) -> Array:
    """Numbers, with NaN for a blank, if every cell is one; otherwise text."""
    cells = pc.if_else(matches(column.cells, f"{words.NO_VALUE}|{words.SPREADSHEET_ERROR}"), "", column.cells)
    for mark in (decimal, "." if decimal == "," else ",") if column.kind == "number" else ():
        read = numbers(cells, mark)
        if (np.isfinite(read.values) | read.blank).all() and not (read.beyond | read.before).any():
            return read.values
    return labels_of(column)


def _use_of(column: Column, p: Picker, kind: str) -> str:
    hint = p.described.hints[column]
    if kind == "repairs" and not ("system" in p.roles and repeats(column, p.roles["system"])):
        return "serial" if hint == "identifier" else "remark"  # only what holds for a whole system is its condition
    if hint == "condition":
        return hint
    varied = len(column.levels) > max(len(column.codes) / 2, 1)
    if hint == "identifier":
        return "serial" if varied or len(column.levels) == 1 else "condition"
    if _says_it_again(column, hint, p):
        return "repeat"
    if hint == "other time" or column.mentions(words.REMARK):
        return "remark"
    is_plain = column.kind == "number" or hint == "group" or column.mentions(words.STRESS)
    return "condition" if is_plain or not varied else "remark"


def _is_a_row_total(column: Column, p: Picker, returns: list[Column]) -> bool:
    """A shipment's returns added up, or what is left of it."""
    if "shipped" not in p.roles or column.kind != "number":
        return False
    back = row_sums(returns)
    return any(np.array_equal(column.values, total) for total in (back, p.roles["shipped"].values - back))


def _says_it_again(column: Column, hint: str | None, p: Picker) -> bool:
    """A second status, a word on the age at entry, or a rank worked out from the times."""
    is_verdict = hint == "status" or (column.is_yes_or_no and len(column.codes) > 10)
    if "status" in p.roles and is_verdict and repeats(column, p.roles["status"]):
        return True
    if column.kind == "text" and meanings.role_of(column.header) == "entry":
        return True
    if not column.is_share or "time" not in p.roles or len(column.levels) < 0.9 * len(column.codes):
        return False
    steps = np.diff(column.values[np.argsort(p.roles["time"].values, kind="stable")])
    return len(steps) > 3 and bool(not (steps < 0).any() or not (steps > 0).any())


def _unit_named_by(column: Column) -> str:
    """A column may give each row's unit. Rows in different units must not be pooled."""
    units = {meanings.unit_of(f"({cell})") for cell in set(column.sample)} if column.kind == "text" else {""}
    if not units <= words.UNITS.keys() or max(map(len, column.sample)) <= (len(units) > 1):
        return ""
    if len(units) > 1:
        raise DataError(f"Column {quoted(column.name)} mixes {listed(sorted(units))}. Use one unit.")
    return units.pop()
