"""Numbers as people write them: either decimal mark, thousands separators, units, and 74+ for a survivor."""

import contextlib
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bathtub_core.data import Array
from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import Cells, distinct, filled, matches
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.questions import Question

SPACES = " \xa0\u202f\u2009'’"
NUMBER = rf"{TRUE_NUMBER}?[<>+−-]? ?[.,]?\d[\d.,:{SPACES}]*([eE][+-]?\d+)?"
MONTH = r"[^\W\d_]{3,10}\.?"
DATE = (
    rf"(\d{{1,4}}[./-]\d{{1,2}}[./-]\d{{1,4}}|\d{{1,2}}\.?[ /-]{MONTH},?[ /-]\d{{2,4}}|{MONTH} \d{{1,2}},? \d{{4}})"
    r"([T ,]+\d{1,2}:\d\d.*)?"
)
INFINITY = r"^(\+?inf(inity)?|∞)$"
AMBIGUOUS = r"^[<>]?[1-9]\d{0,2}%s\d{3}($|[^\d.,eE])"
# The mark M is a decimal mark if what is around it rules out a thousands separator, or if the other mark, O, is one.
DECIMAL = (
    r"^[<>-]?(\d*M(\d{1,2}|\d{4,})($|[^\d.,])"  # 12M5
    r"|(0?|\d{4,})M\d+($|[^\d.,])"  # 0M125
    rf"|\d.*[O{SPACES}]\d{{3}}M\d"  # 1O515M5
    r"|\dM\d+[eE]"  # 1M250e3
    r"|\d+(O\d{3}){2,})"  # 1O240O000
)
LONGEST_NUMBER = 60  # characters, with its unit; the pattern is slow on a long cell
FIRST_VOTERS, OTHER_VOTERS = 2000, 200  # rows asked about the decimal mark before all are; and of the unused columns
MOST_SUFFIXES = 50  # a unit has a few spellings, so the rest are not worth looking up


def is_date(cell: str) -> bool:
    return bool(re.fullmatch(DATE, cell)) and not re.fullmatch(r"\d{1,3}(\.\d{3})+", cell)


def is_number(cell: str) -> bool:
    found = re.fullmatch(rf"{NUMBER}\+? ?(?P<unit>[^\W\d_]+\.?)? ?\+?", cell[:LONGEST_NUMBER])
    if not found or found["unit"] == "S":  # more likely "suspended" than seconds
        return False
    return not found["unit"] or meanings.means(words.UNIT + "|min", found["unit"])


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


@dataclass(frozen=True)
class Numbers:
    values: Array  # NaN where blank or unreadable
    blank: Array
    beyond: Array  # written 74+ or >74
    before: Array  # written <74
    unit: str = ""


def decimal_mark(used: list[Cells], others: list[Cells], continental: bool | None) -> str:
    """From the numbers that can be read only one way. Asks if there are none and it matters."""

    def votes(columns: list[Cells], rows: int | None) -> Counter[str]:
        patterns = {m: DECIMAL.replace("M", re.escape(m)).replace("O", re.escape(o)) for m, o in (".,", ",.")}
        return +Counter({m: sum(int(matches(c[:rows], p).sum()) for c in columns) for m, p in patterns.items()})

    if found := votes(used, FIRST_VOTERS):
        return found.most_common(1)[0][0]
    marked = [column.filter(matches(column, "[.,]")) for column in used]
    if found := votes(marked, None):
        return found.most_common(1)[0][0]
    for mark, other in (",.", ".,"):
        examples = [cell for c in marked for cell in c.filter(matches(c, AMBIGUOUS % re.escape(mark)))[:1].to_pylist()]
        if not examples:
            continue
        if len(found := votes(others, OTHER_VOTERS)) == 1:
            return next(iter(found))
        # 1.419 is everyday notation for a decimal, unless the file looks continental or mixes it with 655.
        if mark == "." and not (matches(used[0], r"^\d{2,3}\+?$").any() if continental is None else continental):
            break
        whole, part = examples[0].split(mark)
        choices = {f"A whole number: {whole}{part}": other, f"A decimal: {whole} and {part[:3]} thousandths": mark}
        raise Question.about(f"What does {examples[0]} mean? Nothing else in the file shows it.", "decimal", choices)
    return "."


