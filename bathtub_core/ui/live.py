"""Sliders whose charts move during the drag. Streamlit's own slider reports only on release.

The browser sends each position and Python answers with new curves, so all the mathematics stays here.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import streamlit as st

from bathtub_core.charts.scene import STILL, Scene, Slider
from bathtub_core.ui.shell import plotly_url, resource
from bathtub_core.ui.widgets import chart_config

LAG = 2  # seconds


@dataclass(frozen=True)
class Stage:
    """`values` is changed in place. `draw` is told whether the drag has ended; `sliders` is asked only then."""

    key: str
    values: dict[str, float]
    sliders: Callable[[], Sequence[Slider]]
    draw: Callable[[bool], Scene]
    check: Callable[[str, Any], float]
    link: Callable[[], dict[str, Any]]


def share(query: dict[str, Any]) -> None:
    """Puts the view in the address bar, and remembers that it came from here."""
    wanted = {name: value if isinstance(value, list) else [value] for name, value in query.items() if value != []}
    st.session_state.shared = wanted
    if wanted != (old := _query()):
        st.session_state.replaced = [*_just_replaced(), (time.monotonic(), old)]
        st.query_params.from_dict(wanted)


def followed_link() -> dict[str, list[str]]:
    """The address bar's parameters, if they are someone's link and not our own writing."""
    query = _query()
    ours = [st.session_state.get("shared"), *(old for _, old in _just_replaced())]
    return {} if query in ours else query


def _just_replaced() -> list[tuple[float, dict[str, list[str]]]]:
    """A quick click can still carry an address that the browser has not yet been told to change."""
    return [(when, old) for when, old in st.session_state.get("replaced", []) if time.monotonic() - when < LAG]


def exact(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _query() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def show(stage: Stage) -> None:
    script = resource("plotly_loader.js") + resource("live.js")
    mount = st.components.v2.component("live", js=script, css=resource("live.css"), isolate_styles=False)
    st.session_state.dragging = False
    _fragment(stage, mount, plotly_url())


@st.fragment
def _fragment(stage: Stage, mount: Any, plotly: str) -> None:
    def receive() -> None:
        move = st.session_state[stage.key].get("move") or {}
        st.session_state.dragging = bool(move.get("dragging"))
        try:
            changes = move.get("values", {}).items()
            stage.values.update({name: stage.check(name, value) for name, value in changes if name in stage.values})
        except ValueError as error:
            st.session_state.complaint = str(error)

    settled = not st.session_state.dragging
    scene = stage.draw(settled)
    figures = [figure for figure in (scene.figure, scene.side) if figure]
    data: dict[str, Any] = {
        "answers": (st.session_state.get(stage.key, {}).get("move") or {}).get("number"),
        "sentence": scene.sentence,
        "facts": scene.facts,
        "complaint": st.session_state.pop("complaint", ""),
    }
    if settled:
        share(stage.link())
        sliders = [asdict(slider) | {"start": stage.values[slider.name]} for slider in stage.sliders()]
        data |= {"sliders": sliders, "figures": figures, "plotly": plotly, "config": chart_config()}
    else:
        data["traces"] = [[None if STILL.items() <= t.items() else t for t in figure["data"]] for figure in figures]
    mount(key=stage.key, data=data, on_move_change=receive)
