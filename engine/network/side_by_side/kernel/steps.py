"""Load following on one bus, without a branch, so that each line works on many designs at once.

Every sum is that of the general kernel, in the same order, so the totals agree to the last bit. A test checks that.
"""

from typing import Any

from ....core.arrays import Floats, Integers
from ....core.compiled import entry_point, inlined
from .lanes import LANES, PlantLanes, PortLanes


@inlined
def _move(offered_kw: float, wanted_kw: float, tolerance_kw: float) -> float:
    moved_kw = min(offered_kw, wanted_kw)
    return moved_kw if moved_kw > tolerance_kw else 0.0


@inlined
def _dispatch(plant: PlantLanes, step_h: float) -> None:
    for lane in range(LANES):
        tolerance_kw, load_kw, free_kw = plant.tolerance_kw[lane], plant.load_kw[lane], plant.free_kw[lane]
        before_kwh, floor_kwh, ceiling_kwh = plant.level_kwh[lane], plant.floor_kwh[lane], plant.ceiling_kwh[lane]
        level_kwh = max(before_kwh * plant.retention[lane], min(before_kwh, floor_kwh))
        limit_kw, lasting_kw = plant.discharge_kw[lane], (level_kwh - floor_kwh) * plant.discharge_kw_per_kwh[lane]
        can_discharge_kw = min(limit_kw, lasting_kw)
        can_charge_kw = min(plant.charge_kw[lane], (ceiling_kwh - level_kwh) * plant.charge_kw_per_kwh[lane])

        rated_kw = plant.rated_kw[lane]
        runs = (load_kw - free_kw - can_discharge_kw > tolerance_kw) & (rated_kw > 0.0)
        running = 1.0 if runs else 0.0
        low_kw, high_kw = running * plant.minimum_kw[lane], running * rated_kw
        from_minimum_kw = _move(low_kw, load_kw, tolerance_kw)
        left_kw = load_kw - from_minimum_kw
        from_free_kw = _move(free_kw, left_kw, tolerance_kw)
        left_kw -= from_free_kw
        from_battery_kw = _move(can_discharge_kw, left_kw, tolerance_kw)
        from_spare_kw = _move(high_kw - low_kw, left_kw - from_battery_kw, tolerance_kw)
        minimum_stored_kw = _move(low_kw - from_minimum_kw, can_charge_kw, tolerance_kw)
        free_stored_kw = _move(free_kw - from_free_kw, can_charge_kw - minimum_stored_kw, tolerance_kw)
        plant.served_kw[lane] = from_minimum_kw + from_free_kw + from_battery_kw + from_spare_kw
        plant.free_used_kw[lane] = from_free_kw + free_stored_kw
        plant.unformed_hours[lane] += step_h * plant.lacks_former[lane] * (1.0 - running) * (load_kw > 0.0)

        started, stopped = max(running - plant.running[lane], 0.0), max(plant.running[lane] - running, 0.0)
        was_charged = plant.charging[lane] * (limit_kw > 0.0)
        plant.starts_for_empty_stores[lane] += started * (lasting_kw < limit_kw)
        plant.starts_for_load[lane] += started * (lasting_kw >= limit_kw)
        plant.stops_as_charged[lane] += stopped * was_charged
        plant.stops_as_not_needed[lane] += stopped * (1.0 - was_charged)
        plant.running[lane] = running

        output_kw, dumped_kw = min(low_kw + from_spare_kw, high_kw), low_kw - (from_minimum_kw + minimum_stored_kw)
        dumped_kw = dumped_kw if dumped_kw > tolerance_kw else 0.0
        idle_kg_per_h = plant.idle_kg_per_h[lane]
        fuel_kg_per_h = idle_kg_per_h + output_kw / rated_kw * (plant.full_kg_per_h[lane] - idle_kg_per_h)
        plant.unit_net_kw[lane] = output_kw - dumped_kw
        plant.energy_kwh[lane] += output_kw * step_h
        plant.dumped_kwh[lane] += dumped_kw * step_h
        plant.fuel_kg[lane] += fuel_kg_per_h * step_h if runs else 0.0
        plant.hours[lane] += running * step_h

        net_kw = from_battery_kw - min(minimum_stored_kw + free_stored_kw, can_charge_kw)
        discharge_kw, charge_kw = max(net_kw, 0.0), max(0.0 - net_kw, 0.0)
        gain_kwh = charge_kw * plant.kwh_per_charge_kw[lane] - discharge_kw * plant.kwh_per_discharge_kw[lane]
        plant.loss_kwh[lane] = plant.loss_kwh[lane] + (before_kwh - level_kwh) - (net_kw * step_h + gain_kwh)
        plant.level_kwh[lane] = level_kwh = min(max(level_kwh + gain_kwh, floor_kwh), ceiling_kwh)
        plant.charging[lane] = 1.0 if charge_kw > 0.0 else 0.0
        plant.charged_kwh[lane] += charge_kw * step_h
        plant.discharged_kwh[lane] += discharge_kw * step_h
        plant.usable_kwh_h[lane] += (level_kwh - floor_kwh) * step_h
        plant.store_net_kw[lane] = net_kw


