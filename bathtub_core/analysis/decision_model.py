"""What a decision rests on, and how far it can be trusted."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.questions import Asked, Questions, Spans
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import Row
from bathtub_core.analysis.tables import setting_label
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.style import model_colour
from bathtub_core.data import LifeData
from bathtub_core.data.stress_laws import described
from bathtub_core.decisions.ages import Source
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.fitting.weibull_estimators import weibayes
from bathtub_core.models import Distribution, distribution
from bathtub_core.models.age_grids import lifespan
from bathtub_core.nonparametric import Observed
from bathtub_core.text import as_supported, counted, duration, listed, number, percent, rounded
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.envelope import allowed_fits, fit_of
from bathtub_core.uncertainty.intervals import METHOD_NAMES
from bathtub_core.work import Memo, cached_property

MOST_OTHERS = 5
DISAGREEMENT = 1.3  # the ratio between two models' answers that is worth a warning
RUNAWAY = 10  # an age this many times the longest is no figure to quote
USELESS = 1e-3  # nor is a lower limit of this share of its estimate
UNSEEN = 0.2  # with a larger share outliving the data, a mean life is mostly the model's
BEYOND = "beyond the data"

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class DecisionModel:
    """The recommendation or a picked fit, with its rivals; or a what-if with neither data nor uncertainty."""

    source: Source
    curve: Curve
    unit: str
    level: float
    statement: str  # says which of the three it is
    observed: Observed | None = None
    others: Sequence[Fit] = ()
    doubts: Sequence[str] = ()
    objection: str = ""  # that another model fits clearly better, or that none fits
    is_bound: bool = False
    _results: Memo[object] = field(default_factory=lambda: Memo(32), repr=False)

    @classmethod
    def of(cls, analysis: Analysis) -> DecisionModel:
        if analysis.what_if:
            seen, setting = analysis.observed if analysis.is_overlaid else None, analysis.explored
            return analysis.remembered(cls.of_what_if, setting.model, setting.params, seen, analysis.level)
        if analysis.supports_no_fit:
            return cls.of_bound(analysis)
        source = analysis.basis
        return analysis.remembered(cls.of_fit, source, analysis.ranking(), analysis.observed_by(fit_of(source)))

    @classmethod
    def of_what_if(cls, model: str, params: dict[str, float], seen: Observed | None, level: float) -> DecisionModel:
        d = distribution(model, **params)
        statement = f"This rests on a what-if, not on a fit: {setting_label(model, params)}."
        curve = Curve(d, f"{d.record.name} what-if", model_colour(model))
        return cls(d, curve, seen.data.unit if seen else "", level, statement, seen)

    @classmethod
    def of_fit(cls, source: Fit | Ranking, ranking: Ranking, seen: Observed) -> DecisionModel:
        f, allowed = fit_of(source), list(allowed_fits(ranking, seen.level)) if ranking.recommended else []
        statement = f"This rests on the {f.name} model, which you picked: its intervals assume that it is right."
        if source is ranking:
            spanned = f"span the {counted(len(allowed), 'model')} that the data allow"
            spanned = spanned if len(allowed) > 1 else "are its own, since the data rule out the other models"
            reason = ranking.advice.reason
            statement = f"This rests on the recommended model, {f.name}. {reason} The intervals {spanned}."
        if f.use:
            statement += f" All ages are for {described(f.use)}, to which the laws move the data."
        grave = ranking.advice.against(ranking.lag(f)) or ranking.advice.misfit
        curve = Curve(f.curve, f.name, model_colour(f.model))
        others, doubts = [other for other in allowed if other.key != f.key], [*f.extrapolation_warnings, *f.warnings]
        return cls(source, curve, f.data.unit, seen.level, statement, seen, others, doubts, grave)

    @classmethod
    def of_bound(cls, analysis: Analysis) -> DecisionModel:
        """For data that support no fit. The questions on offer assume shapes of their own."""
        d, data = weibayes(analysis.data, 1), analysis.data
        statement = f"With {counted(data.n_failed, 'failure')}, no model can be recommended."
        statement = statement if data.has_ages else "These data give no ages, so this rests on a constant failure rate."
        curve = Curve(d, "Lower bound", model_colour(d.model))
        return cls(d, curve, data.unit, analysis.level, statement, analysis.observed, is_bound=True)

    @property
    def d(self) -> Distribution:
        return self.curve.d

    @property
    def data(self) -> LifeData:
        if self.observed is None:
            raise ValueError("This question needs data, and a what-if has none.")
        return self.observed.data

    @property
    def fit(self) -> Fit | None:
        return None if isinstance(self.source, Distribution) else fit_of(self.source)

    @property
    def is_fitted(self) -> bool:
        return not isinstance(self.source, Distribution)

    @property
    def longest(self) -> float | None:
        return self.observed.data.longest if self.observed else None

    @property
    def start(self) -> float:
        """The first age observed, unless it is too early to matter."""
        return self.observed.start if self.observed and self.is_fitted and self.observed.start > self.scale / 100 else 0

    @cached_property
    def scale(self) -> float:
        return self.longest if self.longest and (self.is_fitted or self.is_bound) else lifespan(self.d)

    @property
    def unseen(self) -> float:
        """The share of the units that outlive the data."""
        return float(self.d.sf(self.scale)) if self.is_fitted else 0

    def asked(self, questions: Questions, before: Spans | None = None) -> Asked:
        if not self.is_bound or self.data.has_ages:
            return questions.at_scale(self.scale, self.start, 1 - self.unseen, before)
        tenth_failed = rounded(self.data.total_time / (10 * max(self.data.n_failed, 1)), 1)
        blanks: dict[str, Any]
        blanks = {name: tenth_failed for name in ("goal_time", "mission") if getattr(questions, name) is None}
        before = before or {"mission": (rounded(tenth_failed / 10, 1), rounded(10 * tenth_failed, 1))}
        return replace(questions, **blanks).at_scale(self.data.total_time, before=before)

    def remembered(self, compute: Callable[..., Result], *args: Hashable) -> Result:
        """Calls a function of this model once, since a slider asks again at each of its stops."""
        return cast(Result, self._results.get((compute, *args), lambda: compute(self, *args)))

    def time(self, value: float) -> str:
        return duration(value, self.unit)

    def brief(self, value: float) -> float:
        """For a figure of a fit that a sentence gives without its interval."""
        return rounded(value, 3) if self.is_fitted else value

    def runs_away(self, age: float) -> bool:
        return self.is_fitted and age > RUNAWAY * self.scale

    def age(self, value: float, endless: str = "") -> str:
        """For a table. `endless` is the word for an infinite one."""
        return endless if endless and value == math.inf else BEYOND if self.runs_away(value) else number(value)

    def span(self, low: float, high: float, endless: str = "") -> str:
        low = 0 if low < USELESS * min(high, self.scale) else low
        if high < math.inf and not self.runs_away(high):
            return f"{number(low)} to {self.time(high)}"
        return BEYOND if self.runs_away(low) else f"{self.time(low)} to {self.age(high, endless)}"

    def with_limits(self, estimate: float, low: float, high: float, what: str = "interval") -> str:
        """A time with its limits in brackets, to the digits that they support."""
        estimate, low, high = as_supported(estimate, low, high)
        limits = f" ({self.level:.0%} {what}: {self.span(low, high)})" if number(low) != number(high) else ""
        return self.time(estimate) + limits

    def method_name(self, found: Interval) -> str:
        return METHOD_NAMES[found.method] + (", across models" if isinstance(self.source, Ranking) else "")

    def caveats(self, latest_age: float, whole_life: bool = False, from_new: bool = True) -> list[str]:
        """For an answer that depends on the curve up to `latest_age`, or on all of it. The weightiest is first."""
        d, found = self.d, []
        if from_new and self.start:
            found.append(
                f"Ages below {self.time(self.start)} were not seen: no unit was watched so young. "
                "Failures at those ages are the model's guess, and every figure for a new unit includes them."
            )
        if self.longest is not None and self.longest < latest_age < math.inf:
            longest = self.time(self.longest)
            found.append(f"This reaches beyond the longest observed time, {longest}: it is the model's guess.")
        elif whole_life and self.unseen > UNSEEN:
            unseen = percent(rounded(self.unseen, 3))
            found.append(f"{unseen} of units outlive the data, so this rests on the model's tail.")
        if d.max_life < math.inf and (whole_life or latest_age > 0.75 * d.max_life) and not self.runs_away(d.max_life):
            end = self.time(d.max_life)
            found.append(f"This hangs on an assumed maximum life of {end}, which the data cannot prove.")
        if whole_life and math.isinf(d.mean()) and self.unseen <= UNSEEN:
            found.append("The mean life is infinite under this model, so averages over all of life mean little.")
        return found

    def under_others(
        self, answers: Callable[[Distribution], dict[str, float]], show: Callable[[float], str], cost: str = ""
    ) -> Answer:
        """The same answers under the likeliest rivals, and under the one for which the column `cost` is highest.

        A picked model's intervals know nothing of the rivals, so it also gets a warning if they disagree.
        """
        if not self.others:
            return Answer()
        results = {self.curve.name: answers(self.d)}
        blank = dict.fromkeys(results[self.curve.name], math.nan)
        for other in self.others if cost else self.others[:MOST_OTHERS]:
            try:
                results[other.name] = answers(other.curve)
            except ValueError:  # the question lies past this model's maximum life
                results[other.name] = blank
        costliest = max(results, key=lambda name: results[name][cost] if cost and results[name][cost] > 0 else 0)
        results = {name: results[name] for name in [*list(results)[: 1 + MOST_OTHERS], costliest]}
        disputed = []
        for what in [what for what in blank if what != cost and isinstance(self.source, Fit)]:
            values = [result[what] for result in results.values() if not math.isnan(result[what])]
            if what.endswith("(%)"):  # shares near 100% differ in what is left; and a point either way is no dispute
                differ = max(values) - min(values) > max(1, (DISAGREEMENT - 1) * min(min(values), 100 - max(values)))
            else:
                differ = max(values) > DISAGREEMENT * min(values)
            if differ:
                disputed.append(what.partition(" (")[0])

        def cell(what: str, value: float) -> str:
            if what == cost:
                return "over 1,000" if value > 1000 else number(round(value, 1), 2)
            return number(value) if what.endswith("(%)") else show(value)

        rows: list[Row] = [
            {"Model": name, **{what: cell(what, value) for what, value in result.items()}}
            for name, result in results.items()
        ]
        about = listed(what if what[1].isdigit() else what.lower() for what in disputed)
        dispute = f"Models that fit about as well disagree on the {about}: see the table."
        return Answer(caveats=[dispute] * bool(disputed), others=rows)
