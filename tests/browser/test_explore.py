"""Sliders, links and demonstrations in real Chromium."""

import asyncio
import re

import numpy as np
import pytest
from driver import server
from light_client import apart, light_visitor

from bathtub_core.text import number
from bathtub_core.ui.lessons import DEMOS

PAGES = ["Explore", "Data", "Diagnose", "Fit", "Decide", "Learn"]
# As if a later Plotly named its SVG otherwise.
RENAMED_SVG = """() => {
    const plot = document.querySelector('.main-plot'), find = plot.querySelectorAll.bind(plot);
    plot.querySelectorAll = (what) => find(/^.trace.* path/.test(what) ? 'none' : what);
}"""


def drawn(visitor, name, panel):
    """A curve of the 2×2 figure: density, hazard, survival, TTT."""
    _, x, y = [trace for trace in visitor.traces() if trace[0] == name][panel]
    return np.array(x, dtype=float), np.array(y, dtype=float)


def axes(visitor):
    return visitor.page.locator(".main-plot").evaluate(
        "plot => ['xaxis', 'yaxis2'].map(name => plot._fullLayout[name].range)"
    )


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("/", "The hazard is a bathtub"),
        ("/data", "50 failures"),
        ("/diagnose", "suggest a bathtub"),
        ("/fit", "Press Fit"),
        ("/decide", "How long do units last?"),
        ("/learn", "TTT curve"),
    ],
)
def test_a_cold_deep_link(path, text):
    async def first_visits(address):
        async with light_visitor(address) as one, light_visitor(address) as other:
            return await asyncio.gather(one.run(path[1:]), other.run(path[1:]))

    with server() as (fresh, _):
        for visitor in apart(first_visits(fresh)):
            assert text in re.sub("</?abbr[^>]*>", "", visitor.text)
            assert visitor.pages == PAGES


@pytest.mark.slow
def test_a_cold_deep_link_has_its_navigation_in_the_browser(arrive):
    with server() as (fresh, _):
        visitor = arrive("/fit", at=fresh).sees("Press Fit")
        assert visitor.page.get_by_test_id("stTopNavLink").all_inner_texts()[:6] == PAGES
        visitor.page.goto("about:blank")


def test_curves_move_during_a_drag_on_axes_that_hold_still(arrive):
    visitor = arrive("/?model=weibull&scale=1&shape=2")
    page, before = visitor.page, axes(visitor)
    slider, box = page.get_by_role("slider", name="β shape"), page.get_by_label("β shape, exact value")
    track = slider.bounding_box()
    page.mouse.move(track["x"] + 0.59 * track["width"], track["y"] + track["height"] / 2)
    page.mouse.down()
    for share in (0.8, 0.4, 0.1):
        page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2, steps=5)
        visitor.settle()
        t, survival = drawn(visitor, "Weibull", 2)
        assert survival == pytest.approx(np.exp(-(t ** float(box.input_value()))), abs=1e-6)
        assert axes(visitor) == before
    page.mouse.up()
    visitor.settle().sees("decreasing")
    assert f"shape={box.input_value()}" in page.url
    assert axes(visitor)[1][1] < 20  # the hazard is infinite at 0

    dragged = float(box.input_value())
    for _ in range(3):
        slider.press("ArrowRight")
    visitor.settle()
    assert float(box.input_value()) > dragged
    assert f"shape={box.input_value()}" in page.url


def grab(visitor, name, share):
    """Presses the mouse on a slider once its sweep has come. Returns a function that drags it."""
    track = visitor.page.get_by_role("slider", name=name).bounding_box()

    def move(to):
        visitor.page.mouse.move(track["x"] + to * track["width"], track["y"] + track["height"] / 2, steps=3)

    move(share)
    visitor.page.wait_for_function("document.querySelector('.live').parentElement.stage.active?.isReady")
    visitor.settle().page.mouse.down()
    return move


