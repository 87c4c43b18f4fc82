"""What the pages, the report and the command show of each kind of data. None of them asks which kind it is."""

from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views.base import Views
from bathtub_core.analysis.views.conditions import ConditionViews, StressViews
from bathtub_core.analysis.views.exposure import ExposureViews, RateViews
from bathtub_core.analysis.views.lifetimes import LifetimeViews
from bathtub_core.analysis.views.repairs import RepairViews


def views_of(analysis: Analysis) -> Views:
    if analysis.data.n_systems:
        return RepairViews(analysis)
    if analysis.data.exposure is not None:
        return (ExposureViews if analysis.data.has_ages else RateViews)(analysis)
    if analysis.stress:
        return StressViews(analysis)
    return (ConditionViews if analysis.data.mixed_conditions else LifetimeViews)(analysis)
