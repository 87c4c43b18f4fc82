"""The look of every chart: palette, traces and axes."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.data import Array
from bathtub_core.models import MODELS
from bathtub_core.text import per

# Plotly's JSON, built as plain dicts because its own classes are slow.
Figure = dict[str, Any]
Trace = dict[str, Any]
Axis = dict[str, Any]

# Okabe and Ito's colour-blind-safe palette, less yellow and black, which vanish on one background or the other.
ORANGE, SKY, GREEN, BLUE, VERMILION, PURPLE = PALETTE = "#E69F00", "#56B4E9", "#009E73", "#1F7FC0", "#D55E00", "#CC79A7"
GREY = "#848B94"
PHASE_COLOURS = ORANGE, GREEN, PURPLE  # early failures, useful life, wear-out
GRID = "rgba(132,139,148,0.2)"
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
MOST_POINTS = 600
CLEAR = "rgba(0,0,0,0)"
TITLE = {"font": {"size": 15, "weight": 600}, "x": 0.005, "xanchor": "left", "y": 0.995, "yanchor": "top"}
TITLE |= {"yref": "container", "automargin": True, "pad": {"t": 4, "b": 4}}  # so that any legend fits under it
LEGEND = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": {"size": 13}, "tracegroupgap": 0}
LISTED_LAST = {"legendrank": 2000}
TTT_TITLE = "TTT plot: its bend is the hazard's shape"
TALL = 440  # the height of a page's main charts


def model_colour(key: str) -> str:
    return PALETTE[list(MODELS).index(key) % len(PALETTE)] if key in MODELS else BLUE


def model_styles(keys: Sequence[str]) -> list[dict[str, str]]:
    """Each model keeps its colour. Where two in a chart share one, the later is dashed."""
    colours = [model_colour(key) for key in keys]
    return [{"colour": c, "dash": DASHES[colours[:i].count(c) % len(DASHES)]} for i, c in enumerate(colours)]


def series_style(index: int) -> dict[str, str]:
    order = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
    return {"colour": order[index % 6], "dash": DASHES[index // 6 % len(DASHES)]}


def as_text(label: str) -> str:
    """Plotly would render a label's HTML."""
    return html.escape(label if len(label) <= 60 else f"{label[:30]}…{label[-29:]}", quote=False)


def tick_labels(names: Sequence[str]) -> list[str]:
    """Long names lose their middle, and only as much of it as keeps them all apart."""
    for half in range(7, 30):
        short = [name if len(name) <= 2 * half + 1 else f"{name[:half]}…{name[-half:]}" for name in names]
        if len(set(short)) == len(set(names)):
            break
    return [*map(as_text, short)]


def enlarged(part: Any) -> Any:
    """A figure, or any part of one, with type, lines and margins for the back of a hall."""
    if isinstance(part, list):
        return [enlarged(each) for each in part] if part and isinstance(part[0], dict) else part
    if not isinstance(part, dict):
        return part
    sizes = "size", "width", "l", "r", "t", "b"
    return {k: 1.6 * v if k in sizes and isinstance(v, int | float) else enlarged(v) for k, v in part.items()}


def time_title(unit: str, what: str = "Time") -> str:
    return f"{what} ({unit})" if unit else what


def rate_title(unit: str, what: str = "Hazard") -> str:
    return f"{what} ({per(unit)})" if unit else what


def plain_numbers(values: ArrayLike) -> list[float | None] | Array:
    """JSON has no NaN; None leaves a gap in the curve. Several rows are a slider's sweep, and stay an array."""
    numbers = np.asarray(values, dtype=float)
    if numbers.ndim == 2 and len(numbers) > 1:
        return np.where(np.abs(numbers) < 1e300, numbers, np.nan)
    return [value if abs(value) < 1e300 else None for value in numbers.ravel().tolist()]


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, dash: str = "solid", width: float = 3, **more: object
) -> Trace:
    return _trace(x, y, name, {"mode": "lines", "line": {"color": colour, "dash": dash, "width": width}} | more)


def points(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, symbol: str = "circle", size: int = 7, **more: object
) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": size, "line": {"color": colour, "width": 1.5}}
    return _trace(x, y, name, {"mode": "markers", "marker": marker} | more)


def answer(x: ArrayLike, y: ArrayLike, name: str, colour: str = VERMILION) -> Trace:
    return points(x, y, name, colour, "diamond", 13, cliponaxis=False)


def band(x: Array, lower: Array, upper: Array, name: str, colour: str, opacity: float = 0.18) -> Trace:
    fill = {"fill": "toself", "fillcolor": translucent(colour, opacity), "hoverinfo": "skip"}
    outline = np.concatenate([lower, upper[..., ::-1]], axis=-1)
    return line(np.append(x, x[::-1]), outline, name, colour, width=0, **fill)


def shade(span: Sequence[float], heights: Sequence[float], name: str, colour: str = GREY, **look: float) -> Trace:
    """A rectangle over a span of ages."""
    return band(np.array(span), np.full(2, heights[0]), np.full(2, heights[1]), name, colour, **look)


def broken(starts: Array, ends: Array) -> Array:
    """Separate strokes as one line."""
    return np.column_stack([starts, ends, ends * np.nan]).ravel()


def translucent(colour: str, opacity: float) -> str:
    return f"rgba({','.join(str(channel) for channel in bytes.fromhex(colour[1:]))},{opacity})"


