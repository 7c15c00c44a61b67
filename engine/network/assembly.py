"""From a network to the kernel's flat records."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Floats
from .kernel.state import equipment, records
from .kernel.state.records import dtype_of
from .link_lowering import LinkLowering
from .lowering import add_sink, add_source, add_store, add_unit
from .merit_order import HEATERS, Demand, Supply, heat_acts_on_power, merit_order
from .network import Network
from .primitives import AC, HEAT, Link, Merit, Need, Sink, Source, Store, Unit
from .reach import needing_formers
from .records import Designs, Layout, Records
from .sheet import Row, Sheet
from .traces import Channel

_NEVER_S = 10**15
_WITH_MARGIN = 1 + 1e-6
_OF_UNITS = (Merit.LOADED_UNIT, Merit.UNIT, Merit.STANDBY)
_OF_THE_PLANT = (Merit.MUST_RUN, Merit.FREE, Merit.RECOVERED, Merit.EMERGENCY, *_OF_UNITS)
_TABLES = {Source: "ports", Sink: "ports", Store: "stores", Unit: "units", Link: "links"}

Pools = tuple[tuple[Supply | Demand, str], ...]


class Machine(NamedTuple):
    """One design. Within each table, records keep the order of the network's parts."""

    design: Designs
    layout: Layout
    channels: tuple[Channel, ...]
    pools: Pools
    """The rank and the bus of each: what the layout's merit order was sorted by."""
    records: list[tuple[str, int]]
    """For each part, its table in `Designs` and its number there."""
    plan_rows: dict[int, tuple[type, list[int]]]


def assemble(network: Network) -> Machine:
    return _assemble(Sheet(network), slice(0, network.axis.steps))


class Assembly:
    """For several runs of one network over parts of its period."""

    def __init__(self, network: Network) -> None:
        self._sheet = Sheet(network)
        self._blank = _assemble(self._sheet, slice(0, 0))

    def machine_for(self, steps: slice) -> Machine:
        design = self._blank.design.copies()
        design.controls["period_steps"] = steps.stop - steps.start
        layout = self._blank.layout._replace(profiles=_profiles(self._sheet, steps))
        return self._blank._replace(design=design, layout=layout)


def _assemble(sheet: Sheet, steps: slice) -> Machine:
    network, places = sheet.network, _add_parts(sheet)
    rules = [
        dict(
            bus=sheet.buses[rule.bus],
            profile=sheet.profile(rule.active),
            least_sets=rule.least_sets,
            reserve_kw=rule.reserve_kw,
            cover_largest=rule.cover_largest,
            reserve_pool=sheet.reserve(rule.bus, rule.reserve_kw),
        )
        for rule in network.management.rules
    ]
    link_kinds = 0
    for link in sheet.links:
        link_kinds |= link["forward_kind"] | link["reverse_kind"]
    relieved = _add_relief(sheet) if link_kinds & HEATERS else ()
    pools = tuple(sheet.pools)
    pool_table, ranks, ranked_pools, transfers = _ranked(pools, tuple(sheet.buses), relieved, link_kinds, sheet.planned)
    needs_former = needing_formers(network)
    ages = any("ages" in store for store in sheet.stores)
    design = Designs(
        controls=_table([_control(sheet, steps, link_kinds, bool(relieved))], records.Control)[0],
        rules=_table(rules, records.RuleRecord),
        buses=_table([{"is_ac": bus in needs_former} for bus in network.carriers], records.Bus),
        ports=_table(sheet.ports, equipment.Port),
        pools=pool_table.view(np.uint8).copy().view(pool_table.dtype),
        stores=_table(sheet.stores, equipment.StoreRecord),
        units=_table(sheet.units, equipment.UnitRecord),
        links=_table(sheet.links, equipment.LinkRecord),
        bands=_table(sheet.bands, records.Band),
        curves=_curves(sheet.points),
        reversals=np.zeros((1, len(sheet.stores) * records.REVERSALS * ages)),
    )
    layout = Layout(ranks, ranked_pools, transfers, _profiles(sheet, steps))
    channels = (*sheet.channels, *(channel for channel, _ in network.known))
    return Machine(design, layout, channels, pools, places, sheet.plan_rows)


def _profiles(sheet: Sheet, steps: slice) -> Floats:
    rows = [profile[steps] for profile in sheet.profiles]
    return np.array(rows, dtype=np.float64).reshape(len(rows), steps.stop - steps.start)


