"""Charts of lives under several conditions."""

import html
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.charts import data_traces, style
from bathtub_core.charts.probability import Paper
from bathtub_core.charts.scene import STILL
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Axis, Figure, Trace, axis, band, figure, line, points
from bathtub_core.data import Array, LifeData
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty import Interval

MOST_MARKS = 300


@dataclass(frozen=True)
class LevelPlot:
    name: str
    observed: Observed
    lives: Array | None = None  # the fitted line, at the chart's shares


def level_traces(levels: Sequence[LevelPlot], paper: Paper, shares: Array) -> list[Trace]:
    traces = []
    for i, level in enumerate(levels):
        colour, (times, H) = style.series_style(i)["colour"], data_traces.failure_points(level.observed, most=60)
        if times.size:
            symbol = ("circle", "square", "triangle-up")[i // 6 % 3]
            traces.append(points(times, paper.height(H), level.name, colour, symbol, 6, hoverinfo="x+name"))
        if level.lives is not None:
            look = {"showlegend": not times.size, "hoverinfo": "x+name"}
            traces.append(line(level.lives, paper.height_of_share(shares), level.name, colour, width=1.5) | look)
    return [trace | STILL for trace in traces]


def paper_chart(
    traces: Sequence[Trace], levels: Sequence[LevelPlot], paper: Paper, reach: Sequence[float] = ()
) -> Figure | None:
    """`reach` holds ages that must be on the chart, beside the failures."""
    times, H = np.hstack([level.observed.plotting_positions for level in levels])
    if not times.size:
        return None
    ages = np.append(times, [age for age in reach if 0 < age < np.inf])
    return paper.chart(traces, np.array([ages.min() / 2, ages.max() * 2]), H.min(), levels[0].observed.data.unit)


def use_traces(lives: Interval, paper: Paper, shares: Array) -> list[Trace]:
    """The line at the use condition, with its band."""
    heights, limits = paper.height_of_share(shares), np.clip([lives.lower, lives.upper], 1e-250, 1e250)
    sideways = band(heights, limits[0], limits[1], "", GREY, 0.25)
    upright = sideways | {"x": sideways["y"], "y": sideways["x"]}
    return [upright, line(lives.estimate, heights, "In use", GREY, hoverinfo="x+name")]


def life_chart(
    x: Axis, y: Axis, places: Array, lives: Interval, marks: Sequence[Trace], use: tuple[ArrayLike, ArrayLike]
) -> Figure:
    """Life against one condition. `lives` has a column for B10 and one for the median."""
    low, high = np.clip([lives.lower[..., 0], lives.upper[..., 0]], 1e-250, 1e250)
    b10, median = lives.estimate[..., 0], lives.estimate[..., 1]
    if "tickvals" in x:  # between categories there is nothing to draw
        beside, bars = places + 0.15, np.stack([low, high, low * np.nan], axis=-1).reshape(len(low), -1)
        limits = line(np.repeat(beside, 3), bars, "", BLUE, width=2)
        curves = points(beside, b10, "B10", BLUE, "square"), points(beside, median, "Median", VERMILION, "square")
    else:
        limits = band(places, low, high, "", BLUE)
        curves = line(places, b10, "B10", BLUE), line(places, median, "Median", VERMILION, "dash", 2)
    title = f"Life against {html.unescape(x['title']['text'])}"
    return figure(title, [*marks, limits, *curves, style.answer(*use, "In use", GREY)], x, y)


def category_axis(title: str, names: Sequence[str]) -> Axis:
    return axis(title, -0.5, len(names) - 0.5, tickvals=list(range(len(names))), ticktext=style.tick_labels(names))


def unit_marks(data: LifeData, places: Array, ages: Array) -> list[Trace]:
    """Failures and survivors; of many, an even sample."""
    traces = []
    for name, rows, symbol in (("Failed", data.failed, "x-thin"), ("Still running", ~data.failed, "triangle-up-open")):
        some = np.flatnonzero(rows & np.atleast_2d(ages > 0)[0])
        some = some[:: len(some) // MOST_MARKS + 1]
        traces += [points(places[some], ages[..., some], name, GREY, symbol, 6)] * bool(some.size)
    return traces


def residual_chart(data: LifeData, medians: Array, ages: Array) -> Figure:
    """Each unit's age over its fitted median, which should scatter alike at every fitted life."""
    ratios = ages / medians
    x = style.log_axis(style.time_title(data.unit, "Fitted median life"), medians.min() / 2, medians.max() * 2)
    seen = ratios[data.failed]
    y = style.log_axis("Residual: age over that median", min(seen.min() / 2, 0.5), max(ratios.max() * 2, 2))
    level = line([medians.min() / 2, medians.max() * 2], [1, 1], "", GREY, "dot", 1.5)
    return figure("Residuals: alike at every life, if the law holds", [level, *unit_marks(data, medians, ratios)], x, y)
