"""Lifetimes as the time between two dates."""

from __future__ import annotations

import numpy as np

from bathtub_core.data import DataError
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.cells import distinct, filled, matches
from bathtub_core.reading.columns.picker import Picker, choices_of
from bathtub_core.reading.columns.roles import pick_details
from bathtub_core.reading.layouts.age_columns import AGES, time_columns
from bathtub_core.reading.layouts.record import Layout
from bathtub_core.reading.layouts.rows import RowReader, Rows
from bathtub_core.reading.questions import AnyDate, Question, quoted
from bathtub_core.text import counted


def _fits(p: Picker) -> bool:
    has_ages = p.has(*AGES) or time_columns(p) or (p.spare("lower") and p.spare("upper"))
    return p.has("installed", "removed") or (not has_ages and len(p.spare("date")) > 1)


def _assign(p: Picker) -> None:
    starts = [column for column in p.spare("date") if column.mentions(words.INSTALLED)]
    does = "holds the date on which each unit started"
    if not starts and p.spare("date") and "installed" not in p.settled:
        raise Question.about(f"Which column {does}?", "columns", choices_of("installed", p.spare("date")))
    p.pick("installed", starts, does)
    ends = [column for column in p.spare("date") if column not in starts]
    ends = [column for column in ends if not column.mentions(words.NOT_AN_END)] or ends
    if len(ends) > 1:
        failed = [column for column in ends if meanings.outcome_of(column.header)]
        removed = [column for column in ends if column.mentions(words.REMOVED) and failed and column not in failed]
        seen = [column for column in ends if column.mentions(words.LAST_SEEN)]
        p.pick("last_seen", seen or removed, "holds the date last seen running")
    p.pick("removed", [column for column in p.spare("date") if column in ends], "holds the date of failure or removal")
    if not (p.has("installed") and p.has("removed")):
        raise DataError("Dates need two columns: when each unit was installed, and when it failed or was removed.")
    pick_details(p)


def _build(r: RowReader) -> Rows:
    columns = [r.roles[role] for role in ("installed", "removed", "last_seen") if role in r.roles]
    start, end, *seen = dates.day_numbers([column.cells for column in columns], r.options.day_first)
    cells, which = distinct(columns[1].cells)
    still_running = np.array([not cell[:1].isdecimal() and meanings.of_code(cell) is False for cell in cells])[which]
    is_open = matches(columns[1].cells, f"{words.NO_VALUE}|{words.FAR_FUTURE}") | still_running
    end[is_open] = np.nan
    status = r.read_status(np.where(is_open, np.inf, end - start))
    r.refuse(np.isnan(start), "is not a date", columns[0])
    r.refuse(np.isnan(end) & ~is_open, "is not a date", columns[1])
    failed = status.failed if status else ~is_open
    r.refuse(failed & is_open, "the unit failed, but there is no date")
    if seen:
        r.refuse(is_open & np.isnan(seen[0]) & filled(columns[2].cells), "is not a date", columns[2])
        end = np.where(is_open, seen[0], end)
    waiting = np.isnan(end) & ~r.bad
    if r.options.observed_until is not None:
        until = dates.day_number(r.options.observed_until)
        r.refuse(waiting & (start > until), "the unit was installed after the end of observation")
        end = np.where(waiting, until, end)
    elif waiting.any():
        rows = counted(int(waiting.sum()), "row")
        question = f"Up to what date were the units observed? There is no end date in {rows}."
        raise Question.about(question, "observed_until", {"Up to a date that you give": AnyDate("2025-12-31")})
    r.refuse(end < start, "the end date is before the start")
    if not status and columns[1].mentions(words.LAST_SEEN):
        raise DataError("No column says which units failed. Add one with their status, or their date of failure.")
    if not status:
        r.notes.append(f"Every date under {quoted(columns[1].name)} was taken as a failure.")
    ages = r.days_as_ages(end - start)
    return r.counted(Rows.one_each(ages, np.where(failed, ages, np.inf)))


LAYOUT = Layout("lifetimes between two dates", "lifetimes", "a start date and an end date", _fits, _assign, _build)
