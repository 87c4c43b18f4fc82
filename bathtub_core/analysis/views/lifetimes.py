"""The views of lifetimes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bathtub_core.analysis import summaries
from bathtub_core.analysis.answers import BOUND_TOPICS, LIFETIME_TOPICS, PLAN_TOPICS, RETURNS_TOPICS, Answer, Topic
from bathtub_core.analysis.answers.counts import is_by_period
from bathtub_core.analysis.probability_plot import PlotChoices, probability_plot
from bathtub_core.analysis.shape import Shape
from bathtub_core.analysis.shape_words import constant_hazard_summary, shape_named, shape_told
from bathtub_core.analysis.state import FEW_FAILURES
from bathtub_core.analysis.views.base import Headline, Views
from bathtub_core.charts import fitted, observed
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.style import Figure
from bathtub_core.fitting import Fit
from bathtub_core.nonparametric import Observed
from bathtub_core.text import hours_in
from bathtub_core.uncertainty import quantile_interval
from bathtub_core.uncertainty.bands import Bands, own_bands
from bathtub_core.uncertainty.diagnostics import banded_curve, ttt_envelope

READING_TTT = (
    "Reading the TTT plot: on the diagonal the failure rate is constant, and chance alone seldom takes a plot out of "
    "the grey envelope. Where the curve bends upwards the rate is falling, and where it bends downwards it is "
    "rising. An S from below to above is a bathtub."
)


class LifetimeViews(Views):
    @property
    def topics(self) -> Mapping[str, Topic]:
        if self.analysis.supports_no_fit:
            return BOUND_TOPICS | PLAN_TOPICS
        bound = BOUND_TOPICS if self.data.n_failed <= FEW_FAILURES else {}
        is_sold = "shipped" in self.analysis.origin.recipe.get("columns", ()) and hours_in(self.data.unit)
        return (RETURNS_TOPICS if is_sold or is_by_period(self.data) else {}) | LIFETIME_TOPICS | bound | PLAN_TOPICS

    @property
    def instead_of_a_fit(self) -> dict[str, Topic]:
        return BOUND_TOPICS if self.data.n_failed < 2 and not self.analysis.stress else {}

    def probability_plot(self, f: Fit, curves: Sequence[Curve], choices: PlotChoices, bounded: bool) -> Figure | None:
        return probability_plot(self.analysis, f, curves, choices, bounded)

    @property
    def under_curves(self) -> Observed:
        return self.observed

    @property
    def pooled_shape(self) -> Shape:
        return self.shape()

    def caveats(self) -> list[str]:
        log = self.analysis.log
        return self.analysis.remembered(summaries.renewal_warnings, log) if log else super().caveats()

    def summary(self) -> str:
        return summaries.data_summary(self.data)

    def data_chart(self) -> Figure:
        return self.analysis.remembered(observed.event_chart, self.data)

    def pooled_diagnosis(self) -> list[Answer]:
        return self.analysis.remembered(_diagnosis, self.observed, self.pooled_shape)

    def overlays(self, curves: Sequence[Curve], bands: Bands | None = None) -> list[Figure | None]:
        return [chart(self.under_curves, curves, bands) for chart in (fitted.survival_chart, fitted.hazard_chart)]

    def side_chart(self, curves: Sequence[Curve]) -> Figure | None:
        return fitted.ttt_chart(self.observed, curves) if self.data.n_failed else None

    def goodness_charts(self, curve: Curve) -> list[Figure | None]:
        return [fitted.quantile_chart(self.under_curves, curve)]

    def headline(self) -> Headline:
        python = "bc.quantile_interval(fit, 0.1, level={level})"
        return Headline(
            "B10 life", self.data.unit, lambda source, level: quantile_interval(source, 0.1, level), python, True
        )


def _diagnosis(seen: Observed, shape: Shape) -> list[Answer]:
    data = seen.data
    ttt = observed.ttt_chart(seen, ttt_envelope(data, seen.level)) if data.n_failed else None
    hazard = fitted.shaded(fitted.hazard_chart(seen), seen, shape.phases) if own_bands(seen) else None
    told = shape_told(shape, data, seen.level) if shape.finding == "shown" else Answer()
    return [
        Answer(
            shape_named(shape, data),
            [ttt, observed.survival_chart(seen, banded_curve(seen))],
            [summaries.risk_set_warning(seen.curve)],
            assumed=f"{constant_hazard_summary(data, shape)} {READING_TTT}",
        ),
        replace(told, charts=[hazard, observed.cumulative_hazard_chart(seen)]),
    ]
