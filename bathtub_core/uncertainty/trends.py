"""Whether the data show the hazard shape that a fit gives them."""

from typing import Literal

import numpy as np
from scipy import special

from bathtub_core.fitting.fits import fit
from bathtub_core.fitting.result import Fit
from bathtub_core.models.shape import KINDS, HazardShape
from bathtub_core.uncertainty.memory import PerFit

SIGNIFICANCE = 0.05

Support = Literal["shown", "may be constant", "may not turn", "unsupported", "assumed", "contradicted"]
_SUPPORT = PerFit[Support]()


def seen_shape(f: Fit) -> HazardShape:
    """Of its hazard over the ages observed, for a turn outside them is no finding."""
    whole, data = f.curve.hazard_shape(), f.aligned
    first = np.min((np.maximum(data.lower, data.entry) + data.upper)[data.failed] / 2, initial=data.longest)
    turns = tuple(turn for turn in whole.turning_points if first < turn < data.longest)
    if turns == whole.turning_points:
        return whole
    heights = f.curve.hazard([first, *turns, min(data.longest, 0.999999 * f.curve.max_life)]).clip(0, 1e300)
    return HazardShape(KINDS.get(tuple(int(side) for side in np.sign(np.diff(heights)) if side), "other"), turns)


def shape_support(f: Fit) -> Support:
    """By likelihood ratio against the simpler shapes: a constant hazard, and the Weibull's, which never turns."""
    return _SUPPORT.get(f, lambda: _support(f))


def _support(f: Fit) -> Support:
    # Unlike machines that were watched for unlike times fake a trend, so a fleet's is judged with a frailty.
    kind, frailty = seen_shape(f).kind, len(f.data.systems) > 1 and not f.is_flexible

    def simpler(model: str) -> Fit:
        return fit(f.data, model, resolution=f.resolution, stress=f.stress, frailty=frailty)

    if frailty and not f.frailty:
        f = fit(f.data, f.model, f.fixed, f.resolution, frailty=True, repair=f.repair)
    if kind == "constant":
        return "contradicted" if _clearly_beats(simpler("weibull"), f) else "assumed"
    constant = simpler("exponential")
    if not _clearly_beats(f, constant):
        return "may be constant" if f.loglik > constant.loglik else "unsupported"
    return "shown" if kind in ("increasing", "decreasing") or _clearly_beats(f, simpler("weibull")) else "may not turn"


def _clearly_beats(f: Fit, simpler: Fit) -> bool:
    gain = 2 * (f.loglik - simpler.loglik) + f.mode_evidence
    return bool(gain > special.chdtri(max(f.n_params - simpler.n_params, 1), SIGNIFICANCE))
