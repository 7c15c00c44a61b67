"""How a vessel spends its time."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

import numpy as np

from ...core.charts import Chart
from ...core.errors import InputError
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...model.calendar import Calendar
from ...model.component import Context, Finished, OwnSeries
from ...model.schedule import mean_speeds_kn
from ..common.only_one import only_one
from ..common.weather import Weather, missing_weather
from .voyage.planning import Place, Plan, course_of, nearest_places, voyage_calendar
from .voyage.profile_fields import ProfileFields
from .voyage.shore import shore_problems
from .voyage.time_step import step_problems, timetable_step_s

_FAR_FROM_WEATHER_NM = 300


class OperatingProfile(ProfileFields):
    """Sets the operating mode, the speed and the place at every moment. The calendar's entries override it.

    Legs are sailed back to back or to a timetable. Shares of time are laid out in a repeating cycle. A track is
    cleaned, placed at its own dates and repeated end to end to fill the period; the nearest weather holds along it,
    under the ship's own sun. A power log drives the propulsion directly.
    """

    kind: ClassVar[str] = "operating_profile"
    title: ClassVar[str] = "Operating profile"
    category: ClassVar[str] = "Vessel"
    symbol: ClassVar[str] = "route"
    meanings: ClassVar[Meanings] = {
        "speed_kn": Meaning("Speed", "kn"),
    }

    def rating(self) -> str:
        legs = f"{len(self.legs)} leg{'s' * (len(self.legs) != 1)}"
        return {"legs": legs, "shares": "shares of time", "track": "track", "log": "power log"}[self.given_by]

    def plan(self, calendar: Calendar, weathers: Mapping[str, Weather]) -> Plan:
        named = {leg.place for leg in self.legs} if self.given_by == "legs" else set()
        met = [id_ for id_ in weathers if id_ in named or self.given_by == "track"]
        places = tuple(Place(id_, weathers[id_].latitude_deg, weathers[id_].longitude_deg) for id_ in met)
        return Plan(self, calendar.modes, places)

    def calendar_with_course(self, calendar: Calendar, context: Context) -> Calendar:
        return voyage_calendar(calendar, self.plan(calendar, context.of_type(Weather)))

    def suited_step_s(self) -> int | None:
        return timetable_step_s(self)

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from only_one(self, context)
        plan, axis = self.plan(context.calendar, context.of_type(Weather)), context.axis
        try:
            course_of(plan, axis)
        except InputError as refused:
            yield error("unusable-profile", refused.field or "power_log", refused.message)
            return
        if self.given_by == "legs" and not self.legs:
            yield warning("no-legs", "legs", "is empty, so the ship never sails. Add the legs of a round.")
        elif self.is_active("departures") and not self.departures:
            yield warning("no-legs", "departures", "is empty, so the ship never sails. Give the times of day.")
        elif self.given_by == "shares" and axis.hours < 10 * self.cycle_h and axis.hours % self.cycle_h > 1:
            message = f"the period is {axis.hours / self.cycle_h:.2g} cycles, so its shares differ from those given."
            yield warning("cycle-cut-short", "cycle_h", f"{message} Shorten the cycle, or simulate longer.")
        elif self.given_by == "track":
            yield from self._track_problems(plan)
        bands = {"track": "speed_bands", "log": "power_bands"}.get(self.given_by, "")
        if bands and not getattr(self, bands) and len(plan.modes) > 2:
            message = f"is empty, so all sailing counts as '{plan.modes[1]}'. Give a row for each mode."
            yield warning("modes-assumed", bands, message)
        if self.uses_weather:
            yield from missing_weather(context, "", "wind_speed")
        yield from shore_problems(plan, context)
        yield from step_problems(plan, axis)

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        yield OwnSeries("speed_kn", "kn", mean_speeds_kn(context.calendar, context.axis))

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        from .charts.profile import profile_charts  # Slow to import, and every PV array imports this module.

        return profile_charts(self, context, result, step)

    def _track_problems(self, plan: Plan) -> Iterator[Problem]:
        track, notes = self.cleaned_track(), self.track.about.get("notes", []) if self.track else []
        yield from (warning("track-assumed", "track", str(note)) for note in notes)
        if dropped := track.jumps.shape[1]:
            message = f"fixes dropped as jumps, which would take over {self.highest_speed_kn:g} kn: {dropped:,}."
            yield warning("track-cleaned", "track", message)
        lengths_h = np.diff(track.time_s) / 3600
        if (gaps_h := lengths_h[lengths_h > self.longest_gap_h]).size:
            done = "bridged at a steady speed" if self.gaps == "bridge" else "cut out"
            message = f"gaps {done}: {len(gaps_h):,}, in all {gaps_h.sum():,.1f} h of {lengths_h.sum():,.1f} h."
            yield warning("track-cleaned", "gaps", message)
        if (farthest_nm := nearest_places(track, plan.places)[1].max()) > _FAR_FROM_WEATHER_NM:
            message = f"passes {farthest_nm:,.0f} nm from the nearest weather. Add a Weather component along it."
            yield warning("track-far-from-weather", "track", message)


def profile_of(context: Context) -> OperatingProfile | None:
    return next(iter(context.of_type(OperatingProfile).values()), None)
