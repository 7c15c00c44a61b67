"""The search for the units to run: a combination is proposed, tried on the network and judged.

A trial offers the stopped units too, after everything else. If it draws on one, the combination has failed, and what
it drew shows how much is needed and where. An adequate trial shows what the combination really costs.
"""

import math

from .access import factor
from .combinations import cost_per_h, estimated_cost_per_h, forget_costs, propose, suffices
from .compiling import compiled, inlined
from .starting import settle
from .state.equipment import UnitRecord
from .state.records import (
    AFTER_UNITS,
    BEFORE_UNITS,
    FOR_HIGH_LOAD,
    FOR_LEAST_SETS,
    FOR_LOAD,
    FOR_RESERVE,
    FUEL_CELL,
    LOAD,
    NONE,
)
from .state.tables import Plant
from .state.workspace import ELIGIBLE, HELD, PREFERRED, REMEMBERED, UNAVAILABLE, WAITING, System
from .units import drawn_kw

_MOST_TRIALS = 2 * REMEMBERED
"""A guard against rounding, after which every unit runs."""
_AFTER_LOSSES = 0.85
"""Of what running units gave, the share that is taken to be needed wherever the units stand."""
_WELL_PLACED = 0.5
_A_LITTLE_MORE = 1.0 + 1e-9


@compiled
def _is_charging(plant: Plant, system: System, system_number: int) -> bool:
    """Whether a battery is short of the strategy's goal. One that took nothing from an idle unit cannot be reached."""
    control, was_busy, is_charging = plant.control, False, False
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        at_target = unit.last_output_kw >= control.target_load * unit.high_kw - control.tolerance_kw
        was_busy |= unit.running != 0 and at_target
    for store in plant.stores:
        if store.is_battery and not store.is_ashore and plant.pools[store.charge_pool].system == system_number:
            goal_kwh = min(control.charge_to_soc * store.capacity_kwh, store.ceiling_kwh)
            goal_kwh *= store.retention / _A_LITTLE_MORE  # this step's self-discharge is already taken
            is_charging |= store.level_kwh < goal_kwh and (store.charging != 0 or was_busy)
    return is_charging


@inlined
def open_rules(plant: Plant) -> None:
    control = plant.control
    control.wants_reserve = control.always_wants_reserve
    for rule in plant.rules:
        is_active = factor(plant, rule.profile) > 0.0
        control.units_changed |= is_active != rule.is_active
        control.wants_reserve |= is_active and (rule.reserve_kw > 0.0 or rule.cover_largest != 0)
        rule.is_active = is_active


@inlined
def _note_rules(plant: Plant) -> None:
    places = plant.places
    for unit in plant.units:
        island = places[unit.island]
        island.least_sets, island.covers_largest, island.largest_unit = island.wants_former, 0, NONE
    for rule in plant.rules:
        if rule.is_active:
            island = places[places[rule.bus].island]
            island.least_sets = max(island.least_sets, rule.least_sets)
            island.covers_largest |= rule.cover_largest


@inlined
def _keep_kw(plant: Plant, system: System, load_kw: float, gross_kw: float) -> float:
    """The capacity below which running units are not stopped: by the stop load, or for the strategy."""
    control = plant.control
    keep_kw = load_kw / control.stop_load if load_kw > control.tolerance_kw else 0.0
    if system.is_charging:
        return max(keep_kw, gross_kw / control.target_load * _A_LITTLE_MORE + 2.0 * control.tolerance_kw)
    return max(keep_kw, gross_kw / control.target_load) if control.stays_for_load else keep_kw


@inlined
def _raise_keep(plant: Plant, system: System) -> None:
    if system.running_kw > 0.0:
        # A unit that aims above the stop load takes the load from the batteries until it passes that.
        load_kw = system.gross_kw if plant.control.target_load > plant.control.stop_load else system.need_kw
        system.keep_kw = max(system.keep_kw, _keep_kw(plant, system, load_kw, system.gross_kw))


