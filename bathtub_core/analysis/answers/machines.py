"""How often machines need a repair, how they differ, and what a repair does."""

import math
from functools import partial

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.answers.counts import service_level, sight_of
from bathtub_core.analysis.decision_model import BEYOND, RUNAWAY, USELESS, DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import answer_chart, plain_axes
from bathtub_core.charts.groups import league_chart, work_chart
from bathtub_core.charts.style import Figure, ceiling, time_title
from bathtub_core.data import Array
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.decision import curves_allowed
from bathtub_core.decisions.fleet import Machines
from bathtub_core.decisions.forecast import drawn_curves, is_to_plan_for
from bathtub_core.fitting import Fit, Ranking, fit
from bathtub_core.fitting.recommendation import has_clusters
from bathtub_core.models import Distribution
from bathtub_core.models.age_grids import EVEN
from bathtub_core.text import as_supported, counted, listed, number, rounded
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.intervals import folded_interval

MOST_LISTED, MOST_DRAWN, MOST_IN_SIGHT = 200, 20, 8  # machines, the worst first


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
    return _spread(_frailty_variance(f, level), level)


def _frailty_variance(f: Fit, level: float) -> Interval | None:
    is_free = "frailty_variance" in f.estimates.keys() - f.fixed.keys()
    return folded_interval(f, "frailty_variance", level) if is_free else None


def _spread(found: Interval | None, level: float) -> str:
    if found is None:
        return ""
    usual, least, most = (f"{math.sqrt(variance):.0%}" for variance in (found.estimate, found.lower, found.upper))
    if not found.lower:
        return f"The machines may be alike, though their own rates could scatter by up to {most} of the mean."
    limits = f"{level:.0%} interval: {least} to {most}"
    return f"The machines differ: their own rates scatter by about {usual} of the mean ({limits})."


def bad_machines(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The time ahead", asked.horizon)
    log, level, (machines, factor, worst, spread) = model.data, model.level, model.remembered(_unlike_machines)
    (ahead, _), repairs = machines.ahead(asked.horizon), machines.histories.repairs
    if model.runs_away(asked.horizon) or ahead.sum() > RUNAWAY**2 * (log.n_failed + 1):
        raise ValueError(f"The repairs of the next {model.time(asked.horizon)} are {BEYOND}. Ask about a shorter time.")
    spares = machines.counts(ahead, service_level(asked), worst)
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
        | {f"Repairs in {coming}": rounded(ahead[i], 3), "Spares": int(stock)}
        for i, stock, (name, each) in zip(worst, spares, figures.items(), strict=True)
    ]
    drawn = dict([*figures.items()][:MOST_DRAWN])
    league = league_chart(drawn, "Each machine's rate against the mean", model.unit, level)
    charts: list[Figure | None] = [_work_chart(model, asked, ahead, spares), league]
    stock = f" For the worst, stock {counted(int(spares[0]), 'spare')} to be {asked.service_percent:g}% sure."
    sight = model.remembered(sight_of, None)
    work += stock if asked.horizon <= sight else f" The data see only {model.time(sight)} ahead: the rest is a guess."
    facts = {"Repairs to come": number(rounded(ahead.sum(), 2)), "From the worst": number(rounded(ahead[worst[0]], 2))}
    facts["Spares for it"] = f"{int(spares[0]):,}"
    how = "A machine's figure blends its own record with the fleet's, so a short record stays near the mean."
    how += f" The table lists the worst {MOST_LISTED}." * (len(ahead) > MOST_LISTED)
    how += " Spares are for each machine alone. A shared stock needs fewer: see the forecast."
    return Answer(f"{sentence} {work}", charts, details=rows, support=spread, assumed=how, facts=facts)


def _work_chart(model: DecisionModel, asked: Asked, ahead: Array, spares: Array) -> Figure:
    machines, _, worst, _ = model.remembered(_unlike_machines)
    worst, level = worst[:MOST_IN_SIGHT], model.level
    low, high = (machines.counts(ahead, (1 + side * level) / 2, worst) for side in (-1, 1))
    names, most = [model.data.systems[i] for i in worst], model.remembered(_most_work, asked.spans["horizon"][1])
    return work_chart(names, Interval(ahead[worst], low, high, "posterior"), spares[: len(worst)], level, most)


