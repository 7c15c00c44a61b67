"""The records and channels of sources, sinks, stores and units."""

import math
from functools import lru_cache
from itertools import compress, pairwise
from typing import Any
from zlib import crc32

import numpy as np

from ..core.cache import cached_by_series
from .kernel.state.records import IDLE_POOL, NONE, OF_CHARGE, OF_DISCHARGE, OF_PORT, REVERSALS
from .plan import ExportPlan, SourcePlan, StorePlan, UnitPlan
from .primitives import AC, HEAT, HYDROGEN, Ageing, Merit, Need, Sink, Source, Store, Tariff, Unit
from .reach import can_form
from .sheet import Row, Sheet

_ANY_STORE = (AC, HYDROGEN)
_LONG_AGO_S = _NEVER = 10**15
_MOST_EQUALS = 32
_TOKEN_PRICE = 1e-6
"""Added for each kg of fuel, and a thousandth of it for each kW that runs, so that free fuel is not wasted."""
_NO_PORT = dict.fromkeys(("profile", "billing_profile", "limit_row", "short_row", "heat_of_unit", "heat_of_link"), NONE)


def _add_port(sheet: Sheet, bus: str, pool: int, tariff: Tariff | None = None, **values: Any) -> None:
    if tariff is not None:
        values.update(
            priced=1, price_profile=sheet.profile(tariff.profile), billing_profile=sheet.profile(tariff.periods)
        )
    sheet.ports.append({**_NO_PORT, **values, "bus": sheet.buses[bus], "pool": pool})


def _add_band(sheet: Sheet, of: int, pool: int, profile: int, **flags: bool) -> None:
    """For the port or the store that is added next."""
    member = len(sheet.ports if of == OF_PORT else sheet.stores)
    sheet.bands.append(dict(of=of, member=member, pool=pool, profile=profile, **flags))


@cached_by_series
def _largest(profile: np.ndarray | None) -> float:
    return 1.0 if profile is None else float(profile.max())


def add_source(sheet: Sheet, owner: str, source: Source) -> None:
    bus, free, management = source.bus, source.merit == Merit.FREE, sheet.network.management
    reserve_share = management.reserve_of_solar if source.solar else management.reserve_of_wind
    if sheet.planned and not free:
        pool = _plan_source(sheet, source)
    else:
        pool = sheet.supply(bus, source.merit, source.order, source.fills, refills=source.refills)
    _add_port(
        sheet,
        bus,
        pool,
        source.tariff,
        profile=sheet.profile(source.profile),
        sign=1,
        power_kw=source.power_kw,
        largest_factor=_largest(source.profile) if free else 0.0,
        forms_grid=sheet.media[bus] == AC and can_form(source),
        reserve_share=reserve_share,
        reserve_pool=sheet.reserve(bus, free and reserve_share and sheet.media[bus] == AC),
        flow_row=sheet.channel(owner, "output_kw", "supply", bus, +1),
        limit_row=sheet.channel(owner, "available_kw", "available", bus) if free else NONE,
        short_row=sheet.channel(owner, "curtailed_kw", "curtailed", bus) if free else NONE,
    )


def _plan_source(sheet: Sheet, source: Source) -> int:
    """Add its bands, and return the pool of what is left above them."""
    bus, order, refills = source.bus, source.order, source.refills
    first, planned, cap, limit = sheet.plan(SourcePlan, 0.0, 0.0, math.inf, math.inf)
    _add_band(sheet, OF_PORT, sheet.supply(bus, Merit.NEGATIVE_PRICE, order, refills=refills), first)
    _add_band(sheet, OF_PORT, sheet.supply(bus, Merit.PLANNED, order, refills=refills), planned)
    _add_band(sheet, OF_PORT, sheet.supply(bus, Merit.BACKUP, order, refills=refills), cap, is_alarming=True)
    _add_band(sheet, OF_PORT, sheet.supply(bus, Merit.ABOVE_CAP, order), limit)
    return sheet.supply(bus, Merit.ABOVE_LIMIT, order)


