"""What is kept of a reading: its account, and its recipe for the next such file, for Python and for the command."""

import contextlib

from bathtub_core.analysis.state import Origin
from bathtub_core.data import DataError
from bathtub_core.reading import Reading, Recipe
from bathtub_core.reading.dates import day_number
from bathtub_core.reading.questions import as_arguments, as_flags
from bathtub_core.reading.recipe import EVERY_CELL, Answer
from bathtub_core.terminal import for_shell


def origin_of(reading: Reading) -> Origin:
    """Its recipe names the kind and the columns, but leaves plain codes and formats to be seen afresh in each file."""
    assert reading.tables and reading.rows
    found, recipe = reading.recipe, reading.settled
    if recipe.columns.get("time") != EVERY_CELL:
        recipe = recipe.answered({"kind": recipe.kind or found.kind, "columns": found.columns})
    files = tuple(file.name or "data.csv" for file in (reading.file, reading.second) if file)
    return Origin(tuple(reading.notes), tuple(reading.rows.left_out), recipe.options, headers_of(reading), files)


def headers_of(reading: Reading) -> tuple[str, ...]:
    return tuple(sorted(filter(None, reading.tables.table.headers))) if reading.tables else ()


def for_next_file(origin: Origin, reading: Reading) -> Recipe | None:
    """The kept recipe, if this file has the same headers. An end of observation that it has outgrown is left open."""
    if not origin.recipe or not origin.headers or origin.headers != headers_of(reading) or not reading.tables:
        return None
    kept = dict(origin.recipe)
    with contextlib.suppress(DataError, KeyError):  # the end is no date
        days = reading.tables.column(kept["columns"]["removed"]).days[kept.get("day_first") is not False]
        if (days >= day_number(kept["observed_until"]) + 1).any():
            del kept["observed_until"]
    try:
        return Recipe(**kept)
    except (TypeError, DataError):  # a saved analysis was edited
        return None


def as_python(origin: Origin) -> str:
    arguments = [repr(origin.files[0]), *as_arguments(_with_population(origin))]
    return "\n".join(["import bathtub_core as bc", "", "data = bc.read_data(", *(f"    {a}," for a in arguments), ")"])


def as_command(origin: Origin) -> str:
    return " ".join(["bathtub fit", for_shell(origin.files[0]), *as_flags(_with_population(origin))])


def _with_population(origin: Origin) -> Answer:
    return {"population": origin.files[1], **origin.recipe} if origin.files[1:] else origin.recipe
