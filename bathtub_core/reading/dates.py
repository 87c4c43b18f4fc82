"""Dates to days."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from bathtub_core.data.life_data import Array, DataError
from bathtub_core.reading import vocabulary
from bathtub_core.reading.grid import Cells, distinct
from bathtub_core.reading.options import Question, quoted
from bathtub_core.reading.workbook_worker import TRUE_NUMBER

DAYS = {
    "seconds": 1 / 86400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1,
    "weeks": 7,
    "months": 30.4375,
    "years": 365.25,
}
MONTHS = (
    "jan|ene|gen feb|fev mar|mrt|mrz|maa apr|avr|abr may|mai|mag|mei jun|juin|giu "
    "jul|juil|lug aug|aou|ago sep|set oct|okt|ott|out nov dec|dez|dic"
)
EPOCH = pd.Timestamp("1899-12-30")  # the spreadsheets' day 0
PARTS = (
    r"^(\d{1,4})([./-])(\d{1,2})[./-](\d{1,4})"  # the date, and its separator
    r"(?:[T ,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AaPp][Mm])?(Z|[+-]\d\d:?\d\d)?)?$"  # clock, am or pm, zone
)


def day_numbers(columns: list[Cells], day_first: bool | None) -> list[Array]:
    """NaN where a cell is no date. Day or month first is settled once, for all columns."""
    encoded = [distinct(column) for column in columns]
    texts = pd.Series([_numeric(text) for values, _ in encoded for text in values], dtype=object)
    parts = texts.str.extract(PARTS)
    readings = {order: _days(texts, parts, order) for order in (True, False)}
    if day_first is None:
        readable = {order: int(np.isfinite(days).sum()) for order, days in readings.items()}
        differ = np.flatnonzero(np.abs(readings[True] - readings[False]) > 0)
        day_first = readable[True] >= readable[False]
        # Dates with dots are day-first everywhere.
        if readable[True] == readable[False] and differ.size and (parts[1][differ] != ".").any():
            meanings = {
                order: f"{EPOCH + pd.Timedelta(days=days[differ[0]]):%d %B %Y}" for order, days in readings.items()
            }
            choices = {f"Day first: {meanings[True]}": True, f"Month first: {meanings[False]}": False}
            raise Question(f"Which day is {texts[differ[0]]}?", "day_first", choices)
    per_column = np.split(readings[day_first], np.cumsum([len(values) for values, _ in encoded])[:-1])
    return [days[which] for days, (_, which) in zip(per_column, encoded, strict=True)]


def day_number(date: object) -> float:
    try:
        return float((pd.to_datetime(str(date), format="ISO8601").tz_localize(None) - EPOCH) / pd.Timedelta(days=1))
    except (ValueError, OverflowError):
        raise DataError(f"The end of observation, {quoted(str(date))}, must be a date such as 2025-12-31.") from None


def _numeric(text: str) -> str:
    """14 March 2021, Mar 14, 2021 and 20210314 become 2021-03-14."""
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text.lstrip(TRUE_NUMBER))
    text = re.sub(r"^([^\W\d_]{3,10})\.? (\d{1,2}),? ", r"\2 \1 ", text)
    named = re.match(r"(\d{1,2})\.?[ /-]([^\W\d_]{3,10})\.?,?[ /-](\d{4}|\d\d)\b(.*)", text)
    for month, pattern in enumerate(MONTHS.split() if named else (), start=1):
        if named and re.match(pattern, vocabulary.plain(named[2])):
            return f"{int(_full_year(np.array(int(named[3]))))}-{month}-{named[1]}{named[4]}"
    return text


def _full_year(year: Array) -> Array:
    return np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)


def _days(texts: pd.Series, parts: pd.DataFrame, day_first: bool) -> Array:
    a, b, c, hour, minute, second = (
        pd.to_numeric(parts[i], errors="coerce").to_numpy(float) for i in (0, 2, 3, 4, 5, 6)
    )
    year_first = a > 31
    calendar = {
        "year": _full_year(np.where(year_first, a, c)),
        "month": np.where(year_first | day_first, b, a),
        "day": np.where(year_first, c, a if day_first else b),
    }
    real = (calendar["year"] >= 1800) & (calendar["year"] < 2150) & (calendar["month"] <= 12) & (calendar["day"] <= 31)
    dates = pd.to_datetime(pd.DataFrame({k: np.where(real, v, np.nan) for k, v in calendar.items()}), errors="coerce")
    half = parts[7].fillna("").str.lower().to_numpy()
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "pm"))
    zone = np.array(
        [int(z[0] + "1") * (int(z[1:3]) + int(z[-2:]) / 60) if len(z) > 1 else 0 for z in parts[8].fillna("")]
    )
    clock = (np.nan_to_num(hour) - zone + np.nan_to_num(minute) / 60 + np.nan_to_num(second) / 3600) / 24
    days = ((dates - EPOCH) / pd.Timedelta(days=1)).to_numpy(float) + clock
    serial = pd.to_numeric(texts, errors="coerce").to_numpy(float)  # a date that lost its format in a spreadsheet
    return np.asarray(np.where((serial > 10_000) & (serial < 80_000), serial, days))
