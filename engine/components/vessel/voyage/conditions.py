"""What a ship meets along her course: wind, waves, current and depth, from her legs or the project's weather."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Integers
from ....core.cache import cached
from ....core.time_axis import TimeAxis
from ....model.calendar import Calendar
from ....model.component import Context, once_per_context
from ....model.course import NO_LEG
from ....model.schedule import Spans, places_of, spans_of
from ...common.weather import Weather, places_met
from ...tidal.current import Current, Stream, flow_over
from ...waves.wave_climate import WaveClimate
from ..powering.water import KNOT, WIND_HEIGHT_M, WIND_SHEAR_EXPONENT
from .profile_fields import ProfileFields, given_profile
from .ramps import with_ramps

DIRECTIONS = 12
"""Where a direction is not known, results are the mean over this many."""
_PEAK_OVER_ENERGY_PERIOD = 1 / 0.857
_PERIOD_PER_ROOT_HEIGHT = 5.0
"""In s/√m: the peak period of a fully developed sea."""


class Route(NamedTuple):
    """All that the conditions depend on."""

    profile: ProfileFields | None
    calendar: Calendar
    axis: TimeAxis
    weathers: tuple[tuple[str, Weather], ...] = ()
    """Those of `places_met`, if the profile takes their wind."""
    waves: WaveClimate | None = None
    stream: Stream | None = None
    surface_share: float = 1.0
    """The current at the surface over the stream's."""


class Conditions(NamedTuple):
    """One value for each span, in SI units. A direction that is not known is NaN."""

    ground: Floats
    """The speed over ground."""
    acceleration: Floats
    heading_deg: Floats
    wind: Floats
    """At 10 m."""
    wind_from_deg: Floats
    """The waves come from there too."""
    wave_height: Floats
    wave_period: Floats
    current: Floats
    current_to_deg: Floats
    depth: Floats
    """Infinite where none is given."""
    fouling: Floats
    """NaN: the hull's own."""

    def by_direction(self) -> list[tuple[Floats, Floats]]:
        """The speed through the water and the wind's angle off the bow, once or for each of `DIRECTIONS`."""
        blows = (self.wind > 0) | (self.wave_height > 0)
        open_wind = blows & np.isnan(self.wind_from_deg - self.heading_deg)
        open_current = (self.current != 0) & np.isnan(self.current_to_deg - self.heading_deg)
        count = DIRECTIONS if (open_wind | open_current).any() else 1
        found = []
        for number in range(count):
            # Five is prime to twelve, so the current takes every direction too, but not the wind's.
            wind_deg, current_deg = (360 * (turns + 0.5) / DIRECTIONS for turns in (number, 5 * number))
            off_bow_deg = np.nan_to_num(self.wind_from_deg - self.heading_deg, nan=wind_deg)
            set_ = np.radians(np.nan_to_num(self.current_to_deg - self.heading_deg, nan=current_deg))
            ahead, abeam = self.ground - self.current * np.cos(set_), self.current * np.sin(set_)
            water = np.where(self.ground > 0, np.hypot(np.maximum(ahead, 0.0), abeam), 0.0)
            found.append((water, np.abs((off_bow_deg + 180) % 360 - 180)))
        return found


@once_per_context
def route_of(context: Context) -> Route:
    profile = given_profile(context)
    route = Route(profile, context.calendar, context.axis)
    if profile is None:
        return route
    weathers = context.of_type(Weather)
    places = places_met(context, "") if profile.uses_weather else []
    if all(place in weathers and weathers[place].has("wind_speed") for place in places):
        route = route._replace(weathers=tuple((place, weathers[place]) for place in places))
    if (current := context.of_type(Current).get(profile.current)) is not None:
        surface_share = float(current.depth_profile().at(np.zeros(1))[0])
        route = route._replace(stream=current.stream(context), surface_share=surface_share)
    return route._replace(waves=context.of_type(WaveClimate).get(profile.waves))


