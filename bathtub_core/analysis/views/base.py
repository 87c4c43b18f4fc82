"""What every kind of data must be able to show."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bathtub_core.analysis.answers import LIFETIME_TOPICS, PLAN_TOPICS, Answer, Topic
from bathtub_core.analysis.answers.groups import group_comparison, groups_differ
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.probability_plot import PlotChoices
from bathtub_core.analysis.shape import Shape
from bathtub_core.analysis.shape_words import shape_told
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.fitted import Curve, curves_of
from bathtub_core.charts.style import Figure
from bathtub_core.data.datasets import caveat_for
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.fitting.estimation import model_names
from bathtub_core.text import duration, lowered
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.bands import Bands
from bathtub_core.uncertainty.envelope import fit_of


class Headline(NamedTuple):
    """The one figure that the command prints, and that the Python lines compute."""

    label: str
    unit: str
    interval: Callable[[Fit | Ranking, float], Interval]  # at a level
    python: str  # the same call, with {level} left open
    is_age: bool = False


class Views(ABC):
    has_paper = True  # a choice of probability paper
    assumption = "It assumes that the units you decide about are made and used as these were."
    why_no_fit = "That is too few failures to compare models, but it does bound the life."

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.data, self.observed = analysis, analysis.data, analysis.observed

    @property
    @abstractmethod
    def topics(self) -> Mapping[str, Topic]:
        """Decide's questions."""

    def assumed(self) -> str:
        return self.assumption

    @property
    def models(self) -> dict[str, str]:
        """The models that suit these data, with their names."""
        return model_names(self.data, self.analysis.stress)

    @property
    def questions(self) -> Mapping[str, Topic]:
        """A what-if is a lifetime distribution, whatever the data are."""
        return LIFETIME_TOPICS | PLAN_TOPICS if self.analysis.what_if else self.topics

    def is_in_report(self, name: str) -> bool:
        """The first question always is, and the others if the user has set them or pinned a scenario."""
        topic = self.questions[name]
        unsaid = topic.is_standard or topic.is_set(self.analysis.questions) or name in dict(self.analysis.scenarios)
        return name == next(iter(self.questions)) or self.analysis.in_report.get(name, unsaid)

    def ask(self, typed: Mapping[str, str]) -> None:
        """Sets questions by name, and puts their topics in the report."""
        offered = dict.fromkeys(name for topic in self.questions.values() for name in topic.inputs)
        for name, text in typed.items():
            if name not in offered:
                raise ValueError(f"No question about these data uses {name!r}. They use: {', '.join(offered)}.")
            self.analysis.questions.set_typed(name, text)
            self.analysis.in_report |= {key: True for key, topic in self.questions.items() if name in topic.own_inputs}

    @property
    def groups(self) -> Answer | None:
        """What the groups say, if they clearly differ."""
        return self.analysis.remembered(group_comparison, self.observed) if groups_differ(self.observed) else None

    def lead(self, source: Fit | Ranking | None = None) -> list[Answer]:
        """What a verdict begins with: whatever undermines it, and then the shape. A ranking's is every page's."""
        source, level = source or self.shape_source, self.analysis.level
        misfit = source.advice.misfit if isinstance(source, Ranking) else ""
        lead = [*[Answer(misfit)] * bool(misfit), *filter(None, [self.groups])]
        if not self.data.has_ages or not (source is None or fit_of(source).distribution):
            return lead
        found = shape_told(self.shape(source), self.data, level)
        whose = f"By the {source.name} model" if isinstance(source, Fit) and not source.is_flexible else ""
        whose = "Taken together" if self.groups else whose
        return [*lead, replace(found, sentence=f"{whose}, {lowered(found.sentence)}") if whose else found]

    @property
    def shape_source(self) -> Ranking | None:
        return ranking if (ranking := self.analysis.ranking()).recommended else None

    def shape(self, source: Fit | Ranking | None = None) -> Shape:
        source = source or self.shape_source
        seen = self.analysis.observed_by(fit_of(source)) if source else self.observed
        return self.analysis.remembered(Shape.of, seen, source)

    def curves(self, f: Fit, *others: Fit) -> list[Curve]:
        return curves_of([f, *others], self.shape().phases)

    def main_pictures(self, f: Fit, curves: Sequence[Curve], bands: Bands | None) -> list[Figure | None]:
        """For the report's first page."""
        return self.overlays(curves, bands)

    def caveats(self) -> list[str]:
        """What could make any result from these data wrong, beyond what a fit's own warnings say."""
        return list(filter(None, [caveat_for(self.data)]))

    def doubts(self, model: DecisionModel) -> list[str]:
        """All that could make a result of this model wrong, the weightiest first."""
        if self.analysis.what_if:
            return []
        groups = self.groups.sentence if self.groups else ""
        return list(filter(None, dict.fromkeys([model.objection, groups, *self.caveats(), *model.doubts])))

    @abstractmethod
    def probability_plot(self, f: Fit, curves: Sequence[Curve], choices: PlotChoices, bounded: bool) -> Figure | None:
        """The fit on the scales that make the usual model straight."""

    @property
    def instead_of_a_fit(self) -> dict[str, Topic]:
        """What can be asked of data that support no fit."""
        return {}

    def data_table(self) -> list[Row]:
        return []

    def findings(self, f: Fit) -> list[Answer]:
        """What a fit says, beyond its curve."""
        return []

    @abstractmethod
    def summary(self) -> str: ...

    def figures(self) -> dict[str, str]:
        """What an engineer can check at a glance."""
        start, end, units = self.data.watched
        return {"Units": f"{self.data.n:,}", **self.failures_in(float(units @ (end - start).clip(0)))}

    def failures_in(self, exposure: float) -> dict[str, str]:
        failures, unit = self.data.n_failed, self.data.unit
        each = duration(exposure / failures, unit) if failures else "no failure"
        return {"Failures": f"{failures:,}", "Exposure": duration(exposure, unit), "Time per failure": each}

    @abstractmethod
    def data_chart(self) -> Figure: ...

    def diagnosis(self) -> list[Answer]:
        """What the data say without a model. The first is the gist."""
        gist, *rest = self.pooled_diagnosis()
        if self.groups:
            return [self.groups, replace(gist, title="All of them pooled, which may mislead"), *rest]
        alike = self.analysis.remembered(group_comparison, self.observed)
        return [gist, *rest, *([replace(alike, title="Do the groups differ?")] if alike else [])]

    @abstractmethod
    def pooled_diagnosis(self) -> list[Answer]: ...

    @abstractmethod
    def overlays(self, curves: Sequence[Curve], bands: Bands | None = None) -> list[Figure | None]:
        """The curves over the data: first the main chart, then the rate."""

    @abstractmethod
    def side_chart(self, curves: Sequence[Curve]) -> Figure | None: ...

    @abstractmethod
    def goodness_charts(self, curve: Curve) -> list[Figure | None]: ...

    @abstractmethod
    def headline(self) -> Headline: ...
