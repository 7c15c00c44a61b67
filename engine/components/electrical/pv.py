"""A photovoltaic array."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Annotated, ClassVar, Self

import numpy as np

from ...climate.plane import PlaneIrradiance, on_plane, tracked_plane
from ...climate.sun import sun_over
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.fields import ASSUMED, Choice, Efficiency, Fraction, Number
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem
from ...core.time_axis import HOUR_S, TimeAxis
from ...model.capabilities import Can, Size
from ...model.component import SUMI, Account, Context, ElectricBus, FixedWeather, sized
from ...model.equipment import Equipment
from ...model.schedule import local_clock, month_numbers, place_shares
from ...network.ledger import Figures
from ...network.primitives import Source
from ..common.costing import OUESSANT, ReplacementFraction, capital, cost_of, life, upkeep
from ..common.renewable import LifeCycleCO2, renewable_account
from ..common.weather import Weather, missing_weather, restepped, under_weather
from ..common.yearly_change import Degradation, changing
from ..vessel.operating_profile import profile_of
from ..vessel.voyage.own_sun import moved_irradiance, sun_over_ship
from ..vessel.voyage.planning import Plan
from .circuit_data.supply_data import InverterData

_BY_AREA = ("sized_by", ("area",))
_PVLIB, _FACTORS = ("method", ("pvlib",)), ("method", ("correction-factor",))
_TRACKED = ("tracking", ("one-axis",))
_MOUNTS = {
    "open-rack": "open_rack_glass_polymer",
    "roof": "close_mount_glass_glass",
    "flush": "insulated_back_glass_polymer",
}
_STILL_AIR_M_PER_S = 1.0
_RATED_W_PER_M2 = 1000.0
_RATED_CELL_C = 25.0
_ON_TRACK = " "
"""Stands for a place; no id can be blank."""


class PV(InverterData, Equipment):
    """Modules on a fixed rack or a one-axis tracker, run at their maximum power point.

    `pvlib` chains Perez's sky, reflection at the glass, Sandia's cell temperature and the PVWatts power model; where
    the weather has no wind, 1 m/s is assumed. `correction-factor` multiplies the irradiance on the plane by constant
    factors and by a temperature factor for each month.
    """

    kind: ClassVar[str] = "pv"
    title: ClassVar[str] = "PV array"
    category: ClassVar[str] = "Sources"
    symbol: ClassVar[str] = "pv"
    capabilities: ClassVar[Can] = Can.HARVEST
    meanings: ClassVar[Meanings] = {
        "clipped_fraction": Meaning("Clipped by the inverter", "%"),
        "inverter_kw": Meaning("Inverter rating", "kW"),
    }

    bus: ElectricBus = ""
    sized_by: Annotated[
        str,
        Choice("Sized by", "Which figure you know.", choices=(("rating", "Rated power"), ("area", "Module area"))),
    ] = "rating"
    rated_kw: Annotated[
        float, Number("Rating", "DC, at 1,000 W/m² and 25 °C.", unit="kW", when=("sized_by", ("rating",)))
    ] = 100.0
    area_m2: Annotated[float, Number("Area", "Of the modules.", unit="m²", when=_BY_AREA)] = 500.0
    module_efficiency: Annotated[
        float, Efficiency("Module efficiency", "At 1,000 W/m² and 25 °C.", maximum=0.5, when=_BY_AREA, source=ASSUMED)
    ] = 0.2
    dc_ac_ratio: Annotated[
        float | None,
        Number(
            "DC/AC ratio",
            "The array's rating over its inverter's, which clips the output. Empty: no limit.",
            minimum=0.5,
            maximum=3,
            optional=True,
        ),
    ] = None
    weather: FixedWeather = ""
    tracking: Annotated[
        str,
        Choice(
            "Tracking",
            "One axis: level rows that point along the azimuth turn with the sun, and back off to avoid shade.",
            choices=(("fixed", "Fixed"), ("one-axis", "One axis")),
            group="Siting",
        ),
    ] = "fixed"
    tilt_deg: Annotated[
        float,
        Number(
            "Tilt",
            "From horizontal. Use 0 on a ship, whose heading changes.",
            unit="°",
            maximum=90,
            group="Siting",
            when=("tracking", ("fixed",)),
        ),
    ] = 0.0
    rotation_limit_deg: Annotated[
        float,
        Number("Rotation limit", "To each side.", unit="°", maximum=90, group="Siting", when=_TRACKED, source=ASSUMED),
    ] = 45.0
    ground_coverage: Annotated[
        float,
        Fraction(
            "Ground coverage",
            "The width of a row over the distance between rows.",
            minimum=0.01,
            group="Siting",
            when=_TRACKED,
            source=ASSUMED,
        ),
    ] = 0.3
    azimuth_deg: Annotated[
        float | None,
        Number(
            "Azimuth",
            "Clockwise from north: 180 faces south. Empty: towards the equator.",
            unit="°",
            maximum=360,
            optional=True,
            group="Siting",
        ),
    ] = None
    albedo: Annotated[
        float, Fraction("Albedo", "The share of light that the ground reflects.", group="Siting", source=ASSUMED)
    ] = 0.2
    method: Annotated[
        str,
        Choice(
            "Method",
            "How irradiance becomes power.",
            choices=(("pvlib", "pvlib (PVWatts)"), ("correction-factor", "Correction factors")),
            group="Model",
        ),
    ] = "pvlib"
    temperature_coefficient_per_k: Annotated[
        float,
        Fraction(
            "Temperature coefficient",
            "The change in power for each kelvin of the cells.",
            unit="/K",
            minimum=-0.01,
            maximum=0,
            group="Model",
            source=SUMI,
        ),
    ] = -0.0037
    mounting: Annotated[
        str,
        Choice(
            "Mounting",
            "Sets how warm the cells get.",
            choices=(("open-rack", "Open rack"), ("roof", "Close to a roof"), ("flush", "Flush, no air behind")),
            when=_PVLIB,
            group="Model",
        ),
    ] = "open-rack"
    losses: Annotated[
        float,
        Fraction(
            "Losses",
            "Soiling, shade, mismatch, wiring and outages.",
            when=_PVLIB,
            group="Model",
            source="PVWatts' default, by way of pvlib",
        ),
    ] = 0.14
    converter_efficiency: Annotated[
        float,
        Efficiency(
            "Own converter",
            "The efficiency of its inverter or charge controller. Use 100 % if you draw that as a link.",
            when=_PVLIB,
            group="Model",
            source="PVWatts' default, by way of pvlib",
        ),
    ] = 0.96
    ageing_factor: Annotated[
        float, Fraction("Ageing factor", "What age and dirt leave.", when=_FACTORS, group="Model", source=SUMI)
    ] = 0.99
    circuit_factor: Annotated[
        float, Fraction("Circuit factor", "What wiring and diodes leave.", when=_FACTORS, group="Model", source=SUMI)
    ] = 0.98
    matching_factor: Annotated[
        float,
        Fraction(
            "Load-matching factor", "What running off the best point leaves.", when=_FACTORS, group="Model", source=SUMI
        ),
    ] = 0.90
    cell_warming_k: Annotated[
        float,
        Number(
            "Cell warming",
            "Above the month's mean air temperature.",
            unit="K",
            maximum=60,
            when=_FACTORS,
            group="Model",
            source=SUMI,
        ),
    ] = 15.0
    degradation_per_year: Degradation = 0.0
    co2_kg_per_kwh: LifeCycleCO2 = 0.0
    capital_per_kw: Annotated[float, capital("kW", OUESSANT)] = 1200.0
    upkeep_per_kw_year: Annotated[float, upkeep("kW", OUESSANT)] = 20.0
    life_years: Annotated[float, life(OUESSANT)] = 25.0
    replacement_fraction: ReplacementFraction = 1.0

    @property
    def peak_kw(self) -> float:
        return (
            self.area_m2 * self.module_efficiency * _RATED_W_PER_M2 / 1000 if self.sized_by == "area" else self.rated_kw
        )

    def rating(self) -> str:
        return sized(self.peak_kw, "kW")

    def size(self) -> Size:
        return Size(self.peak_kw, "kW", "pv")

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from missing_weather(context, self.weather, "ghi", "air_temperature")

    def yearly_change(self) -> float:
        return -self.degradation_per_year

    def lower(self, context: Context) -> Iterator[Source]:
        profile = self._profile(context)
        yield Source(
            bus=self.bus,
            power_kw=self.peak_kw,
            profile=changing(profile, -self.degradation_per_year, context.axis),
            solar=True,
        )

    def account(self, totals: Figures, context: Context) -> Account:
        costs = cost_of(
            self.peak_kw, self.capital_per_kw, self.upkeep_per_kw_year, self.life_years, self.replacement_fraction
        )
        account = renewable_account(totals, context, self.peak_kw, self.co2_kg_per_kwh, costs)
        if self.dc_ac_ratio is None:
            return account
        unclipped = self.model_copy(update={"dc_ac_ratio": None})._profile(context).sum()
        clipped = float(1 - self._profile(context).sum() / unclipped) if unclipped else 0.0
        inverter = {"inverter_kw": self.peak_kw / self.dc_ac_ratio, "clipped_fraction": clipped}
        return account._replace(figures={**account.figures, **inverter})

    def _profile(self, context: Context) -> Floats:
        def under(plan: Plan | None) -> Floats:
            return under_weather(context, self.weather, partial(_output_per_kw, self._without_size(), plan))

        profile = profile_of(context)
        if self.weather or profile is None or profile.given_by != "track":
            return under(None)
        aboard = under(profile.plan(context.calendar, context.of_type(Weather)))
        # An entry of the calendar that names a place takes the ship there.
        on_track = place_shares(context.project.calendar, context.axis, _ON_TRACK)[_ON_TRACK]
        return aboard if on_track.all() else on_track * aboard + (1 - on_track) * under(None)

    def _without_size(self) -> Self:
        """Only what shapes the output of one kW, so that resizing finds it in the cache."""
        return self.model_copy(update=_defaults_apart_from_output(type(self)))


@cache
def _defaults_apart_from_output(kind: type[PV]) -> dict[str, object]:
    kept = {name for name, field in kind.fields().items() if field.group in ("Siting", "Model")} | {"dc_ac_ratio"}
    return {name: kind.default(name) for name in kind.fields() if name not in kept}


@cached
def _output_per_kw(pv: PV, plan: Plan | None, weather: Weather, axis: TimeAxis) -> Floats:
    """`plan` is that of the track which the array follows, if it does."""
    own = weather.own_axis("ghi", axis)
    output = (_by_pvlib if pv.method == "pvlib" else _by_correction_factors)(pv, plan, weather, own)
    return restepped(np.clip(output, 0.0, None if pv.dc_ac_ratio is None else 1 / pv.dc_ac_ratio), own, axis)


def _horizontal(plan: Plan | None, weather: Weather, axis: TimeAxis) -> Floats:
    ghi = weather.on("ghi", axis)
    if plan is None:
        return ghi
    at_site = sun_over(weather.latitude_deg, weather.longitude_deg, axis)
    return moved_irradiance(ghi, at_site, sun_over_ship(plan, axis), axis)


def _on_plane(pv: PV, plan: Plan | None, weather: Weather, axis: TimeAxis) -> PlaneIrradiance:
    equator = 180.0 if weather.latitude_deg >= 0 else 0.0
    azimuth_deg = equator if pv.azimuth_deg is None else pv.azimuth_deg
    ghi = _horizontal(plan, weather, axis)
    sun = sun_over(weather.latitude_deg, weather.longitude_deg, axis) if plan is None else sun_over_ship(plan, axis)
    # Measured parts belong to a measured whole of the same detail, at the same place.
    is_measured = weather.ghi is not None and plan is None
    dni, dhi = (
        weather.on(name, axis) if is_measured and part is not None and part.step_s <= HOUR_S else None
        for name, part in (("dni", weather.dni), ("dhi", weather.dhi))
    )
    if pv.tracking == "one-axis":
        return on_plane(
            sun, ghi, dni, dhi, *tracked_plane(sun, azimuth_deg, pv.rotation_limit_deg, pv.ground_coverage), pv.albedo
        )
    return on_plane(sun, ghi, dni, dhi, pv.tilt_deg, azimuth_deg, pv.albedo)


def _by_pvlib(pv: PV, plan: Plan | None, weather: Weather, axis: TimeAxis) -> Floats:
    """P / P_rated = G / 1000 · (1 + γ (T_cell − 25)) · (1 − losses) · η, with G in W/m² after reflection at the glass.

    This is the PVWatts power model (Dobos, 2014) with the Sandia cell temperature (King, Boyson and Kratochvil, 2004),
    both as implemented in pvlib. The inverter's efficiency η is the same at every load.
    """
    from pvlib import iam, pvsystem, temperature

    beam, diffuse, incidence_deg = _on_plane(pv, plan, weather, axis)
    wind = weather.on("wind_speed", axis) if weather.has("wind_speed") else _STILL_AIR_M_PER_S
    mount = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"][_MOUNTS[pv.mounting]]
    cell_c = temperature.sapm_cell(beam + diffuse, weather.on("air_temperature", axis), wind, **mount)
    absorbed = beam * np.nan_to_num(iam.physical(incidence_deg)) + diffuse
    direct_current = pvsystem.pvwatts_dc(absorbed, cell_c, 1.0, pv.temperature_coefficient_per_k)
    return np.asarray(direct_current * (1 - pv.losses) * pv.converter_efficiency)


def _by_correction_factors(pv: PV, plan: Plan | None, weather: Weather, axis: TimeAxis) -> Floats:
    """P / P_rated = G / 1000 · K_age · K_circuit · K_matching · (1 + γ (T_month + ΔT − 25)), after Sumi (2016)."""
    if pv.tilt_deg or pv.tracking != "fixed":
        beam, diffuse, _ = _on_plane(pv, plan, weather, axis)
        irradiance = beam + diffuse
    else:
        irradiance = _horizontal(plan, weather, axis)
    month = month_numbers(local_clock(axis).day)
    if weather.air_temperature is None:
        air_c = np.array(weather.monthly_air_temperature_c)[month % 12]
    else:
        month = month - month.min()
        air_c = (np.bincount(month, weather.on("air_temperature", axis)) / np.bincount(month))[month]
    temperature_factor = 1 + pv.temperature_coefficient_per_k * (air_c + pv.cell_warming_k - _RATED_CELL_C)
    return irradiance / _RATED_W_PER_M2 * pv.ageing_factor * pv.circuit_factor * pv.matching_factor * temperature_factor
