"""Giving the conditions their laws, and choosing the use condition."""

from dataclasses import replace
from functools import partial

import streamlit as st

from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.use_scene import UseScene
from bathtub_core.data import DataError
from bathtub_core.data.life_data import level_name
from bathtub_core.data.stress_laws import CATEGORY, LAWS, SCALES, Term, proposed_law, scale_in
from bathtub_core.fitting import Fit
from bathtub_core.fitting.design import MOST_CONDITIONS
from bathtub_core.text import listed
from bathtub_core.ui import live
from bathtub_core.ui.widgets import bound_widget, optional_number, toolbar
from bathtub_core.ui.words import explained, plain, say

MOST_OFFERED = 24
POOLED = ""


def law_picker(analysis: Analysis, is_pressed: bool = False) -> None:
    """Open with its proposals while they await an answer. `is_pressed` takes them, as its own button does."""
    data, awaits = analysis.data, analysis.awaits_laws
    if not (data.has_ages and (names := data.mixed_conditions[:MOST_OFFERED])):
        return
    if data.counts_events:
        say("Conditions can be modelled only for lifetimes. Choose a level in the toolbar.", "small")
        return
    if awaits:
        causes = listed(analysis.proposed_laws)
        say(f"Life depends on {causes}. Check how, and the answer will follow for any use.", "answer")
    laws = ", ".join(f"{term.condition} ({LAWS[term.law].name})" for term in analysis.terms)
    title = f"Conditions in the model: {laws}" if laws else "How does life depend on the conditions?"
    with st.expander(plain(title), expanded=awaits), toolbar():
        chosen = {name: _law_box(analysis, name, place) for place, name in enumerate(names)}
        is_pressed |= st.button("Use these laws", type="primary")
        if awaits:
            st.button("Pool all the levels", on_click=analysis.follow_recommendation)
    if is_pressed:
        with explained():
            if unknown := [name for name, law in chosen.items() if law.endswith("?")]:
                raise DataError(f"Choose the unit of {unknown[0]} first.")
            analysis.apply_laws({name: law for name, law in chosen.items() if law})
            analysis.compared = True
            st.rerun()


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


def use_inputs(analysis: Analysis, categories_only: bool = False) -> None:
    for place, term in enumerate(analysis.terms):
        label, value = plain(f"{term.condition} in use"), analysis.use_condition[term.condition]
        key, store = f"use-{place}-{term.law}-{analysis.data.fingerprint}", partial(_store, analysis, term)
        if term.is_category:
            bound_widget(st.selectbox, label, key, value, store, options=term.levels, format_func=level_name, width=130)
        elif not categories_only:
            bound_widget(optional_number, label, key, value, store, step=1.0, width=150)


def _store(analysis: Analysis, term: Term, value: object) -> None:
    try:
        analysis.use_at({term.condition: value} if value is not None else {})
    except DataError as error:
        st.toast(plain(str(error)))


def use_panel(analysis: Analysis, f: Fit, caveat: str) -> None:
    """Life against the conditions, with a slider for each."""
    if any(term.is_category for term in analysis.terms):
        with toolbar():
            use_inputs(analysis, categories_only=True)
    scene = analysis.remembered(UseScene, f, analysis.level)
    settled = replace(analysis.remembered(UseScene.settled, scene), caveat=caveat)
    names = {f"use{place}": term.condition for place, term in enumerate(f.under.terms) if not term.is_category}

    def check(name: str, value: float | str) -> float:
        use = f.under.checked({**f.use, names[name]: value})
        f.under.places([use])
        return float(str(use[names[name]]))

    view = live.LiveView(
        "use-condition",
        {name: float(str(f.use[condition])) for name, condition in names.items()},
        scene.sliders,
        lambda: settled,
        lambda name, stops: scene.sweep([{**f.use, names[name]: stop} for stop in stops]),
        check,
        commit=lambda changes: analysis.use_at({names[name]: value for name, value in changes.items()}),
    )
    live.show(view)
