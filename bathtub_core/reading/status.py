"""Did the unit fail? A flipped flag is the worst misreading, so whatever is not certain is asked."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bathtub_core.data.life_data import Array, DataError
from bathtub_core.reading import vocabulary
from bathtub_core.reading.grid import distinct, matches
from bathtub_core.reading.options import Question, quoted
from bathtub_core.reading.table import Column
from bathtub_core.reading.workbook_worker import TRUE_NUMBER
from bathtub_core.text import counted, listed

MOST_CODES = 200
LETTERS = {"f": True, "s": False, "c": False, "cm": True}
NO_FAILURE_PERHAPS = (
    r"removed|replaced|retired|scrapped|sold|lost|overhaul\w*|upgrade\w*|test|still|end|eot|cens|unknown|"
    r"n a|k a|nff|nfr|dnf|ras|no aplica"
)
PLAIN_STATUS = r"status|state|observed|delta|zustand|statut|etat|estado|stato|ereignis|evenement|evento|статус"


@dataclass(frozen=True)
class Status:
    failed: Array
    missing: Array
    before: Array  # left-censored
    codes: dict[str, bool]  # whether each code was taken as a failure
    labels: Array | None = None  # the codes as failure modes, where they are more than a flag


def code_of(cell: object) -> str:
    """The same code however it is typed: 1, 1.0 and " 1", or F and f."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", " ".join(str(cell).lstrip(TRUE_NUMBER).casefold().split()))


def known_meaning(cell: str) -> bool | None:
    """What a code says by itself, whatever its column is called."""
    if vocabulary.means(vocabulary.LEFT_CENSORED + "|interval( censored)?", cell):
        return True
    return LETTERS.get(code_of(cell), vocabulary.outcome_of(cell))


def read_status(column: Column, failure_codes: Sequence[object] | None, titles: str, as_modes: bool) -> Status:
    if column.kind == "date":  # a date of failure, where there was one
        nowhere = np.zeros(len(column.cells), dtype=bool)
        return Status(matches(column.cells, r"\d"), nowhere, nowhere, {})
    cells, which = distinct(column.cells)
    if len(cells) > MOST_CODES:
        raise DataError(f"Column {quoted(column.name)} has too many different values to say whether units failed.")
    codes = [code_of(cell) for cell in cells]
    rows = {
        code: int(np.isin(which, [i for i, c in enumerate(codes) if c == code]).sum()) for code in dict.fromkeys(codes)
    }
    if failure_codes is not None:
        chosen = {code_of(code) for code in failure_codes}
        if not chosen & rows.keys():
            present = listed(quoted(code) for code in list(rows)[:10])
            raise DataError(f"None of the failure codes occurs in column {quoted(column.name)}, which holds {present}.")
        meaning = {code: code in chosen for code in rows if code or as_modes or len(rows) < 3 or "" in chosen}
    else:
        meaning = _mode_meanings(rows) if as_modes else _status_meanings(column.header, titles, rows)
        if not meaning:
            raise _question(column, rows)

    def per_row(values: list[object]) -> Array:
        return np.array(values)[which]

    failures = [cell for cell, code in zip(cells, codes, strict=True) if meaning.get(code)]
    named = len({code_of(cell) for cell in failures}) > 1 and all(known_meaning(cell) is None for cell in failures)
    return Status(
        per_row([meaning.get(code, False) for code in codes]),
        per_row([code not in meaning for code in codes]),
        per_row(
            [vocabulary.means(vocabulary.LEFT_CENSORED + "|l", code) and meaning.get(code, False) for code in codes]
        ),
        meaning,
        np.array(cells, dtype=object)[which] if named else None,
    )


