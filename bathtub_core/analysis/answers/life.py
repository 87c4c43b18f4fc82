"""How long units last, and whether that meets a requirement."""

import math
from collections.abc import Callable

from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts import decisions as charts
from bathtub_core.charts.style import time_title
from bathtub_core.data.stress_laws import described
from bathtub_core.decisions import LifeFigures
from bathtub_core.text import as_supported, number, percent, rounded, rounded_down
from bathtub_core.uncertainty import Interval

VAGUE = 10  # the ratio between an interval's ends at which its estimate should not be planned on


def life_estimates(model: DecisionModel, asked: Asked) -> str:
    figures = LifeFigures(model.d)
    return _lasting(model, asked, figures.reliability(asked.time), figures.b_life(asked.b_percent))


def life_figures(model: DecisionModel, asked: Asked) -> Answer:
    figures = LifeFigures(model.source, model.level)
    b_name = f"B{asked.b_percent:g} life"
    reliability, b_life = figures.reliability(asked.time), figures.b_life(asked.b_percent)
    mission = figures.mission(asked.age, asked.mission)

    def row(label: str, found: Interval, show: Callable[[float], str]) -> Row:
        limits = {f"{model.level:.0%} interval": f"{show(found.lower)} to {show(found.upper)}"}
        known = limits | {"Method": model.method_name(found)} if model.is_fitted else {}
        return {"Figure": label, "Estimate": show(found.estimate), **known}

    unit = time_title(model.unit, "")
    details = [
        row(f"Reliability at {model.time(asked.time)}", reliability, percent),
        row(b_name + unit, b_life, number),
        row("Mean life" + unit, figures.mean(), number),
        row(f"Mean life left at age {number(asked.age)}{unit}", figures.residual_life(asked.age), number),
        row(
            f"Chance that a unit of age {number(asked.age)} lasts another {model.time(asked.mission)}", mission, percent
        ),
    ]
    others, disputes = model.under_others(
        lambda d: {
            "Reliability (%)": 100 * d.sf(asked.time),
            b_name: d.ppf(asked.b_percent / 100),
            "Mean life": d.mean(),
            "Mean life left": LifeFigures(d).residual_life(asked.age).estimate,
            "Mission chance (%)": 100 * LifeFigures(d).mission(asked.age, asked.mission).estimate,
        }
    )
    lasting = _lasting(model, asked, reliability, b_life)
    required = asked.required_life
    if required is None and b_life.upper > VAGUE * b_life.lower and b_life.estimate < math.inf:
        safe = min(rounded_down(b_life.lower, 2), model.longest or math.inf)
        lasting += f" The data cannot pin the {b_name} down: meanwhile count on no more than {model.time(safe)}."
    sentences = [lasting, ""] if required is None else [_requirement(model, asked, figures, required), lasting]
    marks = {"Your time": asked.time, b_name: b_life.estimate}
    return Answer(
        sentences[0],
        [
            charts.survival_chart(model.curve, model.unit, model.longest, marks),
            charts.residual_life_chart(model.curve, model.unit, model.longest, asked.age),
        ],
        disputes + model.caveats(max(asked.time, b_life.estimate, asked.age + asked.mission), whole_life=True),
        others,
        details,
        sentences[1],
    )


def _lasting(model: DecisionModel, asked: Asked, reliability: Interval, b_life: Interval) -> str:
    failed = f"fewer than {asked.b_percent:g}% ever fail"
    if b_life.estimate < math.inf:
        failed = f"{asked.b_percent:g}% have failed by {model.with_limits(b_life.estimate, b_life.lower, b_life.upper)}"
    elif b_life.lower < b_life.upper:
        failed += f" ({model.level:.0%} interval: {model.span(rounded(b_life.lower, 2), b_life.upper)})"
    share, low, high = reliability.estimate, reliability.lower, reliability.upper
    share = as_supported(share, low, high)[0] if share < 0.5 else 1 - as_supported(1 - share, 1 - high, 1 - low)[0]
    use = f"At {described(model.fit.use)}, " if model.fit and model.fit.use else ""
    return f"{use}{percent(share)} of units last to {model.time(asked.time)}, and {failed}."


def _requirement(model: DecisionModel, asked: Asked, figures: LifeFigures, required: float) -> str:
    found = figures.meets(asked.b_percent, required, asked.confidence_percent / 100)
    life, sure = f"the B{asked.b_percent:g} life", f"with {asked.confidence_percent:g}% confidence"
    life += f" at {described(model.fit.use)}" if model.fit and model.fit.use else ""
    least, most = rounded_down(found.bounds.lower, 2), -rounded_down(-found.bounds.upper, 2)
    # Rounding must not carry a bound across the requirement.
    low = model.time(found.bounds.lower if least < required <= found.bounds.lower else least)
    high, wanted = model.time(found.bounds.upper if most >= required else most), model.time(required)
    if not model.is_fitted:
        return (
            f"On this curve {life} {'meets' if found.outcome == 'shown' else 'falls short of'} the {wanted} required."
        )
    if found.outcome == "shown":
        at_least = f"is at least {low}" if found.bounds.lower < math.inf else "is never reached"
        shown = "Shown"
        if model.longest and required > model.longest:
            shown += f", provided that no new kind of failure sets in after the {model.time(model.longest)} observed"
        return f"{shown}: {sure} {life} {at_least}, which meets the {wanted} required."
    if found.outcome == "refuted":
        return f"Refuted: {sure} {life} is at most {high}, short of the {wanted} required."
    return (
        f"Undecided: the data neither show nor refute that {life} is at least {wanted}. "
        f"All that can be claimed {sure} is {low}. Treat the requirement as not met until more time in service or "
        "on test settles it."
    )
