"""Tables in which a row is a unit's life, or that of several alike: times, bounds, dates, two lists, counts by age."""

from dataclasses import replace

import numpy as np

from bathtub_core.data import Array, DataError
from bathtub_core.reading import dates, words
from bathtub_core.reading.building.rows import RowReader, Rows
from bathtub_core.reading.columns import SIDES
from bathtub_core.reading.numbers import Numbers
from bathtub_core.reading.recipe import FROM_NEW
from bathtub_core.text import counted, quoted

RUNNING_TOTAL = (
    "Column {} looks like a running total. Give each row only the units that failed at its time, under Failures, "
    "and those that left observation then, under Suspensions; or add the number at risk."
)


def rows(r: RowReader) -> Rows:
    if "removed" in r.roles:
        return r.counted(_between_dates(r))
    if r.roles.keys() & SIDES:
        return _life_table(r) if r.roles.keys() & {"time", "lower"} else r.counted(_two_lists(r))
    found = by_age(r)
    if "lower" not in r.roles:
        _refuse_unlabelled_total(r, found)
    return r.counted(found)


def by_age(r: RowReader) -> Rows:
    """A unit for each row, from its time or its bounds, and its status if it has one."""
    if "lower" in r.roles:
        return _from_bounds(r)
    until, failed = as_age(r.recipe.observed_until), r.failed()
    ages = r.ages("time", optional=until is not None)
    r.refuse(failed & r.means(words.INTERVAL_CENSORED), "it failed in an interval, but the table has no two bounds")
    if until is not None:  # a blank time is a unit that still runs, and without a status so is one that lasted the test
        r.refuse(ages.blank & failed & bool(r.status), "the unit failed, but there is no time")
        running = ages.blank | ((ages.values >= until) & (not r.status))
        r.notes.append(f"{counted(int(running.sum()), 'row')} with no failure by {until:,.12g} counted as survivors.")
        ages, failed = replace(ages, values=np.where(ages.blank, until, ages.values)), failed & ~running
    return _from_times(r, "time", ages, failed)


def as_age(end: object) -> float | None:
    """None for an end of observation that is no number."""
    try:
        age = float(str(end))
    except ValueError:
        return None
    if not 0 < age < np.inf:
        raise DataError(f"The end of observation must be an age above 0, or a date, not {quoted(str(end))}.")
    return age


def _from_times(r: RowReader, role: str, ages: Numbers, failed: Array) -> Rows:
    before = ages.before | (failed & r.means(f"{words.LEFT_CENSORED}|l"))
    if r.status:
        r.refuse(ages.beyond & failed, "is marked as a survivor, but the status says failure", r.roles[role])
    r.refuse(before & ~failed, "is marked as an early failure, but the status says survivor", r.roles[role])
    return Rows.one_each(np.where(before, 0, ages.values), np.where(failed & ~ages.beyond, ages.values, np.inf))


def _from_bounds(r: RowReader) -> Rows:
    low = r.ages("lower", optional=True)
    high = r.ages("upper" if "upper" in r.roles else "time", optional=True, endless=True)
    r.refuse(low.blank & high.blank, "both bounds are blank")
    lower, upper = np.where(low.blank, 0, low.values), np.where(high.blank, np.inf, high.values)
    failed = r.failed()
    survived, before = high.beyond | ~failed, failed & r.means(f"{words.LEFT_CENSORED}|l")
    if r.status:
        # "Last inspected" is left blank for a failure that was seen as it happened.
        if r.roles["lower"].mentions(words.INSPECTION):
            lower = np.where(low.blank & ~before, upper, lower)
        upper = np.where(high.blank & failed, lower, upper)
        lower = np.where(before & (lower == upper), 0, lower)
    r.refuse(upper < lower, "the upper bound is below the lower")
    return Rows.one_each(np.where(survived & np.isfinite(upper), upper, lower), np.where(survived, np.inf, upper))


def _between_dates(r: RowReader) -> Rows:
    recipe, end = r.recipe, r.days(r.roles["removed"])
    installed = r.roles.get("installed")
    start = r.days(installed) if installed else np.full(r.size, dates.day_number(recipe.in_service))
    is_open = np.isnan(end)
    failed = r.failed() if r.status else ~is_open
    r.refuse(np.isnan(start), "it has no start date")
    r.refuse(failed & is_open, "the unit failed, but there is no date")
    if "last_seen" in r.roles:
        end = np.where(is_open, r.days(r.roles["last_seen"]), end)
    if recipe.observed_until is not None:
        until = dates.day_number(recipe.observed_until)
        r.refuse(np.isnan(end) & (start > until), "the unit was installed after the end of observation")
        end = np.where(np.isnan(end), until, end)
    r.refuse(~(end >= start), "the end date is missing, or before the start")
    ages = r.days_as_ages(end - start)
    found = Rows.one_each(ages, np.where(failed, ages, np.inf))
    if recipe.observed_from in (None, FROM_NEW):
        return found
    found.entry = r.days_as_ages(np.maximum(dates.day_number(recipe.observed_from) - start, 0))
    r.leave_out(found.entry > ages, "that ended before the records begin")
    return found.only(~r.set_aside)


def _refuse_unlabelled_total(r: RowReader, found: Rows) -> None:
    """Among very few rows one sum can be chance; two cannot."""
    if r.status or r.bad.any() or r.size < 3:
        return
    sums = [found.lower, *([r.counts(r.roles["count"], True)] if "count" in r.roles else [])]
    if r.size + 2 * len(sums) > 6 and all(np.isclose(c[:-1].sum(), c[-1], rtol=1e-9, atol=0) for c in sums):
        r.refuse(found.source == r.size - 1, "is the sum of the rows above; if it is data, move it up", r.roles["time"])


def _two_lists(r: RowReader) -> Rows:
    sides = {}
    for role in (role for role in SIDES if role in r.roles):
        ages = r.ages(role, optional=True)
        sides[role] = _from_times(r, role, ages, np.full(r.size, role == "failures")).only(~ages.blank)
    found = Rows.joined(*sides.values())
    if len(np.unique(found.source)) < len(found.source):  # two lists; a gap is a lost value, or another layout
        for role, side in sides.items():
            gap = np.arange(r.size) < side.source.max(initial=0)
            gap[side.source] = False
            r.refuse(gap, f"the list under {quoted(r.roles[role].name)} has a gap")
    return found


def _life_table(r: RowReader) -> Rows:
    """Each row counts the units that failed at its time, and those that left observation then."""
    found = by_age(r)
    failed, left = (r.counts(r.roles.get(role), optional=True) for role in SIDES)
    if "suspensions" not in r.roles or r.size == 1:
        return found.with_survivors(failed, left)
    column = r.roles["suspensions"]
    for after in (left, left - failed):  # the units still running, before or after each row's failures, add up so
        if failed[1:].any() and (after[:-1] - failed[1:] == after[1:]).all():
            r.notes.append(f"{quoted(column.name)} is the number still running.")
            return found.with_survivors(failed, np.append(np.zeros(r.size - 1), after[-1]))
    if (np.diff(left) <= 0).all() and left[-1] > 0 and not column.mentions(words.LEAVING):
        raise DataError(RUNNING_TOTAL.format(quoted(column.name)))
    return found.with_survivors(failed, left)
