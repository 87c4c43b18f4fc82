"""The snapshots that the browser plays during a drag, against each distribution's own exact methods."""

import base64

import numpy as np
import pytest

import bathtub_core as bc
from bathtub_core.analysis.answers.conditions import level_diagnosis
from bathtub_core.analysis.exploring import ExploreScene, SliderRanges, beside_the_data
from bathtub_core.analysis.state import Analysis, Setting
from bathtub_core.analysis.use_scene import UseScene
from bathtub_core.charts.scene import STEPS, Slider
from bathtub_core.models import Distribution
from bathtub_core.models.age_grids import SHARES
from bathtub_core.models.outline import Outline, lives_left
from bathtub_core.nonparametric import model_ttt


def unpacked(text):
    return np.frombuffer(base64.b64decode(text[1:]), f"<f{text[0]}").astype(float)


def lines_of(snapshot, figure=0):
    return [(unpacked(x), unpacked(y)) for place, _, x, y in snapshot.lines if place == figure]


@pytest.mark.parametrize("key", bc.MODELS)
def test_a_sweep_is_within_a_hundredth_of_the_chart_of_the_exact_curves(key):
    setting = Setting(key, bc.MODELS[key].preset())
    scene = ExploreScene(Analysis(explored=setting), None)
    for slider in SliderRanges.around(setting).sliders():
        stops = slider.stops()[:: STEPS // 4]
        for value, snapshot in zip(stops, scene.sweep({slider.name: stops}), strict=True):
            d = bc.distribution(key, **setting.params | {slider.name: value})
            *curves, _, (u, phi) = lines_of(snapshot)
            parts = [curves.pop(1)[1] for _ in d.part_hazards(np.ones(1))]
            shown = curves[1][1] < scene.frame.hazard
            assert not parts or np.sum(parts, axis=0)[shown] == pytest.approx(curves[1][1][shown], rel=1e-5)
            for (t, y), exact, top in zip(
                curves, (d.pdf, d.hazard, d.sf), (scene.frame.density, scene.frame.hazard, 1), strict=True
            ):
                around = exact(
                    np.outer([1 - 2e-7, 1, 1 + 2e-7], t)
                )  # an age has seven digits, and a curve may be upright
                off = np.maximum(y - around.max(axis=0), around.min(axis=0) - y)[(y < top) & (t > 1e-30)]
                assert off.max(initial=0) < 0.01 * top, (slider.name, value)
            if d.mean() < np.inf:
                assert phi == pytest.approx(d.ttt(u), abs=0.002), (slider.name, value)


@pytest.mark.parametrize("key", bc.MODELS)
def test_a_familys_means_and_shapes_are_those_of_its_members(key):
    model = bc.MODELS[key]
    members = [bc.distribution(key, **model.preset(shape)) for shape in model.presets]
    outline = Outline(Distribution(model, {name: [[d.params[name]] for d in members] for name in model.names}))
    assert outline.means == pytest.approx([d.mean() for d in members], rel=1e-3)
    for found, exact in zip(outline.shapes(), (d.hazard_shape() for d in members), strict=True):
        assert (found.kind, found.turning_points) == (exact.kind, pytest.approx(exact.turning_points, rel=1e-3))
    for age in members[0].ppf([0.3, 0.7]) if members[0].share_that_fails == 1 else ():
        assert lives_left(members, age) == pytest.approx([d.mean_residual_life(age) for d in members], rel=1e-3)
    start, stop = members[0].ppf([0.05, 0.4])
    assert outline.ttt((start, stop))[0] == pytest.approx(model_ttt(members[0], start, stop, len(SHARES)).phi, abs=1e-3)


@pytest.mark.parametrize("scale", [1e-60, 1, 1e60])
def test_a_snapshot_says_what_the_release_will(scale):
    data = bc.load_dataset("efron")
    data = bc.LifeData.from_times(data.lower * scale, data.failed, data.count)
    setting = beside_the_data(Setting("weibull", {"scale": 1, "shape": 2}), data)
    analysis = Analysis(data, None, explored=setting, overlay=True)
    snapshot = ExploreScene(analysis, None).sweep({"shape": [0.5, 2.0]})[1]
    scene = ExploreScene(analysis, None).draw()
    assert (snapshot.sentence, snapshot.facts) == (scene.sentence, scene.facts)
    for ours, theirs in zip(lines_of(snapshot), lines_of(scene.snapshot()), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-6)


def test_a_sweep_of_the_use_condition_moves_the_other_conditions_charts_too():
    rng = np.random.default_rng(0)
    heat, volts, maker = rng.choice([80.0, 100, 120], 90), rng.choice([5.0, 9], 90), rng.choice(["a", "b"], 90)
    lives = rng.weibull(2, 90) * np.exp(4000 / (heat + 273.15)) / volts
    data = bc.LifeData.from_times(lives, conditions={"temp_C": heat, "V": volts, "Maker": maker})
    f = bc.fit(data, "weibull", stress={"temp_C": "arrhenius", "V": "power", "Maker": "category"})
    uses = [{"temp_C": value, "V": 3.0, "Maker": "b"} for value in (40.0, 60.0, 90.0)]
    scene = UseScene(f.at(uses[0]), 0.95)
    for use, snapshot in zip(uses, scene.sweep(uses), strict=True):
        assert snapshot.facts["B10 life"].startswith(f"{f.at(use).distribution.ppf(0.1):,.0f}")
        for ours, alone in zip(lines_of(snapshot), lines_of(scene.sweep([use])[0]), strict=True):
            np.testing.assert_allclose(ours, alone, rtol=1e-6)


def test_a_level_keeps_its_colour_from_diagnose_to_fit():
    heat = np.repeat([80.0, 100, 120], 20)
    lives = np.random.default_rng(0).weibull(2, 60) * np.exp(4000 / (heat + 273.15))
    data = bc.LifeData.from_times(lives, conditions={"temp_C": heat})
    f = bc.fit(data, "weibull", stress={"temp_C": "arrhenius"}).at({"temp_C": 40.0})
    diagnosed, fitted = (
        {trace["name"]: trace["marker"]["color"] for trace in traces if "marker" in trace}
        for traces in (level_diagnosis(data, ["temp_C"]).charts[0]["data"], UseScene(f, 0.95).level_traces)
    )
    assert diagnosed == fitted and len(set(fitted.values())) == 3


@pytest.mark.parametrize("ends", [(0, 1), (-5, 5), (1000, 1000.01), (1e-9, 1e300), (-1e308, 1e308)])
def test_every_stop_of_a_slider_is_a_different_value_in_its_range(ends):
    stops = Slider("x", "x", *ends, log=ends[0] > 0).stops()
    assert (len(set(stops)), stops[0], stops[-1]) == (STEPS + 1, *ends)
