"""What follows from the state of the links alone: the groups of buses, the arcs between nodes and the list of moves.

It is worked out again only when a link opens or closes, or a tie turns out to be full.
"""

from .compiling import compiled
from .flows.radial import list_hops
from .flows.ties import span_nodes
from .forming import note_sure_formers
from .placing import note_reach
from .state.records import (
    BOARD,
    HEAT_STAGE,
    ISLAND,
    LOAD,
    LOADS_STAGE,
    NODE,
    NONE,
    OPEN_POOL,
    RESERVE_STAGE,
    SAME_MEDIUM,
    SYSTEM,
    Rank,
)
from .state.tables import Plant
from .systems import arrange_units


@compiled
def _lowest_of_group(plant: Plant, bus: int) -> int:
    places = plant.places
    while places[bus].label != bus:
        places[bus].label = places[places[bus].label].label
        bus = places[bus].label
    return bus


@compiled
def _group_buses(plant: Plant) -> None:
    """Union and find, adding the links of each looser kind of group in turn."""
    places, control = plant.places, plant.control
    for bus in range(len(places)):
        places[bus].label = bus
    control.node_count = control.has_long_boards = 0
    group = NODE
    while group <= SYSTEM:
        for link in plant.links:
            if link.is_closed and link.joins & group and not (group == NODE and link.split):
                one, other = _lowest_of_group(plant, link.from_bus), _lowest_of_group(plant, link.to_bus)
                places[max(one, other)].label = min(one, other)
        for bus in range(len(places)):
            place, lowest = places[bus], _lowest_of_group(plant, bus)
            if group == NODE:
                place.node = lowest
            elif group == BOARD:
                place.board = lowest
                control.has_long_boards |= lowest != place.node
            elif group == ISLAND:
                place.island = lowest
            else:
                place.system = lowest
        group *= 2
    for bus in range(len(places)):
        place = places[bus]
        place.first_arc = place.local_pool = place.system_number = NONE
        place.supply_count = 0
        place.offer_kw = place.want_kw = 0.0
        if place.node == bus:
            plant.nodes[control.node_count] = bus
            control.node_count += 1


@compiled
def _list_arcs(plant: Plant) -> None:
    places = plant.places
    for number in range(len(plant.arcs)):
        arc, link = plant.arcs[number], plant.links[number >> 1]
        arc.link, arc.is_forward = number >> 1, 1 - (number & 1)
        from_node, arc.to_node = places[link.from_bus].node, places[link.to_bus].node
        link.is_merged = link.is_closed and link.joins & NODE != 0 and not link.split
        arc.ways = link.forward_kind
        if not arc.is_forward:
            from_node, arc.to_node, arc.ways = arc.to_node, from_node, link.reverse_kind
        if link.is_closed and from_node != arc.to_node:
            arc.ways |= link.joins
            arc.next_arc, places[from_node].first_arc = places[from_node].first_arc, number


@compiled
def _choose_leads(plant: Plant) -> None:
    places, pools, control = plant.places, plant.pools, plant.control
    control.shared_count = 0
    for rank in plant.ranks:
        members = plant.ranked_pools[rank.first : rank.end]
        for number in members:
            pool = pools[number]
            pool.node = places[pool.bus].node
            pool.system = places[places[pool.bus].system].system_number
            if places[pool.node].local_pool == NONE:
                places[pool.node].local_pool = number
            pool.lead = places[pool.node].local_pool
            pool.is_shared = pools[pool.lead].is_shared = pool.lead != number
        for number in members:
            places[pools[number].node].local_pool = NONE
            if pools[number].is_shared:
                plant.shared_pools[control.shared_count] = number
                control.shared_count += 1


@compiled
def _list_counted_pools(plant: Plant) -> None:
    plant.control.counted_count = 0
    for number in range(len(plant.pools)):
        if plant.pools[number].role:
            plant.counted_pools[plant.control.counted_count] = number
            plant.control.counted_count += 1


@compiled
def _may_have_detours(plant: Plant) -> bool:
    """See `flows/detours.py`. Within one island, load sharing decides who gives what."""
    first_node, loads_are_apart, crosses_islands = NONE, False, False
    for pool in plant.pools:
        if pool.role == LOAD and pool.is_electric:
            first_node = pool.node if first_node == NONE else first_node
            loads_are_apart |= pool.node != first_node
    for link in plant.links:
        crosses_islands |= link.is_closed != 0 and link.forward_kind == SAME_MEDIUM and not link.joins & ISLAND
    return plant.control.node_count > 2 and loads_are_apart and crosses_islands


