"""Who supplies whom, in which order, and over which kinds of link.

The order is one of *ranks*, not of buses: all the batteries of a plant are one rank, and all its critical loads
another. So its length does not grow with the plant, and nothing in it depends on the order of the components.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .kernel.state import records
from .kernel.state.records import (
    AGAINST_FLOW,
    ELECTROLYSER,
    FUEL_CELL,
    HEAT_ENGINE,
    HEATER_BACKUP,
    HEATER_FIRST,
    HEATER_SURPLUS,
    ONLY_WAY_OUT,
    SAME_MEDIUM,
)
from .primitives import AC, HEAT, HYDROGEN, POWER, Merit, Need
from .records import Records

HEATERS = HEATER_FIRST | HEATER_BACKUP | HEATER_SURPLUS
_ANY_ELECTROLYSER = ELECTROLYSER | ONLY_WAY_OUT
_USUAL = SAME_MEDIUM | AGAINST_FLOW

Tier = tuple[float, ...]


def medium_of(carrier: str) -> str:
    """AC, DC and shaft power are one medium, which goes by the name of the first."""
    return AC if carrier in POWER else carrier


class Supply(NamedTuple):
    medium: str
    merit: Merit
    order: float = 0.0
    fills: tuple[str, ...] = ()
    """The media whose stores it may fill."""
    is_store: bool = False
    refills: bool = False
    is_interlocked: bool = False
    """Hydrogen that no fuel cell may take in the same step."""
    is_last_resort: bool = False
    """Hydrogen that gives power only after every unit, and charges no battery."""


class Demand(NamedTuple):
    medium: str
    need: Need
    order: float = 0.0
    surplus_only: bool = False
    is_ashore: bool = False


def heat_acts_on_power(link_kinds: int) -> bool:
    return bool(link_kinds & (HEATERS | HEAT_ENGINE))


@lru_cache(maxsize=64)
def merit_order(ranks: tuple[Supply | Demand, ...], link_kinds: int, planned: bool) -> Records:
    """Every permitted pair of ranks, in the order of dispatch. `link_kinds` are the ways that the plant has."""
    supplies = [(number, rank) for number, rank in enumerate(ranks) if isinstance(rank, Supply)]
    demands = [(number, rank) for number, rank in enumerate(ranks) if isinstance(rank, Demand)]
    entries = sorted(
        (_stage(demand, tier[0], link_kinds), tier, demand, supply, supply_number, demand_number, ways)
        for supply_number, supply in supplies
        for demand_number, demand in demands
        for tier, ways in _places(supply, demand, planned)
        if supply.medium == demand.medium or ways & link_kinds & _crossings(supply, demand)
    )
    return np.array([(*entry[4:], entry[0]) for entry in entries], dtype=records.dtype_of(records.Transfer))


def _stage(demand: Demand, need: float, link_kinds: int) -> int:
    if demand.medium == HEAT and not heat_acts_on_power(link_kinds):
        return records.HEAT_STAGE
    if need == Need.RESERVE:
        return records.RESERVE_STAGE
    return records.LOADS_STAGE if need < Need.RESERVE else records.SURPLUS_STAGE


def _crossings(supply: Supply, demand: Demand) -> int:
    """The kinds of link, one of which a transfer between two media needs."""
    if demand.medium == AC:
        return FUEL_CELL if supply.medium == HYDROGEN else HEAT_ENGINE
    return HEATERS if demand.medium == HEAT else _ANY_ELECTROLYSER


def _places(supply: Supply, demand: Demand, planned: bool) -> Iterator[tuple[Tier, int]]:
    """Each place that the pair has in the order, with the ways that it may take there."""
    if not _may_serve(supply, demand):
        return
    if demand.medium == HEAT:
        for group, ways in _heating(supply, demand, planned):
            # Recovered heat goes to heating before an engine may turn it into a load's power.
            need = 0 if group == 0 and demand.need == Need.HEAT else demand.need
            yield (need, demand.order, group, supply.merit, supply.order), ways
        if demand.need == Need.HEAT and supply.medium != HEAT and supply.merit <= Merit.RECOVERED:
            # Even for heat that nothing else gives, a heater on surplus waits until batteries and tanks are full.
            yield (Need.RELIEF, -1.0, supply.merit, supply.order), _USUAL | FUEL_CELL | HEATER_SURPLUS
        return
    is_late = _is_made_to_order(supply, demand) and not planned
    # Reserve is not drawn, so it sets no peak, and no unit starts to spare a source that could hold it.
    is_spared = (demand.need, supply.merit) == (Need.RESERVE, Merit.ABOVE_LIMIT)
    merit: float = Merit.ABOVE_CAP if is_spared else supply.merit
    if supply.is_last_resort and demand.medium == AC:
        merit = Merit.ABOVE_LIMIT + supply.merit / len(Merit)
    tier = (demand.need, demand.is_ashore, is_late, merit, supply.order, supply.medium != demand.medium)
    yield tier, _ways(supply, demand)


def _ways(supply: Supply, demand: Demand) -> int:
    if supply.medium == HEAT:
        return _USUAL | HEAT_ENGINE
    # Only free power that has no other way out is sent through hydrogen to be used at once.
    passes_through = ONLY_WAY_OUT if supply.merit == Merit.FREE else 0
    if demand.medium == AC:
        return _USUAL | FUEL_CELL | passes_through
    if demand.need == Need.AUXILIARY:  # what a fuel cell draws at its minimum load
        return _USUAL | passes_through
    return _USUAL | _ANY_ELECTROLYSER if supply.medium == AC else _USUAL


def _heating(supply: Supply, demand: Demand, planned: bool) -> Iterator[tuple[int, int]]:
    """Recovered heat, a surplus through heat pumps, stores, heat pumps, boilers, and last the heaters in reserve."""
    is_surplus = supply.merit <= Merit.RECOVERED
    by_power = _USUAL | FUEL_CELL
    if supply.medium == HEAT:
        yield 0 if is_surplus else 1 if planned else 2 if supply.is_store else 4, SAME_MEDIUM
    elif demand.need != Need.HEAT or (planned and supply.merit == Merit.PLANNED):
        # A heater in reserve takes power that a plan buys for it, but none that a battery or a unit has to spare.
        yield 1, by_power | (HEATERS if is_surplus else HEATER_FIRST | HEATER_BACKUP)
    else:
        yield 1 if is_surplus or planned else 3, by_power | HEATER_FIRST
        if planned and supply.merit == Merit.NEGATIVE_PRICE:
            yield 1, by_power | HEATERS
        yield 5, by_power | HEATER_BACKUP


def _may_serve(supply: Supply, demand: Demand) -> bool:
    need, is_surplus = demand.need, supply.merit <= Merit.RECOVERED
    if supply.merit == Merit.EMERGENCY:
        return need <= Need.LOAD and demand.medium == AC and supply.medium != HEAT
    if supply.medium == HEAT and demand.medium != HEAT:
        return supply.merit == Merit.RECOVERED and demand.medium == AC and need <= Need.OVERDUE
    if supply.is_interlocked and (demand.medium != HYDROGEN or need == Need.AUXILIARY):
        return False
    if supply.is_last_resort and demand.medium != HYDROGEN:
        return demand.medium == AC and need <= Need.RESERVE and need != Need.MINIMUM_LOAD
    if need < Need.REFILL:
        if need == Need.MINIMUM_LOAD:
            return supply.medium == demand.medium
        return not (demand.surplus_only and _is_made_to_order(supply, demand))
    if need in (Need.PLANNED_FILL, Need.PLANNED_EXPORT):
        return supply.merit <= (Merit.BACKUP if need == Need.PLANNED_FILL else Merit.TANK)
    if need == Need.SPARE_MINIMUM_LOAD:
        return supply.medium == demand.medium and not supply.is_store and supply.merit < Merit.STANDBY
    if need == Need.EXPORT:
        return is_surplus and (supply.medium == AC or supply.merit == Merit.FREE)
    if demand.medium == HEAT:
        return is_surplus and supply.medium != HYDROGEN and (need, supply.medium) != (Need.RELIEF, HEAT)
    if demand.is_ashore and (supply.is_store or supply.merit == Merit.LOADED_UNIT):
        return False
    return demand.medium in supply.fills or (need == Need.REFILL and supply.refills)


def _is_made_to_order(supply: Supply, demand: Demand) -> bool:
    """Hydrogen that would be made from electricity which is not left over."""
    return demand.medium == HYDROGEN and supply.medium != HYDROGEN and supply.merit > Merit.FREE
