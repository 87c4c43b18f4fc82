"""Each kind of file is read rightly, asked about, or refused with its cause."""

import io
import re

import numpy as np
import pytest

import bathtub_core as bc
from bathtub_core.data.export import TEMPLATES
from bathtub_core.reading import BadRows, File, Question, Recipe, read


def summary(text, **options):
    data = bc.read_data(text.encode() if isinstance(text, str) else text, **options)
    return data.n_failed, data.n_censored, pytest.approx(data.total_time)


def table(header, failed, survived):
    return f"{header}\n10,{failed}\n20.5,{survived}\n30,{failed}\n45,{failed}\n"


@pytest.mark.parametrize(
    ("header", "failed", "survived"),
    [
        ("status", 1, 0),
        ("Status", "1.0", "0.0"),
        ("event", "TRUE", "FALSE"),
        ("Failed?", "Y", "N"),
        ("censored", 0, 1),
        ("is_censored", "false", "true"),
        ("Right Censored", "no", "yes"),
        ("Suspended", 0, 1),
        ("Survived", 0, 1),
        ("still running", "N", "Y"),
        ("isAlive", 0, 1),
        ("not failed", 0, 1),
        ("uncensored", 1, 0),
        ("Censor", "F", "C"),
        ("Censor", "no", "yes"),
        ("failed", "T", "F"),
        ("censored", "F", "T"),
        ("x", "f", "s"),
        ("status (0=failed)", 0, 1),
        ("Censor (1 = censored; 0 = failed)", 0, 1),
        ("status (1=alive 2=dead)", 2, 1),
        ("censored (0=yes 1=no)", 1, 0),
        ("Failed (1/0)", 1, 0),
        ("Result", "Fail", "Pass"),
        ("State", "Failed", "Not failed"),
        ("Zustand", "ausgefallen", "läuft noch"),
        ("Ausfall", "ja", "nein"),
        ("zensiert", 0, 1),
        ("Status", "Ausfall", "kein Ausfall"),
        ("État", "panne", "en service"),
        ("Défaillance", "oui", "non"),
        ("Estado", "fallo", "censurado"),
        ("Fallo", "S", "N"),
        ("Stato", "guasto", "funzionante"),
        ("Estado", "falha", "suspensão"),
        ("Toestand", "defect", "in bedrijf"),
        ("Stan", "awaria", "sprawny"),
        ("Remarks", "broken", "still in use"),
        ("Failure mode", "Seal", ""),
        ("Cause", "Bearing", "none"),
        ("Mode", "Wear", "Censored"),
        ("Cause", "Leak", "no failure"),
        ("Type", "Failure", "Suspension"),
        ("Type", "F", "S"),
        ("Work order type", "CM", "PM"),
        ("Status", "Failed - no output", "Didn't fail"),
        ("Status", "Stopped working", "Failure-free"),
        ("Status", "Ausfall", "ausfallfrei"),
        ("Status", "NOK", "OK"),
        ("Status", "Total failure", "Replaced before failure"),
        ("Status (censored)", 0, 1),
        ("Event free", 0, 1),
        ("Status (still running?)", "N", "Y"),
        ("Failed (yes/no)", "yes", "no"),
        ("Censored", "", "C"),
        ("Failed", "x", ""),
        ("Failure mode", "No output fault", "Not applicable"),
        ("Failure mode", "Total loss", "Ninguna"),
        ("Failure date", "2024-01-05", ""),
        ("Cause", "Power source", "PM"),
        ("Failure status", 1, 0),
        ("Censoring", "Exact", "Right censored"),
    ],
)
def test_status_codes(header, failed, survived):
    assert summary(table(f"time,{header}", failed, survived)) == (3, 1, 105.5)


