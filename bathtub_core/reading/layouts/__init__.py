"""Stage 4: which kind of table it is. Each layout is one record, and the first that fits is taken."""

from bathtub_core.data import DataError
from bathtub_core.reading.columns.picker import Picker
from bathtub_core.reading.layouts import declined, inspections, lifetimes, repairs, warranty
from bathtub_core.reading.layouts.record import Layout, Match
from bathtub_core.reading.options import KINDS
from bathtub_core.reading.questions import Question

__all__ = ["LAYOUTS", "Layout", "choose"]

# The more particular a layout, the earlier it stands. The last fits any table.
LAYOUTS = (*warranty.LAYOUTS, *declined.LAYOUTS, *repairs.LAYOUTS, *inspections.LAYOUTS, *lifetimes.LAYOUTS)


def choose(p: Picker) -> Layout:
    kind = p.options.kind
    for layout in LAYOUTS:
        # Inspections are lifetimes too, and asking for lifetimes must not lose their survivors.
        if kind not in (None, layout.kind) and (kind, layout.kind) != ("lifetimes", "inspections"):
            continue
        match = layout.fits(p)
        if match is True or match is Match.SURE or (match and kind == layout.kind):
            return layout
        if match and kind is None:
            choices = [(layout.name[0].upper() + layout.name[1:], layout.kind), ("A lifetime in each row", "lifetimes")]
            ordered = choices if match is Match.LIKELY else choices[::-1]
            raise Question.about(f"{layout.doubt} What does the table hold?", "kind", dict(ordered))
    needs = " or ".join(dict.fromkeys(layout.needs for layout in LAYOUTS if layout.kind == kind))
    raise DataError(f"This cannot be read as {KINDS[kind or 'lifetimes'].lower()}: that needs {needs}.")
