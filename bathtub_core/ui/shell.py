"""The frame around every page: set-up, navigation, and the visitor's own analysis."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import streamlit as st

from bathtub_core.report.analysis import Analysis

PAGES = ("explore", "data", "diagnose", "fit", "decide", "learn")
_navigating = False


@cache
def resource(name: str, package: str = "bathtub_core.ui") -> str:
    return (files(package) / name).read_text(encoding="utf-8")


def set_up(app_file: str | Path) -> Any:
    global _navigating
    folder = Path(app_file).resolve().parent / "pages"
    pages = [st.Page(folder / f"{name}.py", title=name.title(), default=name == PAGES[0]) for name in PAGES]
    page = st.navigation(pages, position="top")
    _navigating = True
    st.set_page_config(f"{page.title} · Bathtub", resource("logo.svg"), layout="wide")
    st.logo(resource("logo.svg"), size="large")
    st.html(f"<style>{resource('shell.css')}{resource('tables.css', 'bathtub_core.report')}</style>")
    return page


def enter(page_file: str) -> Analysis:
    """Every page starts here.

    A fresh server whose first visit is to an inner page runs that page without app.py, until navigation is set up.
    """
    if not _navigating:
        set_up(Path(page_file).resolve().parents[1] / "app.py")
        st.rerun()
    return current()


def current() -> Analysis:
    if "analysis" not in st.session_state:
        st.session_state.analysis = Analysis()
    analysis: Analysis = st.session_state.analysis
    return analysis


def go_to(page: str) -> None:
    st.switch_page(f"pages/{page}.py")
