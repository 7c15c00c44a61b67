"""Times that count from an origin, such as 'hours since 1900-01-01' (CF conventions, section 4.4)."""

import re
from collections.abc import Iterable
from datetime import date

import numpy as np

from ....engine.core.arrays import Floats, Integers
from ....engine.core.errors import InputError
from ..tables.table import DAY_MS, HOUR_MS
from .netcdf import Variable

_UNIT_MS = {"d": DAY_MS, "h": HOUR_MS, "min": 60_000, "s": 1000, "mil": 1, "mic": 1e-3, "n": 1e-6}
_UNIT_MS |= {"w": 7 * DAY_MS, "ms": 1, "us": 1e-3}
_SINCE = re.compile(
    r"(?P<unit>w|d|h|min|s|ms|mil|us|mic|n|mon)[a-z]* +(?:since|after|from) +"
    r"(?P<date>\d{1,4}[-/]\d\d?[-/]\d\d?)"
    r"(?:[ t_]+(?P<time>\d\d?(?::\d\d?(?::[\d.]+)?)?))?"
    r" ?(?:z|utc|gmt)? ?(?:(?P<hours>[-+]?\d\d?):?(?P<minutes>\d\d)?)?",
    re.IGNORECASE,
)
_EPOCH = date(1970, 1, 1).toordinal()
_GREGORIAN = ("", "standard", "gregorian", "proleptic_gregorian")
_WITHOUT_LEAP_DAYS = ("noleap", "365_day")


def is_time(variable: Variable) -> bool:
    return len(variable.dimensions) == 1 and bool(_SINCE.fullmatch(variable.text("units")))


def refuse_unread_times(variables: Iterable[Variable]) -> None:
    for variable in variables:
        if len(variable.dimensions) == 1 and " since " in (units := variable.text("units")).casefold():
            raise InputError(
                f"'{variable.name}' is in '{units}', which is not understood. Write its units like"
                " 'hours since 2024-03-01 00:00:00 +09:00'."
            )


def milliseconds(time: Variable, counts: Floats) -> Integers:
    """`counts`, in the units and calendar of `time`, as milliseconds since 1970 in UTC."""
    since, calendar = _SINCE.fullmatch(time.text("units")), time.text("calendar").casefold()
    assert since
    if calendar not in (*_GREGORIAN, *_WITHOUT_LEAP_DAYS):
        raise InputError(f"its calendar '{calendar}' has no real dates. Convert it to the standard calendar.")
    if not np.isfinite(counts).all():
        raise InputError(f"'{time.name}' has missing times. Remove those records.")
    year, month, day = map(int, re.split("[-/]", since["date"]))
    if not year:
        raise InputError(f"'{time.name}' counts from the year 0, which no calendar has. Convert it to a later origin.")
    if since["unit"].casefold() == "mon":
        months = 12 * (year - 1970) + month - 1 + np.floor(counts).astype(np.int64)
        return months.astype("datetime64[M]").astype("datetime64[ms]").astype(np.int64)
    clock_s = sum(float(part) * 60 ** (2 - place) for place, part in enumerate((since["time"] or "0").split(":")))
    hours = since["hours"] or "0"
    offset_s = (abs(int(hours)) * 3600 + int(since["minutes"] or 0) * 60) * (-1 if hours[0] == "-" else 1)
    elapsed_ms = (
        np.round(counts * _UNIT_MS[since["unit"].casefold()] / 1000 + clock_s - offset_s).astype(np.int64) * 1000
    )
    if calendar in _WITHOUT_LEAP_DAYS:
        years, within_ms = np.divmod(
            elapsed_ms + (date(2001, month, day) - date(2001, 1, 1)).days * DAY_MS, 365 * DAY_MS
        )
        first, after = ((years + year - 1970 + k).astype("datetime64[Y]").astype("datetime64[ms]") for k in (0, 1))
        is_leap = (after - first).astype(np.int64) > 365 * DAY_MS
        return np.asarray(first.astype(np.int64) + within_ms + DAY_MS * (is_leap & (within_ms >= 59 * DAY_MS)))
    origin_days = date(year, month, day).toordinal() - _EPOCH
    if year < 1582 and calendar != "proleptic_gregorian":  # The standard calendar is Julian until then.
        before = year - (month < 3)
        origin_days += before // 100 - before // 400 - 2
    return elapsed_ms + origin_days * DAY_MS
