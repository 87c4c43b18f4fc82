"""Did it read my file correctly?"""

import streamlit as st

from bathtub_core.analysis.views import views_of
from bathtub_core.data import DATASETS
from bathtub_core.data.export import MOST_SHEET_ROWS, TEMPLATES, clean_table
from bathtub_core.ui import importer, shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker, renewal_switch
from bathtub_core.ui.widgets import chart, downloads, table, toolbar
from bathtub_core.ui.words import say

PREVIEW = 1000

analysis = shell.enter(__file__)
top = toolbar()
importer.inputs()
upload = importer.current_upload(analysis)
reading = upload.reading if upload else None
data, views = analysis.data, views_of(analysis)

with top:
    data_picker(analysis, then=importer.set_aside_unread)
    if upload and reading:
        importer.unit_box(upload, reading)
        if reading.kind == "warranty":
            importer.returns_box(upload)
    renewal_switch(analysis)
    with st.popover("Templates", icon=":material/table:"):
        for name, text in TEMPLATES.items():
            st.download_button(
                name, text, f"{name}.csv", "text/csv", on_click="ignore", type="tertiary", icon=":material/download:"
            )
    export_buttons(analysis)

importer.confirm_reopening()
if upload and reading and reading.error:
    importer.problem(upload, reading.error, analysis)
    if reading.raw:
        importer.raw_rows(reading)
else:
    say(views.summary(reading.named_columns if reading else ()), "answer")
    for caveat in views.data_caveats():
        say(caveat, "caveat")
    if analysis.dataset:
        say(f"{DATASETS[analysis.dataset].description} Source: {DATASETS[analysis.dataset].citation}", "small")
    say(" ".join(analysis.notes), "small")
    *sides, plot = st.columns([3, 3, 4] if reading else [3, 5])
    if reading:
        with sides[0]:
            say("In the file", "small")
            importer.raw_rows(reading)
    with sides[-1]:
        say("As read" if len(data.count) <= PREVIEW else f"As read: the first {PREVIEW:,} rows", "small")
        st.dataframe(clean_table(data.select(slice(PREVIEW))), height=290, hide_index=True, placeholder="")
    chart(views.data_chart(), "events", plot)
    table(views.data_table())
    with st.container(horizontal=True):
        if st.button("Next: diagnose", type="primary", icon=":material/arrow_forward:"):
            shell.go_to("diagnose")
        downloads("Clean data", "bathtub-data", lambda: clean_table(data), xlsx=len(data.count) <= MOST_SHEET_ROWS)

if upload and reading:
    importer.bad_rows(reading)
    if reading.raw or reading.sheets or upload.options.encoding:
        with (expander := st.expander("Change how the file is read", key="overrides", on_change="rerun")):
            if expander.open:
                importer.overrides(upload, reading)
