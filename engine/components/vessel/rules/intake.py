"""The fuel and shore power that a ship takes in a year. Years that are alike share one, and its figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from ....accounting.blends import RENEWABLE, blended, kilograms, usual_blend
from ....accounting.fueleu import Intensity, fueleu_intensity, wind_factor_for
from ....accounting.fuels import Fuel, Use, Warming, tank_to_wake_kg, well_to_wake_kg
from ....accounting.regulation import cii_factor, ets_emissions_t
from ....core.cache import cached
from ....core.time_axis import TimeAxis
from ....model.calendar import Calendar
from ....model.capabilities import Can
from ....model.component import Context
from ....model.schedule import in_modes, spans_of
from ...common.fuel_use import fuel_named, fuel_uses
from .design_index import wind_over_propulsion
from .fields import RuleFields


@dataclass(frozen=True, eq=False)
class Intake:
    rules: RuleFields
    context: Context
    uses: list[Use]
    shore_kwh: float
    shore_co2_kg: float
    distance_nm: float
    wind_factor: float
    _intensities: dict[float, Intensity] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, rules: RuleFields, figures: Mapping[str, Mapping[str, Any]], per_year: float, context: Context) -> Self:
        """Before any blend. `per_year` turns the `figures` into amounts a year."""
        uses = [use.times(per_year) for use in fuel_uses(figures, context)]
        shores = [figures[id_] for id_ in context.able_to(Can.BUY_POWER) if id_ in figures]
        shore_kwh, shore_co2_kg = (per_year * sum(shore[key] for shore in shores) for key in ("output_kwh", "co2_kg"))
        given_nm = rules.distance_nm_per_year
        distance_nm = sailed_in((), context) * context.per_year if given_nm is None else given_nm
        wind_factor = wind_factor_for(wind_over_propulsion(rules, figures, context))
        return cls(rules, context, uses, shore_kwh, shore_co2_kg, distance_nm, wind_factor)

    def blended(self, shares: Mapping[str, float]) -> Self:
        """With these shares of renewable fuels, by name."""
        fuels = {fuel_named(name, self.context): share for name, share in shares.items()}
        return replace(self, uses=blended(self.uses, fuels)) if fuels else self

    def with_blend(self, share: float) -> Self:
        return replace(self, uses=blended(self.uses, {self.blend_fuel: share})) if share and self.blend_fuel else self

    @cached_property
    def blend_fuel(self) -> Fuel | None:
        name = usual_blend(self.uses) if self.rules.compliance_fuel == "usual" else self.rules.compliance_fuel
        return fuel_named(name, self.context) if name else None

    @cached_property
    def kilograms(self) -> dict[str, float]:
        """Of each fuel."""
        return kilograms(self.uses)

    @cached_property
    def renewable_kg(self) -> float:
        return sum(use.kg for use in self.uses if use.fuel.fuel in RENEWABLE)

    @cached_property
    def renewable_fraction(self) -> float:
        """Of the fuels' energy."""
        total_kwh = sum(use.energy_kwh for use in self.uses)
        return sum(use.energy_kwh for use in self.uses if use.fuel.fuel in RENEWABLE) / total_kwh if total_kwh else 0.0

    @property
    def warming(self) -> Warming:
        return Warming(self.rules.gwp_ch4, self.rules.gwp_n2o)

    @cached_property
    def well_to_wake_kg(self) -> float:
        return well_to_wake_kg(self.uses, self.warming) + self.shore_co2_kg

    @cached_property
    def cii_co2_g(self) -> float:
        """The IMO counts all fuel as burnt, slip or not."""
        return 1000 * sum(use.kg * cii_factor(use.fuel) for use in self.uses)

    @cached_property
    def ets_co2_t(self) -> float:
        return ets_emissions_t(self.uses, Warming(0.0, 0.0))

    @cached_property
    def ets_co2e_t(self) -> float:
        return ets_emissions_t(self.uses, Warming(self.rules.ets_gwp_ch4, self.rules.ets_gwp_n2o))

    def emissions(self) -> dict[str, float]:
        return {
            "tank_to_wake_co2e_kg": tank_to_wake_kg(self.uses, self.warming),
            "well_to_wake_co2e_kg": self.well_to_wake_kg,
            "methane_kg": sum((use.ch4_kg for use in self.uses), 0.0),
            "sox_kg": sum((use.sox_kg for use in self.uses), 0.0),
            "nox_kg": sum((use.nox_kg for use in self.uses), 0.0),
        }

    def intensity(self, rfnbo_reward: float) -> Intensity:
        """FuelEU's, of the energy that is in scope."""
        if rfnbo_reward not in self._intensities:
            rules = self.rules
            uses = self._cleanest_in_scope() if rules.fueleu_cleanest_first else self.uses
            whole = fueleu_intensity(
                uses, self.warming, self.shore_kwh, rules.fueleu_shore_g_per_mj, rfnbo_reward, self.wind_factor
            )
            self._intensities[rfnbo_reward] = Intensity(whole.g_per_mj, whole.energy_mj * rules.eu_share)
        return self._intensities[rfnbo_reward]

    def _cleanest_in_scope(self) -> list[Use]:
        """The same energy, in the mix that fills the scope from all that is burnt on voyages which touch the EU."""
        rules = self.rules
        on_those_voyages = (rules.within_eu_share + rules.to_or_from_eu_share) / rules.eu_share
        room_mj, chosen = sum(use.energy_mj for use in self.uses), []
        for use in sorted(self.uses, key=lambda use: well_to_wake_kg([use], self.warming) / use.energy_mj):
            chosen.append(use.times(min(on_those_voyages, max(room_mj, 0.0) / use.energy_mj)))
            room_mj -= chosen[-1].energy_mj
        return chosen


def sailed_in(modes: tuple[str, ...], context: Context) -> float:
    """Nautical miles in the period, in these modes or in all."""
    return _sailed_nm(modes, context.calendar, context.axis)


@cached
def _sailed_nm(modes: tuple[str, ...], calendar: Calendar, axis: TimeAxis) -> float:
    spans = spans_of(calendar, axis)
    miles = spans.speed_kn * spans.duration_s / 3600
    return float(miles[in_modes(calendar, spans.mode, modes)].sum() if modes else miles.sum())
