"""Explore's sliders, presets, pins and shared links."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from bathtub_core.analysis.exploring import ExploreScene, SliderRanges, beside_the_data, preset, way_to_the_maximum
from bathtub_core.analysis.state import MOST_PINS, Analysis, Setting
from bathtub_core.charts.scene import Scene, Slider, Snapshot
from bathtub_core.data import load_dataset
from bathtub_core.fitting import fit
from bathtub_core.models import MODELS, Model, catalogue_model
from bathtub_core.ui import links, live, welcome
from bathtub_core.ui.session import replace_state, state
from bathtub_core.work import supervised


@dataclass
class Axes:
    """They stay put while a curve is dragged."""

    scene: ExploreScene | None = None
    ranges: SliderRanges | None = None


def explore(analysis: Analysis, setting: Setting) -> None:
    """Jumps to a new curve, on fresh axes and slider ranges."""
    analysis.explored = setting
    replace_state(Axes())


def show_preset(analysis: Analysis, key: str, shape: str | None = None) -> None:
    explore(analysis, preset(analysis, key, shape))


def set_overlay(analysis: Analysis, on: bool) -> None:
    analysis.overlay = on
    explore(analysis, beside_the_data(analysis.explored, analysis.data) if analysis.is_overlaid else analysis.explored)


def follow_link(analysis: Analysis) -> None:
    """Nothing changes unless the whole link is sound."""
    query = links.followed_link()
    if not query.keys() & {"model", "pin", "data", *MODELS[analysis.explored.model].names}:
        return
    try:
        model = catalogue_model(query.get("model", [analysis.explored.model])[0][:40])
        setting = _setting(model, [query.get(name, [start])[0] for name, start in model.preset().items()])
        pinned = (pin.split(",") for pin in query.get("pin", []))
        pins = [_setting(catalogue_model(key[:40]), values) for key, *values in pinned]
        if "data" in query and query["data"][0] != analysis.dataset:
            analysis.use(load_dataset(query["data"][0][:40]), query["data"][0])
    except ValueError as error:
        raise ValueError(f"This link cannot be shown. {error}") from None
    # A link cannot name the user's own data, so on a reload their overlay stays.
    analysis.pins, analysis.overlay = pins[:MOST_PINS], "data" in query or (analysis.overlay and not analysis.dataset)
    explore(analysis, setting)


def _setting(model: Model, values: Sequence[float | str]) -> Setting:
    if len(values) != len(model.parameters):
        raise ValueError(f"A pinned {model.name} curve needs {len(model.parameters)} values.")
    return Setting(model.key, {p.name: p.checked(value) for p, value in zip(model.parameters, values, strict=True)})


def link(analysis: Analysis) -> links.Link:
    """Only bundled data travel in a link."""
    setting = analysis.explored
    pins = [
        ",".join([pin.model, *(links.exact(pin.params[name]) for name in MODELS[pin.model].names)])
        for pin in analysis.pins
    ]
    data = {"data": analysis.dataset} if analysis.overlay and analysis.dataset else {}
    values = {name: links.exact(value) for name, value in setting.params.items()}
    return {"model": setting.model, **values, "pin": pins, **data}


def _sliders(setting: Setting) -> list[Slider]:
    axes = state(Axes)
    if axes.ranges is None or axes.ranges.setting is not setting:
        axes.ranges = SliderRanges.around(setting)
    return axes.ranges.sliders()


def live_view(analysis: Analysis) -> live.LiveView:
    setting, model = analysis.explored, MODELS[analysis.explored.model]

    def draw() -> Scene:
        if welcome.is_due_to_close(analysis):
            links.share(link(analysis))
            st.rerun()
        axes = state(Axes)
        axes.scene = ExploreScene(analysis, axes.scene.frame if axes.scene else None)
        return axes.scene.draw()

    def sweep(values: dict[str, list[float]]) -> list[Snapshot]:
        return (state(Axes).scene or ExploreScene(analysis, None)).sweep(values)

    def travel() -> tuple[dict[str, list[float]], list[Snapshot]]:
        with supervised(None):
            way = way_to_the_maximum(setting, analysis.remembered(fit, analysis.data, model.key))
        return way, sweep(way)

    return live.LiveView(
        f"explore-{model.key}",
        setting.params,
        lambda: _sliders(setting),
        draw,
        lambda name, values: sweep({name: values}),
        lambda name, value: model.parameter(name).checked(value),
        lambda: link(analysis),
        travel=travel if analysis.is_overlaid else None,
    )
