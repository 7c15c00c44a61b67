"""Which part of a record each part of a project's period is taken from."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.series import Series, duration_text
from ..core.time_axis import DAY_S, HOUR_S, TimeAxis
from ..core.zones import clock_of, instants_of, moment, parse_zone, standard_time

WEEK_S = 7 * DAY_S
_KNOT_S = 900  # Every zone's midnights and clock changes fall on a quarter of an hour.
_COMMON_YEAR_S, _LEAP_YEAR_S = 978307200, 946684800  # 2001 and 2000 begin: the calendars of undated years.


class Piece(NamedTuple):
    """The period from `start_s` to `end_s` takes the record's values from `shift_s` later."""

    start_s: int
    end_s: int
    shift_s: int


@dataclass(frozen=True)
class Placement:
    start_s: int
    """The instant at which the record's first interval is taken to start."""
    pieces: list[Piece]
    notes: list[str]


def place(series: Series, axis: TimeAxis, keep_weekdays: bool) -> Placement:
    if series.placement == "dated":
        return _dated(series, axis)
    # A year without dates has no weekdays, and by HOMER's and SAM's convention no summer time.
    keep_weekdays = keep_weekdays and (series.start_s is not None or series.placement == "repeat")
    zone = parse_zone(axis.zone if series.start_s is None else series.zone)
    if not keep_weekdays:  # People follow summer time; the sun does not.
        zone = standard_time(zone, axis.start_s)
    return (_typical_year if series.placement == "typical_year" else _repeated)(series, axis, zone, keep_weekdays)


def _dated(series: Series, axis: TimeAxis) -> Placement:
    start_s = axis.start_s if series.start_s is None else series.start_s
    end_s = start_s + series.duration_s
    early_s, late_s = start_s - axis.start_s, axis.end_s - end_s
    # Readings stamped mid-interval leave half a step of their own year open, and means of the preceding hour all of it.
    slack_s = min(series.step_s, HOUR_S) / (1 if series.unit == "W/m2" else 2)
    if max(early_s, late_s) > slack_s or end_s <= axis.start_s or start_s >= axis.end_s:
        zone = parse_zone(axis.zone)
        span = "runs from {:%Y-%m-%d %H:%M} to {:%Y-%m-%d %H:%M}".format
        record = f"lasts {duration_text(series.duration_s)}"
        if series.start_s is not None:
            record = span(moment(start_s, zone), moment(end_s, zone))
        remedy = 'placement = "repeat" to repeat it'
        if series.duration_s >= 364 * DAY_S:
            remedy = 'placement = "typical_year" to lay it on any year'
        raise InputError(
            f"the series does not cover the period: it {record}, and the project "
            f"{span(moment(axis.start_s, zone), moment(axis.end_s, zone))}. Change the period, or set {remedy}."
        )
    pieces = [Piece(max(axis.start_s, start_s), min(axis.end_s, end_s), 0)]
    notes = []
    if early_s > 0:
        pieces.insert(0, Piece(axis.start_s, start_s, early_s))
        notes.append(f"The series starts {duration_text(early_s)} after the period does; its first value is extended.")
    if late_s > 0:
        pieces.append(Piece(end_s, axis.end_s, -late_s))
        notes.append(f"The series ends {duration_text(late_s)} before the period does; its last value is extended.")
    return Placement(start_s, pieces, notes)


def _typical_year(series: Series, axis: TimeAxis, zone: tzinfo, keep_weekdays: bool) -> Placement:
    days = series.duration_s // DAY_S
    if days < 364:
        raise InputError(
            f"the series lasts {duration_text(series.duration_s)}, too short for a typical year. "
            'Set placement = "repeat" to repeat it over the period.'
        )
    start_s = series.start_s
    if start_s is None:
        start_s = _instant(_LEAP_YEAR_S if days == 366 else _COMMON_YEAR_S, zone)
    first_s, last_s = clock_of(np.array([start_s, start_s + series.duration_s]), zone)
    knots_s = _knots(axis)
    clock_s = clock_of(knots_s, zone)
    # Turning days into months is slow, so that is done once for each day.
    first_day = clock_s.min() // DAY_S
    day = clock_s // DAY_S - first_day
    dates = (first_day + np.arange(day.max() + 1)).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    day_of_month, month, year = dates - months, months.astype(np.int64) % 12, months.astype(np.int64) // 12

    # Each moment goes to the same date in the nearest year that the record has it in.
    lag_days = np.zeros(len(knots_s), dtype=np.int64)
    best = np.full(len(knots_s), np.inf)
    borrowed = np.zeros(len(knots_s), dtype=bool)
    first_year, last_year = np.array([first_s, last_s]).astype("datetime64[s]").astype("datetime64[Y]").astype(np.int64)
    for candidate in range(first_year, last_year + 1):
        source_month = (candidate * 12 + month).astype("datetime64[M]")
        same_date = source_month.astype("datetime64[D]") + day_of_month
        no_such_date = same_date.astype("datetime64[M]") != source_month
        lag = ((same_date - dates).astype(np.int64) - no_such_date)[day]
        source_s = clock_s + lag * DAY_S
        outside_s = np.maximum(0, np.maximum(first_s - source_s, source_s + _KNOT_S - last_s))
        cost = outside_s * 1e3 + np.abs(year - candidate)[day]
        better = cost < best
        lag_days[better], best[better], borrowed[better] = lag[better], cost[better], no_such_date[day[better]]

    notes = []
    if keep_weekdays:
        nudge = (3 - lag_days) % 7 - 3
        lag_days += nudge
        if most := int(np.abs(nudge).max()):
            notes.append(f"The series is moved by up to {duration_text(most * DAY_S)}, so that weekdays stay weekdays.")
    elif borrowed.sum() * _KNOT_S > DAY_S // 2:
        notes.append("The series has no 29 February, so its 28 February is used twice.")
    cycle_s = 364 * DAY_S if keep_weekdays else min(days, 366 if days == 366 else 365) * DAY_S
    pieces = _pieces(axis, knots_s, clock_s, lag_days * DAY_S, zone)
    return Placement(start_s, _wrapped(pieces, start_s, start_s + series.duration_s, cycle_s), notes)


