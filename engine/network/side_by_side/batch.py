"""Which batches can go side by side, and taking them there and back.

It is the plant of most first sizings: one bus with loads of one rank, sun and wind, at most one battery and one set
with a straight fuel line, under plain load following. Any other goes through the general kernel.
"""

from collections.abc import Callable

import numpy as np

from ..kernel.state import records
from ..merit_order import Demand, Supply
from ..primitives import AC, HYDROGEN, Merit, Need
from ..records import Designs, Layout, Records
from .kernel.lanes import LANES, PlantLanes, PortLanes, dtype_of

_FEWEST_DESIGNS = 2
_CACHE_LINE_BYTES = 64
_MOST_STEPS = 600_000
"""A call cannot be cancelled, so it must be quick."""
_RANKS = {
    Supply(AC, Merit.MUST_RUN, 0.0, (AC, HYDROGEN)),
    Supply(AC, Merit.FREE, 0.0, (AC, HYDROGEN)),
    Supply(AC, Merit.BATTERY, is_store=True),
    Supply(AC, Merit.UNIT),
    Supply(AC, Merit.STANDBY),
    Demand(AC, Need.BATTERY),
}
_LOADS = ({Demand(AC, Need.LOAD)}, {Demand(AC, Need.CRITICAL)})
_SETTINGS_OFF = ("target_load", "start_delay_s", "stop_delay_s", "keeps_former_online", "stops_at_unserved", "step")
_SETTINGS_AT_ONE = ("start_load", "stop_load", "renewable_cap", "recovery_steps")
_OF_STORE = (
    *("floor_kwh", "ceiling_kwh", "charge_kw", "discharge_kw", "retention", "level_kwh"),
    *("kwh_per_charge_kw", "kwh_per_discharge_kw", "charge_kw_per_kwh", "discharge_kw_per_kwh"),
)
_STORE_TOTALS = ("level_kwh", "charged_kwh", "discharged_kwh", "loss_kwh", "usable_kwh_h")
_UNIT_TOTALS = ("energy_kwh", "dumped_kwh", "fuel_kg", "hours")
_PORT_TOTALS = ("energy_kwh", "short_kwh", "short_hours", "peak_kw")


def fits(designs: Designs, layout: Layout, ranks: set[Supply | Demand]) -> bool:
    controls, ports, stores, units = designs.controls, designs.ports, designs.stores, designs.units
    if len(controls) < _FEWEST_DESIGNS or layout.profiles.shape[1] > _MOST_STEPS or ranks - _RANKS not in _LOADS:
        return False
    if designs.buses.shape[1] != 1 or designs.rules.size or max(stores.shape[1], units.shape[1]) > 1:
        return False
    could_be_dark = _lacks_former(designs) & (units["rated_kw"].sum(axis=1) == 0)
    return not (
        any(controls[name].any() for name in _SETTINGS_OFF)
        or any((controls[name] != 1).any() for name in _SETTINGS_AT_ONE)
        or any(ports[name].any() for name in ("priced", "forms_grid"))
        or any(units[name].any() for name in ("always_on", "least_run_s", "least_stop_s"))
        or (ports["profile"] != ports["profile"][0]).any()
        or (units["profile"] != records.NONE).any()
        or (units["last_point"] - units["first_point"] != 1).any()
        or np.isfinite(units["hours_to_failure"]).any()
        or not stores["is_plain"].all()
        or could_be_dark.any()
    )


def run_side_by_side(designs: Designs, layout: Layout, stop_if_cancelled: Callable[[], None]) -> None:
    """Leaves the totals of the whole period in `designs`, which must `fit`."""
    count, step_h = len(designs.controls), float(designs.controls["step_h"][0])
    blocks = -(-count // LANES)
    plants, ports = _aligned_zeros(blocks, 1, PlantLanes), _aligned_zeros(blocks, designs.ports.shape[1], PortLanes)

    def spread(lanes: Records, name: str, values: np.ndarray) -> None:
        """`values` has a row for each design, and a column for each record or none."""
        padded = np.zeros((blocks * LANES, lanes.shape[1]))
        padded[:count, : values.shape[1]] = values
        lanes[name] = padded.reshape(blocks, LANES, -1).transpose(0, 2, 1)

    def gathered(lanes: Records, name: str, table: Records) -> np.ndarray:
        return lanes[name].transpose(0, 2, 1).reshape(blocks * LANES, -1)[:count, : table.shape[1]]

    stores, units = designs.stores, designs.units
    spread(ports, "power_kw", designs.ports["power_kw"])
    spread(plants, "tolerance_kw", designs.controls["tolerance_kw"][:, np.newaxis])
    spread(plants, "lacks_former", _lacks_former(designs)[:, np.newaxis])
    for table, names in ((stores, _OF_STORE), (units, ("rated_kw", "minimum_kw"))):
        for name in names:
            spread(plants, name, table[name])
    for name, point in (("idle_kg_per_h", "first_point"), ("full_kg_per_h", "last_point")):
        spread(plants, name, np.take_along_axis(designs.curves["y"], units[point], axis=1))

    signs, profile_rows = designs.ports["sign"][0].copy(), designs.ports["profile"][0].copy()
    # After each call a worker may have to wait for the interpreter's lock, so calls are as long as cancelling allows.
    together = _MOST_STEPS // layout.profiles.shape[1]
    for first in range(0, blocks, together):
        stop_if_cancelled()
        some = slice(first, first + together)
        _run_blocks(
            _addresses(plants[some])[:, 0], _addresses(ports[some]), signs, profile_rows, layout.profiles, step_h
        )

    for lanes, table, totals in (
        (ports, designs.ports, _PORT_TOTALS),
        (plants, stores, _STORE_TOTALS),
        (plants, units, _UNIT_TOTALS),
        (plants, designs.buses, ("error_kwh", "unformed_hours")),
    ):
        for name in totals:
            table[name] = gathered(lanes, name, table)
    units["starts"][..., records.FOR_LOAD] = gathered(plants, "starts_for_load", units)
    units["starts"][..., records.FOR_EMPTY_STORES] = gathered(plants, "starts_for_empty_stores", units)
    units["stops"][..., records.AS_NOT_NEEDED] = gathered(plants, "stops_as_not_needed", units)
    units["stops"][..., records.AS_CHARGED] = gathered(plants, "stops_as_charged", units)
    designs.controls["steps_done"] = layout.profiles.shape[1]


def warm_up() -> None:
    none = np.zeros(0, dtype=np.int64)
    _run_blocks(none, none.reshape(0, 0), np.zeros(0), none, np.zeros((0, 0)), 1.0)


def _aligned_zeros(rows: int, columns: int, record: type) -> Records:
    """A vector that straddles two cache lines is slow to write and read back."""
    size = rows * columns * dtype_of(record).itemsize
    memory = np.zeros(size + _CACHE_LINE_BYTES, dtype=np.uint8)
    first = -memory.ctypes.data % _CACHE_LINE_BYTES
    return memory[first : first + size].view(dtype_of(record)).reshape(rows, columns)


def _addresses(lanes: Records) -> np.ndarray:
    return lanes.ctypes.data + lanes.itemsize * np.arange(lanes.size, dtype=np.int64).reshape(lanes.shape)


def _run_blocks(*arguments: object) -> None:
    from .kernel.steps import run_blocks

    run_blocks(*arguments)  # type: ignore[arg-type]


def _lacks_former(designs: Designs) -> np.ndarray:
    is_needed = (designs.controls["needs_former"] != 0) & (designs.buses["is_ac"][:, 0] != 0)
    return np.asarray(is_needed & ~designs.stores["forms_grid"].any(axis=1))
