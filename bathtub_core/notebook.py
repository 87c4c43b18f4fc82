"""Data and results as a notebook wants them: text, tables and figures."""

from html import escape

import pandas as pd
from plotly.graph_objects import Figure

from bathtub_core.analysis import summaries, tables
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import Row, as_html, as_text
from bathtub_core.analysis.views import Views, views_of
from bathtub_core.charts.fitted import curves_of
from bathtub_core.data import DataError, LifeData
from bathtub_core.data.datasets import caveat_for
from bathtub_core.data.life_data import level_name
from bathtub_core.data.terms import terms_of
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.nonparametric import survival_curve, ttt_plot
from bathtub_core.text import decimals, printable
from bathtub_core.uncertainty.bands import bands_of
from bathtub_core.uncertainty.envelope import fit_of, normal_deviate
from bathtub_core.uncertainty.intervals import needs_bootstrap

Subject = LifeData | Fit | Ranking
MOST_DRAWN = 3
FRAME_COLUMNS = ("name", "status", "n_params", "loglik", "aic", "aicc", "bic", "limit_model")


def kaplan_meier(data: LifeData, level: float = 0.95) -> pd.DataFrame:
    """The survival after each failure time, with its limits. Intervals get Turnbull's estimate, which has none."""
    if not terms_of(data).has_lives:
        raise DataError("A repair log has no survival curve. Use mean_repairs, or the log's as_lifetimes().")
    _require_ages(data)
    normal_deviate(level)
    curve = survival_curve(data, level)
    columns = {"time": curve.times, "survival": curve.survival, "lower": curve.lower, "upper": curve.upper}
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def ttt_points(data: LifeData) -> pd.DataFrame:
    """The scaled total time on test, phi, against the share failed, u."""
    _require_ages(data)
    found = ttt_plot(data)
    return pd.DataFrame({"time": found.ages, "u": found.u, "phi": found.phi})


def to_frame(ranking: Ranking) -> pd.DataFrame:
    rows = [
        {"model": f.model, **{column: getattr(f, column) for column in FRAME_COLUMNS}}
        | {"delta_aicc": ranking.delta(f), "weight": ranking.weights[f.key], "recommended": f is ranking.recommended}
        for f in ranking
    ]
    return pd.DataFrame(rows)


def plot(subject: Subject) -> Figure:
    if isinstance(subject, LifeData):
        return Figure(_views(subject).overlays([])[0])
    own = fit_of(subject)
    own.require_use()
    views = _views(own.aligned)
    if isinstance(subject, Ranking):
        return Figure(views.overlays(curves_of(list(dict.fromkeys([own, *subject.contenders]))[:MOST_DRAWN]))[0])
    bands = None if needs_bootstrap(own) else bands_of(own, views.observed)
    return Figure(views.overlays(curves_of([own]), bands)[0])


def as_printed(subject: Subject) -> str:
    sentences, rows = _account(subject)
    return "\n".join(map(printable, [*sentences, *(as_text(rows).split("\n") if rows else [])]))


def as_markup(subject: Subject) -> str:
    sentences, rows = _account(subject)
    return "".join(f"<p>{escape(sentence)}</p>" for sentence in sentences) + (as_html(rows) if rows else "")


def _require_ages(data: LifeData) -> None:
    if not data.has_ages:
        raise DataError("These data give no ages, so they have no curve by age. Fit the exponential for their rate.")


def _views(data: LifeData) -> Views:
    return views_of(Analysis(data, None))


def _account(subject: Subject) -> tuple[list[str], list[Row]]:
    if isinstance(subject, LifeData):
        views = _views(subject)
        summary = f"{subject.name}: " * bool(subject.name) + views.summary()
        return [summary, *views.analysis.doubts, *filter(None, [caveat_for(subject)])], views.data_table()
    if isinstance(subject, Ranking):
        can_lead = subject.recommended and not subject.recommended.design
        lead = _views(fit_of(subject).data).lead(subject) if can_lead else []
        return [*(answer.sentence for answer in lead), subject.recommendation], tables.ranking_table(subject)
    sentences = [summaries.fit_summary(subject), subject.message]
    if subject.distribution is None:
        return sentences, []
    sentences.append(f"ln L = {decimals(subject.loglik)}, AICc = {decimals(subject.aicc)}.")
    if subject.design:
        where = ", ".join(f"{name} = {level_name(level)}" for name, level in subject.use.items())
        sentences.append(f"Coefficients: {subject.coefficients}. Parameters at {where or 'the middle of the levels'}:")
    return sentences, tables.estimates_table(subject)
