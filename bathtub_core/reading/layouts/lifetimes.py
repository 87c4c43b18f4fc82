"""Tables in which a row is a unit's life, or that of several alike: times, bounds, two lists, and counts by age."""

from __future__ import annotations

import numpy as np

from bathtub_core.data import Array, DataError
from bathtub_core.reading import words
from bathtub_core.reading.columns.described import SIDES
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.columns.roles import pick_details
from bathtub_core.reading.layouts import dated
from bathtub_core.reading.layouts.age_columns import AGES, pick_ages, time_columns
from bathtub_core.reading.layouts.record import Layout
from bathtub_core.reading.layouts.rows import RowReader, Rows
from bathtub_core.reading.numbers import Numbers
from bathtub_core.reading.questions import quoted

RUNNING_TOTAL = (
    "Column {} looks like a running total. Give each row only the units that failed at its time, under Failures, "
    "and those that left observation then, under Suspensions; or add the number at risk."
)


def by_age(r: RowReader, modes_tell: bool = True) -> Rows:
    """A unit for each row, from its time or its bounds, and its status if it has one."""
    if "lower" in r.roles:
        return _from_bounds(r)
    ages = r.ages("time")
    status = r.read_status(ages.values, modes_tell)
    if status:
        r.refuse(status.between, "it failed in an interval, but the table has no lower and upper bounds")
    return _from_times(r, "time", ages, status.failed if status else np.ones(r.size, dtype=bool))


def _from_times(r: RowReader, role: str, ages: Numbers, failed: Array) -> Rows:
    before = ages.before
    if r.status:
        r.refuse(ages.beyond & failed, "is marked as a survivor, but the status says failure", r.roles[role])
        before = before | r.status.before
    r.refuse(before & ~failed, "is marked as an early failure, but the status says survivor", r.roles[role])
    return Rows.one_each(np.where(before, 0, ages.values), np.where(failed & ~ages.beyond, ages.values, np.inf))


def _from_bounds(r: RowReader) -> Rows:
    low = r.ages("lower", optional=True)
    high = r.ages("upper" if "upper" in r.roles else "time", optional=True, endless=True)
    r.refuse(low.blank & high.blank, "both bounds are blank")
    lower, upper = np.where(low.blank, 0, low.values), np.where(high.blank, np.inf, high.values)
    survived = high.beyond
    if status := r.read_status(lower, modes_tell=False):
        survived = survived | ~status.failed
        # "Last inspected" is left blank for a failure that was seen as it happened.
        if r.roles["lower"].mentions(words.INSPECTION):
            lower = np.where(low.blank & ~status.before, upper, lower)
        upper = np.where(high.blank & status.failed, lower, upper)
        lower = np.where(status.before & (lower == upper), 0, lower)
    r.refuse(upper < lower, "the upper bound is below the lower")
    return Rows.one_each(np.where(survived & np.isfinite(upper), upper, lower), np.where(survived, np.inf, upper))


def _assign_units(p: Picker) -> None:
    pick_ages(p)
    pick_details(p)


def _build_units(r: RowReader) -> Rows:
    rows = by_age(r)
    if "lower" not in r.roles:
        _refuse_unlabelled_total(r, rows)
    return r.counted(rows)


def _refuse_unlabelled_total(r: RowReader, rows: Rows) -> None:
    """Among very few rows one sum can be chance; two cannot."""
    if r.status or r.bad.any() or r.size < 3:
        return
    sums = [rows.lower, *([r.counts(r.roles["count"], True)] if "count" in r.roles else [])]
    if r.size + 2 * len(sums) > 6 and all(np.isclose(c[:-1].sum(), c[-1], rtol=1e-9, atol=0) for c in sums):
        r.refuse(rows.source == r.size - 1, "is the sum of the rows above; if it is data, move it up", r.roles["time"])


