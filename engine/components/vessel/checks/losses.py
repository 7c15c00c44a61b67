"""The parts of a plant that can be lost, and which of those losses a ship must survive."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....model.capabilities import Can
from .graph import Graph
from .limits import Limits
from .plant import SHIP_SPEED, Branch, Plant, Role
from .verdict import BUS_LOSS, DRIVE_LOSS, ENGINE_LOSS, LINK_LOSS, SECTION_LOSS, SET_LOSS, TANK_LOSS, Test

LOSS_TESTS = (SET_LOSS, ENGINE_LOSS, SECTION_LOSS, LINK_LOSS, DRIVE_LOSS, BUS_LOSS, TANK_LOSS)


class Loss(NamedTuple):
    id: str
    test: Test
    is_required: bool
    taken_kw: Floats
    """Off each arc's limit."""
    one_of: int = 1
    """Identical units, of which one is lost."""

    def left(self, graph: Graph, limits_kw: Floats) -> Floats:
        return graph.formed(np.maximum(limits_kw - self.taken_kw, 0.0))


def left_after(losses: Sequence[Loss], graph: Graph, limits_kw: Floats) -> Floats:
    """For each loss, what it leaves of these rows of limits."""
    left_kw = limits_kw - np.array([loss.taken_kw for loss in losses])[:, np.newaxis]
    return graph.formed(np.maximum(left_kw, 0.0, out=left_kw))


def single_losses(graph: Graph, checks: Limits) -> Iterator[Loss]:
    plant, branches = graph.plant, graph.branches
    main_drives = [drive for drive in plant.drives.values() if drive.duty == SHIP_SPEED]
    required = set(LOSS_TESTS if checks.redundancy == "full" else LOSS_TESTS[: 5 if len(main_drives) > 1 else 4])
    drive_boards = {drive.bus for drive in main_drives if plant.is_electric(drive.bus)}
    sections = plant.tied_buses() | (drive_boards if len(drive_boards) > 1 else set())
    for id_ in plant.context.components:
        if id_ in plant.context.carriers:
            hit = [id_ in (branch.tail, branch.head) for branch in branches]
            is_used = any(hit) or any(id_ in load.feeds for load in plant.loads)
            if id_ in plant.ashore or not is_used:
                continue
            test, units, taken_kw = SECTION_LOSS if id_ in sections else BUS_LOSS, 1, np.where(hit, np.inf, 0.0)
        else:
            own = [branch for branch in branches if branch.id == id_]
            if not own or not plant.is_aboard(own[0]) or own[0].role is Role.EMERGENCY:
                continue
            test, units = _test_for(own, plant), own[0].units
            each_kw = own[0].rated_kw if units > 1 else np.inf
            taken_kw = np.array([each_kw if branch.id == id_ else 0.0 for branch in branches])
        yield Loss(id_, test, test in required and id_ not in checks.accepted_failures, taken_kw, units)


def _test_for(own: list[Branch], plant: Plant) -> Test:
    role, gives_power = own[0].role, any(plant.is_electric(branch.head) for branch in own)
    if role in (Role.FUEL, Role.HYDROGEN_TANK, Role.HYDROGEN_SUPPLY):
        return TANK_LOSS
    if role is Role.ENGINE and not gives_power:
        return ENGINE_LOSS
    if role is Role.DRIVE or not gives_power:
        return DRIVE_LOSS
    is_shaft_generator = plant.context.components[own[0].id].can(Can.COUPLE_SHAFT)
    return LINK_LOSS if role is Role.LINK and not is_shaft_generator else SET_LOSS
