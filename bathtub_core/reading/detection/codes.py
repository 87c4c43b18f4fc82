"""Did the unit fail? A flipped flag is the worst misreading, so whatever is not certain is asked."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from bathtub_core.data import Array, DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.columns import Column
from bathtub_core.reading.detection.proposal import Proposal
from bathtub_core.reading.meanings import code_of
from bathtub_core.reading.questions import Question
from bathtub_core.text import counted, listed, quoted

MOST_CODES = 200
RARE = 0.02  # of the rows
LONGEST_LEGEND = 20_000  # characters of prose, from the table upwards


def rows_by_code(column: Column) -> Counter[str]:
    cells, which = column.labels
    if len(cells) > MOST_CODES:
        raise DataError(f"Column {quoted(column.name)} has too many different values to say whether units failed.")
    rows: Counter[str] = Counter()
    for cell, count in zip(cells, np.bincount(which).tolist(), strict=True):
        if not re.match(words.SPREADSHEET_ERROR, cell, re.IGNORECASE):
            rows[code_of(cell)] += count
    return rows


def pick_codes(p: Proposal, modes_tell: bool = False) -> None:
    """Those of the status column, or else of the failure modes."""
    column = p.roles.get("status") or (p.roles.get("mode") if modes_tell else None)
    if column is None or column.kind == "date" or p.recipe.failure_codes is not None:
        return
    rows = rows_by_code(column)
    meaning = _status_meanings(column.header, p.table.titles, rows) if p.has("status") else _mode_meanings(rows)
    if rows and not meaning and not (p.recipe.no_failures and len(rows) == 1):
        ages = next((p.roles[role].clock for role in ("time", "lower") if p.has(role)), np.zeros(len(column.codes)))
        raise _question(column, rows, ages, is_log=p.kind == "repairs" or bool(p.described.second))
    p.settle(failure_codes=[code for code in meaning if meaning[code]])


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


def _question(column: Column, rows: Counter[str], ages: Array, is_log: bool) -> Question:
    """Survivors are known by their words; then they are those that share their greatest age, or else the older ones."""
    codes, ages = np.array([code_of(level) for level in column.levels])[column.codes], np.nan_to_num(ages, posinf=1e300)

    def survival(code: str) -> tuple[bool, bool, bool, float]:
        own = ages[codes == code] if code in codes else np.zeros(1)
        is_tied = bool((own == own.max()).sum() > max(len(own) / 2, 1))
        return not code.isdecimal() and _suggests_survival(code), not meanings.of_code(code), is_tied, np.median(own)

    is_flag = rows.keys() == {"0", "1"} and not column.mentions(f"{words.CENSOR}|c")
    ordered = ["1", "0"] if is_flag else sorted(rows, key=survival)
    survivors = [code for code in ordered if _suggests_survival(code) and len(rows) + is_log > 2]
    likeliest = [code for code in ordered if code not in (survivors or ordered[-1:])]
    if is_log:  # work is a failure if it says so, or if it is common and nothing says otherwise
        common = [code for code in ordered if rows[code] > RARE * rows.total() and code not in survivors]
        likeliest = [c for c in ordered if c in common or meanings.of_code(c) or meanings.mentions(words.REPAIR, c)]
    choices: dict[str, dict[str, object]] = {
        listed(f"{quoted(code)} ({counted(rows[code], 'row')})" for code in each): {"failure_codes": each}
        for each in (likeliest, *([code] for code in ordered), ordered)[: 3 if len(rows) == 2 else None]
        if each
    }
    choices |= {"None: no unit failed": {"no_failures": True}} if len(rows) == 1 else {}
    return Question(f"Which codes in column {quoted(column.name)} mean a failure?", choices)


def _suggests_survival(code: str) -> bool:
    is_vague = meanings.mentions(f"{words.NO_FAILURE_PERHAPS}|{words.MAYBE_PLANNED}", code)
    failed = meanings.of_code(code)
    return code == "0" or failed is False or meanings.means(words.NOTHING, code) or (is_vague and failed is None)
