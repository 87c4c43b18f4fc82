"""Why a hazard is not a rate of repairs, and what a repair does to that rate."""

from collections.abc import Mapping

import numpy as np

from bathtub_core.charts.data_traces import survival_line
from bathtub_core.charts.scene import Scene, Slider
from bathtub_core.charts.style import BLUE, VERMILION, axis, figure, line, panels
from bathtub_core.data import LifeData
from bathtub_core.fitting import fit
from bathtub_core.learn.lesson import SEED, Lesson
from bathtub_core.models import Distribution
from bathtub_core.models.repair_processes import walk
from bathtub_core.nonparametric import Observed
from bathtub_core.text import number

REPAIRS = 80
UNHELPED = "If repairs changed nothing"
SHOWN_AGES, TEETH = 5, 170  # enough repairs to fill them at the steepest setting


def _draw(_: str, values: Mapping[str, float], __: Distribution) -> Scene:
    rng = np.random.default_rng(int(values["seed"]))
    counts = np.cumsum(rng.standard_exponential(REPAIRS))
    gaps = np.diff(100 * (counts / counts[-1]) ** (1 / values["shape"]), prepend=0)
    orders = {"In order": (gaps, VERMILION, "solid"), "Shuffled": (rng.permutation(gaps), BLUE, "dash")}
    histories, survivals, facts = [], [], {}
    for name, (each, colour, dash) in orders.items():
        ages = np.append(0, np.repeat(np.cumsum(each), 2))
        histories.append(line(ages, np.repeat(np.arange(REPAIRS + 1), 2)[:-1], name, colour, dash, 2))
        survivals.append(survival_line(Observed(LifeData.from_times(each)), name, colour, dash))
        facts[f"{name}: mean gap"] = ", then ".join(number(half.mean(), 2) for half in np.split(each, 2))
    shape = fit(LifeData.from_times(gaps), "weibull").params["shape"]
    machine = "gets worse" if values["shape"] > 1 else "gets better" if values["shape"] < 1 else "does not change"
    sentence = (
        f"This machine {machine} with age. Its gaps, fitted as lifetimes, give a Weibull shape of {number(shape, 2)} "
        "in either order, which says nothing about that."
    )
    age, gap = axis("Age of the machine", 0, 103), axis("Gap between repairs", 0, 8)
    ordered = figure("The order of the gaps matters here", histories, age, axis("Repairs", 0, 1.03 * REPAIRS))
    as_lives = figure("As lifetimes they are the same", survivals, gap, axis("Share of gaps longer", 0, 1.02))
    return Scene(sentence, panels(ordered, as_lives), facts)


def _saw_tooth(_: str, values: Mapping[str, float], __: Distribution) -> Scene:
    shape, kept, new = values["shape"], values["kept"], np.zeros(1)
    draws = np.random.default_rng(int(values["seed"])).standard_exponential((TEETH, 1))
    gaps, left = np.hstack([*map(np.array, walk("kijima2", shape, kept, new, new, draws))])
    starts, within = np.cumsum(gaps) - gaps, np.outer(gaps, np.linspace(0, 1, 8))
    ages, rates = starts[:, None] + within, shape * (np.append(0, left[:-1])[:, None] + within) ** (shape - 1)
    grid, span = np.linspace(0, SHOWN_AGES, 60), axis("Age of the machine", 0, SHOWN_AGES)
    curves = {
        "The rate of repairs": (ages.ravel(), rates.ravel(), shape * grid ** (shape - 1), axis("Rate", 0, 4 * shape)),
        "Repairs so far": (ages.ravel(), np.arange(TEETH).repeat(8), grid**shape, axis("Repairs", 0, 30)),
    }
    charts = [
        figure(title, [line(grid, old, UNHELPED, VERMILION, "dash", 2), line(x, y, "This machine", BLUE)], span, height)
        for title, (x, y, old, height) in curves.items()
    ]
    outcome = "so the rate climbs as if nothing were done" if kept == 1 else "so the rate stops climbing"
    facts = {f"Repairs by age {SHOWN_AGES}": np.sum(starts[1:] < SHOWN_AGES), UNHELPED: SHOWN_AGES**shape}
    sentence = f"Each repair takes away {1 - kept:.0%} of the machine's age, {outcome}."
    return Scene(sentence, panels(*charts), {name: f"{count:.0f}" for name, count in facts.items()})


LESSONS = {
    "kijima": Lesson(
        "A repair is seldom as good as new, or as bad as old. Here each one multiplies the machine's virtual age by q, "
        "and the rate drops with it. With any q under 1 the teeth settle at one height, so a new machine would do no "
        "better for long. The question is then how often to overhaul, not when to replace.",
        lambda _: (
            Slider("kept", "q share of age kept", 0, 1, 0.5, step=0.02),
            Slider("shape", "β shape of the rate", 1.2, 3, 2, step=0.05),
            SEED,
        ),
        _saw_tooth,
    ),
    "repairs": Lesson(
        "A hazard is about one life, and how its risk changes with its own age. A rate of repairs is about a machine's "
        "whole history, and lives in the order of the gaps. Shuffle them and the trend is gone, while their survival "
        "curve is untouched. Worse, a machine that wears out mixes long gaps with short ones, which as lifetimes look "
        "like early failures.",
        lambda _: (Slider("shape", "β shape of the rate", 0.4, 4, 2.5, step=0.05), SEED),
        _draw,
    ),
}
