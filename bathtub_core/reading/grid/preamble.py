"""Setting aside the prose above a table, before its commas and quotation marks can mislead the parser."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from typing import Self

from bathtub_core.reading.numbers import is_value

SEARCHED_BYTES = 900_000  # some three hundred pages of prose
LONGEST_LINE = 2000
RULE = r"[-=_*+|: ]*|```\w*"
# Lines in a row of one make-up, which prose does not have: with separators between the cells, and without.
SEPARATED_ROWS, SPACED_ROWS = 3, 6
WORDS_IN_A_HEADER = 5  # for each cell, at most


@dataclass(frozen=True)
class _Line:
    """The make-up of a line, whatever separates its cells."""

    number: int
    values: int
    words: int
    starts_with_value: bool
    separators: int  # 0 unless they set a value apart
    marks: int  # the same characters, wherever they stand

    @classmethod
    def of(cls, number: int, text: str) -> Self:
        kinds = [is_value(token) for token in re.findall(r'[^\s,;|"]+', text)]
        cells = re.split(r"[\t;|,]", text)
        is_separated = any(is_value(cell.strip(' "')) for cell in cells)
        marks = len(cells) - 1
        return cls(number, sum(kinds), kinds.count(False), kinds[:1] == [True], marks * is_separated, marks)

    @property
    def form(self) -> tuple[bool, int, int]:
        return self.starts_with_value, self.separators, 0 if self.separators else self.values

    def is_a_row_like(self, row: Self) -> bool:
        if row.separators and self.separators == row.separators:
            return self.words <= max(row.words, 2 * (row.separators + 1))
        return self.form == row.form and self.values > 0 and self.words <= row.words

    def may_belong_to(self, row: Self) -> bool:
        """As another row, a faulty one or the header."""
        if self.values >= self.words or self.separators >= max(row.separators, 1):
            return True
        if row.separators:
            return self.marks >= row.separators and self.words <= WORDS_IN_A_HEADER * (self.marks + 1)
        return self.values + self.words <= row.values + row.words + 1


def split_preamble(text: bytes, header_row: int | None) -> tuple[str, bytes]:
    """The prose, and the text with the prose's lines left blank, so that every line keeps its number."""
    lines = text[:SEARCHED_BYTES].split(b"\n")
    first = _table_start(lines) if header_row is None else min(header_row - 1, len(lines) - 1)
    if first <= 0:
        return "", text
    prose = b"\n".join(lines[:first])
    return prose.decode(errors="replace"), b"\n" * first + text[len(prose) + 1 :]


def _table_start(raw: list[bytes]) -> int:
    """Finds the first rows, and keeps whatever above them could be more of the table. In doubt it keeps a line."""
    above: list[_Line] = []
    best, most = 0, 0.0  # where the most numeric run of like lines starts
    for _, like in groupby(_lines(raw), lambda line: line.form):
        run = list(islice(like, SPACED_ROWS))
        above += run
        is_table = run[0].values and len(run) >= (SEPARATED_ROWS if run[0].separators else SPACED_ROWS)
        if (numeric := sum(line.values / (1 + line.words) for line in run)) > most or is_table:
            best, most = len(above) - len(run), numeric
        if is_table:
            break
    if not most:
        return 0
    row = above[best]
    first = next(i for i, line in enumerate(above) if line.is_a_row_like(row))
    start = above[first].number
    for kept, line in enumerate(reversed(above[:first])):
        is_top_of_header = kept == 1 and line.number == start - 1
        if kept and not is_top_of_header and not line.may_belong_to(row):
            break
        start = line.number
    return start


def _lines(raw: list[bytes]) -> Iterator[_Line]:
    for number, content in enumerate(raw):
        if not re.fullmatch(RULE, text := content[:LONGEST_LINE].decode(errors="ignore").strip(" ")):
            yield _Line.of(number, text)