@inlined
def _add_up_needs(plant: Plant, system: System, system_number: int) -> None:
    """On one node the need is the load less the other supplies, which spares the first trial."""
    gross_kw = backup_kw = 0.0
    for number in plant.counted_pools[0 : plant.control.counted_count]:
        pool = plant.pools[number]
        if pool.system == system_number:
            offered_kw = pool.limit_kw - pool.withheld_kw
            gross_kw += offered_kw if pool.role == LOAD else -offered_kw if pool.role == BEFORE_UNITS else 0.0
            backup_kw += offered_kw if pool.role == AFTER_UNITS else 0.0
    if plant.control.holds_back:
        for store in plant.stores:
            backup_kw -= store.held_back_kw if plant.pools[store.discharge_pool].system == system_number else 0.0
    system.gross_kw, system.need_kw = max(gross_kw, 0.0), max(gross_kw - backup_kw, 0.0)


@inlined
def _is_in_steady_range(system: System) -> bool:
    return system.is_steady != 0 and system.lowest_need_kw < system.need_kw <= system.highest_need_kw


@inlined
def _were_needed(plant: Plant, system: System) -> bool:
    """Whether a trial of the running units will most likely show the need, as one at their minimum loads does not."""
    were_needed = system.count == 0
    for number in plant.unit_order[system.first : system.end]:
        were_needed |= plant.units[number].last_output_kw > plant.units[number].target_kw
    return were_needed


@inlined
def _assign_duties(plant: Plant, system: System, system_number: int) -> None:
    system.running_kw, system.least_sets, system.available, system.priority = 0.0, 0, 0, math.inf
    system.has_started = system.has_stopped = system.comparisons = 0
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        unit.starting = unit.idling = 0
        unit.duty = UNAVAILABLE
        if unit.high_kw > 0.0:
            system.available += 1
            system.priority = min(system.priority, math.inf if unit.required else unit.priority)
            unit.duty = HELD if unit.required else ELIGIBLE if unit.priority == system.priority else WAITING
            system.running_kw += unit.high_kw if unit.running else 0.0
            system.least_sets = max(system.least_sets, plant.places[unit.island].least_sets)
    system.is_charging = plant.control.charge_to_soc > 0.0 and _is_charging(plant, system, system_number)
    if system.remembers:
        forget_costs(plant, system_number)


@inlined
def begin_search(plant: Plant) -> None:
    control = plant.control
    control.is_searching = 0
    if control.units_changed or control.keeps_former_online:
        _note_rules(plant)
    for system_number in range(control.system_count):
        system = plant.systems[system_number]
        system.need_kw = system.gross_kw = system.firm_kw = system.keep_kw = 0.0
        system.trials = system.is_settled = system.is_adequate = 0
        system.failure = FOR_LOAD
        system.is_steady &= 1 - control.units_changed
        if not system.is_steady:
            _assign_duties(plant, system, system_number)
        if system.is_one_node:
            _add_up_needs(plant, system, system_number)
            if _is_in_steady_range(system):
                system.is_settled = 1
                continue
            _raise_keep(plant, system)
        system.is_guess = system.is_steady and not system.is_one_node and _were_needed(plant, system)
        if not system.is_guess:
            propose(plant, system_number)
        if not system.available or (system.is_one_node and not control.wants_reserve):
            settle(plant, system)
        else:
            control.is_searching = 1
    control.units_changed = 0
    control.holds_back &= control.is_searching


@inlined
def _note_backup(plant: Plant) -> None:
    """The power that the loads took from the supplies after loaded units. Of hydrogen, what fuel cells made of it."""
    for system_number in range(plant.control.system_count):
        power_kw = hydrogen_kw = cells_kw = 0.0
        for number in plant.counted_pools[0 : plant.control.counted_count]:
            pool = plant.pools[number]
            if pool.role == AFTER_UNITS and pool.system == system_number:
                power_kw += pool.used_kw if pool.is_electric else 0.0
                hydrogen_kw += 0.0 if pool.is_electric else pool.used_kw
        for link in plant.links[0 : len(plant.links) if hydrogen_kw > 0.0 else 0]:
            is_here = plant.places[plant.places[link.to_bus].system].system_number == system_number
            cells_kw += link.given_kw if link.forward_kind == FUEL_CELL and is_here else 0.0
        plant.systems[system_number].backup_kw = power_kw + min(hydrogen_kw, cells_kw)


