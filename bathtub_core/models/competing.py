"""The power generalized Weibull with a whole alpha, as a series system of Weibull components."""

import math
from dataclasses import dataclass

import numpy as np

from bathtub_core.data import Array
from bathtub_core.models import Distribution, distribution

MOST_COMPONENTS = 50


@dataclass(frozen=True)
class CompetingRisks:
    system: Distribution
    components: tuple[Distribution, ...]

    @property
    def shares(self) -> Array:
        """The probability that each component is the one that fails."""
        return self.probabilities(0, math.inf)

    def probabilities(self, start: float, end: float) -> Array:
        """The probability, for a system that has reached `start`, that each component fails it before `end`."""
        from scipy.integrate import quad_vec  # slow to import, and needed only here

        if not 0 <= start <= end or math.isinf(start):
            raise ValueError("The ages must satisfy 0 ≤ start ≤ end.")
        first, last = self.system.cumulative_hazard([start, end])
        alpha = len(self.components)
        orders = np.arange(alpha)

        def density(H: float) -> Array:
            """Component j's part of the hazard is binomial in u/(1 + u), where u = lam·t^beta."""
            rest = (1 + first + H) ** (-1 / alpha)
            ways = np.array([math.comb(alpha - 1, j) for j in orders], dtype=float)
            return np.asarray(ways * (1 - rest) ** orders * rest ** (alpha - 1 - orders) * np.exp(-H))

        return np.asarray(quad_vec(density, 0, min(last - first, 40), epsabs=1e-13, epsrel=1e-12)[0])


def competing_risks(d: Distribution) -> CompetingRisks:
    """Section IV of Dimitrakopoulou, Adamidis and Loukas (2007)."""
    if d.model != "power_generalized_weibull":
        raise ValueError("Only the power generalized Weibull model splits into competing Weibull risks.")
    alpha, beta, lam = (d.params[name] for name in ("alpha", "beta", "lam"))
    if alpha != round(alpha) or alpha > MOST_COMPONENTS:
        raise ValueError(f"Competing risks need a whole alpha from 1 to {MOST_COMPONENTS}, not {alpha:g}.")
    components = tuple(
        distribution("weibull", shape=beta * j, scale=(math.comb(round(alpha), j) ** (1 / j) * lam) ** (-1 / beta))
        for j in range(1, round(alpha) + 1)
    )
    return CompetingRisks(d, components)
