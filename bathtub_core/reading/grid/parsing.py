"""A sheet of text cells, and splitting text into one."""

import contextlib
import io
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from bathtub_core.data import Array, DataError
from bathtub_core.reading.cells import Cells, filled
from bathtub_core.reading.recipe import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from bathtub_core.work import cached_property

NO_TIMES = "No times were found: this does not look like a table of numbers. Start from a template."
EMPTY = "The file is empty. It needs at least one failure time."
TOO_MANY_ROWS = f"The file has more than {MOST_ROWS:,} rows. Group equal times into a count column."
OPEN_QUOTE = 'The text cannot be split into rows. Look for a quotation mark (") that is not closed.'
HEAD = 200  # rows that are looked at to work out a layout
LONGEST_ROWS = 1_000_000  # bytes, on average
BLANKS = " \t\r\n\xa0\u202f\u2009\ufeff\x1a"
FIRST_CELLS = 50  # of a row: enough to tell data from prose, however wide it is
EARLY_BYTES = 200_000  # whose lines are counted in Python, which is too slow for a whole file
CELLS_AT_ONCE = 2_000_000  # pandas makes an object of each, so this bounds the memory


@dataclass(frozen=True)
class Grid:
    columns: list[Cells]
    lines: Array  # each row's line in the file
    sheet: str | None = None
    separator: str = ""
    preamble: str = ""  # the prose that stood above it

    @cached_property
    def head(self) -> list[list[str]]:
        return [list(row) for row in zip(*(column[:HEAD].to_pylist() for column in self.columns), strict=True)]

    def row(self, index: int) -> list[str]:
        return [column[index].as_py() for column in self.columns]

    def take(self, rows: Array | slice) -> Self:
        columns = [column[rows] if isinstance(rows, slice) else column.filter(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])


def require_size(rows: int, columns: int = 1) -> None:
    if rows > MOST_ROWS + HEAD:
        raise DataError(TOO_MANY_ROWS)
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise DataError(
            f"The table is too large: the limits are {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells. "
            "Keep only the columns that hold life data."
        )


def parse(text: bytes, separator: str, sheet: str | None = None) -> Grid:
    """UTF-8 text with \\n line ends to a grid without blank rows."""
    require_size(rows := text.count(b"\n") + 1)
    require_size(1, text.count(separator.encode()) // rows)
    if b'"' not in text:
        columns = _split(text, separator)
        return tidied(Grid(columns, np.arange(rows) + 1, sheet, separator))
    columns = _split_quoted(text, separator)
    spans = np.ones(len(columns[0]), dtype=int)
    if sheet is None:
        spans += sum(np.asarray(pc.count_substring(column, "\n")) for column in columns)
    return tidied(Grid(columns, np.cumsum(spans) - spans + 1, sheet, separator))


def _split(text: bytes, separator: str) -> list[Cells]:
    """Several times faster than a CSV parser, and unlike Arrow's own it takes rows of different lengths."""
    lines = pc.split_pattern(pa.array([text], pa.string()), "\n").flatten()
    require_size(len(lines), pc.max(pc.count_substring(lines, separator)).as_py() + 1)
    rows = pc.split_pattern(lines, separator)
    starts, widths = np.asarray(rows.offsets)[:-1], np.diff(rows.offsets)
    return [rows.values.take(pa.array(starts + i, mask=widths <= i)).fill_null("") for i in range(widths.max())]


def _split_quoted(text: bytes, separator: str) -> list[Cells]:
    if len(text) > LONGEST_ROWS * (text.count(b"\n") + 1):
        raise DataError("The lines are too long for a table. Put each unit on a line of its own.")
    raw = np.frombuffer(text + b"\n", np.uint8)
    bare = raw[~np.logical_xor.accumulate(raw == ord('"'))]
    ends = np.flatnonzero(bare[(bare == 10) | (bare == ord(separator))] == 10)
    # A stray quotation mark can hide separators from that count, so the first lines are also counted as they stand.
    early = max(line.count(separator.encode()) for line in text[:EARLY_BYTES].split(b"\n")) + 1
    widest = int(np.diff(ends, prepend=-1).max(initial=1))
    width = max(widest, min(early, MOST_COLUMNS))
    require_size(len(ends), width)
    if b' "' not in text and not text.count(b'"') % 2:  # Arrow is faster, but takes only even rows and tidy quotes
        with contextlib.suppress(pa.ArrowInvalid):
            names = list(map(str, range(widest)))
            table = csv.read_csv(
                io.BytesIO(text + b"\n"),
                csv.ReadOptions(column_names=names),
                csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
                csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            )
            if len(table) == len(ends):
                return [column.combine_chunks() for column in table.columns]
    layout = {"sep": separator, "header": None, "skip_blank_lines": False, "skipinitialspace": separator != "\t"}
    as_text = {"names": range(width), "index_col": False, "dtype": object, "na_filter": False}
    try:
        frames = pd.read_csv(io.BytesIO(b"\n" + text), chunksize=CELLS_AT_ONCE // width, **layout, **as_text)
        parts = [[pa.array(frame[name].to_numpy(), pa.string()) for name in frame] for frame in frames]
    except (pd.errors.ParserError, UnicodeDecodeError):
        raise DataError(OPEN_QUOTE) from None
    return [pa.concat_arrays(column)[1:] for column in zip(*parts, strict=True)]


def tidied(grid: Grid) -> Grid:
    columns = [pc.utf8_trim(column, BLANKS) for column in grid.columns]
    used = [filled(column) for column in columns]
    width = max((i + 1 for i, cells in enumerate(used) if cells.any()), default=0)
    return replace(grid, columns=columns[:width]).take(np.logical_or.reduce(used))
