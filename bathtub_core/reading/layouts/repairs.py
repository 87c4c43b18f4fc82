"""Repair logs: ages, gaps, meter readings or dates by system, with or without rows for the start and the end."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from bathtub_core.data import Array, DataError
from bathtub_core.data.histories import ONE_SYSTEM, coded
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.cells import distinct, filled
from bathtub_core.reading.columns.described import Column
from bathtub_core.reading.columns.leftovers import labels_of
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.columns.roles import repeats
from bathtub_core.reading.layouts import repair_clues as clues
from bathtub_core.reading.layouts.record import Layout
from bathtub_core.reading.layouts.rows import Histories, RowReader
from bathtub_core.reading.questions import AnyDate, Question, quoted

OFTEN_BACKWARDS = 0.2  # of the steps within systems: more than slips of the pen explain


def _assign(p: Picker) -> None:
    _pick_clock(p)
    _pick_system(p)
    clock = p.roles.get("time") or p.roles.get("gap") or p.roles["removed"]
    system, events = p.roles.get("system"), clues.event_columns(p)
    systems = system.codes if system else np.zeros(len(clock.codes), dtype=int)
    ended = [c for c in events if clues.has_end_rows(systems, clues.probed_ages(clock), c) and (system or c.is_flag)]
    telling = [column for column in events if column in p.spare("status") and column.tells_status]
    p.pick("status", (list(filter(clues.names_events, events)) or telling or ended)[:1], "says what each row is")
    p.pick(
        "count", p.spare("count") + [c for c in p.spare("failures") if c.is_whole and not c.is_timed], "counts repairs"
    )
    p.pick("entry", p.spare("entry"), "holds the age at which observation began")
    p.pick("group", [c for c in p.spare("group") if system and repeats(c, system)][:1], "holds the group")
    if p.has("time") and "time" not in p.settled:
        _ages_or_gaps(p, clock, systems)


def _pick_clock(p: Picker) -> None:
    if p.is_open("last_seen"):
        pattern = f"{words.LAST_SEEN}|{words.END_OF_OBSERVATION}"
        ends = [c for c in p.spare("end", "upper", "time", "date", None) if c.mentions(pattern)]
        has_others = any(c not in ends for c in p.spare("end", "time", "date")) or p.has("time", "gap", "removed")
        p.pick("last_seen", [c for c in ends if has_others and c.kind != "text"][:1], "says when observation ended")
    if not p.has("time", "gap", "removed"):
        starts = [c for c in p.spare("date") if c.mentions(words.INSTALLED) and len(p.spare("date")) > 1]
        clocks = [column for column in clues.age_columns(p) if column not in starts]
        ages = [column for column in clocks if not column.mentions(words.GAP)] or clocks
        if not ages:
            raise DataError("A repair log needs a column with the age or the date of each repair.")
        role = "removed" if ages[0].kind == "date" else "gap" if ages[0].mentions(words.GAP) else "time"
        is_named = any(column.is_timed or column.kind == "date" for column in ages)
        p.pick(role, ages if is_named else ages[:1], "says when each repair was made")
    if p.has("removed"):
        p.pick("installed", [c for c in p.spare("date") if c.mentions(words.INSTALLED)], "holds the start date")
    if p.has("last_seen") and (p.roles["last_seen"].kind == "date") != p.has("removed"):
        del p.roles["last_seen"]


def _pick_system(p: Picker) -> None:
    labels = clues.system_columns(p)
    named = [column for column in labels if column.mentions(words.SYSTEM)]
    unnamed = [column for column in labels if not column.is_flag or column.kind == "text"]
    single = [c for c in p.spare("identifier", None) if c.mentions(words.SYSTEM) and not c.counts_rows]
    if named or len(unnamed) == 1 or not unnamed:
        p.pick("system", named or unnamed or single[:1], "names the system")
    else:
        p.ask("system", unnamed, "Which column names the system?", "The log is of one system")


def _ages_or_gaps(p: Picker, clock: Column, systems: Array) -> None:
    steps = pd.Series(clock.values).groupby(systems).diff().dropna()
    if min((steps < 0).mean(), (steps > 0).mean()) > OFTEN_BACKWARDS and (steps < 0).sum() > 1:
        name = quoted(clock.name)
        choices = {"The time since its last repair": {"gap": clock.name}, "The system's age": {"time": clock.name}}
        raise Question.about(f"The values under {name} often fall within a system. What are they?", "columns", choices)


class _Log:
    """The table's rows, each with its system and its age, and what sort of event it is."""

    def __init__(self, r: RowReader) -> None:
        self.r = r
        self.labels = labels_of(r.roles["system"]) if "system" in r.roles else np.full(r.size, ONE_SYSTEM, dtype=object)
        r.refuse(self.labels == "", "it names no system")
        self.names, self.index = coded(self.labels)
        self.is_start, self.is_end = (
            self._says(pattern) for pattern in (words.START_OF_OBSERVATION, words.END_OF_OBSERVATION)
        )
        self.ages, self.until = self._from_dates() if "removed" in r.roles else self._from_numbers()
        self.is_repair = self._repairs() & ~self.is_start & ~np.isnan(self.ages)
        r.refuse(np.isnan(self.ages) & np.isnan(self.until), "it has no age, and its system no end of observation")

    def by_system(self, values: Array, how: str) -> Array:
        """For each row, a summary of its system's good rows."""
        return np.asarray(pd.Series(np.where(self.r.bad, np.nan, values)).groupby(self.index).transform(how))

    def refuse(self, rows: Array, reason: str) -> None:
        for system in np.unique(self.index[rows & ~self.r.bad])[:1000]:
            self.r.refuse(rows & (self.index == system), reason.format(quoted(self.names[system])))
        self.r.bad |= rows

    def _says(self, pattern: str) -> Array:
        if "status" not in self.r.roles:
            return np.zeros(self.r.size, dtype=bool)
        codes, which = distinct(self.r.roles["status"].cells)
        return np.array([meanings.means(pattern, code) for code in codes])[which]

    def _repairs(self) -> Array:
        r, column = self.r, self.r.roles.get("status")
        if column is None:
            return np.ones(r.size, dtype=bool)
        if r.options.failure_codes is None and (codes := _repair_codes(column, self.index, self.ages)):
            r.options = replace(r.options, failure_codes=codes)
        status = r.read_status(self.ages, modes_tell=False)
        assert status is not None
        if not self.is_end.any():  # other rows end the observation, unless they are planned work along the way
            self.is_end = ~status.failed & ~self.is_start & ~self._says(words.PLANNED_WORK)
        return status.failed

    def _from_numbers(self) -> tuple[Array, Array]:
        r, role = self.r, "gap" if "gap" in self.r.roles else "time"
        read = r.ages(role, optional=True)
        ages = read.values
        self.is_end |= read.beyond
        if role == "gap":
            ages = np.where(read.blank, np.nan, pd.Series(np.nan_to_num(ages)).groupby(self.index).cumsum())
        else:
            events = np.where(self.is_end | self.is_start | r.bad, np.nan, ages)
            steps = events - pd.Series(events).groupby(self.index).ffill().groupby(self.index).shift().to_numpy()
            is_newest_first = (steps < 0).sum() > 1 and not (steps > 0).any()
            self.refuse((steps < 0) & (not is_newest_first), "the ages of system {} run backwards")
        until = r.numbers(r.roles["last_seen"], optional=True).values if "last_seen" in r.roles else ages * np.nan
        if r.options.observed_until is not None:
            try:
                until = np.where(np.isnan(until), float(str(r.options.observed_until)), until)
            except ValueError:
                raise DataError(
                    "This log holds ages, so the end of observation must be an age, such as 5000."
                ) from None
        return ages, until

    def _from_dates(self) -> tuple[Array, Array]:
        r = self.r
        roles = [role for role in ("removed", "installed", "last_seen") if role in r.roles]
        days = dict(
            zip(roles, dates.day_numbers([r.roles[role].cells for role in roles], r.options.day_first), strict=True)
        )
        for role in roles:
            r.refuse(np.isnan(days[role]) & filled(r.roles[role].cells), "is not a date", r.roles[role])
        when, nowhere = days["removed"], np.full(r.size, np.nan)
        start = self.by_system(np.where(self.is_start, when, days.get("installed", nowhere)), "min")
        if (np.isnan(start) & ~r.bad).any():
            start = np.where(np.isnan(start), self._start_given(when, np.isnan(start)), start)
        self.refuse(when < start, "the date is before system {} entered service")
        until = days.get("last_seen", nowhere)
        if r.options.observed_until is not None:
            until = np.where(np.isnan(until), dates.day_number(r.options.observed_until), until)
        return r.days_as_ages(when - start), r.days_as_ages(until - start)

    def _start_given(self, when: Array, unknown: Array) -> Array:
        given = self.r.options.in_service
        if given is None:
            choices = {
                "All on one date that you give": AnyDate(dates.iso_date(np.nanmin(when) - 1)),
                "Each on the date of its first row, which then counts as no repair": "first",
            }
            raise Question.about(
                "When did the systems enter service? Their ages count from then.", "in_service", choices
            )
        if given != "first":
            return np.full(len(when), dates.day_number(given))
        first = self.by_system(when, "min")
        self.is_start |= unknown & (when == first)
        self.r.notes.append("Each system's first date was taken as its start, and not as a repair, as you chose.")
        return first


