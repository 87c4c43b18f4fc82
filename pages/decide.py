"""What should I do about it?"""

import streamlit as st

from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.views import views_of
from bathtub_core.ui import conditions, questions, shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker, model_picker
from bathtub_core.ui.widgets import explained, field, progress_bar, reading_caveat, say, toolbar

RECOMMENDED = "recommended"

analysis = shell.enter(__file__)


def pick(model: str) -> None:
    if model == RECOMMENDED:
        analysis.follow_recommendation()
    else:
        analysis.choose(model)


top, results = toolbar(), st.empty()
with top:
    sources = {False: "The fit", True: "Explore's curve"}
    field(
        st.segmented_control,
        "Decide from",
        analysis,
        "what_if",
        options=list(sources),
        format_func=sources.get,
        required=True,
    )
    if not analysis.what_if:
        data_picker(analysis)

deciding, views = None, views_of(analysis)
with results.container():
    with explained(), progress_bar() as progress:
        deciding = DecisionModel.of(analysis, progress)
    with top:
        if not analysis.what_if:
            picked = analysis.model if analysis.fitted else RECOMMENDED
            model_picker("deciding-model", picked, pick, views.models, recommended="Recommended")
        export_buttons(analysis)
    if deciding is None:
        st.stop()

    if not analysis.what_if:
        conditions.use_inputs(analysis)
    reading_caveat(analysis, views.caveats())
    say(deciding.statement, "small")
    say(deciding.doubt, "caveat")
    tabs = st.tabs(list(views.questions), key="topic", on_change="rerun")
    for tab, (name, topic) in zip(tabs, views.questions.items(), strict=True):
        if tab.open:
            with tab:
                questions.show(name, topic, analysis.questions, deciding)
