"""The roles that most layouts share: the status, the count, the age at entry and the labels.

A column that could change the failures, the survivors or the ages either gets its role here or is asked about.
"""

from __future__ import annotations

import re

import numpy as np

from bathtub_core.data import DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import filled
from bathtub_core.reading.columns.described import SIDES, Column
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.columns.status import legend_in
from bathtub_core.reading.questions import Question, quoted

EMPTY = "Column {} is empty, so the file does not say which {}. Fill it in, or confirm this reading."
SAYS = "says whether each unit failed"
HOLDS_COUNT = "the number of units in each row"
ALL_FAILED, ONE_EACH, FROM_NEW = "Every unit failed", "One unit a row", "All were watched from new"


def pick_details(p: Picker) -> None:
    """For a table whose ages have their columns."""
    if not p.has(*SIDES, "failed_so_far"):
        pick_status(p)
    pick_count(p)
    pick_entry(p)
    pick_labels(p)


def pick_status(p: Picker) -> None:
    named = p.spare("status")
    clear = [column for column in named if column.outcomes or column.is_yes_or_no]
    clear = _without_repeats([column for column in clear if not column.mentions(words.HOW_MANY)] or clear)
    if len(clear) == 1:
        _flag_or_count(p, clear[0])
    p.pick("status", clear or named, SAYS)
    if p.has("lower"):
        return
    p.pick("status", _without_repeats([column for column in p.spare(None) if column.outcomes]), SAYS)
    p.pick("status", [column for column in p.spare("group", "identifier") if len(column.outcomes) == 2], SAYS)
    if p.has("mode") or p.spare("mode"):
        return
    p.pick("status", [column for column in p.spare(None, "group") if column.shows_survivors], SAYS)
    p.pick("status", [column for column in p.spare(None, "identifier") if _has_legend(p, column)], SAYS)
    if p.has("time"):
        p.pick("status", [column for column in p.spare("date") if meanings.outcome_of(column.header)], SAYS)
        if any(cell.endswith("+") for cell in p.roles["time"].sample):
            return
    doubtful = [c for hint in (None, "group", "identifier") for c in p.spare(hint) if _may_tell_status(c, hint)]
    if doubtful:
        p.ask("status", doubtful, f"Is there a column that {SAYS}?", ALL_FAILED)
    if empty := p.empty("status", "mode"):
        p.ask("status", [], EMPTY.format(quoted(empty[0].name), "units failed"), ALL_FAILED)


def pick_count(p: Picker) -> None:
    p.pick("count", p.spare("count"), f"holds {HOLDS_COUNT}")
    if empty := p.empty("count"):
        p.ask("count", [], EMPTY.format(quoted(empty[0].name), "rows stand for several units"), ONE_EACH)
    if p.has(*SIDES, "failed_so_far") and p.has("time", "lower"):
        return
    worded = p.spare_numbers(*SIDES, "total", "failed_so_far", "status")
    counts = list(filter(_counts_something, worded))
    if p.has("status"):  # "n_events" that is never 0, even on a survivor's row, counts that row's units
        events = [c for c in worded if meanings.means(words.COUNT_OF_EVENTS, c.header) and (c.values >= 1).all()]
        p.pick("count", events, f"holds {HOLDS_COUNT}")
    if not p.has(*SIDES) and (doubtful := counts + list(filter(_may_count_units, p.spare(None)))):
        likely = all((column.values >= 1).all() for column in doubtful)
        p.ask("count", doubtful, f"Does a column hold {HOLDS_COUNT}?", ONE_EACH, likely)


def pick_entry(p: Picker) -> None:
    _refuse_right_truncation(p)
    question = "Does a column hold each unit's age at entry, when observation began?"
    if numbered := [c for c in p.spare("entry") if c.counts_rows and c.sample[0] == "1" and len(c.sample) > 2]:
        p.ask("entry", numbered, question, FROM_NEW)
    p.pick("entry", p.spare("entry"), "holds the age at which observation began")
    ages = p.roles.get("lower") or p.roles.get("time")
    if ages is None:
        return
    # Where the user chose among several times, they have already seen the others.
    named = p.spare_numbers("start", "lower", *([] if "time" in p.settled else ["time"]))
    unnamed = [column for column in p.spare_numbers(None) if _looks_like_entry(column, ages)]
    last = np.fmax(ages.values, p.roles["upper"].values) if p.has("upper") else ages.values
    if earlier := [column for column in named + unnamed if not (column.values > last).any()]:
        p.ask("entry", earlier, question, FROM_NEW, likely=bool(named))
    later = [column for column in p.spare_numbers("upper") if not (column.values < ages.values).any()]
    if later and not p.has("lower", "upper") and p.is_open("upper"):
        bounds = {f"Units failed between {quoted(ages.name)} and it": {"lower": ages.name, "upper": later[0].name}}
        question = f"Is {quoted(later[0].name)} an upper bound of each unit's age?"
        raise Question.about(question, "columns", {**bounds, "No": {"upper": None}})


