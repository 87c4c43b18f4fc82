"""How data and results show themselves. That alone comes from a later layer, which is loaded when it is wanted."""

from types import ModuleType
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def notebook() -> ModuleType:
    import bathtub_core.notebook

    return bathtub_core.notebook


class Shown:
    def plot(self) -> "Figure":
        """The dashboard's main chart of this, as a Plotly figure."""
        return cast("Figure", notebook().plot(self))

    def __str__(self) -> str:
        return str(notebook().as_printed(self))

    def _repr_html_(self) -> str:
        return str(notebook().as_markup(self))
