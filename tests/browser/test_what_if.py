"""What must be in sight on a projector, and the sliders of every decision, in real Chromium."""

import io

import numpy as np
import pytest
from fleets import HOURS

import bathtub_core as bc
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of

STAGE = "document.querySelector('.live').parentElement.stage"


def is_in_sight(element):
    box = element.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= 720 and box["x"] + box["width"] <= 1280


def panels(visitor):
    """The width and height of each that is drawn."""
    return visitor.page.locator(".main-plot .nsewdrag").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect()).map(box => [box.width, box.height])"
    )


def test_the_blue_button_gives_the_recommendation_and_a_worse_pick_has_a_way_back(arrive):
    visitor = arrive("/fit").press("Fit").sees("Use the Beta model")
    assert {"Kaplan-Meier", "Beta", "95% band of the fit"} <= {name for name, _, _ in visitor.traces()}
    assert is_in_sight(visitor.page.locator(".js-plotly-plot").first)
    assert "AICc" not in visitor.page.locator("p.answer").first.inner_text()
    assert "which you picked" not in visitor.go("Decide").page.get_by_test_id("stMain").text_content()
    visitor.go("Explore").select("Model", "Weibull").press("Fit this model").sees("Weibull fit").sees("clearly better")
    visitor.press("Use the recommended model").sees("Use the Beta model")


@pytest.mark.parametrize(
    ("key", "title", "topics"),
    [
        ("device_g", "Device G", ["Replacement"]),
        pytest.param(
            "device_g",
            "Device G",
            ["Life figures", "Burn-in", "Forecast", "Warranty", "Plan a test"],
            marks=pytest.mark.slow,
        ),
        pytest.param(
            "valve_seats", "Valve seats", ["Time between repairs", "Replacement", "Machines"], marks=pytest.mark.slow
        ),
        pytest.param(None, None, ["Failure rate"], marks=pytest.mark.slow),
    ],
)
def test_each_slider_is_in_sight_and_shows_the_librarys_answer_in_mid_drag(arrive, key, title, topics):
    visitor = arrive("/decide").select("Data", title) if key else arrive("/data").upload("a.csv", HOURS).go("Decide")
    analysis = Analysis(bc.load_dataset(key) if key else bc.read_data(io.BytesIO(HOURS)), key)
    page, model = visitor.page, DecisionModel.of(analysis)
    for name in topics:
        visitor.press(name, "tab")
        topic, sentence = views_of(analysis).questions[name], page.locator(".live .answer")
        sliders = page.locator(".live").get_by_role("slider").all()
        assert all(map(is_in_sight, [sentence, page.locator(".main-plot"), *sliders]))
        assert page.locator(".caveat:visible").count() <= 1 < len(sliders)
        if name == "Machines":  # each has a bar of its own
            assert "95% prediction interval" in {trace for trace, _, _ in visitor.traces()}
        else:
            assert page.locator(".main-plot .js-fill").count()
        for slider, question in zip(sliders, topic.sliders(analysis.questions), strict=True):
            box, track = slider.locator("xpath=../input[@type='text']"), slider.bounding_box()
            page.mouse.move(track["x"] + 0.3 * track["width"], track["y"] + track["height"] / 2)
            page.wait_for_function(f"{STAGE}.active?.isReady")
            page.mouse.down()
            page.mouse.move(track["x"] + 0.72 * track["width"], track["y"] + track["height"] / 2, steps=4)
            setattr(analysis.questions, question, held := float(box.input_value()))
            assert sentence.inner_text() == topic.gist(model, model.asked(analysis.questions)).sentence
            if question == "failure_cost":
                (marked,) = next(x for trace, x, _ in visitor.traces() if trace == "Best")
                assert marked == pytest.approx(bc.optimal_replacement(analysis.ranking(), 1, held).age, rel=1e-6)
            page.mouse.up()
            slider.press("ArrowLeft")
            visitor.settle()
            setattr(analysis.questions, question, pressed := float(box.input_value()))
            assert pressed < held
            assert sentence.inner_text() == topic.gist(model, model.asked(analysis.questions)).sentence


def test_a_pinned_scenario_stays_beside_the_next_and_only_new_data_clear_the_view(arrive):
    visitor = arrive("/decide").press("Replacement", "tab")
    view = visitor.page.locator(".live").element_handle()
    visitor.press("Pin scenario").type("Whole cost of a failure, exact", "2")
    assert "Pin 1" in {name for name, _, _ in visitor.traces()}
    visitor.type("Today: replaced at, exact", "30").sees("from today's 30 saves")
    visitor.type("Whole cost of a failure, exact", "-1").sees("must be greater than 0")
    visitor.type("Whole cost of a failure, exact", "").sees("Replace at 66")
    assert b"<td>Pin 1</td>" in visitor.download("Report")
    assert view.evaluate("view => view.isConnected")
    visitor.select("Data", "Device G").sees("Replace at")
    assert not view.evaluate("view => view.isConnected")


def test_any_curve_takes_the_large_place_and_presenting_is_kept_in_the_link(arrive):
    visitor = arrive("/")
    sizes = panels(visitor)
    assert (
        len(sizes) == 4
        and sizes[1][0] >= 500
        and sizes[1][1] >= 280
        and is_in_sight(visitor.page.locator(".main-plot"))
    )
    assert panels(visitor.press("Survival"))[2] == pytest.approx(sizes[1], abs=2)
    visitor.press("Present").press("TTT")
    hall = arrive(visitor.page.url.removeprefix(visitor.address))
    assert [height > 400 for _, height in panels(hall) if height > 1] == [True, True]
    assert hall.page.get_by_role("slider").count() == 4 and not hall.page.get_by_role("combobox").count()
    assert not hall.page.get_by_test_id("stHeader").is_visible()
    assert "present" not in hall.press("Leave").sees("Pin this curve").page.url
    lesson = arrive("/learn?demo=ttt&present=1")
    assert "A short course" not in lesson.text and min(height for _, height in panels(lesson)) > 300


def test_the_sliders_travel_to_the_maximum(arrive):
    visitor = arrive("/?model=weibull&scale=10&shape=3&data=aarset")
    f, box = bc.fit(bc.load_dataset("aarset"), "weibull"), visitor.page.get_by_label("β shape, exact value")
    visitor.page.get_by_role("button", name="Move to the best fit").click()
    visitor.page.wait_for_function("Math.abs(document.querySelectorAll('.live [type=text]')[1].value - 2) < 0.7")
    visitor.page.wait_for_url(lambda url: "shape=0.9" in url)
    visitor.settle().sees(f"{f.loglik:.2f}".replace("-", "−"))
    assert np.isclose(float(box.input_value()), f.params["shape"], rtol=1e-5)


@pytest.mark.slow
def test_an_oven_test_is_asked_for_its_law_and_then_has_its_slider_in_sight(arrive):
    visitor = arrive("/decide").select("Data", "Class B insulation").sees("Life depends on temp_C")
    assert "How long do units last" not in visitor.text
    visitor.go("Fit").press("Fit").sees("At temp_C = 130, 10% fail by")
    assert is_in_sight(visitor.page.get_by_role("slider", name="temp_C in use"))
