"""A distribution's four curves, on axes that can hold still while it moves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bathtub_core.charts.observed import Observed
from bathtub_core.charts.scene import STILL
from bathtub_core.charts.style import (
    Figure,
    Trace,
    axis,
    ceiling,
    figure,
    line,
    panels,
    rate_title,
    time_title,
    ttt_figure,
)
from bathtub_core.data import Array
from bathtub_core.models import Distribution
from bathtub_core.nonparametric import model_ttt

SHARES = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
EVEN = np.linspace(0, 1, 101)[1:]


def ages_for(d: Distribution, end: float, quantiles: Array | None = None) -> Array:
    """Even steps, with more where the failures are and where a hazard can be steep."""
    quantiles = d.ppf(SHARES * d.share_that_fails) if quantiles is None else quantiles
    last = d.max_life * np.append(1 - np.geomspace(0.01, 1e-6, 5), 1 + 1e-9)
    ages = np.concatenate([end * np.append(EVEN, np.geomspace(1e-5, 0.006, 7)), quantiles, last])
    return np.unique(ages[(ages > 0) & (ages <= end)])


def hazard_until_the_end(d: Distribution, ages: Array) -> Array:
    return np.where(ages < d.max_life, d.hazard(ages), np.nan)


def lifespan(d: Distribution) -> float:
    """An age by which nearly all is over, unless the tail is so long that the body would vanish."""
    middle, late, last = np.clip(d.ppf(np.array([0.5, 0.8, 0.995]) * d.share_that_fails), 1e-200, 1e200)
    return float(1.04 * d.max_life if d.max_life < 2 * last else min(last, 4 * late, max(12 * middle, late)))


@dataclass(frozen=True)
class Frame:
    end: float
    density: float
    hazard: float

    @classmethod
    def around(cls, distributions: Sequence[Distribution], overlay: Overlay | None, before: Frame | None) -> Frame:
        """An axis stays as it was while it still suits, so that one curve can be compared with the next."""

        def kept(needed: float, name: str) -> float:
            old = getattr(before, name, 0)
            return old if 0.4 * old <= needed <= 1.1 * old else needed

        spans = [lifespan(d) for d in distributions]
        end = kept(
            max(spans) if overlay is None else max(overlay.observed.end, min(max(spans), 1.5 * overlay.observed.end)),
            "end",
        )
        grids = [EVEN * min(end, span, 0.995 * d.max_life) for d, span in zip(distributions, spans, strict=True)]
        densities = [d.pdf(ages) for d, ages in zip(distributions, grids, strict=True)]
        seen = overlay.observed.end if overlay else np.inf
        hazards = [d.hazard(ages[ages <= seen]) for d, ages in zip(distributions, grids, strict=True)]
        if overlay:
            densities, hazards = densities + overlay.heights[:1], hazards + overlay.heights[1:]
            densities[:-1] = [np.minimum(curve, 3 * ceiling(densities[-1])) for curve in densities[:-1]]
        peaks = [curve[1:-1][(curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])] for curve in densities]
        return cls(end, kept(ceiling(*densities, *peaks), "density"), kept(ceiling(*hazards), "hazard"))


class Overlay:
    """The data as they appear behind the four curves."""

    def __init__(self, observed: Observed) -> None:
        self.observed = observed

    @cached_property
    def traces(self) -> list[Trace]:
        seen, name = self.observed, self.observed.data.name or "Data"
        return [
            t | STILL
            for t in (seen.histogram(name), seen.hazard_line(name), seen.survival_line(name), seen.ttt_line(name))
        ]

    @property
    def heights(self) -> list[Array]:
        return [np.array([max(self.traces[0]["y"])]), self.observed.hazard[1]]


def curve_traces(d: Distribution, name: str, end: float, overlay: Overlay | None = None, **style: Any) -> list[Trace]:
    """Density, hazard, survival and TTT."""
    quantiles = d.ppf(SHARES * d.share_that_fails)
    ages = ages_for(d, end, quantiles)
    if overlay and not overlay.observed.data.is_complete:
        ttt = model_ttt(d, overlay.observed.curve.start, overlay.observed.ttt.ages[-1], 61)
        u, phi = ttt.u, ttt.phi
    elif d.mean() < np.inf:
        u, phi = SHARES, d.restricted_mean(quantiles) / d.mean()
    else:
        ttt = model_ttt(d, 0, min(d.ppf(0.99 * d.share_that_fails), 1e250), 61)
        u, phi = ttt.u, ttt.phi
    curves = (
        (ages, d.pdf(ages)),
        (ages, hazard_until_the_end(d, ages)),
        (np.append(0, ages), d.sf(np.append(0, ages))),
        (u, phi),
    )
    return [line(x, y, name, **style) for x, y in curves]


def four_charts(layers: Sequence[Sequence[Trace]], frame: Frame, unit: str) -> list[Figure]:
    density, hazard, survival, ttt = zip(*layers, strict=True)
    time = axis(time_title(unit), 0, frame.end)
    return [
        figure(density, time, axis(rate_title(unit, "Density"), 0, frame.density)),
        figure(hazard, time, axis(rate_title(unit), 0, frame.hazard)),
        figure(survival, time, axis("Survival", 0, 1.02)),
        ttt_figure(ttt),
    ]


def four_panels(layers: Sequence[Sequence[Trace]], frame: Frame, unit: str) -> Figure:
    return panels(*four_charts(layers, frame, unit), height=470)
