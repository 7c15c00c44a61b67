"""Load following on one bus, without a branch, so that each line works on many designs at once.

Every sum is that of the general kernel, in the same order, so the totals agree to the last bit. A test checks that.
"""

from ....core.arrays import Floats, Integers
from ....core.compiled import entry_point, inlined
from .lanes import PlantLanes, PortLanes, Vector
from .vectors import plant_at, port_at, where


@inlined
def _move(offered_kw: Vector, wanted_kw: Vector, tolerance_kw: Vector) -> Vector:
    moved_kw = min(offered_kw, wanted_kw)
    return where(moved_kw > tolerance_kw, moved_kw, 0.0)


@inlined
def _count_starts(plant: PlantLanes, running: Vector, lasting_kw: Vector) -> None:
    started, stopped = max(running - plant.running, 0.0), max(plant.running - running, 0.0)
    was_charged = where(plant.discharge_kw > 0.0, plant.charging, 0.0)
    plant.starts_for_empty_stores += where(lasting_kw < plant.discharge_kw, started, 0.0)
    plant.starts_for_load += where(lasting_kw < plant.discharge_kw, 0.0, started)
    plant.stops_as_charged += stopped * was_charged
    plant.stops_as_not_needed += stopped * (1.0 - was_charged)
    plant.running = running


@inlined
def _book_unit(plant: PlantLanes, output_kw: Vector, dumped_kw: Vector, step_h: float) -> None:
    fuel_kg_per_h = plant.idle_kg_per_h + output_kw * ((plant.full_kg_per_h - plant.idle_kg_per_h) / plant.rated_kw)
    plant.energy_kwh += output_kw * step_h
    plant.dumped_kwh += dumped_kw * step_h
    plant.fuel_kg += where(plant.running > 0.0, fuel_kg_per_h * step_h, 0.0)
    plant.hours += plant.running * step_h


@inlined
def _book_store(plant: PlantLanes, level_kwh: Vector, net_kw: Vector, step_h: float) -> None:
    """`level_kwh` is what self-discharge has left."""
    discharge_kw, charge_kw = max(net_kw, 0.0), max(0.0 - net_kw, 0.0)
    gain_kwh = charge_kw * plant.kwh_per_charge_kw - discharge_kw * plant.kwh_per_discharge_kw
    plant.loss_kwh = plant.loss_kwh + (plant.level_kwh - level_kwh) - (net_kw * step_h + gain_kwh)
    plant.level_kwh = min(max(level_kwh + gain_kwh, plant.floor_kwh), plant.ceiling_kwh)
    plant.charging = where(charge_kw > 0.0, 1.0, 0.0)
    plant.charged_kwh += charge_kw * step_h
    plant.discharged_kwh += discharge_kw * step_h
    plant.usable_kwh_h += (plant.level_kwh - plant.floor_kwh) * step_h


@inlined
def _dispatch(plant: PlantLanes, load_kw: Vector, free_kw: Vector, step_h: float) -> tuple[Vector, ...]:
    """Returns the load that is served, the free power that is used, and what the unit and the battery give the bus."""
    tolerance_kw = plant.tolerance_kw
    level_kwh = max(plant.level_kwh * plant.retention, min(plant.level_kwh, plant.floor_kwh))
    lasting_kw = (level_kwh - plant.floor_kwh) * plant.discharge_kw_per_kwh
    can_discharge_kw = min(plant.discharge_kw, lasting_kw)
    can_charge_kw = min(plant.charge_kw, (plant.ceiling_kwh - level_kwh) * plant.charge_kw_per_kwh)

    running = where((load_kw - free_kw - can_discharge_kw > tolerance_kw) & (plant.rated_kw > 0.0), 1.0, 0.0)
    low_kw, high_kw = running * plant.minimum_kw, running * plant.rated_kw
    from_minimum_kw = _move(low_kw, load_kw, tolerance_kw)
    left_kw = load_kw - from_minimum_kw
    from_free_kw = _move(free_kw, left_kw, tolerance_kw)
    left_kw -= from_free_kw
    from_battery_kw = _move(can_discharge_kw, left_kw, tolerance_kw)
    from_spare_kw = _move(high_kw - low_kw, left_kw - from_battery_kw, tolerance_kw)
    minimum_stored_kw = _move(low_kw - from_minimum_kw, can_charge_kw, tolerance_kw)
    free_stored_kw = _move(free_kw - from_free_kw, can_charge_kw - minimum_stored_kw, tolerance_kw)

    output_kw, dumped_kw = min(low_kw + from_spare_kw, high_kw), low_kw - (from_minimum_kw + minimum_stored_kw)
    dumped_kw = where(dumped_kw > tolerance_kw, dumped_kw, 0.0)
    battery_kw = from_battery_kw - min(minimum_stored_kw + free_stored_kw, can_charge_kw)
    plant.unformed_hours += where(load_kw > 0.0, step_h * plant.lacks_former * (1.0 - running), 0.0)
    _count_starts(plant, running, lasting_kw)
    _book_unit(plant, output_kw, dumped_kw, step_h)
    _book_store(plant, level_kwh, battery_kw, step_h)
    served_kw = from_minimum_kw + from_free_kw + from_battery_kw + from_spare_kw
    return served_kw, from_free_kw + free_stored_kw, output_kw - dumped_kw, battery_kw


@inlined
def _book_port(port: PortLanes, pool_kw: Vector, used_kw: Vector, tolerance_kw: Vector, step_h: float) -> Vector:
    """Returns its flow."""
    limit_kw = port.limit_kw
    flow_kw = where(limit_kw >= pool_kw, min(used_kw, limit_kw), limit_kw * min(used_kw / pool_kw, 1.0))
    is_short = limit_kw - flow_kw > tolerance_kw
    flow_kw = where(is_short, flow_kw, limit_kw)
    port.energy_kwh += flow_kw * step_h
    port.short_kwh += (limit_kw - flow_kw) * step_h
    port.short_hours += where(is_short, step_h, 0.0)
    port.peak_kw = max(port.peak_kw, flow_kw)
    return flow_kw


@entry_point
def run_blocks(
    plants: Integers, ports: Integers, signs: Floats, rows: Integers, profiles: Floats, step_h: float
) -> None:
    """For each block: the address of its `PlantLanes`, and a row with that of each `PortLanes`.

    Each port has a sign, +1 for a source, and the number of its row of `profiles`.
    """
    for block in range(len(plants)):
        plant: PlantLanes = plant_at(plants[block])
        for step in range(profiles.shape[1]):
            free_kw = load_kw = net_kw = plant.zero
            for number in range(len(signs)):
                port: PortLanes = port_at(ports[block, number])
                port.limit_kw = port.power_kw * (1.0 if rows[number] < 0 else profiles[rows[number], step])
                if signs[number] > 0.0:
                    free_kw += port.limit_kw
                else:
                    load_kw += port.limit_kw
            served_kw, free_used_kw, unit_kw, battery_kw = _dispatch(plant, load_kw, free_kw, step_h)
            for number in range(len(signs)):
                port = port_at(ports[block, number])
                if signs[number] > 0.0:
                    net_kw += _book_port(port, free_kw, free_used_kw, plant.tolerance_kw, step_h)
                else:
                    net_kw -= _book_port(port, load_kw, served_kw, plant.tolerance_kw, step_h)
            error_kw = net_kw + unit_kw + battery_kw
            plant.error_kwh += max(error_kw, 0.0 - error_kw) * step_h
