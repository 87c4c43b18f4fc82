"""What an answer is made of."""

from dataclasses import dataclass, field

from bathtub_core.analysis.table_formats import Row
from bathtub_core.charts.style import Figure

OTHERS = "If another model that the data allow were true"


@dataclass(frozen=True)
class Answer:
    sentence: str
    charts: list[Figure | None] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    others: list[Row] = field(default_factory=list)
    details: list[Row] = field(default_factory=list)
    support: str = ""  # what else bears on the sentence
    assumed: str = ""  # small print
    title: str = ""
