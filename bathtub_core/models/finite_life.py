"""Models under which no unit outlives a maximum life, eta."""

from dataclasses import replace
from functools import partial

import numpy as np

from bathtub_core.data import Array
from bathtub_core.models import special_laws
from bathtub_core.models.laws import Growth, Law, Numeric, cumulative_hazard, log_complement
from bathtub_core.models.record import FAR, FROM_ONE, NON_NEGATIVE, PAPERS, Model, Parameter, time_scale

ETA = time_scale("eta", "η maximum life", (0.2, 5))
EARLY_SHAPE = Parameter("alpha", "α early shape", (0.1, 5))
WEAR_SHAPE = Parameter("beta", "β wear-out shape", (0.01, 3))


def log_gap(t: Array, eta: Numeric) -> Array:
    """ln(1 - t/eta), exact at both ends."""
    return np.where(t < eta / 2, np.log1p(-t / eta), np.log((eta - t) / eta))


def _fire(t: Array, alpha: Numeric, beta: Numeric, lam: Numeric, eta: Numeric) -> Law:
    gap = np.where(beta > 0, eta - t, eta)
    log_H = np.log(lam) + alpha * (np.log(t) - np.log(eta)) - beta * np.where(beta > 0, log_gap(t, eta), 0)
    return Growth(log_H, np.log(alpha / t + beta / gap)).law()


def _fire_shape(alpha: float, beta: float, eta: float, **_: float) -> tuple[str, tuple[float, ...]]:
    """Table 2 of the paper, and its equation 5 rearranged so that alpha = beta is no special case."""
    if alpha < 1 and beta > 0:
        scale = beta - alpha + 1
        return "bathtub", (eta * alpha * (1 - alpha) / (np.sqrt(alpha * beta * scale) + alpha * scale),)
    return "decreasing" if alpha < 1 else "constant" if (alpha, beta) == (1, 0) else "increasing", ()


def _fsm(t: Array, beta: Numeric, scale: Numeric, eta: Numeric) -> Law:
    early_H, early_hazard = beta * np.log1p(t / scale), beta / (t + scale)
    return Law(early_H - log_gap(t, eta), log_pdf=np.log1p(early_hazard * (eta - t)) - np.log(eta) - early_H)


def _bt(t: Array, beta: Numeric, eta: Numeric) -> Law:
    slope = (1 + 2 * beta) / eta
    root = np.sqrt(beta * beta + slope * t)
    H = cumulative_hazard(slope * t / (beta + root), slope * (eta - t) / (1 + beta + root))
    return Law(H, log_pdf=np.log(slope / (2 * root)))


def _bt_shape(beta: float, eta: float) -> tuple[str, tuple[float, ...]]:
    return ("bathtub", (eta * (1 - beta) * (1 + 3 * beta) / (4 + 8 * beta),)) if beta < 1 else ("increasing", ())


def _bt_increasing(t: Array, gamma: Numeric, eta: Numeric) -> Law:
    slope = (2 * gamma - 1) / eta
    root = np.sqrt((gamma - 1) ** 2 + slope * (eta - t))
    sf = np.where(t < eta, slope * (eta - t) / (root + (gamma - 1)), 0)
    return Law(cumulative_hazard(slope * t / (gamma + root), sf), log_pdf=np.log(slope / (2 * root)))


def power_function(t: Array, p: Numeric, eta: Numeric) -> Law:
    log_cdf = p * np.log(t / eta)
    return Law(lambda: -log_complement(log_cdf), log_pdf=log_cdf + np.log(p) - np.log(t))


