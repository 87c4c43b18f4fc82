"""The five papers, recomputed. Only the printed values are stored."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from bathtub_core.charts import fitted, observed, style
from bathtub_core.charts.style import BLUE, GREY, VERMILION, Figure, axis, figure, line, points, time_title
from bathtub_core.data import Array, LifeData, load_dataset
from bathtub_core.fitting import Fit, bt_estimators, fit
from bathtub_core.fitting.estimation import log_likelihood
from bathtub_core.fitting.sample import Sample
from bathtub_core.learn.checks import Captioned, Check, Paper, bundled_fit
from bathtub_core.learn.ttt_lessons import hazard_figure, on_hazard_axes
from bathtub_core.models import MODELS, competing, construction, distribution, numerics
from bathtub_core.models.shape import SHAPE_WORDS
from bathtub_core.nonparametric import Observed, aarset_test
from bathtub_core.uncertainty.goodness import plain_ks

PGW, EW = "power_generalized_weibull", "exponentiated_weibull"
AARSET_IDUB = {"alpha": 90.131, "beta": 2.0658, "theta": 0.33583}  # as Barriga et al. print it
SHORT = "The printed point is not the maximum: a wider search finds a better one."
LIMIT = "The likelihood rises along a ridge, well past the printed point, to a limit."
SPIKE = "The printed point is a spike on the longest time, as the paper says; ours is the best regular fit."
MISPRINT = "The printed ln L is reached with our value, so this seems a misprint."
TIES_MISSING = "Two tied times are missing from the list; the fits use all 50."
MISCOUNTED = "The paper lists 126, and its table is reproduced with those."
BETA = "The beta model, which the paper does not fit, does slightly better with one parameter fewer."
GAPS = (
    "They are the sorted gaps between one truck's repairs, in hundreds of hours, and so not alike: in their "
    "true order the mean gap falls from 348 hours in the first quarter to 80 in the last."
)
# Tables 3 to 5 of Wang, Yu and Li. Model: printed ln L and AIC, and the reason for a difference.
TABLES = {
    "aarset": {
        "fire": ("-202.18", "412.36", ""),
        "fire3": ("-202.49", "410.99", ""),
        "dtm": ("-207.29", "420.58", ""),
        "fsm": ("-221.93", "449.85", SHORT),
        "nmw": ("-212.92", "435.83", SHORT),
        "mwe": ("-231.65", "469.29", ""),
        "abxii": ("-206.10", "424.20", ""),
        "enh": ("-241.36", "488.73", LIMIT),
    },
    "wang": {
        "fire": ("-107.46", "222.91", ""),
        "fire3": ("-108.24", "222.49", ""),
        "dtm": ("-110.15", "226.29", ""),
        "fsm": ("-107.43", "220.87", ""),
        "nmw": ("-107.38", "224.76", SPIKE.replace("as the paper says", "with γ and λ swapped in print")),
        "mwe": ("-109.74", "225.49", SHORT),
        "abxii": ("-94.66", "201.33", SPIKE),
        "enh": ("-111.8", "229.60", LIMIT),
    },
    "coetzee": {
        "fire": ("-173.62", "355.23", ""),
        "fire3": ("-231.75", "469.50", ""),
        "dtm": ("-217.50", "440.99", ""),
        "fsm": ("-173.63", "353.26", ""),
    },
}
FIRE = {"aarset": ("0.5384 0.1967 0.8499 86.01", "0.79028"), "wang": ("0.8810 0.1999 1.6530 423.8889", "0.99970")}


def estimates(label: str, f: Fit, printed: str) -> list[Check]:
    """`printed` lists the values in the order of the model's parameters."""
    pairs = zip(MODELS[f.model].parameters, printed.split(), strict=False)
    return [Check(f"{label}: {p.symbol}", value, f.params[p.name]) for p, value in pairs]


def criterion(what: str, printed: str, ours: float, reason: str = "") -> Check:
    """A log-likelihood or an AIC, where only the last digit may differ."""
    return Check(what, printed, ours, reason, relative=0)


def loglik_at(data: LifeData, model: str, values: Sequence[float]) -> float:
    return log_likelihood(Sample.of(data), distribution(model, **dict(zip(MODELS[model].names, values, strict=True))))


def drawn(chart: Callable[[Observed, list[fitted.Curve]], Figure], dataset: str, *models: str) -> Figure:
    return chart(Observed(load_dataset(dataset)), fitted.curves_of([bundled_fit(dataset, model) for model in models]))


