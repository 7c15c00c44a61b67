"""Checks on how the primitives are connected."""

from collections.abc import Iterator
from typing import TypeGuard

from ...core.arrays import Floats
from ...core.cache import cached_by_series
from ...core.problems import Problem, error, warning
from ...network.network import Network
from ...network.primitives import (
    HEAT,
    HYDROGEN,
    POWER,
    Heating,
    Link,
    Merit,
    Need,
    Primitive,
    Sink,
    Source,
    Store,
    Unit,
)
from ...network.reach import arcs_of, interlocked_links, reached


def network_problems(network: Network) -> Iterator[Problem]:
    links = [part for _, part in network.parts if isinstance(part, Link)]
    arcs = list(arcs_of(links))
    supplies = [part.bus for _, part in network.parts if isinstance(part, Source | Unit | Store) and not _is_load(part)]
    supplies += [part.heat_bus for _, part in network.parts if isinstance(part, Unit | Link)]
    supplied = reached(supplies, arcs)
    consumers = [part.bus for _, part in network.parts if isinstance(part, Sink | Store)]
    useful = reached(consumers, [(end, start) for start, end in arcs])
    sets = sum(isinstance(part, Unit) and part.rated_kw > 0 for _, part in network.parts)
    if (asked := max((rule.least_sets for rule in network.management.rules), default=0)) > sets:
        message = f"a row asks for {asked} sets online, and the plant has {sets}."
        yield warning("too-few-sets", "rules", message, "power_management")
    yield from _idle_batteries(network, arcs)
    if consumers:
        yield from dict.fromkeys(_idle_equipment(network, arcs, supplied, useful))
    if not any(isinstance(part, Sink) or _is_load(part) for _, part in network.parts):
        yield warning("no-load", "", "The project has no load yet. Add one.")
    for owner, part in network.parts:
        if _is_load(part) and part.bus not in supplied:
            message = (
                f"nothing can supply bus '{part.bus}'. Add a source to it, or a link that runs towards it from one."
            )
            yield error("unreachable-load", "bus", message, owner)
        elif isinstance(part, Source | Unit) and consumers and part.bus not in useful:
            message = f"no load or store can be reached from bus '{part.bus}', so this supplies nothing."
            yield warning("stranded-source", "bus", message, owner)


def _idle_equipment(
    network: Network, arcs: list[tuple[str, str]], supplied: set[str], useful: set[str]
) -> Iterator[Problem]:
    """Links, engines and stores of heat or hydrogen that can never carry power."""
    interlocked = interlocked_links(network)
    for owner, part in network.parts:
        why = ""
        if isinstance(part, Link | Unit) and _is_never_available(part.availability):
            # A tie that stays open is a design, and a standby set a precaution.
            is_plain_tie = isinstance(part, Link) and part.input_kw == part.output_kw
            why = "" if is_plain_tie else "it is not allowed to run at any time in the period. Check its modes."
        elif isinstance(part, Link) and part.output_kw[-1]:
            why = _why_link_is_idle(network, part, arcs, supplied, useful, id(part) in interlocked)
        elif isinstance(part, Store) and network.carriers[part.bus] not in POWER and part.capacity_kwh:
            why = _why_store_is_idle(network, part, arcs)
        if why:
            yield warning("never-carries-power", "", f"can never carry power: {why}", owner)


@cached_by_series
def _is_never_available(availability: Floats | None) -> bool:
    return availability is not None and not availability.any()


