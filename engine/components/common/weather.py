"""A place and its weather."""

from collections.abc import Callable, Iterator
from math import gcd
from typing import Annotated, ClassVar

import numpy as np

from ...climate import synthetic
from ...climate.align import align
from ...climate.plausibility import solar_noon_note
from ...climate.sun import clear_sky_shape, sun_over
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.errors import InputError
from ...core.fields import Flag, Fraction, Monthly, Number, TimeSeries
from ...core.problems import Problem, error, warning
from ...core.series import Series
from ...core.time_axis import DAY_S, HOUR_S, TimeAxis
from ...core.zones import zone_label
from ...model.capabilities import Can
from ...model.component import Component, Context
from ...model.schedule import named_places, place_shares

MONTHLY_MEANS = {
    "ghi": "monthly_ghi_kwh_per_m2",
    "air_temperature": "monthly_air_temperature_c",
    "wind_speed": "monthly_wind_speed_m_per_s",
}
"""For each series, the field that stands in for it."""

_SERIES, _MEANS = "Series", "Monthly means, where there is no series"
_WHAT_IF = "Other years"
_FINEST_STEP_S = 60
_SPELL_DAYS = 3
_FURTHEST_DAYS = 7


def _monthly(label: str, help: str, unit: str, minimum: float, maximum: float) -> Monthly:
    item = Number(label, help, unit=unit, minimum=minimum, maximum=maximum)
    return Monthly(label, help, unit=unit, item=item, optional=True, group=_MEANS)


