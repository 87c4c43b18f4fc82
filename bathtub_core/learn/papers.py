"""The five papers, recomputed. Only the printed values are stored."""

import numpy as np

from bathtub_core.charts import fitted, observed
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Figure, axis, figure, line, points, time_title
from bathtub_core.data import Array, LifeData, load_dataset
from bathtub_core.fitting import fit
from bathtub_core.fitting.bt_estimators import bt_by_plot, bt_line
from bathtub_core.learn import wang_tables
from bathtub_core.learn.checks import Check, Paper, bundled_fit, criterion, drawn, estimates, holds, loglik_at
from bathtub_core.learn.ttt_lessons import hazard_figure
from bathtub_core.models import distribution
from bathtub_core.models.competing import competing_risks
from bathtub_core.models.construction import from_ttt
from bathtub_core.models.shape import SHAPE_WORDS
from bathtub_core.nonparametric import Observed, aarset_test
from bathtub_core.uncertainty.goodness import plain_ks

PGW, EW = "power_generalized_weibull", "exponentiated_weibull"
AARSET_IDUB = {"alpha": 90.131, "beta": 2.0658, "theta": 0.33583}  # as Barriga et al. print it


def _aarset() -> list[Check]:
    test = aarset_test(load_dataset("aarset"))
    return [Check("R for the 50 devices", "1.3", test.statistic), Check("Its p-value", "<0.001", test.pvalue)]


def _dimitrakopoulou() -> list[Check]:
    checks = []
    p_reason = "Ours is from the limiting Kolmogorov law; both ignore the fitting, and so flatter the model."
    for dataset, printed, shape, distance, p in (
        ("transceiver", "0.1226 3.3643 12.4828", "hump", "0.073", "0.999"),
        ("kevlar", "1.3082 0.8618 0.6925", "bathtub", "0.086", "0.439"),
    ):
        f, label = bundled_fit(dataset, PGW), dataset.title()
        ks = plain_ks(f.data, f.curve)
        checks += [
            *estimates(label, f, printed),
            Check(f"{label}: hazard shape", shape, SHAPE_WORDS[f.curve.hazard_shape().kind]),
            Check(f"{label}: K-S distance", distance, ks.statistic),
            Check(f"{label}: K-S p-value", p, ks.pvalue or 0, p_reason),
            Check(f"{label}: ln L", "", f.loglik),
        ]
    shares = competing_risks(distribution(PGW, alpha=3, beta=0.5, lam=2)).shares
    failure_shares = [Check(f"Failure share π{j} for α = 3", "", share) for j, share in zip("₁₂₃", shares, strict=True)]
    return [*checks, *_information(), *_transformations(), *failure_shares]


def _information() -> list[Check]:
    """The printed formulas, evaluated on Kevlar, beside second differences of our likelihood."""
    f = bundled_fit("kevlar", PGW)
    t, (a, b, lam) = np.repeat(f.data.lower, f.data.count), f.params.values()
    n, log_t, power, g = len(t), np.log(t), t**b, 1 + lam * t**b
    inner, outer = a - 1 - a * g**a * (1 + a * lam * power), 1 - g**a - a * g**a * np.log(g)
    printed = {
        (0, 0): n / a**2 + np.sum(g**a * np.log(g) ** 2),
        (1, 1): n / b**2 - lam * np.sum(power * log_t**2 / g**2 * inner),
        (2, 2): n / lam**2 + (a - 1) * np.sum(power**2 / g**2 * (1 + a * g**a)),
        (0, 1): -lam * np.sum(power * log_t / g * outer),
        (0, 2): -np.sum(power / g * outer),
        (1, 2): np.sum(power * log_t / g**2 * inner),
    }
    steps, top = 1e-4 * np.eye(3), np.array([a, b, lam])

    def curvature(i: int, j: int) -> float:
        corners = [(u * v, top + u * steps[i] + v * steps[j]) for u in (1, -1) for v in (1, -1)]
        return -sum(sign * loglik_at(f.data, PGW, point) for sign, point in corners) / 4e-8

    wrong_sign = "The formula is printed with the wrong sign."
    return [
        Check(f"Kevlar: information I{'₁₂₃'[i]}{'₁₂₃'[j]}", f"{value:.2f}", curvature(i, j), wrong_sign)
        for (i, j), value in printed.items()
    ]


