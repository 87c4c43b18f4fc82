"""What a user can tell the reader, and how the reader asks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from bathtub_core.data.life_data import DataError
from bathtub_core.text import counted, listed

MOST_BYTES = 100_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
MOST_UNPACKED_BYTES = 250_000_000

EVERY_CELL = "*"
ROLES = {
    "time": "Time",
    "status": "Failed or not",
    "count": "Number of units",
    "entry": "Age at entry",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "failures": "Failures",
    "suspensions": "Suspensions",
    "installed": "Date installed",
    "removed": "Date failed or removed",
    "last_seen": "Date last seen running",
    "group": "Group",
    "mode": "Failure mode",
}


@dataclass(frozen=True)
class Options:
    """Whatever is left as None is worked out from the file, or asked about. `read_data` describes each."""

    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    failure_codes: Sequence[object] | None = None
    decimal: str | None = None
    day_first: bool | None = None
    observed_until: object = None
    zero_failures: str | None = None
    skip_bad_rows: bool = False
    unit: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if unknown := [role for role in self.columns if role not in ROLES]:
            raise DataError(f"{unknown[0]!r} is not a role that a column can have. The roles are: {', '.join(ROLES)}.")
        if self.decimal not in (None, ".", ","):
            raise DataError('The decimal mark must be "." or ",".')
        if self.zero_failures not in (None, "drop", "left-censored"):
            raise DataError('zero_failures must be "drop" or "left-censored".')


class Remediable(DataError):
    """An error that one of the reader's options settles. `problem` is the part that names no option."""

    def __init__(self, problem: str, argument: str, example: object = None) -> None:
        self.problem, self.argument = problem, argument
        super().__init__(f"{problem} Settle it with {argument}={example!r} in Python, or {_flag(argument, example)}.")


class Question(Remediable):
    """Two readings are plausible. `choices` maps what each would mean to the option's value.

    With `several`, any number of the choices go together. With no choices, the answer is a date.
    """

    def __init__(self, question: str, argument: str, choices: Mapping[str, object], several: bool = False) -> None:
        self.question, self.choices, self.several = question, dict(choices), several
        first = next(iter(choices.values()), "2025-12-31")
        options = f" The choices: {'; '.join(list(choices)[:12])}." if choices else ""
        super().__init__(question + options, argument, [first] if several else first)


class BadRows(Remediable):
    def __init__(self, rows: Sequence[tuple[int, str]], total: int) -> None:
        self.rows, self.total = list(rows), total

        which = lines_and_reasons(rows, total)
        problem = f"{counted(total, 'row')} cannot be read: {which}. Correct the file, or leave them out."
        super().__init__(problem, "skip_bad_rows", True)


def lines_and_reasons(rows: Sequence[tuple[int, str]], total: int = 0) -> str:
    return listed((f"line {line} ({reason})" for line, reason in rows), total=total)


def _flag(argument: str, value: object) -> str:
    if isinstance(value, dict):
        return " ".join(f'--column "{role}={name or ""}"' for role, name in value.items())
    if argument == "day_first":
        return "--day-first or --month-first"
    flag = "--" + argument.replace("_", "-")
    if isinstance(value, list):
        return f"{flag} " + " ".join(f'"{item}"' for item in value)
    return flag if value is True else f'{flag} "{value}"'


def quoted(text: str) -> str:
    """A cell or header as it appears in a message."""
    shown = "".join(character for character in text[:40] if character.isprintable())
    return f'"{shown}{"…" if len(text) > 40 else ""}"'
