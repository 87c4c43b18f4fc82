"""A parameter plane coloured by the hazard's shape."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from bathtub_core.charts import style
from bathtub_core.charts.scene import STILL
from bathtub_core.charts.style import GREY, TALL, Figure, Trace, axis, figure, line, points
from bathtub_core.data import Array
from bathtub_core.models import MODELS, Values
from bathtub_core.models.outline import shapes_over
from bathtub_core.models.shape import SHAPE_WORDS

COLOURS = {
    "bathtub": style.BLUE,
    "unimodal": style.ORANGE,
    "increasing": style.GREEN,
    "decreasing": style.PURPLE,
    "other": style.SKY,
    "constant": GREY,
}


@dataclass(frozen=True)
class Plane:
    x: str
    xs: Array
    y: str
    ys: Array
    log: bool = False
    borders: tuple[tuple[list[float], list[float]], ...] = ()
    labels: tuple[tuple[float, float, str], ...] = ()
    note: str = ""


DECADES = np.geomspace(0.1, 10, 81)
PLANES = {
    "power_generalized_weibull": Plane(
        "alpha", DECADES, "beta", DECADES, True, (([1, 1], [0.1, 10]), ([0.1, 10], [1, 1]), ([0.1, 10], [10, 0.1]))
    ),
    "fire": Plane(
        "alpha",
        np.arange(1, 21) / 10,
        "beta",
        np.arange(11) / 10,
        borders=(([1, 1], [0.05, 1.05]),),
        labels=((0.5, 0.6, "1"), (1, 0.6, "2"), (1.5, 0.6, "3"), (0.5, 0, "4"), (1, 0, "5"), (1.5, 0, "6")),
        note="The digits are the six types of hazard in the FIRE paper.",
    ),
    "idub": Plane("beta", DECADES[::2], "theta", np.geomspace(0.05, 20, 41), True),
    "bt": Plane("beta", np.arange(0.025, 3, 0.05), "eta", np.linspace(0.2, 5, 25), borders=(([1, 1], [0.1, 5.1]),)),
}


@cache
def _background(key: str) -> list[Trace]:
    plane = PLANES[key]
    kinds = shapes_over(MODELS[key], plane.x, plane.xs, plane.y, plane.ys)
    order = list(COLOURS)
    places = [[order.index(kind) for kind in row] for row in kinds]
    cells = {"type": "heatmap", "x": plane.xs.tolist(), "y": plane.ys.tolist(), "z": places}
    scale = [[i / (len(order) - 1), colour] for i, colour in enumerate(COLOURS.values())]
    look = {"zmin": 0, "zmax": len(order) - 1, "colorscale": scale, "opacity": 0.6, "showscale": False}
    hover = {"text": [[SHAPE_WORDS[kind] for kind in row] for row in kinds], "hoverinfo": "x+y+text"}
    heatmap: Trace = {**cells, **look, **hover, "name": "", "showlegend": False}
    present = [kind for kind in order if (kinds == kind).mean() > 0.002]
    legend = [points([np.nan], [np.nan], SHAPE_WORDS[k].capitalize(), COLOURS[k], "square", 11) for k in present]
    borders = [line(x, y, "", GREY, width=1.5, hoverinfo="skip") for x, y in plane.borders]
    labels = [points([x], [y], "", GREY, mode="text", text=[text], hoverinfo="skip") for x, y, text in plane.labels]
    return [trace | STILL for trace in (heatmap, *legend, *borders, *labels)]


def shape_map(key: str, values: Values, height: int = TALL) -> Figure:
    """With the current point on it; a point off the map waits at its edge."""
    plane, model = PLANES[key], MODELS[key]
    x, y = np.clip(values[plane.x], *plane.xs[[0, -1]]), np.clip(values[plane.y], *plane.ys[[0, -1]])
    marker = {"color": "#fff", "size": 14, "line": {"color": "#000", "width": 3}}
    here = points(x, y, "", GREY, marker=marker, hoverinfo="skip", cliponaxis=False, meta="here")

    def side(name: str, grid: Array) -> dict[str, object]:
        ends = np.log10(grid[[0, -1]]) if plane.log else grid[[0, -1]] + np.diff(grid)[0] * np.array([-0.5, 0.5])
        scale: dict[str, Any] = {"type": "log", "dtick": 1, "exponentformat": "none"} if plane.log else {}
        return axis(model.parameter(name).label, *ends, showgrid=False, fixedrange=True, **scale)

    across, up = side(plane.x, plane.xs), side(plane.y, plane.ys)
    chart = figure("The shape at each setting", [*_background(key), here], across, up, height)
    if height < TALL:  # in a narrow place, the legend goes below, and takes the whole width
        chart["layout"]["legend"] |= {"xref": "container", "yref": "container", "y": 0, "font": {"size": 12}}
    chart["layout"]["meta"] = {"click": [plane.x, plane.y], "note": f"Click a point to go there. {plane.note}".strip()}
    return chart
