"""What should I do about it?"""

from functools import partial

import streamlit as st

from bathtub_core.report import tables
from bathtub_core.report.answers import OTHERS, QUESTIONS
from bathtub_core.report.trust import Basis
from bathtub_core.ui import questions, shell
from bathtub_core.ui.takeaway import takeaway
from bathtub_core.ui.widgets import (
    charts,
    data_picker,
    downloads,
    explained,
    field,
    model_picker,
    progress_bar,
    reading_caveat,
    say,
    table,
    toolbar,
)

analysis = shell.enter(__file__)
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

basis = None
with results.container():
    with explained(), progress_bar() as progress:
        basis = Basis.of(analysis, progress)
    with top:
        if analysis.what_if:
            say(tables.setting_label(analysis.explored.model, analysis.explored.params))
        else:
            model_picker("deciding-model", analysis.model, analysis.choose)
        takeaway(analysis)
    if basis is None:
        st.stop()

    reading_caveat(analysis)
    say(basis.doubt, "caveat")
    for tab, (topic, (question, answer_to)) in zip(
        st.tabs(list(QUESTIONS), key="topic", on_change="rerun"), QUESTIONS.items(), strict=True
    ):
        if not tab.open:
            continue
        with tab:
            say(question, "question")
            asked = questions.ask(topic, analysis.questions, basis)
            with explained(), st.empty().container():
                with progress_bar() as progress, st.spinner("Working it out…"):
                    answer = answer_to(basis.reporting_to(progress), asked)
                say(answer.sentence, "answer")
                for caveat in answer.caveats:
                    say(caveat, "caveat")
                table(answer.details)
                charts(topic, *answer.charts)
                if answer.others:
                    say(OTHERS, "topic")
                    table(answer.others)
                if answer.details:
                    downloads(
                        "Life table",
                        "bathtub-life-table",
                        partial(tables.life_table, basis.source, basis.unit, basis.level, basis.longest),
                    )
