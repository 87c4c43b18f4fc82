"""Saying that data from several conditions are being taken as one."""

from collections.abc import Container

from bathtub_core.data.life_data import LifeData, level_name
from bathtub_core.text import listed

MOST_NAMED = 4  # conditions, and levels of each


def pooling_warning(data: LifeData, modelled: Container[str] = ()) -> str:
    def described(header: str) -> str:
        levels = data.levels[header]
        names = listed(map(level_name, levels)) if len(levels) <= MOST_NAMED else f"{len(levels):,} values"
        return f"{header} ({names})"

    if not (mixed := [header for header in data.conditions if header not in modelled and len(data.levels[header]) > 1]):
        return ""
    remedy = "Choose a level" if data.counts_events else "Model them, or choose a level,"
    return (
        f"Warning: the levels of {listed(map(described, mixed), most=MOST_NAMED)} were pooled. If life differs between "
        f"them, the mixture can look like early failures and describes no one level. {remedy} to be sure."
    )
