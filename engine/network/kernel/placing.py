"""Judging a trial where the units are on several nodes, so that it matters which of them run and not only how many."""

import math

from .combinations import cost_per_h, forget_costs, suffices
from .compiling import compiled, inlined
from .flows.routing import reach_upstream
from .state.equipment import UnitRecord
from .state.records import (
    FOR_HIGH_LOAD,
    FOR_LEAST_SETS,
    LOAD,
    NONE,
)
from .state.tables import Plant
from .state.workspace import (
    A_BATTERY,
    A_LOAD,
    ELIGIBLE,
    HELD,
    MOST_COMBINATIONS,
    PREFERRED,
    UNAVAILABLE,
    WAITING,
    System,
)

AFTER_LOSSES = 0.85
"""Of what running units gave, the share that is taken to be needed wherever the units stand."""
_WELL_PLACED = 0.5
A_LITTLE_MORE = 1.0 + 1e-9


@inlined
def kept_kw(plant: Plant, system: System, load_kw: float, gross_kw: float, reaches: int) -> float:
    """The capacity below which running units are not stopped: by the stop load, or for the strategy."""
    control = plant.control
    keep_kw = load_kw / control.stop_load if load_kw > control.tolerance_kw else 0.0
    if system.is_charging and reaches & A_BATTERY:
        return max(keep_kw, gross_kw / control.target_load * A_LITTLE_MORE + 2.0 * control.tolerance_kw)
    if control.stays_for_load and system.has_target and reaches & A_LOAD:
        return max(keep_kw, (gross_kw - system.other_supplies_kw) / control.target_load)
    return keep_kw


@compiled
def note_reach(plant: Plant, with_every_load: bool) -> None:
    """What each bus's power can flow to, since one-way links may shut a unit off. Loads count if they are on."""
    places = plant.places
    for place in places:
        place.reaches = 0
    for store in plant.stores:
        places[store.bus].reaches |= A_BATTERY if store.is_battery and not store.is_ashore else 0
    for pool in plant.pools:
        places[pool.bus].reaches |= A_LOAD if pool.role == LOAD and (with_every_load or pool.limit_kw > 0.0) else 0
    is_spreading = True
    while is_spreading:
        is_spreading = False
        for link in plant.links:
            start, end = places[link.from_bus], places[link.to_bus]
            upstream = end.reaches & ~start.reaches if link.is_closed and link.forward_kind else 0
            downstream = start.reaches & ~end.reaches if link.is_closed and link.reverse_kind else 0
            start.reaches, end.reaches = start.reaches | upstream, end.reaches | downstream
            is_spreading |= upstream | downstream != 0


@compiled
def _note_cut_off(plant: Plant, system: System) -> None:
    """No more power could reach the nodes around a shortage, so their own units must give what they gave."""
    units, places, members = plant.units, plant.places, plant.unit_order[system.first : system.end]
    for place in places:
        place.is_reached = 0
    for number in members:
        unit = units[number]
        places[unit.node].is_reached |= not unit.committed and unit.load_kw > plant.control.tolerance_kw
    reach_upstream(plant)
    load_kw, node, is_one_node = 0.0, NONE, True
    for number in members:
        unit = units[number]
        unit.is_cut_off = places[unit.node].is_reached
        if unit.is_cut_off:
            load_kw += unit.load_kw if unit.load_kw > unit.target_kw * unit.committed else 0.0
            is_one_node, node = is_one_node and node in (NONE, unit.node), unit.node
    system.cut_off_kw = load_kw if is_one_node else AFTER_LOSSES * load_kw


@compiled
def _best_to_call(plant: Plant, system: System) -> int:
    """On the node that lacks most, the stopped unit that gives that power at the least cost for each kWh."""
    best, most_kw, least_cost = NONE, 0.0, math.inf
    for number in plant.unit_order[system.first : system.end]:
        unit, lacking_kw = plant.units[number], plant.places[plant.units[number].node].load_kw
        if unit.committed or unit.duty == HELD or unit.called_kw <= 0.0 or lacking_kw <= 0.0:
            continue
        given_kw = min(lacking_kw, unit.high_kw)
        cost = cost_per_h(plant, unit, max(given_kw, unit.low_kw)) / given_kw
        is_beside_best = best != NONE and unit.node == plant.units[best].node
        if cost * A_LITTLE_MORE < least_cost if is_beside_best else lacking_kw > most_kw * A_LITTLE_MORE:
            best, most_kw, least_cost = number, lacking_kw, cost
    return best


@compiled
def _hold_most_called(plant: Plant, system: System) -> None:
    """Start units where most was lacking, until they make up for it all. Those that were well placed stay."""
    units, places, members = plant.units, plant.places, plant.unit_order[system.first : system.end]
    lacking_kw = 0.0
    for number in members:
        unit = units[number]
        lacking_kw += 0.0 if unit.committed else unit.called_kw
        if unit.committed and unit.duty == ELIGIBLE and unit.called_kw > _WELL_PLACED * unit.high_kw:
            unit.duty = PREFERRED
    for number in members:
        places[units[number].node].load_kw = 0.0
    for number in members:
        places[units[number].node].load_kw += 0.0 if units[number].committed else units[number].called_kw
    while lacking_kw > 0.0:
        best = _best_to_call(plant, system)
        if best == NONE:
            break
        units[best].duty = HELD
        lacking_kw -= units[best].high_kw
        places[units[best].node].load_kw -= units[best].high_kw