def add_sink(sheet: Sheet, owner: str, sink: Sink) -> None:
    bus = sink.bus
    need = {HEAT: Need.HEAT, HYDROGEN: Need.HYDROGEN}.get(sheet.media[bus], sink.need)
    reserve_share, is_load = sheet.network.management.reserve_of_load, need <= Need.LOAD
    pool = sheet.demand(bus, need, surplus_only=sink.surplus_only)
    if need == Need.EXPORT:
        values: Row = {"flow_row": sheet.channel(owner, "export_kw", "export", bus, -1)}
        if sheet.planned:
            planned, cap = sheet.plan(ExportPlan, 0.0, math.inf)
            _add_band(sheet, OF_PORT, sheet.demand(bus, Need.PLANNED_EXPORT), planned)
            _add_band(sheet, OF_PORT, pool, cap, is_last=True)
    else:
        values = dict(
            largest_factor=_largest(sink.profile),
            limit_row=sheet.channel(owner, "demand_kw", "demand", bus),
            flow_row=sheet.channel(owner, "served_kw", "served", bus, -1),
            short_row=sheet.channel(owner, "unserved_kw", "unserved", bus),
        )
    _add_port(
        sheet,
        bus,
        pool,
        sink.tariff,
        profile=sheet.profile(sink.profile),
        sign=-1,
        power_kw=sink.power_kw,
        is_load=is_load,
        reserve_share=reserve_share,
        reserve_pool=sheet.reserve(bus, is_load and reserve_share),
        **values,
    )


def add_recovered_heat(sheet: Sheet, owner: str, bus: str, share: float, **of: Any) -> None:
    flow_row = sheet.channel(owner, "heat_kw", "supply", bus, +1)
    _add_port(sheet, bus, sheet.supply(bus, Merit.RECOVERED), sign=1, heat_share=share, flow_row=flow_row, **of)


def add_store(sheet: Sheet, owner: str, store: Store) -> None:
    bus, step_h, is_load = store.bus, sheet.network.axis.step_h, store.use_kw is not None
    is_battery, tapers = sheet.media[bus] == AC and not is_load, store.taper_from_kwh < store.ceiling_kwh
    is_ashore = is_battery and bus in sheet.network.ashore
    need = (
        Need.DEFERRABLE if is_load else {AC: Need.BATTERY, HYDROGEN: Need.TANK, HEAT: Need.HEAT_STORE}[sheet.media[bus]]
    )
    record: Row = dict(
        bus=sheet.buses[bus],
        charge_pool=sheet.demand(bus, need, is_ashore=is_ashore),
        is_plain=not (is_load or tapers or store.kept_kwh or store.ageing or store.availability is not None),
        is_battery=is_battery,
        is_ashore=is_ashore,
        forms_grid=sheet.media[bus] == AC and can_form(store),
        profile=sheet.profile(store.availability),
        alarm_below_profile=NONE,
        capacity_kwh=store.capacity_kwh,
        floor_kwh=store.floor_kwh,
        ceiling_kwh=store.ceiling_kwh,
        level_kwh=min(max(store.initial_kwh, store.floor_kwh), store.ceiling_kwh),
        charge_kw=store.charge_kw,
        discharge_kw=store.discharge_kw,
        reserve_h=store.reserve_h,
        discharge_efficiency=store.discharge_efficiency,
        kwh_per_charge_kw=step_h * store.charge_efficiency,
        charge_kw_per_kwh=1 / (step_h * store.charge_efficiency),
        kwh_per_discharge_kw=step_h / store.discharge_efficiency,
        discharge_kw_per_kwh=store.discharge_efficiency / step_h,
        retention=store.retention_per_h**step_h,
        health=1.0,
        discharge_row=sheet.channel(owner, "discharge_kw", "discharge", bus, +1),
        charge_row=sheet.channel(owner, "charge_kw", "charge", bus, -1),
        level_row=sheet.channel(owner, "level_kwh", "level", bus, unit="kWh"),
        soc_row=sheet.channel(owner, "soc", "soc", bus, unit="1"),
    )
    if sheet.planned:
        record.update(_plan_store(sheet, store))
    elif is_ashore:
        record["discharge_pool"] = sheet.supply(bus, Merit.QUAY_BATTERY, 0.0, (AC,), is_store=True)
    else:
        record["discharge_pool"] = sheet.supply(bus, store.merit, 0.0, store.fills, is_store=True)
    if not record["is_plain"]:
        record.update(
            emergency_pool=sheet.supply(bus, Merit.EMERGENCY),
            refill_pool=sheet.demand(bus, Need.OVERDUE if is_load else Need.REFILL, is_ashore=is_ashore),
            kept_kwh=store.kept_kwh,
            kept_profile=sheet.profile(store.kept_profile),
            emergency_kw=store.emergency_kw,
            taper_from_share=store.taper_from_kwh / store.ceiling_kwh if tapers else 1.0,
            taper_end_share=store.taper_end_share if tapers else 1.0,
            use_profile=sheet.profile(store.use_kw),
            use_row=sheet.channel(owner, "used_kw", "used", bus) if is_load else NONE,
            unmet_row=sheet.channel(owner, "unserved_kw", "unserved", bus) if is_load else NONE,
            health_row=sheet.channel(owner, "health", "state", "", unit="1") if store.ageing else NONE,
        )
    if store.ageing:
        record.update(_ageing(sheet, store.ageing), ages=store.capacity_kwh > 0)
        record["first_reversal"] = REVERSALS * len(sheet.stores)
    sheet.stores.append(record)


