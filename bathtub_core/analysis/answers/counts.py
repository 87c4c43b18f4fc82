"""How many units will fail, and how many spares to stock."""

import math
import re
from functools import partial

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.decision_model import BEYOND, RUNAWAY, DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.decisions import answer_chart, plain_axes
from bathtub_core.charts.style import time_title
from bathtub_core.data import Array, LifeData
from bathtub_core.decisions import Forecast, Outlook
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.forecast import MOST_PERIODS, new_batch
from bathtub_core.fitting import Ranking
from bathtub_core.models import Distribution
from bathtub_core.text import HOURS, as_supported, counted, hours_in, listed, number, rounded

PERIODS = ("weeks", "months", "quarters", "years", "periods")
SHORTAGE = "Chance that our spares run out (%)"


def forecast(model: DecisionModel, asked: Asked) -> Answer:
    if reason := _why_no_forecast(model):
        return Answer(reason, is_moot=True)
    require_positive("The time ahead", asked.horizon)
    running = counted(model.remembered(_outlook, None).units, "unit")
    lead = f"Of the {running} still running, expect {{count}} to fail in the next {{time}}"
    found = _count(model, asked, lead, None, "horizon")
    if asked.covered_for == model.data.longest:
        found.caveats.insert(0, "Units out of warranty count as only that old. For returns, see Returns ahead.")
    return found


def _why_no_forecast(model: DecisionModel) -> str:
    if model.observed is None:
        return "A forecast needs survivors. Turn on “Overlay the data” on Explore to use the current data's."
    if model.data.exposure is not None:
        return "A table of exposure does not say which units are running now. For new ones, see Warranty."
    is_running = model.remembered(_outlook, None).units
    return "" if is_running else "Every unit in these data has failed, so there are no survivors to forecast for."


