"""Choosing the model, the data, and a group or a level within them."""

from collections import defaultdict
from collections.abc import Callable, Mapping

import streamlit as st

from bathtub_core.analysis.state import Analysis
from bathtub_core.data import DATASETS, DataError, load_dataset
from bathtub_core.data.life_data import GROUP, Level, level_name
from bathtub_core.models import FITTED
from bathtub_core.models.record import GROUPS
from bathtub_core.ui.session import OwnData
from bathtub_core.ui.widgets import bound_widget, table
from bathtub_core.ui.words import plain

OWN_DATA, RECOMMENDED = "", "recommended"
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
    return {group: {key: name for key, name in models.items() if FITTED[key].group == group} for group in GROUPS}


def model_picker(key: str, model: str, store: Callable[[str], object], models: Mapping[str, str], **first: str) -> None:
    """`first` names further choices, which stand above the models."""
    use = FITTED[model].use if model in FITTED else None
    _grouped_box("Model", key, model, store, {"": first} | _by_group(models), width=220, help=use)


def basis_picker(analysis: Analysis, models: Mapping[str, str]) -> None:
    """For the model that results rest on. One counts as picked only if it is picked here."""

    def pick(model: str) -> None:
        if model == RECOMMENDED:
            analysis.follow_recommendation()
        else:
            analysis.choose(model)

    model_picker("basis", analysis.model if analysis.fitted else RECOMMENDED, pick, models, recommended="Recommended")


def way_back(analysis: Analysis) -> None:
    """From a picked model that is clearly worse."""
    if analysis.fitted and (ranking := analysis.ranking()).advice.against(ranking.lag(analysis.fit())):
        st.button("Use the recommended model", on_click=analysis.follow_recommendation, icon=":material/undo:")


def model_guide(models: Mapping[str, str]) -> None:
    for group, names in _by_group(models).items():
        table([{group: name, "Try it for": FITTED[key].use} for key, name in names.items()])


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
        _level_box(st.selectbox, analysis, None, [*groups], "All groups", width=140, **shown)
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
    held = [f"only {level_name(level)}" for level in analysis.levels.values()]
    held += [f"without {level_name(level)}" for name, level in analysis.without.items() if name in offered]
    title = ", ".join(held)[:35] or "all levels"
    label = plain(title[0].upper() + title[1:])
    popover = st.popover(label, icon=":material/filter_alt:", key="levels", on_change="rerun")
    for name, levels in offered.items() if popover.open else ():
        _level_box(popover.selectbox, analysis, name, levels, "All, pooled")


def _level_box(
    box: Callable[..., object],
    analysis: Analysis,
    condition: str | None,
    levels: list[Level],
    whole: str,
    **look: object,
) -> None:
    """Offers all the levels of a condition, or else all the groups; each alone; and all but each."""
    name = condition or GROUP
    kept = analysis.levels if condition else {} if analysis.group is None else {GROUP: analysis.group}
    choices: list[tuple[str, Level]] = [("", None), *((how, level) for how in ("only", "without") for level in levels)]
    now = ("only", kept[name]) if name in kept else ("without", analysis.without.get(name))

    def choose(index: int) -> None:
        how, level = choices[index]
        only, without = ({k: v for k, v in each.items() if k != name} for each in (analysis.levels, analysis.without))
        without |= {name: level} if how == "without" else {}
        try:
            if condition:
                analysis.narrow(analysis.group, only | ({name: level} if how == "only" else {}), without)
            else:
                analysis.narrow(str(level) if how == "only" else None, analysis.levels, without)
        except DataError:
            st.toast("No unit has that combination, so the choice was not changed.")

    names = [level_name(level) or "(blank)" for level in levels]
    labels = [whole, *names, *(f"All but {each}" for each in names)]
    look |= {"options": range(len(labels)), "format_func": labels.__getitem__}
    key, chosen = f"level-{condition}-{analysis.source.fingerprint}", choices.index(now) if now in choices else 0
    bound_widget(box, plain(condition or "Group"), key, chosen, choose, **look)
