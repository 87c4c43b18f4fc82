"""Each decision's curve, with the answer marked. `longest` is the last observed age, if there are data."""

import math
from typing import Any

import numpy as np

from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.style import (
    BLUE,
    GREY,
    Figure,
    answer,
    axis,
    beyond_the_data,
    ceiling,
    figure,
    line,
    points,
    time_title,
    ttt_figure,
)
from bathtub_core.data import Array
from bathtub_core.decisions import BurnIn, Forecast, Replacement
from bathtub_core.models.age_grids import SHARES, ages_for, lifespan
from bathtub_core.nonparametric import Observed


def _end(curve: Curve, longest: float | None, *marked: float) -> float:
    span = lifespan(curve.d)
    return max(
        span if longest is None else np.clip(span, 1.05 * longest, 2 * longest),
        *(1.15 * m for m in marked if m < 1e250),
        0,
    )


def survival_chart(curve: Curve, unit: str, longest: float | None, marks: dict[str, float]) -> Figure:
    end = _end(curve, longest, *marks.values())
    ages = np.append(0, ages_for(curve.d, end))
    traces = [curve.line(ages, curve.d.sf(ages))]
    for (name, age), symbol in zip(marks.items(), ("diamond", "square"), strict=True):
        if math.isfinite(age):
            traces.append(points([age], [curve.d.sf(age)], name, GREY, symbol, 11))
    lowest = float(curve.d.sf(end))
    low = 1 - 1.1 * (1 - lowest) if 0.5 < lowest < 1 else 0
    return beyond_the_data(
        figure(
            "How many units last to each age",
            traces,
            axis(time_title(unit), 0, end),
            axis("Reliability", low, 1 + (1 - low) / 50),
        ),
        longest,
    )


def residual_life_chart(curve: Curve, unit: str, longest: float | None, age: float) -> Figure | None:
    if math.isinf(curve.d.mean()):
        return None
    end = _end(curve, longest, age)
    ages = np.append(0, ages_for(curve.d, end))
    life = curve.d.mean_residual_life(ages)
    traces = [curve.line(ages, life), answer(age, curve.d.mean_residual_life(age), "Your unit", GREY)]
    y = axis(time_title(unit, "Mean life left"), 0, 1.08 * life.max())
    return beyond_the_data(
        figure("How much life is left at each age", traces, axis(time_title(unit, "Age"), 0, end), y), longest
    )


def burn_in_chart(curve: Curve, unit: str, longest: float | None, best: BurnIn, title: str) -> Figure | None:
    if not math.isfinite(best.value_without):
        return None
    span = min(_end(curve, longest), 0.98 * curve.d.max_life)
    end = (
        min(max(4 * best.duration, span / 20), max(span, 1.1 * best.duration), 0.999 * curve.d.max_life)
        if 0 < best.duration < math.inf
        else span / 2
    )
    ages = np.append(0, ages_for(curve.d, end))
    with np.errstate(all="ignore"):
        values = best.curve(ages)
    traces = [curve.line(ages, values), line([0, end], [best.value_without] * 2, "No burn-in", GREY, "dash", 1.5)]
    if math.isfinite(best.duration):
        traces.append(answer(best.duration, best.value, "Best", GREY))
    low, high = np.nanmin(values), min(np.nanmax(values), max(3 * best.value_without, best.value) or np.inf)
    margin = 0.1 * max(high - low, 1e-3 * high, 1e-12)
    y = axis(title, max(low - margin, 0), high + margin)
    return beyond_the_data(
        figure("What each length of burn-in gives", traces, axis(time_title(unit, "Burn-in"), 0, end), y), longest
    )


def cost_rate_chart(curve: Curve, unit: str, longest: float | None, best: Replacement, title: str) -> Figure:
    end = _end(curve, longest, best.age)
    ages = ages_for(curve.d, end)
    rates = best.curve(ages)
    traces = [
        curve.line(ages, rates),
        line([0, end], [best.run_to_failure_rate] * 2, "Run to failure", GREY, "dash", 1.5),
    ]
    if math.isfinite(best.age):
        traces.append(answer(best.age, best.cost_rate, "Best", GREY))
    y = axis(title, 0, max(1.4 * best.run_to_failure_rate, 2.2 * np.nanmin(rates)))
    return beyond_the_data(
        figure("What each replacement age costs", traces, axis(time_title(unit, "Replacement age"), 0, end), y), longest
    )


