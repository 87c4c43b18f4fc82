"""Which model fits, how well, and how sure is that?"""

import streamlit as st

from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.views import views_of
from bathtub_core.data import DATASETS
from bathtub_core.ui import conditions, fit_controls, fit_results, questions, shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker, model_guide, model_picker
from bathtub_core.ui.session import Complaint, state
from bathtub_core.ui.widgets import charts, reading_caveat, toolbar
from bathtub_core.ui.words import explained, plain, say

analysis = shell.enter(__file__)
views = views_of(analysis)


def pick(model: str) -> None:
    analysis.model, analysis.fixed, analysis.fitted = model, {}, False


with toolbar():
    data_picker(analysis)
    model_picker("fitted-model", analysis.model, pick, views.models)
    if st.button("Fit", type="primary", width=64):
        analysis.fitted, analysis.compared = True, False
    if st.button("Compare all models"):
        analysis.fitted, analysis.compared = False, True
    fit_controls.options(analysis)
    export_buttons(analysis)

# One place for whatever follows, emptied first, so that old results never linger beside new data.
results = st.empty()
with results.container():
    if complaint := state(Complaint).take():
        st.error(plain(complaint))
    conditions.law_picker(analysis)
    reading_caveat(analysis, views.caveats())
    if views.instead_of_a_fit and not (analysis.fitted and analysis.data.has_ages and analysis.fit().distribution):
        say(f"{views.summary()} {views.why_no_fit}")
        with explained():
            bound = DecisionModel.of_bound(analysis)
            for name, topic in views.instead_of_a_fit.items():
                questions.show(name, topic, analysis, bound)
    elif analysis.compared:
        say(DATASETS[analysis.dataset].description if analysis.dataset else "", "small")
        fit_controls.ranking_panel(analysis, analysis.ranking())
    elif analysis.fitted:
        f = analysis.fit()
        fit_results.verdict(analysis, f)
        if f.distribution:
            fit_results.show_fit(analysis, f)
        else:
            charts("data", views.overlays([])[0])
    else:
        name = views.models.get(analysis.model, "chosen")
        say(
            f"Press Fit to fit the {name} model, or compare all {len(views.models)} to find the best.",
            "answer",
        )
        say(views.summary())
        charts("data", views.overlays([])[0])
        with st.expander("Which model suits what?"):
            model_guide(views.models)
    fit_controls.ties_hint(analysis)
