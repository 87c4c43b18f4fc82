"""Telling a repair log, in which the same systems fail again and again, from a table of lifetimes."""

from __future__ import annotations

import numpy as np
import pandas as pd

from bathtub_core.data import Array
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.columns.described import SIDES, Column
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.layouts.record import Match

MOST_TRIED = 4  # columns of each sort
MOST_EVENT_CODES = 30


def names_events(column: Column) -> bool:
    """Whether its cells speak of repairs, or of the end of observation."""
    pattern = f"{words.REPAIR}|{words.END_OF_OBSERVATION}"
    few = column.kind == "text" and len(column.levels) <= MOST_EVENT_CODES
    return few and any(meanings.means(pattern, code) for code in column.levels)


def system_columns(p: Picker) -> list[Column]:
    """Labels that recur, those whose headers name a system first."""
    columns = p.taken_or_spare("system", "identifier", None)
    labels = [c for c in columns if (c.kind == "text" or c.is_whole) and len(c.levels) < len(c.codes)]
    labels = [c for c in labels if not c.mentions(f"{words.STRESS}|{words.REMARK}") and not names_events(c)]
    labels = [c for c in labels if not (c.kind == "number" and c.is_flag and c.mentions("tag"))]  # a status tag
    return sorted(labels, key=lambda column: not column.mentions(words.SYSTEM))[:MOST_TRIED]


def age_columns(p: Picker) -> list[Column]:
    named = [c for c in p.taken_or_spare("time", "time", "end", *SIDES) if c.is_timed or c not in p.spare(*SIDES)]
    unnamed = [c for c in p.spare_numbers("other time", None) if not c.is_flag and not c.mentions(words.REMARK)]
    return (named or p.taken_or_spare("removed", "date") or sorted(unnamed, key=lambda c: -len(c.levels)))[:MOST_TRIED]


def event_columns(p: Picker) -> list[Column]:
    columns = p.taken_or_spare("status", "status", None, "group", "mode")
    coded = [c for c in columns if len(c.levels) <= MOST_EVENT_CODES and (c.kind == "text" or c.is_flag)]
    return sorted(coded, key=lambda column: not names_events(column))[:MOST_TRIED]


def probed_ages(column: Column) -> Array:
    if column.kind == "date":
        readings = [dates.day_numbers([column.cells[: len(column.codes)]], order)[0] for order in (True, False)]
        return min(readings, key=lambda days: int(np.isnan(days).sum()))
    return column.values


def has_end_rows(systems: Array, ages: Array, events: Column) -> bool:
    codes = [code for code, text in enumerate(events.levels) if not meanings.of_code(text)]
    return len(events.levels) > 1 and any(is_end_code(systems, ages, events.codes == code) for code in codes)


def is_end_code(systems: Array, ages: Array, rows: Array) -> bool:
    """Whether these rows stand once in nearly every system, at its greatest age."""
    ends = np.bincount(systems[rows], minlength=systems.max() + 1)
    if ends.max() != 1 or ends.mean() < 0.8:
        return False
    return bool((ages >= pd.Series(ages).groupby(systems).transform("max").to_numpy())[rows].all())


def _has_several_survivors(systems: Array, events: Column) -> bool:
    """A system's observation ends only once."""
    survived = np.array([meanings.of_code(code) is False or code == "0" for code in events.levels])[events.codes]
    is_status = events.tells_status or events.shows_survivors
    return is_status and bool(np.bincount(systems[survived]).max(initial=0) > 1)


def _is_numbering(p: Picker, system: Column, ages: Column) -> bool:
    """Units 1 to 10 in each oven, or parts 1 to 3 in each system: with another label, the id is unique."""
    others = [c for c in p.spare("identifier", "group", None) if c not in (system, ages)]
    return any(
        2 * len(other.levels) <= len(other.codes)
        and len(np.unique(system.codes.astype(np.int64) * len(other.levels) + other.codes)) == len(other.codes)
        for other in others[: 2 * MOST_TRIED]
    )


def _match(p: Picker, system: Column | None, column: Column) -> Match:
    ages = probed_ages(column)
    systems = system.codes if system else np.zeros(len(ages), dtype=int)
    events = [each for each in event_columns(p) if each is not system]
    steps = pd.Series(ages).groupby(systems).diff().dropna()
    rising = len(steps) > 1 and bool((steps >= 0).all() and (steps > 0).mean() > 0.7)
    worded, ended = any(map(names_events, events)), any(has_end_rows(systems, ages, each) for each in events)
    named = system is not None and system.mentions(words.SYSTEM)
    counted = any((count.values > 1).any() for count in p.taken_or_spare("count"))
    if worded and system and (ended or (named and rising)):
        return Match.SURE
    if worded and named:
        return Match.LIKELY
    if counted or any(_has_several_survivors(systems, each) for each in events):
        return Match.NO
    if system is None or len(system.levels) == 1:
        is_running = column.mentions(words.CUMULATIVE) or (column.kind == "date" and len(p.spare("date")) == 1)
        return Match.LIKELY if rising and (worded or is_running) else Match.NO
    if ended and (named or (len(system.levels) > 2 and len(steps) > 3)):
        return Match.SURE if named and len(system.levels) > 3 and not p.spare("start", "entry") else Match.LIKELY
    if not named or len(steps) < max(2, 0.1 * len(ages)) or _is_numbering(p, system, column):
        return Match.NO
    if column.kind == "date":  # where each row has a start date of its own, it is a part's life
        starts = [c for c in p.taken_or_spare("installed", "date") if c.mentions(words.INSTALLED)]
        return Match.NO if any(len(start.levels) > len(system.levels) for start in starts) else Match.LIKELY
    if rising or column.mentions(words.GAP):
        return Match.LIKELY
    return Match.NO if column.mentions(words.LIFE) else Match.POSSIBLE


def match_repairs(p: Picker) -> Match:
    if p.options.kind == "repairs" or p.has("system", "gap"):
        return Match.SURE
    if p.taken_or_spare("lower") or p.spare("total") or "system" in p.settled:
        return Match.NO
    systems: list[Column | None] = [*system_columns(p)]
    ages = age_columns(p)
    if any(map(names_events, event_columns(p))) or any(c.kind == "date" or c.mentions(words.CUMULATIVE) for c in ages):
        is_each_its_own = any(c.mentions(words.SYSTEM) and c not in systems for c in p.spare("identifier", None))
        systems += [] if is_each_its_own else [None]
    return max((_match(p, system, age) for system in systems for age in ages if age is not system), default=Match.NO)
