"""Which columns say how long each unit lived: a time, two bounds, two lists, or dates."""

from __future__ import annotations

import re

from bathtub_core.data.life_data import DataError
from bathtub_core.reading import vocabulary
from bathtub_core.reading.clues import holds_ranges, is_flag, is_timed, role_by_header, tells_status
from bathtub_core.reading.options import Question, quoted
from bathtub_core.reading.picker import SIDES, Choices, Picker, choices_of
from bathtub_core.reading.table import Column

AGES = ("time", "lower", "upper", "installed", "removed", *SIDES)


def pick_ages(p: Picker) -> None:
    if not p.has(*AGES):
        _dates_or_times(p)
        _by_headers(p)
    elif p.has(*SIDES) and not p.has("lower", "installed"):
        p.pick("time", p.spare("time"), "holds the times")
    if p.has("installed", "removed") or (not p.has(*AGES) and len(p.spare("date")) > 1):
        _dates(p)
    if not p.has(*AGES):
        _by_elimination(p)
    if p.has("lower") != p.has("upper") and not p.has("time"):
        other = "upper" if p.has("lower") else "lower"
        p.pick(other, p.spare(other), f"holds the {other} bounds")
        if not p.has(other):
            raise DataError(f"There is no column of {other} bounds. Name it, or rename the other column to Time.")
    # Beside ages, these count the units that failed or were withdrawn, unless a status says that already.
    if p.has("time", "lower") and not p.has("status") and not any(map(tells_status, p.spare("status"))):
        for role in SIDES:
            p.pick(role, [column for column in p.spare(role) if not is_timed(column)], f"counts the {role}")


def _named(columns: list[Column], pattern: str) -> list[Column]:
    return [column for column in columns if vocabulary.mentions(pattern, column.header)]


def _numeric(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.kind == "number"]


def _dates_or_times(p: Picker) -> None:
    dates, times = p.spare("date"), p.spare("time")
    starts = _named(dates, vocabulary.INSTALLED)
    if starts and len(dates) > 1 and times and not p.settled & {"time", "installed"}:
        from_dates: Choices = {f"The days since {quoted(starts[0].name)}": {"installed": starts[0].name}}
        raise Question("Which is the age of each unit?", "columns", choices_of("time", times) | from_dates)


def _by_headers(p: Picker) -> None:
    sides = p.spare(*SIDES)
    timed = list(filter(is_timed, sides))
    times = p.spare("time", "end") + timed
    has_status = p.has("status") or bool(p.spare("status"))
    if not times and (ranges := [c for c in p.spare(None) if c.kind == "text" and holds_ranges(c)]):
        raise DataError(f"Column {quoted(ranges[0].name)} holds ranges. Split it into two, named Lower and Upper.")
    if p.spare("lower") and (p.spare("upper") or times):
        p.pick("lower", p.spare("lower"), "holds the lower bounds")
        p.pick("upper", p.spare("upper") or times, "holds the upper bounds")
    elif p.spare("start") and len(times) == 1 and "entry" not in p.settled:
        _start_and_end(p, p.spare("start")[0], times[0], has_status)
    elif sides and not times and (unnamed := _numeric(p.spare(None))) and not p.settled:
        name = quoted(sides[0].name)
        choices = choices_of("time", unnamed) | {f"{name} holds times, not counts": {"time": None}}
        raise Question(f"Does {name} count units? If so, which column holds the times?", "columns", choices)
    elif all(map(p.spare, SIDES)) and not has_status and (len(timed) == 2 or not p.spare("time")):
        for role in SIDES:
            p.pick(role, p.spare(role), f"holds the times of the {role}")
    elif times:
        p.pick("time", times, "holds the times")
    elif sides and not p.spare("date"):
        p.settled.discard("time")  # "it holds times, not counts" leads here
        p.pick("time", p.spare("failures") or sides, "holds the times")


def _start_and_end(p: Picker, start: Column, end: Column, has_status: bool) -> None:
    """Only bounds leave the end blank for a survivor."""
    if has_status or all(re.match(r"\D?\d", cell) for cell in end.cells[:5000].to_pylist()):
        a, b = quoted(start.name), quoted(end.name)
        choices = {
            f"Each unit failed at some age between {a} and {b}": {"lower": start.name, "upper": end.name},
            f"Each unit was watched from the age {a} to {b}": {"entry": start.name, "time": end.name},
        }
        raise Question("What do the two ages in a row mean?", "columns", choices)
    p.roles.update(lower=start, upper=end)


def _dates(p: Picker) -> None:
    starts = _named(p.spare("date"), vocabulary.INSTALLED)
    does = "holds the date on which each unit started"
    if not starts and p.spare("date") and "installed" not in p.settled:
        raise Question(f"Which column {does}?", "columns", choices_of("installed", p.spare("date")))
    p.pick("installed", starts, does)
    ends = [column for column in p.spare("date") if column not in starts]
    ends = [column for column in ends if column not in _named(ends, r"warranty|next|due|expir\w+|planned")] or ends
    if len(ends) > 1:
        failed = [column for column in ends if vocabulary.outcome_of(column.header)]
        removed = [column for column in _named(ends, vocabulary.REMOVED) if failed and column not in failed]
        p.pick("last_seen", _named(ends, vocabulary.LAST_SEEN) or removed, "holds the date last seen running")
    p.pick("removed", [column for column in p.spare("date") if column in ends], "holds the date of failure or removal")
    if not (p.has("installed") and p.has("removed")):
        raise DataError("Dates need two columns: when each unit was installed, and when it failed or was removed.")


def _by_elimination(p: Picker) -> None:
    """No header names a lifetime."""
    columns = p.table.columns
    numeric = _numeric(p.spare(None, "start", "end", "other time"))
    if numeric:  # in fatigue data, N is the life in cycles
        numeric += _named(p.spare("count"), "^n$")
    p.pick("time", [column for column in numeric if not is_flag(column)] or numeric, "holds the times")
    if p.has("time"):
        return
    if len(columns) == 1 and role_by_header(columns[0]) != "identifier":
        p.roles["time"] = columns[0]
    elif numeric := [column for column in _numeric(columns) if column not in p.roles.values()]:
        raise Question("No column is named as a time. Which holds the times?", "columns", choices_of("time", numeric))
    else:
        raise DataError("No column holds times. The file needs one of numbers, or two of dates.")
