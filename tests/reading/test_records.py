"""A plant's own records: work orders, registers, claims, exposure, growth tests and readings."""

import csv
import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import run, strict
from spreadsheets import workbook

import bathtub_core as bc
from bathtub_core.analysis import origins, saved
from bathtub_core.analysis.state import Analysis
from bathtub_core.data.export import clean_table, to_csv
from bathtub_core.reading import File, Recipe, load, read, read_from
from bathtub_core.reading.building import build
from bathtub_core.reading.building.rows import RowReader
from bathtub_core.reading.recipe import KINDS, ROLES
from bathtub_core.report.document import html_report

RECORDS = Path(__file__).parent / "records"
EXPECTED = {row["file"]: row for row in csv.DictReader((RECORDS / "expected.csv").read_text().splitlines())}
READABLE = [name for name, row in EXPECTED.items() if row["n_failed"]]
INF = np.inf
TRIES = 8


def is_right(data, row):
    totals = [name for name in ("n_systems", "n_failed", "n_censored", "total_time") if row[name]]
    return bool(totals) and all(getattr(data, name) == pytest.approx(float(row[name])) for name in totals)


def with_options(name):
    options = json.loads(EXPECTED[name]["options"] or "{}")
    population = options.pop("population", None)
    return read_from(RECORDS / name, population and RECORDS / population, Recipe(**options))


def rows(text, population=None, **options):
    data = bc.read_data(text.encode(), population=population and population.encode(), **options)
    return sorted(zip(*(c.tolist() for c in (data.entry, data.lower, data.upper, data.count)), strict=True))


@pytest.mark.parametrize("name", EXPECTED)
def test_alone_each_is_right_or_in_doubt(name):
    reading = read(load(RECORDS / name), Recipe())
    outcome = "doubt" if reading.error or reading.data.doubts else "right" * is_right(reading.data, EXPECTED[name])
    assert outcome in EXPECTED[name]["alone"].split(" or ")


@pytest.mark.parametrize("name", READABLE)
def test_options_settle_each_and_the_recipe_alone_builds_it(name):
    reading = with_options(name)
    data = reading.result()
    assert (is_right(data, EXPECTED[name]), data.doubts) == (True, ())
    assert build(RowReader(reading.tables, reading.recipe), name).fingerprint == data.fingerprint
    assert bc.read_data(to_csv(clean_table(data))).fingerprint == data.fingerprint
    analysis = Analysis(data, None, origins.origin_of(reading))
    reopened = saved.loads(saved.dumps(analysis))
    assert (reopened.source.fingerprint, reopened.origin) == (data.fingerprint, analysis.origin)


@pytest.mark.parametrize("name", READABLE)
def test_a_proposal_copied_as_python_or_as_a_command_reads_the_same(name, monkeypatch, capsys):
    monkeypatch.chdir(RECORDS)
    proposed = read(load(name), Recipe(), with_options(name).second, is_attended=True)
    origin = origins.origin_of(proposed)
    exec(origins.as_python(origin), names := {})
    assert (names["data"].fingerprint, names["data"].doubts) == (proposed.data.fingerprint, ())
    words = shlex.split(origins.as_command(origin))[1:]
    found = strict(run(capsys, *words, "--model", "exponential", "--json")[1])["data"]
    assert (found["total_time"], found["doubts"]) == (proposed.data.total_time, [])


def test_doubts_reach_the_command_the_report_and_the_saved_file(capsys):
    data = bc.read_data(RECORDS / "runouts.csv")
    (doubt,) = data.doubts
    assert "run-outs" in doubt
    assert doubt in run(capsys, "fit", RECORDS / "runouts.csv", "--model", "weibull")[1]
    assert strict(run(capsys, "fit", RECORDS / "runouts.csv", "--model", "weibull", "--json")[1])["data"]["doubts"] == [
        doubt
    ]
    analysis = saved.loads(saved.dumps(Analysis(data.select(slice(4)), None)))
    assert doubt in str(analysis.source)
    assert "nobody has confirmed" in html_report(analysis)
    analysis.confirm_reading()
    assert "nobody has confirmed" not in html_report(analysis)


def test_next_months_export_keeps_the_recipe_and_moves_the_end():
    origin = origins.origin_of(with_options("work_orders.csv"))
    longer = File((RECORDS / "work_orders.csv").read_bytes() + b"9,North,CV-05,CM,2024-01-20,2024-01-21,1,A\n")
    recipe = origins.for_next_file(origin, read(longer, Recipe(), is_attended=True))
    data = read(longer, recipe, is_attended=True).data
    assert (data.n_failed, data.total_time, len(data.doubts)) == (30, 6 * 749, 1)
    assert origins.for_next_file(origin, read(load(RECORDS / "dated_log.csv"), Recipe())) is None


