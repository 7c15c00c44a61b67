"""The time step that an operating profile needs."""

from math import gcd

import numpy as np

from ....core.cache import cached
from ....core.errors import InputError
from ....core.problems import Problem, warning
from ....core.time_axis import HOUR_S, TimeAxis
from .planning import Plan, course_of
from .profile_fields import ProfileFields
from .timetable import hours_of_day

NOTICEABLE_MIXING = 0.02
"""The share of the time that may be spent in steps which hold two legs."""
_STEPS_S = (3600, 1800, 1200, 900, 600, 300, 180, 120, 60, 30, 15, 10)
_USUAL_FINEST_S = 60
_STEP_OF_RECORDS_S = 300


def timetable_step_s(profile: ProfileFields) -> int | None:
    """The longest step on which every leg starts, or that mixes legs too little to notice. `None`: any will do.

    It goes below a minute only as far as it must for the shortest leg to hold a whole step.
    """
    if profile.given_by in ("track", "log"):
        return _STEP_OF_RECORDS_S
    try:
        durations_s, starts_h = _round(profile)
    except InputError:  # The profile's own check reports it.
        return None
    if not durations_s:
        return None
    grain_s = gcd(*durations_s, *(round(hour * HOUR_S) for hour in starts_h))
    for step_s in _STEPS_S:
        is_rarely_mixed = (len(durations_s) + 1) * step_s <= NOTICEABLE_MIXING * sum(durations_s)
        fits_every_leg = 2 * step_s <= min(durations_s)
        if grain_s % step_s == 0 or (fits_every_leg and (is_rarely_mixed or step_s <= _USUAL_FINEST_S)):
            return step_s
    return _STEPS_S[-1]


@cached
def step_problems(plan: Plan, axis: TimeAxis) -> tuple[Problem, ...]:
    profile, course = plan.profile, course_of(plan, axis)
    changes_s = course.start_s[1:][np.diff(course.mode) != 0] - axis.start_s
    changes_s = changes_s[(changes_s > 0) & (changes_s < axis.end_s - axis.start_s)]
    mixed = len(np.unique(changes_s[changes_s % axis.step_s > 0] // axis.step_s)) / axis.steps
    if mixed <= NOTICEABLE_MIXING:
        return ()
    better_s = gcd(HOUR_S, int(np.gcd.reduce(changes_s)))
    if better_s < _USUAL_FINEST_S and profile.given_by == "legs":
        better_s = timetable_step_s(profile) or better_s
    if better_s != axis.step_s and not (better_s > axis.step_s and axis.step_s <= _USUAL_FINEST_S):
        message = (
            f"the mode changes within {mixed:.0%} of the steps, where both modes' loads and supplies are averaged, so"
            f" the ship may seem to sail on shore power. A step of {better_s} s keeps them apart."
        )
        return (warning("mode-changes-within-step", "step_s", message, "time"),)
    return ()


def _round(profile: ProfileFields) -> tuple[list[int], list[float]]:
    """The seconds of each leg or share, and the hours of the day at which a round starts."""
    if profile.given_by == "shares":
        return [60 * minutes for row in profile.shares if (minutes := round(60 * row.share * profile.cycle_h))], []
    starts_h = hours_of_day(profile.departures) if profile.repeat == "timetable" else [profile.first_departure_h]
    return [leg.sailed()[0] for leg in profile.legs], starts_h
