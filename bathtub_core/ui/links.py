"""The address bar: a view is written there, and someone's link is read from there."""

import time
from dataclasses import dataclass, field

import streamlit as st

from bathtub_core.ui.session import Stage, state

LAG = 2  # seconds

Link = dict[str, str | list[str]]
Query = dict[str, list[str]]


@dataclass
class AddressBar:
    """What we last wrote there, and what that replaced, with the time."""

    shared: Query | None = None
    replaced: list[tuple[float, Query]] = field(default_factory=list)

    def just_replaced(self) -> list[tuple[float, Query]]:
        """A quick click can still carry an address that the browser has not yet been told to change."""
        return [(when, old) for when, old in self.replaced if time.monotonic() - when < LAG]


def share(query: Link) -> None:
    """Puts the view in the address bar, and remembers that it came from here."""
    stage = state(Stage)
    query = query | {
        "present": ["1"] * stage.is_presenting,
        "large": [",".join(stage.large)] * (stage.large != Stage.large),
    }
    wanted = {name: value if isinstance(value, list) else [value] for name, value in query.items() if value != []}
    bar = state(AddressBar)
    bar.shared = wanted
    if wanted != (old := _query()):
        bar.replaced = [*bar.just_replaced(), (time.monotonic(), old)]
        st.query_params.from_dict(wanted)


def followed_link() -> Query:
    """The address bar's parameters, if they are someone's link and not our own writing."""
    query, bar = _query(), state(AddressBar)
    ours = [bar.shared, *(old for _, old in bar.just_replaced())]
    return {} if query in ours else query


def exact(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _query() -> Query:
    return {name: st.query_params.get_all(name) for name in st.query_params}
