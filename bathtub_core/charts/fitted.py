"""Fitted curves over the data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bathtub_core.charts import data_traces, style
from bathtub_core.charts.curves import hazard_until_the_end
from bathtub_core.charts.data_traces import survival_axis, time_axis
from bathtub_core.charts.style import BLUE, GREY, TALL, Figure, Trace, axis, band, figure, line, points, rate_title
from bathtub_core.data import Array
from bathtub_core.data.terms import terms_of
from bathtub_core.decisions.life_phases import Phases
from bathtub_core.fitting import Fit
from bathtub_core.models import FLEXIBLE, Distribution
from bathtub_core.models.age_grids import ages_for
from bathtub_core.nonparametric import Observed, model_ttt
from bathtub_core.text import number
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.bands import Bands, own_bands
from bathtub_core.uncertainty.profile import Profile


@dataclass(frozen=True)
class Curve:
    d: Distribution
    name: str
    colour: str
    dash: str = "solid"
    phases: Phases | None = None  # to be shaded, if it is the first on a chart of the hazard

    def line(self, x: Array, y: Array) -> Trace:
        return line(x, y, self.name, self.colour, self.dash)


def curves_of(fits: Sequence[Fit], phases: Phases | None = None) -> list[Curve]:
    looks = style.model_styles([f.model for f in fits])
    return [Curve(f.curve, f.name, **look, phases=phases) for f, look in zip(fits, looks, strict=True)]


def true_curve(truth: Distribution, beside: Fit) -> Curve:
    is_beside_blue = style.model_colour(beside.model) in (BLUE, style.SKY)
    return Curve(truth, "True curve", style.VERMILION if is_beside_blue else BLUE, "dash")


def band_trace(bands: Bands, limits: Interval, curve: Curve) -> Trace:
    lower, upper = np.minimum([limits.lower, limits.upper], 1e250)
    return band(bands.ages, lower, upper, f"{bands.level:.0%} band of the fit", curve.colour)


def survival_chart(observed: Observed, curves: Sequence[Curve], bands: Bands | None = None) -> Figure:
    """Under late entry both the data and the models are for units that reach the first entry age."""
    start, traces = observed.curve.start, data_traces.survival_traces(observed)
    for curve in curves:
        ages = np.unique(np.maximum(np.append(0, ages_for(curve.d, observed.end)), start))
        traces.append(curve.line(ages, np.exp(curve.d.cumulative_hazard(start) - curve.d.cumulative_hazard(ages))))
    traces += [band_trace(bands, bands.survival, curves[0])] if bands else []
    method = observed.curve.method
    title = f"The fit over the {method} curve" if curves else f"The {method} curve of the data"
    return figure(title, traces, time_axis(observed), survival_axis(observed), TALL)


def hazard_chart(observed: Observed, curves: Sequence[Curve] = (), bands: Bands | None = None) -> Figure:
    """Or the rate of repairs. Without curves, the data's own has the band."""
    own, terms = own_bands(observed), terms_of(observed.data)
    even = np.linspace(observed.start, observed.data.longest, 101)[1:-1]
    traces, heights = [], [curve.d.hazard(even) for curve in curves]
    if own and all(curve.d.model != FLEXIBLE.key for curve in curves):
        traces.append(data_traces.hazard_line(own, colour=GREY if curves else BLUE))
        heights.append(np.interp(even, own.ages, own.hazard.estimate) * (1 if curves else 1.2))
    if own and not curves:
        traces.append(band(own.ages, own.hazard.lower, own.hazard.upper, f"{observed.level:.0%} band", BLUE))
    for curve in curves:
        traces.append(curve.line(ages := ages_for(curve.d, observed.end), hazard_until_the_end(curve.d, ages)))
    traces += [band_trace(bands, bands.hazard, curves[0])] if bands else []
    y = axis(rate_title(observed.data.unit, terms.hazard.capitalize()), 0, 1.15 * style.ceiling(*heights))
    chart = figure(f"The {terms.rate} at each age", traces, time_axis(observed, "Age"), y)
    return shaded(chart, observed, curves[0].phases) if curves else chart


