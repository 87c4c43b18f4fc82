"""A fit's status in plain words."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bathtub_core.data import LifeData
from bathtub_core.data.conditions import pooling_warning
from bathtub_core.data.datasets import caveat_for
from bathtub_core.data.terms import terms_of
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import Model
from bathtub_core.models.repair_processes import AS_OLD
from bathtub_core.nonparametric.differences import suspected
from bathtub_core.text import counted, listed, number, percent

FAILURES_PER_PARAMETER = 5
MOST_REPAIRS = 5_000_000
NO_CONDITIONS = "The flexible spline takes no conditions. Fit it to one level at a time, or choose another model."
NO_TREND = "These data do not determine even whether the rate rises or falls. Choose the Exponential model."


def obstacle(data: LifeData, sample: Sample, model: Model, fixed: Mapping[str, float]) -> str:
    """Why these data cannot determine this model, if that is plain before any search."""
    free = len(model.parameters) - len(fixed) + sample.n_slopes
    distinct = sum(len(rows.times) for rows in (sample.failures, sample.early, sample.intervals))
    event = terms_of(data).event
    remedy = "Choose a model with fewer parameters, or fix one at a known value."
    if model.base and (unfit := variant_obstacle(data, model)):
        return unfit
    if not (terms_of(data).has_lives or (model.base or model).as_rate):
        return "This model makes no sense as a rate of repairs. Choose one of those that comparing all models ranks."
    if not data.has_ages and model.key != "exponential":
        return "These data give no ages, so they cannot show a shape. Choose the Exponential model, a constant rate."
    if sample.n_slopes and model.has_an_end:
        return "A model with a maximum or a failure-free life cannot be fitted under conditions. Choose another."
    if sample.n_slopes and (timed := [name for name in fixed if model.parameter(name).has_time_unit]):
        return f"{model.parameter(timed[0]).label} changes with the conditions, so it cannot be fixed. Free it."
    if free and not data.n_failed:
        return f"There are no {event}s, so nothing says how long units last. A fit needs at least one."
    if free and sample.size == len(sample.early.times):
        return "Every unit had failed by its first inspection, so nothing says how long units last."
    if data.n_failed < free:
        return f"Too few {event}s: {data.n_failed} cannot determine {free} parameters. {remedy}"
    if distinct < free:
        where = f"All {event}s are at one time" if distinct == 1 else f"The {event}s fall at only {distinct} times"
        return f"{where}, too few to determine {free} parameters. {remedy}"
    oldest = sample.ages.oldest * sample.ages.unit
    if fixed.get("eta", np.inf) < oldest * (1 - 1e-15) and fixed.get("beta") != 0:
        return f"A unit lived to {number(oldest)}, beyond the fixed maximum life. Fix it at a larger value."
    return ""


def variant_obstacle(data: LifeData, model: Model) -> str:
    """Why these data cannot show that machines differ, or what a repair does."""
    if not data.n_systems:
        return 'This model needs a repair log. Read the data with kind="repairs", or choose another.'
    if "frailty_variance" in model.names and data.n_systems < 2:
        return "One system cannot show how systems differ. Choose a model without that."
    if model.repair != AS_OLD and (
        data.has_intervals or data.entry[~data.failed].any() or data.n_failed > MOST_REPAIRS
    ):
        return (
            f"What a repair does shows only in a log of every repair's age since new, of up to {MOST_REPAIRS:,}. "
            "Choose a model whose repairs leave the age as it was."
        )
    return ""


def nothing_found(model: Model, fixed: Mapping[str, float]) -> str:
    if fixed:
        return "With the fixed values these data are impossible, or fit only through a spike. Change or free them."
    if model.starts_steeply:
        return (
            "The likelihood has no regular maximum: it grows without end as the failure-free life nears the first "
            "failure. Use the Weibull model, or fix that life at a known value."
        )
    remedy = "fix the maximum life" if model.max_life else "choose a simpler model"
    return (
        "The likelihood has no regular maximum: it grows only by piling density onto single times. "
        f"Say what the times were rounded to, or {remedy}."
    )


def smoothness(effective_parameters: float) -> str:
    return f"The data chose its smoothness, which is worth {effective_parameters:g} parameters; a Weibull has 2."


def verdict(solution: Solution) -> str:
    if solution.unbounded:
        found = (
            "The likelihood grows without real meaning if the hazard spikes or jumps at a single failure, "
            "so this is the best regular local maximum."
        )
        found += "" if solution.is_regular else f" It lies on the edge of the model: {_edge(solution)}"
    elif not solution.is_regular:
        found = f"The best fit lies on the edge of this model: {_edge(solution)}"
    elif solution.space.free or solution.space.pinned:
        found = "The fit reached a verified maximum of the likelihood."
    else:
        found = "Every parameter is fixed, so nothing was estimated."
    return f"{found} {_maximum_life(solution.shown)}".strip()


def warnings(
    data: LifeData, solution: Solution, estimated: int, params: Mapping[str, float], stress: Mapping[str, str]
) -> tuple[str, ...]:
    pooled = data
    if stress:  # what the laws explain would hide what they leave
        others = {name: values for name, values in data.labels.items() if name not in stress}
        pooled = replace(solution.shown.aligned(data), group=None, conditions=others)
    found = list(filter(None, [caveat_for(data), pooling_warning(data, suspected(pooled))]))
    if data.n_failed < FAILURES_PER_PARAMETER * estimated:
        found.append(
            f"Warning: {counted(data.n_failed, terms_of(data).event)} can hardly support "
            f"{counted(estimated, 'parameter')}; about {FAILURES_PER_PARAMETER} for each are needed, so treat the "
            "estimates as rough."
        )
    if solution.spikes_on_one_interval:
        found.append("Warning: this fit owes much of its likelihood to a spike on one narrow interval.")
    youngest = data.entry.min()
    if stress and youngest:
        youngest = solution.sample.entries.times[0] * solution.sample.ages.unit
    if youngest and not solution.sample.is_log and (lost := solution.shown.distribution.cdf(youngest)) > 0.5:
        found.append(
            f"Warning: by this fit {percent(lost)} of units fail before the youngest age at entry. The data say "
            "nothing about that, so trust only figures for units of the ages observed."
        )
    values = solution.values
    overflowed = [
        p.symbol
        for p in solution.space.free
        if values[p.name] != 0 and p.has_time_unit and not 1e-305 < abs(params[p.name]) < np.inf
    ]
    if overflowed and solution.turns_into is None:
        found.append(
            f"In this time unit {listed(overflowed)} cannot be written as a number; the curves are not affected."
        )
    return tuple(found)


def _edge(solution: Solution) -> str:
    moves = _runaways(solution)
    if solution.turns_into:
        simpler = solution.turns_into.space.model.name
        return f"it turns into the {simpler} model, whose curve is shown. Its own parameters get no standard errors."
    where = f"as {listed(moves)}" if moves else "along a ridge"
    return (
        f"the likelihood is level or still rising {where}, where it turns into a simpler form. "
        "The curve fits the data, but the parameters are not pinned down and get no standard errors."
    )


def _runaways(solution: Solution) -> list[str]:
    """The parameters that have gone far towards an end of their range, and which end."""
    moves = []
    spreads = np.linalg.norm(solution.optimum.axes, axis=1)
    for parameter, z, spread in zip(solution.space.free, solution.optimum.z, spreads, strict=False):  # slopes follow
        if abs(z) > 10 or (abs(z) > 5 and spread > 10):
            low = "the longest time" if parameter.name == "eta" else number(parameter.domain.ends[0])
            moves.append(f"{parameter.symbol} → {number(parameter.domain.ends[1]) if z > 0 else low}")
    return moves


def _maximum_life(solution: Solution) -> str:
    life = solution.distribution.max_life
    if not np.isfinite(life):
        return ""
    how = "was estimated by maximum likelihood"
    if "eta" in solution.space.fixed:
        how = "was fixed by you"
    elif solution.space.pinned.get("eta") == "rule":
        how = "was set just past the longest time, by the rule of Wang, Yu and Li"
    elif solution.space.pinned.get("eta") == "oldest":
        how = "is the longest time, which is its maximum-likelihood estimate"
    return f"The maximum life, {number(life, 6)}, {how}."
