"""Why does it work, and do the papers hold up?"""

import streamlit as st

from bathtub_core.ui import lessons, shell
from bathtub_core.ui.session import replace_state
from bathtub_core.ui.widgets import bound_widget

analysis = shell.enter(__file__)
with st.container():
    view = lessons.current_view(analysis)
bound_widget(
    st.selectbox,
    "Demonstration",
    "demonstration",
    view.demo,
    lambda demo: replace_state(lessons.Demonstration(demo)),
    options=list(lessons.DEMOS),
    format_func=lambda demo: lessons.DEMOS[demo][0],
    width=380,
    label_visibility="collapsed",
)
with st.empty().container():
    lessons.DEMOS[view.demo][1](view, analysis)