def _aarset() -> Iterator[Check]:
    test = aarset_test(load_dataset("aarset"))
    yield Check("R for the 50 devices", "1.3", test.statistic)
    yield Check("Its p-value", "<0.001", test.pvalue)


def _aarset_figures() -> Iterator[Captioned]:
    yield "Figure 2: the TTT plot of the 50 devices.", observed.ttt_chart(Observed(load_dataset("aarset")))


def _dimitrakopoulou() -> Iterator[Check]:
    p_reason = "Ours is from the limiting Kolmogorov law; both ignore the fitting, and so flatter the model."
    for dataset, printed, shape, distance, p in (
        ("transceiver", "0.1226 3.3643 12.4828", "hump", "0.073", "0.999"),
        ("kevlar", "1.3082 0.8618 0.6925", "bathtub", "0.086", "0.439"),
    ):
        f, label = bundled_fit(dataset, PGW), dataset.title()
        ks = plain_ks(f.data, f.curve)
        yield from estimates(label, f, printed)
        yield Check(f"{label}: hazard shape", shape, SHAPE_WORDS[f.curve.hazard_shape().kind])
        yield Check(f"{label}: K-S distance", distance, ks.statistic)
        yield Check(f"{label}: K-S p-value", p, ks.pvalue or 0, p_reason)
        yield Check(f"{label}: ln L", "", f.loglik)
    yield from _information()
    yield from _transformations()
    shares = competing.competing_risks(distribution(PGW, alpha=3, beta=0.5, lam=2)).shares
    yield from (Check(f"Failure share π{j} for α = 3", "", share) for j, share in zip("₁₂₃", shares, strict=True))


def _dimitrakopoulou_figures() -> Iterator[Captioned]:
    yield "Figure 3a: transceiver repairs.", drawn(fitted.survival_chart, "transceiver", PGW)
    yield "Figure 3b: Kevlar strands.", drawn(fitted.survival_chart, "kevlar", PGW)


def _information() -> Iterator[Check]:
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
    for (i, j), value in printed.items():
        yield Check(f"Kevlar: information I{'₁₂₃'[i]}{'₁₂₃'[j]}", f"{value:.2f}", curvature(i, j), wrong_sign)


def _transformations() -> Iterator[Check]:
    a, b, lam = 1.7, 0.6, 2.0
    t = np.geomspace(0.01, 2, 20)
    sf, g = distribution(PGW, alpha=a, beta=b, lam=lam).sf(t), 1 + lam * t**b
    weibull = distribution("weibull", scale=1, shape=a)
    power = distribution("exponential_power", alpha=a ** (-1 / b), beta=b)
    laws = {
        "1 + λT^β is a Weibull truncated at 1": weibull.sf(g) / weibull.sf(1),
        "(1 + λT^β)^α − 1 is exponential": distribution("exponential", scale=1).sf(g**a - 1),
        "ln(1 + λT^β) is modified extreme value": distribution("exponential_power", alpha=1 / a, beta=1).sf(np.log(g)),
        "ln(1 + λT^β)^(1/β) is exponential power": power.sf(np.log(g) ** (1 / b)),
    }
    for claim, survival in laws.items():
        yield Check(claim, "holds", "holds" if np.allclose(sf, survival, rtol=1e-8, atol=0) else "fails")


def _barriga() -> Iterator[Check]:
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
    yield from estimates("Efron, IDUB", idub, "0.06017 0.1073 58.108")
    yield from estimates("Efron, exponentiated Weibull", weibull, "0.16309 0.30168 17.485")
    yield criterion("Efron, IDUB: AIC", "311.46", idub.aic, swapped)
    yield criterion("Efron, exponentiated Weibull: AIC", "311.61", weibull.aic, swapped)
    yield from (Check(f"Efron, true data, {f.name}: ln L", "", f.loglik, true_data) for f in true_fits)
    yield criterion("Aarset, IDUB: AIC at the printed point", "452.575", idub_there, mismatch)
    yield Check("Aarset, exponentiated Weibull: AIC at the printed point", "464.228", weibull_there, relative=1e-5)
    yield criterion("Aarset, IDUB: least AIC", "452.575", bundled_fit("aarset", "idub").aic, ridge)
    yield criterion("Aarset, exponentiated Weibull: least AIC", "464.228", bundled_fit("aarset", EW).aic, ridge)
    rule = "The hazard starts as t to the power βθ − 1 and always ends by rising, which the printed rules miss."
    for beta, theta, printed in ((0.4, 2, "decreasing"), (0.5, 0.5, "decreasing"), (0.8, 2, "hump"), (0.3, 5, "hump")):
        kind = distribution("idub", alpha=1, beta=beta, theta=theta).hazard_shape().kind
        yield Check(f"Shape at β = {beta}, θ = {theta}", printed, SHAPE_WORDS[kind], rule)


