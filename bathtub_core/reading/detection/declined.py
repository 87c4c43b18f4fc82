"""Tables that look like life data and are not. Each is declined by name, with what to bring instead."""

import numpy as np
import pandas as pd

from bathtub_core.data import Array
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns import FEW_ROWS, SIDES, Column
from bathtub_core.reading.detection import clues
from bathtub_core.reading.detection.ages import BRING_BOTH
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.reading.questions import Declined

MOST_TRIED = 8  # columns of each sort
STEADY, STRAIGHT = 0.7, 0.9  # rank correlations with time that chance does not give: within units, and in one series
NEARLY_ALL = 0.85  # of the rows
MOST_READING_AGES = 30
DEGRADATION = (
    "This table holds degradation readings, not lifetimes. If it has a row for each unit and reading, say so and give "
    'the limit at which a unit has failed (kind="readings"). Or bring the age at which each unit reached that limit.'
)
SURVIVAL_CURVE = (
    "This table holds a survival curve, not lifetimes. A curve does not say how many units it rests on. Bring the "
    "failure and survivor times behind it, or the numbers at risk and failed at each age."
)
STEP_STRESS = (
    "The stress changes within a unit's life here, and Bathtub's laws need it to stay constant. Bring the units that "
    "ran at one stress throughout, with one row for each."
)
MOSTLY = 0.8  # of the ages must be shared in a destructive test, and rise in a curve; the rest are strays and ties
FIRST_DROP = 0.25  # a curve's first point lies nearer than this to where no unit has failed
UNEVEN, ROUNDING = 0.15, 0.006  # by which the steps of printed ranks may differ: as a share, and outright


def decline(p: Proposal) -> None:
    flags = [column for column in p.spare("status") if column.tells_status]
    if _is_step_stress(p, flags):
        raise Declined(STEP_STRESS)
    # Readings may be censored too, but then nearly all are called exact.
    exact = [np.mean(flag.rows_where(lambda code: meanings.mentions(words.EXACT, code))) for flag in flags]
    if p.spare("count", "total", "lower", "mode", *SIDES) or min(exact, default=1) < NEARLY_ALL:
        return
    times = [column for column in p.taken_or_spare("time") if column.kind == "number"]
    if times and _is_survival_curve(p, times[0]):
        raise Declined(SURVIVAL_CURVE)
    ages = [c for c in times if not c.mentions(f"{words.LIFE}|{words.FAILURE}") and np.isfinite(c.values).all()]
    if any(_drifts(p, each, value) for each in ages[:2] for value in measurements(p)):
        raise Declined(DEGRADATION)
    has_starts = any(column.mentions(words.NEW) for column in p.spare("date"))
    if has_starts and not (clues.event_dates(p) or p.times() or flags or p.empty("status") or p.settled):
        raise Declined(f"This table lists machines or sales, and holds no failures. To use it, {BRING_BOTH}")


def measurements(p: Proposal) -> list[Column]:
    columns = [c for c in p.spare_numbers(None) if len(c.levels) > FEW_ROWS and not c.mentions(words.REMARK)]
    return sorted(columns, key=lambda column: column.is_setting)[:MOST_TRIED]


def _is_step_stress(p: Proposal, flags: list[Column]) -> bool:
    """A column counts the steps; or a unit has rows at several stresses, and only its last can be a failure."""
    stresses = [column for column in p.spare_numbers(None) if column.mentions(words.STRESS)]
    for unit in clues.system_columns(p)[: bool(flags)]:
        goes_on = pd.Series(unit.codes).duplicated(keep="last").to_numpy()
        ends_once = len(set(flags[0].codes[goes_on])) == 1 < len(flags[0].levels) and np.ptp(np.bincount(unit.codes))
        if ends_once and unit.mentions(f"{words.SYSTEM}|specimen") and not all(c.follows(unit) for c in stresses):
            return True
    return bool(stresses) and any(c.mentions("step|stufe") and not c.counts_rows for c in p.spare_numbers(None))


def _drift(times: Array, values: Array, units: Array | None = None) -> float:
    """The rank correlation of a value with time, within units."""
    frame = pd.DataFrame({"time": times, "value": values}).replace(np.inf, np.nan).dropna()
    by_unit = np.zeros(len(frame)) if units is None else units[frame.index]
    ranks = frame.groupby(by_unit).rank()
    time, value = (ranks - ranks.groupby(by_unit).transform("mean")).to_numpy().T
    return float(abs(time @ value) / max(np.sqrt((time @ time) * (value @ value)), 1e-9))


def _drifts(p: Proposal, times: Column, value: Column) -> bool:
    """In one series at chosen ages, within each unit, or among units tested to destruction at a few ages."""
    rows, steps, has_zero = len(times.codes), np.diff(times.values), 0 in times.values
    drift = _drift(times.values, value.values)
    if drift > STRAIGHT and len(steps) > 2 and (steps > 0).all() and (has_zero or np.allclose(steps, steps[0])):
        return True
    ids = [c for c in p.spare("identifier", None, "group") if 3 * len(c.levels) <= rows and c is not value]
    if 2 * len(times.levels) > rows and not has_zero:  # then the headers must say so
        ids = [unit for unit in ids if unit in p.spare("identifier") and value.mentions(words.WEAR)]
    for unit in ids[:MOST_TRIED]:
        if unit.pairs_with(times) > NEARLY_ALL * rows and _drift(times.values, value.values, unit.codes) > STEADY:
            return True
    is_few = len(times.levels) <= min(rows / 3, MOST_READING_AGES) and np.mean(np.bincount(times.codes) > 1) >= MOSTLY
    is_result = len(value.levels) > max(2 * len(times.levels), rows / 3) and not value.mentions(words.STRESS)
    return bool(is_few and is_result and (drift > 2 / np.sqrt(rows) or has_zero))


def _is_survival_curve(p: Proposal, times: Column) -> bool:
    """A share that falls from 1 or rises from 0. In equal steps it is only the rank of a list of failures."""
    ages = times.values
    for column in (c for c in p.spare_numbers(None, "status", "time") if c is not times and len(ages) > FEW_ROWS):
        named = column.mentions(f"{words.SHARE_SURVIVING}|{words.SHARE_FAILED}")
        shares = column.values / (100 if named and np.nanmax(column.values, initial=0) > 1 else 1)
        steps = np.diff(shares)[np.diff(ages) > 0]
        if not (column.is_share or named) or not steps.size or len(column.levels) < 3 or (shares > 1).any():
            continue
        falls, rises = (steps <= 0).all() and shares[0] > 1 - FIRST_DROP, (steps >= 0).all() and shares[0] < FIRST_DROP
        is_rank = np.allclose(steps, np.median(steps), rtol=UNEVEN, atol=ROUNDING) and ages[0] > 0
        if len(steps) > MOSTLY * len(ages) - 1 and (falls or (rises and named)) and not is_rank:
            return True
    return False