_fire_model = partial(Model, origin="Wang, Yu and Li (2015)", group=PAPERS, shape=_fire_shape, max_life="rule")
_bt_model = partial(Model, origin="Haupt and Schäbe (1997)", group=PAPERS, max_life="longest")
MODELS = (
    _fire_model(
        "fire",
        "FIRE",
        (EARLY_SHAPE, replace(WEAR_SHAPE, domain=NON_NEGATIVE), Parameter("lam", "λ level"), ETA),
        _fire,
        r"H(t) = \lambda\,\frac{(t/\eta)^\alpha}{(1 - t/\eta)^\beta}",
        use="A bathtub that ends steeply at a maximum life",
        presets={
            "bathtub": (0.54, 0.2, 0.85, 1),
            "increasing": (2, 0.3, 1.5, 1),
            "decreasing": (0.6, 0, 1.5, 1),
            "constant": (1, 0, 1, 1),
        },
        contains={
            "weibull": lambda scale, shape: {"alpha": shape, "beta": 0, "lam": scale**-shape},
            "modified_weibull": lambda a, b, lam: {"alpha": b, "beta": lam * 1e7, "lam": a * 1e7**b, "eta": 1e7},
            "fire3": lambda alpha, beta, eta: {"alpha": alpha, "beta": beta, "lam": 1, "eta": eta},
            "dtm": lambda alpha, sigma, eta: {"alpha": alpha, "beta": alpha, "lam": (eta / sigma) ** alpha, "eta": eta},
        },
        end=lambda values: np.where(values["beta"] > 0, values["eta"], np.inf),
    ),
    _fire_model(
        "fire3",
        "Three-parameter FIRE",
        (EARLY_SHAPE, WEAR_SHAPE, ETA),
        lambda t, alpha, beta, eta: _fire(t, alpha, beta, 1, eta),
        r"H(t) = \frac{(t/\eta)^\alpha}{(1 - t/\eta)^\beta}",
        use="FIRE with one parameter less, for small samples",
        presets={"bathtub": (0.57, 0.18, 1), "increasing": (2, 0.5, 1)},
        contains={"weibull": lambda scale, shape: {"alpha": shape, "beta": 1 / FAR, "eta": scale}},
    ),
    Model(
        "dtm",
        "Transformed Weibull (DTM)",
        (Parameter("alpha", "α shape", (0.1, 5)), time_scale("sigma", "σ scale", (0.1, 20)), ETA),
        lambda t, alpha, sigma, eta: _fire(t, alpha, alpha, (eta / sigma) ** alpha, eta),
        r"H(t) = \left(\frac{t}{\sigma\,(1 - t/\eta)}\right)^\alpha",
        "Mudholkar, Asubonteng and Hutson (2009)",
        use="A Weibull squeezed under a maximum life",
        presets={"bathtub": (0.4, 3, 1), "increasing": (1.5, 1.5, 1)},
        contains={"weibull": lambda scale, shape: {"alpha": shape, "sigma": scale, "eta": FAR}},
        shape=lambda alpha, sigma, eta: _fire_shape(alpha, alpha, eta),
        max_life="rule",
    ),
    Model(
        "fsm",
        "Finite support (FSM)",
        (Parameter("beta", "β early weight", (0.02, 10)), time_scale("scale", "α early scale", (0.002, 2)), ETA),
        _fsm,
        r"h(t) = \frac{\beta}{t + \alpha} + \frac{1}{\eta - t}",
        "Jiang (2013)",
        use="A bathtub with a finite first rate and a maximum life",
        presets={"bathtub": (0.2, 0.02, 1), "increasing": (0.5, 1, 1)},
        contains={
            "uniform_with_shocks": lambda rate, eta: {"beta": rate * FAR, "scale": FAR, "eta": eta},
            "uniform": lambda eta: {"beta": 1 / FAR, "scale": 1, "eta": eta},
            "lomax": lambda scale, shape: {"beta": shape, "scale": scale, "eta": FAR},
        },
        max_life="rule",
    ),
    Model(
        "beta",
        "Beta",
        (Parameter("p", "p early shape"), Parameter("q", "q late shape"), ETA),
        special_laws.beta,
        r"f(t) \propto (t/\eta)^{p-1} (1 - t/\eta)^{q-1}",
        use="Any spread of lives under a maximum life",
        presets={"bathtub": (0.5, 0.7, 1), "increasing": (2, 3, 1)},
        contains={
            "power_function": lambda p, eta: {"p": p, "q": 1, "eta": eta},
            "gamma": lambda scale, shape: {"p": shape, "q": 1e6 * (1 + shape), "eta": 1e6 * (1 + shape) * scale},
        },
        max_life="rule",
    ),
    _bt_model(
        "bt",
        "BT",
        (Parameter("beta", "β shape", (0.01, 10), NON_NEGATIVE), ETA),
        _bt,
        r"F(t) = -\beta + \sqrt{\beta^2 + (1 + 2\beta)\,t/\eta}",
        use="The simplest bathtub: two parameters and a maximum life",
        presets={"bathtub": (0.1, 1), "increasing": (2, 1)},
        contains={
            "uniform": lambda eta: {"beta": FAR, "eta": eta},
            "square_root": lambda eta: {"beta": 0, "eta": eta},
        },
        inverse=lambda H, beta, eta: eta * (p := -np.expm1(-H)) * (p + 2 * beta) / (1 + 2 * beta),
        shape=_bt_shape,
    ),
    _bt_model(
        "bt_increasing",
        "Increasing BT",
        (Parameter("gamma", "γ shape", (1.02, 10), FROM_ONE), ETA),
        _bt_increasing,
        r"F(t) = \gamma - \sqrt{\gamma^2 - (2\gamma - 1)\,t/\eta}",
        use="A rate that rises to a maximum life",
        presets={"increasing": (1.5, 1)},
        contains={"uniform": lambda eta: {"gamma": FAR, "eta": eta}},
        spike=lambda t, sharpness: {"gamma": 1 + 1 / sharpness},
    ),
    Model(
        "power_function",
        "Power function",
        (Parameter("p", "p shape"), ETA),
        power_function,
        r"F(t) = (t/\eta)^p",
        "Mukherjee and Islam (1983)",
        use="Failures that run right up to a hard end",
        presets={"bathtub": (0.5, 1), "increasing": (2, 1)},
        inverse=lambda H, p, eta: eta * np.exp(log_complement(-H) / p),
        max_life="longest",
    ),
)
