"""Sources and sinks through a step."""

from .access import factor, part, write
from .compiling import compiled, inlined
from .state.equipment import Port
from .state.records import NONE
from .state.tables import Plant


@inlined
def open_ports(plant: Plant) -> None:
    for port in plant.ports:
        port.limit_kw = port.power_kw * factor(plant, port.profile)
        plant.pools[port.pool].limit_kw += port.limit_kw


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