def shaded(chart: Figure, observed: Observed, found: Phases | None) -> Figure:
    """With these phases behind it."""
    if found is None or not (found.early_ends or found.wear_out_begins):
        return chart
    early = found.early_ends.estimate if found.early_ends else observed.start
    late = found.wear_out_begins.estimate if found.wear_out_begins else found.end
    if not found.is_level:
        early = late = found.end if found.early_ends else observed.start
    spans = pairwise([observed.start, early, late, found.end])
    names, heights = ("Early failures", "Useful life", "Wear-out"), chart["layout"]["yaxis"]["range"]
    shades = [
        style.shade(span, heights, name, colour, opacity=0.14) | style.LISTED_LAST
        for span, name, colour in zip(spans, names, style.PHASE_COLOURS, strict=True)
        if span[0] < span[1]
    ]
    return chart | {"data": [*shades, *chart["data"]]}


def density_chart(observed: Observed, curves: Sequence[Curve]) -> Figure:
    bars = data_traces.histogram(observed, "Data")
    traces = [curve.line(ages := ages_for(curve.d, observed.end), curve.d.pdf(ages)) for curve in curves]
    y = axis(rate_title(observed.data.unit, "Density"), 0, 1.8 * max(bars["y"]))
    return figure("When units fail: the fit over the data", [bars, *traces], time_axis(observed), y)


def ttt_chart(observed: Observed, curves: Sequence[Curve]) -> Figure:
    plots = [model_ttt(curve.d, observed.curve.start, observed.ttt.ages[-1]) for curve in curves]
    traces = [curve.line(plot.u, plot.phi) for curve, plot in zip(curves, plots, strict=True)]
    return style.ttt_figure([data_traces.ttt_line(observed), *traces], whole=observed.data.is_complete)


def quantile_chart(observed: Observed, curve: Curve) -> Figure | None:
    times, H = data_traces.failure_points(observed)
    if not times.size:
        return None
    fitted = curve.d.age_at_cumulative_hazard(H + curve.d.cumulative_hazard(observed.curve.start))
    end = 1.05 * max(times[-1], min(fitted[-1], 3 * times[-1]))
    perfect = line([0, end], [0, end], "Perfect fit", GREY, "dot", 1.5)
    failures = points(fitted, times, "Failures", curve.colour)
    x, y = (axis(style.time_title(observed.data.unit, what), 0, end) for what in ("Model's quantile", "Observed"))
    return figure("Failures against where the model puts them", [perfect, failures], x, y)


def profile_chart(f: Fit, name: str, profile: Profile, level: float) -> Figure:
    parameter = f.solution.space.model.parameter(name)
    shown = np.abs(profile.values) < 1e250
    values, drops = profile.values[shown], profile.drops[shown]
    likelihood = line(values, -drops, "Profile likelihood", style.model_colour(f.model))
    likelihood["line"] |= {"shape": "spline", "smoothing": 0.8}
    cut = line(values[[0, -1]], [-profile.cut] * 2, f"{level:.0%} cut", GREY, "dash", 1.5)
    label = "Limits: " + " to ".join(map(number, profile.limits))
    limits = points(profile.limits, [-profile.cut] * 2, label, GREY, "diamond", 10)
    low, high = values[[0, -1]]
    if low > 0 and high > 30 * low:  # an open-ended profile is cut off where it has long been level
        estimate = f.params[name]
        x = style.log_axis(parameter.label, max(low, estimate / 1e4) / 1.1, min(high, estimate * 1e4) * 1.1)
    else:
        x = axis(parameter.label, low - 0.03 * (high - low), high + 0.03 * (high - low))
    y = axis("ln L below its maximum", -1.6 * profile.cut, 0.1 * profile.cut)
    return figure("How well each value fits", [likelihood, cut, limits], x, y, 300)


def stacked(ages: Array, parts: Mapping[str, Array], top: float) -> list[Trace]:
    """Hazards piled on one another, so that the outline is their sum."""
    totals = np.minimum(np.cumsum([0 * ages, *parts.values()], axis=0), 20 * top)
    return [
        band(ages, totals[i], totals[i + 1], name, style.series_style(i)["colour"], 0.45) | {"hoverinfo": "x+y+name"}
        for i, name in enumerate(parts)
    ]


def modes_chart(observed: Observed, fits: Mapping[str, Fit]) -> Figure:
    ages = np.linspace(0, observed.data.longest, 301)[1:]
    parts = {mode or "(no mode)": f.curve.hazard(ages) for mode, f in fits.items()}
    total = np.sum(list(parts.values()), axis=0)
    top = 1.15 * style.ceiling(total)
    traces = [*stacked(ages, parts, top), line(ages, total, "All modes together", GREY)]
    y = axis(rate_title(observed.data.unit), 0, top)
    return figure("What each mode adds to the failure rate", traces, time_axis(observed), y)
