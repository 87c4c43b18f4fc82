"""Which model fits, how well, and how sure is that?"""

import streamlit as st

from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.views import views_of
from bathtub_core.ui import conditions, fit_controls, fit_results, questions, shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import basis_picker, data_picker, model_guide
from bathtub_core.ui.session import Complaint, state
from bathtub_core.ui.widgets import charts, reading_doubt, results_for, rows_left_out, toolbar
from bathtub_core.ui.words import explained, plain, say

analysis = shell.enter(__file__)
views = views_of(analysis)

with toolbar():
    data_picker(analysis)
    basis_picker(analysis, views.models)
    is_pressed = st.button("Fit", type="primary", width=64)
    if st.button("Compare all models"):
        is_pressed, analysis.fitted, st.session_state["all-models"] = True, False, True
    fit_controls.options(analysis)
    export_buttons(analysis)
analysis.compared |= is_pressed and not analysis.awaits_laws

with results_for(analysis.data.fingerprint, "fit"):
    if complaint := state(Complaint).take():
        st.error(plain(complaint))
    reading_doubt(analysis)
    if views.instead_of_a_fit and not (analysis.fitted and analysis.data.has_ages and analysis.fit().distribution):
        say(f"{views.summary()} {views.why_no_fit}")
        with explained():
            for name, topic in views.instead_of_a_fit.items():
                questions.show(name, topic, analysis, DecisionModel.of_bound(analysis), views.caveats())
    elif analysis.compared or analysis.fitted:
        fit_results.show(analysis)
    else:
        if not analysis.awaits_laws:
            say(f"Press Fit to try all {len(views.models)} models, and see the one that we recommend.", "answer")
        conditions.law_picker(analysis, is_pressed)
        say(views.summary())
        for caveat in views.caveats():
            say(caveat, "caveat")
        charts("data", views.overlays([])[0])
        rows_left_out(analysis)
        with st.expander("Which model suits what?"):
            model_guide(views.models)
    fit_controls.ties_hint(analysis)
