"""The words for one idea in the two trades: lifetimes, and systems that are repaired."""

from dataclasses import dataclass

from bathtub_core.data.life_data import LifeData


@dataclass(frozen=True)
class Terms:
    event: str
    thing: str
    hazard: str
    rate: str
    weibull: str
    rising: str  # what each trend means
    falling: str
    subject: str  # and how a shape is told
    rises: str
    falls: str
    growth: str
    has_lives: bool  # an event ends a unit, so a share can fail


LIFETIMES = Terms(
    "failure",
    "unit",
    "hazard",
    "failure rate",
    "Weibull",
    "units wear out",
    "the longer a unit has lasted, the safer it is",
    "the failure rate",
    "rises",
    "falls",
    "early failures",
    has_lives=True,
)
REPAIRS = Terms(
    "repair",
    "system",
    "rate of repairs",
    "rate of repairs",
    "power law",
    "systems get worse",
    "systems get better",
    "the machine",
    "gets worse",
    "gets better",
    "growth in reliability",
    has_lives=False,
)


def terms_of(data: LifeData) -> Terms:
    return REPAIRS if data.n_systems else LIFETIMES
