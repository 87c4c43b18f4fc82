"""The machines that a table's rows are about, and between which ages each was watched."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from bathtub_core.data import Array, DataError
from bathtub_core.data.histories import ONE_SYSTEM
from bathtub_core.reading import dates, words
from bathtub_core.reading.building.lifetimes import as_age
from bathtub_core.reading.building.rows import NO_ROW, RowReader
from bathtub_core.reading.cells import as_keys, filled
from bathtub_core.reading.columns import Column
from bathtub_core.reading.recipe import EACH_FIRST, EACH_LAST, FROM_NEW
from bathtub_core.text import counted, quoted

FARTHEST_ZONE = 14 / 24  # days by which a time zone can move an event to before its own date
MONTH = 28, 31  # days
FIRST_DAY = 0.5  # days: the mean running time before an event on the day of entering service


class Fleet:
    """`index` gives each row's machine, and `ages` its age. `names`, `units`, `entry` and `end` are by machine.

    With a second table the machines are its rows, and a row that sold several units stands for them all.
    """

    def __init__(self, r: RowReader) -> None:
        self.r, self.names, self.index = r, np.array([ONE_SYSTEM], dtype=object), np.zeros(r.size, dtype=int)
        if key := r.roles.get("key"):
            self.names = key.labels[0][key.labels[1]]
        if "system" in r.roles:
            self._name(r.roles["system"])
        self.units = r.counts(r.roles["shipped"]) if r.roles.keys() >= {"key", "shipped"} else np.ones(len(self.names))
        self.is_start = r.means(words.START_OF_OBSERVATION)
        self.start = self._match_sales() if "key" in r.roles and "system" not in r.roles else self._starts()
        self.ages = self._from_dates() if "removed" in r.roles else self._from_numbers()
        self.clock = self.ages  # its machine's age at each row; or that of the mean unit sold in the same period
        if "key" in r.roles and "system" not in r.roles and r.unit in dates.DAYS:
            self.clock = self.ages + r.days_as_ages(np.floor(r.days(r.roles["installed"])) - self.start[self.index])
        since, self.entry = r.recipe.observed_from, np.zeros(len(self.names))
        if since not in (None, FROM_NEW, EACH_FIRST):
            self.entry = np.fmax(self._age_on(dates.day_number(since)), 0)
        self.end = self._ends()

    def each(self, values: Array, how: str) -> Array:
        """A summary of each machine's good rows."""
        good = pd.Series(np.where(self.r.bad, np.nan, values)).groupby(self.index).agg(how)
        return np.array(good.reindex(range(len(self.names))))

    def previous(self, values: Array) -> Array:
        """For each row, the last number among its machine's rows above it."""
        return np.asarray(pd.Series(values).groupby(self.index).ffill().groupby(self.index).shift())

    def refuse(self, rows: Array, reason: str) -> None:
        system = self.r.roles.get("system")
        self.r.refuse(rows, reason.replace("{}", "system {}" if system else "its system"), system)

    def _name(self, system: Column) -> None:
        r, (spellings, which) = self.r, system.labels
        keys = as_keys(system.cells.dictionary_encode().dictionary)
        r.refuse(~filled(system.cells), "it names no system")
        known = as_keys(r.roles["key"].cells) if "key" in r.roles else keys.unique()
        places = np.asarray(pc.index_in(keys, known).fill_null(NO_ROW))
        self.index = places[which]
        if merged := int((places >= 0).sum()) - len(np.unique(places[places >= 0])):
            names = counted(merged, "name")
            r.notes.append(f"{names} differed from another only in case or spaces: they are one machine.")
        if "key" not in r.roles:
            self.names = spellings[np.unique(places, return_index=True)[1]]
            return
        key = r.roles["key"]
        r.refuse(self.names == "", "stands in place of a name", key)
        r.refuse(np.asarray(pc.index_in(known, known)) != np.arange(len(known)), "repeats an earlier row", key)
        r.refuse(self.index == NO_ROW, "is not in the second table", system)

    def _match_sales(self) -> Array:
        """Each row goes with the sales of its own date. Coarser sales count from the middle of their period."""
        r = self.r
        sold, own = np.floor(r.days(r.roles["key"])), np.floor(r.days(r.roles["installed"]))
        r.refuse(np.isnan(sold), "is not a date", r.roles["key"])
        days, firsts, same = np.unique(np.where(r.second.bad, np.inf, sold), return_index=True, return_inverse=True)
        self.units = np.bincount(firsts[same], self.units, len(sold))
        gaps = np.diff(days[np.isfinite(days)])
        period = float(np.median(gaps)) if gaps.size and np.isin(own, days).mean() < 0.5 else 1
        if MONTH[0] <= period <= MONTH[1]:  # a month's sales may stand under any of its days
            days, own = dates.month_start(days), dates.month_start(own)
        place = np.searchsorted(days, own, "right") - 1
        r.refuse((place < 0) | ~(own - days[place] < period), "matches no sales", r.roles["installed"])
        self.index = firsts[place]
        if period > 1:
            r.notes.append("Sales are given by period, so the units with no claim count from the middle of each.")
        return np.asarray(days[same] + period // 2)

    def _starts(self) -> Array:
        """The day on which each machine was new; NaN where the ages need none."""
        r, given = self.r, self.r.recipe.in_service
        start = self._column("installed", "min")
        when = r.days(r.roles["removed"]) if "removed" in r.roles else np.full(r.size, np.nan)
        start = np.fmin(start, self.each(np.where(self.is_start, when, np.nan), "min"))
        if given == EACH_FIRST and "removed" in r.roles:
            first = self.each(when, "min")
            self.is_start |= np.isnan(start[self.index]) & (when == first[self.index])
            r.notes.append("Each unit's age counts from its first row.")
            return np.where(np.isnan(start), first, start)
        if "entry" in r.roles and r.roles["entry"].is_second:  # a register gives each one's age when records began
            ages = r.numbers(r.roles["entry"], optional=False).values
            return np.asarray(dates.day_number(r.recipe.observed_from) - ages / r.days_as_ages(np.ones(1)))
        return start if given in (None, EACH_FIRST) else np.where(np.isnan(start), dates.day_number(given), start)

    def _from_dates(self) -> Array:
        r = self.r
        is_own = "key" in r.roles and "system" not in r.roles
        days = r.days(r.roles["removed"]) - (r.days(r.roles["installed"]) if is_own else self.start[self.index])
        if "key" in r.roles:
            r.refuse(np.isnan(self.start), "has no start date", r.roles["key"])
        self.refuse(np.isnan(self.start)[self.index], "{} has no start date")
        self.refuse(days < -FARTHEST_ZONE, "the date is before {} entered service")
        if r.recipe.zero_failures is None and r.recipe.kind != "readings":  # its first day ran until the event
            days = np.where((days <= 0) & ~self.is_start, FIRST_DAY, days)
        return r.days_as_ages(np.maximum(days, 0))

    def _from_numbers(self) -> Array:
        if "gap" not in self.r.roles:
            return self.r.ages("time", optional=True).values
        gaps = self.r.ages("gap", optional=True)
        return np.where(gaps.blank, np.nan, pd.Series(np.nan_to_num(gaps.values)).groupby(self.index).cumsum())

    def _ends(self) -> Array:
        """NaN where nothing says. A second table's ends may lie ahead, as a warranty's does."""
        r, until, column = self.r, self.r.recipe.observed_until, self.r.roles.get("last_seen")
        end = self._column("last_seen", "max")
        end = self._age_on(end) if column and column.holds_dates else end
        if until not in (None, EACH_LAST):
            age = None if "removed" in r.roles else as_age(until)
            common = self._age_on(dates.day_number(until)) if age is None else age
            end = np.fmin(end, common) if "key" in r.roles else np.where(np.isnan(end), common, end)
        if "removed" in r.roles:  # a last date holds all of its day
            is_that_day = self.clock < end[self.index] + r.days_as_ages(np.ones(1))
            latest = self.each(np.where(is_that_day, self.clock, np.nan), "max")
            end = np.where(np.isnan(end), end, np.fmax(end, latest))
        return end

    def _column(self, role: str, how: str) -> Array:
        if (column := self.r.roles.get(role)) is None:
            return np.full(len(self.names), np.nan)
        is_dated = role == "installed" or column.holds_dates
        values = self.r.days(column) if is_dated else self.r.numbers(column, optional=True).values
        return values if column.is_second else self.each(values, how)

    def _age_on(self, day: float | Array) -> Array:
        if np.isnan(self.start).all() and not self.r.bad.all():
            clock = self.r.roles.get("time") or self.r.roles["gap"]
            raise DataError(f"Column {quoted(clock.name)} holds ages, so observation must end at an age, such as 5000.")
        return self.r.days_as_ages(day - self.start)
