"""What does this model look like as I move its parameters?"""

from dataclasses import replace
from functools import partial

import streamlit as st

from bathtub_core.analysis.state import MOST_PINS
from bathtub_core.fitting.estimation import model_names
from bathtub_core.models import MODELS
from bathtub_core.models.shape import SHAPE_WORDS
from bathtub_core.ui import explorer, live, presenting, shell, welcome
from bathtub_core.ui.pickers import data_picker, model_guide, model_picker
from bathtub_core.ui.widgets import bound_widget, reading_doubt, rows_left_out, toolbar
from bathtub_core.ui.words import explained, say

NAMES = {key: model.name for key, model in MODELS.items()}

analysis = shell.enter(__file__)
with st.container(), explained():
    is_presenting = presenting.is_on()
    welcome.show(analysis)
    explorer.follow_link(analysis)
model = MODELS[analysis.explored.model]


def pin() -> None:
    analysis.pins = [*analysis.pins, replace(analysis.explored, params=dict(analysis.explored.params))]


def controls() -> None:
    with toolbar():
        model_picker("explored-model", model.key, lambda key: explorer.show_preset(analysis, key), NAMES)
        with (guide := st.popover("Which model?", key="model-guide", on_change="rerun")):
            if guide.open:
                model_guide(NAMES)
        shapes = {shape: SHAPE_WORDS[shape].capitalize() for shape in model.presets}
        pills = partial(st.pills, options=list(shapes), format_func=shapes.get)
        show_preset = partial(explorer.show_preset, analysis, model.key)
        bound_widget(pills, "Show me a hazard that is", f"preset-{model.key}", None, show_preset)
        st.space("stretch")
        st.button("Pin this curve", on_click=pin, disabled=len(analysis.pins) >= MOST_PINS, icon=":material/push_pin:")
        if analysis.pins:
            st.button("Clear pins", on_click=setattr, args=(analysis, "pins", []))
        presenting.button()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(rf"$\displaystyle {model.formula}$", width="content")
        st.space("stretch")
        overlay = partial(explorer.set_overlay, analysis)
        bound_widget(st.toggle, "Overlay the data", "overlay", analysis.overlay, overlay)
        if analysis.overlay:
            data_picker(analysis, labelled=False, then=lambda: overlay(True))
        if st.button("Fit this model", disabled=model.key not in model_names(analysis.data, analysis.stress)):
            analysis.choose(model.key)
            shell.go_to("fit")
    if analysis.is_overlaid:
        reading_doubt(analysis)


with st.container():
    if not is_presenting:
        controls()
live.show(explorer.live_view(analysis))
if not is_presenting:
    say(" ".join(f"{words}." for words in (model.use, model.origin) if words), "small")
if analysis.is_overlaid:
    say("A shared link carries the curves, but not your own data." * (not (analysis.dataset or is_presenting)), "small")
    rows_left_out(analysis)
elif analysis.overlay:
    say("These data hold no lifetimes to overlay. On Data, a repair log's gaps can be taken as such.", "caveat")
