"""The presenting mode of Explore and Learn: large charts, the sliders, and nothing else."""

import streamlit as st

from bathtub_core.ui import links, shell
from bathtub_core.ui.session import Stage, replace_state, state


def is_on() -> bool:
    """Call it first on a page: it follows a link, and clears the frame away."""
    if link := links.followed_link():
        large = tuple(link["large"][0][:40].split(",")[:2]) if "large" in link else Stage.large
        replace_state(Stage(link.get("present") == ["1"], large))
    if state(Stage).is_presenting:
        st.html(f"<style>{shell.resource('presenting.css')}</style>")
        st.button("Leave", key="leave", icon=":material/close:", on_click=_switch, type="tertiary")
    return state(Stage).is_presenting


def button() -> None:
    st.button("Present", icon=":material/present_to_all:", on_click=_switch, help="Large charts, for a projector.")


def _switch() -> None:
    state(Stage).is_presenting ^= True
