"""Columns of text cells. Arrow holds them, so that millions of rows cost no Python objects."""

from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bathtub_core.data import Array

Cells: TypeAlias = pa.Array


def filled(cells: Cells) -> Array:
    return np.asarray(pc.binary_length(cells)) > 0


def matches(cells: Cells, pattern: str) -> Array:
    return np.asarray(pc.match_substring_regex(cells, pattern, ignore_case=True))


def as_keys(cells: Cells) -> Cells:
    """One key for a name however it is typed: in either case, with or without spaces, or as 007, 7 or 7.0."""
    keys = pc.replace_substring_regex(pc.utf8_lower(cells), r"([^\d\pZ])\pZ+|\pZ+(\D)", r"\1\2")
    return pc.replace_substring_regex(keys, r"^0*(\d+)(\.0+)?$", r"\1")


def distinct(cells: Cells) -> tuple[list[str], Array]:
    """The distinct cells, and each row's index among them."""
    encoded = cells.dictionary_encode()
    return encoded.dictionary.to_pylist(), np.asarray(encoded.indices)
