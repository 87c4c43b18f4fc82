"""What the conditions do: level by level without a law, and as the coefficients of a fit."""

import math
from collections.abc import Sequence

import numpy as np

from bathtub_core.analysis.answer import Answer
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts import stress as charts
from bathtub_core.charts.probability import Paper
from bathtub_core.data import LifeData
from bathtub_core.data.life_data import level_name
from bathtub_core.data.stress_laws import LAWS, Term, described
from bathtub_core.fitting import Fit
from bathtub_core.fitting.levels import MOST_COMPARED, LevelRows, compared_levels, levels_of, shape_test
from bathtub_core.nonparametric import Observed
from bathtub_core.text import as_supported, duration, listed, number, p_value, rounded
from bathtub_core.uncertainty import Interval
from bathtub_core.uncertainty.effects import acceleration, coefficient_intervals, matters

SIGNIFICANCE = 0.05
MOST_FACTORS = 5


def leading_levels(data: LifeData, conditions: Sequence[str]) -> list[LevelRows]:
    """The combinations of all these conditions; if they are too many, the levels of the first that has few."""
    choices = [conditions, *([name] for name in conditions)]
    return next(filter(None, (levels_of(data, names) for names in choices)), [])


def level_table(data: LifeData, conditions: Sequence[str]) -> list[Row]:
    parts = [(level.use, data.select(level.rows)) for level in leading_levels(data, conditions)]
    return [
        {f"{name} ": level_name(value) for name, value in use.items()}  # the space keeps "Units" apart from ours
        | {"Units": part.n, "Failures": part.n_failed, "Longest time": part.longest}
        for use, part in parts
    ]


def level_diagnosis(data: LifeData, conditions: Sequence[str]) -> Answer | None:
    levels = leading_levels(data, conditions)
    drawn = sorted(levels, key=lambda level: -data.select(level.rows).n_failed)[:MOST_COMPARED]
    plots = [charts.LevelPlot(each.name, Observed(data.select(each.rows))) for each in levels if each in drawn]
    if len(plots) < 2:
        return None
    figures = [
        charts.paper_chart(charts.level_traces(plots, paper, np.zeros(0)), plots, paper)
        for paper in map(Paper.for_model, ("weibull", "lognormal"))
    ]
    names, test = listed(levels[0].use), shape_test(data, levels, "weibull")
    if test is None:
        sentence = f"Too few levels of {names} have three failures to tell whether they share a shape."
    elif test.pvalue < SIGNIFICANCE:
        sentence = f"The levels of {names} differ in shape, so they may fail in different ways."
    else:
        sentence = f"The levels of {names} may well share a shape, as a law of life needs."
    idle = [level.name for level in levels if not data.failed[level.rows].any()]
    support = f"Weibull shapes: {test.described()} ({p_value(test.pvalue)} for one shape). " if test else ""
    support += f"No unit failed at {listed(idle, 'or')}; those units still count in a fit." if idle else ""
    how = "Levels that share a shape lie parallel. On the paper where they lie straight, that model suits them."
    return Answer(sentence, figures, support=support, assumed=how)


def effects(f: Fit, level: float) -> Answer:
    intervals, rows, sentences = iter(coefficient_intervals(f, level)), [], []

    def row(what: str, found: Interval) -> Row:
        limits = f"{number(found.lower)} to {number(found.upper)}"
        return {"Effect": what, "Estimate": number(found.estimate), f"{level:.0%} interval": limits}

    for term in f.under.terms:
        figures = _figures(term, [next(intervals) for _ in range(term.size)])
        rows += [row(what, found) for what, found in figures.items()]
        pvalue = matters(f, term.condition)
        verdict = "matters" if pvalue < SIGNIFICANCE else "has no clear effect"
        sentences.append(f"{term.condition} {verdict} ({p_value(pvalue)}){_comparison(term, [*figures.values()])}.")
    for tested in compared_levels(f) if not all(term.is_category for term in f.under.terms) else ():
        there = {**f.use, **tested.use}
        if there != f.use and len(rows) < f.under.size + MOST_FACTORS:
            rows.append(row(f"Acceleration factor at {described(tested.use)}", acceleration(f, there, level)))
    how = "Intervals: profile likelihood. An acceleration factor is the life in use over the life at that level."
    return Answer(" ".join(sentences), details=rows, assumed=how, title="What the conditions do")


def _figures(term: Term, coefficients: list[Interval]) -> dict[str, Interval]:
    """As engineers quote them."""
    law = LAWS[term.law]
    if not term.is_category:
        (b,) = coefficients
        low, high = sorted([law.sign * b.lower, law.sign * b.upper])
        name = f"{term.condition}, {law.name} law: {law.coefficient}"
        return {name: Interval(law.sign * b.estimate, low, high, b.method)}
    first, *others = map(level_name, term.levels)
    lives = np.exp(np.minimum([(b.estimate, b.lower, b.upper) for b in coefficients], 700))
    ratios = [Interval(ratio, low, high, "profile") for ratio, low, high in lives]
    return {f"{term.condition}: life of {name} over {first}": each for name, each in zip(others, ratios, strict=True)}


def _comparison(term: Term, ratios: list[Interval]) -> str:
    if not term.is_category:
        return ""
    lives = dict(zip(map(level_name, term.levels), [1, *(ratio.estimate for ratio in ratios)], strict=True))
    best, worst = max(lives, key=lives.__getitem__), min(lives, key=lives.__getitem__)
    return f": by the estimate, {best} lasts {number(lives[best] / lives[worst], 3)} times as long as {worst}"


def hot_burn_in(f: Fit, length: float, oven: float | None, level: float) -> str:
    """How long a burn-in takes at another level of the first condition with a law: by default, its harshest."""
    term = oven_term(f)
    if term is None:
        return ""
    values = f.data.conditions[term.condition]
    ends = [values.min(), values.max()] if oven is None else [oven]
    factors = {end: acceleration(f, f.under.checked({**f.use, term.condition: end}), level) for end in ends}
    where, factor = max(factors.items(), key=lambda pair: float(pair[1].estimate))
    said = f"At {term.condition} = {number(where)}, units age {number(rounded(factor.estimate, 2))} times as fast"
    if not 0 < length < math.inf:
        return f"{said}, which would shorten any burn-in as much."
    takes, low, high = as_supported(length / factor.estimate, length / factor.upper, length / factor.lower)
    limits = f"{level:.0%} interval: {number(low)} to {number(high)}"
    return f"{said}, so there this burn-in takes {duration(takes, f.data.unit)} ({limits})."


def oven_term(f: Fit) -> Term | None:
    terms = [term for term in f.under.terms if not term.is_category] if f.design else []
    return min(terms, key=lambda term: term.scale is None, default=None)
