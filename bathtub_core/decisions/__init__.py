"""What to do about a lifetime distribution, wherever it came from."""

from bathtub_core.decisions.burn_in import BurnIn, BurnInCosts, optimal_burn_in
from bathtub_core.decisions.forecast import Forecast, Outlook, forecast_failures
from bathtub_core.decisions.life import LifeFigures
from bathtub_core.decisions.life_phases import Phases, phases
from bathtub_core.decisions.replacement import Replacement, empirical_replacement_age, optimal_replacement
