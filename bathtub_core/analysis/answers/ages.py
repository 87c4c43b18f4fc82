"""When to end a burn-in, and when to replace."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.answers.conditions import hot_burn_in
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts import decisions as charts
from bathtub_core.charts.style import rate_title, time_title
from bathtub_core.decisions import (
    BurnInCosts,
    Replacement,
    empirical_replacement_age,
    optimal_burn_in,
    optimal_replacement,
)
from bathtub_core.decisions.decision import Decision
from bathtub_core.decisions.replacement import dip_before
from bathtub_core.models import Distribution
from bathtub_core.text import as_supported, number, per, percent, rounded

# Regrets: how much worse the advice does than the best choice, under a curve that the data allow.
NEGLIGIBLE = 0.1  # doing nothing is right if it never loses more
COSTLY = 0.3  # an age that can lose this much is only a guess
REGRET = "Our advice does worse by (%)"


@dataclass(frozen=True)
class Doubt:
    """How a decision fares over the curves that the data allow."""

    low: float
    high: float
    worst_regret: float
    whether: bool  # the data cannot say whether to act at all
    when: bool  # ... or at what age

    @classmethod
    def of(cls, alternatives: Sequence[Decision], inaction: float) -> Doubt:
        """The first alternative is the advice. `inaction` is the age that stands for doing nothing."""
        advised, choices = alternatives[0].choice, [each.choice for each in alternatives]
        worst = max((regret for each in alternatives if (regret := each.regret(advised)) >= 0), default=0)
        whether = worst > NEGLIGIBLE if advised == inaction else inaction in choices
        return cls(min(choices), max(choices), worst, whether, worst > COSTLY)

    def table(self, model: DecisionModel, what: str, choice: float) -> list[Row]:
        """With the digits that the sentence drops."""
        row: Row = {"Figure": time_title(model.unit, what), "Estimate": number(choice)}
        row[f"{model.level:.0%} range"] = f"{number(self.low)} to {number(self.high)}"
        return [row] if model.is_fitted and choice < math.inf else []

    def stakes(self, model: DecisionModel) -> str:
        if not model.is_fitted or not self.worst_regret:
            return ""
        loss = "several times" if self.worst_regret > 2 else f"{max(self.worst_regret, 0.01):.0%}"
        whose = "our guess" if self.whether or self.when else "this"
        return f"Under the least favourable curve that the data allow, {whose} does {loss} worse than the best choice."


def burn_in(model: DecisionModel, asked: Asked) -> Answer:
    aim = asked.burn_in_aim
    costs = BurnInCosts(asked.cost_per_time, asked.cost_per_loss, asked.cost_per_claim, asked.warranty)
    best = optimal_burn_in(
        model.source,
        mission=asked.mission if aim == "mission" else None,
        costs=costs if aim == "cost" else None,
        longest=asked.longest_burn_in,
    )
    doubt = Doubt.of(best.alternatives(model.level), inaction=0)
    what, show, title = {
        "life": ("the mean life of a shipped unit", model.time, time_title(model.unit, "Mean life left")),
        "mission": (f"the chance of lasting {model.time(asked.mission)}", percent, "Mission reliability"),
        "cost": ("the cost per unit shipped", number, "Cost per unit shipped"),
    }[aim]
    left = "an infinite mean life"
    if best.mean_residual_life < math.inf:
        left = f"a mean life of {model.time(model.brief(best.mean_residual_life))}"
    length, low, high = as_supported(best.duration, doubt.low, doubt.high)
    lengths, without, value = model.span(low, high), best.value_without, best.value
    if aim != "mission" and model.brief(without) != model.brief(value):
        without, value = model.brief(without), model.brief(value)
    effect = (
        f"{what} goes from {show(without)} to {show(value)}. "
        f"You lose {percent(rounded(best.share_lost, 2))} of the units, and the rest ship with {left}."
    )
    if doubt.whether or doubt.when:
        meanwhile = "Do not burn in meanwhile, and record the early failures, which would settle it."
        if 0 < best.duration < math.inf:
            meanwhile = f"Burn in for {model.time(length)} meanwhile, as the best guess: by it {effect}"
        open_question = "whether burn-in helps" if doubt.whether else "how long to burn in"
        sentence = f"The data cannot decide {open_question}: the best length may be {lengths}. {meanwhile}"
    elif best.duration == 0:
        improve = "cannot improve" if doubt.high == 0 else "can hardly improve"
        sentence = f"Do not burn in: it {improve} {what}. No units are lost, and they ship with {left}."
    elif math.isinf(best.duration):
        sentence = (
            f"There is no best length: every further stretch of burn-in improves {what}, and loses more units. "
            "Enter the longest burn-in that you can afford."
        )
    else:
        sentence = f"Burn in for {model.with_limits(best.duration, doubt.low, doubt.high, 'range')}: {effect}"

    def under(d: Distribution) -> dict[str, float]:
        other = best if d is model.d else best.under(d)
        advised = 0 if math.isinf(best.duration) and doubt.whether else best.duration
        return {
            "Burn-in": other.duration,
            "Units lost (%)": 100 * other.share_lost,
            REGRET: 100 * other.regret(advised),
        }

    others, disputes = model.under_others(under, "no best length", REGRET)
    reach = best.duration + {"life": 0, "mission": asked.mission, "cost": asked.warranty}[aim]
    chart = charts.burn_in_chart(model.curve, model.unit, model.longest, best, title)
    caveats = disputes + model.caveats(reach, whole_life=aim == "life")
    assumed = (
        f"Assumed costs: {number(costs.per_time)} per unit of time, {number(costs.per_loss)} per unit lost, "
        f"{number(costs.per_claim)} per failure within a warranty of {model.time(costs.warranty)}."
    )
    hot = hot_burn_in(model.fit, best.duration, asked.oven, model.level) if model.fit else ""
    support = f"{hot} {doubt.stakes(model)}".strip()
    details = doubt.table(model, "Burn-in", best.duration) if best.duration else []
    return Answer(sentence, [chart], caveats, others, details, support=support, assumed=assumed * (aim == "cost"))


def replacement(model: DecisionModel, asked: Asked) -> Answer:
    planned, unplanned = asked.planned_cost, asked.failure_cost
    best = optimal_replacement(model.source, planned, unplanned)
    doubt = Doubt.of(best.alternatives(model.level), inaction=math.inf)
    is_as_seen = model.observed and not (model.fit and model.fit.design)
    empirical = empirical_replacement_age(model.data, planned, unplanned) if is_as_seen else None
    support = doubt.stakes(model)
    if empirical is not None:
        seen = "nothing is gained by replacing at any observed age"
        seen = f"replace at {model.time(empirical)}" if empirical < math.inf else seen
        support += f" From the data alone, without a model: {seen}."

    def under(d: Distribution) -> dict[str, float]:
        other = best.under(d)
        return {"Replacement age": other.age, "Saving (%)": 100 * other.saving, REGRET: 100 * other.regret(best.age)}

    others, disputes = model.under_others(under, "never", REGRET)
    details = doubt.table(model, "Replacement age", best.age)
    figures = [
        charts.cost_rate_chart(model.curve, model.unit, model.longest, best, rate_title(model.unit, "Cost rate")),
        charts.tangent_chart(model.curve, best, planned / (unplanned - planned), model.observed, empirical)
        if unplanned > planned
        else None,
    ]
    sentence = _replacement_advice(model, best, doubt, could_pay=unplanned > planned)
    caveats = disputes + model.caveats(best.age, whole_life=True)
    assumed = f"Assumed costs: {planned:g} if planned, {unplanned:g} on failure."
    return Answer(sentence, figures, caveats, others, details, support=support.strip(), assumed=assumed)


def _replacement_advice(model: DecisionModel, best: Replacement, doubt: Doubt, could_pay: bool) -> str:
    cost, otherwise = f"{number(model.brief(best.cost_rate))} {per(model.unit)}", model.brief(best.run_to_failure_rate)
    saving = f"{cost}, {percent(rounded(best.saving, 2))} less than the {number(otherwise)} of running to failure"
    age, low, high = as_supported(best.age, doubt.low, doubt.high)
    longest = model.longest if model.longest and model.is_fitted else math.inf
    if not could_pay:
        return f"Run to failure: a failure costs no more than a planned replacement. That costs {cost}."
    if best.age > longest and (dip := dip_before(model.d, best, longest)):
        return (
            "The data cannot decide when to replace: waiting wins only if the units that outlive the data last as "
            f"long as the model supposes. Replace at {model.time(rounded(dip, 2))} meanwhile, the cheapest age seen."
        )
    if doubt.whether or doubt.when:
        open_question = "whether replacing early pays" if doubt.whether else "when to replace"
        ages = model.span(low, high, "never")
        if best.age <= longest:
            meanwhile = f"Replace at {model.time(age)} meanwhile, as the best guess: by it that costs {saving}."
        else:
            guess = f"to replace at {model.time(age)}" if best.age < math.inf else "to run to failure"
            meanwhile = f"Meanwhile keep the units running, and fit again as they age. The best guess is {guess}."
        return f"The data cannot decide {open_question}: the best age may be {ages}. {meanwhile}"
    if math.isfinite(best.age):
        return f"Replace at {model.with_limits(best.age, doubt.low, doubt.high, 'range')}: that costs {saving}."
    pays = "never pays" if math.isinf(doubt.low) else "can hardly pay"
    if model.is_fitted and model.d.sf(longest) > 0.5:
        return (
            f"Replacing early {pays} at the ages observed, but most units outlive the data, which cannot show a later "
            "wear-out. Meanwhile keep the units running, and fit again as they age."
        )
    return f"Run to failure: replacing early {pays}. That costs {cost}."
