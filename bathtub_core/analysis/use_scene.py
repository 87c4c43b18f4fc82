"""Life against the conditions, redrawn as the use condition is dragged."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bathtub_core.charts import stress as charts
from bathtub_core.charts.probability import Paper
from bathtub_core.charts.scene import Scene, Slider, Snapshot, snapshots
from bathtub_core.charts.style import Axis, Figure, axis, log_axis, panels, time_title
from bathtub_core.data import Array, LifeData
from bathtub_core.data.life_data import Level, level_name
from bathtub_core.data.stress_laws import LAWS, SCALES, Term, described
from bathtub_core.fitting import Fit
from bathtub_core.fitting.levels import LevelRows, compared_levels, levels_of
from bathtub_core.nonparametric import Observed
from bathtub_core.text import as_supported, duration, number
from bathtub_core.uncertainty import Interval, quantile_interval
from bathtub_core.uncertainty.effects import LifeSurface, Use

SHARES = np.array([1e-5, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.99])
B10, MEDIAN = 4, 7  # their places among those
BELOW, ABOVE = 1.5, 0.2  # how far a slider reaches past the levels tested, in their range
MOST_RISE = 1000  # of the life axis above the life in use
GRID = 25


def shown_ages(data: LifeData) -> Array:
    """An interval is drawn at its middle."""
    return np.where(data.failed, data.lower / 2 + data.upper / 2, data.lower)


class UseScene:
    """Its axes and sliders are set around the fit's own use, and stay put while another is tried."""

    def __init__(self, f: Fit, level: float) -> None:
        self.f, self.level, self.terms = f, level, f.under.terms
        self.grids = {term.condition: self._grid(term) for term in self.terms}
        ends = [{**f.use, name: value} for name, grid in self.grids.items() for value in grid[:: len(grid) // 4 or 1]]
        self.surface = LifeSurface(f, level, SHARES, [f.use, *ends])
        self.paper, self.own = Paper.for_model(f.model), self.surface.lives([f.use])
        levels = compared_levels(f)
        levels = levels_of(f.data, levels[0].use) if levels[0].use else levels  # in Diagnose's order, for its colours
        self.levels = [self._level_plot(each) for each in levels]
        self.level_traces = charts.level_traces(self.levels, self.paper, SHARES)
        self.some = replace(f.data, group=None, mode=None).select(slice(None, None, len(f.data.count) // 2000 + 1))
        self.life_axes = {term.condition: self._life_axis(term) for term in self.terms}

    def sliders(self) -> list[Slider]:
        """Named by place, since a header may be any text."""
        return [
            Slider(f"use{i}", f"{term.condition} in use", grid[0], grid[-1], log=LAWS[term.law].is_positive)
            for i, term in enumerate(self.terms)
            if not term.is_category and (grid := [float(str(value)) for value in self.grids[term.condition]])
        ]

    def settled(self) -> Scene:
        """At the fit's own use, where the B10 life has its exact interval."""
        use, b10 = self.f.use, _cell(self.own, 0, B10)
        b10 = quantile_interval(self.f, SHARES[B10], self.level) if self.f.solution.is_regular else b10
        return Scene(self._sentence(use, b10), self._figure([use], self.own), self._facts(self.own.estimate[0]))

    def sweep(self, uses: Sequence[Use]) -> list[Snapshot]:
        lives = self.surface.lives(uses)
        sentences = [self._sentence(use, _cell(lives, row, B10)) for row, use in enumerate(uses)]
        return snapshots(sentences, [self._facts(row) for row in lives.estimate], self._figure(uses, lives))

    def _sentence(self, use: Use, b10: Interval) -> str:
        life, low, high = as_supported(b10.estimate, b10.lower, b10.upper)
        return (
            f"At {described(use)}, 10% fail by {duration(life, self.f.data.unit)} "
            f"({self.level:.0%} interval under this model: {number(low)} to {number(high)})."
        )

    def _facts(self, lives: Array) -> dict[str, str]:
        unit = self.f.data.unit
        return {"B10 life": duration(lives[B10], unit), "Median life": duration(lives[MEDIAN], unit)}

    def _figure(self, uses: Sequence[Use], lives: Interval) -> Figure:
        traces = self.level_traces + charts.use_traces(lives, self.paper, SHARES)
        paper = charts.paper_chart(traces, self.levels, self.paper, self.own.estimate[0, [B10, -2]].tolist())
        figures = [self._life_chart(term, uses, lives.estimate[:, [B10]]) for term in self.terms]
        figures += filter(None, [paper])
        return panels(*figures, height=80 + 340 * ((len(figures) + 1) // 2))

    def _level_plot(self, level: LevelRows) -> charts.LevelPlot:
        """A level that mixes conditions has its units moved to one life, so that they have one line."""
        f, part = self.f, self.f.data.select(level.rows)
        own = f.log_stretch(part.conditions)
        common = f.at({**f.use, **level.use}).log_stretch()[0] if level.use else np.median(own)
        line = self.own.estimate[0] * np.exp(common - f.log_stretch())
        return charts.LevelPlot(level.name, Observed(part.stretched(np.exp(common - own))), line)

    def _grid(self, term: Term) -> list[Level]:
        if term.is_category:
            return list(term.levels)
        values, law = self.f.data.conditions[term.condition], LAWS[term.law]
        use = float(str(self.f.use[term.condition]))
        low, high = np.log([values.min(), values.max()]) if law.is_positive else (values.min(), values.max())
        ends = np.array([low - BELOW * (high - low), high + ABOVE * (high - low)])
        ends = np.exp(ends) if law.is_positive else ends
        if law.in_kelvin and term.scale:  # no colder than half the kelvins of the coldest level
            zero, one = SCALES[term.scale][2](np.array([0.0, 1.0]))
            ends[0] = max(ends[0], (low - zero / (one - zero)) / 2)
        elif low >= 0 and not law.is_positive:
            ends[0] = max(ends[0], 0)
        first, last = min(float(f"{ends[0]:.3g}"), use, values.min()), max(float(f"{ends[1]:.3g}"), use, values.max())
        return list((np.geomspace if law.is_positive else np.linspace)(first, last, GRID).tolist())

    def _along(self, term: Term, uses: Sequence[Use]) -> Interval:
        """For each use and each value of this condition: the B10 life and the median."""
        grid = self.grids[term.condition]
        found = self.surface.lives([{**use, term.condition: value} for use in uses for value in grid], [B10, MEDIAN])
        estimate, lower, upper = (each.reshape(len(uses), -1, 2) for each in (found.estimate, found.lower, found.upper))
        return Interval(estimate, lower, upper, found.method)

    def _ages(self, term: Term, use: Use) -> Array:
        """With the other conditions moved to their use."""
        own = self.some.conditions
        moved = {name: np.full(len(self.some.count), value) for name, value in use.items()}
        there = self.f.log_stretch(moved | {term.condition: own[term.condition]})
        return np.asarray(shown_ages(self.some) * np.exp(there - self.f.log_stretch(own)))

    def _life_axis(self, term: Term) -> Axis:
        lives, ages = self._along(term, [self.f.use]).estimate, self._ages(term, self.f.use)
        ages, lives, in_use = ages[ages > 0], lives[np.isfinite(lives) & (lives > 0)], self.own.estimate[0, B10]
        top = min(lives.max(initial=0), MOST_RISE * max(in_use, ages.max()))
        low, high = min(ages.min(), in_use) / 2, 2 * max(top, ages.max())
        return log_axis(time_title(self.f.data.unit, "Life"), low, high)

    def _life_chart(self, term: Term, uses: Sequence[Use], b10: Array) -> Figure:
        grid, name = self.grids[term.condition], term.condition
        if term.is_category:
            x = charts.category_axis(name, [level_name(level) for level in grid])
            places, here = np.arange(len(grid), dtype=float), [[grid.index(use[name]) + 0.15] for use in uses]
            tested = np.array([grid.index(value) for value in self.some.conditions[name]], dtype=float)
        else:
            places, tested = np.array(grid, dtype=float), self.some.conditions[name]
            here = [[float(str(use[name]))] for use in uses]
            x = (log_axis if LAWS[term.law].is_positive else axis)(name, places[0], places[-1])
        if uses[0][name] != uses[-1][name]:  # its own slider moves only the mark
            uses = uses[:1]
        marks = charts.unit_marks(self.some, tested, np.array([self._ages(term, use) for use in uses]))
        return charts.life_chart(x, self.life_axes[name], places, self._along(term, uses), marks, (here, b10))


def _cell(lives: Interval, row: int, column: int) -> Interval:
    return Interval(lives.estimate[row, column], lives.lower[row, column], lives.upper[row, column], lives.method)
