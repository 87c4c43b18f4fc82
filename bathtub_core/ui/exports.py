"""Exports: the report, the saved analysis, and charts as files."""

import streamlit as st

from bathtub_core.analysis import saved
from bathtub_core.analysis.state import Analysis
from bathtub_core.report.document import html_report
from bathtub_core.ui.session import Preferences, state
from bathtub_core.ui.widgets import field
from bathtub_core.ui.words import say
from bathtub_core.ui.working import file_button


def export_buttons(analysis: Analysis) -> None:
    with st.container(horizontal=True, horizontal_alignment="right", key="exports", gap="xsmall"):
        _buttons(analysis)


def _buttons(analysis: Analysis) -> None:
    look = {"icon": ":material/description:", "help": "One HTML file that opens offline and prints to PDF."}
    file_button("Report", "bathtub-report.html", lambda: html_report(analysis).encode(errors="replace"), **look)
    popover = st.popover("Save", icon=":material/save:", key="save", on_change="rerun")
    if not popover.open:
        return
    with popover:
        file_button("Save this analysis", "bathtub-analysis.json", lambda: saved.dumps(analysis).encode())
        say("It holds the data and your choices. Upload it on the Data page to carry on.", "small")
        if len(analysis.source.count) > 1_000_000:
            say("If the file exceeds 100 MB, start Bathtub with --server.maxUploadSize 1000 to reopen it.", "caveat")
        label = "The camera button on each chart saves"
        field(st.radio, label, state(Preferences), "chart_format", options=["PNG", "SVG"], horizontal=True)
