"""One question of the Decide page: its answer, its chart, and the sliders that move both."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from bathtub_core.analysis.answer import OTHERS, Answer
from bathtub_core.analysis.answers import Topic
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import AIMS, INPUTS, Asked, Questions, Scenario, Spans, typed_number
from bathtub_core.analysis.scenarios import attempt, compared, labels
from bathtub_core.analysis.state import MOST_PINS, Analysis
from bathtub_core.analysis.tables import life_table
from bathtub_core.analysis.views import views_of
from bathtub_core.charts.scene import Scene
from bathtub_core.ui import live
from bathtub_core.ui.pickers import way_back
from bathtub_core.ui.session import state
from bathtub_core.ui.widgets import bound_widget, downloads, fold, rows_left_out, show_answer, table
from bathtub_core.ui.words import say

NO_NUMBERS = ("burn_in_aim", "shipments")


@dataclass
class Tracks:
    """The sliders' spans stay put while their values move, on one scale of ages."""

    spans: dict[float, Spans] = field(default_factory=dict)


def show(name: str, topic: Topic, analysis: Analysis, model: DecisionModel, doubts: Sequence[str] = ()) -> None:
    """Of the `doubts` and its own caveats, only the weightiest stands above the chart."""
    asked = model.asked(analysis.questions, state(Tracks).spans.get(model.scale))
    state(Tracks).spans = {model.scale: asked.spans}
    _heading(name, topic, analysis, model, asked)
    gist = analysis.remembered(attempt, topic, model, asked)
    gist = compared(gist, topic, model, asked, analysis.scenarios_for(name))
    first = [*doubts, *gist.caveats][: not analysis.doubts]
    if topic.sliders(asked) and not gist.is_moot:
        live.show(_live_view(name, topic, analysis, model, asked, _scene(gist, "".join(first))))
    else:
        show_answer(name, Answer(gist.sentence, gist.charts[:1], first))
    table(gist.scenarios)
    whole = analysis.remembered(_whole, topic, model, asked)
    show_answer(f"{name}-more", replace(whole, sentence="", charts=whole.charts[1:], caveats=[], assumed=""))
    rows_left_out(analysis)
    with fold([each for each in dict.fromkeys([*doubts, *whole.caveats]) if each not in first]):
        say(f"{model.statement * topic.needs_data} {whole.assumed}")
        say(OTHERS * bool(whole.others), "topic")
        table(whole.others)
    if name == "Life figures":
        rows = partial(life_table, model.source, model.unit, model.level, model.longest)
        downloads("Life table", "bathtub-life-table", rows)


def _whole(topic: Topic, model: DecisionModel, asked: Asked) -> Answer:
    return attempt(topic, model, asked).whole()


def _scene(answer: Answer, caveat: str = "") -> Scene:
    return Scene(answer.sentence, next(iter(answer.charts), None), answer.facts, caveat=caveat)


def _heading(name: str, topic: Topic, analysis: Analysis, model: DecisionModel, asked: Asked) -> None:
    def store(question: str, value: object) -> None:
        setattr(analysis.questions, question, value)
        analysis.in_report.setdefault(name, True)

    views, pinned, hidden = views_of(analysis), analysis.scenarios_for(name), {"label_visibility": "collapsed"}
    with st.container(horizontal=True, vertical_alignment="center"):
        say(topic.question, "question")
        if topic.needs_data and model.is_fitted:
            way_back(analysis)
        if "burn_in_aim" in topic.inputs:
            look = {"options": list(AIMS), "format_func": AIMS.get, "width": 200, **hidden}
            bound_widget(st.selectbox, "Aim for", "aim", asked.burn_in_aim, partial(store, "burn_in_aim"), **look)
        if "shipments" in topic.inputs:
            label, look = INPUTS["shipments"].label, {"placeholder": INPUTS["shipments"].blank, "width": 290, **hidden}
            bound_widget(st.text_input, label, "shipments", asked.shipments, partial(store, "shipments"), **look)
        if topic.inputs:
            now = Scenario(name, {each: getattr(asked, each) for each in topic.inputs_for(asked)})
            is_full = now in pinned or len(pinned) >= MOST_PINS
            pin = partial(analysis.scenarios.append, now)
            st.button("Pin scenario", on_click=pin, disabled=is_full, icon=":material/push_pin:")
        if pinned:
            others = [each for each in analysis.scenarios if each.topic != name]
            st.button("Clear pins", on_click=setattr, args=(analysis, "scenarios", others))
        if name != next(iter(views.questions)):
            keep = partial(analysis.in_report.__setitem__, name)
            bound_widget(st.checkbox, "Put this in the report", f"report-{name}", views.is_in_report(name), keep)


def _live_view(
    name: str, topic: Topic, analysis: Analysis, model: DecisionModel, asked: Asked, scene: Scene
) -> live.LiveView:
    named = {each: label for each, label in labels(topic, model, asked).items() if each not in NO_NUMBERS}
    dragged = topic.sliders(asked)

    def check(each: str, value: float | str) -> float | None:
        """An empty box goes back to the default."""
        return typed_number(each, value, named[each]) if str(value).strip() else getattr(Questions.fresh(), each)

    def commit(changes: dict[str, Any]) -> None:
        vars(analysis.questions).update(changes)

    return live.LiveView(
        f"decide-{name.replace(' ', '-')}",
        {each: getattr(asked, each) for each in named},
        lambda: [asked.slider(each, label, each in dragged) for each, label in named.items()],
        lambda: scene,
        lambda each, stops: (_scene(attempt(topic, model, asked.but({each: stop}))).snapshot() for stop in stops),
        check,
        commit=commit,
    )
