"""Text on a page. Whatever a user wrote stays text."""

import html
import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from bathtub_core.analysis.glossary import as_explained_html


def say(text: str, kind: str = "note") -> None:
    """The kinds are the classes of shell.css. Nothing in the text is rendered."""
    tag = {"question": "h1", "topic": "h2"}.get(kind, "p")
    if text:
        st.html(f'<{tag} class="{kind}">{as_explained_html(text) if tag == "p" else html.escape(text)}</{tag}>')


def plain(text: str) -> str:
    """For labels that Streamlit reads as Markdown. Links and :emoji: survive escaping, so a word joiner breaks them."""
    unlinked = re.sub(r"(?i)(:(?=[\w+/-]+[:/\[])|@|www(?=\.))", "\\1\u2060", " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", unlinked)


@contextmanager
def explained() -> Iterator[None]:
    """The library's complaints about input are written for users, so they are shown as they are."""
    try:
        yield
    except ValueError as error:
        st.error(plain(str(error)))
