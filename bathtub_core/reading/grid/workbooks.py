"""Workbooks to grids.

A damaged workbook can abort the library that reads it. So the reading is done in another process, whose death is only
an error message.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from bathtub_core.data import DataError
from bathtub_core.reading.grid import workbook_worker
from bathtub_core.reading.grid.parsing import Grid, parse
from bathtub_core.reading.recipe import MOST_COLUMNS, MOST_UNPACKED_BYTES
from bathtub_core.text import quoted
from bathtub_core.work import TICK, report

MOST_SHEET_CELLS = 10_000_000
PATIENCE = 300  # seconds
# The worker is imported by itself, since the package would bring in NumPy. It then looks for libraries where we do.
START = (
    "import sys; _, cells, folder, *path = sys.argv; sys.path.append(folder); import workbook_worker; "
    "sys.path[:] = path; workbook_worker.main(int(cells))"
)
AS_CSV = "Save the sheet that holds the data as CSV."
NO_READER = "The file may be sound, but the program that opens workbooks could not start ({}). " + AS_CSV
DAMAGED = (
    f"This file cannot be opened as a workbook: it is damaged, protected by a password or of another kind. {AS_CSV}"
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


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
    if content.startswith(b"PK") and _unpacked_size(content) > MOST_UNPACKED_BYTES:
        raise DataError(f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB. {AS_CSV}")
    command = [sys.executable or "", "-P", "-c", START, MOST_SHEET_CELLS, Path(__file__).parent, *sys.path]
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen([*map(str, command)], stdin=pipe, stdout=pipe, stderr=pipe)
    except OSError as error:
        raise DataError(NO_READER.format(error)) from None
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
    _, started, sheets = output.partition(workbook_worker.STARTED.encode())
    missing = re.search(rb"^(Import|ModuleNotFound)Error: .*\S", errors, re.MULTILINE)
    if not started or (process.returncode and missing):
        raise DataError(NO_READER.format(missing[0].decode(errors="replace") if missing else "Python ended at once"))
    if process.returncode:
        out_of_memory = b"MemoryError" in errors or b"memory allocation" in errors
        raise DataError(f"The workbook needs more memory than there is. {AS_CSV}" if out_of_memory else DAMAGED)
    return sheets.strip().splitlines()


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise DataError(DAMAGED) from None
