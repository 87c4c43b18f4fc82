"""What the reader cannot be sure of, and the options that settle it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from bathtub_core.data import DataError
from bathtub_core.reading.recipe import Answer
from bathtub_core.terminal import for_shell
from bathtub_core.text import counted, listed

MOST_PRINTED = 12  # choices
# What a wrong guess does, by the option or the role that it sets.
RISKS = {
    "kind": "If a row is something else, the ages and the counts are wrong.",
    "status": "If some of those rows are no failures, life comes out too short.",
    "failure_codes": "If too many rows count as failures, life comes out too short; if too few, too long.",
    "count": "If that is wrong, so are the numbers of failures and survivors.",
    "entry": "If units were first watched when already old, and that is ignored, life comes out too long.",
    "in_service": "If they are older, early failures and wear-out will be misplaced.",
    "observed_from": "If records began later, the failure rate comes out too low; if earlier, too high.",
    "observed_until": "If observation went on longer, the failure rate comes out too high; if less long, too low.",
    "zero_failures": "If they failed in service, early failures come out too few.",
    "decimal": "If not, the numbers are wrong a thousandfold.",
}
ANY_RISK = "If not, the results describe something else."


class Remediable(DataError):
    """An error that one of the reader's options settles. `problem` is the part that names no option."""

    def __init__(self, problem: str, remedy: Answer, lead: str = "Settle it with") -> None:
        self.problem, self.remedy = problem, remedy
        super().__init__(f"{problem} {lead} {_both_ways(remedy)}.")


class Declined(Remediable):
    """The table, as it stands, holds no lifetimes."""

    def __init__(self, problem: str) -> None:
        super().__init__(problem, {"kind": "lifetimes"}, "If its rows are lifetimes after all, say so with")


class BadRows(Remediable):
    def __init__(self, rows: Sequence[tuple[int, str]], total: int) -> None:
        self.rows, which = list(rows), lines_and_reasons(rows, total)
        problem = f"{counted(total, 'row')} cannot be read: {which}. Correct the file, or leave them out."
        super().__init__(problem, {"skip_bad_rows": True})


class Question(DataError):
    """Several readings are plausible. `choices` maps what each would mean to its answer, the likeliest first.

    Where a person sees the result, the reader takes the first, and keeps a doubt. Where nobody does, it takes the one
    at the place `unattended`; without that, the guess is too rash to make, and this is raised.
    """

    def __init__(self, question: str, choices: Mapping[str, Answer], unattended: int | None = None) -> None:
        self.question, self.choices, self.unattended = question, dict(choices), unattended
        shown = list(choices.items())[:MOST_PRINTED]
        ways = [f"({number}) {meaning}: {_both_ways(answer)}." for number, (meaning, answer) in enumerate(shown, 1)]
        super().__init__(" ".join([question, *ways]))

    @classmethod
    def about(cls, question: str, option: str, values: Mapping[str, object], unattended: int | None = None) -> Self:
        return cls(question, {meaning: {option: value} for meaning, value in values.items()}, unattended)

    def doubt(self, meaning: str) -> str:
        subject = next(iter(self.choices[meaning].get("columns") or self.choices[meaning]))
        return f"{self.question} Assumed: {meaning[0].lower()}{meaning[1:]}. {RISKS.get(subject, ANY_RISK)}"


def as_arguments(answer: Answer) -> list[str]:
    return [f"{option}={value!r}" for option, value in answer.items()]


def as_flags(answer: Answer) -> Iterator[str]:
    for option, value in answer.items():
        if option == "columns":
            yield from (f"--column {for_shell(f'{role}={name or str()}')}" for role, name in value.items())
        elif option == "day_first":
            yield "--day-first" if value else "--month-first"
        else:
            values = value if isinstance(value, list) else [] if value is True else [value]
            yield " ".join(["--" + option.replace("_", "-"), *(for_shell(str(each)) for each in values)])


def _both_ways(answer: Answer) -> str:
    return f"{', '.join(as_arguments(answer))} in Python, or {' '.join(as_flags(answer))}"


def lines_and_reasons(rows: Sequence[tuple[int, str]], total: int = 0) -> str:
    return listed((f"line {line} ({reason})" for line, reason in rows), total=total)
