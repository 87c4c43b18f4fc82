"""What shape is the hazard, or the rate of repairs, before any model?"""

import streamlit as st

from bathtub_core.analysis.views import views_of
from bathtub_core.ui import shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker
from bathtub_core.ui.widgets import reading_caveat, show_answer, toolbar

analysis = shell.enter(__file__)
with toolbar():
    data_picker(analysis)
    if st.button("Next: fit a model", icon=":material/arrow_forward:"):
        shell.go_to("fit")
    export_buttons(analysis)
views = views_of(analysis)
reading_caveat(analysis, views.caveats())

for place, answer in enumerate(views.diagnosis()):
    show_answer(f"diagnosis-{place}", answer)
