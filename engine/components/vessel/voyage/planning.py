"""From an operating profile, however it is given, to the course that it makes in a period."""

from math import gcd
from typing import Annotated, Any, NamedTuple

import numpy as np

from ....climate.align import align
from ....core.arrays import Floats, Integers, Mask
from ....core.cache import cached
from ....core.errors import InputError
from ....core.fields import Field
from ....core.time_axis import TimeAxis
from ....model.calendar import Calendar
from ....model.course import NO_LEG, Course
from ....model.schedule import on_days, on_weekdays
from .course import (
    NOWHERE,
    Stretches,
    back_to_back,
    banded,
    by_timetable,
    departing,
    repeated,
    stretches,
)
from .profile_fields import ProfileFields
from .timetable import hours_of_day
from .track import MINUTE_S, Track, distance_nm

UNDER_WAY_KN = 1.0
_COARSEST_S = 900


class Place(NamedTuple):
    id: str
    latitude_deg: float
    longitude_deg: float


class Plan(NamedTuple):
    """All that a course depends on, apart from the period."""

    profile: ProfileFields
    modes: tuple[str, ...]
    places: tuple[Place, ...]

    def mode(self, name: str) -> int:
        """The checks refuse unknown names, but may ask for the course first."""
        return self.modes.index(name) if name in self.modes else 0


class VoyageCalendar(Calendar):
    """A project's calendar with its operating profile under the entries. It is made for a run, and never stored."""

    plan: Annotated[Any, Field("Plan", "The operating profile.")] = None

    def course(self, axis: TimeAxis) -> Course | None:
        try:
            return course_of(self.plan, axis)
        except InputError:  # The profile's own check reports it.
            return None

    def course_places(self) -> tuple[str, ...]:
        return tuple(place.id for place in self.plan.places)


@cached
def voyage_calendar(calendar: Calendar, plan: Plan) -> Calendar:
    """The same object for the same inputs, so that the series prepared for it are found without comparing it."""
    return VoyageCalendar.model_construct(**calendar.values(), plan=plan)


def course_of(plan: Plan, axis: TimeAxis) -> Course:
    return _course(plan, axis.with_step(_COARSEST_S))


def nearest_places(track: Track, places: tuple[Place, ...]) -> tuple[Integers, Floats]:
    """For the middle of each stretch of a track, the nearest place and how many miles it is away."""
    north, east = ((ends[1:] + ends[:-1]) / 2 for ends in (track.latitude_deg, track.longitude_deg))
    if not places:
        return np.full(len(north), NOWHERE), np.zeros(len(north))
    away_nm = np.array([distance_nm(north, east, place.latitude_deg, place.longitude_deg) for place in places])
    return away_nm.argmin(axis=0), away_nm.min(axis=0)


def positions(plan: Plan, times_s: Floats) -> tuple[Floats, Floats]:
    """Latitude and longitude on the profile's track, as it is repeated."""
    track = plan.profile.cleaned_track()
    kept = np.flatnonzero(_kept(plan, track))
    durations_s = np.diff(track.time_s)[kept]
    ends_s = durations_s.cumsum()
    into_s = (times_s - track.time_s[0]) % ends_s[-1]
    at = np.searchsorted(ends_s, into_s, side="right")
    recorded_s = track.time_s[kept[at] + 1] - (ends_s[at] - into_s)
    return np.interp(recorded_s, track.time_s, track.latitude_deg), np.interp(
        recorded_s, track.time_s, track.longitude_deg
    )


def _kept(plan: Plan, track: Track) -> Mask:
    """The stretches of a track that are not cut out as gaps."""
    return (np.diff(track.time_s) <= plan.profile.longest_gap_h * 3600) | (plan.profile.gaps != "cut")


@cached
def _course(plan: Plan, axis: TimeAxis) -> Course:
    ways = {"legs": _from_legs, "shares": _from_shares, "track": _from_track, "log": _from_log}
    return ways[plan.profile.given_by](plan, axis)


