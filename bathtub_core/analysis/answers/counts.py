"""How many units will fail, and how many spares to stock."""

import re

import numpy as np

from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts import decisions as charts
from bathtub_core.data import LifeData
from bathtub_core.decisions import Forecast, forecast_failures
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.forecast import expected_failures, new_batch, returns_by_period
from bathtub_core.models import Distribution
from bathtub_core.text import as_supported, counted, listed, number

# An upper limit this many times the expected count, past what chance does to a small one, makes the count a guess.
VAGUE, SMALL_COUNT = 3, 10
PERIODS = ("weeks", "months", "quarters", "years", "periods")
SHORTAGE = "Chance that our spares run out (%)"


def expected_count(found: Forecast, level: float) -> str:
    low, high = found.interval(level)
    return number(as_supported(found.expected, low, max(high, low + 1))[0])


def forecast(model: DecisionModel, asked: Asked) -> Answer:
    if model.observed is None:
        return Answer("A forecast needs survivors. Turn on “Overlay the data” on Explore to use the current data's.")
    data = model.observed.data
    if data.exposure is not None:
        return Answer("A table of exposure does not say which units are running now. For new ones, see Warranty.")
    if not data.n_censored:
        return Answer("Every unit in these data has already failed, so there are no survivors to forecast for.")
    require_positive("The time ahead", asked.horizon)
    found = forecast_failures(model.source, data, asked.horizon)
    lead = f"Of the {counted(found.units, 'unit')} still running, expect {expected_count(found, model.level)} to fail"
    return count_answer(model, asked, found, f"{lead} in the next {model.time(asked.horizon)}", data, asked.horizon)


def warranty_returns(model: DecisionModel, asked: Asked) -> Answer:
    require_positive("The warranty length", asked.warranty)
    found = forecast_failures(model.source, batch := new_batch(asked.batch), asked.warranty)
    lead = f"Of {counted(found.units, 'new unit')}, expect {expected_count(found, model.level)} back within"
    return count_answer(model, asked, found, f"{lead} {model.time(asked.warranty)}", batch, asked.warranty)


def is_by_period(data: LifeData) -> bool:
    """As a table of shipments gives them."""
    return data.unit in PERIODS and data.n_censored > 0 and data.longest <= 600 and not (data.lower % 1).any()


def returns_ahead(model: DecisionModel, asked: Asked) -> Answer:
    words = re.sub(r"(?<=\d),(?=\d{3}\b)", "", asked.shipments) if " " in asked.shipments.strip() else asked.shipments
    planned = re.findall(r"[^\s,;]+", words)
    if not all(word.isascii() and word.isdecimal() for word in planned):
        raise ValueError("Give the future shipments as whole numbers with spaces between them, such as 150 160 180.")
    require_positive("The cost of a return", asked.return_cost or 0, zero_allowed=True)
    shipments = [float(word) for word in planned]
    found = returns_by_period(model.source, model.data, asked.periods, shipments, asked.covered_for)
    limits, one = np.array([each.interval(model.level) for each in found]), model.unit.removesuffix("s")
    rows: list[Row] = []
    for name, each, (low, high) in zip([*range(1, asked.periods + 1), "All"], found, limits, strict=True):
        row: Row = {f"{one.capitalize()} ahead": str(name), "Expected returns": each.expected}
        rows.append(row | {f"{model.level:.0%} prediction interval": f"{low:,} to {high:,}"})
        if cost := asked.return_cost:
            rows[-1] |= {
                "Expected cost": cost * each.expected,
                "Interval of the cost": f"{number(cost * low)} to {number(cost * high)}",
            }
    first, total = (expected_count(each, model.level) for each in (found[0], found[-1]))
    sentence = (
        f"Expect {first} returns next {one} ({model.level:.0%} prediction interval: "
        f"{limits[0, 0]:,} to {limits[0, 1]:,}), and {total} over {counted(asked.periods, one)} "
        f"({limits[-1, 0]:,} to {limits[-1, 1]:,})."
    )
    expected = np.array([each.expected for each in found[:-1]])
    chart = charts.periods_chart(model.curve, model.unit, expected, limits[:-1], model.level)
    coming = listed(f"{units:,.0f}" for units in shipments)
    how = (
        f"Future shipments of {coming} units are included, the first new now."
        if shipments
        else "No future shipments are included."
    )
    oldest = min(model.data.longest + asked.periods, asked.covered_for or np.inf)
    return Answer(
        sentence, [chart], model.caveats(oldest), details=rows, assumed=f"{how} Replacements are not counted."
    )


def count_answer(
    model: DecisionModel, asked: Asked, found: Forecast, lead: str, fleet: LifeData, horizon: float
) -> Answer:
    if not 0 < asked.service_percent < 100:
        raise ValueError(f"The service level must lie between 0 and 100%, not {asked.service_percent:g}%.")
    low, high = found.interval(model.level)
    spares = found.spares(asked.service_percent / 100)
    sentence = f"{lead} ({model.level:.0%} prediction interval: {low:,} to {high:,}). "
    if high > VAGUE * found.expected + SMALL_COUNT:
        sentence += "The data cannot pin this down, so fit again as failures come in. Until then, stock"
    else:
        sentence += "Stock"
    sentence += f" {counted(spares, 'spare')} to be {asked.service_percent:g}% sure of having enough."

    def under(d: Distribution) -> dict[str, float]:
        expected = expected_failures(d, fleet, np.array([horizon]))[0]
        return {"Expected failures": expected, SHORTAGE: 100 * found.shortage_risk(spares, d)}

    others, disputes = model.under_others(under, cost=SHORTAGE)
    # A few very old units do not make the whole forecast a guess.
    running = ~fleet.failed
    oldest = float(np.quantile(fleet.lower[running], 0.9, weights=fleet.count[running], method="inverted_cdf"))
    seen = None if model.longest is None else model.longest - oldest
    horizons = np.linspace(0, horizon, 41)
    counts = expected_failures(model.d, fleet, horizons)
    chart = charts.forecast_chart(model.curve, model.unit, horizons, counts, found, model.level, seen)
    return Answer(sentence, [chart], disputes + model.caveats(oldest + horizon), others)
