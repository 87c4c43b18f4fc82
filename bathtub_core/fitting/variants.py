"""Which frailty and repair models are worth fitting to a log, beside its plain rates."""

from collections.abc import Iterable

from bathtub_core.data import LifeData
from bathtub_core.fitting.estimation import fit_with, search_of
from bathtub_core.fitting.histories import MOST_ROWS
from bathtub_core.fitting.recommendation import has_clusters, score
from bathtub_core.fitting.result import Fit
from bathtub_core.fitting.verdicts import variant_obstacle
from bathtub_core.models import VARIANTS, Model
from bathtub_core.models.repair_processes import AS_OLD, MOST_STEPS, REPAIRS, variant_key
from bathtub_core.nonparametric.repairs import tied_repairs
from bathtub_core.work import reported

FEW_TIES, MANY_TIES, MISCOUNT = 0.03, 0.15, 0.15  # of the repairs
HINT = 1  # in ln L: a gain that makes a further model worth trying


def suited_variants(data: LifeData) -> list[Model]:
    return [model for model in VARIANTS.values() if not variant_obstacle(data, model)]


def tries_virtual_ages(log: LifeData) -> bool:
    """The simulation of a mean count must reach past the longest history, and many ties would hide any help."""
    if log.repairs_by_system.max(initial=0) >= 5 / 6 * MOST_STEPS or tied_repairs(log) > MANY_TIES * log.n_failed:
        return False
    return not variant_obstacle(log, VARIANTS["weibull+kijima2"])


def _are_real(clusters: Fit, best_plain: Fit) -> bool:
    """Several work orders for one breakdown also look like clusters, but that fit then misses the count of repairs."""
    log = clusters.data
    if clusters.aicc > best_plain.aicc or tied_repairs(log) > FEW_TIES * log.n_failed:
        return False
    return bool(abs(clusters.curve.cumulative_hazard(log.lower[~log.failed]).sum() / log.n_failed - 1) < MISCOUNT)


def variant_fits(plain: list[Fit], weibull: Fit) -> list[Fit]:
    data, suited = weibull.data, {model.key for model in suited_variants(weibull.data)}
    if not (suited and plain) or weibull.design:
        return []
    search = search_of(data, weibull.resolution)

    def fits(keys: Iterable[str]) -> list[Fit]:
        models = reported([VARIANTS[key] for key in keys if key in suited], "Letting machines differ and repairs help")
        found = [fit_with(search, data, model, {}, weibull.resolution) for model in models]
        # Repairs by the calendar have no regular virtual age: the likelihood grows as the gaps become certain.
        return [f for f in found if f.status == "converged" or (f.distribution and f.repair == AS_OLD)]

    def gains(f: Fit) -> bool:
        return f.loglik > HINT + next(each.loglik for each in (weibull, *plain) if each.model == f.model)

    repairs = [each for each in REPAIRS if each != AS_OLD] * tries_virtual_ages(data)
    differing = fits([variant_key(weibull.model, True, AS_OLD)])
    helped, differ = fits(variant_key(weibull.model, False, repair) for repair in repairs), any(map(gains, differing))
    is_clear = any(score(f) < score(weibull) for f in differing)
    others = [f for f in (plain if is_clear else [min(plain, key=score)]) if f is not weibull and not f.limit_model]
    differing += fits(variant_key(f.model, True, AS_OLD) for f in others)
    both = fits(variant_key(f.model, True, f.repair) for f in helped if differ or gains(f))
    found = [f for f in (*differing, *helped, *both) if not has_clusters(f) or _are_real(f, plain[0])]
    # A large fleet's summary is true only near a real maximum, and leaves little doubt that such a model could add.
    return [f for f in found if len(data.count) < 2 * MOST_ROWS or gains(f)]
