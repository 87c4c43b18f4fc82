"""What an answer is made of."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.style import Figure

OTHERS = "If another model that the data allow were true"


@dataclass(frozen=True)
class Answer:
    sentence: str = ""
    charts: list[Figure | None] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)  # the weightiest first
    others: list[Row] = field(default_factory=list)
    details: list[Row] = field(default_factory=list)
    support: str = ""  # what else bears on the sentence
    assumed: str = ""  # small print
    title: str = ""
    facts: dict[str, str] = field(default_factory=dict)  # a few figures, to stand by the sliders and compare scenarios
    is_moot: bool = False  # no input could change it
    scenarios: list[Row] = field(default_factory=list)
    rest: Callable[[], Answer] | None = None  # the parts that are too slow to follow a slider

    def whole(self) -> Answer:
        rest = self.rest() if self.rest else Answer()
        lists = {name: getattr(self, name) + getattr(rest, name) for name in ("charts", "caveats", "others", "details")}
        return replace(self, **lists, support=f"{self.support} {rest.support}".strip(), rest=None)
