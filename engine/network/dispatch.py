"""Running the kernel over a period, in chunks, for one design or for a batch."""

from collections.abc import Callable
from functools import cached_property, partial
from threading import Event
from time import perf_counter
from typing import Protocol

import numpy as np

from ..core.arrays import Floats
from ..core.errors import CancelledError
from ..core.turns import giving_way
from .assembly import Machine, assemble
from .binding import Binding
from .ledger import Totals
from .network import Network
from .plan import PartPlan
from .primitives import Store
from .records import Designs
from .side_by_side.batch import run_side_by_side
from .side_by_side.fitting import fitting
from .traces import Traces

Progress = Callable[[Traces], None]

_POOL_STEP_S = 50e-9
"""What a step takes for each pool, roughly. It sets the length of the first chunk, whose time then sets the next."""
_FIRST_WATCHED_STEPS = 10_000
_CHUNK_S = 0.03
_UNWATCHED_CHUNK_S = 0.1
"""Longer, since after each chunk a worker may have to wait for the interpreter's lock."""
_LONGEST_YEAR_H = 367 * 24
_CYCLIC_ROUNDS = 12
_CYCLIC_TOLERANCE = 1e-6
_ROUNDING = 1e-12
_TOTALS_ONLY = np.zeros((0, 0))


class Controller(Protocol):
    def plan(self, dispatch: "Dispatch", steps_done: int, values: Floats, /) -> int:
        """Write `dispatch.plan` from this step on, and return the step at which to be asked again.

        It is asked sooner if the kernel raises the alarm. `values` has the series so far, if they are kept.
        """


