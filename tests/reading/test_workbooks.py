"""A workbook reads as the same table would as CSV, whatever its cells hide."""

import csv
import datetime
import io
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlwt
from spreadsheets import workbook

import bathtub_core as bc


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsx(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for block in merged:
        book.active.merge_cells(block)
    return book


def ods(*rows):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = "".join(row if "table-row" in row else f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        table = f'<table:table table:name="A">{body}</table:table>'
        archive.writestr("content.xml", f"<office:document-content {spaces}>{table}</office:document-content>")
    return buffer.getvalue()


def cell(value, more=""):
    kind = "" if isinstance(value, str) else f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {kind} {more}><text:p>{value}</text:p></table:table-cell>"


def random_table(rng):
    """One of every layout in turn, with the number of failures and of units that it holds."""
    n = int(rng.integers(4, 9))
    ages, failed = np.cumsum(rng.integers(1, 4000, n) / 8), np.append(rng.integers(0, 6, n - 1), 2)
    flags, total = np.append(rng.random(n - 2) < 0.6, [False, True]), np.append(rng.integers(20, 90, n - 1), 99)
    words, risk = np.where(flags, "Failed", "Right"), 200 - np.append(0, np.cumsum(failed)[:-1])
    back = [[int(rng.integers(1, 5)) if j >= i else "" for j in range(n)] for i in range(n)]
    months = [f"{2020 + (month + 9) // 12}-{(month + 9) % 12 + 1:02}" for month in range(n + 1)]
    start = datetime.date(2020, 1, 15)
    tables = [
        ({"": ages}, n, n),
        ({"Hours": ages, "Status": words, "Volts": rng.choice([2.5, 10], n), "Qty": total}, total @ flags, total.sum()),
        ({"Lower": ages, "Upper": [a + 5 if f else "" for a, f in zip(ages, flags, strict=True)]}, flags.sum(), n),
        ({"Days": ages, "Failure mode": np.where(flags, "Seal", "")}, flags.sum(), n),
        ({"Hours": ages, "Inspected": total, "Failed": failed}, failed.sum(), total.sum()),
        ({"Hours": ages, "At risk": risk, "Failures": failed}, failed.sum(), 200),
        (
            {
                "Month": months[:-1],
                "Shipped": total + 50,
                **dict(zip(months[1:], zip(*back, strict=True), strict=True)),
            },
            sum(count for row in back for count in row if count),
            total.sum() + 50 * n,
        ),
        (
            {
                "Installed": [str(start)] * n,
                "Removed": [str(start + datetime.timedelta(int(age) + 1)) for age in ages],
                "Status": words,
            },
            flags.sum(),
            n,
        ),
    ]
    for columns, failures, units in tables:
        cells = [
            [c.item() if isinstance(c, np.generic) else c for c in row] for row in zip(*columns.values(), strict=True)
        ]
        title = [["Notes on rig 4, 2021"], []] * int(rng.integers(2)) if any(columns) else []
        yield title + [list(columns)] * any(columns) + cells, failures, units


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


@pytest.mark.parametrize("seed", range(25))
def test_every_layout_keeps_its_failures_and_its_units(seed):
    for rows, failures, units in random_table(np.random.default_rng(seed)):
        data = bc.read_data(as_csv(rows))
        assert (data.n_failed, data.n) == (failures, units), rows


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(["xlsx", "xls", "ods"] * 2)))
def test_a_workbook_and_a_csv_read_alike(seed, kind):
    for rows, _, _ in random_table(np.random.default_rng(seed)):
        assert bc.read_data(workbook({"Data": rows}, kind)).fingerprint == bc.read_data(as_csv(rows)).fingerprint, rows


@pytest.mark.parametrize(
    "rows",
    [
        [["Lower", "Upper"], [1, 2], [3, "#REF!"], [5, 6]],
        [["Hours", "Failure mode"], [1, "Seal"], [3, "#N/A"], [5, None]],
        [["Hours", "Status"], [1, "F"], [3, "#DIV/0!"], [5, "S"]],
    ],
)
def test_an_error_cell_is_no_blank(rows):
    old = xlwt.Workbook()
    sheet = old.add_sheet("A")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if str(value).startswith("#"):
                sheet.row(i).set_cell_error(j, "#N/A!" if value == "#N/A" else value)
            else:
                sheet.write(i, j, value)
    open_document = ods(*("".join(cell(value or "") for value in row) for row in rows))
    for content in (saved(xlsx(rows)), saved(old), open_document, as_csv(rows)):
        with pytest.raises(bc.DataError, match=r"1 row cannot be read: line 3 .*spreadsheet's error"):
            bc.read_data(content)


