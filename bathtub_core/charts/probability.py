"""The probability plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from bathtub_core.charts import data_traces, style
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.style import TALL, Axis, Figure, Trace, axis, band, figure, line, points
from bathtub_core.data import Array
from bathtub_core.nonparametric import Observed
from bathtub_core.text import number
from bathtub_core.uncertainty import Interval

PAPERS = ("Weibull", "Lognormal")
LABELLED = np.array([*10.0 ** np.arange(-9, -2), 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9, 0.99, 0.999])
RULED = np.append(np.outer(10.0 ** np.arange(-9, 0), np.arange(1, 10)), [0.95, 0.99])
FINE_GRID = {"showgrid": True, "gridcolor": "rgba(132,139,148,0.1)"}
MOST_SUSPENSIONS = 150


@dataclass(frozen=True)
class Paper:
    """Scales on which its own model is a straight line."""

    name: str

    @classmethod
    def for_model(cls, key: str) -> Self:
        return cls(PAPERS[key == "lognormal"])

    def height(self, H: Array | float) -> Array:
        """From the cumulative hazard, which keeps both tails."""
        H = np.clip(H, 1e-300, 1e3)
        return np.asarray(-special.ndtri_exp(-H) if self.name == "Lognormal" else np.log(H))

    def height_of_share(self, shares: Array | float) -> Array:
        return self.height(-np.log1p(-shares))

    def axis(self, low: float, high: float) -> Axis:
        """Between two shares failed."""
        shown = LABELLED if low > 1e-3 else np.setdiff1d(LABELLED, [0.005, 0.02, 0.05, 0.2, 0.99])
        labels = [f"{100 * share:.8f}".rstrip("0").rstrip(".") + "%" for share in shown]
        ticks = {"tickvals": self.height_of_share(shown).tolist(), "ticktext": labels}
        minor = FINE_GRID | {"tickvals": self.height_of_share(RULED).tolist()}
        return axis("Share failed", *self.height_of_share(np.array([low, high])), **ticks, minor=minor)

    def chart(self, traces: Sequence[Trace], ages: Array, least: float, unit: str, height: int = 360) -> Figure:
        """`least` is the smallest share failed that must be on it."""
        x = style.log_axis(style.time_title(unit), ages.min(), ages.max()) | {"minor": FINE_GRID | {"dtick": "D1"}}
        y = self.axis(max(min(least / 3, 0.02), 1e-12), 0.995)
        return figure(f"Probability plot, on {self.name} paper", traces, x, y, height)


@dataclass(frozen=True)
class Series:
    """Some units, and the curves fitted to them."""

    name: str
    observed: Observed
    colour: str
    curves: Sequence[Curve] = ()


def age_grid(series: Sequence[Series], *marked: float) -> Array:
    """Takes in the failures, the suspensions after them, and any marked age."""
    ends = [end for each in series for end in (*each.observed.plotting_positions[0][:1], each.observed.data.longest)]
    ends += [age for age in marked if min(ends) / 1e4 < age < max(ends) * 1e4]
    return np.geomspace(min(ends) / 1.6, max(ends) * 1.6, 120)


def probability_chart(
    series: Sequence[Series], paper: Paper, ages: Array, percent: float, bounds: Interval | None, corner: Sequence[str]
) -> Figure | None:
    """`bounds` are on the first curve's cumulative hazard at `ages`. `corner` lets an exported picture stand alone."""
    if not any(each.observed.plotting_positions[0].size for each in series):
        return None
    drawn = [_series_traces(each, paper, ages, len(series) > 1) for each in series]
    traces, share, curves = [trace for own, _ in drawn for trace in own], percent / 100, series[0].curves
    if bounds:
        name = f"{series[0].observed.level:.0%} bounds"
        traces.append(band(ages, paper.height(bounds.lower), paper.height(bounds.upper), name, curves[0].colour))
    level = float(paper.height_of_share(share))
    for curve in (each.curves[0] for each in series if each.curves and each.curves[0].d.ppf(share) < ages[-1]):
        life = float(curve.d.ppf(share))
        traces.append(line([ages[0], life, life], [level, level, -700], "", curve.colour, "dot", 1.5, hoverinfo="skip"))
        name = f"B{percent:g} = {number(life)}"
        traces.append(points([life], [level], name, curve.colour, "diamond", 10, showlegend=len(series) == 1))
    chart = paper.chart(traces, ages, min(share, *(least for _, least in drawn)), series[0].observed.data.unit, TALL)
    bottom, top = chart["layout"]["yaxis"]["range"]
    for trace in chart["data"]:
        trace["y"] = [y if y is None else max(y, bottom - 20) for y in trace["y"]]
    for place, each in enumerate(series):
        chart["data"] += _suspensions(each, bottom + (top - bottom) * (0.02 + 0.025 * place), place == 0)
    box = {"xref": "paper", "yref": "paper", "x": 0.01, "y": 0.99, "xanchor": "left", "yanchor": "top", "align": "left"}
    text = {"text": "<br>".join(map(style.as_text, corner)), "showarrow": False, "font": {"size": 12}}
    chart["layout"]["annotations"] = [box | text] if corner else []
    return chart


def _series_traces(series: Series, paper: Paper, ages: Array, is_one_of_many: bool) -> tuple[list[Trace], float]:
    """Also the smallest share failed among its points."""
    times, H = data_traces.failure_points(series.observed)
    if series.curves:  # the data cannot see the hazard before the first entry, so the model supplies it
        H = H + series.curves[0].d.cumulative_hazard(series.observed.start)
    shares = {"text": [f"{100 * share:.3g}% failed" for share in -np.expm1(-H)], "hoverinfo": "x+text"}
    traces = [points(times, paper.height(H), series.name, series.colour, size=6) | shares]
    for curve in series.curves:
        drawn = curve.line(ages, paper.height(curve.d.cumulative_hazard(ages)))
        traces.append(drawn | {"hoverinfo": "name", "showlegend": not is_one_of_many})
    return traces, float(-np.expm1(-H.min(initial=1)))


def _suspensions(series: Series, height: float, is_listed: bool) -> list[Trace]:
    data = series.observed.data
    ages, counts = data.tally(~data.failed & (data.lower > 0))
    some = slice(None, None, len(ages) // MOST_SUSPENSIONS + 1)
    look = {"text": [f"{count:,.0f} suspended" for count in counts[some]], "hoverinfo": "x+text"}
    marks = points(ages[some], np.full(len(ages[some]), height), "Suspensions", series.colour, "triangle-right-open")
    return [marks | look | {"showlegend": is_listed}] if ages.size else []
