"""The label and unit of every figure and series in a result."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from .quantities import CURRENCY


class Meaning(NamedTuple):
    label: str
    unit: str
    """`%` marks a fraction, stored from 0 to 1 and shown times 100."""


Meanings = Mapping[str, Meaning]

# Those of the ledger and the summary, and those that several subjects share. Kinds and studies declare their own.
_declared = {
    "age_hours": Meaning("Age at the end", "h"),
    "auxiliary_kw": Meaning("Auxiliary", "kW"),
    "auxiliary_kwh": Meaning("Auxiliary", "kWh"),
    "auxiliary_unserved_kw": Meaning("Auxiliary unserved", "kW"),
    "auxiliary_unserved_kwh": Meaning("Auxiliary unserved", "kWh"),
    "available_kw": Meaning("Available", "kW"),
    "balance_error_kwh": Meaning("Balance error", "kWh"),
    "calendar_fade_fraction": Meaning("Calendar fade", "%"),
    "capacity_factor": Meaning("Capacity factor", "%"),
    "capital_cost": Meaning("Capital cost", CURRENCY),
    "change_kwh": Meaning("Change in level", "kWh"),
    "charge_kw": Meaning("Charge", "kW"),
    "charged_kwh": Meaning("Charged", "kWh"),
    "co2_kg": Meaning("CO₂", "kg"),
    "consumption_kwh_per_kg": Meaning("Consumption", "kWh/kg"),
    "cost_per_nm": Meaning("Cost per mile", f"{CURRENCY}/nm"),
    "cost_per_tonne_nm": Meaning("Cost per tonne-mile", f"{CURRENCY}/(t·nm)"),
    "critical_unserved_kwh": Meaning("Critical unserved", "kWh"),
    "curtailed_kw": Meaning("Curtailed", "kW"),
    "curtailed_kwh": Meaning("Curtailed", "kWh"),
    "cycle_fade_fraction": Meaning("Cycle fade", "%"),
    "cycles": Meaning("Cycles", ""),
    "demand_cost": Meaning("Demand cost", CURRENCY),
    "demand_kw": Meaning("Demand", "kW"),
    "designs": Meaning("Designs", ""),
    "discharge_kw": Meaning("Discharge", "kW"),
    "discharged_kwh": Meaning("Discharged", "kWh"),
    "dumped_kw": Meaning("Dumped", "kW"),
    "dumped_kwh": Meaning("Dumped at minimum load", "kWh"),
    "end_kwh": Meaning("Level at the end", "kWh"),
    "energy_cost": Meaning("Energy cost", CURRENCY),
    "energy_kwh": Meaning("Energy", "kWh"),
    "error": Meaning("Error", ""),
    "excess_kw": Meaning("Excess", "kW"),
    "excess_kwh": Meaning("Excess of the fit", "kWh"),
    "export_kw": Meaning("Export", "kW"),
    "export_kwh": Meaning("Export", "kWh"),
    "export_revenue": Meaning("Export revenue", CURRENCY),
    "feasible": Meaning("Feasible", ""),
    "fuel_energy_kwh": Meaning("Fuel energy", "kWh"),
    "fuel_kg": Meaning("Fuel", "kg"),
    "fuel_kg_per_h": Meaning("Fuel", "kg/h"),
    "fuel_l": Meaning("Fuel volume", "L"),
    "genset_hours": Meaning("Genset hours", "h"),
    "genset_starts": Meaning("Genset starts", ""),
    "grid_kwh": Meaning("Grid", "kWh"),
    "health": Meaning("Capacity left", "%"),
    "heat_kw": Meaning("Heat", "kW"),
    "heat_kwh": Meaning("Heat", "kWh"),
    "hydrogen_bought_kg": Meaning("Hydrogen bought", "kg"),
    "hydrogen_kg": Meaning("Hydrogen made", "kg"),
    "hydrogen_used_kg": Meaning("Hydrogen used", "kg"),
    "input_kw": Meaning("Input", "kW"),
    "input_kwh": Meaning("Input", "kWh"),
    "lcoe": Meaning("Cost of energy", f"{CURRENCY}/kWh"),
    "level_kwh": Meaning("Level", "kWh"),
    "levelised_heat_cost": Meaning("Cost of heat", f"{CURRENCY}/kWh"),
    "levelised_hydrogen_cost": Meaning("Cost of hydrogen", f"{CURRENCY}/kg"),
    "load_kwh": Meaning("Load", "kWh"),
    "loss_kw": Meaning("Loss", "kW"),
    "loss_kwh": Meaning("Loss", "kWh"),
    "mean_efficiency": Meaning("Mean efficiency", "%"),
    "npc": Meaning("Net present cost", CURRENCY),
    "output_kw": Meaning("Output", "kW"),
    "output_kwh": Meaning("Output", "kWh"),
    "peak_kw": Meaning("Peak", "kW"),
    "peak_served_kw": Meaning("Peak served", "kW"),
    "period_cost": Meaning("Cost of the period", CURRENCY),
    "pumping_kwh": Meaning("Pumping", "kWh"),
    "rated_kw": Meaning("Rating", "kW"),
    "renewable_fraction": Meaning("Renewable fraction", "%"),
    "renewable_fraction_of_use": Meaning("Renewable share of all power", "%"),
    "replacements": Meaning("Replacements", ""),
    "reserve_hours": Meaning("Hours of reserve", "h"),
    "reserve_short_hours": Meaning("Reserve short", "h"),
    "reverse_kwh": Meaning("Output in reverse", "kWh"),
    "running": Meaning("Sets running", ""),
    "running_cost": Meaning("Running cost", CURRENCY),
    "running_hours": Meaning("Running hours", "h"),
    "served_kw": Meaning("Served", "kW"),
    "served_kwh": Meaning("Served", "kWh"),
    "soc": Meaning("State of charge", "%"),
    "start_kwh": Meaning("Level at the start", "kWh"),
    "start_reason": Meaning("Start reason", ""),
    "starts": Meaning("Starts", ""),
    "starts_for_always_on": Meaning("Starts for always on", ""),
    "starts_for_economy": Meaning("Starts for economy", ""),
    "starts_for_grid_forming": Meaning("Starts to form the grid", ""),
    "starts_for_plan": Meaning("Starts for the plan", ""),
    "starts_for_rotation": Meaning("Starts in turn", ""),
    "stop_reason": Meaning("Stop reason", ""),
    "stops_for_changeover": Meaning("Stops for a changeover", ""),
    "stops_for_charged_stores": Meaning("Stops for charged batteries", ""),
    "stops_for_no_need": Meaning("Stops for lack of need", ""),
    "stops_for_rotation": Meaning("Stops in turn", ""),
    "stops_for_unavailability": Meaning("Stops for unavailability", ""),
    "dark_hours": Meaning("Hours dark", "h"),
    "unformed_hours": Meaning("Hours with no grid former running", "h"),
    "ambient_heat_kw": Meaning("Heat from the surroundings", "kW"),
    "ambient_heat_kwh": Meaning("Heat from the surroundings", "kWh"),
    "starts_for_empty_stores": Meaning("Starts for empty stores", ""),
    "starts_for_high_load": Meaning("Starts for high load", ""),
    "starts_for_least_sets": Meaning("Starts for least sets", ""),
    "starts_for_load": Meaning("Starts for load", ""),
    "starts_for_reserve": Meaning("Starts for reserve", ""),
    "store_change_kwh": Meaning("Change in stores", "kWh"),
    "unmet_demand_kwh": Meaning("Unmet demand of any kind", "kWh"),
    "unserved_fraction": Meaning("Unserved fraction", "%"),
    "unserved_hours": Meaning("Unserved hours", "h"),
    "unserved_kw": Meaning("Unserved", "kW"),
    "unserved_kwh": Meaning("Unserved", "kWh"),
    "used_kw": Meaning("Used", "kW"),
    "well_to_wake_co2e_kg": Meaning("Well-to-wake CO₂e", "kg"),
}


def declare(meanings: Meanings) -> None:
    """A key means one thing in the whole product, since summaries and studies add up and compare by key."""
    for key, new in meanings.items():
        if _declared.setdefault(key, new) != new:
            raise TypeError(f"the key '{key}' is declared as {_declared[key]} already, so it cannot be {new}")


def is_declared(key: str) -> bool:
    return key in _declared


def meaning(key: str, currency: str = CURRENCY) -> Meaning:
    """A key that nothing declares, as in a file of a later release, is shown as it is and without a unit."""
    label, unit = _declared.get(key) or Meaning(key, "")
    return Meaning(label, unit.replace(CURRENCY, currency))


def formatted(value: float | None, unit: str = "") -> str:
    """A figure with sensible digits: whole from 100 up, three significant ones below, and a fraction in %."""
    if value is None:
        return "–"
    value = 100 * value if unit == "%" else value
    if abs(value) < 1e-6:
        return "0"
    if abs(value) >= 99.95 or float(value).is_integer():
        return f"{value:,.0f}"
    return f"{value:.{2 - math.floor(math.log10(abs(value)))}f}"
