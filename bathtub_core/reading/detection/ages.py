"""Tables in which a row is a unit's life: which columns say how long it was, and whether it ended."""

import numpy as np

from bathtub_core.data import DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.building.lifetimes import RUNNING_TOTAL
from bathtub_core.reading.cells import filled
from bathtub_core.reading.columns import SIDES, Column
from bathtub_core.reading.detection import formats, roles
from bathtub_core.reading.detection.codes import pick_codes, rows_by_code
from bathtub_core.reading.detection.proposal import Proposal, choices_of
from bathtub_core.reading.questions import Question
from bathtub_core.text import listed, quoted, rounded, rounded_down

AGES = ("time", "lower", "upper", "installed", "removed", *SIDES)
HOLDS_TIMES = "holds the times"
BRING_BOTH = "bring the failures as one table, and the machines or the sales as a second."
FEW_SETTINGS = 6  # fewer distinct times than this may have been chosen, and not measured
VARIED = 0.7  # distinct values for each row: measured lives seldom tie


def lifetimes(p: Proposal) -> bool:
    has_ages = p.has(*AGES) or p.times() or (p.spare("lower") and p.spare("upper"))
    if p.has("installed", "removed") or (not has_ages and len(p.spare("date")) > 1):
        _between_dates(p)
    elif _has_two_lists(p):
        for role in () if p.has(*SIDES) else SIDES:
            p.pick(role, p.spare(role), f"holds the times of the {role}")
        roles.pick_details(p)
    else:
        pick_ages(p)
        if total := p.roles.get("failed_so_far") or (p.roles.get("count") if p.has(*SIDES) else None):
            raise DataError(RUNNING_TOTAL.format(quoted(total.name)))
        if not p.has("lower", *SIDES) and p.recipe.observed_until is None:
            _ask_about_survivors(p, p.roles["time"])
    return True


def counts_by_age(p: Proposal) -> bool:
    """Beside ages, failures and suspensions are counts, unless a status says already which units failed."""
    has_ages = p.has("time", "lower") or p.times() or p.spare("lower")
    has_status = p.has("status") or any(column.tells_status for column in p.spare("status"))
    counts = [c for c in p.spare(*SIDES, "failed_so_far") if not c.is_timed and p.is_open(p.described.hints[c] or "")]
    return p.has(*SIDES, "failed_so_far") or bool(has_ages and not has_status and counts)


def pick_ages(p: Proposal, with_details: bool = True) -> None:
    """One time or two bounds, and any counts of failures and suspensions beside them."""
    is_counted = counts_by_age(p)
    for pick in (_by_headers, _by_elimination):
        if not p.has("time", "lower", "upper"):
            pick(p)
    for role, other in (("lower", "upper"), ("upper", "lower")):
        if p.has(role) and not p.has(other, "time"):
            p.pick(other, p.spare(other), f"holds the {other} bounds")
            if not p.has(other):
                raise DataError(f"There is no column of {other} bounds. Name it, or rename the other column to Time.")
    for role in (*SIDES, "failed_so_far") if is_counted else ():
        if role in SIDES or not p.has("failures"):
            p.pick(role, [column for column in p.spare(role) if not column.is_timed], f"counts the {role}")
    if with_details:
        roles.pick_details(p)
        pick_codes(p, modes_tell=not p.has("lower", *SIDES))


