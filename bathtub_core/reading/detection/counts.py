"""Tables that set failures against a total: shipments, running time, or units inspected."""

import numpy as np

from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.building.counts import continuing, returns_among
from bathtub_core.reading.columns import Column, row_sums
from bathtub_core.reading.detection.ages import counts_by_age, pick_ages
from bathtub_core.reading.detection.proposal import Choices, Proposal
from bathtub_core.reading.questions import Question
from bathtub_core.text import quoted

TOTALS = ("inspected", "at_risk")
MOSTLY = 0.8  # of the steps from row to row, that must go one way for a column to be ages in order
ONE_AT_A_TIME = 0.6  # the share of rows with a single failure, in a list of exact times
FEW_STEPS = 4  # between ages: too few to show whether they follow a calendar


def warranty(p: Proposal) -> bool:
    columns, is_asked = p.described.columns, p.has("shipped") or p.recipe.kind == "warranty"
    returns = returns_among(columns, p.roles)
    back = row_sums(returns)
    counts = [c for c in columns if c not in returns and c.is_whole and not c.counts_rows]
    counts = [c for c in counts if not c.mentions(words.CALENDAR + "|date|period") and (c.values != back).any()]
    named = [column for column in counts if column.mentions(f"{words.SHIPPED}|{words.COUNT}")]
    shipments = named or [column for column in counts if not (column.values < back).any()]
    if not is_asked and (len(returns) < 2 or not shipments):
        return False
    if not is_asked and not shipments[0].mentions(words.SHIPPED):
        last = np.nan_to_num([returns[0].values[-1], returns[-1].values[-1]])
        if len(back) == 1 or last.all():  # no triangle
            p.ask_kind("Several columns are headed by periods.", "warranty", "lifetimes")
    p.pick("shipped", shipments if returns else shipments[:1], "holds the number shipped")
    if not p.has("shipped") or not (returns := returns_among(columns, p.roles)):
        return False
    p.take("group", p.spare("group"))
    rest = [column for column in columns if column not in (*returns, *p.roles.values())]
    p.take("installed", [c for c in rest if c.sample and all(map(dates.is_period, c.sample)) and len(c.levels) > 1])
    return True


def exposure(p: Proposal) -> bool:
    numbers = p.spare_numbers("time", "other time", "total", "count", None)
    worded = [column for column in numbers if column.mentions(words.EXPOSURE)]
    running = worded or [column for column in p.times() if not column.counts_rows]
    flags = [c for c in p.spare("status") if meanings.side_of(c.header) == "failures" and c.mentions("failures|number")]
    failures = [column for column in p.taken_or_spare("failures") if not column.is_timed] or flags
    labels = [c for c in p.spare("group", "identifier", None) if c.kind == "text" and not c.holds_ranges]
    ages = [c for c in p.spare("time", None) if c.is_timed and c not in running[:1] and c not in p.roles.values()]
    ages = [c for c in p.spare("lower", "upper", "start", "end") + ages if not c.mentions(words.SHARE_SURVIVING)]
    named = [c for c in ages if c.holds_ranges or c.mentions("age|from|to")]
    ages = [c for c in ages if c in named or c.is_setting or (c.is_whole and _is_in_order(c))]
    if p.recipe.kind is None and not p.has("exposure"):
        if not (failures and running) or p.taken_or_spare("suspensions") or p.spare("status") != flags:
            return False
        if p.settled & {"time", "count", "status", *TOTALS} or (p.settled and not worded):
            return False
        is_listed = any(len(column.levels) > max(MOSTLY * len(column.codes), 1) for column in labels)
        are_ages = _is_in_order(running[0]) or running[0].is_setting
        why = f"{quoted(running[0].name)} may be an age, or the running time in which the failures came."
        # Order alone does not make ages: a list of machines is often sorted by their running time.
        may_be_summed = running[0].mentions(words.RUNNING_TIME) and np.mean(failures[0].values == 1) <= ONE_AT_A_TIME
        if not (worded or is_listed) and ((are_ages and not may_be_summed) or p.spare("total", "count", "lower")):
            return False
        if not worded or (are_ages and not (is_listed or ages or p.settled or worded[0].mentions("total"))):
            may_be_ages = are_ages or p.spare("total") or running[0].mentions("age|time")
            kinds = ("repairs", "exposure") if running[0].mentions("test") else ("exposure", "repairs")
            p.ask_kind(why, *kinds, "lifetimes", unattended=0 if is_listed and not may_be_ages else 2)
    p.pick("exposure", running or numbers, "holds the running time", is_guess=not running)
    p.pick("failures", failures or p.spare_numbers("status", None), "counts the failures", is_guess=not failures)
    p.require("exposure", "failures", otherwise="Exposure needs two columns: the running time, and the failures in it.")
    p.take("lower", [column for column in p.spare("lower", "start") if column in ages])
    p.take("upper", [column for column in p.spare("upper", "end") if column in ages])
    if age := p.roles.pop("time", None) or next(iter(ages if p.is_open("lower") and p.is_open("upper") else []), None):
        # Year 1 is mostly the first year, and ends at the age of 1.
        starts = age.holds_ranges or 0 in age.values
        if "time" not in p.settled and not (starts and (age.holds_ranges or age.mentions("age"))):
            choices: Choices = {"The age at which a row's stretch ends": {"upper": age.name}} if not starts else {}
            choices |= {"The age at which it starts": {"lower": age.name}, "No age": {"lower": None}}
            raise Question.about(f"What is {quoted(age.name)}?", "columns", choices, unattended=0)
        p.roles["lower" if starts else "upper"] = age
    p.take("group", [column for column in labels if column not in p.roles.values()])
    return True