class Weather(Component):
    """Each quantity comes from its series or, without one, is synthesised from twelve monthly means."""

    kind: ClassVar[str] = "weather"
    title: ClassVar[str] = "Weather"
    category: ClassVar[str] = "Weather"
    symbol: ClassVar[str] = "weather"
    capabilities: ClassVar[Can] = Can.DESCRIBE_RESOURCE
    leading: ClassVar[tuple[str, ...]] = (_SERIES, _MEANS)

    latitude_deg: Annotated[float, Number("Latitude", "North is positive.", unit="°", minimum=-90, maximum=90)] = 0.0
    longitude_deg: Annotated[float, Number("Longitude", "East is positive.", unit="°", minimum=-180, maximum=180)] = 0.0
    altitude_m: Annotated[
        float,
        Number("Altitude", "Above sea level; thins the air at wind turbines.", unit="m", minimum=-500, maximum=9000),
    ] = 0.0
    wind_height_m: Annotated[
        float,
        Number(
            "Wind measured at", "Height above ground.", unit="m", minimum=1, maximum=300, source="Usual mast height"
        ),
    ] = 10.0
    ghi: Annotated[Series | None, TimeSeries("Global horizontal", "Irradiance.", unit="W/m2", group=_SERIES)] = None
    dni: Annotated[
        Series | None,
        TimeSeries("Direct normal", "Irradiance. Empty: derived from the others.", unit="W/m2", group=_SERIES),
    ] = None
    dhi: Annotated[
        Series | None,
        TimeSeries("Diffuse horizontal", "Irradiance. Empty: derived from the others.", unit="W/m2", group=_SERIES),
    ] = None
    air_temperature: Annotated[
        Series | None, TimeSeries("Air temperature", "In the shade.", unit="degC", group=_SERIES)
    ] = None
    wind_speed: Annotated[
        Series | None, TimeSeries("Wind speed", "At the height above.", unit="m/s", group=_SERIES)
    ] = None
    monthly_ghi_kwh_per_m2: Annotated[
        tuple[float, ...] | None, _monthly("Radiation a day", "On a horizontal plane.", "kWh/m²", 0, 12)
    ] = None
    monthly_air_temperature_c: Annotated[
        tuple[float, ...] | None, _monthly("Air temperature", "Mean of day and night.", "°C", -70, 50)
    ] = None
    monthly_wind_speed_m_per_s: Annotated[
        tuple[float, ...] | None, _monthly("Wind speed", "At the height above.", "m/s", 0, 30)
    ] = None
    assumed_clearness: Annotated[
        float | None,
        Fraction(
            "Placeholder sunshine",
            "The share of the light above the atmosphere that gets through, until you give real figures.",
            minimum=0.1,
            maximum=0.8,
            optional=True,
            group=_MEANS,
        ),
    ] = None
    seed: Annotated[
        int,
        Number(
            "Seed",
            "Another number gives other days with the same means. Places with one seed share their spells of weather.",
            maximum=2**31,
            whole=True,
            group=_MEANS,
        ),
    ] = 1

    shuffle_days: Annotated[
        bool,
        Flag(
            "Shuffle days", "Redraws a series from the seed, three days at a time from within a week.", group=_WHAT_IF
        ),
    ] = False
    sun_scale: Annotated[float, Number("Sun scale", "Multiplies all irradiance.", maximum=3, group=_WHAT_IF)] = 1.0
    wind_scale: Annotated[float, Number("Wind scale", "Multiplies the wind speed.", maximum=3, group=_WHAT_IF)] = 1.0

    def rating(self) -> str:
        north, east = self.latitude_deg, self.longitude_deg
        return f"{abs(north):.1f}°{'NS'[north < 0]} {abs(east):.1f}°{'EW'[east < 0]}"

    def problems(self, context: Context) -> Iterator[Problem]:
        if self.latitude_deg == self.longitude_deg == 0 and self.has("ghi"):
            yield warning(
                "place-not-set", "latitude_deg", "is 0°, and so is the longitude. The sun's path needs the place."
            )
        hours_off = self.hours_from_the_sun(context.axis)
        if abs(hours_off) > 3.5:
            message = (
                f"the sun is highest near {(12 - hours_off) % 24:.0f}:00 on the project's clock"
                f" ({zone_label(context.axis.zone)}), which day shapes and the calendar follow."
                " Check the longitude and time.zone."
            )
            yield warning("zone-far-from-place", "longitude_deg", message)
        if self.ghi is not None and self.ghi.step_s > HOUR_S:
            message = "is coarser than hourly, so each value is spread over its hours as under an even sky."
            yield warning("coarse-irradiance", "ghi", message)
        if self.ghi is not None and not any("solar noon" in note.casefold() for note in self.ghi.notes):
            misplaced = _solar_noon_note(self.ghi, self.longitude_deg)
            if misplaced:
                yield warning("solar-noon-misplaced", "ghi", misplaced)
        if self._has_placeholder_sun() and context.able_to(Can.HARVEST):
            message = "stands in for this place's sunshine. Fetch or import its weather before you trust a solar yield."
            yield warning("placeholder-sunshine", "assumed_clearness", message)
        if self.ghi is None and self.monthly_ghi_kwh_per_m2:
            try:
                self.series_for("ghi", context.axis)
            except InputError as refused:
                yield error("brighter-than-clear-sky", MONTHLY_MEANS["ghi"], refused.message)

    def hours_from_the_sun(self, axis: TimeAxis) -> float:
        """How far solar time here is ahead of the project's clock, from −12 to 12."""
        offset = axis.moment(0).utcoffset()
        return (self.longitude_deg / 15 - (offset.total_seconds() / HOUR_S if offset else 0.0) + 12) % 24 - 12

    def has(self, quantity: str) -> bool:
        return getattr(self, quantity) is not None or self._means(quantity) is not None

    def _has_placeholder_sun(self) -> bool:
        return self.assumed_clearness is not None and self.ghi is None and self.monthly_ghi_kwh_per_m2 is None

    def _means(self, quantity: str) -> tuple[float, ...] | None:
        if quantity == "ghi" and self.assumed_clearness and self._has_placeholder_sun():
            return tuple(self.assumed_clearness * day for day in synthetic.daily_above_atmosphere(self.latitude_deg))
        return getattr(self, MONTHLY_MEANS[quantity])

    def series_for(self, quantity: str, axis: TimeAxis) -> Series:
        """The given series, or a synthetic one for the years that `axis` touches."""
        series = getattr(self, quantity)
        if series is not None:
            return series
        years = range(axis.moment(0).year, axis.moment(axis.steps - 1).year + 1)
        means = self._means(quantity)
        assert means is not None
        return _synthesised(quantity, means, self.latitude_deg, self.longitude_deg, self.seed, years, axis.zone)

    def own_axis(self, quantity: str, axis: TimeAxis) -> TimeAxis:
        """The period of `axis` at the quantity's own step, where a nonlinear device must be worked out."""
        series = self.series_for(quantity, axis)
        step_s = series.step_s if HOUR_S % series.step_s == 0 else HOUR_S
        if series.start_s is not None and (series.start_s - axis.start_s) % step_s:
            step_s = gcd(step_s, 600)
        return axis.with_step(gcd(max(step_s, min(axis.step_s, _FINEST_STEP_S)), axis.end_s - axis.start_s))

    def on(self, quantity: str, axis: TimeAxis) -> Floats:
        series = self.series_for(quantity, axis)
        values = align(series, axis)
        if self.shuffle_days and getattr(self, quantity) is not None:
            values = _shuffled(values, axis, self.seed)
        if quantity == "air_temperature":
            return values
        values = np.maximum(values, 0.0) * (self.wind_scale if quantity == "wind_speed" else self.sun_scale)
        if quantity == "ghi" and series.step_s > HOUR_S:
            return _spread_over_daylight(values, clear_sky_shape(sun_over(self.latitude_deg, self.longitude_deg, axis)))
        return values


