"""The Decide page's questions, each answered in a sentence with its charts and caveats."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bathtub_core.charts import decisions as charts
from bathtub_core.charts.style import Figure, rate_title, time_title
from bathtub_core.data import LifeData
from bathtub_core.decisions import (
    BurnIn,
    BurnInCosts,
    Forecast,
    LifeFigures,
    empirical_replacement_age,
    forecast_failures,
    forecast_returns,
    optimal_burn_in,
    optimal_replacement,
)
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.forecast import expected_failures
from bathtub_core.decisions.replacement import dip_before
from bathtub_core.fitting import Fit, Interval
from bathtub_core.fitting.intervals import METHOD_NAMES
from bathtub_core.models import Distribution
from bathtub_core.report.tables import Row
from bathtub_core.report.trust import Basis
from bathtub_core.text import counted, number, percent

OTHERS = "Under the other models that fit about as well"
Asked = Any  # Questions with every blank filled in


@dataclass(frozen=True)
class Answer:
    sentence: str
    charts: list[Figure | None] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    others: list[Row] = field(default_factory=list)
    details: list[Row] = field(default_factory=list)


def life_figures(basis: Basis, asked: Asked) -> Answer:
    figures = LifeFigures(basis.source, basis.level, basis.progress)
    b_name = f"B{asked.b_percent:g} life"
    reliability, b_life = figures.reliability(asked.time), figures.b_life(asked.b_percent)
    mission = figures.mission(asked.age, asked.mission)

    def row(label: str, found: Interval, show: Callable[[float], str]) -> Row:
        limits = {f"{basis.level:.0%} interval": f"{show(found.lower)} to {show(found.upper)}"}
        known = limits | {"Method": METHOD_NAMES[found.method]} if isinstance(basis.source, Fit) else {}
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
    failed = f"{asked.b_percent:g}% have failed by {basis.time(b_life.estimate)}"
    failed = failed if b_life.estimate < math.inf else f"fewer than {asked.b_percent:g}% ever fail"
    return Answer(
        f"{percent(reliability.estimate)} of units last {basis.time(asked.time)}, and {failed}.",
        [
            charts.survival_chart(
                basis.curve, basis.unit, basis.longest, {"Your time": asked.time, b_name: b_life.estimate}
            ),
            charts.residual_life_chart(basis.curve, basis.unit, basis.longest, asked.age),
        ],
        disputes + basis.caveats(max(asked.time, b_life.estimate, asked.age + asked.mission), whole_life=True),
        others,
        details,
    )


def burn_in(basis: Basis, asked: Asked) -> Answer:
    aim = asked.burn_in_aim
    costs = BurnInCosts(asked.cost_per_time, asked.cost_per_loss, asked.cost_per_claim, asked.warranty)

    def solve(d: Distribution) -> BurnIn:
        mission = asked.mission if aim == "mission" else None
        return optimal_burn_in(
            d, mission=mission, costs=costs if aim == "cost" else None, longest=asked.longest_burn_in
        )

    best = solve(basis.d)
    what, show, title = {
        "life": ("the mean life of a shipped unit", basis.time, time_title(basis.unit, "Mean life left")),
        "mission": (f"the chance of lasting {basis.time(asked.mission)}", percent, "Mission reliability"),
        "cost": ("the cost per unit shipped", number, "Cost per unit shipped"),
    }[aim]
    left = (
        f"a mean life of {basis.time(best.mean_residual_life)}"
        if best.mean_residual_life < math.inf
        else "an infinite mean life"
    )
    if best.duration == 0:
        sentence = f"Do not burn in: it cannot improve {what}. No units are lost, and they ship with {left}."
    elif math.isinf(best.duration):
        sentence = (
            f"There is no best length: every further stretch of burn-in improves {what}, and loses more units. "
            "Enter the longest burn-in that you can afford."
        )
    else:
        sentence = (
            f"Burn in for {basis.time(best.duration)}: "
            f"{what} goes from {show(best.value_without)} to {show(best.value)}. "
            f"You lose {percent(best.share_lost)} of the units, and the rest ship with {left}."
        )
    others, disputes = basis.under_others(
        lambda d: {"Burn-in": (b := solve(d)).duration, "Units lost (%)": 100 * b.share_lost}, "no best length"
    )
    reach = best.duration + {"life": 0, "mission": asked.mission, "cost": asked.warranty}[aim]
    chart = charts.burn_in_chart(basis.curve, basis.unit, basis.longest, best, title)
    return Answer(sentence, [chart], disputes + basis.caveats(reach, whole_life=aim == "life"), others)


def replacement(basis: Basis, asked: Asked) -> Answer:
    planned, unplanned = asked.planned_cost, asked.failure_cost
    best = optimal_replacement(basis.d, planned, unplanned)
    per_time = rate_title(basis.unit, "").strip(" ()")
    if math.isfinite(best.age):
        sentence = (
            f"Replace at {basis.time(best.age)}: that costs {number(best.cost_rate)} {per_time}, "
            f"{percent(best.saving)} less than the {number(best.run_to_failure_rate)} of running to failure."
        )
    else:
        why = (
            "a failure costs no more than a planned replacement"
            if unplanned <= planned
            else "replacing early never pays"
        )
        sentence = f"Run to failure: {why}. That costs {number(best.cost_rate)} {per_time}."
    empirical = empirical_replacement_age(basis.observed.data, planned, unplanned) if basis.observed else None
    if empirical is not None:
        seen = (
            f"replace at {basis.time(empirical)}"
            if empirical < math.inf
            else "nothing is gained by replacing at any observed age"
        )
        sentence += f" From the data alone, without a model: {seen}."
    others, disputes = basis.under_others(
        lambda d: {
            "Replacement age": (r := optimal_replacement(d, planned, unplanned)).age,
            "Saving (%)": 100 * r.saving,
        },
        "never",
    )
    figures = [charts.cost_rate_chart(basis.curve, basis.unit, basis.longest, best, rate_title(basis.unit, "Cost"))]
    tangent = (
        charts.tangent_chart(basis.curve, best, planned / (unplanned - planned), basis.observed, empirical)
        if unplanned > planned
        else None
    )
    if basis.longest and best.age > basis.longest and (dip := dip_before(basis.d, best, basis.longest)):
        disputes.insert(
            0,
            f"Among the ages that were observed, the model's cheapest is {basis.time(dip)}. Waiting longer wins only "
            "if the units that outlive the data last as long as the model supposes.",
        )
    return Answer(sentence, [*figures, tangent], disputes + basis.caveats(best.age, whole_life=True), others)


def forecast(basis: Basis, asked: Asked) -> Answer:
    if basis.observed is None:
        return Answer("A forecast needs survivors. Turn on “Overlay the data” on Explore to use the current data's.")
    data = basis.observed.data
    if not data.n_censored:
        return Answer("Every unit in these data has already failed, so there are no survivors to forecast for.")
    require_positive("The time ahead", asked.horizon)
    found = forecast_failures(basis.source, data, asked.horizon, progress=basis.progress)
    lead = f"Of the {counted(found.units, 'unit')} still running, expect {number(found.expected)} to fail in the next"
    return _count_answer(basis, asked, data, found, asked.horizon, f"{lead} {basis.time(asked.horizon)}")


def warranty_returns(basis: Basis, asked: Asked) -> Answer:
    found = forecast_returns(basis.source, asked.batch, asked.warranty, progress=basis.progress)
    lead = f"Of {counted(found.units, 'new unit')}, expect {number(found.expected)} back within "
    lead += basis.time(asked.warranty)
    return _count_answer(basis, asked, LifeData.from_times([0], [False], [asked.batch]), found, asked.warranty, lead)


def _count_answer(basis: Basis, asked: Asked, fleet: LifeData, found: Forecast, horizon: float, lead: str) -> Answer:
    if not 0 < asked.service_percent < 100:
        raise ValueError(f"The service level must lie between 0 and 100%, not {asked.service_percent:g}%.")
    low, high = found.interval(basis.level)
    spares = counted(found.spares(asked.service_percent / 100), "spare")
    horizons = np.linspace(0, horizon, 41)
    # A few very old units do not make the whole forecast a guess.
    oldest = float(
        np.quantile(fleet.lower[~fleet.failed], 0.9, weights=fleet.count[~fleet.failed], method="inverted_cdf")
    )
    seen = None if basis.longest is None else basis.longest - oldest
    others, disputes = basis.under_others(
        lambda d: {"Expected failures": expected_failures(d, fleet, horizons[-1:])[0]}
    )
    return Answer(
        f"{lead} ({basis.level:.0%} prediction interval: {low:,} to {high:,}). "
        f"Stock {spares} to be {asked.service_percent:g}% sure of having enough.",
        [
            charts.forecast_chart(
                basis.curve, basis.unit, horizons, expected_failures(basis.d, fleet, horizons), found, basis.level, seen
            )
        ],
        disputes + basis.caveats(oldest + horizon),
        others,
    )


QUESTIONS: dict[str, tuple[str, Callable[[Basis, Asked], Answer]]] = {
    "Life figures": ("How long do units last?", life_figures),
    "Burn-in": ("How long should new units be run before they ship?", burn_in),
    "Replacement": ("At what age should a working unit be replaced?", replacement),
    "Forecast": ("How many of the running units will fail soon?", forecast),
    "Warranty": ("How many of a new batch will come back?", warranty_returns),
}