def _mode_meanings(rows: dict[str, int]) -> dict[str, bool]:
    """Any mode is a failure, unless it says that there was none. Numbers and single letters say nothing."""
    if any(re.fullmatch(r"-?\d+|[sc]", code) for code in rows):
        return {}
    # "Suspension spring" is a mode; "suspended" is not.
    survived = rf"(still |right |noch )?({vocabulary.SURVIVAL})( units?| maintenance| removal| replacement)?"
    none = f"{vocabulary.NOTHING}|{vocabulary.NO}|{survived}|censor|{vocabulary.NO_FAILURE}"
    meaning = {code: not vocabulary.means(none, code) for code in rows}
    doubtful = f"{vocabulary.SURVIVAL}|{NO_FAILURE_PERHAPS}"
    return {} if any(failed and vocabulary.mentions(doubtful, code) for code, failed in meaning.items()) else meaning


def _what_yes_means(header: str, codes: list[str]) -> bool | None:
    """True if 1, yes or true under this header is a failure; None if the header does not settle it."""
    words = header if "=" not in header and ":" not in header else vocabulary.without_brackets(header)
    if vocabulary.mentions(r"cens|censor|censoring|censura|censure|zensur|zensierung", words):
        return None if any(code.isdecimal() for code in codes) else False  # tools disagree on what 1 means here
    outcome = vocabulary.outcome_of(words)
    if outcome is None and vocabulary.means(r".* \b(y n|yes no|ja nein|oui non)", words):
        return vocabulary.outcome_of(vocabulary.without_brackets(header))
    return (
        True if vocabulary.means(rf"(unit |final |end )?({PLAIN_STATUS})( code| flag| 0 1| 1 0)?", words) else outcome
    )


def _status_meanings(header: str, titles: str, rows: dict[str, int]) -> dict[str, bool]:
    """Empty if the codes are not certain. A blank among two other codes is a missing value, not a third code."""
    codes = [code for code in rows if code or len(rows) < 3]
    name = vocabulary.without_brackets(header)
    yes_means = _what_yes_means(header, codes)

    def answer(code: str) -> bool | None:
        if code == "1" or vocabulary.means(vocabulary.YES, code) or (code == "s" and "n" in codes):
            return True
        return False if code == "0" or vocabulary.means(vocabulary.NO, code) or (code == "f" and "t" in codes) else None

    def meaning_of(code: str, answered: bool | None) -> bool | None:
        if answered is None:
            return known_meaning(code)
        return None if yes_means is None else answered == yes_means

    meaning = {code: meaning_of(code, answer(code)) for code in codes}
    # A mark under "Failed" or "Censored", or a mark for survivors anywhere, leaves the blanks to the other side.
    if len(codes) == 2 and "" in codes:
        mark, named = max(codes), vocabulary.outcome_of(name)
        marked = named if mark == "x" else meaning[mark]
        if marked is not None and (marked == named or (marked is False and not mark.isdecimal())):
            meaning = {mark: marked, "": not marked}
    legend = re.findall(
        r"(-?\w+)\s*[=:]\s*([^\W\d_][^,;/=()\[\]\d]*?)(?=\s+\w+\s*[=:]|\s*[,;/()\[\]\d]|$)",
        f"{header} ; {titles}"[:5000],
    )
    told = {code_of(c): meaning_of(words, answer(code_of(words))) for c, words in legend if code_of(c) in meaning}
    if told:
        first = next(iter(told.values()))
        if len(told) == 1 and len(codes) == 2:
            meaning = dict.fromkeys(codes, None if first is None else not first)
        meaning |= told
    elif re.search(
        r"\d", header[len(name) :].replace("0/1", "").replace("1/0", "")
    ):  # a legend that was not understood
        return {}
    return {} if None in meaning.values() else {code: bool(failed) for code, failed in meaning.items()}


def _question(column: Column, rows: dict[str, int]) -> Question:
    def shown(code: str) -> str:
        return f"{quoted(code) if code else 'a blank'} ({counted(rows[code], 'row')})"

    if len(rows) == 2:
        pairs = (sorted(rows, reverse=True), sorted(rows))
        choices = {f"{shown(a)} is a failure, and {shown(b)} a survivor": [a] for a, b in pairs}
        return Question(f"Which code in column {quoted(column.name)} means a failure?", "failure_codes", choices)
    question = f"Which codes in column {quoted(column.name)} mean a failure? The others will be survivors."
    return Question(question, "failure_codes", {shown(code): code for code in rows}, several=True)
