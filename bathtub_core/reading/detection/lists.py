"""Times written along a row, or wrapped over several lines, make one column."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from bathtub_core.reading.cells import filled
from bathtub_core.reading.columns import DescribedTable
from bathtub_core.reading.recipe import EVERY_CELL, Recipe
from bathtub_core.reading.table.finding import Table

ORDERED_ROWS = 50  # a table's cells would not rise through so many by chance
WIDEST_TABLE = 4  # columns of bare numbers; more, with the last one short, are a wrapped list


def is_list(described: DescribedTable, recipe: Recipe) -> bool:
    if recipe.columns.get("time") == EVERY_CELL:
        return True
    columns, rows = [column for column in described.columns if column.kind != "empty"], len(described.table.lines)
    if recipe.columns or len(columns) < 2 or sum(bool(column.header) for column in columns) > 1:
        return False
    if rows == 1:
        return sum(column.kind == "number" for column in columns) > len(columns) / 2
    if any(column.kind != "number" or column.is_flag for column in columns):
        return False
    if sum(any(cell.endswith("+") for cell in column.sample) for column in columns) > 1:
        return True
    cells = [column.cells[row].as_py() for row in range(min(rows, ORDERED_ROWS)) for column in columns]
    found = (re.search(r"\d+(\.\d+)?", cell.replace(",", ".")) for cell in cells)
    values = np.array([float(number[0]) for number in found if number])
    rising = bool(np.all(np.diff(values[np.isfinite(values)]) >= 0))
    return len(columns) > 2 and (rising or (len(columns) > WIDEST_TABLE and not filled(columns[-1].cells).all()))


def as_one_column(table: Table) -> Table:
    """Every cell, in reading order."""
    width = len(table.cells)
    order = np.arange(width * len(table.lines)).reshape(width, -1).T.ravel()
    cells = pa.concat_arrays(table.cells).take(order)
    keep, header = filled(cells), next(filter(None, table.headers), "")
    lines = np.repeat(table.lines, width)[keep]
    return replace(table, names=[header or "Times"], headers=[header], cells=[cells.filter(keep)], lines=lines)
