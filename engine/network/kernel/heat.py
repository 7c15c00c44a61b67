"""Recovered heat, and the relief of boilers by a surplus of power.

Where heaters draw power, the units' heat depends on the dispatch and the dispatch on that heat. The step is then
repeated, offering the heat that the last pass made, until the two agree.
"""

from .access import part
from .compiling import compiled
from .state.equipment import Port
from .state.records import FOR_LOAD, NONE
from .state.tables import Plant

_SECANT_PASSES, _MOST_PASSES = 12, 20
_STEEPEST = -20.0


@compiled
def _heat_made_kw(plant: Plant, port: Port) -> float:
    if port.heat_of_unit != NONE:
        return port.heat_share * plant.units[port.heat_of_unit].output_kw
    link = plant.links[port.heat_of_link]
    return port.heat_share * max(link.efficiency_limit * link.drawn_kw - link.given_kw, 0.0)


@compiled
def offer_heat(plant: Plant, weight: float, only_less: bool) -> None:
    """Move each offer by `weight` of the way towards the heat that is made."""
    for port in plant.ports:
        if port.heat_share:
            plant.pools[port.pool].limit_kw = 0.0
    for port in plant.ports:
        if port.heat_share:
            change_kw = weight * (_heat_made_kw(plant, port) - port.limit_kw)
            port.limit_kw += min(change_kw, 0.0) if only_less else change_kw
            pool = plant.pools[port.pool]
            pool.limit_kw += port.limit_kw
            pool.room_kw = pool.limit_kw


@compiled
def _follow_units(plant: Plant) -> bool:
    """Whether some unit has stopped or started again with the offer of heat.

    One that is needless only while its own heat is offered is needed, and is held for the rest of the step.
    """
    changed = False
    for port in plant.ports:
        if port.heat_of_unit != NONE:
            unit = plant.units[port.heat_of_unit]
            if not unit.committed and port.limit_kw > 0.0 and not unit.stopped_for_heat:
                unit.stopped_for_heat, changed = 1, True
            elif unit.committed and unit.stopped_for_heat and not unit.required:
                unit.required, plant.control.units_changed, changed = FOR_LOAD, 1, True
    return changed


@compiled
def adjust_heat(plant: Plant) -> bool:
    """True if the step must be dispatched again: more heat was used than made, or more could have been."""
    control, slack_kw = plant.control, 10.0 * plant.control.tolerance_kw
    control.heat_passes = passes = 0 if _follow_units(plant) else control.heat_passes
    control.heat_passes += 1
    offered_kw = made_kw = 0.0
    is_overdrawn = is_wasted = False
    for port in plant.ports:
        if port.heat_share:
            pool, own_kw = plant.pools[port.pool], _heat_made_kw(plant, port)
            offered_kw += port.limit_kw
            made_kw += own_kw
            is_overdrawn |= part(pool, port.limit_kw) > own_kw + slack_kw
            is_wasted |= own_kw > port.limit_kw + slack_kw and pool.room_kw <= slack_kw
    if not is_overdrawn and (not is_wasted or passes >= _SECANT_PASSES):
        return False
    if passes >= _MOST_PASSES:
        # A guard against going round in circles.
        for port in plant.ports:
            if port.heat_share:
                port.limit_kw = plant.pools[port.pool].limit_kw = 0.0
        return True
    slope = 0.0
    if 0 < passes < _SECANT_PASSES and abs(offered_kw - control.heat_offered_kw) > slack_kw:
        slope = min(max((made_kw - control.heat_found_kw) / (offered_kw - control.heat_offered_kw), _STEEPEST), 0.0)
    control.heat_offered_kw, control.heat_found_kw = offered_kw, made_kw
    offer_heat(plant, 1.0 / (1.0 - slope), passes >= _SECANT_PASSES)
    return True


@compiled
def note_recovered_heat(plant: Plant) -> None:
    for port in plant.ports:
        if port.heat_of_link != NONE:
            plant.links[port.heat_of_link].recovered_kw = part(plant.pools[port.pool], port.limit_kw)


@compiled
def ask_for_relief(plant: Plant) -> None:
    for pool in plant.pools:
        if pool.relieves:
            pool.room_kw = plant.pools[pool.relieves].used_kw


@compiled
def take_relief(plant: Plant) -> None:
    for pool in plant.pools:
        if pool.relieves:
            relieved = plant.pools[pool.relieves]
            left_kw = relieved.used_kw - pool.used_kw
            relieved.used_kw = left_kw if left_kw > plant.control.tolerance_kw else 0.0
            pool.used_kw = 0.0
