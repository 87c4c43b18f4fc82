"""Simulating rows that count many units each, in a time that follows the rows.

Life is cut into short stretches. In each, the failures and then the withdrawals are binomial counts of those at risk.
A stretch's failures stand at its Gauss points, which keeps every smooth average, and so the likelihood, unbiased.
"""

import numpy as np

from bathtub_core.data import Array, LifeData
from bathtub_core.models import Distribution

NODES, WEIGHTS = np.polynomial.legendre.leggauss(3)
FEWEST_EVEN = 40  # stretches with equal shares of the failures; each row adds one, to be finer than the data
IN_EACH_TAIL = 40
RAREST = 1e-3  # the stretches reach to where this many failures are expected
AT_ONCE = 50  # samples


def stand_ins(data: LifeData) -> int:
    """About how many ages stand for all the failures."""
    return len(NODES) * (2 * len(data.count) + FEWEST_EVEN + 2 * IN_EACH_TAIL)


def is_worth_counting(data: LifeData) -> bool:
    return data.n_failed > 2 * stand_ins(data)


def gauss_points(edges: Array) -> tuple[Array, Array]:
    """Points between positive edges, spaced in their logarithm, and the length that each stands for."""
    half = np.diff(np.log(edges))[:, None] / 2
    points = edges[:-1, None] * np.exp(half * (NODES + 1))
    return points, points * half * WEIGHTS


def even_and_early(rows: int, events: float) -> Array:
    """Edges in (0, 1], with more of them near 0."""
    return np.union1d(np.linspace(0, 1, FEWEST_EVEN + rows)[1:], np.geomspace(RAREST / events, 1, IN_EACH_TAIL))


class CountedLives:
    """`stop_chances` are those of leaving at each stop. `marks` are further ages that no stretch may straddle."""

    def __init__(self, data: LifeData, d: Distribution, stops: Array, stop_chances: Array, marks: Array) -> None:
        first, latest = d.cumulative_hazard([data.entry.min(), data.entry.max()])
        farthest = min(1e30 * data.longest, 1e99)
        end = stops[-1] if stops.size and stop_chances[-1] > 1 - 1e-9 else farthest
        reach = min(d.cumulative_hazard(end), latest + np.log(data.n / RAREST)) - first
        met = -np.log1p(even_and_early(len(data.count), data.n)[:-1] * np.expm1(-reach))
        quantiles = d.age_at_cumulative_hazard(first + np.append(met, np.linspace(0, reach, IN_EACH_TAIL)))
        edges = np.unique(np.concatenate([data.entry, stops, marks, quantiles, [end]]))
        self.edges = edges = edges[(edges >= data.entry.min()) & (edges <= end)]
        H = np.minimum(d.cumulative_hazard(edges), latest + 700)
        self.fail_chances = -np.expm1(-np.maximum(np.diff(H), 0))
        self.stop_chances = np.bincount(np.searchsorted(edges, stops), stop_chances, len(edges))
        self.stop_chances[-1] = 1
        self.entering = np.bincount(np.searchsorted(edges, data.entry), data.count, len(edges)).astype(np.int64)
        points, lengths = gauss_points(np.maximum(H, 1e-6 * RAREST / data.n))
        masses = np.maximum(lengths * np.exp(points[:, :1] - points), 1e-300)
        self.point_shares = masses / masses.sum(axis=1, keepdims=True)
        earliest = np.maximum(np.nextafter(edges[:-1], np.inf), 1e-200 * data.longest)
        self.lives = np.clip(d.age_at_cumulative_hazard(points), earliest[:, None], edges[1:, None]).ravel()
        self._drawn: list[Array] = []

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array, Array, Array]:
        """Rows of age, failed, count and entry age."""
        self._drawn = self._drawn or list(self._sweep(rng))
        failures, stopped = self._drawn.pop()
        counts = np.append(rng.multinomial(failures[1:], self.point_shares), stopped)
        ages = np.append(self.lives, self.edges)
        order = np.argsort(ages, kind="stable")
        # The likelihood does not ask who entered when, so the first to enter are the first to leave.
        left, entered = np.cumsum(counts[order]), np.cumsum(self.entering)
        cuts = np.union1d(left[left > 0], entered[entered > 0])
        exits = order[np.searchsorted(left, cuts)]
        entry = self.edges[np.searchsorted(entered, cuts)]
        return ages[exits], exits < len(self.lives), np.diff(cuts, prepend=0), entry

    def _sweep(self, rng: np.random.Generator) -> Array:
        """For each sample, the failures up to each edge and the withdrawals at it."""
        counts, at_risk = np.zeros((2, len(self.edges), AT_ONCE), np.int64), np.zeros(AT_ONCE, np.int64)
        for i, (fails, stops) in enumerate(zip(np.append(0, self.fail_chances), self.stop_chances, strict=True)):
            counts[0, i] = rng.binomial(at_risk, fails)
            at_risk += self.entering[i] - counts[0, i]
            counts[1, i] = rng.binomial(at_risk, stops) if stops else 0
            at_risk -= counts[1, i]
        return counts.transpose(2, 0, 1)
