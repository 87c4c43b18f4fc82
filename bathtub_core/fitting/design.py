"""Conditions as columns that stretch time: S(t | x) = S₀(t·exp(−b·x))."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bathtub_core.data import Array, DataError, LifeData
from bathtub_core.data.life_data import Level
from bathtub_core.data.stress_laws import Term
from bathtub_core.text import listed

MOST_CONDITIONS = 6
TOGETHER = 1e-4  # the share of a column's variance that the others must leave unexplained
LONGEST_SHIFT = 150  # in ln life: beyond it, times overflow
ROUGH_ROWS, ROUGH_STEPS, ROUGH_GAIN, STEEPEST = 20_000, 40, 1e-2, 200


class Place(NamedTuple):
    """Conditions in a design's own terms: ln life lies `shift + slopes @ x` above that at the centre."""

    shift: Array
    x: Array  # a row for each slope

    def log_stretch(self, slopes: Array) -> Array:
        return np.asarray(self.shift + slopes @ self.x)


@dataclass(frozen=True, eq=False)
class Design:
    """The columns are centred and made uncorrelated, and slopes count from a rough fit, so they are small and alike."""

    terms: tuple[Term, ...]
    centre: Array  # of the fixed term, and then of each column
    whitening: Array
    rough: Array

    @classmethod
    def of(cls, data: LifeData, stress: Mapping[str, str]) -> Self:
        if not isinstance(stress, Mapping):
            raise DataError('stress must map each condition to its law, such as {"temp_C": "arrhenius"}.')
        if data.counts_events:
            raise DataError("Conditions cannot be modelled for a repair log, or for exposure. Choose one level.")
        if len(stress) > MOST_CONDITIONS:
            raise DataError(f"Up to {MOST_CONDITIONS} conditions can be modelled at once. Leave some out.")
        terms = tuple(Term.of(data, condition, law) for condition, law in stress.items())
        columns = _columns(terms, data.conditions)
        centre = columns @ data.count / data.n
        columns -= centre[:, None]
        _require_separable(terms, data, columns[1:])
        whitening = np.linalg.inv(np.linalg.cholesky((columns[1:] * data.count) @ columns[1:].T / data.n))
        ages = np.where(data.failed, np.maximum(data.lower, data.entry) / 2 + data.upper / 2, data.lower)
        log_ages = np.log(np.maximum(ages, 1e-9 * ages[ages > 0].min())) - columns[0]
        rough = _rough_slopes(log_ages, whitening @ columns[1:], data.count, data.count * data.failed)
        return cls(terms, centre, whitening, rough)

    @property
    def size(self) -> int:
        return len(self.rough)

    @property
    def middle(self) -> Place:
        return Place(np.zeros(1), np.zeros((self.size, 1)))

    def place(self, conditions: Mapping[str, Array]) -> Place:
        columns = _columns(self.terms, conditions) - self.centre[:, None]
        x = self.whitening @ columns[1:]
        return Place(columns[0] + self.rough @ x, x)

    def suits(self, data: LifeData) -> bool:
        return is_separable(_columns(self.terms, data.conditions)[1:, data.failed])

    def checked(self, use: Mapping[str, object]) -> dict[str, Level]:
        names = [term.condition for term in self.terms]
        if set(use) != set(names):
            raise DataError(f"The use condition needs a value for {listed(names)}, and for nothing else.")
        return {term.condition: term.checked(use[term.condition]) for term in self.terms}

    def places(self, uses: Sequence[Mapping[str, Level]]) -> Place:
        found = self.place({term.condition: np.array([use[term.condition] for use in uses]) for term in self.terms})
        if not (np.abs(found.shift) < LONGEST_SHIFT).all():
            raise DataError("That use condition is too far from those tested to give a life. Choose a nearer one.")
        return found

    def coefficient_places(self) -> Place:
        """Where the logarithm of the stretch is each b in turn."""
        return Place(self.rough @ self.whitening, self.whitening)


def level_rows(data: LifeData, conditions: Iterable[str], most: int) -> list[Array]:
    """The rows of each combination of these conditions that occurs, in order; none if there are more than `most`."""
    index = np.zeros(len(data.count), dtype=np.int64)
    for name in conditions:
        values = data.conditions[name]
        own = np.unique(values.astype(str) if values.dtype == object else values, return_inverse=True)[1]
        index = np.unique(index * len(own) + own, return_inverse=True)[1]
        if index.max() >= most:
            return []
    return [np.flatnonzero(index == level) for level in range(index.max() + 1)]


def _columns(terms: Sequence[Term], conditions: Mapping[str, Array]) -> Array:
    parts = [term.columns(conditions[term.condition]) for term in terms]
    return np.vstack([sum(fixed for fixed, _ in parts), *(x for _, x in parts)])


def is_separable(x: Array) -> bool:
    """Whether each row of x varies, and in a way of its own."""
    if x.shape[1] <= len(x) or not np.ptp(x, axis=1).all():
        return False
    return len(x) == 1 or bool(np.linalg.eigvalsh(np.corrcoef(x))[0] > TOGETHER)


def _require_separable(terms: Sequence[Term], data: LifeData, x: Array) -> None:
    """Only failures can say how a condition matters: survivors alone would send its coefficient to infinity."""
    among_failures = x[:, data.failed]
    if is_separable(among_failures):
        return
    owners = np.repeat([term.condition for term in terms], [term.size for term in terms])
    for term in terms:
        if not is_separable(among_failures[owners == term.condition]):
            raise DataError(
                f"Units failed at {'only one' if data.n_failed else 'no'} level of {term.condition}, so nothing says "
                "how it bears on life. Leave it out of the model, or test for longer."
            )
    needless = [t.condition for t in terms if is_separable(among_failures[owners != t.condition])]
    where = " among the units that failed" if is_separable(x) else ""
    raise DataError(
        f"{listed(needless or [term.condition for term in terms])} move together{where}, so their effects cannot be "
        "told apart. Leave one of them out of the model."
    )


def _rough_slopes(log_ages: Array, x: Array, units: Array, failures: Array) -> Array:
    """Only a start for the search: a Weibull regression that ignores late entry and the width of intervals."""
    rows = np.vstack([log_ages - log_ages @ units / units.sum(), np.ones(len(units)), x])
    theta = np.zeros(len(rows))  # ln H = theta @ rows, in which ln L is concave
    theta[:2] = 1 / max(np.abs(rows[0]).max(), 0.1), np.log(failures.sum() / units.sum())
    sparse = slice(None, None, len(units) // ROUGH_ROWS + 1)
    for part in [sparse] * bool(sparse.step > 1 and failures[sparse].sum() > 100 * len(rows)) + [slice(None)]:
        some, weights, failed = np.ascontiguousarray(rows[:, part]), units[part], failures[part]
        pull, total = some @ failed, failed.sum()
        for _ in range(ROUGH_STEPS):
            expected = some * (weights * np.exp(theta @ some))
            slope, bend = pull - expected.sum(axis=1), expected @ some.T + 1e-9 * np.eye(len(rows))
            slope[0] += total / theta[0]
            bend[0, 0] += total / theta[0] ** 2
            step = np.linalg.solve(bend, slope)
            theta += step / max(1, (step @ some).max() / 2, -2 * step[0] / theta[0])
            if slope @ step < ROUGH_GAIN or theta[0] > STEEPEST:
                break
    return np.asarray(-theta[2:] / theta[0])
