"""Groups side by side."""

from collections.abc import Mapping, Sequence

import numpy as np

from bathtub_core.charts import style
from bathtub_core.charts.data_traces import survival_axis, survival_line, time_axis, ttt_line
from bathtub_core.charts.decisions import PINNED
from bathtub_core.charts.style import BLUE, GREY, Figure, axis, figure, line, points
from bathtub_core.data import Array
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty import Interval


def league_chart(
    figures: Mapping[str, Interval], share: str, unit: str, level: float, in_percent: bool = True
) -> Figure:
    """Of the figure that `share` names; without it, of rates."""
    in_percent = in_percent and bool(share)
    table = np.array([(each.estimate, each.lower, each.upper) for each in figures.values()])
    estimates, lower, upper = table.T * (100 if in_percent else 1)
    places, bars, y = _rows([*figures], lower, upper, f"{level:.0%} interval")
    marks = points(estimates, places, "Estimate", BLUE, "diamond", 10, cliponaxis=False)
    title = f"{share} (%)" if in_percent else share or style.rate_title(unit, "Failure rate")
    x = axis(title, 0, max(style.ceiling(upper), 1.1 * estimates.max()))
    return figure(share or "Failures over running time", [bars, marks], x, y, height=max(150 + 22 * len(figures), 320))


def work_chart(names: Sequence[str], repairs: Interval, spares: Array, level: float, most: float) -> Figure:
    places, bars, y = _rows(names, repairs.lower, repairs.upper, f"{level:.0%} prediction interval")
    marks = [style.answer(spares, places, "Spares") | PINNED]
    marks.append(points(repairs.estimate, places, "Expected", BLUE, "square", 9))
    return figure("Repairs to come, for the worst machines", [bars, *marks], axis("Repairs", 0, most + 1), y, 330)


def _rows(names: Sequence[str], lower: Array, upper: Array, bar_name: str) -> tuple[Array, style.Trace, style.Axis]:
    places = -np.arange(len(names), dtype=float)
    bars = line(style.broken(lower, upper), np.repeat(places, 3), bar_name, GREY, width=2)
    ticks = {"tickvals": places.tolist(), "ticktext": [*map(style.as_text, names)]}
    return places, bars, axis("", places[-1] - 1, 1, showgrid=False, **ticks)


def group_charts(pooled: Observed, groups: Mapping[str, Observed]) -> list[Figure]:
    styled = [(name, group, style.series_style(i)) for i, (name, group) in enumerate(groups.items())]
    if pooled.data.systems:
        means = [line(g.mean_count[0], g.mean_count[1], name, s["colour"], s["dash"], 2) for name, g, s in styled]
        most = max(group.mean_count[1].max(initial=1) for group in groups.values())
        y = axis("Repairs for each system", 0, 1.05 * most)
        return [figure("Repairs so far, by group", means, time_axis(pooled, "Age"), y)]
    survival = [survival_line(group, name, **look) for name, group, look in styled]
    lowest = min(groups.values(), key=lambda group: group.curve.survival.min(initial=1))
    y = axis("Survival", *survival_axis(lowest)["range"])
    charts = [figure("The share still working, by group", survival, time_axis(pooled), y)]
    if pooled.data.counts_events:  # a table of exposure has no TTT plot
        return charts
    ttt = [ttt_line(group, name, **look) for name, group, look in styled if group.data.n_failed]
    return [*charts, style.ttt_figure(ttt, pooled.data.is_complete, "TTT plot, by group")]
