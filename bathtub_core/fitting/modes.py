"""Which labelled failure modes have failures enough to be fitted apart."""

import numpy as np

from bathtub_core.data import Array, LifeData

FEWEST_FAILURES = 3  # that give a mode a Weibull of its own
MOST_MODES = 6  # each adds two parameters to one search
OTHER_MODES = "other modes"


def mode_rows(data: LifeData) -> dict[str, Array]:
    """The rows of each such mode; the rarer modes count as one. A failure in none of them may be of any mode."""

    def can_be_fitted(rows: Array) -> bool:
        return bool(data.count[rows].sum() >= FEWEST_FAILURES and np.ptp(data.upper[rows]) > 0)

    if data.mode is None:
        return {}
    labelled = data.failed & (data.mode != "")
    places = {name: i for i, name in enumerate(data.modes)}
    failures = np.bincount([places[name] for name in data.mode[labelled]], data.count[labelled], len(places))
    commonest = [data.modes[i] for i in sorted(np.argsort(-failures, kind="stable")[: MOST_MODES - 1])]
    own = {name: rows for name in commonest if can_be_fitted(rows := labelled & (data.mode == name))}
    rest = labelled & ~np.any([np.zeros_like(labelled), *own.values()], axis=0)
    return own | ({OTHER_MODES: rest} if can_be_fitted(rest) and OTHER_MODES not in own else {})
