"""All that leans on parts of Streamlit or Plotly that they do not promise to keep. Each has a public way round."""

from importlib.resources import files
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bathtub_core.charts.style import Figure

Container = Any  # what st.container and its like return, whose class has no public name
PLOTLY_FOLDER = files("plotly") / "package_data"


def plotly_address() -> str:
    """Streamlit serves a component's folder there, relative to the app. Otherwise the script goes with a scene."""
    try:
        import streamlit.components.v1 as components

        return f"component/{components.declare_component('plotly', path=str(PLOTLY_FOLDER)).name}/plotly.min.js"
    except (ImportError, AttributeError, TypeError):
        return "none"


def unchecked(figure: "Figure") -> object:
    """For st.plotly_chart. Plotly would check every point again, which takes longer than the rest of a page."""
    plain = {"data": figure["data"], "layout": figure["layout"] | {"template": {"layout": {}}}}
    try:
        from plotly.basedatatypes import BaseFigure
        from plotly.tools import return_figure_from_figure_or_data

        finished = type("Finished", (BaseFigure,), {"__init__": lambda _: None, "to_dict": lambda _: plain})()
        return finished if return_figure_from_figure_or_data(finished, True) is plain else plain
    except (ImportError, AttributeError, TypeError):
        return plain
