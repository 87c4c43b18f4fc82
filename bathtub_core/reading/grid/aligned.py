"""Headers over columns that spaces keep apart, where a header may be several words and several lines."""

import re
from statistics import median_low

from bathtub_core.reading.grid.preamble import RULE
from bathtub_core.reading.numbers import is_value

Span = tuple[int, int]


def aligned_header(lines: list[str]) -> tuple[list[int], list[str]] | None:
    """Which lines make the header, and the header of each column; None unless their positions show it."""
    rows = [i for i, line in enumerate(lines) if line.strip() and not re.fullmatch(RULE, line)]
    first = next((i for i in rows if _is_row(lines[i])), None)
    if first is None or not (above := [i for i in rows if i < first]):
        return None
    columns = _columns([lines[i] for i in rows if i >= first])
    parts: dict[int, list[str]] = {}
    for index in above[::-1][:2]:
        is_prose = re.search(r"[=:]|--|\w\.\w|[.,]$", lines[index].strip()) or index < above[-1] - 1
        cells = _over(lines[index], columns)
        if not cells or (parts and is_prose) or any(map(is_value, lines[index].split())):
            break
        parts[index] = cells
    headers = [" ".join(filter(None, cells[::-1])) for cells in zip(*parts.values(), strict=True)]
    return (sorted(parts), headers) if headers and all(headers) else None


def _is_row(line: str) -> bool:
    tokens = line.split()
    return 2 * sum(map(is_value, tokens)) >= len(tokens)


def _columns(rows: list[str]) -> list[Span]:
    """Empty unless all rows have as many cells."""
    spans = [[found.span() for found in re.finditer(r"\S+", row)] for row in rows if _is_row(row)]
    if len({len(row) for row in spans}) > 1:
        return []
    return [(median_low(a for a, _ in cells), median_low(b for _, b in cells)) for cells in zip(*spans, strict=True)]


def _over(line: str, columns: list[Span]) -> list[str]:
    """Each phrase of the line under the column nearest to it. Empty if two share one, or one spans two."""
    cells = [""] * len(columns)
    phrases = list(re.finditer(r"\S+( \S+)*", line)) if columns else []
    if len(phrases) == len(columns):
        return [phrase[0] for phrase in phrases]
    for phrase in phrases:
        gaps = [max(start - phrase.end(), phrase.start() - end) for start, end in columns]
        nearest = gaps.index(min(gaps))
        if cells[nearest] or sum(gap < 0 for gap in gaps) > 1:
            return []
        cells[nearest] = phrase[0]
    return cells
