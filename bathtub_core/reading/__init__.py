"""Reading life data from files: bytes, to a grid of cells, to a table, to columns with roles, to observations."""

from bathtub_core.reading.options import ROLES, BadRows, Options, Question, Remediable
from bathtub_core.reading.reader import Reading, load, read, read_data

__all__ = ["ROLES", "BadRows", "Options", "Question", "Reading", "Remediable", "load", "read", "read_data"]