@compiled
def _follow_calls(plant: Plant, system: System) -> bool:
    """Change the duties after a trial that drew on stopped units, and return whether any changed."""
    units, pools, members = plant.units, plant.pools, plant.unit_order[system.first : system.end]
    tolerance_kw, priority, changed = plant.control.tolerance_kw, -math.inf, False
    for number in members:
        pools[pools[units[number].standby_pool].lead].called_kw = 0.0
    for number in members:
        unit = units[number]
        if not unit.committed and unit.called_kw > 0.0:
            pools[pools[unit.standby_pool].lead].called_kw += unit.called_kw
            priority = max(priority, unit.priority)
    moves_on = priority > system.priority
    # With too many combinations to try, units start where they were called, once there is enough capacity in all.
    is_local = system.is_stuck or (not system.remembers and not moves_on and suffices(plant, system))
    system.priority = max(system.priority, priority)
    if is_local:
        plant.control.is_search_cut_short |= system.has_rivals and not system.remembers
        _hold_most_called(plant, system)
        return True
    for number in members:
        unit, duty = units[number], units[number].duty
        lead = pools[pools[unit.standby_pool].lead]
        is_called = not unit.committed and duty != UNAVAILABLE and lead.called_kw > tolerance_kw
        if is_called and unit.priority < system.priority:
            lead.called_kw -= unit.high_kw
            unit.duty = HELD if duty == PREFERRED else PREFERRED
        elif duty == ELIGIBLE and unit.committed and moves_on:
            unit.duty = PREFERRED if unit.called_kw > 0.0 else WAITING
        elif moves_on and WAITING <= duty <= ELIGIBLE:
            unit.duty = ELIGIBLE if unit.priority == system.priority else WAITING
        changed |= unit.duty != duty
    return changed


@compiled
def _is_shut_in(plant: Plant, system: System, unit: UnitRecord) -> bool:
    """Whether free power on its node is left over while its island burns fuel, so that it could relieve nothing."""
    has_surplus = burns_fuel = False
    for pool in plant.pools:
        has_surplus |= pool.is_renewable != 0 and pool.node == unit.node and pool.room_kw > plant.control.tolerance_kw
    for number in plant.unit_order[system.first : system.end]:
        other = plant.units[number]
        burns_fuel |= other.island == unit.island and other.load_kw > other.low_kw + plant.control.tolerance_kw
    return has_surplus and burns_fuel


@inlined
def _island_failure(plant: Plant, system: System, unit: UnitRecord) -> int:
    """Why the stopped unit's island needs it, or zero."""
    island, control = plant.places[unit.island], plant.control
    if island.count < island.least_sets:
        return FOR_LEAST_SETS
    is_overloaded = island.load_kw > control.start_load * island.capacity_kw + control.tolerance_kw
    keep_kw = kept_kw(plant, system, island.load_kw, island.load_kw + system.backup_kw, plant.places[unit.bus].reaches)
    is_kept = unit.running and island.capacity_kw + control.tolerance_kw < min(keep_kw, island.running_kw)
    return FOR_HIGH_LOAD if (is_overloaded or is_kept) and not _is_shut_in(plant, system, unit) else 0


@compiled
def _hold_for_islands(plant: Plant, system: System) -> int:
    """Check the rules of each island. Returns 0 if they hold, 1 if not, and 2 if that has changed some duties."""
    units, places, members = plant.units, plant.places, plant.unit_order[system.first : system.end]
    for number in members:
        island = places[units[number].island]
        island.count, island.load_kw, island.capacity_kw, island.running_kw, island.is_held = 0, 0.0, 0.0, 0.0, 0
    for number in members:
        unit, island = units[number], places[units[number].island]
        island.count += unit.committed
        island.load_kw += unit.load_kw
        island.capacity_kw += unit.high_kw * unit.committed
        island.running_kw += unit.high_kw * unit.running
    if plant.control.stays_for_load:
        note_reach(plant, False)
    outcome = 0
    for number in members:
        unit, island = units[number], places[units[number].island]
        reason = _island_failure(plant, system, unit) if not unit.committed and unit.duty != UNAVAILABLE else 0
        unit.is_missed = reason != 0
        if reason:
            system.failure = reason
            island.count += 1
            island.capacity_kw += unit.high_kw
            if unit.duty == ELIGIBLE and system.remembers and not system.is_stuck:
                outcome = max(outcome, 1)
            else:
                unit.duty, island.is_held, outcome = HELD, 1, 2
    for number in members:
        unit = units[number]
        if (unit.committed or unit.is_missed) and unit.duty == ELIGIBLE and places[unit.island].is_held:
            unit.duty = PREFERRED
    return outcome


@compiled
def _keep_turns(plant: Plant, system: System) -> None:
    """No unit gets a firmer duty than an equal beside it whose turn comes first, or they would swap at every step."""
    for position in range(system.end - 1, system.first, -1):
        unit, before = plant.units[plant.unit_order[position]], plant.units[plant.unit_order[position - 1]]
        is_equal = before.group == unit.group and before.node == unit.node
        if is_equal and before.duty != UNAVAILABLE and not unit.required:
            before.duty = max(before.duty, unit.duty)


@compiled
def judge_on_several_nodes(plant: Plant, system_number: int, drew_on_standby: bool) -> bool:
    system = plant.systems[system_number]
    known = MOST_COMBINATIONS * system_number + system.combination
    # Nothing better than a combination that has failed before was found.
    system.is_stuck = system.remembers and plant.known_costs[known] == math.inf
    if drew_on_standby:
        if system.remembers:
            _note_cut_off(plant, system)
        changed = _follow_calls(plant, system)
    else:
        outcome = _hold_for_islands(plant, system)
        if outcome == 0:
            return True
        changed = outcome == 2
    if changed:
        _keep_turns(plant, system)
    if system.remembers and changed:
        forget_costs(plant, system_number)
    elif system.remembers:
        plant.known_costs[known] = math.inf
    return False
