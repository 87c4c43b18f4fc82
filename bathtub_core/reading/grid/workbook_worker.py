"""Prints a workbook's sheets as tab-separated text. It runs as a process of its own: see workbooks.py.

Calamine is fast, but reads an error cell as a blank and takes memory for every cell up to the farthest. So an xlsx
file is looked over and amended first, xls goes to xlrd, and ods is read as a stream.
"""

import contextlib
import csv
import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

MEMORY = 3 * 2**30  # only a backstop, where the system has one: the largest sheet allowed takes a third of this
TRUE_NUMBER = "\u200b"  # marks a cell that the workbook holds as a number, whose point is therefore a decimal point
STARTED = "Reading the workbook"  # a process that ends without saying so never looked at the file
TOO_LARGE = "Too large to unpack"
CHUNK = 1 << 22
OFFICE, TABLE, TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text"))
ODS_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"

Block = tuple[int, int, int, int]  # first row, first column, last row and last column, from 0


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: Iterable[Sequence[object]] = ()
    merged: Sequence[Block] = ()
    too_large: tuple[int, int] | None = None  # its rows and columns


def cell_text(value: object) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return f"{cell_text(value.total_seconds() / 3600)} h"
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else TRUE_NUMBER + repr(value)
    return str(value)


def unmerged(sheet: Sheet) -> Iterator[list[str]]:
    """A merged cell stands for each of its rows; a number also for each of its columns, where a title does not."""
    blocks, open_blocks = sorted(sheet.merged, reverse=True), []
    for number, values in enumerate(sheet.rows):
        row = [cell_text(value) for value in values]
        while blocks and blocks[-1][0] <= number:
            _, left, bottom, right = blocks.pop()
            if left < len(row) and row[left]:
                open_blocks.append((left, right if isinstance(values[left], float) else left, bottom, row[left]))
        open_blocks = [block for block in open_blocks if block[2] >= number]
        for left, right, _, text in open_blocks if any(row) else ():
            row += [""] * (right + 1 - len(row))
            row[left : right + 1] = [text] * (right + 1 - left)
        yield row if any(row) else []


def xlsx_sheets(archive: zipfile.ZipFile, most_cells: int) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(amended := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            copy.writestr(name, _amended(content, most_cells) if b"sheetData" in content[:CHUNK] else content)
    amended.seek(0)
    book = CalamineWorkbook.from_filelike(amended)
    for about in (each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet):
        sheet, visible = book.get_sheet_by_name(about.name), about.visible == SheetVisibleEnum.Visible
        if sheet.start is None:
            continue
        if sheet.height == 1 and (size := re.fullmatch(r"\u200b(\d+) (\d+)", str(sheet.to_python()[0][0]))):
            yield Sheet(about.name, visible, too_large=(int(size[1]), int(size[2])))
            continue
        margin = [""] * sheet.start[1]  # Calamine leaves out the empty columns on the left
        merged = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        yield Sheet(about.name, visible, ([*margin, *row] for row in sheet.iter_rows()), merged)


def _amended(xml: bytes, most_cells: int) -> bytes:
    """Error cells become text. A sheet that spans too many cells becomes one cell that gives its size."""
    rows, letters = 0, {b"A"}
    for start in range(0, len(xml), CHUNK):
        cells = re.findall(rb"""[<:]c [^>]*?r=["']([A-Z]+)(\d+)[^>]*(?<!/)>""", xml[start : start + CHUNK + 200])
        letters |= {column for column, _ in cells}
        rows = max(rows, *(int(row) for _, row in cells), 0)
    last = max(letters, key=lambda column: (len(column), column))
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))
    if rows * columns <= most_cells:
        return re.sub(rb""" t=(["'])e\1""", b' t="str"', xml)
    cell = f'<c r="A1" t="str"><v>{TRUE_NUMBER}{rows} {columns}</v></c>'
    return f'<worksheet><sheetData><row r="1">{cell}</row></sheetData></worksheet>'.encode()


def xls_sheets(content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            pattern = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            if re.search("[dy]", re.sub(r'\[[^]]*]|"[^"]*"', "", pattern.lower())):
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book.sheets():
        merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        yield Sheet(sheet.name, not sheet.visibility, ([*map(value, row)] for row in sheet.get_rows()), merged)


def ods_sheets(archive: zipfile.ZipFile, most_cells: int) -> Iterator[Sheet]:
    hidden: set[str | None] = set()
    rows: list[tuple[int, int, list[object]]] = []  # each with its first line, and how often it is repeated
    merged: list[Block] = []
    line = 0
    for _, node in ElementTree.iterparse(archive.open("content.xml")):
        if node.tag.endswith("}style") and any(child.get(TABLE + "display") == "false" for child in node):
            hidden |= {name for key, name in node.attrib.items() if key.endswith("}name")}
        elif node.tag == TABLE + "table-row":
            repeats = int(node.get(TABLE + "number-rows-repeated", 1))
            if cells := _ods_row(node, line, merged):
                rows.append((line, repeats, cells))
            line += repeats
            node.clear()
        elif node.tag == TABLE + "table":
            sheet = Sheet(node.get(TABLE + "name", ""), node.get(TABLE + "style-name") not in hidden)
            height, width = (sum(rows[-1][:2]), max(len(row[2]) for row in rows)) if rows else (0, 0)
            if height * width > most_cells:
                yield sheet._replace(too_large=(height, width))
            else:
                by_line = {first + i: cells for first, repeats, cells in rows for i in range(repeats)}
                yield sheet._replace(rows=[by_line.get(i, ()) for i in range(height)], merged=merged)
            rows, merged, line = [], [], 0


def _ods_row(row: ElementTree.Element, line: int, merged: list[Block]) -> list[object]:
    cells: list[object] = []
    column = 0
    for cell in row:
        value, repeats = _ods_value(cell), int(cell.get(TABLE + "number-columns-repeated", 1))
        if value != "" and column < 2**14:  # no spreadsheet has more columns
            down, across = (int(cell.get(f"{TABLE}number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
            merged += [(line, column, line + down, column + min(across, 2**14))] if down or across else []
            cells += [""] * (column - len(cells)) + [value] * min(repeats, 2**14)
        column += repeats
    return cells


def _ods_value(cell: ElementTree.Element) -> object:
    kind = "error" if cell.get(ODS_ERROR) == "error" else cell.get(OFFICE + "value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[OFFICE + "value"])
    if kind == "time" and (parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.attrib[OFFICE + "time-value"])):
        return datetime.timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    if kind in ("date", "boolean"):
        return cell.attrib[f"{OFFICE}{kind}-value"]
    for space in cell.iter(TEXT + "s"):
        space.text = " "
    text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(TEXT + "p"))
    return text or cell.get(OFFICE + "string-value", "")


def main(cells: str, most_bytes: str, *parents_path: str) -> None:
    most_cells, sys.path[:] = int(cells), parents_path
    print(STARTED, flush=True)
    content = sys.stdin.buffer.read()
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > int(most_bytes):
            sys.exit(TOO_LARGE)
        sheets = (ods_sheets if "content.xml" in archive.namelist() else xlsx_sheets)(archive, most_cells)
    else:
        sheets = xls_sheets(content)
    for sheet in sheets:
        csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(unmerged(sheet))
        print(json.dumps([sheet.name, sheet.visible, text.getvalue(), sheet.too_large]))
