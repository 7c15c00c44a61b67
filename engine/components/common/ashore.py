"""Which parts of a vessel's project stand on the quay."""

from functools import cache

from ...core.arrays import Floats
from ...core.cache import cached_by_series
from ...core.fields import BusReference
from ...model.capabilities import Can
from ...model.component import Component, Context, once_per_context, primitives_of
from ...network.primitives import Link, Source
from .bus import Bus

_ABOARD = Can.PROPEL | Can.BURN_FUEL | Can.LIST_CONSUMERS
_ALWAYS = 0.9
"""A grid that is there for more of the time than this has outages, but no ship that sails away from it."""


@once_per_context
def ashore_buses(context: Context) -> frozenset[str]:
    """Those marked so, and those that can only be a quay's.

    A part of a vessel's plant is a quay's if it has a grid that is always there and nothing that belongs to a ship,
    and is joined to the rest only by links that are limited to some modes.
    """
    buses = context.of_type(Bus)
    marked = {id_ for id_, bus in buses.items() if bus.location == "ashore"}
    is_vessel = context.project.about.application == "vessel" or context.able_to(Can.PROPEL)
    if not is_vessel or not context.able_to(Can.BUY_POWER) or len(buses) < 2:
        return frozenset(marked)
    mains = {
        part.bus
        for id_ in context.able_to(Can.BUY_POWER)
        for part in primitives_of(context, id_)
        if isinstance(part, Source) and _is_always_there(part.profile)
    }
    if not mains and not marked:
        return frozenset()
    links = [
        part
        for id_, component in context.components.items()
        if len(_buses_of(component)) > 1
        for part in primitives_of(context, id_)
        if isinstance(part, Link)
    ]
    fixed = [{link.from_bus, link.to_bus} for link in links if link.availability is None]
    plugs = [{link.from_bus, link.to_bus} for link in links if link.availability is not None]
    aboard = {id_ for id_, bus in buses.items() if bus.location == "aboard"}
    aboard |= {bus for component in context.able_to(_ABOARD).values() for bus in _buses_of(component)}
    consumers = {bus for component in context.able_to(Can.CONSUME).values() for bus in _buses_of(component)}
    for bus in sorted(mains | marked):
        part = {bus}
        while further := set().union(*(ends for ends in fixed if ends & part)) - part:
            part |= further
        if not part & aboard and consumers - part and any(len(ends & part) == 1 for ends in plugs):
            marked |= part
    return frozenset(marked)


@cached_by_series
def _is_always_there(profile: Floats | None) -> bool:
    return profile is None or bool(profile.mean() > _ALWAYS)


def is_ashore(component: Component, context: Context) -> bool:
    """Whether every bus that it is connected to is ashore. The plug between quay and ship is not."""
    buses = _buses_of(component)
    return bool(buses) and buses <= ashore_buses(context)


def _buses_of(component: Component) -> set[str]:
    return {getattr(component, name) for name in _bus_fields(type(component))} - {""}


@cache
def _bus_fields(kind: type[Component]) -> list[str]:
    return [name for name, field in kind.fields().items() if isinstance(field, BusReference)]
