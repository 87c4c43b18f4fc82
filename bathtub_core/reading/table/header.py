"""Where the header is, among titles and data."""

import re
from statistics import median

from bathtub_core.data import DataError
from bathtub_core.reading import dates, meanings, words
from bathtub_core.reading.grid.parsing import FIRST_CELLS, NO_TIMES, Grid
from bathtub_core.reading.grid.preamble import RULE
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.numbers import is_value

LONGEST_PREAMBLE = 100
ROWS_BELOW = 30  # of data: enough to show which columns are filled, and with what
LONGEST_NAME = 60  # characters; a longer cell is a sentence, and names no role
MOST_ROWS_ABOVE = 5  # a few lines of a title may look like data; more are data


def find_header(grid: Grid) -> tuple[int | None, int]:
    """The header's index, if there is one, and that of the first row after it."""
    head = _Head(grid)
    scores = {index: score for index in range(min(len(head.rows), LONGEST_PREAMBLE)) if (score := head.score(index))}
    if scores:
        best = max(scores, key=lambda index: (scores[index], index))
        return best, best + 1
    untitled = (index for index in range(head.first_typical) if not head.is_title(index))
    return None, next(untitled, head.first_typical)


def is_units_row(row: list[str]) -> bool:
    """Units under the headers, such as "h", "(km)" or a dash for none."""
    return all(meanings.means(f"{words.UNIT}|", cell) or re.fullmatch(r"[(\[]\D*[)\]]", cell) for cell in row)


def _is_no_header(cell: str) -> bool:
    numeric = re.match(rf"{TRUE_NUMBER}?[-<>]?\d", cell) and (is_value(cell) or " " not in cell)
    return bool(numeric or re.search(r": +\d[\d.]*$", cell))


def heads_periods(row: list[str], below: list[list[str]]) -> bool:
    """A warranty table is headed by dates or by 1, 2, 3, which would otherwise be data."""
    if not below or any(is_value(cell) and not dates.is_period(cell) for cell in row):
        return False
    places = [j for j, cell in enumerate(row) if dates.is_period(cell)]
    if not 2 <= len(periods := [row[j] for j in places]) < len(row):
        return False
    if any(map(str.isdecimal, periods)):  # beside a serial number such as 2-4100, it is data
        if not all(map(str.isdecimal, periods)):
            return False
        in_step = len({int(cell) - place for place, cell in enumerate(periods)}) == 1
        own = [cell for j, cell in enumerate(row[: places[0]]) if all(cell != other[j] for other in below)]
        before = " ".join(own).replace("/", "")  # a "no" that recurs below is an answer, not a number
        return in_step and meanings.mentions(f"{words.SHIPPED}|{words.HOW_MANY}", before)
    return all(re.fullmatch(r"(\d+([.,]0+)?)?|-", other[j]) for other in below[:2] for j in places)


class _Head:
    """The first rows of a grid, and what a typical row of data looks like among them."""

    def __init__(self, grid: Grid) -> None:
        self.rows = grid.head
        self.is_spaced = grid.separator == " "
        self.patterns = [tuple(map(is_value, row[:FIRST_CELLS])) for row in self.rows]
        if not any(map(any, self.patterns)):
            raise DataError(NO_TIMES)
        self.widths = [sum(map(bool, row)) for row in self.rows]
        self.usual_width = median(width for width, p in zip(self.widths, self.patterns, strict=True) if any(p))
        self.typical = max(filter(any, self.patterns), key=lambda p: (self.patterns.count(p), sum(p)))
        self.first_typical = self.patterns.index(self.typical)

    def score(self, index: int) -> int:
        """0 if the row cannot be the header; higher for each role that it names."""
        row, width = self.rows[index], self.widths[index]
        below = [self.rows[i] for i in range(index + 1, len(self.rows)) if any(self.patterns[i])][:ROWS_BELOW]
        if heads_periods(row, below) and not (index and heads_periods(self.rows[index - 1], below)):
            return 2 + len(row)
        if any(map(_is_no_header, row)):
            return 0
        occupied = [j for j in range(len(row)) if any(other[j] for other in below)]
        over_numbers = [j for j in occupied if row[j] and any(is_value(other[j]) for other in below)]
        if all(meanings.means(words.MISSING, row[j]) and row[j] != "#" for j in over_numbers):
            return 0
        roles = {meanings.role_of(row[j]) for j in occupied if 0 < len(row[j]) < LONGEST_NAME} - {None}
        recurs = any(row[j] == other[j] for other in below for j in occupied if row[j] and j not in over_numbers)
        if index and (recurs or is_units_row(row)) and self.score(index - 1):
            return 0
        # A row that shares a word with the data, or has data above it, must be unmistakable. Else data would be lost.
        if (recurs or index > self.first_typical) and len(roles) < 2:
            return 0
        typical_above = self.patterns[:index].count(self.typical)
        if typical_above and (row in self.rows[:index] or typical_above > MOST_ROWS_ABOVE):
            return 0
        numbered = [other[0] for other in below[:2]] == ["1", "2"]  # R gives its row numbers no header
        # With spaces, more words than columns is a title. Otherwise any number of columns may be empty.
        spare = 0 if self.is_spaced else len(row) if roles and all(row[j] for j in occupied) else 2
        if not self.usual_width - bool(roles or numbered) <= width <= len(occupied) + spare:
            return 0
        return 1 + len(roles) + (width == len(occupied))

    def is_title(self, index: int) -> bool:
        row = self.rows[index]
        first = next(cell for cell in row if cell)
        if re.fullmatch(RULE, "".join(row)):
            return True
        if re.match(rf"{TRUE_NUMBER}?[-<>.]?\d", first) or self.widths[index] == self.usual_width:
            return False
        long_words = sum(len(re.findall(r"[^\W\d_]{3,}", cell)) for cell in row)
        return long_words > 1 or first.startswith("#") or (len(first) > 3 and not any(self.patterns[index]))
