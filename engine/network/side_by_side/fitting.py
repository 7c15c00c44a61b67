"""Which designs of a batch can go side by side.

They have the plant of most sizings: one bus, or two with a link between them, under plain load following. It may have
any loads, sources, grids and plain batteries, and equal units on one of the buses.
"""

import numpy as np
from numpy.typing import NDArray

from ..kernel.state import records
from ..records import Designs, Layout, Records
from .kernel.lanes import LANES, LinkLanes, PortLanes, StoreLanes, UnitLanes

Mask = NDArray[np.bool_]

_FEWEST_DESIGNS = 2
MOST_STEPS = 600_000
"""A call cannot be cancelled, so it must be quick."""
_MOST_UNITS = 12
"""Their turns take work by the square of their number."""
_SETTINGS_OFF = [
    *("target_load", "start_delay_s", "stop_delay_s", "keeps_former_online", "stops_at_unserved", "step"),
    *("planned", "has_reserve", "has_link_rules", "recovers_heat", "units_vary", "times_units", "joins_loads"),
]
_SETTINGS_AT_ONE = ["start_load", "stop_load", "renewable_cap", "recovery_steps"]
_RECORDS = {"ports": PortLanes, "stores": StoreLanes, "units": UnitLanes, "links": LinkLanes}
_STRUCTURE = {
    table: [name for name, kind in record.__annotations__.items() if kind is int] for table, record in _RECORDS.items()
}
"""What a block has once for all its designs."""


def fitting(designs: Designs, layout: Layout) -> Mask:
    count, buses = designs.buses.shape
    is_simple = 1 <= buses <= 2 and designs.links.shape[1] == buses - 1 and not designs.rules.size
    is_small = designs.units.shape[1] <= _MOST_UNITS and layout.profiles.shape[1] <= MOST_STEPS
    if count < _FEWEST_DESIGNS or not (is_simple and is_small and designs.pools["is_electric"][0, 2:].all()):
        return np.zeros(count, dtype=np.bool_)
    fits = _follows_load(designs) & _has_plain_equipment(designs) & _is_never_dark(designs)
    first = fits.argmax()
    for name, fields in _STRUCTURE.items():
        if (table := getattr(designs, name)).size:
            values = np.hstack([table[field] for field in fields])
            fits &= (values == values[first]).all(axis=1)
    return fits & (fits.sum() >= _FEWEST_DESIGNS)


def taken_together(design: Designs, layout: Layout) -> int:
    """How many designs like this one go through the kernel at once."""
    return LANES if fitting(design.copies(_FEWEST_DESIGNS), layout).all() else 1


def lacks_former(designs: Designs, with_units: bool = False) -> Mask:
    """For each design and bus: whether it needs a former, and none is sure to be there."""
    buses, ports, stores, units = np.arange(designs.buses.shape[1]), designs.ports, designs.stores, designs.units

    def has(table: Records, forms: Mask) -> Mask:
        return np.asarray(forms @ (table["bus"][0, :, np.newaxis] == buses))

    is_formed = has(ports, ports["forms_grid"] != 0) | has(stores, stores["forms_grid"] != 0)
    if with_units:
        is_formed |= has(units, units["rated_kw"] > 0)
    for link in designs.links.T:
        start, end, is_island = link["from_bus"][0], link["to_bus"][0], link["joins"] & records.ISLAND != 0
        is_formed[:, end] |= is_formed[:, start] & (is_island | (link["forms_forward"] != 0))
        is_formed[:, start] |= is_formed[:, end] & (is_island | (link["forms_backward"] != 0))
    return np.asarray((designs.controls["needs_former"][:, np.newaxis] * designs.buses["is_ac"] != 0) & ~is_formed)


def _follows_load(designs: Designs) -> Mask:
    off, at_one = ([designs.controls[name] for name in names] for names in (_SETTINGS_OFF, _SETTINGS_AT_ONE))
    return np.asarray(~np.any(off, axis=0) & (np.array(at_one) == 1).all(axis=0))


def _has_plain_equipment(designs: Designs) -> Mask:
    ports, stores, units, links = designs.ports, designs.stores, designs.units, designs.links
    # Over a tie or a short cable, buses act as one or batteries share their work.
    joined = records.BOARD if stores.shape[1] > 1 else records.NODE
    is_unequal = np.any([units[name] != units[name][:, :1] for name in ("bus", "model", "priority")], axis=0)
    is_special = np.hstack(
        [
            (ports["sign"] > 0) & (designs.pools["role"][0][ports["pool"]] == records.OTHER),
            stores["is_plain"] == 0,
            is_unequal | (units["always_on"] != 0) | (units["gainful_count"] <= units.shape[1]),
            (links["is_constant"] == 0) | (links["joins"] & joined != 0) | (links["excess_row"] != records.NONE),
        ]
    )
    return np.asarray(~is_special.any(axis=1))


def _is_never_dark(designs: Designs) -> Mask:
    comes_and_goes = (designs.ports["forms_grid"] != 0) & (designs.ports["profile"] != records.NONE)
    return np.asarray(~(comes_and_goes.any(axis=1) | lacks_former(designs, with_units=True).any(axis=1)))
