"""How long units last, and whether that meets a requirement."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.decision_model import BEYOND, UNSEEN, USELESS, DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import answer_chart, plain_axes
from bathtub_core.charts.style import Figure, time_title
from bathtub_core.data.stress_laws import described
from bathtub_core.decisions import LifeFigures
from bathtub_core.decisions.decision import curves_allowed
from bathtub_core.fitting import Ranking
from bathtub_core.models import Distribution
from bathtub_core.models.age_grids import EVEN
from bathtub_core.text import as_supported, number, percent, rounded, rounded_down
from bathtub_core.uncertainty import Interval

VAGUE = 10  # the ratio between an interval's ends at which its estimate should not be planned on


def life_figures(model: DecisionModel, asked: Asked) -> Answer:
    quick, required, b_name = LifeFigures(model.d), asked.required_life, f"B{asked.b_percent:g} life"
    lasting, mission = quick.reliability(asked.time).estimate, quick.mission(asked.age, asked.mission).estimate
    b_life = model.remembered(_b_life, asked.b_percent)
    use = f"At {described(model.fit.use)}, " if model.fit and model.fit.use else ""
    sentence = f"{use}{_share(model, lasting)} of units last to {model.time(asked.time)}, and "
    sentence += model.remembered(b_life_words, asked.b_percent)
    chance = f"Of those aged {number(asked.age)}, {_share(model, mission)} last another {model.time(asked.mission)}."
    support = ""
    if required is not None:
        support = sentence
        sentence = model.remembered(_requirement, asked.b_percent, required, asked.confidence_percent)
    facts = {"Reliability": _share(model, lasting), "Mission chance": _share(model, mission)}
    facts[b_name] = model.age(model.brief(b_life.estimate), "never")
    end = asked.age + asked.mission
    marks = {"Your time": asked.time, b_name: b_life.estimate, "Your unit": asked.age, "Its mission's end": end}
    latest = max(asked.time, end, 0 if model.runs_away(b_life.estimate) else b_life.estimate)
    return Answer(
        f"{sentence} {chance}" if required is None else sentence,
        [_survival_chart(model, asked, marks)],
        model.caveats(latest, whole_life=_has_a_mean(model)),
        support=support,
        facts=facts,
        rest=lambda: _with_intervals(model, asked, b_life),
    )


def b_life_words(model: DecisionModel, share: float) -> str:
    """It ends a sentence, and may add another."""
    found, name = model.remembered(_b_life, share), f"B{share:g} life"
    if model.runs_away(found.estimate):
        most = 1 - LifeFigures(model.source, model.level).reliability(model.scale).lower
        bound = f"fewer than {percent(-rounded_down(-most, 1))} fail by {model.time(model.scale)}"
        return f"the {name} lies {BEYOND}: {bound}."
    if found.estimate == math.inf:
        return f"fewer than {share:g}% ever fail."
    if found.estimate < model.start:
        return f"the {name} lies before the data: ages below {model.time(model.start)} were not seen."
    said = f"{share:g}% have failed by {model.with_limits(found.estimate, found.lower, found.upper)}."
    if found.lower < USELESS * found.estimate:
        return f"{said} The data give no useful lower bound.{_by_the_weibull(model, share, model.level)}"
    if found.upper > VAGUE * found.lower:
        least = as_supported(found.estimate, found.lower, found.upper)[1]
        return f"{said} The data cannot pin that down: plan on at least {model.time(least)}."
    return said


def _by_the_weibull(model: DecisionModel, share: float, level: float) -> str:
    weibull = model.source.weibull if isinstance(model.source, Ranking) else None
    own = LifeFigures(weibull, level).b_life(share) if weibull else None
    if own is None or not USELESS * own.estimate < own.lower < math.inf or model.runs_away(own.lower):
        return ""
    return f" If the Weibull is right, it is at least {model.time(rounded_down(own.lower, 2))}."


def _b_life(model: DecisionModel, share: float) -> Interval:
    return LifeFigures(model.source, model.level).b_life(share)


def _share(model: DecisionModel, share: float) -> str:
    """To two digits of whichever side is smaller."""
    return percent((rounded(share, 2) if share < 0.5 else 1 - rounded(1 - share, 2)) if model.is_fitted else share)


def _has_a_mean(model: DecisionModel) -> bool:
    """One that rests on an unseen tail is no key figure."""
    return not model.is_fitted or (
        model.unseen <= UNSEEN and model.d.restricted_mean(model.scale) > (1 - UNSEEN) * model.d.mean()
    )


def _survival_chart(model: DecisionModel, asked: Asked, marks: dict[str, float]) -> Figure:
    end = max(asked.spans["time"][1], asked.spans["age"][1])
    ages = end * np.append(0, EVEN**1.5)
    rows = 100 * curves_allowed(model.source, model.level).sf(ages)
    lost = min(max(2 * (100 - rows[0, -1]), 1e-6), 100)
    axes = plain_axes(time_title(model.unit, "Age"), end, "Still working (%)", 100 + lost / 50, 100 - lost)
    placed = {name: (age, 100 * float(model.d.sf(age))) for name, age in marks.items()}
    return answer_chart("How many units last to each age", model.curve, axes, ages, rows, placed, model.longest)


def _life_left_chart(model: DecisionModel, age: float) -> Figure:
    ages = max(model.scale, 1.1 * age) * np.append(0, EVEN)
    lives, left = model.d.mean_residual_life(ages), time_title(model.unit, "Mean life left")
    axes = plain_axes(time_title(model.unit, "Age"), ages[-1], left, 1.08 * lives.max())
    marks = {"Your unit": (age, float(model.d.mean_residual_life(age)))}
    return answer_chart("How much life is left at each age", model.curve, axes, ages, lives, marks, model.longest)


def _with_intervals(model: DecisionModel, asked: Asked, b_life: Interval) -> Answer:
    figures = LifeFigures(model.source, model.level)
    b_name, unit = f"B{asked.b_percent:g} life", time_title(model.unit, "")

    def row(label: str, found: Interval, show: Callable[[float], str]) -> Row:
        low = 0 if found.lower < USELESS * min(found.estimate, model.scale) else found.lower
        limits = " to ".join(dict.fromkeys([show(low), show(found.upper)]))
        known = {f"{model.level:.0%} interval": limits, "Method": model.method_name(found)} if model.is_fitted else {}
        return {"Figure": label, "Estimate": show(found.estimate), **known}

    mission = f"Chance that a unit of age {number(asked.age)} lasts another {model.time(asked.mission)}"
    details = [
        row(f"Reliability at {model.time(asked.time)}", figures.reliability(asked.time), percent),
        row(b_name + unit, b_life, lambda age: "before the data" if age < model.start else model.age(age)),
        row(mission, figures.mission(asked.age, asked.mission), percent),
    ]
    if has_a_mean := _has_a_mean(model):
        details.append(row("Mean life" + unit, figures.mean(), model.age))
        left = figures.residual_life(asked.age)
        details.append(row(f"Mean life left at age {number(asked.age)}{unit}", left, model.age))

    def under(d: Distribution) -> dict[str, float]:
        return {
            "Reliability (%)": 100 * d.sf(asked.time),
            b_name: d.ppf(asked.b_percent / 100),
            "Mean life": d.mean(),
            "Mean life left": LifeFigures(d).residual_life(asked.age).estimate,
            "Mission chance (%)": 100 * LifeFigures(d).mission(asked.age, asked.mission).estimate,
        }

    chart = _life_left_chart(model, asked.age) if has_a_mean and model.d.mean() < math.inf else None
    return replace(model.under_others(under, model.age), details=details, charts=[chart] if chart else [])


def _requirement(model: DecisionModel, share: float, required: float, confidence: float) -> str:
    found = LifeFigures(model.source).meets(share, required, confidence / 100)
    life, sure, bounds = f"the B{share:g} life", f"with {confidence:g}% confidence", found.bounds
    life += f" at {described(model.fit.use)}" if model.fit and model.fit.use else ""
    least, most = rounded_down(bounds.lower, 2), -rounded_down(-bounds.upper, 2)
    # Rounding must not carry a bound across the requirement.
    low = model.time(bounds.lower if least < required <= bounds.lower else least)
    high, wanted = model.time(bounds.upper if most >= required else most), model.time(required)
    if not model.is_fitted:
        verb = "meets" if found.outcome == "shown" else "falls short of"
        return f"On this curve {life} {verb} the {wanted} required."
    if found.outcome == "shown":
        at_least = f"lies {BEYOND}" if model.runs_away(bounds.lower) else f"is at least {low}"
        proviso = f", provided that no new kind of failure sets in after the {model.time(model.scale)} observed"
        shown = "Shown" + proviso * (required > model.scale)
        return f"{shown}: {sure} {life} {at_least}, which meets the {wanted} required."
    if found.outcome == "refuted":
        return f"Refuted: {sure} {life} is at most {high}, short of the {wanted} required."
    claim = f"All that can be claimed {sure} is {low}."
    if model.runs_away(bounds.lower):
        claim = f"It lies {BEYOND}, which end at {model.time(model.scale)}."
    elif bounds.lower < USELESS * min(bounds.estimate, model.scale):
        claim = f"They give no useful lower bound.{_by_the_weibull(model, share, 2 * confidence / 100 - 1)}"
    return (
        f"Undecided: the data neither show nor refute that {life} is at least {wanted}. {claim} "
        "Treat the requirement as not met until more time in service or on test settles it."
    )
