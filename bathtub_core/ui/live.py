"""Sliders whose charts move during the drag. Streamlit's own slider reports only on release.

The browser sends each position and Python answers with new curves, so all the mathematics stays here.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field

import streamlit as st

from bathtub_core.charts.scene import STILL, Scene, Slider
from bathtub_core.ui.session import Complaint, state
from bathtub_core.ui.shell import plotly_url, resource
from bathtub_core.ui.widgets import chart_config

LAG = 2  # seconds

Link = dict[str, str | list[str]]
Query = dict[str, list[str]]


@dataclass(frozen=True)
class LiveView:
    """`values` is changed in place. `draw` is told whether the drag has ended; `sliders` is asked only then."""

    key: str
    values: dict[str, float]
    sliders: Callable[[], Sequence[Slider]]
    draw: Callable[[bool], Scene]
    check: Callable[[str, float | str], float]
    link: Callable[[], Link] | None = None


@dataclass
class AddressBar:
    """What we last wrote there, and what that replaced, with the time."""

    shared: Query | None = None
    replaced: list[tuple[float, Query]] = field(default_factory=list)

    def just_replaced(self) -> list[tuple[float, Query]]:
        """A quick click can still carry an address that the browser has not yet been told to change."""
        return [(when, old) for when, old in self.replaced if time.monotonic() - when < LAG]


@dataclass
class Drag:
    is_under_way: bool = False


def share(query: Link) -> None:
    """Puts the view in the address bar, and remembers that it came from here."""
    wanted = {name: value if isinstance(value, list) else [value] for name, value in query.items() if value != []}
    bar = state(AddressBar)
    bar.shared = wanted
    if wanted != (old := _query()):
        bar.replaced = [*bar.just_replaced(), (time.monotonic(), old)]
        st.query_params.from_dict(wanted)


def followed_link() -> Query:
    """The address bar's parameters, if they are someone's link and not our own writing."""
    query, bar = _query(), state(AddressBar)
    ours = [bar.shared, *(old for _, old in bar.just_replaced())]
    return {} if query in ours else query


def exact(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _query() -> Query:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def show(live_view: LiveView) -> None:
    script = resource("plotly_loader.js") + resource("live.js")
    mount = st.components.v2.component("live", js=script, css=resource("live.css"), isolate_styles=False)
    state(Drag).is_under_way = False
    _fragment(live_view, mount, plotly_url())


@st.fragment
def _fragment(live_view: LiveView, mount: Callable[..., object], plotly: str) -> None:
    def receive() -> None:
        move = st.session_state[live_view.key].get("move") or {}
        state(Drag).is_under_way = bool(move.get("dragging"))
        try:
            changes = move.get("values", {}).items()
            live_view.values.update(
                {name: live_view.check(name, value) for name, value in changes if name in live_view.values}
            )
        except ValueError as error:
            state(Complaint).text = str(error)

    settled = not state(Drag).is_under_way
    scene = live_view.draw(settled)
    figures = [figure for figure in (scene.figure, scene.side) if figure]
    data: dict[str, object] = {
        "answers": (st.session_state.get(live_view.key, {}).get("move") or {}).get("number"),
        "sentence": scene.sentence,
        "facts": scene.facts,
        "complaint": state(Complaint).take(),
    }
    if settled:
        if live_view.link:
            share(live_view.link())
        sliders = [asdict(slider) | {"start": live_view.values[slider.name]} for slider in live_view.sliders()]
        data |= {"sliders": sliders, "figures": figures, "plotly": plotly, "config": chart_config()}
        data["linked"] = live_view.link is not None
    else:
        data["traces"] = [[None if STILL.items() <= t.items() else t for t in figure["data"]] for figure in figures]
    mount(key=live_view.key, data=data, on_move_change=receive)
