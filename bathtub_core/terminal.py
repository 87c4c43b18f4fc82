"""Text for a terminal: without control characters, and with its meaning kept in any encoding."""

import re
import shlex
import unicodedata
from typing import TextIO

from bathtub_core.text import printable

SIGNS = {"−": "-", "–": "-", "×": "x", "∞": "inf", "→": "->", "≤": "<=", "…": "...", "Δ": "d", "“": '"', "”": '"'}
SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    text = "\n".join(map(printable, text.split("\n")))
    if not _can_write("⁻", encoding):
        text = re.sub("×10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda power: "e" + power[1].translate(SUPERSCRIPTS), text)
    print("".join(c if _can_write(c, encoding) else _spelled(c) for c in text), file=stream, flush=True)


def _can_write(character: str, encoding: str) -> bool:
    return bool(character.encode(encoding, errors="ignore"))


def _spelled(character: str) -> str:
    name = unicodedata.name(character, "").lower().replace("lamda", "lambda")
    greek = name.split()[-1] if re.fullmatch(r"greek \w+ letter \w+", name) else ""
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", errors="ignore").decode()
    return SIGNS.get(character) or greek or unaccented or character.encode("unicode_escape").decode()


def for_shell(text: str) -> str:
    """Double quotation marks work in every shell, unless the text holds what a shell would expand."""
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
