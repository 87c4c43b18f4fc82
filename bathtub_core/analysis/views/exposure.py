"""The views of failures against exposure: by age, or without ages."""

from collections.abc import Mapping, Sequence

from bathtub_core.analysis.answers import PLAN_TOPICS, RATE_TOPICS, Answer, Topic
from bathtub_core.analysis.answers.rates import rates_of
from bathtub_core.analysis.probability_plot import PlotChoices
from bathtub_core.analysis.shape_words import shape_named, shape_told
from bathtub_core.analysis.views.base import Headline
from bathtub_core.analysis.views.lifetimes import LifetimeViews
from bathtub_core.charts import fitted
from bathtub_core.charts.exposure import rates_by_age
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.style import Figure
from bathtub_core.fitting import Fit
from bathtub_core.text import counted, duration, number
from bathtub_core.uncertainty.bands import Bands
from bathtub_core.uncertainty.intervals import interval

NO_TTT = "The TTT plot and Aarset's test need each failure's own age, which a table of exposure does not give."


class ExposureViews(LifetimeViews):
    def summary(self) -> str:
        data = self.data
        ages = f", at ages from {number(data.lower.min())} to {number(data.longest)}" if data.has_ages else ""
        return f"{counted(data.n_failed, 'failure')} in {duration(data.total_time, data.unit)} of running{ages}."

    def figures(self) -> dict[str, str]:
        return {"Rows": f"{len(self.data.count):,}", **self.failures_in(self.data.total_time)}

    def data_chart(self) -> Figure:
        return rates_by_age(self.observed)

    def pooled_diagnosis(self) -> list[Answer]:
        shape, seen = self.shape(), self.observed
        told = shape_told(shape, self.data, seen.level) if shape.finding == "shown" else Answer()
        charts = fitted.shaded(self.data_chart(), seen, shape.phases), fitted.survival_chart(seen, [])
        said = f"{told.sentence} {told.support}".strip()
        return [Answer(shape_named(shape, self.data), [*charts], support=said, assumed=NO_TTT)]

    def overlays(self, curves: Sequence[Curve], bands: Bands | None = None) -> list[Figure | None]:
        return [chart(self.observed, curves, bands) for chart in (rates_by_age, fitted.survival_chart)]

    def side_chart(self, curves: Sequence[Curve]) -> Figure | None:
        return None


class RateViews(ExposureViews):
    """Without ages there is no shape, and so nothing to fit but the rate."""

    assumption = "It assumes that the units you decide about are like these, and of like ages."
    why_no_fit = "With no ages, there is no shape to fit. To find one, bring the failures and exposure by age."

    @property
    def topics(self) -> Mapping[str, Topic]:
        return RATE_TOPICS | PLAN_TOPICS

    @property
    def instead_of_a_fit(self) -> dict[str, Topic]:
        return {"Failure rate": RATE_TOPICS["Failure rate"]}

    @property
    def rates(self) -> Answer:
        return self.analysis.remembered(rates_of, self.data, self.analysis.level)

    @property
    def groups(self) -> Answer | None:
        """The answer on the rate begins with them."""
        return None

    def data_chart(self) -> Figure:
        (chart,) = filter(None, self.rates.charts)
        return chart

    def diagnosis(self) -> list[Answer]:
        return [self.rates]

    def overlays(self, curves: Sequence[Curve], bands: Bands | None = None) -> list[Figure | None]:
        return [self.data_chart()]

    def probability_plot(self, f: Fit, curves: Sequence[Curve], choices: PlotChoices, bounded: bool) -> Figure | None:
        return None

    def headline(self) -> Headline:
        return Headline(
            "Failure rate",
            "",
            lambda source, level: interval(source, lambda d: d.hazard(1), level, "profile"),
            "bc.hazard_band(fit, 1, level={level})",
        )
