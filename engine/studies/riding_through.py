"""Outages of one plant from chosen starts: how long each is ridden through, and which load is lost first."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from threading import Event

import numpy as np

from ..components.common.combustion import CombustionEngine
from ..core.arrays import Floats, Integers
from ..core.errors import InputError
from ..core.time_axis import HOUR_S
from ..model.capabilities import Can
from ..model.component import Context
from ..model.studies.survival import SetFailures
from ..network.dispatch import Dispatch
from ..network.network import Network
from ..network.primitives import POWER, Link, Merit, Need, Primitive, Sink, Source, Store, Unit
from ..network.records import Designs
from ..network.traces import Traces
from ..run.dispatching import dispatched_in_full
from ..run.preparation import Prepared

_STARTS_AT_A_TIME = 512
_ROUNDING = 1e-9
_LONGEST_YEAR_H = 366 * 24


class Outages:
    """Sets and stores start each outage as they stand in the plant's ordinary run."""

    def __init__(self, plant: Prepared, fuel_l: float | None, failures: SetFailures, cancel: Event | None) -> None:
        context, self.network, _ = plant
        ordinary, self._traces = dispatched_in_full(context, self.network, cancel)
        self._start_levels = dict(zip(_stores(self.network), ordinary.start_levels_kwh[0], strict=True))
        self.islanded = _islanded(self.network, context)
        if not any(isinstance(part, Sink) for _, part in self.islanded.parts):
            raise InputError("the project has no load to carry. Add one.")
        self._dispatches = [Dispatch(network, cancel) for network in (self.islanded, *_with_sets_first(self.islanded))]
        self._failures, axis = failures, self.network.axis
        for dispatch in self._dispatches:
            dispatch.designs.controls["stops_at_unserved"] = 1
            dispatch.designs.controls["fuel_left_kg"] = math.inf if fuel_l is None else fuel_l * (1 + _ROUNDING)
        self.starts = np.arange(0, axis.steps, HOUR_S // axis.step_s)
        """The first step of every hour."""

    def from_starts(self, starts: Integers, longest_hours: int) -> Iterator[tuple[Integers, Floats, list[str]]]:
        """Some of the starts at a time, with the hours carried from each and the id of the load that is lost first."""
        axis, ports = self.network.axis, np.array(_port_owners(self.islanded), dtype=object)
        longest = longest_hours * HOUR_S // axis.step_s
        for first in range(0, len(starts), _STARTS_AT_A_TIME):
            steps = starts[first : first + _STARTS_AT_A_TIME]
            carried, owners = np.full(len(steps), -1), np.full(len(steps), "", dtype=object)
            for dispatch in self._dispatches:
                if len(failing := np.flatnonzero(carried < longest)):
                    designs = self._as_they_stand(dispatch, steps[failing])
                    _ride_through(dispatch, designs, longest)
                    lost = designs.ports["short_hours"] * designs.ports["is_load"] > 0
                    is_longer = designs.controls["steps_done"] > carried[failing]
                    carried[failing[is_longer]] = designs.controls["steps_done"][is_longer]
                    owners[failing[is_longer]] = np.where(lost.any(axis=1), ports[lost.argmax(axis=1)], "")[is_longer]
            yield steps, carried * axis.step_h, owners.tolist()

    def _as_they_stand(self, dispatch: Dispatch, steps: Integers) -> Designs:
        designs, step_h = dispatch.designs.copies(len(steps)), self.network.axis.step_h
        designs.controls["step"] = steps
        for number, owner in enumerate(_stores(self.islanded)):
            _set_state(designs, number, owner, self._start_levels[owner], self._traces, steps)
        sets = [owner for owner, part in self.islanded.parts if isinstance(part, Unit)]
        for number, owner in enumerate(sets):
            is_running = self._traces[f"{owner}.running"][np.maximum(steps - 1, 0)] > sets[:number].count(owner)
            designs.units["running"][:, number] = is_running
            if self._failures.may_fail:
                hours = hours_to_failure(self._failures, _even_draws(np.rint(steps * step_h), number), is_running)
                designs.units["hours_to_failure"][:, number] = np.floor(hours / step_h) * step_h
        return designs


def hours_to_failure(failures: SetFailures, draws: Floats, is_running: np.ndarray) -> Floats:
    """For draws from 0 to 1: the running hours t that a set lasts, where P(t or more) = A · (1 − F) · (1 − 1/MTTF)^t.

    A is its availability, F the chance that it fails to start, and MTTF its mean time to failure in hours. This is the
    model of REopt's backup reliability.
    """
    starts = failures.set_availability * np.where(is_running, 1.0, 1 - failures.failure_to_start)
    hours = np.where(draws < starts, np.inf, 0.0)
    if failures.mean_hours_to_failure is not None:
        own = hours > 0
        hours[own] = np.log(draws[own] / starts[own]) / math.log1p(-1 / failures.mean_hours_to_failure)
    return hours


def _even_draws(hours: Floats, number: int) -> Floats:
    """Multiples of the root of a prime fill 0 to 1 more evenly than random draws, and each set has its own prime."""
    primes = (whole for whole in count(2) if all(whole % factor for factor in range(2, math.isqrt(whole) + 1)))
    return (hours + 0.5) * math.sqrt(next(islice(primes, number, None))) % 1.0


def _ride_through(dispatch: Dispatch, designs: Designs, steps: int) -> None:
    """The kernel lets each set count on all the fuel that is left, and stops if together they burn more.

    Such an outage is run again with that last step's fuel shared out, since stores may carry the load much further.
    """
    fresh, sets = designs.copies(), designs.units.shape[1]
    dispatch.advance(designs, steps)
    for number in np.flatnonzero(designs.controls["fuel_left_kg"] < -_ROUNDING).tolist():
        again = Designs._make(table[number : number + 1] for table in fresh)
        control, done = again.controls, int(designs.controls["steps_done"][number])
        dispatch.advance(again, done)
        control["fuel_left_kg"] /= sets
        dispatch.advance(again, done + 1, done)
        if not (again.ports["short_hours"] * again.ports["is_load"]).any():
            # Each set kept within its share, though the kernel may have stopped for their sum.
            step = (designs.controls["step"][number] + 1) % dispatch.network.axis.steps
            control["stopped"], control["fuel_left_kg"], control["step"], control["steps_done"] = 0, 0.0, step, done + 1
            dispatch.advance(again, steps, done + 1)
        designs.controls[number], designs.ports[number] = again.controls[0], again.ports[0]


def ageing_warnings(context: Context) -> Iterator[str]:
    """Outages meet the loads and the equipment of the simulated period, and not those of later years."""
    weakening = [
        id_
        for id_, part in context.components.items()
        if (part.yearly_change() > 0 if part.can(Can.CONSUME) else part.yearly_change() < 0)
    ]
    if weakening and context.project.economics.years > math.ceil(context.axis.hours / _LONGEST_YEAR_H):
        yield (
            f"Outages leave out the yearly growth or degradation of {', '.join(weakening)} after the simulated period,"
            " so later years may fare worse. Try a scenario with the sizes of the last year."
        )


def _stores(network: Network) -> list[str]:
    return [owner for owner, part in network.parts if isinstance(part, Store)]


def _port_owners(network: Network) -> list[str]:
    return [
        owner
        for owner, part in network.parts
        if isinstance(part, Source | Sink) or (isinstance(part, Unit | Link) and part.heat_bus)
    ]


def has_critical_load(network: Network) -> bool:
    return any(isinstance(part, Sink) and part.need == Need.CRITICAL for _, part in network.parts)


def _islanded(network: Network, context: Context) -> Network:
    """Its sets burn litres where the kernel counts kg, so that fuels of any density draw on one stock."""
    carried = Need.CRITICAL if has_critical_load(network) else Need.LOAD
    parts: list[tuple[str, Primitive]] = []
    for owner, part in network.parts:
        if isinstance(part, Sink) and (
            part.need != carried or part.auxiliary or network.carriers[part.bus] not in POWER
        ):
            continue
        if isinstance(part, Source) and part.merit != Merit.FREE:
            continue
        if isinstance(part, Store):
            # Deferrable loads and vehicles are not charged in an outage.
            charge_kw = part.charge_kw if part.use_kw is None else 0.0
            part = replace(part, cyclic=False, ageing=None, charge_kw=charge_kw)
        elif isinstance(part, Unit) and isinstance(engine := context.components[owner], CombustionEngine):
            density = engine.own_fuel(context).density_kg_per_l
            part = replace(part, fuel_kg_per_h=tuple(flow / density for flow in part.fuel_kg_per_h))
            part = replace(part, cost_per_kg=part.cost_per_kg * density)
        parts.append((owner, part))
    # Nobody burns scarce fuel to hold reserve.
    management = replace(
        network.management, rules=(), reserve_of_load=0.0, reserve_of_solar=0.0, reserve_of_wind=0.0, start_delay_s=0.0
    )
    management = replace(management, planned=False)
    return Network(network.axis, network.carriers, parts, management=management, ashore=network.ashore)


def _with_sets_first(islanded: Network) -> Iterator[Network]:
    """Sets too small for the peak are of little use once the stores are empty, so a crew starts them at once."""
    parts = [part for _, part in islanded.parts]
    sinks = (part for part in parts if isinstance(part, Sink))
    peak_kw = np.max(sum((sink.power_kw * (1.0 if sink.profile is None else sink.profile) for sink in sinks), 0.0))
    has_stores = any(isinstance(part, Store) and part.use_kw is None and part.capacity_kwh for part in parts)
    if has_stores and 0 < sum(part.rated_kw for part in parts if isinstance(part, Unit)) < peak_kw:
        running = [
            (owner, replace(part, always_on=part.rated_kw > 0) if isinstance(part, Unit) else part)
            for owner, part in islanded.parts
        ]
        management = replace(islanded.management, target_load=1.0, start_load=1.0, stays_for_load=True)
        yield replace(islanded, parts=running, management=management)


def _set_state(designs: Designs, number: int, owner: str, start_kwh: float, traces: Traces, steps: np.ndarray) -> None:
    store = designs.stores[:, number]
    store["level_kwh"] = np.where(steps > 0, traces[f"{owner}.level_kwh"][steps - 1], start_kwh)
    if any(channel.key == f"{owner}.health" for channel in traces.channels):
        health = np.where(steps > 0, traces[f"{owner}.health"][steps - 1], 1.0)
        for name in ("capacity_kwh", "floor_kwh", "ceiling_kwh", "kept_kwh"):
            store[name] *= health
        store["floor_kwh"] = np.minimum(store["floor_kwh"], store["level_kwh"])
