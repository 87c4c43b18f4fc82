"""How a condition, such as a temperature, bears on life: ln life = b·x + a fixed term."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from bathtub_core.data.checks import Array, DataError
from bathtub_core.data.life_data import Level, LifeData, level_name
from bathtub_core.text import listed

KELVIN_PER_EV = 11604.518
MOST_CATEGORIES = 20
CATEGORY = "category"


@dataclass(frozen=True)
class StressLaw:
    name: str
    coefficient: str  # what b is
    x: Callable[[Array], Array] = np.asarray
    fixed_term: Callable[[Array], Array] = np.zeros_like
    in_kelvin: bool = False
    is_positive: bool = False  # it has no value at 0 or below
    sign: int = 1  # of the figure that engineers quote, against b


LAWS = {
    "arrhenius": StressLaw("Arrhenius", "activation energy (eV)", lambda k: KELVIN_PER_EV / k, in_kelvin=True),
    "eyring": StressLaw("Eyring", "activation energy (eV)", lambda k: KELVIN_PER_EV / k, lambda k: -np.log(k), True),
    "power": StressLaw("Inverse power", "exponent", np.log, is_positive=True, sign=-1),
    "linear": StressLaw("Log-linear", "change of ln life for each unit"),
    CATEGORY: StressLaw("Category", "ratio of lives"),
}
# A scale's name, the pattern that finds it in a header, and its degrees as kelvin.
SCALES: dict[str, tuple[str, str, Callable[[Array], Array]]] = {
    "C": ("°C", r"(deg(rees?)?|temp(erature)?)?c|celsius|centigrade", lambda c: c + 273.15),
    "F": ("°F", r"(deg(rees?)?|temp(erature)?)?f|fahrenheit", lambda f: (f + 459.67) / 1.8),
    "K": ("K", r"(deg(rees?)?|temp(erature)?)?k|kelvins?", np.asarray),
}
TEMPERATURE = r"temp\w*|deg(rees?)?[cfk]?|celsius|centigrade|fahrenheit|kelvins?|oven"
LOAD = r"\w*volt\w*|[km]?v|field|stress|strain|load|force|pressure|[kmg]pa|[pk]si|bar|current|m?amps?|torque|speed|rpm"
LABEL = r"lot|batch|spool|supplier|vendor|maker|type|design|line|plant|site|machine|version|group|id|code"


def _mentions(pattern: str, header: str) -> bool:
    spelt = header.lower().replace("℃", " c").replace("℉", " f").replace("º", " ")
    return any(re.fullmatch(pattern, word) for word in re.findall(r"[^\W\d_]+", spelt))


def scale_in(header: str) -> str | None:
    found = [key for key, (_, pattern, _) in SCALES.items() if _mentions(pattern, header)]
    return found[0] if len(found) == 1 else None


def proposed_law(data: LifeData, condition: str) -> str | None:
    """From the header, for the user to confirm. None for text with too many levels to compare."""
    is_few = len(data.levels[condition]) <= MOST_CATEGORIES
    if data.conditions[condition].dtype == object:
        return CATEGORY if is_few else None
    if _mentions(TEMPERATURE, condition) or (re.search("[°º℃℉]", condition) and scale_in(condition)):
        return "arrhenius"
    if _mentions(LOAD, condition) and not (data.conditions[condition] <= 0).any():
        return "power"
    return CATEGORY if is_few and _mentions(LABEL, condition) else "linear"


@dataclass(frozen=True)
class Term:
    """One condition under its law."""

    condition: str
    law: str
    scale: str | None = None  # of a temperature
    levels: tuple[Level, ...] = ()  # of a category

    @classmethod
    def of(cls, data: LifeData, condition: str, wanted: str) -> Self:
        """`wanted` is a law's key; a temperature's may end in its scale, as in "arrhenius:C"."""
        values = data.condition(condition)
        law, _, scale = str(wanted).partition(":")
        if law not in LAWS or scale not in ("", *SCALES):
            raise DataError(f"There is no law {wanted!r} for {condition}. The laws are: {listed(LAWS)}.")
        if (blank := np.flatnonzero((values == "") if values.dtype == object else np.isnan(values))).size:
            rows = listed([str(row + 1) for row in blank[:5]], total=len(blank))
            remedy = "Fill it in, or remove those units from the file."
            raise DataError(f"{condition} is blank in data row {rows}. {remedy}")
        if law == CATEGORY:
            return cls(condition, law, levels=_categories(data, condition))
        if values.dtype == object:
            raise DataError(f"{condition} holds text, so it can only be a category. For a law, give plain numbers.")
        if LAWS[law].in_kelvin and not (scale := scale or scale_in(condition) or ""):
            ways = listed([f"{law}:{each}" for each in SCALES], "or")
            raise DataError(f"Is {condition} in °C, °F or kelvin? Say so in its header, or give the law as {ways}.")
        return cls(condition, law, scale or None)

    @property
    def is_category(self) -> bool:
        return self.law == CATEGORY

    @property
    def law_key(self) -> str:
        """As `of` takes it."""
        return self.law if self.scale in (None, scale_in(self.condition)) else f"{self.law}:{self.scale}"

    @property
    def size(self) -> int:
        """How many coefficients it estimates."""
        return len(self.levels) - 1 if self.is_category else 1

    def columns(self, values: Array) -> tuple[Array, Array]:
        """The fixed term for each value, and a row of x for each coefficient."""
        if self.is_category:
            return np.zeros(len(values)), np.array([values == level for level in self.levels[1:]], dtype=float)
        law = LAWS[self.law]
        amounts = SCALES[self.scale][2](values) if law.in_kelvin and self.scale else values
        if (law.in_kelvin or law.is_positive) and (amounts <= 0).any():
            lowest = f"{self.condition} = {values.min():g}"
            if law.in_kelvin:
                raise DataError(f"{lowest} is not above absolute zero. Check the value and its unit.")
            raise DataError(f"The power law has no value at {lowest}. Use values above 0, or the linear law.")
        return law.fixed_term(amounts), np.asarray(law.x(amounts))[None]

    def checked(self, value: object) -> Level:
        """A use condition, given as a number or as text."""
        if self.is_category:
            for level in self.levels:
                if value == level or str(value) == level_name(level):
                    return level
            known = listed(map(level_name, self.levels))
            raise DataError(f"{self.condition} has no level {str(value)[:30]!r}. Its levels are: {known}.")
        try:
            number = float(str(value))
        except ValueError:
            number = np.nan
        if not np.isfinite(number):
            raise DataError(f"{self.condition} must be a number, not {str(value)[:30]!r}.")
        self.columns(np.array([number]))
        return number


def _categories(data: LifeData, condition: str) -> tuple[Level, ...]:
    levels, values = data.levels[condition], data.conditions[condition]
    if (count := len(levels)) > MOST_CATEGORIES:
        raise DataError(f"{condition} has {count:,} levels, and a category may have {MOST_CATEGORIES}. Merge some.")
    if idle := [level_name(level) for level in levels if not data.failed[values == level].any()]:
        raise DataError(
            f"No unit failed where {condition} is {listed(idle, 'or')}, so as a category its life has no upper limit. "
            "Merge it with another level, or remove it from the file."
        )
    return tuple(levels)


def described(use: Mapping[str, Level]) -> str:
    return listed(f"{condition} = {level_name(level)}" for condition, level in use.items())
