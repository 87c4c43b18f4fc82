"""Tables that look like life data and are not. Each is declined by name, with what to bring instead."""

from __future__ import annotations

from collections.abc import Callable
from typing import NoReturn

import numpy as np
import pandas as pd

from bathtub_core.data import Array
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns.described import SIDES, Column
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.layouts.age_columns import is_setting
from bathtub_core.reading.layouts.record import Layout
from bathtub_core.reading.layouts.repair_clues import names_events
from bathtub_core.reading.questions import Declined

MOST_TRIED = 8  # columns of each sort
STEADY = 0.7  # a mean rank correlation with time, within units, that chance does not give
MOST_READING_AGES = 30


def _holds_units(p: Picker) -> bool:
    """Counts, bounds or a mix of failures and survivors are life data, whatever else drifts beside them."""
    if p.has("status", "count", "lower", "system", *SIDES) or p.spare("count", "total", "lower", "mode", *SIDES):
        return True
    return any(_share_exact(column) < 0.85 for column in p.spare("status") if column.tells_status)


def _share_exact(status: Column) -> float:
    """Readings may be censored too, but then nearly all are called exact."""
    return float(np.mean(np.array([meanings.mentions(words.EXACT, code) for code in status.levels])[status.codes]))


def _times(p: Picker) -> list[Column]:
    named = [column for column in p.taken_or_spare("time") if column.kind == "number"]
    return [column for column in named if not column.mentions(words.LIFE) and np.isfinite(column.values).all()][:2]


def _measurements(p: Picker) -> list[Column]:
    columns = [c for c in p.spare_numbers(None) if len(c.levels) > 3 and not c.mentions(words.REMARK)]
    return sorted(columns, key=is_setting)[:MOST_TRIED]


def _drift(times: Array, values: Array, units: Array | None = None) -> float:
    """The rank correlation of a value with time, within units."""
    frame = pd.DataFrame({"time": times, "value": values}).replace(np.inf, np.nan).dropna()
    by_unit = np.zeros(len(frame)) if units is None else units[frame.index]
    ranks = frame.groupby(by_unit).rank()
    time, value = (ranks - ranks.groupby(by_unit).transform("mean")).to_numpy().T
    return float(abs(time @ value) / max(np.sqrt((time @ time) * (value @ value)), 1e-9))


def _is_schedule(times: Column) -> bool:
    """Ages that someone chose: even steps, or a start at 0."""
    steps = np.diff(times.values)
    return len(steps) > 2 and bool((steps > 0).all() and (times.values[0] == 0 or np.allclose(steps, steps[0])))


def _is_degradation(p: Picker) -> bool:
    if _holds_units(p) or any(map(names_events, p.spare("status", None))):
        return False
    ids = [c for c in p.spare("identifier", None, "group") if 3 * len(c.levels) <= len(c.codes)][:MOST_TRIED]
    values = _measurements(p)
    for times in _times(p):
        drifting = [column for column in values if _drift(times.values, column.values) > 0.9]
        if drifting and _is_schedule(times):  # one unit, or a column for each
            return True
        for column in values:
            if _followed_in_each_unit(p, times, column, ids) or _tested_to_destruction(times, column):
                return True
    return False


def _followed_in_each_unit(p: Picker, times: Column, value: Column, ids: list[Column]) -> bool:
    """Each unit is read once at each of the same ages, and its value drifts."""
    if 2 * len(times.levels) > len(times.codes) and not (times.values == 0).any():  # then the headers must say so
        ids = [unit for unit in ids if unit in p.spare("identifier") and value.mentions(words.WEAR)]
    return any(
        len(np.unique(unit.codes.astype(np.int64) * len(times.levels) + times.codes)) > 0.9 * len(times.codes)
        and _drift(times.values, value.values, unit.codes) > STEADY
        for unit in ids
        if unit is not value
    )


def _tested_to_destruction(times: Column, value: Column) -> bool:
    """Several units are measured at each of a few ages, and the measurements drift more than chance explains."""
    rows = len(times.codes)
    is_replicated = 3 * len(times.levels) <= rows and np.mean(np.bincount(times.codes) > 1) >= 0.8
    if not is_replicated or len(times.levels) > MOST_READING_AGES:
        return False
    is_result = len(value.levels) > max(2 * len(times.levels), rows / 3) and not value.mentions(words.STRESS)
    return is_result and (_drift(times.values, value.values) > 2 / np.sqrt(rows) or bool((times.values == 0).any()))


def _is_survival_curve(p: Picker) -> bool:
    """A share that falls from 1 or rises from 0. In equal steps it is only the rank of a list of failures."""
    if _holds_units(p) or not (times := p.taken_or_spare("time")) or len(times[0].codes) < 4:
        return False
    ages = times[0].values
    for column in (c for c in p.spare_numbers(None, "status", "time") if c is not times[0]):
        named = column.mentions(f"{words.SHARE_SURVIVING}|{words.SHARE_FAILED}")
        shares = column.values / (100 if named and np.nanmax(column.values, initial=0) > 1 else 1)
        steps = np.diff(shares)[np.diff(ages) > 0]
        if not (column.is_share or named) or not steps.size or len(column.levels) < 3 or (shares > 1).any():
            continue
        falls, rises = (steps <= 0).all() and shares[0] > 0.75, (steps >= 0).all() and shares[0] < 0.25
        is_rank = np.allclose(steps, np.median(steps), rtol=0.15, atol=0.006) and ages[0] > 0
        if len(steps) > 0.8 * len(ages) - 1 and (falls or (rises and named)) and not is_rank:
            return True
    return False


def _declining(advice: str) -> Callable[[object], NoReturn]:
    def decline(_: object) -> NoReturn:
        raise Declined(advice)

    return decline


def _declined(name: str, fits: Callable[[Picker], bool], instead: str) -> Layout:
    decline = _declining(f"This table holds {name}, not lifetimes. {instead}")
    return Layout(name, "", "", fits, decline, decline)


LAYOUTS = (
    _declined(
        "a survival curve",
        _is_survival_curve,
        "A curve does not say how many units it rests on. Bring the failure and survivor times behind it, or the "
        "numbers at risk and failed at each age.",
    ),
    _declined(
        "degradation readings",
        _is_degradation,
        "Choose the reading that counts as a failure, and bring the age at which each unit reached it, with the "
        "units that did not as survivors.",
    ),
)