def _repeated(series: Series, axis: TimeAxis, zone: tzinfo, keep_weekdays: bool) -> Placement:
    start_s, duration_s = series.start_s, series.duration_s
    if start_s is None:
        midnight_s = _instant(int(clock_of(np.array([axis.start_s]), parse_zone(axis.zone))[0]) // DAY_S * DAY_S, zone)
        start_s = midnight_s if duration_s % DAY_S == 0 else axis.start_s
    first_s, last_s = (int(reading) for reading in clock_of(np.array([start_s, start_s + duration_s]), zone))
    if series.start_s is None and zone.utcoffset(None) is None and duration_s % DAY_S == 0:
        # Its days are all 24 h long, even if the period begins at a clock change.
        knots_s = _knots(axis)
        shifts_s = start_s + (clock_of(knots_s, zone) - first_s) % duration_s - knots_s
        return Placement(start_s, _runs(axis, knots_s, shifts_s), [])
    # Whole weeks keep the weekdays and whole days the time of day. A record over a clock change is an hour off both.
    length_s = last_s - first_s
    block_s = WEEK_S if keep_weekdays and length_s >= WEEK_S else DAY_S
    cycle_s = duration_s if length_s < DAY_S or series.start_s is None else length_s // block_s * block_s
    if start_s <= axis.start_s and axis.end_s <= start_s + duration_s:
        return Placement(start_s, [Piece(axis.start_s, axis.end_s, 0)], [])

    pieces = [Piece(axis.start_s, axis.end_s, 0)]
    if zone.utcoffset(None) is None and cycle_s % DAY_S == 0:
        knots_s = _knots(axis)
        clock_s = clock_of(knots_s, zone)
        pieces = _pieces(axis, knots_s, clock_s, -((clock_s - first_s) // cycle_s) * cycle_s, zone)
    notes = []
    if series.start_s is not None:
        part = f"The first {duration_text(cycle_s)} of the series are" if cycle_s < length_s else "The series is"
        notes.append(f"{part} repeated over the period, so it shows no seasons beyond its own.")
        if cycle_s % DAY_S and DAY_S % cycle_s:
            notes.append("The series is shorter than a day, so its repeats do not keep the time of day.")
        elif keep_weekdays and DAY_S < cycle_s < WEEK_S:
            notes.append("The series is shorter than a week, so its repeats do not keep the weekdays.")
    end_s = min(start_s + duration_s, _instant(first_s + cycle_s, zone)) if cycle_s % DAY_S == 0 else start_s + cycle_s
    return Placement(start_s, _wrapped(pieces, start_s, end_s, min(cycle_s, end_s - start_s)), notes)


def _instant(clock_s: int, zone: tzinfo) -> int:
    return int(instants_of(np.array([clock_s]), zone)[0])


def _knots(axis: TimeAxis) -> NDArray[np.int64]:
    return np.arange(axis.start_s // _KNOT_S * _KNOT_S, axis.end_s, _KNOT_S, dtype=np.int64)


def _pieces(
    axis: TimeAxis, knots_s: NDArray[np.int64], clock_s: NDArray[np.int64], lags_s: NDArray[np.int64], zone: tzinfo
) -> list[Piece]:
    """The pieces by which each knot takes its value from `lags_s` later on the zone's clock."""
    shifts_s = np.where(lags_s == 0, 0, instants_of(clock_s + lags_s, zone) - knots_s)
    return _runs(axis, knots_s, shifts_s)


def _runs(axis: TimeAxis, knots_s: NDArray[np.int64], shifts_s: NDArray[np.int64]) -> list[Piece]:
    firsts = np.concatenate([[0], np.flatnonzero(np.diff(shifts_s)) + 1])
    bounds = [axis.start_s, *knots_s[firsts[1:]].tolist(), axis.end_s]
    return [Piece(*piece) for piece in zip(bounds, bounds[1:], shifts_s[firsts].tolist(), strict=False)]


def _wrapped(pieces: list[Piece], first_s: int, last_s: int, cycle_s: int) -> list[Piece]:
    """The pieces, with whatever points outside the record moved into it by whole cycles."""
    inside = []
    for start_s, end_s, shift_s in pieces:
        while start_s < end_s:
            source_s = start_s + shift_s
            stop_s, cycles = end_s, 0
            if source_s < first_s:
                cycles, stop_s = -((source_s - first_s) // cycle_s), min(end_s, first_s - shift_s)
            elif source_s >= last_s:
                cycles = -((source_s - last_s) // cycle_s) - 1
            moved_s = shift_s + cycles * cycle_s
            stop_s = min(stop_s, last_s - moved_s)
            inside.append(Piece(start_s, stop_s, moved_s))
            start_s = stop_s
    return inside
