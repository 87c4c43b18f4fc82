"""The views of lifetimes under several conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bathtub_core.analysis.answers import PLAN_TOPICS, STRESS_TOPICS, Answer, Topic, conditions
from bathtub_core.analysis.shape import Shape
from bathtub_core.analysis.table_formats import Row
from bathtub_core.analysis.use_scene import UseScene, shown_ages
from bathtub_core.analysis.views.base import Headline
from bathtub_core.analysis.views.lifetimes import LifetimeViews
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.stress import residual_chart
from bathtub_core.charts.style import Figure
from bathtub_core.data.stress_laws import CATEGORY, LAWS, described
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.nonparametric import Observed
from bathtub_core.terminal import for_shell
from bathtub_core.text import listed
from bathtub_core.uncertainty.bands import Bands
from bathtub_core.uncertainty.envelope import fit_of


class ConditionViews(LifetimeViews):
    """Until the user gives them laws, the levels are compared but pooled in a fit."""

    @property
    def conditions(self) -> tuple[str, ...]:
        return tuple(self.analysis.stress or self.data.mixed_conditions)

    @property
    def is_apart(self) -> bool:
        """Where the conditions matter, the pooled levels are neither fitted nor drawn first."""
        return bool(self.analysis.stress or self.analysis.awaits_laws)

    @property
    def pooled_shape(self) -> Shape:
        return self.analysis.remembered(Shape.of, self.observed, None) if self.is_apart else self.shape()

    def overlays(self, curves: Sequence[Curve], bands: Bands | None = None) -> list[Figure | None]:
        return [*self.diagnosis()[0].charts] if self.is_apart and not curves else super().overlays(curves, bands)

    def lead(self, source: Fit | Ranking | None = None) -> list[Answer]:
        laws = {name: law for name, law in self.analysis.proposed_laws.items() if law != CATEGORY or not self.groups}
        flags = " ".join(f"--stress {for_shell(f'{name}={law}')}" for name, law in laws.items())
        proposed = listed(f"the {LAWS[law].name} law for {name}" for name, law in laws.items())
        pooled = Answer(
            f"Life depends on {listed(laws)}. These figures pool all the levels, and describe none of them.",
            support=f"To get the life in use, fit with {proposed}: on the Fit page, or with {flags}.",
        )
        return [pooled, *filter(None, [self.groups])] if laws else super().lead(source)

    def data_table(self) -> list[Row]:
        return self.analysis.remembered(conditions.level_table, self.data, self.conditions)

    def diagnosis(self) -> list[Answer]:
        by_level = self.analysis.remembered(conditions.level_diagnosis, self.data, self.conditions)
        found = super().diagnosis()
        if self.groups:
            return [*found, *filter(None, [by_level])]
        return [*filter(None, [by_level]), replace(found[0], title="All levels pooled"), *found[1:]]


class StressViews(ConditionViews):
    assumption = "It assumes that each law holds all the way to the use, and that units fail there as they did on test."

    @property
    def topics(self) -> Mapping[str, Topic]:
        return STRESS_TOPICS | PLAN_TOPICS

    @property
    def groups(self) -> Answer | None:
        """Their raw ages are at different conditions. A fit warns of those that differ beyond its laws."""
        return None

    @property
    def under_curves(self) -> Observed:
        f = self.analysis.settled_fit()
        return self.analysis.observed_by(f) if f and f.distribution else self.observed

    def overlays(self, curves: Sequence[Curve], bands: Bands | None = None) -> list[Figure | None]:
        figures = super().overlays(curves, bands)
        if curves and figures[0]:
            title = figures[0]["layout"]["xaxis"]["title"]
            title["text"] = title["text"].replace("Time", "Age in use, with the data moved there", 1)
        return figures

    def side_chart(self, curves: Sequence[Curve]) -> Figure | None:
        f = fit_of(self.analysis.basis)
        stretch = f.log_stretch(f.data.conditions)
        centre = f.solution.shown.at(f.under.middle).distribution.median()
        return residual_chart(f.data, centre * np.exp(stretch), shown_ages(f.data)) if centre < np.inf else None

    def findings(self, f: Fit) -> list[Answer]:
        return [self.analysis.remembered(conditions.effects, f, self.analysis.level)]

    def main_pictures(self, f: Fit, curves: Sequence[Curve], bands: Bands | None) -> list[Figure | None]:
        scene = self.analysis.remembered(UseScene, f, self.analysis.level)
        return [self.analysis.remembered(UseScene.settled, scene).figure]

    def headline(self) -> Headline:
        return super().headline()._replace(label=f"B10 life at {described(self.analysis.use_condition)}")
