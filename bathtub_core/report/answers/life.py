"""How long units last, and whether that meets a requirement."""

from __future__ import annotations

import math
from collections.abc import Callable

from bathtub_core.charts import decisions as charts
from bathtub_core.decisions import LifeFigures
from bathtub_core.fitting import Interval
from bathtub_core.report.analysis import Asked
from bathtub_core.report.answers.answer import Answer
from bathtub_core.report.tables import Row
from bathtub_core.report.trust import Basis
from bathtub_core.text import number, percent

VAGUE = 10  # the ratio between an interval's ends at which its estimate should not be planned on


def life_estimates(basis: Basis, asked: Asked) -> str:
    figures = LifeFigures(basis.d)
    return _lasting(basis, asked, figures.reliability(asked.time), figures.b_life(asked.b_percent))


def life_figures(basis: Basis, asked: Asked) -> Answer:
    figures = LifeFigures(basis.source, basis.level, basis.progress)
    b_name = f"B{asked.b_percent:g} life"
    reliability, b_life = figures.reliability(asked.time), figures.b_life(asked.b_percent)
    mission = figures.mission(asked.age, asked.mission)

    def row(label: str, found: Interval, show: Callable[[float], str]) -> Row:
        limits = {f"{basis.level:.0%} interval": f"{show(found.lower)} to {show(found.upper)}"}
        known = limits | {"Method": basis.method_name(found)} if basis.is_fitted else {}
        return {"Figure": label, "Estimate": show(found.estimate)} | known

    unit = f" ({basis.unit or 'time units'})"
    details = [
        row(f"Reliability at {basis.time(asked.time)}", reliability, percent),
        row(b_name + unit, b_life, number),
        row("Mean life" + unit, figures.mean(), number),
        row(f"Mean life left at age {number(asked.age)}{unit}", figures.residual_life(asked.age), number),
        row(f"Chance that a unit of age {number(asked.age)} lasts {basis.time(asked.mission)} more", mission, percent),
    ]
    others, disputes = basis.under_others(
        lambda d: {
            "Reliability (%)": 100 * d.sf(asked.time),
            b_name: d.ppf(asked.b_percent / 100),
            "Mean life": d.mean(),
            "Mean life left": LifeFigures(d).residual_life(asked.age).estimate,
            "Mission chance (%)": 100 * LifeFigures(d).mission(asked.age, asked.mission).estimate,
        }
    )
    lasting = _lasting(basis, asked, reliability, b_life)
    required = asked.required_life
    if required is None and b_life.upper > VAGUE * b_life.lower and b_life.estimate < math.inf:
        safe = min(b_life.lower, basis.longest or math.inf)
        lasting += f" The data cannot pin the {b_name} down: meanwhile count on no more than {basis.time(safe)}."
    sentences = [lasting, ""] if required is None else [_requirement(basis, asked, figures, required), lasting]
    marks = {"Your time": asked.time, b_name: b_life.estimate}
    return Answer(
        sentences[0],
        [
            charts.survival_chart(basis.curve, basis.unit, basis.longest, marks),
            charts.residual_life_chart(basis.curve, basis.unit, basis.longest, asked.age),
        ],
        disputes + basis.caveats(max(asked.time, b_life.estimate, asked.age + asked.mission), whole_life=True),
        others,
        details,
        sentences[1],
    )


def _lasting(basis: Basis, asked: Asked, reliability: Interval, b_life: Interval) -> str:
    failed = f"fewer than {asked.b_percent:g}% ever fail"
    if b_life.estimate < math.inf:
        failed = f"{asked.b_percent:g}% have failed by {basis.time(b_life.estimate)}"
    if b_life.lower < b_life.upper:
        failed += f" ({basis.level:.0%} interval: {basis.span(b_life.lower, b_life.upper)})"
    return f"{percent(reliability.estimate)} of units last {basis.time(asked.time)}, and {failed}."


def _requirement(basis: Basis, asked: Asked, figures: LifeFigures, required: float) -> str:
    found = figures.meets(asked.b_percent, required, asked.confidence_percent / 100)
    life, sure = f"the B{asked.b_percent:g} life", f"with {asked.confidence_percent:g}% confidence"
    low, high, wanted = basis.time(found.bounds.lower), basis.time(found.bounds.upper), basis.time(required)
    if not basis.is_fitted:
        return (
            f"On this curve {life} {'meets' if found.outcome == 'shown' else 'falls short of'} the {wanted} required."
        )
    if found.outcome == "shown":
        at_least = f"is at least {low}" if found.bounds.lower < math.inf else "is never reached"
        shown = "Shown"
        if basis.longest and required > basis.longest:
            shown += f", provided that no new kind of failure sets in after the {basis.time(basis.longest)} observed"
        return f"{shown}: {sure} {life} {at_least}, which meets the {wanted} required."
    if found.outcome == "refuted":
        return f"Refuted: {sure} {life} is at most {high}, short of the {wanted} required."
    return (
        f"Undecided: the data neither show nor refute that {life} is at least {wanted}. "
        f"All that can be claimed {sure} is {low}. Treat the requirement as not met until more time in service or "
        "on test settles it."
    )
