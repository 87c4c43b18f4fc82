"""The front door, a reload, the keyboard and contrast, in real Chromium."""

import pytest
from axe_playwright_python.sync_playwright import Axe

STREAMLITS_OWN = {"presentation-role-conflict"}  # its upload box


@pytest.mark.slow
def test_the_ways_in_leave_the_curves_in_view_and_then_step_aside(arrive):
    visitor = arrive("/").sees("Find out whether")
    chart = visitor.page.locator(".main-plot").bounding_box()
    assert chart["y"] + chart["height"] <= 720
    visitor.page.get_by_role("slider", name="λ level").press("ArrowRight")
    assert "Find out whether" not in visitor.settle().text
    assert visitor.page.evaluate("document.activeElement.id") == "slider-lam"
    assert "Find out whether" not in arrive("/?model=fire").text
    arrive("/").press("See a worked example").sees("Use the").go("Diagnose")


@pytest.mark.slow
def test_a_reload_loses_nothing_and_another_tab_gets_none_of_it(arrive):
    visitor = arrive("/data").upload("pumps.csv", b"Hours\n12\n48\n130\n410\n655\n980\n1240")
    visitor.go("Fit").select("Model", "Weibull").press("Fit").go("Decide").type("Required B-life", "3")
    before = visitor.text
    visitor.page.reload()
    assert visitor.sees("Shown").settle().text == before
    visitor.select("Data", "Kevlar strands").go("Data").page.reload()
    visitor.sees("101 failures").settle().select("Data", "pumps.csv").sees("7 failures")
    arrive("/data").sees("50 failures")


@pytest.mark.slow
def test_data_that_the_browser_cannot_keep_are_announced_before_and_after(arrive):
    visitor = arrive("/data")
    visitor.page.evaluate("sessionStorage.setItem('filler', 'x'.repeat(5_200_000))")
    visitor.upload("many.csv", "\n".join(["Hours", *map(str, range(1, 9000))]).encode()).sees("a reload would lose it")
    visitor.page.reload()
    visitor.sees("too large for the browser to keep through the reload").sees("50 failures")


@pytest.mark.parametrize(("scheme", "paths"), [("light", ("/", "/data", "/learn")), ("dark", ("/", "/fit", "/decide"))])
@pytest.mark.slow
def test_axe_finds_nothing_of_ours(arrive, scheme, paths):
    visitor = arrive(paths[0], scheme=scheme)
    for path in paths:
        page = (visitor if path == "/" else visitor.go(path[1:].title())).page
        found = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found if each["id"] not in STREAMLITS_OWN] == []
