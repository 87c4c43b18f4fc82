"""The few lines of Python that repeat an analysis."""

from bathtub_core.analysis.state import Analysis
from bathtub_core.analysis.views import views_of
from bathtub_core.models import FITTED
from bathtub_core.models.repair_processes import AS_OLD, VARIANCE

DATA_FILE = "bathtub-data.csv"


def python_lines(analysis: Analysis) -> str:
    """Data that are not bundled are read from their clean export, which needs no options."""
    source = f"bc.load_dataset({analysis.dataset!r})" if analysis.dataset else f"bc.read_data({DATA_FILE!r})"
    group = "".join(f".without_level({label!r}, {level!r})" for label, level in analysis.without.items())
    group += "" if analysis.group is None else f".only_group({analysis.group!r})"
    group += "".join(f".only_level({condition!r}, {level!r})" for condition, level in analysis.levels.items())
    group += ".as_lifetimes()" * analysis.renewed
    headline, model = views_of(analysis).headline(), FITTED[analysis.model]
    options: dict[str, object] = {"resolution": analysis.resolution, "stress": analysis.stress}
    if analysis.fitted:
        options = {"fixed": analysis.fixed, **options, "frailty": VARIANCE in model.parameters}
        options["repair"] = model.repair != AS_OLD and model.repair
    arguments = "".join(f", {name}={value!r}" for name, value in options.items() if value)
    arguments += f").at({analysis.use_condition!r})" if analysis.stress else ")"
    call = headline.python.format(level=analysis.level)
    lines = ["import bathtub_core as bc", "", f"data = {source}{group}"]
    if analysis.fitted:
        lines.append(f"fit = bc.fit(data, {(model.base or model).key!r}{arguments}")
    else:
        lines += [f"ranking = bc.compare(data{arguments}", "fit = ranking.recommended"]
        call = call.replace("(fit", "(ranking")
    lines.append("print(fit.status, fit.params, fit.loglik" + ", fit.coefficients" * bool(analysis.stress) + ")")
    return "\n".join([*lines, f"print({headline.label + ':'!r}, {call})"])