REGISTER = "Asset,Installed,Model\nP-1,2020-01-01,x\nP-2,2020-01-11,y\nP-3,2020-01-21,x"
BREAKS = "Asset,Failure date\np-1,2020-01-31\nP-1 ,2020-02-10\nP-2,2020-02-20"
END = {"observed_until": "2020-03-01"}


def test_a_register_counts_the_machines_that_never_failed():
    log = bc.read_data(BREAKS.encode(), population=REGISTER.encode(), observed_from="2020-02-01", **END)
    assert (log.systems, log.conditions["Model"].tolist()) == (["P-1", "P-2", "P-3"], list("xxyyx"))
    assert (log.entry.tolist(), log.lower.tolist(), log.doubts) == ([40, 31, 40, 21, 11], [40, 60, 40, 50, 40], ())
    assert rows(BREAKS, REGISTER, kind="lifetimes", **END) == [(0, 30, 30, 1), (0, 40, 40, 1), (0, 40, INF, 1)]


def test_two_sheets_and_two_frames_are_two_tables():
    expected = bc.read_data(BREAKS.encode(), population=REGISTER.encode(), **END).fingerprint
    book = workbook(
        {name: list(csv.reader(text.splitlines())) for name, text in (("Pumps", REGISTER), ("Log", BREAKS))}
    )
    assert bc.read_data(book, sheet="Log", population="Pumps", **END).fingerprint == expected
    assert bc.read_data(book, population="Pumps", **END).fingerprint == expected
    assert read(File(book), Recipe(observed_from="new", **END), is_attended=True).data.fingerprint == expected
    events, register = (pd.read_csv(io.StringIO(text)) for text in (BREAKS, REGISTER))
    assert bc.read_data(events, population=register, **END).fingerprint == expected


def test_rows_that_do_not_join_are_counted_and_shown():
    events = BREAKS + "\nP-9,2020-02-01\nP-3,2020-01-05\nP-2,2020-02-20"
    settled = {"observed_from": "new", **END}
    data = bc.read_data(events.encode(), population=f"{REGISTER}\nP-1,2019-01-01,z".encode(), **settled)
    said = " ".join(data.doubts)
    assert (data.n_systems, data.n_failed) == (3, 4)
    for part in (
        'line 5 ("P-9" is not in the second',
        "line 6 (the date is before",
        "1 row (line 7)",
        "repeats an earlier",
    ):
        assert part in said
    data = bc.read_data(events.encode(), population=REGISTER.encode(), skip_bad_rows=True, repeats="drop", **settled)
    assert (data.n_failed, data.doubts) == (3, ())
    with pytest.raises(bc.DataError, match="nothing to join"):
        rows(BREAKS.replace("P-", "Q").replace("p-", "Q"), REGISTER)


def test_a_register_may_give_ages():
    events, register = (
        "Truck,Odometer (km),Work\n7,900,repair\n7,2500,repair\n8,100,repair",
        "Truck,Mileage\n7,3000\n8,500\n9,800",
    )
    log = bc.read_data(events.encode(), population=register.encode())
    assert (log.n_systems, log.n_failed, log.total_time, log.unit) == (3, 3, 4300, "km")
    aged = "Asset,Age (years)\nP-1,2\nP-2,0\nP-3,10"
    log = bc.read_data(BREAKS.encode(), population=aged.encode(), observed_from="2020-01-01", **END)
    assert [*log.entry[~log.failed], log.total_time] == pytest.approx([2, 0, 10, 180 / 365.25])


CLAIMS = "Sale date,Claim date\n2023-01-01,2023-01-21\n2023-01-01,2023-03-12\n2023-02-01,2023-02-11"


def test_claims_against_sales_stop_at_the_warrantys_end():
    sales = "Sale date,Units sold\n2023-01-01,10\n2023-02-01,20\n2023-03-01,30"
    found = rows(CLAIMS, sales, observed_until="2023-03-31", warranty=60)
    assert found == [(0, 10, 10, 1), (0, 20, 20, 1), (0, 30, INF, 30), (0, 58, INF, 19), (0, 60, INF, 9)]
    by_batch = "Batch,Days in service\nA,20\nB,10\nB,15", "Batch,Shipped on,Quantity\nA,2023-01-01,10\nB,2023-02-01,20"
    assert rows(*by_batch, observed_until="2023-03-31")[-2:] == [(0, 58, INF, 18), (0, 89, INF, 9)]


