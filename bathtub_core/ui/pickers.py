"""Choosing the model, the data, and a group or a level within them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping

import streamlit as st

from bathtub_core.analysis.state import Analysis
from bathtub_core.data import DATASETS, DataError, load_dataset
from bathtub_core.data.life_data import Level, level_name
from bathtub_core.models import MODELS
from bathtub_core.models.record import GROUPS
from bathtub_core.ui.session import OwnData
from bathtub_core.ui.widgets import bound_widget, table
from bathtub_core.ui.words import plain

OWN_DATA = ""
MOST_LEVELS = 50  # a condition with more is a measurement, and no use as a filter


def _grouped_box(
    label: str,
    key: str,
    value: str,
    store: Callable[[str], object],
    groups: Mapping[str, Mapping[str, str]],
    **look: object,
) -> None:
    """Streamlit's list has no groups, so each heading is an option that stands for the first under it."""
    names: dict[str, str] = {}
    firsts = {}
    for heading, members in groups.items():
        if heading and members:
            names[f"#{heading}"], firsts[f"#{heading}"] = f"— {heading.upper()} —", next(iter(members))
        names |= members

    def choose(option: str) -> None:
        if firsts.get(option, option) != value:
            store(firsts.get(option, option))

    bound_widget(st.selectbox, label, key, value, choose, options=list(names), format_func=names.get, **look)


def _by_group(models: Mapping[str, str]) -> dict[str, dict[str, str]]:
    return {group: {key: name for key, name in models.items() if MODELS[key].group == group} for group in GROUPS}


def model_picker(key: str, model: str, store: Callable[[str], object], models: Mapping[str, str], **first: str) -> None:
    """`first` names further choices, which stand above the models."""
    use = MODELS[model].use if model in MODELS else None
    _grouped_box("Model", key, model, store, {"": first} | _by_group(models), width=250, help=use)


def model_guide(models: Mapping[str, str]) -> None:
    for group, names in _by_group(models).items():
        table([{group: name, "Try it for": MODELS[key].use} for key, name in names.items()])


def data_picker(analysis: Analysis, labelled: bool = True, then: Callable[[], None] = lambda: None) -> None:
    """The bundled sets, and the user's own data, which stay on offer after they look at a bundled one."""
    own, sets = OwnData.of(analysis), defaultdict[str, dict[str, str]](dict)
    name = (own.source.name or "Your data") if own.source else ""
    if name:
        sets[""][OWN_DATA] = name + " (yours)" * any(name == dataset.title for dataset in DATASETS.values())
    for key, dataset in DATASETS.items():
        sets[dataset.good_for][key] = dataset.title

    def switch(key: str) -> None:
        if own.source and key == OWN_DATA:
            analysis.use(own.source, None, own.origin)
            analysis.truth = own.truth
        else:
            analysis.use(load_dataset(key), key)
        then()

    shown = {"label_visibility": "visible" if labelled else "collapsed"}
    about = plain(DATASETS[analysis.dataset].description) if analysis.dataset else None
    _grouped_box("Data", f"dataset-{name}", analysis.dataset or OWN_DATA, switch, sets, width=230, help=about, **shown)
    if groups := analysis.source.groups[:1000]:

        def choose_group(index: int) -> None:
            _narrow(analysis, groups[index - 1] if index else None, analysis.levels)

        labels = ["All groups", *(group or "(blank)" for group in groups)]
        chosen = groups.index(analysis.group) + 1 if analysis.group in groups else 0
        look = {"options": range(len(labels)), "format_func": labels.__getitem__, "width": 140}
        key = f"group-{analysis.source.fingerprint}"
        bound_widget(st.selectbox, "Group", key, chosen, choose_group, **look | shown)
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