def _why_link_is_idle(
    network: Network, link: Link, arcs: list[tuple[str, str]], supplied: set[str], useful: set[str], interlocked: bool
) -> str:
    if not any(start in supplied and end in useful for start, end in arcs_of([link])):
        if link.from_bus in supplied or (link.two_way and link.to_bus in supplied):
            return f"no load or store can be reached from bus '{link.to_bus}'."
        return f"nothing supplies bus '{link.from_bus}'."
    for bus in (link.from_bus, link.to_bus) if link.two_way else ():
        if sum(bus in arc for arc in arcs) == 2 and not any(bus in _buses(part) for _, part in network.parts):
            return f"nothing else is connected to bus '{bus}'."
    if network.carriers[link.from_bus] == HYDROGEN and link.from_bus not in reached(_with_hydrogen(network), arcs):
        return f"the tanks on bus '{link.from_bus}' start empty, and nothing fills them. Give them an initial level."
    if interlocked:
        is_cell = network.carriers[link.to_bus] in POWER
        bus, partners = (link.from_bus, Source | Store) if is_cell else (link.to_bus, Sink | Store)
        if not any(isinstance(part, partners) and bus in _buses(part) for _, part in network.parts):
            return f"bus '{bus}' has no tank, and no hydrogen is made to be burnt at once. Add a tank."
    if link.heating == Heating.SURPLUS_ONLY and link.from_bus not in reached(_with_surplus(network), arcs):
        return "it takes only surplus power, and no renewable source or minimum load can reach it."
    return ""


def _why_store_is_idle(network: Network, store: Store, arcs: list[tuple[str, str]]) -> str:
    if not any(_is_load(part) and part.bus in reached([store.bus], arcs) for _, part in network.parts):
        return f"no demand can be reached from bus '{store.bus}'." if store.initial_kwh > store.floor_kwh else ""
    if network.carriers[store.bus] != HEAT or store.initial_kwh:
        return ""
    recovered = [part.heat_bus for _, part in network.parts if isinstance(part, Unit | Link)]
    is_filled = store.bus in reached([*recovered, *_with_surplus(network)], arcs)
    return "" if is_filled or network.management.planned else "neither recovered heat nor surplus power can reach it."


def _with_hydrogen(network: Network) -> Iterator[str]:
    """The buses that have hydrogen, or power to make it from."""
    for _, part in network.parts:
        if (
            isinstance(part, Source | Unit)
            or (isinstance(part, Store) and part.initial_kwh > part.floor_kwh)
            or (isinstance(part, Store) and network.carriers[part.bus] != HYDROGEN)
        ):
            yield part.bus


def _with_surplus(network: Network) -> Iterator[str]:
    for _, part in network.parts:
        if (isinstance(part, Source) and part.merit == Merit.FREE) or (isinstance(part, Unit) and part.minimum_kw):
            yield part.bus
        elif isinstance(part, Link) and part.minimum_kw:
            yield part.to_bus


def _buses(part: Primitive) -> tuple[str, ...]:
    """Where it gives or takes power, apart from the ends of a link."""
    return (part.auxiliary_bus,) * bool(part.auxiliary_kw) if isinstance(part, Link) else (part.bus,)


def _idle_batteries(network: Network, arcs: list[tuple[str, str]]) -> Iterator[Problem]:
    batteries = [
        (owner, part.bus)
        for owner, part in network.parts
        if isinstance(part, Store) and part.use_kw is None and network.carriers[part.bus] in POWER
    ]
    loads = [part.bus for _, part in network.parts if _is_load(part)] if batteries else []
    sources = [
        part.bus
        for _, part in network.parts
        if isinstance(part, Source | Unit) or (isinstance(part, Store) and network.carriers[part.bus] not in POWER)
    ]
    useful, charged = reached(loads, [(end, start) for start, end in arcs]), reached(sources, arcs)
    for owner, bus in batteries if loads else ():
        if bus not in useful:
            message = f"no load can be reached from bus '{bus}', so this supplies nothing. Add a link towards one."
            yield warning("stranded-battery", "bus", message, owner)
        elif sources and bus not in charged:
            message = f"no source can reach bus '{bus}', so this is never charged. Let a link run both ways."
            yield warning("stranded-battery", "bus", message, owner)


def _is_load(part: Primitive) -> TypeGuard[Sink | Store]:
    return (isinstance(part, Sink) and part.need != Need.EXPORT) or (
        isinstance(part, Store) and part.use_kw is not None
    )
