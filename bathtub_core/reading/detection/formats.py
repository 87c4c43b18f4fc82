"""How numbers and dates are written, and over which dates the records run."""

import numpy as np

from bathtub_core.data import Array, DataError
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.columns import Column
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.reading.numbers import decimal_mark
from bathtub_core.reading.questions import Question
from bathtub_core.reading.recipe import AGE_ROLES, COUNT_ROLES, DATE_ROLES, EACH_FIRST, EACH_LAST, FROM_NEW
from bathtub_core.text import quoted

UNLIKELY_SILENCE = 5  # failures to be expected before the first row, from which the records may well begin there


def pick_decimal(p: Proposal) -> None:
    headers = " ".join(p.table.headers)
    foreign = meanings.mentions(words.TIME, headers) and not meanings.mentions(words.ENGLISH_TIME, headers)
    is_continental = False if p.table.separator == "," else p.table.separator == ";" or foreign or None
    used = [p.roles[role] for role in (*AGE_ROLES, *COUNT_ROLES, "reading") if role in p.roles]
    rest = [column.cells for column in p.described.columns if column not in used and column.kind == "number"]
    p.settle(decimal=p.recipe.decimal or decimal_mark([column.cells for column in used], rest, is_continental))


def days_of(p: Proposal, role: str) -> Array:
    """Day or month first is settled once, for all the columns of dates."""
    columns = [p.roles[each] for each in (*DATE_ROLES, *["key"] * (not p.has("system"))) if each in p.roles]
    if p.recipe.day_first is None and (differing := [c for c in columns if _differences(c).size]):
        readable = [sum(np.isfinite(column.days[order]).sum() for column in differing) for order in (True, False)]
        column, row = differing[0], _differences(differing[0])[0]
        if readable[0] == readable[1] and "." not in column.sample[0][:5]:  # dates with dots are day-first everywhere
            by_day, by_month = (dates.iso_date(column.days[day_first][row]) for day_first in (True, False))
            choices = {f"Day first: {by_day}": True, f"Month first: {by_month}": False}
            raise Question.about(f"Which day is {column.cells[row].as_py()}?", "day_first", choices)
        p.settle(day_first=bool(readable[0] >= readable[1]))
    days = np.where(p.roles[role].is_open, np.nan, p.roles[role].days[p.recipe.day_first is not False])
    if np.isnan(days).all() and (not p.roles[role].is_open.all() or p.kind != "lifetimes"):
        raise DataError(f"Column {quoted(p.roles[role].name)} holds no dates. Choose another.")
    return days


def _differences(column: Column) -> Array:
    return np.flatnonzero(np.nan_to_num(column.days[True]) != np.nan_to_num(column.days[False]))


def ask_start(p: Proposal, days: Array, each_first: bool = False) -> None:
    """For events whose machines have no start date of their own."""
    if p.recipe.in_service is None and p.recipe.observed_from not in (None, FROM_NEW, EACH_FIRST):
        p.settle(in_service=p.recipe.observed_from)
    if p.recipe.in_service is None:
        first = dates.iso_date(np.nanmin(days))
        choices = {f"All on {first}, the file's first date": first, "Each at its own first row": EACH_FIRST}
        choices = dict(reversed(choices.items())) if each_first else choices
        unattended = 0 if each_first or p.described.second else None
        question = "When did the systems enter service, or watching begin?"
        raise Question.about(question, "in_service", choices, unattended)


def ask_records_begin(p: Proposal, days: Array, starts: Array) -> None:
    """Where the machines are much older than the first row, earlier failures may not be on record."""
    first = np.nanmin(days)
    before = np.nansum(np.maximum(first - starts, 0))
    after = np.nansum(np.maximum(np.nanmax(days) - np.fmax(starts, first), 0))
    if p.recipe.observed_from is None and len(days) * before > UNLIKELY_SILENCE * after:
        date = dates.iso_date(first)
        choices = {f"On {date}, the file's first date": date, "When each machine was new": FROM_NEW}
        raise Question.about("When do the records begin?", "observed_from", choices, unattended=1)


def ask_end(p: Proposal, days: Array, unattended: int | None) -> None:
    if p.recipe.observed_until is None:
        last = dates.iso_date(np.nanmax(days))
        choices = {f"Until {last}, the file's last date": last}
        choices |= {"Each until its own last row": EACH_LAST} if unattended else {}
        raise Question.about("Until when were the units watched?", "observed_until", choices, unattended)
