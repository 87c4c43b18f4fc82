"""How data and results show themselves. The work is in later layers, which are loaded only when it is wanted."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def notebook() -> ModuleType:
    return import_module("bathtub_core.notebook")


def extrapolation() -> ModuleType:
    return import_module("bathtub_core.uncertainty.extrapolation")


class Shown:
    def plot(self) -> Figure:
        """The dashboard's main chart of this, as a Plotly figure."""
        return cast("Figure", notebook().plot(self))

    def __str__(self) -> str:
        return str(notebook().as_printed(self))

    def _repr_html_(self) -> str:
        return str(notebook().as_markup(self))
