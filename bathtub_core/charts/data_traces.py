"""The data as they appear on any chart: their axes, and a trace for each model-free estimate."""

import numpy as np

from bathtub_core.charts.style import GREY, Axis, Trace, axis, band, line, points, thinned, time_title, translucent
from bathtub_core.data import Array
from bathtub_core.nonparametric import Observed, SurvivalCurve
from bathtub_core.text import number
from bathtub_core.uncertainty.bands import Bands
from bathtub_core.uncertainty.diagnostics import Band


def time_axis(observed: Observed, what: str = "Time") -> Axis:
    return axis(time_title(observed.data.unit, what), 0, observed.end)


def survival_axis(observed: Observed) -> Axis:
    """With few failures the axis closes in on them."""
    curve = observed.curve
    lowest = (curve.survival if curve.lower is None else curve.lower).min(initial=1)
    low = 1 - 1.3 * (1 - lowest) if 0.6 < lowest < 1 else -0.01
    return axis(f"Survival from age {number(curve.start)}" if curve.start else "Survival", low, 1 + (1 - low) / 50)


def survival_line(observed: Observed, name: str = "", colour: str = GREY, dash: str = "solid") -> Trace:
    ages, heights = observed.curve.corners
    keep = thinned(ages, heights)
    return line(ages[keep], heights[keep], name or observed.curve.method, colour, dash, 2)


def survival_traces(observed: Observed, colour: str = GREY, banded: SurvivalCurve | None = None) -> list[Trace]:
    curve, data, traces = banded or observed.curve, observed.data, [survival_line(observed, colour=colour)]
    ages, heights = curve.corners
    if curve.lower is not None and curve.upper is not None:
        keep = thinned(ages, heights)
        lower, upper = (np.repeat(np.append(1.0, limit), 2)[keep] for limit in (curve.lower, curve.upper))
        traces.append(band(ages[keep], lower, upper, f"{observed.level:.0%} band of the data", colour))
    if (marks := np.unique(data.lower[~data.failed])).size:
        marks = marks[thinned(marks, most=40)]
        traces.append(points(marks, curve.at(marks), "Survivors", colour, "line-ns-open", 10))
    return traces


def failure_points(observed: Observed, most: int = 200) -> tuple[Array, Array]:
    """Those plotting positions that logarithmic axes can tell apart."""
    times, H = observed.plotting_positions
    keep = thinned(np.log(times), np.log(H), most=most)
    return times[keep], H[keep]


def ttt_line(observed: Observed, name: str = "Data", colour: str = GREY, dash: str = "solid") -> Trace:
    ttt = observed.ttt
    keep = thinned(ttt.u, ttt.phi)
    look = {"mode": "lines+markers", "marker": {"size": 5}} if len(keep) < 150 else {}
    return line(ttt.u[keep], ttt.phi[keep], name, colour, dash, 2, **look)


def hazard_line(own: Bands | None, name: str = "Data, smoothed", colour: str = GREY) -> Trace:
    """The flexible hazard's; empty where the data are too few for it."""
    return line(own.ages if own else [], own.hazard.estimate if own else [], name, colour, width=2)


def envelope_traces(envelope: Band | None, level: float) -> list[Trace]:
    return [band(*envelope, f"Where {level:.0%} of such plots stay", GREY)] if envelope else []


def histogram(observed: Observed, name: str) -> Trace:
    edges, heights = observed.density
    outline = np.concatenate([[0], np.repeat(heights, 2), [0]])
    return line(np.repeat(edges, 2), outline, name, GREY, width=1.5, fill="tozeroy", fillcolor=translucent(GREY, 0.18))
