"""Charts of a repair log, and of rates fitted to it."""

from collections.abc import Sequence

import numpy as np

from bathtub_core.charts import style
from bathtub_core.charts.data_traces import envelope_traces, time_axis, ttt_line
from bathtub_core.charts.fitted import Curve, band_trace
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Figure, axis, band, figure, line, points, time_title
from bathtub_core.data import LifeData
from bathtub_core.models.age_grids import ages_for
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.ttt import repair_ttt
from bathtub_core.uncertainty.bands import Bands
from bathtub_core.uncertainty.diagnostics import Band

MOST_SYSTEMS = 45
MOST_MARKS = 200  # on one system's line


def timeline_chart(log: LifeData) -> Figure:
    """A line for each system, with its repairs. Of a large fleet, an even sample."""
    shown = np.unique(np.linspace(0, log.n_systems - 1, MOST_SYSTEMS).round().astype(int))
    rows = [np.arange(*np.searchsorted(log.system_index, [system, system + 1])) for system in shown]
    repairs = [each[:-1][:: len(each) // MOST_MARKS + 1] for each in rows]
    ends, places = [each[-1] for each in rows], -np.arange(len(shown), dtype=float)
    spans = style.broken(log.entry[ends], log.lower[ends])
    heights = np.repeat(places, [len(each) for each in repairs])
    ages = (log.lower + log.upper) / 2
    traces = [
        line(spans, np.repeat(places, 3), "", GREY, width=1, hoverinfo="skip"),
        points(ages[np.concatenate(repairs)], heights, "Repair", VERMILION, "line-ns-open", 9, hoverinfo="x"),
        points(log.lower[ends], places, "End of observation", BLUE, "triangle-right", 7, hoverinfo="x"),
    ]
    labelled = slice(None, None, len(shown) // 13 + 1)
    names = style.tick_labels([log.systems[system] for system in shown[labelled]])
    title = "Systems" if len(shown) == log.n_systems else f"{len(shown)} of {log.n_systems:,} systems"
    y = axis(title, places[-1] - 1, 1, tickvals=places[labelled].tolist(), ticktext=names, showgrid=False)
    return figure("Each system's repairs", traces, axis(time_title(log.unit, "Age"), 0, 1.03 * log.longest), y)


def mean_count_chart(observed: Observed, curves: Sequence[Curve] = (), bands: Bands | None = None) -> Figure:
    ages, mean, lower, upper = observed.mean_count
    colour, start = GREY if curves else BLUE, observed.start
    steps = np.concatenate([[start], np.repeat(ages, 2), [observed.data.longest]])
    level, lower, upper = (np.repeat(np.append(0, heights), 2) for heights in (mean, lower, upper))
    traces = [line(steps, level, "Mean count", colour, width=2)]
    traces.append(band(steps, lower, upper, f"{observed.level:.0%} band of the data", colour))
    for curve in curves:
        grid = np.unique(np.maximum(np.append(0, ages_for(curve.d, observed.end)), start))
        traces.append(curve.line(grid, curve.d.cumulative_hazard(grid) - curve.d.cumulative_hazard(start)))
    traces += [band_trace(bands, bands.cumulative, curves[0])] if bands else []
    y = axis("Repairs for each system", 0, 1.05 * min(upper.max(initial=0), 1.5 * mean.max(initial=0)) or 1)
    return figure("Repairs so far, for the mean system", traces, time_axis(observed, "Age"), y, style.TALL)


def ttt_chart(observed: Observed, curves: Sequence[Curve] = (), envelope: Band | None = None) -> Figure | None:
    if not observed.data.n_failed:
        return None
    plots = [repair_ttt(observed.data, curve.d) for curve in curves]
    traces = [curve.line(plot.u, plot.phi) for curve, plot in zip(curves, plots, strict=True)]
    traces = [*envelope_traces(envelope, observed.level), ttt_line(observed, colour=GREY if curves else BLUE), *traces]
    chart = style.ttt_figure(traces, title="TTT plot: its bend is the rate's shape")
    chart["data"][0]["name"], chart["layout"]["xaxis"]["title"]["text"] = "Constant rate", "Share of the repairs"
    return chart


def duane_chart(observed: Observed, curves: Sequence[Curve]) -> Figure | None:
    """Age over the mean count, on logarithmic axes, where a power law is straight."""
    ages, mean, _, _ = observed.mean_count
    if not ages.size:
        return None
    # The data cannot see the repairs before observation began, so the model supplies them.
    between = ages / (mean + (curves[0].d.cumulative_hazard(observed.start) if curves else 0))
    keep, grid = style.thinned(np.log(ages), most=150), np.geomspace(ages[0] / 1.3, observed.end, 200)
    traces = [points(ages[keep], between[keep], "Data", GREY, size=5)]
    with np.errstate(divide="ignore"):
        traces += [curve.line(grid, grid / curve.d.cumulative_hazard(grid)) for curve in curves]
    unit = observed.data.unit
    x = style.log_axis(time_title(unit, "Age"), grid[0], 1.2 * grid[-1])
    y = style.log_axis(time_title(unit, "Cumulative MTBF"), between.min() / 1.5, between.max() * 1.5)
    return figure("Duane plot: straight for a power law", traces, x, y)
