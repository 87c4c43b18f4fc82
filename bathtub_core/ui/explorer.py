"""Explore's sliders, presets, pins and shared links."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import streamlit as st

from bathtub_core.charts.curves import Frame, Overlay, curve_traces, four_panels, lifespan
from bathtub_core.charts.scene import STILL, Scene, Slider
from bathtub_core.charts.shape_maps import PLANES, shape_map
from bathtub_core.charts.style import model_styles
from bathtub_core.data import load_dataset
from bathtub_core.fitting import Fit
from bathtub_core.fitting.estimation import log_likelihood
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.search import FINE_BINS
from bathtub_core.models import MODELS, Model, catalogue_model
from bathtub_core.models.record import POSITIVE
from bathtub_core.report.analysis import MOST_PINS, Analysis, Setting
from bathtub_core.report.summaries import shape_summary
from bathtub_core.report.tables import setting_label
from bathtub_core.text import decimals, number
from bathtub_core.ui import live


def explore(analysis: Analysis, setting: Setting) -> None:
    """Jumps to a new curve, on fresh axes and slider ranges."""
    analysis.explored = setting
    for name in ("frame", "slider_ranges"):
        st.session_state.pop(name, None)


def show_preset(analysis: Analysis, key: str, shape: str | None = None) -> None:
    """At the scale of whatever else is on the chart."""
    model = MODELS[key]
    values = model.preset(shape)
    if analysis.overlay or analysis.pins:
        span = 1.05 * analysis.data.longest if analysis.overlay else lifespan(analysis.pins[0].distribution)
        factor = span * 1.04 / lifespan(Setting(key, values).distribution)
        scaled = {name: float(f"{value:.4g}") for name, value in model.rescaled(values, factor).items()}
        values = scaled if _is_valid(Setting(key, scaled)) and (analysis.overlay or not 0.1 < factor < 10) else values
    explore(analysis, Setting(key, values))


def set_overlay(analysis: Analysis, on: bool) -> None:
    """A curve on quite another time scale would vanish beside the data, so it is stretched to meet them."""
    analysis.overlay, setting = on, analysis.explored
    factor = 1.09 * analysis.data.longest / lifespan(setting.distribution)
    if on and not 0.4 < factor < 2.5:
        values = MODELS[setting.model].rescaled(setting.params, factor)
        stretched = Setting(setting.model, {name: float(f"{value:.4g}") for name, value in values.items()})
        setting = stretched if _is_valid(stretched) else setting
    explore(analysis, setting)


def setting_of(f: Fit) -> Setting | None:
    """A limit is shown as the model that it turns into, if that has sliders."""
    setting = Setting(f.curve.model, f.curve.params) if f.limit_model in MODELS else Setting(f.model, dict(f.params))
    if not _is_valid(setting):
        return None
    ages = f.curve.ppf(np.array([0.1, 0.5, 0.9]) * f.curve.cdf(f.data.longest))
    return setting if np.allclose(setting.distribution.cdf(ages), f.curve.cdf(ages), rtol=0.02) else None


def _is_valid(setting: Setting) -> bool:
    try:
        return bool(setting.distribution)
    except ValueError:
        return False


def follow_link(analysis: Analysis) -> None:
    """Nothing changes unless the whole link is sound."""
    query = live.followed_link()
    if not query.keys() & {"model", "pin", "data", *MODELS[analysis.explored.model].names}:
        return
    try:
        model = catalogue_model(query.get("model", [analysis.explored.model])[0][:40])
        setting = _setting(model, [query.get(name, [start])[0] for name, start in model.preset().items()])
        pins = [
            _setting(catalogue_model(key[:40]), values) for key, *values in (p.split(",") for p in query.get("pin", []))
        ]
        if "data" in query and query["data"][0] != analysis.dataset:
            analysis.use(load_dataset(query["data"][0][:40]), query["data"][0])
    except ValueError as error:
        raise ValueError(f"This link cannot be shown. {error}") from None
    analysis.pins, analysis.overlay = pins[:MOST_PINS], "data" in query
    explore(analysis, setting)


def _setting(model: Model, values: Sequence[object]) -> Setting:
    if len(values) != len(model.parameters):
        raise ValueError(f"A pinned {model.name} curve needs {len(model.parameters)} values.")
    return Setting(model.key, {p.name: p.checked(value) for p, value in zip(model.parameters, values, strict=True)})


def link(analysis: Analysis) -> dict[str, object]:
    """Only bundled data travel in a link."""
    setting = analysis.explored
    pins = [
        ",".join([pin.model, *(live.exact(pin.params[name]) for name in MODELS[pin.model].names)])
        for pin in analysis.pins
    ]
    data = {"data": analysis.dataset} if analysis.overlay and analysis.dataset else {}
    return {
        "model": setting.model,
        **{name: live.exact(value) for name, value in setting.params.items()},
        "pin": pins,
        **data,
    }


def _sliders(analysis: Analysis) -> list[Slider]:
    """Typical ranges at the curve's own time scale. They stay put, and widen only for a value outside them."""
    setting = analysis.explored
    model = MODELS[setting.model]
    if st.session_state.get("slider_ranges", (None,))[0] is not setting:
        span = lifespan(setting.distribution)
        factor = 1 if 0.3 < span < 15 else span / 1.5
        typical = {
            p.name: [p.rescaled(np.float64(end), factor, setting.params) for end in p.typical] for p in model.parameters
        }
        st.session_state.slider_ranges = (
            setting,
            {n: [float(f"{end:.3g}") for end in ends] for n, ends in typical.items()},
        )
    sliders = []
    for p in model.parameters:
        ends, value = st.session_state.slider_ranges[1][p.name], setting.params[p.name]
        log = p.domain.ends == POSITIVE.ends
        if log and not 1e-300 < ends[0] < ends[1] < 1e300:
            ends[:] = (value or 1) / 10, min((value or 1) * 10, 1e308)
        if value < ends[0] and (value or not log):
            ends[0] = (value / 2 or value) if log else value
        if value > ends[1]:
            ends[1] = min(value * 2, 1e308) if log else value
        sliders.append(Slider(p.name, p.label, ends[0], ends[1], value, log))
    return sliders


