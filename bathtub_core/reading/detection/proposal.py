"""A recipe in the making: handing columns to roles, and asking where that is not plain."""

from bathtub_core.data import DataError
from bathtub_core.reading import words
from bathtub_core.reading.columns import SIDES, Column, DescribedTable
from bathtub_core.reading.questions import Question
from bathtub_core.reading.recipe import EVERY_CELL, Recipe
from bathtub_core.text import quoted

Choices = dict[str, dict[str, str | None]]
MAY_BE_EMPTY = ("upper", "suspensions", "date")
MOST_CHOICES = 20
MOST_SETTINGS = 50  # more values than anyone would choose: a long table repeats its results too
ROW_IS = {
    "lifetimes": "A unit's life",
    "repairs": "An event on a machine",
    "readings": "A reading of a unit",
    "exposure": "Failures against exposure",
    "inspections": "An inspection",
    "warranty": "A shipment",
}


class Proposal:
    """`roles` holds what is decided, starting with the recipe's own. Spare columns wait under their hints."""

    def __init__(self, described: DescribedTable, recipe: Recipe) -> None:
        self.described, self.table, self.recipe = described, described.table, recipe
        self.settled = set(recipe.columns)  # the roles that the recipe gives a column, or none
        self.roles, self.kind = described.roles(recipe.columns), recipe.kind or "lifetimes"
        self.notes: list[str] = []

    @property
    def column_names(self) -> dict[str, str]:
        return {role: column.name for role, column in self.roles.items()}

    def settle(self, **parts: object) -> None:
        self.recipe = self.recipe.answered(parts)

    def has(self, *roles: str) -> bool:
        return any(role in self.roles for role in roles)

    def mentions(self, pattern: str) -> bool:
        return any(column.mentions(pattern) for column in self.described.columns)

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

    def times(self) -> list[Column]:
        """The spare columns whose headers name a time, the likeliest lifetime first."""

        def doubts(column: Column) -> tuple[bool, ...]:
            is_life = column.mentions(f"{words.LIFE}|{words.FAILURE}")
            closes_a_span = column in self.spare("end") and bool(self.spare("start"))
            is_chosen = column.is_setting and len(column.levels) <= MOST_SETTINGS
            return not is_life, not closes_a_span, is_chosen, column.mentions("age")

        return sorted(self.spare("time", "end") + [c for c in self.spare(*SIDES) if c.is_timed], key=doubts)

    def require(self, *roles: str, otherwise: str) -> None:
        if not self.roles.keys() >= set(roles):
            raise DataError(otherwise)

    def take(self, role: str, candidates: list[Column]) -> None:
        if self.is_open(role) and candidates:
            self.roles[role] = candidates[0]

    def pick(self, role: str, candidates: list[Column], does: str, is_guess: bool = False) -> None:
        """Takes a lone candidate, unless only its place or its type speaks for it, and asks about several."""
        if self.is_open(role) and len(candidates) > (not is_guess):
            choices = choices_of(role, candidates)
            if role == "time" and not self.table.header_line:
                choices["Every cell is a time"] = {"time": EVERY_CELL}
            raise Question.about(f"Which column {does}?", "columns", choices, None if candidates[1:] else 0)
        self.take(role, candidates)

    def ask(self, role: str, candidates: list[Column], question: str, otherwise: str, likely: bool = True) -> None:
        """For candidates too doubtful to take, even alone."""
        if self.is_open(role):
            some, none = choices_of(role, candidates), {otherwise: {role: None}}
            raise Question.about(question, "columns", {**some, **none} if likely else {**none, **some})

    def ask_kind(self, why: str, *kinds: str, unattended: int | None = None) -> None:
        if self.recipe.kind is None:
            raise Question.about(f"{why} What is one row?", "kind", {ROW_IS[kind]: kind for kind in kinds}, unattended)

    def _unused(self, hint: str | None) -> list[Column]:
        hints = self.described.hints
        return [column for column in hints if hints[column] == hint and column not in self.roles.values()]


def choices_of(role: str, columns: list[Column]) -> Choices:
    firsts = {column: ", ".join(quoted(cell)[1:-1] for cell in column.sample[:3]) for column in columns[:MOST_CHOICES]}
    return {f"{quoted(column.name)}, which begins {cells}": {role: column.name} for column, cells in firsts.items()}


def _is_usable(column: Column, hint: str | None) -> bool:
    return column.kind != "empty" or hint in MAY_BE_EMPTY or bool(column.sample and hint in ("status", "mode"))