@inlined
def note_loads(plant: Plant) -> None:
    """After the loads of a trial, and before its reserve."""
    control = plant.control
    for unit in plant.units:
        unit.called_kw = unit.load_kw = drawn_kw(plant, unit)
    if control.target_load > 0.0:
        _note_backup(plant)


@inlined
def _learn(plant: Plant, system: System) -> bool:
    """Raise the needs to what the trial has shown, and return whether it drew on a stopped unit."""
    slack_kw = 2.0 * plant.control.tolerance_kw
    load_kw = sure_kw = sure_with_reserve_kw = standby_kw = standby_with_reserve_kw = 0.0
    is_marginal = False
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        if unit.called_kw <= 0.0:
            continue
        load_kw += unit.load_kw
        # Power up to a unit's target may only have spared a battery. Beyond that, nothing else could give it.
        threshold_kw = unit.target_kw + slack_kw if unit.committed else 0.0
        is_marginal |= unit.load_kw > threshold_kw and not (unit.committed and plant.control.planned)
        sure_kw += unit.load_kw if unit.load_kw > threshold_kw else 0.0
        sure_with_reserve_kw += unit.called_kw if system.is_compact or unit.called_kw > threshold_kw else 0.0
        if not unit.committed:
            standby_kw += unit.load_kw
            standby_with_reserve_kw += unit.called_kw
    # Among stopped units the nearest are drawn on. Running ones may be far away, and others have less to lose.
    lossless = _AFTER_LOSSES if system.remembers and system.count else 1.0
    if is_marginal:
        system.need_kw = max(system.need_kw, load_kw if system.is_compact else lossless * sure_kw)
    if standby_with_reserve_kw > standby_kw + slack_kw:
        lost_kw = system.largest_kw if system.is_compact else _covered_kw(plant, system)
        unsure_kw = (1.0 - system.reserve_factor) * standby_with_reserve_kw
        system.firm_kw = max(system.firm_kw, lossless * sure_with_reserve_kw - unsure_kw - lost_kw)
        system.failure = FOR_RESERVE
    if standby_kw > slack_kw:
        system.failure = FOR_LOAD
    system.gross_kw = load_kw + (system.backup_kw if plant.control.target_load > 0.0 else 0.0)
    _raise_keep(plant, system)
    return standby_with_reserve_kw > slack_kw


@compiled
def _covered_kw(plant: Plant, system: System) -> float:
    """No less than what the trial asked for against the loss of each island's largest unit."""
    covered_kw = 0.0
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        covered_kw += unit.high_kw if unit.committed and plant.places[unit.island].covers_largest else 0.0
    return covered_kw


@compiled
def _hold_most_called(plant: Plant, system: System) -> None:
    """Start units where most was lacking, until they make up for it all. Those that were well placed stay."""
    units, members = plant.units, plant.unit_order[system.first : system.end]
    lacking_kw = 0.0
    for number in members:
        unit = units[number]
        lacking_kw += 0.0 if unit.committed else unit.called_kw
        if unit.committed and unit.duty == ELIGIBLE and unit.called_kw > _WELL_PLACED * unit.high_kw:
            unit.duty = PREFERRED
    while lacking_kw > 0.0:
        most = NONE
        for number in members:
            unit = units[number]
            is_called = not unit.committed and unit.duty != HELD and unit.called_kw > 0.0
            if is_called and (most == NONE or unit.called_kw > units[most].called_kw * _A_LITTLE_MORE):
                most = number
        if most == NONE:
            break
        units[most].duty = HELD
        lacking_kw -= units[most].high_kw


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


