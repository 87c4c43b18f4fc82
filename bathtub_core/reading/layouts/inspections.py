"""Tables that give a total beside the failures: units inspected once each, or the same ones read out repeatedly."""

from __future__ import annotations

import numpy as np

from bathtub_core.data import Array
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns.described import Column
from bathtub_core.reading.columns.picker import Choices, Picker
from bathtub_core.reading.columns.roles import pick_details, pick_entry, pick_labels
from bathtub_core.reading.layouts.age_columns import pick_ages, time_columns
from bathtub_core.reading.layouts.lifetimes import assign_counts, by_age, counts_by_age
from bathtub_core.reading.layouts.record import Layout, Match
from bathtub_core.reading.layouts.rows import RowReader, Rows
from bathtub_core.reading.questions import Question, quoted

TOTALS = ("inspected", "at_risk")


def _totals(p: Picker) -> list[Column]:
    """Columns that could count all the units in a row: those named so, or else any that the failures never exceed."""
    if p.settled & set(TOTALS):
        return []
    failures = [c for c in p.taken_or_spare("failures") + p.taken_or_spare("failed_so_far") if not c.is_timed]
    if named := p.spare("total") or p.taken_or_spare("count"):
        return named if failures or p.spare("total") else []
    if not failures or p.taken_or_spare("suspensions") or not (p.has("time") or time_columns(p)):
        return []
    unnamed = [c for c in p.spare_numbers(None) if c.is_whole and not c.mentions(f"{words.STRESS}|{words.REMARK}")]
    return [column for column in unnamed if not (column.values < failures[0].values).any()]


def _has_total(p: Picker) -> bool:
    return p.has(*TOTALS) or (counts_by_age(p) and bool(_totals(p))) or bool(_flag_beside_large_counts(p))


def _flag_beside_large_counts(p: Picker) -> Column | None:
    """Under "Failed", 1 beside a count of 40 may be one failure among forty."""
    flags, counts, times = p.spare("status"), p.spare("count"), p.taken_or_spare("time")
    if p.settled & {"status", "count"} or not len(flags) == len(counts) == len(times) == 1:
        return None
    flag, is_one = flags[0], flags[0].values == 1
    if meanings.side_of(flag.header) != "failures" or not flag.is_whole or not flag.is_flag or not is_one.any():
        return None
    one_row_an_age = len(times[0].levels) == len(is_one) > 2
    return flag if one_row_an_age and counts[0].values[is_one].min() >= 10 else None


def _assign_total(p: Picker) -> None:
    if not p.has(*TOTALS) and (flag := _flag_beside_large_counts(p)):
        count = p.spare("count")[0].name
        choices: Choices = {
            f"{quoted(count)} units were inspected, and one was found failed": {
                "inspected": count,
                "failures": flag.name,
            },
            f"All {quoted(count)} units of that row failed": {"count": count, "status": flag.name},
        }
        raise Question.about(f"What does a 1 under {quoted(flag.name)} mean?", "columns", choices)
    assign_counts(p)
    if not p.has(*TOTALS):
        totals = _totals(p)
        readings = {meaning: roles for total in totals[:3] for meaning, roles in _readings(p, total).items()}
        if len(readings) > 1 or not (p.spare("total", "count") or p.has("count")):
            none: Choices = {} if p.spare("total", "count") else {"It counts no units": {"inspected": None}}
            raise Question.about(f"What does {quoted(totals[0].name)} count?", "columns", readings | none)
        p.roles.pop("count", None)
        p.roles |= {role: p.described.column(name) for role, name in next(iter(readings.values())).items()}
    if p.has("failed_so_far") and p.roles.get("failures") is p.roles["failed_so_far"]:
        del p.roles["failures"]
    pick_entry(p)
    pick_labels(p)


def _readings(p: Picker, total: Column) -> Choices:
    """What a total can mean, by how it moves from row to row; the likeliest first."""
    name, counted = quoted(total.name), p.roles.get("failures")
    once: Choices = {f"{name} counts other units in each row, each inspected once": {"inspected": total.name}}
    again: Choices = {f"{name} counts the same units, which stay on test": {"at_risk": total.name}}
    if counted is None or p.has("lower"):
        return again if p.has("failed_so_far", "lower") else once
    totals, failed = np.nan_to_num(total.values), np.nan_to_num(counted.values)
    follows = _follows(p.roles["time"].values)
    before, after = (np.roll(totals - each, 1)[follows] - totals[follows] for each in (failed, np.roll(failed, -1)))
    if total.mentions(words.AT_RISK) or (failed.any() and follows.sum() > 1 and not (before.any() and after.any())):
        return again
    if follows.any() and (totals == np.roll(totals, 1))[follows].all():
        rising = (failed >= np.roll(failed, 1))[follows].all()
        so_far = {"at_risk": total.name, "failed_so_far": counted.name}
        totalled: Choices = {f"The same units throughout, and {quoted(counted.name)} is the total so far": {**so_far}}
        return once | (totalled if rising else {}) | (again if failed.sum() <= totals[~follows].sum() else {})
    return again | once if follows.any() and (before >= 0).all() else once