def _plan_store(sheet: Sheet, store: Store) -> Row:
    bus, merit = store.bus, Merit.TANK if sheet.media[store.bus] == HYDROGEN else Merit.BATTERY
    spend_to, fill_to, alarm_below, alarm_above = sheet.plan(StorePlan, 0.0, 0.0, -math.inf, math.inf)
    _add_band(sheet, OF_DISCHARGE, sheet.supply(bus, merit, is_store=True), spend_to)
    _add_band(sheet, OF_CHARGE, sheet.demand(bus, Need.PLANNED_FILL), fill_to)
    return dict(
        discharge_pool=sheet.supply(bus, Merit.BELOW_PLAN, merit, is_store=True),
        alarm_below_profile=alarm_below,
        alarm_above_profile=alarm_above,
    )


def _ageing(sheet: Sheet, ageing: Ageing) -> Row:
    record: Row = dict(
        end_of_life_fade=ageing.end_of_life_fade,
        longest_life_h=ageing.longest_life_h,
        calendar_exponent=ageing.calendar_exponent,
        calendar_rate=ageing.calendar_rate,
        cycle_exponent=ageing.cycle_exponent,
        cycle_constant=ageing.cycle_constant,
        cycle_by_depth=ageing.cycle_by_depth,
        cycle_by_rate=ageing.cycle_by_rate,
        depth_power=ageing.depth_power,
        rate_power=ageing.rate_power,
    )
    record["stress_first"], record["stress_last"] = sheet.curve(ageing.soc, ageing.stress)
    wear = sheet.curve(ageing.depth, ageing.half_cycle_wear) if ageing.depth else (NONE, NONE)
    record["wear_first"], record["wear_last"] = wear
    for name, factor in (("calendar", ageing.calendar_temperature_factor), ("cycle", ageing.cycle_temperature_factor)):
        record[f"{name}_temperature_factor"] = 1.0 if isinstance(factor, np.ndarray) else factor
        record[f"{name}_profile"] = sheet.profile(factor) if isinstance(factor, np.ndarray) else NONE
    return record