def repair_forecast(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The time ahead", asked.horizon)
    fleet = "The system" if model.data.n_systems == 1 else f"The {counted(model.data.n_systems, 'system')}"
    return _count(model, asked, f"{fleet} should need {{count}} repair{{s}} in the next {{time}}", None, "horizon")


def warranty_returns(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The warranty length", asked.warranty)
    lead = f"Of {counted(asked.batch, 'new unit')}, expect {{count}} back within {{time}}"
    return _count(model, asked, lead, asked.batch, "warranty")


def service_level(asked: Asked) -> float:
    if not 0 < asked.service_percent < 100:
        raise ValueError(f"The service level must lie between 0 and 100%, not {asked.service_percent:g}%.")
    return asked.service_percent / 100


def expected_count(expected: float, low: int, high: int) -> str:
    return number(as_supported(expected, low, max(high, low + 1))[0]) if expected >= 0.01 else "under 0.01"


def _outlook(model: DecisionModel, batch: int | None) -> Outlook:
    """For the data's own survivors or systems, or else for a new batch."""
    return Outlook(model.source, model.data if batch is None else new_batch(batch))


def _ahead(model: DecisionModel, batch: int | None, horizon: float) -> Forecast:
    return model.remembered(_outlook, batch).ahead(horizon)


def sight_of(model: DecisionModel, batch: int | None) -> float:
    return model.remembered(_outlook, batch).sight(model.level)


def _counts_until(model: DecisionModel, batch: int | None, end: float) -> tuple[Array, Array]:
    horizons, outlook = end * np.linspace(0, 1, 21) ** 1.5, model.remembered(_outlook, batch)
    return horizons, _rows([outlook.ahead(each) for each in horizons], model.level)


def _rows(forecasts: list[Forecast], level: float) -> Array:
    return np.array([[each.expected, *each.interval(level)] for each in forecasts]).T


def _count(model: DecisionModel, asked: Asked, lead: str, batch: int | None, ahead: str) -> Answer:
    """`ahead` names the question that says how far."""
    outlook, sight = model.remembered(_outlook, batch), model.remembered(sight_of, batch)
    horizon = getattr(asked, ahead)
    found, service = model.remembered(_ahead, batch, horizon), service_level(asked)
    (low, high), spares = found.interval(model.level), found.spares(service)
    is_beyond = outlook.oldest + horizon > model.scale
    worse = " A sharp wear-out just ahead cannot be ruled out." if is_beyond else " Far more cannot quite be ruled out."
    sentence = _stock(model, found, lead, horizon, service) + worse * found.could_be_far_worse
    facts = {"Expected": expected_count(found.expected, low, high), "Spares": f"{spares:,}"}
    if horizon > sight:
        near = model.remembered(_ahead, batch, sight)
        is_wild = found.expected > RUNAWAY * max(near.interval(model.level)[1], model.data.n_failed)
        guess = "" if is_wild else f": the best guess is {number(rounded(found.expected, 2))}"
        remedy = ", or pick a model to assume its shape" * isinstance(model.source, Ranking)
        sentence = (
            f"The data see only about {model.time(sight)} ahead, and cannot tell for {model.time(horizon)}{guess}. "
            f"{_stock(model, near, lead, sight, service)} Then fit again{remedy}."
        )
        facts = {"Expected": BEYOND if is_wild else number(rounded(found.expected, 2)), "Spares": BEYOND}
    facts |= {"The data see ahead": model.time(sight)} if sight < math.inf else {}

    def under(d: Distribution) -> dict[str, float]:
        other = Outlook(d, outlook.data).ahead(min(horizon, sight))
        short = np.mean(other.outcomes > model.remembered(_ahead, batch, min(horizon, sight)).spares(service))
        return {"Expected failures": other.expected, SHORTAGE: 100 * float(short)}

    horizons, rows = model.remembered(_counts_until, batch, asked.spans[ahead][1])
    top = 1.1 * max(min(rows[2, -1], 2 * np.interp(sight, horizons, rows[2])), 1)
    x = time_title(model.unit, "Time from now" if batch is None else "Warranty")
    axes, band = plain_axes(x, horizons[-1], "Failures", top), f"{model.level:.0%} prediction interval"
    marks = {"Spares": (horizon, spares), "Expected": (horizon, found.expected)}
    chart = answer_chart("Failures to come", model.curve, axes, horizons, rows, marks, sight, band)
    caveats = model.caveats(outlook.oldest + horizon, from_new=batch is not None)
    if is_beyond and isinstance(model.source, Ranking) and model.source.levelling_off:
        caveats.insert(0, "Failures are still few. They may be a small defective share, and then far fewer will come.")
    rest = partial(model.under_others, under, lambda n: BEYOND if n > RUNAWAY * (high + 1) else number(n), SHORTAGE)
    return Answer(sentence, [chart], caveats, facts=facts, rest=rest)


def _stock(model: DecisionModel, found: Forecast, lead: str, horizon: float, service: float) -> str:
    low, high = found.interval(model.level)
    count = expected_count(found.expected, low, high)
    said = lead.format(count=count, s="s" * (count != "1"), time=model.time(horizon))
    said += f" ({model.level:.0%} prediction interval: {low:,} to {high:,}). "
    said += "The data cannot pin this down. Meanwhile stock" if found.is_vague(model.level) else "Stock"
    return f"{said} {counted(found.spares(service), 'spare')} to be {100 * service:g}% sure of having enough."


def is_by_period(data: LifeData) -> bool:
    """As a table of shipments gives them."""
    return data.unit in PERIODS and data.n_censored > 0 and data.longest <= 600 and not (data.lower % 1).any()


def period_of(unit: str) -> tuple[str, float]:
    """In which returns are counted: its name, and its length in that unit."""
    hours = hours_in(unit)
    return ("month", HOURS["month"] / hours) if hours and unit not in PERIODS else (unit.removesuffix("s"), 1)


def returns_ahead(model: DecisionModel, asked: Asked) -> Answer:
    words = re.sub(r"(?<=\d),(?=\d{3}\b)", "", asked.shipments) if " " in asked.shipments.strip() else asked.shipments
    planned = re.findall(r"[^\s,;]+", words)
    if not all(word.isascii() and word.isdecimal() for word in planned):
        raise ValueError("Give the future shipments as whole numbers with spaces between them, such as 150 160 180.")
    require_positive("The cost of a return", cost := asked.return_cost or 0, zero_allowed=True)
    shipments, periods, (one, length) = tuple(map(float, planned)), asked.periods, period_of(model.unit)
    outlook = model.remembered(_outlook, None)
    total = _rows([outlook.returns(0, periods, shipments, asked.covered_for, length)], model.level)
    each = model.remembered(_by_period, min(int(asked.spans["periods"][1]), MOST_PERIODS), shipments, asked.covered_for)
    table, rows = np.hstack([each[:, :periods], total]).T, []
    for name, (expected, low, high) in zip([*range(1, periods + 1), "All"], table.tolist(), strict=True):
        row: Row = {f"{one.capitalize()} ahead": str(name), "Expected returns": expected}
        row |= {f"{model.level:.0%} prediction interval": f"{low:,.0f} to {high:,.0f}"}
        limits = f"{number(cost * low)} to {number(cost * high)}"
        rows.append(row | {"Expected cost": cost * expected, "Interval of the cost": limits} if cost else row)
    first, whole = expected_count(*table[0]), expected_count(*table[-1])
    facts = {f"Next {one}": first, "In all": whole}
    facts |= {"Their cost": number(rounded(cost * table[-1, 0], 3))} if cost else {}
    sentence = (
        f"Expect {first} returns next {one} ({model.level:.0%} prediction interval: {table[0, 1]:,.0f} to "
        f"{table[0, 2]:,.0f}), and {whole} over {counted(periods, one)} ({table[-1, 1]:,.0f} to {table[-1, 2]:,.0f})."
    )
    sentence += f" They cost about {facts['Their cost']}." if cost else ""
    x, sight = np.arange(each.shape[1]) + 1.0, rounded(model.remembered(sight_of, None) / length, 2)
    sight = np.inf if (asked.covered_for or np.inf) <= 1.05 * model.scale else sight  # all covered ages were seen
    top = 1.1 * max(min(each[2].max(), 3 * each[0].max()), each[2, 0], 1)
    axes = plain_axes(f"{one.capitalize()}s ahead", x[-1], "Returns", top)
    marks, band = {f"Last {one} counted": (periods, each[0, periods - 1])}, f"{model.level:.0%} prediction interval"
    chart = answer_chart("Returns expected in each period", model.curve, axes, x, each, marks, sight, band)
    sizes = listed(f"{units:,.0f}" for units in shipments)
    coming = f"Future shipments of {sizes} units are included, the first new now."
    how = f"{coming if shipments else 'No future shipments are included.'} Replacements are not counted."
    caveats = [f"The data see only about {number(sight)} {one}s ahead. Later counts are a guess."] * (periods > sight)
    caveats += model.caveats(min(model.scale + periods * length, asked.covered_for or np.inf), from_new=bool(shipments))
    return Answer(sentence, [chart], caveats, details=rows, assumed=how, facts=facts)


def _by_period(model: DecisionModel, periods: int, shipments: tuple[float, ...], warranty: float | None) -> Array:
    outlook, (_, length) = model.remembered(_outlook, None), period_of(model.unit)
    return _rows([outlook.returns(each, each + 1, shipments, warranty, length) for each in range(periods)], model.level)
