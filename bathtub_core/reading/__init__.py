"""Reading life data from files, in stages: bytes, grid, table, described columns, layout, data."""

from bathtub_core.reading.options import KINDS, ROLES, Options
from bathtub_core.reading.questions import BadRows, Declined, Question, Remediable
from bathtub_core.reading.reader import Reading, load, read, read_data

__all__ = [
    "KINDS",
    "ROLES",
    "BadRows",
    "Declined",
    "Options",
    "Question",
    "Reading",
    "Remediable",
    "load",
    "read",
    "read_data",
]