SAME_DATA = {
    "plus signs": "10 20.5+ 30 45",
    "spaced plus signs": "10 20.5 + 30 45",
    "one row with commas": "10,20.5+,30,45",
    "labelled row": "Hours,10,20.5+,30,45",
    "row under a header": "Hours\n10, 20.5+, 30, 45",
    "row with decimal commas": "10 20,5+ 30 45",
    "semicolon row": "10; 20,5+; 30; 45",
    "wrapped block": "10 20.5+ 30\n45",
    "one column with decimal commas": "Stunden\n10\n20,5+\n30\n45\n",
    "comma in the header": "Time, hours\n10\n20,5+\n30\n45\n",
    "greater than": "t\n10\n>20.5\n30\n45",
    "units in the cells": "Life;State\n10 h;F\n20.5 h;S\n30 h;F\n45 h;F",
    "units row": "Time,State\n(h),\n10,F\n20.5,S\n30,F\n45,F",
    "no header": "10,F\n20.5,S\n30,F\n45,F",
    "no header, status first": "failed\t10\nrunning\t20.5\nfailed\t30\nfailed\t45",
    "no header, row numbers": "1;10;F\n2;20,5;S\n3;30;F\n4;45;F",
    "pandas index": ",time,event\n0,10,1\n1,20.5,0\n2,30,1\n3,45,1",
    "pipes": "| time | state |\n|---|---|\n| 10 | F |\n| 20.5 | S |\n| 30 | F |\n| 45 | F |",
    "aligned text": "Time to failure   State\n10    failed\n20.5  still running\n30    failed\n45    failed",
    "spaces and decimal commas": "Zeit Status\n10 F\n20,5 S\n30 F\n45 F",
    "quoted decimal commas": 'time,status\n"10,0",1\n"20,5",0\n30,1\n45,1',
    "separator hint": "sep=;\ntime;status\n10;1\n20,5;0\n30;1\n45;1",
    "numbers in the title": "Rig,2\nDate,2024-05-01\n\ntime,status\n10,1\n20.5,0\n30,1\n45,1",
    "legend in the title": "Codes: 1 = suspended, 2 = failed\ntime,code status\n10,2\n20.5,1\n30,2\n45,2",
    "comments": "# pump test\n# time,status\n10,1\n20.5,0\n# second week\n30,1\n45,1",
    "blank rows and totals": "time,status\n10,1\n\n20.5,0\n,\n30,1\n45,1\nTotal,3",
    "totals beside a label": "id,time,status\na,10,1\nb,20.5,0\nc,30,1\nd,45,1\nSumme,105.5,\nAverage,26.4,",
    "footnote": "time,status\n10,1\n20.5,0\n30,1\n45,1\n\nExported from the maintenance system",
    "repeated header": "time,status\n10,1\n20.5,0\ntime,status\n30,1\n45,1",
    "across the page": "Time,10,20.5,30,45\nStatus,F,S,F,F",
    "serial number first": "S/N,Op. hours,F/S\n70011,10,F\n70019,20.5,S\n70023,30,F\n70024,45,F",
    "unnamed time beside an id": "Unit No,Value,State\n7,10,F\n9,20.5,S\n12,30,F\n13,45,F",
    "year of build": "Year,Age,State\n2001,10,F\n2003,20.5,S\n2003,30,F\n2007,45,F",
    "side by side": "Failure times;Suspension times\n10;20,5\n30\n45",
    "life table": "Hours,Failures,Suspensions\n10,1,0\n20.5,0,1\n30,1,\n45,1,0",
    "life table with counts named": "Age,Number failed,Number censored\n10,1,0\n20.5,0,1\n30,1,0\n45,1,0",
    "failure time and a flag": "Failure time,Censored\n10,0\n20.5,1\n30,0\n45,0",
    "number of cycles": "Number of cycles,Status\n10,F\n20.5,S\n30,F\n45,F",
    "exponents": "time,status\n1e1,1\n2.05E+01,0\n30,1\n45,1",
    "clock times": "Run time,status\n10:00,1\n20:30,0\n30:00,1\n45:00,1",
    "line break in a cell": 'time,status,note\n10,1,"a\nb"\n20.5,0,"c, d"\n30,1,\n45,1,5" pipe',
    "old Mac line ends": "time,status\r10,1\r20.5,0\r30,1\r45,1\r",
    "fenced": "```csv\ntime,status\n10,1\n20.5,0\n30,1\n45,1\n```",
    "dashes for units": "time,status\n-,-\n10,1\n20.5,0\n30,1\n45,1",
    "padded by R": "Failures,Suspensions\n10,20.5\n30,NA\n45,NA",
    "numbers that count nothing": "Serial Num,Frequency (Hz),Failure cost,Hours,Status\n1041,50,900,10,F\n"
    "1077,50,0,20.5,S\n1102,60,450,30,F\n1103,60,80,45,F",
    "operating temperature": "Hours,Status,Operating temperature\n10,F,80\n20.5,S,85\n30,F,90\n45,F,70",
    "numbered failures": "Failure,Entry No,Hours\n1,7,10\n2,8,20.5+\n3,9,30\n4,12,45",
    "end of test in the last row": "Status,Hours\nFailed,10\nFailed,30\nFailed,45\nEnd of test,20.5",
    "summaries": "Unit,Hours\nA,10\nB,20.5+\nA Total,30.5\nC,30\nD,45\nMean life,26\nMin,10\nMax,45",
    "labelled lists": "Failures: 10, 30, 45\nSuspensions: 20.5, NA, NA",
    "a Python list": "[10, 20.5+, 30, 45]",
    "Weibull++ individual": "State F or S,Time to F or S (hr)\nF,10\nS,20.5\nF,30\nF,45",
    "filtered index": ",time,event\n7,10,1\n2,20.5,0\n5,30,1\n9,45,1",
    "R row names": '"time"\t"status"\n"1"\t10\t1\n"2"\t20.5\t0\n"3"\t30\t1\n"4"\t45\t1',
    "censoring times": "Failure time,Censoring time\n10,\n,20.5\n30,\n45,",
    "downtime": "Downtime (h),Meter reading,Status\n2,10,F\n0,20.5,S\n7,30,F\n4,45,F",
    "US states": "Hours,State,Failed\n10,TX,yes\n20.5,CA,no\n30,TX,yes\n45,NY,yes",
}


