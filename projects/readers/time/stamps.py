"""Dates and times of day written as text."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....engine.core.arrays import Integers, Mask
from ..tables.shapes import by_shape, byte_span, digits, plain
from ..tables.table import DAY_MS, HOUR_MS
from ..tables.vocabulary import MONTHS, WEEKDAYS, ZONE_HOURS

NO_OFFSET = np.iinfo(np.int32).min
NO_YEAR = -1

_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_BEFORE_TIME = r"(?=,?\s+00?:00)"
_DATES = (
    r"(?P<year>0000)[-/.年년] ?(?P<month>00?)[-/.月월] ?(?P<day>00?)[日일.]?",
    r"(?P<first>00?)(?P<between>[-/.]) ?(?P<second>00?)(?P=between) ?(?P<year>0000|00)(?!0)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)(?=[:t _-]00)",
    rf"{_DAY}[-\s/]*{_NAME}[-\s/,]*(?P<year>0000|00(?!:))(?!0)",
    rf"{_NAME}[-\s/]*{_DAY},?[-\s/]+(?P<year>0000|00(?!:))(?!0)",
    rf"(?P<year>0000)[-\s/]{_NAME}[-\s/](?P<day>00?)",
    r"(?P<year>0000)[-/年](?P<month>00?)月?(?=\s*$)",
    r"(?P<month>00?)/(?P<year>0000)(?=\s*$)",
    rf"{_NAME}[-\s/](?P<year>0000|(?<=-)00)(?=\s*$)",
    rf"(?P<first>00?)(?P<between>[/.-])(?P<second>00?)\.?{_BEFORE_TIME}",
    rf"{_DAY}[-\s]{_NAME}{_BEFORE_TIME}",
    rf"{_NAME}\s{_DAY}{_BEFORE_TIME}",
)
_WEEKDAY = rf"(?:{WEEKDAYS})\.?,?"
_SECONDS = r"(?:[:.分](?P<seconds>00?)(?:[.,:](?P<fraction>0+))?秒?|分)?"
_HALF = r"(?:\s*(?P<half>[ap])\.? ?m\b\.?)?(?:\s*(?:uhr|h|hrs)\b)?"
_TIME_ALONE = rf"(?P<hour>00?)(?:[:h時](?P<minute>00){_SECONDS}|時|(?=\s*[ap]\.?m\b)){_HALF}"
_TIME_AFTER_DATE = rf"(?P<hour>00?)(?:[:.h時]?(?P<minute>00|(?<=:)0){_SECONDS}|(?P<packed>0000)|時)?(?!0){_HALF}"
_HALVES = {"午前": "a", "午後": "p", "上午": "a", "下午": "p", "오전": "a", "오후": "p"}
_HALF_BEFORE = rf"(?:(?P<early_half>{'|'.join(_HALVES)})\s*)?"
_ZONE = r"(?:\s*\(?(?P<zone>[a-z]{1,5})?(?:(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?\)?)"
_RANGE = r"(?P<range>(?:\s+(?:-|to|bis)\s+|\s*[~〜–/]\s*)0(?:[^,;\t|]|, (?=0))*)?"
_DATED = [
    re.compile(
        rf"\s*(?:{_WEEKDAY}\s+)?{date}(?:\s*\(\w{{1,3}}\)|\s+{_WEEKDAY}(?!\w))?"
        rf"(?:(?:[,;]?\s+(?:- )?|[t:_-]|(?<=日)){_HALF_BEFORE}{_TIME_AFTER_DATE}{_ZONE})?"
        rf"(?:\[[\w/+-]+\]|\s+\(?[a-z]{{3,}}/[a-z_/]{{3,}}\)?|(?<=0000) \(\D*)?{_RANGE}\s*",
        re.IGNORECASE,
    )
    for date in _DATES
]
_DATED += [
    re.compile(rf"\s*{pattern}\s*", re.IGNORECASE)
    for pattern in (
        rf"(?:{_WEEKDAY}\s+)?{_NAME}\s+{_DAY}\s+{_TIME_ALONE}{_ZONE}\s+(?P<year>0000)",  # C's ctime
        *(rf"{_TIME_ALONE},?\s+{date}" for date in _DATES[:2]),
    )
]
_UNDATED = re.compile(
    rf"\s*[\[(]?{_TIME_ALONE}(?P<range>\s*(?:[-~〜–]|to|bis)\s*00?[:h時][0:]*(?:\s*[ap]m)?)?[\])]?\s*", re.IGNORECASE
)
_FIELDS = ("year", "month", "day", "first", "second", "hour", "minute", "seconds", "fraction", "packed")


class StampShape(NamedTuple):
    spans: dict[str, tuple[int, int]]
    month: int | None
    half: str | None
    offset_sign: int
    zone_s: int | None
    dotted: bool
    is_range: bool

    @property
    def dated(self) -> bool:
        return bool(self.month or {"month", "first"} & self.spans.keys())


@dataclass
class Stamps:
    """The fields of a column of stamps. Where the order is open, they are held as if the day came first."""

    year: NDArray[np.int16]
    month: NDArray[np.int8]
    day: NDArray[np.int8]
    time_ms: NDArray[np.int32]
    readable: Mask
    open_order: Mask
    offsets_s: NDArray[np.int32] | None = None
    dated: bool = False
    timed: bool = False
    dotted: bool = False
    ranges: bool = False

    def days(self, order: str) -> tuple[Integers, Mask]:
        """Days since 1970 under a `date_order`, and which are real dates."""
        year, month, day = self.year, self.month, self.day
        if order == "mdy":
            month, day = np.where(self.open_order, day, month), np.where(self.open_order, month, day)
        elif order == "ymd":
            year, day = np.where(self.open_order, day, year), np.where(self.open_order, year, day)
        days, real = civil_days(year, month, day)
        return days, real & self.readable


def civil_days(
    year: NDArray[np.integer], month: NDArray[np.integer], day: NDArray[np.integer]
) -> tuple[Integers, Mask]:
    """Days since 1970, and which are real dates. Dates with `NO_YEAR` fall in 2001, or 2000 if there is a leap day."""
    years = year.astype(np.int32)
    if (years < 100).any():
        unnamed = 2000 if ((month == 2) & (day == 29)).any() else 2001
        years = np.select([years == NO_YEAR, years < 60, years < 100], [unnamed, years + 2000, years + 1900], years)
    real = (years >= 1800) & (years < 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(real, (years - 1800) * 12 + month - 1, 0)
    firsts = np.arange("1800-01", "2200-02", dtype="datetime64[M]").astype("datetime64[D]").astype(np.int64)
    return firsts[months] + (day - 1), real & (day <= np.diff(firsts).astype(np.int8)[months])


@lru_cache(maxsize=4096)
def stamp_shape(shape: str) -> StampShape | None:
    if "0" not in shape:
        return None
    for pattern in (*_DATED, _UNDATED):
        if not (match := pattern.fullmatch(shape)):
            continue
        found = {name: text.casefold() for name, text in match.groupdict().items() if text}
        month = MONTHS.get(found.get("name", ""))
        zone = found.get("zone", "").upper()
        if ("name" in found and not month) or (zone and zone not in ZONE_HOURS and len(zone) < 3):
            continue
        named = (*_FIELDS, "zone_hour", "zone_minute")
        spans = {name: byte_span(shape, match.span(name)) for name in named if name in found}
        sign = {"+": 1, "-": -1}.get(found.get("sign", ""), 0)
        zone_s = round(ZONE_HOURS[zone] * 3600) if zone in ZONE_HOURS else None
        half = found.get("half") or _HALVES.get(found.get("early_half", ""))
        return StampShape(spans, month, half, sign, zone_s, found.get("between") == ".", "range" in found)
    return None


def parse_stamps(cells: NDArray[np.bytes_]) -> Stamps:
    count = len(cells)
    stamps = Stamps(
        np.full(count, NO_YEAR, np.int16),
        np.zeros(count, np.int8),
        np.ones(count, np.int8),
        np.zeros(count, np.int32),
        np.zeros(count, bool),
        np.zeros(count, bool),
    )
    for text, rows, block in by_shape(cells):
        if (shape := stamp_shape(text)) is None:
            continue
        spans = shape.spans
        for name, source in (
            ("year", "year"),
            ("month", "month"),
            ("day", "day"),
            ("day", "first"),
            ("month", "second"),
        ):
            if source in spans:
                getattr(stamps, name)[rows] = digits(block, spans[source])
        if shape.month:
            stamps.month[rows] = shape.month
        stamps.open_order[rows] = "first" in spans
        stamps.time_ms[rows], stamps.readable[rows] = _time_of_day(shape, block)
        if shape.offset_sign or shape.zone_s is not None:
            if stamps.offsets_s is None:
                stamps.offsets_s = np.full(count, NO_OFFSET, np.int32)
            hours, minutes = (digits(block, spans.get(name, (0, 0))) for name in ("zone_hour", "zone_minute"))
            stamps.offsets_s[rows] = shape.offset_sign * (hours * 3600 + minutes * 60) + (
                0 if shape.offset_sign else shape.zone_s or 0
            )
        stamps.dated |= shape.dated
        stamps.timed |= "hour" in spans
        stamps.dotted |= shape.dotted
        stamps.ranges |= shape.is_range
    # In '2024-01-01 08:00-09:00' the second time ends the interval: no zone changes from row to row.
    if stamps.offsets_s is not None and count > 3 and np.count_nonzero(np.diff(stamps.offsets_s)) > 0.7 * count:
        stamps.offsets_s, stamps.ranges = None, True
    return stamps


def hour_range(label: str) -> str | None:
    """'00 - 01' or '23-24' as '00:00-01:00', with whatever a wrong code page has made of the spaces."""
    match = re.fullmatch(
        r"(\d\d?)[^\d.,:]{0,3}[-–~〜][^\d.,:]{0,3}(\d\d?)\s*(?:h|uhr|時)?", plain(label).strip().lower()
    )
    if match is None or int(match[1]) > 23 or (int(match[2]) - int(match[1])) % 24 != 1:
        return None
    return f"{match[1]:0>2}:00-{match[2]:0>2}:00"


def _time_of_day(shape: StampShape, block: NDArray[np.uint8]) -> tuple[NDArray[np.int32], Mask]:
    hour, minute, second = (digits(block, shape.spans.get(name, (0, 0))) for name in ("hour", "minute", "seconds"))
    if "packed" in shape.spans:
        minute, second = np.divmod(digits(block, shape.spans["packed"]), 100)
    if shape.half:
        hour = np.where(hour > 12, hour, hour % 12 + (12 if shape.half == "p" else 0))
    time_ms = hour * HOUR_MS + minute * 60_000 + second * 1000
    if "fraction" in shape.spans:
        start, end = shape.spans["fraction"]
        time_ms += digits(block, (start, min(end, start + 3))) * 10 ** max(0, 3 - (end - start))
    return time_ms, (minute < 60) & (second <= 60) & ((time_ms < DAY_MS + HOUR_MS) | (not shape.dated))
