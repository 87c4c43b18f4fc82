"""Numbers and lists as people read them."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_FLOOR, Context

HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1, "day": 24, "week": 168, "month": 730.5, "year": 8766}
MULTIPLES = {"": 1, "hundred": 100, "thousand": 1000, "million": 10**6}
SHORT_UNITS = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "d": "day", "yr": "year"}


def number(value: float | None, digits: int = 4) -> str:
    """Significant digits with thousands separators; never "nan" or "inf"."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:,.0f}".replace("-", "−")
    mantissa, _, exponent = f"{value + 0.0:,.{digits}g}".partition("e")
    power = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")) if exponent else ""
    return mantissa.replace("-", "−") + (f"×10{power}" if power else "")


def decimals(value: float | None, places: int = 2) -> str:
    """For log-likelihoods and criteria, whose differences matter."""
    if value is None or not abs(value) < 1e12:
        return number(value)
    return f"{round(value, places) + 0.0:,.{places}f}".replace("-", "−")


def percent(share: float) -> str:
    """Keeps enough digits to tell 99.99% from 100%."""
    nines = int(-math.log10(1 - share)) if 0.99 < share < 1 else 0
    return number(100 * share, min(max(3, nines + 2), 8)) + "%"


def p_value(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {number(p, 2)}"


def duration(value: float, unit: str) -> str:
    single = number(value) == "1" and unit.isalpha()
    return f"{number(value)} {_one(unit) if single else _counting(unit)}".rstrip()


def per(unit: str) -> str:
    return f"per {_one(unit) or 'unit of time'}"


def hours_in(unit: str) -> float:
    """0 unless the unit is one of time."""
    multiple, _, name = _counting(unit.strip().lower()).rpartition(" ")
    name = name.removesuffix("s") or name
    return MULTIPLES.get(multiple, 0) * HOURS.get(SHORT_UNITS.get(name, name), 0)


def _counting(unit: str) -> str:
    """The unit after a number: 5 thousand cycles."""
    return re.sub(r"^(hundred|thousand|million)s of ", r"\1 ", unit)


def _one(unit: str) -> str:
    return unit.removesuffix("s") if unit.isalpha() and len(unit) > 3 else _counting(unit)


def rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def rounded_down(value: float, digits: int) -> float:
    """For a claim of "at least"."""
    return float(Context(digits, ROUND_FLOOR).create_decimal(f"{value:.12g}"))


def as_supported(estimate: float, low: float, high: float) -> tuple[float, float, float]:
    """All three, without the digits that the interval shows to be noise. At least two digits are kept."""
    doubt, digits = (high - low) / 2 if high < math.inf else estimate - low, 2
    if not low < high:
        return estimate, low, high
    if 0 < doubt < math.inf and 0 < estimate < math.inf:
        digits = min(max(math.floor(math.log10(estimate)) - math.floor(math.log10(doubt)) + 1, 2), 12)
    is_apart = all(abs(limit - estimate) > doubt / 10 for limit in (low, high))
    digits += is_apart and rounded(estimate, digits) in (rounded(low, digits), rounded(high, digits))
    return rounded(estimate, digits), rounded(low, digits), rounded(high, digits)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(items: Iterable[str], joiner: str = "and", most: int = 8, total: int = 0) -> str:
    """A long list ends in "and 12 more". Give `total` if the items are only the first of many."""
    shown = list(items)
    total = max(total, len(shown))
    if total > most + 1 or total > len(shown):
        shown = [*shown[:most], f"{total - len(shown[:most]):,} more"]
    return f"{', '.join(shown[:-1])} {joiner} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def lowered(sentence: str) -> str:
    """To go on after a comma."""
    return sentence[:1].lower() + sentence[1:]


def quoted(text: str, longest: int = 40) -> str:
    """A user's cell or header, as it appears in a message."""
    return f'"{printable(text[:longest])}{"…" * (len(text) > longest)}"' if text else "a blank"


def printable(text: str) -> str:
    """Without control characters, which could move a terminal's cursor or hide what follows."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "" for c in text)
