"""The textbook lifetime models."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models import record
from bathtub_core.models.laws import Law, Numeric, power
from bathtub_core.models.record import EVERYDAY, FAR, AsRate, Model, Parameter, Values, time_scale
from bathtub_core.models.special_laws import generalized_gamma, inverse_gaussian, lognormal

SCALE = time_scale("scale", "α scale")
WEIBULL_SCALE = time_scale("scale", "η scale")
THRESHOLD = time_scale("threshold", "τ failure-free life", (0.005, 0.5))
SHAPE = Parameter("shape", "β shape", (0.2, 10))
MU = Parameter("mu", "μ log-time location", (-3, 2), record.LOG_TIME)
SIGMA = Parameter("sigma", "σ log-time spread", (0.1, 3))


def _threshold_weibull(t: Array, scale: Numeric, shape: Numeric, threshold: Numeric) -> Law:
    law = power(np.maximum(t - threshold, 0), scale, shape).law()
    return Law(law.H, np.where(t > threshold, law.log_hazard, -np.inf))


def _power_law_in_generalized_gamma(power: float, bound: float, q: float) -> Values:
    """As |q| grows, the density becomes a power of t on one side of `bound` and vanishes on the other."""
    sigma = 1 / (power * abs(q))
    return {"mu": np.log(bound) + sigma / q * (20 - np.log(q * q)), "sigma": sigma, "q": q}


_everyday = partial(Model, group=EVERYDAY)
MODELS = (
    _everyday(
        "exponential",
        "Exponential",
        (SCALE,),
        lambda t, scale: power(t, scale, 1).law(),
        r"H(t) = t/\alpha",
        use="Age makes no difference: shocks, or a mix of old and new parts",
        presets={"constant": (1,)},
        as_rate=AsRate("Constant rate", lambda factor, scale: {"scale": scale / factor}),
        inverse=lambda H, scale: scale * H,
    ),
    _everyday(
        "weibull",
        "Weibull",
        (WEIBULL_SCALE, SHAPE),
        lambda t, scale, shape: power(t, scale, shape).law(),
        r"H(t) = (t/\eta)^\beta",
        use="The first to try: a rate that only falls or only rises",
        presets={"increasing": (1, 2.5), "decreasing": (1, 0.6), "constant": (1, 1)},
        as_rate=AsRate("Crow-AMSAA power law", lambda factor, scale, shape: {"scale": scale / factor ** (1 / shape)}),
        inverse=lambda H, scale, shape: scale * H ** (1 / shape),
    ),
    _everyday(
        "weibull3",
        "Threshold Weibull",
        (WEIBULL_SCALE, SHAPE, replace(THRESHOLD, domain=record.NON_NEGATIVE)),
        _threshold_weibull,
        r"H(t) = \left(\frac{t - \tau}{\eta}\right)^\beta",
        use="No failure can happen before some age, as in fatigue",
        presets={"increasing": (1, 2, 0.3)},
        contains={"weibull": lambda scale, shape: {"scale": scale, "shape": shape, "threshold": 0}},
        inverse=lambda H, scale, shape, threshold: threshold + scale * H ** (1 / shape),
    ),
    _everyday(
        "lognormal",
        "Lognormal",
        (MU, SIGMA),
        lognormal,
        r"\ln T \sim \mathcal N(\mu, \sigma^2)",
        use="Cracks, corrosion and repair times: a rate with a hump",
        presets={"unimodal": (0, 0.8)},
        inverse=lambda H, mu, sigma: np.exp(mu - sigma * special.ndtri_exp(-H)),
    ),
    _everyday(
        "loglogistic",
        "Log-logistic",
        (SCALE, SHAPE),
        lambda t, scale, shape: power(t, scale, shape).log1p().law(),
        r"H(t) = \ln\left(1 + (t/\alpha)^\beta\right)",
        use="Like the lognormal, with a longer tail",
        presets={"unimodal": (1, 3), "decreasing": (0.3, 0.9)},
    ),
    _everyday(
        "gamma",
        "Gamma",
        (SCALE, SHAPE),
        lambda t, scale, shape: generalized_gamma(t, np.log(scale) + np.log(shape), shape**-0.5, shape**-0.5),
        r"f(t) = \frac{(t/\alpha)^{\beta-1} e^{-t/\alpha}}{\alpha\,\Gamma(\beta)}",
        use="Failure after several hits; the rate levels off",
        presets={"increasing": (0.3, 3), "decreasing": (1.5, 0.6), "constant": (1, 1)},
    ),
    _everyday(
        "inverse_gaussian",
        "Inverse Gaussian",
        (time_scale("mean", "μ mean"), time_scale("shape", "λ shape", (0.02, 20))),
        inverse_gaussian,
        r"f(t) = \sqrt{\frac{\lambda}{2\pi t^3}}\, \exp\left(-\frac{\lambda (t-\mu)^2}{2\mu^2 t}\right)",
        use="Wear that drifts to a threshold",
        presets={"unimodal": (1, 1.5)},
        contains={"levy": lambda scale: {"mean": FAR * scale, "shape": scale}},
    ),
    _everyday(
        "generalized_gamma",
        "Generalized gamma",
        (MU, SIGMA, Parameter("q", "q shape", (-3, 4), record.REAL)),
        generalized_gamma,
        r"q^{-2} \exp\left(q\,\frac{\ln T - \mu}{\sigma}\right) \sim \mathrm{Gamma}(q^{-2})",
        "Stacy (1962), in Prentice's form",
        use="Spans the Weibull, lognormal and gamma, given many failures",
        presets={
            "bathtub": (0.3, 0.6, 3),
            "unimodal": (0, 0.6, -0.3),
            "increasing": (0, 0.4, 1),
            "decreasing": (0, 1.5, 1),
            "constant": (0, 1, 1),
        },
        contains={
            "weibull": lambda scale, shape: {"mu": np.log(scale), "sigma": 1 / shape, "q": 1},
            "lognormal": lambda mu, sigma: {"mu": mu, "sigma": sigma, "q": 0},
            "gamma": lambda scale, shape: {"mu": np.log(scale * shape), "sigma": shape**-0.5, "q": shape**-0.5},
            "power_function": lambda p, eta: _power_law_in_generalized_gamma(p, eta, 1e5),
            "pareto": lambda shape, threshold: _power_law_in_generalized_gamma(shape, threshold, -1e5),
        },
    ),
)
