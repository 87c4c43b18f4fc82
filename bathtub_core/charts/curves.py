"""A distribution's four curves, on axes that can hold still while it moves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bathtub_core.charts import style
from bathtub_core.charts.data_traces import hazard_line, histogram, survival_line, ttt_line
from bathtub_core.charts.scene import STILL
from bathtub_core.charts.style import Figure, Trace, axis, ceiling, figure, line, panels, rate_title, time_title
from bathtub_core.data import Array
from bathtub_core.models import Distribution
from bathtub_core.models.age_grids import EVEN, SHARES, age_rows, lifespan
from bathtub_core.models.outline import Outline
from bathtub_core.nonparametric import Observed
from bathtub_core.uncertainty.bands import flexible_fit, own_bands
from bathtub_core.work import cached_property


def hazard_until_the_end(d: Distribution, ages: Array) -> Array:
    return np.where(ages < d.ends, d.hazard(ages), np.nan)


class Overlay:
    """The data as they appear behind the four curves."""

    def __init__(self, observed: Observed) -> None:
        self.observed = observed

    @cached_property
    def traces(self) -> list[Trace]:
        seen, name = self.observed, self.observed.data.name or "Data"
        density, hazard = histogram(seen, name), hazard_line(own_bands(seen), name)
        return [trace | STILL for trace in (density, hazard, survival_line(seen, name), ttt_line(seen, name))]

    @property
    def heights(self) -> list[Array]:
        own = flexible_fit(self.observed)
        return [np.array([max(self.traces[0]["y"])]), own.curve.hazard(EVEN * own.data.longest) if own else np.zeros(0)]


@dataclass(frozen=True)
class Frame:
    end: float
    density: float
    hazard: float

    @classmethod
    def around(cls, distributions: Sequence[Distribution], overlay: Overlay | None, before: Self | None) -> Self:
        """An axis stays as it was while it still suits, so that one curve can be compared with the next."""

        def kept(needed: float, name: str) -> float:
            old = getattr(before, name, 0)
            return old if 0.4 * old <= needed <= 1.1 * old else needed

        spans = [lifespan(d) for d in distributions]
        seen = overlay.observed.end if overlay else np.inf
        end = kept(max(seen, min(max(spans), 1.5 * seen)) if overlay else max(spans), "end")
        grids = [EVEN * min(end, span, 0.995 * d.max_life) for d, span in zip(distributions, spans, strict=True)]
        densities = [d.pdf(ages) for d, ages in zip(distributions, grids, strict=True)]
        hazards = [d.hazard(ages[ages <= seen]) for d, ages in zip(distributions, grids, strict=True)]
        if overlay:
            densities, hazards = densities + overlay.heights[:1], hazards + overlay.heights[1:]
            densities[:-1] = [np.minimum(curve, 3 * ceiling(densities[-1])) for curve in densities[:-1]]
        peaks = [curve[1:-1][(curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])] for curve in densities]
        return cls(end, kept(ceiling(*densities, *peaks), "density"), kept(ceiling(*hazards), "hazard"))


def curve_traces(outline: Outline, name: str, end: float, overlay: Overlay | None = None, **look: Any) -> list[Trace]:
    """Density, hazard, survival and TTT."""
    d, seen = outline.d, overlay.observed if overlay else None
    ages = age_rows(d, end, outline.quantiles)
    from_zero = np.pad(ages, ((0, 0), (1, 0)))
    window = (seen.curve.start, seen.ttt.ages[-1]) if seen and not seen.data.is_complete else None
    xs = ages, ages, from_zero, SHARES
    ys = d.pdf(ages), hazard_until_the_end(d, ages), d.sf(from_zero), outline.ttt(window)
    return [line(x, y, name, **look) for x, y in zip(xs, ys, strict=True)]


def part_traces(outline: Outline, end: float) -> list[Trace]:
    """For a model whose hazard is a sum."""
    ages = age_rows(outline.d, end, outline.quantiles)
    parts = zip(outline.d.part_hazards(ages).items(), style.PHASE_COLOURS, strict=False)
    return [line(ages, np.broadcast_to(part, ages.shape), name, colour, "dash", 2) for (name, part), colour in parts]


def four_panels(layers: Sequence[Sequence[Trace]], frame: Frame, unit: str, parts: Sequence[Trace] = ()) -> Figure:
    density, hazard, survival, ttt = zip(*layers, strict=True)
    time = axis(time_title(unit), 0, frame.end)
    whole = panels(
        figure("Density: when units fail", density, time, axis(rate_title(unit, "Density"), 0, frame.density)),
        figure("Hazard: the risk at each age", [*parts, *hazard], time, axis(rate_title(unit), 0, frame.hazard)),
        figure("Survival: the share still working", survival, time, axis("Survival", 0, 1.02)),
        style.ttt_figure(ttt, title="TTT: the shape as a bend"),
        height=480,
    )
    whole["layout"]["meta"] = {"panels": ["density", "hazard", "survival", "TTT"]}  # any can take the large place
    if len(layers) == 1 and not parts:  # one curve needs no legend
        whole["layout"] |= {"showlegend": False, "margin": whole["layout"]["margin"] | {"t": 28}}
    return whole
