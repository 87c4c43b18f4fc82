"""Warranty ("Nevada") tables: a row for each period's shipment, and a column for each period's returns."""

import numpy as np

from bathtub_core.data import Array
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.building.rows import RowReader, Rows
from bathtub_core.reading.columns import Column
from bathtub_core.text import counted


def returns_among(columns: list[Column], roles: dict[str, Column]) -> list[Column]:
    """The columns of counts whose headers are periods; without any, those after the number shipped."""
    counts = [c for c in columns if c not in roles.values() and (c.is_whole or c.kind == "empty")]
    after = columns[columns.index(roles["shipped"]) :] if "shipped" in roles else []
    periods = [column for column in counts if dates.is_period(column.header)]
    return periods or [c for c in counts if c in after and not meanings.means(words.TOTAL, c.header)]


def rows(r: RowReader) -> Rows:
    shipped, returns = r.counts(r.roles["shipped"]), returns_among(r.described.columns, r.roles)
    back = np.column_stack([r.counts(column, optional=True) for column in returns])
    is_filled = np.column_stack([~r.numbers(column, optional=True).blank for column in returns])
    ages = _ages(r, [column.header for column in returns], is_filled, back)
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


def _ages(r: RowReader, headers: list[str], is_filled: Array, back: Array) -> Array:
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
