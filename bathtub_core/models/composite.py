"""Two things at once: hazards that add, and populations that mix."""

import operator
from functools import reduce

import numpy as np

from bathtub_core.data import Array
from bathtub_core.models import record
from bathtub_core.models.classic import SCALE, SHAPE
from bathtub_core.models.laws import Law, Numeric, Risk, cumulative_hazard, log_add, power
from bathtub_core.models.modes import all_modes
from bathtub_core.models.record import EVERYDAY, FAR, AsRate, Model, Parameter, components_ordered_by, time_scale

EARLY, LATE = (0.2, 3), (1, 100)
PHASES = "Early failures", "Random failures", "Wear-out"


def _mixture(t: Array, weight: Numeric, scale1: Numeric, shape1: Numeric, scale2: Numeric, shape2: Numeric) -> Law:
    one, two = power(t, scale1, shape1).law(), power(t, scale2, shape2).law()
    first, second = np.log(weight), np.log1p(-weight)

    def H() -> Array:
        cdf = -weight * np.expm1(-one.H) - (1 - weight) * np.expm1(-two.H)
        return np.where(cdf < 0.5, -np.log1p(-cdf), -log_add(first - one.H, second - two.H))

    return Law(H, log_pdf=log_add(first + one.log_pdf, second + two.log_pdf))


def _defective(t: Array, fraction: Numeric, scale: Numeric, shape: Numeric) -> Law:
    weak = power(t, scale, shape).law()
    H = cumulative_hazard(-fraction * np.expm1(-weak.H), 1 - fraction + fraction * np.exp(-weak.H))
    return Law(np.where(fraction == 1, weak.H, H), log_pdf=np.log(fraction) + weak.log_pdf)


def _phases(t: Array, scale1: Numeric, shape1: Numeric, rate: Numeric, scale2: Numeric, shape2: Numeric) -> list[Risk]:
    shocks = Risk(H := rate * t, H, lambda: np.log(rate) + np.log(t))
    return [Risk.weibull(t, scale1, shape1), shocks, Risk.weibull(t, scale2, shape2)]


def _new_modified(t: Array, alpha: Numeric, beta: Numeric, gamma: Numeric, theta: Numeric, lam: Numeric) -> Law:
    wear = Risk.of(np.log(beta) + gamma * np.log(t) + (speeding := lam * t), gamma + speeding)
    return (Risk.of(np.log(alpha) + theta * np.log(t), theta) + wear).law(t)


