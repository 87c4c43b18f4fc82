"""The reader knows what kind of table it has, and accounts for every column."""

import re
import shlex

import numpy as np
import pytest
from commands import run, strict

import bathtub_core as bc
from bathtub_core.reading import Declined, File, Recipe, read

INF = np.inf


def rows(text, **options):
    data = bc.read_data(text.encode(), **options)
    return sorted(zip(data.lower.tolist(), data.upper.tolist(), data.count.tolist(), strict=True))


def question(text, **options):
    return read(File(text.encode()), Recipe(**options)).asked[0]


def answers(text, **options):
    return [next(iter(answer.values())) for answer in question(text, **options).choices.values()]


def csv(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Inspected,Failed\n10,20,1\n20,35,0\n30,12,4",
        "age,n,failures\n10,20,1\n20,35,0\n30,12,4",
        "Number failed,Number tested,Weeks\n1,20,10\n0,35,20\n4,12,30",
        "Months,Passed,Failed\n10,19,1\n20,35,0\n30,8,4",
        "Years,Sample size,Passed\n10,20,19\n20,35,35\n30,12,8",
        "Stunden;Geprüft;Ausfälle\n10;20;1\n20;35;0\n30;12;4",
    ],
)
def test_units_inspected_once(text):
    assert rows(text) == [(0, 10, 1), (0, 30, 4), (10, INF, 19), (20, INF, 35), (30, INF, 8)]


def test_a_total_makes_counts_of_failures_that_never_exceed_one():
    assert rows("Hours,Tested,Failed\n10,20,0\n20,35,1") == [(0, 20, 1), (10, INF, 20), (20, INF, 34)]
    text = "Hours,Qty,Failed\n10,20,0\n20,35,1\n30,40,1"
    assert "no count of failures" in bc.read_data(text.encode()).doubts[0]
    assert bc.read_data(text.encode(), columns={"inspected": "Qty", "failures": "Failed"}).n_failed == 2


@pytest.mark.parametrize(
    "text",
    [
        "Hours,At risk,Failures\n10,50,2\n20,48,3\n40,45,5",
        "Readout (h),Units on test,Failed\n10,50,2\n20,48,3\n40,45,5",
        "Hours,Inspected,Failed\n10,50,2\n20,48,3\n40,45,5",
        "Hours,Failures,Remaining\n10,2,48\n20,3,45\n40,5,40",
        "Hours,On test,Failures\n10,50,2\n20,50,3\n40,50,5",
        "Hours,Sample size,Cumulative failures\n10,50,2\n20,50,5\n40,50,10",
        "From,To,At risk,Failures\n0,10,50,2\n10,20,48,3\n20,40,45,5",
    ],
)
def test_readouts(text):
    assert rows(text) == [(0, 10, 2), (10, 20, 3), (20, 40, 5), (40, INF, 40)]


def test_readouts_lose_no_withdrawn_unit_and_start_again_for_each_lot():
    text = "Volts,Hours,At risk,Failures\n5,10,50,2\n5,20,40,3\n9,10,20,6\n9,20,14,4"
    assert rows(text) == [(0, 10, 2), (0, 10, 6), (10, 20, 3), (10, 20, 4), (10, INF, 8), (20, INF, 10), (20, INF, 37)]
    assert bc.read_data(text.encode()).only_level("Volts", 9).n == 20


def test_a_kaplan_meier_worksheet_has_exact_failures():
    times, risk = [3, 7, 8, 15, 26, 31], [12, 11, 9, 8, 6, 3]
    shares = np.cumprod(1 - 1 / np.array(risk)).round(3)
    data = bc.read_data(csv("time,n.risk,n.event,survival", times, risk, [1] * 6, shares).encode())
    assert (data.n, data.n_failed, data.has_intervals, dict(data.conditions)) == (12, 6, False, {})


def test_a_constant_total_may_be_the_same_units_or_others():
    text = "Hours,Tested,Failed\n10,20,1\n20,20,3\n30,20,7"
    readings = [bc.read_data(text.encode(), columns=columns) for columns in answers(text)]
    assert [(data.n, data.n_failed) for data in readings] == [(60, 11), (20, 7), (20, 11)]


