"""What a header or a cell says, by the lists of words."""

import re
import unicodedata
from functools import lru_cache

from bathtub_core.reading import words
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER

LONGEST_HEADER = 8  # words; more make a sentence
LONGEST_TEXT = 200  # characters of a header or a cell that count: more would only slow the patterns


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", text[:LONGEST_TEXT])
    text = spaced.casefold().replace("ł", "l").replace("ø", "o")
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", letters))


def mentions(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", plain(text)))


def means(pattern: str, text: str) -> bool:
    return bool(re.fullmatch(pattern, plain(text)))


def without_brackets(header: str) -> str:
    return re.sub(r"[(\[].*", "", header, flags=re.DOTALL).strip() or header


def role_of(header: str) -> str | None:
    if re.fullmatch(r"(?i)#|\w[^#]* ?#|n ?[°º].*", header.strip()):
        return "identifier"
    if mentions(words.GROUP_NUMBER, header):
        return "group"
    if mentions(rf"((number|no) of|anzahl) (?:{words.UNIT})|(?:{words.UNIT}) count", header):
        return "time"
    if mentions(rf"{words.RATE}|^({words.STRESS}) s|^(lower|upper) (load|stress)", header):
        return None
    texts = without_brackets(header), header
    return next((role for text in texts for role, pattern in words.HEADERS if mentions(pattern, text)), None)


def outcome_of(text: str) -> bool | None:
    """True if the words say failure, False if they say survival, None if they say neither or both."""
    if mentions(words.EXACT, text):
        return True
    negated = rf"(?:\w+ )?(?:{words.NEGATION}) (?:{words.FAILURE}) (?:{words.TIME}|units|status)"
    if means(words.NO_FAILURE, text) or means(negated, text):
        return False
    if means(rf"{words.FILLER}(?:{words.NEGATION}|no longer|stopped) {words.FILLER}(?:{words.SURVIVAL})", text):
        return True
    failure, survival = mentions(words.FAILURE, text), mentions(words.SURVIVAL, text)
    # "Failed, no signal" is a failure. Any other word that could turn the sense round leaves it in doubt.
    turned = mentions(words.TURNS_THE_SENSE, text)
    if failure == survival or (turned and not means(rf"(?:{words.FAILURE}) .*\b(?:{words.NEGATION}) \w.*", text)):
        return None
    return failure


def code_of(cell: object) -> str:
    """The same code however it is typed: 1, 1.0 and " 1", or F and f."""
    text = unicodedata.normalize("NFKC", str(cell).lstrip(TRUE_NUMBER))
    return re.sub(r"^(-?\d+)([.,]0+)?(e\+?0+)?$", r"\1", " ".join(text.casefold().split()))


def of_code(cell: str) -> bool | None:
    """Whether a status code says failure by itself, whatever its column is called."""
    if means(f"{words.LEFT_CENSORED}|{words.INTERVAL_CENSORED}", cell):
        return True
    return False if means(words.RIGHT_CENSORED, cell) else words.STATUS_LETTERS.get(code_of(cell), outcome_of(cell))


def side_of(header: str) -> str | None:
    """ "failures" or "suspensions", if a header holds nothing but that word, with words for a time or a count."""
    name = without_brackets(header)
    around = rf"(?:(?:{words.HOW_MANY}|{words.THINGS}|{words.TIME}|{words.OF}|to|at|bis|zum|total|new) )*"
    suspended = rf"{words.SURVIVAL}|censor(ing)?|removed|removals|{words.NO_FAILURE}"
    for side, pattern in (("suspensions", suspended), ("failures", words.FAILURE)):
        if re.fullmatch(rf"{around}(?:{pattern}) {around}", plain(name) + " "):
            # "Operating hours" are every unit's, not only the survivors'.
            return side if side == "failures" or role_of(name) != "time" or mentions(words.WITHDRAWN, name) else None
    return None


def unit_of(header: str) -> str:
    """A sentence names no unit, and a single letter does so only as a header's last word."""
    if len(plain(without_brackets(header)).split()) > LONGEST_HEADER:
        return ""
    if (bracketed := re.search(r"[(\[](.+)[)\]]", header)) and bracketed[1].strip("-– "):
        inside = bracketed[1].strip()
        known = next((name for name, pattern in words.UNITS.items() if means(pattern, inside)), None)
        return known or ("" if re.search(r"\b(19|20)\d\d\b", inside) else inside)
    text = re.sub(r"\b[dhs] ", "", plain(re.sub(r"(?i)\bF ?(/|or) ?S\b|['’]s\b", "", header)))
    for name, pattern in words.UNITS.items():
        if found := re.search(rf"\b({words.MULTIPLE})?(?:{pattern})\b", text):
            prefixed = re.match(r"(k|kilo|mega)cycles", found[0])
            return found[0] if found[1] or prefixed else name
    return ""
