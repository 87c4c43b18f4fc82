"""How long to burn in: what it removes, and what it costs."""

import math
from dataclasses import replace

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.answers.ages import REGRET, range_table, stakes
from bathtub_core.analysis.answers.conditions import hot_burn_in
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.charts.decisions import answer_chart, level_line, plain_axes
from bathtub_core.charts.style import Figure, time_title
from bathtub_core.data import Array
from bathtub_core.decisions import BurnIn, BurnInCosts, optimal_burn_in
from bathtub_core.decisions.ages import require_reachable
from bathtub_core.decisions.burn_in import MOST_LOST
from bathtub_core.decisions.decision import FLAT, Doubt
from bathtub_core.models import Distribution
from bathtub_core.models.age_grids import EVEN
from bathtub_core.text import as_supported, number, percent, rounded

LONGEST = 0.25  # of the ages in sight, unless the user gives a limit: nobody burns in for most of a life
MOST_OF_THE_GAIN = 0.9  # what a burn-in is cut short at, where longer always helps a little
LOSSES = {"mission": "Early failures", "life": "Failure rate over life", "cost": "Cost per unit shipped"}


def burn_in(model: DecisionModel, asked: Asked) -> Answer:
    aim = asked.burn_in_aim
    costs = BurnInCosts(asked.cost_per_time, asked.cost_per_loss, asked.cost_per_claim, asked.warranty)
    longest = model.remembered(_longest) if asked.longest_burn_in is None else asked.longest_burn_in
    mission = asked.mission if aim == "mission" else None
    best = optimal_burn_in(model.source, mission=mission, costs=costs if aim == "cost" else None, longest=longest)
    if aim == "life" and (math.isinf(best.value_without) or model.runs_away(best.value_without)):
        raise ValueError("The mean life lies beyond the data, so it cannot judge a burn-in. Aim at early failures.")
    doubt, is_endless = best.doubt(model.level), best.duration > 0.999 * best.last and asked.longest_burn_in is None
    advised = _most_of_the_gain(best) if is_endless else best.duration
    length = advised if asked.burn_in_length is None else asked.burn_in_length
    require_reachable("The burn-in", length, model.d)
    effect, facts = _effect(model, asked, best, length)
    sentence = _advice(model, best, doubt, advised, is_endless, effect)
    if asked.burn_in_length is not None:
        advice = f"We advise {model.time(rounded(advised, 2)) if advised else 'none'}"
        sentence = f"A burn-in of {model.time(length)} {effect}. {advice}{', as a guess' * doubt.whether}."
    elif advised and not (is_endless or doubt.whether or doubt.when):
        low, high = (number(rounded(each, 2)) for each in doubt.flat)
        sentence += f" Anything from {low} to {high} does within {FLAT:.0%} as well."

    def under(d: Distribution) -> dict[str, float]:
        other = best.under(d)
        now, least = other.loss(d, np.array([advised, other.duration])).tolist()
        regret = now / least - 1 if least else 0
        return {"Burn-in": other.duration, "Units lost (%)": 100 * other.share_lost, REGRET: 100 * regret}

    def rest() -> Answer:
        hot = hot_burn_in(model.fit, length, asked.oven, model.level) if model.fit else ""
        return replace(model.under_others(under, model.age, REGRET), support=hot)

    assumed = (
        f"Assumed costs: {number(costs.per_time)} per unit of time, {number(costs.per_loss)} per unit lost, "
        f"{number(costs.per_claim)} per failure within a warranty of {model.time(costs.warranty)}. "
    )
    return Answer(
        sentence,
        [_chart(model, asked, best, length, advised)],
        model.caveats(length + {"life": 0, "mission": asked.mission, "cost": asked.warranty}[aim], aim == "life"),
        details=[] if is_endless else range_table(model, "Burn-in", advised, doubt, "no end"),
        support="" if is_endless else stakes(model, doubt),
        assumed=assumed * (aim == "cost") + f"Lengths up to {model.time(rounded(longest, 2))} were tried.",
        facts={time_title(model.unit, "Burn-in"): number(model.brief(length)), **facts},
        rest=rest,
    )


