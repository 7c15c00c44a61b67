"""Sorting the units into systems, and within each into the order in which they are considered."""

import math

from .compiling import compiled
from .state.equipment import UnitRecord
from .state.records import AFTER_UNITS, NONE, OTHER
from .state.tables import Plant
from .state.workspace import MOST_COMBINATIONS, MOST_PLACINGS, System

_FEW_BOARDS = 4


@compiled
def _comes_before(plant: Plant, one: UnitRecord, other: UnitRecord) -> bool:
    one_system, other_system = plant.places[one.bus].system, plant.places[other.bus].system
    if one_system != other_system:
        return one_system < other_system
    if one.priority != other.priority:
        return one.priority < other.priority
    if one.full_load_cost != other.full_load_cost:
        return one.full_load_cost < other.full_load_cost
    if one.model != other.model:
        return one.model < other.model
    return one.group < other.group


@compiled
def _sort_units(plant: Plant) -> None:
    """Until they are grouped, `group` holds the lowest rank by name among the units on the same node."""
    units, order, places = plant.units, plant.unit_order, plant.places
    for unit in units:
        unit.node, unit.island = places[unit.bus].node, places[unit.bus].island
        places[unit.node].count = len(units)
    for unit in units:
        places[unit.node].count = min(places[unit.node].count, unit.name_rank)
    for number in range(len(units)):
        units[number].group = places[units[number].node].count
        position = number
        while position and _comes_before(plant, units[number], units[order[position - 1]]):
            order[position] = order[position - 1]
            position -= 1
        order[position] = number


@compiled
def _form_groups(plant: Plant, system: System, by_node: bool) -> float:
    """Number the groups of interchangeable units, and return how many combinations they make."""
    units, order = plant.units, plant.unit_order
    combinations, group = 1.0, system.first
    for position in range(system.first, system.end):
        unit, first = units[order[position]], units[order[group]]
        if unit.model != first.model or unit.priority != first.priority or (by_node and unit.node != first.node):
            combinations *= position - group + 1 if first.rated_kw > 0.0 else 1
            group = position
        unit.group = group
    return combinations * (system.end - group + 1 if units[order[group]].rated_kw > 0.0 else 1)


@compiled
def _group_count(plant: Plant, system: System) -> int:
    count = 0
    for position in range(system.first, system.end):
        unit = plant.units[plant.unit_order[position]]
        count += unit.group == position and unit.rated_kw > 0.0
    return count


@compiled
def _most_at_one_priority(plant: Plant, system: System) -> float:
    """Of combinations, once the groups are formed."""
    most = combinations = 1.0
    for position in range(system.first, system.end):
        unit = plant.units[plant.unit_order[position]]
        if position > system.first and unit.priority != plant.units[plant.unit_order[position - 1]].priority:
            combinations = 1.0
        if unit.rated_kw > 0.0:
            before = position - unit.group
            combinations = combinations / (before + 1) * (before + 2)
        most = max(most, combinations)
    return most


@compiled
def _has_unequal_units(plant: Plant, system: System) -> bool:
    """Of the same priority."""
    before, found = NONE, False
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        if unit.rated_kw > 0.0:
            if before != NONE:
                found |= unit.priority == plant.units[before].priority and unit.model != plant.units[before].model
            before = number
    return found


@compiled
def _has_backup(plant: Plant, system_bus: int) -> bool:
    """Whether anything could take the load from a running unit, or be charged by it."""
    found = False
    for store in plant.stores:
        is_for_power = plant.pools[store.discharge_pool].role != OTHER
        found |= plant.places[store.bus].system == system_bus and store.capacity_kwh > 0.0 and is_for_power
    for port in plant.ports:
        is_backup = plant.pools[port.pool].role == AFTER_UNITS and port.power_kw > 0.0
        found |= plant.places[port.bus].system == system_bus and is_backup
    return found