def _follows(ages: Array) -> Array:
    """The rows that continue a series. Where the age drops back, another lot of units begins."""
    return np.append(False, np.diff(ages) > 0)


def _build_total(r: RowReader) -> Rows:
    rows = by_age(r, modes_tell=False)
    failed = r.counts(r.roles.get("failures") or r.roles.get("failed_so_far"), optional=True)
    if "at_risk" in r.roles:
        return _readouts(r, rows, failed)
    inspected = r.counts(r.roles["inspected"])
    if "failures" not in r.roles:
        failed = inspected - r.counts(r.roles.get("suspensions"), optional=True)
    r.refuse((failed > inspected) | (failed < 0), "it counts more units than were inspected")
    return _found_failed(r, rows, failed, inspected - failed)


def _found_failed(r: RowReader, rows: Rows, failed: Array, sound: Array) -> Rows:
    r.notes.append("Each unit was inspected once, so a failure is known only to lie before that age.")
    return Rows(rows.source, np.zeros(r.size), rows.upper, rows.count).with_survivors(failed, sound)


def _readouts(r: RowReader, rows: Rows, failed: Array) -> Rows:
    ends = np.where(np.isfinite(rows.upper), rows.upper, rows.lower)
    follows, total = _follows(ends), r.counts(r.roles["at_risk"])
    is_last = ~np.append(follows[1:], False)
    if "failed_so_far" in r.roles:
        failed = failed - np.roll(failed, 1) * follows
        r.refuse(failed < 0, "the number failed so far falls")
    left = r.counts(r.roles.get("suspensions"), optional=True)
    if (total == np.roll(total, 1))[follows].all():  # the number put on test, given again in each row
        gone = np.cumsum(failed + left) - failed - left
        total = total - (gone - gone[np.flatnonzero(~follows)][np.cumsum(~follows) - 1])
    elif (np.roll(total, 1) - failed == total)[follows].all() and (total - failed != np.roll(total, -1))[
        ~is_last
    ].any():
        total = total + failed  # the number left after each row's failures
    withdrawn = total - failed - np.roll(total, -1) * ~is_last
    r.refuse(withdrawn < 0, "more units fail here, or go on to the next row, than were at risk")
    if "lower" not in r.roles and not _are_exact(r, failed):
        rows = Rows(rows.source, np.roll(ends, 1) * follows, rows.upper, rows.count)
        r.notes.append("Each failure is known only to lie between its readout and the one before.")
    return rows.with_survivors(failed, withdrawn)


def _are_exact(r: RowReader, failed: Array) -> bool:
    """A Kaplan-Meier worksheet has a row for each failure time, where readouts come by the calendar."""
    if r.options.kind == "inspections" or r.roles["time"].mentions(words.INSPECTION):
        return False
    steps = np.diff(r.roles["time"].values)
    return bool(r.size > 5 and np.mean(failed == 1) > 0.6 and len(np.unique(steps)) > len(steps) / 3)


def _is_pass_or_fail(p: Picker) -> Match:
    """Without a total: passes beside failures, or a verdict for each unit at the age of its inspection."""
    asked = Match.POSSIBLE if p.options.kind == "inspections" else Match.NO
    if p.taken_or_spare("lower") or not (times := p.taken_or_spare("time") or p.spare_numbers(None)):
        return Match.NO
    if not counts_by_age(p):
        is_verdict = times[0].mentions(words.INSPECTION) and any(c.tells_status for c in p.taken_or_spare("status"))
        return Match.LIKELY if is_verdict else asked
    passed, failed = p.taken_or_spare("suspensions"), p.taken_or_spare("failures")
    if not (passed and failed and passed[0].mentions(words.PASSED)):
        return asked
    is_running_total = (np.diff(passed[0].values) == -failed[0].values[1:]).all()
    return asked if is_running_total else Match.SURE


def _assign_pass_or_fail(p: Picker) -> None:
    (assign_counts if counts_by_age(p) else pick_ages)(p)
    pick_details(p)


def _build_pass_or_fail(r: RowReader) -> Rows:
    if "failures" in r.roles:
        failed, sound = (r.counts(r.roles.get(role), optional=True) for role in ("failures", "suspensions"))
        return _found_failed(r, by_age(r, modes_tell=False), failed, sound)
    rows = r.counted(by_age(r))
    ages, is_failure = np.where(np.isfinite(rows.upper), rows.upper, rows.lower), np.isfinite(rows.upper)
    return _found_failed(r, Rows.one_each(ages, ages), rows.count * is_failure, rows.count * ~is_failure)


LAYOUTS = (
    Layout(
        "inspections, with the number of units at each",
        "inspections",
        "ages with the numbers inspected and failed",
        _has_total,
        _assign_total,
        _build_total,
    ),
    Layout(
        "inspections that found each unit failed or sound, some time after any failure",
        "inspections",
        "ages with a verdict for each unit",
        _is_pass_or_fail,
        _assign_pass_or_fail,
        _build_pass_or_fail,
        "The ages are those of inspections.",
    ),
)
