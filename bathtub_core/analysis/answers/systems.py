"""Questions about systems that are repaired and go on."""

import math

from bathtub_core.analysis.answers.ages import REGRET, Doubt
from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.answers.counts import count_answer, expected_count
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts import repairs as charts
from bathtub_core.charts.style import time_title
from bathtub_core.decisions import LifeFigures, forecast_failures, optimal_replacement
from bathtub_core.decisions.ages import require_positive
from bathtub_core.fitting.variants import tries_virtual_ages
from bathtub_core.models import Distribution
from bathtub_core.text import as_supported, counted, number, per
from bathtub_core.uncertainty import Interval


def between_estimate(model: DecisionModel, asked: Asked) -> str:
    return _between(model, asked, LifeFigures(model.d).time_between_repairs(asked.system_age))


def between_repairs(model: DecisionModel, asked: Asked) -> Answer:
    figures, age = LifeFigures(model.source, model.level), asked.system_age
    between, so_far = figures.time_between_repairs(age), figures.mean_count(age)
    details: list[Row] = [
        {
            "Figure": label,
            "Estimate": number(found.estimate),
            f"{model.level:.0%} interval": f"{number(found.lower)} to {number(found.upper)}",
            "Method": model.method_name(found),
        }
        for label, found in (
            (time_title(model.unit, "Time between repairs at that age"), between),
            ("Repairs for each system by that age", so_far),
        )
    ]
    others, disputes = model.under_others(
        lambda d: {
            "Time between repairs": LifeFigures(d).time_between_repairs(age).estimate,
            "Repairs by then": d.cumulative_hazard(age),
        }
    )
    chart = charts.between_repairs_chart(model.curve, model.unit, model.scale, age)
    return Answer(_between(model, asked, between), [chart], disputes + model.caveats(age), others, details)


def _between(model: DecisionModel, asked: Asked, found: Interval) -> str:
    every = model.with_limits(found.estimate, found.lower, found.upper)
    return f"At an age of {model.time(asked.system_age)}, the mean time between repairs is {every}."


def repair_forecast(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The time ahead", asked.horizon)
    found = forecast_failures(model.source, model.data, asked.horizon)
    fleet = "The system" if found.units == 1 else f"The {counted(found.units, 'system')}"
    lead = f"{fleet} should need {expected_count(found, model.level)} repairs in the next {model.time(asked.horizon)}"
    return count_answer(model, asked, found, lead, model.data, asked.horizon)


def system_replacement(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The cost of a new system", asked.system_cost)
    require_positive("The cost of a repair", asked.repair_cost)
    best = optimal_replacement(model.source, asked.system_cost, asked.repair_cost, minimal_repair=True)
    doubt = Doubt.of(best.alternatives(model.level), inaction=math.inf)
    cost = f"{number(model.brief(best.cost_rate))} {per(model.unit)}"
    age, low, high = as_supported(best.age, doubt.low, doubt.high)
    if doubt.whether or doubt.when:
        open_question = "whether replacing pays" if doubt.whether else "when to replace"
        guess = f" The best guess is to replace at {model.time(age)}." if best.age < math.inf else ""
        meanwhile = f"Meanwhile keep repairing, and fit again as the systems age.{guess}"
        if best.age <= model.scale:
            meanwhile = f"Replace at {model.time(age)} meanwhile, as the best guess: by it that costs {cost}."
        ages = model.span(low, high, "never")
        sentence = f"The data cannot decide {open_question}: the best age may be {ages}. {meanwhile}"
    elif best.age < math.inf:
        sentence = (
            f"Replace at {model.with_limits(best.age, doubt.low, doubt.high, 'range')}: with the new system and "
            f"{number(model.d.cumulative_hazard(best.age), 3)} repairs on the way, that costs {cost}."
        )
    else:
        sentence = "Keep repairing: at the ages observed, repairs do not come fast enough for a new system to pay."

    def under(d: Distribution) -> dict[str, float]:
        other = best.under(d)
        return {"Replacement age": other.age, REGRET: 100 * other.regret(best.age)}

    others, disputes = model.under_others(under, "never", REGRET)
    if best.age < math.inf and not tries_virtual_ages(model.data):
        disputes.append(
            "This log cannot show whether repairs make a system younger. If they do, replacing may not pay."
        )
    return Answer(
        sentence,
        [charts.system_cost_chart(model.curve, model.unit, model.scale, best)],
        disputes + model.caveats(best.age),
        others,
        doubt.table(model, "Replacement age", best.age),
        support=doubt.stakes(model),
        assumed=f"Assumed costs: {asked.system_cost:g} for a new system, {asked.repair_cost:g} for a repair.",
    )
