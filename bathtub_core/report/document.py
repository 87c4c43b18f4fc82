"""The report: a first page that stands alone, then the evidence, then the appendix."""

import contextlib
import datetime
from dataclasses import replace

from bathtub_core.analysis import summaries, tables
from bathtub_core.analysis.answers import OTHERS, Answer
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.probability_plot import PlotChoices, rank_sentence
from bathtub_core.analysis.scenarios import attempt, compared
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of
from bathtub_core.charts.style import Figure
from bathtub_core.data import DATASETS
from bathtub_core.fitting import Fit
from bathtub_core.models import MODELS
from bathtub_core.report.page import Page
from bathtub_core.text import duration, listed
from bathtub_core.uncertainty.bands import Bands, bands_of
from bathtub_core.uncertainty.intervals import METHOD_NAMES
from bathtub_core.version import __version__

METHOD = (
    "Each model is fitted by maximum likelihood from many starting points, with survivors, intervals and late entry "
    "in one likelihood. A fit counts as converged only if the likelihood falls away in every direction. A fit at a "
    "limit lies on the edge of its model. A local maximum is the best regular fit of a likelihood that can be raised "
    "without end by a spike. Models are ranked by AICc. The Weibull is recommended unless another is clearly better, "
    "since the best of many is mostly luck. Under the recommended model, intervals span every model that the data "
    "allow; under a picked one, they assume that it is right. Prediction intervals include both chance and that "
    "doubt. The flexible spline is a penalised curve that follows the data, and counts by its effective parameters. "
    "Useful life is where the failure rate stays under twice its least."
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
NO_UNIT = " The data do not name the unit of their times, so neither does this report."
MOST_KEY_FIGURES = 7  # rows; a longer table waits for the second page


def html_report(analysis: Analysis) -> str:
    return _Report(analysis).html()


class _Report:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.views, self.page = analysis, views_of(analysis), Page()
        self.ranking, settled = analysis.ranking(), analysis.settled_fit()
        self.fit = settled if settled and settled.distribution and analysis.data.has_ages else None
        self.model = DecisionModel.of(analysis) if self.fit or analysis.what_if or analysis.supports_no_fit else None
        self.no_model = settled.verdict if settled else self.ranking.recommendation
        self.answers = self._answers(self.model) if self.model else {}
        self.source = self.fit and (self.fit if analysis.fitted else self.ranking)
        self.curves = self.views.curves(self.fit) if self.fit else []
        self.pictures: list[Figure | None] = []  # of the first page
        self.bands: Bands | None = None
        with contextlib.suppress(ValueError):  # the table of estimates says why there is no interval
            if self.fit and self.source:
                self.bands = analysis.remembered(bands_of, self.source, analysis.observed_by(self.fit))

    def html(self) -> str:
        self._summary()
        self.page.new_sheet()
        self._decisions()
        self._data()
        if self.fit:
            self._fit(self.fit)
        self._appendix()
        return self.page.html(self.analysis.title)

    def _answers(self, model: DecisionModel) -> dict[str, Answer]:
        """By question. One that cannot be answered gives the reason."""
        asked, answers = model.asked(self.analysis.questions), {}
        for name, topic in self.views.questions.items():
            if self.views.is_in_report(name):
                whole = self.analysis.remembered(attempt, topic, model, asked).whole()
                answers[topic.question] = compared(whole, topic, model, asked, self.analysis.scenarios_for(name))
        return answers

    def _summary(self) -> None:
        """The first page, which stands alone."""
        page, analysis, f = self.page, self.analysis, self.fit
        page.text(f"Life-data report: {analysis.title}", "h1")
        page.text(f"Bathtub {__version__}, {datetime.date.today():%d %B %Y}", kind="small")
        page.text(f"What was analysed: {self.views.summary()}{NO_UNIT * (not analysis.data.unit)}")
        page.text("".join(analysis.doubts[:1]), kind="caveat")
        page.text("Verdict", "h2")
        (_, first), *others = self.answers.items() or [("", Answer(self.no_model))]
        source = None if analysis.what_if else self.source
        for answer in (lead := self.views.lead() if source else []):
            page.text(answer.sentence, kind="verdict")
            page.text(answer.support, kind="small")
        page.text(first.sentence, kind="verdict")
        page.text(first.support)
        for question, answer in others:
            page.text(question, "h3")
            page.text(f"{answer.sentence} {answer.assumed}".strip())
        if 0 < len(first.details) <= MOST_KEY_FIGURES:
            page.text("Key figures", "h2")
            page.table([{name: cell for name, cell in row.items() if name != "Method"} for row in first.details])
        page.text(f"{self.model.statement} {first.assumed}" if self.model else "", kind="small")
        self.pictures = self.views.main_pictures(f, self.curves, self.bands) if f and source else first.charts
        page.charts(*self.pictures or [self.views.data_chart()])
        page.text("What could make it wrong", "h2")
        doubts = self.views.doubts(self.model) if self.model else self.views.caveats()
        doubts = [each for each in doubts if each not in (answer.sentence for answer in lead)]
        ties = "" if analysis.resolution else summaries.ties_advice(analysis.data)
        caveats = [caveat for answer in self.answers.values() for caveat in answer.caveats]
        page.items([*analysis.doubts[1:], *doubts, *analysis.origin.left_out, *caveats, ties, self.views.assumed()])

    def _decisions(self) -> None:
        page = self.page
        page.text("The answers in detail" if self.answers else "", "h2")
        for place, (question, answer) in enumerate(self.answers.items()):
            page.text(question, "h3")
            is_known = place == 0 and len(answer.details) <= MOST_KEY_FIGURES
            charts = answer.charts if place or (self.fit and not self.analysis.what_if) else []
            self._answer(replace(answer, details=[] if is_known else answer.details, charts=charts))
        if left := [name.lower() for name in self.views.questions if not self.views.is_in_report(name)]:
            how = "Set them on the Decide page, or with --ask."
            page.text(f"Not asked, so not answered: {listed(left)}. {how}" if self.model else "", kind="small")

    def _data(self) -> None:
        self.page.text("The data, before any model", "h2")
        self.page.text(" ".join(self.analysis.notes), kind="small")
        self.page.table(self.views.data_table())
        for answer in self.views.diagnosis()[: 2 if self.views.groups else 1]:
            self._answer(answer)

    def _fit(self, f: Fit) -> None:
        page, analysis = self.page, self.analysis
        page.text("The fit", "h2")
        page.text(summaries.fit_summary(f, analysis.fitted), kind="answer")
        rounding = f.resolution and f" Failure times were treated as rounded to {duration(f.resolution, f.data.unit)}."
        whose = "You picked this model" if analysis.fitted else "This is the recommended model"
        page.text(f"{whose}. {f.verdict}{rounding or ''}")
        try:
            rows, how = analysis.remembered(tables.estimates_with_intervals, f, analysis.level, None)
        except ValueError as error:
            rows, how = tables.estimates_table(f), str(error)
        if self.bands:
            spanned = "" if analysis.fitted else ", widened to the models that the data allow"
            how += f" Bands: {METHOD_NAMES[self.bands.hazard.method]}, pointwise{spanned}."
        page.table(rows)
        page.text(how, kind="small")
        page.table(tables.criteria_table(f))
        for finding in self.views.findings(f):
            self._answer(finding)
        page.charts(*(each for each in self.views.overlays(self.curves, self.bands)[1:] if each not in self.pictures))
        page.charts(self.views.probability_plot(f, self.curves, PlotChoices(), bool(self.bands)))
        page.text(rank_sentence(analysis, f), kind="small")

    def _appendix(self) -> None:
        page, f, dataset = self.page, self.fit, self.analysis.dataset
        page.text("Appendix: ranking of the models", "h2")
        page.text(self.ranking.recommendation, kind="answer")
        page.table(tables.ranking_table(self.ranking) if self.ranking.contenders else [])
        page.text("Appendix: method", "h2")
        page.text(METHOD)
        page.text("Sources", "h3")
        if f and f.model in MODELS and MODELS[f.model].origin:
            page.text(f"The {f.name} model: {MODELS[f.model].origin}.", kind="small")
        page.text(f"The data: {DATASETS[dataset].citation}" if dataset else "", kind="small")
        for citation in CITATIONS:
            page.text(citation, kind="small")

    def _answer(self, answer: Answer) -> None:
        self.page.text(answer.sentence, kind="answer")
        self.page.text(answer.support)
        for caveat in answer.caveats:
            self.page.text(caveat, kind="caveat")
        self.page.table(answer.details)
        self.page.charts(*answer.charts)
        self.page.text("Pinned scenarios:" * bool(answer.scenarios), kind="small lead")
        self.page.table(answer.scenarios)
        self.page.text(answer.assumed, kind="small")
        self.page.text(OTHERS + ":" if answer.others else "", kind="small lead")
        self.page.table(answer.others)
