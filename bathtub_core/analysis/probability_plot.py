"""What goes on the probability plot."""

from collections.abc import Sequence
from dataclasses import dataclass

from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.tables import estimates_lines
from bathtub_core.charts.fitted import Curve
from bathtub_core.charts.probability import Paper, Series, age_grid, probability_chart
from bathtub_core.charts.style import GREY, Figure, series_style
from bathtub_core.data import LifeData
from bathtub_core.fitting import Fit, fit
from bathtub_core.fitting.weibull_estimators import rank_regression
from bathtub_core.models import FITTED, Distribution
from bathtub_core.nonparametric import Observed
from bathtub_core.nonparametric.ranks import has_ranks
from bathtub_core.text import counted, number
from bathtub_core.uncertainty.bands import rising
from bathtub_core.uncertainty.intervals import interval

TOGETHER, GROUPS, MODES = "All together", "By group", "By failure mode"
MOST_SERIES = 8


@dataclass
class PlotChoices:
    paper: str | None = None  # None follows the model
    split: str = TOGETHER


def splits_of(f: Fit) -> list[str]:
    labels = {} if f.design else {GROUPS: f.data.groups, MODES: f.data.modes}
    return [TOGETHER, *(split for split, names in labels.items() if 1 < len(names) <= MOST_SERIES)]


def probability_plot(
    analysis: Analysis, f: Fit, curves: Sequence[Curve], choices: PlotChoices, bounded: bool
) -> Figure | None:
    """The first curve is the fit's. A Weibull fit has the rank regression beside it."""
    paper = Paper(choices.paper) if choices.paper else Paper.for_model(f.model)
    seen, b_percent = analysis.observed_by(f), analysis.questions.b_percent or 10
    b_percent = b_percent if 0 < b_percent < 100 else 10
    if choices.split in splits_of(f)[1:]:
        series = analysis.remembered(_apart, f, choices.split)
        corner = [f"{each.name}: {_parameters(each.curves[0].d)}" for each in series if each.curves and f.params]
        return probability_chart(series, paper, age_grid(series), b_percent, None, corner)
    if by_ranks := analysis.remembered(_by_ranks, f):
        curves = [*curves, Curve(by_ranks, "Rank regression", GREY, "dash")]
    series = [Series("Median ranks" if has_ranks(seen.data) else seen.curve.method, seen, GREY, curves)]
    ages = age_grid(series, float(f.curve.ppf(b_percent / 100)))
    bounds = rising(interval(f, lambda d: d.cumulative_hazard(ages), analysis.level)) if bounded else None
    corner = [f"{f.name}, {'penalised' if f.is_flexible else 'maximum'} likelihood", *estimates_lines(f)]
    corner.append(f"{counted(f.data.n_failed, 'failure')}, {counted(f.data.n_censored, 'suspension')}")
    return probability_chart(series, paper, ages, b_percent, bounds, corner)


def rank_sentence(analysis: Analysis, f: Fit) -> str:
    if (by_ranks := analysis.remembered(_by_ranks, f)) is None:
        return ""
    why = "It draws a line through the points, in which the earliest failures weigh most"
    why += " and the suspensions count only by their order." if f.data.n_censored else "."
    return (
        f"Rank regression (X on Y) gives {_parameters(by_ranks)}. {why} Maximum likelihood uses every unit's time, "
        "and is the better estimate, though with few failures its shape tends to be high."
    )


def _by_ranks(f: Fit) -> Distribution | None:
    is_comparable = f.model == "weibull" and not f.design and has_ranks(f.data)
    return rank_regression(f.data) if is_comparable and len(f.data.tally(f.data.failed)[0]) > 1 else None


def _apart(f: Fit, split: str) -> list[Series]:
    """Each has a fit of its own. For a mode, the other modes' failures are suspensions."""
    names, part = (f.data.groups, LifeData.only_group) if split == GROUPS else (f.data.modes, LifeData.only_mode)
    series = []
    for place, name in enumerate(names):
        data, colour = part(f.data, name), series_style(place)["colour"]
        own = (
            fit(data, f.model, f.fixed, f.resolution) if f.model in FITTED else fit(data, "weibull", None, f.resolution)
        )
        curves = [Curve(own.curve, name or "(blank)", colour)] if own.distribution else []
        series.append(Series(name or "(blank)", Observed(data), colour, curves))
    return series


def _parameters(d: Distribution) -> str:
    return ", ".join(f"{p.symbol} = {number(d.params[p.name])}" for p in d.record.parameters)
