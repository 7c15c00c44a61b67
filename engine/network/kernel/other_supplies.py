"""What grids, fuel cells and free sources can do in place of units that a strategy would keep running."""

import math

from .compiling import compiled, inlined
from .state.records import AFTER_UNITS, BEFORE_UNITS, FUEL_CELL, LOAD, SAME_MEDIUM
from .state.tables import Plant
from .state.workspace import A_BATTERY, System
from .stores import goal_kwh


@compiled
def _clear_buses(plant: Plant) -> None:
    for place in plant.places:
        place.offer_kw = place.want_kw = place.outward_kw = place.inward_kw = 0.0


@compiled
def _most_delivered_kw(plant: Plant) -> tuple[float, float]:
    """Of the buses' offers to their wants: as far as the links at either end allow, and without regard to links."""
    places = plant.places
    for link in plant.links:
        forward_kw = link.most_out_kw if link.forward_kind == SAME_MEDIUM else 0.0
        reverse_kw = link.most_out_kw if link.reverse_kind == SAME_MEDIUM else 0.0
        start, end = places[link.from_bus], places[link.to_bus]
        start.outward_kw, start.inward_kw = start.outward_kw + forward_kw, start.inward_kw + reverse_kw
        end.outward_kw, end.inward_kw = end.outward_kw + reverse_kw, end.inward_kw + forward_kw
    offered_kw = wanted_kw = sent_kw = received_kw = 0.0
    for place in places:
        want_kw = max(place.want_kw, 0.0)
        offered_kw, wanted_kw = offered_kw + place.offer_kw, wanted_kw + want_kw
        sent_kw += min(place.offer_kw, want_kw + place.outward_kw)
        received_kw += min(want_kw, place.offer_kw + place.inward_kw)
    return min(sent_kw, received_kw), min(offered_kw, wanted_kw)


@compiled
def _others_charge(plant: Plant, system_number: int) -> bool:
    """Whether a grid that charges can carry the load, or free sources that and all that the batteries can take."""
    places, has_grid, offered_kw, wanted_kw = plant.places, False, 0.0, 0.0
    _clear_buses(plant)
    for number in plant.counted_pools[0 : plant.control.counted_count]:
        pool = plant.pools[number]
        if pool.system == system_number and pool.charges:
            places[pool.bus].offer_kw += pool.limit_kw - pool.withheld_kw
            offered_kw += pool.limit_kw - pool.withheld_kw
            has_grid |= pool.limit_kw > 0.0 and not pool.is_renewable
        elif pool.system == system_number and pool.role == LOAD and pool.is_electric:
            places[pool.bus].want_kw += pool.limit_kw
            wanted_kw += pool.limit_kw
    for store in plant.stores:
        if store.is_battery and not (has_grid or store.is_ashore):
            charge_kw = store.can_charge_kw if plant.pools[store.charge_pool].system == system_number else 0.0
            places[store.bus].want_kw += charge_kw
            wanted_kw += charge_kw
    tolerance_kw = plant.control.tolerance_kw
    return offered_kw > wanted_kw + tolerance_kw and _most_delivered_kw(plant)[0] >= wanted_kw - tolerance_kw


@compiled
def _net_load_kw(plant: Plant, system_number: int) -> float:
    load_kw = 0.0
    for number in plant.counted_pools[0 : plant.control.counted_count]:
        pool = plant.pools[number]
        if pool.system == system_number and pool.is_electric and pool.role != AFTER_UNITS:
            load_kw -= pool.sign * (pool.limit_kw - pool.withheld_kw)
    return load_kw


@compiled
def is_charging(plant: Plant, system: System, system_number: int) -> bool:
    """Whether a battery is short of the strategy's goal. One that took nothing from an idle unit cannot be reached."""
    control, was_busy, is_short = plant.control, False, False
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        at_target = unit.last_output_kw >= control.target_load * unit.high_kw - control.tolerance_kw
        was_busy |= unit.running != 0 and at_target and plant.places[unit.bus].reaches & A_BATTERY != 0
    # Beside a grid or a fuel cell, a unit whose whole target goes to the load would never get to charge.
    if was_busy and system.other_supplies_kw > control.tolerance_kw:
        was_busy = _net_load_kw(plant, system_number) < control.target_load * system.running_kw - control.tolerance_kw
    for store in plant.stores:
        if store.is_battery and not store.is_ashore and plant.pools[store.charge_pool].system == system_number:
            is_short |= store.level_kwh < goal_kwh(plant, store) and (store.charging != 0 or was_busy)
    return is_short and not _others_charge(plant, system_number)