def _barriga_figures() -> Iterator[Captioned]:
    printed = fitted.Curve(distribution("idub", **AARSET_IDUB), "As printed", GREY, "dash")
    curves = [*fitted.curves_of([bundled_fit("aarset", "idub")]), printed]
    misprints = (
        "Figure 6: the hazard for Aarset's data. Equations 5 to 10 and the empirical TTT formula have "
        "misprints, so all of this follows equations 1 and 2, and Aarset's TTT."
    )
    yield "Figure 4: TTT curves for Efron's data.", drawn(fitted.ttt_chart, "efron", "idub")
    yield "Figure 5: the fitted hazard for Efron's data.", drawn(fitted.hazard_chart, "efron", "idub")
    yield "Figure 5: the fitted survival.", drawn(fitted.survival_chart, "efron", "idub")
    yield misprints, fitted.hazard_chart(Observed(load_dataset("aarset")), curves)


def _wang() -> Iterator[Check]:
    for dataset, table in TABLES.items():
        fire, name = bundled_fit(dataset, "fire"), dataset.title()
        if dataset in FIRE:
            printed, p = FIRE[dataset]
            yield from estimates(f"{name}, FIRE", fire, printed)
            ks = plain_ks(fire.data, fire.curve)
            yield Check(f"{name}, FIRE: K-S p-value", p, ks.pvalue or 0, relative=1e-3)
        for model, (loglik, aic, reason) in table.items():
            f = bundled_fit(dataset, model)
            yield criterion(f"{name}, {f.name}: ln L", loglik, f.loglik, reason)
            yield criterion(f"{name}, {f.name}: AIC", aic, f.aic, "As above.")
    curve, mwe = bundled_fit("aarset", "fire").curve, bundled_fit("aarset", "mwe")
    turn, searched = curve.hazard_shape().turning_points[0], numerics.extremum(curve.hazard, 1, 85, -1)
    yield Check("Coetzee: η", "13.2268", bundled_fit("coetzee", "fire").params["eta"])
    yield Check("Wang, DTM: σ", "465.5967", bundled_fit("wang", "dtm").params["sigma"], MISPRINT)
    yield Check("Aarset, modified Weibull extension: λ", "0.007557", mwe.params["lam"], MISPRINT)
    yield Check("Aarset, FIRE: age of least hazard (equation 5)", f"{turn:.3f}", searched)
    yield Check("Aarset: times listed", "48", str(load_dataset("aarset").n), TIES_MISSING)
    yield Check("Coetzee: times counted", "127", str(load_dataset("coetzee").n), MISCOUNTED)
    yield Check("Coetzee: what the values are", "failure times", "gaps between repairs", GAPS)
    yield criterion("Aarset: best ln L of a finite-life model", "-202.18", bundled_fit("aarset", "beta").loglik, BETA)


def _wang_figures() -> Iterator[Captioned]:
    shapes = ((4, 0.1), (2, 0.1), (1, 0.1), (0.7, 0.4), (0.7, 0.1), (0.3, 0.1), (0.7, 0))
    ages = np.linspace(0.001, 0.999, 300)
    hazards = {f"α {a}, β {b}": distribution("fire", alpha=a, beta=b, lam=1, eta=1).hazard(ages) for a, b in shapes}
    traces = [line(ages, h, name, width=2, **style.series_style(i)) for i, (name, h) in enumerate(hazards.items())]
    densities = drawn(fitted.density_chart, "wang", "fire", "nmw", "abxii")
    yield "Figure 1: FIRE hazards with λ = η = 1.", on_hazard_axes(traces, 1, 5, "FIRE's hazards")
    yield "Figure 3: densities for Wang's data, with regular fits in place of the spikes.", densities


