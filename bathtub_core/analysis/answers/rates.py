"""What failures against exposure say without ages: a rate, and the failures that more running time will bring."""

from dataclasses import replace
from functools import partial

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.answers.counts import expected_count, service_level
from bathtub_core.analysis.answers.groups import group_comparison, groups_differ
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.charts.decisions import answer_chart, plain_axes
from bathtub_core.charts.groups import league_chart
from bathtub_core.charts.style import time_title
from bathtub_core.data import Array, LifeData
from bathtub_core.decisions.ages import require_positive, two_sided_level
from bathtub_core.decisions.forecast import counts_ahead
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.exposure import rate_limits, scatter
from bathtub_core.text import as_supported, counted, duration, lowered, number, rounded_down
from bathtub_core.uncertainty.league import Standing

CONSTANT = "Without ages, the rate is an average over the ages run. It cannot show early failures or wear-out."


def failure_rate(model: DecisionModel, asked: Asked) -> Answer:
    """The rate, and what it means for a mission. Groups that differ keep the first picture."""
    data, found, sure = model.data, model.remembered(_rates), asked.confidence_percent
    require_positive("The mission length", mission := asked.mission)
    limits = partial(rate_limits, np.array(data.n_failed), np.array(data.total_time))
    usual, highest = data.n_failed / data.total_time, float(limits(two_sided_level(sure / 100))[1])
    failing, shortest = -100 * np.expm1(-mission * np.array([highest, usual])), rounded_down(1 / highest, 2)
    facts = {"Missions that fail, at most": f"{number(failing[0], 2)}%", "Time per failure, at least": number(shortest)}
    said = f"With {sure:g}% confidence, at most {number(failing[0], 2)}% of missions of {model.time(mission)} fail"
    said += ", over this mix of units." if (differ := groups_differ(Observed(data))) else "."
    times = np.linspace(0, asked.spans["mission"][1], 50)
    rows = -100 * np.expm1(-np.outer([usual, *limits(model.level)], times))
    axes = plain_axes(time_title(data.unit, "Mission length"), times[-1], "Missions that fail (%)", 1.2 * rows.max())
    marks = {"At most": (mission, failing[0]), "Expected": (mission, failing[1])}
    curve, band = replace(model.curve, name="At this rate"), f"{model.level:.0%} interval"
    charts = [answer_chart("The risk of a mission", curve, axes, times, rows, marks, None, band), *found.charts]
    charts = charts[::-1] if differ else charts[: 1 + bool(found.details)]
    return replace(found, sentence=f"{found.sentence} {said}", charts=charts, facts=facts)


def _rates(model: DecisionModel) -> Answer:
    return rates_of(model.data, model.level)


def rates_of(data: LifeData, level: float) -> Answer:
    """In all, after what the groups say if there are any."""
    rate = Standing.of("All", data, level).rate
    shortest = 1 / rate.upper
    sentence = f"No failure came, so the time per failure is at least {duration(rounded_down(shortest, 2), data.unit)}."
    if data.n_failed:
        mean, low, high = as_supported(1 / rate.estimate, shortest, 1 / rate.lower)
        span = f"{level:.0%} interval: {number(low)} to {number(high)}"
        sentence = f"One failure comes in every {duration(mean, data.unit)} of running ({span})."
    if groups_differ(seen := Observed(data, level)):
        sentence = f"Taken together, {lowered(sentence)}"
    found = group_comparison(seen) or Answer("", [league_chart({"All": rate}, "", data.unit, level)])
    sentences = [found.sentence, sentence] if groups_differ(seen) else [sentence, found.sentence]
    how = f"The limits are exact Poisson ones. {CONSTANT}"
    return replace(found, sentence=" ".join(sentences).strip(), caveats=_unlike(data), assumed=how)


def failures_ahead(model: DecisionModel, asked: Asked) -> Answer:
    data, time = model.data, asked.running_time
    require_positive("The running time ahead", time)
    (expected, low, high), spares = _limits(model, time), counts_ahead(data, time, service_level(asked))
    facts = {"Expected": expected_count(expected, low, high), "Spares": f"{spares:,}"}
    sentence = (
        f"In a further {model.time(time)} of running, all units together, expect {facts['Expected']} failures "
        f"({model.level:.0%} prediction interval: {low:,} to {high:,}). Stock {counted(spares, 'spare')} to be "
        f"{asked.service_percent:g}% sure."
    )
    times, rows = model.remembered(_counts_until, asked.spans["running_time"][1])
    axes = plain_axes(time_title(data.unit, "Running time ahead"), times[-1], "Failures", 1.1 * max(rows.max(), 1))
    marks, band = {"Spares": (time, spares), "Expected": (time, expected)}, f"{model.level:.0%} prediction interval"
    curve = replace(model.curve, name="At this rate")
    chart = answer_chart("Failures to come", curve, axes, times, rows, marks, None, band)
    return Answer(sentence, [chart], assumed=f"This assumes the same mix of units as before. {CONSTANT}", facts=facts)


def _limits(model: DecisionModel, time: float) -> tuple[float, int, int]:
    low, high = (counts_ahead(model.data, time, (1 + side * model.level) / 2) for side in (-1, 1))
    return model.data.n_failed * time / model.data.total_time, low, high


def _counts_until(model: DecisionModel, end: float) -> tuple[Array, Array]:
    times = np.linspace(0, end, 30)
    return times, np.array([_limits(model, each) for each in times]).T


def _unlike(data: LifeData) -> list[str]:
    times = scatter(data, data.group if data.group is not None else np.zeros(len(data.count)))
    if times == 1:
        return []
    return [
        f"Rows that should share a rate differ more than chance explains. The intervals hold for these very units; for "
        f"others like them, they should be about {number(np.sqrt(times), 2)} times as wide."
    ]
