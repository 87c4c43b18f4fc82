"""Turning what a caller gives into checked columns, or into an error that names the rows."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


class DataError(ValueError):
    """The data cannot be used as they are. The message names the cause and the remedy."""


def as_numbers(values: object, what: str, rows: int | None = None) -> Array:
    try:
        numbers = np.array(values, dtype=float, ndmin=1) + 0.0  # adding zero turns -0.0 into 0.0
    except (TypeError, ValueError) as error:
        raise DataError(f"{what} must hold only numbers ({error}).") from None
    if numbers.ndim != 1 or np.asarray(values).dtype.kind in "mM":
        raise DataError(f"{what} must be one flat list of plain numbers.")
    if rows is not None and len(numbers) != rows:
        raise DataError(f"{what} has {len(numbers)} values, but there are {rows} rows. Give one for each row.")
    refuse(np.isnan(numbers), f"{what} has missing values: fill them in or leave those rows out")
    return np.asarray(numbers)


def as_labels(values: ArrayLike | None, what: str, rows: int) -> Array | None:
    if values is None:
        return None
    labels = np.array(values, dtype=object, ndmin=1)
    if labels.shape != (rows,):
        raise DataError(f"{what} has {labels.size} values, but there are {rows} rows. Give one for each row.")
    if set(map(type, labels)) == {str}:
        return labels
    return np.array(["" if label is None or label != label else str(label) for label in labels], dtype=object)


def as_condition(values: ArrayLike, header: str, rows: int) -> Array:
    given = np.array(values, ndmin=1)
    if given.dtype == object and all(value is None or isinstance(value, Real) for value in given.ravel()):
        given = given.astype(float)
    if given.dtype.kind not in "fiu" or given.shape != (rows,):
        return np.asarray(as_labels(values, header, rows))
    refuse(np.isinf(given), f"{header} must be finite", given)
    return np.where(np.isnan(given), np.nan, given + 0.0)  # one kind of NaN and of zero, for the fingerprint


def refuse(bad: Array, rule: str, values: Array | None = None) -> None:
    if bad.any():
        rows = np.flatnonzero(bad)
        places = [f"row {row + 1}" + ("" if values is None else f" has {values[row]:g}") for row in rows[:5]]
        more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
        raise DataError(f"{rule} ({', '.join(places)}{more}).")
