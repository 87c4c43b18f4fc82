"""Tables out: clean data that read back identically, and cells that cannot become formulas."""

import io
from typing import Any

import numpy as np
import pandas as pd

from bathtub_core.data.life_data import LifeData

MOST_SHEET_ROWS = 1_048_575
CONDITION_PREFIX = "Condition: "  # tells the reader so, whatever the rest of the header says
TEMPLATES = {
    "Times and status": "Time (hours),Status\n120,failed\n340,failed\n500,running\n615,failed\n",
    "Counts of units": "Time (hours),Status,Count\n120,failed,1\n340,failed,2\n615,failed,1\n1000,running,46\n",
    "Inspections": "Lower (months),Upper (months),Count\n0,6,2\n6,12,3\n12,18,7\n18,,38\n",
    "Pass or fail": "Age (hours),Inspected,Failed\n500,40,1\n1000,35,3\n1500,42,8\n",
    "Warranty returns": "Month,Shipped,Feb,Mar,Apr\nJan,300,2,3,5\nFeb,250,,1,4\nMar,280,,,2\n",
    "Repair log": "System,Age (hours),Event\nA,310,repair\nA,905,repair\nA,1200,end\nB,540,repair\nB,1100,end\n",
    "Failures against exposure": "Age from,Age to,Unit-years,Failures\n0,1,900,21\n1,2,750,8\n2,4,980,14\n",
    "Test conditions": (
        "Time (hours),Status,Temperature (°C)\n4100,failed,85\n5000,running,85\n900,failed,125\n1300,failed,125\n"
    ),
    "Dates": (
        "Installed,Removed,Status\n2022-03-14,2023-01-20,failed\n2022-05-02,2024-08-15,failed\n"
        "2022-09-30,2025-06-30,running\n"
    ),
    "Groups, modes and late entry": (
        "Time (hours),Status,Age at entry,Group,Failure mode\n120,failed,0,Plant A,Seal\n"
        "900,failed,250,Plant B,Bearing\n1000,running,0,Plant A,\n"
    ),
}


def clean_table(data: LifeData) -> pd.DataFrame:
    unit = f" ({data.unit})" if data.unit else ""
    table: dict[str, object]
    counts = data.count if data.count.max() > 1 else None
    entry = data.entry * (~data.failed if data.counts_events else 1)
    if data.exposure is not None:
        table = {f"Age from{unit}": data.lower, f"Age to{unit}": data.upper} if data.has_ages else {}
        table, counts = table | {f"Total exposure{unit}": data.exposure, "Failures": data.count}, None
    elif data.system is not None:
        events = np.where(data.failed, "repair", "end")
        since = {f"Age from{unit}": np.where(data.failed, data.lower, np.nan)} if data.has_intervals else {}
        table = {"System": data.system, **since, f"Age{unit}": data.last_ages, "Event": events}
    elif data.has_intervals:
        table = {f"Lower{unit}": data.lower, f"Upper{unit}": np.where(data.failed, data.upper, np.nan)}
    else:
        table = {f"Time{unit}": data.lower, "Status": np.where(data.failed, "failed", "running")}
    extras = {"Count": counts, "Age at entry": entry if entry.any() else None}
    extras |= {"Group": data.group, "Failure mode": data.mode}
    extras |= {CONDITION_PREFIX + header: values for header, values in data.conditions.items()}
    return pd.DataFrame(table | {name: column for name, column in extras.items() if column is not None})


def to_csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel garbles UTF-8."""
    safe = table.rename(columns=_defused)
    for name in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            safe[name] = safe[name].map({text: _defused(text) for text in safe[name].unique()})
    return bytes(safe.to_csv(index=False, lineterminator="\n").encode("utf-8-sig", errors="replace"))


def to_xlsx(table: pd.DataFrame) -> bytes:
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as writer:
        sheet = writer.book.add_worksheet("Bathtub")
        sheet.add_write_handler(str, _write_text)
        table.to_excel(writer, sheet_name="Bathtub", index=False, inf_rep="∞")
        sheet.set_column(0, len(table.columns), 18)
    return buffer.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> Any:
    """Never a formula or a link. A leading apostrophe is doubled, since the reader takes one as an escape."""
    return sheet.write_string(row, column, "'" * text.startswith("'") + text, *style)


def _defused(text: object) -> object:
    risky = isinstance(text, str) and (text.lstrip()[:1] in tuple("=+-@'") or text[:1] in ("\t", "\r"))
    return f"'{text}" if risky else text
