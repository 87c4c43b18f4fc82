"""Which findings hold of a fit: why there is none, how it ended, and what to beware of."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from bathtub_core.data import LifeData
from bathtub_core.data.conditions import pooling_warning
from bathtub_core.data.datasets import caveat_for
from bathtub_core.data.terms import terms_of
from bathtub_core.findings.status import Finding, Status
from bathtub_core.fitting.sample import Sample
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import Model
from bathtub_core.models.repair_processes import AS_OLD
from bathtub_core.nonparametric.differences import suspected
from bathtub_core.text import counted, listed, number, percent

FAILURES_PER_PARAMETER = 5
MOST_REPAIRS = 5_000_000


def obstacle(data: LifeData, sample: Sample, model: Model, fixed: Mapping[str, float]) -> Finding | None:
    """Why these data cannot determine this model, if that is plain before any search."""
    free, event = len(model.parameters) - len(fixed) + sample.n_slopes, terms_of(data).event
    distinct = sum(len(rows.times) for rows in (sample.failures, sample.early, sample.intervals))
    timed = next((model.parameter(name).label for name in fixed if model.parameter(name).has_time_unit), "")
    oldest = float(sample.ages.oldest * sample.ages.unit)
    holds = {
        Status.NO_RATE: not (terms_of(data).has_lives or (model.base or model).as_rate),
        Status.NO_AGES: not data.has_ages and model.key != "exponential",
        Status.HAS_AN_END: sample.n_slopes and model.has_an_end,
        Status.FIXED_TIME: sample.n_slopes and timed,
        Status.NO_EVENTS: free and not data.n_failed,
        Status.ALL_FAILED: free and sample.size == len(sample.early.times),
        Status.FEW_EVENTS: data.n_failed < free,
        Status.ONE_TIME if distinct == 1 else Status.FEW_TIMES: distinct < free,
        Status.OUTLIVED: fixed.get("eta", np.inf) < oldest * (1 - 1e-15) and fixed.get("beta") != 0,
    }
    count = data.n_failed if data.n_failed < free else distinct
    found = (status(event=event, free=free, count=count, label=timed, age=oldest) for status in holds if holds[status])
    return (variant_obstacle(data, model) if model.base else None) or next(found, None)


def variant_obstacle(data: LifeData, model: Model) -> Finding | None:
    """Why these data cannot show that machines differ, or what a repair does."""
    if not data.n_systems:
        return Status.NO_LOG()
    if "frailty_variance" in model.names and data.n_systems < 2:
        return Status.ONE_SYSTEM()
    is_partial = data.has_intervals or data.entry[~data.failed].any() or data.n_failed > MOST_REPAIRS
    return Status.NO_HISTORY(most=f"{MOST_REPAIRS:,}") if model.repair != AS_OLD and is_partial else None


def nothing_found(model: Model, fixed: Mapping[str, float]) -> Finding:
    spikes = Status.SPIKES_AT_END if model.max_life else Status.ONLY_SPIKES
    return (Status.IMPOSSIBLE if fixed else Status.STEEP_START if model.starts_steeply else spikes)()


def ending(solution: Solution) -> Iterator[Finding]:
    if solution.unbounded:
        yield Status.LOCAL()
    if solution.turns_into:
        yield Status.TURNS_INTO(model=solution.turns_into.space.model.name)
    elif not solution.is_regular:
        yield Status.RIDGE(runaways=_runaways(solution))
    elif not solution.unbounded:
        yield (Status.VERIFIED if solution.space.free or solution.space.pinned else Status.ALL_FIXED)()
    if np.isfinite(life := solution.shown.distribution.max_life):
        space, pins = solution.shown.space, {"rule": Status.END_BY_RULE, "oldest": Status.END_AT_OLDEST}
        pin = "fixed" if "eta" in space.fixed else str(space.pinned.get("eta"))
        yield (pins | {"fixed": Status.END_FIXED}).get(pin, Status.END_ESTIMATED)(age=life)


def warnings(
    data: LifeData, solution: Solution, estimated: int, params: Mapping[str, float], stress: Mapping[str, str]
) -> tuple[str, ...]:
    pooled = data
    if stress:  # what the laws explain would hide what they leave
        others = {name: values for name, values in data.labels.items() if name not in stress}
        pooled = replace(solution.shown.aligned(data), group=None, conditions=others)
    found: list[Finding | str] = [caveat_for(data), pooling_warning(data, suspected(pooled))]
    if data.n_failed < FAILURES_PER_PARAMETER * estimated:
        events, parameters = counted(data.n_failed, terms_of(data).event), counted(estimated, "parameter")
        found.append(Status.ROUGH(events=events, parameters=parameters, each=FAILURES_PER_PARAMETER))
    if solution.spikes_on_one_interval:
        found.append(Status.SPIKE())
    youngest = data.entry.min()
    if stress and youngest:
        youngest = solution.sample.entries.times[0] * solution.sample.ages.unit
    if youngest and not solution.sample.is_log and (lost := solution.shown.distribution.cdf(youngest)) > 0.5:
        found.append(Status.UNSEEN_YOUTH(share=percent(lost)))
    timed = [p for p in solution.space.free if solution.values[p.name] != 0 and p.has_time_unit]
    overflowed = [p.symbol for p in timed if not 1e-305 < abs(params[p.name]) < np.inf]
    if overflowed and solution.turns_into is None:
        found.append(Status.OVERFLOW(symbols=listed(overflowed)))
    return tuple(str(each) for each in found if each)


def _runaways(solution: Solution) -> list[tuple[str, str]]:
    """The parameters that have gone far towards an end of their range, and which end."""
    moves = []
    spreads = np.linalg.norm(solution.optimum.axes, axis=1)
    for parameter, z, spread in zip(solution.space.free, solution.optimum.z, spreads, strict=False):  # slopes follow
        if abs(z) > 10 or (abs(z) > 5 and spread > 10):
            low = "the longest time" if parameter.name == "eta" else number(parameter.domain.ends[0])
            moves.append((parameter.symbol, number(parameter.domain.ends[1]) if z > 0 else low))
    return moves