def _by_headers(p: Proposal) -> None:
    sides, times, starts = p.spare(*SIDES), p.times(), p.spare("start")
    if not times and (ranges := [c for c in p.spare(None) if c.kind == "text" and c.holds_ranges]):
        raise DataError(f"Column {quoted(ranges[0].name)} holds ranges. Split it into two, named Lower and Upper.")
    if p.spare("lower") and (p.spare("upper") or times):
        is_guess = bool(p.spare("upper") and p.spare("time") and times[0].mentions(words.UNIT))
        p.pick("lower", p.spare("lower"), "holds the lower bounds", is_guess)
        p.pick("upper", p.spare("upper") or times, "holds the upper bounds")
    elif starts and len(times) == 1 and "entry" not in p.settled:
        if not p.taken_or_spare("status") and np.isnan(times[0].values).any():  # only bounds are left open
            p.roles.update(lower=starts[0], upper=times[0])
            return
        between = "Each unit failed at some age between them", {"lower": starts[0].name, "upper": times[0].name}
        watched = "Each unit was watched from the one to the other", {"entry": starts[0].name, "time": times[0].name}
        choices = dict([watched, between] if p.taken_or_spare("status") else [between, watched])
        raise Question.about("What do the two ages in a row mean?", "columns", choices)
    elif sides and not times and (unnamed := p.spare_numbers(None)) and not p.settled:
        choices_ = choices_of("time", unnamed) | {f"{quoted(sides[0].name)} does, and counts nothing": {"time": None}}
        raise Question.about(f"Which column {HOLDS_TIMES}?", "columns", choices_)
    elif times:  # a cure time is a mere setting; and dates or an upper bound may say more than the time does
        others = [c for c in p.spare_numbers(None) if not c.mentions(f"{words.STRESS}|{words.REMARK}")]
        is_set = all(c.is_setting and not c.mentions(words.LIFE) and len(c.levels) < FEW_SETTINGS for c in times)
        results = [c for c in others if is_set and not p.spare("count") and len(c.levels) > VARIED * len(c.codes)]
        p.pick("time", results + times, HOLDS_TIMES, is_guess=bool(p.spare("upper") or p.spare("date")[1:]))
    elif sides and not p.spare("date") and not p.has(*SIDES):
        p.settled.discard("time")  # "it counts nothing" leads here
        p.pick("time", p.spare("failures") or sides, HOLDS_TIMES)


def _by_elimination(p: Proposal) -> None:
    """No header names a lifetime."""
    columns = [column for column in p.described.columns if column.kind != "empty"]
    if numeric := p.spare_numbers(None, "start", "end", "other time"):  # in fatigue data, N is the life in cycles
        numeric += [column for column in p.spare("count") if column.mentions("^n$")]
    numeric = [column for column in numeric if not column.is_flag] or numeric
    results = [column for column in numeric if not (column.mentions(words.STRESS) and column.is_setting)]
    ranked = sorted(results or numeric, key=lambda column: (column.mentions(words.STRESS), column.is_setting))
    p.pick("time", ranked, HOLDS_TIMES, is_guess=sum(not column.counts_rows for column in columns) > 1)
    p.take("time", columns if len(columns) == 1 and not p.spare("identifier") else [])
    if p.is_open("time") and (numeric := [c for c in columns if c.kind == "number" and c not in p.roles.values()]):
        raise Question.about("No column is named as a time. Which holds them?", "columns", choices_of("time", numeric))
    p.require("time", otherwise="No column holds times. The file needs one of numbers, or two of dates.")


def _has_two_lists(p: Proposal) -> bool:
    if p.has(*AGES):
        return p.has(*SIDES) and not p.has("time", "lower") and not p.spare("time", "lower")
    timed = sum(column.is_timed for column in p.spare(*SIDES))
    may_count = not timed and not p.settled and p.spare_numbers(None)  # then the user is asked which holds the times
    has_others = p.taken_or_spare("status") or p.spare("lower") or may_count
    return all(map(p.spare, SIDES)) and not has_others and (timed == 2 or not p.spare("time"))


