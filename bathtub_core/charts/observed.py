"""Charts of the data alone."""

import numpy as np

from bathtub_core.charts import style
from bathtub_core.charts.data_traces import envelope_traces, survival_axis, survival_traces, time_axis, ttt_line
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Figure, Trace, axis, figure, line, points
from bathtub_core.data import Array, LifeData
from bathtub_core.nonparametric import Observed, SurvivalCurve, at_risk, nelson_aalen
from bathtub_core.text import number
from bathtub_core.uncertainty.diagnostics import Band

MOST_EVENTS = 60


def survival_chart(observed: Observed, banded: SurvivalCurve) -> Figure:
    """With the numbers at risk under the time axis."""
    step = 10 ** np.floor(np.log10(observed.end / 4))
    step *= max(m for m in (1, 2, 2.5, 5) if m * step <= observed.end / 4 * 1.000001)
    ticks = np.arange(0, observed.end, step)
    risks = at_risk(observed.data, ticks)
    labels = [f"{number(t)}<br><i>{risk:,.0f}</i>" for t, risk in zip(ticks, risks, strict=True)]
    title = style.time_title(observed.data.unit) + ", and units at risk"
    x = axis(title, 0, observed.end, tickvals=ticks.tolist(), ticktext=labels, tickangle=0)
    traces = survival_traces(observed, BLUE, banded)
    return figure(f"The share still working ({observed.curve.method})", traces, x, survival_axis(observed))


def ttt_chart(observed: Observed, envelope: Band | None = None) -> Figure:
    traces = [*envelope_traces(envelope, observed.level), ttt_line(observed, colour=BLUE)]
    return style.ttt_figure(traces, whole=observed.data.is_complete)


def cumulative_hazard_chart(observed: Observed) -> Figure | None:
    if observed.data.has_intervals or not observed.data.failed.any():
        return None
    _, H = nelson_aalen(observed.data)
    ages, heights = observed.curve.corners[0], np.repeat(np.append(0, H), 2)
    keep = style.thinned(ages, heights)
    trace = line(ages[keep], heights[keep], "Nelson-Aalen", BLUE, width=2)
    y = axis("Cumulative hazard", 0, style.ceiling(H[-1:]))
    return figure("The hazard met so far: straight if constant", [trace], time_axis(observed), y)


def event_chart(data: LifeData) -> Figure:
    """A line for each row, from entry to failure or last sight. Many rows are sampled evenly in age."""
    order = np.argsort(data.last_ages)
    shown = data.select(order[np.unique(np.linspace(0, len(order) - 1, MOST_EVENTS).round().astype(int))])
    ends, place = shown.last_ages, np.arange(len(shown.count)) + 1.0

    def marks(rows: Array, name: str, colour: str, symbol: str) -> Trace:
        units = [f"{count:,} unit(s)" for count in shown.count[rows]]
        return points(ends[rows], place[rows], name, colour, symbol, text=units, hoverinfo="x+text")

    between = shown.failed & ~shown.exact
    watched = style.broken(shown.entry, np.maximum(shown.lower, shown.entry))
    intervals = style.broken(shown.lower[between], ends[between])
    traces = [
        line(watched, place.repeat(3), "", GREY, width=1, hoverinfo="skip"),
        marks(shown.exact, "Failed", VERMILION, "x-thin"),
        line(intervals, place[between].repeat(3), "Failed in here", VERMILION, width=5),
        marks(~shown.failed, "Still running", BLUE, "triangle-right"),
    ]
    traces = [trace for trace in traces if trace["x"]]
    title = "Rows, by age" if len(ends) == len(order) else f"{len(ends)} of {len(order):,} rows, by age"
    y = axis(title, 0, len(ends) + 1, showticklabels=False, showgrid=False)
    margin = {"l": 40, "r": 14, "t": 8, "b": 10}
    return figure("When each unit failed or was last seen", traces, time_axis(Observed(data)), y, 325, margin=margin)
