"""The columns that have no role: each is kept as a condition, unless it is plainly a serial number or a remark."""

import numpy as np

from bathtub_core.data import DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.building.counts import returns_among
from bathtub_core.reading.columns import FEW_ROWS, Column, row_sums
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.text import listed, quoted

NOTES = {
    "condition": "Kept as conditions: {}.",
    "serial": "Taken as serial numbers: {}.",
    "remark": "Taken as remarks: {}.",
    "repeat": "Taken to repeat what other columns say: {}.",
}
FEW_FLAGS = 10  # rows: in so few, another yes or no may match the status by chance
NEARLY_ALL = 0.9  # of the rows have a rank of their own; the rest are ties


def account_for(p: Proposal) -> None:
    returns = returns_among(p.described.columns, p.roles) if p.kind == "warranty" else []
    hints = p.described.hints | (p.described.second.hints if p.described.second else {})
    spare = [column for column in hints if column not in (*p.roles.values(), *returns) and column.kind != "empty"]
    units = {column: unit for column in spare if not column.is_second and (unit := _unit_named_by(column))}
    uses = {column: _use_of(column, hints[column], p, returns) for column in spare if column not in units}
    for use, note in NOTES.items():
        if names := [quoted(column.name) for column in uses if uses[column] == use]:
            p.notes.append(note.format(listed(names)))
    kept = [column for column in uses if uses[column] == "condition"]
    if (group := p.roles.get("group")) and group.name.casefold() != "group":  # so that it can be asked for by name
        kept.insert(0, group)
    p.settle(conditions=[column.name for column in kept])
    if units and p.recipe.unit is None and not p.has("removed"):
        p.settle(unit=next(iter(units.values())))


def _use_of(column: Column, hint: str | None, p: Proposal, returns: list[Column]) -> str:
    if returns and column.kind == "number":  # a shipment's returns added up, or what is left of it
        back = row_sums(returns)
        if any(np.array_equal(column.values, total) for total in (back, p.roles["shipped"].values - back)):
            return "repeat"
    # Of rows that happen to machines, only what holds for a whole machine is its condition.
    is_constant = p.has("system") and (column.is_second if p.described.second else column.follows(p.roles["system"]))
    is_by_machine = p.kind in ("repairs", "readings") or p.described.second
    if (is_by_machine and not is_constant) or (p.kind == "exposure" and hint != "condition" and column.kind != "text"):
        return "serial" if hint == "identifier" else "remark"
    if hint == "condition":
        return hint
    varied = len(column.levels) > max(len(column.codes) / 2, 1)
    if hint == "identifier":
        return "serial" if varied or len(column.levels) == 1 else "condition"
    if not column.is_second and _says_it_again(column, hint, p):
        return "repeat"
    if hint == "other time" or column.mentions(words.REMARK):
        return "remark"
    is_plain = column.kind == "number" or hint == "group" or column.mentions(words.STRESS)
    return "condition" if is_plain or not varied else "remark"


def _says_it_again(column: Column, hint: str | None, p: Proposal) -> bool:
    """A second status, a word on the age at entry, or a rank worked out from the times."""
    is_verdict = hint == "status" or (column.is_yes_or_no and len(column.codes) > FEW_FLAGS)
    if "status" in p.roles and is_verdict and column.follows(p.roles["status"]):
        return True
    if column.kind == "text" and meanings.role_of(column.header) == "entry":
        return True
    if not column.is_share or "time" not in p.roles or len(column.levels) < NEARLY_ALL * len(column.codes):
        return False
    steps = np.diff(column.values[np.argsort(p.roles["time"].values, kind="stable")])
    return len(steps) > FEW_ROWS and bool(not (steps < 0).any() or not (steps > 0).any())


def _unit_named_by(column: Column) -> str:
    """A column may give each row's unit. Rows in different units must not be pooled."""
    units = {meanings.unit_of(f"({cell})") for cell in set(column.sample)} if column.kind == "text" else {""}
    if not units <= words.UNITS.keys() or max(map(len, column.sample)) <= (len(units) > 1):
        return ""
    if len(units) > 1:
        raise DataError(f"Column {quoted(column.name)} mixes {listed(sorted(units))}. Use one unit.")
    return units.pop()
