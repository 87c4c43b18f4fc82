"""Finding the table in a grid: its header and its columns."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from bathtub_core.data.life_data import Array, DataError
from bathtub_core.reading import vocabulary
from bathtub_core.reading.cells import is_date, is_number, is_value
from bathtub_core.reading.grid import HEAD, Cells, Grid, filled, matches, tidied
from bathtub_core.reading.header import find_header, is_units_row
from bathtub_core.reading.non_data_rows import only_data_rows
from bathtub_core.reading.options import quoted


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    header: str
    cells: Cells

    @cached_property
    def sample(self) -> list[str]:
        return list(self.cells.filter(filled(self.cells))[:HEAD].to_pylist())

    @cached_property
    def kind(self) -> str:
        """What most cells hold: "empty", "date", "number" or "text"."""
        known = [cell for cell in self.sample if not vocabulary.means(vocabulary.NOTHING + "|inf|infinity", cell)]
        if not known:
            return "empty"
        dates = sum(map(is_date, known))
        if dates and (dates >= len(known) / 2 or not any(map(is_number, known))):
            return "date"
        return "number" if sum(map(is_number, known)) >= len(known) / 2 else "text"


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    lines: Array
    header_line: int  # 0 without a header
    titles: str
    separator: str
    notes: list[str] = field(default_factory=list)

    def column(self, name: object) -> Column:
        """By header, or by position from 1."""
        wanted = str(name).strip()
        for found in (
            [column for column in self.columns if column.name == wanted],
            [column for column in self.columns if column.name.casefold() == wanted.casefold()],
            self.columns[int(wanted) - 1 : int(wanted)] if wanted.isdecimal() and len(wanted) < 5 else [],
        ):
            if found:
                return found[0]
        names = ", ".join(quoted(column.name) for column in self.columns[:30])
        raise DataError(f"There is no column {quoted(wanted)}. The columns are: {names}.")


def find_table(grid: Grid, header_row: int | None) -> Table:
    if not len(grid.lines):
        raise DataError("The file is empty. It needs at least one failure time.")
    grid = _upright(grid) if header_row is None else grid
    if header_row is None:
        header, first = find_header(grid)
    elif header_row == 0:
        header, first = None, 0
    elif header_row in grid.lines:
        header = int(np.searchsorted(grid.lines, header_row))
        first = header + 1
    else:
        raise DataError(f"Line {header_row} is blank or past the end, so it cannot be the header. Use 0 for no header.")
    headers = [""] * len(grid.columns) if header is None else [cell.lstrip("#% ") or cell for cell in grid.row(header)]
    if header is not None and first < len(grid.lines) and is_units_row(units := grid.row(first)):
        headers = [
            f"{h} ({u.strip('()[]')})" if vocabulary.plain(u) else h for h, u in zip(headers, units, strict=True)
        ]
        first += 1
    above = first if header is None else header
    adjoins = header and header_row is None and grid.lines[header] - grid.lines[header - 1] == 1
    if header and adjoins and _is_top_half(grid.row(header - 1), headers):
        headers, above = [f"{top} {rest}" for top, rest in zip(grid.row(header - 1), headers, strict=True)], header - 1
    notes = [f"Everything up to line {grid.lines[above - 1]} was taken as a title."] if above else []
    body, skipped = only_data_rows(grid.take(slice(first, None)), None if header is None else grid.row(header))
    if not len(body.lines):
        raise DataError("There are no rows of data below the header. The file needs at least one failure time.")
    if header is not None and grid.sheet is None:
        headers = _matched_to_cells(headers, body)
    names: list[str] = []
    for position, text in enumerate(headers, start=1):
        name = " ".join(text.split())[:200] or f"Column {position}"
        names.append(f"{name} [{position}]" if name in names else name)
    columns = [Column(*parts) for parts in zip(names, headers, body.columns, strict=True)]
    titles = " ".join(cell for row in grid.head[:above] for cell in row)
    line = 0 if header is None else int(grid.lines[header])
    return Table(columns, body.lines, line, titles, grid.separator, notes + skipped)


def _is_top_half(row: list[str], headers: list[str]) -> bool:
    """Of a header written over two rows."""
    return len(row) > 1 and all(
        cell and header and not re.search(r"[\d:]", cell) for cell, header in zip(row, headers, strict=True)
    )


def _matched_to_cells(headers: list[str], body: Grid) -> list[str]:
    """Numbers beyond the last header mean that a separator has split a cell, and shifted the rest of its row."""
    named = max(i + 1 for i, header in enumerate(headers) if header) if any(headers) else 0
    if named == len(headers):
        return headers
    if named + 1 == len(headers) and [row[0] for row in body.head] == [str(i + 1) for i in range(len(body.head))]:
        return ["#", *headers[:-1]]  # R writes row numbers without a header
    for cells in body.columns[named:] if named > 1 and body.separator in (",", " ") else ():
        if (shifted := matches(cells, r"^[\d.+]+$|^[fs]$")).any():
            raise DataError(
                f"Line {body.lines[shifted][0]} has more cells than the header. "
                "Name every column, and put quotation marks around numbers that hold a comma or a space."
            )
    return headers


def _upright(grid: Grid) -> Grid:
    """A table that runs across the page, with its headers down the first column, is turned."""
    rows = grid.head
    if len(rows) > 6 or len(grid.columns) < 4 or any(is_value(row[0]) or not row[0] for row in rows):
        return grid
    roles = [vocabulary.role_of(row[0]) for row in rows]
    numeric = any(all(is_value(cell) for cell in row[1:] if cell) and row[2] for row in rows)
    headers_across = sum(bool(vocabulary.role_of(cell)) and not is_value(cell) for cell in rows[0][1:])
    if not numeric or (headers_across > 1 and roles[0] != "time") or (len(rows) > 1 and sum(map(bool, roles)) < 2):
        return grid
    columns = [pa.array(row, pa.string()) for row in rows]
    return tidied(Grid(columns, np.full(len(grid.columns), grid.lines[0]), grid.sheet, grid.separator))