class Dispatch:
    """One run. Afterwards `designs` holds the totals, and `year_ends` those at the end of each year of a long run.

    For a batch, `machine` has several designs, which differ from the network in their numbers only.
    """

    def __init__(
        self,
        network: Network,
        cancel: Event | None = None,
        chunk_steps: int | None = None,
        machine: Machine | None = None,
        controller: Controller | None = None,
    ) -> None:
        self.network = network
        machine = machine or assemble(network)
        self.designs, self._layout, self.channels = machine.design, machine.layout, machine.channels
        self.plan: dict[int, PartPlan] = {
            position: kind(*(self._layout.profiles[row] for row in rows))
            for position, (kind, rows) in machine.plan_rows.items()
        }
        """Under `Management.planned`: by position among the network's parts."""
        self._records = machine.records
        self._controller = controller
        self.year_ends: list[tuple[int, Designs]] = []
        self._cancel = cancel
        self._chunk_steps = chunk_steps
        # Demand and weather set the size of the flows; a generous rating does not.
        flows_kw = self.designs.ports["power_kw"] * self.designs.ports["largest_factor"]
        self.designs.controls["tolerance_kw"] = _ROUNDING * flows_kw.max(axis=1, initial=1.0)
        cyclic = [part.cyclic for _, part in network.parts if isinstance(part, Store)]
        if any(cyclic):
            self._settle_start_levels(np.array(cyclic))
        self.start_levels_kwh: list[list[float]] = self.designs.stores["level_kwh"].tolist()

    def run(self, progress: Progress | None = None) -> Traces:
        """With every series kept, which only a single design can do."""
        axis = self.network.axis
        values = np.zeros((len(self.channels), axis.steps))
        for row, (_, known) in enumerate(self.network.known, start=len(values) - len(self.network.known)):
            values[row] = known

        def report(steps_done: int) -> None:
            if progress is not None:
                progress(Traces(axis, self.channels, values, steps_done))

        self._run_by_years(values, report)
        values.flags.writeable = False
        return Traces(axis, self.channels, values, axis.steps)

    def run_for_totals(self) -> None:
        if self._year_end_steps() or self._controller is not None:
            self._run_by_years(_TOTALS_ONLY, None)
        else:
            self._run_period(self.designs)

    @cached_property
    def totals(self) -> Totals:
        """Once the run is over."""
        return Totals(self.designs, self.start_levels_kwh)

    def record(self, position: int) -> np.void:
        """The live record of one of the network's parts, in the first design."""
        table, number = self._records[position]
        found: np.void = getattr(self.designs, table)[0, number]
        return found

    def advance(self, designs: Designs, end: int, done: int = 0) -> None:
        """Take `designs`, which have made `done` steps, on to `end` steps, keeping totals only."""
        self._advance(Binding(designs, self._layout, _TOTALS_ONLY), end, done, None)

    def _run_period(self, designs: Designs) -> None:
        """From the start, for totals only. The designs that can go side by side do."""
        fits = fitting(designs, self._layout)
        if fits.any():
            run_side_by_side(designs, self._layout, fits, self._call_kernel)
        if not fits.all():
            binding, done = Binding(designs, self._layout, _TOTALS_ONLY, ~fits), 0
            while done < self.network.axis.steps:
                done = self._advance(binding, self.network.axis.steps, done, None)

    def _advance(self, binding: Binding, end: int, done: int, report: Callable[[int], None] | None) -> int:
        """Returns the number of steps made in all, which an alarm leaves short of `end`."""
        controls = binding.designs.controls
        chunk_s = _UNWATCHED_CHUNK_S if report is None else _CHUNK_S
        first = max(int(chunk_s / _POOL_STEP_S / binding.designs.pools.size), 100)
        chunk = self._chunk_steps or (first if report is None else min(first, _FIRST_WATCHED_STEPS))
        while done < end:
            steps = min(chunk, end - done)
            seconds = self._call_kernel(partial(binding.advance, steps))
            if self.plan and controls["alarm"][0]:
                return int(controls["steps_done"][0])
            chunk = self._chunk_steps or max(1, int(steps * chunk_s / max(seconds, 1e-4)))
            done += steps
            if report is not None:
                report(done)
        return done

    def _run_by_years(self, outputs: Floats, report: Callable[[int], None] | None) -> None:
        binding, year_ends = Binding(self.designs, self._layout, outputs), self._year_end_steps()
        done = 0
        for end in (*year_ends, self.network.axis.steps):
            if self._controller is not None:
                done = self._follow_plans(self._controller, binding, end, done, report)
            while done < end:
                done = self._advance(binding, end, done, report)
            if len(self.year_ends) < len(year_ends):
                self.year_ends.append((end, self.designs.copies()))

    def _follow_plans(
        self, controller: Controller, binding: Binding, end: int, done: int, report: Callable[[int], None] | None
    ) -> int:
        reported = perf_counter()
        while done < end:
            until = max(controller.plan(self, done, binding.outputs), done + 1)
            done = self._advance(binding, min(until, end), done, None)
            if report is not None and (done == end or perf_counter() - reported > _CHUNK_S):
                report(done)
                reported = perf_counter()
        return done

    def _call_kernel(self, call: Callable[[], None]) -> float:
        """Returns the seconds that it took."""
        if self._cancel is not None and self._cancel.is_set():
            raise CancelledError
        with giving_way():
            began = perf_counter()
            call()
            return perf_counter() - began

    def _year_end_steps(self) -> list[int]:
        ends = self.network.axis.anniversaries() if self.network.axis.hours > _LONGEST_YEAR_H else []
        return ends if len(ends) >= 2 else []

    def _settle_start_levels(self, cyclic: np.ndarray) -> None:
        """Repeat the period until the cyclic stores end where they start, or else take the closest start tried."""
        stores = self.designs.stores
        last_drift = np.zeros(stores.shape)
        best, least_gap = stores["level_kwh"].copy(), np.full(len(stores), np.inf)
        for _ in range(_CYCLIC_ROUNDS):
            trial = self.designs.copies()
            self._run_period(trial)
            # An aged battery ends smaller than it began, so the same state of charge is what counts.
            levels = np.where(cyclic, trial.stores["level_kwh"] / trial.stores["health"], stores["level_kwh"])
            levels = np.clip(levels, stores["floor_kwh"], stores["ceiling_kwh"])
            drift = levels - stores["level_kwh"]
            moving = np.abs(drift) > _CYCLIC_TOLERANCE * stores["capacity_kwh"]
            gap = np.where(moving.any(axis=1), np.abs(drift).sum(axis=1), 0.0)
            best[gap < least_gap], least_gap = stores["level_kwh"][gap < least_gap], np.minimum(gap, least_gap)
            if not moving.any():
                break
            # A store that gains or loses the same each round goes on doing so until it meets a limit.
            creeping = moving & (np.abs(drift - last_drift) <= 1e-3 * np.abs(last_drift))
            levels = np.where(creeping, np.where(drift > 0, stores["ceiling_kwh"], stores["floor_kwh"]), levels)
            stores["level_kwh"] = np.where(moving.any(axis=1, keepdims=True), levels, stores["level_kwh"])
            last_drift = drift
        stores["level_kwh"] = best
