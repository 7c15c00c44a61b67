"""Taking designs to the vector code and back. A block of them is their records with the design as the last axis."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple, get_args

import numpy as np

from ..kernel.state import records
from ..records import Designs, Layout, Records
from .fitting import MOST_STEPS, Mask, lacks_former
from .kernel import lanes
from .kernel.lanes import LANES, Block

_WORD = 8
_RECORDS = {name: (get_args(kind) or [kind])[0] for name, kind in Block.__annotations__.items() if name != "profiles"}
_COUNTS = {
    "starts_for_load": ("starts", records.FOR_LOAD),
    "starts_for_empty_stores": ("starts", records.FOR_EMPTY_STORES),
    "starts_for_rotation": ("starts", records.FOR_ROTATION),
    "stops_as_not_needed": ("stops", records.AS_NOT_NEEDED),
    "stops_as_charged": ("stops", records.AS_CHARGED),
    "stops_as_relieved": ("stops", records.AS_RELIEVED),
}
_WITH_TOTALS = ("buses", "ports", "stores", "units", "links")


class _Matching(NamedTuple):
    """The fields that a record of the general kernel has in common with one of a block."""

    words: np.ndarray
    fields: np.ndarray
    is_converted: Mask
    """A whole number there, and a vector here."""


def run_side_by_side(
    designs: Designs, layout: Layout, chosen: Mask, call_kernel: Callable[[Callable[[], None]], object]
) -> None:
    """Leaves the totals of the whole period in the `chosen` designs, which must be `fitting`."""
    numbers = np.flatnonzero(chosen)
    count = -(-len(numbers) // LANES)
    # The last block is filled up with copies.
    in_lanes = np.resize(numbers, count * LANES)
    link = designs.links[numbers[0], 0] if designs.links.size else None
    given = designs._asdict() | {"control": designs.controls[:, np.newaxis]}
    members = _members(designs, numbers[0])
    moves = _moves(designs.pools[0], members, link, layout)
    given["moves"] = np.broadcast_to(moves, (len(chosen), len(moves)))
    tables = {name: _spread(given[name], record, in_lanes) for name, record in _RECORDS.items()}
    tables["buses"]["lacks_former"] = lacks_former(designs)[in_lanes].reshape(count, LANES, -1).transpose(0, 2, 1)
    tables["pools"]["members"].view(np.int64)[:] = members[:, np.newaxis]
    _place_units(tables["control"], int(designs.units["bus"][numbers[0], :1].sum()), link)

    rows = np.empty((count, len(tables) + 1, 2), dtype=np.int64)
    rows[:] = [(table.ctypes.data, table.size // count) for table in (*tables.values(), layout.profiles)]
    rows[:, :-1, 0] += np.outer(np.arange(count), [table.nbytes // count for table in tables.values()])
    addresses = rows.ctypes.data + rows.strides[0] * np.arange(count, dtype=np.int64)
    # After each call a worker may have to wait for its turn, so calls are as long as cancelling allows.
    together = MOST_STEPS // layout.profiles.shape[1]
    for first in range(0, count, together):
        call_kernel(partial(_run_blocks, addresses[first : first + together]))

    for name in _WITH_TOTALS:
        _gather(tables[name], _RECORDS[name], given[name], numbers)
    designs.controls["steps_done"][numbers] = layout.profiles.shape[1]


def warm_up() -> None:
    _run_blocks(np.zeros(0, dtype=np.int64))


def _run_blocks(addresses: np.ndarray) -> None:
    from .kernel.steps import run_blocks

    run_blocks(addresses)


def _members(designs: Designs, design: int) -> np.ndarray:
    """How many each pool has. Stopped units are never offered, so theirs has none."""
    ports, stores, units = designs.ports[design], designs.stores[design], designs.units[design]
    pools = ports["pool"], stores["discharge_pool"], stores["charge_pool"], units["minimum_pool"], units["spare_pool"]
    return np.bincount(np.concatenate(pools), minlength=designs.pools.shape[1])


def _moves(pools: Records, members: np.ndarray, link: np.void | None, layout: Layout) -> Records:
    """Each transfer is made on each bus, and then over the link."""
    buses, ranked = pools["bus"].tolist(), layout.ranked_pools.tolist()
    ranks = [[pool for pool in ranked[first:end] if members[pool]] for first, end, *_ in layout.ranks.tolist()]
    moves = []
    for supplies, demands, ways, _ in layout.transfers.tolist():
        pairs = [(supply, demand) for supply in ranks[supplies] for demand in ranks[demands]]
        moves += [(supply, demand, lanes.ON_ONE_BUS, 1) for supply, demand in pairs if buses[supply] == buses[demand]]
        for supply, demand in pairs:
            if link is not None and buses[supply] != buses[demand]:
                is_forward = buses[supply] == link["from_bus"]
                is_open = bool(ways & link["forward_kind" if is_forward else "reverse_kind"])
                moves.append((supply, demand, lanes.FORWARD if is_forward else lanes.BACKWARD, is_open))
    return np.array(moves, dtype=records.dtype_of(lanes.MoveLanes))


def _place_units(control: Records, bus: int, link: np.void | None) -> None:
    control["units_bus"].view(np.int64)[:] = bus
    if link is not None:
        forward, backward = link["forward_kind"] != 0, link["reverse_kind"] != 0
        exports, imports = (forward, backward) if link["from_bus"] == bus else (backward, forward)
        control["exports"].view(np.int64)[:], control["imports"].view(np.int64)[:] = exports, imports


@cache
def _matching(general: np.dtype[np.void], record: type) -> _Matching:
    found = []
    for field, (name, kind) in enumerate(record.__annotations__.items()):
        own, position = _COUNTS.get(name, (name, 0))
        if general.fields is not None and own in general.fields:
            is_converted = general[own] == np.int64 and kind is not int
            found.append((general.fields[own][1] // _WORD + position, field, is_converted))
    return _Matching(*map(np.array, zip(*found, strict=True)))


def _words(table: Records) -> np.ndarray:
    return table.view(np.int64).reshape(*table.shape, table.itemsize // _WORD)


def _spread(table: Records, record: type, in_lanes: np.ndarray) -> Records:
    """`in_lanes` has the design for each lane of each block."""
    matching, blocks = _matching(table.dtype, record), _aligned_zeros(len(in_lanes) // LANES, table.shape[1], record)
    values = _words(table).take(matching.words, axis=2).take(in_lanes, axis=0)
    values.view(np.float64)[..., matching.is_converted] = values[..., matching.is_converted]
    _by_design(blocks)[..., matching.fields] = values.reshape(len(blocks), LANES, *values.shape[1:])
    return blocks


def _gather(blocks: Records, record: type, table: Records, numbers: np.ndarray) -> None:
    matching = _matching(table.dtype, record)
    shape = (len(blocks) * LANES, table.shape[1], len(matching.fields))
    values = _by_design(blocks)[..., matching.fields].reshape(shape)[: len(numbers)]
    values[..., matching.is_converted] = values.view(np.float64)[..., matching.is_converted]
    _words(table)[numbers[:, np.newaxis], :, matching.words] = values.transpose(0, 2, 1)


def _by_design(blocks: Records) -> np.ndarray:
    """A view of their words by block, lane, record and field."""
    return _words(blocks).reshape(*blocks.shape, blocks.itemsize // _WORD // LANES, LANES).transpose(0, 3, 1, 2)


def _aligned_zeros(rows: int, columns: int, record: type) -> Records:
    """The compiled code takes it that a vector begins on a multiple of its own size."""
    dtype = lanes.dtype_of(record)
    size = rows * columns * dtype.itemsize
    memory = np.zeros(size + _WORD * LANES, dtype=np.uint8)
    first = -memory.ctypes.data % (_WORD * LANES)
    return np.ndarray((rows, columns), dtype, memory, first)