@pytest.mark.parametrize("kind", SAME_DATA)
def test_layouts(kind):
    assert summary(SAME_DATA[kind]) == (3, 1, 105.5)


@pytest.mark.parametrize(
    "text",
    [
        'time\n"1,240"\n"1,515.5"\n48',
        "time\n1,240\n1,515.5\n48",
        "Zeit;x\n1.240;a\n1.515,5;a\n48;a",
        "temps\n1 240\n1 515,5\n48",
        "1\xa0240\n1\xa0515,5\n48",
        "t\n1'240\n1'515.5\n48",
        "48, 1,240, 1,515.5",
    ],
)
def test_thousands_separators(text):
    assert summary(text) == (3, 0, 2803.5)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Number in State\tState F or S\tState End Time\n2\tF\t10\n30\tS\t20", (2, 30, 620)),
        ("Zeit;Anzahl;Status\n10;2;Ausfall\n20;30;intakt", (2, 30, 620)),
        ("Hours,Failures\n10,2\n20,5\n30,0", (7, 0, 120)),
        ("Operating hours,Failures\n10,2\n20,5", (7, 0, 120)),
        ("Month,Failures,Survivors\n1,2,98\n2,3,95\n3,5,90", (10, 90, 293)),
        ("Month,Units running,Failures\n1,100,5\n2,95,3\n3,92,2", (10, 90, 287)),
        ("Hours,Failures,Removed\n100,1,0\n200,2,1\n300,3,5", (6, 6, 3100)),
        *(
            (f"Hours,Status,{name}\n120,F,2\n560,S,7", (2, 7, 4160))
            for name in ("# of units", "Pcs", "Qté", "Numero di pezzi")
        ),
        ("Pump TBF\n1 120\n2 340\n3 560", (3, 0, 1020)),
        ('"x"\n"1" 120\n"2" 340', (2, 0, 460)),
        ("Motor,Hours\n1,120\n2,340\n3,560\n4,780", (4, 0, 1800)),
        ("Install date,Failure date,Downtime (h)\n2020-01-01,2020-01-11,4", (1, 0, 10)),
        ("From,To,Failures,Suspensions\n0,1,2,0\n1,2,3,9", (5, 9, 21)),
        ("lower,upper,n\n,1,2\n1,2,3\n2,inf,9", (5, 9, 21)),
        ("From,To,Qty\n0,1,2\n1,2,3\n2,NA,9", (5, 9, 21)),
        ("Start time,End time,Frequency\n*,1,2\n1,2,3\n2,*,9", (5, 9, 21)),
        ("Number in State,Last Inspected,State F or S,State End Time\n2,0,F,1\n3,1,F,2\n9,2,S,2", (5, 9, 21)),
        ("time,status\n5,left censored\n7,failed\n9,right censored", (2, 1, 16)),
        ("<5 7 9+", (2, 1, 16)),
        ("entry,exit,event\n2,5,1\n0,7,0", (1, 1, 12)),
        ("Installed,Failed,Last seen\n2020-01-01,2020-01-11,\n2020-01-01,,2020-01-31", (1, 1, 40)),
        ("Start date,End date,Status\n01/01/2020,01/11/2020,F\n01/01/2020,01/31/2020,S", (1, 1, 40)),
        ("Einbau;Ausbau;Status\n01.01.20;11.01.20;defekt\n01.01.20;31.01.20;intakt", (1, 1, 40)),
        ('Installed,Removed,Status\n1-Jan-20,11 January 2020,F\n"Jan 1, 2020",31-Jan-2020,S', (1, 1, 40)),
        ("Install date,Removal date,Status\n43831,43841,F\n43831,43861,S", (1, 1, 40)),
        ("Installed,Removed\n2020-01-01 06:00,2020-01-02T18:00:00", (1, 0, 1.5)),
        (" ".join(["1.5"] * 5000), (5000, 0, 7500)),
        (",".join(["15", "2"] * 5000), (10000, 0, 85000)),
    ],
)
def test_counts_bounds_and_dates(text, expected):
    assert summary(text) == expected


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_encodings(encoding):
    data = bc.read_data("Durée;État;Groupe\n10;défaillance;Généré\n20,5;censuré;Généré\n".encode(encoding))
    assert (data.n_failed, data.n_censored, data.groups) == (1, 1, ["Généré"])


