"""Why does it work, and do the papers hold up?"""

import streamlit as st

from bathtub_core.ui import lessons, shell
from bathtub_core.ui.widgets import tied

analysis = shell.enter(__file__)
with st.container():
    view = lessons.current_view(analysis)
tied(
    st.selectbox,
    "Demonstration",
    "demonstration",
    view.demo,
    lambda demo: st.session_state.update(view=lessons.View(demo)),
    options=list(lessons.DEMOS),
    format_func=lambda demo: lessons.DEMOS[demo][0],
    width=380,
    label_visibility="collapsed",
)
with st.empty().container():
    lessons.DEMOS[view.demo][1](view, analysis)
