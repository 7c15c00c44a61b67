"""Moving power from the nodes that offer it to those that want it, all at once.

A round finds the most efficient paths from the nearest offer to each node, passes the wants back along them, and
passes what is granted forwards. Paths that are equally good share in proportion to their room, so no result depends on
the order of buses or links. Each round meets every want, empties an offer or fills a link, and usually many.

A path may run against a link's present flow. That nets opposite flows and reroutes earlier transfers, which makes the
result a maximum flow where links are lossless.
"""

import math

from .compiling import compiled, inlined
from .curves import exit_for
from .state.equipment import LinkRecord
from .state.records import AGAINST_FLOW, NONE
from .state.tables import Plant
from .state.workspace import Arc

ALL_OF_IT = 1.0 - 1e-14


@inlined
def flow_on(arc: Arc, link: LinkRecord) -> tuple[float, float]:
    """What enters the arc, and what leaves it."""
    return (link.drawn_kw, link.given_kw) if arc.is_forward else (-link.given_kw, -link.drawn_kw)


@inlined
def set_flow(arc: Arc, link: LinkRecord, entry_kw: float, exit_kw: float) -> None:
    link.drawn_kw, link.given_kw = (entry_kw, exit_kw) if arc.is_forward else (-exit_kw, -entry_kw)


@inlined
def _measure(arc: Arc, link: LinkRecord, ways: int, tolerance_kw: float) -> None:
    """Set its room and its length. Lessening a flow saves a loss, so it is the shortest way."""
    exit_kw = flow_on(arc, link)[1]
    opposed_kw = -exit_kw - (0.0 if arc.is_forward else link.forced_in_kw)
    if opposed_kw > tolerance_kw:
        arc.room_kw, arc.length = opposed_kw if ways & (arc.ways | AGAINST_FLOW) else 0.0, 1.0
    else:
        arc.room_kw, arc.length = link.most_out_kw - exit_kw if ways & arc.ways else 0.0, link.length


@inlined
def _find_paths(plant: Plant, ways: int) -> int:
    """Dijkstra's search. Returns the length of the queue, nearest first, up to the last node that wants power."""
    places, queue, tolerance_kw = plant.places, plant.queue, plant.control.tolerance_kw
    queued = wanting = 0
    for node in plant.nodes[0 : plant.control.node_count]:
        place = places[node]
        place.distance, place.onward_kw, place.passing_kw = math.inf, 0.0, 0.0
        wanting += place.want_kw > tolerance_kw
        if place.offer_kw > tolerance_kw:
            place.distance, place.position, queue[queued] = 0.0, queued, node
            queued += 1
    done = useful = 0
    while done < queued and wanting:
        place = places[queue[done]]
        done += 1
        if place.want_kw > tolerance_kw:
            wanting, useful = wanting - 1, done
        number = place.first_arc if wanting else NONE
        while number != NONE:
            arc = plant.arcs[number]
            number, far, arc.exit_kw = arc.next_arc, places[arc.to_node], 0.0
            if far.distance <= place.distance:
                continue
            _measure(arc, plant.links[arc.link], ways, tolerance_kw)
            distance = place.distance + arc.length
            if arc.room_kw > tolerance_kw and distance < far.distance:
                position = queued if far.distance == math.inf else far.position
                queued += far.distance == math.inf
                while places[queue[position - 1]].distance > distance:
                    queue[position] = queue[position - 1]
                    places[queue[position]].position = position
                    position -= 1
                far.distance, far.position, queue[position] = distance, position, arc.to_node
    return useful


@inlined
def _ask(plant: Plant, count: int) -> None:
    """From the farthest node back, ask the arcs of the best paths for what is wanted there and beyond."""
    places, arcs, tolerance_kw = plant.places, plant.arcs, plant.control.tolerance_kw
    for position in range(count - 1, -1, -1):
        place = places[plant.queue[position]]
        asked_kw = place.onward_kw + (place.want_kw if place.want_kw > tolerance_kw else 0.0)
        if place.distance == 0.0:
            break
        room_kw, number = 0.0, place.first_arc if asked_kw > 0.0 else NONE
        while number != NONE:
            inward, near = arcs[number ^ 1], places[arcs[number].to_node]
            is_best = near.distance < place.distance and near.distance + inward.length == place.distance
            inward.exit_kw = inward.room_kw if is_best and inward.room_kw > tolerance_kw else 0.0
            room_kw += inward.exit_kw
            number = arcs[number].next_arc
        number = place.first_arc if asked_kw > 0.0 else NONE
        while number != NONE:
            inward = arcs[number ^ 1]
            if inward.exit_kw > 0.0:
                if asked_kw < room_kw:
                    inward.exit_kw = asked_kw if inward.exit_kw == room_kw else asked_kw * inward.exit_kw / room_kw
                link = plant.links[inward.link]
                entry_kw, exit_kw = flow_on(inward, link)
                inward.entry_kw = -exit_for(plant, link, -exit_kw - inward.exit_kw) - entry_kw
                places[arcs[number].to_node].onward_kw += inward.entry_kw
            number = arcs[number].next_arc


@inlined
def _send(plant: Plant, count: int) -> float:
    """From the offers on, each node keeps what it wants and passes on the rest. Returns the power that arrived."""
    places, arrived_kw = plant.places, 0.0
    for node in plant.queue[0:count]:
        place = places[node]
        if place.distance == 0.0:
            place.passing_kw = min(place.offer_kw, place.want_kw + place.onward_kw)
            place.offer_kw -= place.passing_kw
            place.taken_kw += place.passing_kw
        kept_kw = min(place.passing_kw, place.want_kw)
        place.want_kw -= kept_kw
        place.arrived_kw += kept_kw
        arrived_kw += kept_kw
        onward_kw = place.passing_kw - kept_kw
        number = place.first_arc if place.onward_kw > 0.0 and onward_kw > 0.0 else NONE
        while number != NONE:
            arc = plant.arcs[number]
            number = arc.next_arc
            if arc.exit_kw > 0.0:
                link = plant.links[arc.link]
                entry_kw, exit_kw = flow_on(arc, link)
                if onward_kw < ALL_OF_IT * place.onward_kw:
                    arc.entry_kw *= onward_kw / place.onward_kw
                    arc.exit_kw = exit_for(plant, link, entry_kw + arc.entry_kw) - exit_kw
                set_flow(arc, link, entry_kw + arc.entry_kw, exit_kw + arc.exit_kw)
                places[arc.to_node].passing_kw += arc.exit_kw
    return arrived_kw


@compiled
def route(plant: Plant, ways: int, most_rounds: int) -> None:
    """Send the nodes' `offer_kw` to their `want_kw`, adding what moves to their `taken_kw` and `arrived_kw`."""
    for _ in range(most_rounds):
        count = _find_paths(plant, ways)
        if count == 0:
            break
        _ask(plant, count)
        if _send(plant, count) <= 0.0:
            break


@inlined
def clear_nodes(plant: Plant) -> None:
    for node in plant.nodes[0 : plant.control.node_count]:
        place = plant.places[node]
        place.offer_kw = place.want_kw = place.taken_kw = place.arrived_kw = 0.0
