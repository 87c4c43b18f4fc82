"""Fitted curves over the data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bathtub_core.charts.curves import hazard_until_the_end
from bathtub_core.charts.data_traces import (
    hazard_line,
    histogram,
    survival_axis,
    survival_traces,
    time_axis,
    ttt_line,
)
from bathtub_core.charts.style import (
    BLUE,
    GREY,
    PHASE_COLOURS,
    SKY,
    TALL,
    VERMILION,
    Figure,
    Trace,
    axis,
    band,
    ceiling,
    figure,
    line,
    log_axis,
    model_colour,
    model_styles,
    points,
    rate_title,
    series_style,
    smooth,
    thinned,
    time_title,
    ttt_figure,
)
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
    styles = model_styles([f.model for f in fits])
    return [
        Curve(f.curve, f.name, style["colour"], style["dash"], phases) for f, style in zip(fits, styles, strict=True)
    ]


def true_curve(truth: Distribution, beside: Fit) -> Curve:
    return Curve(truth, "True curve", VERMILION if model_colour(beside.model) in (BLUE, SKY) else BLUE, "dash")


def band_trace(bands: Bands, limits: Interval, curve: Curve) -> Trace:
    lower, upper = np.minimum([limits.lower, limits.upper], 1e250)
    return band(bands.ages, lower, upper, f"{bands.level:.0%} band of the fit", curve.colour)


def survival_chart(observed: Observed, curves: Sequence[Curve], bands: Bands | None = None) -> Figure:
    """Under late entry both the data and the models are for units that reach the first entry age."""
    start, traces = observed.curve.start, survival_traces(observed)
    for curve in curves:
        ages = np.unique(np.maximum(np.append(0, ages_for(curve.d, observed.end)), start))
        traces.append(curve.line(ages, np.exp(curve.d.cumulative_hazard(start) - curve.d.cumulative_hazard(ages))))
    return figure(
        f"The fit over the {observed.curve.method} curve"
        if curves
        else f"The {observed.curve.method} curve of the data",
        traces + ([band_trace(bands, bands.survival, curves[0])] if bands else []),
        time_axis(observed),
        survival_axis(observed),
        TALL,
    )


def hazard_chart(observed: Observed, curves: Sequence[Curve] = (), bands: Bands | None = None) -> Figure:
    """Or the rate of repairs. Without curves, the data's own has the band."""
    own, terms = own_bands(observed), terms_of(observed.data)
    even = np.linspace(observed.start, observed.data.longest, 101)[1:-1]
    traces, heights = [], [curve.d.hazard(even) for curve in curves]
    if own and all(curve.d.model != FLEXIBLE.key for curve in curves):
        traces.append(hazard_line(own, colour=GREY if curves else BLUE))
        heights.append(np.interp(even, own.ages, own.hazard.estimate) * (1 if curves else 1.2))
    if own and not curves:
        traces.append(band(own.ages, own.hazard.lower, own.hazard.upper, f"{observed.level:.0%} band", BLUE))
    for curve in curves:
        traces.append(curve.line(ages := ages_for(curve.d, observed.end), hazard_until_the_end(curve.d, ages)))
    traces += [band_trace(bands, bands.hazard, curves[0])] if bands else []
    y = axis(rate_title(observed.data.unit, terms.hazard.capitalize()), 0, 1.15 * ceiling(*heights))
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
    bottom, top = (np.full(2, height) for height in chart["layout"]["yaxis"]["range"])
    shades = [
        band(np.array(span), bottom, top, name, colour, 0.14) | {"legendrank": 2000}
        for span, name, colour in zip(spans, ("Early failures", "Useful life", "Wear-out"), PHASE_COLOURS, strict=True)
        if span[0] < span[1]
    ]
    return chart | {"data": [*shades, *chart["data"]]}


