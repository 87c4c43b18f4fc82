"""The one reader behind upload, paste, `read_data` and the command line."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

import pandas as pd

from bathtub_core.data import DataError, LifeData
from bathtub_core.reading import meanings
from bathtub_core.reading.assembly import assemble
from bathtub_core.reading.columns.described import Column, describe
from bathtub_core.reading.columns.leftovers import account_for
from bathtub_core.reading.columns.lists import as_one_column, is_list
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.grid.decoding import decode
from bathtub_core.reading.grid.delimited import text_grid
from bathtub_core.reading.grid.parsing import Grid
from bathtub_core.reading.grid.workbooks import is_workbook, workbook_grids
from bathtub_core.reading.layouts import Layout, choose
from bathtub_core.reading.layouts.rows import RowReader
from bathtub_core.reading.options import MOST_BYTES, MOST_ROWS, Options
from bathtub_core.reading.questions import Question, lines_and_reasons, quoted
from bathtub_core.reading.table.finding import Table, find_table
from bathtub_core.text import counted, listed
from bathtub_core.work import report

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
    kind: str | None = None
    column_names: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # by role
    codes: dict[str, bool] = field(default_factory=dict)
    left_out: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def named_columns(self) -> list[str]:
        """The headers of the columns that the data came from, where a few headers say it all."""
        return list(self.columns.values()) if self.header_row and self.kind != "warranty" else []

    def account(self) -> list[str]:
        """What was assumed or left out, for whoever uses the data later."""
        senses = []
        meant = ("a repair", "no repair") if self.kind == "repairs" else ("a failure", "a survivor")
        for failed, what in zip((True, False), meant, strict=True):
            if codes := [quoted(code) if code else "a blank" for code in self.codes if self.codes[code] == failed]:
                senses.append(f"{listed(codes, 'or')} as {what}")
        codes_read = [f"Read {listed(senses)}."] if senses else []
        left_out = [f"Left out: {lines_and_reasons(self.left_out)}."] if self.left_out else []
        return codes_read + self.notes + left_out

    def result(self) -> LifeData:
        if self.data is None:
            raise self.error or DataError("Nothing was read.")
        return self.data


def read_data(
    source: Source | pd.DataFrame | pd.Series,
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
    kind: str | None = None,
    returns: str | None = None,
    no_failures: bool = False,
    in_service: object = None,
) -> LifeData:
    """Reads a CSV, TSV, text, xlsx, xls or ods file, given as a path, as bytes or as an open file; or a DataFrame.

    Where two readings are plausible it raises a DataError that names the argument to set:

    sheet: the sheet's name.
    header_row: the header's line in the file, or 0 for none.
    columns: roles mapped to headers or positions, such as {"time": "Hours"}. None says that no column has the role.
    failure_codes: the status codes that mean a failure; all others are survivors.
    decimal: "." or ",".
    day_first: whether 01/02/2024 is in February.
    observed_until: the date up to which units without an end date were observed; for a repair log of ages, the age.
    zero_failures: "drop" or "left-censored", for failures at time 0.
    skip_bad_rows: leave out rows that cannot be read.
    unit: the time unit's name. Ages from dates are converted to it.
    encoding: the text's encoding.
    kind: "lifetimes", "repairs", "inspections" or "warranty".
    returns: "interval" or "exact": whether a return k months after shipment failed in (k - 1, k], or at k.
    no_failures: confirms that no unit failed.
    in_service: the date on which the systems of a dated repair log started, or "first" for each one's first row.
    """
    if isinstance(source, pd.DataFrame | pd.Series):
        source, decimal = _as_text(pd.DataFrame(source), decimal)
    if isinstance(failure_codes, str | int):
        failure_codes = [failure_codes]
    options = Options(
        sheet, header_row, columns or {}, failure_codes, decimal, day_first, observed_until, zero_failures,
        skip_bad_rows, unit, encoding, kind, returns, no_failures, in_service,
    )  # fmt: skip
    return read(*load(source), options).result()


def _as_text(frame: pd.DataFrame, decimal: str | None) -> tuple[bytes, str | None]:
    """A frame goes through the same stages as a file. Its index counts only if it has a name."""
    has_header = not isinstance(frame.columns, pd.RangeIndex)
    decimal = decimal or ("." if any(dtype.kind == "f" for dtype in frame.dtypes) else None)
    blank = "" if frame.shape[1] > 1 else "#N/A"  # an empty line would be passed over
    has_index = any(frame.index.names)
    text = frame.to_csv(sep="\t", na_rep=blank, header=has_header, index=has_index, decimal=decimal or ".")
    return text.encode(errors="replace"), decimal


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
            "read_data takes a path, bytes, an open file or a DataFrame. For plain lists, use LifeData.from_times."
        )
    content = source.read(MOST_BYTES + 1)
    return content.encode() if isinstance(content, str) else content, Path(str(getattr(source, "name", ""))).name


def read(content: bytes, name: str, options: Options) -> Reading:
    """Takes the file through the stages. Each notes in the result what it found, so that an error leaves a trail."""
    reading = Reading()
    try:
        if len(content) > MOST_BYTES:
            raise DataError(f"The file is larger than {MOST_BYTES // 10**6} MB. Remove columns, or group equal times.")
        report(0, "Reading the file")
        grid = (_best_sheet if is_workbook(content) else _text)(content, options, reading)
        reading.sheet, reading.raw = (
            grid.sheet,
            list(zip(grid.lines[: len(grid.head)].tolist(), grid.head, strict=True)),
        )
        report(0.3, "Finding the table")
        table = find_table(grid, options.header_row)
        reading.header_row, reading.column_names = table.header_line, table.names
        reading.notes += table.notes
        report(0.5, "Reading its columns")
        reading.data = _data(*_laid_out(table, options), name, reading)
    except DataError as error:
        reading.error = error.with_traceback(None)  # the traceback would keep the whole table alive
    return reading


def _text(content: bytes, options: Options, reading: Reading) -> Grid:
    text, guessed = decode(content, options.encoding)
    if guessed:
        reading.notes.append(f"The text was taken to be in the {guessed} encoding.")
    if len(text) > LARGE and (end := text.rfind(b"\n", 0, LARGE // 5)) > 0 and _has_no_layout(text[:end], options):
        text = text[:end]  # its start will give the same error at once, and a preview to go with it
    return text_grid(text, options)


def _has_no_layout(start: bytes, options: Options) -> bool:
    try:
        grid = text_grid(start, options)
    except DataError:
        return False  # perhaps only cut inside a quoted cell
    try:
        _laid_out(find_table(grid, options.header_row), options)
    except DataError:
        return True
    return False


def _best_sheet(content: bytes, options: Options, reading: Reading) -> Grid:
    sheets, reading.sheets = workbook_grids(content, options.sheet)
    errors = [each for each in sheets.values() if isinstance(each, DataError)]
    scores = {
        name: _sheet_score(grid) if len(sheets) > 1 else 0 for name, grid in sheets.items() if isinstance(grid, Grid)
    }
    top = max(scores.values(), default=0)
    if errors and top < 2:
        raise errors[0]
    best = [grid for name, grid in sheets.items() if isinstance(grid, Grid) and scores[name] == top]
    if len(best) > 1 and top:
        choices = {f"{grid.sheet} ({counted(len(grid.lines), 'row')})": grid.sheet for grid in best}
        raise Question.about("Which sheet holds the data?", "sheet", choices)
    if len(reading.sheets) > 1:
        reading.notes += [f"Only the sheet {quoted(best[0].sheet or '')} was read.", *map(str, errors)]
    return best[0]


def _sheet_score(grid: Grid) -> int:
    """0 for a sheet without numbers, 1 for a few stray ones, 2 for what could be life data."""
    try:
        columns = describe(find_table(grid, None)).columns
    except DataError:
        return 0
    values = [column for column in columns if column.kind in ("number", "date")]
    named = any(meanings.role_of(column.header) not in (None, "identifier") for column in values)
    return bool(values) + (any(len(column.sample) > (0 if named else 4) for column in values))


def _laid_out(table: Table, options: Options) -> tuple[Layout, Picker, list[Column]]:
    """The layout, the columns' roles, and the other columns that the layout reads."""
    described = describe(table)
    if is_list(described, options):
        described, options = describe(as_one_column(table)), replace(options, columns={"time": "1"})
    if len(described.table.lines) > MOST_ROWS:
        raise DataError(f"The file has more than {MOST_ROWS:,} rows. Group equal times into a count column.")
    picker = Picker(described, options)
    layout = choose(picker)
    return layout, picker, layout.assign(picker) or []


def _data(layout: Layout, picker: Picker, others: list[Column], name: str, reading: Reading) -> LifeData:
    reading.kind, reading.columns = layout.kind, {role: column.name for role, column in picker.roles.items()}
    leftovers, reader = account_for(picker, layout.kind, others), RowReader(picker, others)
    rows = layout.build(reader)
    reading.codes = reader.status.codes if reader.status else {}
    data = assemble(reader, rows, leftovers, name)
    reading.notes += [f"The table was read as {layout.name}."] if layout.kind != "lifetimes" else []
    reading.notes += reader.notes + leftovers.notes
    reading.left_out = reader.bad_rows
    return data