def pick_labels(p: Picker) -> None:
    for role in ("mode", "group"):
        p.pick(role, p.spare(role)[:1], f"holds the {role}")


def repeats(column: Column, other: Column) -> bool:
    """Whether the other column's cell always tells this one's."""
    return len(np.unique(other.codes.astype(np.int64) * len(column.levels) + column.codes)) == len(other.levels)


def _without_repeats(columns: list[Column]) -> list[Column]:
    """Where several columns split the rows alike, the one that says most, in the plainest words, will do."""
    best = max(columns, key=lambda c: (bool(c.outcomes), len(c.levels), c.mentions(words.CENSOR)), default=None)
    return [best] if best and best.outcomes and all(repeats(column, best) for column in columns) else columns


def _has_legend(p: Picker, column: Column) -> bool:
    return column.is_flag and len(set(legend_in(p.table.titles, column.levels).values())) == 2


def _flag_or_count(p: Picker, column: Column) -> None:
    """Under "Number of failures", 0 may be a survivor or no unit at all."""
    side = meanings.side_of(column.header)
    counts = meanings.mentions(words.HOW_MANY, meanings.without_brackets(column.header))
    if side and counts and not p.settled & {"status", side}:
        choices = {
            "One unit: 1 is yes and 0 is no": {"status": column.name},
            "A count: 0 means no unit": {side: column.name},
        }
        raise Question.about(f"What does a row of {quoted(column.name)} stand for?", "columns", choices)


def _may_tell_status(column: Column, hint: str | None) -> bool:
    """Too unclear to be taken as the status, but too like one to be passed over in silence."""
    codes = {cell.casefold() for cell in column.sample}
    if hint == "group":
        return len(codes) == 2 and (codes == {"0", "1"} or "f" in codes)
    if hint == "identifier":
        named = meanings.outcome_of(column.header) and ("0" in codes or not filled(column.cells).all())
        return bool(named) or (meanings.means("tag", column.header) and column.is_flag and len(codes) == 2)
    outcomes = any(meanings.mentions(f"{words.FAILURE}|{words.SURVIVAL}", code) for code in codes)
    is_series = column.kind == "text" and len({re.sub(r"\d+$|\b[ab]$", "", code) for code in codes}) == 1  # A and B
    if not outcomes and (is_series or column.mentions(f"{words.STRESS}|{words.FACTOR}")):
        return False
    return column.is_yes_or_no or (column.kind == "text" and (len(codes) == 2 or outcomes))


def _counts_something(column: Column) -> bool:
    """A header that speaks of failures or totals, over whole numbers that are more than a flag."""
    is_more = not column.is_flag or column.mentions(words.HOW_MANY)
    return column.is_whole and not column.is_timed and is_more and bool((column.values > 1).any())


def _may_count_units(column: Column) -> bool:
    """Whole numbers under a header that hints at a count, or small ones with a good share of ones."""
    if column.kind != "number" or not all(map(str.isdecimal, column.sample)):
        return False
    if meanings.without_brackets(column.header) != column.header:  # it has a unit, so it is a measurement
        return False
    hinted = not meanings.plain(column.header) or column.mentions(words.MAY_COUNT)
    many_ones = column.sample.count("1") > max(len(column.sample) / 3, 1) and "0" not in column.sample
    return hinted or (many_ones and not column.is_flag)


def _looks_like_entry(column: Column, ages: Column) -> bool:
    """Often 0, and otherwise varied and of the ages' own size."""
    later = column.values[column.values > 0]
    if column.mentions(f"{words.STRESS}|{words.REMARK}") or len(set(later)) < 3 or not (column.values == 0).any():
        return False
    return bool(np.median(later) > 0.2 * np.median(np.nan_to_num(ages.values)))


def _refuse_right_truncation(p: Picker) -> None:
    for column in p.described.columns:
        if meanings.role_of(column.header) == "entry" and (
            column.mentions(words.RIGHT_CENSORED)
            or any(meanings.mentions("right", cell) for cell in column.levels[:20])
        ):
            raise DataError(
                f"Column {quoted(column.name)} shows right truncation: a unit is in the file only if it failed by a "
                "certain age. Bathtub cannot fit that. Add the units that had not failed by then, as survivors."
            )
