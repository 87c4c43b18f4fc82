"""Giving the conditions their laws, and choosing the use condition."""

from functools import partial

import streamlit as st

from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.use_scene import UseScene
from bathtub_core.charts.scene import Scene, Snapshot
from bathtub_core.data import DataError
from bathtub_core.data.life_data import level_name
from bathtub_core.data.stress_laws import CATEGORY, LAWS, SCALES, Term, proposed_law, scale_in
from bathtub_core.fitting import Fit
from bathtub_core.fitting.design import MOST_CONDITIONS
from bathtub_core.ui import live
from bathtub_core.ui.session import Complaint, state
from bathtub_core.ui.widgets import bound_widget, optional_number, toolbar
from bathtub_core.ui.words import plain, say

MOST_OFFERED = 24
POOLED = ""


def law_picker(analysis: Analysis) -> None:
    """Open with its proposals until the user has confirmed some, or gone on without."""
    data = analysis.data
    if not (data.has_ages and (names := data.mixed_conditions[:MOST_OFFERED])):
        return
    if data.counts_events:
        say("Conditions can be modelled only for lifetimes. Choose a level in the toolbar.", "small")
        return
    laws = ", ".join(f"{term.condition} ({LAWS[term.law].name})" for term in analysis.terms)
    title = f"Conditions in the model: {laws}" if laws else "How does life depend on the conditions?"
    is_open = not (laws or analysis.fitted or analysis.compared)
    with st.expander(plain(title), expanded=is_open), toolbar():
        chosen = {name: _law_box(analysis, name, place) for place, name in enumerate(names)}
        st.button("Use these laws", type="primary", on_click=_confirm, args=(analysis, chosen))


def _law_box(analysis: Analysis, name: str, place: int) -> str:
    data = analysis.data
    options = {POOLED: "Not modelled"}
    options |= {key: law.name for key, law in LAWS.items() if key == CATEGORY or data.conditions[name].dtype != object}
    proposed = proposed_law(data, name) if place < MOST_CONDITIONS and not analysis.stress else None
    law, _, scale = analysis.stress.get(name, proposed or POOLED).partition(":")
    key = f"law-{place}-{data.fingerprint}-{law}"
    law = st.selectbox(plain(name), list(options), list(options).index(law), options.__getitem__, key, width=170)
    if not (law and LAWS[law].in_kelvin) or scale_in(name):
        return law
    start = list(SCALES).index(scale) if scale else None
    unit = st.selectbox("Its unit", list(SCALES), start, lambda each: SCALES[each][0], f"{key}-unit", width=150)
    return f"{law}:{unit or '?'}"


def _confirm(analysis: Analysis, chosen: dict[str, str]) -> None:
    try:
        if unknown := [name for name, law in chosen.items() if law.endswith("?")]:
            raise DataError(f"Choose the unit of {unknown[0]} first.")
        analysis.apply_laws({name: law for name, law in chosen.items() if law})
    except DataError as error:
        state(Complaint).text = str(error)


def use_inputs(analysis: Analysis, categories_only: bool = False) -> None:
    terms = [(place, term) for place, term in enumerate(analysis.terms) if term.is_category or not categories_only]
    if not terms:
        return
    with toolbar():
        for place, term in terms:
            label, value = plain(f"{term.condition} in use"), analysis.use_condition[term.condition]
            key, store = f"use-{place}-{term.law}-{analysis.data.fingerprint}", partial(_store, analysis, term)
            if term.is_category:
                bound_widget(
                    st.selectbox, label, key, value, store, options=term.levels, format_func=level_name, width=180
                )
            else:
                bound_widget(optional_number, label, key, value, store, step=1.0, width=180)


def _store(analysis: Analysis, term: Term, value: object) -> None:
    try:
        analysis.use_at({term.condition: value} if value is not None else {})
    except DataError as error:
        st.toast(plain(str(error)))


def use_panel(analysis: Analysis, f: Fit) -> None:
    """Life against the conditions, with a slider for each."""
    if not f.design:
        return
    use_inputs(analysis, categories_only=True)
    scene = analysis.remembered(UseScene, f, analysis.level)
    settled = analysis.remembered(UseScene.settled, scene)
    terms = {f"use{place}": term for place, term in enumerate(f.under.terms) if not term.is_category}
    values = {name: float(str(f.use[term.condition])) for name, term in terms.items()}

    def moved() -> dict[str, object]:
        return {term.condition: values[name] for name, term in terms.items()}

    def check(name: str, value: float | str) -> float:
        use = f.under.checked({**f.use, **moved(), terms[name].condition: value})
        f.under.places([use])
        return float(str(use[terms[name].condition]))

    def sweep(name: str, stops: list[float]) -> list[Snapshot]:
        return scene.sweep([{**f.use, terms[name].condition: stop} for stop in stops])

    def draw() -> Scene:
        use = f.under.checked({**f.use, **moved()})
        if use != f.use:  # everything else on the page follows the use too
            analysis.use_at(use)
            st.rerun()
        return settled

    live.show(live.LiveView("use-condition", values, scene.sliders, draw, sweep, check))
