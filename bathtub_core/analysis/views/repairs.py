"""The views of a repair log."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bathtub_core.analysis import summaries
from bathtub_core.analysis.answers import REPAIR_TOPICS, Answer, Topic
from bathtub_core.analysis.phase_words import suggested_shape
from bathtub_core.analysis.probability_plot import PlotChoices
from bathtub_core.analysis.views.base import Headline, Views
from bathtub_core.charts import repairs as charts
from bathtub_core.charts.fitted import Curve, hazard_chart
from bathtub_core.charts.style import Figure
from bathtub_core.data import LifeData
from bathtub_core.data.conditions import pooling_warning
from bathtub_core.fitting import Fit
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.differences import suspected
from bathtub_core.nonparametric.repairs import outlier
from bathtub_core.text import counted, duration, listed, number
from bathtub_core.uncertainty import mean_repairs
from bathtub_core.uncertainty.bands import Bands, own_bands
from bathtub_core.uncertainty.diagnostics import ttt_envelope

READING = (
    "A mean count that bends upwards is a machine getting worse. On the TTT plot, a constant rate follows the "
    "diagonal, and an S from below to above is a bathtub. Laplace's test is blind to an even bathtub; Aarset's is not."
)


class RepairViews(Views):
    has_paper = False
    assumption = "It assumes that a repair leaves a system as old as it was, and that all the systems are alike."

    @property
    def topics(self) -> Mapping[str, Topic]:
        return REPAIR_TOPICS

    def caveats(self) -> list[str]:
        return self.analysis.remembered(_outlier_warnings, self.data)

    def summary(self, columns: Sequence[str] = ()) -> str:
        log = self.data
        source = f", from column{'s' if columns[1:] else ''} {listed(columns)}" if columns else ""
        fleet = f"{counted(log.n_failed, 'repair')} of {counted(log.n_systems, 'system')}"
        return f"{fleet}, observed up to an age of {duration(log.longest, log.unit)}{source}."

    def figures(self) -> dict[str, str]:
        return {"Machines": f"{self.data.n_systems:,}", **self.failures_in(self.data.total_time)}

    def data_chart(self) -> Figure:
        return self.analysis.remembered(charts.timeline_chart, self.data)

    def diagnosis(self) -> list[Answer]:
        return self.analysis.remembered(_diagnosis, self.observed)

    def overlays(self, curves: Sequence[Curve], bands: Bands | None = None) -> list[Figure | None]:
        return [charts.mean_count_chart(self.observed, curves, bands), hazard_chart(self.observed, curves, bands)]

    def probability_plot(self, f: Fit, curves: Sequence[Curve], choices: PlotChoices, bounded: bool) -> Figure | None:
        return charts.duane_chart(self.observed, curves)

    def side_chart(self, curves: Sequence[Curve]) -> Figure | None:
        return charts.ttt_chart(self.observed, curves)

    def goodness_charts(self, curve: Curve) -> list[Figure | None]:
        return []

    def headline(self) -> Headline:
        age = self.data.longest
        return Headline(
            f"Repairs for each system by {number(age)}",
            "repairs",
            lambda source, level: mean_repairs(source, age, level),
            f"bc.mean_repairs(fit, {age!r}, level={{level}})",
        )


def _diagnosis(seen: Observed) -> list[Answer]:
    log = seen.data
    tests = " ".join([summaries.trend_summary(log), summaries.constant_hazard_summary(log)])
    ttt = charts.ttt_chart(seen, envelope=ttt_envelope(log, seen.level))
    figures = [charts.mean_count_chart(seen), hazard_chart(seen) if own_bands(seen) else None, ttt]
    pooled = [pooling_warning(log, suspected(log))]
    return [Answer(suggested_shape(seen), figures, pooled, support=tests, assumed=READING)]


def _outlier_warnings(log: LifeData) -> list[str]:
    found = outlier(log)
    if found is None:
        return []
    return [
        f"Warning: system {found.system} had {counted(found.repairs, 'repair')}, where the others' rate gives "
        f"{number(found.expected, 2)}. The models take all systems to be alike, so their intervals are too narrow. "
        "Look into that system, or analyse it apart."
    ]
