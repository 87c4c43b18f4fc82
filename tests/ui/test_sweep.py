"""Data sets through models through pages, and sliders to their ends: no traceback, NaN or empty chart.

By default a seeded slice runs. SWEEP=all runs every combination, and SWEEP_FILES adds a folder of data files."""

import itertools
import json
import os
import re
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

import bathtub_core as bc
from bathtub_core.analysis.answers import LIFETIME_TOPICS
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.shape_words import shape_summary
from bathtub_core.analysis.state import Analysis, Setting
from bathtub_core.analysis.views import views_of
from bathtub_core.analysis.workers import WORKERS
from bathtub_core.charts.curves import Frame, curve_traces, four_panels
from bathtub_core.data import DATASETS
from bathtub_core.fitting.estimation import model_names
from bathtub_core.models import FITTED
from bathtub_core.models.outline import Outline

APP = str(Path(__file__).parents[2] / "app.py")
EVERYTHING = os.environ.get("SWEEP") == "all"
ODD = {
    "one failure": bc.LifeData.from_times([5, 9, 9], [1, 0, 0]),
    "one time": bc.LifeData.from_times([5] * 12),
    "one inspection": bc.LifeData.from_intervals([0, 4], [4, np.inf], [3, 20]),
    "stopped at a failure": bc.LifeData.from_times([*range(1, 13), 12], [1] * 12 + [0], [1] * 12 + [30]),
    "late and tiny": bc.LifeData.from_times(1e-7 * (3 + np.arange(25) ** 1.5), entry=[3e-7] * 25),
    "no failures": bc.LifeData.from_times([500, 700], [0, 0]),
    "conditions": bc.LifeData.from_times(range(1, 13), conditions={"Volts": [5, 9, None] * 4, "Maker": list("ab") * 6}),
    "group without failures": bc.LifeData.from_times(range(1, 15), [1] * 11 + [0] * 3, group=["a"] * 11 + ["b"] * 3),
    "exposure by age": bc.LifeData.from_intervals([0, 1, 2, 4, 5], [1, 2, 4, 5, 7], group=list("aabbb")).against(
        [30, 9, 0, 14, 41], [900, 800, 30, 600, 700]
    ),
    "exposure alone": bc.LifeData.from_intervals([0] * 3, [9] * 3, group=list("abc")).against([0, 7, 90], [50, 60, 70]),
    "counted repairs": bc.LifeData.from_intervals(
        [0, 90, 200, 320, 600], [90, 200, 320, 500, np.inf], [14, 9, 6, 5, 1], [0, 90, 200, 320, 0]
    ).by_system(np.array(["rig"] * 5, dtype=object)),
}
FILES = sorted(Path(os.environ["SWEEP_FILES"]).iterdir()) if "SWEEP_FILES" in os.environ else []
SOURCES = {key: bc.load_dataset(key) for key in DATASETS} | ODD | {path.name: bc.read_data(path) for path in FILES}
PAIRS = list(itertools.product(SOURCES, FITTED))
if not EVERYTHING:  # each model once, and each data set about twice
    PAIRS = list(zip(itertools.cycle(SOURCES), np.random.default_rng(0).permutation(list(bc.MODELS)).tolist()))
    PAIRS += [(source, "flexible") for source in ("turbine_cracks", "valve_seats", "exposure by age")]
    PAIRS += [("valve_seats", "weibull+kijima2+frailty"), ("simulated_fleet", "additive_weibull+frailty")]
FORBIDDEN = re.compile(r"\b(nan|inf|None|lam|scale1|shape1|weibull_\w+|Traceback|time units?\)|\d time units)\b")
RESULTS = {}


