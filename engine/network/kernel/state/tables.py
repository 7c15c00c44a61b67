"""The plant as the kernel sees it: one pointer, from which every table is reached by name.

Handing twenty NumPy arrays from function to function takes seven words for each, which is slow to compile and to
run. So Python writes the address and the length of each table into a row of integers, which the kernel reads as a
`Plant` whose attributes are `Table`s. Indices are not checked, and none may be negative.
"""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar, overload

from .equipment import LinkRecord, Port, StoreRecord, UnitRecord
from .records import Band, Bus, Control, Point, Pool, Rank, RuleRecord, Transfer
from .workspace import Arc, Choice, Move, Place, System

T = TypeVar("T")


class Table(Generic[T]):
    """What compiled code may do with a table. Nothing makes one in Python."""

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> "Table[T]": ...
    def __getitem__(self, index: Any) -> Any:
        raise NotImplementedError

    def __setitem__(self, index: int, value: T) -> None:
        raise NotImplementedError

    def __iter__(self) -> Iterator[T]:
        raise NotImplementedError

    def __len__(self) -> int:
        raise NotImplementedError


class Plant:
    """In the order of `records.Designs`, then `records.Layout`, then the output and the workspace."""

    control: Control
    rules: Table[RuleRecord]
    buses: Table[Bus]
    ports: Table[Port]
    pools: Table[Pool]
    stores: Table[StoreRecord]
    units: Table[UnitRecord]
    links: Table[LinkRecord]
    bands: Table[Band]
    curves: Table[Point]
    reversals: Table[float]

    ranks: Table[Rank]
    ranked_pools: Table[int]
    transfers: Table[Transfer]
    profiles: Table[float]

    outputs: Table[float]

    places: Table[Place]
    arcs: Table[Arc]
    moves: Table[Move]
    systems: Table[System]
    best: Table[Choice]
    nodes: Table[int]
    queue: Table[int]
    tied_buses: Table[int]  # each after its parent
    shared_pools: Table[int]  # each after its lead
    counted_pools: Table[int]
    unit_order: Table[int]
    candidates: Table[int]
    hops: Table[int]  # for each pair of nodes, the arc by which the path from the first enters the second
    known_costs: Table[float]
    factors: Table[float]  # a one, and then the value of each profile in this step
