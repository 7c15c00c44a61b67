"""The tables that the kernel works on, and the reason codes that it writes. `kernel/state/` explains each field."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .kernel.state import records

Records = NDArray[np.void]

START_REASONS = {
    records.FOR_LOAD: ("load", "Nothing else could carry the load"),
    records.FOR_EMPTY_STORES: ("empty_stores", "The batteries were empty"),
    records.FOR_HIGH_LOAD: ("high_load", "The running sets passed their start load"),
    records.FOR_RESERVE: ("reserve", "Reserve was short"),
    records.FOR_LEAST_SETS: ("least_sets", "The mode needs more sets online"),
    records.FOR_ALWAYS_ON: ("always_on", "It runs whenever it may"),
    records.FOR_ECONOMY: ("economy", "It replaced a set that costs more or has a later priority"),
    records.FOR_ROTATION: ("rotation", "It took its turn from an equal set"),
    records.FOR_GRID_FORMING: ("grid_forming", "Nothing else was forming the grid"),
    records.FOR_PLAN: ("plan", "The look-ahead plan called for it"),
}
"""By the code in a `start_reason` series: the ending of the figure `starts_for_…`, and the reason in words."""

STOP_REASONS = {
    records.AS_NOT_NEEDED: ("no_need", "The rest of the plant could carry the load"),
    records.AS_CHARGED: ("charged_stores", "The batteries were charged enough to take over"),
    records.AS_REPLACED: ("changeover", "Other sets took over"),
    records.AS_RELIEVED: ("rotation", "An equal set took its turn"),
    records.AS_UNAVAILABLE: ("unavailability", "It was no longer allowed or able to run"),
}
"""The same for a `stop_reason` series and the figures `stops_for_…`."""


class Designs(NamedTuple):
    """What differs between the designs of a batch, and what a run changes. The first index is the design."""

    controls: Records
    rules: Records
    buses: Records
    ports: Records
    pools: Records
    stores: Records
    units: Records
    links: Records
    bands: Records
    curves: Records
    reversals: NDArray[np.float64]

    def copies(self, count: int = 1) -> "Designs":
        """Each design `count` times. Bytes are copied, which is much faster than records."""
        return Designs(*(_repeated(table, count) for table in self))


class Layout(NamedTuple):
    """What the designs of a batch have in common."""

    ranks: Records
    ranked_pools: NDArray[np.int64]
    transfers: Records
    profiles: NDArray[np.float64]


def _repeated(table: np.ndarray, count: int) -> np.ndarray:
    if count == 1:
        return np.ndarray(table.shape, table.dtype, bytearray(table.tobytes()))
    if not table.size:
        return np.empty((len(table) * count, *table.shape[1:]), table.dtype)
    words = table.reshape(len(table), -1).view(np.uint64).repeat(count, axis=0)
    return words.view(table.dtype).reshape(len(words), *table.shape[1:])
