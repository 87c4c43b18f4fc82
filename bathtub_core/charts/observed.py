"""Charts of the data alone."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from bathtub_core.charts.style import (
    BLUE,
    GREY,
    VERMILION,
    Figure,
    Trace,
    axis,
    band,
    ceiling,
    figure,
    line,
    points,
    rate_title,
    series_style,
    thinned,
    time_title,
    translucent,
    ttt_figure,
)
from bathtub_core.data import Array, LifeData
from bathtub_core.nonparametric import (
    SurvivalCurve,
    TTTPlot,
    at_risk,
    nelson_aalen,
    smoothed_hazard,
    survival_curve,
    ttt_plot,
)
from bathtub_core.text import number

MOST_EVENTS = 60


class Observed:
    """One data set's model-free estimates, worked out once and drawn on many charts."""

    def __init__(self, data: LifeData, level: float = 0.95) -> None:
        self.data, self.level = data, level
        self.end = 1.03 * data.longest

    @cached_property
    def curve(self) -> SurvivalCurve:
        return survival_curve(self.data, self.level)

    @cached_property
    def ttt(self) -> TTTPlot:
        return ttt_plot(self.data) if self.data.n_failed else TTTPlot(np.zeros(0), np.zeros(0), np.zeros(0))

    @cached_property
    def hazard(self) -> tuple[Array, Array]:
        return smoothed_hazard(self.data)

    def time_axis(self) -> dict[str, object]:
        return axis(time_title(self.data.unit), 0, self.end)

    def survival_axis(self) -> dict[str, Any]:
        """With few failures the axis closes in on them."""
        lowest = (self.curve.survival if self.curve.lower is None else self.curve.lower).min(initial=1)
        low = 1 - 1.3 * (1 - lowest) if 0.6 < lowest < 1 else -0.01
        title = f"Survival from age {number(self.curve.start)}" if self.curve.start else "Survival"
        return axis(title, low, 1 + (1 - low) / 50)

    def survival_line(self, name: str = "", colour: str = GREY, dash: str = "solid") -> Trace:
        ages, heights = self.curve.corners
        keep = thinned(ages, heights)
        return line(ages[keep], heights[keep], name or self.curve.method, colour, dash, 2)

    def survival_traces(self, colour: str = GREY) -> list[Trace]:
        traces = [self.survival_line(colour=colour)]
        ages, heights = self.curve.corners
        if self.curve.lower is not None and self.curve.upper is not None:
            keep = thinned(ages, heights)
            lower, upper = (np.repeat(np.append(1.0, limit), 2)[keep] for limit in (self.curve.lower, self.curve.upper))
            traces.append(band(ages[keep], lower, upper, f"{self.level:.0%} band", colour))
        if (marks := np.unique(self.data.lower[~self.data.failed])).size:
            marks = marks[thinned(marks, most=40)]
            traces.append(points(marks, self.curve.at(marks), "Survivors", colour, "line-ns-open", 10))
        return traces

    def ttt_line(self, name: str = "Data", colour: str = GREY, dash: str = "solid") -> Trace:
        keep = thinned(self.ttt.u, self.ttt.phi)
        look = {"mode": "lines+markers", "marker": {"size": 5}} if len(keep) < 150 else {}
        return line(self.ttt.u[keep], self.ttt.phi[keep], name, colour, dash, 2, **look)

    def hazard_line(self, name: str = "Data, smoothed", colour: str = GREY) -> Trace:
        return line(*self.hazard, name, colour, width=2)

    def histogram(self, name: str) -> Trace:
        """From the survival curve, so that it is a density under censoring too."""
        bins = int(np.clip(1.6 * np.sqrt(self.data.n_failed), 5, 40))
        edges = np.linspace(
            self.curve.start, self.curve.times.max(initial=self.curve.start) * (1 + 1e-9) + 1e-300, bins + 1
        )
        heights = np.concatenate([[0], np.repeat(-np.diff(self.curve.at(edges)) / np.diff(edges), 2), [0]])
        return line(
            np.repeat(edges, 2), heights, name, GREY, width=1.5, fill="tozeroy", fillcolor=translucent(GREY, 0.18)
        )


def survival_chart(observed: Observed) -> Figure:
    """With the numbers at risk under the time axis."""
    step = 10 ** np.floor(np.log10(observed.end / 4))
    step *= max(m for m in (1, 2, 2.5, 5) if m * step <= observed.end / 4 * 1.000001)
    ticks = np.arange(0, observed.end, step)
    labels = [
        f"{number(t)}<br><i>{risk:,.0f}</i>" for t, risk in zip(ticks, at_risk(observed.data, ticks), strict=True)
    ]
    title = time_title(observed.data.unit) + ", and units at risk"
    x = axis(title, 0, observed.end, tickvals=ticks.tolist(), ticktext=labels, tickangle=0)
    return figure(observed.survival_traces(BLUE), x, observed.survival_axis())


def ttt_chart(observed: Observed) -> Figure:
    return ttt_figure([observed.ttt_line(colour=BLUE)], whole=observed.data.is_complete)


def hazard_chart(observed: Observed) -> Figure | None:
    if not observed.hazard[0].size:
        return None
    y = axis(rate_title(observed.data.unit), 0, ceiling(observed.hazard[1]))
    return figure([observed.hazard_line("Smoothed hazard", BLUE)], observed.time_axis(), y)


def cumulative_hazard_chart(observed: Observed) -> Figure | None:
    if observed.data.has_intervals:
        return None
    times, H = nelson_aalen(observed.data)
    ages, heights = observed.curve.corners[0], np.repeat(np.append(0, H), 2)
    keep = thinned(ages, heights)
    trace = line(ages[keep], heights[keep], "Nelson-Aalen", BLUE, width=2)
    return figure([trace], observed.time_axis(), axis("Cumulative hazard", 0, ceiling(H[-1:]))) if times.size else None


def group_charts(data: LifeData) -> tuple[Figure, Figure]:
    groups = [
        (name or "(blank)", Observed(data.only_group(name)), series_style(i)) for i, name in enumerate(data.groups)
    ]
    survival = [group.survival_line(name, **style) for name, group, style in groups]
    ttt = [group.ttt_line(name, **style) for name, group, style in groups if group.data.n_failed]
    lowest = min((group for _, group, _ in groups), key=lambda group: group.curve.survival.min(initial=1))
    y = axis("Survival", *lowest.survival_axis()["range"])
    return figure(survival, Observed(data).time_axis(), y), ttt_figure(ttt, whole=data.is_complete)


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
    margin = {"l": 40, "r": 14, "t": 34, "b": 10}
    return figure([trace for trace in traces if trace["x"]], Observed(data).time_axis(), y, margin=margin)