@compiled
def _add_move(plant: Plant, supply: int, demand: int, transfer: int) -> None:
    move = plant.moves[plant.control.move_count]
    move.supply, move.demand, move.transfer = supply, demand, transfer
    move.has_one_path = plant.control.is_radial and supply != OPEN_POOL and demand != OPEN_POOL
    plant.control.move_count += 1


@compiled
def _only_lead(plant: Plant, rank: Rank, left_out_node: int) -> int:
    """The rank's one lead that is not on that node, or OPEN_POOL if there are several."""
    found = NONE
    for number in plant.ranked_pools[rank.first : rank.end]:
        if plant.pools[number].lead == number and plant.pools[number].node != left_out_node:
            found = number if found == NONE else OPEN_POOL
    return found


@compiled
def _add_moves(plant: Plant, transfer_number: int, on_nodes: bool, over_links: bool) -> None:
    """One on each node that has both ranks, and then one over the links if that could carry anything."""
    places, pools, transfer = plant.places, plant.pools, plant.transfers[transfer_number]
    supplies, demands = plant.ranks[transfer.supply], plant.ranks[transfer.demand]
    for number in plant.ranked_pools[supplies.first : supplies.end]:
        if pools[number].lead == number:
            place = places[pools[number].node]
            place.local_pool = number
            places[place.system].supply_count += 1
    is_remote = False
    for number in plant.ranked_pools[demands.first : demands.end]:
        if pools[number].lead == number:
            place = places[pools[number].node]
            is_remote |= places[place.system].supply_count > (place.local_pool != NONE)
            if on_nodes and place.local_pool != NONE:
                _add_move(plant, place.local_pool, number, NONE)
    if is_remote and over_links:
        supply, demand = _only_lead(plant, supplies, NONE), _only_lead(plant, demands, NONE)
        # If a lone pool still has room after the move on its own node, its partner there has none.
        if demand != OPEN_POOL:
            supply = _only_lead(plant, supplies, pools[demand].node)
        elif supply != OPEN_POOL:
            demand = _only_lead(plant, demands, pools[supply].node)
        _add_move(plant, supply, demand, transfer_number)
    for number in plant.ranked_pools[supplies.first : supplies.end]:
        place = places[pools[number].node]
        place.local_pool, places[place.system].supply_count = NONE, 0


@compiled
def _add_joint_moves(plant: Plant) -> None:
    """Each supply serves all the loads on its own node before it serves any over a link."""
    control, transfers, count = plant.control, plant.transfers, 0
    for transfer in transfers:
        count += transfer.demand == control.critical_rank
    # The critical loads and the others follow each other, with the same supplies in the same order.
    for number in range(len(transfers)):
        if transfers[number].demand == control.critical_rank:
            _add_moves(plant, number, True, False)
            _add_moves(plant, number + count, True, False)
            _add_moves(plant, number, False, True)
            _add_moves(plant, number + count, False, True)
        elif transfers[number].stage == LOADS_STAGE and transfers[number].demand != control.load_rank:
            _add_moves(plant, number, True, True)


@compiled
def _list_moves(plant: Plant) -> None:
    control, moves = plant.control, plant.moves
    control.reserve_move = control.surplus_move = control.heat_move = control.move_count = 0
    for number in range(len(plant.transfers)):
        transfer = plant.transfers[number]
        _add_moves(plant, number, True, True)
        if transfer.stage == LOADS_STAGE:
            control.reserve_move = control.move_count
        if transfer.stage <= RESERVE_STAGE:
            control.surplus_move = control.move_count
        if transfer.stage < HEAT_STAGE:
            control.heat_move = control.move_count
    control.end_move, any_over_links = control.move_count, False
    for move in moves[0 : control.reserve_move]:
        any_over_links |= move.transfer != NONE
    if control.joins_loads and any_over_links:
        _add_joint_moves(plant)
    for number in range(control.move_count - 1, -1, -1):
        same = number + 1 < control.move_count and moves[number + 1].demand == moves[number].demand
        moves[number].next_demand = moves[number + 1].next_demand if same else number + 1


@compiled
def arrange(plant: Plant) -> None:
    _group_buses(plant)
    _list_arcs(plant)
    list_hops(plant)
    span_nodes(plant)
    arrange_units(plant)
    _choose_leads(plant)
    _list_counted_pools(plant)
    _list_moves(plant)
    plant.control.has_detours = _may_have_detours(plant)
    note_sure_formers(plant)
    if plant.control.target_load > 0.0:
        note_reach(plant, True)
    plant.control.needs_arranging, plant.control.has_changed, plant.control.units_changed = 0, 1, 1
