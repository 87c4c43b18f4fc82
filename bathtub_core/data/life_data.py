"""One container for every kind of life data."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bathtub_core.text import listed

Array = NDArray[Any]
Level = float | str | None
LONGEST_TIME = 1e100
MOST_UNITS = 1e15


class DataError(ValueError):
    """The data cannot be used as they are. The message names the cause and the remedy."""


@dataclass(frozen=True, eq=False, repr=False)
class LifeData:
    """Rows of `count` units, watched from age `entry`, that failed in (lower, upper].

    Equal bounds are an exact failure, an infinite upper bound is a survivor, and a lower bound of 0 is left-censored.
    Build one with `from_times` or `from_intervals`, which check their input.
    """

    lower: Array
    upper: Array
    count: Array
    entry: Array
    group: Array | None = None
    mode: Array | None = None
    unit: str = ""
    name: str = ""
    conditions: Mapping[str, Array] = field(default_factory=dict)  # by header: numbers, with NaN for a blank, or text

    @classmethod
    def from_times(
        cls,
        times: ArrayLike,
        failed: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        group: ArrayLike | None = None,
        mode: ArrayLike | None = None,
        conditions: Mapping[str, ArrayLike] | None = None,
        unit: str = "",
        name: str = "",
    ) -> LifeData:
        """Failure times, and survivors' ages where `failed` is false."""
        ages = _numbers(times, "times")
        flags = np.ones(len(ages)) if failed is None else _numbers(failed, "failed", len(ages))
        _refuse((flags != 0) & (flags != 1), "failed must be 1 (or True) for a failure and 0 for a survivor", flags)
        upper = np.where(flags == 1, ages, np.inf)
        return cls.from_intervals(
            ages, upper, count, entry, group=group, mode=mode, conditions=conditions, unit=unit, name=name
        )

    @classmethod
    def from_intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        group: ArrayLike | None = None,
        mode: ArrayLike | None = None,
        conditions: Mapping[str, ArrayLike] | None = None,
        unit: str = "",
        name: str = "",
    ) -> LifeData:
        """Failures known to lie between two ages."""
        low = _numbers(lower, "lower")
        rows = len(low)
        high = _numbers(upper, "upper", rows)
        counts = np.ones(rows) if count is None else _numbers(count, "count", rows)
        entries = np.zeros(rows) if entry is None else _numbers(entry, "entry", rows)
        _refuse(~((low >= 0) & (low < LONGEST_TIME)), "Times must be finite and not negative", low)
        _refuse(high < low, "An upper bound must not lie below its lower bound", high)
        _refuse(np.isfinite(high) & (high >= LONGEST_TIME), "Use an infinite upper bound for a survivor", high)
        _refuse(high == 0, "A failure at time 0 has no lifetime: leave it out, or give it an upper bound", high)
        whole = (counts >= 0) & (counts < MOST_UNITS) & (counts == np.floor(counts))
        _refuse(~whole, "Counts must be whole numbers of units, 0 or more", counts)
        in_time = np.where(np.isfinite(high) & (low < high), entries < high, entries <= low)
        _refuse(~((entries >= 0) & in_time), "The age at entry must lie between 0 and the unit's own time", entries)
        if not 0 < counts.sum() < MOST_UNITS:
            raise DataError("There are too many units to count." if counts.any() else "There are no units in the data.")
        groups, modes = _labels(group, "group", rows), _labels(mode, "mode", rows)
        levels = {str(header): _condition(values, str(header), rows) for header, values in (conditions or {}).items()}
        data = cls(low, high, counts.astype(np.int64), entries, groups, modes, unit, name, levels)
        return data if counts.all() else data.select(counts > 0)

    def __post_init__(self) -> None:
        for column in (self.lower, self.upper, self.count, self.entry):
            column.flags.writeable = False

    @cached_property
    def failed(self) -> Array:
        return np.isfinite(self.upper)

    @cached_property
    def exact(self) -> Array:
        return np.asarray(self.lower == self.upper)

    @property
    def n(self) -> int:
        return int(self.count.sum())

    @property
    def n_failed(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def n_censored(self) -> int:
        return self.n - self.n_failed

    @property
    def total_time(self) -> float:
        return float(np.sum(self.count * self.lower))

    @cached_property
    def longest(self) -> float:
        """The latest age that the data mention."""
        return float(np.where(self.failed, self.upper, self.lower).max())

    @property
    def has_intervals(self) -> bool:
        return bool((self.failed & ~self.exact).any())

    @property
    def is_complete(self) -> bool:
        """Every unit was watched from new to an exact failure."""
        return bool(self.exact.all() and not self.entry.any())

    @cached_property
    def fingerprint(self) -> str:
        """Equal for data that give equal results, so that a result can be tied to its data."""
        digest = hashlib.sha256(self.unit.encode(errors="replace"))
        for column in (self.lower, self.upper, self.count, self.entry):
            digest.update(column.tobytes())
        for labels in (self.group, self.mode):
            digest.update(b"-" if labels is None else "\0".join(labels).encode(errors="replace"))
        for header, values in self.conditions.items():
            text = "\0".join([header, *(values if values.dtype == object else [])])
            digest.update(text.encode(errors="replace") + (b"" if values.dtype == object else values.tobytes()))
        return digest.hexdigest()

    @cached_property
    def groups(self) -> list[str]:
        return [] if self.group is None else sorted(set(self.group))

    @cached_property
    def modes(self) -> list[str]:
        """The modes of the failures; an unlabelled failure has the mode ""."""
        return [] if self.mode is None else sorted(set(self.mode[self.failed]))

    @cached_property
    def levels(self) -> dict[str, list[Level]]:
        """Each condition's distinct values, in order. A blank is None."""
        found: dict[str, list[Level]] = {}
        for header, values in self.conditions.items():
            distinct = sorted(set(values)) if values.dtype == object else np.unique(values).tolist()
            found[header] = [None if level == "" or level != level else level for level in distinct]
        return found

    def tally(self, rows: Array) -> tuple[Array, Array]:
        """The distinct lower bounds among some rows, and the number of units at each."""
        ages, where = np.unique(self.lower[rows], return_inverse=True)
        return ages, np.bincount(where, self.count[rows], len(ages))

    def select(self, rows: Array | slice) -> LifeData:
        columns = {name: getattr(self, name) for name in ("lower", "upper", "count", "entry", "group", "mode")}
        chosen = {name: column[rows] for name, column in columns.items() if column is not None}
        return replace(self, conditions={header: values[rows] for header, values in self.conditions.items()}, **chosen)

    def only_group(self, group: str) -> LifeData:
        if group not in self.groups:
            raise DataError(f"There is no group {group!r}. The groups are: {self.groups}.")
        return self.select(np.asarray(self.group == group))

    def only_level(self, condition: str, level: Level) -> LifeData:
        if condition not in self.conditions:
            known = listed(map(repr, self.conditions)) or "none"
            raise DataError(f"There is no condition {condition!r}. The conditions are: {known}.")
        if level not in self.levels[condition]:
            known = listed(map(level_name, self.levels[condition]))
            raise DataError(f"{condition} has no level {level!r}. Its levels are: {known}.")
        values = self.conditions[condition]
        return self.select((values == "") | (values != values) if level is None else values == level)

    def only_mode(self, mode: str) -> LifeData:
        """Failures of the other modes become survivors."""
        if mode not in self.modes:
            raise DataError(f"There is no failure mode {mode!r}. The modes are: {self.modes}.")
        upper = np.where(self.mode == mode, self.upper, np.inf)
        return replace(self, lower=np.maximum(self.lower, self.entry), upper=upper, mode=None)

    def rounded(self, resolution: float | Array) -> LifeData:
        """Each exact failure becomes the interval that it was rounded from."""
        if not np.all(np.isfinite(resolution) & (np.asarray(resolution) > 0)):
            raise ValueError("The resolution must be a positive number, such as 1 for times rounded to whole hours.")
        half = np.where(self.exact, np.asarray(resolution) / 2, 0)
        return replace(self, lower=np.maximum(self.lower - half, 0), upper=self.upper + half)

    def __repr__(self) -> str:
        return f"LifeData(n={self.n}, n_failed={self.n_failed}, n_censored={self.n_censored})"


def _numbers(values: ArrayLike, what: str, rows: int | None = None) -> Array:
    try:
        numbers = np.array(values, dtype=float, ndmin=1) + 0.0  # adding zero turns -0.0 into 0.0
    except (TypeError, ValueError) as error:
        raise DataError(f"{what} must hold only numbers ({error}).") from None
    if numbers.ndim != 1 or np.asarray(values).dtype.kind in "mM":
        raise DataError(f"{what} must be one flat list of plain numbers.")
    if rows is not None and len(numbers) != rows:
        raise DataError(f"{what} has {len(numbers)} values, but there are {rows} rows. Give one for each row.")
    _refuse(np.isnan(numbers), f"{what} has missing values: fill them in or leave those rows out")
    return np.asarray(numbers)


def _labels(values: ArrayLike | None, what: str, rows: int) -> Array | None:
    if values is None:
        return None
    labels = np.array(values, dtype=object, ndmin=1)
    if labels.shape != (rows,):
        raise DataError(f"{what} has {labels.size} values, but there are {rows} rows. Give one for each row.")
    if set(map(type, labels)) == {str}:
        return labels
    return np.array(["" if label is None or label != label else str(label) for label in labels], dtype=object)


def _condition(values: ArrayLike, header: str, rows: int) -> Array:
    given = np.array(values, ndmin=1)
    if given.dtype == object and all(value is None or isinstance(value, Real) for value in given.ravel()):
        given = given.astype(float)
    if given.dtype.kind not in "fiu" or given.shape != (rows,):
        return np.asarray(_labels(values, header, rows))
    _refuse(np.isinf(given), f"{header} must be finite", given)
    return np.where(np.isnan(given), np.nan, given + 0.0)  # one kind of NaN and of zero, for the fingerprint


def level_name(level: Level) -> str:
    return "(blank)" if level is None else level if isinstance(level, str) else f"{level:.10g}"


def _refuse(bad: Array, rule: str, values: Array | None = None) -> None:
    if bad.any():
        rows = np.flatnonzero(bad)
        places = [f"row {row + 1}" + ("" if values is None else f" has {values[row]:g}") for row in rows[:5]]
        more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
        raise DataError(f"{rule} ({', '.join(places)}{more}).")
