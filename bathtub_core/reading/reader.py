"""The one reader behind upload, paste, `read_data` and the command line."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import numpy as np

from bathtub_core.data.life_data import Array, DataError, LifeData
from bathtub_core.reading import vocabulary
from bathtub_core.reading.clues import is_list
from bathtub_core.reading.decoding import decode
from bathtub_core.reading.delimited import text_grid
from bathtub_core.reading.grid import Grid
from bathtub_core.reading.layouts import Layout, as_one_column
from bathtub_core.reading.options import (
    MOST_BYTES,
    MOST_ROWS,
    BadRows,
    Options,
    Question,
    lines_and_reasons,
    quoted,
)
from bathtub_core.reading.roles import assign
from bathtub_core.reading.table import Table, find_table
from bathtub_core.reading.workbooks import is_workbook, workbook_grids
from bathtub_core.text import counted, listed

LARGE = 5_000_000  # bytes
Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]


@dataclass
class Reading:
    """How far the reader got, and what it took each thing to be. It has either `data` or an `error`."""

    data: LifeData | None = None
    error: DataError | None = None
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    raw: list[tuple[int, list[str]]] = field(default_factory=list)  # the first lines, by their number
    header_row: int | None = None
    column_names: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # by role
    codes: dict[str, bool] = field(default_factory=dict)
    left_out: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def account(self) -> list[str]:
        """What was assumed or left out, for whoever uses the data later."""
        meanings = []
        for failed, what in ((True, "a failure"), (False, "a survivor")):
            if codes := [quoted(code) if code else "a blank" for code in self.codes if self.codes[code] == failed]:
                meanings.append(f"{listed(codes, 'or')} as {what}")
        codes_read = [f"Read {listed(meanings)}."] if meanings else []
        left_out = [f"Left out: {lines_and_reasons(self.left_out)}."] if self.left_out else []
        return codes_read + self.notes + left_out

    def result(self) -> LifeData:
        if self.data is None:
            raise self.error or DataError("Nothing was read.")
        return self.data


def read_data(
    source: Source,
    *,
    sheet: str | None = None,
    header_row: int | None = None,
    columns: Mapping[str, str | None] | None = None,
    failure_codes: Sequence[object] | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    observed_until: object = None,
    zero_failures: str | None = None,
    skip_bad_rows: bool = False,
    unit: str | None = None,
    encoding: str | None = None,
) -> LifeData:
    """Reads a CSV, TSV, text, xlsx, xls or ods file, given as a path, as bytes or as an open file.

    Where two readings are plausible it raises a DataError that names the argument to set:

    sheet: the sheet's name.
    header_row: the header's line in the file, or 0 for none.
    columns: roles mapped to headers or positions, such as {"time": "Hours"}. None says that no column has the role.
    failure_codes: the status codes that mean a failure; all others are survivors.
    decimal: "." or ",".
    day_first: whether 01/02/2024 is in February.
    observed_until: the date up to which units without an end date were observed.
    zero_failures: "drop" or "left-censored", for failures at time 0.
    skip_bad_rows: leave out rows that cannot be read.
    unit: the time unit's name. Ages from dates are converted to it.
    encoding: the text's encoding.
    """
    if isinstance(failure_codes, str | int):
        failure_codes = [failure_codes]
    options = Options(
        sheet, header_row, columns or {}, failure_codes, decimal, day_first, observed_until, zero_failures,
        skip_bad_rows, unit, encoding,
    )  # fmt: skip
    return read(*load(source), options).result()


def load(source: Source) -> tuple[bytes, str]:
    """The content, read no further than the size limit, and a name for it."""
    if isinstance(source, bytes | bytearray):
        return bytes(source), ""
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                return load(file)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or "not a valid path"
            raise DataError(f"Cannot open {str(source)[:200]!r}: {reason}. Check the file's name and folder.") from None
    if not hasattr(source, "read"):
        raise DataError(
            "read_data takes a path, bytes or an open file. For columns in memory, use LifeData.from_times."
        )
    content = source.read(MOST_BYTES + 1)
    return content.encode() if isinstance(content, str) else content, Path(str(getattr(source, "name", ""))).name


def read(content: bytes, name: str, options: Options) -> Reading:
    reading = Reading()
    try:
        grid = _grid(content, options, reading)
        reading.sheet = grid.sheet
        reading.raw = list(zip(grid.lines[: len(grid.head)].tolist(), grid.head, strict=True))
        reading.data = _interpret(find_table(grid, options.header_row), name, options, reading)
    except DataError as error:
        reading.error = error.with_traceback(None)  # the traceback would keep the whole table alive
    return reading


def _grid(content: bytes, options: Options, reading: Reading) -> Grid:
    if len(content) > MOST_BYTES:
        raise DataError(f"The file is larger than {MOST_BYTES // 10**6} MB. Remove columns, or group equal times.")
    if not is_workbook(content):
        text, guessed = decode(content, options.encoding)
        if guessed:
            reading.notes.append(f"The text was taken to be in the {guessed} encoding.")
        if (
            len(text) > LARGE
            and (end := text.rfind(b"\n", 0, LARGE // 10)) > 0
            and _fails_at_its_start(text[:end], options)
        ):
            text = text[:end]  # its start will give the same error at once, and a preview to go with it
        return text_grid(text, options)
    grids, reading.sheets = workbook_grids(content, options.sheet)
    scores = [_sheet_score(grid) if len(grids) > 1 else 0 for grid in grids]
    best = [grid for grid, score in zip(grids, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores):
        choices = {f"{grid.sheet} ({counted(len(grid.lines), 'row')})": grid.sheet for grid in best}
        raise Question("Which sheet holds the data?", "sheet", choices)
    if len(reading.sheets) > 1:
        reading.notes.append(f"Only the sheet {quoted(best[0].sheet or '')} was read.")
    return best[0]


def _fails_at_its_start(start: bytes, options: Options) -> bool:
    """Whether the layout of a file cannot be worked out from its start, which is all that a layout depends on."""
    try:
        grid = text_grid(start, options)
    except DataError:
        return False  # perhaps only cut inside a quoted cell
    try:
        table = find_table(grid, options.header_row)
        if not is_list(table, options.columns):
            assign(table, options.columns)
    except DataError:
        return True
    return False


def _sheet_score(grid: Grid) -> int:
    """0 for a sheet without numbers, 1 for a few stray ones, 2 for what could be life data."""
    try:
        table = find_table(grid, None)
    except DataError:
        return 0
    values = [column for column in table.columns if column.kind in ("number", "date")]
    named = any(vocabulary.role_of(column.header) not in (None, "identifier") for column in values)
    return bool(values) + (any(len(column.sample) > (0 if named else 4) for column in values))


def _interpret(table: Table, name: str, options: Options, reading: Reading) -> LifeData:
    reading.header_row, reading.column_names = table.header_line, [column.name for column in table.columns]
    reading.notes += table.notes
    if is_list(table, options.columns):
        table = as_one_column(table)
        roles = {"time": table.columns[0]}
    else:
        roles = assign(table, options.columns)
    if len(table.lines) > MOST_ROWS:
        raise DataError(f"The file has more than {MOST_ROWS:,} rows. Group equal times into a count column.")
    reading.columns = {role: column.name for role, column in roles.items()}
    layout = Layout(table, roles, options)
    reading.codes = layout.status.codes if layout.status else {}
    rows = layout.observations()
    entry = layout.entries()[rows.source]
    too_late = np.where(
        rows.lower < rows.upper,
        (entry >= rows.upper) | (np.isinf(rows.upper) & (entry > rows.lower)),
        entry > rows.lower,
    )
    layout.refuse(
        np.isin(np.arange(layout.size), rows.source[too_late]), "the age at entry is past the unit's own time"
    )
    unit = _unit(table, layout, options)

    if total := int(layout.bad.sum()):
        bad_rows = [(int(table.lines[row]), reason) for row, reason in sorted(layout.reasons.items())]
        if not options.skip_bad_rows:
            raise BadRows(bad_rows, total)
        reading.left_out = bad_rows
        reading.notes.append(
            f"{counted(total, 'row')} that could not be read {'was' if total == 1 else 'were'} left out, as you chose."
        )
    keep = ~layout.bad[rows.source] & (rows.count > 0)
    upper, keep = _settle_zeros(rows.lower, rows.upper, keep, table.lines[rows.source], options, reading)
    if not np.isfinite(upper[keep]).any():
        raise DataError("There are no failures in these data, and a fit needs at least one. Check the status column.")
    unused = [quoted(c.name) for c in table.columns if c not in roles.values() and c.kind != "empty"]
    reading.notes += layout.notes
    if unused:
        reading.notes.append(f"Not used: {listed(unused)}.")
    group, mode = (
        None if (labels := layout.labels(role)) is None else labels[rows.source[keep]] for role in ("group", "mode")
    )
    if mode is not None:
        mode = np.where(np.isfinite(upper[keep]), mode, "")
    return LifeData.from_intervals(
        rows.lower[keep], upper[keep], rows.count[keep], entry[keep], group=group, mode=mode, unit=unit, name=name
    )


def _unit(table: Table, layout: Layout, options: Options) -> str:
    """A column may give each row's unit. Rows in different units must not be pooled."""
    for column in table.columns:
        if column.kind == "text" and column not in layout.roles.values():
            units = {vocabulary.unit_of(f"({cell})") for cell in set(column.sample)}
            if units <= vocabulary.UNITS.keys() and max(map(len, column.sample)) > (len(units) > 1):
                if len(units) > 1:
                    raise DataError(f"Column {quoted(column.name)} mixes {listed(sorted(units))}. Use one unit.")
                layout.unit = layout.unit or units.pop()
    return layout.unit if options.unit is None or "installed" in layout.roles else options.unit.strip()


def _settle_zeros(
    lower: Array, upper: Array, keep: Array, lines: Array, options: Options, reading: Reading
) -> tuple[Array, Array]:
    zero = keep & (upper == 0)
    if not zero.any():
        return upper, keep
    ages = np.concatenate([lower[keep], upper[keep]])
    first = ages[ages > 0].min(initial=np.inf)
    if not np.isfinite(first):
        raise DataError("Every time is 0, so there is no lifetime to analyse. Check the time column.")
    places = [str(line) for line in lines[zero][:8]]
    where = f"line {places[0]}" if len(places) == 1 else f"lines {listed(places, total=int(zero.sum()))}"
    if options.zero_failures is None:
        choices = {
            "Leave them out: they were dead on arrival": "drop",
            f"Keep them as left-censored: they failed some time before {first:g}": "left-censored",
        }
        raise Question(f"What should be done with the failures at time 0, on {where}?", "zero_failures", choices)
    if options.zero_failures == "drop":
        reading.notes.append(f"The failures at time 0, on {where}, were left out, as you chose.")
        return upper, keep & ~zero
    reading.notes.append(f"The failures at time 0, on {where}, were taken to lie before {first:g}, as you chose.")
    return np.where(zero, first, upper), keep
