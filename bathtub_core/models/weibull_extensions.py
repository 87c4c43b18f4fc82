"""Weibull distributions with one more bend."""

import numpy as np

from bathtub_core.data import Array
from bathtub_core.models.laws import Growth, Law, Numeric, log_complement, power
from bathtub_core.models.record import FAR, NON_NEGATIVE, PAPERS, AsRate, Model, Parameter, Values, time_scale

ALPHA_SCALE = time_scale("alpha", "α scale")
BETA_SHAPE = Parameter("beta", "β shape")
THETA_POWER = Parameter("theta", "θ exponent", (0.05, 20))


def _power_generalized_shape(alpha: float, beta: float, lam: float) -> tuple[str, tuple[float, ...]]:
    """The hazard goes as t^(beta - 1) at first and as t^(alpha·beta - 1) in the end."""
    first, last = round(beta - 1, 14), round(alpha * beta - 1, 14)
    if first * last < 0:
        return "bathtub" if first < 0 else "unimodal", (np.exp((np.log(-first / last) - np.log(lam)) / beta),)
    return "constant" if first + last == 0 else "increasing" if first + last > 0 else "decreasing", ()


def _idub_inverse(H: Array, alpha: Numeric, beta: Numeric, theta: Numeric) -> Array:
    log_share = log_complement(-H) / theta  # ln F at theta = 1
    g = np.where(H > 600, H + np.log(theta), -log_complement(log_share))
    return alpha * np.exp(np.where(log_share < -36, log_share, np.log(np.log1p(g))) / beta)


def _power_function_limit(p: float, eta: float) -> Values:
    return {"alpha": eta * (1 + 20 / FAR), "beta": FAR, "theta": p / FAR}


def _frechet_limit(scale: float, shape: float, g: float, log_base: float, rate: float) -> Values:
    """Far in its tail, exp(-g(t)) falls as a power of t. Match that power where g(scale) = g."""
    beta = shape / rate
    return {"alpha": scale * np.exp(-log_base / beta), "beta": beta, "theta": np.exp(g)}


def _mwe_near_weibull(scale: float, shape: float, z: float) -> Values:
    """Matches a Weibull's H and slope at its scale, where (t/alpha)^beta = z."""
    beta = shape * -np.expm1(-z) / z
    alpha = scale * z ** (-1 / beta)
    return {"alpha": alpha, "beta": beta, "lam": 1 / (alpha * np.expm1(z))}


