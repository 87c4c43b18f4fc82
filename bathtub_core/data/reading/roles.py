"""Which column is which."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping

from bathtub_core.data.life_data import DataError
from bathtub_core.data.reading import vocabulary
from bathtub_core.data.reading.clues import (
    counts_rows,
    holds_ranges,
    is_flag,
    is_yes_or_no,
    may_count_units,
    may_tell_status,
    meanings_in,
    role_by_header,
    shows_survivors,
)
from bathtub_core.data.reading.options import EVERY_CELL, Question, quoted
from bathtub_core.data.reading.table import Column, Table

Roles = dict[str, Column]
SIDES = ("failures", "suspensions")
MAY_BE_EMPTY = ("upper", "suspensions", "date", "status", "count", "mode")
EMPTY = "Column {} is empty, so the file does not say which {}. Fill it in, or confirm this reading."
LIFETIMES = {"time", "lower", "upper", "failures", "suspensions", "installed", "removed"}


def assign(table: Table, chosen: Mapping[str, str | None]) -> Roles:
    """The user's choices first, then headers, then contents. Where two columns could serve, it asks."""
    roles = {role: table.column(name) for role, name in chosen.items() if name not in (None, "")}
    if len({column.name for column in roles.values()}) < len(roles) - ({"status", "mode"} <= roles.keys()):
        raise DataError("One column was given two roles. Choose a different column for each.")
    named: dict[str | None, list[Column]] = defaultdict(list)
    taken = {column.name for column in roles.values()}
    for column in table.columns:
        role = role_by_header(column)
        if column.name not in taken and (column.kind != "empty" or role in MAY_BE_EMPTY):
            named[role].append(column)
    if len(table.columns) > 1 and not table.columns[0].header and table.columns[1].header:
        named[None] = [column for column in named[None] if column is not table.columns[0]]  # a data frame's index
    # A column of failures beside one of suspensions counts units, even if no count exceeds 1.
    numeric = [c for role in ("status", None, *SIDES) for c in named[role] if c.kind == "number" and not _is_timed(c)]
    sides = {column: side for column in numeric if (side := vocabulary.side_of(column.header))}
    if len(set(sides.values())) == 2 and not named["count"]:
        for role in ("status", None, *SIDES):
            named[role] = [c for c in named[role] if c not in sides] + [c for c in sides if sides[c] == role]
    _Assignment(table, roles, named, set(chosen)).complete()
    return roles


def _is_timed(column: Column) -> bool:
    return vocabulary.role_of(column.header) == "time"


