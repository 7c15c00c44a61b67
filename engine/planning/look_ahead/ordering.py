"""An order of a network's buses and parts that depends on what they are and how they are joined, not on their names.

Among equally cheap plans the solver's choice follows the order of its variables, and each choice leads to others.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, NamedTuple

import numpy as np

from ...network.network import Network
from ...network.primitives import Link
from .equals import BUS_FIELDS


class Order(NamedTuple):
    buses: list[str]
    parts: list[int]
    """Their places among the network's parts."""


def order_of(network: Network) -> Order:
    """By colour refinement: buses are ranked by their parts, and parts by their buses, until no rank splits further.

    Buses that are still alike then mirror each other, so any one of them may go first.
    """
    names = sorted(network.carriers)
    items = [*(part for _, part in network.parts), *network.management.rules]
    contents = _ranks([(type(item).__name__, *_numbers(item)) for item in items])
    ends = [[names.index(bus) for field in BUS_FIELDS if (bus := getattr(item, field, ""))] for item in items]
    attached: list[list[tuple[int, int]]] = [[] for _ in names]
    for number, item in enumerate(items):
        if not isinstance(item, Link) or item.output_kw[-1]:
            for end, bus in enumerate(ends[number]):
                attached[bus].append((number, end))

    buses = _ranks([network.carriers[name] for name in names])
    while True:
        parts = _ranks([(content, *(buses[bus] for bus in own)) for content, own in zip(contents, ends, strict=True)])
        if len(set(buses)) == len(buses):
            break
        around = [tuple(sorted((parts[number], end) for number, end in own)) for own in attached]
        refined = _ranks(list(zip(buses, around, strict=True)))
        if refined == buses:
            chosen = buses.index(min(rank for rank in buses if buses.count(rank) > 1))
            refined = _ranks([(rank, bus != chosen) for bus, rank in enumerate(buses)])
        buses = refined
    return Order(
        [name for _, name in sorted(zip(buses, names, strict=True))],
        sorted(range(len(network.parts)), key=lambda number: (parts[number], network.parts[number][0])),
    )


def _ranks(keys: Sequence[Any]) -> list[int]:
    rank = {key: place for place, key in enumerate(sorted(set(keys)))}
    return [rank[key] for key in keys]


def _numbers(value: Any) -> Iterator[float]:
    """All the numbers in a part. A series is told by its sum and by the sum of its running totals."""
    if isinstance(value, np.ndarray):
        totals = value.cumsum(dtype=np.float64)
        yield from (float(totals[-1:].sum()), float(totals.sum()))
    elif is_dataclass(value):
        for field in fields(value):
            yield from _numbers(getattr(value, field.name))
    elif isinstance(value, tuple):
        for member in value:
            yield from _numbers(member)
    elif isinstance(value, int | float):
        yield float(value)
    elif value is None:
        yield -np.inf
