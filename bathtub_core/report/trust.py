"""What a decision rests on, and how far it can be trusted."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from bathtub_core.charts.curves import lifespan
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.observed import Observed
from bathtub_core.charts.style import model_colour
from bathtub_core.fitting import Fit, Progress, quietly
from bathtub_core.fitting.ranking import PLAUSIBLE
from bathtub_core.models import Distribution
from bathtub_core.report.analysis import Analysis
from bathtub_core.report.tables import Row
from bathtub_core.text import duration, listed, number

MOST_OTHERS = 5
DISAGREEMENT = 1.3  # the ratio between two models' answers that is worth a warning


@dataclass(frozen=True)
class Basis:
    """A fit with its rivals, or a what-if with neither data nor uncertainty."""

    source: Fit | Distribution
    curve: Curve
    unit: str
    level: float
    observed: Observed | None = None
    others: Sequence[Fit] = ()
    doubt: str = ""
    progress: Progress = quietly

    @classmethod
    def of(cls, analysis: Analysis, progress: Progress = quietly) -> Basis:
        if analysis.what_if:
            d = analysis.explored.distribution
            curve = Curve(d, f"{d.record.name} what-if", model_colour(d.model))
            seen = analysis.observed if analysis.overlay else None
            return cls(d, curve, analysis.data.unit if seen else "", analysis.level, seen)
        f, ranking = analysis.settled_fit(progress), analysis.ranking(progress)
        curve = Curve(f.curve, f.name, model_colour(f.model))
        others = [o for o in ranking.plausible if o.model != f.model][:MOST_OTHERS]
        best, doubt = ranking.recommended, ""
        if best and not f.fixed and f.aicc > best.aicc + PLAUSIBLE:
            doubt = f"The {best.name} model fits these data clearly better. Consider deciding with it instead."
        doubt = " ".join([doubt, *f.warnings]).strip()
        return cls(f, curve, analysis.data.unit, analysis.level, analysis.observed, others, doubt, progress)

    def reporting_to(self, progress: Progress) -> Basis:
        return replace(self, progress=progress)

    @property
    def d(self) -> Distribution:
        return self.curve.d

    @property
    def longest(self) -> float | None:
        return self.observed.data.longest if self.observed else None

    @property
    def scale(self) -> float:
        return self.longest if self.longest and isinstance(self.source, Fit) else lifespan(self.d)

    def time(self, value: float) -> str:
        return duration(value, self.unit)

    def caveats(self, latest_age: float, whole_life: bool = False) -> list[str]:
        """For an answer that depends on the curve up to `latest_age`, or on all of it."""
        d, found = self.d, []
        if self.longest is not None and self.longest < latest_age < math.inf:
            found.append(
                f"This reaches beyond the longest observed time, {self.time(self.longest)}: it is the model's guess."
            )
        elif self.longest is not None and whole_life and (unseen := d.sf(self.longest)) > 0.2:
            found.append(
                f"{unseen:.0%} of units outlive everything observed, so this rests largely on the model's tail."
            )
        if d.max_life < math.inf and (whole_life or latest_age > 0.75 * d.max_life):
            found.append(
                f"This hangs on an assumed maximum life of {self.time(d.max_life)}, which the data cannot prove."
            )
        if whole_life and math.isinf(d.mean()):
            found.append(
                "The mean life is infinite under this model, so figures that average over all of life mean little."
            )
        return found

    def under_others(
        self, answers: Callable[[Distribution], dict[str, float]], never: str = "∞"
    ) -> tuple[list[Row], list[str]]:
        """The same answers under each model that fits about as well, and a warning if they disagree."""
        if not self.others:
            return [], []
        results = {self.curve.name: answers(self.d)}
        blank = dict.fromkeys(results[self.curve.name], math.nan)
        for other in self.others:
            try:
                results[other.name] = answers(other.curve)
            except ValueError:  # the question lies past this model's maximum life
                results[other.name] = blank
        disputed = []
        for what in blank:
            values = [result[what] for result in results.values() if not math.isnan(result[what])]
            if what.endswith("(%)"):  # shares near 100% differ in what is left; and a point either way is no dispute
                differ = max(values) - min(values) > max(1, (DISAGREEMENT - 1) * min(min(values), 100 - max(values)))
            else:
                differ = max(values) > DISAGREEMENT * min(values)
            if differ:
                disputed.append(what.partition(" (")[0])
        rows = [
            {"Model": name} | {what: never if value == math.inf else number(value) for what, value in result.items()}
            for name, result in results.items()
        ]
        about = listed(what if what[1].isdigit() else what.lower() for what in disputed)
        return rows, [f"Models that fit about as well disagree on the {about}: see the table."] if disputed else []
