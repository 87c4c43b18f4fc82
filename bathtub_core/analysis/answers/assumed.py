"""Answers that rest on an assumed Weibull shape and not on a fit: a lower bound on life, and the plan of a test."""

from dataclasses import replace

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import answer_chart, plain_axes
from bathtub_core.charts.style import axis, ceiling, log_axis, time_title
from bathtub_core.data import Array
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

    def by_shape() -> list[Row]:
        return [
            {
                "Assumed shape": f"{shape:g}",
                "η scale, at least": number((each := weibayes(data, shape, level)).params["scale"]),
                f"{name}, at least": number(each.ppf(share)),
                f"Reliability at {number(asked.time)}, at least": percent(each.sf(asked.time)),
            }
            for shape in sorted({*SHAPES, asked.assumed_shape})
        ]

    shapes, lives, at_even_odds = model.remembered(_lives_by_shape, share, *asked.spans["assumed_shape"])
    # The confidence enters as one factor on the total of t^shape, whatever the shape.
    factors = [weibayes(data, 1, each).params["scale"] / at_even_odds for each in (level, 0.5, 0.99)]
    y, marks = time_title(data.unit, f"{name}, at least"), {"Your shape": (asked.assumed_shape, d.ppf(share))}
    axes = plain_axes("Assumed Weibull shape", shapes[-1], y, ceiling(lives))
    title, rows = "How the bound moves with the shape", lives * np.c_[factors] ** (1 / shapes)
    chart = answer_chart(title, model.curve, axes, shapes, rows, marks, None, "50 to 99% sure")
    reach = max(d.ppf(share), asked.time)
    beyond = f"This reaches past the {duration(data.longest, data.unit)} observed, on the assumed shape alone."
    how = (
        f"This is Weibayes, from {counted(data.n_failed, 'failure')} among {counted(data.n, 'unit')}. These data "
        "cannot tell the shape: take it from earlier tests of the same kind of failure."
    )
    facts = {f"{name}, at least": least, "Reliability, at least": percent(d.sf(asked.time))}
    caveats = [beyond] * bool(reach > data.longest)
    return Answer(sentence, [chart], caveats, assumed=how, facts=facts, rest=lambda: Answer(details=by_shape()))


def _lives_by_shape(model: DecisionModel, share: float, low: float, high: float) -> tuple[Array, Array, float]:
    """At even odds; and the scale at those odds for a shape of 1."""
    shapes = np.linspace(low, high, 60)
    lives = np.array([weibayes(model.data, shape, 0.5).ppf(share) for shape in shapes])
    return shapes, lives, weibayes(model.data, 1, 0.5).params["scale"]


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
    support = f"A design that is {asked.design_percent:g}% reliable there passes with a chance of {percent(chance)}."
    lengths = np.geomspace(*asked.spans["test_time"], 60)
    rows = np.array([replace(plan, shape=plan.shape * factor).fewest(lengths) for factor in (1, 1 / 1.5, 1.5)])
    axes = log_axis(time_title(model.unit, "Test length"), lengths[0], lengths[-1]), log_axis("Units on test", 0.9, 1e4)
    curve, marks = replace(model.curve, name="Just enough"), {"This test": (length, units)}
    band = "If the shape is 1.5 times off"
    chart = answer_chart("Tests that show the same", curve, axes, lengths, rows, marks, None, band)

    def rest() -> Answer:
        designs = np.linspace(min(plan.reliability**2, asked.design_percent / 100), 1, 200)
        axes = axis("True reliability (%)", 100 * designs[0], 100), axis("Chance of passing (%)", 0, 102)
        title, passing = "The chance that a design passes", 100 * plan.pass_chance(units, length, designs)
        marks = {"Your design": (asked.design_percent, 100 * chance)}
        return Answer(charts=[answer_chart(title, replace(curve, name=""), axes, 100 * designs, passing, marks)])

    facts = {"Units": f"{units:,}", "Time for each": model.time(length), "Your design passes": percent(chance)}
    how = "This uses no data. Give the test's length or its units, and the other follows."
    how += "" if length == goal else f" It assumes a Weibull shape of {plan.shape:g}."
    return Answer(sentence, [chart], support=support, assumed=how, facts=facts, rest=rest)
