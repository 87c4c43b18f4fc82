"""The roles that most kinds of table share: the status, the count, the age at entry and the labels.

A column that could change the failures, the survivors or the ages either gets its role here or is asked about.
"""

import re

import numpy as np

from bathtub_core.data import DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns import SIDES, Column
from bathtub_core.reading.detection.codes import legend_in
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.text import quoted

SAYS = "says whether each unit failed"
ENTRY_SHARE = 0.2  # of the ages: smaller numbers beside them are no ages at entry
MANY_ONES = 1 / 3  # of the rows: counts of units are often 1, and measurements seldom


def pick_details(p: Proposal) -> None:
    """For a table whose ages have their columns."""
    if not p.has(*SIDES, "failed_so_far", "inspected", "at_risk"):
        _pick_status(p)
    if not p.has("inspected", "at_risk"):
        _pick_count(p)
    _pick_entry(p)
    for role in ("mode", "group"):
        p.take(role, p.spare(role))


def _pick_status(p: Proposal) -> None:
    named = p.spare("status")
    clear = [column for column in named if column.outcomes or column.is_yes_or_no]
    clear = _without_repeats([column for column in clear if not column.mentions(words.HOW_MANY)] or clear)
    # Under "Number of failures", or beside large counts, a 1 may be a count too.
    is_large = all(np.nanmin(count.values) > 1 for count in p.spare_numbers("count")) and p.spare_numbers("count")
    sided = [column for column in clear if column.kind == "number" and meanings.side_of(column.header)]
    may_count = any(is_large or column.mentions(words.HOW_MANY) for column in sided)
    p.pick("status", clear or named, SAYS + ", and is no count of failures" * may_count, is_guess=may_count)
    if p.has("lower"):
        return
    p.pick("status", _without_repeats([column for column in p.spare(None) if column.outcomes]), SAYS)
    p.pick("status", [column for column in p.spare("group", "identifier") if len(column.outcomes) == 2], SAYS)
    if p.has("mode") or p.spare("mode"):
        return
    p.pick("status", [column for column in p.spare(None, "group") if column.shows_survivors], SAYS)
    flags = [column for column in p.spare(None, "identifier") if column.is_flag]
    p.pick("status", [c for c in flags if len(set(legend_in(p.table.titles, c.levels).values())) == 2], SAYS)
    if p.has("time"):
        p.pick("status", [column for column in p.spare("date") if meanings.outcome_of(column.header)], SAYS)
    doubtful = [c for hint in (None, "group", "identifier") for c in p.spare(hint) if _may_tell_status(c, hint)]
    if doubtful and not any(column.shows_plus for column in p.roles.values()):
        p.ask("status", doubtful, f"Is there a column that {SAYS}?", "Every unit failed")


def _pick_count(p: Proposal) -> None:
    p.pick("count", p.spare("count"), "holds the number of units in each row")
    worded = p.spare_numbers(*SIDES, "total", "failed_so_far", "status") if not p.has(*SIDES) else []
    if p.has("status"):  # "n_events" that is never 0, even on a survivor's row, counts that row's units
        p.take("count", [c for c in worded if meanings.means(words.COUNT_OF_EVENTS, c.header) and c.values.min() >= 1])
    whole = [column for column in worded if column.is_whole and not column.is_timed]
    doubtful = [column for column in whole if (column.values > 2 - column.mentions(words.HOW_MANY)).any()]
    if not p.has(*SIDES) and (doubtful := doubtful + list(filter(_may_count_units, p.spare_numbers(None)))):
        likely = all((column.values >= 1).all() for column in doubtful)
        p.ask("count", doubtful, "Does a column hold the number of units in each row?", "One unit a row", likely)


def _pick_entry(p: Proposal) -> None:
    for column in (c for c in p.described.columns if meanings.role_of(c.header) == "entry"):
        if column.mentions(words.RIGHT_CENSORED) or column.has_code(words.RIGHT_CENSORED):
            raise DataError(
                f"Column {quoted(column.name)} shows right truncation: a unit is in the file only if it failed by a "
                "certain age. Bathtub cannot fit that. Add the units that had not failed by then, as survivors."
            )
    does = "holds each unit's age at entry, when observation began"
    p.pick("entry", p.spare("entry"), does, is_guess=any(column.counts_rows for column in p.spare("entry")))
    if ages := p.roles.get("upper") or p.roles.get("time"):
        # Where the user chose among several times, they have already seen the others.
        named = p.spare_numbers("start", "lower", *([] if "time" in p.settled else ["time"]))
        unnamed = [column for column in p.spare_numbers(None) if _looks_like_entry(column, p.roles.get("lower", ages))]
        if earlier := [column for column in named + unnamed if not (column.values > ages.values).any()]:
            p.ask("entry", earlier, f"Is there a column that {does}?", "All were watched from new", bool(named))


def _without_repeats(columns: list[Column]) -> list[Column]:
    """Where several columns split the rows alike, the one that says most, in the plainest words, will do."""
    best = max(columns, key=lambda c: (bool(c.outcomes), len(c.levels), c.mentions(words.CENSOR)), default=None)
    return [best] if best and best.outcomes and all(column.follows(best) for column in columns) else columns


def _may_tell_status(column: Column, hint: str | None) -> bool:
    """Too unclear to be taken as the status, but too like one to be passed over in silence."""
    codes = {cell.casefold() for cell in column.sample}
    if hint == "group":
        return len(codes) == 2 and (codes == {"0", "1"} or "f" in codes)
    if hint == "identifier":
        named = meanings.outcome_of(column.header) and {"0", ""} & {*column.levels}
        return bool(named) or (meanings.means("tag", column.header) and column.is_flag and len(codes) == 2)
    outcomes = any(meanings.mentions(f"{words.FAILURE}|{words.SURVIVAL}", code) for code in codes)
    is_series = column.kind == "text" and len({re.sub(r"\d+$|\b[ab]$", "", code) for code in codes}) == 1  # A and B
    if not outcomes and (is_series or column.mentions(f"{words.STRESS}|{words.FACTOR}")):
        return False
    return column.is_yes_or_no or (column.kind == "text" and (len(codes) == 2 or outcomes))


def _may_count_units(column: Column) -> bool:
    """Whole numbers without a unit, under a header that hints at a count, or with a good share of ones."""
    hinted = not meanings.plain(column.header) or column.mentions(words.MAY_COUNT)
    many_ones = column.sample.count("1") > max(MANY_ONES * len(column.sample), 1) and "0" not in column.sample
    is_bare = all(map(str.isdecimal, column.sample)) and meanings.without_brackets(column.header) == column.header
    return is_bare and (hinted or (many_ones and not column.is_flag))


def _looks_like_entry(column: Column, ages: Column) -> bool:
    """Often 0, and otherwise varied and of the ages' own size."""
    later = column.values[column.values > 0]
    is_plain = not column.mentions(f"{words.STRESS}|{words.REMARK}") and len(set(later)) > 2 and 0 in column.values
    return is_plain and bool(np.median(later) > ENTRY_SHARE * np.median(np.nan_to_num(ages.values)))
