"""Fleets' records. The repair logs are drawn one repair at a time and without the library's own simulation."""

from typing import NamedTuple

import numpy as np

import bathtub_core as bc

HOURS = b"Failures,Total hours\n9,41000\n5,30000\n"  # a table of exposure
FACTORS = {
    "alike": lambda rng, n: np.ones(n),
    "gamma": lambda rng, n: rng.gamma(1 / 0.6, 0.6, n),
    "lognormal": lambda rng, n: rng.lognormal(-0.245, 0.7, n),
    "a few bad": lambda rng, n: np.where(rng.random(n) < 0.2, 3, 0.5),
}


class Fleet(NamedTuple):
    """Weibull machines that are watched to ages between 0.4 and 1.6."""

    systems: int
    scale: float
    shape: float
    factors: str = "alike"
    kept: float = 1.0
    kijima: int = 2

    def repairs(self, ends, rng):
        """The age and the system of each."""
        factors, found = FACTORS[self.factors](rng, len(ends)), []
        ages, virtual = np.zeros((2, len(ends)))
        going = np.arange(len(ends))
        while going.size:
            met = (virtual[going] / self.scale) ** self.shape + rng.exponential(size=len(going)) / factors[going]
            gap = self.scale * met ** (1 / self.shape) - virtual[going]
            ages[going] += gap
            virtual[going] = self.kept * (virtual[going] + gap) if self.kijima == 2 else self.kept * ages[going]
            going = going[ages[going] < ends[going]]
            found.append((ages[going], going))
        return [np.concatenate(column) for column in zip(*found, strict=True)]

    def log(self, seed, ahead=0.0):
        """With `ahead`, also the repairs that the fleet then has in that much further time."""
        rng = np.random.default_rng(seed)
        ends = rng.uniform(0.4, 1.6, self.systems)
        ages, systems = self.repairs(ends + ahead, rng)
        is_seen = ages <= ends[systems]
        log = bc.LifeData.from_repairs(ages[is_seen], systems[is_seen], dict(enumerate(ends)))
        return (log, int((~is_seen).sum())) if ahead else log

    def mean_count(self, age, machines=200_000):
        return len(self.repairs(np.full(machines, age), np.random.default_rng(0))[0]) / machines
