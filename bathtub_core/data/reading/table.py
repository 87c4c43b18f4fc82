"""Finding the table in a grid: its header and its columns."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from bathtub_core.data.life_data import Array, DataError
from bathtub_core.data.reading import vocabulary
from bathtub_core.data.reading.asides import RULE, without_asides
from bathtub_core.data.reading.cells import is_date, is_number, is_value
from bathtub_core.data.reading.grid import HEAD, Cells, Grid, filled, matches, tidied
from bathtub_core.data.reading.options import quoted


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
        header, first = _find_header(grid)
    elif header_row == 0:
        header, first = None, 0
    elif header_row in grid.lines:
        header = int(np.searchsorted(grid.lines, header_row))
        first = header + 1
    else:
        raise DataError(f"Line {header_row} is blank or past the end, so it cannot be the header. Use 0 for no header.")
    headers = [""] * len(grid.columns) if header is None else [cell.lstrip("#% ") or cell for cell in grid.row(header)]
    if header is not None and first < len(grid.lines) and _is_units_row(units := grid.row(first)):
        headers = [
            f"{h} ({u.strip('()[]')})" if vocabulary.plain(u) else h for h, u in zip(headers, units, strict=True)
        ]
        first += 1
    above = first if header is None else header
    notes = [
        f"Lines 1 to {grid.lines[above - 1]} were taken as a title." if above > 1 else "The first line is a title."
    ]
    body, skipped = without_asides(grid.take(slice(first, None)), None if header is None else grid.row(header))
    if not len(body.lines):
        raise DataError("There are no rows of data below the header. The file needs at least one failure time.")
    if header is not None and grid.separator in (",", " "):
        headers = _matched_to_cells(headers, body)
    names: list[str] = []
    for position, text in enumerate(headers, start=1):
        name = " ".join(text.split())[:200] or f"Column {position}"
        names.append(f"{name} [{position}]" if name in names else name)
    columns = [Column(*parts) for parts in zip(names, headers, body.columns, strict=True)]
    titles = " ".join(cell for row in grid.head[:above] for cell in row)
    line = 0 if header is None else int(grid.lines[header])
    return Table(columns, body.lines, line, titles, grid.separator, notes[: bool(above)] + skipped)


def _matched_to_cells(headers: list[str], body: Grid) -> list[str]:
    """Numbers beyond the last header mean that a separator has split a cell, and shifted the rest of its row."""
    named = max(i + 1 for i, header in enumerate(headers) if header) if any(headers) else 0
    if named < 2 or named == len(headers):
        return headers
    if named + 1 == len(headers) and [row[0] for row in body.head] == [str(i + 1) for i in range(len(body.head))]:
        return ["#", *headers[:-1]]  # R writes row numbers without a header
    for cells in body.columns[named:]:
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
    if not numeric or sum(bool(vocabulary.role_of(cell)) and not is_value(cell) for cell in rows[0][1:]) > 1 > (
        roles[0] == "time"
    ):
        return grid
    if len(rows) > 1 and sum(map(bool, roles)) < 2:
        return grid
    columns = [pa.array(row, pa.string()) for row in rows]
    return tidied(Grid(columns, np.full(len(grid.columns), grid.lines[0]), grid.sheet, grid.separator))


def _find_header(grid: Grid) -> tuple[int | None, int]:
    """The header's index, if there is one, and that of the first row of data."""
    rows = grid.head
    has_values = [any(map(is_value, row[:50])) for row in rows]
    if not any(has_values):
        raise DataError("No times were found: this does not look like a table of numbers. Start from a template.")
    widths = [sum(map(bool, row)) for row in rows]
    usual = np.median([width for width, data in zip(widths, has_values, strict=True) if data])
    patterns = [tuple(map(is_value, row[:50])) for row in rows]
    typical = max(set(patterns), key=lambda pattern: (any(pattern), patterns.count(pattern), sum(pattern)))
    first_data = patterns.index(typical)

    best, best_score = None, (0, False)
    for i, row in enumerate(rows[:100]):
        below = [other for other, data in zip(rows[i + 1 :], has_values[i + 1 :], strict=True) if data]
        if not below or any(re.match(r"[-<>]?\d", cell) and (is_value(cell) or " " not in cell) for cell in row):
            continue
        occupied = [j for j in range(len(row)) if any(other[j] for other in below[:30])]
        over_numbers = [j for j in occupied if row[j] and any(is_value(other[j]) for other in below[:30])]
        roles = {vocabulary.role_of(row[j]) for j in occupied if row[j] and len(row[j]) < 60} - {None}
        repeats = any(row[j] and j not in over_numbers and row[j] in {o[j] for o in below} for j in occupied)
        if not over_numbers or all(
            re.fullmatch(RULE, row[j]) or vocabulary.means("na|n a|nan|null", row[j]) for j in over_numbers
        ):
            continue
        # Rows like the data may stand above a header only as a short preamble, and only if the header is unmistakable.
        if i > first_data and (len(roles) < 2 or row in rows[:i] or patterns[:i].count(typical) > 5):
            continue
        if (repeats and len(roles) < 2) or (_is_units_row(row) and best == i - 1):
            continue
        fits = usual <= widths[i] + 1 and widths[i] <= len(occupied) + 2 * (grid.separator != " ")
        score = (len(roles) * fits + (widths[i] == len(occupied)), True)
        if fits and (widths[i] >= usual or roles) and score >= best_score:
            best, best_score = i, score
    if best is not None:
        return best, best + 1
    # No header: the data start at the first row that holds a value, or that begins as one would.
    starts = (i for i, row in enumerate(rows) if not _is_title(row, usual))
    return None, min(next(starts, first_data), first_data)


def _is_title(row: list[str], usual_width: float) -> bool:
    first = next(cell for cell in row if cell)
    wordy = sum(len(re.findall(r"[^\W\d_]{3,}", cell)) for cell in row) > 1 or first.startswith("#")
    like_data = re.match(r"[-<>.]?\d", first) or sum(map(bool, row)) == usual_width
    return (
        bool(re.fullmatch(RULE, "".join(row)))
        or (wordy and not like_data)
        or (len(first) > 3 and not like_data and not any(map(is_value, row)))
    )


def _is_units_row(row: list[str]) -> bool:
    words = [cell for cell in row if vocabulary.plain(cell)]
    return bool(words) and all(
        vocabulary.means(vocabulary.UNIT, cell) or re.fullmatch(r"[(\[]\D*[)\]]", cell) for cell in words
    )
