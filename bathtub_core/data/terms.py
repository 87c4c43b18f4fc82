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


LIFETIMES = Terms(
    "failure",
    "unit",
    "hazard",
    "failure rate",
    "Weibull",
    "units wear out",
    "the longer a unit has lasted, the safer it is",
)
REPAIRS = Terms(
    "repair", "system", "rate of repairs", "rate of repairs", "power law", "systems get worse", "systems get better"
)


def terms_of(data: LifeData) -> Terms:
    return REPAIRS if data.n_systems else LIFETIMES