def _is_in_order(column: Column) -> bool:
    steps = np.diff(column.values)
    return not steps.size or bool(max(np.mean(steps >= 0), np.mean(steps <= 0)) >= MOSTLY and steps.any())


def inspections(p: Proposal) -> bool:
    times, passed = p.taken_or_spare("time") or p.spare_numbers(None), p.taken_or_spare("suspensions")
    if p.has(*TOTALS) or (counts_by_age(p) and _totals(p)):
        pick_ages(p, with_details=False)
        _pick_total(p)
    elif p.taken_or_spare("lower") or not times:
        return False
    elif p.recipe.kind != "inspections":  # passes beside failures, or a verdict for each unit at its inspection
        if not counts_by_age(p) and times[0].mentions(words.INSPECTION) and p.taken_or_spare("status"):
            p.ask_kind("The ages are those of inspections.", "inspections", "lifetimes")
        failed = p.taken_or_spare("failures") if counts_by_age(p) else []
        if not (passed and failed and passed[0].mentions(words.PASSED)):
            return False
        if (np.diff(passed[0].values) == -failed[0].values[1:]).all():  # they are those still running
            return False
    pick_ages(p)
    if {"at_risk", "time", "failures"} <= p.roles.keys() and p.recipe.kind != "inspections":
        # A Kaplan-Meier worksheet has a row for each failure time, where readouts come by the calendar.
        time, steps = p.roles["time"], np.diff(p.roles["time"].values)
        is_uneven = len(steps) > FEW_STEPS and len(np.unique(steps)) > len(steps) / 3
        is_single = np.mean(p.roles["failures"].values == 1) > ONE_AT_A_TIME
        if is_uneven and is_single and not time.mentions(words.INSPECTION):
            p.settle(returns=p.recipe.returns or "exact")
    return True


def _totals(p: Proposal) -> list[Column]:
    """Columns that could count all the units in a row: those named so, or else any that the failures never exceed."""
    if p.settled & set(TOTALS):
        return []
    failures = [c for c in p.taken_or_spare("failures") + p.taken_or_spare("failed_so_far") if not c.is_timed]
    if named := p.spare("total") or p.taken_or_spare("count"):
        return named if failures or p.spare("total") else []
    if not failures or p.taken_or_spare("suspensions") or not (p.has("time") or p.times()):
        return []
    unnamed = [c for c in p.spare_numbers(None) if c.is_whole and not c.mentions(f"{words.STRESS}|{words.REMARK}")]
    return [column for column in unnamed if not (column.values < failures[0].values).any()]


def _pick_total(p: Proposal) -> None:
    if not p.has(*TOTALS) and (totals := _totals(p)):
        is_named = p.spare("total", "count") or p.has("count")
        readings = {meaning: roles for total in totals[:3] for meaning, roles in _readings(p, total).items()}
        if len(readings) > 1 or not is_named:
            none: Choices = {} if is_named else {"It counts no units": {"inspected": None}}
            raise Question.about(f"What does {quoted(totals[0].name)} count?", "columns", readings | none)
        p.roles.pop("count", None)
        p.roles |= p.described.roles(next(iter(readings.values())))
    if p.has("failed_so_far") and p.roles.get("failures") is p.roles["failed_so_far"]:
        del p.roles["failures"]


def _readings(p: Proposal, total: Column) -> Choices:
    """What a total can mean, by how it moves from row to row; the likeliest first."""
    name, counted = quoted(total.name), p.roles.get("failures")
    once: Choices = {f"{name} counts other units in each row, each inspected once": {"inspected": total.name}}
    again: Choices = {f"{name} counts the same units, which stay on test": {"at_risk": total.name}}
    if counted is None or p.has("lower"):
        return again if p.has("failed_so_far", "lower") else once
    totals, failed = np.nan_to_num(total.values), np.nan_to_num(counted.values)
    follows = continuing(p.roles["time"].values)
    before, after = (np.roll(totals - each, 1)[follows] - totals[follows] for each in (failed, np.roll(failed, -1)))
    if total.mentions(words.AT_RISK) or (failed.any() and follows.sum() > 1 and not (before.any() and after.any())):
        return again
    if follows.any() and (totals == np.roll(totals, 1))[follows].all():
        rising = (failed >= np.roll(failed, 1))[follows].all()
        so_far = {"at_risk": total.name, "failed_so_far": counted.name}
        totalled: Choices = {f"The same units throughout, and {quoted(counted.name)} is the total so far": {**so_far}}
        return once | (totalled if rising else {}) | (again if failed.sum() <= totals[~follows].sum() else {})
    return again | once if follows.any() and (before >= 0).all() else once
