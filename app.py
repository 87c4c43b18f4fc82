"""Bathtub's dashboard. Start it with `streamlit run app.py`."""

from bathtub_core.ui import shell

shell.run(__file__)