@pytest.mark.parametrize("months", [("2023-01", "2023-02"), ("Jan 2023", "Feb 2023"), ("2023-01-31", "2023-02-28")])
def test_monthly_sales_count_from_the_middle_of_the_month(months):
    claims = "Sale date,Claim date\n2023-01-09,2023-01-29\n2023-01-30,2023-02-02\n2023-02-20,2023-03-02"
    found = rows(claims, "Month,Units sold\n{},10\n{},20".format(*months), observed_until="2023-03-31")
    assert [row[1] for row in found] == pytest.approx([3, 10, 20, 43, 74], abs=1)
    assert [row[3] for row in found] == [1, 1, 1, 19, 8]


def test_a_claim_on_monthly_sales_is_late_by_its_date_and_not_by_its_age():
    claims = "Sale date,Claim date\n2023-01-02,2023-03-30\n2023-01-30,2023-02-02\n2023-02-20,2023-03-02"
    found = rows(claims, sales := "Month,Units sold\n2023-01,10\n2023-02,20", observed_until="2023-03-31")
    assert (found[-1], sum(row[3] for row in found)) == ((0, 87, 87, 1), 30)
    late = rows(f"{claims}\n2023-01-30,2023-04-03", sales, observed_until="2023-03-31", skip_bad_rows=True)
    assert late == found


@pytest.mark.parametrize(
    "dates",
    [
        ("2024-01-11T01:00:00+01:00", "2024-01-20T19:00:00-05:00"),
        ("2024/01/11 00:00:00+00", "2024/01/21 00:00:00+00"),
        ("2024-01-11 00:00:00 UTC", "2024-01-21 05:30:00 +05:30"),
        ("45302", "45312.0"),
        ("11 Jan 2024 12:00 AM", "21.01.2024"),
    ],
)
def test_dates_as_systems_write_them(dates):
    log = "Machine,Repair date\na,{}\na,{}".format(*dates)
    assert [row[1] for row in rows(log, in_service="2024-01-01", observed_until="2024-01-31")] == [30, 10, 20]


def test_the_first_and_the_last_day_are_watched_whole():
    log = "Machine,Repair date\na,2024-01-01 00:00\na,2024-01-31 18:00"
    assert [row[1] for row in rows(log, in_service="2024-01-01", observed_until="2024-01-31")] == [30.75, 0.5, 30.75]


def test_short_jobs_are_no_lives_of_parts():
    jobs = [f"{unit},2024-{month:02}-05,2024-{month:02}-06" for month in (1, 4, 9) for unit in "ab"]
    data = read(File("\n".join(["Machine,Start date,End date", *jobs]).encode()), Recipe(), is_attended=True).data
    assert (data.n_systems, data.n_failed, data.longest) == (2, 6, 244)


WEAR = "Unit,Hours,Wear\na,0,0.1\na,100,0.4\na,200,1.1\na,300,1.5\nb,0,0\nb,100,0.2\nb,200,\nb,300,1\nc,0,0\nc,100,0.3"


def test_a_limit_is_passed_between_two_readings():
    expected = [(0, 100, 200, 1), (0, 100, 300, 1), (0, 100, INF, 1)]
    assert rows(WEAR, kind="readings", limit=1) == expected
    falling = pd.read_csv(io.StringIO(WEAR)).assign(Wear=lambda table: -table.Wear).sample(frac=1, random_state=0)
    assert rows(falling.to_csv(index=False), kind="readings", limit=-1) == expected
    assert "no degradation model" in " ".join(read(File(WEAR.encode()), Recipe(limit=1)).notes)


def test_a_flag_ends_a_life_unless_it_is_copied_to_every_row():
    text = "Unit,Cycle,Failed\na,1,0\na,2,1\na,3,1\nb,1,1\nb,2,1\nb,3,1\nc,1,0\nc,2,0"
    assert rows(text, kind="readings") == [(0, 2, 2, 1), (0, 2, INF, 1), (0, 3, 3, 1)]
    assert rows("Unit,Cycle\na,1\na,2", kind="readings", no_failures=True) == [(0, 2, INF, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "Age (years),Unit-years,Failures\n0,100,3\n1,90,0\n2,50,4",
        "Age (years),Unit-years,Failures\n0-1,100,3\n1-2,90,\n2-3,50,4",
        "Age,Unit-years,Failures\n<1,100,3\n1-2,90,0\n2+,50,4",
        "Year in service,Unit-years,Failures\n1,100,3\n2,90,0\n3,50,4",
        "Age from (months),Age to (months),Unit-years,Failures\n0,12,100,3\n12,24,90,0\n24,36,50,4",
    ],
)
def test_exposure_by_age_however_the_stretches_are_written(text):
    assert rows(text) == [(0, 0, 1, 3), (1, 1, 2, 0), (2, 2, 3, 4)]


