"""One question of the Decide page: its inputs and its answer."""

from functools import partial

import streamlit as st

from bathtub_core.analysis.answers import Topic
from bathtub_core.analysis.answers.conditions import oven_term
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import COUNTS, Asked, Questions
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.tables import life_table
from bathtub_core.analysis.views import views_of
from bathtub_core.ui.widgets import bound_widget, downloads, field, optional_number, show_answer, toolbar
from bathtub_core.ui.words import explained, plain, say

AIMS = {"life": "Longest life", "mission": "Safest mission", "cost": "Least cost"}
# A question's label, in which {unit} is the time unit, by its name in Questions.
LABELS = {
    "time": "Reliability at age ({unit})",
    "b_percent": "B-life: % failed",
    "required_life": "Required B-life ({unit})",
    "confidence_percent": "With confidence (%)",
    "age": "A unit's age ({unit})",
    "mission": "Mission length ({unit})",
    "longest_burn_in": "At most ({unit})",
    "cost_per_time": "Cost per unit of burn-in time",
    "cost_per_loss": "Cost of a unit lost",
    "cost_per_claim": "Cost of a warranty failure",
    "warranty": "Warranty ({unit})",
    "planned_cost": "Cost of planned work",
    "failure_cost": "Whole cost of a failure",
    "horizon": "Time ahead ({unit})",
    "running_time": "Running time ahead ({unit})",
    "service_percent": "Service level (%)",
    "batch": "New units in the batch",
    "system_age": "A system's age ({unit})",
    "system_cost": "Cost of a new system",
    "repair_cost": "Cost of a repair",
    "assumed_shape": "Assumed Weibull shape",
    "goal_percent": "Reliability to show (%)",
    "goal_time": "At the age of ({unit})",
    "allowed_failures": "Failures allowed",
    "test_time": "Test length ({unit})",
    "test_units": "Units on test",
    "design_percent": "A design's true reliability (%)",
    "periods": "How many {unit} ahead",
    "return_cost": "Cost of a return",
    "covered_for": "Under warranty for ({unit})",
    "shipments": "Future shipments, one for each period",
    "oven": "Run it at {oven} =",
}
BLANKS = {"longest_burn_in": "no limit", "required_life": "none", "oven": "harshest tested"}
BLANKS |= {"running_time": "a tenth more"}
BLANKS |= {"test_time": "work it out", "test_units": "work it out", "return_cost": "none", "covered_for": "no limit"}
AIM_INPUTS = {
    "life": (),
    "mission": ("mission",),
    "cost": ("cost_per_time", "cost_per_loss", "cost_per_claim", "warranty"),
}


def show(name: str, topic: Topic, analysis: Analysis, model: DecisionModel) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(topic.question, "question")
        if name != next(iter((views := views_of(analysis)).questions)):
            store = partial(analysis.in_report.__setitem__, name)
            bound_widget(st.checkbox, "Put this in the report", f"report-{name}", views.is_in_report(name), store)
    asked = _ask(topic.inputs, analysis.questions, model)
    with explained(), st.empty().container():
        with (sentence := st.empty()):
            say(topic.preview(model, asked) if topic.preview else "", "answer")
        answer = analysis.remembered(topic.answer, model, asked) if model.is_fitted else topic.answer(model, asked)
        show_answer(name, answer, sentence)
        if name == "Life figures":
            rows = partial(life_table, model.source, model.unit, model.level, model.longest)
            downloads("Life table", "bathtub-life-table", rows)


def _ask(inputs: tuple[str, ...], questions: Questions, model: DecisionModel) -> Asked:
    asked = questions.at_scale(model.scale)
    with toolbar():
        if "burn_in_aim" in inputs:
            aims = {"options": list(AIMS), "format_func": AIMS.get, "width": 170}
            field(st.selectbox, "Aim for", questions, "burn_in_aim", **aims)
            inputs = (
                *AIM_INPUTS[questions.burn_in_aim],
                *(name for name in inputs[1:] if name not in AIM_INPUTS["cost"]),
            )
        oven = oven_term(model.fit) if model.fit else None
        words = {"unit": plain(model.unit), "oven": plain(oven.condition) if oven else ""}
        for name in (name for name in inputs if oven or name != "oven"):
            value, label = getattr(asked, name), LABELS[name].format(**words).removesuffix(" ()")
            if name == "shipments":
                field(st.text_input, label, questions, name, placeholder="such as 150 160 180", width=300)
                continue
            look: dict[str, object] = {"step": _step(value or model.scale / 10), "placeholder": BLANKS.get(name)}
            look |= {"step": 100 if name == "batch" else 1, "format": "%d"} if name in COUNTS else {}
            look |= {"step": 1.0} if name == "oven" else {}
            store = partial(_store, questions, name)
            bound_widget(optional_number, label, f"ask-{name}", value, store, width=175, **look)
    return asked


def _store(questions: Questions, name: str, value: float | None) -> None:
    setattr(questions, name, getattr(Questions(), name) if value is None else value)


def _step(value: float) -> float:
    return float("1e" + f"{value / 2:e}".partition("e")[2])
