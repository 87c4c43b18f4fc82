"""From tables and a recipe to life data. The kind and the roles say how, so nothing here is a guess."""

from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from bathtub_core.data import Array, DataError, LifeData
from bathtub_core.data.export import CONDITION_PREFIX
from bathtub_core.reading import meanings, words
from bathtub_core.reading.building import counts, events, lifetimes
from bathtub_core.reading.building.rows import RowReader, Rows
from bathtub_core.reading.cells import matches
from bathtub_core.reading.columns import Column
from bathtub_core.reading.numbers import numbers
from bathtub_core.reading.questions import BadRows, Question, lines_and_reasons
from bathtub_core.text import counted, listed, quoted

BUILDERS: dict[str | None, Callable[[RowReader], Rows]] = {
    "lifetimes": lifetimes.rows,
    "inspections": counts.inspections,
    "exposure": counts.exposure,
    "warranty": counts.warranty,
    "repairs": events.repairs,
    "readings": events.readings,
}
FEW_BAD_CELLS = 0.2  # of a column of numbers; with more, it is text


def build(r: RowReader, name: str) -> LifeData:
    if r.recipe.failure_codes is not None and r.status is None:
        raise DataError("Failure codes were given, but no column says whether units failed. Name that column too.")
    is_first_event = r.described.second and r.recipe.kind != "repairs"
    rows = (events.first_failures if is_first_event else BUILDERS[r.recipe.kind])(r)
    entry = _entries(r, rows) if rows.entry is None else rows.entry
    _settle_bad_rows(r)
    keep = ~np.append(r.bad, False)[rows.source] & ((rows.count if rows.exposure is None else rows.exposure) > 0)
    upper, keep = _settle_zeros(r, rows, keep)
    failed = np.isfinite(upper[keep])
    if not failed.any():
        _confirm_no_failures(r, int(rows.count[keep].sum()))

    def of_rows(column: Column, values: Array | None = None) -> Array:
        place = (np.asarray(rows.machine) if column.is_second else rows.source)[keep]
        return np.asarray(column.labels[0][column.labels[1][place]] if values is None else values[place])

    modes, kept = r.roles.get("mode") or _codes_as_modes(r), map(r.described.column, r.recipe.conditions)
    data = LifeData.from_intervals(
        rows.lower[keep],
        upper[keep],
        rows.count[keep] if rows.exposure is None else None,
        entry[keep],
        group=of_rows(r.roles["group"]) if "group" in r.roles else None,
        mode=np.where(failed, of_rows(modes), "") if modes and rows.names is None else None,
        conditions={each.name.removeprefix(CONDITION_PREFIX): of_rows(each, _as_numbers(r, each)) for each in kept},
        unit=r.unit if r.recipe.unit is None or "removed" in r.roles else str(r.recipe.unit).strip(),
        name=name,
    )
    if rows.exposure is not None:
        return data.against(rows.count[keep], rows.exposure[keep])
    return data if rows.names is None else data.by_system(rows.names[np.asarray(rows.machine)[keep]])


def _entries(r: RowReader, rows: Rows) -> Array:
    if "entry" not in r.roles:
        return np.zeros(len(rows.source))
    entry: Array = np.nan_to_num(r.ages("entry", optional=True).values)[rows.source]
    in_time = np.where(np.isfinite(rows.upper) & (rows.lower < rows.upper), entry < rows.upper, ~(entry > rows.lower))
    r.refuse(np.isin(np.arange(r.size), rows.source[~in_time]), "the age at entry is past the unit's own time")
    return entry


def _settle_bad_rows(r: RowReader) -> None:
    """Two tables seldom agree in every row, so there a few bad ones are a doubt, and stop nothing."""
    for table, where in ((r.first, ""), (r.second, " of the second table")):
        if not (total := int(table.bad.sum())):
            continue
        if not r.recipe.skip_bad_rows and (not r.described.second or total > len(table.bad) / 2):
            which_table = ", in the second table" if where else ""
            raise BadRows([(line, reason + which_table) for line, reason in sorted(table.listed)], total)
        reasons = "; ".join(f"{count:,} where {reason}" for reason, count in table.reasons.items() if count)
        r.left_out.append(f"Left out: {counted(total, 'row')}{where} that could not be used ({reasons}).")
        if not r.recipe.skip_bad_rows:
            which = lines_and_reasons(sorted(table.listed)[:3], total)
            r.doubts.append(f"{r.left_out[-1]} See {which}. If they are real, the failure rate comes out wrong.")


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
    if r.recipe.zero_failures == "drop":
        r.left_out.append(f"Left out: the failures at time 0, on {where}.")
        return rows.upper, keep & ~zero
    choices = {"Leave them out: they were dead on arrival": "drop"}
    if rows.names is None:  # a repair at age 0 has no rate
        if r.recipe.zero_failures:
            r.notes.append(f"The failures at time 0, on {where}, were taken to lie before {first:g}.")
            return np.where(zero, first, rows.upper), keep
        choices[f"Keep them as left-censored: they failed some time before {first:g}"] = "left-censored"
    question = f"What should be done with the failures at time 0, on {where}?"
    raise Question.about(question, "zero_failures", choices)


def _confirm_no_failures(r: RowReader, units: int) -> None:
    if not units:
        raise DataError("No units are left to analyse. Check the counts and the rows that were left out.")
    if not r.recipe.no_failures:
        choices = {f"All {counted(units, 'unit')} survived": True}
        raise Question.about("There are no failures in these data. Is that right?", "no_failures", choices)


def _codes_as_modes(r: RowReader) -> Column | None:
    """Several failure codes that are more than words for a failure name its modes."""
    codes = {meanings.code_of(code) for code in r.recipe.failure_codes or ()}
    return r.status if len(codes) > 1 and all(meanings.of_code(code) is None for code in codes) else None


def _as_numbers(r: RowReader, column: Column) -> Array | None:
    """With NaN for a blank. None unless every cell is one."""
    if column.kind != "number":
        return None
    cells = pc.if_else(matches(column.cells, f"{words.NO_VALUE}|{words.SPREADSHEET_ERROR}"), "", column.cells)
    reads = [numbers(cells, mark) for mark in sorted(".,", key=lambda mark: mark != (r.recipe.decimal or "."))]
    faults = [np.flatnonzero(~(np.isfinite(read.values) | read.blank) | read.beyond | read.before) for read in reads]
    rows, read = min(zip(faults, reads, strict=True), key=lambda pair: len(pair[0]))
    if 0 < len(rows) <= max(FEW_BAD_CELLS * len(cells), 1) and column is not r.roles.get("group"):
        lines = (r.second if column.is_second else r.first).lines
        which = lines_and_reasons([(lines[row], quoted(cells[row].as_py())) for row in rows[:8].tolist()], len(rows))
        r.doubts.append(
            f"Column {quoted(column.name)} holds numbers, except on {which}. It was kept as text, so it can only be a "
            "category. Correct the file to give it a law."
        )
    return None if rows.size else read.values
