"""The flows on lossless ties.

The buses of a node are dispatched as one, so that a tie changes nothing until it is full. Its flow is found
afterwards, from what each bus has left over. One that would carry too much is taken out of its node for the step,
and the step is dispatched again.
"""

from ..compiling import compiled
from ..state.equipment import LinkRecord
from ..state.records import NONE
from ..state.tables import Plant

_MOST_SWEEPS = 500


@compiled
def span_nodes(plant: Plant) -> None:
    """Hang each node's buses from its lowest in a tree. The ties that are left over close rings."""
    places, control = plant.places, plant.control
    for bus in range(len(places)):
        places[bus].depth = 0 if places[bus].node == bus else NONE
    for link in plant.links:
        link.closes_ring = link.is_merged
    control.tie_count, growing = 0, True
    while growing:
        growing, control.has_rings = False, 0
        for number in range(len(plant.links)):
            link = plant.links[number]
            if link.closes_ring and (places[link.from_bus].depth == NONE) != (places[link.to_bus].depth == NONE):
                bus, parent = link.from_bus, link.to_bus
                if places[bus].depth != NONE:
                    bus, parent = parent, bus
                places[bus].parent, places[bus].parent_tie, places[bus].depth = parent, number, places[parent].depth + 1
                plant.tied_buses[control.tie_count] = bus
                control.tie_count += 1
                link.closes_ring, growing = 0, True
            control.has_rings |= link.closes_ring


@compiled
def _around_ring(plant: Plant, tie: LinkRecord, added_kw: float) -> float:
    """Add a flow around the ring that a tie closes, and return the further flow that would balance the ring.

    Each tie is taken to have an impedance of 1 / rating, and the drops around a ring add up to zero.
    """
    places = plant.places
    tie.given_kw += added_kw
    drop, impedance = tie.given_kw / tie.rated_kw, 1.0 / tie.rated_kw
    ahead, behind = tie.to_bus, tie.from_bus
    while ahead != behind:
        is_ahead = places[ahead].depth >= places[behind].depth
        bus = ahead if is_ahead else behind
        link = plant.links[places[bus].parent_tie]
        direction = 1.0 if (link.from_bus == bus) == is_ahead else -1.0
        link.given_kw += direction * added_kw
        drop += direction * link.given_kw / link.rated_kw
        impedance += 1.0 / link.rated_kw
        if is_ahead:
            ahead = places[bus].parent
        else:
            behind = places[bus].parent
    return -drop / impedance


@compiled
def _balance_rings(plant: Plant) -> None:
    """Hardy Cross's method. A single ring takes one sweep."""
    for _ in range(_MOST_SWEEPS):
        largest_kw = 0.0
        for link in plant.links:
            if link.closes_ring:
                added_kw = _around_ring(plant, link, 0.0)
                _around_ring(plant, link, added_kw)
                largest_kw = max(largest_kw, abs(added_kw))
        if largest_kw <= plant.control.tolerance_kw:
            break


@compiled
def find_tie_flows(plant: Plant, is_shared: bool) -> None:
    """Note the ties that are overloaded. `is_shared`: the units have shared their load since the pools were filled."""
    places, links, control = plant.places, plant.links, plant.control
    for place in places:
        place.surplus_kw = 0.0
    for pool in plant.pools:
        places[pool.bus].surplus_kw += pool.sign * pool.used_kw
    if is_shared:
        for unit in plant.units:
            places[unit.bus].surplus_kw += unit.shift_kw
    for link in links:
        if link.is_merged:
            link.given_kw = 0.0
            continue
        if link.split and places[link.from_bus].node == places[link.to_bus].node:
            # A full tie in a ring stays full, and the rest goes the other way round.
            link.drawn_kw = link.given_kw = link.split * link.most_out_kw
        # A forced flow is in the pools already.
        places[link.from_bus].surplus_kw -= link.drawn_kw - link.forced_in_kw
        places[link.to_bus].surplus_kw += link.given_kw - link.forced_out_kw
    for position in range(control.tie_count - 1, -1, -1):
        bus = plant.tied_buses[position]
        place, link = places[bus], links[places[bus].parent_tie]
        link.given_kw = place.surplus_kw if link.from_bus == bus else -place.surplus_kw
        places[place.parent].surplus_kw += place.surplus_kw
    if control.has_rings:
        _balance_rings(plant)
    for link in links:
        if link.is_merged:
            link.drawn_kw = link.given_kw = link.given_kw if abs(link.given_kw) > control.tolerance_kw else 0.0
            if abs(link.given_kw) > link.most_out_kw + control.tolerance_kw:
                link.overload = link.given_kw / link.most_out_kw
                control.tie_overloaded = 1


@compiled
def split_overloaded_ties(plant: Plant) -> None:
    """Only the worst, since relieving those may relieve the others."""
    worst = 0.0
    for link in plant.links:
        worst = max(worst, abs(link.overload))
    for link in plant.links:
        if abs(link.overload) >= 1.0 + 0.5 * (worst - 1.0):
            link.split = 1.0 if link.overload > 0.0 else -1.0
