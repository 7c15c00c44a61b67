"""Whether the essential load is carried at every step of a run, after any one part is lost."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats, Integers, Mask
from ....model.schedule import steps_by_mode
from ....network.traces import Traces
from .graph import Graph
from .kernel.flow import UNLIMITED_KW
from .kernel.front import worst_rows
from .limits import Limits
from .losses import LOSS_TESTS, Loss, single_losses
from .plant import Plant, Role
from .verdict import DRIVE_LOSS, ENGINE_LOSS, SECTION_LOSS, SET_LOSS, Skipped, Test, Verdict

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


class _Moments(NamedTuple):
    """A row for each."""

    modes: Integers
    steps: Integers
    limits_kw: Floats
    """Of the arcs."""
    loads_kw: Floats
    """The essential ones, and zero for the others."""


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
        self._held_kw = {id_: self._holding_kw(id_) for id_ in plant.stores}
        self.cases = self._cases(list(single_losses(self.graph, checks)))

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
        return np.array([self.checks.taken_over_share if is_moved else 1.0 for is_moved in moved])

    def usable_kwh(self, id_: str, steps: Any) -> Floats:
        """At the bus, above the store's floor, by the lower end of each step."""
        store, level_kwh = self.plant.stores[id_], self.traces[f"{id_}.level_kwh"]
        lowest_kwh = np.minimum(level_kwh[steps], level_kwh[np.maximum(steps - 1, 0)])
        return np.asarray(np.maximum(lowest_kwh - store.floor_kwh, 0.0) * store.discharge_efficiency)

    def _holding_kw(self, id_: str) -> Floats | None:
        """What `usable_kwh` gives for `battery_holds_min`, in every step. `None`: always the store's rating."""
        store, level_kwh = self.plant.stores[id_], self.traces[f"{id_}.level_kwh"]
        rated_kw = min(store.discharge_kw, UNLIMITED_KW)
        kw_per_kwh = store.discharge_efficiency * 60 / self.checks.battery_holds_min
        if (level_kwh.min() - store.floor_kwh) * kw_per_kwh >= rated_kw:
            return None
        held_kw = level_kwh.copy()
        np.minimum(level_kwh[1:], level_kwh[:-1], out=held_kw[1:])
        held_kw -= store.floor_kwh
        held_kw *= kw_per_kwh
        return held_kw.clip(0.0, rated_kw, out=held_kw)

    def _varying_limits(self, mode: int, steps: Integers) -> dict[int, Floats]:
        can_start = self.plant.context.calendar.modes[mode] not in self.checks.no_start_modes
        varying = {}
        for arc, branch in enumerate(self.graph.branches):
            share: Any = 1.0 if branch.availability is None else self._in_steps(branch.availability, steps)
            if branch.role in (Role.BATTERY, Role.HYDROGEN_TANK):
                if (held_kw := self._held_kw[branch.id]) is not None:
                    varying[arc] = held_kw.take(steps)
            elif branch.role is Role.ENGINE and not can_start:
                varying[arc] = branch.rated_kw * share * self.traces[f"{branch.id}.running"].take(steps)
            elif branch.role is Role.EMERGENCY and not can_start:
                varying[arc] = np.zeros(1)
            elif branch.availability is not None:
                varying[arc] = branch.rated_kw * branch.units * share
        return varying

    def _in_steps(self, series: Floats, steps: Integers) -> Floats:
        """Of a series over the whole period. One value stands for all if they are equal, as most are within a mode."""
        values = series[self.first :].take(steps)
        return values if values.min() < values.max() else values[:1]

    def _worst_moments(self, mode: int) -> _Moments:
        """Less supply or more load never helps, so a moment that another is worse than in every respect is left out."""
        steps, arcs = self.steps_by_mode[mode], len(self.graph.branches)
        columns = self._varying_limits(mode, steps)
        for number, load in enumerate(self.plant.loads):
            if load.essential:
                factors = np.ones(1) if load.profile is None else self._in_steps(load.profile, steps)
                columns[arcs + number] = -load.power_kw * factors
        steady = np.concatenate([self.graph.ratings_kw, np.zeros(len(self.plant.loads))])
        steady[list(columns)] = [values[0] for values in columns.values()]
        changing = [column for column, values in columns.items() if len(values) > 1]
        front, rows, count = np.zeros((_MOST_MOMENTS, len(changing))), np.zeros(_MOST_MOMENTS, np.int64), 1
        if changing:
            count = worst_rows(np.column_stack([columns[column] for column in changing]), front, rows)
        order, states = np.argsort(rows[:count]), steady[np.newaxis].repeat(count, axis=0)
        states[:, changing] = front[order]
        return _Moments(np.full(count, mode), steps[rows[order]], states[:, :arcs], 0.0 - states[:, arcs:])

    def _cases(self, losses: list[Loss]) -> list[Case]:
        """Each loss is solved for the worst moments of all modes at once."""
        by_mode = map(self._worst_moments, self.steps_by_mode)
        modes, steps, limits_kw, loads_kw = map(np.concatenate, zip(*by_mode, strict=True))
        peaks_kw = loads_kw.max(axis=0)
        counted = self._counted_loads(peaks_kw)
        tests = dict.fromkeys(loss.test for loss in losses)
        probes = {test: self._probes(peaks_kw * counted[test], test is DRIVE_LOSS) for test in tests}
        margins_kw, kept_kw = np.zeros((len(losses), len(steps))), [loads_kw * self.kept_after(one) for one in losses]
        for number, loss in enumerate(losses):
            wanted_kw = kept_kw[number] @ self.graph.placing
            margins_kw[number] = self.graph.margins(loss.left(self.graph, limits_kw), wanted_kw, probes[loss.test])
        cases = []
        for mode in self.steps_by_mode:
            own = np.flatnonzero(modes == mode)
            # In a mode with none of the loads that a loss is measured against, only a shortfall counts.
            in_use, found_kw = loads_kw[own].any(axis=0), margins_kw[:, own]
            is_idle = np.array([not in_use @ counted[loss.test] for loss in losses], dtype=np.bool_)
            found_kw[(found_kw >= 0) & is_idle[:, np.newaxis]] = np.inf
            for number, worst in enumerate(found_kw.round(6).argmin(axis=1).tolist()):
                loss, row = losses[number], own[worst]
                needed_kw = float(kept_kw[number][row] @ counted[loss.test])
                cases.append(Case(loss, mode, float(found_kw[number, worst]), needed_kw, int(steps[row])))
        return cases

    def _counted_loads(self, peaks_kw: Floats) -> dict[Test, Mask]:
        """Those that each kind of loss is measured against."""
        on_shafts = np.array([not self.plant.is_electric(load.feeds[0]) for load in self.plant.loads], dtype=np.bool_)
        drives = np.array([load.id in self.plant.drives for load in self.plant.loads], dtype=np.bool_)
        electric = ~on_shafts if peaks_kw[~on_shafts].any() else on_shafts
        return dict.fromkeys(LOSS_TESTS, electric) | {ENGINE_LOSS: on_shafts, DRIVE_LOSS: drives}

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
