"""What failures against exposure say without ages: a rate, and the failures that more running time will bring."""

from dataclasses import replace

import numpy as np

from bathtub_core.analysis.answers.answer import Answer
from bathtub_core.analysis.answers.groups import group_comparison, groups_differ
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.questions import Asked
from bathtub_core.charts.decisions import answer_curve
from bathtub_core.charts.groups import league_chart
from bathtub_core.charts.style import time_title
from bathtub_core.data import LifeData
from bathtub_core.decisions.ages import require_positive
from bathtub_core.decisions.forecast import counts_ahead
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.exposure import scatter
from bathtub_core.text import as_supported, counted, duration, number, rounded_down
from bathtub_core.uncertainty.league import Standing

CONSTANT = "Without ages, the rate is an average over the ages run. It cannot show early failures or wear-out."


def failure_rate(model: DecisionModel, asked: Asked) -> Answer:
    return rates_of(model.data, model.level)


def rates_of(data: LifeData, level: float) -> Answer:
    """In all, after what the groups say if there are any."""
    rate = Standing.of("All", data, level).rate
    shortest = 1 / rate.upper
    sentence = f"No failure came, so the time per failure is at least {duration(rounded_down(shortest, 2), data.unit)}."
    if data.n_failed:
        mean, low, high = as_supported(1 / rate.estimate, shortest, 1 / rate.lower)
        span = f"{level:.0%} interval: {number(low)} to {number(high)}"
        sentence = f"One failure comes in every {duration(mean, data.unit)} of running ({span})."
    if groups_differ(seen := Observed(data, level)):
        sentence = f"Taken together, {sentence[0].lower()}{sentence[1:]}"
    found = group_comparison(seen) or Answer("", [league_chart({"All": rate}, "", data.unit, level)])
    sentences = [found.sentence, sentence] if groups_differ(seen) else [sentence, found.sentence]
    how = f"The limits are exact Poisson ones. {CONSTANT}"
    return replace(found, sentence=" ".join(sentences).strip(), caveats=_unlike(data), assumed=how)


def failures_ahead(model: DecisionModel, asked: Asked) -> Answer:
    data, time = model.data, asked.running_time or float(f"{model.data.total_time / 10:.1g}")
    require_positive("The running time ahead", time)
    if not 0 < asked.service_percent < 100:
        raise ValueError(f"The service level must lie between 0 and 100%, not {asked.service_percent:g}%.")
    shares = (1 - model.level) / 2, (1 + model.level) / 2, asked.service_percent / 100
    low, high, spares = (counts_ahead(data, time, share) for share in shares)
    expected = data.n_failed * time / data.total_time
    sentence = (
        f"In a further {model.time(time)} of running, all units together, expect "
        f"{number(as_supported(expected, low, max(high, low + 1))[0])} failures ({model.level:.0%} prediction "
        f"interval: {low:,} to {high:,}). Stock {counted(spares, 'spare')} to be {asked.service_percent:g}% sure."
    )
    times = np.linspace(time / 20, 2 * time, 40)
    stocks = np.array([counts_ahead(data, each, shares[2]) for each in times])
    titles = time_title(data.unit, "Running time ahead"), "Spares"
    chart = answer_curve("The spares that each running time needs", times, stocks, (time, spares), "Yours", titles)
    return Answer(sentence, [chart], assumed=f"This assumes the same mix of units as before. {CONSTANT}")


def _unlike(data: LifeData) -> list[str]:
    times = scatter(data, data.group if data.group is not None else np.zeros(len(data.count)))
    if times == 1:
        return []
    return [
        f"Rows that should share a rate differ more than chance explains. The intervals hold for these very units; for "
        f"others like them, they should be about {number(np.sqrt(times), 2)} times as wide."
    ]
