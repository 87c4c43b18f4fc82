"""Rows among the data that are not data: rules, comments, totals and footnotes."""

import re

import numpy as np

from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import matches
from bathtub_core.reading.grid.parsing import Grid
from bathtub_core.reading.grid.preamble import RULE
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.numbers import is_value
from bathtub_core.text import listed

TAIL = 20  # rows at the end in which to look for totals and notes
MOST_NON_DATA_ROWS = 2000
LABEL_COLUMNS = 3  # a total or a comment is labelled near the left edge


def only_data_rows(body: Grid, header: list[str] | None) -> tuple[Grid, list[str]]:
    """Drops rules, comments, repeated headers, totals and footnotes, and says which. Anything else must be data."""
    count = len(body.lines)
    if not count:
        return body, []
    # Such rows are rare, so Python looks only at rows that a quick test of each column singles out.
    suspect = np.arange(count) >= count - TAIL
    for position, cells in enumerate(body.columns[:LABEL_COLUMNS]):
        literal = f"|^{re.escape(header[position])}$" if header and header[position] else ""
        suspect |= matches(cells, rf"^(#\s|#\D|[-=_*`]{{3}}|{words.MAY_BE_A_TOTAL}){literal}")
    gaps = np.flatnonzero(np.diff(body.lines[-TAIL:]) > 1) + max(count - TAIL, 0) + 1
    kinds: dict[int, str] = {}
    last_data = count - 1
    for index in np.flatnonzero(suspect)[::-1][:MOST_NON_DATA_ROWS].tolist():
        set_apart = bool(gaps.size) and index >= gaps[0]
        if (kind := _why_not_data(body, index, header, index == last_data, set_apart)) is not None:
            kinds[index] = kind
            last_data -= index == last_data
    notes = []
    for kind in dict.fromkeys(filter(None, kinds.values())):
        lines = [str(body.lines[index]) for index in sorted(kinds) if kinds[index] == kind]
        notes.append(f"Not read as data: {kind} on line{'s' if lines[1:] else ''} {listed(lines)}.")
    return body.take(~np.isin(np.arange(count), list(kinds))) if kinds else body, notes


def _why_not_data(body: Grid, index: int, header: list[str] | None, at_the_end: bool, set_apart: bool) -> str | None:
    """None for data; "" for a rule, which is not worth a mention."""
    row = body.row(index)
    cells = [cell for cell in row if cell]
    texts = [cell for cell in cells if not is_value(cell)]
    if not texts:
        return None
    if len("".join(row)) > 2 and re.fullmatch(RULE, "".join(row)):
        return ""
    if row == header:
        return "the header again"
    full = all(cell or not above for cell, above in zip(row, body.row(0), strict=True)) and len(row) > 1
    if _is_summary(body, row, texts[0], at_the_end, full):
        return "a total or summary"
    if re.match(r"#(\s|[^\W\d_]+\s)", row[0]) or (row[0] == "#" and len(texts) > 1):
        heading = len(meanings.plain(row[0]).split()) < 4 and meanings.outcome_of(row[0]) is False  # "# suspensions"
        return None if heading or (full and len(texts) < len(cells)) else "a comment"
    return "a note" if at_the_end and not full and _is_footnote(cells, texts, set_apart) else None


def _is_summary(body: Grid, row: list[str], label: str, at_the_end: bool, full: bool) -> bool:
    """A row that fills every column, as data do, needs a label that can mean nothing else."""
    if meanings.means(words.SUBTOTAL, label):
        return True
    total = meanings.means(rf"{words.TOTAL}|{words.TOTAL_SUFFIX}", label) or re.match(r"(?i)(total|sum)\W+\d", label)
    statistic = meanings.means(words.STATISTIC, label) or (not full and meanings.means(words.LOOSE_STATISTIC, label))
    if not (total or (statistic and at_the_end)):
        return False
    times = matches(body.columns[row.index(label)], f"^{re.escape(label)}$").sum()
    return bool(times <= 1)  # else it is a group's name


def _is_footnote(cells: list[str], texts: list[str], set_apart: bool) -> bool:
    if re.match(rf"{TRUE_NUMBER}?[-<>.]?\d", cells[0]) and not re.match(r"\(?\d+ (rows?|records?)", cells[0]):
        return False
    announced = meanings.mentions(words.FOOTNOTE, cells[0])
    return announced or (set_apart and cells == texts and len(" ".join(texts).split()) > 1)
