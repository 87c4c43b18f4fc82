"""Demonstrations of the models: their shapes, their parts, and where their likelihoods lead."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from bathtub_core.analysis.shape_words import shape_summary
from bathtub_core.charts import fitted, shape_maps, style
from bathtub_core.charts.scene import STILL, Scene, Slider
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Trace, axis, figure, line, panels, points
from bathtub_core.data import load_dataset
from bathtub_core.fitting import fit
from bathtub_core.learn.experiments import on_the_ridge, simulate, up_the_spike
from bathtub_core.learn.lesson import SEED, Lesson
from bathtub_core.learn.ttt_lessons import hazard_figure, on_hazard_axes
from bathtub_core.models import MODELS, Distribution, competing, distribution
from bathtub_core.models.age_grids import EVEN, ages_for, lifespan
from bathtub_core.nonparametric import Observed
from bathtub_core.text import decimals, number, percent

MOST_PARTS = 6
AARSET = Observed(load_dataset("aarset"))


def _map_sliders(key: str) -> list[Slider]:
    plane, model = shape_maps.PLANES[key], MODELS[key]
    ends = {name: (round(grid[0], 6), round(grid[-1], 6)) for name, grid in ((plane.x, plane.xs), (plane.y, plane.ys))}
    return [Slider(name, model.parameter(name).label, *ends[name], model.preset()[name], plane.log) for name in ends]


def _map(key: str, values: Mapping[str, float], _: Distribution) -> Scene:
    params = MODELS[key].preset() | dict(values)
    d = distribution(key, **params)
    end = lifespan(d)
    # Both axes are relative, because a step across the map can change the time scale a thousandfold.
    ages = ages_for(d, end)
    hazard = np.where(ages < d.max_life, d.hazard(ages), np.nan) / d.hazard(d.median())
    x, y = axis("Time, as a share of the life span", 0, 1), axis("Hazard, relative to the median age's", 0, 4)
    curve = figure("The hazard at that point", [line(ages / end, hazard, "", style.model_colour(key))], x, y)
    facts = {}
    if key == "fire":
        facts["The paper's type"] = str(2 + int(np.sign(params["alpha"] - 1)) + 3 * (params["beta"] == 0))
    return Scene(shape_summary(d.hazard_shape(), ""), panels(shape_maps.shape_map(key, params), curve), facts)


def _risks(_: str, values: Mapping[str, float], __: Distribution) -> Scene:
    d = distribution("power_generalized_weibull", alpha=values["alpha"], beta=values["beta"], lam=values["lam"])
    risks, (start, end) = competing.competing_risks(d), sorted((values["c"], values["d"]))
    shares, within = risks.shares, risks.probabilities(start, end)
    ages = np.append(np.geomspace(1e-4, 0.015, 6), 2 * EVEN)
    top = 1.1 * style.ceiling(d.hazard(2 * EVEN))
    parts = {f"Part {j}": part.hazard(ages) for j, part in enumerate(risks.components, 1)}
    # A drag moves traces but adds none, so the parts that are absent are drawn flat.
    every = {f"Part {j}": 0 * ages for j in range(1, MOST_PARTS + 1)} | parts
    layers = [layer | {"showlegend": layer["name"] in parts} for layer in fitted.stacked(ages, every, top)]
    window = style.shade((start, end), (0, top), "From c to d")
    system = line(ages, d.hazard(ages), "System", GREY)
    hazard = on_hazard_axes([*layers, system, window], 2, top, "The parts' hazards add up")
    order = np.arange(len(shares)) + 1
    ever = points(order, shares, "Ever (π)", BLUE, size=13)
    between = points(order, within, "From c to d (P)", VERMILION, "diamond", 11)
    x, y = axis("Part", 0.5, MOST_PARTS + 0.5, dtick=1), axis("Chance that it fails the system", -0.03, 1.03)
    chances = figure("Which part ends the system's life", [ever, between], x, y)
    facts = {f"Part {j}: π, P": f"{shares[j - 1]:.3f}, {within[j - 1]:.3f}" for j in order}
    return Scene(shape_summary(d.hazard_shape(), ""), panels(hazard, chances), facts)


@cache
def _ridge_traces() -> list[Trace]:
    betas = np.geomspace(0.5, 10_000, 30)
    limit = fit(AARSET.data, "power_function").loglik
    profile = line(betas, [on_the_ridge(beta)[0] for beta in betas], "Best ln L at each β", BLUE)
    return [profile | STILL, line(betas[[0, -1]], [limit] * 2, "Power function", GREY, "dash", 1.5) | STILL]


def _ridge(_: str, values: Mapping[str, float], __: Distribution) -> Scene:
    loglik, d = on_the_ridge(values["beta"])
    profile, limit = _ridge_traces()
    x, y = style.log_axis("β shape", 0.45, 11_000), axis("ln L", -240, -218)
    heights = figure("The likelihood along the ridge", [profile, limit, style.answer(values["beta"], loglik, "")], x, y)
    curve = fitted.survival_chart(AARSET, [fitted.Curve(d, "IDUB", style.model_colour("idub"))])
    top = decimals(limit["y"][0], 4)
    sentence = f"ln L is {decimals(loglik)}, and a larger β is always better. It nears {top}, but never gets there."
    return Scene(sentence, panels(heights, curve), {p.label: number(d.params[p.name]) for p in d.record.parameters})


@cache
def _spike_traces() -> list[Trace]:
    shapes = np.geomspace(10, 1e12, 56)
    return [
        line(shapes, [up_the_spike(shape, step)[0] for shape in shapes], name, colour) | STILL
        for step, name, colour in ((None, "Exact times", VERMILION), (1, "Rounded to 1", BLUE))
    ]


def _spike(case: str, values: Mapping[str, float], _: Distribution) -> Scene:
    loglik, d = up_the_spike(values["shape"], 1 if case == "rounded" else None)
    x, y = style.log_axis("β₂ wear-out shape", 8, 1.3e12), axis("ln L", -240, -185)
    here = style.answer(values["shape"], loglik, "", GREY)
    heights = figure("The likelihood up the spike", [*_spike_traces(), here], x, y)
    density = fitted.density_chart(AARSET, [fitted.Curve(d, "Additive Weibull", style.model_colour(d.model))])
    sentence = f"ln L is {decimals(loglik)}. " + (
        "A rounded time can gain no more than its interval holds, so the first hump is the true maximum."
        if case == "rounded"
        else "Past the first hump it rises without end, as the density piles up on the two failures at 86."
    )
    return Scene(sentence, panels(heights, density), {"Density at 86": number(d.pdf(86))})


def _early_stop(_: str, values: Mapping[str, float], __: Distribution) -> Scene:
    truth = distribution("bt", beta=0.02, eta=100)
    data = simulate(truth, int(values["size"]), int(values["seed"]), "failures", 1 - values["failed"] / 100)
    weibull = fit(data, "weibull").curve
    ages = ages_for(truth, 150)
    unseen = style.shade((data.longest, 150), (0, 2), "Never observed")
    carried_on = fitted.Curve(weibull, "Weibull fit", style.model_colour("weibull"), "dash")
    traces = [unseen, line(ages, truth.sf(ages), "True bathtub", VERMILION), carried_on.line(ages, weibull.sf(ages))]
    survival = figure("The fit against the truth", traces, axis("Time", 0, 150), axis("Survival", 0, 1.02))
    falling = carried_on.line(ages, weibull.hazard(ages))
    hazard = hazard_figure(truth, unseen, falling, name="True bathtub", colour=VERMILION, end=150, top=0.1)
    promised, true = weibull.mean(), truth.mean()
    sentence = (
        f"Stopped when {percent(data.n_failed / data.n)} had failed, the Weibull fit puts the mean life at "
        f"{number(promised, 3)}: {number(promised / true, 2)} times the true {number(true, 3)}."
    )
    return Scene(sentence, panels(survival, hazard), {"Fitted Weibull shape": number(weibull.params["shape"], 3)})


LESSONS = {
    "maps": Lesson(
        "Each point of the plane is one model, coloured by the shape of its hazard. Click a point to see that hazard. "
        "FIRE's six types are numbered as in its paper. IDUB's map is computed between the one-in-a-million "
        "quantiles, and differs from the rules that its paper prints.",
        _map_sliders,
        _map,
        {key: MODELS[key].name for key in shape_maps.PLANES},
    ),
    "risks": Lesson(
        "With a whole α, the power generalized Weibull is a chain of α Weibull parts that fails with its weakest "
        "(Dimitrakopoulou, Adamidis and Loukas, section IV). Part j has shape j·β, so falling and rising hazards can "
        "add up to a bathtub. π is each part's share of all failures; P is its chance from age c to d, given age c.",
        lambda _: (
            Slider("alpha", "α number of parts", 1, MOST_PARTS, 3, step=1),
            Slider("beta", "β first part's shape", 0.2, 1.5, 0.75, step=0.01),
            Slider("lam", "λ rate", 0.1, 2, 1.0, step=0.01),
            Slider("c", "From age c", 0, 2, 0.5, step=0.01),
            Slider("d", "To age d", 0, 2, 1.0, step=0.01),
        ),
        _risks,
    ),
    "ridge": Lesson(
        "On Aarset's data the IDUB likelihood has no top. Hold β, fit the other two parameters, and the fit improves "
        "with every step towards β = ∞, where the model turns into the power function. A search that stops on the way "
        "reports a point that is no maximum; Bathtub reports the limit.",
        lambda _: (Slider("beta", "β shape", 0.5, 10_000, 2, log=True),),
        _ridge,
    ),
    "spike": Lesson(
        "The additive Weibull can spend its wear-out part on the longest time alone, and so make the likelihood as "
        "large as it likes. The useful fit is the first hump. The times were only recorded to the nearest whole "
        "number, and treating each as that interval removes the spike (Liu, Wu and Meeker).",
        lambda _: (Slider("shape", "β₂ wear-out shape", 10, 1e12, 82, log=True),),
        _spike,
        {"exact": "Times taken as exact", "rounded": "Times taken as rounded"},
    ),
    "early": Lesson(
        "Haupt and Schäbe's warning: a test that stops before wear-out begins sees only a falling hazard. A Weibull "
        "fit carries that fall on for ever, and promises a mean life far above the truth. Drag the end of the test.",
        lambda _: (
            Slider("failed", "Stop at % failed", 10, 99, 35, step=1),
            Slider("size", "Sample size", 30, 2000, 300, log=True, step=1),
            SEED,
        ),
        _early_stop,
    ),
}
