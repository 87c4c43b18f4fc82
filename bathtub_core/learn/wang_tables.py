"""Tables 3 to 5 of Wang, Yu and Li (2015), recomputed."""

import numpy as np

from bathtub_core.charts import fitted
from bathtub_core.charts.style import Figure, line, series_style
from bathtub_core.data import load_dataset
from bathtub_core.learn.checks import Check, bundled_fit, criterion, drawn, estimates
from bathtub_core.learn.ttt_lessons import on_hazard_axes
from bathtub_core.models import distribution
from bathtub_core.models.numerics import extremum
from bathtub_core.uncertainty.goodness import plain_ks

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
# Model: printed ln L and AIC, and the reason for a difference.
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


def checks() -> list[Check]:
    found = []
    for dataset, table in TABLES.items():
        fire, name = bundled_fit(dataset, "fire"), dataset.title()
        if dataset in FIRE:
            printed, p = FIRE[dataset]
            found += estimates(f"{name}, FIRE", fire, printed)
            ks = plain_ks(fire.data, fire.curve)
            found.append(Check(f"{name}, FIRE: K-S p-value", p, ks.pvalue or 0, relative=1e-3))
        for model, (loglik, aic, reason) in table.items():
            f = bundled_fit(dataset, model)
            found.append(criterion(f"{name}, {f.name}: ln L", loglik, f.loglik, reason))
            found.append(criterion(f"{name}, {f.name}: AIC", aic, f.aic, "As above."))
    curve, mwe = bundled_fit("aarset", "fire").curve, bundled_fit("aarset", "mwe")
    turn = curve.hazard_shape().turning_points[0]
    return [
        *found,
        Check("Coetzee: η", "13.2268", bundled_fit("coetzee", "fire").params["eta"]),
        Check("Wang, DTM: σ", "465.5967", bundled_fit("wang", "dtm").params["sigma"], MISPRINT),
        Check("Aarset, modified Weibull extension: λ", "0.007557", mwe.params["lam"], MISPRINT),
        Check("Aarset, FIRE: age of least hazard (equation 5)", f"{turn:.3f}", extremum(curve.hazard, 1, 85, -1)),
        Check("Aarset: times listed", "48", str(load_dataset("aarset").n), TIES_MISSING),
        Check("Coetzee: times counted", "127", str(load_dataset("coetzee").n), MISCOUNTED),
        Check("Coetzee: what the values are", "failure times", "gaps between repairs", GAPS),
        criterion("Aarset: best ln L of a finite-life model", "-202.18", bundled_fit("aarset", "beta").loglik, BETA),
    ]


def figures() -> list[tuple[str, Figure]]:
    shapes = ((4, 0.1), (2, 0.1), (1, 0.1), (0.7, 0.4), (0.7, 0.1), (0.3, 0.1), (0.7, 0))
    ages = np.linspace(0.001, 0.999, 300)
    hazards = {f"α {a}, β {b}": distribution("fire", alpha=a, beta=b, lam=1, eta=1).hazard(ages) for a, b in shapes}
    traces = [line(ages, h, name, width=2, **series_style(i)) for i, (name, h) in enumerate(hazards.items())]
    densities = drawn(fitted.density_chart, "wang", "fire", "nmw", "abxii")
    return [
        ("Figure 1: FIRE hazards with λ = η = 1.", on_hazard_axes(traces, 1, 5, "FIRE's hazards")),
        ("Figure 3: densities for Wang's data, with regular fits in place of the spikes.", densities),
    ]
