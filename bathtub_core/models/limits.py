"""Distributions that catalogue models turn into at their edges. They are fitted, and named, only as such."""

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.classic import SCALE, SHAPE, THRESHOLD
from bathtub_core.models.finite_life import ETA, log_gap, power_function
from bathtub_core.models.laws import Law, Numeric, Risk, cumulative_hazard, log_complement, power
from bathtub_core.models.record import FAR, Model, Parameter


def _frechet(t: Array, scale: Numeric, shape: Numeric) -> Law:
    log_g = shape * (np.log(scale) - np.log(t))
    return Law(lambda: -log_complement(-np.exp(log_g)), log_pdf=np.log(shape) - np.log(t) + log_g - np.exp(log_g))


def _levy(t: Array, scale: Numeric) -> Law:
    z = np.sqrt(scale / (2 * t))
    H = cumulative_hazard(special.erfc(z), special.erf(z))
    return Law(H, log_pdf=np.log(z / np.sqrt(np.pi)) - np.log(t) - z * z)


def _pareto(t: Array, shape: Numeric, threshold: Numeric) -> Law:
    H = shape * np.log(np.maximum(t / threshold, 1))
    return Law(H, np.where(t < threshold, -np.inf, np.log(shape) - np.log(t)))


def _delayed_weibull(t: Array, shape: Numeric, threshold: Numeric) -> Law:
    inner = _pareto(t, shape, threshold)
    return Law(np.expm1(inner.H), inner.log_hazard + inner.H)


MODELS = (
    Model("uniform", "Uniform", (ETA,), lambda t, eta: power_function(t, 1, eta), max_life="longest"),
    Model("square_root", "Square-root law", (ETA,), lambda t, eta: power_function(t, 0.5, eta), max_life="longest"),
    Model(
        "uniform_with_shocks",
        "Uniform life with random failures",
        (Parameter("rate", "λ random-failure rate", time_power=-1), ETA),
        lambda t, rate, eta: Law(rate * t - log_gap(t, eta), log_pdf=np.log((1 + rate * (eta - t)) / eta) - rate * t),
        max_life="longest",
    ),
    Model("frechet", "Fréchet", (SCALE, SHAPE), _frechet),
    Model("levy", "Lévy", (SCALE,), _levy),
    Model("pareto", "Pareto", (SHAPE, THRESHOLD), _pareto),
    Model("delayed_weibull", "Weibull truncated at a failure-free life", (SHAPE, THRESHOLD), _delayed_weibull),
    Model(
        "lomax",
        "Lomax",
        (SCALE, SHAPE),
        lambda t, scale, shape: power(t, scale, 1).log1p().times(shape).law(),
        contains={"exponential": lambda scale: {"scale": FAR * scale, "shape": FAR}},
    ),
    Model(
        "burr",
        "Burr XII",
        (SCALE, SHAPE, Parameter("k", "k weight")),
        lambda t, scale, shape, k: Risk.burr(t, scale, shape, k).law(t),
        contains={
            "weibull": lambda scale, shape: {"scale": scale * FAR ** (1 / shape), "shape": shape, "k": FAR},
            "loglogistic": lambda **values: values | {"k": 1},
        },
        spike=lambda t, sharpness: {"scale": t, "shape": sharpness},
    ),
    Model("rayleigh", "Rayleigh", (SCALE,), lambda t, scale: power(t, scale, 2).law()),
    Model(
        "linear_hazard",
        "Linear hazard",
        (Parameter("rate", "θ initial hazard", time_power=-1), Parameter("slope", "δ slope", time_power=-2)),
        lambda t, rate, slope: Law(rate * t + slope * t * t / 2, np.log(rate + slope * t)),
        contains={
            "exponential": lambda scale: {"rate": 1 / scale, "slope": 1 / FAR},
            "rayleigh": lambda scale: {"rate": 1 / FAR, "slope": 2 / scale**2},
        },
    ),
    Model(
        "exponentiated_gompertz",
        "Exponentiated Gompertz",
        (SCALE, SHAPE),
        lambda t, scale, shape: power(t, scale, 1).expm1().exponentiated(shape),
    ),
)
