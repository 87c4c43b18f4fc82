"""The one reader behind upload, paste, `read_data` and the command line."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from bathtub_core.data import DataError, LifeData
from bathtub_core.reading.building import build
from bathtub_core.reading.building.rows import RowReader
from bathtub_core.reading.columns import DescribedTable, describe
from bathtub_core.reading.detection import lists, propose
from bathtub_core.reading.detection.codes import rows_by_code
from bathtub_core.reading.detection.proposal import ROW_IS, Proposal
from bathtub_core.reading.grid.decoding import decode
from bathtub_core.reading.grid.delimited import text_grid
from bathtub_core.reading.grid.parsing import TOO_MANY_ROWS, Grid
from bathtub_core.reading.meanings import code_of
from bathtub_core.reading.questions import Declined, Question
from bathtub_core.reading.recipe import EVERY_CELL, MOST_ROWS, Recipe
from bathtub_core.reading.sources import File, Source, load
from bathtub_core.reading.table.finding import find_table
from bathtub_core.text import listed, quoted
from bathtub_core.work import report

Result = TypeVar("Result")
LARGE = 5_000_000  # bytes of text, of which a fifth is tried first


class Reading:
    """How far the reader got, and what it took each thing to be. It has either `data` or an `error`.

    `settled` is what the user gave with the answers that were taken: all that it takes to read the file so again.
    `recipe` is that with everything else filled in, as far as detection came.
    """

    def __init__(self, file: File, second: File | None, given: Recipe, is_attended: bool) -> None:
        self.file, self.second, self.is_attended = file, second, is_attended
        self.settled = self.recipe = given
        self.data: LifeData | None = None
        self.error: DataError | None = None
        self.grid: Grid | None = None
        self.tables: DescribedTable | None = None
        self.rows: RowReader | None = None
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.asked: list[Question] = []

    def result(self) -> LifeData:
        if self.data is None:
            raise self.error or DataError("Nothing was read.")
        return self.data

    def run(self) -> None:
        report(0, "Reading the file")
        self.tables = self._settling(self._tables)
        report(0.5, "Reading its columns")
        self.data = replace(self._settling(self._data), doubts=tuple(self.doubts))

    def _settling(self, stage: Callable[[], Result]) -> Result:
        """Runs a stage again with an answer to each question that it raises."""
        while True:
            notes = len(self.notes)
            try:
                return stage()
            except Question as question:
                meaning = list(question.choices)[0 if self.is_attended else question.unattended or 0]
                before, self.settled = self.settled, self.settled.answered(question.choices[meaning])
                if self.settled == before:
                    raise
                self.asked.append(question.with_traceback(None))
                self.doubts.append(question.doubt(meaning))
                del self.notes[notes:]

    def _tables(self) -> DescribedTable:
        recipe, file = self.settled, self.file
        sheets = file.sheets[0]
        self.grid = file.sheet(recipe.sheet, other_than=recipe.population_sheet) if sheets else self._text(file, recipe)
        table = find_table(self.grid, recipe.header_row)
        self.notes += table.notes
        tables, second = describe(table), self.second or (file if recipe.population_sheet else None)
        if second:
            other_than = self.grid.sheet if second.content == file.content else None
            if second.sheets[0]:
                grid = second.sheet(recipe.population_sheet, "population_sheet", other_than)
            else:
                grid = self._text(second, Recipe(decimal=recipe.decimal))
            tables = replace(tables, second=describe(find_table(grid, None), table))
        elif lists.is_list(tables, recipe):
            tables, self.settled = describe(lists.as_one_column(table)), replace(recipe, columns={"time": EVERY_CELL})
        if any(each and len(each.table.lines) > MOST_ROWS for each in (tables, tables.second)):
            raise DataError(TOO_MANY_ROWS)
        if len(sheets) > 1 and not second:
            self.notes += [f"Only the sheet {quoted(self.grid.sheet or '')} was read."]
            self.notes += [str(each) for each in sheets.values() if isinstance(each, DataError)]
        return tables

    def _text(self, file: File, recipe: Recipe) -> Grid:
        text, guessed = decode(file.content, recipe.encoding)
        self.notes += [f"The text was taken to be in the {guessed} encoding."] * bool(guessed)
        if len(text) > LARGE and (end := text.rfind(b"\n", 0, LARGE // 5)) > 0:
            try:
                start = text_grid(text[:end], recipe)
            except DataError:  # perhaps only cut inside a quoted cell
                return text_grid(text, recipe)
            if not any(column.kind != "text" for column in describe(find_table(start, recipe.header_row)).columns):
                return start if file is self.file else text_grid(text, recipe)  # it gives the same error at once
        return text_grid(text, recipe)

    def _data(self) -> LifeData:
        assert self.tables
        recipe = self.settled
        if recipe.columns.get("time") == EVERY_CELL:
            self.tables = describe(lists.as_one_column(self.tables.table)) if self.tables.columns[1:] else self.tables
            recipe = replace(recipe, columns={"time": "1"})
        p = Proposal(self.tables, recipe)
        try:
            self.recipe = propose(p)
        except DataError as error:
            kind = None if isinstance(error, Declined) else p.kind
            self.recipe = replace(p.recipe, kind=kind, columns=p.column_names)
            raise
        self.rows = r = RowReader(self.tables, self.recipe)
        data = build(r, self.file.name)
        self.notes += [f"One row was read as {ROW_IS[p.kind].lower()}."] * (p.kind != "lifetimes")
        if r.status and self.recipe.failure_codes is not None:
            chosen, codes = set(map(code_of, self.recipe.failure_codes)), rows_by_code(r.status)
            senses = {"a": [c for c in codes if c in chosen], "no": [c for c in codes if c not in chosen]}
            said = [f"{listed(map(quoted, some), 'or')} as {what} failure" for what, some in senses.items() if some]
            self.notes.append(f"Read {', and '.join(said)}.")
        self.notes += r.notes + p.notes
        self.doubts += r.doubts
        return data


def read(file: File, given: Recipe, second: File | None = None, is_attended: bool = False) -> Reading:
    """`is_attended` says that a person will see the doubts, so that even a rash guess may be shown."""
    reading = Reading(file, second, given, is_attended)
    try:
        reading.run()
    except DataError as error:
        reading.error = error.with_traceback(None)  # the traceback would keep every stage's work alive
    if any(question.unattended is None for question in reading.asked) and not is_attended:
        reading.data, reading.error = None, reading.asked[0]
        reading.error.args = (" Next: ".join(map(str, reading.asked)),)
    return reading


def read_from(source: Source, population: Source | None, given: Recipe) -> Reading:
    """The population may also be the name of another sheet."""
    frames = [pd.DataFrame(each) for each in (source, population) if isinstance(each, pd.DataFrame | pd.Series)]
    if frames and any(dtype.kind == "f" for dtype in frames[0].dtypes):
        given = replace(given, decimal=given.decimal or ".")
    file = load(source, given.decimal)
    if isinstance(population, str) and not os.path.exists(population) and population in file.sheets[0]:
        return read(file, replace(given, population_sheet=population))
    return read(file, given, None if population is None else load(population, given.decimal))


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
    kind: str | None = None,
    returns: str | None = None,
    no_failures: bool = False,
    in_service: object = None,
    population: Source | None = None,
    population_sheet: str | None = None,
    observed_from: object = None,
    warranty: float | None = None,
    limit: float | None = None,
    repeats: str | None = None,
) -> LifeData:
    """Reads a CSV, TSV, text, xlsx, xls or ods file, given as a path, as bytes or as an open file; or a DataFrame.

    What had to be guessed is in the result's `doubts`. Where a guess would be rash, it raises a DataError that names
    the arguments to set. docs/formats.md describes each.
    """
    failure_codes = [failure_codes] if isinstance(failure_codes, str | int) else failure_codes
    columns = columns or {}
    given = {name: value for name, value in locals().items() if name not in ("source", "population")}
    return read_from(source, population, Recipe(**given)).result()