@pytest.fixture(autouse=True)
def without_the_search_for_components(monkeypatch):
    """Each AppTest would read every installed package's metadata, which takes longer than most pages."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", lambda *_, **__: [])


@pytest.fixture(autouse=True)
def with_a_short_bootstrap(monkeypatch):
    """The sweep checks what the pages show, and not how exact it is."""
    monkeypatch.setattr("bathtub_core.uncertainty.bootstrap.SAMPLES", 400 if EVERYTHING else 20)
    monkeypatch.setattr(WORKERS, "run", lambda function, args, kwargs: function(*args, **kwargs))
    monkeypatch.setattr(WORKERS, "warm_up", lambda: None)


def sliced(choices, *case):
    """One that depends on the case, so that the cases between them visit all."""
    choices = list(choices)
    return choices if EVERYTHING or not choices else [choices[zlib.crc32(repr(case).encode()) % len(choices)]]


def assert_drawn(figure):
    json.dumps(figure, allow_nan=False)
    assert figure["layout"]["annotations" if "grid" in figure["layout"] else "title"]
    assert any(sum(y is not None for y in trace["y"]) > 0 for trace in figure["data"])
    for name, axis in figure["layout"].items():
        if "axis" in name and "range" in axis:
            assert axis["range"][0] < axis["range"][1]


def assert_sound(app):
    assert not app.exception, app.exception[0].stack_trace
    for element in [*app.get("html"), *app.error]:
        text = element.proto.body
        assert text.startswith(("<style>", "<script>")) or not FORBIDDEN.search(text), text
    for error in app.error:  # only the product's own sentences, never a library's
        assert re.fullmatch(r"[A-Z].*\.", error.proto.body, re.DOTALL), error.proto.body
    for chart in app.get("plotly_chart"):
        assert_drawn(figure := json.loads(chart.proto.spec))
        go.Figure([trace | {name: trace[name][:2] for name in "xy"} for trace in figure["data"]], figure["layout"])


def visit(analysis, page, **state):
    app = AppTest.from_file(APP, default_timeout=300)
    app.session_state.Analysis = analysis
    for key, value in state.items():
        app.session_state[key] = value
    assert_sound(app.switch_page(f"pages/{page}.py").run())
    assert app.session_state.Place.page == page
    return app


@pytest.mark.parametrize("source", SOURCES)
def test_pages_before_any_fit(source):
    analysis = Analysis(SOURCES[source], None, overlay=True)
    analysis._results = RESULTS.setdefault(source, analysis._results)
    for group in [None, *analysis.source.groups]:
        analysis.group, analysis.compared = group, False
        for page in ("explore", "data", "diagnose", "fit"):
            visit(analysis, page)
        analysis.compared = True
        visit(analysis, "fit")
        is_wanted = EVERYTHING or source not in DATASETS  # the answers' own tests decide on the bundled sets
        for topic in sliced(views_of(analysis).questions, source, group) if is_wanted else ():
            visit(analysis, "decide", topic=topic)


@pytest.mark.parametrize(("source", "model"), PAIRS)
def test_pages_with_a_fit(source, model):
    analysis = Analysis(SOURCES[source], None, model=model, fitted=True)
    analysis._results = RESULTS.setdefault(source, analysis._results)  # one ranking serves every model
    tabs = [("fit", {"fit-details": tab.label}) for tab in visit(analysis, "fit").tabs[1:]]
    topics = [("decide", {"topic": topic}) for topic in views_of(analysis).questions]
    for page, state in sliced(tabs + topics, source, model):
        visit(analysis, page, **state)


OVENS = bc.load_dataset("class_b")
MADE_BY = replace(OVENS, conditions={**OVENS.conditions, "Maker": np.array(list("ab" * 8), dtype=object)})
LAWS = [{"temp_C": "eyring"}, {"Maker": "category"}, {"temp_C": "power", "Maker": "category"}]
TRIED = list(itertools.product(LAWS, [None, *model_names(OVENS, LAWS[0])]))


@pytest.mark.parametrize(
    ("stress", "model"), TRIED if EVERYTHING else list(zip(LAWS, [None, "lognormal", "mwe"], strict=True))
)
def test_pages_under_conditions(stress, model):
    analysis = Analysis(MADE_BY, None, model=model or "fire", fitted=bool(model), compared=not model)
    analysis.apply_laws(stress)
    app = visit(analysis, "fit")
    for tab in sliced(app.tabs[1:], stress, model):
        visit(analysis, "fit", **{"fit-details": tab.label})
    for page in () if model else ("explore", "data", "diagnose"):
        visit(analysis, page)
    for topic in sliced(views_of(analysis).questions, stress, model):
        visit(analysis, "decide", topic=topic)


def slider_ends(model):
    ends = [p.typical for p in model.parameters]
    single = [model.preset() | {p.name: end} for p in model.parameters for end in p.typical]
    corners = [dict(zip(model.names, corner, strict=True)) for corner in itertools.product(*ends)]
    return single + (corners if EVERYTHING else [corners[0], corners[-1], corners[len(corners) // 3]])


@pytest.mark.parametrize("key", bc.MODELS)
def test_sliders_at_their_ends(key):
    for i, values in enumerate(slider_ends(bc.MODELS[key])):
        d = bc.distribution(key, **values)
        frame = Frame.around([d], None, None)
        traces = curve_traces(Outline(d), key, frame.end, colour="#000000")
        assert_drawn(four_panels([traces], frame, ""))
        assert all(sum(y is not None for y in trace["y"]) > 20 for trace in traces), values
        assert not FORBIDDEN.search(shape_summary(d.hazard_shape(), ""))
        assert d.mean() > 0
        deciding = DecisionModel.of(Analysis(explored=Setting(key, values), what_if=True))
        for topic in LIFETIME_TOPICS.values() if EVERYTHING or i % 4 == 0 else ():
            answer = topic.answer(deciding, Analysis().questions.at_scale(deciding.scale))
            assert not FORBIDDEN.search(answer.sentence)
            assert "–" not in answer.sentence.replace("h–H", ""), values
            for figure in filter(None, answer.charts):
                assert_drawn(figure)
