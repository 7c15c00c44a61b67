"""The step for a block of designs. It branches only on what all of them have in common.

Every sum is that of the general kernel, in the same order, so the totals agree to the last bit. A test checks that.
"""

from pathlib import Path

from ....core.arrays import Integers
from ....core.compiled import entry_point, inlined
from ...kernel import state
from ...kernel.state.records import NONE
from .flows import find_slopes, part, transfer
from .lanes import Block, PortLanes, Vector
from .units import book_units, commit_units
from .vectors import block_at, in_any, where


@inlined
def _factor(block: Block, profile: int, step: int) -> float:
    return 1.0 if profile == NONE else block.profiles[profile * block.control.period_steps + step]


@inlined
def _open(block: Block, step: int) -> None:
    pools = block.pools
    for pool in pools:
        pool.limit_kw = 0.0
    for port in block.ports:
        port.limit_kw = port.power_kw * _factor(block, port.profile, step)
        pools[port.pool].limit_kw += port.limit_kw
    for store in block.stores:
        level_kwh = max(store.level_kwh * store.retention, min(store.level_kwh, store.floor_kwh))
        store.loss_kwh += store.level_kwh - level_kwh
        store.level_kwh = level_kwh
        store.can_discharge_kw = min(store.discharge_kw, (level_kwh - store.floor_kwh) * store.discharge_kw_per_kwh)
        store.can_charge_kw = min(store.charge_kw, (store.ceiling_kwh - level_kwh) * store.charge_kw_per_kwh)
        pools[store.discharge_pool].limit_kw += store.can_discharge_kw
        pools[store.charge_pool].limit_kw += store.can_charge_kw


@inlined
def _bill(block: Block, port: PortLanes, flow_kw: Vector, step: int) -> None:
    period = _factor(block, port.billing_profile, step)
    if port.billing_profile != NONE:
        port.period_peak_kw = where(port.billing_period == period, port.period_peak_kw, 0.0)
        port.billing_period = period
    port.priced_kwh += flow_kw * block.control.step_h * _factor(block, port.price_profile, step)
    port.billed_kw += max(flow_kw - port.period_peak_kw, 0.0) * abs(period)
    port.period_peak_kw = max(port.period_peak_kw, flow_kw)


@inlined
def _book_ports(block: Block, step: int) -> None:
    step_h = block.control.step_h
    for port in block.ports:
        limit_kw = port.limit_kw
        flow_kw = part(block.pools[port.pool], limit_kw)
        is_short = limit_kw - flow_kw > block.control.tolerance_kw
        flow_kw = where(is_short, flow_kw, limit_kw)
        port.short_kwh += (limit_kw - flow_kw) * step_h
        port.short_hours += where(is_short, step_h, 0.0)
        port.energy_kwh += flow_kw * step_h
        port.peak_kw = max(port.peak_kw, flow_kw)
        block.buses[port.bus].net_kw += port.sign * flow_kw
        if port.priced:
            _bill(block, port, flow_kw, step)


@inlined
def _book_stores(block: Block) -> None:
    pools, step_h = block.pools, block.control.step_h
    for store in block.stores:
        net_kw = part(pools[store.discharge_pool], store.can_discharge_kw)
        net_kw -= part(pools[store.charge_pool], store.can_charge_kw)
        discharge_kw, charge_kw = max(net_kw, 0.0), max(0.0 - net_kw, 0.0)
        gain_kwh = charge_kw * store.kwh_per_charge_kw - discharge_kw * store.kwh_per_discharge_kw
        store.level_kwh = min(max(store.level_kwh + gain_kwh, store.floor_kwh), store.ceiling_kwh)
        store.charging = where(charge_kw > 0.0, 1.0, 0.0)
        store.loss_kwh -= net_kw * step_h + gain_kwh
        store.charged_kwh += charge_kw * step_h
        store.discharged_kwh += discharge_kw * step_h
        store.usable_kwh_h += (store.level_kwh - store.floor_kwh) * step_h
        block.buses[store.bus].net_kw += net_kw


@inlined
def _book_links(block: Block) -> None:
    step_h = block.control.step_h
    for link in block.links:
        is_forward = link.given_kw >= 0.0
        link.forward_in_kwh += where(is_forward, link.drawn_kw * step_h, 0.0)
        link.forward_out_kwh += where(is_forward, link.given_kw * step_h, 0.0)
        link.reverse_in_kwh -= where(is_forward, 0.0, link.given_kw * step_h)
        link.reverse_out_kwh -= where(is_forward, 0.0, link.drawn_kw * step_h)
        block.buses[link.from_bus].net_kw -= link.drawn_kw
        block.buses[link.to_bus].net_kw += link.given_kw
        out_kw = where(is_forward, link.given_kw, -link.drawn_kw)
        running = where(out_kw > block.control.tolerance_kw, 1.0, 0.0)
        link.peak_kw = max(link.peak_kw, out_kw)
        link.hours += running * step_h
        link.starts += max(running - link.running, 0.0)
        link.running = running


@inlined
def _book_buses(block: Block, any_unit_runs: Vector) -> None:
    step_h = block.control.step_h
    for number in range(len(block.buses)):
        bus = block.buses[number]
        bus.error_kwh += max(bus.net_kw, -bus.net_kw) * step_h
        bus.net_kw = 0.0
        is_unformed = bus.lacks_former > any_unit_runs
        if in_any(is_unformed):
            unformed_h = 0.0 * step_h
            for port in block.ports:
                if port.is_load and port.bus == number:
                    unformed_h = where(is_unformed & (port.limit_kw > 0.0), step_h, unformed_h)
            bus.unformed_hours += unformed_h


def _run_blocks(blocks: Integers) -> None:
    """Over the whole period. Each of `blocks` is the address of a row of tables."""
    for address in blocks:
        block: Block = block_at(address)
        find_slopes(block)
        for step in range(block.control.period_steps):
            _open(block, step)
            if len(block.units):
                commit_units(block)
            transfer(block)
            _book_ports(block, step)
            any_unit_runs = book_units(block) if len(block.units) else 0.0 * block.control.step_h
            _book_stores(block)
            _book_links(block)
            _book_buses(block, any_unit_runs)


run_blocks = entry_point(_run_blocks, leans_on=Path(state.__file__).parent)
