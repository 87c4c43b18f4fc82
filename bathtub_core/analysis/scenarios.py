"""A question beside the scenarios that were pinned for it."""

from dataclasses import replace

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.answers import Topic
from bathtub_core.analysis.answers.conditions import oven_term
from bathtub_core.analysis.answers.counts import period_of
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import AIMS, INPUTS, Asked, Scenario
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import with_pins
from bathtub_core.text import number


def labels(topic: Topic, model: DecisionModel, asked: Asked) -> dict[str, str]:
    """Of the inputs that apply, by name."""
    oven = oven_term(model.fit) if model.fit else None
    words = {"unit": model.unit, "period": period_of(model.unit)[0], "oven": oven.condition if oven else ""}
    names = [name for name in topic.inputs_for(asked) if oven or name != "oven"]
    return {name: INPUTS[name].label.format(**words).removesuffix(" ()") for name in names}


def attempt(topic: Topic, model: DecisionModel, asked: Asked) -> Answer:
    """The gist, or the reason why there is none."""
    try:
        return topic.gist(model, asked)
    except ValueError as error:
        return Answer(f"This cannot be answered as asked. {error}")


def compared(answer: Answer, topic: Topic, model: DecisionModel, asked: Asked, pinned: list[Scenario]) -> Answer:
    """With the pinned ones on its chart, and a table of the inputs that differ and of what comes of them."""
    if not pinned:
        return answer
    cases = {f"Pin {place}": asked.but(each.inputs) for place, each in enumerate(pinned, 1)}
    answers = {name: attempt(topic, model, case) for name, case in cases.items()}
    charts = {name: next(iter(each.charts), None) for name, each in answers.items()}
    cases, answers = cases | {"Now": asked}, answers | {"Now": answer}
    inputs = {name: label for case in cases.values() for name, label in labels(topic, model, case).items()}
    differing = [name for name in inputs if len({getattr(case, name) for case in cases.values()}) > 1]
    facts = dict.fromkeys(name for each in answers.values() for name in each.facts)
    rows: list[Row] = [
        {
            "Scenario": title,
            **{inputs[name]: _shown(name, getattr(case, name)) for name in differing or topic.sliders(asked)},
            **{name: answers[title].facts.get(name, "–") for name in facts},
        }
        for title, case in cases.items()
    ]
    drawn = [with_pins(chart, charts) for chart in answer.charts[:1] if chart]
    return replace(answer, charts=[*drawn, *answer.charts[1:]], scenarios=rows)


def _shown(name: str, value: float | str | None) -> str:
    return INPUTS[name].blank if value is None else AIMS.get(value, value) if isinstance(value, str) else number(value)