def _trace(x: ArrayLike, y: ArrayLike, name: str, look: Trace) -> Trace:
    named = {"name": as_text(name), "legendgroup": as_text(name), "showlegend": bool(name)}
    return {"type": "scatter", "x": plain_numbers(x), "y": plain_numbers(y)} | named | look


def axis(title: str, low: float | None = None, high: float | None = None, **more: object) -> Axis:
    look = {"gridcolor": GRID, "showgrid": True, "zeroline": False, "showline": True, "linecolor": GREY}
    text = {"title": {"text": as_text(title), "standoff": 10, "font": {"size": 14}}, "tickfont": {"size": 13}}
    span = {} if high is None else {"range": [float(low or 0), float(high)]}
    numbers = {"exponentformat": "power", "minexponent": 5, "separatethousands": True, "hoverformat": ".4~g"}
    return look | text | span | numbers | {"automargin": True} | more


def log_axis(title: str, low: float, high: float) -> Axis:
    ticks: Axis = {"dtick": 1} if 100 < high / low < 1e9 else {"dtick": "D2"} if 8 < high / low <= 100 else {}
    if low > 1e-5 and high < 1e7:
        ticks["tickformat"] = ",~r"
    return axis(title, np.log10(low), np.log10(high), type="log", minorloglabels="complete", **ticks)


def figure(title: str, traces: Sequence[Trace], x: Axis, y: Axis, height: int = 360, **layout: object) -> Figure:
    if "range" in y and y.get("type") != "log":  # a point far off the chart makes browsers drop the whole line
        low, high = y["range"]
        roof = high + 20 * (high - low)
        traces = [t | {"y": _capped(t["y"], roof)} if t["type"] == "scatter" else t for t in traces]
    content = {"title": {"text": as_text(title), **TITLE}, "xaxis": x, "yaxis": y}
    size = {"height": height, "margin": {"l": 10, "r": 14, "t": 8, "b": 10}}
    legend = {"legend": dict(LEGEND), "showlegend": any(trace.get("showlegend") for trace in traces)}
    background = {"paper_bgcolor": CLEAR, "plot_bgcolor": CLEAR}
    tools = {"hovermode": "closest", "modebar": {"bgcolor": CLEAR, "color": GREY, "activecolor": BLUE}}
    return {"data": list(traces), "layout": {**content, **size, **legend, **background, **tools, **layout}}


def _capped(values: list[float | None] | Array, roof: float) -> list[float | None] | Array:
    if isinstance(values, np.ndarray):
        return np.minimum(values, roof)
    return [value if value is None or value < roof else roof for value in values]


def panels(*figures: Figure, height: int = 400) -> Figure:
    """Several figures as one, two to a row, with one legend."""
    layout = figures[0]["layout"] | {"height": height, "showlegend": any(f["layout"]["showlegend"] for f in figures)}
    layout["grid"] = {"rows": (len(figures) + 1) // 2, "columns": 2, "pattern": "independent", "xgap": 0.2, "ygap": 0.3}
    layout["margin"] = {"l": 72, "r": 14, "t": 72, "b": 46}  # automatic margins would draw every panel twice
    layout["legend"] = layout["legend"] | {"yref": "container", "y": 1, "yanchor": "top"}
    layout["annotations"] = []
    del layout["title"]
    traces, listed = [], set()
    for i, panel in enumerate(figures):
        suffix = str(i + 1) if i else ""
        for name in ("xaxis", "yaxis"):
            layout[name + suffix] = panel["layout"][name] | {"automargin": False}
        place = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "x": 0, "y": 1, "yshift": 3}
        look = {"xanchor": "left", "yanchor": "bottom", "showarrow": False, "font": {"size": 14, "weight": 600}}
        layout["annotations"].append({"text": panel["layout"]["title"]["text"]} | place | look)
        for trace in panel["data"]:
            legend = trace["showlegend"] and trace["name"] not in listed
            traces.append(trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": legend})
            listed.add(trace["name"])
    return {"data": traces, "layout": layout}


def ttt_figure(traces: Sequence[Trace], whole: bool = True, title: str = TTT_TITLE) -> Figure:
    x = axis("Share failed" if whole else "Share of the observed failing", -0.01, 1.01)
    diagonal = line([0, 1], [0, 1], "Constant hazard", GREY, "dot", 1.5, hoverinfo="skip")
    return figure(title, [diagonal, *traces], x, axis("Share of time on test", -0.01, 1.02))


def ceiling(*curves: Array) -> float:
    """A top for an axis that shows the body of each curve, and lets a spike or an infinity run off."""
    bodies = [curve[np.isfinite(curve) & (curve > 0)] for curve in curves]
    tops = [min(body.max(), 3 * np.quantile(body, 0.8)) for body in bodies if body.size]
    return 1.08 * float(np.clip(max(tops, default=1), 1e-250, 1e250))


def thinned(*columns: Array, most: int = MOST_POINTS) -> Array:
    """The rows of monotone columns that a screen can tell apart."""
    rows = len(columns[0])
    if rows <= 2 * most:
        return np.arange(rows)
    cells = [np.floor((c - c.min()) / (np.ptp(c) or 1) * most / len(columns)) for c in columns]
    steps = np.flatnonzero(np.any([np.diff(cell) != 0 for cell in cells], axis=0))
    return np.unique(np.concatenate([[0, rows - 1], steps, steps + 1]))