@pytest.mark.parametrize("private_fields", ["as known", "changed"])
def test_the_server_has_no_part_in_a_drag(arrive, private_fields):
    visitor = arrive("/?model=weibull&scale=1&shape=2")
    page, line = visitor.page, visitor.page.locator(".main-plot .subplot.x3y3 .js-line")
    move = grab(visitor, "β shape", 0.59)
    page.evaluate("() => { WebSocket.prototype.send = () => (window.sent = true) }")
    if private_fields == "changed":
        page.evaluate(RENAMED_SVG)
    page.evaluate("""async () => {
        const Plotly = await bathtubPlotly, animate = Plotly.animate;
        Plotly.animate = (...given) => (window.animated = true) && animate(...given);
    }""")
    for share, words in ((0.1, "decreasing"), (0.8, "increasing")):
        before = line.get_attribute("d")
        move(share)
        visitor.sees(words).settle()
        shape = float(page.get_by_label("β shape, exact value").input_value())
        t, survival = drawn(visitor, "Weibull", 2)
        assert survival == pytest.approx(np.exp(-(t**shape)), abs=1e-6)
        assert line.get_attribute("d") != before
        visitor.sees(number(np.log(2) ** (1 / shape)))
    assert page.evaluate("[!!window.sent, !!window.animated]") == [False, private_fields == "changed"]


@pytest.mark.parametrize(("demo", "slider"), [("ttt", "Sample size"), ("maps", "α")])
@pytest.mark.slow
def test_the_public_route_keeps_what_does_not_move(arrive, demo, slider):
    visitor = arrive(f"/learn?demo={demo}")
    shapes = visitor.page.locator(".main-plot :is(.js-line, .heatmaplayer image)")
    move, before = grab(visitor, slider, 0.5), shapes.count()
    visitor.page.evaluate(RENAMED_SVG)
    move(0.55)
    visitor.settle()
    assert shapes.count() == before > 1
    visitor.page.mouse.up()


def test_a_teacher_pins_two_shapes_and_shares_the_link(arrive):
    teacher = arrive("/").select("Model", "Power generalized Weibull").sees("bathtub").press("Pin this curve")
    teacher.page.get_by_text("Hump", exact=True).first.click()
    teacher.settle().sees("has a hump").press("Pin this curve").type("α late shape, exact value", "0.25")
    student = arrive(teacher.page.url.removeprefix(teacher.address)).sees("has a hump")
    assert [trace[0] for trace in student.traces()] == [trace[0] for trace in teacher.traces()]
    assert len({trace[0] for trace in student.traces() if "Weibull" in trace[0]}) == 3
    assert student.page.get_by_label("α late shape, exact value").input_value() == "0.25"


def test_bad_values_get_a_message_and_change_nothing(arrive):
    visitor = arrive("/?model=weibull&scale=-3").sees("η scale must be greater than 0")
    visitor.type("α early shape, exact value", "abc").sees("must be greater than 0, not abc")
    assert visitor.page.get_by_label("α early shape, exact value").input_value() == "0.54"
    arrive("/learn?demo=ttt&size=0").sees("Sample size must be a whole number from 5 to 1000")


def test_a_click_on_the_shape_map_shows_that_hazard(arrive):
    visitor = arrive("/learn?demo=maps").sees("is a bathtub")
    area = visitor.page.locator(".nsewdrag").first.bounding_box()
    visitor.page.mouse.click(area["x"] + 0.1 * area["width"], area["y"] + 0.35 * area["height"], delay=100)
    visitor.settle().sees("has a hump")


@pytest.mark.slow
def test_every_demonstration_opens_and_has_its_link(arrive):
    visitor = arrive("/learn")
    for place, (key, demo) in enumerate(DEMOS.items()):
        if place:
            visitor.press(f"Next: {demo.question}")
        assert f"demo={key}" in visitor.page.url
        assert visitor.page.get_by_role("heading", name=demo.question).bounding_box()["y"] > 50
        assert any(len(x) > 1 for _, x, _ in visitor.traces())
        assert visitor.page.get_by_test_id("stAlert").count() == 0


def test_a_simulated_sample_becomes_the_data(arrive):
    visitor = arrive("/learn?demo=simulate&case=time&size=200&model=weibull&scale=50&shape=3").press(
        "Make it the current data"
    )
    visitor.sees("Weibull fit")
    assert {"True curve", "Weibull", "Survivors"} <= {trace[0] for trace in visitor.traces()}


@pytest.mark.slow
def test_a_phone_needs_no_sideways_scrolling(arrive):
    for path in ("/", "/fit"):
        page = arrive(path, width=390, height=800, scheme="dark").page
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth - main.clientWidth") <= 0
