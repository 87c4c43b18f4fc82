"""Demonstrations of the TTT plot: reading it, testing with it, and building a distribution from it."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from bathtub_core.analysis.shape_words import shape_summary
from bathtub_core.charts import style
from bathtub_core.charts.curves import hazard_until_the_end
from bathtub_core.charts.scene import STILL, Scene, Slider
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Figure, Trace, axis, figure, line, panels, points
from bathtub_core.data import Array, load_dataset
from bathtub_core.fitting import fit
from bathtub_core.learn.experiments import through_points, ttt_steps
from bathtub_core.learn.lesson import EXPLORED, SEED, Lesson
from bathtub_core.models import MODELS, Distribution, construction, distribution
from bathtub_core.models.age_grids import EVEN, SHARES, ages_for, lifespan
from bathtub_core.models.shape import SHAPE_WORDS
from bathtub_core.nonparametric.ttt import aarset_null, aarset_statistics, cramer_von_mises_sf
from bathtub_core.text import number, p_value, percent

FIVE_SHAPES = {shape: SHAPE_WORDS[shape].capitalize() for shape in MODELS["power_generalized_weibull"].presets}
BENDS = {
    "bathtub": "The hazard falls, then rises, so the TTT curve bends up, then down, switching as the hazard turns.",
    "unimodal": "The hazard rises, then falls, so the TTT curve bends down, then up, switching as the hazard turns.",
    "increasing": "The hazard rises, so the TTT curve bends down all the way, above the diagonal.",
    "decreasing": "The hazard falls, so the TTT curve bends up all the way, below the diagonal.",
    "constant": "The hazard is constant, so the TTT curve is the diagonal.",
}
CURVES = {"cubic": (0.2, 0.46, 0.72, 0.92), "diagonal": (0.2, 0.4, 0.6, 0.8), "hump": (0.33, 0.47, 0.58, 0.73)}


@cache
def _example(case: str) -> Distribution:
    if case == "aarset":
        return fit(load_dataset("aarset"), "fire").curve
    key = "fire" if case == "bathtub" else "power_generalized_weibull"
    return distribution(key, **MODELS[key].preset(case))


def on_hazard_axes(traces: list[Trace], end: float, top: float, title: str = "The hazard at each age") -> Figure:
    return figure(title, traces, axis(style.time_title(""), 0, end), axis(style.rate_title(""), 0, top))


def hazard_figure(
    d: Distribution, *extra: Trace, name: str = "Hazard", colour: str = BLUE, end: float = 0, top: float = 0
) -> Figure:
    """Without an `end` or a `top`, that axis suits the curve."""
    end = end or lifespan(d)
    ages = ages_for(d, end)
    traces = [line(ages, hazard_until_the_end(d, ages), name, colour), *extra]
    return on_hazard_axes(traces, end, top or 1.1 * style.ceiling(d.hazard(EVEN * end)))


def _plots(steps: Array) -> tuple[Array, Array]:
    phi = np.cumsum(np.insert(steps, 0, 0, axis=-1), axis=-1)
    return np.linspace(0, 1, phi.shape[-1]), phi / phi[..., -1:]


@cache
def _truth(case: str) -> tuple[Figure, list[Trace]]:
    d = _example(case)
    turns = np.array(d.hazard_shape().turning_points)
    name = "Turning point" if turns.size else ""
    hazard = hazard_figure(d, points(turns, d.hazard(turns), name, VERMILION, "diamond", 12), name="True curve")
    turned = points(d.cdf(turns), d.ttt(d.cdf(turns)), name, VERMILION, "diamond", 12)
    ttt = [line(SHARES, d.ttt(SHARES), "True curve", BLUE), turned]
    return hazard | {"data": [trace | STILL for trace in hazard["data"]]}, [trace | STILL for trace in ttt]


def _reading(case: str, values: Mapping[str, float], _: Distribution) -> Scene:
    d, size, (hazard, truth) = _example(case), int(values["size"]), _truth(case)
    u, phi = _plots(ttt_steps(d, 10, size, int(values["seed"])))
    shown = np.unique(np.linspace(0, size, 60).astype(int))
    gapped = np.append(phi[:, shown], np.full((10, 1), np.nan), axis=1)
    samples = line(np.tile(np.append(u[shown], np.nan), 10), gapped.ravel(), "Ten samples", GREY, width=1)
    strays = np.abs(phi - np.interp(u, SHARES, truth[0]["y"])).max(axis=1)
    facts = {"Typical largest stray": number(float(np.median(strays)), 2)}
    if turns := d.hazard_shape().turning_points:
        facts["Failed by the turn"] = percent(d.cdf(turns[0]))
    return Scene(BENDS[case], panels(hazard, style.ttt_figure([samples, *truth])), facts)


def _testing(case: str, values: Mapping[str, float], explored: Distribution) -> Scene:
    d, size = explored if case == EXPLORED else _example(case), int(values["size"])
    steps = ttt_steps(d, 1000, size, int(values["seed"]))
    null, alternative = aarset_null(size, 2000), aarset_statistics(steps)
    sample = steps[0]
    if is_own := case == "aarset" and size == 50 and values["seed"] == 1:
        data = load_dataset("aarset")
        sample = np.diff(np.repeat(data.lower, data.count), prepend=0) * np.arange(50, 0, -1)
    statistic, cut = float(aarset_statistics(sample)), float(np.quantile(null, 0.95))
    u, phi = _plots(sample)
    gap = style.band(u, u, phi, "", VERMILION, 0.25)
    area = style.ttt_figure([gap, line(u, phi, "The sample", VERMILION, width=2)])
    edges = np.linspace(0, 2, 51)

    def histogram(statistics: Array, name: str, colour: str) -> Trace:
        heights = np.histogram(statistics, edges)[0] / len(statistics) / np.diff(edges)
        return line(np.repeat(edges, 2)[1:-1], np.repeat(heights, 2), name, colour, width=2)

    fine = np.linspace(0, 2, 201)
    limit = -np.diff(cramer_von_mises_sf(fine)) / 0.01
    traces = [
        line(fine[1:] - 0.005, limit, "Cramér-von Mises limit", GREY, width=2) | STILL,
        histogram(null, "R if constant", BLUE),
        histogram(alternative, "R under this model", VERMILION),
        line([cut, cut], [0, 7], "5% cut", GREY, "dash", 1.5),
    ]
    power = float(np.mean(alternative > cut))
    facts = {
        "R of Aarset's data" if is_own else "R of this sample": number(statistic),
        "By the limit": p_value(float(cramer_von_mises_sf(statistic))),
        "By simulation": p_value((1 + np.sum(null >= statistic)) / (len(null) + 1)),
        "Power at 5%": percent(power),
    }
    sentence = f"With {size} units from this model, the test rejects a constant hazard in {power:.0%} of samples."
    scatter = figure("How R scatters", traces, axis("Test statistic R", 0, 2), axis("Density", 0, 7))
    return Scene(sentence, panels(area, scatter), facts)


def _building(_: str, values: Mapping[str, float], __: Distribution) -> Scene:
    heights = list(values.values())
    phi = through_points(heights)
    controls = points([0.2, 0.4, 0.6, 0.8], heights, "Control points", VERMILION, size=11)
    curve = style.ttt_figure([line(SHARES, phi(SHARES), "Your curve", BLUE), controls])
    try:
        d = construction.from_ttt(phi)
    except ValueError as error:
        empty = on_hazard_axes([line([], [], "Your curve", BLUE)], end=4, top=4)
        return Scene(f"{error} Keep each point above the one before it.", panels(curve, empty))
    lives = {"Mean life": d.mean(), "Median life": d.median(), "Maximum life": d.max_life}
    both = panels(curve, hazard_figure(d, name="Your curve", end=4, top=4))
    return Scene(shape_summary(d.hazard_shape(), ""), both, {name: number(life, 3) for name, life in lives.items()})


LESSONS = {
    "ttt": Lesson(
        "The TTT curve shows how much of the total time on test is used up by the time a share of the units has "
        "failed. Its slope is proportional to one over the hazard, so its bend gives the hazard's shape (Haupt and "
        "Schäbe, theorem 4.1). Drag the sample size to see how far the plots of real samples wander.",
        lambda _: (Slider("size", "Sample size", 5, 1000, 30, log=True, step=1), SEED),
        _reading,
        FIVE_SHAPES,
    ),
    "aarset": Lesson(
        "Aarset's R is the sample size times the squared gap between the TTT plot and the diagonal, summed along the "
        "plot. A large R rejects a constant hazard, but only the plot says which shape holds instead. Drag the sample "
        "size to see R's null distribution approach its limit, and the test gain power.",
        lambda _: (Slider("size", "Sample size", 5, 200, 50, step=1), SEED),
        _testing,
        {"aarset": "Aarset's devices"} | FIVE_SHAPES | {EXPLORED: "Explore's curve"},
    ),
    "build": Lesson(
        "Any curve that rises from corner to corner is the TTT curve of some lifetime (Haupt and Schäbe, section 4). "
        "Where it is steep the hazard is low. Move the four points and watch the hazard follow. The paper's cubic "
        "gives the BT model, here with β = 0.2, and the diagonal gives the exponential.",
        lambda case: [
            Slider(f"at{20 * i}", f"Height at {20 * i}% failed", 0.01, 0.99, h, step=0.01)
            for i, h in enumerate(CURVES[case], 1)
        ],
        _building,
        {"cubic": "The paper's cubic", "diagonal": "The diagonal", "hump": "A hump"},
    ),
}