def _between_dates(p: Proposal) -> None:
    starts = [column for column in p.spare("date") if column.mentions(words.INSTALLED)]
    p.pick("installed", starts or p.spare("date") * (p.recipe.in_service is None), "says when each unit started")
    ends = [column for column in p.spare("date") if column not in starts]
    ends = [column for column in ends if not column.mentions(words.NOT_AN_END)] or ends
    failed = [column for column in ends if meanings.outcome_of(column.header)]
    removed = [column for column in ends if column.mentions(words.REMOVED) and failed and column not in failed]
    seen = [column for column in ends if column.mentions(words.LAST_SEEN) and ends[1:]]
    p.pick("last_seen", seen or removed, "holds the date last seen running")
    p.pick("removed", [column for column in p.spare("date") if column in ends], "holds the date of failure or removal")
    if not (end := p.roles.get("removed")):
        raise DataError(f"No column says when a unit failed or was removed. If none did, {BRING_BOTH}")
    roles.pick_details(p)
    pick_codes(p, modes_tell=True)
    days = np.array([formats.days_of(p, role) for role in ("removed", "last_seen", "installed") if p.has(role)])
    if not p.has("installed"):
        formats.ask_start(p, days)
    if p.recipe.failure_codes is None and not p.has("status") and end.mentions(words.LAST_SEEN):
        raise DataError("No column says which units failed. Add one with their status, or their date of failure.")
    if (end.is_open & np.isnan(days[int(p.has("last_seen"))])).any():
        formats.ask_end(p, days, unattended=None)
    if not (end.is_open.any() and end.mentions(f"{words.FAILURE}|{words.CLAIM}")):
        _doubt_that_all_failed(p, end, is_suspect=not end.mentions(words.FAILURE))


def _ask_about_survivors(p: Proposal, time: Column) -> None:
    """They may have a blank time, or none of their own but the test's end."""
    ages, ties = np.unique(np.append(time.values[np.isfinite(time.values)], 0), return_counts=True)
    longest, is_blank = float(ages[-1]), ~filled(time.cells)
    if status := p.roles.get("status"):
        failures = set(map(meanings.code_of, p.recipe.failure_codes or ()))
        is_blank &= status.rows_where(lambda code: code not in failures)
    if is_blank.any() and longest and not p.recipe.skip_bad_rows:
        lines = listed((f"line {line}" for line in p.table.lines[is_blank][:8]), total=int(is_blank.sum()))
        question = f"{quoted(time.name)} is blank on {lines}. Were those units still running?"
        end = -rounded_down(-1.001 * longest, 2)
        running = {f"Yes, they survived to {end:,.12g}, just past the longest time": {"observed_until": end}}
        raise Question(question, {**running, "No, leave them out": {"skip_bad_rows": True}})
    if time.shows_plus:
        return
    is_pile_up = ties[-1] > ties[:-1].max(initial=1) and longest == rounded(longest, 2)
    if is_pile_up and p.is_open("status") and not p.has("mode"):
        question = f"{ties[-1]:,} rows stand at one round, longest time. Are they run-outs?"
        running = {f"Yes, they survived to {longest:,.12g}": {"observed_until": longest}}
        raise Question(question, {**running, "No, every unit failed": {"columns": {"status": None}}}, unattended=1)
    is_listed = any(c.mentions(words.SYSTEM) for c in p.spare("identifier", None)) or p.spare("date")
    is_suspect = (is_listed or time.mentions(words.PRESENT_AGE)) and not time.mentions(f"{words.LIFE}|{words.FAILURE}")
    _doubt_that_all_failed(p, time, bool(is_suspect or p.empty("status", "mode")))


def _doubt_that_all_failed(p: Proposal, end: Column, is_suspect: bool) -> None:
    codes, mode = p.recipe.failure_codes, p.roles.get("mode")
    if not p.is_open("status") or (mode and len(codes or ()) < len(rows_by_code(mode))):
        return
    if p.mentions(words.CLAIM) or (is_suspect and not mode):
        question = f"Nothing marks a survivor. Did every unit fail at its {quoted(end.name)}?"
        question += f" If others did not, {BRING_BOTH}"
        raise Question.about(question, "columns", {"Every unit failed": {"status": None}}, unattended=0)
