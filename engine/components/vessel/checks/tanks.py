"""What a run draws from the tanks, and whether they hold it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....accounting.fuels import FUEL_LABELS
from ....core.arrays import Floats
from ....core.constants import LHV_KWH_PER_KG
from ....core.figures import formatted
from ....core.problems import Problem, warning
from ....model.capabilities import Can
from ....model.component import Context, once_per_context, primitives_of
from ....network.primitives import Store
from ....network.traces import Traces
from ...common.fuel_use import FuelUser, fuel_named
from ..voyage.quay import at_quay
from .duty import shortest_endurance
from .kernel.scans import used_since_filling
from .tank_fields import TankFields
from .verdict import BUNKERS, ENDURANCE, RUNS_DRY, Verdict, moment_of, most_at

_NOISE_KG = 1e-9


class Bunker(NamedTuple):
    """All the tanks of one fuel."""

    ids: list[str]
    held_kg: float
    drawn_kg: Floats
    """In each step."""


@once_per_context
def fuel_bunkers(context: Context, traces: Traces) -> dict[str, Bunker]:
    """By fuel, for each that is burnt. It may have no tank."""
    parts, drawn = context.components, dict[str, Floats]()
    for id_, part in parts.items():
        for fuel, kg_per_h in part.flows(id_, traces, context) if isinstance(part, FuelUser) else ():
            kg = kg_per_h * context.axis.step_h
            drawn[fuel] = np.add(drawn[fuel], kg, out=kg) if fuel in drawn else kg
    bunkers = {}
    for fuel in (fuel for fuel, kg in drawn.items() if kg.sum() > _NOISE_KG):
        tanks = {id_: part for id_, part in parts.items() if isinstance(part, TankFields) and part.fuel == fuel}
        litres = 1000 * sum(tank.capacity_m3 * tank.usable_share for tank in tanks.values())
        bunkers[fuel] = Bunker(list(tanks), litres * fuel_named(fuel, context).density_kg_per_l, drawn[fuel])
    return bunkers


def hydrogen_bunkers(context: Context, traces: Traces) -> Iterator[Bunker]:
    stores = {
        id_: store
        for id_ in context.able_to(Can.STORE_HYDROGEN)
        for store in primitives_of(context, id_)
        if isinstance(store, Store)
    }
    for bus in dict.fromkeys(store.bus for store in stores.values()):
        ids = [id_ for id_, store in stores.items() if store.bus == bus]
        held_kwh = sum(stores[id_].ceiling_kwh - stores[id_].floor_kwh for id_ in ids)
        rows = [
            row for row, one in enumerate(traces.channels) if one.bus == bus and one.sign < 0 and one.role != "charge"
        ]
        drawn_kg = traces.values[rows].sum(axis=0) * context.axis.step_h / LHV_KWH_PER_KG
        if drawn_kg.sum() > _NOISE_KG:
            yield Bunker(ids, held_kwh / LHV_KWH_PER_KG, drawn_kg)


def endurance(bunker: Bunker, context: Context, needed_days: float) -> Verdict:
    steps, first = shortest_endurance(bunker.drawn_kg, bunker.held_kg)
    return Verdict(ENDURANCE, steps * context.axis.step_h / 24, needed_days, bunker.ids[0], first)


@once_per_context
def between_bunkerings(context: Context, traces: Traces, fuel: str) -> Verdict:
    """The most that is burnt with no chance to bunker, from full tanks. If they run dry, the moment is when they first
    do.
    """
    bunker = fuel_bunkers(context, traces)[fuel]
    used_kg = _used_since_bunkering_kg(bunker, context)
    found = Verdict(BUNKERS, float(used_kg.max()) / 1000, bunker.held_kg / 1000, bunker.ids[0])
    step = int((used_kg > bunker.held_kg).argmax()) if found.margin < 0 else most_at(used_kg)
    return found._replace(step=step if found.value else None)


def fuel_left_kg(context: Context, traces: Traces) -> dict[str, Floats]:
    """In each fuel tank at each step. Those of one fuel are drawn on alike."""
    left_kg, bunkers = {}, fuel_bunkers(context, traces)
    for id_, tank in context.of_type(TankFields).items():
        held_kg = 1000 * tank.capacity_m3 * tank.usable_share * fuel_named(tank.fuel, context).density_kg_per_l
        left_kg[id_] = np.full(traces.axis.steps, held_kg)
        if (bunker := bunkers.get(tank.fuel)) and bunker.held_kg:
            left_kg[id_] *= np.maximum(1 - _used_since_bunkering_kg(bunker, context) / bunker.held_kg, 0.0)
    return left_kg


def _used_since_bunkering_kg(bunker: Bunker, context: Context) -> Floats:
    tanks = context.of_type(TankFields)
    modes = tuple(mode for id_ in bunker.ids for mode in tanks[id_].filled_in)
    used_kg = np.empty(len(bunker.drawn_kg))
    used_since_filling(bunker.drawn_kg, at_quay(context, modes), used_kg)
    return used_kg


def tank_problems(context: Context, traces: Traces) -> Iterator[Problem]:
    for fuel, bunker in fuel_bunkers(context, traces).items():
        if not bunker.ids:
            message = (
                f"no tank holds '{FUEL_LABELS[fuel]}', of which {formatted(bunker.drawn_kg.sum() / 1000)} t is burnt,"
                " so nothing checks that it lasts. Add a tank of it, or change this one's fuel."
            )
            yield warning("fuel-without-tank", "fuel", message)
        elif (found := between_bunkerings(context, traces, fuel)).margin < 0:
            message = (
                f"would run dry on {moment_of(found, context)}. Between two bunkerings {formatted(found.value)} t is"
                f" burnt, {formatted(-found.margin)} t more than the usable {formatted(found.limit)} t. The engines"
                " run on regardless, so the figures are those of a voyage that the ship cannot make."
            )
            yield warning(RUNS_DRY, "", message, found.subject)._replace(step=found.step)
