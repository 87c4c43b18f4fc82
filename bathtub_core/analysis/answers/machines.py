"""How machines differ, and what a repair does."""

import math

import numpy as np

from bathtub_core.analysis.answers.ages import Doubt
from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import answer_curve
from bathtub_core.charts.groups import league_chart
from bathtub_core.charts.style import time_title
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.fleet import Machines, optimal_overhaul
from bathtub_core.fitting import Fit, fit
from bathtub_core.fitting.recommendation import has_clusters
from bathtub_core.text import as_supported, counted, listed, number, per, percent, rounded
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.intervals import folded_interval

MOST_LISTED, MOST_DRAWN = 200, 20  # machines, the worst first


def repair_effect(f: Fit, level: float) -> str:
    """What the fit says that a repair does, if anything."""
    if has_clusters(f):
        return "Repairs come in clusters: the next is likeliest soon after the last. That is no sign that they help."
    if "age_kept" not in f.estimates.keys() - f.fixed.keys():
        return "Each repair is taken to make the machine as good as new." if not f.age_kept else ""
    kept = folded_interval(f, "age_kept", level)
    if kept.upper - kept.lower > 0.9:
        return "The data cannot tell how much of a machine's age a repair takes away."
    taken, most, least = (f"{1 - share:.0%}" for share in (kept.estimate, kept.lower, kept.upper))
    what = "the machine's age" if f.repair == "kijima2" else "the age gained since the repair before"
    return f"A repair takes away about {taken} of {what} ({level:.0%} interval: {least} to {most})."


def spread_of_machines(f: Fit, level: float) -> str:
    if "frailty_variance" not in f.estimates.keys() - f.fixed.keys():
        return ""
    found = folded_interval(f, "frailty_variance", level)
    usual, least, most = (f"{math.sqrt(variance):.0%}" for variance in (found.estimate, found.lower, found.upper))
    if not found.lower:
        return f"The machines may be alike, though their own rates could scatter by up to {most} of the mean."
    limits = f"{level:.0%} interval: {least} to {most}"
    return f"The machines differ: their own rates scatter by about {usual} of the mean ({limits})."


def bad_machines(model: DecisionModel, asked: Asked) -> Answer:
    """Always with a frailty, whichever model the other answers use."""
    require_positive("The time ahead", asked.horizon)
    log, level, own = model.data, model.level, model.fit
    assert own
    f = own if own.frailty else fit(log, "weibull" if own.is_flexible else own.model, frailty=True, repair=own.repair)
    machines = Machines.of(log, f.curve)
    factor, (ahead, _), repairs = machines.factors(level), machines.ahead(asked.horizon), machines.histories.repairs
    worst = np.lexsort((-ahead, -factor.estimate.round(4)))[:MOST_LISTED]
    bad, coming = [log.systems[i] for i in worst if factor.lower[i] > 1], f"the next {model.time(asked.horizon)}"
    sentence = "No machine needs more repairs than chance and its age explain."
    if bad:
        names = listed(bad, most=5, total=int((factor.lower > 1).sum()))
        sentence = f"Beyond chance, {names} fail{'s' * (not bad[1:])} more often than the mean machine."
    few = 1 + int(np.searchsorted(np.cumsum(np.sort(ahead)[::-1]), ahead.sum() / 2))
    work = f"Half of the repairs in {coming} should come from {few:,} of the {counted(len(ahead), 'machine')}."
    figures = {
        log.systems[i]: Interval(factor.estimate[i], factor.lower[i], factor.upper[i], "posterior") for i in worst
    }
    rows: list[Row] = [
        {"Machine": name, "Repairs so far": int(repairs[i]), "Times the mean rate": rounded(each.estimate, 3)}
        | {f"{level:.0%} interval": f"{number(each.lower, 2)} to {number(each.upper, 2)}"}
        | {f"Repairs in {coming}": rounded(ahead[i], 3)}
        for i, (name, each) in zip(worst, figures.items(), strict=True)
    ]
    drawn = dict([*figures.items()][:MOST_DRAWN])
    chart = league_chart(drawn, "Each machine's rate against the mean", model.unit, level)
    how = "A machine's figure blends its own record with the fleet's, so a short record stays near the mean."
    how += f" The table lists the worst {MOST_LISTED}." * (len(ahead) > MOST_LISTED)
    return Answer(f"{sentence} {work}", [chart], details=rows, support=spread_of_machines(f, level), assumed=how)


def overhaul(model: DecisionModel, asked: Asked) -> Answer:
    best = optimal_overhaul(model.source, model.data, asked.planned_cost, asked.failure_cost)
    doubt = Doubt.of(best.alternatives(model.level), inaction=math.inf)
    sentence = "Do not overhaul: at these costs, repairing on failure is cheapest."
    if best.age < math.inf:
        sentence = (
            f"Overhaul a machine once it has run {model.with_limits(best.age, doubt.low, doubt.high, 'range')} since "
            f"its last repair or overhaul. That costs {number(model.brief(best.cost_rate))} {per(model.unit)}, "
            f"{percent(rounded(best.saving, 2))} less than waiting for failures."
        )
    if doubt.whether:
        ages = model.span(*as_supported(best.age, doubt.low, doubt.high)[1:], "never")
        guess = f"after {model.time(model.brief(best.age))}" if best.age < math.inf else "never"
        sentence = (
            f"The data cannot decide whether overhauls pay: the best interval may be {ages}. The best guess is {guess}."
        )
    usual = best.age if best.age < math.inf else asked.failure_cost / best.run_to_failure_rate
    gaps, titles = usual * np.linspace(0.3, 3, 80), (time_title(model.unit, "Interval"), f"Cost {per(model.unit)}")
    marked = min(best.age, gaps[-1])
    chart = answer_curve("The cost of each interval", gaps, best.curve(gaps), (marked, best.cost_rate), "Best", titles)
    assumed = (
        f"Assumed costs: {asked.planned_cost:g} for an overhaul, {asked.failure_cost:g} for a failure and its repair. "
        "An overhaul is taken to do as much for a machine as a repair does."
    )
    details = doubt.table(model, "Interval", best.age)
    return Answer(sentence, [chart], details=details, support=doubt.stakes(model), assumed=assumed)
