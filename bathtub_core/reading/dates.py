"""Dates to days, and periods to months."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from bathtub_core.data import Array, DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import Cells, distinct
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.numbers import is_date
from bathtub_core.reading.questions import Question, quoted

DAYS = {
    "seconds": 1 / 86400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1,
    "weeks": 7,
    "months": 30.4375,
    "years": 365.25,
}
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
            raise Question.about(f"Which day is {texts[differ[0]]}?", "day_first", choices)
    per_column = np.split(readings[day_first], np.cumsum([len(values) for values, _ in encoded])[:-1])
    return [days[which] for days, (_, which) in zip(per_column, encoded, strict=True)]


def day_number(date: object) -> float:
    try:
        return float((pd.to_datetime(str(date), format="ISO8601").tz_localize(None) - EPOCH) / pd.Timedelta(days=1))
    except (ValueError, OverflowError):
        raise DataError(f"{quoted(str(date))} must be a date such as 2025-12-31.") from None


def iso_date(day: float) -> str:
    return f"{EPOCH + pd.Timedelta(days=day):%Y-%m-%d}"


def is_period(text: str) -> bool:
    """A date, a month or a numbered period: 2024-03, Mar 24, Q2, Week 7 or 7."""
    numbered = meanings.means(rf"(({words.CALENDAR}|{words.PERIOD}) )?\d+( \d+)?|\d+ ({words.PERIOD}) \d+", text)
    return (numbered and not re.search(r"\d[.,]\d", text)) or is_date(text) or _month(text, True) is not None


def month_numbers(*series: Sequence[str]) -> list[Array] | None:
    """Each series of months on one count; None unless all name a month. Without years, each series is in order."""
    for day_first in (True, False):
        parsed = [[month for text in texts if (month := _month(text, day_first))] for texts in series]
        if any(len(months) < len(texts) for months, texts in zip(parsed, series, strict=True)):
            continue
        if all(year for months in parsed for year, _ in months):
            counts = [np.array([12 * year + month for year, month in months]) for months in parsed]
        else:
            in_year = [np.array([month for _, month in months]) for months in parsed]
            ways = [-1 if np.sum(np.diff(months) % 12 == 11) > len(months) / 3 else 1 for months in in_year]
            origin = in_year[0][:: ways[0]][0]
            counts = [np.cumsum(np.diff([origin, *m[::way]]) % 12)[::way] for m, way in zip(in_year, ways, strict=True)]
        if len(set(counts[-1])) == len(counts[-1]):
            return counts
    return None


def _month(text: str, day_first: bool) -> tuple[int, int] | None:
    """The year, or 0 without one, and the month."""
    text = text.lstrip(TRUE_NUMBER)
    if is_date(text):
        days = day_numbers([pa.array([text])], day_first)[0][0]
        date = EPOCH + pd.Timedelta(days=days) if np.isfinite(days) else None
        return (date.year, date.month) if date else None
    if found := re.fullmatch(r"((?:19|20)\d\d)[-/.]?(\d\d?)|(\d\d?)[-/.]((?:19|20)\d\d)", text):
        year, month = int(found[1] or found[4]), int(found[2] or found[3])
        return (year, month) if 1 <= month <= 12 else None
    found = re.fullmatch(r"(\d{4} )?([a-z]{3,10})( \d{4}| \d\d)?", meanings.plain(text))
    for month, pattern in enumerate(words.MONTHS if found else (), start=1):
        if found and re.fullmatch(rf"({pattern})({words.MONTH_ENDING})", found[2]):
            digits = found[1] or found[3]
            return int(_full_year(np.array(int(digits)))) if digits else 0, month
    return None


def _numeric(text: str) -> str:
    """14 March 2021, Mar 14, 2021 and 20210314 become 2021-03-14."""
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text.lstrip(TRUE_NUMBER))
    text = re.sub(r"^([^\W\d_]{3,10})\.? (\d{1,2}),? ", r"\2 \1 ", text)
    named = re.match(r"(\d{1,2})\.?[ /-]([^\W\d_]{3,10})\.?,?[ /-](\d{4}|\d\d)\b(.*)", text)
    for month, pattern in enumerate(words.MONTHS if named else (), start=1):
        if named and re.match(pattern, meanings.plain(named[2])):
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
