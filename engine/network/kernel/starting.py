"""Carrying out the chosen combination: the delays, and the reason for each start and stop."""

import math

from .access import factor
from .combinations import add_up
from .compiling import compiled, inlined
from .holding_back import lasting_kw
from .state.equipment import UnitRecord
from .state.records import (
    AS_CHARGED,
    AS_NOT_NEEDED,
    AS_RELIEVED,
    AS_REPLACED,
    AS_UNAVAILABLE,
    FOR_ALWAYS_ON,
    FOR_ECONOMY,
    FOR_EMPTY_STORES,
    FOR_GRID_FORMING,
    FOR_HIGH_LOAD,
    FOR_LEAST_SETS,
    FOR_LOAD,
    FOR_RESERVE,
    FOR_ROTATION,
    LOAD,
    NONE,
)
from .state.tables import Plant
from .state.workspace import System


@compiled
def _batteries_are(plant: Plant, unit: UnitRecord, charging: bool) -> bool:
    """Whether its system has batteries, and all were charging in the last step, or else all are nearly empty."""
    places, system_bus, load_kw = plant.places, plant.places[unit.bus].system, 0.0
    for pool in plant.pools[0 : 0 if charging else len(plant.pools)]:
        load_kw += pool.limit_kw if pool.role == LOAD and places[pool.bus].system == system_bus else 0.0
    batteries = found = 0
    for store in plant.stores:
        if store.is_battery and store.discharge_kw and places[store.bus].system == system_bus:
            is_low = lasting_kw(store, plant.control.bridging_steps) < min(store.discharge_kw, load_kw)
            batteries += 1
            found += store.charging if charging else is_low
    return batteries > 0 and found == batteries


@compiled
def _changeover(plant: Plant, system: System, unit: UnitRecord) -> int:
    """FOR_ROTATION if an equal makes the opposite change, FOR_ECONOMY if another unit does, and otherwise zero."""
    found = 0
    for number in plant.unit_order[system.first : system.end]:
        other = plant.units[number]
        if other.chosen == unit.running and other.running == unit.chosen and other.high_kw > 0.0:
            found = max(found, FOR_ROTATION if other.model == unit.model else FOR_ECONOMY)
    return found


@compiled
def _reason_beyond_the_sums(plant: Plant, system: System, unit: UnitRecord) -> int:
    """The running units had capacity enough in all. On several nodes, they may still have fallen short."""
    replaces_later = False
    for number in plant.unit_order[system.first : system.end]:
        other = plant.units[number]
        replaces_later |= other.running > other.chosen and other.priority > unit.priority
    if system.must_start and not system.is_compact and not replaces_later:
        return FOR_RESERVE if system.trials <= 2 and system.firm_kw > 0.0 else system.failure
    return _changeover(plant, system, unit) or (system.failure if system.trials > 1 else FOR_ECONOMY)


@compiled
def _explain_starts(plant: Plant, system: System) -> None:
    """Each by what the units that ran already, and those explained before it, would have lacked."""
    units, places, control = plant.units, plant.places, plant.control
    members, capacity_kw = plant.unit_order[system.first : system.end], system.running_kw + control.tolerance_kw
    is_timetabled = control.mode_change_profile != NONE and not control.stops_at_unserved
    mode_changes = is_timetabled and factor(plant, control.mode_change_profile) > 0.0
    for number in members:
        places[units[number].island].count = 0
    for number in members:
        places[units[number].island].count += units[number].running and units[number].high_kw > 0.0
    for number in members:
        unit, island = units[number], places[units[number].island]
        if not unit.committed or unit.running:
            continue
        if unit.required:
            reason = unit.required
        elif system.need_kw > capacity_kw:
            is_first = capacity_kw == control.tolerance_kw
            reason = FOR_EMPTY_STORES if is_first and _batteries_are(plant, unit, False) else FOR_LOAD
        elif island.count < island.least_sets:
            reason = FOR_GRID_FORMING if island.wants_former and not island.count else FOR_LEAST_SETS
        elif system.need_kw > control.start_load * capacity_kw:
            reason = FOR_HIGH_LOAD
        elif system.firm_kw > capacity_kw - min(system.largest_kw, system.running_kw):
            reason = FOR_RESERVE
        else:
            reason = _reason_beyond_the_sums(plant, system, unit)
        if not unit.called_s or not control.steps_done:
            unit.start_reason = reason
        # The crew knows when the mode will change, and has the units ready.
        is_foreseen = reason == FOR_ALWAYS_ON or island.count < island.least_sets or mode_changes
        unit.starting = not is_foreseen and unit.called_s + control.step_s <= control.start_delay_s
        capacity_kw += unit.high_kw
        island.count += 1


