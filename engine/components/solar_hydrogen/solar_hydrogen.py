"""A PV array wired straight to electrolyser stacks."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from ...accounting.economics import CostBasis, annuity_factor, present_costs, worn_life_years
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.charts import Chart
from ...core.constants import LHV_KWH_PER_KG
from ...core.errors import InputError
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error
from ...core.quantities import CURRENCY
from ...core.time_axis import TimeAxis
from ...model.capabilities import Can
from ...model.component import Account, Context, Finished, OwnSeries, sized
from ...network.ledger import Figures
from ...network.primitives import HYDROGEN, Source
from ..common.weather import restepped
from . import design
from .charts import plant_charts
from .checks import design_problems, input_problems, outcome_problems
from .fields import SolarHydrogenFields
from .figures import plant_figures, stack_figures
from .kernel import layout as at
from .period import Period, Setup, simulated

_SERIES = (at.IRRADIANCE, at.MPP_KW, at.STACK_KW, at.CURRENT, at.CELLS, at.STACK, at.HYDROGEN)


class SolarHydrogen(SolarHydrogenFields):
    """A single-diode array and PEM stacks that share one voltage and one current, with no converter between them.

    The maximum-power point is tracked by switching cells or stacks on the measured current. The plant runs at its own
    step of a second, whatever the project's. Hydrogen that the bus cannot take is vented.
    """

    kind: ClassVar[str] = "solar_hydrogen"
    title: ClassVar[str] = "Solar hydrogen plant"
    category: ClassVar[str] = "Hydrogen"
    symbol: ClassVar[str] = "solar_hydrogen"
    capabilities: ClassVar[Can] = Can.ELECTROLYSE
    size_fields: ClassVar[tuple[str, ...]] = ("strings",)
    charts_follow_cursor: ClassVar[bool] = True
    meanings: ClassVar[Meanings] = {
        "array_rated_kw": Meaning("Array rating", "kW"),
        "cells_in_circuit": Meaning("Cells in circuit", ""),
        "current_a": Meaning("Current", "A"),
        "heat_cooled_kwh": Meaning("Heat cooled", "kWh"),
        "heat_in_gas_kwh": Meaning("Heat in gas", "kWh"),
        "heat_made_kwh": Meaning("Heat made", "kWh"),
        "heat_stored_kwh": Meaning("Heat stored", "kWh"),
        "heat_to_air_kwh": Meaning("Heat to air", "kWh"),
        "highest_cell_voltage_v": Meaning("Highest cell voltage", "V"),
        "highest_current_a": Meaning("Highest current", "A"),
        "highest_temperature_c": Meaning("Highest temperature", "°C"),
        "hydrogen_cost_per_kg": Meaning("Hydrogen cost", f"{CURRENCY}/kg"),
        "hydrogen_kg_per_h": Meaning("Hydrogen", "kg/h"),
        "hydrogen_vented_kg": Meaning("Hydrogen vented", "kg"),
        "irradiance_w_per_m2": Meaning("Irradiance", "W/m²"),
        "most_stack_hours": Meaning("Most hours of one stack", "h"),
        "most_switchings_a_stack": Meaning("Most switchings of one stack", ""),
        "mpp_energy_kwh": Meaning("Energy at the MPP", "kWh"),
        "mpp_power_kw": Meaning("Power at the MPP", "kW"),
        "mppt_efficiency": Meaning("MPPT efficiency", "%"),
        "solar_hydrogen_cost_per_kg": Meaning("Cost of solar hydrogen", f"{CURRENCY}/kg"),
        "stack_energy_kwh": Meaning("Stack energy", "kWh"),
        "stack_power_kw": Meaning("Stack power", "kW"),
        "stack_rated_kw": Meaning("Stack rating", "kW"),
        "stack_temperature_c": Meaning("Stack temperature", "°C"),
        "switchings": Meaning("Switchings", ""),
        "worst_day_efficiency": Meaning("Worst day efficiency", "%"),
    }

    def rating(self) -> str:
        return sized(design.array_kw(self), "kW")

    def problems(self, context: Context) -> Iterator[Problem]:
        found = list(input_problems(self, context))
        yield from found
        if not any(problem.severity == "error" for problem in found):
            try:
                period = self._period(context)
                yield from outcome_problems(self, period)
                yield from design_problems(self, design.setup_of(self, context), period)
            except InputError as refused:
                yield error("unusable-input", refused.field or "", refused.message)

    def lower(self, context: Context) -> Iterator[Source]:
        flow = _on_axis(design.setup_of(self, context), context.axis)[at.HYDROGEN]
        yield Source(bus=self.bus, power_kw=LHV_KWH_PER_KG, profile=flow, fills=(HYDROGEN,))

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        series = _on_axis(design.setup_of(self, context), context.axis)
        return (OwnSeries(at.CHANNELS[channel], at.UNITS[channel], series[channel]) for channel in _SERIES)

    def account(self, totals: Figures, context: Context) -> Account:
        period = self._period(context)
        figures, stacks = plant_figures(design.plant_of(self), period), stack_figures(self.stacks, period)
        made_kg, vented_kg = (totals[key] / LHV_KWH_PER_KG for key in ("energy_kwh", "curtailed_kwh"))
        costs = self._costs(float(np.mean([stack.running_hours for stack in stacks])) * context.per_year)
        ratios = {"mppt_efficiency": (float(period.daily["stack_kwh"].sum()), float(period.daily["mpp_kwh"].sum()))}
        figures = {"hydrogen_kg": made_kg, "hydrogen_vented_kg": vented_kg} | figures
        economics = context.project.economics
        if economics.enabled:
            cost = present_costs(costs, economics).total / annuity_factor(economics) / context.per_year
            used_kg = totals["output_kwh"] / LHV_KWH_PER_KG
            figures["hydrogen_cost_per_kg"] = cost / used_kg if used_kg else None
            ratios["solar_hydrogen_cost_per_kg"] = (cost, used_kg)
        figures |= {"array_rated_kw": design.array_kw(self), "stack_rated_kw": design.stacks_kw(self)}
        return Account(figures, {"hydrogen_kg": made_kg}, costs, ratios)

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        return plant_charts(self, context, step)

    def _period(self, context: Context) -> Period:
        return simulated(design.setup_of(self, context), context.axis.step_s)

    def _costs(self, running_hours_a_year: float) -> CostBasis:
        stacks = self.stacks * self.cells_per_stack * self.cell_area_cm2 / 1e4 * self.cell_capital_per_m2
        converter = design.converter_kw(self) * self.converter_capital_per_kw
        capital = design.array_kw(self) * (self.array_capital_per_kw + self.plant_capital_per_kw) + stacks + converter
        life_years = worn_life_years(self.life_hours, running_hours_a_year, self.life_years)
        renewal = (stacks + converter) * self.replacement_fraction
        return CostBasis(capital, renewal, life_years, capital * self.upkeep_fraction)


@cached
def _on_axis(setup: Setup, axis: TimeAxis) -> dict[int, Floats]:
    period = simulated(setup, axis.step_s)
    whole_hours = setup.hours.with_step(axis.step_s)
    return {channel: restepped(period.means[:, channel], period.axis, whole_hours)[: axis.steps] for channel in _SERIES}
