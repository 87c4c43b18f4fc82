"""Results as tables: lists of rows that share their keys."""

from __future__ import annotations

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bathtub_core.charts.curves import lifespan
from bathtub_core.decisions.ages import Source, curve_of
from bathtub_core.fitting import Fit, Interval, Progress, Ranking, parameter_intervals, quietly, survival_band
from bathtub_core.fitting.bt_estimators import BTEstimate
from bathtub_core.fitting.goodness import TESTS, GoodnessOfFit, plain_ks
from bathtub_core.fitting.intervals import METHOD_NAMES, Method
from bathtub_core.fitting.recommendation import is_supported
from bathtub_core.models import MODELS, RECORDS, Distribution
from bathtub_core.models.shape import SHAPE_WORDS
from bathtub_core.report.summaries import STATUS_WORDS
from bathtub_core.text import decimals, number, p_value

Row = dict[str, Any]
TWO_DECIMALS = ("ΔAICc", "AICc", "AIC", "BIC", "ln L")


def ranking_table(ranking: Ranking) -> list[Row]:
    def note(f: Fit) -> str:
        if f.status == "failed":
            return f.verdict.split(". ")[0].rstrip(".")
        if f is ranking.recommended:
            return "Recommended"
        if f.limit_model or f.model in ranking.twins:
            return f"Turns into {RECORDS[f.limit_model or ranking.twins[f.model].model].name}"
        if f in ranking.spike_leaders:
            return "Lifted by a spike"
        if f.model == "exponential":
            return "Assumes a constant rate"
        return "" if is_supported(f) else "Too few failures for it"

    return [
        {
            "Model": f.name,
            "ΔAICc": _finite(ranking.delta(f)),
            "Weight": ranking.weights[f.model],
            "BIC": _finite(f.bic),
            "ln L": _finite(f.loglik),
            "Parameters": f.n_params,
            "Status": STATUS_WORDS[f.status],
            "Hazard": SHAPE_WORDS[f.distribution.hazard_shape().kind] if f.distribution else "",
            "Note": note(f),
        }
        for f in ranking
    ]


def estimates_table(f: Fit, intervals: Mapping[str, Interval] | None = None, level: float = 0.95) -> list[Row]:
    """For a limit, the parameters of the model that it turns into."""
    d, rows = f.curve, []
    for parameter in d.record.parameters:
        name = parameter.name
        row: Row = {"Parameter": parameter.label + (" (fixed)" if name in f.fixed and not f.limit_model else "")}
        row["Estimate"] = (d.params if f.limit_model else f.params)[name]
        if f.standard_errors:
            row["Standard error"] = f.standard_errors.get(name)
        if intervals:
            found = intervals.get(name)
            row[f"{level:.0%} lower"], row[f"{level:.0%} upper"] = (found.lower, found.upper) if found else (None, None)
        rows.append(row)
    return rows


def estimates_line(f: Fit) -> str:
    return ", ".join(f"{row['Parameter']} = {number(row['Estimate'], 5)}" for row in estimates_table(f))


def estimates_with_intervals(
    f: Fit, level: float, method: Method | None = None, progress: Progress = quietly
) -> tuple[list[Row], str]:
    """The table, and a sentence on how its intervals were made."""
    intervals = parameter_intervals(f, level, method, progress=progress)
    if not intervals:
        whose = f"These are the parameters of the {f.curve.record.name} model."
        return estimates_table(f), whose if f.limit_model else ""
    return estimates_table(f, intervals, level), f"Intervals: {METHOD_NAMES[next(iter(intervals.values())).method]}."


def criteria_table(f: Fit) -> list[Row]:
    ks = plain_ks(f.data, f.curve)
    row = {"ln L": f.loglik, "AIC": f.aic, "AICc": _finite(f.aicc), "BIC": f.bic, "K-S distance": ks.statistic}
    return [row if ks.pvalue is None else row | {"Plain K-S (optimistic)": p_value(ks.pvalue)}]


def goodness_table(tests: Mapping[str, GoodnessOfFit]) -> list[Row]:
    return [{"Test": TESTS[key], "Statistic": t.statistic, "Bootstrap p-value": t.pvalue} for key, t in tests.items()]


def modes_table(fits: Mapping[str, Fit]) -> list[Row]:
    return [
        {
            "Failure mode": mode or "(no mode)",
            "Failures": f.data.n_failed,
            "Status": STATUS_WORDS[f.status],
            "Hazard": SHAPE_WORDS[f.distribution.hazard_shape().kind] if f.distribution else "",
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
    columns = {f"Age ({unit or 'time units'})": ages, "Reliability": d.sf(ages)}
    if not isinstance(source, Distribution):
        band = survival_band(source, ages, level)
        columns |= {f"{level:.0%} lower": band.lower, f"{level:.0%} upper": band.upper}
    columns |= {"Failed": d.cdf(ages), "Hazard": d.hazard(ages), "Mean life left": d.mean_residual_life(ages)}
    if longest is not None:
        columns["Beyond the data"] = np.where(ages > longest, "yes", "no")
    return [dict(zip(columns, row, strict=True)) for row in zip(*(c.tolist() for c in columns.values()), strict=True)]


def setting_label(model: str, params: Mapping[str, float]) -> str:
    return f"{MODELS[model].name} ({', '.join(number(params[name], 3) for name in MODELS[model].names)})"


def cell_text(column: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}"
    return decimals(value, 3) if column == "Weight" else decimals(value) if column in TWO_DECIMALS else number(value)


def as_html(rows: Sequence[Row]) -> str:
    def cell(tag: str, column: str, text: str) -> str:
        numeric = not all(isinstance(row[column], str) for row in rows)
        return f"<{tag}{' class=number' if numeric else ''}>{html.escape(text)}</{tag}>"

    head = "".join(cell("th", column, column) for column in rows[0])
    body = "".join(f"<tr>{''.join(cell('td', c, cell_text(c, v)) for c, v in row.items())}</tr>" for row in rows)
    return f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def as_text(rows: Sequence[Row]) -> str:
    lines = [list(rows[0]), *([cell_text(column, value) for column, value in row.items()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust if isinstance(value, str) else str.rjust for value in rows[0].values()]
    return "\n".join(
        "  ".join(pad(c, w) for pad, c, w in zip(pads, line, widths, strict=True)).rstrip() for line in lines
    )


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
