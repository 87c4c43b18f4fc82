"""Which column is which: the user's choices first, then headers, then contents."""

from __future__ import annotations

from collections.abc import Mapping

from bathtub_core.reading import clues, vocabulary
from bathtub_core.reading.age_columns import pick_ages
from bathtub_core.reading.options import Question, quoted
from bathtub_core.reading.picker import SIDES, Picker, Roles
from bathtub_core.reading.table import Column, Table

EMPTY = "Column {} is empty, so the file does not say which {}. Fill it in, or confirm this reading."
SAYS = "says whether each unit failed"
ALL_FAILED, ONE_EACH = "Every unit failed", "One unit a row"


def assign(table: Table, chosen: Mapping[str, str | None]) -> Roles:
    p = Picker(table, chosen)
    pick_ages(p)
    if not p.has(*SIDES):
        _status(p)
    _count(p)
    _entry(p)
    for role in ("mode", "group"):
        p.pick(role, p.spare(role)[:1], f"holds the {role}")
    return p.roles


def _status(p: Picker) -> None:
    named = p.spare("status")
    clear = [column for column in named if clues.meanings_in(column) or clues.is_yes_or_no(column)]
    if len(clear) == 1:
        _flag_or_count(p, clear[0])
    p.pick("status", clear or named, SAYS)
    if p.has("lower"):
        return
    p.pick("status", list(filter(clues.meanings_in, p.spare(None))), SAYS)
    p.pick("status", [c for c in p.spare("group", "identifier") if len(clues.meanings_in(c)) == 2], SAYS)
    if p.has("mode") or p.spare("mode"):
        return
    p.pick("status", list(filter(clues.shows_survivors, p.spare(None, "group"))), SAYS)
    if p.has("time"):
        p.pick("status", [column for column in p.spare("date") if vocabulary.outcome_of(column.header)], SAYS)
        if any(cell.endswith("+") for cell in p.roles["time"].sample):
            return
    if doubtful := [
        c for hint in (None, "group", "identifier") for c in p.spare(hint) if clues.may_tell_status(c, hint)
    ]:
        p.ask("status", doubtful, f"Is there a column that {SAYS}?", ALL_FAILED)
    if empty := p.empty["status"] + p.empty["mode"]:
        p.ask("status", [], EMPTY.format(quoted(empty[0].name), "units failed"), ALL_FAILED)


def _flag_or_count(p: Picker, column: Column) -> None:
    """Under "Number of failures", 0 may be a survivor or no unit at all."""
    side = vocabulary.side_of(column.header)
    counts = vocabulary.mentions(vocabulary.HOW_MANY, vocabulary.without_brackets(column.header))
    if side and counts and not p.settled & {"status", side}:
        choices = {
            "One unit: 1 is yes and 0 is no": {"status": column.name},
            "A count: 0 means no unit": {side: column.name},
        }
        raise Question(f"What does a row of {quoted(column.name)} stand for?", "columns", choices)


def _count(p: Picker) -> None:
    holds = "the number of units in each row"
    p.pick("count", p.spare("count"), f"holds {holds}")
    if empty := p.empty["count"]:
        p.ask("count", [], EMPTY.format(quoted(empty[0].name), "rows stand for several units"), ONE_EACH)
    if not p.has(*SIDES) and (doubtful := list(filter(clues.may_count_units, p.spare(None)))):
        p.ask("count", doubtful, f"Does a column hold {holds}?", ONE_EACH)


def _entry(p: Picker) -> None:
    if numbered := [c for c in p.spare("entry") if clues.counts_rows(c) and c.sample[0] == "1" and len(c.sample) > 2]:
        p.ask("entry", numbered, "Does a column hold each unit's age at entry?", "All were watched from new")
    p.pick("entry", p.spare("entry"), "holds the age at which observation began")
