"""The Fit page's folded-away options, and its ranking."""

from dataclasses import replace

import streamlit as st

from bathtub_core.analysis import summaries, tables
from bathtub_core.analysis.glossary import TERMS
from bathtub_core.analysis.probability_plot import PlotChoices
from bathtub_core.analysis.state import LEVELS, Analysis
from bathtub_core.analysis.views import views_of
from bathtub_core.charts import fitted
from bathtub_core.fitting import Ranking
from bathtub_core.fitting.rounding import suggested_resolution
from bathtub_core.models import FITTED, Parameter
from bathtub_core.text import duration
from bathtub_core.ui import shell
from bathtub_core.ui.fit_results import conditions_panel
from bathtub_core.ui.session import Complaint, state
from bathtub_core.ui.widgets import (
    bound_widget,
    chart,
    charts,
    downloads,
    field,
    optional_number,
    show_answer,
    show_lead,
)
from bathtub_core.ui.words import say
from bathtub_core.uncertainty.intervals import needs_bootstrap

MOST_OVERLAID = 8
SHOWN_ROWS = 10


def options(analysis: Analysis) -> None:
    def fix(parameter: Parameter) -> None:
        def store(value: float | None) -> None:
            others = {name: held for name, held in analysis.fixed.items() if name != parameter.name}
            try:
                analysis.fixed = others if value is None else others | {parameter.name: parameter.checked(value)}
            except ValueError as error:
                state(Complaint).text = str(error)

        key, value = f"fixed-{analysis.model}-{parameter.name}", analysis.fixed.get(parameter.name)
        bound_widget(
            optional_number,
            f"Fix {parameter.label} at",
            key,
            value,
            store,
            placeholder="estimate it",
            step=0.1,
        )

    def round_to(step: float | None) -> None:
        if step is not None and step < 0:
            state(Complaint).text = "The rounding step must be greater than 0, such as 1 for whole hours."
        else:
            analysis.resolution = step or None

    popover = st.popover("Options", icon=":material/tune:", key="fit-options", on_change="rerun")
    if not popover.open:
        return
    with popover:
        bound_widget(
            optional_number,
            "Times were rounded to…",
            "resolution",
            analysis.resolution,
            round_to,
            placeholder="not rounded",
            step=1.0,
            disabled=analysis.data.counts_events,
        )
        field(
            st.segmented_control,
            "Confidence level",
            analysis,
            "level",
            options=LEVELS,
            format_func="{:.0%}".format,
            required=True,
        )
        for parameter in FITTED[analysis.model].parameters:
            fix(parameter)


def ties_hint(analysis: Analysis) -> None:
    step = analysis.remembered(suggested_resolution, analysis.data)
    if analysis.resolution is not None:
        rounding = duration(analysis.resolution, analysis.data.unit)
        say(f"Failure times are treated as rounded to {rounding}. Change that under Options.", "small")
    elif step:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Treat times as rounded", on_click=setattr, args=(analysis, "resolution", step))
            say(analysis.remembered(summaries.ties_advice, analysis.data), "small")


def ranking_panel(analysis: Analysis, ranking: Ranking) -> None:
    choice, views = ranking.recommended, views_of(analysis)
    show_lead(views.lead(ranking) if choice else [])
    say(ranking.recommendation, "answer")
    if choice:
        say(f"{views.shape(ranking)} {tables.estimates_line(choice)}.".strip())
    pictures = st.container()
    rows = analysis.remembered(tables.ranking_table, ranking)
    formats = {"ΔAICc": "%.2f", "Weight": "%.3f", "BIC": "%.1f", "ln L": "%.2f"}
    widths = {"Model": 290, "Parameters": 85, "Status": 110, "Hazard": 95, "Note": 270}
    listed = ranking.with_variants
    leaders = [listed.index(f) for f in dict.fromkeys([choice, *listed.contenders]) if f in listed][:3]
    ticks = st.dataframe(
        rows,
        height=36 + 35 * min(len(rows), SHOWN_ROWS),
        alt="The ranking of the models",
        hide_index=True,
        column_config={
            name: st.column_config.NumberColumn(format=form, width=85, help=TERMS[name])
            for name, form in formats.items()
        }
        | {name: st.column_config.Column(width=width) for name, width in widths.items()},
        placeholder="–",
        key=f"ranking-{analysis.data.fingerprint}-{analysis.resolution}-{analysis.stress}",
        on_select="rerun",
        selection_mode="multi-row",
        selection_default={"selection": {"rows": leaders}},
    )
    ticked = [listed[row] for row in ticks["selection"]["rows"] if listed[row].distribution]
    with st.container(horizontal=True, vertical_alignment="center"):
        if choice and st.button("Decide with the recommendation", type="primary", icon=":material/arrow_forward:"):
            analysis.follow_recommendation()
            analysis.what_if = False
            shell.go_to("decide")
        for f in ticked[:3]:
            st.button(f"Use {f.name}", on_click=_adopt, args=(analysis, f.key))
        say(f"Tick up to {MOST_OVERLAID} models to overlay them. Lower ΔAICc is better, and under 2 is a tie.", "small")
    others = [f for f in ticked[:MOST_OVERLAID] if f is not choice]
    is_drawn = choice and (choice in ticked or choice not in listed)
    with pictures:
        if choice:
            conditions_panel(analysis, choice)
        charts("overlay", *views.overlays(views.curves(ranking, *others) if is_drawn else fitted.curves_of(others)))
    if views.groups:
        show_answer("groups", replace(views.groups, sentence="", support="", title="The groups side by side"))
    if choice:
        curves, is_quick = fitted.curves_of([choice]), not needs_bootstrap(choice)
        chart(views.probability_plot(choice, curves, PlotChoices(), is_quick), "paper")
    downloads("Ranking", "bathtub-ranking", lambda: rows)


def _adopt(analysis: Analysis, model: str) -> None:
    analysis.choose(model)
    analysis.compared = False
