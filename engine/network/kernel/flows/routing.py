"""Moving power from the nodes that offer it to those that want it, all at once.

A round finds the most efficient paths from the nearest offer to each node, passes the wants back along them, and
passes what is granted forwards. Paths that are equally good share in proportion to their room, so no result depends on
the order of buses or links. Each round meets every want, empties an offer or fills a link, and usually many.

A path may run against a link's present flow. That nets opposite flows and reroutes earlier transfers, which makes the
result a maximum flow where links are lossless.
"""

import math

from ..compiling import compiled, inlined
from ..curves import exit_for
from ..state.equipment import LinkRecord
from ..state.records import AGAINST_FLOW, BOARD, NONE
from ..state.tables import Plant
from ..state.workspace import Arc, Place

ALL_OF_IT = 1.0 - 1e-14
_ANY_WAY = 2 * AGAINST_FLOW - 1
_CAREFUL_ROUNDS = 3
"""After these, a path may turn a cable's flow round in one go. Stopping at zero would take a round for each cable on
the path, to save a share of the loss on the little power that is left."""


@inlined
def flow_on(arc: Arc, link: LinkRecord) -> tuple[float, float]:
    """What enters the arc, and what leaves it."""
    return (link.drawn_kw, link.given_kw) if arc.is_forward else (-link.given_kw, -link.drawn_kw)


@inlined
def set_flow(arc: Arc, link: LinkRecord, entry_kw: float, exit_kw: float) -> None:
    link.drawn_kw, link.given_kw = (entry_kw, exit_kw) if arc.is_forward else (-exit_kw, -entry_kw)


@inlined
def _measure(arc: Arc, link: LinkRecord, ways: int, tolerance_kw: float, may_reverse: bool) -> None:
    """Set its room and its length. Lessening a flow saves a loss, so it is the shortest way."""
    exit_kw = flow_on(arc, link)[1]
    opposed_kw = -exit_kw - (0.0 if arc.is_forward else link.forced_in_kw)
    arc.room_kw, arc.length = link.most_out_kw - exit_kw if ways & arc.ways else 0.0, link.length
    if opposed_kw > tolerance_kw:
        arc.length = 1.0
        if not (may_reverse and arc.ways & BOARD and ways & arc.ways):
            arc.room_kw = opposed_kw if ways & (arc.ways | AGAINST_FLOW) else 0.0


@inlined
def _move_up(plant: Plant, node: int, position: int) -> None:
    """Give the node its place in the queue, which is sorted by distance, starting from `position`."""
    places, queue = plant.places, plant.queue
    while places[queue[position - 1]].distance > places[node].distance:
        queue[position] = queue[position - 1]
        places[queue[position]].position = position
        position -= 1
    places[node].position, queue[position] = position, node


@inlined
def _find_paths(plant: Plant, ways: int, round_: int) -> tuple[int, int]:
    """Dijkstra's search. Returns how many nodes at the head of the queue offer, and how many matter in all."""
    places, queue, tolerance_kw = plant.places, plant.queue, plant.control.tolerance_kw
    queued = wanting = 0
    for node in plant.nodes[0 : plant.control.node_count]:
        place = places[node]
        # What one round could not reach, no later one can.
        offers, is_reachable = place.offer_kw > tolerance_kw, (place.distance < math.inf) | (round_ == 0)
        place.distance, place.onward_kw, queue[queued] = 0.0 if offers else math.inf, 0.0, node
        queued += offers
        wanting += (place.want_kw > tolerance_kw) & is_reachable
    offering, done = queued, 0
    while done < queued and wanting:
        place = places[queue[done]]
        done += 1
        wanting -= place.want_kw > tolerance_kw
        number = place.first_arc if wanting else NONE
        while number != NONE:
            arc = plant.arcs[number]
            far = places[arc.to_node]
            if far.distance > place.distance:
                _measure(arc, plant.links[arc.link], ways, tolerance_kw, round_ >= _CAREFUL_ROUNDS)
                distance, before = place.distance + arc.length, far.distance
                if arc.room_kw > tolerance_kw and distance <= before:
                    arc.next_best = far.best_arc if distance == before else NONE
                    far.best_arc, far.distance = number, distance
                    _move_up(plant, arc.to_node, queued if before == math.inf else far.position)
                    queued += before == math.inf
            number = arc.next_arc
    return offering, done


