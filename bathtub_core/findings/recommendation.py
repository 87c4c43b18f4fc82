"""Which model is recommended and why: as values, and in words."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from bathtub_core.data.terms import Terms
from bathtub_core.text import listed, number

Ground = Literal["alone", "enough", "modes", "flexible", "better"]

DIFFERENT = 1.5  # the ratio between two curves that is worth a sentence
CLEARLY_WORSE = 4  # in AICc
TOO_FEW = (
    "There are too few failures to recommend a model. If you are willing to assume a constant failure rate, "
    "choose the Exponential model. An assumed shape gives a lower bound on life, by Weibayes."
)


class Rival(NamedTuple):
    name: str
    lag: float  # behind the recommended model, in AICc


@dataclass(frozen=True)
class Recommendation:
    terms: Terms
    name: str = ""  # empty where nothing can be recommended
    ground: Ground = "alone"
    fits_badly: bool = False
    beaten: Rival | None = None  # the Weibull; or, beside the flexible hazard, the nearest formula
    mode_shapes: dict[str, float] = field(default_factory=dict)
    machines_differ: bool = False
    repairs_matter: bool = False
    against_weibull: tuple[float, float] = 1, 1  # as ratios: its early failures, and its late hazard
    spiked: tuple[str, bool] | None = None  # a model lifted by a spike, and whether on one interval
    ahead: Rival | None = None
    alike: tuple[str, ...] = ()
    max_life: float | None = None
    is_local: bool = False

    def __str__(self) -> str:
        return f"{self.verdict} {self.evidence}".strip()

    @property
    def verdict(self) -> str:
        """It needs no statistics."""
        return (self.misfit or f"Use the {self.name} model. {self.reason}".strip()) if self.name else TOO_FEW

    @property
    def misfit(self) -> str:
        return self.fits_badly * (
            f"No model here fits these data well. The {self.name} model is the best on offer, but a flexible spline "
            "follows them clearly better. Take its figures as rough, and look for groups, failure modes or rounding."
        )

    @property
    def reason(self) -> str:
        usual = self.terms.weibull
        trends = listed(f"{_trend(shape)} for {mode}" for mode, shape in self.mode_shapes.items())
        nearest = f" If you need a formula, the nearest is the {self.beaten.name} model." if self.beaten else ""
        return {
            "alone": "",
            "enough": f"The {usual} is enough: nothing here fits clearly better.",
            "modes": f"One Weibull blurs failure modes that age differently: the rate {trends}.",
            "flexible": f"No simple formula is enough for these data.{nearest}",
            "better": f"A {usual} {self._fault()}.",
        }["alone" if self.fits_badly else self.ground]

    @property
    def evidence(self) -> str:
        said = []
        if self.beaten:
            said.append(
                f"The {self.name} model's AICc is {number(self.beaten.lag, 2)} better than the {self.beaten.name}'s."
            )
        if self.spiked:
            how = "at the longest times: refitted with those times rounded, it falls behind"
            how = "on a single observation" if self.spiked[1] else how
            said.append(f"The {self.spiked[0]} model ranks so high only through its spike {how}.")
        if self.ahead:
            lead = number(-self.ahead.lag, 2)
            said.append(f"The {self.ahead.name} model is {lead} ahead in AICc, too little among so many models.")
        if self.alike:
            said.append(f"The data cannot tell it apart from {listed(self.alike, 'or', most=3)}.")
        if self.max_life:
            said.append(f"It assumes that no unit can outlive {number(self.max_life)}.")
        if self.is_local:
            said.append("Its fit is a local maximum, which can follow chance clusters in the data.")
        return " ".join(said)

    def against(self, lag: float) -> str:
        """For a picked model that is so far behind."""
        said = f"The recommended model, {self.name}, fits these data clearly better, so these figures may mislead."
        return said if lag > CLEARLY_WORSE else ""

    def _fault(self) -> str:
        terms, (early, late) = self.terms, self.against_weibull
        assumed = ["all machines are alike"] * self.machines_differ + ["a repair changes nothing"] * self.repairs_matter
        if assumed:
            return f"wrongly assumes that {listed(assumed)}"
        faults = {
            f"misses the early {terms.event}s": early > DIFFERENT,
            f"expects more early {terms.event}s than there are": early < 1 / DIFFERENT,
            f"understates the {terms.rate} of old {terms.thing}s": late > DIFFERENT,
            f"overstates the {terms.rate} of old {terms.thing}s": late < 1 / DIFFERENT,
        }
        return " and ".join(fault for fault, found in faults.items() if found) or "follows the data less closely"


def _trend(shape: float) -> str:
    return "falls" if shape < 0.9 else "is nearly level" if shape < 1.2 else "rises" if shape < 5 else "rises steeply"
