"""A plant as the numbered nodes and arcs that the solver takes."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ....core.arrays import Floats, Mask
from ....network.primitives import AC
from .kernel import flow
from .kernel.flow import NOISE_KW, UNLIMITED_KW, Arcs, Scratch
from .plant import SOURCE, Branch, Load, Node, Plant, Role


class Graph:
    """With `after_failure`, a consumer may take its second feed, and drives of one duty stand in for each other."""

    def __init__(self, plant: Plant, *, after_failure: bool) -> None:
        self.plant, self.branches = plant, list(plant.branches)
        places: list[Node] = []
        scales = []
        self.drive_efficiency: dict[Node, float] = {}
        """The best of each duty. Its load and ratings are divided by that, so that all powers are as at a bus."""
        for drive in plant.drives.values():
            self.drive_efficiency[drive.duty] = max(drive.fields.efficiency, self.drive_efficiency.get(drive.duty, 0))
        for load in plant.loads:
            own = plant.drives.get(load.id) if after_failure else None
            scales.append(own.fields.efficiency / self.drive_efficiency[own.duty] if own else 1.0)
            if own:
                places.append(("duty", own.duty))
            elif after_failure and len(load.feeds) > 1:
                places.append(("feeds", *load.feeds))
            else:
                places.append(load.feeds[0])
        if after_failure:
            for id_, (bus, fields, duty, rated_kw) in plant.drives.items():
                best, end = self.drive_efficiency[duty], ("duty", duty)
                self.branches.append(Branch(id_, Role.DRIVE, bus, end, rated_kw / best, fields.efficiency / best))
            for feeds in dict.fromkeys(load.feeds for load in plant.loads if len(load.feeds) > 1):
                self.branches += [Branch("", Role.FEED, bus, ("feeds", *feeds), UNLIMITED_KW) for bus in feeds]
        ends = (node for branch in self.branches for node in (branch.tail, branch.head))
        self.number = {node: at for at, node in enumerate(dict.fromkeys([SOURCE, *plant.context.carriers, *ends]))}
        self.placing = np.zeros((len(plant.loads), len(self.number)))
        """Turns a power for each load into one for each node."""
        self.load_nodes = [self.number[place] for place in places]
        self.placing[np.arange(len(places)), self.load_nodes] = scales
        self.arcs = Arcs(
            np.array([self.number[branch.tail] for branch in self.branches], dtype=np.int64),
            np.array([self.number[branch.head] for branch in self.branches], dtype=np.int64),
            np.array([branch.gain for branch in self.branches], dtype=np.float64),
        )
        self.ratings_kw = np.array([branch.rated_kw * branch.units for branch in self.branches], dtype=np.float64)
        needs_former = plant.context.project.power_management.grid_forming != "not-needed"
        ac_buses = [bus for bus, carrier in plant.context.carriers.items() if carrier == AC and needs_former]
        self._into_ac = self.nodes(ac_buses)[self.arcs.head]
        self._follows = self._into_ac & np.array([not branch.forms_grid for branch in self.branches], dtype=np.bool_)
        nodes, arcs = len(self.number), len(self.branches)
        self._scratch = Scratch(np.zeros(nodes), np.zeros(nodes, np.int64), *map(np.zeros, (nodes, arcs, arcs)))

    def no_flow(self) -> Floats:
        return np.zeros(len(self.branches))

    def nodes(self, nodes: Iterable[Node]) -> Mask:
        chosen = np.zeros(len(self.number), dtype=np.bool_)
        chosen[[self.number[node] for node in nodes]] = True
        return chosen

    def of_role(self, *roles: Role) -> Mask:
        return np.array([branch.role in roles for branch in self.branches], dtype=np.bool_)

    def buses_feeding(self, load: Load) -> tuple[str, ...]:
        drives = self.plant.drives
        if load.id not in drives:
            return load.feeds
        return tuple(dict.fromkeys(other.bus for other in drives.values() if other.duty == drives[load.id].duty))

    def serve(self, limits_kw: Floats, wanted_kw: Floats, flows_kw: Floats | None = None) -> float:
        """As much as can be. It adds to `flows_kw`, where that is given, and keeps what those serve."""
        flows_kw = self.no_flow() if flows_kw is None else flows_kw
        return flow.serve(self.arcs, limits_kw, flows_kw, wanted_kw.copy(), self._scratch)

    def spare(self, limits_kw: Floats, nodes: Mask, flows_kw: Floats | None = None) -> float:
        """What else can reach these nodes together."""
        return self.serve(limits_kw, np.where(nodes, UNLIMITED_KW, 0.0), None if flows_kw is None else flows_kw.copy())

    def margins(self, limits_kw: Floats, loads_kw: Floats, probes: Sequence[Mask]) -> Floats:
        """For each row: minus the shortfall, or else what is spare at the tightest probe. Infinite without one."""
        rows, stacked = loads_kw.reshape(-1, len(self.number)), np.array(probes, np.bool_).reshape(-1, len(self.number))
        found = np.zeros(len(rows))
        flow.margins(self.arcs, limits_kw.reshape(len(rows), len(self.branches)), rows, stacked, self._scratch, found)
        return np.where(found >= UNLIMITED_KW, np.inf, found).reshape(loads_kw.shape[:-1])

    def formed(self, limits_kw: Floats) -> Floats:
        """One or several rows of limits, with nothing into an AC bus whose grid no supply can form."""
        if not self._follows.any():
            return limits_kw
        rows = limits_kw.reshape(-1, len(self.branches))
        can_form, patterns = np.unique((rows > NOISE_KW) & ~self._follows, axis=0, return_inverse=True)
        is_dark = np.array([self._into_ac & ~self.live(one.astype(np.float64))[self.arcs.head] for one in can_form])
        return np.where(is_dark[patterns.ravel()], 0.0, rows).reshape(limits_kw.shape)

    def live(self, limits_kw: Floats) -> Mask:
        """The nodes that any power can reach."""
        live: Any = self.nodes([SOURCE])
        tails, heads = self.arcs.tail[limits_kw > NOISE_KW], self.arcs.head[limits_kw > NOISE_KW]
        while (further := heads[live[tails] & ~live[heads]]).size:
            live[further] = True
        return live
