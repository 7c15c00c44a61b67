"""Records whose fields have a value for each design of a block. The names are those of `kernel/state/records.py`."""

from functools import cache
from typing import Any

import numpy as np

LANES = 16

Vector = Any
"""A value for each design of a block. `vectors.py` has its arithmetic."""


@cache
def dtype_of(record: type) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64, LANES) for name in record.__annotations__], align=True)


class PortLanes:
    power_kw: Vector
    limit_kw: Vector
    energy_kwh: Vector
    short_kwh: Vector
    short_hours: Vector
    peak_kw: Vector


class PlantLanes:
    """One bus with its battery and its unit. Where either is missing, its fields are zero."""

    zero: Vector
    tolerance_kw: Vector
    error_kwh: Vector
    lacks_former: Vector  # 1 where the battery does not form the grid
    unformed_hours: Vector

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
    charged_kwh: Vector
    discharged_kwh: Vector
    loss_kwh: Vector
    usable_kwh_h: Vector

    rated_kw: Vector
    minimum_kw: Vector
    idle_kg_per_h: Vector
    full_kg_per_h: Vector
    running: Vector
    energy_kwh: Vector
    dumped_kwh: Vector
    fuel_kg: Vector
    hours: Vector
    starts_for_load: Vector
    starts_for_empty_stores: Vector
    stops_as_not_needed: Vector
    stops_as_charged: Vector
