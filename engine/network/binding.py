"""Handing tables to the kernel: a row of addresses and lengths for each design. See `kernel/state/tables.py`."""

import numpy as np

from ..core.arrays import Floats
from .kernel.state import workspace
from .kernel.state.records import dtype_of
from .records import Designs, Layout

_WORD = 8
_BEST_CHOICES = 3


class Binding:
    """Keeps every table alive, and in place, for as long as the kernel may be called on it."""

    def __init__(self, designs: Designs, layout: Layout, outputs: Floats, only: np.ndarray | None = None) -> None:
        """With no columns in `outputs`, only totals are kept. `only` marks the designs to run, if not all."""
        self.designs, self.outputs, self._layout = designs, outputs, layout
        own: tuple[np.ndarray, ...] = designs
        shared: tuple[np.ndarray, ...] = (*layout, outputs)
        if not all(table.flags.c_contiguous for table in (*own, *shared)):
            raise ValueError("the kernel's tables must be contiguous")
        designs.controls["keeps_series"] = outputs.size > 0
        designs.controls["first_kept_row"] = 0 if outputs.size else np.iinfo(np.int64).max
        count, row, strides = len(designs.controls), list[int](), list[int]()
        for table in own:
            row += (table.ctypes.data, table.size // count)
            strides += (table.nbytes // count, 0)
        for table in shared:
            row += (table.ctypes.data, table.size)
        sizes = _workspace(designs, layout)
        self._workspace = np.zeros(sum(size * length for size, length in sizes) // _WORD, dtype=np.int64)
        address = self._workspace.ctypes.data
        for size, length in sizes:
            row += (address, length)
            address += size * length
        self._rows: np.ndarray = np.array([row], dtype=np.int64).repeat(count, axis=0)
        if count > 1:
            self._rows[:, : len(strides)] += np.arange(count)[:, np.newaxis] * strides
        self._plants = self._rows.ctypes.data + _WORD * len(row) * np.arange(count, dtype=np.int64)
        if only is not None:
            self._plants = self._plants[only]

    def advance(self, steps: int) -> None:
        from .kernel.step import advance

        advance(self._plants, steps)


def _workspace(designs: Designs, layout: Layout) -> list[tuple[int, int]]:
    """The size of an item and the number of items, in the order of `kernel.state.tables.Plant`."""
    buses, pools = designs.buses.shape[1], designs.pools.shape[1]
    units, links = designs.units.shape[1], designs.links.shape[1]
    return [
        (dtype_of(workspace.Place).itemsize, buses),
        (dtype_of(workspace.Arc).itemsize, 2 * links),
        (dtype_of(workspace.Move).itemsize, 2 * len(layout.transfers) * (buses + 1)),
        (dtype_of(workspace.System).itemsize, units),
        (dtype_of(workspace.Choice).itemsize, _BEST_CHOICES),
        *((_WORD, length) for length in (buses, buses, buses, pools, pools, units, units + links)),
        (_WORD, buses**2 if buses <= workspace.MOST_RADIAL_BUSES else 0),
        (_WORD, workspace.MOST_COMBINATIONS * min(units, buses)),
        (_WORD, 1 + len(layout.profiles)),
    ]
