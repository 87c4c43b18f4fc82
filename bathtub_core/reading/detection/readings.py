"""Tables that follow each unit from row to row, by cycle or by day."""

import numpy as np
import pandas as pd

from bathtub_core.data import DataError
from bathtub_core.reading import words
from bathtub_core.reading.columns import SIDES
from bathtub_core.reading.detection import clues, codes, declined, formats
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.reading.questions import Question
from bathtub_core.reading.recipe import EACH_FIRST, FROM_NEW

REGULAR = 0.8  # the share of a unit's rows that must follow the last at one and the same step
LATE_START = 0.1  # of the last ages: first rows later than this were not taken from new


def readings(p: Proposal) -> bool:
    if p.recipe.kind is None and p.recipe.limit is None and not p.has("reading"):
        has_roles = p.has("status", "count", "lower", "system", *SIDES)
        if not has_roles and not any(map(clues.names_events, p.spare("status", None))):
            _ask_if_regular(p)
            declined.decline(p)
        return False
    p.take("system", clues.system_columns(p) or [c for c in p.spare("identifier", None) if c.mentions(words.SYSTEM)])
    clocks = [] if p.has("time", "removed") else p.times() or clues.event_dates(p) or p.spare_numbers(None)
    if clocks:
        is_guess = not (clocks[0].is_timed or clocks[0].holds_dates)
        p.pick("removed" if clocks[0].holds_dates else "time", clocks[:1], "says when each reading was taken", is_guess)
    if not p.has("time", "removed"):
        raise DataError("Readings need a column with the age or the date of each.")
    p.take("status", [column for column in p.spare("status", *SIDES) if column.tells_status])
    codes.pick_codes(p)
    if p.recipe.limit is not None:
        values = sorted(declined.measurements(p), key=lambda column: not column.mentions(words.WEAR))
        p.pick("reading", values or p.spare_numbers(None, "status"), "holds the value that passes the limit")
        p.require("reading", otherwise="A limit needs a column of readings. Name it, with the role reading.")
    elif p.has("reading"):
        raise DataError(f"Give the limit at which a unit has failed, by its value of {p.roles['reading'].name}.")
    p.take("group", [column for column in p.spare("group") if p.has("system") and column.follows(p.roles["system"])])
    _ask_start(p)
    return True


def _ask_if_regular(p: Proposal) -> None:
    why = "Each unit has a row at every step."
    for unit in clues.system_columns(p)[:1]:
        for clock in [*p.taken_or_spare("time"), *clues.event_dates(p)][: clues.MOST_TRIED]:
            steps = clues.steps_within(unit, clock, clock)
            if len(steps) <= 2 * len(unit.levels) or not steps.all() or np.mean(steps == np.median(steps)) < REGULAR:
                continue
            if any(column.tells_status for column in p.spare("status")):
                p.ask_kind(why, "readings", "lifetimes", unattended=0)
            if clock.holds_dates or pd.Series(clock.clock).groupby(unit.codes).max().nunique() > len(unit.levels) / 2:
                why += " With no flag and no degradation limit, it would fail at its last."
                p.ask_kind(why, "readings", "repairs", "lifetimes")


def _ask_start(p: Proposal) -> None:
    if p.has("removed"):
        p.take("installed", [column for column in p.spare("date") if column.mentions(words.INSTALLED)])
        days = formats.days_of(p, "removed")
        if not p.has("installed"):
            formats.ask_start(p, days, each_first=True)
    elif p.has("system") and p.recipe.observed_from is p.recipe.in_service is p.recipe.limit is None:
        ages = pd.Series(p.roles["time"].values).groupby(p.roles["system"].codes)
        if ages.min().nunique() > 1 and ages.min().median() > LATE_START * ages.max().median():
            choices = {"From its first row": EACH_FIRST, "From new: no unit that failed earlier is missing": FROM_NEW}
            question = "The units are old at their first rows. Since when was each watched?"
            raise Question.about(question, "observed_from", choices, unattended=0)
