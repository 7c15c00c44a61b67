"""Whether the essential load is carried at every step of a run, after any one part is lost."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats, Integers, Mask
from ....model.schedule import steps_by_mode
from ....network.traces import Traces
from .graph import Graph
from .kernel.front import worst_rows
from .limits import Limits
from .losses import LOSS_TESTS, Loss, single_losses
from .plant import Plant, Role
from .verdict import DRIVE_LOSS, ENGINE_LOSS, SECTION_LOSS, SET_LOSS, Skipped, Verdict

_MOST_MOMENTS = 256
"""Of one mode. More are merged into safe bounds."""
_MAJOR_SHARE = 0.5
"""Spare power is measured at the loads that are at least this share of the largest."""


class Case(NamedTuple):
    """One loss in one mode, at its worst moment."""

    loss: Loss
    mode: int
    margin_kw: float
    """Minus the essential load that is not served, or else what is spare. Infinite if no such load depends on it."""
    needed_kw: float
    step: int
    """Of the traces."""


class Failures:
    """Stopped sets count as started, except in `no_start_modes`. Batteries and hydrogen tanks give what they can hold
    for `battery_holds_min`. `traces` may cover a part of the period.
    """

    def __init__(self, plant: Plant, traces: Traces, checks: Limits) -> None:
        context = plant.context
        self.plant, self.traces, self.checks, self.graph = plant, traces, checks, Graph(plant, after_failure=True)
        self.first = (traces.axis.start_s - context.axis.start_s) // context.axis.step_s
        self.steps_by_mode = steps_by_mode(context.calendar, context.axis, self.first, traces.axis.steps)
        self.essential = np.array([load.essential for load in plant.loads], dtype=np.bool_)
        losses = list(single_losses(self.graph, checks))
        moments = {mode: self._worst_moments(mode) for mode in self.steps_by_mode}
        self._peaks_kw = np.max([loads_kw.max(axis=0) for *_, loads_kw in moments.values()], axis=0)
        self.cases = [case for mode, own in moments.items() for case in self._cases(mode, losses, *own)]

    def verdicts(self) -> Iterator[Verdict | Skipped]:
        """The worst of each kind of loss that she must survive."""
        for test in LOSS_TESTS:
            own = [case for case in self.cases if case.loss.test is test]
            required = [case for case in own if case.loss.is_required and np.isfinite(case.margin_kw)]
            if required:
                yield self.verdict(worst_of(required))
            elif test in (SET_LOSS, ENGINE_LOSS, SECTION_LOSS) and not any(case.loss.is_required for case in own):
                yield Skipped(test, "her failures of this kind are accepted" if own else "there is none")
            elif any(case.loss.is_required for case in own):
                yield Skipped(test, "no essential load depends on one")

    def verdict(self, case: Case) -> Verdict:
        needed_kw, step = max(case.needed_kw, -case.margin_kw), self.first + case.step
        lost = self.consumers_lost(case, essential=True) if case.margin_kw < 0 else []
        note = f"It cuts off {listed(lost)}." if lost else ""
        return Verdict(case.loss.test, needed_kw + case.margin_kw, needed_kw, case.loss.id, step, note)

    def not_survived(self) -> list[str]:
        return list(dict.fromkeys(case.loss.id for case in self.cases if case.margin_kw < 0))

    def consumers_lost(self, case: Case, *, essential: bool) -> list[str]:
        """Those in use at its worst moment that no power can reach."""
        context, names = self.plant.context, []
        live = self.graph.live(case.loss.left(self.graph, self.limits_kw(case.mode, case.step)))
        for load, node in zip(self.plant.loads, self.graph.load_nodes, strict=True):
            if load.essential == essential and not live[node] and load.at(self.first + case.step) > 0:
                in_use = (one for one in load.consumers if one.factors_in(context.calendar.modes[case.mode])[0])
                names += [one.name or "a consumer" for one in in_use] or [context.project.label(load.id)]
        return list(dict.fromkeys(names))

    def limits_kw(self, mode: int, step: int) -> Floats:
        """Of each arc of the intact plant."""
        limits_kw = self.graph.ratings_kw.copy()
        for arc, values in self._varying_limits(mode, np.array([step])).items():
            limits_kw[arc] = values[0]
        return limits_kw

    def loads_kw(self, step: int) -> Floats:
        return np.array([load.at(self.first + step) for load in self.plant.loads], dtype=np.float64)

    def kept_after(self, loss: Loss) -> Floats:
        """The share of each load that still asks for power."""
        moved = [load.feeds[0] == loss.id and len(load.feeds) > 1 for load in self.plant.loads]
        return np.where(moved, self.checks.taken_over_share, 1.0)

    def usable_kwh(self, id_: str, steps: Any) -> Floats:
        """At the bus, above the store's floor, by the lower end of each step."""
        store, level_kwh = self.plant.stores[id_], self.traces[f"{id_}.level_kwh"]
        lowest_kwh = np.minimum(level_kwh[steps], level_kwh[np.maximum(steps - 1, 0)])
        return np.asarray(np.maximum(lowest_kwh - store.floor_kwh, 0.0) * store.discharge_efficiency)

    def _varying_limits(self, mode: int, steps: Integers) -> dict[int, Floats]:
        can_start = self.plant.context.calendar.modes[mode] not in self.checks.no_start_modes
        varying = {}
        for arc, branch in enumerate(self.graph.branches):
            share: Any = 1.0 if branch.availability is None else branch.availability[self.first + steps]
            if branch.role in (Role.BATTERY, Role.HYDROGEN_TANK):
                held_kw = self.usable_kwh(branch.id, steps) * 60 / self.checks.battery_holds_min
                varying[arc] = np.minimum(held_kw, branch.rated_kw)
            elif branch.role is Role.ENGINE and not can_start:
                varying[arc] = branch.rated_kw * share * self.traces[f"{branch.id}.running"][steps]
            elif branch.role is Role.EMERGENCY and not can_start:
                varying[arc] = np.zeros(len(steps))
            elif branch.availability is not None:
                varying[arc] = branch.rated_kw * branch.units * share
        return varying

    def _worst_moments(self, mode: int) -> tuple[Integers, Floats, Floats]:
        """Their steps, the limits of the arcs, and the essential loads.

        Less supply or more load never helps, so a moment that another is worse than in every respect needs no solving.
        """
        steps, arcs = self.steps_by_mode[mode], len(self.graph.branches)
        columns = self._varying_limits(mode, steps)
        for number, load in enumerate(self.plant.loads):
            columns[arcs + number] = -np.atleast_1d(load.at(self.first + steps) if load.essential else 0.0)
        steady = np.concatenate([self.graph.ratings_kw, np.zeros(len(self.plant.loads))])
        steady[list(columns)] = [values[0] for values in columns.values()]
        changing = [column for column, values in columns.items() if values.min() < values.max()]
        front, rows, count = np.zeros((_MOST_MOMENTS, len(changing))), np.zeros(_MOST_MOMENTS, np.int64), 1
        if changing:
            count = worst_rows(np.column_stack([columns[column] for column in changing]), front, rows)
        order, states = np.argsort(rows[:count]), np.tile(steady, (count, 1))
        states[:, changing] = front[order]
        return steps[rows[order]], states[:, :arcs], -states[:, arcs:]

    def _cases(
        self, mode: int, losses: list[Loss], steps: Integers, limits_kw: Floats, loads_kw: Floats
    ) -> Iterator[Case]:
        on_shafts = np.array([not self.plant.is_electric(load.feeds[0]) for load in self.plant.loads], dtype=np.bool_)
        drives = np.array([load.id in self.plant.drives for load in self.plant.loads], dtype=np.bool_)
        electric = ~on_shafts if self._peaks_kw[~on_shafts].any() else on_shafts
        counted = dict.fromkeys(LOSS_TESTS, electric) | {ENGINE_LOSS: on_shafts, DRIVE_LOSS: drives}
        probes = {
            test: self._probes(self._peaks_kw * own, test is DRIVE_LOSS) if loads_kw[:, own].any() else []
            for test, own in counted.items()
        }
        for loss in losses:
            kept_kw = loads_kw * self.kept_after(loss)
            margins_kw = self.graph.margins(
                loss.left(self.graph, limits_kw), kept_kw @ self.graph.placing, probes[loss.test]
            )
            worst = int(margins_kw.round(6).argmin())
            needed_kw = float(kept_kw[worst] @ counted[loss.test])
            yield Case(loss, mode, float(margins_kw[worst]), needed_kw, int(steps[worst]))

    def _probes(self, loads_kw: Floats, at_propellers: bool) -> list[Mask]:
        """Where spare power is measured. It depends on the loads alone, so that no added supply or link can lower it,
        and leaves out small ones, whose transformer would hide what the sets have left.
        """
        sums: dict[Any, float] = {}
        for load, load_kw in zip(self.plant.loads, loads_kw.tolist(), strict=True):
            drive = self.plant.drives.get(load.id) if at_propellers else None
            nodes = frozenset([("duty", drive.duty)] if drive else self.graph.buses_feeding(load))
            sums[nodes] = sums.get(nodes, 0.0) + load_kw
        least_kw = _MAJOR_SHARE * max(sums.values(), default=0.0)
        return [self.graph.nodes(nodes) for nodes, load_kw in sums.items() if load_kw and load_kw >= least_kw]


def worst_of(cases: list[Case]) -> Case:
    return min(cases, key=lambda case: (round(case.margin_kw, 6), case.step))


def listed(names: list[str], most: int = 3) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1} more"
    return ", ".join(names)
