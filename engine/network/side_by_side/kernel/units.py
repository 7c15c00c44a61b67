"""Equal units on one bus that follow the load: as few run as can carry it, and they take turns."""

from ....core.compiled import inlined
from ...kernel.state.records import LOAD
from .flows import exit_for, part, y_at
from .lanes import Block, Vector
from .vectors import where


@inlined
def _need_kw(block: Block) -> Vector:
    """The load that nothing else can carry. With one link it needs no trial."""
    control = block.control
    here_kw = there_kw = 0.0 * control.step_h
    for pool in block.pools:
        if pool.role:
            lacking_kw = pool.limit_kw if pool.role == LOAD else -pool.limit_kw
            if pool.bus == control.units_bus:
                here_kw += lacking_kw
            else:
                there_kw += lacking_kw
    for link in block.links:
        spare_kw = max(-there_kw, -link.rated_kw * float(control.exports))
        is_open = (here_kw > 0.0) | (spare_kw < 0.0)
        here_kw -= min(exit_for(block, link, spare_kw, is_open), link.rated_kw * float(control.imports))
    return here_kw


@inlined
def _take_turns(block: Block) -> None:
    """Those that have run least come first. A running unit keeps its place for a while."""
    rotation_s = block.control.rotation_s
    for unit in block.units:
        wear_s, unit.turn = unit.total_run_s - rotation_s * unit.running, 0.0
        for other in block.units:
            other_s = other.total_run_s - rotation_s * other.running
            unit.turn += where(other_s <= wear_s if other.name_rank < unit.name_rank else other_s < wear_s, 1.0, 0.0)


@inlined
def _batteries(block: Block) -> tuple[Vector, Vector]:
    """1 where there are batteries and all are nearly empty; and 1 where all were charging in the last step."""
    load_kw = count = low = charging = 0.0 * block.control.step_h
    for pool in block.pools:
        if pool.role == LOAD:
            load_kw += pool.limit_kw
    for store in block.stores:
        is_there = where(store.discharge_kw > 0.0, 1.0, 0.0)
        lasting_kw = (store.level_kwh - store.floor_kwh) * store.discharge_kw_per_kwh
        low += where(lasting_kw < min(store.discharge_kw, load_kw), is_there, 0.0)
        count, charging = count + is_there, charging + is_there * store.charging
    return where(low == count, min(count, 1.0), 0.0), where(charging == count, min(count, 1.0), 0.0)


@inlined
def _count_changes(block: Block, need_kw: Vector) -> None:
    """By their reasons, as in `starting.py` of the general kernel."""
    are_empty, were_charging = _batteries(block)
    for unit in block.units:
        ready = relieving = 0.0 * need_kw
        for other in block.units:
            starts = max(other.committed - other.running, 0.0)
            ready += other.running + where(other.turn < unit.turn, starts, 0.0)
            relieving = max(relieving, starts)
        starts, stops = max(unit.committed - unit.running, 0.0), max(unit.running - unit.committed, 0.0)
        needed = where(need_kw > ready * unit.rated_kw + block.control.tolerance_kw, starts, 0.0)
        for_empty_stores = where(ready > 0.0, 0.0, needed * are_empty)
        unit.starts_for_empty_stores += for_empty_stores
        unit.starts_for_load += needed - for_empty_stores
        unit.starts_for_rotation += starts - needed
        unit.stops_as_relieved += stops * relieving
        unit.stops_as_charged += stops * (1.0 - relieving) * were_charging
        unit.stops_as_not_needed += stops * (1.0 - relieving) * (1.0 - were_charging)


@inlined
def commit_units(block: Block) -> None:
    need_kw = _need_kw(block)
    if len(block.units) > 1:
        _take_turns(block)
    for unit in block.units:
        is_needed = need_kw > unit.turn * unit.rated_kw + block.control.tolerance_kw
        unit.committed = where(is_needed & (unit.rated_kw > 0.0), 1.0, 0.0)
        block.pools[unit.minimum_pool].limit_kw += unit.committed * unit.minimum_kw
        block.pools[unit.spare_pool].limit_kw += unit.committed * (unit.rated_kw - unit.minimum_kw)
    _count_changes(block, need_kw)


@inlined
def book_units(block: Block) -> Vector:
    """Returns 1 where any runs."""
    control, first = block.control, block.units[0]
    above_kw = part(block.pools[first.spare_pool], first.rated_kw - first.minimum_kw)
    output_kw = min(first.minimum_kw + above_kw, first.rated_kw)
    dumped_kw = first.minimum_kw - part(block.pools[first.minimum_pool], first.minimum_kw)
    dumped_kw = where(dumped_kw > control.tolerance_kw, dumped_kw, 0.0)
    burnt_kg = y_at(block, first.first_point, first.last_point, output_kw) * control.step_h
    any_runs = first.committed
    for unit in block.units:
        running = unit.running = unit.committed
        block.buses[control.units_bus].net_kw += running * (output_kw - dumped_kw)
        unit.energy_kwh += running * output_kw * control.step_h
        unit.dumped_kwh += running * dumped_kw * control.step_h
        unit.fuel_kg += where(running > 0.0, burnt_kg, 0.0)
        unit.hours += running * control.step_h
        unit.total_run_s += running * control.step_s
        any_runs = max(any_runs, running)
    return any_runs