def _add_parts(sheet: Sheet) -> list[tuple[str, int]]:
    adders: dict[type, Callable[[Sheet, str, Any], None]]
    adders = {Source: add_source, Sink: add_sink, Store: add_store, Unit: add_unit, Link: LinkLowering(sheet).add}
    places = []
    for position, (owner, part) in enumerate(sheet.network.parts):
        sheet.position, table = position, _TABLES[type(part)]
        places.append((table, len(getattr(sheet, table))))
        adders[type(part)](sheet, owner, part)
    for rows in (sheet.units, sheet.links):
        for rank, row in enumerate(sorted(rows, key=lambda row: row["name_rank"])):
            row["name_rank"] = rank
    return places


def _curves(points: Sequence[tuple[float, float]]) -> Records:
    """The kernel works out the slopes."""
    table = np.zeros((1, len(points)), dtype=dtype_of(records.Point))
    if points:
        table["x"], table["y"] = zip(*points, strict=True)
    return table


def _add_relief(sheet: Sheet) -> tuple[tuple[int, int], ...]:
    """A demand for each supply of heat that a surplus of power could replace, the dearest first."""
    dear = [
        (rank, bus, pool)
        for (rank, bus), pool in sheet.pools.items()
        if isinstance(rank, Supply) and rank.medium == HEAT and rank.merit > Merit.RECOVERED
    ]
    ranks = sorted({rank for rank, _, _ in dear}, reverse=True)
    return tuple((sheet.demand(bus, Need.RELIEF, ranks.index(rank)), pool) for rank, bus, pool in dear)


@lru_cache(maxsize=64)
def _ranked(
    pools: Pools, buses: tuple[str, ...], relieved: tuple[tuple[int, int], ...], link_kinds: int, planned: bool
) -> tuple[Records, Records, Any, Records]:
    """The table of pools, and the ranks, the ranked pools and the transfers of the layout."""
    numbers = {bus: number for number, bus in enumerate(buses)}
    rows: list[Row] = [{"system": records.NONE}, {"system": records.NONE, "lead": records.OPEN_POOL}]
    members: dict[Supply | Demand, list[int]] = {}
    for rank, bus in pools:
        members.setdefault(rank, []).append(len(rows))
        rows.append(_pool(rank) | {"bus": numbers[bus]})
    for demand, supply in relieved:
        rows[demand]["relieves"] = supply
    transfers, by_number = merit_order(tuple(members), link_kinds, planned), list(members.values())
    for supply, demand, _, stage in transfers.tolist():
        for pool in (*by_number[supply], *by_number[demand]):
            rows[pool]["stages"] = rows[pool].get("stages", 0) | 1 << stage
    ranks, ranked = [], list[int]()
    for rank, own in members.items():
        is_battery = rank.is_store if isinstance(rank, Supply) else rank.need == Need.BATTERY
        is_spread = isinstance(rank, Supply) and rank.medium == AC and rank.merit != Merit.STANDBY and len(own) > 1
        ranks.append((len(ranked), len(ranked) + len(own), is_spread, is_battery and rank.medium == AC and not planned))
        ranked += own
    return (
        _table(rows, records.Pool),
        np.array(ranks, dtype=dtype_of(records.Rank)),
        np.array(ranked, dtype=np.int64),
        transfers,
    )


def _pool(rank: Supply | Demand) -> Row:
    is_electric = rank.medium == AC
    if isinstance(rank, Demand):
        role = records.LOAD if rank.need < Need.RESERVE else records.OTHER
        is_traded = is_electric and rank.need in (Need.EXPORT, Need.PLANNED_EXPORT)
        is_reserve = rank.need == Need.RESERVE
        return {"sign": -1, "role": role, "is_reserve": is_reserve, "is_electric": is_electric, "is_traded": is_traded}
    role = records.BEFORE_UNITS if rank.merit < Merit.LOADED_UNIT else records.AFTER_UNITS
    spares_units = rank.merit < Merit.STANDBY and rank.medium != HEAT and not rank.is_last_resort
    if rank.merit in (Merit.MUST_RUN, *_OF_UNITS) or not spares_units:
        role = records.OTHER
    return {
        "sign": 1,
        "role": role,
        "is_store": rank.is_store,
        "is_electric": is_electric,
        "is_renewable": is_electric and rank.merit == Merit.FREE,
        "is_traded": is_electric and not rank.is_store and rank.merit not in _OF_THE_PLANT,
        "charges": is_electric and role == records.BEFORE_UNITS and AC in rank.fills and not rank.is_store,
    }


