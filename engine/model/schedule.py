"""The calendar, laid on a time axis."""

from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Integers, Mask
from ..core.cache import cached
from ..core.time_axis import DAY_S, HOUR_S, TimeAxis
from .calendar import MONTHS, WEEKDAYS, Calendar, CalendarEntry, day_ranges, is_yearly
from .course import NO_LEG, Course

# Zones are whole quarter hours from UTC, and their clocks change by whole quarter hours.
_CLOCK_GRAIN_S = 900


class Clock(NamedTuple):
    """The local clock at the start of each interval."""

    day: NDArray[np.int32]
    """Days since 1970-01-01."""
    second: NDArray[np.int32]

    def days(self) -> NDArray[np.int64]:
        """Every day that the clock touches, and the one before."""
        return np.arange(int(self.day.min()) - 1, int(self.day.max()) + 1)

    def spread(self, by_day: Mask, days_back: int = 0) -> Mask:
        """A mask over `days()` as a mask over the intervals."""
        return by_day[self.day - (self.day.min() - 1 + days_back)]


@cached
def local_clock(axis: TimeAxis) -> Clock:
    day, second = np.divmod(axis.clock_s(), DAY_S)
    return Clock(day.astype(np.int32), second.astype(np.int32))


class Spans(NamedTuple):
    """The period, cut to the second wherever the mode or the leg changes."""

    axis: TimeAxis
    start_s: Integers
    """Rising from the period's start."""
    mode: Integers
    """Its position in `calendar.modes`."""
    speed_kn: Floats
    """Zero without a course, and where an entry sets a mode in which the course is never under way."""
    leg: Integers
    place: Integers
    """Its position in `calendar.course_places()`, or -1."""

    @property
    def duration_s(self) -> Integers:
        return np.diff(self.start_s, append=self.axis.end_s)

    def at(self, times_s: Integers) -> Integers:
        """The span that holds each time."""
        return np.searchsorted(self.start_s, times_s, side="right") - 1

    def cut(self, times_s: Integers) -> "Spans":
        """With further cuts at these times."""
        start_s = np.union1d(self.start_s, times_s[(times_s > self.axis.start_s) & (times_s < self.axis.end_s)])
        was = self.at(start_s)
        return Spans(self.axis, start_s, self.mode[was], self.speed_kn[was], self.leg[was], self.place[was])

    def cut_every(self, grain_s: int) -> "Spans":
        return self.cut(self.axis.with_step(grain_s).starts_s())

    def steps_of(self, other: TimeAxis) -> Integers:
        """The interval of another axis over the same period in which each span starts."""
        return (self.start_s - other.start_s) // other.step_s

    def at_steps(self) -> Integers:
        """The span in which each step starts."""
        first_steps = -((self.axis.start_s - self.start_s) // self.axis.step_s)
        return np.repeat(np.arange(len(first_steps)), np.diff(first_steps, append=self.axis.steps))

    def means(self, values: Floats | Mask) -> Floats:
        """A value for each span, as the mean of each step."""
        values, step_s = values.astype(np.float64), self.axis.step_s
        means = values[self.at_steps()]
        step, into_s = np.divmod(self.start_s - self.axis.start_s, step_s)
        if (inside := np.flatnonzero(into_s)).size:
            np.add.at(means, step[inside], (values[inside] - values[inside - 1]) * (1 - into_s[inside] / step_s))
            np.clip(means, values.min(), values.max(), out=means)
        return means


@cached
def spans_of(calendar: Calendar, axis: TimeAxis) -> Spans:
    course = calendar.course(axis) or Course(
        np.array([axis.start_s]), np.array([0]), np.zeros(1), np.array([-1]), np.array([NO_LEG])
    )
    first = np.searchsorted(course.start_s, axis.start_s, side="right") - 1
    own = slice(first, np.searchsorted(course.start_s, axis.end_s))
    start_s = np.maximum(course.start_s[own], axis.start_s)
    spans = Spans(axis, start_s, course.mode[own], course.speed_kn[own], course.leg[own], course.place[own])
    if not calendar.entries:
        return spans
    clock = _entry_axis(calendar, axis)
    entry_at = np.full(clock.steps, -1)
    for entry in calendar.entries:
        if entry.mode in calendar.modes:
            entry_at[_covered(entry, clock)] = calendar.modes.index(entry.mode)
    spans = spans.cut(clock.starts_s()[1:][np.diff(entry_at) != 0])
    entered = entry_at[spans.steps_of(clock)]
    mode = np.where(entered < 0, spans.mode, entered)
    moving = np.bincount(course.mode, course.speed_kn, len(calendar.modes)) > 0
    stopped = ~moving[mode] & (mode != spans.mode)
    return spans._replace(
        mode=mode, speed_kn=np.where(stopped, 0.0, spans.speed_kn), leg=np.where(stopped, NO_LEG, spans.leg)
    )


def clock_axis(axis: TimeAxis, *grains_s: int) -> TimeAxis:
    """The period of `axis` in intervals that begin on every multiple of each of `grains_s` on the local clock."""
    return axis.with_step(gcd(_CLOCK_GRAIN_S, *grains_s))


def _entry_axis(calendar: Calendar, axis: TimeAxis) -> TimeAxis:
    return clock_axis(
        axis, *(round(hour * HOUR_S) for entry in calendar.entries for hour in (entry.from_h, entry.to_h))
    )


def mean_onto(axis: TimeAxis, fine_values: Floats | Mask) -> Floats:
    return fine_values.reshape(axis.steps, -1).mean(axis=1, dtype=np.float64)


def on_weekdays(days: NDArray[np.int64], weekdays: tuple[str, ...]) -> Mask:
    thursday = 3  # 1970-01-01
    return _selected((days + thursday) % 7, weekdays, WEEKDAYS)


def in_months(days: NDArray[np.int64], months: tuple[str, ...]) -> Mask:
    return _selected(month_numbers(days) % 12, months, MONTHS)


def month_numbers(days: NDArray[np.int64] | NDArray[np.int32]) -> NDArray[np.int64]:
    """Months since January 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


@cached
def mode_numbers(calendar: Calendar, axis: TimeAxis) -> Integers:
    """The position in `calendar.modes` of the mode that holds at the start of each interval."""
    spans = spans_of(calendar, axis)
    return spans.mode[spans.at_steps()]


def in_modes(calendar: Calendar, numbers: Integers, modes: tuple[str, ...]) -> Mask:
    """Which of these positions in `calendar.modes` are among `modes`; all of them if it is empty."""
    return np.array([not modes or mode in modes for mode in calendar.modes])[numbers]


@cached
def steps_by_mode(calendar: Calendar, axis: TimeAxis, first: int, count: int) -> dict[int, Integers]:
    """For each mode that occurs in `count` steps from `first` on: those that start in it, counted from `first`."""
    modes = mode_numbers(calendar, axis)[first : first + count]
    return {mode: np.flatnonzero(modes == mode) for mode in np.flatnonzero(np.bincount(modes)).tolist()}


@cached
def mean_speeds_kn(calendar: Calendar, axis: TimeAxis) -> Floats:
    spans = spans_of(calendar, axis)
    return spans.means(spans.speed_kn)


@cached
def sailed_nm(calendar: Calendar, axis: TimeAxis) -> float:
    spans = spans_of(calendar, axis)
    return float(spans.speed_kn @ spans.duration_s) / HOUR_S


@cached
def mode_share(calendar: Calendar, axis: TimeAxis, modes: tuple[str, ...], delay_s: int = 0) -> Floats:
    """The share of each interval that is spent in one of `modes`, leaving out the first `delay_s` of each spell."""
    spans = spans_of(calendar, axis)
    inside = in_modes(calendar, spans.mode, modes)
    if delay_s and (entered_s := spans.start_s[1:][inside[1:] & ~inside[:-1]]).size:
        spans = spans.cut(entered_s + delay_s)
        latest = np.searchsorted(entered_s, spans.start_s, side="right") - 1
        waiting = (latest >= 0) & (spans.start_s < entered_s[latest] + delay_s)
        inside = in_modes(calendar, spans.mode, modes) & ~waiting
    return spans.means(inside)


def mode_hours(calendar: Calendar, axis: TimeAxis) -> Floats:
    """Of each of the calendar's modes."""
    spans = spans_of(calendar, axis)
    return np.bincount(spans.mode, spans.duration_s, len(calendar.modes)).astype(np.float64) / HOUR_S


def places_of(calendar: Calendar, spans: Spans, usual_place: str) -> tuple[Spans, Integers]:
    """`spans`, cut where an entry changes the place, and the position of each one's place in `named_places`."""
    places = named_places(calendar, usual_place)
    clock = _entry_axis(calendar, spans.axis)
    entry_at = np.full(clock.steps, -1)
    for entry in calendar.entries:
        if entry.place:
            entry_at[_covered(entry, clock)] = places.index(entry.place)
    spans = spans.cut(clock.starts_s()[1:][np.diff(entry_at) != 0])
    entered = entry_at[spans.steps_of(clock)]
    on_course = np.array([*map(places.index, calendar.course_places()), 0])[spans.place]
    return spans, np.where(entered < 0, on_course, entered)


@cached
def place_shares(calendar: Calendar, axis: TimeAxis, usual_place: str) -> dict[str, Floats]:
    """The share of each interval that is spent at each place."""
    spans, where = places_of(calendar, spans_of(calendar, axis), usual_place)
    return {place: spans.means(where == number) for number, place in enumerate(named_places(calendar, usual_place))}


def named_places(calendar: Calendar, usual_place: str) -> list[str]:
    places = [usual_place, *calendar.course_places(), *(entry.place for entry in calendar.entries)]
    return list(dict.fromkeys(filter(None, places)))


def on_days(days: NDArray[np.int64], text: str) -> Mask:
    """Those that a list of days names; none for an empty one."""
    return _listed(days, text) & bool(day_ranges(text))


def _covered(entry: CalendarEntry, fine: TimeAxis) -> Mask:
    clock = local_clock(fine)
    days = clock.days()
    chosen = on_weekdays(days, entry.weekdays) & _listed(days, entry.days)
    started = clock.second >= round(entry.from_h * HOUR_S)
    not_ended = clock.second < round(entry.to_h * HOUR_S)
    if entry.from_h < entry.to_h:
        return clock.spread(chosen) & started & not_ended
    return (clock.spread(chosen) & started) | (clock.spread(chosen, days_back=1) & not_ended)


def _listed(days: NDArray[np.int64], text: str) -> Mask:
    ranges = day_ranges(text)
    months = month_numbers(days)
    day_of_month = days - months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + 1
    yearly = (months % 12 + 1) * 100 + day_of_month
    dated = (months // 12 + 1970) * 10_000 + yearly
    listed = np.full(len(days), not ranges)
    for first, last in ranges:
        number = yearly if is_yearly(first) else dated
        over_new_year = last < first
        listed |= (number >= first) | (number <= last) if over_new_year else (number >= first) & (number <= last)
    return listed


def _selected(positions: NDArray[np.int64], chosen: tuple[str, ...], names: tuple[str, ...]) -> Mask:
    return np.array([not chosen or name[:3].casefold() in chosen for name in names])[positions]
