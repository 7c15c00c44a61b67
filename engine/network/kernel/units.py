"""Units through a step. A running one offers its minimum, the load that the strategy aims at, and the rest."""

from .access import factor, part, write
from .compiling import compiled, inlined
from .curves import x_at, y_at
from .state.equipment import UnitRecord
from .state.records import FOR_ALWAYS_ON, FOR_LOAD, FOR_PLAN, NONE
from .state.tables import Plant
from .state.workspace import System

_SLACK_H = 1e-6


@inlined
def fuel_kg_per_h(plant: Plant, unit: UnitRecord, output_kw: float) -> float:
    return y_at(plant, unit.first_point, unit.last_point, output_kw)


@compiled
def _limit_to_fuel(plant: Plant, unit: UnitRecord) -> None:
    """Lower the unit's limit to what the fuel that is left gives in this step."""
    most_kg_per_h = plant.control.fuel_left_kg / plant.control.step_h
    if fuel_kg_per_h(plant, unit, unit.low_kw) >= most_kg_per_h:
        unit.high_kw = unit.low_kw = 0.0
    elif fuel_kg_per_h(plant, unit, unit.high_kw) > most_kg_per_h:
        unit.high_kw = x_at(plant, unit.first_point, unit.last_point, most_kg_per_h)


@inlined
def open_units(plant: Plant) -> None:
    control = plant.control
    for unit in plant.units:
        available, had_kw, was_required = factor(plant, unit.profile), unit.high_kw, unit.required
        if (unit.stop_s < unit.least_stop_s and not unit.running) or unit.hours + _SLACK_H >= unit.hours_to_failure:
            available = 0.0
        unit.stopped_for_heat = 0
        unit.high_kw, unit.low_kw = unit.rated_kw * available, unit.minimum_kw * available
        if control.stops_at_unserved and unit.high_kw > 0.0:
            _limit_to_fuel(plant, unit)
        unit.target_kw, unit.required = max(control.target_load * unit.high_kw, unit.low_kw), 0
        if unit.running and unit.run_s < unit.least_run_s:
            unit.required = FOR_LOAD
        if unit.plan_profile != NONE and factor(plant, unit.plan_profile) > 0.0:
            unit.target_kw = min(max(factor(plant, unit.plan_profile), unit.low_kw), unit.high_kw)
            unit.required = FOR_PLAN
        if unit.always_on:
            unit.required = FOR_ALWAYS_ON
        control.units_changed |= (had_kw != unit.high_kw) | (was_required != unit.required)


@inlined
def offer_units(plant: Plant, system: System) -> None:
    """While the search goes on, the stopped units are offered too, after everything else."""
    pools, units, members = plant.pools, plant.units, plant.unit_order[system.first : system.end]
    for number in members:
        unit = units[number]
        unit.tried = unit.committed
        if unit.committed:
            pools[unit.minimum_pool].limit_kw += unit.low_kw
            pools[unit.target_pool].limit_kw += unit.target_kw - unit.low_kw
            pools[unit.spare_pool].limit_kw += unit.high_kw - unit.target_kw
        elif not system.is_settled:
            pools[unit.standby_pool].limit_kw += unit.high_kw


@inlined
def withdraw_units(plant: Plant) -> None:
    pools = plant.pools
    for unit in plant.units:
        pools[unit.minimum_pool].limit_kw = pools[unit.target_pool].limit_kw = 0.0
        pools[unit.spare_pool].limit_kw = pools[unit.standby_pool].limit_kw = 0.0


@inlined
def drawn_kw(plant: Plant, unit: UnitRecord) -> float:
    """What the transfers so far have taken from it."""
    pools = plant.pools
    if not unit.committed:
        return part(pools[unit.standby_pool], unit.high_kw)
    below_kw = part(pools[unit.minimum_pool], unit.low_kw) + part(pools[unit.target_pool], unit.target_kw - unit.low_kw)
    return below_kw + part(pools[unit.spare_pool], unit.high_kw - unit.target_kw)


@compiled
def _book_change(plant: Plant, unit: UnitRecord) -> None:
    plant.control.steady_steps, plant.control.turns_due_s = 0, 0.0
    unit.called_s = (unit.called_s + plant.control.step_s) * unit.starting
    unit.idle_s = (unit.idle_s + plant.control.step_s) * unit.idling
    if unit.committed == unit.running:
        return
    if unit.committed:
        unit.starts[unit.start_reason] += 1.0
    else:
        unit.stops[unit.stop_reason] += 1.0
    row = unit.start_reason_row if unit.committed else unit.stop_reason_row
    if plant.control.keeps_series:
        column = row * plant.control.period_steps + plant.control.step
        plant.outputs[column] = unit.start_reason if unit.committed else unit.stop_reason
    unit.running, unit.run_s, unit.stop_s = unit.committed, 0, 0


@inlined
def book_units(plant: Plant) -> None:
    control, step_h, step_s = plant.control, plant.control.step_h, plant.control.step_s
    for unit in plant.units:
        if (unit.committed ^ unit.running) | unit.starting | unit.idling | unit.called_s | unit.idle_s:
            _book_change(plant, unit)
        unit.last_output_kw = unit.output_kw
        if not unit.committed:
            unit.stop_s += step_s
            continue
        dumped_kw = unit.low_kw - part(plant.pools[unit.minimum_pool], unit.low_kw)
        dumped_kw = dumped_kw if dumped_kw > control.tolerance_kw else 0.0
        burnt_kg_per_h = fuel_kg_per_h(plant, unit, unit.output_kw)
        plant.buses[unit.bus].net_kw += unit.output_kw - dumped_kw
        unit.energy_kwh += unit.output_kw * step_h
        unit.dumped_kwh += dumped_kw * step_h
        unit.fuel_kg += burnt_kg_per_h * step_h
        control.fuel_left_kg -= burnt_kg_per_h * step_h
        unit.hours += step_h
        unit.run_s += step_s
        unit.total_run_s += step_s
        write(plant, unit.output_row, unit.output_kw)
        write(plant, unit.dumped_row, dumped_kw)
        write(plant, unit.fuel_row, burnt_kg_per_h)
        write(plant, unit.running_row, 1.0)