def _has_two_lists(p: Picker) -> bool:
    if p.has(*AGES):
        return p.has(*SIDES) and not p.has("time", "lower") and not p.spare("time", "lower")
    timed = sum(column.is_timed for column in p.spare(*SIDES))
    may_count = not timed and not p.settled and p.spare_numbers(None)  # then the user is asked which holds the times
    has_others = p.taken_or_spare("status") or p.spare("lower") or may_count
    return all(map(p.spare, SIDES)) and not has_others and (timed == 2 or not p.spare("time"))


def _assign_two_lists(p: Picker) -> None:
    for role in () if p.has(*SIDES) else SIDES:
        p.pick(role, p.spare(role), f"holds the times of the {role}")
    pick_details(p)


def _build_two_lists(r: RowReader) -> Rows:
    sides = {}
    for role in (role for role in SIDES if role in r.roles):
        ages = r.ages(role, optional=True)
        sides[role] = _from_times(r, role, ages, np.full(r.size, role == "failures")).only(~ages.blank)
    rows = Rows.joined(*sides.values())
    if len(np.unique(rows.source)) < len(rows.source):  # two lists; a gap is a lost value, or another layout
        for role, side in sides.items():
            gap = np.arange(r.size) < side.source.max(initial=0)
            gap[side.source] = False
            r.refuse(gap, f"the list under {quoted(r.roles[role].name)} has a gap")
    return r.counted(rows)


def counts_by_age(p: Picker) -> bool:
    """Beside ages, failures and suspensions are counts, unless a status says already which units failed."""
    if p.has(*SIDES, "failed_so_far"):
        return True
    has_ages = p.has("time", "lower") or time_columns(p) or p.spare("lower")
    has_status = p.has("status") or any(column.tells_status for column in p.spare("status"))
    counts = [column for column in p.spare(*SIDES, "failed_so_far") if not column.is_timed]
    return bool(has_ages and not has_status and any(p.is_open(p.described.hints[c] or "") for c in counts))


def assign_counts(p: Picker) -> None:
    pick_ages(p)
    for role in SIDES:
        p.pick(role, [column for column in p.spare(role) if not column.is_timed], f"counts the {role}")
    if not p.has("failures"):
        p.pick("failed_so_far", p.spare("failed_so_far"), "counts the failures so far")


def _assign_life_table(p: Picker) -> None:
    assign_counts(p)
    pick_details(p)
    if total := p.roles.get("failed_so_far") or p.roles.get("count"):
        raise DataError(RUNNING_TOTAL.format(quoted(total.name)))


def _build_life_table(r: RowReader) -> Rows:
    """Each row counts the units that failed at its time, and those that left observation then."""
    rows = by_age(r, modes_tell=False)
    failed, left = (r.counts(r.roles.get(role), optional=True) for role in SIDES)
    return rows.with_survivors(failed, _withdrawn(r, failed, left) if "suspensions" in r.roles and r.size > 1 else left)


def _withdrawn(r: RowReader, failed: Array, left: Array) -> Array:
    """A column of the units still running, before or after each row's failures, lists the same units again."""
    column = r.roles["suspensions"]
    for after in (left, left - failed):
        if failed[1:].any() and (after[:-1] - failed[1:] == after[1:]).all():
            r.notes.append(f"{quoted(column.name)} was taken as the number still running.")
            return np.append(np.zeros(r.size - 1), after[-1])
    if (np.diff(left) <= 0).all() and left[-1] > 0 and not column.mentions(words.LEAVING):
        raise DataError(RUNNING_TOTAL.format(quoted(column.name)))
    return left


LAYOUTS = (
    dated.LAYOUT,
    Layout(
        "failure times beside suspension times",
        "lifetimes",
        "a column of each",
        _has_two_lists,
        _assign_two_lists,
        _build_two_lists,
    ),
    Layout(
        "counts of failures and suspensions by age",
        "lifetimes",
        "ages and the number that failed",
        counts_by_age,
        _assign_life_table,
        _build_life_table,
    ),
    Layout("lifetimes", "lifetimes", "a time or two bounds", lambda _: True, _assign_units, _build_units),
)
