"""Proposing a recipe from headers and contents. Whatever they leave open is raised as a question."""

from dataclasses import replace

from bathtub_core.data import DataError
from bathtub_core.reading.detection import ages, counts, formats, leftovers, logs, population, readings
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.reading.recipe import Recipe

# Each gives out the roles and returns True if the table is of its kind. The more particular, the earlier it stands.
KINDS = {
    "warranty": counts.warranty,
    "readings": readings.readings,
    "exposure": counts.exposure,
    "repairs": logs.repairs,
    "inspections": counts.inspections,
    "lifetimes": ages.lifetimes,
}
NEEDS = {
    "warranty": "the number shipped in each period, then a column for each period's returns",
    "inspections": "ages, with the numbers inspected and failed or with a verdict for each unit",
}


def propose(p: Proposal) -> Recipe:
    kind = p.recipe.kind
    if p.described.second:
        population.assign(p, p.described.second)
    else:
        # Inspections are lifetimes too, and asking for lifetimes must not lose their survivors.
        tried = [each for each in KINDS if kind in (None, each) or (kind, each) == ("lifetimes", "inspections")]
        for p.kind in tried:
            if KINDS[p.kind](p):
                break
        else:
            raise DataError(f"This cannot be read as {kind}: that needs {NEEDS[p.kind]}.")
    formats.pick_decimal(p)
    leftovers.account_for(p)
    return replace(p.recipe, kind=p.kind, columns=p.column_names)
