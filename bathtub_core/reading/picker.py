"""Handing columns to roles, one question at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from bathtub_core.data.life_data import DataError
from bathtub_core.reading import vocabulary
from bathtub_core.reading.clues import is_timed, role_by_header
from bathtub_core.reading.options import EVERY_CELL, Question, quoted
from bathtub_core.reading.table import Column, Table

Roles = dict[str, Column]
Choices = dict[str, dict[str, str | None]]
SIDES = ("failures", "suspensions")
MAY_BE_EMPTY = ("upper", "suspensions", "date")


class Picker:
    """`roles` holds what is decided, starting with the user's choices. Spare columns wait under their header's hint."""

    def __init__(self, table: Table, chosen: Mapping[str, str | None]) -> None:
        self.table, self.settled = table, set(chosen)
        self.roles: Roles = {role: table.column(name) for role, name in chosen.items() if name not in (None, "")}
        if len(set(self.roles.values())) < len(self.roles) - ({"status", "mode"} <= self.roles.keys()):
            raise DataError("One column was given two roles. Choose a different column for each.")
        self._hinted: dict[str | None, list[Column]] = defaultdict(list)
        self.empty: dict[str | None, list[Column]] = defaultdict(list)
        for column, hint in _hints(table).items():
            usable = column.kind != "empty" or hint in MAY_BE_EMPTY or (column.sample and hint in ("status", "mode"))
            (self._hinted if usable else self.empty)[hint].append(column)

    def has(self, *roles: str) -> bool:
        return any(role in self.roles for role in roles)

    def spare(self, *hints: str | None) -> list[Column]:
        return [column for hint in hints for column in self._hinted[hint] if column not in self.roles.values()]

    def pick(self, role: str, candidates: list[Column], does: str) -> None:
        """Takes a lone candidate, and asks about several."""
        if role in self.roles or role in self.settled or not candidates:
            return
        if len(candidates) > 1:
            choices = choices_of(role, candidates)
            if role == "time" and not self.table.header_line:
                choices["Every cell is a time"] = {"time": EVERY_CELL}
            raise Question(f"Which column {does}?", "columns", choices)
        self.roles[role] = candidates[0]

    def ask(self, role: str, candidates: list[Column], question: str, otherwise: str) -> None:
        """For candidates too doubtful to take, even alone."""
        if role not in self.roles and role not in self.settled:
            raise Question(question, "columns", {**choices_of(role, candidates), otherwise: {role: None}})


def choices_of(role: str, columns: list[Column]) -> Choices:
    def described(column: Column) -> str:
        return f"{quoted(column.name)}, which begins {', '.join(quoted(cell)[1:-1] for cell in column.sample[:3])}"

    return {described(column): {role: column.name} for column in columns[:20]}


def _hints(table: Table) -> dict[Column, str | None]:
    hints = {column: role_by_header(column) for column in table.columns}
    first, *rest = table.columns
    if rest and not first.header and rest[0].header and hints[first] is None and first.kind == "number":
        hints[first] = "identifier"  # a data frame's index
    # A column of failures beside one of suspensions counts units, even if no count exceeds 1.
    numeric = [c for c in hints if hints[c] in ("status", None, *SIDES) and c.kind == "number" and not is_timed(c)]
    sides = {column: side for column in numeric if (side := vocabulary.side_of(column.header))}
    return hints | sides if len(set(sides.values())) == 2 and "count" not in hints.values() else hints
