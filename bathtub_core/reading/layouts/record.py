"""What a layout is made of. The reader works from these records alone."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from bathtub_core.reading.columns.described import Column
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.layouts.rows import RowReader, Rows


class Match(IntEnum):
    """How well a table fits a layout. Between NO and SURE, the user is asked."""

    NO = 0
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3


@dataclass(frozen=True)
class Layout:
    name: str  # completes "This table was read as"
    kind: str  # the value of the `kind` option that asks for it; "" for a table that holds no life data
    needs: str  # completes "It needs"
    fits: Callable[[Picker], Match | bool]  # True is SURE. It must change nothing, and ask nothing
    assign: Callable[[Picker], list[Column] | None]  # gives out the roles, and returns any other columns that it reads
    build: Callable[[RowReader], Rows]
    doubt: str = ""  # why a table may be of this kind, for the question
