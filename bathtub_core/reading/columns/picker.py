"""Handing columns to roles, one question at a time."""

from __future__ import annotations

from bathtub_core.data import DataError
from bathtub_core.reading.columns.described import Column, DescribedTable
from bathtub_core.reading.options import EVERY_CELL, Options
from bathtub_core.reading.questions import Question, quoted

Roles = dict[str, Column]
Choices = dict[str, dict[str, str | None]]
MAY_BE_EMPTY = ("upper", "suspensions", "date")
MOST_CHOICES = 20


class Picker:
    """`roles` holds what is decided, starting with the user's choices. Spare columns wait under their hints."""

    def __init__(self, described: DescribedTable, options: Options) -> None:
        self.described, self.table, self.options = described, described.table, options
        self.settled = set(options.columns)  # the roles that the user has given a column, or none
        chosen = {role: name for role, name in options.columns.items() if name not in (None, "", EVERY_CELL)}
        self.roles: Roles = {role: described.column(name) for role, name in chosen.items()}
        if len(set(self.roles.values())) < len(self.roles) - ({"status", "mode"} <= self.roles.keys()):
            raise DataError("One column was given two roles. Choose a different column for each.")

    def has(self, *roles: str) -> bool:
        return any(role in self.roles for role in roles)

    def is_open(self, role: str) -> bool:
        return role not in self.roles and role not in self.settled

    def spare(self, *hints: str | None) -> list[Column]:
        return [column for hint in hints for column in self._unused(hint) if _is_usable(column, hint)]

    def spare_numbers(self, *hints: str | None) -> list[Column]:
        return [column for column in self.spare(*hints) if column.kind == "number"]

    def empty(self, *hints: str) -> list[Column]:
        return [column for hint in hints for column in self._unused(hint) if not _is_usable(column, hint)]

    def taken_or_spare(self, role: str, *hints: str | None) -> list[Column]:
        """The columns that have a role or could get it."""
        if not self.is_open(role):
            return [self.roles[role]] if role in self.roles else []
        return self.spare(*hints or [role])

    def pick(self, role: str, candidates: list[Column], does: str) -> None:
        """Takes a lone candidate, and asks about several."""
        if not self.is_open(role) or not candidates:
            return
        if len(candidates) > 1:
            choices = choices_of(role, candidates)
            if role == "time" and not self.table.header_line:
                choices["Every cell is a time"] = {"time": EVERY_CELL}
            raise Question.about(f"Which column {does}?", "columns", choices)
        self.roles[role] = candidates[0]

    def ask(self, role: str, candidates: list[Column], question: str, otherwise: str, likely: bool = True) -> None:
        """For candidates too doubtful to take, even alone."""
        if self.is_open(role):
            some, none = choices_of(role, candidates), {otherwise: {role: None}}
            raise Question.about(question, "columns", {**some, **none} if likely else {**none, **some})

    def _unused(self, hint: str | None) -> list[Column]:
        hints = self.described.hints
        return [column for column in hints if hints[column] == hint and column not in self.roles.values()]


def choices_of(role: str, columns: list[Column]) -> Choices:
    def described(column: Column) -> str:
        return f"{quoted(column.name)}, which begins {', '.join(quoted(cell)[1:-1] for cell in column.sample[:3])}"

    return {described(column): {role: column.name} for column in columns[:MOST_CHOICES]}


def _is_usable(column: Column, hint: str | None) -> bool:
    return column.kind != "empty" or hint in MAY_BE_EMPTY or bool(column.sample and hint in ("status", "mode"))