@inlined
def _island_failure(plant: Plant, system: System, unit: UnitRecord) -> int:
    """Why the stopped unit's island needs it, or zero."""
    island, control = plant.places[unit.island], plant.control
    if island.count < island.least_sets:
        return FOR_LEAST_SETS
    if island.load_kw > control.start_load * island.capacity_kw + control.tolerance_kw:
        return FOR_HIGH_LOAD
    keep_kw = _keep_kw(plant, system, island.load_kw, island.load_kw + system.backup_kw)
    is_kept = unit.running and island.capacity_kw + control.tolerance_kw < min(keep_kw, island.running_kw)
    return FOR_HIGH_LOAD if is_kept else 0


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
    outcome = 0
    for number in members:
        unit, island = units[number], places[units[number].island]
        reason = _island_failure(plant, system, unit) if not unit.committed and unit.duty != UNAVAILABLE else 0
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
        if unit.committed and unit.duty == ELIGIBLE and places[unit.island].is_held:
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
def _judge_on_several_nodes(plant: Plant, system_number: int, drew_on_standby: bool) -> bool:
    system = plant.systems[system_number]
    known = REMEMBERED * system_number + system.combination
    # Nothing better than a combination that has failed before was found.
    system.is_stuck = system.remembers and plant.known_costs[known] == math.inf
    if drew_on_standby:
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


@inlined
def _has_changed(plant: Plant, system: System) -> bool:
    changed = False
    for number in plant.unit_order[system.first : system.end]:
        changed |= plant.units[number].committed != plant.units[number].tried
    return changed


@compiled
def _hold_all(plant: Plant, system: System) -> None:
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        unit.duty = HELD if unit.high_kw > 0.0 else UNAVAILABLE


@inlined
def judge(plant: Plant) -> bool:
    """Whether the trial was adequate in every system. Where it was not, the next combination is committed."""
    all_adequate = True
    for system_number in range(plant.control.system_count):
        system = plant.systems[system_number]
        if system.is_settled or system.is_adequate:
            continue
        drew_on_standby = _learn(plant, system)
        if system.is_guess and not drew_on_standby and _is_in_steady_range(system):
            system.is_settled = 1
            continue
        system.trials += 1
        if system.is_compact:
            system.is_adequate = not (drew_on_standby or system.is_guess) and suffices(plant, system)
            system.trials -= system.is_guess
            system.is_guess = 0
        else:
            system.is_adequate = _judge_on_several_nodes(plant, system_number, drew_on_standby)
        if not system.is_adequate:
            if system.trials > _MOST_TRIALS:
                _hold_all(plant, system)
            propose(plant, system_number)
            # With every unit running there is nothing more to try.
            system.is_adequate = system.is_compact and not drew_on_standby and not _has_changed(plant, system)
            all_adequate &= system.is_adequate != 0
    return all_adequate


@compiled
def _look_for_cheaper(plant: Plant, system_number: int) -> None:
    system = plant.systems[system_number]
    if system.remembers:
        cost = 0.0
        for number in plant.unit_order[system.first : system.end]:
            unit = plant.units[number]
            cost += cost_per_h(plant, unit, unit.output_kw) if unit.committed else 0.0
        if plant.control.target_load > 0.0:
            # What they give to the batteries is no cost of this step's load.
            cost = estimated_cost_per_h(plant, system)
        plant.known_costs[REMEMBERED * system_number + system.combination] = cost
        system.comparisons += 1
    propose(plant, system_number)


@inlined
def conclude(plant: Plant) -> bool:
    """After an adequate trial has been dispatched in full. Returns whether that dispatch stands."""
    stands = all_settled = True
    for system_number in range(plant.control.system_count):
        system = plant.systems[system_number]
        if system.is_settled:
            continue
        if system.has_rivals and (system.is_compact or system.remembers) and system.trials < _MOST_TRIALS:
            _look_for_cheaper(plant, system_number)
            if _has_changed(plant, system):
                system.is_adequate, stands, all_settled = 0, False, False
                continue
        stands &= not settle(plant, system)
    plant.control.is_searching = not all_settled
    if all_settled and plant.control.holds_back:
        plant.control.holds_back, stands = 0, False
    return stands
