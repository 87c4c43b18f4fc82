"""Finding the table in a grid: its header and its columns."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from bathtub_core.data import Array, DataError
from bathtub_core.reading import meanings
from bathtub_core.reading.cells import Cells, matches
from bathtub_core.reading.grid.parsing import EMPTY, FIRST_CELLS, HEAD, Grid, tidied
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.numbers import NUMBER, is_value
from bathtub_core.reading.table.header import LONGEST_PREAMBLE, find_header, heads_periods, is_units_row
from bathtub_core.reading.table.non_data_rows import only_data_rows

HEADER_ROOM = 10  # rows kept above the first number, for the header and its units
MOST_TURNED_ROWS, FEWEST_TURNED_COLUMNS = 6, 4  # a table on its side has a row for each role, and several units


@dataclass(frozen=True)
class Table:
    names: list[str]  # unique, and never empty
    headers: list[str]
    cells: list[Cells]
    lines: Array
    header_line: int  # 0 without a header
    titles: str
    separator: str
    notes: list[str]


def find_table(grid: Grid, header_row: int | None) -> Table:
    if not len(grid.lines):
        raise DataError(EMPTY)
    if header_row is None:
        grid = _upright(_below_prose(grid))
    header, first = find_header(grid) if header_row is None else _chosen_header(grid, header_row)
    headers = [""] * len(grid.columns) if header is None else [cell.lstrip("#% ") or cell for cell in grid.row(header)]
    if header is not None and first < len(grid.lines) and is_units_row(units := grid.row(first)):
        headers = [f"{h} ({u.strip('()[]')})" if meanings.plain(u) else h for h, u in zip(headers, units, strict=True)]
        first += 1
    above = first if header is None else header
    adjoins = header and header_row is None and grid.lines[header] - grid.lines[header - 1] == 1
    if header and adjoins and _is_top_half(top := grid.row(header - 1), headers):
        headers, above = [a if a == b else f"{a} {b}" for a, b in zip(top, headers, strict=True)], header - 1
    body, notes = only_data_rows(grid.take(slice(first, None)), None if header is None else grid.row(header))
    if not len(body.lines):
        raise DataError("There are no rows of data below the header. The file needs at least one failure time.")
    if above or grid.preamble.strip():
        notes.insert(0, f"Everything above line {grid.lines[above]} was taken as a title.")
    if header is not None and grid.sheet is None:
        headers = _matched_to_cells(headers, body)
    headers = [" ".join(header.replace(TRUE_NUMBER, "").split()) for header in headers]
    titles = "\n".join([grid.preamble, *(" ".join(row) for row in grid.head[:above])])
    line = 0 if header is None else int(grid.lines[header])
    return Table(_names(headers), headers, body.columns, body.lines, line, titles, grid.separator, notes)


def _chosen_header(grid: Grid, line: int) -> tuple[int | None, int]:
    if line == 0:
        return None, 0
    if line not in grid.lines:
        raise DataError(f"Line {line} is blank or past the end, so it cannot be the header. Use 0 for no header.")
    header = int(np.searchsorted(grid.lines, line))
    return header, header + 1


def _names(headers: list[str]) -> list[str]:
    names: list[str] = []
    for position, header in enumerate(headers, start=1):
        name = header[: meanings.LONGEST_TEXT] or f"Column {position}"
        names.append(f"{name} [{position}]" if name in names else name)
    return names


def _below_prose(grid: Grid) -> Grid:
    """A sheet's header is looked for in its first rows, so a long text above it must go first."""
    if grid.sheet is None or any(is_value(cell) for row in grid.head[LONGEST_PREAMBLE // 2 :] for cell in row):
        return grid
    value = rf"^{NUMBER}( h|\+)?$|^\d+-\d+-\d"
    values = sum(matches(cells, value).astype(int) for cells in grid.columns[:FIRST_CELLS])
    rows = np.flatnonzero(np.asarray(values)[LONGEST_PREAMBLE // 2 :])
    if not rows.size:
        return grid
    first = rows[0] + LONGEST_PREAMBLE // 2 - HEADER_ROOM
    prose = "\n".join(" ".join(grid.row(index)) for index in range(max(first - HEAD, 0), first))
    return replace(grid.take(slice(first, None)), preamble=prose)


def _is_top_half(row: list[str], headers: list[str]) -> bool:
    """Of a header written over two rows."""
    return len(row) > 1 and all(row) and all(headers) and not re.search(r"[\d:]", "".join(row))


def _matched_to_cells(headers: list[str], body: Grid) -> list[str]:
    """Numbers beyond the last header mean that a separator has split a cell, and shifted the rest of its row."""
    named = max((i + 1 for i, header in enumerate(headers) if header), default=0)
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
    if len(rows) > MOST_TURNED_ROWS or len(grid.columns) < FEWEST_TURNED_COLUMNS:
        return grid
    if any(is_value(row[0]) or not row[0] for row in rows) or heads_periods(rows[0], rows[1:]):
        return grid
    roles = [meanings.role_of(row[0]) for row in rows]
    numeric = any(all(is_value(cell) for cell in row[1:] if cell) and row[2] for row in rows)
    headers_across = sum(bool(meanings.role_of(cell)) and not is_value(cell) for cell in rows[0][1:])
    if not numeric or (headers_across > 1 and roles[0] != "time") or (len(rows) > 1 and sum(map(bool, roles)) < 2):
        return grid
    columns = [pa.array(row, pa.string()) for row in rows]
    return tidied(replace(grid, columns=columns, lines=np.full(len(grid.columns), grid.lines[0])))
