"""The profile likelihood of any quantity that a distribution has."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bathtub_core.data import Array
from bathtub_core.fitting.multistart import FINE_BINS
from bathtub_core.fitting.newton import Optimum, maximize
from bathtub_core.fitting.solution import Solution
from bathtub_core.models import Distribution
from bathtub_core.models.laws import Numeric

STRIDE = 0.6  # in standard errors
STIFFNESS = 30
LONGEST_WALK, MOST_STEPS = 14, 12
LAST_GAIN = 1e-3  # in ln L: a Newton step that gains less leaves about a thousandth of that


@dataclass(frozen=True)
class Profile:
    values: Array
    drops: Array  # how far the best ln L at each value lies below the maximum
    limits: tuple[float, float]
    cut: float  # the drop at the limits


def profile(solution: Solution, quantity: Callable[[Distribution], Numeric], deviate: float) -> Profile:
    """Walks away from the estimate on both sides until ln L has dropped by deviate²/2.

    A spring pulls the quantity towards each new value. Wherever it comes to rest, no point with the same value of the
    quantity is higher, so every resting place is exactly on the profile and no constraint has to be solved.
    """
    space, sample = solution.space, solution.sample.condensed(FINE_BINS // 4)

    def measure(z: Array) -> Array:
        return np.broadcast_to(quantity(space.distribution(z, sample)), (*z.shape[:-1], 1))[..., 0]

    def pulled(start: Optimum, target: float, width: float) -> tuple[float, float, Optimum]:
        def objective(z: Array, _: Array) -> Array:
            pull = STIFFNESS * ((measure(z) - target) / width) ** 2
            return np.fmax(space.loglik(z, sample) - pull, -np.inf)  # no NaN

        rest = maximize(objective, start.z[None], MOST_STEPS, start.axes, tolerance=LAST_GAIN)[0]
        drop = np.maximum(top - space.loglik(rest.z, sample), 0)
        return float(measure(rest.z[None])[0]), float(np.sqrt(2 * drop)), rest

    def crossing(bracket: list[tuple[float, float]]) -> float:
        return float(np.interp(deviate, *np.array(bracket).T))

    def walk(side: int) -> tuple[list[tuple[float, float]], float]:
        """Its points, each the root of the deviance and the value; and the limit."""
        points, rest, step = [(0.0, estimate)], solution.optimum, STRIDE * min(error, 2)
        for _ in range(LONGEST_WALK):
            last_root, last = points[-1]
            value, root, rest = pulled(rest, last + side * step, step)
            if not side * (value - last) > 0.01 * step:  # the quantity can go no further
                return points, last
            points.append((root, value))
            if root >= deviate:
                bracket = points[-2:]
                for _ in range(3):
                    (_, inner), (_, outer) = bracket
                    value, root, rest = pulled(rest, crossing(bracket), abs(outer - inner) / 10 + step / 100)
                    bracket[root >= deviate] = root, value
                    if abs(root - deviate) < 2e-3:
                        break
                return points, crossing(bracket)
            step *= np.clip(STRIDE / max(root - last_root, 1e-9), 0.5, 2 if step < 4 else 1)
        return points, side * np.inf

    with np.errstate(all="ignore"):
        top, error = float(space.loglik(solution.optimum.z, sample)), float(np.squeeze(solution.error_of(quantity)))
        estimate = float(measure(solution.optimum.z[None])[0])
        (below, low), (above, high) = walk(-1), walk(1)
    roots, values = np.array(below[:0:-1] + above).T
    return Profile(values, roots**2 / 2, (low, high), deviate**2 / 2)
