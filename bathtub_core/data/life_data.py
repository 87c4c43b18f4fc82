"""One container for every kind of life data."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.data.checks import Array, DataError, as_condition, as_labels, as_numbers, refuse
from bathtub_core.data.histories import Ends, coded, repair_rows
from bathtub_core.shown import Shown
from bathtub_core.text import listed
from bathtub_core.work import cached_property

Level = float | str | None
GROUP = "group"  # the name of the groups among the labels
LONGEST_TIME = 1e100
MOST_UNITS = 1e15
COLUMNS = "lower", "upper", "count", "entry", "group", "mode", "system", "exposure"


@dataclass(frozen=True, eq=False, repr=False)
class LifeData(Shown):
    """Rows of `count` units, watched from age `entry`, that failed in (lower, upper].

    Equal bounds are an exact failure, an infinite upper bound is a survivor, and a lower bound of 0 is left-censored.
    Build one with `from_times`, `from_intervals` or `from_repairs`, which check their input.

    With `exposure`, a row is a stretch of ages instead: `count` failures came in that much running time within it.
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
    system: Array | None = None  # in a repair log, whose rows are each system's repairs in order and then its end
    exposure: Array | None = None
    doubts: tuple[str, ...] = ()  # what was guessed in reading them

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
    ) -> Self:
        """Failure times, and survivors' ages where `failed` is false."""
        ages = as_numbers(times, "times")
        flags = np.ones(len(ages)) if failed is None else as_numbers(failed, "failed", len(ages))
        refuse((flags != 0) & (flags != 1), "failed must be 1 (or True) for a failure and 0 for a survivor", flags)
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
    ) -> Self:
        """Failures known to lie between two ages."""
        low = as_numbers(lower, "lower")
        rows = len(low)
        high = as_numbers(upper, "upper", rows)
        counts = np.ones(rows) if count is None else as_numbers(count, "count", rows)
        entries = np.zeros(rows) if entry is None else as_numbers(entry, "entry", rows)
        refuse(~((low >= 0) & (low < LONGEST_TIME)), "Times must be finite and not negative", low)
        refuse(high < low, "An upper bound must not lie below its lower bound", high)
        refuse(np.isfinite(high) & (high >= LONGEST_TIME), "Use an infinite upper bound for a survivor", high)
        refuse(high == 0, "A failure at time 0 has no lifetime: leave it out, or give it an upper bound", high)
        whole = (counts >= 0) & (counts < MOST_UNITS) & (counts == np.floor(counts))
        refuse(~whole, "Counts must be whole numbers of units, 0 or more", counts)
        in_time = np.where(np.isfinite(high) & (low < high), entries < high, entries <= low)
        refuse(~((entries >= 0) & in_time), "The age at entry must lie between 0 and the unit's own time", entries)
        if not 0 < counts.sum() < MOST_UNITS:
            raise DataError("There are too many units to count." if counts.any() else "There are no units in the data.")
        groups, modes = as_labels(group, "group", rows), as_labels(mode, "mode", rows)
        levels = {str(header): as_condition(values, str(header), rows) for header, values in (conditions or {}).items()}
        data = cls(low, high, counts.astype(np.int64), entries, groups, modes, unit, name, levels)
        return data if counts.all() else data.select(counts > 0)

    @classmethod
    def from_repairs(
        cls, ages: ArrayLike, system: ArrayLike | None = None, end: Ends = None, *, unit: str = "", name: str = ""
    ) -> Self:
        """The age at each repair, in order within each system.

        `end` is when observation ended: one age, one for each system, or a mapping from system to age. Without it, each
        system's observation ended at its last repair.
        """
        times, systems, is_repair = repair_rows(ages, system, end)
        return cls.from_times(times, is_repair, entry=times * is_repair, unit=unit, name=name).by_system(systems)

    def by_system(self, systems: Array) -> Self:
        """These rows as a repair log. They must be as `histories` describes."""
        names, index = coded(systems)
        order = np.argsort(2 * index + ~self.failed, kind="stable")
        log = replace(self, system=systems).select(order)
        repairs, ends, index = log.failed, ~log.failed, index[order]
        if np.bincount(index[ends], log.count[ends], len(names)).tolist() != [1] * len(names):
            raise DataError("Each system needs exactly one end of observation.")
        is_inside = (log.entry[ends][index] <= log.lower) & (log.upper <= log.lower[ends][index])
        refuse(repairs & ~(is_inside & (log.entry == log.lower)), "A repair must lie in its system's time")
        if ((np.diff(log.lower) < 0) & repairs[:-1]).any():
            return log.select(np.lexsort((log.lower, ends, index)))
        return log

    def against(self, failures: ArrayLike, exposure: ArrayLike) -> Self:
        """These intervals as stretches of age, each with its failures and its running time."""
        counts = as_numbers(failures, "failures", len(self.count))
        times = as_numbers(exposure, "exposure", len(self.count))
        refuse(~((counts >= 0) & (counts < MOST_UNITS)) | (counts % 1 > 0), "Failures must be whole numbers", counts)
        refuse(~((times > 0) & (times < LONGEST_TIME)), "An exposure must be greater than 0", times)
        refuse(~self.failed | self.exact, "A stretch of ages must have a start and a later end")
        return replace(self, count=counts.astype(np.int64), entry=self.lower, exposure=times)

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

    @cached_property
    def n_failed(self) -> int:
        return int(self.count[self.failed].sum())

    @property
    def n_censored(self) -> int:
        return self.n - self.n_failed

    @property
    def total_time(self) -> float:
        if self.exposure is not None:
            return float(self.exposure.sum())
        return float(np.sum(self.count * (self.lower if self.system is None else self.lower - self.entry)))

    @property
    def counts_events(self) -> bool:
        """Failures are counted against running time, and end no row's life."""
        return self.system is not None or self.exposure is not None

    @cached_property
    def has_ages(self) -> bool:
        """Exposure that all lies in one stretch gives a rate, and no shape."""
        return self.exposure is None or bool(np.ptp(self.lower) or np.ptp(self.upper))

    @property
    def watched(self) -> tuple[Array, Array, Array]:
        """For each row, between which ages how many units are known to have run."""
        if self.exposure is None:
            return self.entry, self.lower, self.count
        return self.lower, self.upper, self.exposure / (self.upper - self.lower)

    @property
    def n_systems(self) -> int:
        """0 for lifetimes."""
        return 0 if self.system is None else self.n_censored

    @cached_property
    def system_index(self) -> Array:
        """Each row's system, counted from 0."""
        return np.asarray(np.cumsum(~self.failed) - ~self.failed)

    @cached_property
    def repairs_by_system(self) -> Array:
        return np.bincount(self.system_index, self.count * self.failed).astype(np.int64)

    @cached_property
    def systems(self) -> list[str]:
        return [] if self.system is None else list(self.system[~self.failed])

    @property
    def last_ages(self) -> Array:
        """For each row, the age by which it had failed, or at which it was last seen running."""
        return np.where(self.failed, self.upper, self.lower)

    @cached_property
    def longest(self) -> float:
        """The latest age that the data mention."""
        return float(self.last_ages.max())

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
        if self.system is not None:
            digest.update("\0".join(self.systems).encode(errors="replace"))
        if self.exposure is not None:
            digest.update(self.exposure.tobytes())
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

    @cached_property
    def labels(self) -> dict[str, Array]:
        """All that may set rows apart: the conditions and the groups. A column that is both comes once, as text."""
        if self.group is None:
            return dict(self.conditions)
        some = slice(None, None, len(self.group) // 1000 + 1)
        texts = {name: [*map(level_name, values[some])] for name, values in self.conditions.items()}
        return {**self.conditions, next((n for n in texts if texts[n] == [*self.group[some]]), GROUP): self.group}

    @property
    def mixed_conditions(self) -> list[str]:
        return [header for header, levels in self.levels.items() if len(levels) > 1]

    def tally(self, rows: Array) -> tuple[Array, Array]:
        """The distinct last ages among some rows, and the number of units at each."""
        ages, where = np.unique(self.last_ages[rows], return_inverse=True)
        return ages, np.bincount(where, self.count[rows], len(ages))

    def select(self, rows: Array | slice) -> Self:
        columns = {name: getattr(self, name) for name in COLUMNS}
        chosen = {name: column[rows] for name, column in columns.items() if column is not None}
        return replace(self, conditions={header: values[rows] for header, values in self.conditions.items()}, **chosen)

    def only_group(self, group: str) -> Self:
        if group not in self.groups:
            raise DataError(f"There is no group {group!r}. The groups are: {self.groups}.")
        return self.select(np.asarray(self.group == group))

    def condition(self, name: str) -> Array:
        if name not in self.conditions:
            known = listed(map(repr, self.conditions)) or "none"
            raise DataError(f"There is no condition {name!r}. The conditions are: {known}.")
        return self.conditions[name]

    def only_level(self, condition: str, level: Level) -> Self:
        return self.select(self._is_at(condition, level))

    def without_level(self, condition: str, level: Level) -> Self:
        if (dropped := self._is_at(condition, level)).all():
            raise DataError(f"Without {level_name(level)}, no unit is left.")
        return self.select(~dropped)

    def _is_at(self, condition: str, level: Level) -> Array:
        """The groups serve as a condition named "group"."""
        if condition == GROUP and GROUP not in self.conditions and self.group is not None:
            return replace(self, conditions={GROUP: self.group})._is_at(GROUP, level or None)
        values = self.condition(condition)
        if level not in self.levels[condition]:
            known = listed(map(level_name, self.levels[condition]))
            raise DataError(f"{condition} has no level {level!r}. Its levels are: {known}.")
        return np.asarray((values == "") | (values != values) if level is None else values == level)

    def only_mode(self, mode: str) -> Self:
        """Failures of the other modes become survivors."""
        if mode not in self.modes:
            raise DataError(f"There is no failure mode {mode!r}. The modes are: {self.modes}.")
        upper = np.where(self.mode == mode, self.upper, np.inf)
        return replace(self, lower=np.maximum(self.lower, self.entry), upper=upper, mode=None)

    def as_lifetimes(self) -> Self:
        """The gaps of a repair log, for a part that each repair renews. Each system's last gap is a survivor.

        Repairs of one system at one age count as one. Where observation began late, the first gap is left out.
        """
        if self.system is None:
            return self
        if self.has_intervals:
            raise DataError("These repairs were only counted in each stretch, so the gaps between them are not known.")
        is_first = np.append(True, ~self.failed[:-1])
        gaps = np.where(is_first, self.lower, np.diff(self.lower, prepend=0))
        keep = (gaps > 0) & ~(is_first & (self.entry[~self.failed] > 0)[self.system_index])
        if not keep.any():
            raise DataError("This log has no gap between two repairs, so it gives no lifetimes.")
        ones, upper = np.ones(len(gaps), dtype=np.int64), np.where(self.failed, gaps, np.inf)
        return replace(self, lower=gaps, upper=upper, count=ones, entry=0 * gaps, system=None).select(keep)

    def stretched(self, factors: Array) -> Self:
        return replace(self, lower=self.lower * factors, upper=self.upper * factors, entry=self.entry * factors)

    def rounded(self, resolution: float | Array) -> Self:
        """Each exact failure becomes the interval that it was rounded from."""
        if self.counts_events:
            raise ValueError("Rounding applies only to lifetimes. These ages are taken as they stand.")
        if not np.all(np.isfinite(resolution) & (np.asarray(resolution) > 0)):
            raise ValueError("The resolution must be a positive number, such as 1 for times rounded to whole hours.")
        half = np.where(self.exact, np.asarray(resolution) / 2, 0)
        return replace(self, lower=np.maximum(self.lower - half, 0), upper=self.upper + half)

    def __repr__(self) -> str:
        if self.system is not None:
            return f"LifeData(n_systems={self.n_systems}, n_failed={self.n_failed})"
        if self.exposure is not None:
            return f"LifeData(n_failed={self.n_failed}, total_time={self.total_time:g})"
        return f"LifeData(n={self.n}, n_failed={self.n_failed}, n_censored={self.n_censored})"


def level_name(level: Level) -> str:
    return "(blank)" if level is None else level if isinstance(level, str) else f"{level:.10g}"
