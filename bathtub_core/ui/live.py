"""Sliders whose charts move during the drag. Streamlit's own slider reports only on release.

When a hand nears a slider, the browser asks for a snapshot at each of its stops, and plays those during the drag.
So the mathematics stays here, and the server is out of the drag. The release brings a whole new scene.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from bathtub_core.analysis.glossary import PATTERN, meaning
from bathtub_core.charts.scene import STEPS, Scene, Slider, Snapshot
from bathtub_core.charts.style import enlarged
from bathtub_core.ui.internals import PLOTLY_FOLDER, plotly_address
from bathtub_core.ui.links import Link, share
from bathtub_core.ui.session import Complaint, Stage, state
from bathtub_core.ui.shell import resource
from bathtub_core.ui.widgets import chart_config
from bathtub_core.work import supervised

SCRIPTS = ("plotly_loader.js", "live_lines.js", "live_panels.js", "live_slider.js", "live.js")
# Where snapshots are drawn one by one, the browser gets those made so far, and asks for more. The first must come
# soon. Each batch costs the browser a few frames, so the later ones are longer.
FIRST_BATCH_SECONDS, BATCH_SECONDS = 0.12, 0.36

Reply = dict[str, object]


@dataclass(frozen=True)
class LiveView:
    """`values` is changed in place. `sweep` gives a snapshot for each of some values of one slider."""

    key: str
    values: dict[str, Any]
    sliders: Callable[[], Sequence[Slider]]
    draw: Callable[[], Scene]
    sweep: Callable[[str, list[float]], Iterable[Snapshot]]
    check: Callable[[str, float | str], float | None]
    link: Callable[[], Link] | None = None
    commit: Callable[[dict[str, Any]], None] | None = None  # takes changes that the rest of the page must follow
    travel: Callable[[], tuple[dict[str, list[float]], list[Snapshot]]] | None = None  # the way to the best values


@dataclass
class Exchange:
    scene: int = field(default_factory=time.time_ns)  # counts the scenes, so that the browser sees if it missed one
    wanted: Callable[[], Reply] | None = None  # what it asks for, in place of a scene
    moves_page: bool = False
    needs_plotly: bool = False


def show(live_view: LiveView) -> None:
    script = "".join(map(resource, SCRIPTS))
    mount = st.components.v2.component("live", js=script, css=resource("live.css"), isolate_styles=False)
    state(Exchange).wanted, state(Exchange).moves_page = None, False
    _fragment(live_view, mount, plotly_address())


@st.fragment
def _fragment(view: LiveView, mount: Callable[..., object], plotly: str) -> None:
    exchange = state(Exchange)
    if exchange.moves_page:
        st.rerun()
    wanted, exchange.wanted = exchange.wanted, None
    exchange.scene += wanted is None
    with supervised(None):  # a fragment cannot write to the page's strip
        data = wanted() if wanted else _scene(view) | {"plotly": plotly}
    if exchange.needs_plotly:
        data["plotlyScript"], exchange.needs_plotly = (PLOTLY_FOLDER / "plotly.min.js").read_text("utf-8"), False
    answers = (st.session_state.get(view.key, {}).get("move") or {}).get("number")
    data |= {"scene": str(exchange.scene), "answers": answers}
    mount(key=view.key, data=data, on_move_change=lambda: _receive(view))


def _receive(view: LiveView) -> None:
    move, exchange = st.session_state[view.key].get("move") or {}, state(Exchange)
    exchange.needs_plotly = bool(move.get("needsPlotly"))
    state(Stage).large = tuple(map(str, move.get("large", state(Stage).large)))[:2]
    try:
        sent = move.get("values", {})
        changes = {name: view.check(name, value) for name, value in sent.items() if name in view.values}
        if view.commit and (changed := {name: value for name, value in changes.items() if value != view.values[name]}):
            view.commit(changed)
        exchange.moves_page = bool(view.commit and changes)
        view.values.update(changes)
        if (name := move.get("slider")) in view.values:
            stops = [view.check(name, value) or 0.0 for value in move["stops"][: STEPS + 1]]
            seconds = FIRST_BATCH_SECONDS if move.get("isFirst") else BATCH_SECONDS
            exchange.wanted = lambda: _batch(view.sweep(name, stops), seconds)
        if move.get("travel") and view.travel:
            way, snapshots = view.travel()
            exchange.wanted = lambda: _batch(snapshots, math.inf) | {"way": way}
    except ValueError as error:
        state(Complaint).text = str(error)


def _scene(view: LiveView) -> Reply:
    scene, stage = view.draw(), state(Stage)
    if view.link:
        share(view.link())
    figures = [figure for figure in (scene.figure, None if stage.is_presenting else scene.side) if figure]
    return {
        "sentence": scene.sentence,
        "caveat": scene.caveat,
        "facts": scene.facts,
        "meanings": {name: meaning(term[0]) for name in scene.facts if (term := PATTERN.search(name))},
        "complaint": state(Complaint).take(),
        "sliders": [
            {"name": s.name, "label": s.label, "blank": s.blank, "stops": s.stops(), "start": view.values[s.name]}
            for s in view.sliders()
        ],
        "figures": enlarged(figures) if stage.is_presenting else figures,
        "view": {"isPresenting": stage.is_presenting, "large": stage.large},
        "config": chart_config(),
        "linked": view.link is not None,
        "canTravel": view.travel is not None,
    }


def _batch(sweep: Iterable[Snapshot], seconds: float) -> Reply:
    """Many lines share their points, so each array is sent once, and named by its place."""
    places: dict[str, int] = {}
    batch, began = [], time.monotonic()
    for each in sweep:
        lines = [[i, j, *(places.setdefault(points, len(places)) for points in xy)] for i, j, *xy in each.lines]
        batch.append({"sentence": each.sentence, "facts": each.facts, "lines": lines})
        if time.monotonic() - began > seconds:
            break
    return {"snapshots": batch, "arrays": list(places)}