def _control(sheet: Sheet, steps: slice, link_kinds: int, has_relief: bool) -> Row:
    axis, management = sheet.network.axis, sheet.network.management
    delay_steps = 0 if sheet.planned else round(management.start_delay_s) // axis.step_s
    bridging_steps = 1 + _WITH_MARGIN * delay_steps
    recovery_steps = 1.0 if sheet.planned else management.battery_run_s / axis.step_s
    has_link_rules = management.keeps_former_online or any(link["has_rules"] for link in sheet.links)
    has_reserve = any(isinstance(rank, Demand) and rank.need == Need.RESERVE for rank, _ in sheet.pools)
    recovers_heat = any("heat_share" in port for port in sheet.ports)
    acts_on_power = heat_acts_on_power(link_kinds)
    heeds_levels = has_reserve or management.charge_to_soc > 0 or bridging_steps > 1
    return dict(
        period_steps=steps.stop - steps.start,
        step_s=axis.step_s,
        step_h=axis.step_h,
        target_load=min(management.target_load, management.start_load),
        stays_for_load=management.stays_for_load and management.target_load > 0,
        charge_to_soc=management.charge_to_soc if management.target_load else 0.0,
        start_load=management.start_load,
        stop_load=min(management.stop_load, management.start_load),
        start_delay_s=round(management.start_delay_s),
        mode_change_profile=sheet.profile(management.mode_changes),
        stop_delay_s=round(management.stop_delay_s),
        changeover_s=round(management.changeover_s),
        rotation_s=min(3600 * management.rotation_h, _NEVER_S),
        bridging_steps=bridging_steps,
        recovery_steps=max(recovery_steps, bridging_steps),
        needs_former=management.needs_former,
        keeps_former_online=management.keeps_former_online,
        renewable_cap=management.renewable_cap,
        planned=sheet.planned,
        has_reserve=has_reserve,
        always_wants_reserve=any(port.get("reserve_pool") for port in sheet.ports),
        units_vary=any(unit["profile"] != records.NONE for unit in sheet.units),
        times_units=any(map(_is_timed, sheet.units)) or (recovers_heat and acts_on_power),
        heeds_levels=heeds_levels,
        # What the commitment remembers of a battery is a step old, so it needs two steps to settle.
        steps_until_steady=_NEVER_S if has_link_rules or recovers_heat or sheet.planned else 1 + heeds_levels,
        has_link_rules=has_link_rules,
        recovers_heat=recovers_heat,
        heat_acts_on_power=acts_on_power,
        has_relief=has_relief,
        **_joint_loads(tuple(sheet.pools)),
    )


@lru_cache(maxsize=64)
def _joint_loads(pools: Pools) -> Row:
    """Where loads and equal supplies both stand on several buses, the order of the loads decides who serves whom."""
    ranks, loads = Counter(rank for rank, _ in pools), (Demand(AC, Need.CRITICAL), Demand(AC, Need.LOAD))
    is_spread = any(count > 1 for rank, count in ranks.items() if isinstance(rank, Supply))
    if not (is_spread and all(map(ranks.get, loads)) and len({bus for rank, bus in pools if rank in loads}) > 1):
        return {}
    return dict(joins_loads=True, critical_rank=list(ranks).index(loads[0]), load_rank=list(ranks).index(loads[1]))


def _is_timed(unit: Row) -> bool:
    is_planned = unit["plan_profile"] != records.NONE
    return bool(is_planned or unit["least_run_s"] or unit["least_stop_s"] or unit["hours_to_failure"] < math.inf)


@cache
def _fields(record: type, names: tuple[str, ...]) -> np.dtype[np.void]:
    return dtype_of(record)[list(names)]


def _table(rows: Sequence[Row], record: type) -> Records:
    """What a row leaves out is zero."""
    size = dtype_of(record).itemsize
    memory = bytearray(size * len(rows))
    for number, row in enumerate(rows):
        np.ndarray(1, _fields(record, tuple(row)), memory, size * number)[0] = tuple(row.values())
    return np.ndarray((1, len(rows)), dtype_of(record), memory)
