"""Exports: the report, the saved analysis, and charts as files."""

import streamlit as st

from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis
from bathtub_core.report.document import html_report
from bathtub_core.ui.session import Preferences, state
from bathtub_core.ui.widgets import bound_widget, say


def export_buttons(analysis: Analysis) -> None:
    st.space("stretch")
    st.download_button(
        "Report",
        lambda: html_report(analysis).encode(errors="replace"),
        "bathtub-report.html",
        "text/html",
        on_click="ignore",
        icon=":material/description:",
        help="One HTML file that opens offline and prints to PDF. It takes a few seconds.",
    )
    popover = st.popover("Save", icon=":material/save:", key="save", on_change="rerun")
    if not popover.open:
        return
    with popover:
        st.download_button(
            "Save this analysis",
            lambda: saved.dumps(analysis),
            "bathtub-analysis.json",
            "application/json",
            on_click="ignore",
        )
        say("It holds the data and your choices. Upload it on the Data page to carry on.", "small")
        if len(analysis.source.count) > 1_000_000:
            say("If the file exceeds 100 MB, start Bathtub with --server.maxUploadSize 1000 to reopen it.", "caveat")
        bound_widget(
            st.radio,
            "The camera button on each chart saves",
            "chart-format",
            state(Preferences).chart_format,
            lambda kind: setattr(state(Preferences), "chart_format", kind),
            options=["PNG", "SVG"],
            horizontal=True,
        )
