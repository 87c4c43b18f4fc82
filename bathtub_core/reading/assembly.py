"""Stage 5: from a layout's rows to life data, once every bad row and every failure at time 0 has been settled."""

from __future__ import annotations

import numpy as np

from bathtub_core.data import Array, DataError, LifeData
from bathtub_core.reading.columns.leftovers import Leftovers, condition_values, labels_of
from bathtub_core.reading.layouts.rows import Histories, RowReader, Rows
from bathtub_core.reading.questions import Answer, BadRows, Question, quoted
from bathtub_core.text import counted, listed


def assemble(r: RowReader, rows: Rows, leftovers: Leftovers, name: str) -> LifeData:
    if r.options.failure_codes is not None and r.status is None:
        raise DataError("Failure codes were given, but no column says whether units failed. Name that column too.")
    entry = _entries(r, rows)
    _settle_bad_rows(r)
    keep = ~r.bad[rows.source] & (rows.count > 0)
    upper, keep = _settle_zeros(r, rows, keep)
    if not np.isfinite(upper[keep]).any():
        _confirm_no_failures(r, int(rows.count[keep].sum()))
    source = rows.source[keep]
    group = labels_of(r.roles["group"])[source] if "group" in r.roles else None
    modes = labels_of(r.roles["mode"]) if "mode" in r.roles else r.status.labels if r.status else None
    is_converted = r.options.unit is None or ("removed" in r.roles and "time" not in r.roles)
    data = LifeData.from_intervals(
        rows.lower[keep],
        upper[keep],
        rows.count[keep],
        entry[keep],
        group=group,
        mode=None if modes is None else np.where(np.isfinite(upper[keep]), modes[source], ""),
        conditions={key: condition_values(column, r.decimal)[source] for key, column in leftovers.conditions.items()},
        unit=r.unit or leftovers.unit if is_converted else str(r.options.unit).strip(),
        name=name,
    )
    return data.by_system(rows.system[keep]) if isinstance(rows, Histories) else data


def _entries(r: RowReader, rows: Rows) -> Array:
    if isinstance(rows, Histories):
        return rows.entry
    if "entry" not in r.roles:
        return np.zeros(len(rows.source))
    entry: Array = np.nan_to_num(r.ages("entry", optional=True).values)[rows.source]
    in_time = np.where(np.isfinite(rows.upper) & (rows.lower < rows.upper), entry < rows.upper, ~(entry > rows.lower))
    r.refuse(np.isin(np.arange(r.size), rows.source[~in_time]), "the age at entry is past the unit's own time")
    return entry


def _settle_bad_rows(r: RowReader) -> None:
    if total := int(r.bad.sum()):
        if not r.options.skip_bad_rows:
            raise BadRows(r.bad_rows, total)
        were = "was" if total == 1 else "were"
        r.notes.append(f"{counted(total, 'row')} that could not be read {were} left out, as you chose.")


def _settle_zeros(r: RowReader, rows: Rows, keep: Array) -> tuple[Array, Array]:
    """The upper bounds, and the rows to keep."""
    zero = keep & (rows.upper == 0)
    if not zero.any():
        return rows.upper, keep
    ages = np.concatenate([rows.lower[keep], rows.upper[keep]])
    first = ages[ages > 0].min(initial=np.inf)
    if not np.isfinite(first):
        raise DataError("Every time is 0, so there is no lifetime to analyse. Check the time column.")
    places = [str(line) for line in r.table.lines[rows.source[zero][:8]]]
    where = f"line {places[0]}" if len(places) == 1 else f"lines {listed(places, total=int(zero.sum()))}"
    if isinstance(rows, Histories) and r.options.zero_failures != "drop":
        choices = {"Leave them out: they were faults on delivery": "drop"}
        raise Question.about(f"A repair at age 0 has no rate. What about those on {where}?", "zero_failures", choices)
    if r.options.zero_failures is None:
        choices = {
            "Leave them out: they were dead on arrival": "drop",
            f"Keep them as left-censored: they failed some time before {first:g}": "left-censored",
        }
        raise Question.about(f"What should be done with the failures at time 0, on {where}?", "zero_failures", choices)
    if r.options.zero_failures == "drop":
        r.notes.append(f"The failures at time 0, on {where}, were left out, as you chose.")
        return rows.upper, keep & ~zero
    r.notes.append(f"The failures at time 0, on {where}, were taken to lie before {first:g}, as you chose.")
    return np.where(zero, first, rows.upper), keep


def _confirm_no_failures(r: RowReader, units: int) -> None:
    if not units:
        raise DataError("No units are left to analyse. Check the counts and the rows that were left out.")
    if not r.options.no_failures:
        choices = {f"Yes, all {counted(units, 'unit')} survived": Answer("no_failures", True)}
        for code in r.status.codes if r.status else ():
            choices[f"No, {quoted(code) if code else 'a blank'} is a failure"] = Answer("failure_codes", [code])
        raise Question("There are no failures in these data. Is that right?", choices)
