"""Carrying out a plan, which cuts the power of sources, exports and stores into bands of different rank."""

from .access import factor, part
from .compiling import compiled
from .state.records import FOR_PLAN, NONE, OF_DISCHARGE, OF_PORT
from .state.tables import Plant


@compiled
def open_bands(plant: Plant) -> None:
    """Take each band out of its member's own pool."""
    pools = plant.pools
    for port in plant.ports:
        port.banded_kw = port.band_flow_kw = 0.0
    for band in plant.bands:
        bound = factor(plant, band.profile)
        if band.of == OF_PORT:
            port = plant.ports[band.member]
            band.limit_kw = max(min(bound, port.limit_kw) - port.banded_kw, 0.0)
            port.banded_kw += band.limit_kw
            if band.is_last:
                port.limit_kw = port.banded_kw
        else:
            store = plant.stores[band.member]
            store.band_flow_kw = 0.0
            above_kwh = store.level_kwh - store.use_kw * plant.control.step_h - bound
            if band.of == OF_DISCHARGE:
                band.limit_kw = min(max(above_kwh * store.discharge_kw_per_kwh, 0.0), store.can_discharge_kw)
                store.can_discharge_kw -= band.limit_kw
            else:
                wanted_kw = -above_kwh * store.charge_kw_per_kwh - store.must_charge_kw
                band.limit_kw = min(max(wanted_kw, 0.0), store.can_charge_kw)
                store.can_charge_kw -= band.limit_kw
    # The pools are added up afresh, so that a member that is alone in one still equals it exactly.
    for pool in pools:
        pool.limit_kw = 0.0
    for band in plant.bands:
        pools[band.pool].limit_kw += band.limit_kw
    for port in plant.ports:
        pools[port.pool].limit_kw += port.limit_kw - port.banded_kw
    for store in plant.stores:
        pools[store.discharge_pool].limit_kw += store.can_discharge_kw
        pools[store.charge_pool].limit_kw += store.can_charge_kw
        pools[store.emergency_pool].limit_kw += store.can_release_kw
        pools[store.refill_pool].limit_kw += store.must_charge_kw


@compiled
def release_planned_unit(plant: Plant) -> bool:
    """A unit that the plan did not foresee takes over the work of a planned one, if it has room for it.

    The rules then decide whether that still runs. True if the step must be dispatched again.
    """
    for number in plant.unit_order:
        planned = plant.units[number]
        if planned.required != FOR_PLAN or (planned.running and planned.run_s < planned.least_run_s):
            continue
        for other_number in plant.unit_order:
            other = plant.units[other_number]
            is_unforeseen = other.committed and not other.required and not other.idling
            if (
                is_unforeseen
                and other.island == planned.island
                and other.output_kw + planned.output_kw <= other.high_kw
            ):
                other.target_kw = min(other.target_kw + planned.target_kw, other.high_kw)
                planned.required, planned.target_kw, plant.control.units_changed = 0, planned.low_kw, 1
                return True
    return False


@compiled
def close_bands(plant: Plant) -> None:
    """Give each member what its bands carried."""
    for band in plant.bands:
        flow_kw = part(plant.pools[band.pool], band.limit_kw)
        if band.of == OF_PORT:
            plant.ports[band.member].band_flow_kw += flow_kw
        else:
            plant.stores[band.member].band_flow_kw += flow_kw if band.of == OF_DISCHARGE else -flow_kw


@compiled
def watch_plan(plant: Plant) -> None:
    """Raise the alarm if a source passed its cap, or a store ended outside its bounds."""
    control = plant.control
    for band in plant.bands:
        if band.is_alarming:
            port = plant.ports[band.member]
            flow_kw = port.band_flow_kw + part(plant.pools[port.pool], port.limit_kw - port.banded_kw)
            control.alarm |= flow_kw > factor(plant, band.profile) + 1e3 * control.tolerance_kw
    for store in plant.stores:
        if store.alarm_below_profile != NONE:
            control.alarm |= store.level_kwh < factor(plant, store.alarm_below_profile)
            control.alarm |= store.level_kwh > factor(plant, store.alarm_above_profile)
