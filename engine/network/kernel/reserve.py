"""Reserve is sent through the links as if it were load, so that a battery behind a full converter gives none."""

from .access import factor, part
from .compiling import compiled
from .holding_back import recovered_kwh
from .state.records import IDLE_POOL, NONE, OF_DISCHARGE, RESERVE_STAGE
from .state.tables import Plant
from .stores import usable_kwh
from .ties import find_tie_flows
from .transfers import transfer
from .units import drawn_kw


@compiled
def _ask(plant: Plant) -> float:
    pools, places, units, asked_kw = plant.pools, plant.places, plant.units, 0.0
    for port in plant.ports:
        if port.reserve_pool != IDLE_POOL:
            pools[port.reserve_pool].room_kw += port.reserve_share * port.limit_kw
            asked_kw += port.reserve_share * port.limit_kw
    for rule in plant.rules:
        if rule.reserve_kw and rule.is_active:
            pools[rule.reserve_pool].room_kw += rule.reserve_kw
            asked_kw += rule.reserve_kw
    for number in plant.unit_order:
        unit, island = units[number], places[units[number].island]
        if island.covers_largest and unit.committed:
            is_largest = island.largest_unit == NONE or unit.high_kw > units[island.largest_unit].high_kw
            island.largest_unit = number if is_largest else island.largest_unit
    for number in range(len(units)):
        unit, island = units[number], places[units[number].island]
        if island.largest_unit == number:
            # Its own spare capacity is lost with it, so asking for its whole rating covers its load.
            pools[unit.reserve_pool].room_kw += unit.high_kw
            asked_kw += unit.high_kw
            island.largest_unit = NONE
    return asked_kw


@compiled
def _offer_stores(plant: Plant) -> None:
    """Each with the power that it could still hold for its time at the step's end."""
    pools = plant.pools
    for store in plant.stores:
        store.band_flow_kw = 0.0
    for band in plant.bands:
        if band.of == OF_DISCHARGE:
            plant.stores[band.member].band_flow_kw = part(pools[band.pool], band.limit_kw)
    for pool in pools:
        if pool.is_store:
            pool.room_kw = 0.0
    for store in plant.stores:
        pool = pools[store.discharge_pool]
        giving_kw = part(pool, store.can_discharge_kw) + store.band_flow_kw
        lasting_kw = store.can_discharge_kw + store.band_flow_kw
        if store.reserve_h > 0.0:
            stored_kwh, hours = usable_kwh(store), plant.control.step_h
            if store.recovering and plant.control.holds_back:
                stored_kwh, hours = recovered_kwh(store), hours * plant.control.recovery_steps
            left_kwh = stored_kwh * store.discharge_efficiency - giving_kw * hours
            lasting_kw = min(store.discharge_kw * factor(plant, store.profile), left_kwh / store.reserve_h)
        elif store.recovering and plant.control.holds_back:
            lasting_kw -= store.held_back_kw
        if not plant.places[store.bus].is_dark:
            pool.room_kw += lasting_kw - giving_kw
        store.band_flow_kw = 0.0


@compiled
def try_reserve(plant: Plant) -> None:
    """Note what it draws from each unit and how much of it is short, and take it out of the network again."""
    control = plant.control
    if _ask(plant) == 0.0:
        return
    for pool in plant.pools:
        pool.saved_room_kw, pool.saved_used_kw = pool.room_kw, pool.used_kw
    for link in plant.links:
        link.saved_drawn_kw, link.saved_given_kw = link.drawn_kw, link.given_kw
    _offer_stores(plant)
    transfer(plant, control.reserve_move, control.surplus_move, RESERVE_STAGE)
    for unit in plant.units:
        unit.called_kw = drawn_kw(plant, unit)
    if control.tie_count:
        find_tie_flows(plant, False)
    for pool in plant.pools:
        control.reserve_short_kw += pool.room_kw if pool.is_reserve else 0.0
        pool.room_kw, pool.used_kw = 0.0 if pool.is_reserve else pool.saved_room_kw, pool.saved_used_kw
    for link in plant.links:
        link.drawn_kw, link.given_kw = link.saved_drawn_kw, link.saved_given_kw
