"""Did it read my file correctly?"""

import streamlit as st

from bathtub_core.analysis.views import views_of
from bathtub_core.data import DATASETS
from bathtub_core.data.export import MOST_SHEET_ROWS, TEMPLATES, clean_table
from bathtub_core.ui import importer, recipe_form, shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker, renewal_switch
from bathtub_core.ui.widgets import chart, downloads, key_figures, table, toolbar
from bathtub_core.ui.words import say

PREVIEW = 1000
NEXT = ":material/arrow_forward:"

analysis = shell.enter(__file__)
top = toolbar()
importer.inputs()
upload = importer.current_upload(analysis)
reading = upload.reading if upload else None
data, views = analysis.data, views_of(analysis)

with top:
    data_picker(analysis, then=importer.set_aside_unread)
    renewal_switch(analysis)
    with st.popover("Templates", icon=":material/table:"):
        for name, text in TEMPLATES.items():
            st.download_button(name, text, f"{name}.csv", "text/csv", on_click="ignore", type="tertiary")
    export_buttons(analysis)

importer.confirm_reopening()
with st.container():
    if upload and reading:
        importer.offer_last_recipe(upload, reading)
    if upload and reading and reading.error:
        importer.problem(upload, reading.error, analysis)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(views.summary(), "answer")
            if st.button("Next: diagnose", type="secondary" if data.doubts else "primary", icon=NEXT):
                shell.go_to("diagnose")
left, right = st.columns([8, 7], gap="medium")

with left:
    if upload and reading:
        (form := recipe_form.Form(upload, reading)).sentences()
    if not (reading and reading.error):
        importer.doubts(analysis, upload)
    if upload and reading:
        form.more()
        importer.bad_rows(reading)

with right:
    if not (reading and reading.error):
        key_figures(views.figures())
        say(" ".join(analysis.origin.left_out), "small")
        chart(views.data_chart(), "events")
    if reading:
        recipe_form.first_rows(reading)

if not (reading and reading.error):
    for caveat in views.caveats():
        say(caveat, "caveat")
    with st.container() if reading else left:
        say("As read" if len(data.count) <= PREVIEW else f"As read: the first {PREVIEW:,} rows", "small")
        st.dataframe(clean_table(data.select(slice(PREVIEW))), height=290, hide_index=True, placeholder="")
        if analysis.dataset:
            say(f"{DATASETS[analysis.dataset].description} Source: {DATASETS[analysis.dataset].citation}", "small")
        say(" ".join(analysis.origin.notes), "small")
    table(views.data_table())
    importer.copies(analysis.origin)
    downloads("Clean data", "bathtub-data", lambda: clean_table(data), xlsx=len(data.count) <= MOST_SHEET_ROWS)
