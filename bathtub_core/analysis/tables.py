"""Results as tables: lists of rows that share their keys."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from bathtub_core.analysis.summaries import STATUS_WORDS
from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.style import time_title
from bathtub_core.data.stress_laws import described
from bathtub_core.decisions.ages import Source, curve_of
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.fitting.bt_estimators import BTEstimate
from bathtub_core.fitting.recommendation import is_supported
from bathtub_core.fitting.result import name_for
from bathtub_core.models import MODELS, RECORDS, Distribution
from bathtub_core.models.age_grids import lifespan
from bathtub_core.models.shape import SHAPE_WORDS
from bathtub_core.text import number, p_value
from bathtub_core.uncertainty import Interval, parameter_intervals, survival_band
from bathtub_core.uncertainty.goodness import TESTS, GoodnessOfFit, plain_ks
from bathtub_core.uncertainty.intervals import METHOD_NAMES, Method
from bathtub_core.uncertainty.trends import seen_shape


def ranking_table(ranking: Ranking) -> list[Row]:
    choice, spiked, ranking = ranking.recommended, ranking.spike_leaders, ranking.with_variants

    def note(f: Fit) -> str:
        if f.status == "failed":
            return f.findings[0].gist
        if f is choice:
            return "Recommended"
        if f.limit_model or f.key in ranking.duplicates:
            return f"Turns into {name_for(RECORDS[f.limit_model or ranking.duplicates[f.key].model], f.data)}"
        if f in spiked:
            return "Lifted by a spike"
        if f.model == "exponential":
            return "Assumes a constant rate"
        return "" if is_supported(f) else "Too few failures for it"

    return [
        {
            "Model": f.name,
            "ΔAICc": _finite(ranking.delta(f)),
            "Weight": ranking.weights[f.key],
            "BIC": _finite(f.bic),
            "ln L": _finite(f.loglik),
            "Parameters": f.n_params,
            "Status": STATUS_WORDS[f.status],
            "Its hazard": SHAPE_WORDS[seen_shape(f).kind] if f.distribution else "",
            "Note": note(f),
        }
        for f in ranking
    ]


def estimates_table(f: Fit, intervals: Mapping[str, Interval] | None = None, level: float = 0.95) -> list[Row]:
    rows = []
    for name, (label, value) in _estimates(f).items():
        row: Row = {"Parameter": label, "Estimate": value}
        if f.standard_errors:
            row["Standard error"] = f.standard_errors.get(name)
        if intervals:
            found = intervals.get(name)
            row[f"{level:.0%} lower"], row[f"{level:.0%} upper"] = (found.lower, found.upper) if found else (None, None)
        rows.append(row)
    return rows


def estimates_lines(f: Fit) -> list[str]:
    return [f"{label} = {number(value, 5)}" for label, value in _estimates(f).values()]


def estimates_line(f: Fit) -> str:
    line = ", ".join(estimates_lines(f)) or f"It has {f.n_params:g} effective parameters"
    return f"At {described(f.use)}: {line}" if f.use else line


def _estimates(f: Fit) -> dict[str, tuple[str, float]]:
    """Each parameter's label and value. For a limit, those of the model that it turns into."""
    values, fixed = (f.curve.params, {}) if f.limit_model else (f.estimates, f.fixed)
    parameters = [p for p in f.curve.record.parameters if p.name in values]
    return {p.name: (p.label + " (fixed)" * (p.name in fixed), values[p.name]) for p in parameters}


def estimates_with_intervals(f: Fit, level: float, method: Method | None = None) -> tuple[list[Row], str]:
    """The table, and a sentence on how its intervals were made."""
    intervals = parameter_intervals(f, level, method)
    if not intervals:
        whose = f"These are the parameters of the {f.curve.record.name} model."
        return estimates_table(f), whose if f.limit_model else ""
    return estimates_table(f, intervals, level), f"Intervals: {METHOD_NAMES[next(iter(intervals.values())).method]}."


def criteria_table(f: Fit) -> list[Row]:
    ks = plain_ks(f.aligned, f.curve)
    row: Row = {"ln L": f.loglik, "AIC": f.aic, "AICc": _finite(f.aicc), "BIC": f.bic, "K-S distance": ks.statistic}
    return [row if ks.pvalue is None else row | {"Plain K-S (optimistic)": p_value(ks.pvalue)}]


def goodness_table(tests: Mapping[str, GoodnessOfFit]) -> list[Row]:
    return [{"Test": TESTS[key], "Statistic": t.statistic, "Bootstrap p-value": t.pvalue} for key, t in tests.items()]


def modes_table(fits: Mapping[str, Fit]) -> list[Row]:
    return [
        {
            "Failure mode": mode or "(no mode)",
            "Failures": f.data.n_failed,
            "Status": STATUS_WORDS[f.status],
            "Hazard": SHAPE_WORDS[seen_shape(f).kind] if f.distribution else "",
            "Estimates": estimates_line(f) if f.distribution else f.verdict,
        }
        for mode, f in fits.items()
    ]


def bt_table(f: Fit, others: Sequence[BTEstimate]) -> list[Row]:
    caveat = "At a limit: the fit is the uniform distribution." if f.limit_model == "uniform" else ""
    likelihood = f.params | ({"beta": math.inf} if caveat else {})
    found = [("Maximum likelihood", likelihood, caveat)]
    found += [(e.method, e.distribution.params if e.distribution else {}, e.caveat) for e in others]
    return [
        {"Method": method, **{p.label: params.get(p.name) for p in MODELS["bt"].parameters}, "Note": note}
        for method, params, note in found
    ]


def life_table(source: Source, unit: str, level: float, longest: float | None) -> list[Row]:
    d = curve_of(source)
    end = lifespan(d) if longest is None else min(max(lifespan(d), longest), 2 * longest)
    ages = float(f"{end / 25:.1g}") * np.arange(60)
    ages = ages[(ages <= end) & (ages < d.max_life)]
    columns = {time_title(unit, "Age"): ages, "Reliability": d.sf(ages)}
    if not isinstance(source, Distribution):
        band = survival_band(source, ages, level)
        columns |= {f"{level:.0%} lower": band.lower, f"{level:.0%} upper": band.upper}
    columns |= {"Failed": d.cdf(ages), "Hazard": d.hazard(ages), "Mean life left": d.mean_residual_life(ages)}
    if longest is not None:
        columns["Beyond the data"] = np.where(ages > longest, "yes", "no")
    return [dict(zip(columns, row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)]


def setting_label(model: str, params: Mapping[str, float]) -> str:
    return f"{MODELS[model].name} ({', '.join(number(params[name], 3) for name in MODELS[model].names)})"


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
