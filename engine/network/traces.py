"""The time series of a run, and what each one means."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.time_axis import TimeAxis


class Channel(NamedTuple):
    """One series. At every step and bus, the values of that bus's channels times their signs add up to zero."""

    component: str
    name: str
    role: str
    """`supply`, `available`, `curtailed`, `demand`, `served`, `unserved`, `charge`, `discharge`, `level`, `soc`,
    `used`, `export`, `link`, `loss`, `excess`, `dumped`, `fuel`, `running`, `start_reason`, `stop_reason`
    or `state`."""
    unit: str
    bus: str
    sign: int = 0
    """+1: a positive value enters the bus. -1: it leaves the bus. 0: it is no term of the bus's balance."""

    @property
    def key(self) -> str:
        return f"{self.component}.{self.name}"


@dataclass(frozen=True, eq=False)
class Traces:
    """A row of `values` for each channel. Powers are means over a step; levels are those at its end."""

    axis: TimeAxis
    channels: tuple[Channel, ...]
    values: NDArray[np.float64]
    steps_done: int
    """While a run goes on, only this many columns are filled."""

    def __getitem__(self, key: str) -> NDArray[np.float64]:
        return self.values[self._rows[key], : self.steps_done]

    @cached_property
    def _rows(self) -> dict[str, int]:
        """Of the first channel with each key."""
        return {channel.key: row for row, channel in reversed(list(enumerate(self.channels)))}