def test_cyrillic_code_page():
    assert summary("Наработка;Статус\n10;отказ\n20,5;исправен\n30;отказ\n".encode("cp1251")) == (2, 1, 60.5)


@pytest.mark.parametrize(
    ("text", "argument", "answer", "expected"),
    [
        (table("Hours,Censor", 1, 0), "failure_codes", [0], (1, 3, 105.5)),
        (table("time,cens", 1, 0), "failure_codes", [1], (3, 1, 105.5)),
        (table("x,c", 0, 1), "failure_codes", [0], (3, 1, 105.5)),
        (table("time,Censoring status", 0, 1), "failure_codes", [0], (3, 1, 105.5)),
        (table("time,status", 2, 1), "failure_codes", ["2"], (3, 1, 105.5)),
        (table("time,status", "x", ""), "failure_codes", ["x"], (3, 1, 105.5)),
        (table("time,Reason", "leak", "upgrade"), "failure_codes", ["leak"], (3, 1, 105.5)),
        (table("time,mode", 2, 0), "failure_codes", [2], (3, 1, 105.5)),
        (table("time,Failure mode", "Seal", "Retired"), "failure_codes", ["seal"], (3, 1, 105.5)),
        (table("time,zz", 1, 0), "columns", {"status": None}, (4, 0, 105.5)),
        (table("time,status", "", ""), "columns", {"status": None}, (4, 0, 105.5)),
        ("LiveView,Failures,Suspensions\n10,2,0\n25,3,9", "columns", {"time": "LiveView"}, (5, 9, 320)),
        ("Load,Failures\n10,200\n25,300", "columns", {"time": None}, (2, 0, 500)),
        ("Hours,Status,No. of repairs\n5,F,0\n7,S,3", "columns", {"count": None}, (1, 1, 12)),
        ("Hours,Status,Xy\n5,F,1\n6,F,1\n7,S,30", "columns", {"count": "Xy"}, (2, 30, 221)),
        ("Specimen,Stress,N\n1,300,54000\n2,280,200000", "columns", {"time": "N"}, (2, 0, 254000)),
        ("Hours,Number of failures\n120,1\n560,0", "columns", {"status": "Number of failures"}, (1, 1, 680)),
        ("Operating,Censoring\ntime,status\n5,1\n7,0", "failure_codes", [0], (1, 1, 12)),
        ("Installed,Failed,Hours\n2020-01-01,2020-01-11,4", "columns", {"installed": "Installed"}, (1, 0, 10)),
        ("Laufleistung (km)\n12.500\n48.200", "decimal", ",", (2, 0, 60700)),
        (
            "Install date,Failure date,Warranty end date\n2020-01-01,2020-01-11,2030-01-01\n2020-01-01,,2030-01-01",
            "observed_until",
            "2020-01-31",
            (1, 1, 40),
        ),
        (
            "Install date,End date\n2020-01-01,2020-01-11\n2020-01-01,2099-12-31",
            "observed_until",
            "2020-01-31",
            (1, 1, 40),
        ),
        (table("time,Survival status", 0, 1), "failure_codes", [0], (3, 1, 105.5)),
        (table("time,Type", "F", "R"), "columns", {"status": None}, (4, 0, 105.5)),
        ("time,event\n120,1\n340,3\n560,0", "failure_codes", [1, 3], (2, 1, 1020)),
        ("Hours,Number of failures\n120,1\n560,0", "columns", {"failures": 2}, (1, 0, 120)),
        ("time\n1,419\n2,500", "decimal", ".", (2, 0, 3919)),
        ("1,419\n2,500\n12", "decimal", ",", (3, 0, 15.919)),
        ("Zeit;Status\n1.419;F\n2.500;S", "decimal", ",", (1, 1, 3919)),
        ("12,5\n48,25\n130,5", "decimal", ",", (3, 0, 191.25)),
        ("Hours,Cycles,State\n10,500,F\n20,900,S", "columns", {"time": "cycles"}, (1, 1, 1400)),
        ("480210;12.5;F\n480217;48;S", "columns", {"time": 2, "count": None}, (1, 1, 60.5)),
        ("Serial\n480210\n480217", "columns", {"time": "Serial"}, (2, 0, 960427)),
        ("start,stop,event\n1,5,1\n2,7,0", "columns", {"entry": "start", "time": "stop"}, (1, 1, 12)),
        ("Installed,Removed\n01/02/2020,01/03/2020", "day_first", True, (1, 0, 29)),
        ("Installed,Removed\n01/02/2020,01/03/2020", "day_first", False, (1, 0, 1)),
        ("Installed,Failed\n2020-01-01,2020-01-11\n2020-01-01,", "observed_until", "2020-01-31", (1, 1, 40)),
        ("time\n0\n3\n8", "zero_failures", "drop", (2, 0, 11)),
        ("time\n0\n3\n8", "zero_failures", "left-censored", (3, 0, 11)),
    ],
)
def test_doubt_is_a_question_that_names_its_remedy(text, argument, answer, expected):
    reading = read(File(text.encode()), Recipe())
    assert reading.data.doubts if reading.data else isinstance(reading.error, Question)
    assert not reading.asked or re.search(f"{argument}=.* or --", str(reading.asked[0]))
    assert summary(text, **{argument: answer}) == expected


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("time,status\n12,1\n3O,1\n-4,0\n55,1", [3, 4]),
        ("3O\n48\n55", [1]),
        ("12\n48\nabc\n55\n60", [3]),
        ("12\n48\n55\nabc", [4]),
        ("n/a,F\n48,F\n55,S", [1]),
        ("Title\n\ntime,status\n\n12,1\n,1\n14,\n15,0\n16,1", [6, 7]),
        ('time,status,note\n1,1,"a\nb"\nnan,1,\ninf,1,\n5,0,', [4, 5]),
        ("time,count\n1,2\n2,1.5\n3,-1", [3, 4]),
        ("Failures,Suspensions\n5,6\nn/a,7\n9,", [3]),
        ("120\n340\n560s", [3]),
        ("120\n+340\n560", [2]),
        ("# failures\n120\n# suspensions\n560", [3]),
        ("Hours,Qty\n120,1\n340,2\n460,3", [4]),
        ("Failure time,Censoring time\n120,1000\n,1000\n560,1000", [3]),
        ("time,entry\n5,1\n5,6", [3]),
        ("lower,upper\n1,2\n3,2", [3]),
        ("time,status\n5,F\n6+,F", [3]),
        ("time\n5 h\n6 h\n2 days", [4]),
        ("time\n5\n6\n9\n12\n20\n52", [7]),
        ("time;x\n1.5;a\n2.5;a\n3,25;a", [4]),
        ("Installed,Removed\n2020-01-01,2020-02-30\n2020-03-01,2020-02-01\n2020-01-01,2020-01-05", [2, 3]),
    ],
)
def test_bad_rows_are_named_and_left_out_only_by_choice(text, lines):
    with pytest.raises(BadRows) as caught:
        bc.read_data(text.encode())
    assert [line for line, _ in caught.value.rows] == lines
    reading = read(File(text.encode()), Recipe(skip_bad_rows=True))
    assert reading.data.n_failed
    assert sorted(line for line, _ in reading.rows.first.listed) == lines


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"Interval,Failures\n0-100,5\n100-200,3", "ranges"),
        (b"Hours,Cumulative failures\n5,2\n9,6", "running total"),
        (b" \n\n", "empty"),
        (b"time,status\n", "No times"),
        (b"Dear Sir,\nthank you.", "No times"),
        (b"time,status\n5,0\n6,0", "no failures"),
        (b"%PDF-1.4\n1 0 obj", "not a table"),
        (bytes(range(256)), "not a table"),
        (b"PK\x03\x04junk", "workbook"),
        (b'time,note\n1,"a\n2,b', "quotation"),
        (b"time,unit\n1,hours\n2,days", "mixes"),
        (b"time,status\n12,5,1\n48,0\n130,1\n7,1", "more cells"),
    ],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(bc.DataError, match=cause):
        bc.read_data(content)


