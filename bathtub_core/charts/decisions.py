"""Each decision's curve, with its band and the answer marked. No axis depends on a slider's value."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from bathtub_core.charts import style
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.style import GREY, LISTED_LAST, Axis, Figure, Trace, answer, axis, band, figure, line, points
from bathtub_core.data import Array
from bathtub_core.decisions import Replacement
from bathtub_core.models.age_grids import SHARES
from bathtub_core.nonparametric import Observed

PINNED = {"meta": "pinned"}  # marks what a pinned scenario leaves on the chart
SYMBOLS = "square", "circle", "triangle-up"


def answer_chart(
    title: str,
    curve: Curve,
    axes: tuple[Axis, Axis],
    x: Array,
    rows: Array,
    marks: Mapping[str, tuple[float | None, float | None]],
    longest: float | None = None,
    band_name: str = "What the data allow",
    beside: Sequence[Trace] = (),
) -> Figure:
    """The first of the rows is the curve, and the band spans them all. The first mark is the answer."""
    rows = np.minimum(np.atleast_2d(rows), 1e250)
    traces = [band(x, rows.min(axis=0), rows.max(axis=0), band_name, curve.colour)] if len(rows) > 1 else []
    traces += [curve.line(x, rows[0]) | PINNED, *beside]
    for place, (name, (across, up)) in enumerate(marks.items()):
        x_at, y_at = np.array([[across if across is not None and across <= x[-1] else None], [up]], dtype=float)
        mark = points(x_at, y_at, name, GREY, SYMBOLS[place - 1], 11) if place else answer(x_at, y_at, name) | PINNED
        traces.append(mark)
    if longest is not None and longest < (end := axes[0]["range"][1]):  # the ages that nobody has observed
        traces.insert(0, style.shade((longest, end), axes[1]["range"], "Beyond the data") | LISTED_LAST)
    return figure(title, traces, *axes, 330)


def level_line(end: float, height: float, name: str) -> Trace:
    return line([0, end], [min(height, 1e250)] * 2, name, GREY, "dash", 1.5)


def with_pins(chart: Figure, pinned: Mapping[str, Figure | None]) -> Figure:
    traces = []
    for place, (name, other) in enumerate(pinned.items()):
        colour = style.series_style(place + 2)["colour"]
        for each in (trace for trace in (other["data"] if other else ()) if PINNED.items() <= trace.items()):
            is_line, at = each["mode"] == "lines", (each["x"], each["y"])
            traces.append(line(*at, "", colour, "dot", 2) if is_line else points(*at, name, colour, "diamond-open", 13))
    return chart | {"data": [*chart["data"], *traces]}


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
    chart = style.ttt_figure(traces, title="The best age is where the line touches the TTT curve")
    chart["data"].pop(0)
    chart["layout"]["xaxis"]["range"][0] = -min(offset, 2) - 0.02
    chart["layout"]["yaxis"]["range"][1] = 1.1
    return chart


def plain_axes(x_title: str, end: float, y_title: str, top: float, bottom: float = 0) -> tuple[Axis, Axis]:
    return axis(x_title, 0, end), axis(y_title, bottom, top)
