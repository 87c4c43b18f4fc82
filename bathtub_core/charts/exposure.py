"""Failure rates from counts against exposure, with their exact limits."""

from collections.abc import Sequence

import numpy as np

from bathtub_core.charts.data_traces import time_axis
from bathtub_core.charts.fitted import Curve, band_trace, shaded
from bathtub_core.charts.style import BLUE, GREY, TALL, Figure, axis, broken, ceiling, figure, line, rate_title
from bathtub_core.models.age_grids import ages_for
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.exposure import rate_limits, stretches
from bathtub_core.uncertainty.bands import Bands


def rates_by_age(observed: Observed, curves: Sequence[Curve] = (), bands: Bands | None = None) -> Figure:
    edges, failures, exposure = stretches(observed.data)
    seen, colour = exposure > 0, GREY if curves else BLUE
    spans = np.column_stack([edges[:-1], edges[1:]])[seen]
    rates, limits = failures[seen] / exposure[seen], rate_limits(failures[seen], exposure[seen], observed.level)
    bars = line(np.repeat(spans.mean(axis=1), 3), broken(*limits), f"{observed.level:.0%} interval", colour, width=1)
    traces = [line(broken(*spans.T), np.repeat(rates, 3), "Data", colour), bars]
    traces += [curve.line(ages := ages_for(curve.d, observed.end), curve.d.hazard(ages)) for curve in curves]
    traces += [band_trace(bands, bands.hazard, curves[0])] if bands else []
    y = axis(rate_title(observed.data.unit, "Failure rate"), 0, ceiling(limits[1]))
    title = "The failure rate in each stretch of age"
    chart = figure(title, traces, time_axis(observed, "Age"), y, TALL if curves else 360)
    return shaded(chart, observed, curves[0].phases) if curves else chart
