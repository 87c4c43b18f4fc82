"""The bundled data sets: published figures, each with its citation."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.resources import files

from bathtub_core.data.checks import DataError
from bathtub_core.data.life_data import LifeData
from bathtub_core.work import Memo


@dataclass(frozen=True)
class Dataset:
    title: str
    good_for: str
    description: str
    citation: str
    unit: str = ""
    use: Mapping[str, float] = field(default_factory=dict)  # its conditions, with their values in service


DATASETS = {
    "aarset": Dataset(
        "Aarset's devices",
        "A bathtub",
        "50 devices on a life test, all run to failure: the classic bathtub. The source states no time unit.",
        "Aarset (1987), How to identify a bathtub hazard rate, IEEE Transactions on Reliability 36, 106–108.",
    ),
    "efron": Dataset(
        "Efron's cancer trial",
        "A hump",
        "51 patients in arm A of a head-and-neck cancer trial, 9 of them censored.",
        "Efron (1988). Barriga, Louzada-Neto and Cancho (2007) print 415 where other copies have 405.",
        unit="days",
    ),
    "kevlar": Dataset(
        "Kevlar strands",
        "A nearly constant rate",
        "101 Kevlar 49/epoxy strands held at 90% stress until they broke.",
        "Barlow, Toland and Freeman (1984); Andrews and Herzberg (1985), Data, Springer.",
        unit="hours",
    ),
    "coetzee": Dataset(
        "Coetzee's dump trucks",
        "Repair gaps taken for lives",
        "Not lifetimes, though they are often fitted as such: 126 gaps between the repairs of one truck, sorted. "
        "In their true order the gaps shrink as it ages. The full record has one more 0.01 and a 2.36.",
        "Coetzee (1996), Reliability degradation and the equipment replacement problem; "
        "as printed by Wang, Yu and Li (2015).",
        unit="hundreds of hours",
    ),
    "wang": Dataset(
        "Wang's electronic devices",
        "A bathtub",
        "18 electronic devices, all run to failure. The source states no time unit.",
        "Wang (2000), Reliability Engineering & System Safety 70, 305–312.",
    ),
    "transceiver": Dataset(
        "Transceiver repairs",
        "A hump",
        "46 active repair times of an airborne transceiver: a hazard with a hump.",
        "Chhikara and Folks (1977), Technometrics 19, 461–468.",
        unit="hours",
    ),
    "haupt": Dataset(
        "Haupt and Schäbe's sample",
        "A bathtub",
        "18 failure times from the paper that introduced the BT model. The source states no time unit.",
        "Haupt and Schäbe (1997), The TTT transformation and a new bathtub distribution model.",
    ),
    "device_g": Dataset(
        "Device G",
        "Two failure modes",
        "30 devices tracked in the field, which failed by electrical surge or by wear-out; 8 were still running.",
        "Meeker and Escobar (1998), Statistical Methods for Reliability Data.",
        unit="thousands of cycles",
    ),
    "turbine_cracks": Dataset(
        "Turbine cracks",
        "Inspections",
        "167 turbine parts inspected eight times, so each crack is known only to lie between two inspections.",
        "Nelson (1982), Applied Life Data Analysis.",
        unit="days",
    ),
    "class_b": Dataset(
        "Class B insulation",
        "An oven test",
        "An oven test: 40 motorettes at four temperatures, of which 17 failed. The design temperature is 130 °C.",
        "Nelson (1990), Accelerated Testing.",
        unit="hours",
        use={"temp_C": 130.0},
    ),
    "valve_seats": Dataset(
        "Valve seats",
        "A fleet's repairs",
        "A repair log: 48 valve-seat replacements on 41 diesel engines, each observed to an age of its own.",
        "Nelson (1995), Confidence limits for recurrence data, Technometrics 37, 147–157.",
        unit="days",
    ),
    "simulated_fleet": Dataset(
        "Simulated fleet",
        "A fleet's repairs",
        "A simulated repair log, not real data: 12 machines whose rate of repairs is a bathtub.",
        "Drawn from the additive Weibull with scales 400 and 9,000 hours, and shapes 0.6 and 4.",
        unit="hours",
    ),
}
_LOADED = Memo[LifeData](len(DATASETS))  # results are shared by the data's identity, so there must be one of each


def caveat_for(data: LifeData) -> str:
    """What must be said wherever a bundled set is analysed."""
    return (
        "Warning: these values are the gaps between one truck's repairs, not the lives of units. The gaps shrink as it "
        "ages, so read no figure as a unit's life."
    ) * (data.name == DATASETS["coetzee"].title)


def load_dataset(key: str) -> LifeData:
    """A bundled data set, by its key in `DATASETS`."""
    if key not in DATASETS:
        raise DataError(f"There is no bundled data set {key!r}. Choose one of: {', '.join(DATASETS)}.")
    return _LOADED.get(key, lambda: _load(key))


def _load(key: str) -> LifeData:
    text = (files("bathtub_core.data") / "bundled" / f"{key}.csv").read_text(encoding="utf-8")
    columns = {name: values for name, *values in zip(*csv.reader(text.splitlines()), strict=True)}
    about = DATASETS[key]
    if "system" in columns:  # a repair log, whose last row for each system is its end
        rows = list(zip(columns["system"], map(float, columns["age"]), columns["event"], strict=True))
        systems, ages = zip(*((system, age) for system, age, event in rows if event == "repair"), strict=True)
        ends: dict[object, float] = {system: age for system, age, event in rows if event == "end"}
        return LifeData.from_repairs(ages, systems, ends, unit=about.unit, name=about.title)
    counted = columns["lower"], columns["upper"], columns["count"]
    modes, conditions = columns.get("mode"), {name: list(map(float, columns[name])) for name in about.use}
    return LifeData.from_intervals(*counted, mode=modes, conditions=conditions, unit=about.unit, name=about.title)