class _Assignment:
    def __init__(self, table: Table, roles: Roles, named: dict[str | None, list[Column]], settled: set[str]) -> None:
        self.table, self.roles, self.named, self.settled = table, roles, named, settled

    def complete(self) -> None:
        empty = {role: self._set_aside_empty(role) for role in ("status", "mode", "count")}
        self._lifetimes()
        if not {"failures", "suspensions"} & self.roles.keys():
            self._status()
        self._pick("count", self._spare("count"), "holds the number of units in each row")
        if numbered := [c for c in self._spare("entry") if counts_rows(c) and c.sample[0] == "1" and c.sample[2:]]:
            self._ask_unless_settled("entry", numbered, "Does a column hold each unit's age at entry?", "All were new")
        self._pick("entry", self._spare("entry"), "holds the age at which observation began")
        self._pick("mode", self._spare("mode")[:1], "")
        self._pick("group", self._spare("group")[:1], "")
        if (blank := empty["status"] + empty["mode"]) and not {"mode", "upper", "suspensions"} & self.roles.keys():
            self._ask_unless_settled(
                "status", [], EMPTY.format(quoted(blank[0].name), "units failed"), "Every unit failed"
            )
        if blank := empty["count"]:
            self._ask_unless_settled(
                "count", [], EMPTY.format(quoted(blank[0].name), "rows stand for several units"), "One unit a row"
            )
        if not set(SIDES) & self.roles.keys() and (counts := list(filter(may_count_units, self._spare(None)))):
            question = "Does a column hold the number of units in each row?"
            self._ask_unless_settled("count", counts, question, "One unit a row")

    def _set_aside_empty(self, role: str) -> list[Column]:
        empty = [column for column in self.named[role] if not column.sample]
        self.named[role] = [column for column in self.named[role] if column.sample]
        return empty

    def _lifetimes(self) -> None:
        roles = self.roles
        if not self._has_lifetimes():
            self._dates_or_times()
            self._by_headers()
        if {"installed", "removed"} & roles.keys() or (not self._has_lifetimes() and self._spare("date")):
            self._dates()
        if not self._has_lifetimes():
            self._by_elimination()
        # Beside a time, these count the units that failed or were withdrawn at it, unless a status says that already.
        if "time" in roles and "status" not in roles and not any(map(self._tells_status, self._spare("status"))):
            for role in SIDES:
                self._pick(role, [c for c in self._spare(role) if not _is_timed(c)], f"counts the {role}")
        if ("lower" in roles) != ("upper" in roles) and "time" not in roles:
            other = "upper" if "lower" in roles else "lower"
            self._pick(other, self._spare(other), f"holds the {other} bounds")
            if other not in roles:
                raise DataError(f"There is no column of {other} bounds. Name it, or rename the other column to Time.")

    @staticmethod
    def _tells_status(column: Column) -> bool:
        return (
            bool(meanings_in(column)) or is_yes_or_no(column) or vocabulary.mentions(vocabulary.STATUS, column.header)
        )

    def _has_lifetimes(self) -> bool:
        return bool(LIFETIMES & self.roles.keys())

    def _dates_or_times(self) -> None:
        dates, times = self._spare("date"), self._spare("time")
        starts = [column for column in dates if vocabulary.mentions(vocabulary.INSTALLED, column.header)]
        if starts and len(dates) > 1 and times and not self.settled & {"time", "installed"}:
            choices = _choices("time", times) | {
                f"The days since {quoted(starts[0].name)}": {"installed": starts[0].name}
            }
            raise Question("Which is the age of each unit?", "columns", choices)

    def _by_elimination(self) -> None:
        """No header names a lifetime."""
        columns = self.table.columns
        numeric = [c for c in self._spare(None, "start", "end", "other time") if c.kind == "number"]
        numeric += [
            c for c in self._spare("count") if numeric and vocabulary.means("n", c.header)
        ]  # cycles, in fatigue
        self._pick("time", [column for column in numeric if not is_flag(column)] or numeric, "holds the times")
        if "time" in self.roles:
            return
        if len(columns) == 1 and role_by_header(columns[0]) != "identifier":
            self.roles["time"] = columns[0]
        elif numeric := [column for column in self._spare(*self.named) if column.kind == "number"]:
            raise Question("No column is named as a time. Which holds the times?", "columns", _choices("time", numeric))
        else:
            raise DataError("No column holds times. The file needs one of numbers, or two of dates.")

    def _by_headers(self) -> None:
        roles, spare = self.roles, self._spare
        events = spare("failures", "suspensions")
        timed = list(filter(_is_timed, events))
        has_status = bool(spare("status")) or "status" in roles
        ends = spare("time", "end") + timed
        if not ends and (ranges := [c for c in spare(None, "time") if c.kind == "text" and holds_ranges(c)]):
            raise DataError(f"Column {quoted(ranges[0].name)} holds ranges. Split it into two, named Lower and Upper.")
        if spare("lower") and (spare("upper") or ends):
            self._pick("lower", spare("lower"), "holds the lower bounds")
            self._pick("upper", spare("upper") or ends, "holds the upper bounds")
            for role in ("failures", "suspensions"):
                self._pick(role, spare(role), f"counts the {role}")
        elif spare("start") and len(ends) == 1 and "entry" not in self.settled:
            start, end = spare("start")[0], ends[0]
            if has_status or all(re.match(r"\D?\d", cell) for cell in end.cells[:5000].to_pylist()):
                choices: dict[str, dict[str, str | None]] = {
                    f"Each unit failed at some age between {quoted(start.name)} and {quoted(end.name)}": {
                        "lower": start.name,
                        "upper": end.name,
                    },
                    f"Each unit was watched from the age {quoted(start.name)} to {quoted(end.name)}": {
                        "entry": start.name,
                        "time": end.name,
                    },
                }
                raise Question("What do the two ages in a row mean?", "columns", choices)
            roles.update(lower=start, upper=end)
        elif events and not ends and (others := [c for c in spare(None) if c.kind == "number"]) and not self.settled:
            choices = _choices("time", others) | {f"{quoted(events[0].name)} holds times, not counts": {"time": None}}
            raise Question(
                f"Does {quoted(events[0].name)} count units? If so, which column holds the times?", "columns", choices
            )
        elif spare("failures") and spare("suspensions") and not has_status and (len(timed) == 2 or not spare("time")):
            for role in ("failures", "suspensions"):
                self._pick(role, spare(role), f"holds the times of the {role}")
        elif ends or (events and not spare("date")):
            if not ends:  # "these are times, not counts" has been answered
                self.settled.discard("time")
            self._pick("time", ends or spare("failures") or events, "holds the times")

    def _dates(self) -> None:
        dates = self._spare("date")
        starts = [column for column in dates if vocabulary.mentions(vocabulary.INSTALLED, column.header)]
        if "installed" not in self.roles and len(dates) + ("removed" in self.roles) < 2:
            return
        if not starts and "installed" not in self.settled:
            raise Question(
                "Which column holds the date on which each unit started?", "columns", _choices("installed", dates)
            )
        self._pick("installed", starts, "holds the date on which each unit started")
        ends = [column for column in self._spare("date") if column not in starts]
        seen = [column for column in ends if vocabulary.mentions(vocabulary.LAST_SEEN, column.header)]
        failed = [column for column in ends if vocabulary.outcome_of(column.header)]
        ends = [c for c in ends if not vocabulary.mentions(r"warranty|next|due|expir\w+|planned", c.header)] or ends
        removed = [c for c in ends if c not in failed and vocabulary.mentions(vocabulary.REMOVED, c.header)]
        if len(ends) > 1:
            self._pick(
                "last_seen",
                seen or (removed if failed else []),
                "holds the date last seen running",
            )
        self._pick("removed", [c for c in self._spare("date") if c in ends], "holds the date of failure or removal")
        if not {"installed", "removed"} <= self.roles.keys():
            raise DataError("Dates need two columns: when each unit was installed, and when it failed or was removed.")

    def _status(self) -> None:
        says = "says whether each unit failed"
        named = self._spare("status")
        clear = [column for column in named if meanings_in(column) or is_yes_or_no(column)]
        if (
            len(clear) == 1
            and vocabulary.side_of(clear[0].header)
            and vocabulary.mentions(vocabulary.HOW_MANY, vocabulary.without_brackets(clear[0].header))
        ):
            side, name = str(vocabulary.side_of(clear[0].header)), clear[0].name
            if not self.settled & {"status", side}:
                choices = {"One unit: 1 is yes and 0 is no": {"status": name}, "A count: 0 means no unit": {side: name}}
                raise Question(f"What does a row of {quoted(name)} stand for?", "columns", choices)
        self._pick("status", clear or named, says)
        if "lower" in self.roles:
            return
        self._pick("status", [c for c in self._spare(None) if meanings_in(c)], says)
        self._pick("status", [c for c in self._spare("group", "identifier") if len(meanings_in(c)) == 2], says)
        if "mode" in self.roles or self._spare("mode"):
            return
        self._pick("status", list(filter(shows_survivors, self._spare(None, "group"))), says)
        if "time" in self.roles:
            self._pick("status", [c for c in self._spare("date") if vocabulary.outcome_of(c.header)], says)
        doubtful = [c for role in (None, "group", "identifier") for c in self._spare(role) if may_tell_status(c, role)]
        marked = "time" in self.roles and any(cell.endswith("+") for cell in self.roles["time"].sample)
        if doubtful and not marked:
            self._ask_unless_settled("status", doubtful, f"Is there a column that {says}?", "Every unit failed")

    def _spare(self, *kinds: str | None) -> list[Column]:
        used = {column.name for column in self.roles.values()}
        return [column for kind in kinds for column in self.named.get(kind, []) if column.name not in used]

    def _pick(self, role: str, candidates: list[Column], does: str) -> None:
        if role in self.roles or role in self.settled or not candidates:
            return
        if len(candidates) > 1:
            choices = _choices(role, candidates)
            if role == "time" and not self.table.header_line:
                choices["Every cell is a time"] = {"time": EVERY_CELL}
            raise Question(f"Which column {does}?", "columns", choices)
        self.roles[role] = candidates[0]

    def _ask_unless_settled(self, role: str, candidates: list[Column], question: str, otherwise: str) -> None:
        if role not in self.roles and role not in self.settled:
            raise Question(question, "columns", {**_choices(role, candidates), otherwise: {role: None}})


def _choices(role: str, columns: list[Column]) -> dict[str, dict[str, str | None]]:
    return {
        f"{quoted(column.name)}, which begins {', '.join(quoted(cell)[1:-1] for cell in column.sample[:3])}": {
            role: column.name
        }
        for column in columns[:20]
    }
