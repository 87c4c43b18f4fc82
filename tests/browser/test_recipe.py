"""Correcting and confirming how a plant's records are read, in real Chromium."""

from pathlib import Path

RECORDS = Path(__file__).parents[1] / "reading" / "records"


def upload(visitor, name, box=0):
    return visitor.upload(name, (RECORDS / name).read_bytes(), box)


def test_work_orders_are_a_guess_until_confirmed_and_next_month_takes_one_click(arrive):
    visitor = upload(arrive("/data"), "work_orders.csv").sees("29 repairs of 6 systems").sees("Left out: 36 rows")
    visitor.enter("In service since", "2022-01-01").enter("Watched until", "2023-12-31").sees("4,374 days")
    visitor.go("Diagnose").sees("nobody has confirmed").go("Data").press("Confirm this reading")
    assert "Confirm this reading" not in visitor.text
    saved = visitor.press("Save").download("Save this analysis")
    visitor.page.keyboard.press("Escape")
    assert "nobody has confirmed" not in visitor.go("Diagnose").text

    later = arrive("/data").upload("saved.json", saved).sees("The saved analysis is open")
    later.upload("january.csv", (RECORDS / "work_orders.csv").read_bytes() + b"9,North,CV-05,CM,2023-12-30,,1,A\n")
    later.press("Read it as last time").sees("30 repairs of 6 systems").sees("4,374 days")
    assert "Confirm this reading" not in later.text


def test_a_register_asks_for_its_failures_and_then_joins_them(arrive):
    visitor = upload(arrive("/data"), "mains_register.csv").sees("holds no failures").sees("still: Aarset's devices")
    upload(visitor, "mains_breaks.csv", box=1).sees("40 repairs of 60 systems")
    visitor.enter("Records begin", "2005-01-01").enter("Watched until", "2020-12-31").sees("343,193 days")
    visitor.select("One row is", "the end of a unit's life").sees("after a unit's first failure")