@inlined
def _cells_kw(plant: Plant, system_number: int, hydrogen_kw: float, as_run: bool) -> float:
    """What the system's fuel cells gave in the last trial, or else could give, from no more than this hydrogen."""
    cells_kw, efficiency = 0.0, 1.0
    for link in plant.links[0 : len(plant.links) if hydrogen_kw > 0.0 else 0]:
        is_here = plant.places[plant.places[link.to_bus].system].system_number == system_number
        if link.forward_kind == FUEL_CELL and is_here:
            cells_kw += link.given_kw if as_run else link.most_out_kw
            efficiency = min(efficiency, 1.0 if as_run else link.rated_efficiency)
    return min(cells_kw, hydrogen_kw * efficiency)


@compiled
def _let_through_kw(plant: Plant, system_number: int) -> float:
    """What links let through from the grids and fuel cells to the loads. Infinite if none stands in the way."""
    places = plant.places
    _clear_buses(plant)
    for number in plant.counted_pools[0 : plant.control.counted_count]:
        pool = plant.pools[number]
        if pool.system == system_number and pool.is_electric:
            place, limit_kw = places[pool.bus], pool.limit_kw - pool.withheld_kw
            place.want_kw += limit_kw if pool.role == LOAD else -limit_kw if pool.role == BEFORE_UNITS else 0.0
            place.offer_kw += limit_kw if pool.role == AFTER_UNITS and not pool.is_store else 0.0
    for link in plant.links:
        if link.forward_kind == FUEL_CELL and places[places[link.to_bus].system].system_number == system_number:
            places[link.to_bus].offer_kw += link.most_out_kw
    through_kw, unhindered_kw = _most_delivered_kw(plant)
    return through_kw if through_kw < unhindered_kw - plant.control.tolerance_kw else math.inf


@inlined
def add_up_other_supplies(plant: Plant, system: System, system_number: int) -> None:
    grids_kw = hydrogen_kw = 0.0
    for number in plant.counted_pools[0 : plant.control.counted_count]:
        pool = plant.pools[number]
        if pool.role == AFTER_UNITS and pool.system == system_number:
            grids_kw += pool.limit_kw - pool.withheld_kw if pool.is_electric and not pool.is_store else 0.0
            hydrogen_kw += 0.0 if pool.is_electric else pool.limit_kw
    system.other_supplies_kw = grids_kw + _cells_kw(plant, system_number, hydrogen_kw, False)
    if system.other_supplies_kw > 0.0 and len(plant.links):
        system.other_supplies_kw = min(system.other_supplies_kw, _let_through_kw(plant, system_number))


@compiled
def _note_loss(plant: Plant, system_number: int) -> None:
    loss_kw = 0.0
    for link in plant.links:
        is_here = plant.places[plant.places[link.to_bus].system].system_number == system_number
        loss_kw += link.drawn_kw - link.given_kw if is_here and link.forward_kind == SAME_MEDIUM else 0.0
    plant.systems[system_number].loss_kw = loss_kw


@inlined
def note_backup(plant: Plant) -> None:
    """The power that the loads took from the supplies after loaded units. Of hydrogen, what fuel cells made of it."""
    for system_number in range(plant.control.system_count):
        power_kw = hydrogen_kw = 0.0
        for number in plant.counted_pools[0 : plant.control.counted_count]:
            pool = plant.pools[number]
            if pool.role == AFTER_UNITS and pool.system == system_number:
                power_kw += pool.used_kw if pool.is_electric else 0.0
                hydrogen_kw += 0.0 if pool.is_electric else pool.used_kw
        plant.systems[system_number].backup_kw = power_kw + _cells_kw(plant, system_number, hydrogen_kw, True)
        if plant.systems[system_number].remembers:
            _note_loss(plant, system_number)
