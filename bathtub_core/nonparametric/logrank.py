"""Do groups differ in how long they last?"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bathtub_core.data import DataError, LifeData
from bathtub_core.nonparametric.survival import at_risk, require_exact, risk_table


@dataclass(frozen=True)
class LogRankTest:
    statistic: float
    degrees_of_freedom: int
    pvalue: float


def logrank_test(data: LifeData) -> LogRankTest:
    require_exact(data, "The log-rank test")
    if len(data.groups) < 2:
        raise DataError("The log-rank test needs a group column with at least two groups.")
    times, failures, risk = risk_table(data)
    groups = [data.only_group(name) for name in data.groups]
    shares = np.array([at_risk(group, times) for group in groups]) / risk
    excess = np.array([group.n_failed for group in groups]) - shares @ failures
    weights = failures * (risk - failures) / np.maximum(risk - 1, 1)
    covariance = np.diag(shares @ weights) - (shares * weights) @ shares.T
    variances, axes = np.linalg.eigh(covariance)
    informative = variances > 1e-9 * max(variances.max(), 1)
    if not informative.any():
        raise DataError("The groups were never at risk together at a failure, so they cannot be compared.")
    statistic = float(np.sum((excess @ axes)[informative] ** 2 / variances[informative]))
    freedom = int(informative.sum())
    return LogRankTest(statistic, freedom, float(special.chdtrc(freedom, statistic)))
