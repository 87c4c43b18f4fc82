"""Failure rates from counts against exposure, with their exact limits."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bathtub_core.charts.data_traces import time_axis
from bathtub_core.charts.fitted import Curve, band_trace
from bathtub_core.charts.style import BLUE, GREY, TALL, Figure, as_text, axis, ceiling, figure, line, points, rate_title
from bathtub_core.data import Array
from bathtub_core.models.age_grids import ages_for
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.exposure import rate_limits, stretches
from bathtub_core.uncertainty.bands import Bands


def rates_by_age(observed: Observed, curves: Sequence[Curve] = (), bands: Bands | None = None) -> Figure:
    edges, failures, exposure = stretches(observed.data)
    seen, colour = exposure > 0, GREY if curves else BLUE
    spans = np.column_stack([edges[:-1], edges[1:]])[seen]
    rates, limits = failures[seen] / exposure[seen], rate_limits(failures[seen], exposure[seen], observed.level)
    traces = [
        line(_broken(*spans.T), np.repeat(rates, 3), "Data", colour),
        line(np.repeat(spans.mean(axis=1), 3), _broken(*limits), f"{observed.level:.0%} interval", colour, width=1),
    ]
    traces += [curve.line(ages := ages_for(curve.d, observed.end), curve.d.hazard(ages)) for curve in curves]
    traces += [band_trace(bands, bands.hazard, curves[0])] if bands else []
    y = axis(rate_title(observed.data.unit, "Failure rate"), 0, ceiling(limits[1]))
    return figure(
        "The failure rate in each stretch of age", traces, time_axis(observed, "Age"), y, TALL if curves else 360
    )


def rates_by_group(names: Sequence[str], failures: Array, exposure: Array, unit: str, level: float) -> Figure:
    places, limits = -np.arange(len(names), dtype=float), rate_limits(failures, exposure, level)
    traces = [
        line(_broken(*limits), np.repeat(places, 3), f"{level:.0%} interval", GREY, width=2),
        points(failures / exposure, places, "Rate", BLUE, "diamond", 10),
    ]
    y = axis("", places[-1] - 1, 1, tickvals=places.tolist(), ticktext=[*map(as_text, names)], showgrid=False)
    x = axis(rate_title(unit, "Failure rate"), 0, max(ceiling(limits[1]), 1.1 * np.max(failures / exposure)))
    return figure("Failures over running time", traces, x, y, max(150 + 22 * len(names), 260))


def _broken(starts: Array, ends: Array) -> Array:
    """Separate strokes as one line."""
    return np.column_stack([starts, ends, ends * np.nan]).ravel()
