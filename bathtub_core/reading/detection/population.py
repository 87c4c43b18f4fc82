"""Two tables: events, and the register or the sales of all the units that were at risk."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bathtub_core.data import DataError
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.cells import as_keys
from bathtub_core.reading.columns import Column, DescribedTable
from bathtub_core.reading.detection import clues, logs
from bathtub_core.reading.detection.formats import ask_end, ask_records_begin, ask_start, days_of
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.reading.questions import Question
from bathtub_core.text import quoted

MOST_TRIED = 8  # columns of each table
FEW_REPEATS = 0.1  # of the claims: with more on units that have claimed before, the units are being repaired
NO_KEY = (
    "The two tables have nothing to join them by. The failures need a column that names each machine or batch as the "
    "second table does, or its date of sale."
)
JOINED = 0.5  # of the events must name a unit of the second table; the rest are refused as bad rows


def joins(first: DescribedTable, second: DescribedTable) -> list[tuple[Column, Column]]:
    """Pairs of columns in which the second table names, mostly once each, what the first refers to; the best first."""

    def labels(table: DescribedTable) -> list[Column]:
        found = [c for c in table.columns if c.kind == "text" or (c.is_whole and not c.holds_dates and not c.is_flag)]
        return sorted(found, key=lambda column: not column.mentions(f"{words.SYSTEM}|batch|lot|vin"))[:MOST_TRIED]

    ranked = {}
    for key in (column for column in labels(second) if len(column.levels) > len(column.codes) / 2):
        known = as_keys(key.cells)
        for own in labels(first):
            share = np.mean(np.asarray(pc.is_in(as_keys(pa.array(own.levels)), known))[own.codes])
            is_alike = meanings.plain(own.header) == meanings.plain(key.header)
            if share >= JOINED and (is_alike or own.kind == "text" or own.mentions(words.SYSTEM)):
                ranked[own, key] = own.counts_rows, not is_alike, own.kind != "text", -share
    return sorted(ranked, key=ranked.__getitem__)


def assign(p: Proposal, second: DescribedTable) -> None:
    dated = sorted(filter(_holds_days, second.columns), key=lambda column: not column.mentions(words.INSTALLED))
    starts = [c for c in dated if not c.mentions(f"{words.NOT_AN_END}|{words.REMOVED}|{words.LAST_SEEN}")]
    _pick_keys(p, second, starts)
    spare = [column for column in second.columns if column not in (*p.roles.values(), *dated) and column.sample]
    counts = [c for c in spare if c.is_whole and c.mentions(f"{words.SHIPPED}|^({words.COUNT})$")]
    p.take("shipped", [column for column in counts if not column.mentions(words.REMARK)])
    _pick_kind(p)
    if starts and not p.has("time", "gap") and len(clues.event_dates(p)) == 1:
        p.take("removed", clues.event_dates(p))
    clock = logs.pick_clock(p)
    logs.pick_failures(p, clock)
    p.take("count", p.spare("count"))
    p.take("mode", p.spare("mode") if p.kind == "lifetimes" else [])
    if p.has("system"):
        p.take("group", [column for column in spare if second.hints[column] == "group"])
        ends = [c for c in dated if c.mentions(f"{words.REMOVED}|{words.LAST_SEEN}|warranty")]
        p.take("last_seen", [c for c in ends if p.mentions(words.CLAIM) or not c.mentions(words.NOT_AN_END)])
        ages = [c for c in spare if c.kind == "number" and c.is_timed and not c.mentions(words.NOT_A_LIFE)]
        if starts and (p.has("removed") or not ages):
            is_calendar = clock.holds_dates or meanings.unit_of(clock.header) in ("days", "weeks", "months", "years")
            does = "says when each unit was new"
            does += "" if is_calendar else f", after which {quoted(clock.name)} ran by the calendar"
            p.pick("installed", starts[:1], does, is_guess=not (is_calendar and starts[0].mentions(words.INSTALLED)))
        if not p.has("installed"):
            p.pick("entry" if p.has("removed") else "last_seen", ages, "holds each machine's age")
    _ask_period(p)


def _holds_days(column: Column) -> bool:
    """Dates, months, or years under a header that says of what."""
    is_named = column.mentions(f"{words.INSTALLED}|{words.CALENDAR}|{words.PERIOD}")
    is_other = column.mentions(f"model|{words.THINGS}|{words.HOW_MANY}")
    return column.holds_dates or bool(is_named and not is_other and np.median(np.isfinite(column.days[True]) * 1))


def _pick_keys(p: Proposal, second: DescribedTable, starts: list[Column]) -> None:
    """By a name where the tables share one, and otherwise by the date of sale."""
    pairs = [] if not (p.has("system") or p.is_open("system")) else joins(p.described, second)
    pairs = [(own, key) for own, key in pairs if (p.roles.get("system", own), p.roles.get("key", key)) == (own, key)]
    if pairs and not p.has("system", "key") and not (pairs[0][0].kind == "text" or pairs[0][0].mentions(words.SYSTEM)):
        choices = {f"{quoted(a.name)} and {quoted(b.name)}": {"system": a.name, "key": b.name} for a, b in pairs}
        raise Question.about("Which columns join the two tables?", "columns", choices, unattended=0)
    sold = [column for column in starts if column.mentions(words.INSTALLED) or len(column.levels) == len(column.codes)]
    p.take("system", [own for own, _ in pairs])
    p.take("key", [key for _, key in pairs] if p.has("system") else sold)
    if not p.has("system"):
        p.take("installed", [c for c in p.described.columns if _holds_days(c) and c.mentions(words.INSTALLED)])
    p.require("key", "system" if p.has("system") else "installed", otherwise=NO_KEY)
    if not p.has("system") and p.roles["installed"].is_second:
        raise DataError(NO_KEY)


def _pick_kind(p: Proposal) -> None:
    """An event ends the life of a unit that was sold, and is a repair to a machine in a register."""
    system, kind = p.roles.get("system"), p.recipe.kind
    p.kind = "repairs" if kind == "repairs" else "lifetimes"
    if kind not in (None, "lifetimes", "repairs", "warranty"):
        raise DataError("A second table goes only with events or claims. Take it away, or say that the rows are such.")
    if p.has("shipped") or not system:
        if kind == "repairs":
            raise DataError("Repairs need a register with a row for each machine. Against sales, a row ends a life.")
    elif kind is None:
        repeats = 1 - len(as_keys(pa.array(system.levels)).unique()) / len(system.codes)
        if repeats >= FEW_REPEATS or not (p.mentions(words.CLAIM) or system.mentions(r"serial\w*")):
            p.kind = "repairs"
            if not repeats:
                why = "No machine has two rows, so a failure may end its life."
                p.ask_kind(why, "repairs", "lifetimes", unattended=0)


def _ask_period(p: Proposal) -> None:
    days = [days_of(p, role) for role in ("removed", "installed", *["key"] * (not p.has("system"))) if p.has(role)]
    if not days:
        if not p.has("last_seen") and p.recipe.observed_until is None:
            raise DataError("Nothing says how long the other units have run. Add their ages, or their start dates.")
        return
    if (age := p.roles.get("entry")) and age.is_second:
        first, unit = dates.iso_date(np.nanmin(days[0])), meanings.unit_of(age.header)
        if p.recipe.observed_from is None:
            question = f"When do the records begin, with the machines as old as {quoted(age.name)} says?"
            raise Question.about(question, "observed_from", {f"On {first}, the file's first date": first}, 0)
        if p.recipe.unit is None and not unit:
            raise Question.about(f"What is the unit of {quoted(age.name)}?", "unit", {"Years": "years"}, 0)
        p.settle(unit=p.recipe.unit or unit)
    elif not p.has("installed"):
        ask_start(p, days[0])
    elif p.has("removed") and p.has("system") and not p.mentions(words.CLAIM):
        ask_records_begin(p, days[0], days[1])
    if not (p.has("last_seen") and p.roles["last_seen"].mentions(words.LAST_SEEN)):
        ask_end(p, days[0] if p.has("removed") else np.concatenate(days), unattended=0)
