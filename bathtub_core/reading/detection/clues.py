"""Telling a log, in which the same systems fail again and again, from a table of lifetimes."""

from itertools import permutations

import numpy as np
import pandas as pd

from bathtub_core.data import Array
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns import FEW_ROWS, MOST_EVENT_CODES, Column
from bathtub_core.reading.detection.proposal import Proposal

NO, POSSIBLE, LIKELY, SURE = range(4)  # how well a table fits
MOST_TRIED = 4  # columns of each sort
NEARLY_ALL = 0.8  # of the systems must end on a code, for it to mark the end
MOSTLY_RISING = 0.7  # of the steps within a system; the rest may be repairs at one age
SHORT_JOBS = 0.5  # of the time until a machine's next row: spans that fill less are jobs, and not the lives of parts
RARE_REPEATS = 10  # rows for each recurring id, past which the repeats are slips and no repairs


def is_a_log(p: Proposal) -> bool:
    """True only where that is sure. Where it is less, this asks."""
    is_worded, labels = any(map(names_events, event_columns(p))), system_columns(p)
    if p.spare("total") or ("system" in p.settled and p.times()) or (p.taken_or_spare("lower") and not is_worded):
        return False
    is_each_its_own = any(c.mentions(words.SYSTEM) and c not in labels for c in p.spare("identifier", None))
    systems = labels if is_each_its_own else [*labels, None]
    match = max((_match(p, each, age) for each in systems for age in age_columns(p) if age is not each), default=NO)
    named = next((column for column in labels if column.mentions(words.SYSTEM)), None)
    if match == SURE:
        return True
    if _are_work_orders(p, named):
        has_ages = p.times() or (not named and not p.spare("date")[1:] and p.spare_numbers(None))
        if has_ages or p.spare("date")[1:]:
            unattended = 1 if has_ages and not match else None
            p.ask_kind("The rows look like work on machines.", "repairs", "lifetimes", unattended=unattended)
        return True
    if match or running_totals(p):
        kinds = ("lifetimes", "repairs") if match == POSSIBLE else ("repairs", "lifetimes")
        p.ask_kind("The same systems seem to fail more than once.", *kinds, unattended=None if match else 1)
    return False


def names_events(column: Column) -> bool:
    """Whether its cells speak of repairs, or of the end of observation."""
    return column.has_code(f"^({words.REPAIR}|{words.END_OF_OBSERVATION})$")


def system_columns(p: Proposal) -> list[Column]:
    """Labels that recur, those whose headers name a system first."""
    columns = p.taken_or_spare("system", "identifier", None)
    labels = [c for c in columns if (c.kind == "text" or c.is_whole) and len(c.levels) < len(c.codes)]
    labels = [c for c in labels if not c.mentions(f"{words.STRESS}|{words.REMARK}") and not names_events(c)]
    labels = [c for c in labels if not (c.kind == "number" and c.is_flag and c.mentions("tag"))]  # a status tag
    return sorted(labels, key=lambda column: not column.mentions(words.SYSTEM))[:MOST_TRIED]


def age_columns(p: Proposal) -> list[Column]:
    unnamed = [c for c in p.spare_numbers("other time", None) if not c.is_flag and not c.mentions(words.REMARK)]
    named = p.taken_or_spare("time", "") or p.times() or p.spare("upper") or p.taken_or_spare("removed", "date")
    return (named or sorted(unnamed, key=lambda column: -len(column.levels)))[:MOST_TRIED]


def event_columns(p: Proposal) -> list[Column]:
    columns = p.taken_or_spare("status", "status", None, "group", "mode")
    coded = [c for c in columns if len(c.levels) <= MOST_EVENT_CODES and (c.kind == "text" or c.is_flag)]
    return sorted(coded, key=lambda c: (not names_events(c), not c.has_code(words.PLANNED_WORK)))[:MOST_TRIED]


def event_dates(p: Proposal) -> list[Column]:
    """Those on which something may have happened to a machine, the likeliest first."""
    found = [c for c in p.taken_or_spare("removed", "date") if not c.mentions(f"{words.NEW}|{words.NOT_AN_END}")]
    return sorted(found, key=lambda c: (not c.mentions(f"{words.FAILURE}|{words.CLAIM}"), c.mentions(words.REMOVED)))


def steps_within(system: Column | None, clock: Column, by: Column | None = None) -> Array:
    """From each row of a system to its next, in the file's order or in that of another column."""
    order = np.argsort(by.clock, kind="stable") if by else np.arange(len(clock.codes))
    return np.asarray(pd.Series(clock.clock[order]).groupby(_codes(system, clock)[order]).diff().dropna())


