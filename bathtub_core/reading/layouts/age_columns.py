"""Which columns say how long each unit lived: one time, or two bounds."""

from __future__ import annotations

import re

from bathtub_core.data import DataError
from bathtub_core.reading import words
from bathtub_core.reading.columns.described import SIDES, Column
from bathtub_core.reading.columns.picker import Choices, Picker, choices_of
from bathtub_core.reading.questions import Question, quoted

AGES = ("time", "lower", "upper", "installed", "removed", *SIDES)
HOLDS_TIMES = "holds the times"
FEW_LEVELS = 4  # rows for each distinct value, from which a column looks like a setting rather than a result
MOST_SETTINGS = 50  # more values than anyone would choose: a long table repeats its results too


def time_columns(p: Picker) -> list[Column]:
    """Those whose headers name a time, the likeliest lifetime first."""
    named = p.spare("time", "end") + [column for column in p.spare(*SIDES) if column.is_timed]

    def doubts(column: Column) -> tuple[bool, ...]:
        closes_a_span = column in p.spare("end") and bool(p.spare("start"))
        is_chosen = is_setting(column) and len(column.levels) <= MOST_SETTINGS
        return not column.mentions(words.LIFE), not closes_a_span, is_chosen, column.mentions(r"^age$|\w+ age")

    return sorted(named, key=doubts)


def is_setting(column: Column) -> bool:
    return len(column.codes) >= FEW_LEVELS * len(column.levels)


def pick_ages(p: Picker) -> None:
    if not p.has("time", "lower", "upper"):
        _dates_or_times(p)
        _by_headers(p)
    if not p.has("time", "lower", "upper"):
        _by_elimination(p)
    if p.has("lower") != p.has("upper") and not p.has("time"):
        other = "upper" if p.has("lower") else "lower"
        p.pick(other, p.spare(other), f"holds the {other} bounds")
        if not p.has(other):
            raise DataError(f"There is no column of {other} bounds. Name it, or rename the other column to Time.")


def _dates_or_times(p: Picker) -> None:
    dates, times = p.spare("date"), p.spare("time")
    starts = [column for column in dates if column.mentions(words.INSTALLED)]
    if starts and len(dates) > 1 and times and not p.settled & {"time", "installed"}:
        from_dates: Choices = {f"The days since {quoted(starts[0].name)}": {"installed": starts[0].name}}
        raise Question.about("Which is the age of each unit?", "columns", choices_of("time", times) | from_dates)


def _by_headers(p: Picker) -> None:
    sides, times = p.spare(*SIDES), time_columns(p)
    if not times and (ranges := [c for c in p.spare(None) if c.kind == "text" and c.holds_ranges]):
        raise DataError(f"Column {quoted(ranges[0].name)} holds ranges. Split it into two, named Lower and Upper.")
    if p.spare("lower") and (p.spare("upper") or times):
        p.pick("lower", p.spare("lower"), "holds the lower bounds")
        p.pick("upper", p.spare("upper") or times, "holds the upper bounds")
    elif p.spare("start") and len(times) == 1 and "entry" not in p.settled:
        _start_and_end(p, p.spare("start")[0], times[0])
    elif sides and not times and (unnamed := p.spare_numbers(None)) and not p.settled:
        name = quoted(sides[0].name)
        choices = choices_of("time", unnamed) | {f"{name} holds times, not counts": {"time": None}}
        raise Question.about(f"Does {name} count units? If so, which column holds the times?", "columns", choices)
    elif times:
        p.pick("time", _unnamed_results(p, times) + times, HOLDS_TIMES)
    elif sides and not p.spare("date") and not p.has(*SIDES):
        p.settled.discard("time")  # "it holds times, not counts" leads here
        p.pick("time", p.spare("failures") or sides, HOLDS_TIMES)


def _unnamed_results(p: Picker, times: list[Column]) -> list[Column]:
    """Where every named time is a mere setting, such as a cure time, the life may be the column that varies."""
    if not all(is_setting(c) and not c.mentions(words.LIFE) and len(c.levels) < 6 for c in times) or p.spare("count"):
        return []
    others = [c for c in p.spare_numbers(None) if not c.mentions(f"{words.STRESS}|{words.REMARK}")]
    return [column for column in others if len(column.levels) > 0.7 * len(column.codes)]


def _start_and_end(p: Picker, start: Column, end: Column) -> None:
    """Only bounds leave the end blank for a survivor."""
    has_status = p.has("status") or bool(p.spare("status"))
    if has_status or all(re.match(r"\D?\d", cell) for cell in end.cells[:5000].to_pylist()):
        a, b = quoted(start.name), quoted(end.name)
        choices = [
            (f"Each unit failed at some age between {a} and {b}", {"lower": start.name, "upper": end.name}),
            (f"Each unit was watched from the age {a} to {b}", {"entry": start.name, "time": end.name}),
        ]
        flagged = any(column.is_yes_or_no for column in p.taken_or_spare("status"))
        raise Question.about("What do the two ages in a row mean?", "columns", dict(choices[:: -1 if flagged else 1]))
    p.roles.update(lower=start, upper=end)


def _by_elimination(p: Picker) -> None:
    """No header names a lifetime."""
    columns = p.described.columns
    numeric = p.spare_numbers(None, "start", "end", "other time")
    if numeric:  # in fatigue data, N is the life in cycles
        numeric += [column for column in p.spare("count") if column.mentions("^n$")]
    numeric = [column for column in numeric if not column.is_flag] or numeric
    results = [column for column in numeric if not (column.mentions(words.STRESS) and is_setting(column))]
    ranked = sorted(results or numeric, key=lambda column: (column.mentions(words.STRESS), is_setting(column)))
    p.pick("time", ranked, HOLDS_TIMES)
    if p.has("time"):
        return
    if len(columns) == 1 and p.described.hints[columns[0]] != "identifier":
        p.roles["time"] = columns[0]
    elif numeric := [column for column in columns if column.kind == "number" and column not in p.roles.values()]:
        question = "No column is named as a time. Which holds the times?"
        raise Question.about(question, "columns", choices_of("time", numeric))
    else:
        raise DataError("No column holds times. The file needs one of numbers, or two of dates.")
