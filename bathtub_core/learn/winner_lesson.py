"""Why the best of many models misleads."""

import numpy as np

from bathtub_core.charts.curves import hazard_until_the_end
from bathtub_core.charts.scene import Scene, Slider
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Figure, axis, figure, line, points
from bathtub_core.fitting import compare
from bathtub_core.learn.experiments import simulate
from bathtub_core.learn.ttt_lessons import hazard_figure
from bathtub_core.models import MODELS, distribution
from bathtub_core.models.age_grids import ages_for
from bathtub_core.text import number
from bathtub_core.uncertainty import Interval, quantile_interval
from bathtub_core.uncertainty.envelope import allowed_curves, fit_of

TRUTH = distribution("weibull", scale=100, shape=2.5)
SHARE = 0.01
LEADERS = 6
ACROSS = "Across models"
TEXT = (
    f"Every sample here comes from one Weibull. Yet among {len(MODELS)} models, some other usually fits it best, by "
    "luck, and that model's interval then takes the luck for fact. So Bathtub leaves the Weibull only on clear "
    "evidence, and gives an interval that spans every model that the data allow. Try other samples: the winner keeps "
    "changing, and the truth does not."
)
SLIDERS = (Slider("seed", "Sample number", 1, 1000, 21, step=1), Slider("size", "Sample size", 10, 500, 20, step=1))


def draw(size: int, seed: int) -> Scene:
    ranking = compare(simulate(TRUTH, size, seed))
    winner, truth = ranking[0], float(TRUTH.ppf(SHARE))
    intervals = {}
    for f in ranking.contenders[:LEADERS]:
        lives = [f.curve.ppf(SHARE), *(d.ppf(SHARE) for d in allowed_curves(f, 0.95))]
        intervals[f.name] = Interval(lives[0], min(lives), max(lives), "profile")
    intervals[ACROSS] = quantile_interval(ranking, SHARE)
    own, across = ("holds" if _holds(intervals[name], truth) else "misses" for name in (winner.name, ACROSS))
    sentence = (
        f"The {winner.name} model wins this sample, and its own 95% interval {own} the true B1 life of "
        f"{number(truth, 3)}. Bathtub recommends the {fit_of(ranking).name} model, and its interval across models "
        f"{across} it."
    )
    ages = ages_for(winner.curve, 200)
    best = line(ages, hazard_until_the_end(winner.curve, ages), f"The winner: {winner.name}", VERMILION, "dash")
    hazard = hazard_figure(TRUTH, best, name="True Weibull", end=200)
    return Scene(sentence, _interval_chart(intervals, truth), side=hazard)


def _holds(found: Interval, truth: float) -> bool:
    return bool(found.lower <= truth <= found.upper)


def _interval_chart(intervals: dict[str, Interval], truth: float) -> Figure:
    rows = -np.arange(len(intervals))
    traces = [line([truth] * 2, [0.6, rows[-1] - 0.6], "True B1 life", GREY, "dash", 1.5)]
    for row, found in zip(rows, intervals.values(), strict=True):
        name, colour = ("Holds it", BLUE) if _holds(found, truth) else ("Misses it", VERMILION)
        is_new = name not in [trace["name"] for trace in traces]
        traces.append(line([found.lower, found.upper], [row] * 2, name, colour, showlegend=is_new))
        traces.append(points([found.estimate], [row], name, colour, size=9, showlegend=False))
    end = 1.05 * max(truth, *(found.upper for found in intervals.values()))
    y = axis("", rows[-1] - 0.6, 0.6, tickvals=rows.tolist(), ticktext=list(intervals), showgrid=False)
    return figure("Each model's interval for the B1 life", traces, axis("B1 life, best-ranked model first", 0, end), y)
