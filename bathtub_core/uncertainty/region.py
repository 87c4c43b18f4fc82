"""The boundary of a fit's likelihood region: the parameters whose ln L is a set amount below the maximum.

The least and greatest value of any quantity on that boundary are its profile-likelihood limits, so one boundary
serves every question. It is traced along rays, from the maximum and from points along the likelihood's ridge.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting.design import Place
from bathtub_core.fitting.histories import HistorySample
from bathtub_core.fitting.multistart import FINE_BINS
from bathtub_core.fitting.newton import Optimum, maximize_holding
from bathtub_core.fitting.solution import Solution
from bathtub_core.fitting.spikes import is_spike
from bathtub_core.models import Distribution
from bathtub_core.models.repair_processes import AS_OLD

ALONG_THE_RIDGE = np.array([-3, -2, -1.3, -0.6, 0.6, 1.3, 2, 3])  # in standard errors
LONGEST_STRIDE = 1.5  # stands in for a standard error that is larger
NEARLY_ELLIPTIC = 0.2  # with standard errors below this, the ridge has no room to bend
RUNAWAY = 6  # a coordinate beyond this has run towards a limit, so the region lies back among ordinary values
ORDINARY = np.array([-2, -1, 0, 1, 2, 4])
ENDS = np.arange(-7, 2, 0.5)  # coordinates of an end of life, from a thousandth to several times past the data
LONGEST_RAY = 6  # in any coordinate: a factor of 400 in a parameter
RAY_STEPS, RIDGE_STEPS = 6, 12  # both begin close to their answer, and need it to a percent
AIMED_SHARES, AIMING_STEP = np.array([1e-3, 0.01, 0.1, 0.5, 0.9]), 1e-4


class Region:
    def __init__(self, solution: Solution) -> None:
        self.space, self.sample = replace(solution.space, pinned={}), solution.sample.condensed(FINE_BINS // 4)
        top = solution.optimum
        with np.errstate(all="ignore"):
            if solution.space.pinned:  # the true end of life need not lie at the age that it was pinned to
                (pin,) = solution.space.pinned
                end = [parameter.name for parameter in self.space.free].index(pin)
                z = self.space.coordinates(solution.values, self.sample)
                top = replace(top, z=z, axes=np.insert(top.axes, end, 0, axis=0))
                held = ENDS[z[end] < ENDS] if pin == "eta" else -ENDS
                others = self._best_with(end, np.where(np.arange(len(z)) == end, held[:, None], z))
            else:
                others = self._ridge(top)
            self.origins = [replace(top, loglik=float(self._loglik(top.z))), *others]

    def boundary(self, deviance: float, uses: Place | None = None) -> Array:
        """Coordinates at which twice the drop in ln L is `deviance`, or as near as a ray gets.

        Under conditions, further rays aim at the extremes of life at each of the `uses`, or at the fit's own.
        """
        floor = self.origins[0].loglik - deviance / 2
        origins = [origin for origin in self.origins if origin.loglik > floor]
        if not origins or not origins[0].axes.size:
            return np.array([origin.z for origin in origins or self.origins[:1]])
        steps = [_directions(origin.axes.shape[1]) @ origin.axes.T for origin in origins]
        if uses := uses or self.space.use:
            steps = [np.vstack([own, self._aimed(origin, uses)]) for own, origin in zip(steps, origins, strict=True)]
        starts = [origin for origin, own in zip(origins, steps, strict=True) for _ in own]
        points = self._along_rays(starts, np.vstack(steps), floor)
        return points if self.space.model.repair == AS_OLD else self._outermost(points)

    def draws(self, count: int, widening: float = 1) -> Array:
        """Coordinates that scatter as the estimate does: normal steps, each cut to the deviance of its length."""
        rng, top = np.random.default_rng(0), self.origins[0]
        if not top.axes.size:
            return np.tile(top.z, (count, 1))
        half = rng.standard_normal((count // 2 + 1, top.axes.shape[1]))
        normal = np.vstack([half, -half])[-count:]
        floors = top.loglik - widening * (normal**2).sum(axis=1) / 2
        near = [[origin for origin in self.origins if origin.loglik > floor] for floor in floors]
        origins = [each[rng.integers(len(each))] for each in near]
        aims = [step[: origin.axes.shape[1]] for origin, step in zip(origins, normal, strict=True)]
        steps = [origin.axes @ aim / np.linalg.norm(aim) for origin, aim in zip(origins, aims, strict=True)]
        return self._along_rays(origins, np.array(steps), floors)

    def distribution(self, z: Array) -> Distribution:
        return self.space.distribution(z, self.sample)

    def _loglik(self, z: Array) -> Array:
        return self.space.loglik(z, self.sample)

    @np.errstate(all="ignore")
    def _outermost(self, points: Array) -> Array:
        """Each curve of a virtual age must be simulated. These lead in each parameter, or in the repairs expected."""
        assert isinstance(self.sample, HistorySample)
        values, histories = self.space.values(points, self.sample), self.sample.histories
        expected = np.log(histories.met(self.space.model, values)[0] @ histories.weights)
        table = np.column_stack([expected, *(values[p.name] for p in self.space.free)])
        table = (table - table.mean(axis=0)) / np.maximum(table.std(axis=0), 1e-12)
        aims = np.hstack([table, *(table[:, :1] * weight + table[:, 1:] for weight in (-3, -1, 1, 3))])
        return np.asarray(points[np.unique([aims.argmin(axis=0), aims.argmax(axis=0)])])

    def _aimed(self, origin: Optimum, uses: Place) -> Array:
        """With many slopes, seeded directions would all miss the few that matter."""
        around = origin.z + AIMING_STEP * np.stack([origin.axes.T, -origin.axes.T])
        with np.errstate(all="ignore"):
            d = replace(self.space, use=None).distribution(around, self.sample)
            lives = np.subtract(*np.log(d.ppf(AIMED_SHARES))) / (2 * AIMING_STEP)
            stretches = self.space.slopes(origin.axes.T) @ uses.x
            directions = np.hstack([(lives[:, :, None] + stretches[:, None]).reshape(len(lives), -1), np.diff(lives)])
            steps = (origin.axes @ (directions / np.linalg.norm(directions, axis=0))).T
        steps = steps[np.isfinite(steps).all(axis=1)]
        return np.vstack([steps, -steps])

    def _ridge(self, top: Optimum) -> list[Optimum]:
        """The best points with the widest coordinate held at several values. Straight rays would leave a bent ridge."""
        if len(top.z) < 3 or top.largest_error < NEARLY_ELLIPTIC:
            return []
        widest = int(np.linalg.norm(top.axes, axis=1).argmax())
        here = top.z[widest]
        held = here + ALONG_THE_RIDGE * min(top.largest_error, LONGEST_STRIDE)
        held = ORDINARY * np.sign(here) if abs(here) > RUNAWAY else held
        straight_on = top.z + np.outer(held - here, top.axes @ top.axes[widest] / top.largest_error**2)
        sideways = np.where(np.arange(len(top.z)) == widest, held[:, None], top.z)
        is_better = self._loglik(straight_on) > self._loglik(sideways)
        return self._best_with(widest, np.where(is_better[:, None], straight_on, sideways))

    def _best_with(self, coordinate: int, starts: Array) -> list[Optimum]:
        """The best regular point for each start's value of one coordinate."""
        points = maximize_holding(lambda z, _: self._loglik(z), coordinate, starts, RIDGE_STEPS) if starts.size else []
        return [p for p in points if np.isfinite(p.loglik) and not is_spike(self.space, p, self.sample)]

    @np.errstate(all="ignore")
    def _along_rays(self, origins: list[Optimum], steps: Array, floor: float | Array) -> Array:
        """Regula falsi on the root of the deviance, which is nearly straight. The points returned lie inside."""
        starts, logliks = np.array([o.z for o in origins]), np.array([o.loglik for o in origins])
        target, longest = np.sqrt(2 * (logliks - floor)), LONGEST_RAY / np.abs(steps).max(axis=1)
        inner, outer = np.zeros((2, len(starts))), np.full((2, len(starts)), np.inf)  # each a length and its root
        length = np.minimum(target, longest)
        for _ in range(RAY_STEPS):
            root = np.sqrt(2 * np.maximum(logliks - self._loglik(starts + length[:, None] * steps), 0))
            inside = root <= 1.003 * target
            inner, outer = np.where(inside, [length, root], inner), np.where(inside, outer, [length, root])
            share = np.minimum(np.fmax((target - inner[1]) / (outer[1] - inner[1]), 0), 1)
            share = np.where(outer[1] > 2 * target, np.maximum(share, 0.3), share)  # a cliff would stall the secant
            farther = np.minimum(longest, inner[0] * np.fmin(target / inner[1], 3))
            length = np.where(np.isinf(outer[0]), farther, inner[0] + share * (outer[0] - inner[0]))
        return np.asarray(starts + inner[0, :, None] * steps)


@cache
def _directions(dimensions: int) -> Array:
    """Unit vectors, in opposite pairs: even in a plane, and seeded in more dimensions."""
    if dimensions == 2:
        angles = np.arange(16) * np.pi / 16
        half = np.column_stack([np.cos(angles), np.sin(angles)])
    else:
        seeded = np.random.default_rng(0).standard_normal((40 * (dimensions > 1), dimensions))
        half = np.vstack([np.eye(dimensions), seeded / np.linalg.norm(seeded, axis=1, keepdims=True)])
    return np.vstack([half, -half])
