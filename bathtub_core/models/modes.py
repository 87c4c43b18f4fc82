"""A Weibull for each labelled failure mode, with the hazards added. Its record is made to fit the data's modes."""

import operator
from collections.abc import Sequence
from functools import partial, reduce

from bathtub_core.data import Array
from bathtub_core.models.laws import Law, Numeric, Risk
from bathtub_core.models.record import Model, Parameter, Values, time_scale

MODES_KEY = "failure_modes"
MODES_NAME = "Weibull-per-mode"


def modes_model(modes: Sequence[str]) -> Model:
    """Mode i has the parameters scale<i> and shape<i>, counted from 1."""
    parameters = []
    for i, mode in enumerate(modes, 1):
        parameters.append(time_scale(f"scale{i}", f"η scale ({mode})", (0.3, 20)))
        parameters.append(Parameter(f"shape{i}", f"β shape ({mode})", (0.4, 6)))
    starts = {"weibull": partial(_shared_equally, len(modes))}
    return Model(
        MODES_KEY, MODES_NAME, tuple(parameters), all_modes, starts=starts, modes=_each_mode, mode_names=tuple(modes)
    )


def _each_mode(t: Array, **values: Numeric) -> list[Risk]:
    return [Risk.weibull(t, values[f"scale{i}"], values[f"shape{i}"]) for i in range(1, len(values) // 2 + 1)]


def all_modes(t: Array, **values: Numeric) -> Law:
    return reduce(operator.add, _each_mode(t, **values)).law(t)


def _shared_equally(modes: int, scale: float, shape: float) -> list[Values]:
    one = {"scale": scale * modes ** (1 / shape), "shape": shape}
    return [{f"{name}{i}": value for i in range(1, modes + 1) for name, value in one.items()}]
