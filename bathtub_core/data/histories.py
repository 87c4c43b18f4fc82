"""Repair histories as rows of life data.

A repair is a row that enters and fails at one age, and so adds only ln h to the likelihood. A system's time under
observation is a survivor's row, and adds only −H. Together they make the likelihood of a Poisson process.
"""

from collections.abc import Mapping
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from bathtub_core.data.checks import Array, DataError, as_labels, as_numbers

ONE_SYSTEM = "System"
Ends = ArrayLike | Mapping[object, float] | None


def coded(labels: Array) -> tuple[list[str], Array]:
    """The distinct labels in order of appearance, and each row's place among them."""
    places: dict[str, int] = {}
    changes = np.flatnonzero(np.append(True, labels[1:] != labels[:-1])) if len(labels) else np.zeros(0, dtype=int)
    firsts = np.array([places.setdefault(label, len(places)) for label in labels[changes]], dtype=int)
    return list(places), np.repeat(firsts, np.diff(changes, append=len(labels)))


def repair_rows(ages: ArrayLike, system: ArrayLike | None, end: Ends) -> tuple[Array, Array, Array]:
    """Each row's age, system and whether it is a repair: first the repairs as given, then each system's end."""
    times = as_numbers(ages, "ages")
    labels = _system_labels(system, len(times))
    names, index = coded(labels)
    latest = np.zeros(len(names))
    np.maximum.at(latest, index, times)
    ends = _ends(end, names, latest, index, system)
    order = np.argsort(index, kind="stable")
    backwards = order[1:][(np.diff(times[order]) < 0) & (np.diff(index[order]) == 0)]
    if backwards.size:
        row = backwards.min()
        raise DataError(
            f"The ages of system {labels[row]} run backwards at row {row + 1}, which has {times[row]:g}. Give each "
            "system's ages in order; if they are the gaps between repairs, add them up first."
        )
    if (late := np.flatnonzero(times > np.array([ends[name] for name in names])[index])).size:
        row = late[0]
        repair = f"Row {row + 1} has a repair of system {labels[row]} at {times[row]:g}"
        raise DataError(f"{repair}, after its end at {ends[labels[row]]:g}. Correct the one or the other.")
    systems = np.concatenate([labels, np.array(list(ends), dtype=object)])
    return np.append(times, list(ends.values())), systems, np.arange(len(systems)) < len(times)


def _system_labels(system: ArrayLike | None, rows: int) -> Array:
    if system is None:
        return np.full(rows, ONE_SYSTEM, dtype=object)
    given = np.asarray(system)
    if given.dtype.kind in "iuU" and given.shape == (rows,):  # a large fleet has far fewer names than rows
        names, index = np.unique(given, return_inverse=True)
        return np.asarray(names.astype(str).astype(object)[index])
    return np.asarray(as_labels(system, "system", rows))


def _ends(end: Ends, names: list[str], latest: Array, index: Array, system: ArrayLike | None) -> dict[str, float]:
    ends = dict(zip(names, latest.tolist(), strict=True))
    if end is None:
        return ends
    if hasattr(end, "items") and (isinstance(end, Mapping) or set(names) <= {str(key) for key, _ in end.items()}):
        given = {str(name): age for name, age in end.items()}
        return ends | dict(zip(given, as_numbers(list(given.values()), "end").tolist(), strict=True))
    ages = as_numbers(end, "end")
    if len(ages) == 1:
        return dict.fromkeys(names or [ONE_SYSTEM], float(ages[0]))
    numbers = {int(name) for name in names} if names and isinstance(np.asarray(system).flat[0], Integral) else set()
    for first in (0, 1):  # systems numbered from 0 or from 1, of which some may have had no repair
        if numbers and numbers <= set(range(first, first + len(ages))) and numbers & {0, len(ages)}:
            return {str(first + place): age for place, age in enumerate(ages.tolist())}
    if len(ages) == len(names):
        return dict(zip(names, ages.tolist(), strict=True))
    if len(ages) == len(index) and (ages == ages[np.unique(index, return_index=True)[1]][index]).all():
        return {names[place]: age for place, age in zip(index.tolist(), ages.tolist(), strict=True)}
    raise DataError(
        f"end has {len(ages)} ages, but {len(names)} systems have repairs. Give one age, one for each system, "
        "or a mapping from each system to its age, which can also name systems that had no repair."
    )
