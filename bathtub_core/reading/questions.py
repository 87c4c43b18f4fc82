"""How the reader asks, and how it names the option that settles a doubt."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bathtub_core.data import DataError
from bathtub_core.text import counted, listed, printable

MOST_PRINTED = 12  # choices


class AnyDate(str):
    """An example of an answer, in whose place the user gives their own date."""


class Answer(NamedTuple):
    """A value for one of the reader's options."""

    option: str
    value: object

    def __str__(self) -> str:
        return f"{self.option}={self.value!r} in Python, or {self.flag}"

    @property
    def flag(self) -> str:
        if isinstance(self.value, dict):
            return " ".join(f"--column {_for_shell(f'{role}={name or str()}')}" for role, name in self.value.items())
        if self.option == "day_first":
            return "--day-first" if self.value else "--month-first"
        flag = "--" + self.option.replace("_", "-")
        values = self.value if isinstance(self.value, list) else [] if self.value is True else [self.value]
        return " ".join([flag, *(_for_shell(str(value)) for value in values)])


class Remediable(DataError):
    """An error that one of the reader's options settles. `problem` is the part that names no option."""

    def __init__(self, problem: str, remedy: Answer, lead: str = "Settle it with") -> None:
        self.problem, self.remedy = problem, remedy
        super().__init__(f"{problem} {lead} {remedy}.")


class Declined(Remediable):
    """The table is of a kind that holds no lifetimes."""

    def __init__(self, problem: str) -> None:
        super().__init__(problem, Answer("kind", "lifetimes"), "If its rows are lifetimes after all, say so with")


class Question(DataError):
    """Several readings are plausible. `choices` maps what each would mean to its answer, the likeliest first.

    With `codes`, any set of those status codes is an answer too.
    """

    def __init__(self, question: str, choices: Mapping[str, Answer], codes: Mapping[str, str] | None = None) -> None:
        self.question, self.choices, self.codes = question, dict(choices), dict(codes or {})
        shown = list(choices.items())[:MOST_PRINTED]
        ways = [f"({number}) {meaning}: {answer}." for number, (meaning, answer) in enumerate(shown, 1)]
        super().__init__(" ".join([question, *ways]))

    @classmethod
    def about(cls, question: str, option: str, values: Mapping[str, object]) -> Question:
        return cls(question, {meaning: Answer(option, value) for meaning, value in values.items()})


class BadRows(Remediable):
    def __init__(self, rows: Sequence[tuple[int, str]], total: int) -> None:
        self.rows, self.total = list(rows), total
        which = lines_and_reasons(rows, total)
        problem = f"{counted(total, 'row')} cannot be read: {which}. Correct the file, or leave them out."
        super().__init__(problem, Answer("skip_bad_rows", True))


def lines_and_reasons(rows: Sequence[tuple[int, str]], total: int = 0) -> str:
    return listed((f"line {line} ({reason})" for line, reason in rows), total=total)


def quoted(text: str) -> str:
    """A cell or header as it appears in a message."""
    return f'"{printable(text[:40])}{"…" if len(text) > 40 else ""}"'


def _for_shell(text: str) -> str:
    """Double quotation marks work in every shell, unless the text holds what a shell would expand."""
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
