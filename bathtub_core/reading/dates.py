"""Dates to days, and periods to months."""

import contextlib
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bathtub_core.data import Array, DataError
from bathtub_core.reading import meanings, words
from bathtub_core.reading.cells import Cells, filled, matches
from bathtub_core.reading.grid.parsing import HEAD
from bathtub_core.reading.grid.workbook_worker import TRUE_NUMBER
from bathtub_core.reading.numbers import is_date
from bathtub_core.text import HOURS, quoted

DAYS = {f"{unit}s": hours / 24 for unit, hours in HOURS.items()}
EPOCH = pd.Timestamp("1899-12-30")  # the spreadsheets' day 0
PARTS = (
    r"^(?P<a>\d{1,4})[./-](?P<b>\d{1,2})[./-](?P<c>\d{1,4})"
    r"(?:[T ,]+(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[AaPp][Mm])?"
    r" ?(?:Z|UTC|GMT)?(?:(?P<zone>[+-]\d\d):?(?P<zone_minute>\d\d)?)?)?$"
)
SERIAL = r"^[1-7]\d{4}(\.\d+)?$"  # a date that lost its format in a spreadsheet
DAY_0 = np.datetime64(EPOCH, "D")
EARLIEST, LATEST = ((np.datetime64(year, "D") - DAY_0).astype(float) for year in ("1800", "2150"))


def day_numbers(cells: Cells) -> dict[bool, Array]:
    """With the day first, and with the month first. NaN where a cell is no date."""
    for zone in (None, "UTC"):
        with contextlib.suppress(pa.ArrowInvalid):  # ISO dates need none of what follows
            times = pc.if_else(filled(cells), cells, None).cast(pa.timestamp("us", zone)).to_numpy(False)
            return dict.fromkeys((True, False), _plausible((times - DAY_0) / np.timedelta64(1, "D")))
    encoded = cells.dictionary_encode()
    texts = pc.utf8_ltrim(encoded.dictionary, TRUE_NUMBER)
    if (worded := ~matches(texts, f"{PARTS}|{SERIAL}")).any():
        others = texts.filter(worded).to_pylist()
        spelt = map(_numeric if any(map(is_date, texts[:HEAD].to_pylist())) else _first_day, others)
        texts = pc.replace_with_mask(texts, worded, pa.array(spelt, pa.string()))
    serial = np.asarray(pc.if_else(matches(texts, SERIAL), texts, "nan").cast(pa.float64()))
    days = _days(pc.extract_regex(texts, PARTS))
    return {order: np.fmax(days[order], serial)[np.asarray(encoded.indices)] for order in days}


def day_number(date: object) -> float:
    try:
        return float((pd.to_datetime(str(date), format="ISO8601").tz_localize(None) - EPOCH) / pd.Timedelta(days=1))
    except (ValueError, OverflowError, TypeError):
        raise DataError(f"{quoted(str(date))} must be a date such as 2025-12-31.") from None


def iso_date(day: float) -> str:
    return f"{EPOCH + pd.Timedelta(days=day):%Y-%m-%d}"


def month_start(days: Array) -> Array:
    dates = DAY_0 + np.where(np.isfinite(days), days, 0).astype(int)
    return np.asarray(days - (dates - dates.astype("M8[M]")).astype(float))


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
        days = day_numbers(pa.array([text]))[day_first][0]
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


def _first_day(text: str) -> str:
    """For a column that gives only months, or years."""
    year, month = (int(text), 1) if re.fullmatch(r"\d{4}", text) else _month(text, True) or (0, 0)
    return f"{year}-{month}-1" if year else _numeric(text)


def _full_year(year: Array) -> Array:
    return np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)


def _days(parts: pa.StructArray) -> dict[bool, Array]:
    texts = dict(zip([field.name for field in parts.type], parts.flatten(), strict=True))
    half, is_west = texts.pop("half").fill_null(""), matches(texts["zone"].fill_null(""), "^-")
    a, b, c, hour, minute, second, zone, zone_minute = (
        np.asarray(pc.if_else(pc.equal(text, ""), "0", text).fill_null("0").cast(pa.float64()))
        for text in texts.values()
    )
    hour = np.where(filled(half), hour % 12 + 12 * matches(half, "p"), hour)
    clock = (hour - zone + (minute - np.where(is_west, -zone_minute, zone_minute)) / 60 + second / 3600) / 24
    found, year_first = {}, a > 31
    for day_first in (True, False):
        month, day = np.where(year_first | day_first, b, a), np.where(year_first, c, a if day_first else b)
        months = (12 * (_full_year(np.where(year_first, a, c)) - 1970) + month - 1).astype(int).astype("M8[M]")
        date = months.astype("M8[D]") + (day - 1).astype(int)
        is_real = (month >= 1) & (month <= 12) & (date.astype("M8[M]") == months)
        found[day_first] = _plausible(np.where(is_real, (date - DAY_0).astype(float) + clock, np.nan))
    return found


def _plausible(days: Array) -> Array:
    return np.where((days >= EARLIEST) & (days < LATEST), days, np.nan)
