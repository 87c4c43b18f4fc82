"""Tables whose rows happen to machines: repairs, claims, and readings."""

from dataclasses import replace

import numpy as np
import pandas as pd

from bathtub_core.data import Array
from bathtub_core.reading import meanings, words
from bathtub_core.reading.building.fleet import Fleet
from bathtub_core.reading.building.rows import NO_ROW, RowReader, Rows
from bathtub_core.reading.cells import matches
from bathtub_core.reading.recipe import EACH_FIRST
from bathtub_core.text import counted, listed, quoted


def repairs(r: RowReader) -> Rows:
    """The repairs, then each machine's time under observation."""
    fleet = Fleet(r)
    ages, index, is_end = fleet.ages, fleet.index, _end_rows(r, fleet)
    if "time" in r.roles and "key" not in r.roles:
        events = np.where(is_end | fleet.is_start | r.bad, np.nan, ages)
        steps = events - fleet.previous(events)
        is_newest_first = (steps < 0).sum() > 1 and not (steps > 0).any()
        fleet.refuse((steps < 0) & (not is_newest_first), "the ages of {} run backwards")
    stated = fleet.each(np.where(is_end, ages, np.nan), "min")
    fleet.end = np.where(np.isnan(stated), fleet.end, stated)
    r.refuse(np.isnan(ages) & np.isnan(fleet.end[index]), "it has no age, and its system no end of observation")
    entry = np.where(fleet.is_start, ages, 0)
    if "entry" in r.roles and not r.roles["entry"].is_second:
        entry = np.fmax(entry, r.ages("entry", optional=True).values * (is_end | ~r.failed(False)))
    fleet.refuse(ages < fleet.each(entry, "max")[index], "it comes before the start of observation of {}")
    fleet.entry = np.fmax(fleet.entry, fleet.each(entry, "max"))
    rows = _failures(r, fleet, is_end | fleet.is_start)
    r.refuse(is_end & (rows.count > 1), "an end row stands for one system, so give each a row of its own")
    if r.roles.keys() & {"failures", "lower"}:  # they were only counted, in the stretch up to each row's age
        since = r.ages("lower", optional=True).values if "lower" in r.roles else fleet.previous(ages)
        rows.lower = np.where(np.isnan(since), fleet.entry[index], since)
        r.refuse(rows.lower > ages, "its stretch ends before it starts")
    rows = replace(rows, entry=rows.lower).only(~r.set_aside & ~is_end & ~fleet.is_start & ~np.isnan(ages) & ~r.bad)
    if np.isnan(fleet.end).any():
        r.notes.append("Where nothing gives its end, a system's observation ends at its last row.")
    return replace(Rows.joined(rows, _watched(r, fleet, np.ones(len(fleet.names)))), names=fleet.names)


def first_failures(r: RowReader) -> Rows:
    """Each event ends the life of one of the second table's units, and the others survive."""
    fleet = Fleet(r)
    r.refuse(np.isnan(fleet.ages), "it has no date or age")
    rows, index = _failures(r, fleet, np.zeros(r.size, dtype=bool)), fleet.index
    is_gone = r.failed(False) & ~r.bad & ~(fleet.ages > (r.recipe.warranty or np.inf))  # also before the records begin
    order = np.argsort(fleet.ages, kind="stable")
    so_far = pd.Series((rows.count * is_gone)[order]).groupby(index[order]).cumsum().to_numpy()[np.argsort(order)]
    is_extra = is_gone & (so_far > fleet.units[index])
    if "shipped" in r.roles:
        r.refuse(is_extra, "more units failed than the second table has")
    r.leave_out(is_extra, "after a unit's first failure, which ends its life")
    gone = np.bincount(index[is_gone & ~is_extra], rows.count[is_gone & ~is_extra], len(fleet.names))
    return Rows.joined(rows.only(~r.set_aside & ~r.bad), _watched(r, fleet, fleet.units - gone))


