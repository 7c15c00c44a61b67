"""The search for the units to run: a combination is proposed, tried on the network and judged.

A trial offers the stopped units too, after everything else. If it draws on one, the combination has failed, and what
it drew shows how much is needed and where. An adequate trial shows what the combination really costs.
"""

import math

from .access import factor
from .combinations import cost_for_the_load, cost_per_h, forget_costs, propose, suffices
from .compiling import compiled, inlined
from .other_supplies import add_up_other_supplies, is_charging, note_backup
from .placing import AFTER_LOSSES, judge_on_several_nodes, kept_kw
from .starting import may_hide_full_ties, settle
from .state.records import (
    AFTER_UNITS,
    BEFORE_UNITS,
    FOR_LOAD,
    FOR_RESERVE,
    LOAD,
    NONE,
)
from .state.tables import Plant
from .state.workspace import A_LOAD, ELIGIBLE, HELD, MOST_COMBINATIONS, UNAVAILABLE, WAITING, System
from .units import drawn_kw

_MOST_TRIALS = 256
"""A guard against rounding, after which every unit runs."""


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
def _raise_keep(plant: Plant, system: System) -> None:
    if system.running_kw > 0.0:
        # While any is needed, a unit that aims above the stop load takes load from the batteries until it passes that.
        is_loaded = plant.control.target_load > plant.control.stop_load and system.need_kw > plant.control.tolerance_kw
        load_kw = system.gross_kw if is_loaded else system.need_kw
        reaches = plant.places[system.bus].reaches | A_LOAD
        system.keep_kw = max(system.keep_kw, kept_kw(plant, system, load_kw, system.gross_kw, reaches))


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
    system.is_charging = plant.control.charge_to_soc > 0.0 and is_charging(plant, system, system_number)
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
        system.need_kw = system.gross_kw = system.firm_kw = system.keep_kw = system.cut_off_kw = 0.0
        system.trials = system.is_settled = system.is_adequate = 0
        system.failure = FOR_LOAD
        system.is_steady &= 1 - control.units_changed
        if control.target_load > 0.0:
            add_up_other_supplies(plant, system, system_number)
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
        is_sure = system.is_one_node and not control.wants_reserve and not may_hide_full_ties(plant, system)
        if not system.available or is_sure:
            settle(plant, system)
        else:
            control.is_searching = 1
    control.units_changed = 0
    control.holds_back &= control.is_searching


@inlined
def note_loads(plant: Plant) -> None:
    """After the loads of a trial, and before its reserve."""
    control = plant.control
    for unit in plant.units:
        unit.called_kw = unit.load_kw = drawn_kw(plant, unit)
    if control.target_load > 0.0:
        note_backup(plant)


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
    lossless = AFTER_LOSSES if system.remembers and system.count else 1.0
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
            system.is_adequate = judge_on_several_nodes(plant, system_number, drew_on_standby)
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
        if system.has_target:
            cost = cost_for_the_load(plant, system)
        plant.known_costs[MOST_COMBINATIONS * system_number + system.combination] = cost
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
