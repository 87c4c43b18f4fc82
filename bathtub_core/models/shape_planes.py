"""The hazard's shape over a plane of two parameters."""

import numpy as np
from scipy import special

from bathtub_core.data import Array
from bathtub_core.models.distributions import Distribution
from bathtub_core.models.record import Model
from bathtub_core.models.shape import NOISE, TAIL, classify


def shapes_over(model: Model, x: str, xs: Array, y: str, ys: Array) -> Array:
    """The kind of shape at each point of a plane of two parameters, a row for each y."""
    cells = [model.preset() | {x: across, y: up} for up in ys for across in xs]
    if model.shape:
        kinds = [model.shape(**cell)[0] for cell in cells]
    else:
        family = Distribution(model, {name: np.array([[cell[name]] for cell in cells]) for name in model.names})
        ages = np.maximum(family.ppf(special.expit(np.linspace(-1, 1, 300) * -special.logit(TAIL))), 1e-250)
        kinds = [classify(row, NOISE)[0] for row in np.log(np.clip(family.hazard(ages), 1e-300, 1e300))]
    return np.reshape(kinds, (len(ys), len(xs)))