def readings(r: RowReader) -> Rows:
    """A life for each unit: to its flag, to where it passed the limit, or to its last row."""
    fleet, limit = Fleet(r), r.recipe.limit
    r.refuse(np.isnan(fleet.ages), "it has no date or age")
    ages, index = np.where(r.bad, np.nan, fleet.ages), fleet.index
    if r.recipe.in_service == EACH_FIRST:
        ages = ages - fleet.each(ages, "min")[index]

    def first_of(rows: Array) -> Array:
        return fleet.each(np.where(rows, ages, np.nan), "min")

    first, last = fleet.each(ages, "min"), fleet.each(ages, "max")
    flagged = r.failed(False) if r.status else np.full(r.size, limit is None and not r.recipe.no_failures)
    lower = upper = np.where(np.isnan(first_of(~flagged)), last, first_of(flagged))  # a flag on every row is a copy
    if limit is not None:
        values = r.numbers(r.roles["reading"], optional=True, signed=True).values
        ages = np.where(np.isnan(values), np.nan, ages)
        rises = np.nanmedian(np.append(values[ages == fleet.each(ages, "min")[index]], limit)) < limit
        passed, last = first_of(values >= limit if rises else values <= limit), fleet.each(ages, "max")
        before = np.nan_to_num(fleet.each(np.where(ages < passed[index], ages, np.nan), "max"))
        lower, upper = np.where(np.isfinite(passed) & ~(upper <= passed), [before, passed], upper)
        r.notes.append(
            f"A unit failed between the two readings at which it {'rose' if rises else 'fell'} to {limit:g}. This is "
            "no degradation model: how near the other units came to the limit is not used."
        )
    elif not r.status and not r.recipe.no_failures:
        r.notes.append("Nothing marks a failure, so every unit was taken to have failed at its last row.")
    r.leave_out(ages > upper[index], "after a unit's failure")
    lower, upper = np.where(np.isnan(upper), [last, last + np.inf], [lower, upper])
    entry = np.minimum(first, lower) if r.recipe.observed_from == EACH_FIRST else fleet.entry
    source = np.nan_to_num(fleet.each(np.arange(r.size), "min")).astype(int)
    return Rows(source, lower, upper, np.ones(len(source)), entry).only(lower >= entry)


def _end_rows(r: RowReader, fleet: Fleet) -> Array:
    """Those that say so; or else a system's last row, if it is neither a repair nor other work."""
    is_end = r.means(words.END_OF_OBSERVATION)
    if "time" in r.roles:
        is_end |= matches(r.roles["time"].cells, r"\+$|^>")
    if is_end.any() or not r.status:
        return is_end
    is_sound = r.says(lambda code: code == "0" or meanings.of_code(code) is False or "removed" not in r.roles)
    is_last = fleet.ages == fleet.each(fleet.ages, "max")[fleet.index]
    return np.asarray(is_last & is_sound & ~r.failed(False) & ~fleet.is_start & ~r.means(words.PLANNED_WORK))


def _failures(r: RowReader, fleet: Fleet, is_bound: Array) -> Rows:
    """A row for each of the table's. Those that are no failure under observation are set aside, or refused."""
    ages, index, warranty = fleet.ages, fleet.index, r.recipe.warranty or np.inf
    status = quoted(r.status.name) if r.status else ""
    if "key" in r.roles:
        fleet.refuse(r.second.bad[index], "the second table's row for {} cannot be used")
    r.leave_out(~r.failed(blank_is_missing="removed" not in r.roles) & ~is_bound, f"where {status} marks no failure")
    r.leave_out((ages < fleet.entry[index]) & ~is_bound, "from before the records begin")
    r.leave_out((ages > warranty) & ~is_bound, "after the warranty's end")
    fleet.refuse((fleet.clock > fleet.end[index]) & ~r.set_aside, "it comes after the end of observation of {}")
    fleet.end = np.minimum(fleet.end, warranty)
    if r.roles.keys() & {"removed", "key"}:
        _settle_repeats(r, fleet)
    column = r.roles.get("count") or r.roles.get("failures")
    counts = r.counts(column, optional=True) if column else np.ones(r.size)
    return Rows(np.arange(r.size), ages, ages, counts, fleet.entry[index], index)


def _settle_repeats(r: RowReader, fleet: Fleet) -> None:
    suspects = pd.DataFrame({"machine": fleet.index, "age": fleet.ages}).duplicated(keep=False).to_numpy()
    rows = np.flatnonzero(suspects & ~r.bad & ~r.set_aside)
    cells = {place: column.take(rows).dictionary_encode().indices for place, column in enumerate(r.table.cells)}
    again = rows[pd.DataFrame({place: np.asarray(codes) for place, codes in cells.items()}).duplicated()]
    if r.recipe.repeats == "drop":
        r.leave_out(np.isin(np.arange(r.size), again), "repeating an earlier one in every cell")
    elif again.size:
        lines = listed(map(str, r.table.lines[again[:5]]), total=len(again))
        found = f"Repeated in every cell, and counted all the same: {counted(len(again), 'row')} (line {lines})."
        risk = "If they were entered twice, the failure rate comes out too high."
        (r.notes if r.recipe.repeats else r.doubts).append(f"{found} {risk}")


def _watched(r: RowReader, fleet: Fleet, units: Array) -> Rows:
    """For each machine, these units as survivors at the end of its observation."""
    end = np.where(np.isnan(fleet.end), fleet.each(fleet.ages, "max"), fleet.end)
    source = np.nan_to_num(fleet.each(np.arange(r.size), "min"), nan=NO_ROW).astype(int)
    is_known = ~r.second.bad if "key" in r.roles else source != NO_ROW
    if idle := int((is_known & ~(end >= fleet.entry)).sum()):
        r.left_out.append(f"Left out: {counted(idle, 'machine')} with no time in service under observation.")
    rows = Rows(source, end, end + np.inf, units, fleet.entry, np.arange(len(end)))
    return rows.only(is_known & (end >= fleet.entry))