def test_limits():
    with pytest.raises(bc.DataError, match="100 MB"):
        bc.read_data(io.BytesIO(bytes(100_000_001)))
    with pytest.raises(bc.DataError, match="5,000,000 rows"):
        bc.read_data(b"1\n" * 5_100_000)
    with pytest.raises(bc.DataError, match="too large"):
        bc.read_data((b"1," * 2000 + b"1\n") * 3)


def test_a_missing_file_is_a_data_error(tmp_path):
    with pytest.raises(bc.DataError, match="Cannot open"):
        bc.read_data(tmp_path / "none.csv")


def test_labels_entry_and_unit():
    data = bc.read_data(TEMPLATES["Groups, modes and late entry"].encode())
    assert (data.groups, data.modes, data.unit) == (["Plant A", "Plant B"], ["Bearing", "Seal"], "hours")
    assert np.array_equal(data.entry, [0, 250, 0])


@pytest.mark.parametrize("name", TEMPLATES)
def test_templates_read_without_a_question(name):
    data = bc.read_data(TEMPLATES[name].encode())
    assert (data.doubts, data.n_censored > 0) == ((), data.exposure is None)


def test_overrides():
    text = "a,b\nx,y\n10,1\n20,0"
    assert summary(text, header_row=2, columns={"time": "x", "status": "y"}, failure_codes=[1]) == (1, 1, 30)
    assert summary("Installed,Removed\n2020-01-01,2020-01-03", unit="hours") == (1, 0, 48)
    with pytest.raises(bc.DataError, match='no column "z"'):
        summary(text, columns={"time": "z"})
