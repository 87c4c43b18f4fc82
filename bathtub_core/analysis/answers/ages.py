"""At what age to replace a unit or a system, and how often to overhaul."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.decision_model import BEYOND, DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import answer_chart, level_line, plain_axes, tangent_chart
from bathtub_core.charts.style import Figure, time_title
from bathtub_core.decisions import Replacement, empirical_replacement_age, optimal_replacement
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.decision import FLAT, Doubt
from bathtub_core.decisions.fleet import optimal_overhaul
from bathtub_core.decisions.replacement import dip_before
from bathtub_core.fitting.variants import tries_virtual_ages
from bathtub_core.models import Distribution
from bathtub_core.models.age_grids import EVEN, lifespan
from bathtub_core.text import as_supported, number, per, percent, rounded

REGRET = "Our advice does worse by (%)"


class Deed(NamedTuple):
    """The words for one kind of planned work."""

    order: str  # with {} for the age
    doing: str
    age: str
    otherwise: str  # the order not to do it
    neglect: str  # the same as a noun
    meanwhile: str


REPLACE = Deed(
    "Replace at {}",
    "replacing early",
    "Replacement age",
    "Run to failure",
    "running to failure",
    "keep the units running, and fit again as they age",
)
RENEW = REPLACE._replace(
    doing="replacing", otherwise="Keep repairing", neglect="", meanwhile="keep repairing, and fit again as systems age"
)
OVERHAUL = Deed(
    "Overhaul a machine once it has run {} since its last repair or overhaul",
    "overhauling",
    "Interval",
    "Do not overhaul",
    "waiting for failures",
    "repair on failure",
)


def replacement(model: DecisionModel, asked: Asked) -> Answer:
    planned, unplanned = asked.planned_cost, asked.failure_cost
    best = optimal_replacement(model.source, planned, unplanned)
    found = _advice(model, best, REPLACE, asked.current_age, model.remembered(_last_age_drawn))
    if unplanned <= planned:
        found = replace(found, sentence="Run to failure: a failure costs no more than a planned replacement.")
    elif model.is_fitted and best.age > model.scale and (dip := dip_before(model.d, best, model.scale)):
        sentence = (
            "The data cannot decide when to replace: waiting wins only if the units that outlive the data last as "
            f"long as the model supposes. Replace at {model.time(rounded(dip, 2))} meanwhile, the cheapest age seen."
        )
        found = replace(found, sentence=sentence)

    def rest() -> Answer:
        is_as_seen = model.observed and not (model.fit and model.fit.design)
        empirical = empirical_replacement_age(model.data, planned, unplanned) if is_as_seen else None
        seen = "nothing is gained by replacing at any observed age"
        seen = f"replace at {model.time(empirical)}" if empirical is not None and empirical < math.inf else seen
        offset = planned / (unplanned - planned) if unplanned > planned else None
        charts = [tangent_chart(model.curve, best, offset, model.observed, empirical)] if offset else []
        support = "" if empirical is None else f"From the data alone, without a model: {seen}."
        return replace(_under_others(model, best), charts=charts, support=support)

    assumed = f"Assumed costs: {planned:g} if planned, {unplanned:g} on failure."
    return replace(found, caveats=model.caveats(best.age, whole_life=True), assumed=assumed, rest=rest)


def system_replacement(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The cost of a new system", asked.system_cost)
    require_positive("The cost of a repair", asked.repair_cost)
    best = optimal_replacement(model.source, asked.system_cost, asked.repair_cost, minimal_repair=True)
    caveats = model.caveats(best.age)
    if best.age < math.inf and not model.remembered(_tries_virtual_ages):
        caveats.append("This log cannot show whether repairs make a system younger. If they do, replacing may not pay.")
    found = _advice(model, best, RENEW, asked.current_age, 2 * model.scale)
    assumed = f"Assumed costs: {asked.system_cost:g} for a new system, {asked.repair_cost:g} for a repair."
    return replace(found, caveats=caveats, assumed=assumed, rest=lambda: _under_others(model, best))


def overhaul(model: DecisionModel, asked: Asked) -> Answer:
    best = optimal_overhaul(model.source, model.data, asked.planned_cost, asked.failure_cost, model.level)
    assumed = (
        f"Assumed costs: {asked.planned_cost:g} for an overhaul, {asked.failure_cost:g} for a failure and its repair. "
        "An overhaul is taken to do as much for a machine as a repair does."
    )
    end = best.allowed(model.level).scale
    return replace(_advice(model, best, OVERHAUL, asked.current_interval, end), assumed=assumed)


def stakes(model: DecisionModel, doubt: Doubt) -> str:
    if not model.is_fitted or doubt.worst_regret < 1e-3:
        return ""
    loss = "several times" if doubt.worst_regret > 2 else f"{max(doubt.worst_regret, 0.01):.0%}"
    whose = "our guess" if doubt.whether or doubt.when else "this"
    return f"Under the least favourable curve that the data allow, {whose} does {loss} worse than the best choice."


def range_table(model: DecisionModel, what: str, choice: float, doubt: Doubt, endless: str) -> list[Row]:
    """With the digits that the sentence drops."""
    limits = " to ".join(model.age(rounded(each, 3), endless) for each in (doubt.low, doubt.high))
    figure = time_title(model.unit, what)
    row: Row = {"Figure": figure, "Estimate": model.age(choice), f"{model.level:.0%} range": limits}
    return [row] if model.is_fitted and 0 < choice < math.inf else []


def _advice(model: DecisionModel, best: Replacement, deed: Deed, today: float | None, end: float) -> Answer:
    doubt, is_in_sight = best.doubt(model.level), best.age < math.inf and not model.runs_away(best.age)
    facts = {time_title(model.unit, "Best"): model.age(model.brief(best.age), "never")}
    sentence, is_firm = _order(model, best, doubt, deed), is_in_sight and not (doubt.whether or doubt.when)
    if is_in_sight:
        low, high = (rounded(each, 2) for each in doubt.flat)
        flat = f"{number(low)} up" if model.runs_away(high) or high == math.inf else f"{number(low)} to {number(high)}"
        facts |= {f"Within {FLAT:.0%} of it": flat, f"Cost {per(model.unit)}": number(model.brief(best.cost_rate))}
        sentence += f" Anything from {flat} costs within {FLAT:.0%} of the best." * is_firm
    if today is not None:
        require_positive("Today's practice", today)
        saved = 1 - 1 / (1 + best.regret(today))
        facts["A change saves"] = percent(round(saved, 2)) if best.cost_rate else BEYOND
        change = f"saves {saved:.0%}" if saved >= 0.005 else "saves next to nothing"
        changing = "Changing" if is_firm else "By the best guess, changing"
        sentence += f" {changing} from today's {model.time(today)} {change}." if best.cost_rate else ""
    chart, details = _cost_chart(model, best, deed, today, end), range_table(model, deed.age, best.age, doubt, "never")
    return Answer(sentence, [chart], details=details, support=stakes(model, doubt), facts=facts)


def _order(model: DecisionModel, best: Replacement, doubt: Doubt, deed: Deed) -> str:
    cost = f"that costs {number(model.brief(best.cost_rate))} {per(model.unit)}"
    cost += f", {percent(rounded(best.saving, 2))} less than {deed.neglect}" * bool(deed.neglect and best.saving)
    age, low, high = as_supported(best.age, doubt.low, doubt.high)
    if doubt.whether or doubt.when or (model.runs_away(best.age) and best.age < math.inf):
        question = f"whether {deed.doing} pays" if doubt.whether else f"when {deed.doing} pays best"
        guess = f" The best guess is {model.time(age)}." * (not model.runs_away(age))
        meanwhile = f"Meanwhile {deed.meanwhile}.{guess}"
        if best.age <= model.scale:
            meanwhile = f"{deed.order.format(model.time(age))} meanwhile, as the best guess: by it {cost}."
        ages = f"lies {BEYOND}" if model.runs_away(low) else f"may be anything from {model.span(low, high, 'never')}"
        return f"The data cannot decide {question}: the best age {ages}. {meanwhile}"
    if best.age < math.inf:
        return f"{deed.order.format(model.with_limits(best.age, doubt.low, doubt.high, 'range'))}: {cost}."
    pays = "never pays" if math.isinf(doubt.low) else "can hardly pay"
    if deed is RENEW:
        return "Keep repairing: at the ages observed, repairs do not come fast enough for a new system to pay."
    if deed is REPLACE and model.unseen > 0.5:
        return (
            f"Replacing early {pays} at the ages observed, but most units outlive the data, which cannot show a later "
            f"wear-out. Meanwhile {deed.meanwhile}."
        )
    return f"{deed.otherwise}: {deed.doing} {pays}. {cost.capitalize()}."


def _cost_chart(model: DecisionModel, best: Replacement, deed: Deed, today: float | None, end: float) -> Figure:
    """Each curve against its own least, so that the picture keeps its scale whatever the costs."""
    ages = EVEN * end
    losses = best.losses(model.level, ages)
    least = np.append(losses[0].min(), best.cost_rate if best.age <= end else np.inf).min()
    rows = 100 * np.minimum(losses / np.append(least, losses[1:].min(axis=1))[:, None], 1e3)
    marks = {
        "Best": (best.age, 100 * best.cost_rate / least),
        "Today": (today, today and 100 * float(best.curve(np.array(today))) / least),
    }
    lines = [level_line(end, 100 * best.run_to_failure_rate / least, deed.neglect.capitalize())] * bool(deed.neglect)
    axes = plain_axes(time_title(model.unit, deed.age), end, "Cost, against the least (%)", 250, 50)
    title, longest = f"What each {deed.age.lower()} costs", None if deed is OVERHAUL else model.longest
    return answer_chart(title, model.curve, axes, ages, rows, marks, longest, beside=lines)


def _under_others(model: DecisionModel, best: Replacement) -> Answer:
    def under(d: Distribution) -> dict[str, float]:
        other = best.under(d)
        saving = {} if d.is_rate else {"Saving (%)": 100 * other.saving}
        return {"Replacement age": other.age, **saving, REGRET: 100 * other.regret(best.age)}

    return model.under_others(under, lambda age: model.age(age, "never"), REGRET)


def _last_age_drawn(model: DecisionModel) -> float:
    return float(np.clip(lifespan(model.d), 1.05 * model.scale, 2 * model.scale)) if model.is_fitted else model.scale


def _tries_virtual_ages(model: DecisionModel) -> bool:
    return tries_virtual_ages(model.data)