def _haupt() -> Iterator[Check]:
    data = load_dataset("haupt")
    straight, by_plot = bt_estimators.bt_line(data), bt_estimators.bt_by_plot(data)
    likelihood, wang = bundled_fit("haupt", "bt"), bundled_fit("wang", "bt")
    plotted = by_plot.distribution.params if by_plot.distribution else {}
    by_eye = "The printed line is not the least-squares one; it may have been drawn by eye."
    yield Check("Probability plot: intercept", "160", straight.intercept, by_eye)
    yield Check("Probability plot: slope", "333", straight.slope, by_eye)
    yield Check("Probability plot: T", "493", plotted["eta"], f"{by_eye} {by_plot.caveat}")
    yield Check("Probability plot: β", "0.24", plotted["beta"], by_eye)
    yield Check("Maximum likelihood: T is the longest time", "465", likelihood.params["eta"])
    yield Check("Maximum likelihood: β", "", likelihood.params["beta"])
    yield Check("Maximum likelihood: ln L", "", likelihood.loglik)
    yield Check("On Wang's data: β", "", wang.params["beta"])
    yield Check("On Wang's data: T", "", wang.params["eta"])
    yield Check("On Wang's data: ln L", "", wang.loglik)
    yield from _bt_formulas()


def _bt_formulas() -> Iterator[Check]:
    beta = 0.2
    d, width = distribution("bt", beta=beta, eta=1), 1 + 2 * beta

    def cubic(u: Array, alpha: float) -> Array:
        return np.asarray(alpha * (beta * u + (1 - beta) * u**2 / 2 - u**3 / 3))

    built = construction.from_ttt(lambda u: cubic(u, 2 / (beta + 1 / 3)), d.mean())
    alpha = 1 / float(cubic(np.array(1.0), 1))
    median, second_moment = f"{(0.25 + beta) / width:.5f}", f"{(4 / 3 * beta**2 + beta + 1 / 3) / width**2:.5f}"
    refused = "so Bathtub refuses it."
    yield Check("Mean at β = 0.2, T = 1", f"{(beta + 1 / 3) / width:.5f}", d.mean())
    yield Check("Second moment there", second_moment, d.moment(2), "The last term should be 1/5, not 1/3.")
    yield Check("Variance there", f"{(beta**2 / 3 + beta / 3 + 4 / 45) / width**2:.5f}", d.var())
    yield Check("Median there", median, d.median())
    yield Check("The example's α there", f"{2 / (beta + 1 / 2):.4f}", alpha, "Φ(1) = 1 needs α = 2/(β + 1/3).")
    yield Check("The cubic gives BT, with Φ′ for the printed Φ in equation 1: its median", median, built.median())
    yield Check("F(0) at β = −0.2", "0.00", 0.2 + np.sqrt(0.04), f"A negative β puts mass at 0, {refused}")
    yield Check("F(T) at γ = 0.8", "1.00", 0.8 - np.sqrt(0.64 - 0.6), f"A γ below 1 leaves mass at T, {refused}")


def bt_line_chart(data: LifeData, printed: bool = False) -> Figure:
    found = bt_estimators.bt_line(data)
    shown = np.unique(np.linspace(0, len(found.shares) - 1, 300).astype(int))
    failures = points(found.shares[shown], found.ratios[shown], "Failures", GREY)
    traces = [failures, line([0, 1], [found.intercept, found.intercept + found.slope], "Least squares", BLUE)]
    if printed:
        traces.append(line([0, 1], [160, 493], "As printed", VERMILION, "dash"))
    x, y = axis("Share failed, F", 0, 1), axis(time_title(data.unit, "Time ÷ F"))
    return figure("A straight line means BT", traces, x, y)


def _haupt_figures() -> Iterator[Captioned]:
    yield "Figure 1: the hazard at β = 0.2, T = 1.", hazard_figure(distribution("bt", beta=0.2, eta=1), top=8)
    yield "Figure 2: the probability plot.", bt_line_chart(load_dataset("haupt"), printed=True)


PAPERS = {
    "aarset": Paper("Aarset 1987", _aarset, _aarset_figures),
    "dimitrakopoulou": Paper("Dimitrakopoulou et al. 2007", _dimitrakopoulou, _dimitrakopoulou_figures),
    "barriga": Paper("Barriga et al. 2007", _barriga, _barriga_figures),
    "wang": Paper("Wang et al. 2015", _wang, _wang_figures),
    "haupt": Paper("Haupt and Schäbe 1997", _haupt, _haupt_figures),
}
