"""Warranty ("Nevada") tables: a row for each period's shipment, and a column for each period's returns."""

from __future__ import annotations

import numpy as np

from bathtub_core.data import Array, DataError
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.columns.described import Column, row_sums
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.columns.roles import pick_labels
from bathtub_core.reading.layouts.record import Layout, Match
from bathtub_core.reading.layouts.rows import RowReader, Rows
from bathtub_core.text import counted


def _returns(p: Picker) -> list[Column]:
    """The columns of counts whose headers are periods. Where the user insists, any after the number shipped."""
    counts = [c for c in p.described.columns if c not in p.roles.values() and (c.is_whole or c.kind == "empty")]
    periods = [column for column in counts if dates.is_period(column.header)]
    if periods or not (p.options.kind == "warranty" or p.has("shipped")):
        return periods
    named = [column for column in counts if column.mentions(words.SHIPPED) and not column.mentions(words.CALENDAR)]
    order = p.described.columns
    first = order.index((p.taken_or_spare("shipped", "") or named or counts or order)[0])
    return [c for c in counts if order.index(c) > first and not meanings.means(words.TOTAL, c.header)]


def _shipments(p: Picker, returns: list[Column]) -> list[Column]:
    """Columns that the returns never add up to more than; those named as shipments, if any."""
    back = row_sums(returns)
    counts = [c for c in p.described.columns if c not in returns and c.is_whole and not c.counts_rows]
    counts = [c for c in counts if not c.mentions(words.CALENDAR + "|date|period") and (c.values != back).any()]
    named = [column for column in counts if column.mentions(f"{words.SHIPPED}|{words.COUNT}")]
    return named or [column for column in counts if not (column.values < back).any()]


def _fits(p: Picker) -> Match:
    returns = _returns(p)
    if not returns or not (p.has("shipped") or (shipments := _shipments(p, returns))):
        return Match.NO
    if p.has("shipped") or p.options.kind == "warranty":
        return Match.SURE
    if len(returns) < 2:
        return Match.NO
    cells = np.nan_to_num(np.column_stack([column.values for column in returns]))
    is_triangle = len(cells) > 1 and not (cells[-1, 0] and cells[-1, -1])
    return Match.SURE if is_triangle or shipments[0].mentions(words.SHIPPED) else Match.LIKELY


def _assign(p: Picker) -> list[Column]:
    returns = _returns(p)
    p.pick("shipped", _shipments(p, returns), "holds the number shipped")
    if not p.has("shipped"):
        raise DataError("A warranty table needs a column with the number shipped in each period.")
    pick_labels(p)
    rest = [column for column in p.described.columns if column not in (*returns, *p.roles.values())]
    labels = [c for c in rest if c.sample and all(map(dates.is_period, c.sample)) and len(c.levels) > 1]
    p.pick("installed", labels[:1], "names the period of shipment")
    return returns


def _build(r: RowReader) -> Rows:
    shipped = r.counts(r.roles["shipped"])
    back = np.column_stack([r.counts(column, optional=True) for column in r.others])
    is_filled = np.column_stack([~r.numbers(column, optional=True).blank for column in r.others])
    ages = _ages(r, is_filled, back)
    if (back[ages == 0] > 0).any():
        ages = ages + 1
        r.notes.append("Some units came back in their period of shipment, so each shipment counts from its start.")
    r.refuse(np.sum(back * (ages < 1), axis=1) > 0, "it has returns outside its time in service")
    r.refuse(back.sum(axis=1) > shipped, "more units came back than were shipped")
    exact, oldest = r.options.returns == "exact", ages.max(axis=1)
    r.notes.append(
        f"A return k {r.unit} after shipment was taken to have failed "
        + ("at exactly k." if exact else "between k − 1 and k.")
    )
    if future := int((oldest < 0).sum()):
        r.notes.append(
            f"{counted(future, 'shipment')} after the last returns had no time in service, and did not count."
        )
    row, column = np.nonzero(back)
    upper = ages[row, column].astype(float)
    running = Rows(np.arange(r.size), oldest.astype(float), np.full(r.size, np.inf), shipped - back.sum(axis=1))
    return Rows.joined(Rows(row, upper - (not exact), upper, back[row, column]), running.only(oldest >= 0))


def _ages(r: RowReader, is_filled: Array, back: Array) -> Array:
    """Each cell's age in periods; below 0 for a cell outside its shipment's time in service."""
    headers = [column.header for column in r.others]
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
    used = is_filled if not is_filled.all() else back > 0
    if r.size > 1 and used[(columns < rows)].sum() > used[columns + rows >= max(len(headers), r.size)].sum():
        # The columns are ages, and a later shipment has reached fewer of them.
        reached = (
            is_filled.cumsum(axis=1).argmax(axis=1) if not is_filled.all() else max(len(headers), r.size) - 1 - rows
        )
        first = 0 if meanings.means(r"\D*0", headers[0]) else 1
        return np.where(columns <= np.reshape(reached, (-1, 1)), columns + first, -2)
    places = {meanings.plain(header): place for place, header in enumerate(headers)}
    known = {row: places[meanings.plain(label)] for row, label in enumerate(labels) if meanings.plain(label) in places}
    offset = next((place - row for row, place in known.items()), -1)
    return np.asarray(columns - np.array([known.get(row, row + offset) for row in range(r.size)])[:, None])


LAYOUTS = (
    Layout(
        "a warranty table of shipments and their returns",
        "warranty",
        "the number shipped in each period, then a column for each period's returns",
        _fits,
        _assign,
        _build,
        "Several columns are headed by periods.",
    ),
)