@cached
def conditions_on(route: Route, acceleration: float | None = None) -> tuple[Spans, Conditions]:
    """A leg's own figures come before the project's weather and sea."""
    spans, profile = spans_of(route.calendar, route.axis), route.profile
    for own in _own_axes(route):
        spans = _cut_under_way(spans, own)
    if route.weathers:
        spans = places_of(route.calendar, spans, route.weathers[0][0])[0]
    speeding = np.zeros(len(spans.start_s))
    if acceleration and profile and profile.given_by == "legs":
        spans, speeding = with_ramps(spans, acceleration)

    def of_legs(name: str, otherwise: Floats | float) -> Floats:
        legs = profile.legs if profile and profile.given_by == "legs" else ()
        given = np.array([*(getattr(leg, name) for leg in legs), None], dtype=np.float64)
        values = given[np.minimum(spans.leg, len(legs))]
        return np.where(np.isnan(values), otherwise, values)

    heading_deg = of_legs("heading_deg", _track_headings(profile, spans))
    prevailing_deg = np.nan if profile is None or profile.wind_from_deg is None else profile.wind_from_deg
    sea_height, sea_period = _sea(route, spans)
    stream, stream_to_deg = _stream(route, spans)
    own_height, own_current = of_legs("wave_height_m", np.nan), of_legs("current_kn", np.nan) * KNOT
    usual_period = np.where(np.isnan(own_height), sea_period, _PERIOD_PER_ROOT_HEIGHT * np.sqrt(own_height))
    # On a leg without a heading, the leg's own directions count from the bow, and the project's are of no use.
    is_lost, bow_deg = np.isnan(heading_deg), np.nan_to_num(heading_deg)
    along_deg = np.where(np.isnan(own_current), np.where(is_lost, np.nan, stream_to_deg), bow_deg)
    return spans, Conditions(
        ground=spans.speed_kn * KNOT,
        acceleration=speeding,
        heading_deg=bow_deg,
        wind=of_legs("wind_speed_m_per_s", _wind(route, spans)),
        wind_from_deg=of_legs("wind_from_deg", np.where(is_lost, np.nan, prevailing_deg)),
        wave_height=np.where(np.isnan(own_height), sea_height, own_height),
        wave_period=of_legs("wave_period_s", usual_period),
        current=np.where(np.isnan(own_current), stream, own_current),
        current_to_deg=np.where(np.isnan(own_current), along_deg, of_legs("current_to_deg", along_deg)),
        depth=of_legs("water_depth_m", np.inf),
        fouling=of_legs("fouling", np.nan),
    )


class Extremes(NamedTuple):
    fastest_kn: float
    """Through the water."""
    has_weather: bool
    """She meets wind or waves under way."""
    has_waves: bool


@cached
def extremes_on(route: Route) -> Extremes:
    met = conditions_on(route)[1]
    fastest_kn = max(water.max() for water, _ in met.by_direction()) / KNOT
    return Extremes(fastest_kn, bool((met.wind + met.wave_height)[met.ground > 0].any()), bool(met.wave_height.any()))


def distinct(conditions: Conditions, loading: Integers) -> tuple[Conditions, Integers, Integers]:
    """Each set of conditions and loading once, and the position among those of every span."""
    rows = np.column_stack([*conditions, loading])
    rows[conditions.ground == 0] = rows[np.argmin(conditions.ground)]
    whole_rows = rows.view(np.dtype((np.void, rows.itemsize * rows.shape[1]))).ravel()
    _, first, position = np.unique(whole_rows, return_index=True, return_inverse=True)
    return Conditions(*(values[first] for values in conditions)), loading[first], position


def _own_axes(route: Route) -> list[TimeAxis]:
    """On which the weather, the waves and the current change."""
    axes = [weather.own_axis("wind_speed", route.axis) for _, weather in route.weathers]
    if route.waves is not None:
        axes.append(route.waves.record(route.axis).axis)
    if route.stream is not None:
        axes.append(flow_over(route.stream, route.axis.with_step(900))[1])
    return axes


def _cut_under_way(spans: Spans, axis: TimeAxis) -> Spans:
    starts_s = axis.starts_s()
    return spans.cut(starts_s[spans.speed_kn[spans.at(starts_s)] > 0])


def _wind(route: Route, spans: Spans) -> Floats:
    wind = np.zeros(len(spans.start_s))
    if route.weathers:
        places = places_of(route.calendar, spans, route.weathers[0][0])[1]
        for number, (_, weather) in enumerate(route.weathers):
            own = weather.own_axis("wind_speed", route.axis)
            lowered = (WIND_HEIGHT_M / weather.wind_height_m) ** WIND_SHEAR_EXPONENT
            wind = np.where(places == number, lowered * weather.on("wind_speed", own)[spans.steps_of(own)], wind)
    # Rounding lets spans share their arithmetic.
    return wind.round(1)


def _sea(route: Route, spans: Spans) -> tuple[Floats | float, Floats | float]:
    if route.waves is None:
        return 0.0, 0.0
    record = route.waves.record(route.axis)
    steps = spans.steps_of(record.axis)
    return record.height_m[steps].round(2), (_PEAK_OVER_ENERGY_PERIOD * record.period_s[steps]).round(1)


def _stream(route: Route, spans: Spans) -> tuple[Floats | float, Floats | float]:
    if route.stream is None:
        return 0.0, np.nan
    flow, own = flow_over(route.stream, route.axis.with_step(900))
    steps = spans.steps_of(own)
    towards_deg = np.nan if flow.towards_deg is None else flow.towards_deg[steps].round()
    return (route.surface_share * flow.speed_m_per_s[steps]).round(2), towards_deg


def _track_headings(profile: ProfileFields | None, spans: Spans) -> Floats | float:
    if profile is None or profile.given_by != "track" or (spans.leg == NO_LEG).all():
        return np.nan
    track = profile.cleaned_track()
    east = np.diff(track.longitude_deg) * np.cos(np.radians(track.latitude_deg[1:]))
    return np.asarray((np.degrees(np.arctan2(east, np.diff(track.latitude_deg))) % 360).round()[spans.leg])