def test_an_unnamed_total_is_asked_about():
    text = "Hours,Xy,Failures\n10,20,1\n20,35,0\n30,12,4"
    assert [bc.read_data(text.encode(), columns=columns).n for columns in answers(text)] == [67, 5]


def test_a_verdict_for_each_unit():
    text = "Age at inspection,Result\n10,Pass\n20,Fail\n30,Pass"
    assert answers(text) == ["inspections", "lifetimes"]
    assert rows(text, kind="inspections") == [(0, 20, 1), (10, INF, 1), (30, INF, 1)]
    assert rows(text, kind="lifetimes")[1] == (20, 20, 1)


WARRANTY = [(0, 1, 1), (0, 1, 3), (0, 1, 4), (1, 2, 2), (1, 2, 5), (1, INF, 77), (2, 3, 6), (2, INF, 87), (3, INF, 85)]


@pytest.mark.parametrize(
    "text",
    [
        "Month,Shipped,Dec,Jan,Feb\nNov,100,4,5,6\nDec,90,,1,2\nJan,80,,,3",
        "Shipped in,Quantity,2024-12,2025-01,2025-02\n2024-11,100,4,5,6\n2024-12,90,0,1,2\n2025-01,80,0,0,3",
        ",Sales,Dec-24,Jan-25,Feb-25,Total\nNov-24,100,4,5,6,15\nDec-24,90,-,1,2,3\nJan-25,80,-,-,3,3\nTotal,270,4,6,11,21",
        "Date;Menge;01.12.2024;01.01.2025;01.02.2025\n01.11.2024;100;4;5;6\n01.12.2024;90;;1;2\n01.01.2025;80;;;3",
        "Month,Sold,12/1/2024,1/1/2025,2/1/2025\n11/1/2024,100,4,5,6\n12/1/2024,90,,1,2\n1/1/2025,80,,,3",
        "Lot,Shipped,1,2,3\nA,100,4,5,6\nB,90,1,2,\nC,80,3,,",
        "Month,Shipped,Month 1,Month 2,Month 3\nNov,100,4,5,6\nDec,90,1,2,\nJan,80,3,,",
        "Week,Shipped,Week 8,Week 9,Week 10\nWeek 7,100,4,5,6\nWeek 8,90,,1,2\nWeek 9,80,,,3",
        '"Month","Shipped","December","January","February"\n"November","100","4","5","6"\n'
        '"December","90","","1","2"\n"January","80","","","3"',
        "Shipped,2,3,4\n100,4,5,6\n90,,1,2\n80,,,3",
        "Month,Shipped,Nov,Dec,Jan,Feb\nNov,100,,4,5,6\nDec,90,,,1,2\nJan,80,,,,3",
        "Month,Shipped,Nov,Dec,Jan\nNov,100,4,5,6\nDec,90,,1,2\nJan,80,,,3",
        "Month,Shipped,Dec,Jan,Feb\nJan,80,,,3\nDec,90,,1,2\nNov,100,4,5,6",
        "Month,Shipped,2024-12,2025-01,2025-02\n2024-11,100,4.0,5.0,6\n2024-12,90,,1.0,2\n2025-01,80,,,3",
        "Month,Shipped,1,2,3,Comment\nNov,100,4,5,6,late\nDec,90,1,2,,\nJan,80,3,,,",
        "Month,Shipped,Dec,Jan,Feb,Returned,In the field\nNov,100,4,5,6,15,85\nDec,90,,1,2,3,87\nJan,80,,,3,3,77",
        "2025-02,2025-01,2024-12,Shipped,Month\n6,5,4,100,2024-11\n2,1,,90,2024-12\n3,,,80,2025-01",
    ],
)
def test_warranty_tables(text):
    assert bc.read_data(text.encode()).conditions.keys() <= {"Lot"}
    assert rows(text) == WARRANTY
    assert rows(text, returns="exact") == sorted((b if b < INF else a, b, n) for a, b, n in WARRANTY)


