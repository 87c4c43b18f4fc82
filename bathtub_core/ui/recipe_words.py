"""What the recipe's form says: its sentences, and the labels and choices of its controls."""

from bathtub_core.reading.recipe import EACH_FIRST, EACH_LAST, FROM_NEW

ROLES = {
    "time": "Age",
    "status": "Failed or not",
    "count": "Number of units",
    "entry": "Age at entry",
    "lower": "From the age",
    "upper": "To the age",
    "failures": "Failures",
    "suspensions": "Suspensions",
    "failed_so_far": "Failures so far",
    "inspected": "Number inspected once",
    "at_risk": "Number at risk",
    "shipped": "Number sold",
    "installed": "Start date",
    "removed": "Date",
    "last_seen": "Last seen",
    "system": "Machine",
    "key": "Joined on",
    "gap": "Time since the last",
    "exposure": "Running time",
    "reading": "Value",
    "group": "Group",
    "mode": "Failure mode",
}
FAILURES = "Failures are the rows where {status} is {failure_codes}"
# What is said of each kind. A sentence is left out if its first role has no column, unless it begins with !.
SENTENCES = {
    "lifetimes": [
        "Its age is {time} in {unit}",
        "It failed between the ages {lower} and {upper}",
        "It ran until {removed} from {installed} in {unit}",
        "The failures are under {failures} and the survivors under {suspensions}",
        "!" + FAILURES,
        "!Survivors without an end of their own ran until {observed_until}",
    ],
    "repairs": [
        "!The machine is {system} and its {clock}",
        "Each row counts {failures} failures in the stretch up to then",
        "!" + FAILURES,
        "!{period}",
    ],
    "readings": [
        "!The unit is {system} and its {clock}",
        "!It failed where {status} is {failure_codes}",
        "!or where {reading} passes {limit}",
        "!{unmarked}",
        "!Ages count from {in_service} and records begin {observed_from}",
    ],
    "exposure": [
        "!It has {failures} failures in {exposure} in {unit}",
        "!at the ages from {lower} to {upper}",
        "!Its group is {group}",
    ],
    "inspections": [
        "!At the age {time} in {unit}",
        "!{failures} had failed of {inspected} inspected once",
        "of {at_risk} still on test, and a failure lies {returns}",
        FAILURES,
    ],
    "warranty": ["!In the period {installed} there were {shipped} shipped", "!A return in period k failed {returns}"],
    "joined": [
        "!Its {clock}",
        "!Its {joint} is the second table's {key}",
        "A row there stands for {shipped} units, under warranty up to the age {warranty}",
        "!Ages count from {installed}",
        "A machine's {entry} is its age when the records begin",
        "A unit's record stops at {last_seen}",
        "!" + FAILURES,
        "!{period}",
    ],
}
MORE_ROLES = {
    "lifetimes": "time lower upper installed removed last_seen failures suspensions count entry group mode",
    "repairs": "time gap removed installed last_seen entry count failures lower group",
    "readings": "time removed installed group",
    "exposure": "",
    "inspections": "lower upper at_risk failed_so_far suspensions status count entry group",
    "warranty": "group",
    "joined": "system time removed entry last_seen shipped warranty count group mode",
}
CLOCKS = {"removed": "date is", "gap": "time since the row before is", "time": "age is"}
DATES = {  # each with its label, and the words that may stand in place of a date
    "in_service": ("In service since", {EACH_FIRST: "each first row"}),
    "observed_from": ("Records begin", {FROM_NEW: "when new", EACH_FIRST: "each first row"}),
    "observed_until": ("Watched until", {EACH_LAST: "each last row"}),
}
ENCODINGS = "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gb18030"
CHOICES: dict[str, tuple[str, dict[object, str]]] = {
    "returns": ("When a failure came", {"interval": "since the one before", "exact": "at exactly that age"}),
    "no_failures": ("A unit with no mark", {False: "failed at its last row", True: "was still running"}),
    "zero_failures": ("Failures at time 0", {"drop": "Leave them out", "left-censored": "They failed early"}),
    "repeats": ("Repeated rows", {"keep": "Count them", "drop": "Leave them out"}),
    "decimal": ("Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "day_first": ("Dates", {True: "Day first", False: "Month first"}),
    "encoding": ("Text encoding", {name: name for name in ENCODINGS}),
}
