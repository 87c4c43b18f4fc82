"""Reasons not to trust the step from the conditions tested to those of use."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from bathtub_core.data import DataError, LifeData
from bathtub_core.data.life_data import Level
from bathtub_core.data.stress_laws import LAWS, Term, described
from bathtub_core.fitting.design import Design
from bathtub_core.fitting.estimation import plain_fit
from bathtub_core.fitting.levels import compared_levels, law_test, shape_test
from bathtub_core.fitting.result import Fit
from bathtub_core.models import Distribution
from bathtub_core.text import duration, number, p_value
from bathtub_core.work import Memo, cached_property

SIGNIFICANCE, DEVIATE = 0.02, 2.33  # stricter than usual, since there are three tests
MATERIAL, DISAGREEMENT = 1.3, 2  # ratios of lives
AS_GOOD = 1  # in ln L
FARTHEST = 100  # the life at use, over the longest at any level tested
B10 = 0.1


class Checks:
    """What does not depend on the use condition is worked out once."""

    def __init__(self, data: LifeData, model: str, stress: Mapping[str, str], resolution: float | None) -> None:
        self.f = plain_fit(data, model, resolution=resolution, stress=stress)

    def warnings(self, use: Mapping[str, Level]) -> list[str]:
        if self.f.status != "converged":
            return []
        found = list(self._of_the_levels)
        for check in (self._harshest, self._other_laws, self._distance) if use else ():
            found += check(self.f.at(use))
        return [f"Warning: {each}" for each in found]

    @cached_property
    def _of_the_levels(self) -> list[str]:
        f, levels, found = self.f, compared_levels(self.f), []
        shapes = shape_test(f.as_fitted, levels, f.model)
        if shapes and shapes.pvalue < SIGNIFICANCE and np.ptp(np.log([*shapes.shapes.values()])) > np.log(MATERIAL):
            found.append(
                f"the levels differ in shape ({shapes.described()}; {p_value(shapes.pvalue)}), but the model gives "
                "them one. They may fail in different ways, and the use condition in yet another."
            )
        law = law_test(f, levels)
        if law and law.pvalue < SIGNIFICANCE and not 1 / MATERIAL < law.factor < MATERIAL:
            how = f"units lasted {number(law.factor, 2)} times as long as it says"
            how = how if law.factor < np.inf else "it expects failures, and there were none"
            found.append(f"the law misses a level ({p_value(law.pvalue)}): at {law.worst}, {how}. Try another law.")
        return found

    @cached_property
    def _without_harshest(self) -> dict[str, Fit]:
        f, found = self.f, {}
        for term in (term for term in f.under.terms if not term.is_category):
            harshest = compared_levels(f, [term.condition])[0]
            with contextlib.suppress(DataError):  # the other levels cannot determine the law
                rest = f.data.select(np.isin(np.arange(len(f.data.count)), harshest.rows, invert=True))
                if (again := plain_fit(rest, f.model, resolution=f.resolution, stress=f.stress)).status == "converged":
                    name = f"the harshest level ({described(harshest.use)})" if harshest.use else harshest.name
                    found[name] = again
        return found

    def _harshest(self, f: Fit) -> Iterator[str]:
        """Hausman's test: by chance, the two estimates differ with the difference of their variances."""
        for name, again in self._without_harshest.items():
            with contextlib.suppress(DataError):  # the use is a category's level that was left out
                without = again.at(f.use)
                whole, rest = (float(each.solution.error_of(_log_b10)) ** 2 for each in (f, without))
                chance = DEVIATE * np.sqrt(max(rest - whole, whole / 10))
                if abs(_log_b10(without.curve) - _log_b10(f.curve)) > max(chance, np.log(MATERIAL)):
                    remedy = "It may bring another kind of failure; if so, remove it from the file."
                    yield f"leaving out {name} {_change(f, without.curve.ppf(B10))}. {remedy}"

    @cached_property
    def _rivals(self) -> list[tuple[str, Fit]]:
        f, found = self.f, []
        for term in f.under.terms:
            for law in _other_laws_for(term):
                with contextlib.suppress(DataError):  # that law has no value at some level
                    other = plain_fit(f.data, f.model, resolution=f.resolution, stress=f.stress | {term.condition: law})
                    if other.loglik > f.loglik - AS_GOOD:
                        found.append((f"{LAWS[law.partition(':')[0]].name} law for {term.condition}", other))
        return found

    def _other_laws(self, f: Fit) -> Iterator[str]:
        lives = {}
        for name, other in self._rivals:
            with contextlib.suppress(DataError):
                lives[name, other.loglik > f.loglik + AS_GOOD] = float(other.at(f.use).curve.ppf(B10))
        misses = {key: abs(np.log(life / f.curve.ppf(B10))) for key, life in lives.items()}
        if misses and misses[worst := max(misses, key=misses.__getitem__)] > np.log(DISAGREEMENT):
            yield (
                f"the {worst[0]} fits {'better' if worst[1] else 'about as well'}, and {_change(f, lives[worst])}. "
                "The intervals assume your law, so choose it by the physics."
            )

    def _distance(self, f: Fit) -> Iterator[str]:
        far = []
        for term in (term for term in f.under.terms if not term.is_category):
            values = f.data.conditions[term.condition]
            low, high, use = term.columns(np.array([values.min(), values.max(), f.use[term.condition]]))[1][0]
            if abs(use - (low + high) / 2) > 1.5 * abs(high - low):
                far.append(f"{term.condition} was tested only from {number(values.min())} to {number(values.max())}")
        tested, at_use = f.log_stretch(f.data.conditions).max(), f.log_stretch()[0]
        if at_use - tested > np.log(FARTHEST):
            far.append(f"life there is {number(np.exp(at_use - tested), 2)} times that at the mildest level")
        if far:
            yield f"the use condition is far outside those tested: {'; '.join(far)}. Only the law vouches for it."


_CHECKS: WeakKeyDictionary[Design, Memo[Checks]] = WeakKeyDictionary()  # a ranking's fits share one design


def with_checks(f: Fit) -> Fit:
    return replace(f, _checks=warnings_for) if f.design and f.distribution else f


def warnings_for(f: Fit) -> list[str]:
    """They are made under the lognormal for a lognormal fit, and under the Weibull for any other."""
    model, known = f.model if f.model == "lognormal" else "weibull", _CHECKS.setdefault(f.under, Memo(2))
    return known.get(model, lambda: Checks(f.data, model, f.stress, f.resolution)).warnings(f.use)


def _other_laws_for(term: Term) -> list[str]:
    laws = [f"arrhenius:{term.scale}", f"eyring:{term.scale}", "linear"] if term.scale else ["power", "linear"]
    return [] if term.is_category else [law for law in laws if law.partition(":")[0] != term.law]


def _log_b10(d: Distribution) -> float:
    return float(np.log(d.ppf(B10)))


def _change(f: Fit, life: float) -> str:
    other = duration(float(f"{life:.3g}"), f.data.unit)
    return f"moves the {f.name} B10 life at use from {number(float(f'{f.curve.ppf(B10):.3g}'))} to {other}"
