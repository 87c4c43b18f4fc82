"""The curve on Explore: presets at the scale of the chart, slider ranges, and its figures."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from bathtub_core.analysis.shape_words import shape_summary
from bathtub_core.analysis.state import Analysis, Setting
from bathtub_core.analysis.tables import setting_label
from bathtub_core.charts.curves import Frame, Overlay, curve_traces, four_panels, part_traces
from bathtub_core.charts.scene import STILL, Scene, Slider, Snapshot, snapshots
from bathtub_core.charts.shape_maps import PLANES, shape_map
from bathtub_core.charts.style import Figure, model_styles
from bathtub_core.data import LifeData
from bathtub_core.data.datasets import caveat_for
from bathtub_core.fitting import Fit
from bathtub_core.fitting.estimation import log_likelihoods
from bathtub_core.fitting.multistart import Summaries
from bathtub_core.fitting.sample import Sample
from bathtub_core.models import MODELS, Distribution
from bathtub_core.models.age_grids import lifespan
from bathtub_core.models.outline import Outline
from bathtub_core.models.record import POSITIVE
from bathtub_core.text import decimals, number

FRAMES = 90  # of the sliders' travel to a fit


def preset(analysis: Analysis, key: str, shape: str | None = None) -> Setting:
    """At the scale of whatever else is on the chart."""
    setting = Setting(key, MODELS[key].preset(shape))
    if not analysis.is_overlaid and not analysis.pins:
        return setting
    span = 1.05 * analysis.data.longest if analysis.is_overlaid else lifespan(analysis.pins[0].distribution)
    factor = span * 1.04 / lifespan(setting.distribution)
    return _stretched(setting, factor) if analysis.is_overlaid or not 0.1 < factor < 10 else setting


def beside_the_data(setting: Setting, data: LifeData) -> Setting:
    """A curve on quite another time scale would vanish beside the data, so it is stretched to meet them."""
    factor = 1.09 * data.longest / lifespan(setting.distribution)
    return setting if 0.4 < factor < 2.5 else _stretched(setting, factor)


def setting_of(f: Fit) -> Setting | None:
    """A limit is shown as the model that it turns into, if that has sliders."""
    setting = Setting(f.curve.model, f.curve.params) if f.limit_model in MODELS else Setting(f.model, dict(f.params))
    if f.curve.is_rate or not _is_valid(setting):
        return None
    ages = f.curve.ppf(np.array([0.1, 0.5, 0.9]) * f.curve.cdf(f.data.longest))
    return setting if np.allclose(setting.distribution.cdf(ages), f.curve.cdf(ages), rtol=0.02) else None


def way_to_the_maximum(setting: Setting, f: Fit) -> dict[str, list[float]]:
    """Each parameter's values on an easy path to its estimate."""
    if not f.params or not _is_valid(Setting(f.model, dict(f.params))):
        raise ValueError(f"No setting of these sliders fits best. {f.verdict}")
    shares, way = (1 - np.cos(np.linspace(0, np.pi, FRAMES))) / 2, {}
    for name, start in setting.params.items():
        end = f.params[name]
        steps = start * (end / start) ** shares if start > 0 and end > 0 else start + (end - start) * shares
        way[name] = [*steps[:-1].tolist(), end]
    return way


def _stretched(setting: Setting, factor: float) -> Setting:
    """Unchanged if a parameter would overflow."""
    values = MODELS[setting.model].rescaled(setting.params, factor)
    stretched = Setting(setting.model, {name: float(f"{value:.4g}") for name, value in values.items()})
    return stretched if _is_valid(stretched) else setting


def _is_valid(setting: Setting) -> bool:
    try:
        return bool(setting.distribution)
    except ValueError:
        return False


