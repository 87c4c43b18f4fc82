"""How many units will fail, and how many spares to stock."""

from __future__ import annotations

import numpy as np

from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.charts import decisions as charts
from bathtub_core.decisions import Forecast, forecast_failures, forecast_returns
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.forecast import expected_failures
from bathtub_core.models import Distribution
from bathtub_core.text import counted, number

# An upper limit this many times the expected count, past what chance does to a small one, makes the count a guess.
VAGUE, SMALL_COUNT = 3, 10
SHORTAGE = "Chance that our spares run out (%)"


def forecast(model: DecisionModel, asked: Asked) -> Answer:
    if model.observed is None:
        return Answer("A forecast needs survivors. Turn on “Overlay the data” on Explore to use the current data's.")
    data = model.observed.data
    if not data.n_censored:
        return Answer("Every unit in these data has already failed, so there are no survivors to forecast for.")
    require_positive("The time ahead", asked.horizon)
    found = forecast_failures(model.source, data, asked.horizon, progress=model.progress)
    lead = f"Of the {counted(found.units, 'unit')} still running, expect {number(found.expected)} to fail in the next"
    return count_answer(model, asked, found, f"{lead} {model.time(asked.horizon)}")


def warranty_returns(model: DecisionModel, asked: Asked) -> Answer:
    found = forecast_returns(model.source, asked.batch, asked.warranty, progress=model.progress)
    lead = f"Of {counted(found.units, 'new unit')}, expect {number(found.expected)} back within"
    return count_answer(model, asked, found, f"{lead} {model.time(asked.warranty)}")


def count_answer(model: DecisionModel, asked: Asked, found: Forecast, lead: str) -> Answer:
    if not 0 < asked.service_percent < 100:
        raise ValueError(f"The service level must lie between 0 and 100%, not {asked.service_percent:g}%.")
    low, high = found.interval(model.level)
    fleet, spares = found.fleet, found.spares(asked.service_percent / 100)
    sentence = f"{lead} ({model.level:.0%} prediction interval: {low:,} to {high:,}). "
    if high > VAGUE * found.expected + SMALL_COUNT:
        sentence += "The data cannot pin this down, so fit again as failures come in. Until then, stock"
    else:
        sentence += "Stock"
    sentence += f" {counted(spares, 'spare')} to be {asked.service_percent:g}% sure of having enough."

    def under(d: Distribution) -> dict[str, float]:
        expected = expected_failures(d, fleet, np.array([found.horizon]))[0]
        return {"Expected failures": expected, SHORTAGE: 100 * found.shortage_risk(spares, d)}

    others, disputes = model.under_others(under, cost=SHORTAGE)
    # A few very old units do not make the whole forecast a guess.
    running = ~fleet.failed
    oldest = float(np.quantile(fleet.lower[running], 0.9, weights=fleet.count[running], method="inverted_cdf"))
    seen = None if model.longest is None else model.longest - oldest
    horizons = np.linspace(0, found.horizon, 41)
    counts = expected_failures(model.d, fleet, horizons)
    chart = charts.forecast_chart(model.curve, model.unit, horizons, counts, found, model.level, seen)
    return Answer(sentence, [chart], disputes + model.caveats(oldest + found.horizon), others)