def _transformations() -> list[Check]:
    a, b, lam = 1.7, 0.6, 2.0
    t = np.geomspace(0.01, 2, 20)
    sf, g = distribution(PGW, alpha=a, beta=b, lam=lam).sf(t), 1 + lam * t**b
    weibull = distribution("weibull", scale=1, shape=a)
    laws: dict[str, Array] = {
        "1 + λT^β is a Weibull truncated at 1": weibull.sf(g) / weibull.sf(1),
        "(1 + λT^β)^α − 1 is exponential": distribution("exponential", scale=1).sf(g**a - 1),
        "ln(1 + λT^β) is modified extreme value": distribution("exponential_power", alpha=1 / a, beta=1).sf(np.log(g)),
        "ln(1 + λT^β)^(1/β) is exponential power": (
            distribution("exponential_power", alpha=a ** (-1 / b), beta=b).sf(np.log(g) ** (1 / b))
        ),
    }
    return [Check(claim, "holds", holds(sf, survival)) for claim, survival in laws.items()]


def _barriga() -> list[Check]:
    # What reproduces the printed estimates: 30-day months, and the survivor at 279 days counted as a death.
    efron = load_dataset("efron")
    as_fitted = LifeData.from_times(efron.lower / 30, efron.failed | (efron.lower == 279), efron.count, unit="months")
    idub, weibull = fit(as_fitted, "idub"), fit(as_fitted, EW)
    swapped = "The two AICs are printed the other way round, so the exponentiated Weibull is in fact slightly ahead."
    true_data = (
        "The estimates above are reproduced only in 30-day months, with 405 for the table's 415 and with the "
        "survivor at 279 days counted as a death. This is for the true data, in days."
    )
    aarset = load_dataset("aarset")
    idub_there = 6 - 2 * loglik_at(aarset, "idub", list(AARSET_IDUB.values()))
    weibull_there = 6 - 2 * loglik_at(aarset, EW, [91.023, 4.69, 0.146])
    true_fits = bundled_fit("efron", "idub"), bundled_fit("efron", EW)
    mismatch = "The printed estimates do not give the printed AIC."
    ridge = "The printed point is no maximum: the likelihood rises on to the power function's."
    checks = [
        *estimates("Efron, IDUB", idub, "0.06017 0.1073 58.108"),
        *estimates("Efron, exponentiated Weibull", weibull, "0.16309 0.30168 17.485"),
        criterion("Efron, IDUB: AIC", "311.46", idub.aic, swapped),
        criterion("Efron, exponentiated Weibull: AIC", "311.61", weibull.aic, swapped),
        *(Check(f"Efron, true data, {f.name}: ln L", "", f.loglik, true_data) for f in true_fits),
        criterion("Aarset, IDUB: AIC at the printed point", "452.575", idub_there, mismatch),
        Check("Aarset, exponentiated Weibull: AIC at the printed point", "464.228", weibull_there, relative=1e-5),
        criterion("Aarset, IDUB: least AIC", "452.575", bundled_fit("aarset", "idub").aic, ridge),
        criterion("Aarset, exponentiated Weibull: least AIC", "464.228", bundled_fit("aarset", EW).aic, ridge),
    ]
    rule = "The hazard starts as t to the power βθ − 1 and always ends by rising, which the printed rules miss."
    for beta, theta, printed in ((0.4, 2, "decreasing"), (0.5, 0.5, "decreasing"), (0.8, 2, "hump"), (0.3, 5, "hump")):
        kind = distribution("idub", alpha=1, beta=beta, theta=theta).hazard_shape().kind
        checks.append(Check(f"Shape at β = {beta}, θ = {theta}", printed, SHAPE_WORDS[kind], rule))
    return checks


def _barriga_figures() -> list[tuple[str, Figure]]:
    printed = fitted.Curve(distribution("idub", **AARSET_IDUB), "As printed", GREY, "dash")
    curves = [*fitted.curves_of([bundled_fit("aarset", "idub")]), printed]
    return [
        ("Figure 4: TTT curves for Efron's data.", drawn(fitted.ttt_chart, "efron", "idub")),
        ("Figure 5: the fitted hazard for Efron's data.", drawn(fitted.hazard_chart, "efron", "idub")),
        ("Figure 5: the fitted survival.", drawn(fitted.survival_chart, "efron", "idub")),
        (
            "Figure 6: the hazard for Aarset's data. Equations 5 to 10 and the empirical TTT formula have "
            "misprints, so all of this follows equations 1 and 2, and Aarset's TTT.",
            fitted.hazard_chart(Observed(load_dataset("aarset")), curves),
        ),
    ]