@dataclass(frozen=True)
class SliderRanges:
    """Typical ranges at a curve's own time scale. They stay put, and widen only for a value outside them."""

    setting: Setting
    ends: dict[str, list[float]]

    @classmethod
    def around(cls, setting: Setting) -> SliderRanges:
        span = lifespan(setting.distribution)
        factor = 1 if 0.3 < span < 15 else span / 1.5
        ends = {
            p.name: [float(f"{p.rescaled(np.float64(end), factor, setting.params):.3g}") for end in p.typical]
            for p in MODELS[setting.model].parameters
        }
        return cls(setting, ends)

    def sliders(self) -> list[Slider]:
        sliders = []
        for p in MODELS[self.setting.model].parameters:
            ends, value = self.ends[p.name], self.setting.params[p.name]
            log = p.domain.ends == POSITIVE.ends
            if log and not 1e-300 < ends[0] < ends[1] < 1e300:
                ends[:] = (value or 1) / 10, min((value or 1) * 10, 1e308)
            if value < ends[0] and (value or not log):
                ends[0] = (value / 2 or value) if log else value
            if value > ends[1]:
                ends[1] = min(value * 2, 1e308) if log else value
            sliders.append(Slider(p.name, p.label, ends[0], ends[1], value, log))
        return sliders


class ExploreScene:
    """The explored curve over the pins and the data, on axes that hold still while a slider sweeps it."""

    def __init__(self, analysis: Analysis, before: Frame | None) -> None:
        self.setting, self.unit = analysis.explored, analysis.data.unit if analysis.is_overlaid else ""
        overlaid = analysis.is_overlaid and analysis.data.n_failed > 0
        self.overlay = analysis.remembered(Overlay, analysis.observed) if overlaid else None
        self.samples = analysis.remembered(_summaries_of, analysis.data) if overlaid else None
        self.caveat = caveat_for(analysis.data) if overlaid else ""
        self.style, *styles = model_styles([each.model for each in (self.setting, *analysis.pins)])
        self.d, pinned = self.setting.distribution, [pin.distribution for pin in analysis.pins]
        self.frame = Frame.around([self.d, *pinned], self.overlay, before)
        self.behind = [self.overlay.traces] if self.overlay else []
        for pin, style in zip(pinned, styles, strict=True):
            label = setting_label(pin.model, pin.params)
            traces = curve_traces(Outline(pin), label, self.frame.end, self.overlay, width=2, **style)
            self.behind.append([trace | STILL for trace in traces])

    def draw(self) -> Scene:
        figure, side = self._figures(Outline(self.d))
        (facts,) = _facts(self.d, [self.d.mean()], self.samples.full if self.samples else None)
        return Scene(shape_summary(self.d.hazard_shape(), self.unit), figure, facts, side, self.caveat)

    def sweep(self, values: Mapping[str, list[float]]) -> list[Snapshot]:
        columns = {name: np.array(each)[:, None] for name, each in values.items()}
        outline = Outline(Distribution(self.d.record, self.d.params | columns))
        sentences = [shape_summary(shape, self.unit) for shape in outline.shapes()]
        facts = _facts(outline.d, outline.means, self.samples.fine if self.samples else None)
        return snapshots(sentences, facts, *self._figures(outline))

    def _figures(self, outline: Outline) -> tuple[Figure, Figure | None]:
        d = outline.d
        traces = curve_traces(outline, d.record.name, self.frame.end, self.overlay, **self.style)
        side = shape_map(d.model, d.params, 350) if d.model in PLANES else None
        return four_panels([*self.behind, traces], self.frame, self.unit, part_traces(outline, self.frame.end)), side


def _summaries_of(data: LifeData) -> Summaries:
    return Summaries.of(Sample.of(data))


def _facts(d: Distribution, means: Iterable[float], sample: Sample | None) -> list[dict[str, str]]:
    rows = [
        {"Mean life": number(mean), "Median life": number(median), "B10 life (10% failed)": number(b10)}
        for mean, (b10, median) in zip(means, d.ppf([[0.1, 0.5]]).tolist(), strict=True)
    ]
    for row, loglik in zip(rows, log_likelihoods(sample, d).tolist() if sample else (), strict=False):
        row["Log-likelihood"] = decimals(loglik) if loglik > -math.inf else "data impossible"
    return rows