def test_a_row_of_data_in_step_heads_no_warranty_table():
    text = "Coated,Lower,Upper,Side\nno,1,2,left\nyes,3,7,right\nno,2,5,left"
    assert rows(text) == [(1, 2, 1), (2, 5, 1), (3, 7, 1)]


def test_a_warranty_table_with_a_skipped_month_or_a_fault():
    skipped = "Month,Shipped,Feb,Mar,Apr\nJan,100,1,2,3\nMar,50,,,4"
    assert (rows(skipped)[-1], rows(skipped)[3], bc.read_data(skipped.encode()).unit) == (
        (3, INF, 94),
        (1, INF, 46),
        "months",
    )
    with pytest.raises(bc.DataError, match=r"line 3 \(more units came back"):
        rows("Month,Shipped,Feb,Mar\nJan,100,1,2\nFeb,3,,4")
    with pytest.raises(bc.DataError, match="needs the number shipped"):
        rows("Hours\n5\n7", kind="warranty")


@pytest.mark.parametrize(
    ("text", "likeliest"),
    [
        ("Asset,Hours\nA,10\nA,30\nA,70\nB,20\nB,90", "repairs"),
        ("Machine,TBF (h)\nA,50\nA,30\nA,70\nB,20\nB,10", "repairs"),
        ("Machine,Hours\nA,50\nA,30\nA,70\nB,20\nB,10", "lifetimes"),
        ("Cumulative hours\n10\n45\n70\n160", "repairs"),
        ("y,x,cens\n5,1,1\n7,2,1\n9,3,1\n12,1,1\n20,1,0\n15,2,0\n30,3,0", "repairs"),
    ],
)
def test_what_may_be_a_repair_log_is_asked_about(text, likeliest):
    assert answers(text)[0] == likeliest
    assert set(answers(text)) == {"repairs", "lifetimes"}


@pytest.mark.parametrize(
    "text",
    [
        "Supplier,Hours\nA,10\nA,30\nA,70\nB,20\nB,90",
        "Unit,Temperature,Hours\n1,80,500\n2,80,700\n3,80,900\n1,120,50\n2,120,70\n3,120,90",
        "System,Hours,Status\nA,10,S\nA,30,F\nA,70,S\nB,20,S\nB,90,S",
        "Pump,Seal life (h)\nA,50\nA,30\nA,70\nB,20\nB,10",
        "Serial,Hours,Status\n1,10,Repaired\n2,30,End of test\n3,20,Repaired",
        "Pump,Installed,Removed\nA,2020-01-01,2020-03-01\nA,2020-03-01,2020-09-01\nA,2020-09-01,2021-01-01\nB,2020-01-01,2020-05-01",
        csv("Hours,Median rank", [10, 25, 31, 60, 95], [0.129, 0.314, 0.5, 0.686, 0.871]),
        csv("Cycles,Stress", [900, 610, 400, 180, 75, 30], [100, 120, 140, 160, 180, 200]),
    ],
)
def test_lifetimes_that_resemble_other_kinds(text):
    codes = {"failure_codes": ["repaired"]} if "Repaired" in text else {}
    assert bc.read_data(text.encode(), **codes).n == text.count("\n")


AGES = np.tile([0, 100, 200, 300, 400], 4)
NOISE = np.random.default_rng(0).normal(0, 1, 20).round(2)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (csv("Unit,Hours,Output", np.repeat(list("abcd"), 5), AGES, 100 - AGES / 20 + NOISE), "degradation"),
        (csv("Weeks,Strength", AGES + 50, 80 - AGES / 30 + NOISE), "degradation"),
        (csv("Hours,A,B", AGES[:5], [1.1, 1.4, 1.9, 2.2, 2.8], [1.0, 1.2, 1.3, 1.7, 1.9]), "degradation"),
        ("Time,Survival\n0,1\n5,0.9\n9,0.72\n20,0.4", "survival curve"),
        ("Months,Reliability (%)\n6,99\n12,96.5\n24,88\n36,61", "survival curve"),
        ("t,y\n1,0.98\n2,0.95\n4,0.81\n9,0.45", "survival curve"),
        ("Hours,Fraction failed\n100,0.01\n200,0.05\n400,0.22\n900,0.7", "survival curve"),
    ],
)
def test_what_holds_no_lifetimes_is_declined_by_name(text, name):
    with pytest.raises(Declined, match=f"{name}.*[Bb]ring.*--kind"):
        rows(text)
    assert bc.read_data(text.encode(), kind="lifetimes", columns={"time": 1 + ("Unit" in text)}, zero_failures="drop").n


