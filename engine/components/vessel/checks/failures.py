"""Whether the essential load is carried at every step of a run, after any one part is lost."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats, Mask
from ....core.cache import cached_by_series
from ....core.time_axis import TimeAxis
from ....model.calendar import Calendar
from ....model.schedule import steps_by_mode
from ....network.traces import Traces
from .graph import Graph
from .kernel.flow import UNLIMITED_KW
from .kernel.front import worst_rows
from .limits import Limits
from .losses import LOSS_TESTS, Loss, left_after, single_losses
from .plant import Branch, Plant, Role
from .verdict import DRIVE_LOSS, ENGINE_LOSS, SECTION_LOSS, SET_LOSS, Skipped, Test, Verdict

_STORES, _STARTED = (Role.BATTERY, Role.HYDROGEN_TANK), (Role.ENGINE, Role.EMERGENCY)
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


class _Moment(NamedTuple):
    mode: int
    step: int
    state_kw: list[float]
    """The limit of each arc, and then minus each load that is essential and zero for the others."""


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
        self._shares = [self._by_mode(branch.availability) for branch in self.graph.branches]
        self._factors = [self._by_mode(load.profile if load.essential else None) for load in plant.loads]
        self.cases = self._cases(list(single_losses(self.graph, checks)))

    def verdicts(self) -> Iterator[Verdict | Skipped]:
        """The worst of each kind of loss that she must survive."""
        by_test: dict[Test, list[Case]] = {test: [] for test in LOSS_TESTS}
        for case in self.cases:
            by_test[case.loss.test].append(case)
        for test, own in by_test.items():
            required = [case for case in own if case.loss.is_required and math.isfinite(case.margin_kw)]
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
        limits_kw = []
        for branch in self.graph.branches:
            share = 1.0 if branch.availability is None else branch.availability[self.first + step]
            limits_kw.append(self._limit_kw(branch, mode, step, share))
        return np.array(limits_kw, dtype=np.float64)

    def loads_kw(self, step: int) -> Floats:
        return np.array([load.at(self.first + step) for load in self.plant.loads], dtype=np.float64)

    def kept_after(self, loss: Loss) -> Floats:
        """The share of each load that still asks for power."""
        share, loads = self.checks.taken_over_share, self.plant.loads
        return np.array([share if len(load.feeds) > 1 and load.feeds[0] == loss.id else 1.0 for load in loads])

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

    def _by_mode(self, series: Floats | None) -> dict[int, Any]:
        """Of a series over the whole period, or of 1 without one."""
        if series is None:
            return dict.fromkeys(self.steps_by_mode, 1.0)
        context = self.plant.context
        return _values_by_mode(series, context.calendar, context.axis, self.first, self.traces.axis.steps)

    def _limit_kw(self, branch: Branch, mode: int, steps: Any, share: Any) -> Any:
        """In some steps of a mode, in which it is available for `share`. A number holds for them all."""
        if branch.role in _STORES and (held_kw := self._held_kw[branch.id]) is not None:
            return held_kw.take(steps)
        if branch.role in _STARTED and self.plant.context.calendar.modes[mode] in self.checks.no_start_modes:
            running = self.traces[f"{branch.id}.running"].take(steps) if branch.role is Role.ENGINE else 0.0
            return branch.rated_kw * share * running
        return branch.rated_kw * branch.units * share

    def _worst_moments(self, mode: int) -> Iterator[_Moment]:
        """Less supply or more load never helps, so a moment that another is worse than in every respect is left out."""
        steps, columns = self.steps_by_mode[mode], []
        for branch, shares in zip(self.graph.branches, self._shares, strict=True):
            columns.append(self._limit_kw(branch, mode, steps, shares[mode]))
        for load, factors in zip(self.plant.loads, self._factors, strict=True):
            columns.append(-load.power_kw * factors[mode] if load.essential else 0.0)
        changing = [column for column, values in enumerate(columns) if isinstance(values, np.ndarray)]
        if not changing:
            yield _Moment(mode, int(steps[0]), columns)
            return
        front, rows = np.empty((_MOST_MOMENTS, len(changing))), np.empty(_MOST_MOMENTS, np.int64)
        count = worst_rows(np.array([columns[column] for column in changing]), front, rows)
        for step, values in sorted(zip(steps[rows[:count]].tolist(), front[:count].tolist(), strict=True)):
            own = dict(zip(changing, values, strict=True))
            yield _Moment(mode, step, [own.get(column, steady) for column, steady in enumerate(columns)])

    def _cases(self, losses: list[Loss]) -> list[Case]:
        """Each loss is solved for the worst moments of all modes at once."""
        if not losses:
            return []
        moments = [moment for mode in self.steps_by_mode for moment in self._worst_moments(mode)]
        states_kw, arcs = np.array([one.state_kw for one in moments], dtype=np.float64), len(self.graph.branches)
        limits_kw, loads_kw = states_kw[:, :arcs].copy(), 0.0 - states_kw[:, arcs:]
        peaks_kw = loads_kw.max(axis=0)
        by_test = self._counted_loads(peaks_kw)
        # From here on there is a row for each loss.
        counted, kept = np.array([by_test[loss.test] for loss in losses]), np.array(list(map(self.kept_after, losses)))
        margins_kw = np.empty((len(losses), len(moments)))
        for test, rows in _measured_alike(losses).items():
            probes = self._probes(peaks_kw * by_test[test], test is DRIVE_LOSS)
            left_kw = left_after([losses[row] for row in rows], self.graph, limits_kw)
            wanted_kw = loads_kw * kept[rows, np.newaxis] @ self.graph.placing
            margins_kw[rows] = self.graph.margins(left_kw, wanted_kw, probes)
        # In a mode with none of the loads that a loss is measured against, only a shortfall counts.
        in_mode = np.array([[one.mode == mode for one in moments] for mode in self.steps_by_mode])
        is_used = counted @ (loads_kw.T != 0) @ in_mode.T @ in_mode
        margins_kw[(margins_kw >= 0) & ~is_used] = np.inf
        found_kw, needed_kw = margins_kw.tolist(), (counted * kept @ loads_kw.T).tolist()
        cases, rounded_kw = [], margins_kw.round(6)
        for mode, is_own in zip(self.steps_by_mode, in_mode, strict=True):
            own = is_own.nonzero()[0]
            for row, worst in enumerate(own[rounded_kw[:, own].argmin(axis=1)].tolist()):
                cases.append(Case(losses[row], mode, found_kw[row][worst], needed_kw[row][worst], moments[worst].step))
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
            if not load_kw:
                continue
            drive = self.plant.drives.get(load.id) if at_propellers else None
            nodes = frozenset([("duty", drive.duty)] if drive else self.graph.buses_feeding(load))
            sums[nodes] = sums.get(nodes, 0.0) + load_kw
        least_kw = _MAJOR_SHARE * max(sums.values(), default=0.0)
        return [self.graph.nodes(nodes) for nodes, load_kw in sums.items() if load_kw >= least_kw]


@cached_by_series
def _values_by_mode(series: Floats, calendar: Calendar, axis: TimeAxis, first: int, count: int) -> dict[int, Any]:
    """In each mode's steps, of `count` from `first` on. A number stands for values that are equal, as most are."""
    by_mode = {mode: series[first:].take(steps) for mode, steps in steps_by_mode(calendar, axis, first, count).items()}
    return {mode: values if values.min() < values.max() else float(values[0]) for mode, values in by_mode.items()}


def _measured_alike(losses: list[Loss]) -> dict[Test, list[int]]:
    """The positions of the losses, under a kind of loss that is measured against the same loads."""
    groups: dict[Test, list[int]] = {}
    for row, loss in enumerate(losses):
        groups.setdefault(loss.test if loss.test in (ENGINE_LOSS, DRIVE_LOSS) else SET_LOSS, []).append(row)
    return groups


def worst_of(cases: list[Case]) -> Case:
    return min(cases, key=lambda case: (round(case.margin_kw, 6), case.step))


def listed(names: list[str], most: int = 3) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1} more"
    return ", ".join(names)
