"""Charts of the data alone."""

import numpy as np

from bathtub_core.charts.data_traces import (
    envelope_traces,
    survival_axis,
    survival_traces,
    time_axis,
    ttt_line,
)
from bathtub_core.charts.style import (
    BLUE,
    GREY,
    VERMILION,
    Figure,
    axis,
    ceiling,
    figure,
    line,
    points,
    thinned,
    time_title,
    ttt_figure,
)
from bathtub_core.data import Array, LifeData
from bathtub_core.nonparametric import Observed, SurvivalCurve
from bathtub_core.text import number
from bathtub_core.uncertainty.diagnostics import Band

MOST_EVENTS = 60


def survival_chart(observed: Observed, banded: SurvivalCurve) -> Figure:
    """With the numbers at risk under the time axis."""
    step = 10 ** np.floor(np.log10(observed.end / 4))
    step *= max(m for m in (1, 2, 2.5, 5) if m * step <= observed.end / 4 * 1.000001)
    ticks = np.arange(0, observed.end, step)
    labels = [f"{number(t)}<br><i>{risk:,.0f}</i>" for t, risk in zip(ticks, observed.at_risk(ticks), strict=True)]
    title = time_title(observed.data.unit) + ", and units at risk"
    x = axis(title, 0, observed.end, tickvals=ticks.tolist(), ticktext=labels, tickangle=0)
    return figure(
        f"The share still working ({observed.curve.method})",
        survival_traces(observed, BLUE, banded),
        x,
        survival_axis(observed),
    )


def ttt_chart(observed: Observed, envelope: Band | None = None) -> Figure:
    return ttt_figure(
        [*envelope_traces(envelope, observed.level), ttt_line(observed, colour=BLUE)], whole=observed.data.is_complete
    )


def cumulative_hazard_chart(observed: Observed) -> Figure | None:
    if observed.data.has_intervals:
        return None
    times, H = observed.cumulative_hazard
    ages, heights = observed.curve.corners[0], np.repeat(np.append(0, H), 2)
    keep = thinned(ages, heights)
    trace = line(ages[keep], heights[keep], "Nelson-Aalen", BLUE, width=2)
    return (
        figure(
            "The hazard met so far: straight if constant",
            [trace],
            time_axis(observed),
            axis("Cumulative hazard", 0, ceiling(H[-1:])),
        )
        if times.size
        else None
    )


def event_chart(data: LifeData) -> Figure:
    """A line for each row, from entry to failure or last sight. Many rows are sampled evenly in age."""
    ends = np.where(data.failed, data.upper, data.lower)
    order = np.argsort(ends)
    rows = order[np.unique(np.linspace(0, len(order) - 1, MOST_EVENTS).round().astype(int))]
    failed, exact, ends, place = data.failed[rows], data.exact[rows], ends[rows], np.arange(len(rows)) + 1.0

    def spans(start: Array, end: Array, y: Array) -> tuple[Array, Array]:
        return np.column_stack([start, end, end * np.nan]).ravel(), np.repeat(y, 3)

    def units(chosen: Array) -> dict[str, object]:
        return {"text": [f"{count:,} unit(s)" for count in data.count[rows][chosen]], "hoverinfo": "x+text"}

    between = failed & ~exact
    traces = [
        line(
            *spans(data.entry[rows], np.maximum(data.lower, data.entry)[rows], place),
            "",
            GREY,
            width=1,
            hoverinfo="skip",
        ),
        points(ends[exact], place[exact], "Failed", VERMILION, "x-thin", 7, **units(exact)),
        line(*spans(data.lower[rows][between], ends[between], place[between]), "Failed in here", VERMILION, width=5),
        points(ends[~failed], place[~failed], "Still running", BLUE, "triangle-right", 7, **units(~failed)),
    ]
    title = "Rows, by age" if len(rows) == len(order) else f"{len(rows)} of {len(order):,} rows, by age"
    y = axis(title, 0, len(rows) + 1, showticklabels=False, showgrid=False)
    margin = {"l": 40, "r": 14, "t": 8, "b": 10}
    return figure(
        "When each unit failed or was last seen",
        [trace for trace in traces if trace["x"]],
        time_axis(Observed(data)),
        y,
        325,
        margin=margin,
    )
