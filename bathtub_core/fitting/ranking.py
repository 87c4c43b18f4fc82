"""Ranking models, and saying which to use."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, cast

import numpy as np

from bathtub_core.data import LifeData
from bathtub_core.data.terms import LIFETIMES, terms_of
from bathtub_core.findings.recommendation import CLEARLY_WORSE, Recommendation
from bathtub_core.fitting.estimation import fit_with, model_names, search_of
from bathtub_core.fitting.extrapolation import with_checks
from bathtub_core.fitting.fits import fit
from bathtub_core.fitting.modes import mode_rows
from bathtub_core.fitting.recommendation import DEFAULT, DEFECTIVE, is_supported, rival, score, with_reason
from bathtub_core.fitting.result import Fit, name_for
from bathtub_core.fitting.rounding import recorded_step
from bathtub_core.fitting.variants import variant_fits
from bathtub_core.models import FITTED, FLEXIBLE, MODELS, VARIANTS, catalogue_model
from bathtub_core.models.modes import MODES_KEY
from bathtub_core.shown import Shown, notebook
from bathtub_core.work import Progress, cached_property, report

if TYPE_CHECKING:
    from pandas import DataFrame

NEAR_TIE = 2  # in AICc
FEW_FAILURES, RARE = 30, 0.1  # up to so many, and so small a share, may all be defective units
STILL_TO_COME = 1.5  # such a defective share, over the share that has failed
FEW_RIVALS = 5
MISFIT = 15  # the lead in AICc with which even an unsupported flexible hazard shows that no formula fits


def compare(
    data: LifeData,
    models: Iterable[str] | None = None,
    *,
    resolution: float | None = None,
    stress: Mapping[str, str] | None = None,
    progress: Progress | None = None,
) -> Ranking:
    """Fits of every model, or of those named, best first by AICc. Models that cannot be fitted come last."""
    search = search_of(data, resolution, stress=stress)
    named = [models] if isinstance(models, str) else models
    keys = model_names(data, stress) if named is None else dict.fromkeys(named)
    records = [catalogue_model(key, FITTED) for key in keys]
    fits = []
    for done, record in enumerate(records):
        (progress or report)(done / len(records), f"Fitting the {name_for(record, data)} model")
        fits.append(with_checks(fit_with(search, data, record, {}, resolution)))
    return _best_first(fits)


def _best_first(fits: Iterable[Fit]) -> Ranking:
    return Ranking(sorted(fits, key=lambda f: (round(f.aicc, 4), f.status != "converged", round(f.aic, 4))))


class Weights(dict[str, float]):
    def __missing__(self, key: str) -> float:
        """The fit by failure mode and the variants can be recommended, but have no place in the ranking."""
        if key != MODES_KEY and key not in VARIANTS:
            raise KeyError(key)
        return 0.0


class Ranking(Shown, tuple[Fit, ...]):
    """A sequence of fits, best first."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A ranking cannot be changed.")

    def to_frame(self) -> DataFrame:
        return cast("DataFrame", notebook().to_frame(self))

    def at(self, use: Mapping[str, object]) -> Ranking:
        """The same ranking, with every curve for these values of the conditions."""
        return Ranking(f.at(use) for f in self)

    @cached_property
    def duplicates(self) -> dict[str, Fit]:
        """For each fit that only repeats the curve of a better-ranked one, that one."""
        duplicates: dict[str, Fit] = {}
        for i, later in enumerate(self):
            if same := [earlier for earlier in self[:i] if _same_curve(earlier, later)]:
                duplicates[later.key] = same[0]
        return duplicates

    @cached_property
    def contenders(self) -> list[Fit]:
        return [f for f in self if math.isfinite(f.aicc) and f.key not in self.duplicates]

    def delta(self, f: Fit) -> float:
        return f.aicc - self[0].aicc if math.isfinite(f.aicc) else math.inf

    @cached_property
    def weights(self) -> dict[str, float]:
        """Akaike weights by model key. A repeated curve counts once."""
        support = {f.key: math.exp(-self.delta(f) / 2) for f in self.contenders}
        return Weights({f.key: support.get(f.key, 0) / (sum(support.values()) or 1) for f in self})

    @cached_property
    def spike_leaders(self) -> list[Fit]:
        """Fits that owe their place to a spike.

        A finite-life model that leads, or ties for the lead, must still do so when the longest times are blurred.
        """
        rival = next((f for f in self.contenders if not _has_max_life(f)), None)
        if rival is None or rival.curve.is_rate or rival.design or not rival.solution.sample.ends_in_failure:
            return [f for f in self.contenders if f.solution.spikes_on_one_interval]
        leaders = [f for f in self.contenders if _has_max_life(f) and f.aicc <= rival.aicc + NEAR_TIE]
        if not leaders:
            return []
        again = {f.model: f.aicc for f in compare(_blurred(rival.data), [f.model for f in (rival, *leaders)])}
        return [f for f in leaders if again[f.model] > again[rival.model] + NEAR_TIE * (f.aicc > rival.aicc)]

    @cached_property
    def weibull(self) -> Fit | None:
        return next((f for f in self if f.key == DEFAULT and f.distribution), None)

    @cached_property
    def by_mode(self) -> Fit | None:
        """The labelled modes fitted apart and added up. It competes only where all models were compared."""
        if len(self) < len(MODELS) or self[0].design or len(mode_rows(self[0].data)) < 2:
            return None
        f = fit(self[0].data, MODES_KEY, resolution=self[0].resolution)
        return f if f.status == "converged" else None

    @cached_property
    def levelling_off(self) -> Fit | None:
        """While failures are few and rare, they may be a defective share that is nearly used up. This fit says so."""
        data, weibull = self[0].data, self.weibull
        if not weibull or weibull.design or not any(f.model == DEFECTIVE for f in self):
            return None
        share = float(weibull.curve.cdf(data.longest))
        if data.n_failed > FEW_FAILURES or not 0 < share < RARE or data.entry.min():
            return None
        f = fit(data, DEFECTIVE, {"fraction": STILL_TO_COME * share}, weibull.resolution)
        return f if f.status == "converged" else None

    @cached_property
    def variants(self) -> list[Fit]:
        """A log's rates again, with machines that differ and repairs that help. Only where all models were compared."""
        is_whole = self.weibull and {f.key for f in self} >= model_names(self[0].data).keys()
        return variant_fits(self.contenders, self.weibull) if is_whole and self.weibull else []

    @cached_property
    def with_variants(self) -> Ranking:
        """For a table: with those variants that gain on their plain models."""
        plain = {f.key: f.aicc for f in self}
        gaining = [f for f in self.variants if f.aicc < plain[f.model]]
        return _best_first([*self, *gaining]) if gaining else self

    @property
    def is_plain(self) -> bool:
        """Nothing suggests that machines differ or that repairs help, so that their repairs may be pooled."""
        return all(f.aicc > min(plain.aicc for plain in self) for f in self.variants)

    @cached_property
    def candidates(self) -> list[Fit]:
        """The fits that may be recommended, best first. A constant hazard is for the user to assume."""
        sound = [f for f in (*self.contenders, *self.variants) if f not in self.spike_leaders]
        varying = [f for f in sound if (f.limit_model or f.model) != "exponential" or len(self) == 1]
        return sorted(dict.fromkeys(filter(None, [self.weibull, *varying, self.by_mode])), key=score)

    @property
    def recommended(self) -> Fit | None:
        return self.candidates[0] if self.candidates else None

    @property
    def rivals(self) -> list[Fit]:
        """The recommended fit, and the few that come near it."""
        near = [f for f in self.candidates if is_supported(f) and self.lag(f) < CLEARLY_WORSE]
        return list(dict.fromkeys([*self.candidates[:1], *near[:FEW_RIVALS], *self.candidates[1:2]]))

    def lag(self, f: Fit) -> float:
        """How far a fit of the same data lies behind the recommended one, in AICc."""
        return f.aicc - self.recommended.aicc if self.recommended and not f.fixed else 0

    @cached_property
    def misfit(self) -> bool:
        """The flexible hazard could not win, as under conditions or with few failures, but is clearly better."""
        choice = self.recommended
        if choice is None or choice.is_variant or choice.is_flexible or choice is self.by_mode:
            return False
        if flexible := next((f for f in self if f.is_flexible and f.distribution), None):
            return not is_supported(flexible) and self.lag(flexible) < -MISFIT
        flexible, own = fit(choice.as_fitted, FLEXIBLE.key), fit(choice.as_fitted, choice.model)
        return bool(flexible.distribution and own.distribution and score(flexible) < score(own) - NEAR_TIE)

    @cached_property
    def advice(self) -> Recommendation:
        choice, terms = self.recommended, terms_of(self[0].data) if self else LIFETIMES
        if choice is None:
            return Recommendation(terms)
        spiked = next((f for f in self.spike_leaders[:1] if f.aicc <= self[0].aicc + NEAR_TIE), None)
        leader = min((f for f in self.candidates if f is choice or is_supported(f)), key=lambda f: f.aicc)
        has_equals = choice not in (self.weibull, self.by_mode) and not choice.is_flexible
        found = Recommendation(
            terms,
            choice.name,
            fits_badly=self.misfit,
            spiked=(spiked.name, spiked.solution.spikes_on_one_interval) if spiked else None,
            ahead=rival(leader, choice) if self.lag(leader) < -NEAR_TIE and choice is not self.by_mode else None,
            alike=tuple(f.name for f in self.candidates[1:] if has_equals and score(f) <= score(choice) + NEAR_TIE),
            max_life=choice.curve.max_life if _has_max_life(choice) else None,
            is_local=choice.status == "local",
        )
        return with_reason(found, choice, self.weibull, next(iter(self.candidates[1:]), None)) if self[1:] else found

    @property
    def recommendation(self) -> str:
        return " ".join([str(self.advice), *(self.recommended.warnings if self.recommended else ())])


def _has_max_life(f: Fit) -> bool:
    return math.isfinite(f.curve.max_life)


def _same_curve(a: Fit, b: Fit) -> bool:
    is_same_model = (a.limit_model or a.key) == (b.limit_model or b.key)
    return is_same_model and abs(a.loglik - b.loglik) < 1e-3  # never for a failed fit, whose ln L is infinite


def _blurred(data: LifeData) -> LifeData:
    """The longest times rounded as they were recorded, and the very longest at least to the gap before it."""
    times = np.unique(data.lower[data.exact])
    step = recorded_step(data) or 0.0
    last_gap = times[-1] - times[-2:][0]
    widths = np.where(data.lower == times[-1], max(step, last_gap), step * (data.lower >= times[-10:][0]))
    half = np.where(data.exact, widths / 2, 0)
    return LifeData.from_intervals(np.maximum(data.lower - half, 0), data.upper + half, data.count, data.entry)