def _longest(model: DecisionModel) -> float:
    return min(LONGEST * model.scale, float(model.d.ppf(MOST_LOST)))


def _most_of_the_gain(best: BurnIn) -> float:
    ages = best.last * np.geomspace(1e-4, 1, 200)
    return rounded(ages[np.argmax(_gains(best, ages) >= MOST_OF_THE_GAIN)], 1)


def _gains(best: BurnIn, ages: Array) -> Array:
    """As shares of the best one's."""
    return (best.curve(ages) - best.value_without) / (best.value - best.value_without)


def _effect(model: DecisionModel, asked: Asked, best: BurnIn, length: float) -> tuple[str, dict[str, str]]:
    aim, values = asked.burn_in_aim, best.curve(np.array([0, length]))
    what, name = {
        "mission": (f"the failures within {model.time(asked.mission)} of shipping", "Early failures"),
        "life": ("the mean life of a shipped unit", "Mean life"),
        "cost": ("the cost per unit shipped", "Cost of each"),
    }[aim]
    values = 1 - values if aim == "mission" else values
    before, after = (percent(rounded(v, 2)) if aim == "mission" else number(model.brief(v)) for v in values)
    lost = percent(rounded(float(model.d.cdf(length)), 2))
    change = f"{'cuts' if values[1] < values[0] else 'raises'} {what} from {before} to {after}"
    change = change if before != after else f"leaves {what} at {before}"
    return f"{change}, and loses {lost} of the units" if length else change, {name: after, "Units lost": lost}


def _advice(model: DecisionModel, best: BurnIn, doubt: Doubt, length: float, is_endless: bool, effect: str) -> str:
    if not length and doubt.whether:
        return (
            "The data cannot decide whether burn-in helps. Do not burn in meanwhile, and record the early failures, "
            "which would settle it."
        )
    if not length:
        return f"Do not burn in: it {'can hardly help' if doubt.high else 'cannot help'}. Going without {effect}."
    if doubt.whether or (doubt.when and not is_endless):
        question = "whether burn-in helps" if doubt.whether else "how long to burn in"
        guess = model.time(as_supported(length, doubt.low, doubt.high)[0])
        return f"The data cannot decide {question}. Burn in for {guess} meanwhile, as the best guess: that {effect}."
    if is_endless:
        can_harm = _gains(best, length * EVEN).min() < -FLAT
        after = "A much shorter one does harm." if can_harm else "Longer helps a little more, if you can afford it."
        return f"Burn in for {model.time(length)}: that {effect}. {after}"
    return f"Burn in for {model.with_limits(length, doubt.low, doubt.high, 'range')}: that {effect}."


def _chart(model: DecisionModel, asked: Asked, best: BurnIn, length: float, advised: float) -> Figure:
    end = min(max(asked.spans["burn_in_length"][1], best.last), 0.999 * model.d.max_life)
    ages = end * np.append(0, EVEN**2)
    losses = best.losses(model.level, ages)
    without, *marked = best.loss(model.d, np.array([0, length, advised])).clip(1e-300)
    heights, other = 100 * np.array(marked) / without, None if advised == length else advised
    marks = {"This burn-in": (length, heights[0]), "Advised": (other, heights[1])}
    y = f"{LOSSES[asked.burn_in_aim]}, against none (%)"
    axes = plain_axes(time_title(model.unit, "Burn-in"), end, y, 160)
    rows = 100 * losses / np.maximum(losses[:, :1], 1e-6 * losses)
    title, none = "What each length of burn-in leaves", level_line(end, 100, "No burn-in")
    return answer_chart(title, model.curve, axes, ages, rows, marks, model.longest, beside=[none])