_solar_noon_note = cached(solar_noon_note)


def places_met(context: Context, fixed: str) -> list[str]:
    """The weathers that a component meets: its `fixed` one, or else the calendar's."""
    if fixed:
        return [fixed]
    return named_places(context.calendar, context.calendar.place or next(iter(context.of_type(Weather)), ""))


def under_weather(context: Context, fixed: str, output: Callable[[Weather, TimeAxis], Floats]) -> Floats:
    """`output` at whichever place the component is in at each step."""
    places, weathers = places_met(context, fixed), context.of_type(Weather)
    if len(places) == 1:
        return output(weathers[places[0]], context.axis)
    mixed = np.zeros(context.axis.steps)
    for place, share in place_shares(context.calendar, context.axis, places[0]).items():
        mixed += share * output(weathers[place], context.axis)
    return mixed


def missing_weather(context: Context, fixed: str, *quantities: str) -> Iterator[Problem]:
    """The check of a component that needs `quantities` wherever it goes."""
    places = places_met(context, fixed)
    if not places:
        yield error("missing-weather", "weather", "needs weather, and the project has none. Add a Weather component.")
    for place in places:
        for quantity in quantities:
            if not context.of_type(Weather)[place].has(quantity):
                message = f"is needed by equipment here. Give twelve monthly means, or a series as `{quantity}`."
                yield error("missing-weather", MONTHLY_MEANS[quantity], message, place)


def restepped(values: Floats, own: TimeAxis, axis: TimeAxis) -> Floats:
    """Means on `own` as means on `axis`, which covers the same period."""
    common_s = gcd(own.step_s, axis.step_s)
    return np.repeat(values, own.step_s // common_s).reshape(axis.steps, -1).mean(axis=1)


def _shuffled(values: Floats, axis: TimeAxis, seed: int) -> Floats:
    """Every quantity takes the same days, so that sun, wind and temperature still belong together."""
    steps_a_day, step = DAY_S // axis.step_s, np.arange(axis.steps)
    spell = step // (_SPELL_DAYS * steps_a_day)
    shift_days = np.random.default_rng(seed).integers(-_FURTHEST_DAYS, _FURTHEST_DAYS + 1, spell[-1] + 1)
    source = step + shift_days[spell] * steps_a_day
    return values[np.where((source >= 0) & (source < axis.steps), source, step)]


def _spread_over_daylight(held: Floats, shape: Floats) -> Floats:
    spell = np.concatenate([[0], np.cumsum(~np.isclose(held[1:], held[:-1], rtol=1e-9, atol=0.0))])
    mean_shape = (np.bincount(spell, shape) / np.bincount(spell))[spell]
    return held * np.divide(shape, mean_shape, out=np.ones(len(held)), where=mean_shape > 0)


@cached
def _synthesised(
    quantity: str,
    means: tuple[float, ...],
    latitude_deg: float,
    longitude_deg: float,
    seed: int,
    years: range,
    zone: str,
) -> Series:
    calendar_years = [synthetic.calendar_year(year, zone) for year in years]
    if quantity == "ghi":
        parts = [synthetic.irradiance(means, latitude_deg, longitude_deg, seed, year) for year in calendar_years]
    elif quantity == "air_temperature":
        parts = [synthetic.air_temperature(means, longitude_deg, year) for year in calendar_years]
    else:
        parts = [synthetic.wind_speed(means, seed, year) for year in calendar_years]
    unit = Weather.fields()[quantity].unit
    return Series(np.concatenate(parts), unit, HOUR_S, calendar_years[0].axis.start_s, zone=zone)
