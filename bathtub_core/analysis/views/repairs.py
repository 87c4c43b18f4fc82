"""The views of a repair log."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bathtub_core.analysis.answers import MACHINE_TOPICS, OVERHAUL_TOPICS, REPAIR_TOPICS, Answer, Topic
from bathtub_core.analysis.answers.machines import repair_effect, spread_of_machines
from bathtub_core.analysis.probability_plot import PlotChoices
from bathtub_core.analysis.shape import Shape
from bathtub_core.analysis.shape_words import constant_hazard_summary, shape_named, trend_summary
from bathtub_core.analysis.views.base import Headline, Views
from bathtub_core.charts import repairs as charts
from bathtub_core.charts.fitted import Curve, hazard_chart, shaded
from bathtub_core.charts.style import Figure
from bathtub_core.data import LifeData
from bathtub_core.data.conditions import pooling_warning
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.fitting.recommendation import has_clusters
from bathtub_core.fitting.variants import MANY_TIES, suited_variants
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.differences import suspected
from bathtub_core.nonparametric.repairs import outlier, tied_repairs
from bathtub_core.text import counted, duration, listed, number
from bathtub_core.uncertainty import mean_repairs
from bathtub_core.uncertainty.bands import Bands, own_bands
from bathtub_core.uncertainty.diagnostics import ttt_envelope
from bathtub_core.uncertainty.envelope import fit_of

SETTLING = " Under such repairs, the rate rises over a new machine's first few, and then settles."
READING = (
    "A mean count that bends upwards is a machine getting worse. On the TTT plot, a constant rate follows the "
    "diagonal, and an S from below to above is a bathtub. Laplace's test is blind to an even bathtub; Aarset's is not."
)


class RepairViews(Views):
    has_paper = False

    def assumed(self) -> str:
        f = self.analysis.settled_fit()
        assumed = ["a repair leaves a system as old as it was"] * (not f or f.age_kept == 1)
        assumed += ["all the systems are alike"] * (not (f and f.frailty))
        return f"It assumes that {listed(assumed)}." if assumed else self.assumption

    @property
    def models(self) -> dict[str, str]:
        return super().models | {model.key: model.name for model in suited_variants(self.data)}

    @property
    def topics(self) -> Mapping[str, Topic]:
        f, topics = self.analysis.settled_fit(), dict(REPAIR_TOPICS)
        topics |= OVERHAUL_TOPICS if f and f.age_kept < 1 and not has_clusters(f) else {}
        machines = {name: replace(topic, is_standard=bool(f and f.frailty)) for name, topic in MACHINE_TOPICS.items()}
        return topics | machines if self.data.n_systems > 1 else topics

    def lead(self, source: Fit | Ranking | None = None) -> list[Answer]:
        f = fit_of(source) if source else self.analysis.ranking().recommended
        said = self.analysis.remembered(_machines_and_repairs, f, self.analysis.level) if f and f.distribution else ""
        return [*super().lead(source), *[Answer(said)] * bool(said)]

    def caveats(self) -> list[str]:
        return self.analysis.remembered(_warnings, self.data)

    def summary(self) -> str:
        log = self.data
        fleet = f"{counted(log.n_failed, 'repair')} of {counted(log.n_systems, 'system')}"
        return f"{fleet}, observed up to an age of {duration(log.longest, log.unit)}."

    def figures(self) -> dict[str, str]:
        return {"Machines": f"{self.data.n_systems:,}", **self.failures_in(self.data.total_time)}

    def data_chart(self) -> Figure:
        return self.analysis.remembered(charts.timeline_chart, self.data)

    def pooled_diagnosis(self) -> list[Answer]:
        return self.analysis.remembered(_diagnosis, self.observed, self.analysis.ranking(), self.shape())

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


def _machines_and_repairs(f: Fit, level: float) -> str:
    return f"{repair_effect(f, level)} {spread_of_machines(f, level)}".strip()


def _diagnosis(seen: Observed, ranking: Ranking, shape: Shape) -> list[Answer]:
    log, pooled = seen.data, [pooling_warning(seen.data, suspected(seen.data))]
    named, trend = shape_named(shape, log), trend_summary(log, shape)
    if (f := ranking.recommended) and not ranking.is_plain:  # the TTT plot and Aarset's test pool unlike repairs
        trend += SETTLING * (f.repair == "kijima2" and not has_clusters(f))
        said = f"{_machines_and_repairs(f, seen.level)} {named}".strip()
        return [Answer(said, [charts.mean_count_chart(seen)], pooled, assumed=trend)]
    ttt = charts.ttt_chart(seen, envelope=ttt_envelope(log, seen.level))
    hazard = shaded(hazard_chart(seen), seen, shape.phases) if own_bands(seen) else None
    tests = f"{trend} {constant_hazard_summary(log, shape)} {READING}"
    return [Answer(named, [charts.mean_count_chart(seen), hazard, ttt], pooled, assumed=tests)]


def _warnings(log: LifeData) -> list[str]:
    warnings = []
    if found := outlier(log):
        warnings.append(
            f"Warning: system {found.system} had {counted(found.repairs, 'repair')}, where the others' rate gives "
            f"{number(found.expected, 2)}. Look into that system: Decide's Machines tab compares them all."
        )
    if (tied := tied_repairs(log)) > MANY_TIES * log.n_failed:
        warnings.append(
            f"Warning: {tied:,} of the repairs came at the same age as the one before. The models take each as a "
            "separate failure, so intervals are too narrow and a trend may be chance. Keep one row for each breakdown."
        )
    return warnings
