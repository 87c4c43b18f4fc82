"""What should I do about it?"""

import streamlit as st

from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.views import views_of
from bathtub_core.ui import conditions, questions, shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker, model_picker
from bathtub_core.ui.widgets import field, reading_caveat, toolbar
from bathtub_core.ui.words import explained, say

RECOMMENDED = "recommended"

analysis = shell.enter(__file__)


def pick(model: str) -> None:
    if model == RECOMMENDED:
        analysis.follow_recommendation()
    else:
        analysis.choose(model)


with toolbar():
    sources = {False: "The fit", True: "Explore's curve"}
    look = {"options": list(sources), "format_func": sources.get, "required": True}
    field(st.segmented_control, "Decide from", analysis, "what_if", **look)
    views = views_of(analysis)
    if not analysis.what_if:
        data_picker(analysis)
        picked = analysis.model if analysis.fitted else RECOMMENDED
        model_picker("deciding-model", picked, pick, views.models, recommended="Recommended")
    export_buttons(analysis)

# One place for whatever follows, emptied first, so that old results never linger beside new data.
results = st.empty()
with results.container(), explained():
    deciding = DecisionModel.of(analysis)
    if not analysis.what_if:
        conditions.use_inputs(analysis)
    reading_caveat(analysis, views.caveats())
    if views.groups and not analysis.what_if:
        say(views.groups.sentence, "caveat")
    say(deciding.statement, "small")
    for doubt in deciding.doubts:
        say(doubt, "caveat")
    tabs = st.tabs(list(views.questions), key="topic", on_change="rerun")
    for tab, (name, topic) in zip(tabs, views.questions.items(), strict=True):
        if tab.open:
            with tab:
                questions.show(name, topic, analysis, deciding)
