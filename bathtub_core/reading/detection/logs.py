"""The roles in a log: work orders, dated repairs, meter readings, or a growth test."""

from bathtub_core.data import DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns import Column
from bathtub_core.reading.detection import clues, codes, formats
from bathtub_core.reading.detection.proposal import Proposal, choices_of
from bathtub_core.reading.questions import Question
from bathtub_core.reading.recipe import EACH_LAST
from bathtub_core.text import quoted

CLOCKS = "time", "gap", "removed"
OFTEN_BACKWARDS = 0.2  # of the steps within systems: more than slips of the pen explain
NO_REPAIR = f"{words.START_OF_OBSERVATION}|{words.END_OF_OBSERVATION}|{words.PLANNED_WORK}"


def repairs(p: Proposal) -> bool:
    if p.recipe.kind is None and not p.has("system", "gap") and not clues.is_a_log(p):
        return False
    clock, labels = pick_clock(p), clues.system_columns(p)
    named = [column for column in labels if column.mentions(words.SYSTEM)]
    unnamed = [c for c in labels if c.kind == "text" or not (c.is_flag or clues.running_totals(p))]
    if unnamed[1:] and not named:
        p.ask("system", unnamed, "Which column names the system?", "The log is of one system")
    p.pick("system", named or unnamed, "names the system", is_guess=not named)
    p.take("system", [c for c in p.spare("identifier", None) if c.mentions(words.SYSTEM) and not c.counts_rows])
    system = p.roles.get("system")
    pick_failures(p, clock)
    counts = [column for column in p.spare("failures") if column.is_whole and not column.is_timed]
    is_growth = counts and not p.has("system", "status", "removed")  # then a count is of the stretch before its age
    p.pick("failures" if is_growth else "count", counts or p.spare("count"), "counts the repairs")
    p.take("lower", p.spare("lower") if p.has("time") else [])
    p.pick("entry", p.spare("entry"), "holds the age at which observation began")
    p.take("group", [column for column in p.spare("group") if system and column.follows(system)])
    if p.has("time") and "time" not in p.settled:
        if is_growth and not (clues.steps_within(None, clock) > 0).all():
            p.roles["gap"] = p.roles.pop("time")
        elif _wavers(system, clock):
            choices = {"The time since its last repair": {"gap": clock.name}, "The system's age": {"time": clock.name}}
            raise Question.about(f"{quoted(clock.name)} often falls within a system. What is it?", "columns", choices)
    _ask_period(p, system, clock)
    return True


def pick_clock(p: Proposal) -> Column:
    system, ends = next(iter(clues.system_columns(p)), None), p.spare("end", "upper", "time", "date", None)
    ends = [c for c in ends if c.mentions(f"{words.LAST_SEEN}|{words.END_OF_OBSERVATION}") and c.kind != "text"]
    if p.has(*CLOCKS) or any(column not in ends for column in p.spare("end", "time", "date")):
        p.take("last_seen", [c for c in ends if not system or c.follows(system)])  # a job's own end differs by row
    p.roles |= {} if p.has(*CLOCKS) else clues.running_totals(p)
    if not p.has(*CLOCKS) and (found := _clocks(p, system)):
        role = "removed" if found[0].holds_dates else "gap" if found[0].mentions(words.GAP) else "time"
        is_guess = bool(found[1:]) and not found[0].mentions(f"{words.FAILURE}|{words.CLAIM}")
        p.pick(role, found if found[0].is_timed else found[:1], "says when each failure came", is_guess)
    if not p.has(*CLOCKS):
        raise DataError("A log needs a column with the age or the date of each repair.")
    if p.has("removed") and not p.described.second:
        p.pick("installed", [c for c in p.spare("date") if c.mentions(words.INSTALLED)], "holds the start date")
    if "last_seen" in p.roles.keys() - p.settled and p.roles["last_seen"].holds_dates != p.has("removed"):
        del p.roles["last_seen"]
    return next(p.roles[role] for role in CLOCKS if p.has(role))


def _clocks(p: Proposal, system: Column | None) -> list[Column]:
    """A meter or the gaps go before a date; but a time that wavers is only a job's own length."""
    found = clues.event_dates(p)
    is_meter = (not (_wavers(system, c) and _wavers(system, c, found[0])) or c.mentions(words.GAP) for c in p.times())
    found = clues.age_columns(p) if not found or any(is_meter) else found
    return [column for column in found if not column.mentions(words.GAP) and not column.counts_rows] or found


def _wavers(system: Column | None, clock: Column, by: Column | None = None) -> bool:
    steps = clues.steps_within(system, clock, by)
    falls, rises = int((steps < 0).sum()), int((steps > 0).sum())
    return falls > 1 and min(falls, rises) > OFTEN_BACKWARDS * len(steps)


def pick_failures(p: Proposal, clock: Column) -> None:
    """The column that tells failures from other rows, and its codes for them."""
    events, is_dated, system = clues.event_columns(p), p.has("removed"), p.roles.get("system")
    found = [c for c in events if clues.names_events(c) or (is_dated and c.has_code(words.MAYBE_PLANNED))]
    telling = [column for column in events if column in p.spare("status") and column.tells_status]
    found += [c for c in telling if not is_dated or c.outcomes or c.is_yes_or_no]  # a job's status is its progress
    found += [c for c in events if not p.has("key") and clues.end_codes(system, clock, c) and (system or c.is_flag)]
    if chosen := set(map(meanings.code_of, p.recipe.failure_codes or ())):
        found = [c for c in found + events if chosen & set(map(meanings.code_of, c.levels))]
    p.take("status", sorted(found, key=lambda column: column.mentions(words.REMARK)))
    if (status := p.roles.get("status")) and not chosen:
        ends = clues.end_codes(system, clock, status)
        rest = [code for code in codes.rows_by_code(status) if ends != [code] and not meanings.means(NO_REPAIR, code)]
        rest = [code for code in rest if meanings.of_code(code) is not False]
        is_worded = all(meanings.mentions(words.REPAIR, code) or meanings.of_code(code) for code in rest)
        p.settle(failure_codes=rest if rest and (is_worded or (ends and not rest[1:])) else None)
        codes.pick_codes(p)
    kinds = [c for c in events if c.mentions(words.KIND_OF_WORK) and not c.mentions(words.FAILURE)]
    kinds = [column for column in kinds if not (system and column.follows(system))]
    if is_dated and p.is_open("status") and (kinds or not p.mentions(f"{words.FAILURE}|{words.REPAIR}|{words.CLAIM}")):
        choices = {"Every row is a failure": {"status": None}} | choices_of("status", kinds)
        raise Question.about("Are some rows planned work?", "columns", choices, unattended=0)


def _ask_period(p: Proposal, system: Column | None, clock: Column) -> None:
    status = p.roles.get("status")
    has_ends = p.has("last_seen") or clock.shows_plus or (status and clues.end_codes(system, clock, status))
    if p.has("removed"):
        if p.has("installed"):
            formats.ask_records_begin(p, formats.days_of(p, "removed"), formats.days_of(p, "installed"))
        elif not (status and status.has_code(f"^({words.START_OF_OBSERVATION})$")):
            formats.ask_start(p, formats.days_of(p, "removed"))
        if not has_ends:
            formats.ask_end(p, formats.days_of(p, "removed"), unattended=1)
    elif not has_ends and system and system.levels[1:] and p.recipe.observed_until is None:
        choices = {"Each until its own last row": EACH_LAST}
        raise Question.about("Until what age were the systems watched?", "observed_until", choices, unattended=0)
