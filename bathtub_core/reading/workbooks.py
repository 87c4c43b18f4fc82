"""Workbooks to grids.

A small workbook can claim a vast sheet, and a damaged one can abort the library that reads it. So the reading is done
in another process, whose memory is capped and whose death is only an error message.
"""

import io
import json
import subprocess
import sys
import zipfile

from bathtub_core.data.life_data import DataError
from bathtub_core.reading import workbook_worker
from bathtub_core.reading.grid import Grid, parse
from bathtub_core.reading.options import MOST_UNPACKED_BYTES, Question, quoted

MOST_WORKBOOK_CELLS = 10_000_000
PATIENCE = 120  # seconds
DAMAGED = (
    "This file cannot be opened as a workbook: it is damaged, protected by a password, too large or of another kind. "
    "Save the sheet that holds the data as CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_grids(content: bytes, sheet: str | None) -> tuple[list[Grid], list[str]]:
    """The named sheet, or else every visible one that is not empty; and the names of all."""
    if content.startswith(b"PK") and _unpacked_size(content) > MOST_UNPACKED_BYTES:
        raise DataError(f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB. Save the sheet as CSV.")
    command = [sys.executable, "-P", workbook_worker.__file__, str(MOST_WORKBOOK_CELLS)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        raise DataError(DAMAGED) from None
    if done.returncode == workbook_worker.TOO_LARGE:
        raise DataError(f"The workbook spans more than {MOST_WORKBOOK_CELLS:,} cells. Save the sheet as CSV.")
    if done.returncode:
        raise DataError(DAMAGED)
    sheets = [json.loads(line) for line in done.stdout.splitlines()]
    names = [name for name, _, text in sheets if text.strip()]
    if not names:
        raise DataError("The workbook is empty. It needs at least one failure time.")
    if sheet is not None and sheet not in names:
        raise Question(f"No sheet {quoted(sheet)} has data. Which sheet is meant?", "sheet", {n: n for n in names})
    wanted = [sheet] if sheet is not None else [name for name, visible, _ in sheets if visible and name in names]
    texts = {name: text.replace("\0", "").encode(errors="replace") for name, _, text in sheets}
    return [parse(texts[name], "\t", name) for name in wanted or names], names


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise DataError(DAMAGED) from None
