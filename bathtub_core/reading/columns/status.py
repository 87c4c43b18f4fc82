"""Did the unit fail? A flipped flag is the worst misreading, so whatever is not certain is asked."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bathtub_core.data import Array, DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import distinct, matches
from bathtub_core.reading.columns.described import Column
from bathtub_core.reading.meanings import code_of
from bathtub_core.reading.options import Options
from bathtub_core.reading.questions import Answer, Question, quoted
from bathtub_core.text import counted, listed

MOST_CODES = 200
LONGEST_LEGEND = 20_000  # characters of prose, from the table upwards


@dataclass(frozen=True)
class Status:
    failed: Array
    missing: Array
    before: Array  # left-censored
    between: Array  # interval-censored
    codes: dict[str, bool]  # whether each code was taken as a failure
    labels: Array | None = None  # the codes as failure modes, where they are more than a flag


def read_status(column: Column, options: Options, titles: str, ages: Array, as_modes: bool) -> Status:
    if column.kind == "date":  # a date of failure, where there was one
        nowhere = np.zeros(len(column.cells), dtype=bool)
        return Status(matches(column.cells, r"\d"), nowhere, nowhere, nowhere, {})
    cells, which = distinct(column.cells)
    if len(cells) > MOST_CODES:
        raise DataError(f"Column {quoted(column.name)} has too many different values to say whether units failed.")
    codes = [code_of(cell) for cell in cells]
    rows: Counter[str] = Counter()
    for cell, code, count in zip(cells, codes, np.bincount(which), strict=True):
        if not re.match(words.SPREADSHEET_ERROR, cell, re.IGNORECASE):
            rows[code] += int(count)
    if options.failure_codes is not None:
        chosen = {code_of(code) for code in options.failure_codes}
        if not chosen & rows.keys():
            present = listed(quoted(code) for code in list(rows)[:10])
            raise DataError(f"None of the failure codes occurs in column {quoted(column.name)}, which holds {present}.")
        meaning = {code: code in chosen for code in rows if code or as_modes or len(rows) < 3 or "" in chosen}
    else:
        meaning = _mode_meanings(rows) if as_modes else _status_meanings(column.header, titles, rows)
    if not meaning and options.no_failures and len(rows) == 1:
        meaning = dict.fromkeys(rows, False)
    if rows and not meaning:
        raise _question(column, rows, np.array(codes)[which], ages)

    def per_row(holds: Callable[[str], object]) -> Array:
        return np.array([bool(holds(code)) for code in codes])[which]

    failures = [cell for cell, code in zip(cells, codes, strict=True) if meaning.get(code)]
    named = len({code_of(cell) for cell in failures}) > 1 and all(meanings.of_code(cell) is None for cell in failures)
    return Status(
        per_row(meaning.get),
        per_row(lambda code: code not in meaning),
        per_row(lambda code: meaning.get(code) and meanings.means(words.LEFT_CENSORED + "|l", code)),
        per_row(lambda code: meaning.get(code) and meanings.means(words.INTERVAL_CENSORED, code)),
        meaning,
        np.array(cells, dtype=object)[which] if named else None,
    )


def _mode_meanings(rows: Mapping[str, int]) -> dict[str, bool]:
    """A mode is a failure, unless it says that there was none. Numbers and single letters say nothing."""
    if any(re.fullmatch(r"-?\d+|[sc]", code) for code in rows):
        return {}
    # "Suspension spring" is a mode; "suspended" is not.
    survived = rf"(still |right |noch )?({words.SURVIVAL})( units?| maintenance| removal| replacement)?"
    none = f"{words.NOTHING}|{words.NO}|{survived}|censor|{words.NO_FAILURE}"
    meaning = {code: not meanings.means(none, code) for code in rows}
    doubtful = f"{words.SURVIVAL}|{words.NO_FAILURE_PERHAPS}"
    return {} if any(failed and meanings.mentions(doubtful, code) for code, failed in meaning.items()) else meaning


def _what_yes_means(header: str, codes: list[str]) -> bool | None:
    """True if 1, yes or true under this header is a failure; None if the header does not settle it."""
    name = header if "=" not in header and ":" not in header else meanings.without_brackets(header)
    if meanings.mentions(words.CENSOR, name):
        return None if any(code.isdecimal() for code in codes) else False  # tools disagree on what 1 means here
    outcome = meanings.outcome_of(name)
    if outcome is None and meanings.means(rf".* \b({words.YES_OR_NO})", name):
        return meanings.outcome_of(meanings.without_brackets(header))
    is_plain = meanings.means(rf"(unit |final |end )?({words.PLAIN_STATUS})( code| flag| 0 1| 1 0)?", name)
    return True if is_plain else outcome


def _status_meanings(header: str, titles: str, rows: Mapping[str, int]) -> dict[str, bool]:
    """Empty if the codes are not certain. A blank among two other codes is a missing value, not a third code."""
    codes = [code for code in rows if code or len(rows) < 3]
    name, yes_means = meanings.without_brackets(header), _what_yes_means(header, codes)

    def meaning_of(code: str) -> bool | None:
        is_yes = code == "1" or meanings.means(words.YES, code) or (code == "s" and "n" in codes)
        is_no = code == "0" or meanings.means(words.NO, code) or (code == "f" and "t" in codes)
        if not is_yes and not is_no:
            return meanings.of_code(code)
        return None if yes_means is None else is_yes == yes_means

    meaning = {code: meaning_of(code) for code in codes}
    # A mark under "Failed" or "Censored", or a mark for survivors anywhere, leaves the blanks to the other side.
    if len(codes) == 2 and "" in codes:
        mark, named = max(codes), meanings.outcome_of(name)
        marked = named if mark == "x" else meaning[mark]
        if marked is not None and (marked == named or (marked is False and not mark.isdecimal())):
            meaning = {mark: marked, "": not marked}
    told = _legend(header, codes, meaning_of) or legend_in(titles, codes)
    if len(told) == 1 and len(codes) == 2:
        first = next(iter(told.values()))
        meaning = dict.fromkeys(codes, None if first is None else not first)
    elif not told and re.search(r"\d", header[len(name) :].replace("0/1", "").replace("1/0", "")):
        return {}  # a legend that was not understood
    meaning |= told
    return {} if None in meaning.values() else {code: bool(failed) for code, failed in meaning.items()}


def legend_in(titles: str, codes: Sequence[str]) -> dict[str, bool | None]:
    """What the prose above a table says that the codes mean. Prose also numbers other things, so it must be plain."""
    told = _legend(titles[-LONGEST_LEGEND:], codes, _in_prose)
    understood = {code: failed for code, failed in told.items() if failed is not None}
    return {} if len(understood) > 1 and len(set(understood.values())) == 1 else dict(understood)


def _in_prose(phrase: str) -> bool | None:
    """Only its first words count: "did not fail by the end" is a survivor."""
    for length in range(min(len(phrase.split()), 3), 0, -1):
        start = " ".join(phrase.split()[:length])
        if (failed := False if meanings.mentions(words.CENSOR, start) else meanings.outcome_of(start)) is not None:
            return failed
    return None


def _legend(text: str, codes: Sequence[str], meaning_of: Callable[[str], bool | None]) -> dict[str, bool | None]:
    """Pairs such as "0 = failed". A code that is explained in two ways has no meaning."""
    phrase = r"[^\W\d_][^,;/=()\[\]\d\n]*?(?=\s+\w+\s*[=:]|\s*[,;/()\[\]\d\n]|$)"
    found = defaultdict(set)
    for code, said in re.findall(rf"(-?\w+)[ \t]*(?:{words.STANDS_FOR})[ \t]*({phrase})", text):
        if code_of(code) in codes:
            found[code_of(code)].add(meaning_of(code_of(said)))
    return {code: known.pop() if len(known := said - {None}) == 1 else None for code, said in found.items()}


def _question(column: Column, rows: Mapping[str, int], codes: Array, ages: Array) -> Question:
    def shown(code: str) -> str:
        return f"{quoted(code) if code else 'a blank'} ({counted(rows[code], 'row')})"

    ordered = _likeliest_failures_first(rows, codes, ages)
    name = quoted(column.name)
    if len(rows) == 2:
        choices = {f"{shown(a)} is a failure, and {shown(b)} a survivor": [a] for a, b in (ordered, ordered[::-1])}
        return Question.about(f"Which code in column {name} means a failure?", "failure_codes", choices)
    survivors = [code for code in ordered if _suggests_survival(code)] or ordered[-1:]
    sets = [[code for code in ordered if code not in survivors], ordered[:-1], *([code] for code in ordered), ordered]
    answers = {
        f"{listed(map(shown, each))} {'are failures' if each[1:] else 'is a failure'}": Answer("failure_codes", each)
        for each in filter(None, sets)
    }
    if len(rows) == 1:
        answers["No unit failed"] = Answer("no_failures", True)
    question = f"Which codes in column {name} mean a failure? The others will be survivors."
    return Question(question, answers, {shown(code): code for code in ordered} if len(rows) > 1 else None)


def _suggests_survival(code: str) -> bool:
    vague = meanings.mentions(words.NO_FAILURE_PERHAPS, code) and meanings.of_code(code) is None
    return code == "0" or meanings.of_code(code) is False or meanings.means(words.NOTHING, code) or vague


def _likeliest_failures_first(rows: Mapping[str, int], codes: Array, ages: Array) -> list[str]:
    """By their words; then survivors are those that share the greatest age, or else the older ones."""
    known = np.nan_to_num(ages, posinf=1e300)
    ranks, at_the_end = known.argsort().argsort(), known == known.max()

    def survival(code: str) -> tuple[bool, bool, bool, float]:
        own = codes == code
        worded = not code.isdecimal() and _suggests_survival(code)
        return worded, not meanings.of_code(code), bool(at_the_end[own].sum() > 1), float(ranks[own].mean())

    return sorted(rows, key=survival)
