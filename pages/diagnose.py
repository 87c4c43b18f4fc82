"""What shape is the hazard, or the rate of repairs, before any model?"""

from dataclasses import replace

import streamlit as st

from bathtub_core.analysis.views import views_of
from bathtub_core.ui import shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker
from bathtub_core.ui.widgets import reading_doubt, results_for, rows_left_out, show_answer, toolbar

analysis = shell.enter(__file__)
with toolbar():
    data_picker(analysis)
    if st.button("Next: fit a model", icon=":material/arrow_forward:"):
        shell.go_to("fit")
    export_buttons(analysis)
views = views_of(analysis)
with results_for(analysis.data.fingerprint, "diagnose"):
    reading_doubt(analysis)
    gist, *rest = views.diagnosis()
    for place, answer in enumerate([replace(gist, caveats=views.caveats() + gist.caveats), *rest]):
        show_answer(f"diagnosis-{place}", answer)
    rows_left_out(analysis)
