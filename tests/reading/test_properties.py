"""Workbooks, random layouts and garbled bytes."""

import contextlib
import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from spreadsheets import workbook

import bathtub_core as bc

STATUS = [
    ("Status", "F", "S"),
    ("event", "1", "0"),
    ("Censored", "0", "1"),
    ("Zustand", "Ausfall", "intakt"),
    ("failed", "TRUE", "FALSE"),
]


def random_file(rng):
    """Some data, and a text file that holds them in a random layout."""
    n = int(rng.integers(5, 40))
    times = np.append(rng.integers(1, 400_000, n - 1) / 100, 1234.56)
    failed = np.append(rng.random(n - 2) < 0.7, [False, True])
    counts = rng.integers(1, 9, n) if rng.random() < 0.4 else None
    separator, decimal = [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("|", ".")][rng.integers(6)]
    grouped = "," if rng.random() < 0.3 else ""
    cells = [f"{t:{grouped}.2f}".translate(str.maketrans(".,", ",.") if decimal == "," else {}) for t in times]
    name, yes, no = STATUS[rng.integers(len(STATUS))]
    time_name = str(rng.choice(["Time", "Hours", "Lebensdauer", "age_days", "Time to failure (h)"]))
    if rng.random() < 0.2:
        columns = {time_name: [cell + "+" * (not f) for cell, f in zip(cells, failed, strict=True)], "Note": ["x"] * n}
    else:
        columns = {time_name: cells, name: [yes if f else no for f in failed]}
    if counts is not None:
        columns[str(rng.choice(["Count", "Qty", "Anzahl"]))] = list(map(str, counts))
    if rng.random() < 0.5:
        columns["Serial number"] = list(map(str, rng.integers(10**5, 10**6, n)))
    order = rng.permutation(list(columns))
    case = [str, str.upper, str.lower][rng.integers(3)]
    rows = [list(order), *zip(*(columns[key] for key in order), strict=True)]
    lines = [case(separator.join(f'"{c}"' if separator in c else c for c in row)) for row in rows]
    if rng.random() < 0.4:
        lines.insert(int(rng.integers(1, n)), "")
    if rng.random() < 0.4:
        lines = ["Prüfstand 3, report of 2024", "", *lines]
    if rng.random() < 0.3:
        lines.append(separator.join(["Total", "99999"]))
    text = str(rng.choice(["\n", "\r\n", "\r"])).join(lines)
    return bc.LifeData.from_times(times, failed, counts), text.encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    )


def assert_same_rows(read, written):
    for column in ("lower", "upper", "count", "entry"):
        assert np.array_equal(getattr(read, column), getattr(written, column))


@pytest.mark.parametrize("seed", range(150))
def test_random_layouts_read_back(seed):
    data, content = random_file(np.random.default_rng(seed))
    assert_same_rows(bc.read_data(content), data)


def garbled(content, rng):
    damaged = bytearray(content)
    alphabet = b',;"\n\t .-+e0#:/<' if rng.random() < 0.6 else bytes(range(256))
    for _ in range(rng.integers(1, 30)):
        at = int(rng.integers(len(damaged) + 1))
        damaged[at : at + int(rng.integers(4))] = bytes(rng.choice(list(alphabet), rng.integers(4)).tolist())
    return bytes(damaged[: rng.integers(1, len(damaged) + 1)] if rng.random() < 0.3 else damaged)


@pytest.mark.parametrize("seed", range(10))
def test_garbled_bytes_raise_only_data_error(seed):
    rng = np.random.default_rng(seed)
    dated = b"Installed,Removed,Status\n14/03/2021,26 Mar 2021,F\n2021-03-23 10:00,10/05/2021,S\n"
    bounded = b"lower;upper;count;entry\n0;1,5;2;0\n1,5;2;3;1\n2;;90;0\n"
    book = workbook({"Data": [["time"], [1.5], [2]]}, ("xlsx", "xls", "ods")[seed % 3])
    refused = 0
    for content in [random_file(rng)[1] for _ in range(25)] + [dated, bounded, b"1 2,5 30+ 4"] * 10 + [book] * 2:
        try:
            assert bc.read_data(garbled(content, rng), skip_bad_rows=bool(rng.integers(2))).n_failed > 0
        except bc.DataError:
            refused += 1
    assert refused > 0


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(kind):
    rows = [
        ["Lüfter"],
        [],
        ["Nr", "Stunden", "Status"],
        [1, 1.419, "F"],
        [2, "20,5", "S"],
        [3, 30, "F"],
        ["Summe", 51.919],
    ]
    data = bc.read_data(workbook({"Notes": [["Written in", 2024]], "Data": rows}, kind))
    assert data.lower.tolist() == [1.419, 20.5, 30]
    assert data.failed.tolist() == [True, False, True]


def test_workbook_lines_dates_and_booleans():
    day = datetime.datetime(2020, 1, 2)
    rows = [[None], [None], [None, "Installed", "Removed", "Failed"], [None, day, day + datetime.timedelta(1.5), True]]
    assert bc.read_data(workbook({"A": [*rows, [None, day, day + datetime.timedelta(3), False]]})).total_time == 4.5
    book = openpyxl.Workbook()
    book.active["C4"], book.active["C5"], book.active["C6"], book.active["C7"] = "Hours", 5, "x", 7
    book.save(buffer := io.BytesIO())
    with pytest.raises(bc.DataError, match="line 6"):
        bc.read_data(buffer.getvalue())


def test_two_sheets_of_data_are_a_question():
    content = workbook({"Pumps": [["Hours"], [5], [7]], "Fans": [["Hours"], [10], [30]]})
    with pytest.raises(bc.DataError, match="sheet="):
        bc.read_data(content)
    assert bc.read_data(content, sheet="Fans").total_time == 40


def test_a_small_workbook_cannot_claim_vast_memory():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    book.save(sparse := io.BytesIO())
    with pytest.raises(bc.DataError, match="Save the sheet"):
        bc.read_data(sparse.getvalue())
    packed = io.BytesIO()
    with contextlib.closing(zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1)) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(251_000_000))
    with pytest.raises(bc.DataError, match="unpacks"):
        bc.read_data(packed.getvalue())