@compiled
def _describe(plant: Plant, system: System) -> None:
    units, members = plant.units, plant.unit_order[system.first : system.end]
    first = units[members[0]]
    for number in members:
        first = first if first.rated_kw > 0.0 else units[number]
    system.bus = first.bus
    system.is_compact = system.shares_itself = system.is_one_node = 1
    for number in members:
        unit = units[number]
        system.is_compact &= unit.node == first.node or unit.rated_kw == 0.0
        system.shares_itself &= unit.minimum_kw * first.rated_kw == first.minimum_kw * unit.rated_kw
        system.shares_itself &= unit.priority == first.priority or unit.spare_pool == first.spare_pool
        system.shares_itself &= unit.rated_kw > 0.0
    system.shares_itself &= system.is_compact and not plant.control.planned
    for node in plant.nodes[0 : plant.control.node_count]:
        system.is_one_node &= node == first.node or plant.places[node].system != plant.places[first.node].system
    combinations, most = _form_groups(plant, system, not system.is_compact), MOST_PLACINGS
    if _has_unequal_units(plant, system):
        combinations, most = _most_at_one_priority(plant, system), MOST_COMBINATIONS
        plant.control.is_search_cut_short |= combinations > most
    elif _group_count(plant, system) <= _FEW_BOARDS:
        most = MOST_COMBINATIONS
    system.remembers = not system.is_compact and combinations <= most
    system.combinations = int(combinations) if system.remembers else 0
    _form_groups(plant, system, system.remembers != 0)

    system.is_one_group = system.is_compact and not plant.control.stops_at_unserved
    for number in members:
        system.is_one_group &= units[number].group == first.group and units[number].profile == NONE
    system.has_target = plant.control.target_load > 0.0 and _has_backup(plant, plant.places[first.bus].system)
    system.has_rivals, level_first = 0, 0
    for position in range(len(members)):
        unit = units[members[position]]
        unit.has_rivals = 0
        if unit.priority != units[members[level_first]].priority:
            level_first = position
        elif position and (
            unit.group != units[members[level_first]].group or position - level_first + 1 >= unit.gainful_count
        ):
            system.has_rivals = 1
            for number in members[level_first : position + 1]:
                units[number].has_rivals = 1

    # A unit that spares a battery's energy frees reserve beyond its own rating.
    system.reserve_factor = 1.0
    for store in plant.stores:
        if store.reserve_h > 0.0:
            system.reserve_factor = min(system.reserve_factor, 1.0 / (1.0 + plant.control.step_h / store.reserve_h))


@compiled
def arrange_units(plant: Plant) -> None:
    _sort_units(plant)
    control = plant.control
    control.system_count = control.has_unlike_rivals = 0
    for position in range(len(plant.units)):
        place = plant.places[plant.places[plant.units[plant.unit_order[position]].bus].system]
        if place.system_number == NONE:
            place.system_number = control.system_count
            plant.systems[control.system_count].first = position
            control.system_count += 1
        plant.systems[place.system_number].end = position + 1
    for system in plant.systems[0 : control.system_count]:
        _describe(plant, system)
        first, last = plant.units[plant.unit_order[system.first]], plant.units[plant.unit_order[system.end - 1]]
        control.has_unlike_rivals |= system.has_rivals and first.group != last.group


@compiled
def take_turns(plant: Plant) -> None:
    """Within each group, put the units that have run least first. A running unit keeps its place for a while."""
    units, order = plant.units, plant.unit_order
    for position in range(len(order)):
        number = order[position]
        unit = units[number]
        unit.wear_s = unit.total_run_s - (plant.control.rotation_s if unit.running or unit.called_s else 0.0)
        while position > unit.group:
            before = units[order[position - 1]]
            if before.wear_s < unit.wear_s or (before.wear_s == unit.wear_s and before.name_rank < unit.name_rank):
                break
            order[position], order[position - 1] = order[position - 1], number
            position -= 1
            plant.control.units_changed = 1
    # Until a unit starts or stops, only a running one can lose its place, to a stopped one behind it.
    due_s = 0.0 if plant.control.has_unlike_rivals else math.inf
    for position in range(1, len(order)):
        before, unit = units[order[position - 1]], units[order[position]]
        if before.group == unit.group and before.running > unit.running:
            due_s = min(due_s, unit.wear_s - before.wear_s)
    plant.control.turns_due_s = due_s
