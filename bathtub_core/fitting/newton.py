"""Newton's method from many starting points at once.

SciPy's optimisers take one start at a time and call Python once per point, which is what a fit's time would go to.
Here all points of a step are one array. Derivatives are differences along the axes of the last step's curvature,
each a small part of a standard error long, so that narrow ridges are measured as well as round maxima.

Coordinates are mostly logarithms of parameters, so a distance of 1 is a factor of e.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting.curvature import WIDEST_DIFFERENCE, Curvature, measure_curvature, widths_of

Objective = Callable[[Array, Array], Array]  # (points of shape (starts, trials, free), which starts) -> ln L

MOST_STEPS = 60  # a round maximum takes under ten; the rest are for ridges
RIDGE_AFTER = 8  # a run that takes more steps than this is on a bent ridge
# Trial steps: a multiple of Newton's step, cut to a radius along each axis so that only the flat axes are held back.
MULTIPLES = np.array([1, 1, 1, 1, 1, 2, 4, 0.4, 0.1, 0.01])[:, None]
RADII = np.array([8, 1.5, 0.4, 0.1, 0.02, 4, 4, 0.5, 0.05, 0.002])[:, None]
CORRECTED_TRIALS = slice(1, 5)  # the whole steps that are long enough to leave a ridge, and short enough to return
LONGEST_CORRECTION = 0.5  # farther than this, the curvature that was measured no longer holds

# When a run ends. Gains are in multiples of the rounding noise of ln L.
CONVERGED_GAIN = 1e3  # about 1e-7 in ln L on small data: far below anything that is reported
CONVERGED_STEP = 2e-3  # on a level ridge the gain is as small, but Newton's step stays long
STALLED_GAIN = 3e3  # just above CONVERGED_GAIN, so that a run which cannot converge still stops
MOST_STALLS = 6  # a stall counts twice where the curvature is reliable, since then no better step is coming

# When a run that competes with others is dropped.
SLOW_AFTER = 2 * RIDGE_AFTER  # steps, so that the ridge correction has had its chance
CRAWLING_GAIN = 1e-4  # in ln L a step: all the remaining steps would not add 0.01
SPEED_UP = 3  # how much faster than now a run is allowed to get, in judging whether it can catch the leader
SAME_PATH = 0.02  # runs this close end at one maximum...
NARROW_WIDTHS = 30  # ... unless it is narrow: the distance shrinks with standard errors under 1/30
FAR_BEHIND = 1  # in ln L: a run that stays nearer than this to the best may be on a plateau that leads above it
# Not sooner, when a run to a mixture's narrow maximum still looks like a spike; and not each step, since that is dear.
JUDGED_AT = range(12, MOST_STEPS, 4)

# The test of a broad maximum.
NARROW_ERROR = 1  # with standard errors below this the curvature is measured well, and needs no test
FLAT_ERROR = 3  # an axis with a standard error above this is flat for practical purposes
UNMEASURED_ERROR = 300  # above this the curvature is rounding noise
RUNAWAY = 100  # a coordinate this large is on its way to a limit
PROFILE_OFFSETS = np.array([-2, -0.5, 0.5, 2])  # near, to see a slope, and far, to see past a slight dip
OFFSETS_GROW_FROM = 8  # far out a ridge changes slowly, so the offsets grow with the coordinate
SAME_LOGLIK = 1e-6  # ten times what convergence leaves
MOST_RIDGE_MOVES = 8  # enough to carry a coordinate from ordinary values to where a limit is reached
PROFILE_STEPS, RIDGE_STEPS = 15, 20  # both begin close to their answer


@dataclass(frozen=True)
class Optimum:
    """Where a run ended."""

    z: Array
    loglik: float
    axes: Array  # axes @ axes.T is the inverse of the curvature
    is_maximum: bool  # curved downwards in every direction, with nowhere left to go
    is_verified: bool = False  # `verify` has been here

    @property
    def largest_error(self) -> float:
        """The largest standard error of a coordinate."""
        return float(widths_of(self.axes.T).max(initial=0))


def maximize(
    objective: Objective,
    starts: Array,
    steps: int = MOST_STEPS,
    axes: Array | None = None,
    compete: bool = False,
    is_spike: Callable[[Optimum], bool] | None = None,
    tolerance: float = 0,
) -> list[Optimum]:
    """A run from each start, none of which ends lower than it began.

    Runs that `compete` share one objective and only the best matters, so those that cannot win are dropped. Given
    `is_spike`, so are those that have passed the best regular point on a spike. A run also ends with a step that should
    gain less than `tolerance`, which saves the steps that would only confirm it.
    """
    runs = _Runs(objective, starts, axes)
    spiked = is_spike and cache(lambda run, _loglik: is_spike(runs.optimum(run)))  # judged anew only if it has gained
    for step in range(steps):
        if spiked and step in JUDGED_AT and runs.active.size:
            runs.active = runs.undecided(steps - step, spiked)
        if not runs.active.size:
            break
        runs.advance(along_ridge=step >= RIDGE_AFTER, tolerance=tolerance)
        going = ~runs.is_maximum[runs.active] & (runs.stalls[runs.active] < MOST_STALLS)
        if compete and step >= SLOW_AFTER:
            going &= runs.can_win(steps - step)
        runs.active = runs.active[going]
        if compete and len(runs.z) > 1 and runs.active.size:
            runs.active = runs.active[~runs.follows_another()]
    return [runs.optimum(run) for run in range(len(runs.z))]


class _Runs:
    """The state of every run, as arrays. `active` indexes those that are still going."""

    def __init__(self, objective: Objective, starts: Array, axes: Array | None) -> None:
        self.objective, self.z = objective, np.array(starts, dtype=float)
        count, free = self.z.shape
        self.loglik = objective(self.z[:, None], np.arange(count))[:, 0]
        self.axes = np.array(np.broadcast_to(np.eye(free) if axes is None else axes, (count, free, free)))
        self.is_maximum = np.isfinite(self.loglik) & (free == 0)
        self.stalls, self.gain = np.zeros(count, dtype=int), np.zeros(count)
        self.active = np.flatnonzero(np.isfinite(self.loglik) & (free > 0))

    def advance(self, along_ridge: bool, tolerance: float) -> None:
        """Moves each run to the best of its trial steps, if that is better."""
        active, here, level = self.active, self.z[self.active], self.loglik[self.active]
        local = measure_curvature(lambda z: self.objective(z, active), here, level, self.axes[active])
        trials, noise = self._trials(here, local, along_ridge), local.noise
        logliks = self.objective(trials, active)
        self.loglik[active] = best = np.maximum(level, logliks.max(axis=1))
        self.gain[active] = gain = best - level
        self.z[active] = np.where((gain > 0)[:, None], trials[np.arange(len(gain)), logliks.argmax(axis=1)], here)
        self.axes[active] = local.axes
        arrived = (local.expected_gain < CONVERGED_GAIN * noise) & (np.abs(local.step).max(axis=1) < CONVERGED_STEP)
        arrived |= local.expected_gain < 2 * tolerance
        self.is_maximum[active] = local.is_reliable & local.is_concave & arrived
        stalls = self.stalls[active] + np.where(local.is_reliable, 2, 1)
        self.stalls[active] = np.where(gain < STALLED_GAIN * noise, stalls, 0)

    def can_win(self, steps_left: int) -> Array:
        """The leader, and the runs that could catch the best maximum at their pace."""
        own, gain = self.loglik[self.active], self.gain[self.active]
        behind = np.max(self.loglik[self.is_maximum], initial=-np.inf) - own
        catching_up = (gain > CRAWLING_GAIN) & (gain * SPEED_UP * steps_left > behind)
        return np.asarray(catching_up | (own == self.loglik.max()))

    def follows_another(self) -> Array:
        narrowest = widths_of(self.axes[self.active]).min(axis=1, keepdims=True)
        distances = np.abs(self.z[self.active, None] - self.z).max(axis=2)
        near = distances < SAME_PATH * np.minimum(1, narrowest * NARROW_WIDTHS)
        return np.asarray((near & (self.loglik > self.loglik[self.active, None])).any(axis=1))

    def undecided(self, steps_left: int, is_spike: Callable[[np.intp, float], bool]) -> Array:
        """The runs still going, less those far behind the best regular one that has ended, or above it on a spike."""
        ended = (run for run in np.argsort(-self.loglik) if run not in self.active)
        best = next((self.loglik[run] for run in ended if not is_spike(run, self.loglik[run])), np.nan)
        is_lost = self.loglik + self.gain * SPEED_UP * steps_left < best - FAR_BEHIND
        left = self.active[~is_lost[self.active]]
        return left[[not (self.loglik[run] > best and is_spike(run, self.loglik[run])) for run in left]]

    def optimum(self, run: int | np.intp) -> Optimum:
        axes = self.axes[run].copy()  # a strided view may round otherwise than its pickled copy
        return Optimum(self.z[run], float(self.loglik[run]), axes, bool(self.is_maximum[run]))

    def _trials(self, here: Array, local: Curvature, along_ridge: bool) -> Array:
        directions = local.axes / widths_of(local.axes)[:, None]
        trials: Array = here[:, None] + (local.step[:, None] * MULTIPLES).clip(-RADII, RADII) @ directions.mT
        if not along_ridge or here.shape[1] == 1:
            return trials
        return np.concatenate([trials, self._back_on_ridge(trials[:, CORRECTED_TRIALS], local.axes[..., 1:])], axis=1)

    def _back_on_ridge(self, trials: Array, axes: Array) -> Array:
        """A long straight step leaves a bent ridge. One Newton step along the `axes` across it brings it back."""
        count, tried, free = trials.shape
        widths = widths_of(axes)[:, None]
        directions = axes.mT / widths.mT
        reach = np.minimum(widths, WIDEST_DIFFERENCE) / 10  # only a slope is needed, so a shorter difference will do
        offsets = reach.mT * directions
        around = trials[:, :, None] + np.concatenate([offsets, -offsets], axis=1)[:, None]
        logliks = self.objective(around.reshape(count, -1, free), self.active).reshape(count, tried, 2, -1)
        steps = (logliks[:, :, 0] - logliks[:, :, 1]) / (2 * reach) * widths**2
        steps[~np.isfinite(steps)] = 0
        return np.asarray(trials + steps.clip(-LONGEST_CORRECTION, LONGEST_CORRECTION) @ directions)


def maximize_holding(objective: Objective, coordinate: int, starts: Array, steps: int) -> list[Optimum]:
    """Points of a profile likelihood: each run keeps its start's value of one coordinate."""
    others = np.delete(np.eye(starts.shape[1]), coordinate, axis=1)  # a column for each of their axes
    held = np.where(others.any(axis=1), 0, starts)
    optima = maximize(lambda z, which: objective(z @ others.T + held[which, None], which), starts @ others, steps)
    return [replace(o, z=others @ o.z + own, axes=others @ o.axes) for o, own in zip(optima, held, strict=True)]