MODELS = (
    Model(
        "power_generalized_weibull",
        "Power generalized Weibull",
        (
            Parameter("alpha", "α late shape"),
            Parameter("beta", "β early shape"),
            Parameter("lam", "λ rate", (0.02, 50), time_power=-1, power_by="beta"),
        ),
        lambda t, alpha, beta, lam: power(t, 1, beta).times(lam).log1p().times(alpha).expm1().law(),
        r"H(t) = (1 + \lambda t^\beta)^\alpha - 1",
        "Dimitrakopoulou, Adamidis and Loukas (2007)",
        use="A chain of Weibull parts; gives a hump or a gentle bathtub",
        group=PAPERS,
        presets={
            "bathtub": (9, 0.7, 0.1),
            "unimodal": (0.2, 3, 20),
            "increasing": (1.5, 1.5, 0.6),
            "decreasing": (0.8, 0.8, 1.5),
            "constant": (1, 1, 1),
        },
        contains={
            "weibull": lambda scale, shape: {"alpha": 1, "beta": shape, "lam": scale**-shape},
            "exponential_power": lambda alpha, beta: {"alpha": FAR, "beta": beta, "lam": alpha**-beta / FAR},
            "delayed_weibull": lambda shape, threshold: {"alpha": shape / 40, "beta": 40, "lam": threshold**-40},
        },
        inverse=lambda H, alpha, beta, lam: np.exp(
            ((z := np.log1p(H) / alpha) + log_complement(-z) - np.log(lam)) / beta
        ),
        shape=_power_generalized_shape,
    ),
    Model(
        "idub",
        "IDUB",
        (ALPHA_SCALE, BETA_SHAPE, THETA_POWER),
        lambda t, alpha, beta, theta: power(t, alpha, beta).expm1().exponentiated(theta),
        r"F(t) = \left[1 - \exp\left(1 - e^{(t/\alpha)^\beta}\right)\right]^\theta",
        "Barriga, Louzada-Neto and Cancho (2007)",
        use="One formula for rising, falling, hump and bathtub",
        group=PAPERS,
        presets={
            "bathtub": (1.5, 2, 0.25),
            "increasing": (1, 0.8, 2),
            "unimodal": (0.05, 0.15, 15),
            "decreasing": (0.5, 0.15, 4),
            "other": (0.3, 0.3, 5),
        },
        contains={
            "exponential_power": lambda alpha, beta: {"alpha": alpha, "beta": beta, "theta": 1},
            "power_function": _power_function_limit,
            "frechet": lambda scale, shape: _frechet_limit(scale, shape, 25, np.log(np.log(26)), 26 * np.log(26)),
        },
        inverse=_idub_inverse,
    ),
    Model(
        "exponential_power",
        "Exponential power",
        (ALPHA_SCALE, BETA_SHAPE),
        lambda t, alpha, beta: power(t, alpha, beta).expm1().law(),
        r"H(t) = e^{(t/\alpha)^\beta} - 1",
        "Smith and Bain (1975)",
        use="A two-parameter bathtub with no maximum life",
        presets={"bathtub": (1, 0.65), "increasing": (1, 1.5), "decreasing": (1, 0.15)},
        inverse=lambda H, alpha, beta: alpha * np.log1p(H) ** (1 / beta),
    ),
    Model(
        "exponentiated_weibull",
        "Exponentiated Weibull",
        (ALPHA_SCALE, BETA_SHAPE, THETA_POWER),
        lambda t, alpha, beta, theta: power(t, alpha, beta).exponentiated(theta),
        r"F(t) = \left[1 - e^{-(t/\alpha)^\beta}\right]^\theta",
        "Mudholkar and Srivastava (1993)",
        use="The classic extension of the Weibull, to a bathtub or a hump",
        presets={
            "bathtub": (1.5, 4, 0.12),
            "unimodal": (0.1, 0.5, 8),
            "increasing": (1, 2, 1.5),
            "decreasing": (1, 0.7, 0.9),
            "constant": (1, 1, 1),
        },
        contains={
            "weibull": lambda scale, shape: {"alpha": scale, "beta": shape, "theta": 1},
            "power_function": _power_function_limit,
            "frechet": lambda scale, shape: _frechet_limit(scale, shape, 40, np.log(40), 40),
        },
    ),
    Model(
        "enh",
        "Exponentiated Nadarajah–Haghighi",
        (
            Parameter("alpha", "α shape"),
            Parameter("beta", "β exponent", (0.1, 20)),
            Parameter("lam", "λ rate", (0.02, 50), time_power=-1),
        ),
        lambda t, alpha, beta, lam: power(t, 1 / lam, 1).log1p().times(alpha).expm1().exponentiated(beta),
        r"F(t) = \left[1 - \exp\left(1 - (1 + \lambda t)^\alpha\right)\right]^\beta",
        "Lemonte (2013)",
        use="A bathtub or a hump that extends the exponential",
        presets={
            "bathtub": (5, 0.4, 0.15),
            "unimodal": (0.5, 4, 10),
            "increasing": (2, 2, 0.6),
            "decreasing": (0.7, 0.8, 2),
            "constant": (1, 1, 1),
        },
        contains={
            "exponential": lambda scale: {"alpha": 1, "beta": 1, "lam": 1 / scale},
            "exponentiated_gompertz": lambda scale, shape: {"alpha": FAR, "beta": shape, "lam": 1 / (FAR * scale)},
            "frechet": lambda scale, shape: {
                "alpha": shape / 40,
                "beta": np.exp(39),
                "lam": 40 ** (40 / shape) / scale,
            },
        },
    ),
    Model(
        "mwe",
        "Modified Weibull extension",
        (ALPHA_SCALE, BETA_SHAPE, Parameter("lam", "λ rate", (0.02, 20), time_power=-1)),
        lambda t, alpha, beta, lam: power(t, alpha, beta).expm1().times(lam * alpha).law(),
        r"H(t) = \lambda\alpha\left(e^{(t/\alpha)^\beta} - 1\right)",
        "Xie, Tang and Goh (2002)",
        use="A bathtub whose wear-out is steep",
        presets={"bathtub": (0.2, 0.55, 0.6), "increasing": (1, 1.5, 0.8), "decreasing": (5, 0.2, 0.4)},
        contains={
            "exponential_power": lambda alpha, beta: {"alpha": alpha, "beta": beta, "lam": 1 / alpha},
            "weibull": lambda scale, shape: _mwe_near_weibull(scale, shape, 1 / FAR),
        },
        as_rate=AsRate("Modified Weibull extension", lambda factor, lam, **_: {"lam": factor * lam}),
        starts={"weibull": lambda scale, shape: [_mwe_near_weibull(scale, shape, z) for z in (0.3, 2, 6, 20)]},
    ),
    Model(
        "modified_weibull",
        "Modified Weibull",
        (
            Parameter("a", "a level", (0.02, 10), time_power=-1, power_by="b"),
            Parameter("b", "b shape"),
            Parameter("lam", "λ acceleration", (0.02, 10), NON_NEGATIVE, time_power=-1),
        ),
        lambda t, a, b, lam: Growth(np.log(a) + b * np.log(t) + lam * t, np.log(b / t + lam)).law(),
        r"H(t) = a\,t^b e^{\lambda t}",
        "Lai, Xie and Murthy (2003)",
        use="A Weibull whose rate is later driven up exponentially",
        presets={
            "bathtub": (0.3, 0.35, 2),
            "increasing": (0.5, 1.5, 1),
            "decreasing": (1, 0.6, 0),
            "constant": (1, 1, 0),
        },
        as_rate=AsRate("Modified Weibull", lambda factor, a, **_: {"a": factor * a}),
        contains={"weibull": lambda scale, shape: {"a": scale**-shape, "b": shape, "lam": 0}},
    ),
    Model(
        "flexible_weibull",
        "Flexible Weibull",
        (Parameter("alpha", "α late rate", (0.05, 10), time_power=-1), time_scale("beta", "β early delay", (0.005, 5))),
        lambda t, alpha, beta: Growth(alpha * t - beta / t, np.log(alpha * t * t + beta) - 2 * np.log(t)).law(),
        r"H(t) = e^{\alpha t - \beta/t}",
        "Bebbington, Lai and Zitikis (2007)",
        use="An early hump, a lull, and then wear-out",
        presets={"other": (0.8, 0.15), "increasing": (1, 1)},
    ),
    Model(
        "hjorth",
        "Hjorth",
        (
            Parameter("delta", "δ wear-out slope", (0.02, 20), NON_NEGATIVE, time_power=-2),
            Parameter("theta", "θ initial hazard", (0.1, 50), time_power=-1),
            Parameter("beta", "β settling rate", (0.1, 200), time_power=-1),
        ),
        lambda t, delta, theta, beta: Law(
            delta * t * t / 2 + theta * np.log1p(beta * t) / beta, np.log(delta * t + theta / (1 + beta * t))
        ),
        r"h(t) = \delta t + \frac{\theta}{1 + \beta t}",
        "Hjorth (1980)",
        use="Fading early failures plus steady wear",
        presets={"bathtub": (1.5, 4, 25), "increasing": (2, 0.3, 1), "decreasing": (0, 3, 1)},
        as_rate=AsRate("Hjorth", lambda factor, delta, theta, **_: {"delta": factor * delta, "theta": factor * theta}),
        contains={
            "lomax": lambda scale, shape: {"delta": 0, "theta": shape / scale, "beta": 1 / scale},
            "linear_hazard": lambda rate, slope: {"delta": slope, "theta": rate, "beta": 1 / FAR},
        },
    ),
)
