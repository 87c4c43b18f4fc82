"""Prints a workbook's sheets as tab-separated text. It runs as a process of its own: see workbooks.py."""

import contextlib
import csv
import datetime
import io
import json
import sys

MEMORY = 800 * 2**20
TOO_LARGE = 3
TRUE_NUMBER = "\u200b"  # marks a cell that the workbook holds as a number, whose point is therefore a decimal point


def cell_text(value: object) -> str:
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        return f"{cell_text(value.total_seconds() / 3600)} h"
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else TRUE_NUMBER + repr(value)
    return str(value)


def main(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    content = io.BytesIO(sys.stdin.buffer.read())
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    book = CalamineWorkbook.from_filelike(content)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        most_cells -= sheet.height * sheet.width
        if most_cells < 0:
            sys.exit(TOO_LARGE)
        text = io.StringIO()
        rows = sheet.iter_rows() if sheet.height else ()
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows([cell_text(v) for v in row] for row in rows)
        print(json.dumps([about.name, about.visible == SheetVisibleEnum.Visible, text.getvalue()]))


if __name__ == "__main__":
    main(int(sys.argv[1]))