@inlined
def _ask(plant: Plant, place: Place) -> None:
    """Ask the arcs of the best paths into a node for what is wanted there and beyond."""
    arcs = plant.arcs
    asked_kw = place.onward_kw + (place.want_kw if place.want_kw > plant.control.tolerance_kw else 0.0)
    if asked_kw <= 0.0:
        place.best_arc = NONE
        return
    room_kw, number = 0.0, place.best_arc
    while number != NONE:
        room_kw, number = room_kw + arcs[number].room_kw, arcs[number].next_best
    number = place.best_arc
    while number != NONE:
        arc, link = arcs[number], plant.links[arcs[number].link]
        arc.exit_kw = min(asked_kw if arc.room_kw >= room_kw else asked_kw * arc.room_kw / room_kw, arc.room_kw)
        entry_kw, exit_kw = flow_on(arc, link)
        arc.entry_kw = -exit_for(plant, link, -exit_kw - arc.exit_kw) - entry_kw
        plant.places[arcs[number ^ 1].to_node].onward_kw += arc.entry_kw
        number = arc.next_best


@inlined
def _draw(plant: Plant, place: Place) -> float:
    """Send over the best arcs into a node what the nodes before it grant. Returns what arrives."""
    arrived_kw, number = 0.0, place.best_arc
    while number != NONE:
        arc, near = plant.arcs[number], plant.places[plant.arcs[number ^ 1].to_node]
        if near.granted_kw > 0.0:
            link = plant.links[arc.link]
            entry_kw, exit_kw = flow_on(arc, link)
            if near.granted_kw < ALL_OF_IT * near.onward_kw:
                arc.entry_kw *= near.granted_kw / near.onward_kw
                arc.exit_kw = exit_for(plant, link, entry_kw + arc.entry_kw) - exit_kw
            set_flow(arc, link, entry_kw + arc.entry_kw, exit_kw + arc.exit_kw)
            arrived_kw += arc.exit_kw
        number = arc.next_best
    return arrived_kw


@inlined
def _keep(place: Place, passing_kw: float) -> float:
    """A node keeps what it wants, and grants the rest to those beyond."""
    kept_kw = min(passing_kw, place.want_kw)
    place.want_kw -= kept_kw
    place.arrived_kw += kept_kw
    place.granted_kw = passing_kw - kept_kw
    return kept_kw


@compiled
def route(plant: Plant, ways: int, most_rounds: int) -> None:
    """Send the nodes' `offer_kw` to their `want_kw`, adding what moves to their `taken_kw` and `arrived_kw`."""
    places, queue = plant.places, plant.queue
    for round_ in range(most_rounds):
        offering, count = _find_paths(plant, ways, round_)
        if count == 0:
            break
        for position in range(count - 1, offering - 1, -1):
            _ask(plant, places[queue[position]])
        arrived_kw = 0.0
        for node in queue[0:offering]:
            place = places[node]
            taken_kw = min(place.offer_kw, place.want_kw + place.onward_kw)
            place.offer_kw -= taken_kw
            place.taken_kw += taken_kw
            arrived_kw += _keep(place, taken_kw)
        for node in queue[offering:count]:
            arrived_kw += _keep(places[node], _draw(plant, places[node]))
        if arrived_kw <= 0.0:
            break


@compiled
def reach_upstream(plant: Plant) -> None:
    """Add to the nodes that are `is_reached` all those that could send them more power."""
    places, queue, queued, done = plant.places, plant.queue, 0, 0
    for node in plant.nodes[0 : plant.control.node_count]:
        queue[queued] = node
        queued += places[node].is_reached
    while done < queued:
        number, done = places[queue[done]].first_arc, done + 1
        while number != NONE:
            inward, near = plant.arcs[number ^ 1], plant.arcs[number].to_node
            _measure(inward, plant.links[inward.link], _ANY_WAY, plant.control.tolerance_kw, False)
            if inward.room_kw > plant.control.tolerance_kw and not places[near].is_reached:
                places[near].is_reached, queue[queued] = 1, near
                queued += 1
            number = plant.arcs[number].next_arc


@inlined
def clear_nodes(plant: Plant) -> None:
    for node in plant.nodes[0 : plant.control.node_count]:
        place = plant.places[node]
        place.offer_kw = place.want_kw = place.taken_kw = place.arrived_kw = 0.0
