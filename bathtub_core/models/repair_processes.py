"""Rates of repair for machines that differ (gamma frailty), and for repairs that help (Kijima's virtual age).

Each is a record made from a base model's. Its law is the fleet's mean count, so it goes wherever a rate goes.
"""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, partial
from itertools import product

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.laws import Law, Numeric
from bathtub_core.models.record import FLEETS, FOLDED, FOLDED_SHARE, Model, Parameter

AS_OLD, AS_NEW = "as_old", "as_new"
REPAIRS = {AS_OLD: "", AS_NEW: "repairs renew", "kijima1": "Kijima I repairs", "kijima2": "Kijima II repairs"}
USES = {
    AS_OLD: "Machines of one kind, of which some need repair more often than others",
    AS_NEW: "A machine that each repair makes as good as new",
    "kijima1": "A repair that undoes part of the wear since the last repair",
    "kijima2": "A repair that undoes part of all the wear so far",
}
VARIANCE = Parameter("frailty_variance", "v variance between machines", (0.1, 2), FOLDED)
KEPT = Parameter("age_kept", "q share of age kept", (0.1, 0.9), FOLDED_SHARE)
PATHS, FEWEST_STEPS, MOST_STEPS = 512, 16, 3000  # simulated machines, and the repairs of each
REACH = 1.5  # times the longest age observed; beyond it the mean count follows its asymptote
KNOTS = np.expm1((np.arange(1, 300) / 12) ** 2)  # values of the base model's H
FADED = 0.1  # a virtual age that grows with a lower power of the age has levelled off


def variant_key(model: str, frailty: bool, repair: str) -> str:
    return "+".join([model, *[repair] * (repair != AS_OLD), *["frailty"] * bool(frailty)])


def variants(models: Iterable[Model]) -> Iterator[Model]:
    """Any rate may have a frailty. Only the Weibull takes a virtual age."""
    for base, repair, frailty in product(models, REPAIRS, (False, True)):
        if base.as_rate and (frailty if repair == AS_OLD else base.key == "weibull"):
            how = ", ".join(filter(None, [REPAIRS[repair], "machines differ" * frailty]))
            yield Model(
                variant_key(base.key, frailty, repair),
                f"{base.as_rate.name if repair == AS_OLD else base.name} ({how})",
                (*base.parameters, *[KEPT] * (repair not in (AS_OLD, AS_NEW)), *[VARIANCE] * frailty),
                partial(_of_base, base) if repair == AS_OLD else partial(_mean_count, repair),
                base.formula,
                use=USES[repair],
                group=FLEETS,
                spike=base.spike,
                shape=None if repair == AS_OLD else _shape,
                base=base,
                repair=repair,
            )


def walk(
    repair: str, shape: float, kept: float, left: Array, now: Array, draws: Iterable[Array]
) -> Iterator[tuple[Array, Array]]:
    """Each further gap, and the virtual age after its repair, for a Weibull of scale 1.

    `left` is the virtual age that the last repair left, and each draw is the H that a machine meets in one gap.
    """
    for met in draws:
        reached = (now**shape + met) ** (1 / shape)
        gap, now = reached - now, kept * reached if repair == "kijima2" else left + kept * (reached - left)
        left = now
        yield gap, now


def _of_base(base: Model, t: Array, **values: Numeric) -> Law:
    return base.law(t, **{name: values[name] for name in base.names})


def _shape(shape: float, **_: float) -> tuple[str, tuple[float, ...]]:
    return "increasing" if shape > 1 else "decreasing" if shape < 1 else "constant", ()


def _mean_count(
    repair: str, t: Array, scale: Numeric, shape: Numeric, age_kept: Numeric = 0, frailty_variance: Numeric = 0
) -> Law:
    """Each curve of a family is simulated apart. Its values are columns, so each curve has a row of ages."""
    curves = np.broadcast(scale, shape, age_kept, frailty_variance)
    whole = np.broadcast_shapes(t.shape, curves.shape)
    rows = np.broadcast_to(np.log(t), whole).reshape(curves.size, -1)
    log_count, power = np.zeros((2, *rows.shape))
    for i, values in enumerate(curves):
        ages, counts, powers, last_power = _simulated(repair, *map(float, values))
        beyond = np.maximum(rows[i] - ages[-1], 0) * last_power
        gained = np.logaddexp(0, np.log(powers[-1] / last_power) + beyond + np.log(-np.expm1(-beyond)))
        log_count[i] = np.interp(rows[i], ages, counts) + np.minimum(rows[i] - ages[0], 0) * powers[0] + gained
        power[i] = np.interp(rows[i], ages, powers) * np.exp(beyond - gained)
    return Law(np.exp(log_count).reshape(whole), (log_count + np.log(power) - rows).reshape(whole))


@lru_cache(4096)
def _simulated(
    repair: str, scale: float, shape: float, kept: float, variance: float
) -> tuple[Array, Array, Array, float]:
    """At some knots: ln age, ln mean count and the slope of one in the other; and the power that it tends to.

    It averages the H that the machines have met. That has the mean of their counts, and is exact where q is 1.
    """
    even = (np.arange(PATHS) + 0.5) / PATHS
    factors = special.gammaincinv(1 / variance, even) if variance > 1e-6 else np.ones(PATHS)
    factors, new = np.maximum(factors / factors.mean(), 1e-9), np.zeros(PATHS)
    draws = (_draws()[step % len(_draws())] for step in range(MOST_STEPS))
    times, ages = [new], [new]
    for gap, age in walk(repair, shape, kept, new, new, (each / factors for each in draws)):
        times.append(times[-1] + gap)
        ages.append(age)
        if len(times) > FEWEST_STEPS and not times[-1].min() < REACH / scale:
            break
    knots = KNOTS ** (1 / shape)
    knots = knots[: max(np.searchsorted(knots, times[-1].min()), 3)]
    cells = np.searchsorted(knots, times[1:]) * PATHS + np.arange(PATHS)
    done = np.bincount(cells.ravel(), minlength=(len(knots) + 1) * PATHS).reshape(-1, PATHS).cumsum(axis=0)[:-1]
    met = np.cumsum([new, *_draws()[np.arange(len(times) - 1) % len(_draws())]], axis=0)
    time, age, met = (np.take_along_axis(np.asarray(table), done, axis=0) for table in (times, ages, met))
    counts = np.log(np.mean(met + factors * ((age + knots[:, None] - time) ** shape - age**shape), axis=1))
    powers = np.append(shape, np.maximum(np.gradient(counts, np.log(knots))[1:], 1e-3))
    # How fast the virtual age still grows with the age: in proportion if it is all kept, and not at all if none is.
    growth = np.mean(age[-1] + knots[-1] - time[-1]) / np.mean(kept * knots[-1]) if kept else np.inf
    growth = min(1 / growth, 1) if repair == "kijima1" else 1 / special.exprel(-len(times) * np.log(max(kept, 1e-9)))
    return np.log(knots * scale), counts, powers, 1 + (shape - 1) * growth * (growth > FADED)


@cache
def _draws() -> Array:
    """Seeded, and the same for every curve. Each row holds the exponential's quantiles in another order."""
    quantiles = -np.log((np.arange(PATHS) + 0.5) / PATHS)
    return np.random.default_rng(0).permuted(np.tile(quantiles / quantiles.mean(), (1000, 1)), axis=1)
