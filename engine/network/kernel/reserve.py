"""Reserve is sent through the links as if it were load, so that a battery behind a full converter gives none."""

import math

from .access import factor, part
from .compiling import compiled
from .flows.ties import find_tie_flows
from .flows.transfers import transfer
from .holding_back import recovered_kwh
from .state.equipment import LinkRecord
from .state.records import IDLE_POOL, NONE, OF_DISCHARGE, RESERVE_STAGE
from .state.tables import Plant
from .stores import usable_kwh
from .units import drawn_kw


@compiled
def _ask(plant: Plant) -> float:
    pools, asked_kw = plant.pools, 0.0
    for port in plant.ports:
        if port.reserve_pool != IDLE_POOL:
            pools[port.reserve_pool].room_kw += port.reserve_share * port.limit_kw
            asked_kw += port.reserve_share * port.limit_kw
    for rule in plant.rules:
        if rule.reserve_kw and rule.is_active:
            pools[rule.reserve_pool].room_kw += rule.reserve_kw
            asked_kw += rule.reserve_kw
    return asked_kw


@compiled
def _ask_for_largest(plant: Plant, by_node: bool) -> float:
    """In each island, for the largest running unit on a bus, or a node, whose loss has not been tried yet."""
    places, units, asked_kw = plant.places, plant.units, 0.0
    for number in plant.unit_order:
        unit, island = units[number], places[units[number].island]
        if island.covers_largest and unit.committed and not places[unit.node if by_node else unit.bus].is_covered:
            is_largest = island.largest_unit == NONE or unit.high_kw > units[island.largest_unit].high_kw
            island.largest_unit = number if is_largest else island.largest_unit
    for number in range(len(units)):
        unit, island = units[number], places[units[number].island]
        if island.largest_unit == number:
            # Its own spare capacity is lost with it, so asking for its whole rating covers its load.
            plant.pools[unit.reserve_pool].room_kw += unit.high_kw
            asked_kw += unit.high_kw
            island.largest_unit, places[unit.node if by_node else unit.bus].is_covered = NONE, 1
    return asked_kw


@compiled
def _ties_cannot_fill(plant: Plant) -> bool:
    """Then the buses of a node are alike, and the loss of its largest unit is the worst."""
    most_kw, least_tie_kw = 0.0, math.inf
    for link in plant.links:
        least_tie_kw = min(least_tie_kw, link.most_out_kw if link.is_merged else math.inf)
        most_kw += 0.0 if link.is_merged else link.most_out_kw
    for pool in plant.pools:
        most_kw += pool.used_kw + pool.room_kw * pool.is_reserve if pool.sign < 0.0 else 0.0
    largest_kw = 0.0
    for unit in plant.units:
        largest_kw = max(largest_kw, unit.high_kw)
    return most_kw + largest_kw <= least_tie_kw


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
            given_kwh = giving_kw * plant.control.step_h
            left_kwh = usable_kwh(store) * store.discharge_efficiency - given_kwh
            if store.recovering and plant.control.holds_back:
                given_kwh *= plant.control.recovery_steps
                left_kwh = min(left_kwh, recovered_kwh(store) * store.discharge_efficiency - given_kwh)
            lasting_kw = min(store.discharge_kw * factor(plant, store.profile), left_kwh / store.reserve_h)
        elif store.recovering and plant.control.holds_back:
            lasting_kw -= store.held_back_kw
        if not plant.places[store.bus].is_dark:
            pool.room_kw += lasting_kw - giving_kw
        store.band_flow_kw = 0.0


@compiled
def _try(plant: Plant) -> None:
    """Note what it draws from each unit and how much of it is short, and take it out of the network again."""
    control, short_kw = plant.control, 0.0
    for pool in plant.pools:
        pool.saved_room_kw, pool.saved_used_kw = pool.room_kw, pool.used_kw
    for link in plant.links:
        link.saved_drawn_kw, link.saved_given_kw = link.drawn_kw, link.given_kw
    _offer_stores(plant)
    transfer(plant, control.reserve_move, control.surplus_move, RESERVE_STAGE)
    for unit in plant.units:
        unit.called_kw = max(unit.called_kw, drawn_kw(plant, unit))
    if control.tie_count:
        find_tie_flows(plant, False)
    for pool in plant.pools:
        short_kw += pool.room_kw if pool.is_reserve else 0.0
        pool.room_kw, pool.used_kw = 0.0 if pool.is_reserve else pool.saved_room_kw, pool.saved_used_kw
    for link in plant.links:
        link.drawn_kw, link.given_kw = link.saved_drawn_kw, link.saved_given_kw
    control.reserve_short_kw = max(control.reserve_short_kw, short_kw)


@compiled
def _try_without(plant: Plant, generator: LinkRecord) -> None:
    """A shaft generator is lost like a set. What it gives must come from elsewhere, so it is held to that."""
    pool, places = plant.pools[generator.reserve_pool], plant.places
    given_kw = generator.given_kw if pool.bus == generator.to_bus else -generator.drawn_kw
    if given_kw > plant.control.tolerance_kw and places[places[pool.bus].island].covers_largest:
        most_out_kw, generator.most_out_kw = generator.most_out_kw, given_kw
        pool.room_kw += given_kw
        _ask(plant)
        _try(plant)
        generator.most_out_kw = most_out_kw


@compiled
def try_reserve(plant: Plant) -> None:
    """Behind a link that may fill, a smaller unit's loss can be the worse one. So each bus's largest is tried."""
    for place in plant.places:
        place.is_covered = 0
    asked_kw = _ask(plant)
    by_node = plant.control.tie_count == 0 or _ties_cannot_fill(plant)
    if asked_kw + _ask_for_largest(plant, by_node) > 0.0:
        _try(plant)
    while _ask_for_largest(plant, by_node) > 0.0:
        _ask(plant)
        _try(plant)
    for link in plant.links:
        if link.reserve_pool != IDLE_POOL:
            _try_without(plant, link)