def _haupt() -> list[Check]:
    data = load_dataset("haupt")
    straight, by_plot = bt_line(data), bt_by_plot(data)
    likelihood, wang = bundled_fit("haupt", "bt"), bundled_fit("wang", "bt")
    plotted = by_plot.distribution.params if by_plot.distribution else {}
    by_eye = "The printed line is not the least-squares one; it may have been drawn by eye."
    return [
        Check("Probability plot: intercept", "160", straight.intercept, by_eye),
        Check("Probability plot: slope", "333", straight.slope, by_eye),
        Check("Probability plot: T", "493", plotted["eta"], f"{by_eye} {by_plot.caveat}"),
        Check("Probability plot: β", "0.24", plotted["beta"], by_eye),
        Check("Maximum likelihood: T is the longest time", "465", likelihood.params["eta"]),
        Check("Maximum likelihood: β", "", likelihood.params["beta"]),
        Check("Maximum likelihood: ln L", "", likelihood.loglik),
        Check("On Wang's data: β", "", wang.params["beta"]),
        Check("On Wang's data: T", "", wang.params["eta"]),
        Check("On Wang's data: ln L", "", wang.loglik),
        *_bt_formulas(),
    ]


def _bt_formulas() -> list[Check]:
    beta = 0.2
    d, width = distribution("bt", beta=beta, eta=1), 1 + 2 * beta

    def cubic(u: Array, alpha: float) -> Array:
        return np.asarray(alpha * (beta * u + (1 - beta) * u**2 / 2 - u**3 / 3))

    built, alpha = from_ttt(lambda u: cubic(u, 2 / (beta + 1 / 3)), d.mean()), 1 / float(cubic(np.array(1.0), 1))
    median, second_moment = f"{(0.25 + beta) / width:.5f}", f"{(4 / 3 * beta**2 + beta + 1 / 3) / width**2:.5f}"
    refused = "so Bathtub refuses it."
    return [
        Check("Mean at β = 0.2, T = 1", f"{(beta + 1 / 3) / width:.5f}", d.mean()),
        Check("Second moment there", second_moment, d.moment(2), "The last term should be 1/5, not 1/3."),
        Check("Variance there", f"{(beta**2 / 3 + beta / 3 + 4 / 45) / width**2:.5f}", d.var()),
        Check("Median there", median, d.median()),
        Check("The example's α there", f"{2 / (beta + 1 / 2):.4f}", alpha, "Φ(1) = 1 needs α = 2/(β + 1/3)."),
        Check("The cubic gives BT, with Φ′ for the printed Φ in equation 1: its median", median, built.median()),
        Check("F(0) at β = −0.2", "0.00", 0.2 + np.sqrt(0.04), f"A negative β puts mass at 0, {refused}"),
        Check("F(T) at γ = 0.8", "1.00", 0.8 - np.sqrt(0.64 - 0.6), f"A γ below 1 leaves mass at T, {refused}"),
    ]


def bt_line_chart(data: LifeData, printed: bool = False) -> Figure:
    found = bt_line(data)
    shown = np.unique(np.linspace(0, len(found.shares) - 1, 300).astype(int))
    traces = [
        points(found.shares[shown], found.ratios[shown], "Failures", GREY),
        line([0, 1], [found.intercept, found.intercept + found.slope], "Least squares", BLUE),
    ]
    if printed:
        traces.append(line([0, 1], [160, 493], "As printed", VERMILION, "dash"))
    x, y = axis("Share failed, F", 0, 1), axis(time_title(data.unit, "Time ÷ F"))
    return figure("A straight line means BT", traces, x, y)


PAPERS = {
    "aarset": Paper(
        "Aarset 1987",
        _aarset,
        lambda: [("Figure 2: the TTT plot of the 50 devices.", observed.ttt_chart(Observed(load_dataset("aarset"))))],
    ),
    "dimitrakopoulou": Paper(
        "Dimitrakopoulou et al. 2007",
        _dimitrakopoulou,
        lambda: [
            ("Figure 3a: transceiver repairs.", drawn(fitted.survival_chart, "transceiver", PGW)),
            ("Figure 3b: Kevlar strands.", drawn(fitted.survival_chart, "kevlar", PGW)),
        ],
    ),
    "barriga": Paper("Barriga et al. 2007", _barriga, _barriga_figures),
    "wang": Paper("Wang et al. 2015", wang_tables.checks, wang_tables.figures),
    "haupt": Paper(
        "Haupt and Schäbe 1997",
        _haupt,
        lambda: [
            ("Figure 1: the hazard at β = 0.2, T = 1.", hazard_figure(distribution("bt", beta=0.2, eta=1), top=8)),
            ("Figure 2: the probability plot.", bt_line_chart(load_dataset("haupt"), printed=True)),
        ],
    ),
}