def _repair_codes(column: Column, systems: Array, ages: Array) -> list[str]:
    """The codes that mean a repair, where the other codes' words or places leave no doubt."""
    codes, which = distinct(column.cells)
    others = f"{words.START_OF_OBSERVATION}|{words.END_OF_OBSERVATION}|{words.PLANNED_WORK}"
    rest = [code for code in codes if not meanings.means(others, code) and meanings.of_code(code) is not False]
    worded = [code for code in rest if meanings.mentions(words.REPAIR, code) or meanings.of_code(code)]
    has_end = any(meanings.means(words.END_OF_OBSERVATION, code) for code in codes)
    if worded == rest or (has_end and len(rest) == 1):
        return rest
    ends = [code for place, code in enumerate(codes) if clues.is_end_code(systems, ages, which == place)]
    return [code for code in codes if code not in ends] if len(ends) == 1 and len(codes) == 2 else []


def _build(r: RowReader) -> Histories:
    log = _Log(r)
    ages, is_repair = log.ages, log.is_repair & ~log.is_end
    counts = r.counts(r.roles["count"], optional=True) if "count" in r.roles else np.ones(r.size)
    r.refuse(log.is_end & (counts > 1), "an end row stands for one system, so give each a row of its own")
    stated = log.by_system(np.where(log.is_end, ages, np.nan), "min")
    stated = np.where(np.isnan(stated), log.by_system(log.until, "max"), stated)
    log.refuse(ages > stated, "it comes after the end of observation of system {}")
    entry = np.nan_to_num(r.ages("entry", optional=True).values) * ~is_repair if "entry" in r.roles else 0
    start = np.nan_to_num(log.by_system(np.where(log.is_start, ages, entry), "max"))
    log.refuse(ages < start, "it comes before the start of observation of system {}")
    end = np.where(np.isnan(stated), log.by_system(ages, "max"), stated)
    good = np.flatnonzero(~r.bad)
    firsts = good[np.unique(log.index[good], return_index=True)[1]]
    if unstated := int(np.isnan(stated[firsts]).sum()):
        which = "each system" if unstated == len(firsts) else f"{unstated:,} of the systems"
        r.notes.append(
            f"Observation of {which} was taken to end at its last row. If it went on, give the end, "
            "or the rate will come out too high."
        )
    repairs = np.flatnonzero(is_repair)
    source = np.append(repairs, firsts)
    return Histories(
        source,
        np.append(ages[repairs], end[firsts]),
        np.append(ages[repairs], np.full(len(firsts), np.inf)),
        np.append(counts[repairs], np.ones(len(firsts))),
        np.append(ages[repairs], start[firsts]),
        log.labels[source],
    )


LAYOUTS = (
    Layout(
        "a log of repairs to the same systems",
        "repairs",
        "the age or date of each repair",
        clues.match_repairs,
        _assign,
        _build,
        "The same systems seem to fail more than once, so the rows may be repairs.",
    ),
)
