"""Bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from bathtub_core.data import DataError
from bathtub_core.reading.questions import Remediable

MARKS = {  # the longer first, since UTF-32's begins like UTF-16's
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
OTHER = ["cp1251", "cp1253", "koi8_r", "cp866", "cp932", "gb18030", "cp949", "big5", "cp1255", "cp1256"]
SAMPLE = 100_000
MOST_CONTROLS = 0.01  # of the bytes: random ones have several times as many, and text next to none
UTF16_SAMPLE, UTF16_ZEROS = 400, 0.6  # bytes, and the share of their high halves that digits and Latin letters leave 0


def decode(content: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text as UTF-8 with \\n line ends, and the encoding if it had to be guessed."""
    known = encoding or _declared(content)
    guessed = "" if known else _code_page(content)
    try:
        text = content if known == "ascii" and not encoding else content.decode(known or guessed).encode()
    except (UnicodeError, LookupError):
        problem = f"The file is not valid {known or guessed} text. Save it again as CSV UTF-8."
        raise Remediable(problem, {"encoding": "cp1252"}) from None
    text = text.removeprefix(codecs.BOM_UTF8).rstrip(b"\0")
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", text[:SAMPLE]))
    if b"\0" in text or controls > MOST_CONTROLS * min(len(text), SAMPLE) or text.startswith((b"%PDF", b"{\\rtf")):
        raise DataError("This is not a table. Use a CSV, TSV or text file, or an xlsx, xls or ods workbook.")
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n"), guessed


def _declared(content: bytes) -> str | None:
    for name, marks in MARKS.items():
        if content.startswith(marks):
            return name
    start = content[:UTF16_SAMPLE]
    for name, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > UTF16_ZEROS * len(high) and not low.count(0):
            return name
    if content.isascii():
        return "ascii"
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """A detector has little to go on in a table of numbers, so it is asked only about other alphabets."""
    first = re.search(rb"[\x80-\xff]", content)
    sample = content[max(first.start() - 100, 0) if first else 0 :][:SAMPLE]
    if re.search(rb"[\x80-\xff]{4}", sample) and (best := from_bytes(sample, cp_isolation=OTHER).best()):
        return best.encoding
    for name in LATIN:
        inside_words = re.findall(r"(?<=[a-z])[^\0-\x7f](?=[a-z])", sample.decode(name, "replace"))
        if "\ufffd" not in sample.decode(name, "replace") and all(c.islower() or c in "’–\xa0" for c in inside_words):
            return name
    return "latin-1"
