"""Taking back a flow that an equal supply at its far end has made needless.

A minimum load may have gone to a bus that has an engine of its own, and left a nearer load to the rest of the set.
"""

from ..compiling import compiled
from ..state.records import AGAINST_FLOW, BETTER_FEED, SAME_MEDIUM
from ..state.tables import Plant
from .routing import clear_nodes, route


@compiled
def _note_flows(plant: Plant) -> None:
    """A node can relieve others if power flows into it, or if it feeds a node that a lossier link feeds too."""
    places, arcs, tolerance_kw = plant.places, plant.arcs, plant.control.tolerance_kw
    for place in places:
        place.sends = place.can_relieve = 0
        place.longest_feed = 0.0
    for number in range(len(arcs)):
        arc, link = arcs[number], plant.links[number >> 1]
        is_flowing = (link.given_kw if arc.is_forward else -link.given_kw) > tolerance_kw
        arc.ways &= ~BETTER_FEED
        if is_flowing and link.forward_kind == SAME_MEDIUM and not link.is_merged:
            end = places[arc.to_node]
            end.can_relieve, end.longest_feed = 1, max(end.longest_feed, link.length)
            places[arcs[number ^ 1].to_node].sends = 1
            arc.ways |= BETTER_FEED
    for number in range(len(arcs)):
        arc = arcs[number]
        if arc.ways & BETTER_FEED and plant.links[arc.link].length < places[arc.to_node].longest_feed:
            places[arcs[number ^ 1].to_node].can_relieve = 1
        else:
            arc.ways &= ~BETTER_FEED


@compiled
def shorten_detours(plant: Plant) -> None:
    places, pools = plant.places, plant.pools
    for rank in plant.ranks:
        if not rank.is_spread:
            continue
        clear_nodes(plant)
        _note_flows(plant)
        members, offered_kw, wanted_kw = plant.ranked_pools[rank.first : rank.end], 0.0, 0.0
        for number in members:
            pool, place = pools[number], places[pools[number].node]
            if place.can_relieve:
                place.offer_kw, offered_kw = place.offer_kw + pool.room_kw, offered_kw + pool.room_kw
            elif place.sends:
                place.want_kw, wanted_kw = place.want_kw + pool.used_kw, wanted_kw + pool.used_kw
        if min(offered_kw, wanted_kw) <= plant.control.tolerance_kw:
            continue
        route(plant, AGAINST_FLOW | BETTER_FEED, len(plant.arcs))
        for number in members:
            pool, place = pools[number], places[pools[number].node]
            more_kw = place.taken_kw - place.arrived_kw if pool.lead == number else 0.0
            pool.room_kw, pool.used_kw = pool.room_kw - more_kw, pool.used_kw + more_kw
