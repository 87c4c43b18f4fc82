"""How often groups are said to differ, and how often their league table holds the true shares. Seeded."""

import numpy as np

import bathtub_core as bc
from bathtub_core.analysis.answers.groups import group_comparison, groups_differ
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty.league import League

SAMPLES = 200
# The scale and shape of each group's Weibull.
CASES = {
    "2 alike": [(1, 2)] * 2,
    "20 alike": [(1, 2)] * 20,
    "one of 2 with twice the hazard": [(1, 2), (0.707, 2)],
    "2 that cross": [(0.9, 0.8), (0.8, 2.5)],
    "constant rates, 1 and 6": [(1, 1), (1 / 6, 1)],
}


def fleet(groups, units, inspected, rng):
    """Every other group is younger, and is inspected on a schedule of its own."""
    which = np.arange(units) % len(groups)
    scale, shape = np.array(groups)[which].T
    lives, stops = scale * rng.weibull(shape), rng.uniform(0.3, 1.2 - 0.5 * (which % 2))
    lower = upper = lives
    if inspected:
        step = 0.1 + 0.05 * (which % 2)
        lower, upper, stops = np.floor(lives / step) * step, np.ceil(lives / step) * step, np.ceil(stops / step) * step
    bounds = np.where(lives <= stops, [lower, upper], [stops, stops + np.inf]).round(9)
    return Observed(bc.LifeData.from_intervals(*bounds, group=which.astype(str)))


def holds(seen, groups):
    league = League.of(seen.data, "group", 0.95)
    true = [-np.expm1(-((league.age / scale) ** shape)) for scale, shape in groups]
    return np.mean([found.lower <= true[int(name)] <= found.upper for name, found in league.shares.items()])


if __name__ == "__main__":
    for name, groups in CASES.items():
        for units, inspected in ((200, False), (4000, False), (600, True)):
            fleets = [fleet(groups, units, inspected, np.random.default_rng([units, i])) for i in range(SAMPLES)]
            few = fleets[: SAMPLES // 5 if not inspected else SAMPLES // 5 // len(groups)]  # the rest takes longer
            mixed = np.mean(["Mixing" in group_comparison(seen).support for seen in few])
            differ, held = np.mean([*map(groups_differ, fleets)]), np.mean([holds(seen, groups) for seen in few])
            design = f"{units} units{', inspected' * inspected}"
            print(f"{name}, {design}: differ {differ:.1%}; shares held {held:.1%}; mixture blamed {mixed:.0%}")
