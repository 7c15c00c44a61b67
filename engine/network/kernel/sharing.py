"""Equal load sharing among the running units of an island, and among the batteries of a board."""

from .access import part
from .compiling import compiled, inlined
from .flows.routing import clear_nodes, route
from .state.records import BOARD, ISLAND, Rank
from .state.tables import Plant, Table
from .state.workspace import System

_PASSES = 2
"""The first leaves the link's loss uneven, and the second the loss on that."""
_ROUNDS_A_PASS = 3
"""Enough for any switchboard. On a feeder of dozens of lossy sections, the far ends are left a little uneven."""


@compiled
def _find_shares(plant: Plant, members: Table[int], by_island: bool) -> None:
    """Give each running unit the common share of its rating, or its minimum if that is more."""
    units, places = plant.units, plant.places
    for number in members:
        units[number].at_minimum = 0
    again = True
    while again:
        again = False
        for number in members:
            group = places[units[number].island if by_island else units[number].node]
            group.load_kw = group.capacity_kw = 0.0
        for number in members:
            unit = units[number]
            group = places[unit.island if by_island else unit.node]
            group.load_kw += unit.output_kw - unit.at_minimum * unit.low_kw
            group.capacity_kw += unit.high_kw if unit.committed and not unit.at_minimum else 0.0
        for number in members:
            unit = units[number]
            group = places[unit.island if by_island else unit.node]
            if unit.committed and not unit.at_minimum:
                unit.share_kw = unit.high_kw * min(group.load_kw / group.capacity_kw, 1.0)
                if unit.share_kw < unit.low_kw:
                    unit.share_kw, unit.at_minimum, again = unit.low_kw, 1, True


@compiled
def _share_between_nodes(plant: Plant, members: Table[int]) -> None:
    """A node whose units are below their share relieves those above it, as far as the links allow."""
    units, places = plant.units, plant.places
    _find_shares(plant, members, True)
    clear_nodes(plant)
    for number in members:
        unit = units[number]
        if unit.committed:
            places[unit.node].offer_kw += unit.share_kw - unit.output_kw
    for node in plant.nodes[0 : plant.control.node_count]:
        places[node].want_kw, places[node].offer_kw = max(-places[node].offer_kw, 0.0), max(places[node].offer_kw, 0.0)
    route(plant, ISLAND, _ROUNDS_A_PASS)
    for number in members:
        unit, place = units[number], places[units[number].node]
        if unit.committed:
            # One unit takes its node's whole change, which is shared out afterwards.
            unit.output_kw += place.taken_kw - place.arrived_kw
            place.taken_kw = place.arrived_kw = 0.0


@inlined
def load_units(plant: Plant, system: System) -> None:
    """Fix the output of each."""
    units, pools, members = plant.units, plant.pools, plant.unit_order[system.first : system.end]
    running = 0
    for number in members:
        unit = units[number]
        unit.output_kw = unit.shift_kw = 0.0
        if unit.committed:
            running += 1
            above_kw = part(pools[unit.target_pool], unit.target_kw - unit.low_kw)
            above_kw += part(pools[unit.spare_pool], unit.high_kw - unit.target_kw)
            unit.output_kw = min(unit.low_kw + above_kw, unit.high_kw)
    if running > 1 and not system.shares_itself:
        _share_load(plant, system)


@compiled
def _share_load(plant: Plant, system: System) -> None:
    units, members = plant.units, plant.unit_order[system.first : system.end]
    for number in members:
        units[number].shift_kw = -units[number].output_kw
    for _ in range(0 if system.is_compact else _PASSES):
        _share_between_nodes(plant, members)
    _find_shares(plant, members, False)
    for number in members:
        unit = units[number]
        unit.output_kw = unit.share_kw if unit.committed else 0.0
        unit.shift_kw += unit.output_kw


@compiled
def _even_out(plant: Plant, rank: Rank) -> None:
    places, pools, members = plant.places, plant.pools, plant.ranked_pools[rank.first : rank.end]
    used_kw = 0.0
    for number in members:
        board = places[places[pools[number].bus].board]
        board.load_kw = board.capacity_kw = places[pools[number].node].running_kw = 0.0
        used_kw += pools[number].used_kw
    if used_kw == 0.0:
        return
    for number in members:
        pool, board = pools[number], places[places[pools[number].bus].board]
        board.load_kw += pool.used_kw
        board.capacity_kw += pool.limit_kw
        places[pool.node].running_kw += pool.limit_kw
    clear_nodes(plant)
    for number in members:
        pool, board = pools[number], places[places[pools[number].bus].board]
        if pool.limit_kw > 0.0:
            spare_kw = pool.sign * (pool.limit_kw * board.load_kw / board.capacity_kw - pool.used_kw)
            places[pool.node].offer_kw += max(spare_kw, 0.0)
            places[pool.node].want_kw += max(-spare_kw, 0.0)
    route(plant, BOARD, _ROUNDS_A_PASS)
    for number in members:
        pool, place = pools[number], places[pools[number].node]
        if pool.limit_kw > 0.0:
            pool.used_kw += pool.sign * (place.taken_kw - place.arrived_kw) * pool.limit_kw / place.running_kw


@compiled
def share_among_batteries(plant: Plant) -> None:
    for rank in plant.ranks:
        for _ in range(_PASSES if rank.evens_out and rank.end - rank.first > 1 else 0):
            _even_out(plant, rank)