def stage(analysis: Analysis) -> live.Stage:
    setting, pins = analysis.explored, list(analysis.pins)
    model, unit = MODELS[setting.model], analysis.data.unit if analysis.overlay else ""
    overlaid = analysis.overlay and analysis.data.n_failed > 0
    overlay = analysis.remembered("overlay", lambda: Overlay(analysis.observed)) if overlaid else None
    samples = (
        analysis.remembered("samples", lambda: (s := Sample.of(analysis.data), s.condensed(FINE_BINS)))
        if overlay
        else None
    )
    own_style, *pin_styles = model_styles([setting.model, *(pin.model for pin in pins)])
    pinned = [pin.distribution for pin in pins]
    behind: list[list[dict[str, object]]] = []

    def draw(settled: bool) -> Scene:
        d = setting.distribution
        if settled or "frame" not in st.session_state:
            frame = st.session_state.frame = Frame.around([d, *pinned], overlay, st.session_state.get("frame"))
            behind[:] = [overlay.traces] if overlay else []
            for pin, style in zip(pinned, pin_styles, strict=True):
                traces = curve_traces(pin, setting_label(pin.model, pin.params), frame.end, overlay, width=2, **style)
                behind.append([trace | STILL for trace in traces])
        frame = st.session_state.frame
        b10, median = d.ppf([0.1, 0.5])
        facts = {"Mean life": number(d.mean()), "Median life": number(median), "B10 life (10% failed)": number(b10)}
        if samples:
            loglik = log_likelihood(samples[0 if settled else 1], d)
            facts["Log-likelihood"] = decimals(loglik) if loglik > -math.inf else "data impossible"
        figure = four_panels([*behind, curve_traces(d, model.name, frame.end, overlay, **own_style)], frame, unit)
        side = shape_map(model.key, setting.params, 250) if model.key in PLANES else None
        return Scene(shape_summary(d, unit), figure, facts, side)

    return live.Stage(
        f"explore-{model.key}",
        setting.params,
        lambda: _sliders(analysis),
        draw,
        lambda name, value: model.parameter(name).checked(value),
        lambda: link(analysis),
    )