MODELS = (
    Model(
        "additive_weibull",
        "Additive Weibull",
        (
            time_scale("scale1", "α₁ early scale", (0.05, 20)),
            Parameter("shape1", "β₁ early shape", EARLY),
            time_scale("scale2", "α₂ wear-out scale", (0.3, 3)),
            Parameter("shape2", "β₂ wear-out shape", LATE),
        ),
        all_modes,
        r"H(t) = (t/\alpha_1)^{\beta_1} + (t/\alpha_2)^{\beta_2}",
        "Xie and Lai (1995)",
        use="Two causes at once: early failures and wear-out",
        presets={"bathtub": (2, 0.5, 1.2, 6), "increasing": (2, 1.5, 1.2, 6), "decreasing": (2, 0.5, 1.5, 1)},
        contains={
            "weibull": lambda scale, shape: {"scale1": scale, "shape1": shape, "scale2": FAR, "shape2": shape + 1}
        },
        as_rate=AsRate(
            "Additive Weibull",
            lambda factor, scale1, shape1, scale2, shape2: {
                "scale1": scale1 / factor ** (1 / shape1),
                "scale2": scale2 / factor ** (1 / shape2),
            },
        ),
        spike=lambda t, sharpness: {"scale2": t, "shape2": sharpness},
        ordered=components_ordered_by("shape"),
    ),
    Model(
        "three_phase",
        "Three-phase bathtub",
        (
            time_scale("scale1", "α₁ early scale", (0.5, 200)),
            Parameter("shape1", "β₁ early shape", (0.15, 0.95)),
            Parameter("rate", "λ random rate", (0.02, 5), record.NON_NEGATIVE, time_power=-1),
            time_scale("scale2", "α₂ wear-out scale", (0.3, 3)),
            Parameter("shape2", "β₂ wear-out shape", (1.5, 30)),
        ),
        lambda t, **values: reduce(operator.add, _phases(t, **values)).law(t),
        r"H(t) = (t/\alpha_1)^{\beta_1} + \lambda t + (t/\alpha_2)^{\beta_2}",
        use="The textbook curve, for teaching and what-ifs: early, random and wear-out failures",
        presets={"bathtub": (1, 0.5, 1.5, 1.2, 7)},
        contains={"additive_weibull": lambda **values: values | {"rate": 1 / FAR}},
        spike=lambda t, sharpness: {"scale2": t, "shape2": sharpness},
        ordered=components_ordered_by("shape"),
        parts=lambda t, **values: dict(zip(PHASES, _phases(t, **values), strict=True)),
    ),
    Model(
        "nmw",
        "New modified Weibull",
        (
            Parameter("alpha", "α early level", (0.05, 10), time_power=-1, power_by="theta"),
            Parameter("beta", "β wear-out level", (1e-6, 2), time_power=-1, power_by="gamma"),
            Parameter("gamma", "γ wear-out shape", (0.05, 20)),
            Parameter("theta", "θ early shape", (0.2, 5)),
            Parameter("lam", "λ acceleration", (0.1, 20), time_power=-1),
        ),
        _new_modified,
        r"H(t) = \alpha t^\theta + \beta t^\gamma e^{\lambda t}",
        "Almalki and Yuan (2013)",
        use="A long, flat bottom and a sudden end; needs many failures",
        presets={"bathtub": (0.7, 0.002, 1, 0.5, 5), "increasing": (0.5, 0.05, 2, 1.5, 2)},
        contains={
            "additive_weibull": lambda scale1, shape1, scale2, shape2: (
                {"alpha": scale1**-shape1, "theta": shape1, "beta": scale2**-shape2, "gamma": shape2, "lam": 1 / FAR}
            ),
            "modified_weibull": lambda a, b, lam: {"alpha": 1 / FAR, "theta": 1, "beta": a, "gamma": b, "lam": lam},
        },
        as_rate=AsRate(
            "New modified Weibull", lambda factor, alpha, beta, **_: {"alpha": factor * alpha, "beta": factor * beta}
        ),
        spike=lambda t, sharpness: {"beta": 1, "gamma": sharpness, "lam": 1 / FAR},
    ),
    Model(
        "abxii",
        "Additive Burr XII",
        (
            Parameter("c1", "c₁ early shape", EARLY),
            time_scale("s1", "s₁ early scale"),
            Parameter("k1", "k₁ early weight", (0.05, 10)),
            Parameter("c2", "c₂ wear-out shape", LATE),
            time_scale("s2", "s₂ wear-out scale", (0.3, 3)),
            Parameter("k2", "k₂ wear-out weight", (0.02, 10)),
        ),
        lambda t, c1, s1, k1, c2, s2, k2: (Risk.burr(t, s1, c1, k1) + Risk.burr(t, s2, c2, k2)).law(t),
        r"H(t) = k_1 \ln\left(1 + (t/s_1)^{c_1}\right) + k_2 \ln\left(1 + (t/s_2)^{c_2}\right)",
        "Wang (2000)",
        use="Two causes that each fade; needs very many failures",
        presets={
            "bathtub": (0.6, 1, 1, 6, 2.5, 10),
            "other": (0.6, 1, 1, 8, 1.2, 0.6),
            "unimodal": (2, 1, 1, 3, 1, 1),
            "decreasing": (0.6, 1, 1, 1, 2, 3),
        },
        contains={
            "additive_weibull": lambda scale1, shape1, scale2, shape2: (
                {"c1": shape1, "s1": scale1 * FAR ** (1 / shape1), "k1": FAR}
                | {"c2": shape2, "s2": scale2 * FAR ** (1 / shape2), "k2": FAR}
            ),
            "burr": lambda scale, shape, k: {"c1": shape, "s1": scale, "k1": k, "c2": 9, "s2": 1, "k2": 1 / FAR},
        },
        spike=lambda t, sharpness: {"s2": t, "c2": sharpness, "k2": 1},
        ordered=components_ordered_by("c"),
    ),
    Model(
        "weibull_mixture",
        "Weibull mixture",
        (
            Parameter("weight", "w share of weak units", (0.05, 0.95), record.SHARE),
            time_scale("scale1", "α₁ weak scale", (0.02, 2)),
            Parameter("shape1", "β₁ weak shape", (0.3, 10)),
            time_scale("scale2", "α₂ strong scale", (0.3, 3)),
            Parameter("shape2", "β₂ strong shape", (0.5, 50)),
        ),
        _mixture,
        r"S(t) = w\,e^{-(t/\alpha_1)^{\beta_1}} + (1 - w)\,e^{-(t/\alpha_2)^{\beta_2}}",
        use="Two populations, such as a weak batch among sound units",
        group=EVERYDAY,
        presets={
            "bathtub": (0.3, 0.05, 1, 1.2, 3),
            "other": (0.3, 0.2, 2.5, 1.2, 5),
            "decreasing": (0.4, 0.2, 1, 1.5, 1),
            "increasing": (0.5, 1, 2, 1.05, 2),
            "unimodal": (0.8, 0.5, 2, 2, 1),
        },
        contains={
            "weibull_defective": lambda fraction, scale, shape: (
                {"weight": min(fraction, 1 - 1 / FAR), "scale1": scale, "shape1": shape, "scale2": FAR, "shape2": 2}
            )
        },
        spike=lambda t, sharpness: {"weight": 0.5, "scale2": t, "shape2": sharpness},
        ordered=components_ordered_by("scale"),
    ),
    Model(
        "weibull_defective",
        "Defective Weibull",
        (Parameter("fraction", "p share that can fail", (0.01, 0.99), record.SHARE_TO_ONE), SCALE, SHAPE),
        _defective,
        r"F(t) = p\left(1 - e^{-(t/\alpha)^\beta}\right)",
        "Meeker (1987)",
        use="Only some units can ever fail",
        group=EVERYDAY,
        presets={"unimodal": (0.6, 1, 2), "decreasing": (0.4, 1, 0.7), "increasing": (1, 1, 2), "constant": (1, 1, 1)},
        contains={"weibull": lambda scale, shape: {"fraction": 1, "scale": scale, "shape": shape}},
    ),
)
