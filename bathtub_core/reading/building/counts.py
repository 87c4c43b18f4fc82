"""Tables that set failures against a total: the units inspected, at risk or shipped, or their running time."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from bathtub_core.data import Array, DataError
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.building.lifetimes import by_age
from bathtub_core.reading.building.rows import RowReader, Rows
from bathtub_core.reading.columns import Column
from bathtub_core.text import counted


def inspections(r: RowReader) -> Rows:
    rows = by_age(r)
    ends = np.where(np.isfinite(rows.upper), rows.upper, rows.lower)
    failed = r.counts(r.roles.get("failures") or r.roles.get("failed_so_far"), optional=True)
    sound = r.counts(r.roles.get("suspensions"), optional=True)
    if "at_risk" in r.roles:
        return _readouts(r, rows, ends, failed, sound)
    if "inspected" in r.roles:
        inspected = r.counts(r.roles["inspected"])
        failed = failed if "failures" in r.roles else inspected - sound
        r.refuse((failed > inspected) | (failed < 0), "it counts more units than were inspected")
        sound = inspected - failed
    elif "failures" not in r.roles:  # a verdict for each unit
        failed, sound = r.counted(rows).count * [np.isfinite(rows.upper), np.isinf(rows.upper)]
    r.notes.append("Each unit was inspected once, so a failure is known only to lie before that age.")
    return Rows.one_each(np.zeros(r.size), ends).with_survivors(failed, sound)


def continuing(ages: Array) -> Array:
    """The rows that continue a series. Where the age drops back, another lot of units begins."""
    return np.append(False, np.diff(ages) > 0)


def _readouts(r: RowReader, rows: Rows, ends: Array, failed: Array, left: Array) -> Rows:
    follows, total = continuing(ends), r.counts(r.roles["at_risk"])
    is_last = ~np.append(follows[1:], False)
    if "failed_so_far" in r.roles:
        failed = failed - np.roll(failed, 1) * follows
        r.refuse(failed < 0, "the number failed so far falls")
    is_before = (total - failed == np.roll(total, -1))[~is_last].all()
    if (total == np.roll(total, 1))[follows].all():  # the number put on test, given again in each row
        gone = np.cumsum(failed + left) - failed - left
        total = total - (gone - gone[np.flatnonzero(~follows)][np.cumsum(~follows) - 1])
    elif (np.roll(total, 1) - failed == total)[follows].all() and not is_before:
        total = total + failed  # the number left after each row's failures
    withdrawn = total - failed - np.roll(total, -1) * ~is_last
    r.refuse(withdrawn < 0, "more units fail here, or go on to the next row, than were at risk")
    if "lower" not in r.roles and r.recipe.returns != "exact":
        rows = replace(rows, lower=np.roll(ends, 1) * follows)
        r.notes.append("Each failure is known only to lie between its readout and the one before.")
    return rows.with_survivors(failed, withdrawn)


def exposure(r: RowReader) -> Rows:
    time, failed = r.ages("exposure").values, r.counts(r.roles["failures"], optional=True)
    r.refuse((time == 0) & (failed > 0), "it has failures, but no running time")
    r.leave_out(time == 0, "with no running time")
    if blank := int((np.isnan(r.numbers(r.roles["failures"], optional=True).values) & (time > 0) & ~r.bad).sum()):
        rows = counted(blank, "row")
        r.doubts.append(f"No failures are given in {rows}. Assumed: none. If some, the rate is too low.")
    if not (time > 0).any():
        raise DataError("No row has any running time. Check the column of exposure.")
    if r.roles.keys() & {"lower", "upper"}:
        lower, upper = _stretches(r)
    else:  # one stretch stands for all ages
        lower, upper = np.zeros(r.size), np.full(r.size, time[~r.bad].sum() / max(failed[~r.bad].sum(), 1))
    return Rows(np.arange(r.size), lower, upper, failed, lower, exposure=time)


def _stretches(r: RowReader) -> tuple[Array, Array]:
    """In the exposure's unit. A stretch with one bound runs on to the next row's, or back to the one before."""
    column, ends = r.roles.get("lower") or r.roles["upper"], np.full(r.size, np.nan)
    if column.holds_ranges:  # such as 0-1, <1 or 10+
        cells = pc.replace_substring_regex(column.cells, "^< *", "0-")
        parts = pc.extract_regex(cells, r"(?P<start>\d[\d.,]*)\D*(?P<end>[\d.,]*)").flatten()
        ages, ends = (r.numbers(replace(column, cells=part.fill_null("")), True).values for part in parts)
    else:
        ages = r.numbers(column, optional=False).values
    edges = np.unique(np.append(ages[np.isfinite(ages)], [] if "lower" in r.roles else [0]))
    place = np.searchsorted(edges, ages).clip(0, len(edges) - 1)
    if "lower" not in r.roles and not column.holds_ranges:
        lower, upper = edges[np.maximum(place - 1, 0)], ages
    else:
        lower, upper = ages, np.append(edges[1:], np.nan)[place]
        ends = r.numbers(r.roles["upper"], True, True).values if {"lower", "upper"} <= r.roles.keys() else ends
        upper = np.where((ends > lower) & np.isfinite(ends) & ("upper" in r.roles or np.isnan(upper)), ends, upper)
        if np.isnan(upper).any() and len(edges) > 1:
            upper = np.where(np.isnan(upper), 2 * edges[-1] - edges[-2], upper)
            r.notes.append("The last stretch of ages has no end, so it is as long as the one before.")
    r.refuse(~(upper > lower), "its stretch of ages has no length")
    unit = meanings.unit_of(column.header)
    r.unit = r.unit or unit
    if unit in words.UNITS and unit != r.unit:
        if not {unit, r.unit} <= dates.DAYS.keys():
            raise DataError(f"The ages are in {unit}, but the exposure is in {r.unit}. Give both in one unit.")
        lower, upper = (bound * dates.DAYS[unit] / dates.DAYS[r.unit] for bound in (lower, upper))
    return lower, upper


def returns_among(columns: list[Column], roles: dict[str, Column]) -> list[Column]:
    """The columns of counts whose headers are periods; without any, those after the number shipped."""
    counts = [c for c in columns if c not in roles.values() and (c.is_whole or c.kind == "empty")]
    after = columns[columns.index(roles["shipped"]) :] if "shipped" in roles else []
    periods = [column for column in counts if dates.is_period(column.header)]
    return periods or [c for c in counts if c in after and not meanings.means(words.TOTAL, c.header)]


def warranty(r: RowReader) -> Rows:
    """A "Nevada" table: a row for each period's shipment, and a column for each period's returns."""
    shipped, returns = r.counts(r.roles["shipped"]), returns_among(r.described.columns, r.roles)
    back = np.column_stack([r.counts(column, optional=True) for column in returns])
    is_filled = np.column_stack([~r.numbers(column, optional=True).blank for column in returns])
    ages = _periods_in_service(r, [column.header for column in returns], is_filled, back)
    if (back[ages == 0] > 0).any():
        ages = ages + 1
        r.notes.append("Some units came back in their period of shipment, so each shipment counts from its start.")
    r.refuse(np.sum(back * (ages < 1), axis=1) > 0, "it has returns outside its time in service")
    r.refuse(back.sum(axis=1) > shipped, "more units came back than were shipped")
    exact, oldest = r.recipe.returns == "exact", ages.max(axis=1)
    when = "at exactly k" if exact else "between k − 1 and k"
    r.notes.append(f"A return k {r.unit} after shipment was taken to have failed {when}.")
    if future := int((oldest < 0).sum()):
        shipments = counted(future, "shipment")
        r.notes.append(f"{shipments} after the last returns had no time in service, and did not count.")
    row, column = np.nonzero(back)
    upper = ages[row, column].astype(float)
    running = Rows(np.arange(r.size), oldest.astype(float), np.full(r.size, np.inf), shipped - back.sum(axis=1))
    return Rows.joined(Rows(row, upper - (not exact), upper, back[row, column]), running.only(oldest >= 0))


def _periods_in_service(r: RowReader, headers: list[str], is_filled: Array, back: Array) -> Array:
    """Each cell's age in periods; below 0 for a cell outside its shipment's time in service."""
    labels = r.roles["installed"].cells.to_pylist() if "installed" in r.roles else [""] * r.size
    named = [meanings.unit_of(text) or meanings.unit_of(text + "s") for text in (*headers[:1], *r.table.headers)]
    r.unit = next((unit for unit in named if unit in dates.DAYS), "periods")
    if months := dates.month_numbers(labels, headers):
        step = max(int(np.gcd.reduce(np.diff(months[1]))), 1) if len(headers) > 1 else 1
        ages = months[1] - months[0][:, None]
        if not (ages % step).any() and len(set(months[1])) == len(headers):
            r.unit = {1: "months", 3: "quarters", 12: "years"}.get(step, "periods")
            return np.asarray(ages // step)
    columns, rows = np.arange(len(headers)), np.arange(r.size)[:, None]
    used, periods = back > 0 if is_filled.all() else is_filled, max(len(headers), r.size)
    if r.size > 1 and used[columns < rows].sum() > used[columns + rows >= periods].sum():
        # The columns are ages, and a later shipment has reached fewer of them.
        reached = periods - 1 - rows if is_filled.all() else is_filled.cumsum(axis=1).argmax(axis=1)
        first = 0 if meanings.means(r"\D*0", headers[0]) else 1
        return np.where(columns <= np.reshape(reached, (-1, 1)), columns + first, -2)
    places = {meanings.plain(header): place for place, header in enumerate(headers)}
    known = {row: places[meanings.plain(label)] for row, label in enumerate(labels) if meanings.plain(label) in places}
    offset = next((place - row for row, place in known.items()), -1)
    return np.asarray(columns - np.array([known.get(row, row + offset) for row in range(r.size)])[:, None])
