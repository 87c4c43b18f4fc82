"""Answers that rest on an assumed Weibull shape and not on a fit: a lower bound on life, and the plan of a test."""

import numpy as np

from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import answer_curve
from bathtub_core.charts.style import time_title
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.demonstration import Demonstration
from bathtub_core.fitting.weibull_estimators import weibayes
from bathtub_core.text import counted, duration, number, percent, rounded_down

SHAPES = (0.5, 1, 1.5, 2, 3, 5)


def lower_bound(model: DecisionModel, asked: Asked) -> Answer:
    data = model.data
    if not 0 < asked.b_percent < 100:
        raise ValueError(f"The share failed must lie between 0 and 100%, not {asked.b_percent:g}%.")
    require_positive("The time", asked.time)
    level, share, name = asked.confidence_percent / 100, asked.b_percent / 100, f"B{asked.b_percent:g} life"
    d = weibayes(data, asked.assumed_shape, level)
    least = duration(rounded_down(d.ppf(share), 3), data.unit)
    sentence = (
        f"With {asked.confidence_percent:g}% confidence, the {name} is at least {least}, "
        f"and at least {percent(d.sf(asked.time))} of units last to {duration(asked.time, data.unit)}, "
        f"if the Weibull shape is {asked.assumed_shape:g}."
    )
    bounds = {shape: weibayes(data, shape, level) for shape in sorted({*SHAPES, asked.assumed_shape})}
    details: list[Row] = [
        {
            "Assumed shape": f"{shape:g}",
            "η scale, at least": number(each.params["scale"]),
            f"{name}, at least": number(each.ppf(share)),
            f"Reliability at {number(asked.time)}, at least": percent(each.sf(asked.time)),
        }
        for shape, each in bounds.items()
    ]
    shapes = np.linspace(min(bounds), max(bounds), 60)
    lives = np.array([weibayes(data, shape, level).ppf(share) for shape in shapes])
    titles = "Assumed Weibull shape", time_title(data.unit, f"{name}, at least")
    chart = answer_curve(
        "How the bound moves with the shape", shapes, lives, (asked.assumed_shape, d.ppf(share)), "Your shape", titles
    )
    reach = max(d.ppf(share), asked.time)
    beyond = f"This reaches past the {duration(data.longest, data.unit)} observed, on the assumed shape alone."
    how = (
        f"This is Weibayes, from {counted(data.n_failed, 'failure')} among {counted(data.n, 'unit')}. These data "
        "cannot tell the shape: take it from earlier tests of the same kind of failure."
    )
    return Answer(sentence, [chart], [beyond] * bool(reach > data.longest), details=details, assumed=how)


def plan_a_test(model: DecisionModel, asked: Asked) -> Answer:
    goal, shares = asked.goal_time, (asked.goal_percent / 100, asked.confidence_percent / 100)
    plan = Demonstration(goal, *shares, asked.assumed_shape, asked.allowed_failures)
    if not 0 < asked.design_percent < 100:
        raise ValueError(f"The design's reliability must lie between 0 and 100%, not {asked.design_percent:g}%.")
    length = goal if asked.test_time is None else asked.test_time
    if asked.test_units is None:
        units = plan.units(length)
    else:
        needed = float(plan.test_time(asked.test_units))
        units, length = int(asked.test_units), needed if asked.test_time is None else length
    allowed = f"at most {counted(int(plan.failures), 'failure')}" if plan.failures else "no failure"
    shows = f"{asked.goal_percent:g}% reliability at {model.time(goal)}"
    confidence = 1 - float(plan.pass_chance(units, length, np.array(plan.reliability)))
    sentence = (
        f"Test {counted(units, 'unit')} for {model.time(length)} each. With {allowed}, that shows {shows} with "
        f"{asked.confidence_percent:g}% confidence."
    )
    if confidence < plan.confidence - 1e-9:
        sentence = (
            f"That is not enough: {counted(units, 'unit')} for {model.time(length)}, with {allowed}, show {shows} with "
            f"only {percent(confidence)} confidence. Run them for {model.time(float(plan.test_time(units)))} instead."
        )
    chance = float(plan.pass_chance(units, length, np.array(asked.design_percent / 100)))
    support = (
        f"A design whose true reliability there is {asked.design_percent:g}% passes with a chance of {percent(chance)}."
    )
    counts = np.unique(np.maximum(np.geomspace(units / 4, units * 4, 80).round(), plan.failures + 1))
    lowest = min(plan.reliability**2, asked.design_percent / 100)
    designs = np.linspace(lowest, 1, 200)
    charts = [
        answer_curve(
            "Tests that show the same",
            counts,
            plan.test_time(counts),
            (units, length),
            "This test",
            ("Units on test", time_title(model.unit, "Time for each")),
        ),
        answer_curve(
            "The chance that a design passes",
            100 * designs,
            100 * plan.pass_chance(units, length, designs),
            (asked.design_percent, 100 * chance),
            "Your design",
            ("True reliability (%)", "Chance of passing (%)"),
        ),
    ]
    how = "This uses no data. Give the test's length or its units, and the other follows."
    how += "" if length == goal else f" It assumes a Weibull shape of {plan.shape:g}."
    return Answer(sentence, [*charts], support=support, assumed=how)
