"""How a fit ended, why there is none, and what to beware of: as values, and in words."""

from enum import Enum
from typing import Any, NamedTuple

from bathtub_core.text import listed, number

FEWER = "Choose a model with fewer parameters, or fix one at a known value."
NO_PEAK = "The likelihood has no regular maximum"


class Status(Enum):
    """Each is a finding, and what follows from it."""

    # Why there is no fit.
    NO_RATE = "This model makes no sense as a rate of repairs", "Choose one of those that comparing all models ranks."
    NO_AGES = "These data give no ages, so they cannot show a shape", "Choose the Exponential model, a constant rate."
    HAS_AN_END = "A model with a maximum or a failure-free life cannot be fitted under conditions", "Choose another."
    FIXED_TIME = "{label} changes with the conditions, so it cannot be fixed", "Free it."
    NO_EVENTS = "There are no {event}s, so nothing says how long units last", "A fit needs at least one."
    ALL_FAILED = "Every unit had failed by its first inspection, so nothing says how long units last", ""
    FEW_EVENTS = "Too few {event}s: {count} cannot determine {free} parameters", FEWER
    ONE_TIME = "All {event}s are at one time, too few to determine {free} parameters", FEWER
    FEW_TIMES = "The {event}s fall at only {count} times, too few to determine {free} parameters", FEWER
    OUTLIVED = "A unit lived to {age}, beyond the fixed maximum life", "Fix it at a larger value."
    NO_LOG = "This model needs a repair log", 'Read the data with kind="repairs", or choose another.'
    ONE_SYSTEM = "One system cannot show how systems differ", "Choose a model without that."
    NO_HISTORY = (
        "What a repair does shows only in a log of every repair's age since new, of up to {most}",
        "Choose a model whose repairs leave the age as it was.",
    )
    IMPOSSIBLE = "With the fixed values these data are impossible, or fit only through a spike", "Change or free them."
    STEEP_START = (
        NO_PEAK,
        "It grows without end as the failure-free life nears the first failure. "
        "Use the Weibull model, or fix that life at a known value.",
    )
    ONLY_SPIKES = (
        NO_PEAK,
        "It grows only by piling density onto single times. "
        "Say what the times were rounded to, or choose a simpler model.",
    )
    SPIKES_AT_END = NO_PEAK, ONLY_SPIKES[1].replace("choose a simpler model", "fix the maximum life")
    NO_CONDITIONS = "The flexible spline takes no conditions", "Fit it to one level at a time, or choose another model."
    NO_TREND = "These data do not determine even whether the rate rises or falls", "Choose the Exponential model."
    # How a fit ended.
    VERIFIED = "The fit reached a verified maximum of the likelihood", ""
    ALL_FIXED = "Every parameter is fixed, so nothing was estimated", ""
    SMOOTHED = "The data chose its smoothness, which is worth {count} parameters; a Weibull has 2", ""
    LOCAL = (
        "The likelihood grows without real meaning if the hazard spikes or jumps at a single failure, "
        "so this is the best regular local maximum",
        "",
    )
    TURNS_INTO = (
        "The best fit lies on the edge of this model: it turns into the {model} model, whose curve is shown",
        "Its own parameters get no standard errors.",
    )
    RIDGE = (
        "The best fit lies on the edge of this model: the likelihood is level or still rising {way}, where it turns "
        "into a simpler form",
        "The curve fits the data, but the parameters are not pinned down and get no standard errors.",
    )
    END_ESTIMATED = "The maximum life, {age}, was estimated by maximum likelihood", ""
    END_FIXED = "The maximum life, {age}, was fixed by you", ""
    END_BY_RULE = "The maximum life, {age}, was set just past the longest time, by the rule of Wang, Yu and Li", ""
    END_AT_OLDEST = "The maximum life, {age}, is the longest time, which is its maximum-likelihood estimate", ""
    # What to beware of.
    ROUGH = (
        "Warning: {events} can hardly support {parameters}; about {each} for each are needed",
        "Treat the estimates as rough.",
    )
    SPIKE = "Warning: this fit owes much of its likelihood to a spike on one narrow interval", ""
    UNSEEN_YOUTH = (
        "Warning: by this fit {share} of units fail before the youngest age at entry",
        "The data say nothing about that, so trust only figures for units of the ages observed.",
    )
    OVERFLOW = "In this time unit {symbols} cannot be written as a number; the curves are not affected", ""

    def __call__(self, **values: Any) -> "Finding":
        return Finding(self, values)


class Finding(NamedTuple):
    status: Status
    values: dict[str, Any]

    @property
    def gist(self) -> str:
        shown = {name: number(v, 6) if isinstance(v, float) else v for name, v in self.values.items()}
        moves = listed(f"{symbol} → {end}" for symbol, end in self.values.get("runaways", ()))
        return str(self.status.value[0]).format(**shown, way=f"as {moves}" if moves else "along a ridge")

    def __str__(self) -> str:
        return f"{self.gist}. {self.status.value[1]}".strip()
