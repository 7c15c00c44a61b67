"""What reformers and boilers have in common: they turn fuel into hydrogen or heat."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from ...accounting.blends import RENEWABLE
from ...accounting.fuels import FUEL_CHOICES, WELL_TO_WAKE, Use, well_to_wake_kg
from ...core.arrays import Floats
from ...core.fields import ASSUMED, Choice, Efficiency, Modes
from ...core.problems import Problem, warning
from ...model.component import Account, Context, HydrogenBus
from ...model.equipment import Equipment
from ...network.ledger import Figures
from ...network.primitives import Merit, Source, Tariff
from ...network.traces import Traces
from .costing import ReplacementFraction, capital, cost_of, life, price
from .fuel_use import DELIVERED, FuelUser, OwnPrice, fuel_named, price_per_kg, replaced_price


def fired_efficiency() -> Efficiency:
    return Efficiency("Efficiency", "On the lower heating values, at every load.", source=ASSUMED)


def fired_fuel() -> Choice:
    return Choice("Fuel", "From the table of fuels.", choices=FUEL_CHOICES)


class Fired(Equipment, FuelUser):
    bus: HydrogenBus = ""
    fuel: Annotated[str, fired_fuel()] = "mgo"
    efficiency: Annotated[float, fired_efficiency()] = 0.85
    modes: Annotated[tuple[str, ...], Modes("May run in", "Empty: in every operating mode.", group="Operation")] = ()
    fuel_price_per_t: Annotated[float, price("Fuel price", DELIVERED, "t")] = 800.0
    own_fuel_price: OwnPrice = False
    capital_per_kw: Annotated[float, capital("kW")] = 100.0
    life_years: Annotated[float, life()] = 20.0
    replacement_fraction: ReplacementFraction = 1.0

    @property
    def output_kw(self) -> float:
        raise NotImplementedError

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from replaced_price(self, "fuel_price_per_t", self.fuel, self.own_fuel_price, context)
        every = context.calendar.modes
        rules = context.project.power_management.rules
        clean = [mode for rule in rules if rule.zero_emission for mode in rule.modes or every]
        burning = [mode for mode in clean if mode in (self.modes or every)]
        if burning and self.output_kw and fuel_named(self.fuel, context).co2_kg_per_kg:
            message = f"lets it emit CO₂ in '{burning[0]}': a zero-emission rule stops only engines. Name its modes."
            yield warning("emits-in-zero-emission-mode", "modes", message)

    def lower(self, context: Context) -> Iterator[Source]:
        yield Source(
            bus=self.bus,
            power_kw=self.output_kw,
            profile=context.availability(self.modes),
            merit=Merit.LAST_SUPPLY,
            fills=(),
            renewable_share=float(self.fuel in RENEWABLE),
            tariff=Tariff(per_kwh=self.purchases({"output_kwh": 1.0}, context)[self.fuel]),
        )

    def uses(self, totals: Mapping[str, Any], context: Context) -> list[Use]:
        return [Use(fuel_named(self.fuel, context), totals["output_kwh"] * self._kg_per_kwh(context))]

    def flows(self, id_: str, traces: Traces, context: Context) -> list[tuple[str, Floats]]:
        return [(self.fuel, traces[f"{id_}.output_kw"] * self._kg_per_kwh(context))]

    def account(self, totals: Figures, context: Context) -> Account:
        (use,) = self.uses(totals, context)
        burnt = {"fuel_kg": use.kg, "fuel_l": use.kg / use.fuel.density_kg_per_l, "co2_kg": use.co2_kg}
        burnt |= {"fuel_energy_kwh": use.energy_kwh, WELL_TO_WAKE: well_to_wake_kg([use])}
        bill = self.purchases(totals, context)[self.fuel] * context.per_year
        costs = cost_of(self.output_kw, self.capital_per_kw, 0.0, self.life_years, self.replacement_fraction, bill)
        return Account(burnt, burnt, costs)

    def fuels_priced(self) -> tuple[str]:
        return (self.fuel,)

    def purchases(self, totals: Mapping[str, Any], context: Context) -> dict[str, float]:
        (use,) = self.uses(totals, context)
        return {self.fuel: use.kg * price_per_kg(use.fuel, self.fuel_price_per_t / 1000, self.own_fuel_price, context)}

    def _kg_per_kwh(self, context: Context) -> float:
        return 3.6 / (self.efficiency * fuel_named(self.fuel, context).lhv_mj_per_kg)
