"""What forms the grid of each AC island. One that nothing could form is dark."""

import math

from .access import factor
from .combinations import cost_per_h
from .compiling import compiled, inlined
from .links import bar
from .state.equipment import LinkRecord, UnitRecord
from .state.records import FUEL_CELL, NONE, ONLY_WAY_OUT
from .state.tables import Plant

_SURE, _ANY_UNIT, _AVAILABLE, _RUNNING, _STAYING = range(5)
"""The last leaves out the units that only run through their stop delay."""


@compiled
def _has_hydrogen(plant: Plant, cell: LinkRecord) -> bool:
    found = False
    for pool in plant.pools:
        found |= pool.bus == cell.from_bus and pool.sign > 0.0 and pool.limit_kw > plant.control.tolerance_kw
    for link in plant.links:
        found |= link.to_bus == cell.from_bus and link.forward_kind == ONLY_WAY_OUT and link.most_out_kw > 0.0
    return found


@inlined
def _is_running(unit: UnitRecord, by: int) -> bool:
    return unit.committed != 0 and not (unit.idling and by == _STAYING)


@compiled
def _find_formed(plant: Plant, by: int) -> bool:
    """Mark the islands that are formed, and return whether all AC islands are."""
    places = plant.places
    for place in places:
        place.is_formed = 0
    if by == _ANY_UNIT:
        places[plant.units[0].island].is_formed = 1
    for port in plant.ports:
        if port.forms_grid and (port.limit_kw > 0.0 if by >= _AVAILABLE else port.profile == NONE):
            places[places[port.bus].island].is_formed = 1
    for store in plant.stores:
        if store.forms_grid and (factor(plant, store.profile) > 0.0 if by >= _AVAILABLE else store.profile == NONE):
            places[places[store.bus].island].is_formed = 1
    if by >= _AVAILABLE:
        for unit in plant.units:
            places[unit.island].is_formed |= _is_running(unit, by) if by >= _RUNNING else unit.high_kw > 0.0
        for link in plant.links:
            if link.forms_grid and link.most_out_kw > 0.0:
                is_running = link.given_kw > plant.control.tolerance_kw or link.stands_by != 0
                if is_running if by >= _RUNNING else _has_hydrogen(plant, link):
                    places[places[link.to_bus].island].is_formed = 1
    spreading = True
    while spreading:
        spreading = False
        for link in plant.links:
            start, end = places[places[link.from_bus].island], places[places[link.to_bus].island]
            passes = link.forms_forward if start.is_formed else link.forms_backward
            if link.is_closed and start.is_formed != end.is_formed and passes:
                start.is_formed = end.is_formed = 1
                spreading = True
    all_formed = True
    for bus in range(len(places)):
        all_formed &= not plant.buses[bus].is_ac or places[places[bus].island].is_formed != 0
    return all_formed


@compiled
def note_sure_formers(plant: Plant) -> None:
    """Find what spares the search in each step, for as long as the links stay as they are."""
    control = plant.control
    control.is_always_formed = not control.needs_former or _find_formed(plant, _SURE)
    control.any_unit_forms_all = len(plant.units) > 0 and _find_formed(plant, _ANY_UNIT)
    for unit in plant.units:
        control.any_unit_forms_all &= unit.island == plant.units[0].island


@compiled
def darken(plant: Plant) -> None:
    """Nothing gives or takes power in an island that nothing could form."""
    places, control = plant.places, plant.control
    for unit in plant.units:
        if control.any_unit_forms_all and unit.high_kw > 0.0:
            return
    if _find_formed(plant, _AVAILABLE):
        return
    control.withholds = 1
    for bus in range(len(places)):
        places[bus].is_dark = plant.buses[bus].is_ac and not places[places[bus].island].is_formed
    for pool in plant.pools:
        if places[pool.bus].is_dark and pool.sign > 0.0:
            pool.withheld_kw = pool.limit_kw
    for link in plant.links:
        if places[link.from_bus].is_dark or places[link.to_bus].is_dark:
            bar(link)


@compiled
def _is_formed_as_run(plant: Plant, by: int) -> bool:
    for unit in plant.units:
        if plant.control.any_unit_forms_all and _is_running(unit, by):
            return True
    return _find_formed(plant, by)


@compiled
def _call_unit(plant: Plant, from_own_island: bool) -> bool:
    """The island of the unit that idles at the least cost, among those that could serve."""
    places, best, least_cost = plant.places, NONE, math.inf
    for number in plant.unit_order:
        unit = plant.units[number]
        island, system = places[unit.island], places[places[unit.bus].system]
        is_wanted = island.island_lacks_former if from_own_island else system.system_lacks_former
        if is_wanted and unit.high_kw > 0.0 and not island.wants_former:
            cost = cost_per_h(plant, unit, unit.low_kw)
            if cost < least_cost:
                best, least_cost = unit.island, cost
    if best != NONE:
        places[best].wants_former = 1
    return best != NONE


@compiled
def _call_fuel_cell(plant: Plant) -> bool:
    cell = NONE
    for number in range(len(plant.links)):
        link = plant.links[number]
        is_ready = link.forward_kind == FUEL_CELL and link.forms_grid and link.most_out_kw > 0.0 and not link.stands_by
        is_first = cell == NONE or link.name_rank < plant.links[cell].name_rank
        is_wanted = plant.places[plant.places[link.to_bus].system].system_lacks_former
        if is_ready and is_first and is_wanted and _has_hydrogen(plant, link):
            cell = number
    if cell != NONE:
        plant.links[cell].stands_by = 1
    return cell != NONE


@compiled
def call_former(plant: Plant) -> bool:
    """Where load is served with no former running, ask for one. True if the step must be dispatched again.

    It is a unit of such an island, or else a fuel cell of its system, or else any unit of that.
    """
    if _is_formed_as_run(plant, _STAYING):
        return False
    places = plant.places
    for place in places:
        place.island_lacks_former = place.system_lacks_former = 0
    for port in plant.ports:
        place = places[port.bus]
        is_unformed = plant.buses[port.bus].is_ac and not places[place.island].is_formed
        if is_unformed and port.is_load and plant.pools[port.pool].used_kw > 0.0:
            places[place.island].island_lacks_former = places[place.system].system_lacks_former = 1
    return _call_unit(plant, True) or _call_fuel_cell(plant) or _call_unit(plant, False)


@compiled
def book_forming(plant: Plant) -> None:
    places, control = plant.places, plant.control
    if _is_formed_as_run(plant, _RUNNING):
        return
    for port in plant.ports:
        place = places[port.bus]
        if port.is_load and port.limit_kw > 0.0 and plant.buses[port.bus].is_ac:
            place.has_load = 1
    for bus in range(len(places)):
        place = places[bus]
        if place.has_load and place.is_dark:
            plant.buses[bus].dark_hours += control.step_h
        elif place.has_load and not places[place.island].is_formed:
            plant.buses[bus].unformed_hours += control.step_h
        place.has_load = place.is_dark = 0
