"""A reload loses nothing: the browser's tab keeps the analysis, and gives it back to the next session.

A cookie says only that some tab may have one. With it a new session waits for the answer. Without it the page runs,
and a tab that has one hides that page.
"""

import secrets
from dataclasses import dataclass, field
from importlib.resources import files

import streamlit as st

from bathtub_core.ui.session import OwnData, replace_state, state

COOKIE = "bathtub_kept"
MOST_ROWS, MOST_CHARACTERS = 300_000, 4_000_000  # browsers keep about five million characters for a tab
WARNING = "This analysis is too large for the browser to keep, so a reload would lose it. Use Save to keep it."
BLOCKED = "This browser blocks storage for this site, so a reload would lose your data. Use Save to keep them."
LOST = "Your own data were too large for the browser to keep through the reload. Upload them again."


@dataclass
class Visit:
    token: str = field(default_factory=secrets.token_hex)
    is_heard: bool = False  # the tab has said what it kept
    notice: str = ""
    rows: tuple[object, str | None] = None, ""  # the visitor's own data, and their text unless it is too long


def must_wait() -> bool:
    return not state(Visit).is_heard and st.context.cookies.get(COOKIE) == "1"


def greet() -> None:
    """Before the page, so that the tab can hide it until its own analysis is back."""
    _mount("greeter", {"mustAnswer": must_wait()})


def keep() -> None:
    if not must_wait():
        visit = state(Visit)
        _mount("keeper", {"notice": visit.notice, "tooLarge": WARNING, "blocked": BLOCKED, **_to_keep(visit)})
        visit.notice = ""


def _mount(key: str, data: dict[str, object]) -> None:
    visit, script = state(Visit), (files(__package__) / "keeper.js").read_text(encoding="utf-8")
    mount = st.components.v2.component("keeper", js=script, isolate_styles=False)
    mount(key=key, data=data | {"visit": visit.token, "isHeard": visit.is_heard}, on_kept_change=_restore)


def _to_keep(visit: Visit) -> dict[str, str | None]:
    from bathtub_core.analysis import saved  # brings in SciPy, which a page's frame must not wait for
    from bathtub_core.analysis.state import Analysis, Origin

    analysis = state(Analysis)
    own = OwnData.of(analysis)
    if own.source is not None and visit.rows[0] is not own.source:
        is_small = len(own.source.count) <= MOST_ROWS
        text = saved.data_text(Analysis(own.source, None, own.origin or Origin(), own.truth)) if is_small else None
        visit.rows = own.source, text if text and len(text) <= MOST_CHARACTERS else None
    return {"rows": visit.rows[1], "choices": saved.choices_text(analysis)}


def _restore() -> None:
    from bathtub_core.analysis import saved

    visit, kept = state(Visit), st.session_state["greeter"].get("kept")
    was_heard, visit.is_heard = visit.is_heard, True
    if was_heard or not kept or not kept.get("choices"):
        return
    try:
        if rows := kept.get("rows"):
            OwnData.of(saved.from_texts(rows, None))
        visit.notice = LOST if rows is None else ""
        replace_state(saved.from_texts(rows, kept["choices"]))
    except ValueError:
        visit.notice = visit.notice or "The analysis that this tab kept could not be opened, so Bathtub starts afresh."
