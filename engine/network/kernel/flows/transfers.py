"""Working through the merit order."""

from ..compiling import compiled, inlined
from ..state.records import LOADS_STAGE, NONE, OPEN_POOL, Pool, Transfer
from ..state.tables import Plant
from .detours import shorten_detours
from .radial import send_on_path, send_radially
from .routing import clear_nodes, route


@compiled
def _gather(plant: Plant, stage: int) -> None:
    """Let each lead act for all the pools of its rank on its node."""
    pools = plant.pools
    for number in plant.shared_pools[0 : plant.control.shared_count]:
        pool, lead = pools[number], pools[pools[number].lead]
        if not pool.stages >> stage & 1:
            continue
        pool.own_room_kw, pool.own_used_kw = pool.room_kw, pool.used_kw
        pool.room_kw = pool.used_kw = 0.0
        lead.room_kw += pool.own_room_kw
        lead.node_room_kw = lead.room_kw


@compiled
def _share_out(plant: Plant, stage: int) -> None:
    pools = plant.pools
    for position in range(plant.control.shared_count - 1, -1, -1):
        pool = pools[plant.shared_pools[position]]
        if not pool.stages >> stage & 1:
            continue
        lead, moved_kw = pools[pool.lead], 0.0
        if lead.used_kw > 0.0:
            moved_kw = pool.own_room_kw * (lead.used_kw / lead.node_room_kw)
        pool.room_kw, pool.used_kw = pool.own_room_kw - moved_kw, pool.own_used_kw + moved_kw


@compiled
def _transfer_over_links(plant: Plant, transfer: Transfer) -> None:
    places, pools, tolerance_kw = plant.places, plant.pools, plant.control.tolerance_kw
    supplies = plant.ranked_pools[plant.ranks[transfer.supply].first : plant.ranks[transfer.supply].end]
    demands = plant.ranked_pools[plant.ranks[transfer.demand].first : plant.ranks[transfer.demand].end]
    offers = offering = 0
    for number in supplies:
        if pools[number].room_kw > tolerance_kw:
            offers, offering = offers + 1, number
    if offers == 1 and _sent_radially(plant, pools[offering], transfer):
        return
    is_wanted = False
    for number in demands:
        is_wanted |= pools[number].room_kw > tolerance_kw
    if not (offers and is_wanted):
        return
    clear_nodes(plant)
    for number in supplies:
        places[pools[number].node].offer_kw += pools[number].room_kw
    for number in demands:
        places[pools[number].node].want_kw += pools[number].room_kw
    # The bound is only a guard against rounding.
    route(plant, transfer.ways, 4 * (1 + len(places) + len(plant.arcs)))
    for number in supplies:
        pool = pools[number]
        if pool.lead == number:
            pool.room_kw = places[pool.node].offer_kw
            pool.used_kw += places[pool.node].taken_kw
    for number in demands:
        pool = pools[number]
        if pool.lead == number:
            pool.room_kw = places[pool.node].want_kw
            pool.used_kw += places[pool.node].arrived_kw


@inlined
def _sent_radially(plant: Plant, supply: Pool, transfer: Transfer) -> bool:
    return plant.control.is_radial != 0 and send_radially(plant, supply, plant.ranks[transfer.demand], transfer.ways)


@inlined
def transfer(plant: Plant, first: int, end: int, stage: int) -> None:
    """Make the moves `first:end`, which are those of the stage."""
    pools, tolerance_kw, is_shared = plant.pools, plant.control.tolerance_kw, plant.control.shared_count > 0
    if is_shared:
        _gather(plant, stage)
    while first < end:
        move = plant.moves[first]
        demand = pools[move.demand]
        if demand.room_kw <= tolerance_kw:
            first = move.next_demand
            continue
        supply, first = pools[move.supply], first + 1
        if supply.room_kw <= tolerance_kw:
            continue
        if move.transfer == NONE:
            moved_kw = min(supply.room_kw, demand.room_kw)
            supply.room_kw -= moved_kw
            supply.used_kw += moved_kw
            demand.room_kw -= moved_kw
            demand.used_kw += moved_kw
        elif move.has_one_path:
            send_on_path(plant, supply, demand, plant.transfers[move.transfer].ways)
        elif move.supply == OPEN_POOL or not _sent_radially(plant, supply, plant.transfers[move.transfer]):
            _transfer_over_links(plant, plant.transfers[move.transfer])
    if stage == LOADS_STAGE and plant.control.has_detours:
        shorten_detours(plant)
    if is_shared:
        _share_out(plant, stage)
