"""One fleet, written down in every way that a log may be."""

import pytest

import bathtub_core as bc
from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis
from bathtub_core.data.export import clean_table

FLEET = {"A": [10, 25, 31, 40], "B": [8, 30, 35], "C": [20]}  # the repairs, then the end
DATED = (
    "Machine,Date,Work\nA,2024-01-11,repair\nB,2024-01-09,repair\nA,2024-01-26,repair\n"
    "B,2024-01-31,repair\nA,2024-02-01,repair\n"
)


def histories(text, **options):
    log = bc.read_data(text.encode(), **options)
    rows = log.system.repeat(log.count), log.lower.repeat(log.count)
    return {name: rows[1][rows[0] == name].tolist() for name in log.systems}


@pytest.mark.parametrize(
    "text",
    [
        "System,Age,Event\nA,10,repair\nA,25,repair\nA,31,repair\nA,40,end\nB,8,repair\nB,30,repair\nB,35,end\nC,20,end",
        "Truck,Odometer,Type\nB,8,Repair\nA,10,Repair\nC,20,End\nA,25,Repair\nB,30,Repair\nA,31,Repair\nB,35,End\nA,40,End",
        "Machine,Hours,Status\nA,10,1\nA,25,1\nA,31,1\nA,40,0\nB,8,1\nB,30,1\nB,35,0\nC,20,0",
        "System,Time between failures,Event\nA,10,repair\nA,15,repair\nA,6,repair\nA,9,end\nB,8,repair\n"
        "B,22,repair\nB,5,end\nC,20,end",
        "System,Age,Observed until\nA,10,40\nA,25,40\nA,31,40\nB,8,35\nB,30,35\nC,,20",
        "Machine,In service,Repair date,Observed until\nA,2024-01-01,2024-01-11,2024-02-10\n"
        "A,2024-01-01,2024-01-26,2024-02-10\nA,2024-01-01,2024-02-01,2024-02-10\nB,2024-01-06,2024-01-14,2024-02-10\n"
        "B,2024-01-06,2024-02-05,2024-02-10\nC,2024-01-21,,2024-02-10",
    ],
)
def test_every_layout_gives_the_same_fleet(text):
    assert histories(text, kind="repairs") == FLEET


def test_counts_and_a_common_end():
    text = "System,Age,Count\nA,10,2\nA,25,1\nB,8,1"
    assert histories(text, kind="repairs", observed_until=30) == {"A": [10, 10, 25, 30], "B": [8, 30]}


def test_dates_need_a_start():
    with pytest.raises(bc.DataError, match=r"When did the systems enter service.*--in-service"):
        histories(DATED, kind="repairs")
    dates = {"in_service": "2024-01-01", "observed_until": "2024-02-10"}
    assert histories(DATED, kind="repairs", **dates) == {"A": [10, 25, 31, 40], "B": [8, 30, 40]}
    assert histories(DATED, kind="repairs", in_service="first") == {"A": [15, 21, 21], "B": [22, 22]}


@pytest.mark.parametrize(
    ("last", "message"),
    [("B,20,end\nB,35,repair", "line 8.*after the end.*B"), ("B,5,repair", "line 7.*system .?B.? run backwards")],
)
def test_impossible_rows_name_the_system_and_the_line(last, message):
    text = f"System,Age,Event\nA,10,repair\nA,25,repair\nA,40,end\nB,8,repair\nB,12,repair\n{last}"
    with pytest.raises(bc.DataError, match=message):
        histories(text, kind="repairs")


def test_a_log_that_starts_late_survives_export_and_saving():
    text = "System,Age,Event\n=A,5,start\n=A,10,repair\n=A,10,repair\n=A,40,end\nB,8,repair\nB,35,end\nC,20,end"
    log = bc.read_data(text.encode())
    assert (log.total_time, log.n_failed) == (90, 3)
    assert bc.read_data(clean_table(log).to_csv(index=False).encode()).fingerprint == log.fingerprint
    reopened = saved.loads(saved.dumps(Analysis(log, None, renewed=True)))
    assert (reopened.source.fingerprint, reopened.data.n_systems) == (log.fingerprint, 0)
