"""The one likelihood again, for a ln(t·h) that is linear in its coefficients, with exact derivatives.

Differences in 30 coordinates would cost a thousand evaluations a step. Here the ages are cut into cells once, and the
work no longer depends on the number of rows.
"""

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting.sample import Sample

CUTS = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2  # of each piece; its hazard is highest at one end
AGES_OF_A_KIND = 80  # that become edges of cells; between edges H is interpolated
BEFORE_THE_KNOTS = np.geomspace(0.1, 200, 14)  # in ln t
# Simpson's rule overrates a steep hazard. Gauss's underrates it, and a fit could then hide a spike between the nodes.
NODES, WEIGHTS = np.array([0, 0.5, 1]), np.array([1, 4, 1]) / 6
MOST_INTERVALS = 1000  # more are gathered by the cells that they span...
CELLS_GATHERED = 4  # ... this many at a time
HIGHEST = 60  # of ln(t·h): keeps a wild trial step finite


class SplineLikelihood:
    """The coefficients are a level and a slope at the middle knot, and the change of slope at each inner knot."""

    def __init__(self, sample: Sample, knots: Array, middle: float) -> None:
        self.knots, self.middle, self.counts_events = knots, middle, sample.counts_events
        failures, survivors, intervals, entries = sample.failures, sample.survivors, sample.intervals, sample.entries
        seen = knots[knots <= 0]
        cuts = (seen[:-1] + np.outer(CUTS[:-1], np.diff(seen))).ravel()
        ages = [np.log(t[:: len(t) // AGES_OF_A_KIND + 1]) for t in (*(r.times for r in sample.kinds), intervals.upper)]
        self.edges = edges = np.unique(np.concatenate([knots[0] - BEFORE_THE_KNOTS, cuts, [0], *ages]))
        failing = self._passing(failures.times, failures.weights)
        at_edges = self.basis(edges)
        self.of_failures = failures.weights.sum() * at_edges[0] + failing @ np.diff(at_edges, axis=0)
        running = self._passing(survivors.times, survivors.weights)
        if not sample.counts_events:
            running = running + failing + self._passing(intervals.times, intervals.weights)
        at_risk = running - self._passing(entries.times, entries.weights)
        at_risk[at_risk < 1e-12 * running] = 0  # what rounding leaves before the first entry
        spans, self.counts = self._spans(sample)
        self.at_risk, self.spans = np.repeat(at_risk, len(NODES)), np.repeat(spans, len(NODES), axis=1)
        self.widths = np.outer(np.diff(edges) * ((at_risk > 0) | spans.any(axis=0)), WEIGHTS).ravel()
        self.at_nodes = self.basis((edges[:-1, None] + np.diff(edges)[:, None] * NODES).ravel())

    def basis(self, log_ages: Array) -> Array:
        """Each bend acts away from the middle, which keeps the coefficients nearly independent."""
        inner = self.knots[1:-1]
        bends = np.maximum((log_ages[:, None] - inner) * np.where(inner < self.middle, -1, 1), 0)
        return np.column_stack([np.ones(len(log_ages)), log_ages - self.middle, bends])

    def loglik(self, z: Array) -> Array:
        """Up to a constant, for each row of coefficients."""
        hazards = self._hazards(z)
        met = hazards @ self.spans.T
        within = np.log(met if self.counts_events else -np.expm1(-met))
        return np.asarray(z @ self.of_failures - hazards @ self.at_risk + within @ self.counts)

    def derivatives(self, z: Array) -> tuple[Array, Array]:
        """The gradient and the information. Intervals can make ln L curve upwards, which counts as no information."""
        hazards = self._hazards(z)
        met = np.maximum(self.spans @ hazards, 1e-100)
        slope = 1 / (met if self.counts_events else np.expm1(met))
        bend = slope * (slope + (not self.counts_events))
        expected = hazards * (self.at_risk - (self.counts * slope) @ self.spans)
        of_met = (self.spans * hazards) @ self.at_nodes
        information = (self.at_nodes.T * expected) @ self.at_nodes + (of_met.T * (self.counts * bend)) @ of_met
        if self.counts.size:
            curvatures, axes = np.linalg.eigh(information)
            information = (axes * np.maximum(curvatures, 0)) @ axes.T
        return self.of_failures - expected @ self.at_nodes, information

    def _hazards(self, z: Array) -> Array:
        """The part of H that each node stands for."""
        return np.asarray(self.widths * np.exp(np.minimum(z @ self.at_nodes.T, HIGHEST)))

    def _place(self, ages: Array) -> Array:
        """Counted in cells."""
        return np.asarray(np.interp(np.log(ages), self.edges, np.arange(len(self.edges))))

    def _passing(self, ages: Array, weights: Array) -> Array:
        """How many of the units that get to these ages pass through each cell."""
        part, cell = np.modf(self._place(ages))
        ending, inside = (np.bincount(cell.astype(int), each, len(self.edges)) for each in (weights, weights * part))
        return np.asarray(np.cumsum(ending[::-1])[-2::-1] + inside[:-1], dtype=float)

    def _spans(self, sample: Sample) -> tuple[Array, Array]:
        """For each interval with failures, the share of each cell that it covers; and their counts."""
        early, intervals = sample.early, sample.intervals
        starts = np.append(0 * early.times, self._place(intervals.times))
        ends, counts = self._place(np.append(early.times, intervals.upper)), np.append(early.weights, intervals.weights)
        if len(counts) > MOST_INTERVALS:
            spanned = starts // CELLS_GATHERED * len(self.edges) + ends // CELLS_GATHERED
            _, like = np.unique(spanned, return_inverse=True)
            starts, ends = (np.bincount(like, counts * each) / np.bincount(like, counts) for each in (starts, ends))
            counts = np.bincount(like, counts)
        cells = np.arange(len(self.edges) - 1)
        return np.clip(ends[:, None] - cells, 0, 1) - np.clip(starts[:, None] - cells, 0, 1), counts