def test_right_truncation_is_refused():
    with pytest.raises(bc.DataError, match="right truncation"):
        rows("Hours,Truncation type,Truncation hours\n5,Right,90\n9,Right,90")


def test_censoring_words():
    text = "Lower,Upper,Censoring\n5,5,Left\n5,9,Interval\n7,7,Exact\n9,9,Right\n12,,Right"
    assert rows(text) == [(0, 5, 1), (5, 9, 1), (7, 7, 1), (9, INF, 1), (12, INF, 1)]
    assert rows("T,E\n5,True\n7,False") == rows("T,E\n5,1\n7,0") == [(5, 5, 1), (7, INF, 1)]
    with pytest.raises(bc.DataError, match="no two bounds"):
        rows("Hours,Censoring\n5,Interval\n7,Right")


def test_every_column_is_accounted_for():
    header = "Serial,Hours,Result,Censoring,Temp (C),Supplier,Finish,Notes,Cost"
    columns = ([11, 12, 14, 18], [5, 9, 7, 8], ["Fail", "Pass"] * 2, ["Exact", "Right"] * 2, [80, 80, 120.5, ""])
    text = csv(header, *columns, "AABB", "xyzx", ["a", "b", "c", "d"], [90, 0, 70, 0])
    reading = read(File(text.encode()), Recipe())
    told = [*reading.recipe.columns.values(), *re.findall(r'"([^"]+)"', " ".join(reading.notes[1:]))]
    assert sorted(told) == sorted(header.split(","))
    conditions = reading.data.conditions
    assert np.array_equal(conditions["Temp (C)"], [80, 80, 120.5, np.nan], equal_nan=True)
    assert (conditions["Supplier"].tolist(), reading.data.groups) == (list("AABB"), ["A", "B"])


@pytest.mark.parametrize(
    ("text", "likeliest"),
    [
        ("Hours,Status,Number of failures\n5,F,2\n7,S,3\n9,F,1", {"count": "Number of failures"}),
        ("Hours,Status,Total\n5,F,2\n7,S,30\n9,F,4", {"count": "Total"}),
        ("L,U,T\n30,36,12\n14,inf,9", {"entry": "T"}),
        ("Hours,Status,x\n50,F,0\n70,S,30\n90,F,45\n95,F,20", {"entry": None}),
        ("Hours,Upper limit\n5,8\n7,9", {"time": "Hours"}),
        ("Part age,Survival,Status\n3,1.5,F\n4,2.5,S", {"time": "Survival"}),
        (csv("Cure time,Strength", [5] * 8, [31, 28, 35, 22, 40, 33, 27, 30]), {"time": "Strength"}),
    ],
)
def test_a_column_that_could_change_the_data_is_asked_about(text, likeliest):
    assert answers(text)[0] == likeliest


def test_a_calendar_year_is_no_age_at_entry():
    data = bc.read_data(b"start_year,duration,failed\n1946,7,1\n1953,10,0\n1963,4,1")
    assert (data.lower.tolist(), list(data.conditions)) == ([7, 10, 4], ["start_year"])
    assert "start_age" in str(question("start_age,duration,failed\n46,7,1\n53,10,0\n63,4,1"))


def test_the_likeliest_time_comes_first():
    assert answers("start,stop,event,year\n0,50,1,0.1\n0,6,1,0.3\n1,16,0,0.4")[0] == {"time": "stop"}
    rng = np.random.default_rng(0)
    long_table = csv("age,days,status", rng.uniform(20, 80, 1000), rng.integers(1, 200, 1000), [1, 0] * 500)
    assert answers(long_table)[0] == {"time": "days"}


