"""Sliders whose charts move during the drag. Streamlit's own slider reports only on release.

When a hand nears a slider, the browser asks for a snapshot at each of its stops, and plays those during the drag.
So the mathematics stays here, and the server is out of the drag. The release brings a whole new scene.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import streamlit as st

from bathtub_core.analysis.glossary import PATTERN, meaning
from bathtub_core.charts.scene import STEPS, Scene, Slider, Snapshot
from bathtub_core.ui.links import Link, share
from bathtub_core.ui.session import Complaint, state
from bathtub_core.ui.shell import plotly_url, resource
from bathtub_core.ui.widgets import chart_config
from bathtub_core.work import supervised

SCRIPTS = ("plotly_loader.js", "live_lines.js", "live_slider.js", "live.js")
BATCH_SECONDS = 0.12  # where snapshots are drawn one by one, the browser gets those made so far, and asks for more


@dataclass(frozen=True)
class LiveView:
    """`values` is changed in place. `sweep` gives a snapshot for each of some values of one slider."""

    key: str
    values: dict[str, float]
    sliders: Callable[[], Sequence[Slider]]
    draw: Callable[[], Scene]
    sweep: Callable[[str, list[float]], Iterable[Snapshot]]
    check: Callable[[str, float | str], float]
    link: Callable[[], Link] | None = None


@dataclass
class Exchange:
    scene: int = 0  # counts the scenes sent, so that the browser can tell when it has missed one
    wanted: tuple[str, list[float]] | None = None  # the slider and the values for which it asks


def show(live_view: LiveView) -> None:
    script = "".join(map(resource, SCRIPTS))
    mount = st.components.v2.component("live", js=script, css=resource("live.css"), isolate_styles=False)
    state(Exchange).wanted = None
    _fragment(live_view, mount, plotly_url())


@st.fragment
def _fragment(view: LiveView, mount: Callable[..., object], plotly: str) -> None:
    exchange = state(Exchange)
    wanted, exchange.wanted = exchange.wanted, None
    exchange.scene += wanted is None
    with supervised(None):  # a fragment cannot write to the page's strip
        data = _batch(view.sweep(*wanted)) if wanted else _scene(view) | {"plotly": plotly}
    data |= {"scene": exchange.scene, "answers": (st.session_state.get(view.key, {}).get("move") or {}).get("number")}
    mount(key=view.key, data=data, on_move_change=lambda: _receive(view))


def _receive(view: LiveView) -> None:
    move = st.session_state[view.key].get("move") or {}
    try:
        if (name := move.get("slider")) in view.values:
            state(Exchange).wanted = name, [view.check(name, value) for value in move["stops"][: STEPS + 1]]
        changes = move.get("values", {}).items()
        view.values.update({name: view.check(name, value) for name, value in changes if name in view.values})
    except ValueError as error:
        state(Complaint).text = str(error)


def _scene(view: LiveView) -> dict[str, object]:
    scene = view.draw()
    if view.link:
        share(view.link())
    return {
        "sentence": scene.sentence,
        "facts": scene.facts,
        "meanings": {name: meaning(term[0]) for name in scene.facts if (term := PATTERN.search(name))},
        "complaint": state(Complaint).take(),
        "sliders": [
            {"name": each.name, "label": each.label, "stops": each.stops(), "start": view.values[each.name]}
            for each in view.sliders()
        ],
        "figures": [figure for figure in (scene.figure, scene.side) if figure],
        "config": chart_config(),
        "linked": view.link is not None,
    }


def _batch(sweep: Iterable[Snapshot]) -> dict[str, object]:
    """Many lines share their points, so each array is sent once, and named by its place."""
    places: dict[str, int] = {}
    batch, began = [], time.monotonic()
    for each in sweep:
        lines = [[i, j, *(places.setdefault(points, len(places)) for points in xy)] for i, j, *xy in each.lines]
        batch.append({"sentence": each.sentence, "facts": each.facts, "lines": lines})
        if time.monotonic() - began > BATCH_SECONDS:
            break
    return {"snapshots": batch, "arrays": list(places)}
