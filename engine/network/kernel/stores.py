"""Stores through a step."""

import math

from .access import factor, part, write
from .ageing import age
from .compiling import compiled, inlined
from .state.equipment import StoreRecord
from .state.records import NONE
from .state.tables import Plant


@compiled
def _tapered_kw(store: StoreRecord, level_kwh: float, limit_kw: float) -> float:
    """The mean charging power over a step, where the limit falls in a straight line above the knee.

    With x the level above the knee and k the limit's relative fall for each kWh, dx/dt = P (1 - k x), so x approaches
    1 / k exponentially.
    """
    knee_kwh, step_kwh = store.taper_from_share * store.ceiling_kwh, limit_kw * store.kwh_per_charge_kw
    if level_kwh + step_kwh <= knee_kwh or step_kwh == 0.0 or store.ceiling_kwh <= knee_kwh:
        return limit_kw
    reach_kwh = (store.ceiling_kwh - knee_kwh) / (1.0 - store.taper_end_share)
    beyond_kwh = step_kwh - max(knee_kwh - level_kwh, 0.0)
    end_kwh = knee_kwh + reach_kwh - (reach_kwh - max(level_kwh - knee_kwh, 0.0)) * math.exp(-beyond_kwh / reach_kwh)
    return (end_kwh - level_kwh) * store.charge_kw_per_kwh


@compiled
def _limit_further(plant: Plant, store: StoreRecord) -> None:
    there, could_release_kw, had_to_charge_kw = factor(plant, store.profile), store.can_release_kw, store.must_charge_kw
    store.use_kw = 0.0 if store.use_profile == NONE else factor(plant, store.use_profile)
    kept_kwh = min(max(store.kept_kwh * factor(plant, store.kept_profile), store.floor_kwh), store.ceiling_kwh)
    if store.is_catching_up:
        kept_kwh = max(kept_kwh, store.level_kwh)
    left_kwh = store.level_kwh - store.use_kw * plant.control.step_h
    store.can_discharge_kw = min(there * store.discharge_kw, max(left_kwh - kept_kwh, 0.0) * store.discharge_kw_per_kwh)
    in_all_kw = min(there * store.emergency_kw, (left_kwh - store.floor_kwh) * store.discharge_kw_per_kwh)
    store.can_release_kw = max(in_all_kw - store.can_discharge_kw, 0.0)
    charge_kw = there * store.charge_kw
    if store.taper_end_share < 1.0:
        charge_kw = _tapered_kw(store, left_kwh, charge_kw)
    store.must_charge_kw = min(charge_kw, max(kept_kwh - left_kwh, 0.0) * store.charge_kw_per_kwh)
    in_all_kw = min(charge_kw, (store.ceiling_kwh - left_kwh) * store.charge_kw_per_kwh)
    store.can_charge_kw = max(in_all_kw - store.must_charge_kw, 0.0)
    has_changed = could_release_kw != store.can_release_kw or had_to_charge_kw != store.must_charge_kw
    plant.control.has_changed |= has_changed or store.profile != NONE
    plant.pools[store.emergency_pool].limit_kw += store.can_release_kw
    plant.pools[store.refill_pool].limit_kw += store.must_charge_kw


@inlined
def open_stores(plant: Plant) -> None:
    for store in plant.stores:
        level_kwh = store.level_kwh
        if store.retention < 1.0:
            level_kwh = max(level_kwh * store.retention, min(level_kwh, store.floor_kwh))
            store.loss_kwh += store.level_kwh - level_kwh
            store.level_kwh = level_kwh
        could_discharge_kw, could_charge_kw = store.can_discharge_kw, store.can_charge_kw
        if store.is_plain:
            store.can_discharge_kw = min(store.discharge_kw, (level_kwh - store.floor_kwh) * store.discharge_kw_per_kwh)
            store.can_charge_kw = min(store.charge_kw, (store.ceiling_kwh - level_kwh) * store.charge_kw_per_kwh)
        else:
            _limit_further(plant, store)
        has_changed = (could_discharge_kw != store.can_discharge_kw) | (could_charge_kw != store.can_charge_kw)
        has_moved = plant.control.heeds_levels & (level_kwh != store.last_level_kwh)
        plant.control.has_changed |= has_changed | has_moved | store.recovering | store.is_catching_up
        store.last_level_kwh = level_kwh
        plant.pools[store.discharge_pool].limit_kw += store.can_discharge_kw
        plant.pools[store.charge_pool].limit_kw += store.can_charge_kw


@inlined
def usable_kwh(store: StoreRecord) -> float:
    return max(store.level_kwh - max(store.floor_kwh, store.kept_kwh), 0.0)


@inlined
def goal_kwh(plant: Plant, store: StoreRecord) -> float:
    """The level that a charging strategy aims at, once this step's self-discharge is taken."""
    return min(plant.control.charge_to_soc * store.capacity_kwh, store.ceiling_kwh) * (store.retention / (1.0 + 1e-9))


@compiled
def _book_further(plant: Plant, store: StoreRecord, gain_kwh: float) -> None:
    control, step_h, before_kwh = plant.control, plant.control.step_h, store.level_kwh
    wanted_kwh = store.use_kw * step_h
    used_kwh = min(wanted_kwh, max(before_kwh + gain_kwh - store.floor_kwh, 0.0))
    if wanted_kwh - used_kwh <= control.tolerance_kw + 1e-9 * store.capacity_kwh:
        used_kwh = wanted_kwh
    else:
        store.unmet_kwh += wanted_kwh - used_kwh
        store.unmet_hours += step_h
    store.used_kwh += used_kwh
    store.level_kwh = min(max(before_kwh + gain_kwh - used_kwh, min(before_kwh, store.floor_kwh)), store.ceiling_kwh)
    if store.ages:
        age(plant, store, before_kwh)
    write(plant, store.use_row, used_kwh / step_h)
    write(plant, store.unmet_row, (wanted_kwh - used_kwh) / step_h)
    write(plant, store.health_row, store.health)


@inlined
def book_stores(plant: Plant) -> None:
    pools, step_h = plant.pools, plant.control.step_h
    for store in plant.stores:
        net_kw = part(pools[store.discharge_pool], store.can_discharge_kw) + store.band_flow_kw
        net_kw -= part(pools[store.charge_pool], store.can_charge_kw)
        if not store.is_plain:
            net_kw += part(pools[store.emergency_pool], store.can_release_kw)
            net_kw -= part(pools[store.refill_pool], store.must_charge_kw)
        discharge_kw, charge_kw = max(net_kw, 0.0), max(0.0 - net_kw, 0.0)
        gain_kwh = charge_kw * store.kwh_per_charge_kw - discharge_kw * store.kwh_per_discharge_kw
        if store.is_plain:
            store.level_kwh = min(max(store.level_kwh + gain_kwh, store.floor_kwh), store.ceiling_kwh)
        else:
            _book_further(plant, store, gain_kwh)
        store.charging, store.last_discharge_kw = charge_kw > 0.0, discharge_kw
        store.loss_kwh -= net_kw * step_h + gain_kwh
        store.charged_kwh += charge_kw * step_h
        store.discharged_kwh += discharge_kw * step_h
        store.usable_kwh_h += (store.level_kwh - store.floor_kwh) * step_h
        plant.buses[store.bus].net_kw += net_kw
        write(plant, store.discharge_row, discharge_kw)
        write(plant, store.charge_row, charge_kw)
        write(plant, store.level_row, store.level_kwh)
        if plant.control.keeps_series and store.capacity_kwh > 0.0:
            write(plant, store.soc_row, store.level_kwh / store.capacity_kwh)
