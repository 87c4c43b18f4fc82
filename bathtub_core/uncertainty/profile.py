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
LONGEST_WALK = 14


@dataclass(frozen=True)
class Profile:
    values: Array
    drops: Array  # how far the best ln L at each value lies below the maximum
    limits: tuple[float, float]
    cut: float  # the drop at the limits


def profile(solution: Solution, quantity: Callable[[Distribution], Numeric], error: float, deviate: float) -> Profile:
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
            return np.nan_to_num(space.loglik(z, sample) - pull, nan=-np.inf, neginf=-np.inf)

        rest = maximize(objective, start.z[None], 12, start.axes)[0]
        drop = np.maximum(top - space.loglik(rest.z, sample), 0)
        return float(measure(rest.z[None])[0]), float(np.sqrt(2 * drop)), rest

    def walk(side: int) -> tuple[list[tuple[float, float]], float]:
        points, rest, step = [(estimate, 0.0)], solution.optimum, STRIDE * min(error, 2)
        for _ in range(LONGEST_WALK):
            last, last_root = points[-1]
            value, root, rest = pulled(rest, last + side * step, step)
            if not side * (value - last) > 0.01 * step:  # the quantity can go no further
                return points, last
            points.append((value, root))
            if root >= deviate:
                (inner, inner_root), (outer, outer_root) = points[-2:]
                for _ in range(3):
                    guess = float(np.interp(deviate, [inner_root, outer_root], [inner, outer]))
                    value, root, rest = pulled(rest, guess, abs(outer - inner) / 10 + step / 100)
                    if root < deviate:
                        inner, inner_root = value, root
                    else:
                        outer, outer_root = value, root
                    if abs(root - deviate) < 2e-3:
                        break
                return points, float(np.interp(deviate, [inner_root, outer_root], [inner, outer]))
            step *= np.clip(STRIDE / max(root - last_root, 1e-9), 0.5, 2 if step < 4 else 1)
        return points, side * np.inf

    with np.errstate(all="ignore"):
        top = float(space.loglik(solution.optimum.z, sample))
        estimate = float(measure(solution.optimum.z[None])[0])
        (below, low), (above, high) = walk(-1), walk(1)
    values, roots = np.array(below[:0:-1] + above).T
    return Profile(values, roots**2 / 2, (low, high), deviate**2 / 2)
