"""The textbook bathtub, and where its phases lie."""

from collections.abc import Mapping

import numpy as np

from bathtub_core.charts.scene import Scene, Slider
from bathtub_core.charts.style import BLUE, GREY, PHASE_COLOURS, axis, figure, line, panels, time_title
from bathtub_core.decisions import phases
from bathtub_core.learn.lesson import Lesson
from bathtub_core.models import Distribution, distribution
from bathtub_core.models.age_grids import EVEN
from bathtub_core.text import HOURS, duration, number, percent, rounded

FIT = 1e-9  # a hazard, for each hour
AGES = 60_000 * np.append(np.geomspace(1e-4, 0.008, 12), EVEN)
TOP = 20_000  # FIT


def _draw(_: str, values: Mapping[str, float], __: Distribution) -> Scene:
    early = HOURS["year"] / (values["early"] / 100) ** 2
    d = distribution("three_phase", scale1=early, shape1=0.5, rate=values["fit"] * FIT, scale2=values["life"], shape2=6)
    found = phases(d)
    assert found.early_ends and found.floor and found.wear_out_begins  # the sliders keep it a bathtub
    start, floor, end = found.early_ends.estimate, found.floor.estimate, found.wear_out_begins.estimate
    parts = zip(d.part_hazards(AGES).items(), PHASE_COLOURS, strict=True)
    traces = [line(AGES, part / FIT, name, colour, "dash", 2) for (name, part), colour in parts]
    traces.append(line(AGES, d.hazard(AGES) / FIT, "Their sum", BLUE))
    traces.append(line([start, start, end, end], np.array([0, 2, 2, 0]) * floor / FIT, "Useful life", GREY, "dot", 2))
    sentence = (
        f"Early failures are over by about {duration(rounded(start, 2), 'hours')}. Then "
        f"{percent(rounded(-np.expm1(-floor * HOURS['year']), 2))} fail a year, until wear-out begins near "
        f"{number(rounded(end, 2))}."
    )
    age = axis(time_title("hours", "Age"), 0, AGES[-1])
    by_mtbf = line(AGES, np.exp(-floor * AGES), "By the MTBF", GREY, "dash")
    survival = [line(AGES, d.sf(AGES), "Their sum", BLUE), by_mtbf]
    causes = figure("Three causes add up to a bathtub", traces, age, axis("Hazard (FIT)", 0, TOP))
    both = panels(causes, figure("An MTBF is no lifetime", survival, age, axis("Survival", 0, 1.02)))
    lives = {"MTBF (hours)": 1 / floor, "Mean life (hours)": d.mean()}
    return Scene(sentence, both, {name: number(rounded(life, 3)) for name, life in lives.items()})


LESSONS = {
    "phases": Lesson(
        "Flaws show early, accidents come at any age, and wear comes late. Useful life is where their sum stays under "
        "twice its floor. The MTBF on a data sheet is one over that floor, and is no lifetime: compare the mean life.",
        lambda _: (
            Slider("early", "Early, in year one (%)", 0.5, 8, 2, step=0.1),
            Slider("fit", "Random (FIT)", 200, 6000, 2000, step=50),
            Slider("life", "Wear-out scale (h)", 20_000, 80_000, 60_000, step=500),
        ),
        _draw,
    )
}
