"""The numbering of buses, pools, channels, profiles and curves while a network is assembled."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.arrays import Floats
from .kernel.state.records import IDLE_POOL, NONE, OPEN_POOL
from .merit_order import Demand, Supply, medium_of
from .network import Network
from .primitives import HYDROGEN, Merit, Need, Unit
from .traces import Channel

Row = dict[str, Any]


class Sheet:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.planned = network.management.planned
        self.buses = {bus: number for number, bus in enumerate(network.carriers)}
        self.media = {bus: medium_of(carrier) for bus, carrier in network.carriers.items()}
        self.has_units_on_one_bus = len({part.bus for _, part in network.parts if isinstance(part, Unit)}) == 1
        self.channels: dict[Channel, int] = {}
        self.pools: dict[tuple[Supply | Demand, str], int] = {}
        self.profiles: list[Floats] = []
        self.points: list[tuple[float, float]] = []
        self.ports: list[Row] = []
        self.stores: list[Row] = []
        self.units: list[Row] = []
        self.links: list[Row] = []
        self.bands: list[Row] = []
        self.plan_rows: dict[int, tuple[type, list[int]]] = {}
        """By position among the parts: the kind of its plan, and the profile of each field."""
        self.position = 0
        """Of the part that is being added."""
        self._profile_numbers: dict[int, int] = {}

    def channel(self, owner: str, name: str, role: str, bus: str, sign: int = 0, unit: str = "kW") -> int:
        return self.channels.setdefault(Channel(owner, name, role, unit, bus, sign), len(self.channels))

    def supply(self, bus: str, merit: Merit, order: float = 0.0, fills: Sequence[str] = (), **more: bool) -> int:
        media = tuple(sorted(set(map(medium_of, fills)))) if fills else ()
        if self.media[bus] == HYDROGEN and self.network.management.hydrogen_last and not self.planned:
            more["is_last_resort"] = Merit.FREE < merit < Merit.EMERGENCY
        return self._pool(Supply(self.media[bus], merit, order, media, **more), bus)

    def demand(self, bus: str, need: Need, order: float = 0.0, **more: bool) -> int:
        return self._pool(Demand(self.media[bus], need, order, **more), bus)

    def reserve(self, bus: str, wanted: object) -> int:
        return self.demand(bus, Need.RESERVE) if wanted else IDLE_POOL

    def profile(self, values: Floats | None) -> int:
        if values is None:
            return NONE
        if id(values) not in self._profile_numbers:
            self._profile_numbers[id(values)] = len(self.profiles)
            self.profiles.append(values)
        return self._profile_numbers[id(values)]

    def plan(self, kind: type, *neutral: float) -> list[int]:
        """A profile of its own for each field of the present part's plan."""
        rows = [self.profile(np.broadcast_to(value, self.network.axis.steps)) for value in neutral]
        self.plan_rows[self.position] = (kind, rows)
        return rows

    def curve(self, x: Sequence[float], y: Sequence[float]) -> tuple[int, int]:
        """The first and the last point that it takes."""
        first = len(self.points)
        self.points += zip(x, y, strict=True)
        return first, len(self.points) - 1

    def _pool(self, rank: Supply | Demand, bus: str) -> int:
        return self.pools.setdefault((rank, bus), OPEN_POOL + 1 + len(self.pools))
