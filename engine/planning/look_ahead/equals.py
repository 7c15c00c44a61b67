"""What the plan must not tell apart: buses on a tie that cannot fill, and equal stores.

A linear programme picks any one of its equally cheap answers, and would treat them differently by chance.
"""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ...network.network import Network
from ...network.primitives import POWER, Link, Primitive, Sink, Source, Store, Unit

BUS_FIELDS = ("bus", "from_bus", "to_bus", "heat_bus", "auxiliary_bus")


def with_ties_closed(network: Network) -> Network:
    """The buses of such ties become the first of them by id. Every part keeps its place, and those ties no rating."""
    first = {bus: bus for bus in network.carriers}
    most_kw = min(_most_kw(network, Sink), _most_kw(network, Source | Unit))
    for _, part in network.parts:
        if isinstance(part, Link) and _is_plain_tie(part, network) and part.output_kw[-1] >= most_kw:
            kept, merged = sorted((first[part.from_bus], first[part.to_bus]))
            first = {bus: kept if own == merged else own for bus, own in first.items()}
    if all(bus == own for bus, own in first.items()):
        return network

    def moved(part: Any) -> Any:
        buses: dict[str, Any] = {name: first[bus] for name in BUS_FIELDS if (bus := getattr(part, name, ""))}
        if isinstance(part, Link) and buses["from_bus"] == buses["to_bus"]:
            return replace(part, **buses, input_kw=(0.0, 0.0), output_kw=(0.0, 0.0))
        return replace(part, **buses)

    return replace(
        network,
        carriers={bus: carrier for bus, carrier in network.carriers.items() if first[bus] == bus},
        parts=[(owner, moved(part)) for owner, part in network.parts],
        management=replace(network.management, rules=tuple(map(moved, network.management.rules))),
    )


def plain_ties(network: Network) -> dict[int, float]:
    """By its place among the parts, the rating of each lossless tie that is always closed."""
    links = ((number, part) for number, (_, part) in enumerate(network.parts) if isinstance(part, Link))
    return {number: link.output_kw[-1] for number, link in links if link.output_kw[-1] and _is_plain_tie(link, network)}


def with_unlimited(network: Network, ties: Iterable[int]) -> Network:
    """These ties can no longer fill."""
    parts, points_kw = list(network.parts), (0.0, 2 * _most_kw(network, Sink | Source | Unit))
    for number in ties:
        owner, tie = parts[number]
        assert isinstance(tie, Link)
        parts[number] = (owner, replace(tie, input_kw=points_kw, output_kw=points_kw))
    return replace(network, parts=parts)


def likeness(store: Store) -> tuple[object, ...]:
    values = (getattr(store, field.name) for field in fields(store))
    return tuple(value.tobytes() if isinstance(value, np.ndarray) else repr(value) for value in values)


def _is_plain_tie(link: Link, network: Network) -> bool:
    is_lossless = link.input_kw == link.output_kw and link.gain is None and not (link.no_load_kw or link.auxiliary_kw)
    is_one_carrier = network.carriers[link.from_bus] == network.carriers[link.to_bus] in POWER
    return is_lossless and is_one_carrier and link.two_way and link.availability is None


def _most_kw(network: Network, kind: Any) -> float:
    """That all the sinks, or all the supplies, could move at once, with the stores and the converters."""

    def own_kw(part: Primitive) -> float:
        if isinstance(part, Store):
            return max(part.charge_kw, part.discharge_kw, part.emergency_kw) if part.bus in powered else 0.0
        if isinstance(part, Link):
            return 0.0 if _is_plain_tie(part, network) else max(part.input_kw[-1], part.output_kw[-1])
        if not isinstance(part, kind):
            return 0.0
        if isinstance(part, Unit):
            return part.rated_kw
        return part.power_kw * (1.0 if part.profile is None else float(part.profile.max()))

    powered = {bus for bus, carrier in network.carriers.items() if carrier in POWER}
    return sum(own_kw(part) for _, part in network.parts)