def test_a_stress_that_changes_within_a_unit_is_declined():
    text = "Specimen,Volts,Hours,Status\n1,10,100,S\n1,20,200,S\n1,30,240,F\n2,10,100,S\n2,20,170,F"
    with pytest.raises(bc.DataError, match="stress changes"):
        rows(text)


def test_one_bad_cell_in_a_condition_is_named():
    data = bc.read_data(b"Hours to failure,Temp\n5,60\n7,about 60\n9,80\n12,80")
    assert 'line 3 ("about 60")' in data.doubts[0]


@pytest.mark.parametrize("first", ["2-4100,S,8180", "Q3,S,12", "pump,S,unknown", "Week 7,S,8"])
def test_a_first_row_of_data_is_never_a_header(first):
    text = f"Serial,Action,Time to failure\n{first}\n4117,F,4673\n4134,F,11264\n4151,S,6382"
    assert read(File(text.encode()), Recipe()).tables.table.lines.tolist() == [2, 3, 4, 5]


def any_recipe(rng, names):
    """As a user might leave the form, with any column in any role."""
    roles = rng.choice(ROLES, rng.integers(4), replace=False).tolist()
    parts = {
        "kind": KINDS,
        "failure_codes": [["cm"], ["1"], []],
        "in_service": ["first", "2023-06-01", "soon"],
        "observed_from": ["first", "new", "2023-06-01"],
        "observed_until": ["last", "2023-09-30", 500, "-1"],
        "limit": [15, 640],
        "warranty": [30],
        "unit": ["years", "km"],
        "skip_bad_rows": [True],
        "no_failures": [True],
    }
    chosen = {name: values[rng.integers(len(values))] for name, values in parts.items() if rng.random() < 0.25}
    return Recipe(columns={role: [*names, None][rng.integers(len(names) + 1)] for role in roles}, **chosen)


@pytest.mark.parametrize("name", EXPECTED)
def test_any_recipe_gives_data_or_a_reason(name):
    rng, file, second = np.random.default_rng(len(name)), load(RECORDS / name), with_options(name).second
    tables = read(file, Recipe(), second, is_attended=True).tables
    names = [column.name for column in (*tables.columns, *(tables.second.columns if second else ()))]
    for _ in range(TRIES * (4 if second else 1)):
        reading = read(file, any_recipe(rng, names), second, is_attended=True)
        assert reading.data.longest >= 0 if reading.data else str(reading.error).endswith(".")


@pytest.mark.parametrize("header", ["Running hours", "Operating time (h)", "Run time"])
@pytest.mark.parametrize("body", ["9,41000", "9,41000\n5,30000", "2,900\n7,22000\n5,30000\n9,41000"])
def test_running_times_in_order_are_not_silently_ages(header, body):
    text = f"Failures,{header}\n{body}".encode()
    assert "may be an age, or the running time" in bc.read_data(text).doubts[0]
    assert bc.read_data(text, kind="exposure").total_time == sum(int(row.split(",")[1]) for row in body.split())


def test_single_failures_at_running_times_are_ages():
    data = bc.read_data(b"Running hours,Failures\n120,1\n340,1\n410,3\n800,1")
    assert (data.n_failed, data.exposure, data.doubts) == (6, None, ())


def test_a_missing_count_against_exposure_is_a_doubt():
    data = bc.read_data(b"Model,Failures,Drive days\nA,12,9000\nB,n/a,7000\nC,3,800\n", kind="exposure")
    assert data.n_failed == 15 and "No failures are given in 1 row" in data.doubts[0]


def test_flags_may_be_written_with_an_exponent():
    rows = [f"D{unit},{day},{int(day == 3 and unit < 2):.1e}" for unit in range(3) for day in (1, 2, 3)]
    data = bc.read_data("\n".join(["Device,Cycle,Failure", *rows]).encode(), kind="readings")
    assert (data.n_failed, data.n_censored) == (2, 1)
