"""What shape is the hazard, before any model?"""

import streamlit as st

from bathtub_core.analysis import summaries
from bathtub_core.charts import observed
from bathtub_core.data.conditions import pooling_warning
from bathtub_core.nonparametric import suggested_shape
from bathtub_core.ui import shell
from bathtub_core.ui.exports import export_buttons
from bathtub_core.ui.pickers import data_picker
from bathtub_core.ui.widgets import charts, reading_caveat, say, toolbar

MOST_GROUPS = 12

analysis = shell.enter(__file__)
with toolbar():
    data_picker(analysis)
    if st.button("Next: fit a model", icon=":material/arrow_forward:"):
        shell.go_to("fit")
    export_buttons(analysis)
data, seen = analysis.data, analysis.observed
reading_caveat(analysis)
say(pooling_warning(data), "caveat")

with st.spinner("Working through the data…"):
    say(analysis.remembered(suggested_shape, data).sentence, "answer")
    say(analysis.remembered(summaries.constant_hazard_summary, data))
    say(summaries.risk_set_warning(seen.curve), "caveat")
    charts("first", observed.ttt_chart(seen) if data.n_failed else None, observed.survival_chart(seen))
    say(
        "Reading the TTT plot: on the diagonal the failure rate is constant. Where the curve bends upwards the rate "
        "is falling, and where it bends downwards it is rising. An S from below to above is a bathtub.",
        "small",
    )
    charts("second", observed.hazard_chart(seen), observed.cumulative_hazard_chart(seen))

    if len(data.groups) > 1:
        say("Do the groups differ?", "topic")
        if len(data.groups) > MOST_GROUPS:
            say(f"There are {len(data.groups):,} groups, and up to {MOST_GROUPS} can be compared. Choose one above.")
        else:
            say(analysis.remembered(summaries.group_summary, data), "answer")
            charts("groups", *analysis.remembered(observed.group_charts, seen))
