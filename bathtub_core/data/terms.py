"""The words for one idea in the two trades: lifetimes, and systems that are repaired."""

from dataclasses import dataclass

from bathtub_core.data.life_data import LifeData


@dataclass(frozen=True)
class Terms:
    """As they are said of lifetimes, unless others are given."""

    event: str = "failure"
    thing: str = "unit"
    hazard: str = "hazard"
    rate: str = "failure rate"
    weibull: str = "Weibull"
    rising: str = "units wear out"  # what each trend means
    falling: str = "the longer a unit has lasted, the safer it is"
    subject: str = "the failure rate"  # and how a shape is told
    rises: str = "rises"
    falls: str = "falls"
    growth: str = "early failures"
    has_lives: bool = True  # an event ends a unit, so a share can fail


LIFETIMES = Terms()
REPAIRS = Terms(
    event="repair",
    thing="system",
    hazard="rate of repairs",
    rate="rate of repairs",
    weibull="power law",
    rising="systems get worse",
    falling="systems get better",
    subject="the machine",
    rises="gets worse",
    falls="gets better",
    growth="growth in reliability",
    has_lives=False,
)


def terms_of(data: LifeData) -> Terms:
    return REPAIRS if data.n_systems else LIFETIMES