def _most_work(model: DecisionModel, horizon: float) -> float:
    machines, _, worst, _ = model.remembered(_unlike_machines)
    return float(machines.counts(machines.ahead(horizon)[0], 0.995, worst[:MOST_IN_SIGHT]).max())


def _unlike_machines(model: DecisionModel) -> tuple[Machines, Interval, Array, str]:
    """Always with a frailty, whichever model the other answers use. The array has the places of the worst."""
    log, own = model.data, model.fit
    assert own
    f = own if own.frailty else fit(log, "weibull" if own.is_flexible else own.model, frailty=True, repair=own.repair)
    variance = _frailty_variance(f, model.level)
    machines = Machines.of(log, f.curve, variance.upper if variance else 0)
    factor = machines.factors(model.level)
    worst = np.lexsort((-machines.histories.repairs, -factor.estimate.round(4)))[:MOST_LISTED]
    return machines, factor, worst, _spread(variance, model.level)


def between_repairs(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The system's age", age := asked.system_age)
    ages, table = asked.spans["system_age"][1] * EVEN, curves_allowed(model.source, model.level)
    rows, between, so_far = 1 / table.hazard(ages), 1 / table.hazard(age), table.cumulative_hazard(age)
    between[0], so_far[0] = 1 / max(model.d.hazard(age), 1e-300), model.d.cumulative_hazard(age)
    usual = model.data.total_time / model.data.n_failed

    def show(time: float) -> str:
        return BEYOND if time > RUNAWAY * max(usual, model.scale) else number(0 if time < USELESS * usual else time)

    least = between.min()
    if isinstance(model.source, Ranking):  # a barely allowed curve can leap at the last age
        draws, own = drawn_curves(model.source)
        rates = draws.hazard(age)[1:]
        planned_for = rates[own:][is_to_plan_for(rates, own)[own:]]
        least = np.clip(1 / np.quantile(planned_for, (1 + model.level) / 2), least, between[0])
    every, low, high = map(show, as_supported(between[0], least, between.max()))
    sentence = f"At an age of {model.time(age)}, the mean time between repairs is {every}"
    sentence += f" {model.unit}".rstrip() * (every != BEYOND) + f" ({model.level:.0%} interval: {low} to {high})."
    sentence += " A sharp wear-out at that age cannot be ruled out." * bool(between.min() < least / 2)
    most = RUNAWAY * (so_far[0] + 1)
    counts = [BEYOND if each > most else number(each, 3) for each in (so_far[0], so_far.min(), so_far.max())]
    require_positive("The time ahead", asked.horizon)
    coming = float(model.d.cumulative_hazard(age + asked.horizon) - so_far[0])
    next_ones = BEYOND if coming > most or model.runs_away(age + asked.horizon) else number(rounded(coming, 2))
    figures = {time_title(model.unit, "Time between repairs at that age"): [every, low, high]}
    figures["Repairs for each system by that age"] = counts
    details: list[Row] = [
        {"Figure": label, "Estimate": estimate, f"{model.level:.0%} interval": " to ".join(limits)}
        for label, (estimate, *limits) in figures.items()
    ]

    def under(d: Distribution) -> dict[str, float]:
        return {"Time between repairs": 1 / max(d.hazard(age), 1e-300), "Repairs by then": d.cumulative_hazard(age)}

    y, marks = time_title(model.unit, "Time between repairs"), {"Your age": (age, between[0])}
    marks["After the time ahead"] = age + asked.horizon, 1 / max(model.d.hazard(age + asked.horizon), 1e-300)
    axes = plain_axes(time_title(model.unit, "Age"), ages[-1], y, 1.3 * ceiling(rows[0]))
    chart = answer_chart("How the time between repairs changes", model.curve, axes, ages, rows, marks, model.longest)
    facts = {"Between repairs": every, "Repairs by then": counts[0], "In the time ahead": next_ones}
    caveats, rest = model.caveats(age, from_new=age < model.start), partial(model.under_others, under, number)
    return Answer(sentence, [chart], caveats, details=details, facts=facts, rest=rest)
