"""Choosing the model, the data, and a group or a level within them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from bathtub_core.analysis.state import Analysis, Setting
from bathtub_core.data import DATASETS, DataError, LifeData, load_dataset
from bathtub_core.data.life_data import Level, level_name
from bathtub_core.ui.session import replace_state, state
from bathtub_core.ui.widgets import bound_widget
from bathtub_core.ui.words import plain

OWN_DATA = ""
MOST_LEVELS = 50  # a condition with more is a measurement, and no use as a filter


def model_picker(key: str, model: str, store: Callable[[str], object], models: Mapping[str, str], **first: str) -> None:
    """`first` names further choices, which stand above the models."""
    names = first | dict(sorted(models.items(), key=lambda pair: pair[1]))
    bound_widget(st.selectbox, "Model", key, model, store, options=list(names), format_func=names.get, width=290)


@dataclass
class OwnData:
    source: LifeData | None = None
    notes: Sequence[str] = ()
    truth: Setting | None = None


def data_picker(analysis: Analysis, labelled: bool = True, then: Callable[[], None] = lambda: None) -> None:
    """The bundled sets, and the user's own data, which stay on offer after they look at a bundled one."""
    if analysis.dataset is None:
        replace_state(OwnData(analysis.source, analysis.notes, analysis.truth))
    own = state(OwnData)
    names = {OWN_DATA: own.source.name or "Your data"} if own.source else {}
    names |= {key: dataset.title for key, dataset in DATASETS.items()}
    if own.source and list(names.values()).count(names[OWN_DATA]) > 1:
        names[OWN_DATA] += " (yours)"

    def switch(key: str) -> None:
        if own.source and key == OWN_DATA:
            analysis.use(own.source, None, list(own.notes))
            analysis.truth = own.truth
        else:
            analysis.use(load_dataset(key), key)
        then()

    pick = partial(st.selectbox, label_visibility="visible" if labelled else "collapsed")
    key = f"dataset-{names.get(OWN_DATA)}"
    bound_widget(
        pick, "Data", key, analysis.dataset or OWN_DATA, switch, options=list(names), format_func=names.get, width=250
    )
    if groups := analysis.source.groups[:1000]:

        def choose_group(index: int) -> None:
            _narrow(analysis, groups[index - 1] if index else None, analysis.levels)

        labels = ["All groups", *(group or "(blank)" for group in groups)]
        chosen = groups.index(analysis.group) + 1 if analysis.group in groups else 0
        look = {"options": range(len(labels)), "format_func": labels.__getitem__, "width": 160}
        bound_widget(pick, "Group", f"group-{analysis.source.fingerprint}", chosen, choose_group, **look)
    _level_picker(analysis)


def renewal_switch(analysis: Analysis) -> None:
    def renew(on: bool) -> None:
        try:
            analysis.renew(on)
        except DataError as error:
            st.toast(plain(str(error)))

    if analysis.source.n_systems:
        why = "For a part that each repair makes as good as new. Each system's last gap counts as a survivor."
        bound_widget(st.toggle, "Treat the gaps as lifetimes", "renewed", analysis.renewed, renew, help=why)


def _level_picker(analysis: Analysis) -> None:
    offered = {name: levels for name, levels in analysis.source.levels.items() if 1 < len(levels) <= MOST_LEVELS}
    if not offered:
        return
    held = ", ".join(map(level_name, analysis.levels.values()))[:30]
    popover = st.popover(
        plain(f"Only {held}" if held else "All levels"), icon=":material/filter_alt:", key="levels", on_change="rerun"
    )
    for place, (name, levels) in enumerate(offered.items() if popover.open else ()):

        def choose(index: int, name: str = name, levels: list[Level] = levels) -> None:
            others = {other: level for other, level in analysis.levels.items() if other != name}
            _narrow(analysis, analysis.group, others | ({name: levels[index - 1]} if index else {}))

        labels = ["All, pooled", *map(level_name, levels)]
        chosen = levels.index(analysis.levels[name]) + 1 if name in analysis.levels else 0
        key, look = f"level-{place}-{analysis.source.fingerprint}", {"format_func": labels.__getitem__}
        bound_widget(popover.selectbox, plain(name), key, chosen, choose, options=range(len(labels)), **look)


def _narrow(analysis: Analysis, group: str | None, levels: dict[str, Level]) -> None:
    try:
        analysis.narrow(group, levels)
    except DataError:
        st.toast("No unit has that combination, so the choice was not changed.")