def test_the_likeliest_failure_codes_come_first():
    assert answers("Hours,Censor\n5,0\n7,0\n9,1\n9,1") == [["0"], ["1"]]
    assert answers("Hours,Censor\n5,1\n7,1\n9,0\n9,0") == [["1"], ["0"]]
    assert sorted(answers("Hours,Reason\n5,seal\n7,NA\n9,shaft\n11,rust")[0]) == ["rust", "seal", "shaft"]


def test_no_failures_is_a_question():
    text = "Hours,Status\n500,running\n500,running"
    with pytest.raises(bc.DataError, match="--no-failures"):
        rows(text)
    assert rows(text, no_failures=True) == [(500, INF, 1)] * 2
    assert rows("Hours,Censor\n500,1", no_failures=True) == [(500, INF, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Censor\n5,1\n7,0\n9,1",
        "Hours,Reason\n5,a $HOME\n7,-\n9,b's\n12,-1",
        "Run hours;Cycles\n5;70\n7;90",
        "Installed,Failed\n01/02/2020,01/03/2020",
        "Hours,Tested,Failed\n10,20,1\n20,20,3\n30,20,7",
    ],
)
def test_each_printed_flag_gives_its_own_choice(text, tmp_path, capsys):
    (file := tmp_path / "data.csv").write_text(text)
    message = run(capsys, "fit", file)[2]
    choices = list(question(text).choices.values())
    flags = re.findall(r"in Python, or (.*?)\.(?: \(\d+\) |$)", message)
    assert len(flags) == len(choices) > 1
    for flag, answer in zip(flags, choices, strict=True):
        expected = bc.read_data(text.encode(), **answer)
        found = strict(run(capsys, "fit", file, "--model", "exponential", "--json", *shlex.split(flag))[1])["data"]
        assert (found["n_failed"], found["total_time"]) == (expected.n_failed, expected.total_time)


PROSE = """Report 7 of 12: seals, shafts, and "other parts
We tested 3 units; that took 40 days, and 2 of Smith's weeks.
Problem 1: find the share failing by 8000 miles.
Problem 2: say whether the failure rate rises.
SKIP 25

Codes (1 = did fail by the end, 2 = did not fail)
"""
TABLES = {
    "commas": "Time,Tag\n10,1\n20,2\n30,1",
    "two header lines": "TIME TO     TAG\nFAILURE\n---------------\n   10        1\n   20        2\n   30        1",
    "spaces in the header": "Time to failure   Fail/no-fail flag\n     10     1\n     20     2\n     30     1",
    "bare letters": " Y   X\n10   1\n20   2\n30   1",
}


@pytest.mark.parametrize("repeats", [1, 900])
@pytest.mark.parametrize("table", TABLES)
def test_prose_of_any_length_above_the_table(table, repeats):
    text = PROSE * repeats + "\n" + TABLES[table]
    assert (rows(text), bc.read_data(text.encode()).unit) == ([(10, 10, 1), (20, INF, 1), (30, 30, 1)], "")
    with pytest.raises(bc.DataError, match=f"line {text.count(chr(10)) + 2} "):
        rows(text + ("\n-5,1" if table == "commas" else "\n-5   1"))


def test_faulty_rows_under_the_header_are_not_taken_for_prose():
    with pytest.raises(bc.DataError, match="5 rows cannot be read"):
        rows(PROSE + "\nTime,Status\n" + "lost,F\n" * 5 + "10,F\n20,S")


@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
def test_first_rows_that_differ_from_the_rest_are_not_taken_for_prose(separator):
    first = [["Unit", "Hours", "Status"], ["north-hall", 5, "failed"], ["x", 6.5, "running"], [7, 7, "failed"]]
    lines = [separator.join(map(str, row)) for row in first + [[100 + i, 10 + i, "F"] for i in range(30)]]
    assert bc.read_data((PROSE + "\n" + "\n".join(lines)).encode()).n == 33


def test_empty_columns_and_dates_as_groups():
    assert rows("Hours,Censored,Notes,Operator,Site,More\n5,0,,,,\n7,1,,,,") == [(5, 5, 1), (7, INF, 1)]
    assert bc.read_data(b"Time,Batch\n5,2024-01-01\n7,2024-02-01").groups == ["2024-01-01", "2024-02-01"]
