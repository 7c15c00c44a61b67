"""A short cut through `routing.py` for a radial network with one source, whose paths are known beforehand."""

from ..compiling import compiled, inlined
from ..curves import exit_for
from ..state.records import AGAINST_FLOW, NONE, Pool, Rank
from ..state.tables import Plant
from .routing import ALL_OF_IT, flow_on, set_flow


@compiled
def list_hops(plant: Plant) -> None:
    """From each node, search outwards. A node that is met twice lies on a ring."""
    control, places, queue = plant.control, plant.places, plant.queue
    control.is_radial = len(plant.hops) > 0
    for source in plant.nodes[0 : control.node_count * control.is_radial]:
        hops = plant.hops[source * len(places) : (source + 1) * len(places)]
        for node in range(len(hops)):
            hops[node] = NONE
        queue[0], done, queued = source, 0, 1
        while done < queued:
            node, number = queue[done], places[queue[done]].first_arc
            done += 1
            while number != NONE:
                far = plant.arcs[number].to_node
                if far != source and hops[far] == NONE:
                    hops[far], queue[queued] = number, far
                    queued += 1
                elif number ^ 1 != hops[node]:
                    control.is_radial = 0
                number = plant.arcs[number].next_arc


@inlined
def _ask_along_path(plant: Plant, source: int, demand: Pool, ways: int) -> None:
    """From the demand back to the source. Leaves `first_arc` as NONE if nothing can get through."""
    node, asked_kw, onward = demand.node, demand.room_kw, NONE
    while node != source:
        number = plant.hops[source * len(plant.places) + node]
        if number == NONE:
            return
        arc = plant.arcs[number]
        link = plant.links[arc.link]
        entry_kw, exit_kw = flow_on(arc, link)
        if ways & arc.ways:
            room_kw = link.most_out_kw - exit_kw
        else:
            room_kw = -exit_kw - (0.0 if arc.is_forward else link.forced_in_kw) if ways & AGAINST_FLOW else 0.0
        if room_kw <= plant.control.tolerance_kw:
            return
        arc.exit_kw, arc.next_on_path = min(asked_kw, room_kw), onward
        arc.entry_kw = asked_kw = -exit_for(plant, link, -exit_kw - arc.exit_kw) - entry_kw
        node, onward = plant.arcs[number ^ 1].to_node, number
    demand.called_kw, demand.first_arc = asked_kw, onward


@inlined
def _send_along_path(plant: Plant, supply: Pool, demand: Pool) -> None:
    power_kw, number = min(demand.called_kw, supply.room_kw), demand.first_arc
    supply.room_kw -= power_kw
    supply.used_kw += power_kw
    while number != NONE:
        arc = plant.arcs[number]
        link = plant.links[arc.link]
        entry_kw, exit_kw = flow_on(arc, link)
        if power_kw < ALL_OF_IT * arc.entry_kw:
            arc.entry_kw, arc.exit_kw = power_kw, exit_for(plant, link, entry_kw + power_kw) - exit_kw
        set_flow(arc, link, entry_kw + arc.entry_kw, exit_kw + arc.exit_kw)
        power_kw, number = arc.exit_kw, arc.next_on_path
    demand.room_kw -= power_kw
    demand.used_kw += power_kw


@compiled
def send_on_path(plant: Plant, supply: Pool, demand: Pool, ways: int) -> None:
    demand.first_arc = NONE
    _ask_along_path(plant, supply.node, demand, ways)
    if demand.first_arc != NONE:
        _send_along_path(plant, supply, demand)


@compiled
def send_radially(plant: Plant, supply: Pool, rank: Rank, ways: int) -> bool:
    """Returns False, having moved nothing, where several demands would have to share a link or a shortage."""
    demands = plant.ranked_pools[rank.first : rank.end]
    pools, branches, count, asked_kw = plant.pools, 0, 0, 0.0
    for number in demands:
        demand = pools[number]
        demand.first_arc = NONE
        if demand.room_kw > plant.control.tolerance_kw:
            _ask_along_path(plant, supply.node, demand, ways)
            if demand.first_arc == NONE:
                continue
            branch = 1 << plant.arcs[demand.first_arc].to_node
            if branches & branch:
                return False
            branches, count, asked_kw = branches | branch, count + 1, asked_kw + demand.called_kw
    if count > 1 and asked_kw > supply.room_kw:
        return False
    for number in demands:
        if pools[number].first_arc != NONE:
            _send_along_path(plant, supply, pools[number])
    return True
