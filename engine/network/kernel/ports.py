"""Sources and sinks through a step."""

from .access import factor, part, write
from .compiling import compiled, inlined
from .state.equipment import Port
from .state.records import LOAD, NONE
from .state.tables import Plant


@inlined
def open_ports(plant: Plant) -> None:
    has_changed = False
    for port in plant.ports:
        limit_kw = port.power_kw * factor(plant, port.profile)
        has_changed |= limit_kw != port.limit_kw
        port.limit_kw = limit_kw
        plant.pools[port.pool].limit_kw += limit_kw
    plant.control.has_changed = has_changed


@compiled
def cap_renewables(plant: Plant) -> None:
    """Withhold from the loads of each system what its free sources offer beyond their share."""
    places, control = plant.places, plant.control
    for place in places:
        place.load_kw = place.capacity_kw = 0.0
    for pool in plant.pools:
        system = places[places[pool.bus].system]
        if not places[pool.bus].is_dark:
            system.load_kw += pool.limit_kw if pool.role == LOAD and pool.is_electric else 0.0
            system.capacity_kw += pool.limit_kw if pool.is_renewable else 0.0
    for pool in plant.pools:
        system = places[places[pool.bus].system]
        allowed_kw = control.renewable_cap * system.load_kw
        if pool.is_renewable and system.capacity_kw > allowed_kw and not places[pool.bus].is_dark:
            pool.withheld_kw = pool.limit_kw * (1.0 - allowed_kw / system.capacity_kw)
            control.withholds = 1


@compiled
def release_renewables(plant: Plant) -> None:
    """What was withheld is a surplus. A battery that stands in for it cannot be charged with it at the same time."""
    pools = plant.pools
    for pool in pools:
        if not plant.places[pool.bus].is_dark:
            pool.room_kw += pool.withheld_kw
    for store in plant.stores:
        if store.is_battery and pools[store.discharge_pool].used_kw > 0.0:
            pools[store.charge_pool].room_kw = 0.0


@inlined
def _follow_billing_period(plant: Plant, port: Port) -> None:
    period = factor(plant, port.billing_profile)
    if period != port.billing_period:
        port.billing_period, port.period_peak_kw = period, 0.0


@inlined
def _bill(plant: Plant, port: Port, flow_kw: float) -> None:
    port.priced_kwh += flow_kw * plant.control.step_h * factor(plant, port.price_profile)
    if flow_kw > port.period_peak_kw:
        port.billed_kw += (flow_kw - port.period_peak_kw) * abs(factor(plant, port.billing_profile))
        port.period_peak_kw = flow_kw


@inlined
def book_ports(plant: Plant) -> None:
    step_h, tolerance_kw = plant.control.step_h, plant.control.tolerance_kw
    for port in plant.ports:
        limit_kw = port.limit_kw
        if port.billing_profile != NONE:
            _follow_billing_period(plant, port)
        if limit_kw <= 0.0:
            continue
        flow_kw = part(plant.pools[port.pool], limit_kw - port.banded_kw) + port.band_flow_kw
        if limit_kw - flow_kw > tolerance_kw:
            port.short_kwh += (limit_kw - flow_kw) * step_h
            port.short_hours += step_h
            write(plant, port.short_row, limit_kw - flow_kw)
        else:
            flow_kw = limit_kw
        write(plant, port.limit_row, limit_kw)
        if flow_kw > 0.0:
            plant.buses[port.bus].net_kw += port.sign * flow_kw
            port.energy_kwh += flow_kw * step_h
            port.peak_kw = max(port.peak_kw, flow_kw)
            write(plant, port.flow_row, flow_kw)
            if port.priced:
                _bill(plant, port, flow_kw)


@compiled
def any_unserved(plant: Plant) -> bool:
    found = False
    for port in plant.ports:
        found |= port.is_load != 0 and port.short_hours > 0.0
    return found
