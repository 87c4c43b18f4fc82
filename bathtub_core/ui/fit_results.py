"""One fit on the page: its curves first, then the details that a user opens."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from bathtub_core.analysis import summaries, tables
from bathtub_core.analysis.decision_model import DecisionModel
from bathtub_core.analysis.exploring import setting_of
from bathtub_core.analysis.probability_plot import PlotChoices, rank_sentence, splits_of
from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of
from bathtub_core.charts import fitted
from bathtub_core.charts.probability import PAPERS, Paper
from bathtub_core.charts.style import GREEN, VERMILION, Figure, model_colour
from bathtub_core.fitting import Fit, fit_modes
from bathtub_core.fitting.bt_estimators import bt_by_moments, bt_by_plot
from bathtub_core.models import FITTED, MODELS
from bathtub_core.nonparametric import Observed
from bathtub_core.report import snippet
from bathtub_core.text import decimals, listed
from bathtub_core.ui import conditions, explorer, shell
from bathtub_core.ui.fit_controls import ranking_table
from bathtub_core.ui.pickers import way_back
from bathtub_core.ui.session import replace_state, state
from bathtub_core.ui.widgets import bound_widget, chart, charts, downloads, fold, rows_left_out, show_answer, table
from bathtub_core.ui.words import explained, say
from bathtub_core.uncertainty import goodness_of_fit
from bathtub_core.uncertainty.bands import Bands, bands_of
from bathtub_core.uncertainty.goodness import TESTS
from bathtub_core.uncertainty.intervals import METHOD_NAMES, METHODS, needs_bootstrap, parameter_profile
from bathtub_core.uncertainty.resampling import simulated_rows
from bathtub_core.work import run

QUICK_BOOTSTRAP = 4000  # rows of a simulated sample
MOST_MODES = 12
HEIGHT = 380  # of the main pictures, so that a small window shows them under the verdict


@dataclass
class BootstrapRequest:
    """The large fit for which the user asked for bands."""

    fit: Fit | None = None


def show(analysis: Analysis) -> None:
    """The verdict and the picture come first."""
    views, ranking = views_of(analysis), analysis.ranking()
    f, is_picked = analysis.settled_fit(), analysis.fitted
    if f is None or f.distribution is None:
        say(summaries.fit_summary(f) if f else ranking.recommendation, "answer")
        say(f.verdict if f else "", "caveat")
        way_back(analysis)
        charts("data", views.overlays([])[0])
        conditions.law_picker(analysis)
        return
    lead, model = views.lead(), DecisionModel.of(replace(analysis, what_if=False))
    said = [answer.sentence for answer in lead]
    status = [f"{summaries.STATUS_WORDS[f.status]}. {f.verdict}"] * (is_picked and f.status != "converged")
    caveats = [each for each in [*views.doubts(model), *status] if each not in said]
    first = caveats[: not analysis.doubts]
    with st.container(horizontal=True, vertical_alignment="center"):
        say(summaries.fit_summary(f) if is_picked else ranking.advice.verdict, "answer")
        way_back(analysis)
    say(" ".join(each for each in said if is_picked or each != ranking.advice.misfit) * (not f.design), "answer")
    if f.design:
        conditions.use_panel(analysis, f, "".join(first))
    else:
        say("".join(first), "caveat")
    pictures = st.container()
    say(" ".join([*said[: None if f.design else 0], *(answer.support for answer in lead)]).strip())
    rows_left_out(analysis)
    with fold(caveats[len(first) :]):
        say(f"{model.statement} {f.verdict} {tables.estimates_line(f)}; ln L = {decimals(f.loglik)}.")
    conditions.law_picker(analysis)
    for place, answer in enumerate(views.findings(f)):
        show_answer(f"finding-{place}", answer)
    others = [] if is_picked else [each for each in ranking_table(analysis, ranking) if each is not f]
    with pictures:
        has_intervals = _pictures(analysis, f, others)
    if views.groups:
        show_answer("groups", replace(views.groups, sentence="", support="", title="The groups side by side"))
    _details(analysis, f, has_intervals)


def _pictures(analysis: Analysis, f: Fit, others: list[Fit]) -> bool:
    """The curves appear at once, and the bands follow. Says whether there are any."""
    seen, views, source = analysis.observed_by(f), views_of(analysis), analysis.basis
    curves = views.curves(f, *others)
    if analysis.truth:
        curves.append(fitted.true_curve(analysis.truth.distribution, f))
    wanted = not needs_bootstrap(f) or simulated_rows(f.data) <= QUICK_BOOTSTRAP or state(BootstrapRequest).fit is f
    places = [column.empty() for column in st.columns([3, 2])]
    plot, side = (column.empty() for column in st.columns([3, 2]))
    choices = _plot_choices(analysis, f) if views.has_paper else PlotChoices()

    def draw(bands: Bands | None) -> None:
        for i, figure in enumerate(views.overlays(curves, bands)):
            sized = figure and figure | {"layout": figure["layout"] | {"height": HEIGHT}}
            chart(sized, f"overlay-{i}-{bool(bands)}", places[i])
        chart(views.probability_plot(f, curves, choices, bool(bands)), f"paper-{bool(bands)}", plot)

    if not analysis.knows(bands_of, source, seen):
        draw(None)
    chart(views.side_chart(curves), "side", side)
    if not wanted:
        st.button("Add confidence bands by bootstrap", on_click=replace_state, args=(BootstrapRequest(f),))
        return False
    with explained():
        draw(bands := analysis.remembered(bands_of, source, seen))
        spanned = "" if analysis.fitted else ", widened to the models that the data allow"
        say(f"The model's bands are pointwise, by the {METHOD_NAMES[bands.hazard.method]} method{spanned}.", "small")
    return True


def _plot_choices(analysis: Analysis, f: Fit) -> PlotChoices:
    choices, splits = state(PlotChoices), splits_of(f)
    with st.container(horizontal=True, horizontal_alignment="right"):
        control = partial(st.segmented_control, label_visibility="collapsed", required=True)
        paper, store = choices.paper or Paper.for_model(f.model).name, partial(setattr, choices, "paper")
        bound_widget(control, "Paper", "paper", paper, store, options=PAPERS, format_func="{} paper".format)
        if splits[1:]:
            split, store = choices.split if choices.split in splits else splits[0], partial(setattr, choices, "split")
            bound_widget(control, "Overlay", f"split-{splits}", split, store, options=splits)
    say(rank_sentence(analysis, f), "small")
    return choices


def _details(analysis: Analysis, f: Fit, with_intervals: bool) -> None:
    panels: dict[str, Callable[[], None]] = {
        "Estimates": lambda: _estimates(analysis, f, with_intervals),
        "Goodness of fit": lambda: _goodness(analysis, f),
    }
    if f.standard_errors:
        panels["Profile likelihood"] = lambda: _profile(analysis, f)
    if len(f.data.modes) > 1 and not f.design:
        panels["Failure modes"] = lambda: _modes(analysis)
    if f.model == "bt" and f.data.is_complete:
        panels["Other estimators"] = lambda: bt_three_ways(analysis.observed, f)
    panels["Python"] = lambda: _python(analysis)
    for tab, panel in zip(st.tabs(list(panels), key="fit-details", on_change="rerun"), panels.values(), strict=True):
        if tab.open:
            with tab, explained():
                panel()


def _estimates(analysis: Analysis, f: Fit, with_intervals: bool) -> None:
    top = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        setting = setting_of(f)
        reason = None if setting else "Explore shows lifetimes that sliders can reach, and this fit is none."
        if st.button("Open in Explore", icon=":material/tune:", disabled=not setting, help=reason) and setting:
            explorer.explore(analysis, setting)
            analysis.overlay = not f.design  # the data were not taken at the use condition
            shell.go_to("explore")
        if st.button("Decide with this fit", icon=":material/arrow_forward:"):
            analysis.what_if = False
            shell.go_to("decide")
        method = None
        if f.standard_errors:
            names = {key: name[0].upper() + name[1:] for key, name in METHOD_NAMES.items()}
            choose = partial(st.selectbox, label_visibility="collapsed", width=270)
            method = choose("Interval method", METHODS, None, names.get, placeholder="Interval method: automatic")
    with top:
        rows, how = tables.estimates_table(f), ""
        if with_intervals or method:
            with explained():
                rows, how = analysis.remembered(tables.estimates_with_intervals, f, analysis.level, method)
        left, right = st.columns(2, gap="large")
        with left:
            table(rows)
            say(how, "small")
        with right:
            table(analysis.remembered(tables.criteria_table, f))
            st.latex(f.curve.record.formula if f.model not in FITTED else FITTED[f.model].formula)
    if rows:
        downloads("Estimates", "bathtub-estimates", lambda: rows)


def _goodness(analysis: Analysis, f: Fit) -> None:
    if analysis.knows(goodness_of_fit, f) or st.button("Run the goodness-of-fit tests"):
        tests = analysis.remembered(goodness_of_fit, f)
        rows = tables.goodness_table(tests)
        if against := [TESTS[key] for key, test in tests.items() if (test.pvalue or 1) < 0.05]:
            say(f"The data stray from this model more than chance explains (p < 0.05 by {listed(against)}).", "answer")
        else:
            say("The data stray from this model no more than chance explains.", "answer")
        table(rows)
    say("The p-values come from 499 seeded samples that are censored and fitted as your data were.", "small")
    charts("paper", *views_of(analysis).goodness_charts(fitted.curves_of([f])[0]))


def _profile(analysis: Analysis, f: Fit) -> None:
    labels = {p.name: p.label for p in f.curve.record.parameters if p.name in f.standard_errors}
    name = st.segmented_control(
        "Parameter", list(labels), default=next(iter(labels)), format_func=labels.__getitem__, required=True
    )
    say("The best likelihood that each value allows. Values above the cut are in the interval.", "small")
    chart(fitted.profile_chart(f, name, parameter_profile(f, name, analysis.level), analysis.level), "profile")


def _modes(analysis: Analysis) -> None:
    data = analysis.data
    if len(data.modes) > MOST_MODES:
        raise ValueError(f"There are {len(data.modes):,} failure modes. Merge them into {MOST_MODES} or fewer.")
    keys = sorted(MODELS, key=lambda key: MODELS[key].name)
    model = st.selectbox("Model for each mode", keys, keys.index("weibull"), lambda key: MODELS[key].name, width=290)
    fits = analysis.remembered(run, fit_modes, data, model, analysis.resolution)
    say("Each mode is fitted with the others' failures as survivors. Their hazards add up to the whole.", "answer")
    table(tables.modes_table(fits))
    if usable := {mode: each for mode, each in fits.items() if each.distribution}:
        say("A mode that cannot be fitted is missing from the sum." if len(usable) < len(fits) else "", "caveat")
        chart(fitted.modes_chart(analysis.observed, usable), "modes")


def bt_three_ways(seen: Observed, f: Fit, *beside: Figure) -> None:
    others = [bt_by_plot(f.data), bt_by_moments(f.data)]
    table(tables.bt_table(f, others))
    curves = [fitted.Curve(f.curve, "Maximum likelihood", model_colour("bt"))]
    curves += [
        fitted.Curve(e.distribution, e.method, colour, "dash")
        for e, colour in zip(others, (VERMILION, GREEN), strict=True)
        if e.distribution
    ]
    charts("bt", *beside, fitted.survival_chart(seen, curves))


def _python(analysis: Analysis) -> None:
    st.code(snippet.python_lines(analysis), "python")
    if analysis.dataset is None:
        from bathtub_core.data.export import clean_table  # brings in pandas

        name = snippet.DATA_FILE.removesuffix(".csv")
        downloads("The data that it reads", name, lambda: clean_table(analysis.source), xlsx=False)
