"""The plant cut into strips, each narrow enough to be read across a sheet. No Qt."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ....engine.core.fields import BusReference
from ....engine.editing import bus_fields, carriers
from ....engine.model.capabilities import Can
from ....engine.model.component import Component
from ....engine.model.project import Project
from ....engine.views.in_units import rating_in_units
from ...diagram.layout import tidy_positions
from ...diagram.nodes import LINE, Node, nodes_of, text_width
from ...diagram.routing import UP, Geometry, clashes, routed

_MOST_DRAWN_SINGLY = 6
_NAMEPLATE = (
    ("rated_kva", "{:,g} kVA"),
    ("size_mm2", "{:g} mm²"),
    ("length_m", "{:,g} m"),
    ("rated_current_a", "{:,g} A"),
    ("power_limit_kw", "{:,g} kW"),
    ("frequency_hz", "{:g} Hz"),
    ("breaking_capacity_ka", "{:g} kA"),
)
"""Data that is written beside the rating, of whichever kind has it and where it is given."""


class Strip(NamedTuple):
    geometry: Geometry
    labels: Mapping[str, list[str]]
    """A name, a rating and a remark for each component."""


def equipment_only(project: Project) -> Project:
    """Buses and what is connected to them, as far as they are in use: no weather, voyage, checks or prices."""
    buses = {id_ for id_ in carriers(project) if project.components[id_].enabled}
    kept = {
        id_: part
        for id_, part in project.components.items()
        if id_ in buses or (part.enabled and any(getattr(part, name) in buses for name in bus_fields(part)))
    }
    units = {unit: part for id_, whole in kept.items() for unit, part in _each_unit(id_, whole, project.label(id_))}
    return replace(project, components=units, scenarios={}, baseline=None, studies={})


def _each_unit(id_: str, part: Component, name: str) -> Iterator[tuple[str, Component]]:
    """Equal engines are drawn one by one. No id holds a NUL, so theirs are free."""
    count = part.values().get("count", 1)
    if not (part.can(Can.BURN_FUEL) and 1 < count <= _MOST_DRAWN_SINGLY):
        yield id_, part
        return
    for number in range(1, count + 1):
        yield f"{id_}\0{number}", part.replaced(count=1, name=f"{name}, no. {number}")


def strips_of(plant: Project, ratings: Mapping[str, str], widest: float, tallest: float) -> list[Strip]:
    """The user's own arrangement if it fits. A link that leaves a strip names the bus where it goes on."""
    nodes, strip_of = nodes_of(plant), partial(_strip, plant, ratings)

    def fits(strip: Strip) -> bool:
        bounds = strip.geometry.bounds()
        return bounds.width <= widest and bounds.height <= tallest

    if all(node.id in plant.layout for node in nodes):
        own = strip_of(nodes, positions=plant.layout)
        if fits(own) and not any(clashes(own.geometry)):
            return [own]
    if fits(whole := strip_of(nodes)):
        return [whole]
    parts: list[list[Node]] = [[]]
    seen: set[str] = set()
    continued: list[set[str]] = [set()]
    for bus, node in _in_drawing_order(nodes):
        new = [other for other in (bus, node) if other is not None and other not in parts[-1]]
        if parts[-1] and not fits(strip_of([*parts[-1], *new], continued[-1])):
            parts.append([])
            continued.append({bus.id} & seen)
            new = [other for other in (bus, node) if other is not None]
        parts[-1] += new
        seen.add(bus.id)
    return [strip_of(part, buses) for part, buses in zip(parts, continued, strict=True)]


def _in_drawing_order(nodes: Sequence[Node]) -> Iterator[tuple[Node, Node | None]]:
    """Bus by bus along the links, with all that is on each. A link comes up at both its buses."""
    buses = {node.id: node for node in nodes if node.is_bus}
    ahead = list(reversed(buses))
    while ahead:
        if bus := buses.pop(ahead.pop(), None):
            own = [node for node in nodes if bus.id in node.buses]
            links = [node for node in own if len(node.buses) > 1]
            incoming = [link for link in links if not any(other in buses for other in link.buses)]
            ordered = dict.fromkeys((*incoming, *(node for node in own if node not in links), *links))
            yield from ((bus, node) for node in (ordered or [None]))
            ahead += [other for link in reversed(links) for other in link.buses]


def _strip(
    plant: Project,
    ratings: Mapping[str, str],
    nodes: Sequence[Node],
    continued: set[str] | None = None,
    positions: Mapping[str, tuple[float, float]] | None = None,
) -> Strip:
    here, labels, cut = {node.id for node in nodes}, {}, []
    for node in nodes:
        part, name = plant.components[node.id], plant.label(node.id)
        rating = rating_in_units(part, plant.units)
        if node.is_bus:
            name += ", continued" if node.id in (continued or ()) else ""
            labels[node.id] = [name, ", ".join(filter(None, (rating, _nameplate(part)))), ""]
        else:
            optional = [getattr(part, key) for key, field in part.fields().items() if isinstance(field, BusReference)]
            away = [plant.label(bus) for bus in optional if bus in plant.components and bus not in here]
            labels[node.id] = [
                name,
                ratings.get(node.id) or rating,
                f"to {', '.join(away)}" if away else _nameplate(part),
            ]
        ends = tuple(end if end.bus in here else end._replace(bus="") for end in node.ends)
        width = node.width if positions else max(node.width, *map(text_width, labels[node.id]))
        cut.append(node._replace(ends=ends, width=width))
    geometry = routed(cut, positions or tidy_positions(cut))
    # A label of two lines moves down to its symbol.
    lowered = {
        id_: symbol._replace(label=symbol.label._replace(top=symbol.label.top + LINE))
        for id_, symbol in geometry.symbols.items()
        if symbol.label_side == UP and not labels[id_][2]
    }
    return Strip(replace(geometry, symbols={**geometry.symbols, **lowered}), labels)


def _nameplate(part: Component) -> str:
    values = part.values()
    return ", ".join(form.format(values[name]) for name, form in _NAMEPLATE if values.get(name))
