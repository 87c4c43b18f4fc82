"""Workbooks to grids.

A damaged workbook can abort the library that reads it. So the reading is done in another process, whose death is only
an error message.
"""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from bathtub_core.data import DataError
from bathtub_core.reading.grid.parsing import Grid, parse
from bathtub_core.reading.grid.workbook_worker import STARTED, TOO_LARGE
from bathtub_core.reading.recipe import MOST_COLUMNS, MOST_UNPACKED_BYTES
from bathtub_core.text import quoted
from bathtub_core.work import TICK, report

SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # xlsx and ods; xls
MOST_SHEET_CELLS = 10_000_000
PATIENCE = 300  # seconds
# The worker is imported by itself, since the package would bring in NumPy; and not run as a file, as it may be zipped.
START = "import sys; sys.path.append(sys.argv[1]); import workbook_worker as it; it.main(*sys.argv[2:])"
AS_CSV = "Save the sheet that holds the data as CSV."
NO_READER = "The file may be sound, but the program that opens workbooks could not start"
DAMAGED = "This file cannot be opened as a workbook: it is damaged, protected by a password or of another kind"


def workbook_grids(content: bytes) -> tuple[dict[str, Grid | DataError], list[str]]:
    """Every sheet that is not empty, and the names of the visible ones.

    A sheet that cannot be read is given as its error, since it need not be the one that holds the data.
    """
    sheets = {name: rest for name, *rest in map(json.loads, _converted(content)) if rest[1].strip() or rest[2]}
    if not sheets:
        raise DataError("The workbook is empty. It needs at least one failure time.")
    visible = [name for name, (is_visible, *_) in sheets.items() if is_visible]
    return {name: _grid(name, *rest) for name, (_, *rest) in sheets.items()}, visible


def _grid(name: str, text: str, too_large: list[int] | None) -> Grid | DataError:
    if too_large:
        return DataError(
            f"The sheet {quoted(name)} reaches row {too_large[0]:,} and column {too_large[1]:,}, and the limits are "
            f"{MOST_SHEET_CELLS:,} cells and {MOST_COLUMNS:,} columns. Delete any stray cell out there. {AS_CSV}"
        )
    try:
        return parse(text.replace("\0", "").encode(errors="replace"), "\t", name)
    except DataError as error:
        return DataError(f"In the sheet {quoted(name)}: {error}")


def _converted(content: bytes) -> list[bytes]:
    arguments = map(str, [Path(__file__).parent, MOST_SHEET_CELLS, MOST_UNPACKED_BYTES, *sys.path])
    command, pipe = [sys.executable or "", "-P", "-c", START, *arguments], subprocess.PIPE
    try:
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
    except OSError as error:
        raise DataError(f"{NO_READER}: {error}. {AS_CSV}") from None
    with ThreadPoolExecutor(1) as waiter, process:
        done = waiter.submit(process.communicate, content, PATIENCE)
        try:
            while wait([done], TICK).not_done:
                report(0, "Opening the workbook")  # the user may stop it here
            output, errors = done.result()
        except subprocess.TimeoutExpired:
            raise DataError(f"The workbook took over {PATIENCE // 60} minutes to open. {AS_CSV}") from None
        finally:
            process.kill()
            wait([done])
    _, started, sheets = output.partition(STARTED.encode())
    if process.returncode or not started:
        raise DataError(f"{_fault(errors.decode(errors='replace'), bool(started))}. {AS_CSV}")
    return sheets.strip().splitlines()


def _fault(errors: str, has_started: bool) -> str:
    if (missing := re.search(r"^(Import|ModuleNotFound)Error: .*\w", errors, re.MULTILINE)) or not has_started:
        return f"{NO_READER}: {missing[0]}" if missing else NO_READER
    if TOO_LARGE in errors:
        return f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB"
    is_memory = "MemoryError" in errors or "memory allocation" in errors
    return "The workbook needs more memory than there is" if is_memory else DAMAGED
