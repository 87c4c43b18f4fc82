"""The frame around every page: set-up, navigation, and the visitor's own analysis."""

from __future__ import annotations

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import streamlit as st
from threadpoolctl import threadpool_limits

from bathtub_core.ui import keeper
from bathtub_core.ui.internals import plotly_address
from bathtub_core.ui.session import Place, Stage, state
from bathtub_core.ui.working import watched

if TYPE_CHECKING:
    from bathtub_core.analysis.state import Analysis

PAGES = ("explore", "data", "diagnose", "fit", "decide", "learn")


@cache
def resource(name: str, package: str = "bathtub_core.ui") -> str:
    return (files(package) / name).read_text(encoding="utf-8")


def set_up(app_file: str | Path) -> st.Page:
    folder = Path(app_file).resolve().parent / "pages"
    pages = [st.Page(folder / f"{name}.py", title=name.title(), default=name == PAGES[0]) for name in PAGES]
    page = st.navigation(pages, position="top")
    state(Place).page = page.title.lower()
    st.set_page_config(f"{page.title} · Bathtub", resource("logo.svg"), layout="wide")
    st.logo(resource("wordmark.svg"), size="large")
    st.html(f"<style>{resource('shell.css')}{resource('tables.css', 'bathtub_core.analysis')}</style>")
    if page.title in ("Explore", "Learn"):  # the browser loads Plotly while Python loads the mathematics
        load = f"loadPlotly({json.dumps(plotly_address())}).catch(() => {{}})"
        _run_in_browser("plotly", resource("plotly_loader.js") + load)
    else:
        state(Stage).is_presenting = False
    return page


def run(app_file: str) -> None:
    page = set_up(app_file)
    with (top := st.container(key="notice")):
        keeper.greet()
    if not keeper.must_wait():
        with watched():
            page.run()
    with top:
        keeper.keep()
    if page.title not in ("Explore", "Learn"):
        from bathtub_core.analysis.workers import WORKERS

        WORKERS.warm_up()


def enter(page_file: str) -> Analysis:
    """Every page starts here.

    A fresh server whose first visit is to an inner page runs that page without app.py, until navigation is set up.
    """
    if not state(Place).page:
        set_up(Path(page_file).resolve().parents[1] / "app.py")
        st.rerun()
    from bathtub_core.analysis.state import Analysis  # brings in SciPy, which `set_up` must not wait for

    _calculate_in_one_thread()
    return state(Analysis)


@cache
def _calculate_in_one_thread() -> None:
    """Our matrices are small, and the idle threads of linear algebra spin on cores that other visitors need."""
    threadpool_limits(1, "blas")


def show_heading(subject: str) -> None:
    """Scrolls to the page's question when its subject changes, since a script runs again only if its text does."""
    scroll = "setTimeout(() => document.querySelector('h1.question')?.scrollIntoView({block: 'nearest'}), 200)"
    _run_in_browser("scroll", f"{scroll} // {subject}")


def _run_in_browser(name: str, script: str) -> None:
    st.container(key=f"unseen-{name}").html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def go_to(page: str) -> None:
    st.switch_page(f"pages/{page}.py")
