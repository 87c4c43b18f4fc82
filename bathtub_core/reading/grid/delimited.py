"""Text to a grid: which character separates the cells?"""

import csv
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bathtub_core.data import DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.grid.aligned import aligned_header
from bathtub_core.reading.grid.parsing import EMPTY, FIRST_CELLS, HEAD, NO_TIMES, Grid, parse, require_size, tidied
from bathtub_core.reading.grid.preamble import split_preamble
from bathtub_core.reading.numbers import is_number, is_value
from bathtub_core.reading.questions import Question
from bathtub_core.reading.recipe import Recipe

NO_SEPARATOR = "\x1f"
COMMA_NUMBER = r"[<>-]?(\d+(,\d+)?([eE][+-]?\d+)?|\d{1,3}(,\d{3})+(\.\d+)?|\d{1,3}([. \xa0\u202f]\d{3})+(,\d+)?) ?\+?"
SPACED_NUMBER = r"\d{1,3} \d{3}([.,]\d+)?\+?"
LONG_LINE = 20_000
SAMPLE_BYTES, SAMPLE_LINES = 2_000_000, 5 * HEAD  # the separator is chosen from these, so size costs no time
TITLE_LINES = 50  # text further down is a remark among the rows
FEW_ROWS = 5  # of so few, none can be spared as a possible title
LONG_ROW, LONG_TITLE = 1000, 200  # characters: such a row is a list of times, unless a header as wide stands over it
SEPARATED, AMONG_COMMAS = 0.3, 0.6  # of the lines must hold a separator; most of them, if the others hold commas
COUNTED_BYTES = 30_000_000  # of one long row: enough to find it too long, without splitting all of it


def text_grid(text: bytes, recipe: Recipe) -> Grid:
    require_size(text.count(b"\n"))
    preamble, text = split_preamble(text, recipe.header_row)
    return replace(_table_grid(text, recipe), preamble=preamble)


