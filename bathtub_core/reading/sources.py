"""From what a user hands over to a grid of cells: a path, bytes, an open file or a DataFrame; text or a workbook."""

import os
from pathlib import Path
from typing import IO, TypeAlias

import pandas as pd

from bathtub_core.data import DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns import DescribedTable, describe
from bathtub_core.reading.detection.population import joins
from bathtub_core.reading.grid.parsing import Grid
from bathtub_core.reading.grid.workbooks import SIGNATURES, workbook_grids
from bathtub_core.reading.questions import Question
from bathtub_core.reading.recipe import MOST_BYTES, Answer
from bathtub_core.reading.table.finding import find_table
from bathtub_core.text import quoted
from bathtub_core.work import cached_property

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | pd.DataFrame | pd.Series
STRAY_NUMBERS, LIFE_DATA = 1, 2  # what a sheet may hold
FEW_NUMBERS = 4  # under no telling header, so few are a summary or a form


class File:
    def __init__(self, content: bytes, name: str = "") -> None:
        self.content, self.name = content, name
        self.sheet_names: list[str] = []  # once a workbook has been opened

    @cached_property
    def sheets(self) -> tuple[dict[str, Grid | DataError], list[str]]:
        """Every sheet, or why it cannot be read; and the names of the visible ones. Text has none."""
        if len(self.content) > MOST_BYTES:
            raise DataError(f"The file is larger than {MOST_BYTES // 10**6} MB. Remove columns, or group equal times.")
        return workbook_grids(self.content) if self.content.startswith(SIGNATURES) else ({}, [])

    def sheet(self, name: str | None, option: str = "sheet", other_than: str | None = None) -> Grid:
        """The named one, or the only one that could hold life data."""
        grids, visible = self.sheets
        self.sheet_names = list(grids)
        if name is not None and name not in grids:
            raise Question.about(f"No sheet {quoted(name)} has data. Which is meant?", option, {n: n for n in grids})
        names = [name] if name else [each for each in visible or grids if each != other_than] or list(grids)
        tables = {each: table for each in names if names[1:] and (table := _described(grids[each]))}
        scores = {each: _score(tables.get(each)) for each in names}
        best, errors = [n for n in names if scores[n] == max(scores.values())], [grids[n] for n in names]
        for error in errors if scores[best[0]] < LIFE_DATA else ():
            if isinstance(error, DataError):
                raise error
        both = _with_a_fleet(tables, best) if option == "sheet" and not other_than else {}
        if both or (best[1:] and scores[best[0]]):
            failures_first = sorted(best, key=lambda n: not _is_of_failures(n, tables.get(n)))
            each = {f"The sheet {quoted(n)}": {option: n} for n in failures_first}
            raise Question("Which sheet holds the data?", {**both, **each}, None if best[1:] else len(both))
        grid = grids[best[0]]
        assert isinstance(grid, Grid)
        return grid


def _described(grid: Grid | DataError) -> DescribedTable | None:
    try:
        return describe(find_table(grid, None)) if isinstance(grid, Grid) else None
    except DataError:
        return None


def _score(table: DescribedTable | None) -> int:
    values = [column for column in table.columns if column.kind in ("number", "date")] if table else []
    named = any(meanings.role_of(column.header) not in (None, "identifier") for column in values)
    return STRAY_NUMBERS * bool(values) + any(len(column.sample) > (0 if named else FEW_NUMBERS) for column in values)


def _is_of_failures(name: str, table: DescribedTable | None) -> bool:
    headers = table.table.headers if table else []
    return meanings.mentions(f"{words.FAILURE}|{words.CLAIM}", " ".join([name, *headers]))


def _with_a_fleet(tables: dict[str, DescribedTable], best: list[str]) -> dict[str, Answer]:
    """A sheet of dated failures, with one that lists their machines or the sales."""
    logs = [n for n in best if n in tables and _is_of_failures(n, tables[n]) and "date" in tables[n].hints.values()]
    return {
        f"The sheet {quoted(log)}, with all the units on {quoted(name)}": {"sheet": log, "population_sheet": name}
        for log in logs[:1]
        for name, table in tables.items()
        if not _is_of_failures(name, table) and (joins(tables[log], table) or meanings.mentions(words.SOLD, name))
    }


def load(source: Source, decimal: str | None = None) -> File:
    """Read no further than the size limit."""
    if isinstance(source, pd.DataFrame | pd.Series):  # it goes through the same stages as a file
        frame = pd.DataFrame(source)
        shown = {"header": not isinstance(frame.columns, pd.RangeIndex), "index": any(frame.index.names)}
        blank = "" if frame.shape[1] > 1 else "#N/A"  # an empty line would be passed over
        return File(frame.to_csv(sep="\t", na_rep=blank, decimal=decimal or ".", **shown).encode(errors="replace"))
    if isinstance(source, bytes | bytearray):
        return File(bytes(source))
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                return load(file)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or "not a valid path"
            raise DataError(f"Cannot open {str(source)[:200]!r}: {reason}. Check the file's name and folder.") from None
    if not hasattr(source, "read"):
        accepted = "a path, bytes, an open file or a DataFrame"
        raise DataError(f"read_data takes {accepted}. For lists, use LifeData.from_times.")
    content = source.read(MOST_BYTES + 1)
    return File(content.encode() if isinstance(content, str) else content, Path(str(getattr(source, "name", ""))).name)