@inlined
def _book_port(
    plant: PlantLanes, port: PortLanes, pool_kw: Floats, used_kw: Floats, sign: float, step_h: float
) -> None:
    for lane in range(LANES):
        limit_kw = port.limit_kw[lane]
        shared_kw = limit_kw * min(used_kw[lane] / pool_kw[lane], 1.0)
        flow_kw = min(used_kw[lane], limit_kw) if limit_kw == pool_kw[lane] else shared_kw
        is_short = limit_kw - flow_kw > plant.tolerance_kw[lane]
        flow_kw = flow_kw if is_short else limit_kw
        plant.net_kw[lane] += sign * flow_kw
        port.energy_kwh[lane] += flow_kw * step_h
        port.short_kwh[lane] += (limit_kw - flow_kw) * step_h
        port.short_hours[lane] += step_h if is_short else 0.0
        port.peak_kw[lane] = max(port.peak_kw[lane], flow_kw)


@inlined
def _open_port(port: PortLanes, pool_kw: Floats, factor: float) -> None:
    for lane in range(LANES):
        port.limit_kw[lane] = port.power_kw[lane] * factor
        pool_kw[lane] += port.limit_kw[lane]


@inlined
def _run(plant: PlantLanes, ports: Any, signs: Floats, profile_rows: Integers, profiles: Floats, step_h: float) -> None:
    for step in range(profiles.shape[1]):
        for number in range(len(ports)):
            factor = 1.0 if profile_rows[number] < 0 else profiles[profile_rows[number], step]
            if signs[number] > 0.0:
                _open_port(ports[number], plant.free_kw, factor)
            else:
                _open_port(ports[number], plant.load_kw, factor)
        _dispatch(plant, step_h)
        for number in range(len(ports)):
            if signs[number] > 0.0:
                _book_port(plant, ports[number], plant.free_kw, plant.free_used_kw, 1.0, step_h)
            else:
                _book_port(plant, ports[number], plant.load_kw, plant.served_kw, -1.0, step_h)
        for lane in range(LANES):
            net_kw = plant.net_kw[lane] + plant.unit_net_kw[lane] + plant.store_net_kw[lane]
            plant.error_kwh[lane] += abs(net_kw) * step_h
            plant.net_kw[lane] = plant.free_kw[lane] = plant.load_kw[lane] = 0.0


@entry_point
def run_blocks(plants: Any, ports: Any, signs: Floats, profile_rows: Integers, profiles: Floats, step_h: float) -> None:
    """For each block, `plants` has a row of one `PlantLanes`, and `ports` a `PortLanes` for each source and load."""
    for block in range(len(plants)):
        _run(plants[block, 0], ports[block], signs, profile_rows, profiles, step_h)
