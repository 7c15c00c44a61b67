"""Checks on how a run treats the engines, the batteries and the tanks."""

from collections.abc import Iterator

import numpy as np

from ....core.arrays import Floats, Integers, Mask
from ....core.cache import cached_by_series
from ....network.primitives import Store
from ....network.traces import Traces
from .kernel import scans
from .plant import Plant, Role
from .verdict import ARRIVAL, C_RATE, CHARGING, LOW_LOAD, SERVED, Verdict, least_at, most_at

_NOISE = 1e-9
_EMPTY = 1e-5
"""A state of charge this near to the floor or the ceiling is on it."""


def spells(mask: Mask) -> tuple[Integers, Integers]:
    """The first step of each run of true steps, and the step after its last."""
    padded = np.zeros(len(mask) + 2, dtype=np.bool_)
    padded[1:-1] = mask
    edges = np.flatnonzero(padded[1:] != padded[:-1])
    return edges[::2], edges[1::2]


def unserved_kw(plant: Plant, traces: Traces) -> Floats:
    """Aboard."""
    rows = [row for row, one in enumerate(traces.channels) if one.role == "unserved" and one.bus in plant.buses]
    short_kw = np.zeros(traces.axis.steps)
    if short := [row for row in rows if traces.values[row].max() > 0]:
        short_kw = traces.values[short].sum(axis=0)
        short_kw[short_kw <= 1e-6] = 0.0
    return short_kw


def unserved(short_kwh: Floats) -> Verdict:
    total_kwh = float(short_kwh.sum())
    return Verdict(SERVED, total_kwh, 0.0, step=int(short_kwh.argmax()) if total_kwh else None)


def low_load(plant: Plant, traces: Traces, below: float, allowed_share: float) -> Iterator[Verdict]:
    """The worst moment is the start of the longest spell."""
    for engine in filter(plant.is_aboard, plant.of_role(Role.ENGINE)):
        running, output_kw = traces[f"{engine.id}.running"], traces[f"{engine.id}.output_kw"]
        all_steps, low_steps, first = scans.low_running(running, output_kw, below * engine.rated_kw * (1 - _NOISE))
        if all_steps:
            all_h, low_h = all_steps * traces.axis.step_h, low_steps * traces.axis.step_h
            yield Verdict(LOW_LOAD, low_h, allowed_share * all_h, engine.id, first if low_steps else None)


def c_rate(id_: str, store: Store, traces: Traces, limit: float) -> Verdict:
    power_kw = np.maximum(traces[f"{id_}.charge_kw"], traces[f"{id_}.discharge_kw"])
    return Verdict(C_RATE, float(power_kw.max()) / store.capacity_kwh, limit, id_, most_at(power_kw))


def charge_on_arrival(
    id_: str, store: Store, traces: Traces, at_quay: Mask, short_kwh: Floats, least_soc: float
) -> Iterator[Verdict]:
    """Above the floor. If she arrives empty, what went unserved on the way counts as a charge below that."""
    departures, arrivals = _passages(at_quay)
    if arrivals.size:
        above = np.maximum(traces[f"{id_}.soc"][arrivals - 1] - store.floor_kwh / store.capacity_kwh, 0.0)
        if (is_empty := above < _EMPTY).any():
            above -= is_empty * _sums_kwh(short_kwh, departures, arrivals) / store.capacity_kwh
        yield Verdict(ARRIVAL, float(above.min()), least_soc, id_, int(arrivals[least_at(above)]))


def charging_time(
    id_: str, store: Store, traces: Traces, at_quay: Mask, short_kwh: Floats, put_back: float
) -> Iterator[Verdict]:
    """The time to put back a share of what the passage took, or to fill the battery, against the stay after it.

    Where the stay is too short, the time is extrapolated from the charge that it did take. A battery that arrives empty
    must also make up for what went unserved.
    """
    level_kwh, soc, step_min = traces[f"{id_}.level_kwh"], traces[f"{id_}.soc"], traces.axis.step_s / 60
    left, firsts, ends = _stays(at_quay)
    wanted_kwh = put_back * (level_kwh[left - 1] - level_kwh[firsts - 1])
    if (is_empty := soc[firsts - 1] < store.floor_kwh / store.capacity_kwh + _EMPTY).any():
        wanted_kwh += put_back * is_empty * _sums_kwh(short_kwh, left, firsts)
    full_soc, needed = store.ceiling_kwh / store.capacity_kwh - _EMPTY, np.zeros(len(firsts))
    scans.steps_to_charge(level_kwh, soc, full_soc, firsts, ends, wanted_kwh, needed)
    drawn = wanted_kwh > _NOISE * store.ceiling_kwh
    if not drawn.any():
        return
    lengths = ends - firsts
    worst = least_at(np.where(drawn, (lengths - needed).round(5), np.inf))
    yield Verdict(CHARGING, float(needed[worst] * step_min), float(lengths[worst] * step_min), id_, int(firsts[worst]))


def shortest_endurance(drawn_kg: Floats, held_kg: float) -> tuple[float, int]:
    """In steps, the least time that a full tank lasts with no refill, and when that starts. The period repeats."""
    total_kg = float(drawn_kg.sum())
    rounds, rest_kg = divmod(held_kg, total_kg)
    least, first = scans.shortest_lasting(drawn_kg, rest_kg, np.empty(2 * len(drawn_kg) + 1))
    return rounds * len(drawn_kg) + least, first


@cached_by_series
def _passages(at_quay: Mask) -> tuple[Integers, Integers]:
    """The steps of departure and of arrival, of those that end within the period."""
    departures, arrivals = spells(~at_quay)
    return departures[arrivals < len(at_quay)], arrivals[arrivals < len(at_quay)]


@cached_by_series
def _stays(at_quay: Mask) -> tuple[Integers, Integers, Integers]:
    """The steps of the departure before each, of the arrival, and of the departure after it."""
    firsts, ends = spells(at_quay)
    # A stay that the period's end cuts short says nothing.
    whole = ends[1:] < len(at_quay)
    return ends[:-1][whole], firsts[1:][whole], ends[1:][whole]


def _sums_kwh(short_kwh: Floats, firsts: Integers, ends: Integers) -> Floats:
    """Of the unserved energy, from each first step up to its end."""
    total_kwh = np.concatenate([[0.0], short_kwh.cumsum()])
    return total_kwh[ends] - total_kwh[firsts]
