"""Which column is which."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping

from bathtub_core.data.life_data import DataError
from bathtub_core.data.reading import vocabulary
from bathtub_core.data.reading.clues import is_flag, role_by_header
from bathtub_core.data.reading.options import EVERY_CELL, Question, quoted
from bathtub_core.data.reading.status import known_meaning
from bathtub_core.data.reading.table import Column, Table

Roles = dict[str, Column]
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
    # A column of failures beside one of suspensions counts units, even if no count exceeds 1.
    flags = [c for c in named["status"] if c.kind == "number" and vocabulary.outcome_of(c.header) is not None]
    sides = {c: "failures" if vocabulary.outcome_of(c.header) else "suspensions" for c in flags}
    counted = {
        role for role in ("failures", "suspensions") for c in named[role] if vocabulary.role_of(c.header) != "time"
    }
    if len(counted | set(sides.values())) == 2 and not named["count"]:
        for column, role in sides.items():
            named["status"].remove(column)
            named[role].append(column)
    _Assignment(table, roles, named, set(chosen)).complete()
    return roles


class _Assignment:
    def __init__(self, table: Table, roles: Roles, named: dict[str | None, list[Column]], settled: set[str]) -> None:
        self.table, self.roles, self.named, self.settled = table, roles, named, settled

    def complete(self) -> None:
        empty = {role: self._set_aside_empty(role) for role in ("status", "mode", "count")}
        self._lifetimes()
        if not {"failures", "suspensions"} & self.roles.keys():
            self._status()
        self._pick("count", self._spare("count"), "holds the number of units in each row")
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
        whole = [c for c in self._spare(None) if c.kind == "number" and all(map(str.isdecimal, c.sample))]
        if counts := [c for c in whole if not c.header or vocabulary.means("number|nombre", c.header)]:
            self._ask_unless_settled(
                "count", counts, "Does a column hold the number of units in each row?", "One unit a row"
            )

    def _set_aside_empty(self, role: str) -> list[Column]:
        empty = [column for column in self.named[role] if not column.sample]
        self.named[role] = [column for column in self.named[role] if column.sample]
        return empty

    def _lifetimes(self) -> None:
        roles = self.roles
        if not LIFETIMES & roles.keys():
            self._by_headers()
        if "installed" in roles or "removed" in roles or (not LIFETIMES & roles.keys() and self._spare("date")):
            self._dates()
        if not LIFETIMES & roles.keys():
            numeric = [c for c in self._spare(None, "start", "end") if c.kind == "number"]
            if len(self.table.columns) == 1 and not self.table.columns[0].header:
                numeric = self.table.columns
            self._pick("time", [c for c in numeric if not is_flag(c)] or numeric, "holds the times")
        if not LIFETIMES & roles.keys():
            numeric = [column for column in self._spare(*self.named) if column.kind == "number"]
            if (
                len(self.table.columns) == 1
                and role_by_header(numeric[0] if numeric else self.table.columns[0]) != "identifier"
            ):
                roles["time"] = self.table.columns[0]
            elif numeric:
                raise Question(
                    "No column is named as a time. Which holds the times?", "columns", _choices("time", numeric)
                )
            else:
                raise DataError("No column holds times. The file needs one of numbers, or two of dates.")
        if "time" in roles:  # beside a time, these count the units that failed or were withdrawn at it
            for role in ("failures", "suspensions"):
                self._pick(
                    role, [c for c in self._spare(role) if vocabulary.role_of(c.header) != "time"], f"counts the {role}"
                )
        if ("lower" in roles) != ("upper" in roles) and "time" not in roles:
            other = "upper" if "lower" in roles else "lower"
            self._pick(other, self._spare(other), f"holds the {other} bounds")
            if other not in roles:
                raise DataError(f"There is no column of {other} bounds. Name it, or rename the other column to Time.")

    def _by_headers(self) -> None:
        roles, spare = self.roles, self._spare
        events = spare("failures", "suspensions")
        timed = [column for column in events if vocabulary.role_of(column.header) == "time"]
        has_status = bool(spare("status")) or "status" in roles
        ends = spare("time", "end") + timed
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
        if len(ends) > 1:
            self._pick(
                "last_seen",
                seen or ([c for c in ends if c not in failed] if failed else []),
                "holds the date last seen running",
            )
        self._pick("removed", [c for c in self._spare("date") if c in ends], "holds the date of failure or removal")
        if not {"installed", "removed"} <= self.roles.keys():
            raise DataError("Dates need two columns: when each unit was installed, and when it failed or was removed.")

    def _status(self) -> None:
        def readable(column: Column) -> bool:
            meanings = {known_meaning(cell) for cell in column.sample}
            return bool(meanings) and None not in meanings

        def shows_survivors(column: Column) -> bool:
            return any(known_meaning(cell) is False for cell in column.sample if len(cell) > 1)

        def yes_or_no(column: Column) -> bool:
            codes = {vocabulary.plain(cell) for cell in column.sample}
            either = all(vocabulary.means(f"{vocabulary.YES}|{vocabulary.NO}|x|", code) for code in codes)
            return (is_flag(column) and column.kind == "number") or either

        named = self._spare("status")
        clear = [column for column in named if readable(column) or yes_or_no(column)]
        self._pick("status", clear or named, "says whether each unit failed")
        others = self._spare(None, "group", "identifier")
        self._pick(
            "status",
            [c for c in others if readable(c) and (shows_survivors(c) or c in self._spare(None))],
            "says whether each unit failed",
        )
        if not self._spare("mode") and "mode" not in self.roles:
            self._pick(
                "status", [c for c in self._spare(None, "group") if shows_survivors(c)], "says whether each unit failed"
            )
            doubtful = [c for c in self._spare(None) if yes_or_no(c) or (c.kind == "text" and len(set(c.sample)) == 2)]
            marked = "time" in self.roles and any(cell.endswith("+") for cell in self.roles["time"].sample)
            if doubtful and "lower" not in self.roles and not marked:
                self._ask_unless_settled(
                    "status", doubtful, "Does a column say whether each unit failed?", "Every unit failed"
                )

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
