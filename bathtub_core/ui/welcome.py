"""The front door: what Bathtub is for, and three ways in. It steps aside once the visitor has begun."""

from dataclasses import dataclass

import streamlit as st

from bathtub_core.analysis.state import Analysis
from bathtub_core.data import load_dataset
from bathtub_core.ui import links, shell
from bathtub_core.ui.session import Stage, state

EXAMPLE = "aarset"
PURPOSE = "Find out whether things fail early, wear out or both, and what to do about it."


@dataclass
class Door:
    is_open: bool = True


def has_begun(analysis: Analysis) -> bool:
    return analysis != Analysis()


def is_due_to_close(analysis: Analysis) -> bool:
    return state(Door).is_open and has_begun(analysis)


def show(analysis: Analysis) -> None:
    """Call it before the address bar is written."""
    door = state(Door)
    door.is_open &= not (has_begun(analysis) or links.followed_link() or state(Stage).is_presenting)
    if not door.is_open:
        return
    with st.container(key="welcome", horizontal=True, vertical_alignment="center"):
        st.html(f"<p><b>Bathtub</b> {PURPOSE}</p>")
        ways = {
            "data": st.button("Open my data", type="primary", icon=":material/upload:"),
            "fit": st.button("See a worked example"),
            "learn": st.button("Learn"),
        }
    if ways["fit"]:
        analysis.use(load_dataset(EXAMPLE), EXAMPLE)
        analysis.compared = True
    for page in filter(ways.get, ways):
        door.is_open = False
        shell.go_to(page)
