"""Bathtub."""

from bathtub_core.data import DataError, LifeData, load_dataset

__all__ = ["DataError", "LifeData", "load_dataset"]