def tangent_chart(
    curve: Curve, best: Replacement, offset: float, observed: Observed | None, empirical_age: float | None
) -> Figure | None:
    """The best age is where a line from (-offset, 0) touches the TTT curve. The data share the model's scale."""
    d = curve.d
    if math.isinf(d.mean()):
        return None
    u, phi = (d.cdf(best.age), d.restricted_mean(best.age) / d.mean()) if math.isfinite(best.age) else (1.0, 1.0)
    traces = [curve.line(SHARES, d.ttt(SHARES)), answer(u, phi, "Best by the model", curve.colour)]
    traces.append(line([-offset, 1], [0, phi * (1 + offset) / (u + offset)], "Tangent", GREY, "dash", 1.5))
    if observed and empirical_age is not None:
        seen = observed.curve
        ages = seen.times[np.unique(np.linspace(0, len(seen.times) - 1, 300).astype(int))]
        marked = min(empirical_age, ages[-1])
        heights = (seen.start + seen.area(np.append(ages, marked))) / d.mean()
        traces.insert(0, line(np.append(0, 1 - seen.at(ages)), np.append(0, heights[:-1]), "Data", GREY, width=2))
        if math.isfinite(empirical_age):
            traces.append(points([1 - seen.at(marked)], heights[-1:], "Best by the data", GREY, "square", 10))
    chart = ttt_figure(traces, title="The best age is where the line touches the TTT curve")
    chart["data"].pop(0)
    chart["layout"]["xaxis"]["range"][0] = -min(offset, 2) - 0.02
    chart["layout"]["yaxis"]["range"][1] = 1.1
    return chart


def forecast_chart(
    curve: Curve, unit: str, horizons: Array, expected: Array, forecast: Forecast, level: float, seen: float | None
) -> Figure:
    low, high = forecast.interval(level)
    whisker: dict[str, Any] = {
        "mode": "lines+markers",
        "marker": {"symbol": "line-ew-open", "size": 14, "line": {"width": 2}},
    }
    traces = [
        curve.line(horizons, expected),
        line([horizons[-1]] * 2, [low, high], f"{level:.0%} prediction interval", GREY, width=2, **whisker),
        answer(horizons[-1], forecast.expected, "Expected", curve.colour),
    ]
    y = axis("Failures", 0, 1.1 * max(high, forecast.expected, 1))
    return beyond_the_data(
        figure(
            "Failures expected from now on", traces, axis(time_title(unit, "Time from now"), 0, 1.05 * horizons[-1]), y
        ),
        seen,
    )


def periods_chart(curve: Curve, unit: str, expected: Array, limits: Array, level: float) -> Figure:
    periods = np.arange(len(expected)) + 1.0
    bars = np.column_stack([limits, periods * np.nan]).ravel()
    traces = [
        line(np.repeat(periods, 3), bars, f"{level:.0%} prediction interval", GREY, width=2),
        points(periods, expected, "Expected", curve.colour, "diamond", 11),
    ]
    x = axis(f"{unit.capitalize()} ahead", 0.5, len(periods) + 0.5, dtick=len(periods) // 13 + 1)
    return figure("Returns expected in each period", traces, x, axis("Returns", 0, 1.1 * max(limits.max(), 1)))


def answer_curve(
    title: str, x: Array, y: Array, chosen: tuple[float, float], name: str, titles: tuple[str, str]
) -> Figure:
    """How an answer moves with one of its inputs."""
    margin = 0.02 * (x[-1] - x[0]) or 1
    traces = [line(x, y, "", BLUE), answer(*chosen, name, GREY)]
    return figure(
        title,
        traces,
        axis(titles[0], x[0] - margin, x[-1] + margin),
        axis(titles[1], 0, ceiling(y, np.array(chosen[1:]))),
    )