def numbers(cells: Cells, decimal: str) -> Numbers:
    blank = ~filled(cells)
    nowhere = np.zeros(len(cells), dtype=bool)
    signed = np.asarray(pc.starts_with(cells, "+"))
    if signed.any() and (~signed & ~blank).any():  # on only some numbers, it may be meant for survivors
        cells = pc.if_else(signed & ~matches(cells, INFINITY), "?", cells)
    if decimal == "." or not pc.any(pc.match_substring(cells, ".")).as_py():
        with contextlib.suppress(pa.ArrowInvalid):  # plain numbers need none of what follows
            plain = cells if decimal == "." else pc.replace_substring(cells, ",", ".")
            return Numbers(np.asarray(pc.if_else(blank, "nan", plain).cast(pa.float64())), blank, nowhere, nowhere)
    beyond, before = matches(cells, r"^>|.\+$|\d\+"), matches(cells, "^<")
    is_marked = (beyond | before).any() or matches(cells, "^[+']").any()
    bare = pc.replace_substring_regex(cells, r"^[<>+'] ?| ?\+$", "") if is_marked else cells
    bare, unit = _without_unit(pc.replace_substring(bare, "−", "-"))
    true = np.asarray(pc.starts_with(bare, TRUE_NUMBER))
    point, group = re.escape(decimal), f"[{',' if decimal == '.' else '.'}{SPACES}]"
    valid = matches(bare, rf"^-?((\d+|[1-9]\d{{0,2}}({group}\d{{3}})+)({point}\d*)?|{point}\d+)(e[+-]?\d+)?$")
    text = pc.replace_substring(pc.replace_substring_regex(bare, group, ""), ",", ".")
    if true.any():
        text = pc.if_else(true, pc.utf8_ltrim(bare, TRUE_NUMBER), text)
        valid = valid | (true & matches(text, r"^-?\d+(\.\d+)?(e[+-]?\d+)?$"))
    values = np.array(pc.if_else(valid, text, "nan").cast(pa.float64()))
    odd = np.flatnonzero(~valid & ~blank)
    values[odd[matches(cells.take(odd), INFINITY)]] = np.inf
    clocks = odd[matches(bare.take(odd), r"^\d{1,9}(:[0-5]\d){1,2}([.,]\d+)?$")]
    if not valid.any():  # 12:30 is twelve and a half
        for row, clock in zip(clocks, bare.take(clocks).to_pylist(), strict=True):
            parts = clock.replace(",", ".").split(":")
            values[row] = sum(float(part) / 60**place for place, part in enumerate(parts))
            unit = unit or ("hours" if len(parts) == 3 else "")
    return Numbers(values, blank, beyond, before, unit)


def _without_unit(cells: Cells) -> tuple[Cells, str]:
    """Strips the commonest unit. A cell in any other unit stays unreadable, rather than being mixed in."""
    suffixed = matches(cells, r"\d\+?\s?\pL+\.?$")
    if not suffixed.any():
        return cells, ""
    suffixes, which = distinct(pc.replace_substring_regex(cells.filter(suffixed), r"^.*\d\+?\s?", ""))
    units = np.array([meanings.unit_of(f"({suffix})") for suffix in suffixes[:MOST_SUFFIXES]])
    commonest = str(units[np.bincount(which)[:MOST_SUFFIXES].argmax()])
    if commonest not in (*words.UNITS, "min") or "S" in suffixes:
        return cells, ""
    if len(suffixes[0]) == 1 and suffixes[0] in "sd" and (filled(cells) & ~suffixed).any():
        return cells, ""  # on only some numbers, that is "suspended" or "dead"
    spellings = "|".join(re.escape(suffix) for suffix, unit in zip(suffixes, units, strict=False) if unit == commonest)
    return pc.replace_substring_regex(cells, rf"\+?\s?({spellings})$", ""), commonest
