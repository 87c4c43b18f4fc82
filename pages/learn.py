"""Why does it work, and do the papers hold up?"""

import streamlit as st

from bathtub_core.ui import lessons, presenting, shell
from bathtub_core.ui.session import replace_state
from bathtub_core.ui.widgets import bound_widget, results_for
from bathtub_core.ui.words import say

analysis = shell.enter(__file__)
with st.container():
    is_presenting = presenting.is_on()
    view = lessons.current_view(analysis)
keys = list(lessons.DEMOS)


def turn_to(key: str) -> None:
    replace_state(lessons.Demonstration(key))


if is_presenting:
    stage = st.container()
else:
    course, stage = st.columns([1, 4.2])
    bound_widget(
        course.radio,
        "A short course",
        "demonstration",
        view.demo,
        turn_to,
        options=keys,
        format_func=lambda key: f"{keys.index(key) + 1}\\. {lessons.DEMOS[key].title}",
        captions=[demo.question for demo in lessons.DEMOS.values()],
    )
with stage, results_for(view.demo, "learn"):
    if not is_presenting:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(lessons.DEMOS[view.demo].question, "question")
            presenting.button()
        shell.show_heading(view.demo)
    lessons.DEMOS[view.demo].show(view, analysis)
    for key in keys[keys.index(view.demo) + 1 :][: not is_presenting]:
        st.button(f"Next: {lessons.DEMOS[key].question}", on_click=turn_to, args=(key,))
