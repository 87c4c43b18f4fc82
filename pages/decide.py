"""What should I do about it?"""

import streamlit as st

from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.views import views_of
from bathtub_core.ui import conditions, questions, shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import basis_picker, data_picker
from bathtub_core.ui.widgets import field, reading_doubt, results_for, toolbar
from bathtub_core.ui.words import explained

analysis = shell.enter(__file__)

with toolbar():
    sources = {False: "The fit", True: "Explore's curve"}
    look = {"options": list(sources), "format_func": sources.get, "required": True}
    field(st.segmented_control, "Decide from", analysis, "what_if", **look)
    views = views_of(analysis)
    if not analysis.what_if:
        data_picker(analysis)
        basis_picker(analysis, views.models)
        conditions.use_inputs(analysis)
    export_buttons(analysis)

with results_for(analysis.data.fingerprint, "decide"), explained():
    if analysis.awaits_laws and not analysis.what_if:
        conditions.law_picker(analysis)
    else:
        deciding = DecisionModel.of(analysis)
        reading_doubt(analysis)
        tabs = st.tabs(list(views.questions), key="topic", on_change="rerun")
        for tab, (name, topic) in zip(tabs, views.questions.items(), strict=True):
            if tab.open:
                with tab:
                    questions.show(name, topic, analysis, deciding, views.doubts(deciding) * topic.needs_data)
