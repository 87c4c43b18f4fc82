"""The report: one HTML file that opens offline and prints well."""

from __future__ import annotations

import datetime
import json
from html import escape
from importlib.resources import files

from bathtub_core.analysis import summaries, tables
from bathtub_core.analysis.answers import OTHERS, Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.probability_plot import PlotChoices, rank_sentence
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.table_formats import Row, as_html
from bathtub_core.analysis.views import views_of
from bathtub_core.charts import fitted
from bathtub_core.charts.style import Figure
from bathtub_core.data import DATASETS
from bathtub_core.fitting import Fit
from bathtub_core.models import MODELS
from bathtub_core.text import duration
from bathtub_core.uncertainty.bands import bands_of
from bathtub_core.uncertainty.intervals import METHOD_NAMES
from bathtub_core.version import __version__

METHOD = (
    "Each model is fitted by maximum likelihood from many starting points, with survivors, intervals and late entry "
    "in one likelihood. A fit counts as converged only if the likelihood falls away in every direction. A fit at a "
    "limit lies on the edge of its model. A local maximum is the best regular fit of a likelihood that can be raised "
    "without end by a spike. Models are ranked by AICc. The Weibull is recommended unless another is clearly better, "
    "since the best of many is mostly luck. Under the recommended model, intervals span every model that the data "
    "allow; under a picked one, they assume that it is right. Prediction intervals include both chance and that "
    "doubt."
)
CITATIONS = (
    DATASETS["aarset"].citation,
    "Barriga, Louzada-Neto and Cancho (2007), on the IDUB lifetime distribution.",
    "Dimitrakopoulou, Adamidis and Loukas (2007), A lifetime distribution with an upside-down bathtub-shaped hazard "
    "function, IEEE Transactions on Reliability.",
    DATASETS["haupt"].citation,
    "Wang, Yu and Li (2015), A new finite interval lifetime distribution model for fitting bathtub-shaped failure "
    "rate curve.",
)


class _Page:
    """Everything that goes in is escaped here."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.figures: list[Figure] = []

    def text(self, text: str, tag: str = "p", kind: str = "") -> None:
        if text:
            self.parts.append(f'<{tag} class="{kind}">{escape(text)}</{tag}>')

    def table(self, rows: list[Row]) -> None:
        if rows:
            self.parts.append(as_html(rows))

    def charts(self, *figures: Figure | None) -> None:
        drawn = [figure for figure in figures if figure]
        self.parts.append(f'<div class="charts">{"<figure></figure>" * len(drawn)}</div>')
        self.figures += drawn

    def answer(self, answer: Answer) -> None:
        self.text(answer.sentence, kind="answer")
        self.text(answer.support)
        for caveat in answer.caveats:
            self.text(caveat, kind="caveat")
        self.table(answer.details)
        for first in range(0, len(answer.charts), 2):
            self.charts(*answer.charts[first : first + 2])
        self.text(answer.assumed, kind="small")
        self.text(OTHERS + ":" if answer.others else "", kind="small")
        self.table(answer.others)

    def section(self, title: str, tag: str = "h2") -> None:
        self.parts.append("</section><section>")
        self.text(title, tag)


def html_report(analysis: Analysis) -> str:
    page = _Page()
    page.text(f"Life-data report: {analysis.title}", "h1")
    page.text(f"Bathtub {__version__}, {datetime.date.today():%d %B %Y}", kind="small")
    _data(page, analysis)
    ranking = analysis.ranking()
    page.section("Ranking of the models")
    page.text(ranking.recommendation, kind="answer")
    page.table(tables.ranking_table(ranking))
    f = analysis.settled_fit()
    if f:
        page.section("The chosen fit")
        page.text(summaries.fit_summary(f), kind="answer")
        page.text(f"{'You picked this model' if analysis.fitted else 'This is the recommended model'}. {f.verdict}")
    if f and f.distribution:
        _fit(page, analysis, f)
    if (f and f.distribution) or analysis.what_if or analysis.has_too_few_failures:
        _decisions(page, analysis)
    page.section("Method")
    page.text(METHOD)
    page.section("Sources", "h3")
    if f and f.model in MODELS and MODELS[f.model].origin:
        page.text(f"The {f.name} model: {MODELS[f.model].origin}.", kind="small")
    page.text(f"The data: {DATASETS[analysis.dataset].citation}" if analysis.dataset else "", kind="small")
    for citation in CITATIONS:
        page.text(citation, kind="small")
    return _document(analysis.title, page)


def _data(page: _Page, analysis: Analysis) -> None:
    views = views_of(analysis)
    page.section("The data")
    page.text(views.summary(), kind="answer")
    for caveat in views.data_caveats():
        page.text(caveat, kind="caveat")
    for note in analysis.notes:
        page.text(note, kind="small")
    page.table(views.data_table())
    page.section("Diagnosis")
    page.answer(views.diagnosis()[0])


def _fit(page: _Page, analysis: Analysis, f: Fit) -> None:
    seen, curves = analysis.observed_by(f), fitted.curves_of([f])
    rounding = f.resolution and f"Failure times were treated as rounded to {duration(f.resolution, f.data.unit)}."
    page.text(rounding or summaries.ties_advice(f.data))
    for warning in (*f.warnings, *f.extrapolation_warnings):
        page.text(warning, kind="caveat")
    for finding in views_of(analysis).findings(f, with_charts=True):
        page.answer(finding)
    try:
        rows, how = tables.estimates_with_intervals(f, analysis.level)
        bands = bands_of(f if analysis.fitted else analysis.ranking(), seen)
        spanned = "" if analysis.fitted else ", widened to the models that the data allow"
        how += f" Bands: {METHOD_NAMES[bands.hazard.method]}, pointwise{spanned}."
    except ValueError as error:
        rows, how, bands = tables.estimates_table(f), str(error), None
    page.table(rows)
    page.text(how, kind="small")
    page.table(tables.criteria_table(f))
    page.charts(*views_of(analysis).overlays(curves, bands))
    page.charts(views_of(analysis).probability_plot(f, curves, PlotChoices(), bool(bands)))
    page.text(rank_sentence(analysis, f), kind="small")


def _decisions(page: _Page, analysis: Analysis) -> None:
    model = DecisionModel.of(analysis)
    asked = analysis.questions.at_scale(model.scale)
    page.section("Decisions")
    page.text(model.statement)
    for doubt in model.doubts:
        page.text(doubt, kind="caveat")
    topics = views_of(analysis).questions.values()
    for i, topic in enumerate(t for t in topics if not t.needs or getattr(analysis.questions, t.needs) is not None):
        heading = page.section if i else page.text  # the first stays on a page with "Decisions"
        heading(topic.question, "h3")
        try:
            page.answer(topic.answer(model, asked))
        except ValueError as error:
            page.text(str(error), kind="caveat")


def _document(title: str, page: _Page) -> str:
    def resource(package: str, name: str) -> str:
        return (files(package) / name).read_text(encoding="utf-8")

    figures = json.dumps(page.figures, allow_nan=False).replace("<", "\\u003c")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; \
style-src 'unsafe-inline'; img-src data: blob:">
<title>{escape(title)}: Bathtub report</title>
<style>{resource("bathtub_core.analysis", "tables.css")}{resource("bathtub_core.report", "document.css")}</style></head>
<body><section>{"".join(page.parts)}</section>
<script>{resource("plotly", "package_data/plotly.min.js")}</script>
<script>const figures = {figures};
{resource("bathtub_core.report", "document.js")}</script></body></html>"""