def test_a_merged_cell_stands_for_each_of_its_rows():
    rows = [["Fans"], ["Hours", "Failure mode"], [1, "Seal"], [3], [5]]
    old = xlwt.Workbook()
    sheet = old.add_sheet("A")
    for i, value in enumerate(["Hours", 1, 3, 5]):
        sheet.write(i, 0, value)
    sheet.write(0, 1, "Failure mode")
    sheet.write_merge(1, 2, 1, 1, "Seal")
    spanned = cell(1) + cell("Seal", 'table:number-rows-spanned="2"')
    open_document = ods(cell("Hours") + cell("Failure mode"), spanned, cell(3), cell(5))
    for content in (saved(xlsx(rows, "A1:B1", "B3:B4")), saved(old), open_document):
        assert bc.read_data(content).failed.tolist() == [True, True, False]


def test_durations_keep_their_fractions_of_a_second():
    times = [[datetime.time(0, 0, 0, 400_000)], [datetime.time(2, 30)], [datetime.timedelta(hours=30)]]
    for content in (saved(xlsx(times)), b"0:00:00.4\n2:30:00\n30:00:00"):
        data = bc.read_data(content)
        assert (data.lower * 3600, data.unit) == (pytest.approx([0.4, 9000, 108_000]), "hours")


def test_long_prose_above_a_sheets_table():
    rows = [[f"Note {i}, on the rig"] for i in range(300)] + [["Hours", "Status"], [5, "F"], [7, "S"]]
    assert bc.read_data(saved(xlsx(rows))).n_censored == 1


def test_a_stray_far_cell_is_named_and_spoils_only_its_own_sheet():
    book = xlsx([["Hours"], [5], [7]])
    book.create_sheet("Scratch")["A1"], book["Scratch"]["BZ1048576"] = 1, "x"
    assert bc.read_data(saved(book)).total_time == 12
    with pytest.raises(bc.DataError, match='"Scratch" reaches row 1,048,576 and column 78'):
        bc.read_data(saved(book), sheet="Scratch")
    gap = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
    with pytest.raises(bc.DataError, match="reaches row 1,000,002 and column 501"):
        bc.read_data(ods(cell(5), gap, '<table:table-cell table:number-columns-repeated="500"/>' + cell(1)))


@pytest.mark.parametrize("zipped", [False, True])
def test_the_reader_finds_what_was_put_on_the_path_at_run_time(zipped, tmp_path):
    venv.create(tmp_path / "bare")
    python = shutil.which("python", path=tmp_path / "bare" / ("Scripts" if sys.platform == "win32" else "bin"))
    home = str(Path(bc.__file__).parents[1])
    home = shutil.make_archive(tmp_path / "package", "zip", home, "bathtub_core") if zipped else home
    xlsx([["Hours"], [5], [7]]).save(tmp_path / "hours.xlsx")
    code = "import sys; sys.path[:0] = sys.argv[1:]; import bathtub_core as bc; print(bc.read_data('hours.xlsx').n)"
    done = subprocess.run([python, "-I", "-c", code, home, *sys.path], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.strip() == "2", done.stderr


@pytest.mark.parametrize("fault", ["no interpreter", "unknown interpreter", "broken interpreter", "broken library"])
def test_a_reader_that_cannot_start_does_not_blame_the_file(fault, tmp_path, monkeypatch):
    content = saved(xlsx([["Hours"], [5], [7]]))
    if fault == "broken library":
        (tmp_path / "python_calamine.py").write_text("raise ImportError('built for another Python')")
        monkeypatch.syspath_prepend(tmp_path)
    elif fault == "broken interpreter":
        monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    else:
        monkeypatch.setattr(sys, "executable", str(tmp_path / "gone") if fault == "no interpreter" else None)
    with pytest.raises(bc.DataError, match="could not start"):
        bc.read_data(content)


@pytest.mark.parametrize("start", [b"\xd0\xcf\x11\xe0", b"PK\x03\x04"])
def test_a_damaged_workbook_is_still_called_so(start):
    with pytest.raises(bc.DataError, match="damaged"):
        bc.read_data(start + bytes(600))


def test_a_workbook_that_would_unpack_too_far_is_refused(monkeypatch):
    monkeypatch.setattr("bathtub_core.reading.grid.workbooks.MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(bc.DataError, match="unpacks to more than"):
        bc.read_data(saved(xlsx([["Hours"], [5], [7]])))
