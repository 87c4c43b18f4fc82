"""Saying that data from several conditions are being taken as one."""

from collections.abc import Sequence

from bathtub_core.data.life_data import LifeData, level_name
from bathtub_core.text import listed

MOST_NAMED = 4  # conditions, and levels of each


def pooling_warning(data: LifeData, labels: Sequence[str]) -> str:
    """For the labels whose levels seem to differ."""

    def described(label: str) -> str:
        levels = data.levels.get(label) or [group or None for group in data.groups]
        names = listed(map(level_name, levels)) if len(levels) <= MOST_NAMED else f"{len(levels):,} values"
        return f"{label} ({names})"

    if not labels:
        return ""
    can_model = not data.counts_events and any(label in data.conditions for label in labels)
    pooled = f"the levels of {listed(map(described, labels), most=MOST_NAMED)} were pooled"
    remedy = "Model them, or choose a level." if can_model else "Choose a level."
    return f"Warning: {pooled}, though they seem to differ, so this describes no one of them. {remedy}"
