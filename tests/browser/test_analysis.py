"""From a file to a decision in real Chromium."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import bathtub_core as bc

HOURS = [12.5, 48, 130, 410.5, 655, 980, 1240, 1515.5, 1790, 1830, 1905, 2000]
FAILED = [1, 1, 1, 0, 1, 0, 1, 1, 1, 0, 1, 0]


def test_fit_draws_the_curve_over_kaplan_meier_and_carries_it_to_explore(arrive):
    visitor = arrive("/fit").select("Model", "FIRE").sees("ln L = −202.18")
    traces = {name: (np.array(x), np.array(y)) for name, x, y in visitor.traces()}
    assert traces["FIRE"][1] == pytest.approx(
        bc.fit(bc.load_dataset("aarset"), "fire").distribution.sf(traces["FIRE"][0])
    )
    assert np.interp(50.5, *traces["Kaplan-Meier"]) == pytest.approx(24 / 50)
    assert {"95% band of the data", "95% band of the fit"} <= traces.keys()
    visitor.press("Open in Explore").sees("Log-likelihood").sees("−202.18")
    assert visitor.page.get_by_label("η maximum life, exact value").input_value() == "86.01"

    visitor.go("Fit").sees("FIRE fit").select("Data", "Kevlar strands").sees("Press Fit")
    assert "FIRE" not in [trace[0] for trace in visitor.traces()]


@pytest.mark.slow
def test_an_ambiguous_workbook_is_asked_about_then_fitted_and_stays_private(arrive):
    pd.DataFrame({"Hours": HOURS, "Censor": FAILED}).to_excel(book := io.BytesIO(), index=False)
    visitor = arrive("/data").upload("fans.xlsx", book.getvalue()).sees("Which codes in column")
    visitor.sees("8 failures and 4 survivors, 12.5 to 2,000 hours")
    assert bc.read_data(visitor.download("Clean data as CSV")).total_time == sum(HOURS)
    visitor.go("Fit").select("Model", "Weibull").press("Fit").sees("ln L = −66.49")
    visitor.press("Options").type("Fix β shape at", "1").sees("β shape (fixed) = 1")
    visitor.type("Fix β shape at", "").sees("ln L = −66.49")
    arrive("/data").sees("50 failures")


def test_bad_input_keeps_the_data_and_rows_go_only_by_choice(arrive):
    visitor = arrive("/data").upload("empty.csv", b" ").sees("The file is empty").sees("still: Aarset's devices")
    visitor.page.get_by_label("Or paste times").fill("5\n3O\n-4\n7\n9+")
    visitor.press("Read").sees('line 2 ("3O" is not a number)').press("Leave these rows out")
    visitor.sees("2 failures and 1 survivor").go("Diagnose").sees("Left out: 2 rows that could not be used").sees(
        "too few"
    )


@pytest.mark.slow
def test_levels_are_pooled_only_with_a_warning(arrive):
    rows = "".join(
        f"{heat},{hours * (90 - 8 * (heat - 90)) // 90}\n" for heat in (60, 90) for hours in (300, 500, 640, 820)
    )
    visitor = arrive("/data").upload("ovens.csv", f"Temperature,Hours\n{rows}".encode())
    assert "were pooled" not in visitor.sees("8 failures").text
    visitor.go("Decide").press("Pool all the levels").sees("Temperature (60 and 90) were pooled")
    visitor.press("All levels").select("Temperature", "90").sees("Only 90")
    assert "were pooled" not in visitor.text


@pytest.mark.slow
def test_other_kinds_of_table(arrive):
    visitor = arrive("/data").upload("returns.csv", b"Month,Shipped,Feb,Mar\nJan,100,1,2\nFeb,80,,3")
    visitor.sees("6 failures and 174 survivors").select("When a failure came", "at exactly that age")
    visitor.sees("at exactly k").upload("curve.csv", b"Time,Survival\n1,1\n5,0.9\n9,0.72\n20,0.4")
    visitor.sees("a survival curve").press("Read its rows as lifetimes anyway").sees("4 failures")
    visitor.upload("sound.csv", b"Hours,Status\n500,running\n700,running").sees("all 2 units survived")
    visitor.sees("0 failures and 2 survivors")
    visitor.upload("codes.csv", b"Hours,Reason\n5,seal\n7,NA\n9,shaft").sees("2 failures and 1")


def test_a_guess_can_be_overridden(arrive):
    visitor = arrive("/data").upload("a.csv", b"time,value,state\n1,10,F\n2,20,F\n3,40,S").sees("aged 1 to 3")
    visitor.type("Time unit", "days").select("Age", "value").sees("10 to 40 days")


def test_users_text_stays_text(arrive):
    label = "<a href='x'>**b**</a> ![i](x.png) :red[r] www.example.org"
    rows = "".join(
        f'{t},{f},"{label if i % 2 else "plain"}"\n' for i, (t, f) in enumerate(zip(HOURS, FAILED, strict=True))
    )
    visitor = arrive("/data").upload("bad.csv", f"t\n1\n2\n{label}\n3".encode()).sees("**b**")
    assert visitor.page.get_by_test_id("stAlert").locator("a, img, strong").count() == 0
    visitor.upload("**x**.csv", f"Time (<b>h</b> *_*),status,group\n{rows}".encode()).go("Diagnose").sees(
        "Do the groups differ?"
    )
    visitor.sees("<b>h</b>").sees("<a href='x'>**b**</a>")
    assert visitor.page.get_by_test_id("stMain").locator("a, strong, img").count() == 0


@pytest.mark.slow
def test_a_requirement_is_checked_across_models_until_one_is_picked(arrive):
    rows = "Hours,State,Count\n420,F,1\n610,F,1\n800,F,1\n950,F,1\n1100,F,1\n200,S,500\n900,S,200\n1300,S,60"
    visitor = arrive("/data").upload("fleet.csv", rows.encode()).go("Fit").press("Compare all models")
    visitor.sees("The Weibull is enough").press("Decide with this fit")
    visitor.sees("the recommended model, Weibull").sees("across models")
    visitor.type("Required B-life", "1800").sees("Undecided").type("Required B-life", "900").sees("Shown: with 90%")
    visitor.select("Model", "Exponential").sees("which you picked")
    assert "across models" not in visitor.text
    visitor.select("Model", "Recommended").press("Replacement", "tab").sees("The data cannot decide")


def test_compare_decide_save_reopen_and_report(arrive, tmp_path):
    visitor = arrive("/fit").select("Data", "Device G").press("Compare all models").sees("Use the Weibull-per-mode")
    assert {"Weibull-per-mode", "Kaplan-Meier"} <= {trace[0] for trace in visitor.traces()}
    visitor.select("Model", "Additive Weibull").press("Fit").press("Failure modes", "tab").sees("η scale = 449.47")
    visitor.press("Goodness of fit", "tab").press("Run the goodness").sees("no more than chance")
    visitor.go("Decide").press("Replacement", "tab").type("Whole cost of a failure", "-1").sees(
        "must be greater than 0"
    )
    best = bc.optimal_replacement(bc.fit(bc.load_dataset("device_g"), "additive_weibull").distribution, 1, 8)
    visitor.type("Whole cost of a failure", "8").sees(f"Replace at {round(best.age, -1):.0f} thousand cycles")
    visitor.sees(f"{best.age:.1f}")
    visitor.press("Forecast", "tab").sees("Of the 8 units still running")

    visitor.press("Save").page.get_by_text("SVG").click()
    saved = visitor.settle().download("Save this analysis")
    assert json.loads(saved)["version"] == 4
    visitor.page.keyboard.press("Escape")
    visitor.page.locator(".js-plotly-plot").first.hover()
    assert visitor.download("Download plot").startswith(b"<svg")

    later = arrive("/data").upload("saved.json", saved).sees("The saved analysis is open")
    later.go("Decide").press("Replacement", "tab").sees(f"{best.age:.1f}")
    (report := tmp_path / "report.html").write_bytes(later.download("Report"))
    later.page.goto(report.as_uri())
    assert later.page.locator("figure").count() == later.page.locator("figure.js-plotly-plot").count() >= 8
    assert f"Replace at {round(best.age, -1):.0f}" in later.page.inner_text("section")
    assert later.page.pdf().startswith(b"%PDF")


@pytest.mark.slow
def test_from_dated_work_orders_to_a_replacement_age(arrive):
    fleet, start = bc.load_dataset("simulated_fleet"), pd.Timestamp("2019-03-01")
    days = np.ceil(fleet.lower[fleet.failed & (fleet.lower < 9000)] / 5)
    machines = fleet.system[fleet.failed & (fleet.lower < 9000)]
    orders = pd.DataFrame({"Machine": machines, "Date": start + pd.to_timedelta(days, "D"), "Work": "Repair"})
    orders = orders.sort_values("Date")
    orders.insert(0, "Work order", [f"WO-{n}" for n in range(len(orders))])
    orders.to_excel(book := io.BytesIO(), index=False)
    visitor = arrive("/data").upload("orders.xlsx", book.getvalue()).sees("When did the systems enter service")
    visitor.enter("In service since", "2019-03-01").enter("Watched until", "each last row").sees(
        f"{len(orders)} repairs of 12 systems"
    )
    visitor.go("Diagnose").sees("Laplace").go("Decide").press("Replacement", "tab")
    visitor.type("Cost of a new system", "5")
    log = bc.LifeData.from_repairs(days, machines)
    age = bc.optimal_replacement(bc.compare(log), 5, 1, minimal_repair=True).age
    visitor.sees(f"{age:,.0f}")
    assert b"Crow-AMSAA" in visitor.download("Report")


@pytest.mark.slow
def test_from_an_oven_test_to_a_dragged_use_condition_and_a_report(arrive):
    ovens = bc.load_dataset("class_b")
    sheet = {"Hours": ovens.lower, "Failed": ovens.failed * 1, "Count": ovens.count, "Temp": ovens.conditions["temp_C"]}
    visitor = arrive("/data").upload("ovens.csv", pd.DataFrame(sheet).to_csv(index=False).encode()).sees("Failures")
    visitor.go("Diagnose").sees("share a shape").go("Fit").press("Use these laws").sees("Choose the unit of Temp")
    visitor.select("Its unit", "°C").press("Use these laws").select("Model", "Weibull").sees("At Temp = 150, 10% fail")
    slider = visitor.page.get_by_label("Temp in use", exact=True)
    box = slider.bounding_box()
    visitor.page.mouse.move(box["x"] + 0.53 * box["width"], box["y"] + box["height"] / 2)
    visitor.page.mouse.down()
    visitor.page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + box["height"] / 2, steps=8)
    visitor.page.wait_for_function("document.querySelector('.live').parentElement.stage.active.isReady")
    held = visitor.page.get_by_label("Temp in use, exact value").input_value()
    life = bc.fit(ovens, "weibull", stress={"temp_C": "arrhenius"}).at({"temp_C": held}).distribution.ppf(0.1)
    visitor.sees(f"At Temp = {held}, 10% fail by").sees(f"{life:,.0f} hours")
    visitor.page.mouse.up()
    visitor.settle().sees(f"At Temp = {held}: η scale")
    visitor.type("Temp in use, exact value", "-300").sees("absolute zero").type("Temp in use, exact value", "130")
    visitor.sees("22,797 hours").sees("activation energy").go("Decide").sees("22,797")
    assert b"10% have failed by 23,000 hours" in visitor.download("Report")


@pytest.mark.slow
def test_a_file_with_no_failures_gets_a_lower_bound(arrive):
    visitor = arrive("/data").upload("passed.csv", b"Hours,Status\n" + b"500,running\n" * 10)
    visitor.press("Confirm this reading").sees("0 failures and 10 survivors").go("Fit").sees("at least")
    visitor.type("With confidence", "95").sees("913.5").go("Decide").sees("B10 life is at least 296 hours")
    visitor.press("Plan a test", "tab").type("At the age of", "100").type("Assumed Weibull shape", "1.5")
    visitor.type("Test length", "48").sees("Test 86 units for 48 hours each")
    assert b"if the Weibull shape is 1.5" in visitor.download("Report")


def test_the_probability_plot_stands_alone(arrive):
    visitor = arrive("/fit").select("Data", "Device G").select("Model", "Weibull").press("Fit").sees("Rank regression")
    visitor.sees("22 failures, 8 suspensions")
    assert {"Median ranks", "95% bounds", "Suspensions"} <= {name for name, _, _ in visitor.traces(2)}
    visitor.press("Lognormal paper", "radio").press("By failure mode", "radio").sees("η = 449.5, β = 0.671")