def end_codes(system: Column | None, clock: Column, events: Column) -> list[str]:
    """Those that say so, or that stand once in nearly every system, at its greatest age."""
    systems, found = _codes(system, clock), []
    is_last = clock.clock >= pd.Series(clock.clock).groupby(systems).transform("max").to_numpy()
    for place, code in enumerate(events.levels if 1 < len(events.levels) <= MOST_EVENT_CODES else ()):
        ends = np.bincount(systems[events.codes == place], minlength=systems.max() + 1)
        is_end = ends.max() == 1 and ends.mean() >= NEARLY_ALL and is_last[events.codes == place].all()
        is_work = meanings.of_code(code) or meanings.means(words.PLANNED_WORK, code)
        if meanings.means(words.END_OF_OBSERVATION, code) or (is_end and not is_work):
            found.append(meanings.code_of(code))
    return found


def running_totals(p: Proposal) -> dict[str, Column]:
    """A growth test's roles, where one column adds up another: the gaps, or the counts in each stretch."""
    columns = [c for c in p.described.columns if c.kind == "number" and not c.counts_rows and len(c.codes) > FEW_ROWS]
    for part, total in permutations(columns[:MOST_TRIED], 2):
        if np.allclose(np.cumsum(part.values), total.values):
            ages = [c for c in columns if c not in (part, total) and (np.diff(c.values) > 0).all() and part.is_whole]
            return {"time": ages[0], "failures": part} if ages and not part.is_timed else {"time": total}
    return {}


def _codes(system: Column | None, like: Column) -> Array:
    return system.codes if system else np.zeros_like(like.codes)


def _are_work_orders(p: Proposal, system: Column | None) -> bool:
    """Dated rows that are no lives: they have no start of their own, or only a short job lies between their dates."""
    events, times = event_dates(p), p.times()
    if not events or p.settled & {"time", "installed"} or any(column.mentions(words.LIFE) for column in times):
        return False
    if any(_has_several_survivors(system, column, words.MAYBE_PLANNED) for column in event_columns(p)):
        return False
    for start in (column for column in p.spare("date") if column.mentions(words.INSTALLED)):
        if (ends := [end for end in events if end is not start]) and not (system and start.follows(system)):
            between = steps_within(system, start, start) if system else np.zeros(0)
            spans = np.nan_to_num(ends[0].clock - start.clock, nan=np.inf)
            return bool(between.size and np.median(spans) < SHORT_JOBS * np.median(between))
    return not times or bool(system and len(system.levels) < NEARLY_ALL * len(system.codes))


def _has_several_survivors(system: Column | None, events: Column, unless: str = "-") -> bool:
    """A system's observation ends only once."""
    is_sound = [(meanings.of_code(c) is False or c == "0") and not meanings.mentions(unless, c) for c in events.levels]
    survivors = np.bincount(_codes(system, events)[np.array(is_sound)[events.codes]])
    return (events.tells_status or events.shows_survivors) and bool(survivors.max(initial=0) > 1)


def _match(p: Proposal, system: Column | None, clock: Column) -> int:
    events, steps = [each for each in event_columns(p) if each is not system], steps_within(system, clock)
    rising = len(steps) > 1 and bool((steps >= 0).all() and (steps > 0).mean() > MOSTLY_RISING)
    worded, ended = any(map(names_events, events)), any(end_codes(system, clock, each) for each in events)
    named = system is not None and system.mentions(words.SYSTEM)
    if worded and system and (ended or named):
        return SURE if ended or rising else LIKELY
    counted = any((count.values > 1).any() for count in p.taken_or_spare("count"))
    if counted or any(_has_several_survivors(system, each) for each in events):
        return NO
    if system is None or len(system.levels) == 1:
        return LIKELY if rising and (worded or clock.mentions(words.CUMULATIVE)) else NO
    if ended and (named or (len(system.levels) > 2 and len(steps) > FEW_ROWS)):
        return SURE if named and len(system.levels) > FEW_ROWS and not p.spare("start", "entry") else LIKELY
    # Units 1 to 10 in each oven, or parts 1 to 3 in each system: with another label, the id is unique.
    others = [c for c in p.spare("identifier", "group", None) if c not in (system, clock)][: 2 * MOST_TRIED]
    is_numbering = any(2 * len(c.levels) <= len(c.codes) == system.pairs_with(c) for c in others)
    if not named or len(steps) < max(2, len(clock.codes) / RARE_REPEATS) or is_numbering or clock.holds_dates:
        return NO
    return LIKELY if rising or clock.mentions(words.GAP) else NO if clock.mentions(words.LIFE) else POSSIBLE
