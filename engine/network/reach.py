"""Which buses power can reach, whatever the ratings and the modes."""

from collections.abc import Iterable, Iterator

from .network import Network
from .primitives import AC, HYDROGEN, POWER, Link, Merit, Need, Sink, Source, Store, Unit

Arc = tuple[str, str]


def arcs_of(links: Iterable[Link]) -> Iterator[Arc]:
    """Each pair of buses between which power can flow, in that direction."""
    for link in links:
        yield link.from_bus, link.to_bus
        if link.two_way:
            yield link.to_bus, link.from_bus


def reached(starts: Iterable[str], arcs: Iterable[Arc]) -> set[str]:
    """`starts`, and the buses that `arcs` lead to from them."""
    onward: dict[str, list[str]] = {}
    for start, end in arcs:
        onward.setdefault(start, []).append(end)
    found = set(starts)
    waiting = list(found)
    while waiting:
        new = set(onward.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def interlocked_links(network: Network) -> set[int]:
    """The identities of each electrolyser and fuel cell on one hydrogen bus whose power could take a direct way."""
    carriers, found = network.carriers, set[int]()
    if HYDROGEN not in carriers.values():
        return found
    links = [part for _, part in network.parts if isinstance(part, Link)]
    arcs = list(arcs_of(link for link in links if carriers[link.from_bus] in POWER and carriers[link.to_bus] in POWER))
    for electrolyser in links:
        if carriers[electrolyser.from_bus] in POWER and carriers[electrolyser.to_bus] == HYDROGEN:
            direct = reached([electrolyser.from_bus], arcs)
            for cell in links:
                if cell.from_bus == electrolyser.to_bus and cell.to_bus in direct:
                    found |= {id(electrolyser), id(cell)}
    return found


def loaded_buses(network: Network) -> set[str]:
    return {part.bus for _, part in network.parts if isinstance(part, Sink) and part.need != Need.EXPORT}


def needing_formers(network: Network) -> set[str]:
    """The AC buses that have load, or are wired to one that has. A drive or a rectifier does without a grid."""
    carriers = network.carriers
    loaded = (bus for bus in loaded_buses(network) if carriers[bus] == AC)
    links = (part for _, part in network.parts if isinstance(part, Link) and not part.is_converter)
    wires = [(link.from_bus, link.to_bus) for link in links if carriers[link.from_bus] == carriers[link.to_bus] == AC]
    return reached(loaded, [*wires, *((end, start) for start, end in wires)])


def never_formed(network: Network) -> list[str]:
    """The AC buses with load whose grid nothing in the network could form."""
    carriers, formers, arcs = network.carriers, [], []
    for _, part in network.parts:
        if isinstance(part, Link):
            if part.forms_grid and carriers[part.from_bus] == HYDROGEN:
                formers.append(part.to_bus)
            elif part.forms_grid:
                arcs += [(part.from_bus, part.to_bus)]
                arcs += [(part.to_bus, part.from_bus)] if part.two_way or not part.is_converter else []
        elif carriers[part.bus] in POWER and can_form(part):
            formers.append(part.bus)
    loaded = {part.bus for _, part in network.parts if isinstance(part, Sink) and part.need <= Need.LOAD}
    unformed = loaded - reached(formers, arcs) if network.management.needs_former else set()
    return sorted(bus for bus in unformed if carriers[bus] == AC)


def can_form(part: Source | Sink | Store | Unit) -> bool:
    """If it is on a bus that carries power."""
    if isinstance(part, Source):
        return part.power_kw > 0 and (part.forms_grid or part.merit != Merit.FREE)
    if isinstance(part, Store):
        return part.forms_grid and part.capacity_kwh > 0 and max(part.discharge_kw, part.emergency_kw) > 0
    return isinstance(part, Unit) and part.rated_kw > 0