def _from_legs(plan: Plan, axis: TimeAxis) -> Course:
    profile, ids = plan.profile, [place.id for place in plan.places]
    if not profile.legs:
        return Course(
            np.array([axis.start_s]),
            np.array([plan.mode(profile.lay_mode)]),
            np.zeros(1),
            np.array([NOWHERE]),
            np.array([NO_LEG]),
        )
    here = next((ids.index(leg.place) for leg in reversed(profile.legs) if leg.place in ids), NOWHERE)
    rows = []
    for number, leg in enumerate(profile.legs, start=1):
        try:
            if not leg.mode:
                raise InputError("needs a mode.")
            duration_s, speed_kn = leg.sailed()
        except InputError as refused:
            raise InputError(f"row {number}: {refused.message}", field="legs") from None
        there = ids.index(leg.place) if leg.place in ids else here
        halfway_s = duration_s // (2 * MINUTE_S) * MINUTE_S if there != here else 0
        halves = ((halfway_s, here), (duration_s - halfway_s, there))
        rows += [(seconds, plan.mode(leg.mode), speed_kn, place, number - 1) for seconds, place in halves if seconds]
        here = there

    def sails(days: Integers) -> Mask:
        return on_weekdays(days, profile.weekdays) & ~on_days(days, profile.lay_days)

    one = stretches(rows)
    round_s = int(one.duration_s.sum())
    if profile.repeat == "timetable":
        departures_s = by_timetable(hours_of_day(profile.departures), round_s, sails, axis)
    else:
        departures_s = back_to_back(profile.first_departure_h, round_s, sails, axis)
    return departing(one, departures_s, plan.mode(profile.lay_mode), axis)


def _from_shares(plan: Plan, axis: TimeAxis) -> Course:
    rows = plan.profile.shares
    total = sum(row.share for row in rows)
    if abs(total - 1) > 0.005:
        raise InputError(f"the shares add up to {100 * total:.4g} %. Make them 100 %.", field="shares")
    if not all(row.mode for row in rows):
        raise InputError("every row needs a mode.", field="shares")
    minutes = np.cumsum([0, *(row.share / total for row in rows)]) * round(plan.profile.cycle_h * 60)
    durations_s = np.diff(np.round(minutes)).astype(np.int64) * MINUTE_S
    parts = [
        (time_s, plan.mode(row.mode), row.speed_kn, NOWHERE, number)
        for number, (time_s, row) in enumerate(zip(durations_s, rows, strict=True))
    ]
    return repeated(stretches(parts), axis.start_s, axis)


def _from_track(plan: Plan, axis: TimeAxis) -> Course:
    profile, track = plan.profile, plan.profile.cleaned_track()
    bands = [(band.from_kn, plan.mode(band.mode)) for band in profile.speed_bands]
    lowest, modes = zip(*(bands or [(0.0, 0), (UNDER_WAY_KN, min(1, len(plan.modes) - 1))]), strict=True)
    band = banded(track.speed_kn, lowest)
    # What a moored ship shows is the scatter of its fixes.
    speed_kn = np.where((band == np.argmin(lowest)) & (track.speed_kn < UNDER_WAY_KN), 0.0, track.speed_kn)
    one = Stretches(
        np.diff(track.time_s),
        np.array(modes)[band],
        speed_kn,
        nearest_places(track, plan.places)[0],
        np.arange(len(band)),
    )
    if not (kept := _kept(plan, track)).any():
        raise InputError("makes a gap of the whole track. Raise it, or bridge the gaps.", field="longest_gap_h")
    one = Stretches(*(part[kept] for part in one))  # type: ignore[arg-type]
    return repeated(one, int(track.time_s[0]), axis)


def _from_log(plan: Plan, axis: TimeAxis) -> Course:
    log, bands = plan.profile.power_log, plan.profile.power_bands
    if log is None:
        raise InputError("is empty. Import the logged propulsion power.", field="power_log")
    own = axis.with_step(max(gcd(log.step_s, _COARSEST_S), MINUTE_S))
    power_kw = align(log, own, keep_weekdays=True)
    idle = [(0.0, 0, 0.0), (0.01 * max(float(power_kw.max()), 1.0), min(1, len(plan.modes) - 1), 0.0)]
    rows = [(band.from_kw, plan.mode(band.mode), band.speed_kn) for band in bands] or idle
    lowest, modes, speeds = zip(*rows, strict=True)
    band = banded(power_kw, lowest)
    changes = np.flatnonzero(np.diff(band, prepend=-1))
    band = band[changes]
    unknown = np.full(len(band), NOWHERE), np.full(len(band), NO_LEG)
    return Course(own.starts_s()[changes], np.array(modes)[band], np.array(speeds)[band], *unknown)
