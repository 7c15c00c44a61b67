"""Propellers and thrusters."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np

from ...core.arrays import Floats
from ...core.cache import cached
from ...core.charts import Chart
from ...core.errors import InputError
from ...core.problems import Problem, error, warning
from ...core.time_axis import TimeAxis
from ...model.calendar import Calendar
from ...model.capabilities import Can
from ...model.component import Context, Finished, sized
from ...model.schedule import Spans, in_modes, spans_of
from ...network.primitives import Need, Sink
from ..electrical.circuit_data.load_data import PropulsionData
from .charts.propulsion import propulsion_charts
from .powering.hull_fields import HullFields
from .powering.propulsion_fields import SPEED_AND_POWER, ModePower, PropulsionFields
from .powering.sail_fields import SailFields
from .powering.service import hull_for, sailed, sailed_by, sails_of
from .speed_power import fitted
from .voyage.conditions import Route, extremes_on, route_of
from .voyage.profile_fields import given_profile

_BEYOND_THE_DATA = 1.05
_SPELL_S = 1800
_MARGIN_BESIDE_WEATHER = 0.1


class Propulsion(PropulsionData, PropulsionFields):
    """Takes the power that the operating profile's speed needs, or that its log gives, plus a power for some modes.

    Its figures are those of the whole ship: for two shafts on two buses, use two with a share of 50 % each. Service
    data are fitted with a power law, or refused with the reason; they hold the weather, so they get no sea margin.
    """

    kind: ClassVar[str] = "propulsion"
    title: ClassVar[str] = "Propulsion"
    category: ClassVar[str] = "Vessel"
    symbol: ClassVar[str] = "propeller"
    leading: ClassVar[tuple[str, ...]] = (SPEED_AND_POWER,)
    capabilities: ClassVar[Can] = Can.CONSUME | Can.PROPEL

    def rating(self) -> str:
        if self.motor_kw is not None:
            return sized(self.motor_kw, "kW")
        if self.model == "propeller-law":
            return f"{sized(self.design_power_kw * self.share, 'kW')} at {self.design_speed_kn:g} kn"
        return {"curve": "by curve", "hull": "from the hull"}.get(self.model, "fitted")

    def problems(self, context: Context) -> Iterator[Problem]:
        if any(not row.mode for row in self.mode_powers):
            yield error("unknown-mode", "mode_powers", "every row needs a mode.")
        if given_profile(context) is None and not self.mode_powers:
            yield warning("no-operating-profile", "", "has no speed to follow. Add an Operating profile.")
        drives = [other for other in context.components.values() if isinstance(other, Propulsion)]
        shares = [other.share for other in drives if other.model != "propeller-law" or other.design_power_kw]
        if shares and abs(sum(shares) - 1) > 0.011:
            yield warning("propulsion-shares", "share", f"the shares of all propulsion add up to {sum(shares):.0%}.")
        if self.model == "hull" and hull_for(self, context) is None:
            yield error("no-hull", "hull", "the project has no Hull in use. Add one, or choose another model.")
            return
        fastest_kn, problems = extremes_on(route_of(context)).fastest_kn, list[Problem]()
        if self.model == "curve":
            problems += self._curve_problems(fastest_kn)
        elif self.model == "service-data":
            problems += self._service_problems(fastest_kn)
        yield from problems
        yield from self._hull_problems(context)
        if self.motor_kw is not None and not any(problem.severity == "error" for problem in problems):
            with suppress(InputError):  # The hull's own check reports it.
                yield from self._motor_problems(context)

    def lower(self, context: Context) -> Iterator[Sink]:
        for need, part in ((Need.CRITICAL, self.essential_share), (Need.LOAD, 1 - self.essential_share)):
            if (profile := self._profile_kw(part, need == Need.CRITICAL, context)) is not None:
                yield Sink(bus=self.bus, power_kw=self.share / self.efficiency, profile=profile, need=need)

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        return propulsion_charts(self, context)

    def _curve_problems(self, fastest_kn: float) -> Iterator[Problem]:
        speeds, powers = zip(*self.speed_power_curve, strict=True)
        if list(powers) != sorted(powers) or not powers[-1]:
            yield error("impossible-curve", "speed_power_curve", "power must rise with speed. Check its points.")
        elif fastest_kn > speeds[-1] * (1 + 1e-9):
            message = f"ends at {speeds[-1]:g} kn, and the ship reaches {fastest_kn:.4g} kn. Add a point."
            yield error("speed-beyond-curve", "speed_power_curve", message)

    def _service_problems(self, fastest_kn: float) -> Iterator[Problem]:
        try:
            self.shaft_kw(np.zeros(1))
        except InputError as refused:
            yield error("no-fit", "service_data", refused.message)
            return
        assert self.service_data is not None
        yield from (warning("data-assumed", "service_data", note) for note in self.service_data.about.get("notes", []))
        if fastest_kn > _BEYOND_THE_DATA * (seen_kn := fitted(self.service_data).fastest_kn):
            message = f"end at {seen_kn:.3g} kn, and the fit is stretched to the ship's {fastest_kn:.3g} kn."
            yield warning("speed-beyond-data", "service_data", message)

    def _hull_problems(self, context: Context) -> Iterator[Problem]:
        _, has_weather, has_waves = extremes_on(route_of(context))
        if self.model == "hull":
            if has_weather and self.sea_margin > _MARGIN_BESIDE_WEATHER:
                message = "comes on top of the wind and waves that she meets. Lower it, or they count twice."
                yield warning("sea-margin-twice", "sea_margin", message)
            return
        profile = given_profile(context)
        legs = profile.legs if profile and profile.given_by == "legs" else ()
        is_given = any(leg.loading or leg.water_depth_m or leg.fouling for leg in legs) or has_waves
        if is_given or (has_weather and not sails_of(context)):
            message = "takes no account of the legs' loading, wind, waves, depth or fouling. Only a Hull does."
            yield warning("conditions-left-out", "model", message)

    def _motor_problems(self, context: Context) -> Iterator[Problem]:
        peak_kw = self.share * float(np.max(sum(self._shaft_powers_kw(context))))
        if (profile := given_profile(context)) and profile.given_by != "log":
            # Speeding up may take less than a step.
            peak_kw = max(peak_kw, self.share * float(sailed_by(self, context).shaft_kw(self.margin()).max()))
        if self.motor_kw is not None and peak_kw > self.motor_kw * (1 + 1e-9):
            message = (
                f"is below the {peak_kw:,.0f} kW that this drive must give to keep her speed. The run gives her that"
                " all the same. Raise the rating, or sail slower."
            )
            yield warning("motor-too-small", "motor_kw", message)

    def _shaft_powers_kw(self, context: Context) -> tuple[Floats, Any, Any]:
        """Of the whole ship: for the speed; by mode and essential; by mode and not."""
        route = route_of(context)
        if (logged_kw := _logged_kw(route, context)) is not None:
            return logged_kw, 0.0, 0.0
        sailing_kw = _sailing_kw(self._ship(context), sails_of(context), route, self.margin())
        return sailing_kw, *_by_mode_kw(self.mode_powers, context.calendar, context.axis)

    def _profile_kw(self, part: float, essential: bool, context: Context) -> Floats | None:
        route = route_of(context)
        if (logged_kw := _logged_kw(route, context)) is not None:
            return part * logged_kw if part else None
        return _part_kw(part, essential, self.mode_powers, self._ship(context), sails_of(context), route, self.margin())

    def _ship(self, context: Context) -> HullFields | PropulsionFields:
        return hull_for(self, context) or self.curve_alone()


def _logged_kw(route: Route, context: Context) -> Floats | None:
    if route.profile and route.profile.given_by == "log" and route.profile.power_log is not None:
        return context.aligned(route.profile.power_log, weekly=True)
    return None


@cached
def _part_kw(
    part: float,
    essential: bool,
    rows: tuple[ModePower, ...],
    ship: HullFields | PropulsionFields,
    sails: tuple[SailFields, ...],
    route: Route,
    sea_margin: float,
) -> Floats | None:
    """A part of the power for her speed, plus the essential or the other powers by mode. `None`: there is neither."""
    sailing_kw = _sailing_kw(ship, sails, route, sea_margin)
    more_kw = _by_mode_kw(rows, route.calendar, route.axis)[0 if essential else 1]
    return part * sailing_kw + more_kw if part or np.any(more_kw) else None


@cached
def _sailing_kw(
    ship: HullFields | PropulsionFields, sails: tuple[SailFields, ...], route: Route, sea_margin: float
) -> Floats:
    voyage = sailed(ship, sails, route)
    return voyage.spans.means(voyage.shaft_kw(sea_margin))


@cached
def _by_mode_kw(rows: tuple[ModePower, ...], calendar: Calendar, axis: TimeAxis) -> tuple[Any, Any]:
    spans = spans_of(calendar, axis).cut_every(_SPELL_S)
    by_mode_kw: dict[bool, Any] = {True: 0.0, False: 0.0}
    for row in rows:
        swing: Any = 1 + row.variation * _spells(spans) if row.variation else 1.0
        by_mode_kw[row.essential] += spans.means(row.power_kw * swing * in_modes(calendar, spans.mode, (row.mode,)))
    return by_mode_kw[True], by_mode_kw[False]


def _spells(spans: Spans) -> Floats:
    """Evenly spread with mean 0 and deviation 1, and the same for every shaft and step."""
    spell = (spans.start_s - spans.axis.start_s) // _SPELL_S
    return np.random.default_rng(1).uniform(-(3**0.5), 3**0.5, spell[-1] + 1)[spell]
