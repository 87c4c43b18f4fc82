"""The Fit page's folded-away options, and its ranking."""

import streamlit as st

from bathtub_core.analysis import summaries, tables
from bathtub_core.analysis.glossary import TERMS
from bathtub_core.analysis.state import LEVELS, Analysis
from bathtub_core.fitting import Fit, Ranking
from bathtub_core.fitting.rounding import suggested_resolution
from bathtub_core.models import FITTED, Parameter
from bathtub_core.text import duration
from bathtub_core.ui.session import Complaint, state
from bathtub_core.ui.widgets import bound_widget, downloads, field, optional_number
from bathtub_core.ui.words import say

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
        label = f"Fix {parameter.label} at"
        bound_widget(optional_number, label, key, value, store, placeholder="estimate it", step=0.1)

    def round_to(step: float | None) -> None:
        if step is not None and step < 0:
            state(Complaint).text = "The rounding step must be greater than 0, such as 1 for whole hours."
        else:
            analysis.resolution = step or None

    popover = st.popover("Options", icon=":material/tune:", key="fit-options", on_change="rerun")
    if not popover.open:
        return
    with popover:
        look = {"placeholder": "not rounded", "step": 1.0, "disabled": analysis.data.counts_events}
        bound_widget(optional_number, "Times were rounded to…", "resolution", analysis.resolution, round_to, **look)
        look = {"options": LEVELS, "format_func": "{:.0%}".format, "required": True}
        field(st.segmented_control, "Confidence level", analysis, "level", **look)
        for parameter in FITTED[analysis.model].parameters if analysis.fitted else ():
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


def ranking_table(analysis: Analysis, ranking: Ranking) -> list[Fit]:
    """The recommended model and its real rivals, with the rest folded. Gives the fits that are ticked."""
    listed, rows = ranking.with_variants, analysis.remembered(tables.ranking_table, ranking)
    with st.container(horizontal=True, vertical_alignment="center"):
        say("The models compared", "topic")
        is_whole = st.toggle(f"Show all {len(rows)}", key="all-models")
    places = range(len(rows)) if is_whole else [listed.index(f) for f in ranking.rivals if f in listed]
    formats = {"ΔAICc": "%.2f", "Weight": "%.3f", "BIC": "%.1f", "ln L": "%.2f"}
    widths = {"Model": 290, "Parameters": 85, "Status": 110, "Its hazard": 95, "Note": 270}
    ticks = st.dataframe(
        [rows[place] for place in places],
        height=36 + 35 * min(len(places), SHOWN_ROWS),
        alt="The ranking of the models",
        hide_index=True,
        column_config={
            name: st.column_config.NumberColumn(format=form, width=85, help=TERMS[name])
            for name, form in formats.items()
        }
        | {name: st.column_config.Column(width=width) for name, width in widths.items()},
        placeholder="–",
        key=f"ranking-{analysis.data.fingerprint}-{analysis.resolution}-{analysis.stress}-{is_whole}",
        on_select="rerun",
        selection_mode="multi-row",
    )
    ticked = [f for row in ticks["selection"]["rows"] if (f := listed[places[row]]).distribution]
    with st.container(horizontal=True, vertical_alignment="center"):
        for f in ticked[:3]:
            st.button(f"Use {f.name}", on_click=analysis.choose, args=(f.key,))
        say(f"Tick up to {MOST_OVERLAID} models to overlay them. Lower ΔAICc is better, and under 2 is a tie.", "small")
        downloads("Ranking", "bathtub-ranking", lambda: rows)
    say(ranking.advice.evidence, "small")
    return ticked[:MOST_OVERLAID]
