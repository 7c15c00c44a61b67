"""Records whose fields have a value for each design of a block. The names are those of `kernel/state/`.

A field that is an `int` describes the plant's structure, and is the same for every design. A flag that differs
between them is a `Vector` of ones and zeros.
"""

from functools import cache
from typing import Any

import numpy as np

from ...kernel.state.tables import Table

LANES = 8

Vector = Any
"""A value for each design of a block. `vectors.py` has its arithmetic."""

ON_ONE_BUS, FORWARD, BACKWARD = range(3)


@cache
def dtype_of(record: type) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64, LANES) for name in record.__annotations__], align=True)


class ControlLanes:
    period_steps: int
    units_bus: int
    exports: int  # 1 if the link can take power from the units' bus to the other
    imports: int
    step_s: Vector
    step_h: Vector
    rotation_s: Vector
    tolerance_kw: Vector


class BusLanes:
    lacks_former: Vector  # unless a unit runs
    net_kw: Vector
    error_kwh: Vector
    unformed_hours: Vector


class PortLanes:
    bus: int
    pool: int
    profile: int
    is_load: int
    priced: int
    price_profile: int
    billing_profile: int
    sign: Vector
    power_kw: Vector
    limit_kw: Vector
    energy_kwh: Vector
    short_kwh: Vector
    short_hours: Vector
    peak_kw: Vector
    priced_kwh: Vector
    billing_period: Vector
    period_peak_kw: Vector
    billed_kw: Vector


class PoolLanes:
    bus: int
    role: int
    members: int
    limit_kw: Vector
    room_kw: Vector
    used_kw: Vector


class StoreLanes:
    bus: int
    discharge_pool: int
    charge_pool: int
    floor_kwh: Vector
    ceiling_kwh: Vector
    charge_kw: Vector
    discharge_kw: Vector
    kwh_per_charge_kw: Vector
    kwh_per_discharge_kw: Vector
    charge_kw_per_kwh: Vector
    discharge_kw_per_kwh: Vector
    retention: Vector
    level_kwh: Vector
    charging: Vector
    can_charge_kw: Vector
    can_discharge_kw: Vector
    charged_kwh: Vector
    discharged_kwh: Vector
    loss_kwh: Vector
    usable_kwh_h: Vector


class UnitLanes:
    bus: int
    first_point: int
    last_point: int
    minimum_pool: int
    spare_pool: int
    name_rank: int
    rated_kw: Vector
    minimum_kw: Vector
    running: Vector
    total_run_s: Vector
    turn: Vector  # how many start before it
    committed: Vector
    energy_kwh: Vector
    dumped_kwh: Vector
    fuel_kg: Vector
    hours: Vector
    starts_for_load: Vector
    starts_for_empty_stores: Vector
    starts_for_rotation: Vector
    stops_as_not_needed: Vector
    stops_as_charged: Vector
    stops_as_relieved: Vector


class LinkLanes:
    from_bus: int
    to_bus: int
    first_point: int
    last_point: int
    is_straight: int
    forward_kind: int
    reverse_kind: int
    rated_kw: Vector
    rated_efficiency: Vector
    running: Vector
    drawn_kw: Vector
    given_kw: Vector
    forward_in_kwh: Vector
    forward_out_kwh: Vector
    reverse_in_kwh: Vector
    reverse_out_kwh: Vector
    hours: Vector
    starts: Vector
    peak_kw: Vector


class PointLanes:
    x: Vector
    y: Vector
    slope: Vector
    inverse_slope: Vector


class MoveLanes:
    """From one pool to another, in the order of merit."""

    supply: int
    demand: int
    direction: int  # ON_ONE_BUS, or FORWARD or BACKWARD over the link
    is_open: int  # 0 if the link takes no power that way, so that the move can only lessen its flow


class Block:
    control: ControlLanes
    buses: Table[BusLanes]
    ports: Table[PortLanes]
    pools: Table[PoolLanes]
    stores: Table[StoreLanes]
    units: Table[UnitLanes]
    links: Table[LinkLanes]
    curves: Table[PointLanes]
    moves: Table[MoveLanes]
    profiles: Table[float]
