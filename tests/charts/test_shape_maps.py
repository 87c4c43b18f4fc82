"""The regions of the shape maps."""

import numpy as np
import pytest

import bathtub_core as bc
from bathtub_core.charts.shape_maps import PLANES
from bathtub_core.models.outline import shapes_over

PGW = "power_generalized_weibull"


@pytest.mark.parametrize(
    ("key", "falls"),
    [
        (PGW, lambda alpha, beta: (beta < 1, alpha * beta < 1)),
        ("fire", lambda alpha, beta: (alpha < 1, alpha < 1 and beta == 0)),
        ("bt", lambda beta, eta: (beta < 1, False)),
    ],
)
def test_shape_maps_have_the_papers_regions(key, falls):
    """`falls` says whether the hazard falls at first, and whether it falls in the end."""
    plane = PLANES[key]
    kinds = {(1, 0): "bathtub", (0, 1): "unimodal", (1, 1): "decreasing", (0, 0): "increasing"}
    xs, ys = plane.xs[::2] * 1.01, plane.ys * 1.02
    expected = [[kinds[falls(x, y)] for x in xs] for y in ys]
    assert shapes_over(bc.MODELS[key], plane.x, xs, plane.y, ys).tolist() == expected


def test_the_idub_map_is_the_shape_of_each_point():
    betas, thetas = np.array([0.15, 0.3, 0.4, 0.8]), np.array([0.5, 2, 5])
    single = [[bc.distribution("idub", alpha=1, beta=b, theta=t).hazard_shape().kind for b in betas] for t in thetas]
    assert shapes_over(bc.MODELS["idub"], "beta", betas, "theta", thetas).tolist() == single