@compiled
def _start_and_stop(plant: Plant, system: System) -> bool:
    units, control, members = plant.units, plant.control, plant.unit_order[system.first : system.end]
    for number in members:
        units[number].chosen = units[number].committed
    _explain_starts(plant, system)
    any_starting = changed = False
    for number in members:
        any_starting |= units[number].starting != 0
    for number in members:
        unit = units[number]
        if unit.running and not unit.chosen:
            changeover = _changeover(plant, system, unit)
            if unit.high_kw == 0.0:
                unit.stop_reason = AS_UNAVAILABLE
            elif changeover:
                unit.stop_reason = AS_RELIEVED if changeover == FOR_ROTATION else AS_REPLACED
            elif not unit.idle_s:
                unit.stop_reason = AS_CHARGED if _batteries_are(plant, unit, True) else AS_NOT_NEEDED
            # It runs on until the unit that replaces it is online, and then through its stop delay.
            unit.idling = (
                unit.high_kw > 0.0 and not any_starting and unit.idle_s + control.step_s <= control.stop_delay_s
            )
            unit.committed = unit.idling or (any_starting and unit.high_kw > 0.0)
        elif unit.starting:
            unit.committed = 0
        changed |= unit.committed != unit.chosen
        system.has_started |= unit.committed > unit.running
        system.has_stopped |= unit.committed < unit.running
    return changed


@compiled
def _find_steady_range(plant: Plant, system: System) -> bool:
    """Where the units run in a fixed order, the needs for which just the running ones would be chosen again."""
    control = plant.control
    if system.has_rivals or not system.is_compact or control.target_load > 0.0 or control.keeps_former_online:
        return False
    last_kw, is_in_order, has_spare = math.inf, True, False
    add_up(plant, system)
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        if unit.high_kw > 0.0 and not unit.required:
            is_in_order &= not (unit.committed and has_spare)
            has_spare |= not unit.committed
            last_kw = unit.high_kw if unit.committed else last_kw
    # The margins leave the doubtful cases to the search.
    system.lowest_need_kw = (system.capacity_kw - last_kw) * control.start_load + 4.0 * control.tolerance_kw
    if system.count > 1:
        system.lowest_need_kw = max(system.lowest_need_kw, system.minimum_kw)
    system.highest_need_kw = system.capacity_kw * control.start_load if has_spare else math.inf
    return is_in_order and not control.wants_reserve


@inlined
def may_hide_full_ties(plant: Plant, system: System) -> bool:
    """Whether a delay or a low store could hide for now that the chosen units would fill a tie. A trial shows that."""
    control = plant.control
    may_hide = control.tie_count > 0 and control.holds_back != 0
    if control.tie_count and max(control.start_delay_s, control.stop_delay_s) >= control.step_s:
        for number in plant.unit_order[system.first : system.end]:
            unit = plant.units[number]
            may_hide |= unit.committed > unit.running and control.start_delay_s >= control.step_s
            may_hide |= unit.committed < unit.running and control.stop_delay_s >= control.step_s
    return may_hide


@inlined
def settle(plant: Plant, system: System) -> bool:
    """End the search. Returns whether the delays leave other units running than were chosen."""
    system.is_settled, any_change = 1, False
    for number in plant.unit_order[system.first : system.end]:
        any_change |= plant.units[number].committed != plant.units[number].running
    system.is_steady = not any_change and _find_steady_range(plant, system)
    return any_change and _start_and_stop(plant, system)


@compiled
def recall_waiting(plant: Plant) -> None:
    """The units remember for how long a changeover has been put off, since systems come and go with the ties."""
    for system in plant.systems[0 : plant.control.system_count]:
        system.waited_s, system.forgone_cost = 0, 0.0
        for number in plant.unit_order[system.first : system.end]:
            system.waited_s = max(system.waited_s, plant.units[number].waited_s)
            system.forgone_cost = max(system.forgone_cost, plant.units[number].forgone_cost)


@compiled
def note_waiting(plant: Plant, system: System) -> None:
    control = plant.control
    control.steady_steps = 0
    system.waited_s = (system.waited_s + control.step_s) * system.puts_off_changeover
    system.forgone_cost = (system.forgone_cost + system.saving_per_h * control.step_h) * system.puts_off_changeover
    for number in plant.unit_order[system.first : system.end]:
        plant.units[number].waited_s, plant.units[number].forgone_cost = system.waited_s, system.forgone_cost
