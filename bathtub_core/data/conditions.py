"""Saying that data from several conditions are being taken as one."""

from bathtub_core.data.life_data import LifeData, level_name
from bathtub_core.text import listed

MOST_NAMED = 4  # conditions, and levels of each


def pooling_warning(data: LifeData) -> str:
    def described(header: str) -> str:
        levels = data.levels[header]
        names = listed(map(level_name, levels)) if len(levels) <= MOST_NAMED else f"{len(levels):,} values"
        return f"{header} ({names})"

    if not (mixed := [header for header, levels in data.levels.items() if len(levels) > 1]):
        return ""
    return (
        f"Warning: the levels of {listed(map(described, mixed), most=MOST_NAMED)} were pooled. If life differs between "
        "them, the mixture can look like early failures and describes no one level. Choose a level to be sure."
    )