def verify(objective: Objective, optimum: Optimum, is_spike: Callable[[Optimum], bool] = lambda _: False) -> Optimum:
    """Follows a ridge to its end or onto a spike, and puts a broad maximum to the test.

    The widest coordinate is held well off on either side while the others are fitted. A maximum must beat them all.
    """
    for _ in range(MOST_RIDGE_MOVES):
        if optimum.is_maximum and optimum.largest_error < NARROW_ERROR:
            break
        neighbour = _best_neighbour(objective, optimum)
        if neighbour.loglik < optimum.loglik + SAME_LOGLIK:
            beats_them = neighbour.loglik < optimum.loglik - SAME_LOGLIK
            return replace(optimum, is_maximum=beats_them and _may_be_maximum(optimum), is_verified=True)
        optimum = maximize(objective, neighbour.z[None], RIDGE_STEPS, optimum.axes)[0]
        if is_spike(optimum):
            break
    return replace(optimum, is_verified=True)


def _may_be_maximum(optimum: Optimum) -> bool:
    """With one flat axis the neighbours tell all, even if the curvature was too slight to measure."""
    one_flat_axis = (widths_of(optimum.axes) > FLAT_ERROR).sum() == 1
    is_ordinary = optimum.largest_error < UNMEASURED_ERROR and np.abs(optimum.z).max() < RUNAWAY
    return bool(optimum.is_maximum or (one_flat_axis and is_ordinary))


def _best_neighbour(objective: Objective, optimum: Optimum) -> Optimum:
    errors = widths_of(optimum.axes.T)
    widest = int(errors.argmax())
    along = optimum.axes @ optimum.axes[widest] / errors[widest] ** 2
    sides = optimum.z + np.outer(PROFILE_OFFSETS, along) * max(1, abs(optimum.z[widest]) / OFFSETS_GROW_FROM)
    return max(maximize_holding(objective, widest, sides, PROFILE_STEPS), key=lambda side: side.loglik)
