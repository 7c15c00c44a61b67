"""How gensets and main engines burn fuel, and what that costs."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from ....resources.factors import engines
from ...accounting.blends import RENEWABLE
from ...accounting.economics import worn_life_years
from ...accounting.fuels import METHANE_FUELS, WELL_TO_WAKE, Fuel, Use, nox_limit_g_per_kwh, well_to_wake_kg
from ...core.arrays import Floats
from ...core.fields import Points
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...model.capabilities import Can
from ...model.component import Account, Context, counted, sized
from ...network.ledger import Figures
from ...network.primitives import Unit
from ...network.traces import Traces
from .combustion_fields import CombustionFields
from .costing import cost_of
from .curves import sampled
from .fuel_use import FuelUser, fuel_named, price_per_kg, replaced_price

_BEST_CREDIBLE_EFFICIENCY, _BEST_USUAL_EFFICIENCY = 0.65, 0.57
_GAS_OIL, _GAS_OIL_MJ_PER_KG = "mgo", 42.7
_GENERIC_LOADS = tuple(step / 20 for step in range(21) if step / 20 >= engines.LOWEST_FITTED_LOAD)
_FIGURE_OF_MODEL = {"line-litres": "slope_l_per_kwh", "line-kg": "slope_kg_per_kwh", "generic": "base_g_per_kwh"}


class CombustionEngine(CombustionFields, FuelUser):
    capabilities: ClassVar[Can] = Can.BURN_FUEL

    meanings: ClassVar[Meanings] = {
        "consumption_g_per_kwh": Meaning("Consumption", "g/kWh"),
        "mean_load_fraction": Meaning("Mean load", "%"),
        "methane_slip_kg": Meaning("Methane slip", "kg"),
        "pilot_oil_kg": Meaning("Pilot oil", "kg"),
        "renewable_fuel_output_kwh": Meaning("Output from renewable fuel", "kWh"),
    }

    @property
    def output_per_shaft_kw(self) -> float:
        return 1.0

    def rating(self) -> str:
        return counted(self.count, sized(self.rated_kw, "kW"))

    def own_fuel(self, context: Context) -> Fuel:
        fuel = fuel_named(self.fuel, context)
        return _amended(fuel, self.fuel_lhv_mj_per_kg, self.fuel_density_kg_per_l, self.co2_kg_per_kg)

    def fuel_per_rated_kw(self, context: Context) -> Points:
        """kg/h for each kW of rating, against load from 0 to 1, without pilot oil."""
        if self.fuel_model == "curve":
            return _given_fuel_flow(self.consumption_curve, self.output_per_shaft_kw)
        if self.fuel_model == "generic":
            per_gas_oil = _GAS_OIL_MJ_PER_KG / self.own_fuel(context).lhv_mj_per_kg
            base, pilot = self.base_g_per_kwh * per_gas_oil, self._pilot_per_rated_kw() * per_gas_oil
            return _generic_fuel_flow(base, pilot, self.output_per_shaft_kw)
        idle, slope = self.idle_kg_per_h_per_kw, self.slope_kg_per_kwh
        if self.fuel_model == "line-litres":
            density = self.own_fuel(context).density_kg_per_l
            idle, slope = self.idle_l_per_h_per_kw * density, self.slope_l_per_kwh * density
        return (0.0, idle), (1.0, idle + slope / self.output_per_shaft_kw)

    def problems(self, context: Context) -> Iterator[Problem]:
        field = _FIGURE_OF_MODEL.get(self.fuel_model, "consumption_curve")
        lhv, curve = self.own_fuel(context).lhv_mj_per_kg, self.fuel_per_rated_kw(context)
        fuel_kwh = (curve[-1][1] * lhv + self._pilot_per_rated_kw() * _GAS_OIL_MJ_PER_KG) / 3.6
        if fuel_kwh * _BEST_USUAL_EFFICIENCY < 1:
            impossible = fuel_kwh * _BEST_CREDIBLE_EFFICIENCY < 1
            message = (
                f"at full load a kWh would take only {fuel_kwh:.2g} kWh of fuel, which"
                f" {'no' if impossible else 'hardly an'} engine achieves. Check the unit, the fuel, its density and its"
                " heating value."
            )
            yield (error if impossible else warning)("impossible-efficiency", field, message)
        elif self.heat_bus and 1 + self.heat_kwh_per_kwh > fuel_kwh:
            message = f"is more than the fuel holds: at full load, {fuel_kwh - 1:.2f} kWh is lost for each kWh."
            yield error("impossible-efficiency", "heat_kwh_per_kwh", message)
        priced_in = "fuel_price_per_l" if self.fuel_priced_by == "litre" else "fuel_price_per_t"
        yield from replaced_price(self, priced_in, self.fuel, self.own_fuel_price, context)
        share, steady = self._slip_line(context)
        if steady < -1e-12 or share * curve[-1][1] + steady < 0:
            message = "must be at least the slip at half load, and leave some at full load. Check both."
            yield error("impossible-slip", "methane_slip_at_quarter_load", message)

    def lower(self, context: Context) -> list[Unit]:
        # No sets is one set of no size, which keeps its entry in the result.
        rated_kw = self.rated_kw if self.count else 0.0
        curve, pilot = self.fuel_per_rated_kw(context), self._pilot_per_rated_kw()
        unit = Unit(
            bus=self.bus,
            rated_kw=rated_kw,
            minimum_kw=self.min_load * rated_kw,
            output_kw=tuple(load * rated_kw for load, _ in curve),
            fuel_kg_per_h=tuple((flow + pilot) * rated_kw for _, flow in curve),
            order=self.priority,
            always_on=self.always_on and rated_kw > 0,
            availability=context.availability(self.modes),
            least_run_s=60 * self.least_run_min,
            least_stop_s=60 * self.least_stop_min,
            cost_per_kg=self._price_per_kg(self.own_fuel(context), context),
            cost_per_h=self.upkeep_per_kw_hour * rated_kw,
            start_cost=self.start_cost,
            heat_bus=self.heat_bus,
            heat_per_kwh=self.heat_kwh_per_kwh,
        )
        return [unit] * max(self.count, 1)

    def uses(self, totals: Mapping[str, Any], context: Context) -> list[Use]:
        pilot_kg = self._pilot_per_rated_kw() * self.rated_kw * totals["running_hours"]
        nox = self.nox_g_per_kwh if self.nox == "given" else nox_limit_g_per_kwh(self.nox, self.rated_rpm)
        nox_kg = nox * totals["energy_kwh"] / self.output_per_shaft_kw / 1000
        own_kg, (slip, steady) = totals["fuel_kg"] - pilot_kg, self._slip_line(context)
        if steady and own_kg > 0:
            slip = min(slip + steady * self.rated_kw * totals["running_hours"] / own_kg, 1.0)
        own = Use(self.own_fuel(context), own_kg, slip, nox_kg)
        return [own, Use(fuel_named(_GAS_OIL, context), pilot_kg)] if pilot_kg else [own]

    def flows(self, id_: str, traces: Traces, context: Context) -> list[tuple[str, Floats]]:
        if not self._pilot_per_rated_kw():
            return [(self.fuel, traces[f"{id_}.fuel_kg_per_h"])]
        pilot_kg_per_h = self._pilot_per_rated_kw() * self.rated_kw * traces[f"{id_}.running"]
        return [(self.fuel, traces[f"{id_}.fuel_kg_per_h"] - pilot_kg_per_h), (_GAS_OIL, pilot_kg_per_h)]

    def account(self, totals: Figures, context: Context) -> Account:
        fuel_kg, hours, energy_kwh = totals["fuel_kg"], totals["running_hours"], totals["energy_kwh"]
        uses = self.uses(totals, context)
        burnt = {"fuel_kg": fuel_kg, "fuel_l": 0.0, "fuel_energy_kwh": 0.0, "co2_kg": 0.0}
        for use in uses:
            burnt["fuel_l"] += use.kg / use.fuel.density_kg_per_l
            burnt["fuel_energy_kwh"] += use.energy_kwh
            burnt["co2_kg"] += use.co2_kg
        burnt[WELL_TO_WAKE] = well_to_wake_kg(uses)
        # Identical sets take turns, and so wear alike.
        yearly_hours = hours * context.per_year / max(self.count, 1)
        costs = cost_of(
            self.rated_kw * self.count,
            self.capital_per_kw,
            self.upkeep_per_kw_hour * yearly_hours,
            worn_life_years(self.life_hours, yearly_hours),
            self.replacement_fraction,
            sum(self._bills(uses, context).values()) * context.per_year,
        )
        if self.start_cost:
            starts_cost = self.start_cost * totals["starts"] * context.per_year
            costs = costs._replace(upkeep_per_year=costs.upkeep_per_year + starts_cost)
        figures = {
            "mean_load_fraction": energy_kwh / (hours * self.rated_kw) if hours else None,
            "consumption_g_per_kwh": 1000 * fuel_kg / energy_kwh if energy_kwh else None,
        }
        if self.pilot_g_per_kwh:
            figures["pilot_oil_kg"] = fuel_kg - uses[0].kg
        if uses[0].slip:
            figures["methane_slip_kg"] = uses[0].kg * uses[0].slip
        if self.fuel in RENEWABLE and burnt["fuel_energy_kwh"]:
            # Pilot oil is fossil.
            burnt["renewable_fuel_output_kwh"] = energy_kwh * uses[0].energy_kwh / burnt["fuel_energy_kwh"]
        return Account({**burnt, **figures}, burnt | {"genset_hours": hours, "genset_starts": totals["starts"]}, costs)

    def co2_g_per_shaft_kwh(self, load: float, sfc_g_per_kwh: float | None, context: Context) -> float:
        """With the pilot oil. A given consumption replaces that of its own curve."""
        if sfc_g_per_kwh is None:
            loads, flows = zip(*self.fuel_per_rated_kw(context), strict=True)
            sfc_g_per_kwh = 1000 * float(np.interp(load, loads, flows)) / load * self.output_per_shaft_kw
        pilot = self.pilot_g_per_kwh / load * fuel_named(_GAS_OIL, context).co2_kg_per_kg
        return sfc_g_per_kwh * self.own_fuel(context).co2_kg_per_kg + pilot

    def fuels_priced(self) -> tuple[str]:
        return (self.fuel,)

    def purchases(self, totals: Mapping[str, Any], context: Context) -> dict[str, float]:
        return self._bills(self.uses(totals, context), context)

    def _bills(self, uses: list[Use], context: Context) -> dict[str, float]:
        per_kg = self._price_per_kg(uses[0].fuel, context)
        bills = {self.fuel: uses[0].kg * per_kg}
        for pilot in uses[1:]:
            given = self.pilot_price_per_t
            pilot_per_kg = price_per_kg(pilot.fuel, per_kg, False, context) if given is None else given / 1000
            bills[_GAS_OIL] = bills.get(_GAS_OIL, 0.0) + pilot.kg * pilot_per_kg
        return bills

    def _pilot_per_rated_kw(self) -> float:
        return self.pilot_g_per_kwh / 1000 / self.output_per_shaft_kw

    def _slip_line(self, context: Context) -> tuple[float, float]:
        """The methane that slips, as a share of the gas plus a steady kg/h for each kW of rating.

        A straight line in the gas flow lets a run's totals give its slip exactly, so studies need no series.
        """
        if self.fuel not in METHANE_FUELS:
            return 0.0, 0.0
        if self.methane_slip_at_quarter_load is None:
            return self.methane_slip, 0.0
        loads, flows = zip(*self.fuel_per_rated_kw(context), strict=True)
        quarter, half = map(float, np.interp((0.25, 0.5), loads, flows))
        if half <= quarter:
            return self.methane_slip, 0.0
        share = (self.methane_slip * half - self.methane_slip_at_quarter_load * quarter) / (half - quarter)
        return share, (self.methane_slip - share) * half

    def _price_per_kg(self, fuel: Fuel, context: Context) -> float:
        by_litre = self.fuel_priced_by == "litre"
        own = self.fuel_price_per_l / fuel.density_kg_per_l if by_litre else self.fuel_price_per_t / 1000
        return price_per_kg(fuel, own, self.own_fuel_price, context)


@lru_cache(maxsize=64)
def _amended(fuel: Fuel, lhv: float | None, density: float | None, co2: float | None) -> Fuel:
    given = {"density_kg_per_l": density, "co2_kg_per_kg": co2}
    if lhv != fuel.lhv_mj_per_kg:
        given |= {"lhv_mj_per_kg": lhv, "eu_lhv_mj_per_kg": lhv}
    changed = {name: value for name, value in given.items() if value not in (None, getattr(fuel, name))}
    return fuel.model_copy(update=changed) if changed else fuel


@lru_cache(maxsize=64)
def _given_fuel_flow(consumption: Points, output_per_shaft_kw: float) -> Points:
    return _fuel_flow(consumption, sampled(consumption), output_per_shaft_kw)


@lru_cache(maxsize=64)
def _generic_fuel_flow(base_g_per_kwh: float, pilot_per_rated_kw: float, output_per_shaft_kw: float) -> Points:
    squared, linear, constant = engines.RELATIVE_CONSUMPTION
    points = tuple((load, base_g_per_kwh * (squared * load**2 + linear * load + constant)) for load in _GENERIC_LOADS)
    # The curve itself would give no fuel at no load, so below its range a straight line runs to the idle flow.
    idle = engines.IDLE_SHARE * base_g_per_kwh / 1000 / output_per_shaft_kw
    whole = ((0.0, idle), *_fuel_flow(points, points, output_per_shaft_kw)[1:])
    return tuple((load, max(flow - pilot_per_rated_kw, 0.0)) for load, flow in whole)


def _fuel_flow(given: Points, finer: Points, output_per_shaft_kw: float) -> Points:
    def flow(point: tuple[float, float]) -> tuple[float, float]:
        return point[0], point[0] * point[1] / 1000 / output_per_shaft_kw

    (load, first), (next_load, second) = map(flow, given[:2])
    idle = max(first - load * (second - first) / (next_load - load), 0.0)
    return ((0.0, idle), *map(flow, finer))
