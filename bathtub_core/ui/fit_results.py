"""One fit on the page: its curves first, then the details that a user opens."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from bathtub_core.analysis import summaries, tables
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
from bathtub_core.ui.session import replace_state, state
from bathtub_core.ui.widgets import bound_widget, chart, charts, downloads, show_answer, show_lead, table
from bathtub_core.ui.words import explained, say
from bathtub_core.uncertainty import goodness_of_fit
from bathtub_core.uncertainty.bands import Bands, bands_of
from bathtub_core.uncertainty.goodness import TESTS
from bathtub_core.uncertainty.intervals import METHOD_NAMES, METHODS, needs_bootstrap, parameter_profile
from bathtub_core.uncertainty.resampling import simulated_rows
from bathtub_core.work import run

QUICK_BOOTSTRAP = 4000  # rows of a simulated sample
MOST_MODES = 12


@dataclass
class BootstrapRequest:
    """The large fit for which the user asked for bands."""

    fit: Fit | None = None


def show_fit(analysis: Analysis, f: Fit) -> None:
    """The curves appear at once. Bands that need the bootstrap follow."""
    seen, views = analysis.observed_by(f), views_of(analysis)
    curves = views.curves(f)
    if analysis.truth:
        curves.append(fitted.true_curve(analysis.truth.distribution, f))
    conditions_panel(analysis, f)
    slow = needs_bootstrap(f)
    wanted = not slow or simulated_rows(f.data) <= QUICK_BOOTSTRAP or state(BootstrapRequest).fit is f
    main, plot = (column.empty() for column in st.columns([3, 2]))
    choices = _plot_choices(analysis, f) if views.has_paper else PlotChoices()
    rate, side = (column.empty() for column in st.columns([3, 2]))
    places = [main, rate]

    def draw(bands: Bands | None) -> None:
        for i, figure in enumerate(views.overlays(curves, bands)):
            chart(figure, f"overlay-{i}-{bool(bands)}", places[i])
        chart(views.probability_plot(f, curves, choices, bool(bands)), f"paper-{bool(bands)}", plot)

    if not wanted or (slow and not analysis.knows(bands_of, f, seen)):
        draw(None)
    chart(views.side_chart(curves), "side", side)
    with st.container():
        if wanted:
            with explained():
                bands = analysis.remembered(bands_of, f, seen)
                draw(bands)
                say(f"The model's bands are pointwise, by the {METHOD_NAMES[bands.hazard.method]} method.", "small")
        else:
            st.button("Add confidence bands by bootstrap", on_click=replace_state, args=(BootstrapRequest(f),))
    _details(analysis, f, wanted)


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


def conditions_panel(analysis: Analysis, f: Fit) -> None:
    conditions.use_panel(analysis, f)
    for warning in f.extrapolation_warnings:
        say(warning, "caveat")
    for place, answer in enumerate(views_of(analysis).findings(f)):
        show_answer(f"finding-{place}", answer)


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
            method = st.selectbox(
                "Interval method",
                METHODS,
                None,
                names.__getitem__,
                placeholder="Interval method: automatic",
                label_visibility="collapsed",
                width=270,
            )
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
            st.latex(FITTED[f.model].formula)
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
    labels = {p.name: p.label for p in MODELS[f.model].parameters if p.name in f.standard_errors}
    name = st.segmented_control(
        "Parameter", list(labels), default=next(iter(labels)), format_func=labels.__getitem__, required=True
    )
    say("The best likelihood that each value allows. Values above the cut are in the interval.", "small")
    chart(fitted.profile_chart(f, name, parameter_profile(f, name, analysis.level), analysis.level), "profile")


def _modes(analysis: Analysis) -> None:
    data = analysis.data
    if len(data.modes) > MOST_MODES:
        raise ValueError(
            f"There are {len(data.modes):,} failure modes. Merge them into at most {MOST_MODES} to fit each."
        )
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

        downloads(
            "The data that it reads",
            snippet.DATA_FILE.removesuffix(".csv"),
            lambda: clean_table(analysis.source),
            xlsx=False,
        )


def verdict(analysis: Analysis, f: Fit) -> None:
    show_lead(views_of(analysis).lead(f))
    say(summaries.fit_summary(f), "answer")
    if f.distribution:
        say(f"{tables.estimates_line(f)}; ln L = {decimals(f.loglik)}.")
    say(f"{summaries.STATUS_WORDS[f.status]}. {f.verdict}", "small" if f.status == "converged" else "caveat")
    for warning in f.warnings:
        say(warning, "caveat")
