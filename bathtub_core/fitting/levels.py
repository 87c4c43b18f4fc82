"""The levels of a test, and whether they share a shape and follow their law."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from bathtub_core.data import Array, LifeData
from bathtub_core.data.life_data import Level, level_name
from bathtub_core.fitting.design import level_rows
from bathtub_core.fitting.estimation import plain_fit
from bathtub_core.fitting.result import Fit
from bathtub_core.text import listed

MOST_LEVELS = 30
MOST_COMPARED = 12
STRETCHES = 5  # into which many levels are gathered
FEWEST_FOR_A_SHAPE = 3  # failures
LEVEL = "level"


@dataclass(frozen=True, eq=False)
class LevelRows:
    name: str
    use: dict[str, Level]  # empty where it gathers many levels
    rows: Array


def levels_of(data: LifeData, conditions: Iterable[str]) -> list[LevelRows]:
    """Each combination that was tested; none if there are too many."""
    names, found = list(conditions), []
    for rows in level_rows(data, names, MOST_LEVELS):
        values = {name: data.conditions[name][rows[:1]].tolist()[0] for name in names}
        use = {name: None if value == "" or value != value else value for name, value in values.items()}
        found.append(LevelRows(", ".join(map(level_name, use.values())), use, rows))
    return found


def compared_levels(f: Fit, conditions: Iterable[str] | None = None) -> list[LevelRows]:
    """A fit's levels, harshest first. Where they are many: those of one condition, or else stretches of fitted life."""
    names = list(f.stress if conditions is None else conditions)
    choices = [names, *([t.condition] for t in f.under.terms if t.condition in names and not t.is_category)]
    for chosen in choices:
        if 0 < len(levels := levels_of(f.data, chosen)) <= MOST_COMPARED:
            same = {name: np.repeat(f.data.conditions[name][:1], len(f.data.count)) for name in f.stress}
            lives = f.log_stretch(same | {name: f.data.conditions[name] for name in chosen})
            return sorted(levels, key=lambda level: float(lives[level.rows[0]]))
    lives = f.log_stretch(f.data.conditions)
    edges = np.unique(np.quantile(lives[f.data.failed], np.arange(1, STRETCHES) / STRETCHES))
    parts = [rows for i in range(len(edges) + 1) if (rows := np.flatnonzero(np.searchsorted(edges, lives) == i)).size]
    names = ["the harshest conditions", *(f"conditions {i} of {len(parts)}" for i in range(2, len(parts)))]
    return [LevelRows(name, {}, rows) for name, rows in zip([*names, "the mildest conditions"], parts, strict=False)]


@dataclass(frozen=True)
class ShapeTest:
    pvalue: float
    shapes: dict[str, float]  # the Weibull's shape, or the lognormal's sigma, at each level

    def described(self) -> str:
        return listed((f"{shape:.2g} at {name}" for name, shape in self.shapes.items()), most=MOST_COMPARED)


def shape_test(
    data: LifeData, levels: list[LevelRows], model: str, resolution: float | None = None
) -> ShapeTest | None:
    """A shape for each level against one for all, by likelihood ratio. None unless two levels have enough failures."""
    own = [(level, plain_fit(data.select(level.rows), model, resolution=resolution)) for level in levels]
    own = [(level, f) for level, f in own if f.status == "converged" and f.data.n_failed >= FEWEST_FOR_A_SHAPE]
    own = sorted(own, key=lambda pair: -pair[1].data.n_failed)[:MOST_COMPARED]
    if len(own) < 2:
        return None
    gain = 2 * (sum(f.loglik for _, f in own) - _by_level(data, [level for level, _ in own], model, resolution).loglik)
    # Bartlett's correction: with few failures at a level, the plain ratio rejects far too often.
    correction = 1 + 2 * np.mean([1 / f.data.n_failed for _, f in own])
    shapes = {level.name: list(f.params.values())[1] for level, f in own}
    in_order = {level.name: shapes[level.name] for level in levels if level.name in shapes}
    return ShapeTest(float(special.chdtrc(len(own) - 1, max(gain, 0) / correction)), in_order)


@dataclass(frozen=True)
class LawTest:
    pvalue: float
    worst: str
    factor: float  # the worst level's own life, over the law's


def law_test(f: Fit, levels: list[LevelRows]) -> LawTest | None:
    """A life for each level against the law's. None if the law has a coefficient for every level."""
    data = f.as_fitted
    failing = [level for level in levels if data.failed[level.rows].any()]
    freedom = len(levels) - 1 - (f.under.size if len(levels[0].use) == len(f.stress) else 1)
    if freedom < 1 or len(failing) < 2:
        return None
    free = _by_level(data, failing, f.model, None)
    gain = 2 * (free.loglik - plain_fit(data, f.model).loglik)  # a level with no failure is free to have none
    if not np.isfinite(gain):
        return None
    misses = {}
    for level in levels:
        if level in failing:
            log_factor = float(np.log(free.at({LEVEL: failing.index(level)}).curve.median() / f.curve.median()))
            misses[level.name] = log_factor**2 * data.select(level.rows).n_failed, np.exp(log_factor)
        else:
            spread = np.log(f.curve.ppf(0.7) / f.curve.ppf(0.35))  # about one standard deviation of ln t
            expected = data.count[level.rows] @ f.curve.cumulative_hazard(data.lower[level.rows])
            misses[level.name] = 2 * expected * spread**2, np.inf
    worst = max(misses, key=misses.__getitem__)
    return LawTest(float(special.chdtrc(freedom, max(gain, 0))), worst, float(misses[worst][1]))


def _by_level(data: LifeData, levels: list[LevelRows], model: str, resolution: float | None) -> Fit:
    index = np.repeat(np.arange(len(levels), dtype=float), [len(level.rows) for level in levels])
    some = replace(data.select(np.concatenate([level.rows for level in levels])), conditions={LEVEL: index})
    return plain_fit(some, model, resolution=resolution, stress={LEVEL: "category"})