def _table_grid(text: bytes, recipe: Recipe) -> Grid:
    if len(text) < LONG_LINE:  # lists as programs print them, and lists with a label: "Failures: 120, 340"
        text = re.sub(rb"^\s*(?:c\(|\[)([^][()]*)[])]\s*$", rb"\1", text)
        if labelled := re.match(rb"[^\d\n,;]+: +[\d.+]+([,;]) \d", text):
            text = re.sub(rb"(?m)^([^\d\n,;]+): +", rb"\1" + labelled[1], text)
    sample = text.lstrip()[:SAMPLE_BYTES].decode(errors="ignore").split("\n", SAMPLE_LINES)[:SAMPLE_LINES]
    lines = [line[:LONG_LINE].strip(" ") for line in sample if line.strip()]
    if not lines:
        raise DataError(EMPTY)
    body = list(filter(_holds_data, lines))
    if not body:
        raise DataError(NO_TIMES)
    # Titles hold numbers too, so where there are many lines the later ones decide.
    titles = [line for line in lines[:TITLE_LINES] if line not in body]
    separator = _separator(body[len(body) // 3 :] if len(body) > FEW_ROWS else body, body, titles, recipe)
    if len(body) == 1 and len(titles) < 2 and len(body[0]) > LONG_ROW and len("".join(titles)) < LONG_TITLE:
        return _one_long_row(text, separator)
    if len(separator) > 1:
        text = _with_header_aligned(text) if recipe.header_row is None else text
        whole = pa.array([text.decode()], pa.large_string())
        for pattern, replacement in ((r"(?m)^[ \t]+|[ \t]+$", ""), (r"(\d) +\+", r"\1+"), (separator, "\t")):
            whole = pc.replace_substring_regex(whole, pattern, replacement)
        grid = parse(whole[0].as_buffer().to_pybytes(), "\t")
        return Grid(grid.columns, grid.lines, separator=" ")
    return parse(text, separator)


def _with_header_aligned(text: bytes) -> bytes:
    """Where a header's words can be matched to the columns by position, they become one line, with a cell for each."""
    blank = len(text) - len(text.lstrip(b"\n"))
    *lines, rest = text[blank:].split(b"\n", HEAD)
    head = [*lines, rest[:LONG_LINE].partition(b"\n")[0]][:HEAD]
    found = aligned_header([line.decode(errors="ignore").expandtabs() for line in head])
    if found is None:
        return text
    places, headers = found
    for place in places:
        lines[place] = b""
    lines[places[-1]] = "\t".join(header.replace(" ", "\xa0") for header in headers).encode()
    return b"\n" * blank + b"\n".join([*lines, rest])


def _holds_data(line: str) -> bool:
    """A header may hold numbers too, as in "Time,Status (1 if failed)"."""
    cells = re.split(r'[\t;|,"]+', line)[:FIRST_CELLS]
    if any(is_value(cell.strip()) for cell in cells):
        return True
    tokens = re.split(r'[\t;|, "]+', line)[:FIRST_CELLS]
    return any(map(is_value, tokens)) and sum(bool(meanings.role_of(c)) for c in cells) < 2


def _separator(late: list[str], body: list[str], titles: list[str], recipe: Recipe) -> str:
    """One character, or a pattern."""
    bare = [re.sub(r'"[^"]*"', "q", line) for line in late]
    for mark in "\t;|":
        share = sum(mark in line for line in bare) / len(bare)
        enough = AMONG_COMMAS if any("," in line for line in bare if mark not in line) else SEPARATED
        in_header = any(len(_named(title, mark)) > 1 for title in titles) and any(mark in line for line in body)
        if share > enough or in_header:
            return mark
    commas = [line for line in bare if "," in line]
    if any(len(_named(title, ",")) > 1 for title in titles) and commas:
        return ","
    if all(re.search(r"q,|,q", line) and '"' in whole for line, whole in zip(bare, late, strict=True)):
        return ","  # beside a quoted cell, a comma is no decimal mark
    if all(re.fullmatch(COMMA_NUMBER, line) or not re.search(r"\d,|,\d|[^ ] +[^ ]", line) for line in bare):
        return _one_column_or_two(body, titles, recipe)
    if all(is_number(line) and re.fullmatch(r"\S+( ?[^\W\d_]+\.?\+?)|[^ ,]+", line) for line in bare):  # 12.5 hours
        return NO_SEPARATOR
    if len(body) == 1 and ", " in bare[0] and re.search(r"\d,\d", bare[0]) and '"' not in body[0]:
        return r",[ \t]+"
    if any(re.search(r", |,$", line) for line in commas):
        return ","
    # A comma between digits, on lines that spaces divide, belongs to a number.
    spaced = all(re.search(r"[^ ] +[^ ]", line) and not re.search(r"\D,|,\D", line) for line in commas)
    if commas and not (spaced and not any("," in title for title in titles[-1:])):
        return ","
    wide = Counter(len(re.split(r" {2,}", line)) for line in bare + titles[-1:] if re.search(r"\w", line))
    aligned = len(wide) == 1 and 1 not in wide and any(re.search(r"[^\d\s.,+] [^\s]", x) for x in bare + titles[-1:])
    return r"[ \t]{2,}|\t" if aligned else r"[ \t;]+"


def _named(line: str, mark: str) -> list[str]:
    """The roles that a line would name if it were a header. "Time, hours" names one."""
    cells = next(csv.reader([line], delimiter=mark))
    roles = [role for cell in cells if (role := meanings.role_of(cell))]
    return roles[:1] if mark in ", " and _is_time_with_unit(cells) else roles


def _is_time_with_unit(cells: list[str]) -> bool:
    return len(cells) == 2 and meanings.role_of(cells[0]) == "time" and meanings.means(words.UNIT, cells[1])


def _one_column_or_two(body: list[str], titles: list[str], recipe: Recipe) -> str:
    """Every line could be a single number, such as 12,5 or 1 240, or it could be two."""
    header = titles[-1] if titles else ""
    if spaced := [line for line in body if re.fullmatch(SPACED_NUMBER, line) or re.fullmatch(r"\d+( \d{3}){2,}", line)]:
        wrapped = len(spaced) >= len(body) - 1 and not any(re.search(r"[.,]| 0", line) for line in spaced)
        numbered = [line.split()[0] for line in body] == [str(row + 1) for row in range(len(body))]
        apart = wrapped and (not header or len(body) == 1 or numbered or len(_named(header, " ")) > 1)
        return r"[ \t]+" if apart else NO_SEPARATOR
    commas = [line for line in body if "," in line and '"' not in line]
    if not commas or recipe.decimal == ",":
        return NO_SEPARATOR
    if len(body) == 1:
        return "," if commas[0].count(",") > 1 else NO_SEPARATOR
    if len(commas) == len(body) and "," in header and not _is_time_with_unit(header.split(",")):
        return ","
    if len(commas) < len(body) or (header and "," not in header) or all(re.search(r",\d{3}\b", x) for x in commas):
        return NO_SEPARATOR
    if recipe.decimal == "." or recipe.columns or recipe.failure_codes is not None:
        return ","
    if header and all(re.search(r",[012]$", line) for line in commas):
        return ","
    choices = {"Two columns": ".", "One number with a decimal comma": ","}
    raise Question.about(f"Is a line such as {commas[0]} two columns, or one number?", "decimal", choices)


def _one_long_row(text: bytes, separator: str) -> Grid:
    """Turned into one column, since a row may be longer than a table may be wide."""
    is_pattern = len(separator) > 1
    require_size(len(re.findall(rb"[ \t]+", text[:COUNTED_BYTES])) if is_pattern else text.count(separator.encode()))
    pattern = separator if is_pattern else re.escape(separator)
    cell = re.compile(rf' *"([^"]*)" *(?:{pattern}|$)|(.*?)(?:{pattern}|$)')
    rows = [[a or b for a, b in cell.findall(line)] for line in text.decode().split("\n")]
    lines = np.repeat(np.arange(len(rows)) + 1, [len(row) for row in rows])
    return tidied(Grid([pa.array([value for row in rows for value in row], pa.string())], lines, None, separator))