def density_chart(observed: Observed, curves: Sequence[Curve]) -> Figure:
    bars = histogram(observed, "Data")
    traces = [curve.line(ages := ages_for(curve.d, observed.end), curve.d.pdf(ages)) for curve in curves]
    y = axis(rate_title(observed.data.unit, "Density"), 0, 1.8 * max(bars["y"]))
    return figure("When units fail: the fit over the data", [bars, *traces], time_axis(observed), y)


def ttt_chart(observed: Observed, curves: Sequence[Curve]) -> Figure:
    plots = [model_ttt(curve.d, observed.curve.start, observed.ttt.ages[-1]) for curve in curves]
    traces = [curve.line(plot.u, plot.phi) for curve, plot in zip(curves, plots, strict=True)]
    return ttt_figure([ttt_line(observed), *traces], whole=observed.data.is_complete)


def _plotting_positions(observed: Observed) -> tuple[Array, Array]:
    times, H = observed.plotting_positions
    keep = thinned(np.log(times), np.log(H), most=200)
    return times[keep], H[keep]


def quantile_chart(observed: Observed, curve: Curve) -> Figure | None:
    times, H = _plotting_positions(observed)
    if not times.size:
        return None
    fitted = curve.d.age_at_cumulative_hazard(H + curve.d.cumulative_hazard(observed.curve.start))
    end = 1.05 * max(times[-1], min(fitted[-1], 3 * times[-1]))
    traces = [
        line([0, end], [0, end], "Perfect fit", GREY, "dot", 1.5),
        points(fitted, times, "Failures", curve.colour),
    ]
    unit = observed.data.unit
    return figure(
        "Failures against where the model puts them",
        traces,
        axis(time_title(unit, "Model's quantile"), 0, end),
        axis(time_title(unit, "Observed"), 0, end),
    )


def profile_chart(f: Fit, name: str, profile: Profile, level: float) -> Figure:
    parameter = f.solution.space.model.parameter(name)
    shown = np.abs(profile.values) < 1e250
    values, drops = profile.values[shown], profile.drops[shown]
    traces = [
        smooth(line(values, -drops, "Profile likelihood", model_colour(f.model))),
        line(values[[0, -1]], [-profile.cut] * 2, f"{level:.0%} cut", GREY, "dash", 1.5),
        points(
            profile.limits,
            [-profile.cut] * 2,
            "Limits: " + " to ".join(map(number, profile.limits)),
            GREY,
            "diamond",
            10,
        ),
    ]
    low, high = values[[0, -1]]
    if low > 0 and high > 30 * low:  # an open-ended profile is cut off where it has long been level
        estimate = f.params[name]
        x = log_axis(parameter.label, max(low, estimate / 1e4) / 1.1, min(high, estimate * 1e4) * 1.1)
    else:
        x = axis(parameter.label, low - 0.03 * (high - low), high + 0.03 * (high - low))
    return figure(
        "How well each value fits",
        traces,
        x,
        axis("ln L below its maximum", -1.6 * profile.cut, 0.1 * profile.cut),
        300,
    )


def stacked(ages: Array, parts: Mapping[str, Array], top: float) -> list[Trace]:
    """Hazards piled on one another, so that the outline is their sum."""
    totals = np.minimum(np.cumsum([0 * ages, *parts.values()], axis=0), 20 * top)
    return [
        band(ages, totals[i], totals[i + 1], name, series_style(i)["colour"], 0.45) | {"hoverinfo": "x+y+name"}
        for i, name in enumerate(parts)
    ]


def modes_chart(observed: Observed, fits: Mapping[str, Fit]) -> Figure:
    ages = np.linspace(0, observed.data.longest, 301)[1:]
    parts = {mode or "(no mode)": f.curve.hazard(ages) for mode, f in fits.items()}
    total = np.sum(list(parts.values()), axis=0)
    top = 1.15 * ceiling(total)
    traces = [*stacked(ages, parts, top), line(ages, total, "All modes together", GREY)]
    return figure(
        "What each mode adds to the failure rate",
        traces,
        time_axis(observed),
        axis(rate_title(observed.data.unit), 0, top),
    )
