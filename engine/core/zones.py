"""The clocks on which data files are written."""

import re
from bisect import bisect_left
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, unknown_name

_DAY_S = 86400
_FARTHEST_S = 1900 * 365 * _DAY_S
"""From 1970. Python's dates reach little further back."""
_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])\s*(\d{1,2})(?::?(\d\d)|(\.\d+))?", re.IGNORECASE)
_UTC_NAMES = {"utc", "gmt", "z", "ut"}


def offset_name(offset_s: float) -> str:
    """The name of a fixed offset from UTC, such as '+09:00'."""
    minutes = round(abs(offset_s) / 60)
    return f"{'-' if offset_s < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}" if minutes else "UTC"


def zone_label(name: str) -> str:
    """As people write it. The IANA zones `Etc/GMT+9` and the like count their hours westwards: that one is UTC−9."""
    fixed = re.fullmatch(r"Etc/GMT([+-]\d+)", name)
    if fixed is None:
        return name
    return f"UTC{-int(fixed[1]):+d}".replace("-", "−") if int(fixed[1]) else "UTC"


def fixed_zone(text: str) -> str | None:
    """The IANA name of a whole-hour offset such as `UTC+9` or `-09:00`."""
    match = _OFFSET.fullmatch(text.strip().replace("−", "-"))
    if match is None or int(match[3] or 0) or float(match[4] or 0):
        return None
    return f"Etc/GMT{-int(match[1] + match[2]):+d}" if int(match[2]) else "UTC"


@cache
def zone_names() -> dict[str, str]:
    """The IANA names, by their lower-case spelling."""
    return {name.casefold(): name for name in sorted(available_timezones())}


@cache
def parse_zone(name: str) -> tzinfo:
    """The zone called 'UTC', '+09:00', 'UTC-7' or by an IANA name."""
    text = name.strip().replace("−", "-")
    if text.casefold() in _UTC_NAMES:
        return UTC
    if match := _OFFSET.fullmatch(text):
        sign, hours, minutes, decimals = match.groups()
        offset = timedelta(hours=int(hours) + float(decimals or 0), minutes=int(minutes or 0))
        if offset <= timedelta(hours=14):
            return timezone(-offset if sign == "-" else offset)
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        if known := zone_names().get(text.casefold().replace(" ", "_")):
            return ZoneInfo(known)
    refusal = unknown_name("time zone", name, zone_names().values()).partition(" Choose from")[0]
    raise InputError(
        f'{refusal} Write a name such as "Europe/Paris", an offset such as "+09:00", or "UTC".', field="zone"
    )


def standard_time(zone: tzinfo, near_s: int) -> timezone:
    """The zone without its summer time, in the year of the instant `near_s`."""
    year = (datetime(1970, 1, 1) + timedelta(seconds=near_s)).year
    return timezone(min(zone.utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7)))


def moment(instant_s: float, zone: tzinfo) -> datetime:
    """An instant on a zone's clock. Unlike `datetime.fromtimestamp`, it works before 1970 on Windows."""
    return (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(instant_s))).astimezone(zone)


def clock_of(instants_s: NDArray[np.int64], zone: tzinfo) -> NDArray[np.int64]:
    """What the zone's clock reads at UTC instants, both in seconds since 1970."""
    if (offset := zone.utcoffset(None)) is not None:
        return instants_s + int(offset.total_seconds())
    days = np.unique(instants_s.clip(-_FARTHEST_S, _FARTHEST_S) // _DAY_S)
    midnights_s = (np.union1d(days, days + 1) * _DAY_S).tolist()
    offsets_s = [_offset_s(midnight_s, zone) for midnight_s in midnights_s]
    # No zone changes its clocks twice in a day.
    changed = np.flatnonzero(np.diff(offsets_s)).tolist()
    changes_s = [_change_between(midnights_s[day], midnights_s[day + 1], zone) for day in changed]
    in_force_s = np.array([*offsets_s[:1], *(offsets_s[day + 1] for day in changed)], dtype=np.int64)
    return instants_s + in_force_s[np.searchsorted(changes_s, instants_s, side="right")]


def _offset_s(instant_s: int, zone: tzinfo) -> int:
    return int((moment(instant_s, zone).utcoffset() or timedelta()).total_seconds())


def _change_between(first_s: int, last_s: int, zone: tzinfo) -> int:
    """The first instant with another offset than that of `first_s`."""
    before_s = _offset_s(first_s, zone)
    return first_s + bisect_left(range(first_s, last_s), True, key=lambda time_s: _offset_s(time_s, zone) != before_s)


def instants_of(clock_s: NDArray[np.int64], zone: tzinfo, *, second_time: bool = False) -> NDArray[np.int64]:
    """The UTC instants at which the zone's clock shows these readings.

    A reading that occurs twice is its first occurrence, or with `second_time` its second. One that the clock skips is
    taken on the clock as it was before the change.
    """
    if (offset := zone.utcoffset(None)) is not None:
        return clock_s - int(offset.total_seconds())
    before = clock_s - (clock_of(clock_s - _DAY_S, zone) - (clock_s - _DAY_S))
    after = clock_s - (clock_of(clock_s + _DAY_S, zone) - (clock_s + _DAY_S))
    near = np.flatnonzero(before != after)
    before_fits = clock_of(before[near], zone) == clock_s[near]
    after_fits = clock_of(after[near], zone) == clock_s[near]
    chosen = near[after_fits & (second_time | ~before_fits)]
    before[chosen] = after[chosen]
    return before
