"""What is kept for one visitor between runs of a page. Each kind of state is a class, and has one instance."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

import streamlit as st

if TYPE_CHECKING:
    from bathtub_core.analysis.state import Analysis, Origin, Setting
    from bathtub_core.data import LifeData

State = TypeVar("State")


def state(kind: type[State]) -> State:
    """The visitor's own instance, made with no arguments on first use."""
    if kind.__name__ not in st.session_state:
        replace_state(kind())
    found: State = st.session_state[kind.__name__]
    return found


def replace_state(new: object) -> None:
    """Kept under its class's name, whose capital sets it apart from the widgets' keys."""
    st.session_state[type(new).__name__] = new


@dataclass
class Place:
    page: str = ""


@dataclass
class Preferences:
    chart_format: str = "PNG"


@dataclass
class Stage:
    """How Explore and Learn are shown."""

    is_presenting: bool = False
    large: tuple[str, ...] = ("hazard",)  # Explore's panels; the second is seen only when presenting


@dataclass
class Results:
    """By key: the subject last shown, and which of two places it has."""

    shown: dict[str, tuple[object, int]] = field(default_factory=dict)


@dataclass
class Complaint:
    """A callback cannot write to the page, so it leaves its message here."""

    text: str = ""

    def take(self) -> str:
        text, self.text = self.text, ""
        return text


@dataclass
class OwnData:
    """The visitor's own data, which outlast a look at a bundled set."""

    source: LifeData | None = None
    origin: Origin | None = None
    truth: Setting | None = None

    @classmethod
    def of(cls, analysis: Analysis) -> OwnData:
        if analysis.dataset is None:
            replace_state(cls(analysis.source, analysis.origin, analysis.truth))
        return state(cls)
