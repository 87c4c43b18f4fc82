"""The frame around every page: set-up, navigation, and the visitor's own analysis."""

from __future__ import annotations

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import streamlit as st
import streamlit.components.v1 as components
from streamlit.navigation.page import StreamlitPage

from bathtub_core.ui import keeper
from bathtub_core.ui.session import Place, state
from bathtub_core.ui.working import watched

if TYPE_CHECKING:
    from bathtub_core.analysis.state import Analysis

PAGES = ("explore", "data", "diagnose", "fit", "decide", "learn")


@cache
def resource(name: str, package: str = "bathtub_core.ui") -> str:
    return (files(package) / name).read_text(encoding="utf-8")


def set_up(app_file: str | Path) -> StreamlitPage:
    folder = Path(app_file).resolve().parent / "pages"
    pages = [st.Page(folder / f"{name}.py", title=name.title(), default=name == PAGES[0]) for name in PAGES]
    page = st.navigation(pages, position="top")
    state(Place).page = page.title.lower()
    st.set_page_config(f"{page.title} · Bathtub", resource("logo.svg"), layout="wide")
    st.logo(resource("wordmark.svg"), size="large")
    st.html(f"<style>{resource('shell.css')}{resource('tables.css', 'bathtub_core.analysis')}</style>")
    if page.title in ("Explore", "Learn"):  # the browser loads Plotly while Python loads the mathematics
        _run_in_browser("plotly", f"{resource('plotly_loader.js')}loadPlotly({json.dumps(plotly_url())})")
    return page


def run(app_file: str) -> None:
    page = set_up(app_file)
    top = st.container(key="notice")
    if not keeper.must_wait():
        with watched():
            page.run()
    with top:
        keeper.exchange()
    if page.title not in ("Explore", "Learn"):
        from bathtub_core.analysis.workers import WORKERS

        WORKERS.warm_up()


def plotly_url() -> str:
    """Registering a folder as a component is how Streamlit is made to serve it."""
    folder = components.declare_component("plotly", path=str(files("plotly") / "package_data"))
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    return f"{base}/component/{folder.name}/plotly.min.js"


def enter(page_file: str) -> Analysis:
    """Every page starts here.

    A fresh server whose first visit is to an inner page runs that page without app.py, until navigation is set up.
    """
    if not state(Place).page:
        set_up(Path(page_file).resolve().parents[1] / "app.py")
        st.rerun()
    from bathtub_core.analysis.state import Analysis  # brings in SciPy, which `set_up` must not wait for

    return state(Analysis)


def show_heading(subject: str) -> None:
    """Scrolls to the page's question when its subject changes, since a script runs again only if its text does."""
    scroll = "setTimeout(() => document.querySelector('h1.question')?.scrollIntoView({block: 'nearest'}), 200)"
    _run_in_browser("scroll", f"{scroll} // {subject}")


def _run_in_browser(name: str, script: str) -> None:
    st.container(key=f"unseen-{name}").html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def go_to(page: str) -> None:
    st.switch_page(f"pages/{page}.py")