def add_unit(sheet: Sheet, owner: str, unit: Unit) -> None:
    bus, number, management = unit.bus, len(sheet.units), sheet.network.management
    first, last = sheet.curve(unit.output_kw, unit.fuel_kg_per_h)
    # Units on one bus share their load evenly whatever their priority, so one rank does for them all.
    order = 0.0 if sheet.has_units_on_one_bus else unit.order
    target_pool = IDLE_POOL
    if sheet.planned:
        target_pool = sheet.supply(bus, Merit.LOADED_UNIT, order, refills=True)
    elif management.target_load:
        target_pool = sheet.supply(bus, Merit.LOADED_UNIT, order, (AC,))
    sheet.units.append(
        dict(
            bus=sheet.buses[bus],
            minimum_pool=sheet.supply(bus, Merit.MUST_RUN, 0.0, _ANY_STORE) if unit.minimum_kw else IDLE_POOL,
            target_pool=target_pool,
            spare_pool=sheet.supply(bus, Merit.UNIT, order),
            standby_pool=sheet.supply(bus, Merit.STANDBY, order),
            reserve_pool=sheet.reserve(bus, any(rule.cover_largest for rule in management.rules)),
            profile=sheet.profile(unit.availability),
            plan_profile=sheet.plan(UnitPlan, 0.0)[0] if sheet.planned else NONE,
            first_point=first,
            last_point=last,
            priority=unit.order,
            rated_kw=unit.rated_kw,
            minimum_kw=unit.minimum_kw,
            **_economy(
                unit.output_kw, unit.fuel_kg_per_h, unit.minimum_kw, unit.cost_per_kg, unit.cost_per_h, unit.start_cost
            ),
            name_rank=(owner, number),
            always_on=unit.always_on,
            least_run_s=round(unit.least_run_s),
            least_stop_s=round(unit.least_stop_s),
            hours_to_failure=unit.hours_to_failure,
            stop_s=_LONG_AGO_S,
            called_s=_LONG_AGO_S,  # what the first step needs is taken to be running already
            output_row=sheet.channel(owner, "output_kw", "supply", bus, +1),
            dumped_row=sheet.channel(owner, "dumped_kw", "dumped", bus, -1) if unit.minimum_kw else NONE,
            fuel_row=sheet.channel(owner, "fuel_kg_per_h", "fuel", bus, unit="kg/h"),
            running_row=sheet.channel(owner, "running", "running", bus, unit="sets"),
            start_reason_row=sheet.channel(owner, "start_reason", "start_reason", bus, unit="code"),
            stop_reason_row=sheet.channel(owner, "stop_reason", "stop_reason", bus, unit="code"),
        )
    )
    if unit.heat_bus:
        add_recovered_heat(sheet, owner, unit.heat_bus, unit.heat_per_kwh, heat_of_unit=number)


@lru_cache(maxsize=256)
def _economy(
    output_kw: tuple[float, ...],
    fuel_kg_per_h: tuple[float, ...],
    minimum_kw: float,
    per_kg: float,
    per_h: float,
    start_cost: float,
) -> Row:
    """What the choice among units goes by."""
    equal_in = tuple(map(float, (*output_kw, *fuel_kg_per_h, minimum_kw, per_kg, per_h, start_cost)))
    per_kg, per_h = max(per_kg, 0.0) + _TOKEN_PRICE, per_h + 1e-3 * _TOKEN_PRICE * output_kw[-1]
    per_kwh = [(fuel * per_kg + per_h) / kw for kw, fuel in zip(output_kw, fuel_kg_per_h, strict=True) if kw > 0]
    loaded_kw = [kw for kw in output_kw if kw > 0]
    return dict(
        cost_per_kg=per_kg,
        cost_per_h=per_h,
        start_cost=start_cost,
        full_load_cost=per_kwh[-1] if per_kwh else 0.0,
        marginal_cost=per_kg * (fuel_kg_per_h[-1] - fuel_kg_per_h[0]) / output_kw[-1] if per_kwh else 0.0,
        gainful_count=_gainful_count(loaded_kw, per_kwh),
        best_load_kw=next(compress(loaded_kw, (higher > lower for lower, higher in pairwise(per_kwh))), output_kw[-1]),
        model=crc32(repr(equal_in).encode()),
    )


def _gainful_count(output_kw: list[float], cost_per_kwh: list[float]) -> int:
    """The least number of equal units that can carry some load at less cost than one fewer."""
    if all(higher <= lower for lower, higher in pairwise(cost_per_kwh)):
        return _NEVER
    counts = np.arange(2, _MOST_EQUALS + 1)[:, np.newaxis]
    with_one_more = np.interp(np.multiply(output_kw, (counts - 1) / counts), output_kw, cost_per_kwh)
    gains = (with_one_more < np.array(cost_per_kwh)).any(axis=1)
    return int(counts[gains.argmax(), 0]) if gains.any() else _MOST_EQUALS
