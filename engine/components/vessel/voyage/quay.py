"""When a ship lies at a quay."""

import numpy as np

from ....core.arrays import Mask
from ....core.cache import cached
from ....core.time_axis import TimeAxis
from ....model.calendar import Calendar
from ....model.capabilities import Can
from ....model.component import Context, once_per_context
from ....model.schedule import mode_share
from ...common.ashore import ashore_buses
from ...electrical.grid import Grid
from ...electrical.links import ElectricLink
from ..powering.propulsion_fields import PropulsionFields
from .quay_fields import QuayFields


def shore_connections(context: Context) -> dict[str, Grid | ElectricLink]:
    """Shore power on a bus aboard, and the links between a bus ashore and one aboard."""
    if not context.able_to(Can.BUY_POWER):
        return {}
    ashore = ashore_buses(context)
    grids = {id_: grid for id_, grid in context.of_type(Grid).items() if grid.bus not in ashore}
    links = context.of_type(ElectricLink).items()
    return {**grids, **{id_: link for id_, link in links if (link.from_bus in ashore) != (link.to_bus in ashore)}}


@once_per_context
def at_quay(context: Context, modes: tuple[str, ...] = ()) -> Mask:
    """In `modes`; or else in those that the design checks name, those with shore power, or the first one at rest."""
    named = tuple(mode for checks in context.of_type(QuayFields).values() for mode in checks.quay_modes)
    return _in(context.calendar, context.axis, modes or named or _shore_modes(context) or tuple(_at_rest(context)[:1]))


def at_charger(context: Context) -> Mask:
    """In the modes with shore power, or else at the quay."""
    return at_quay(context, _shore_modes(context))


@cached
def _in(calendar: Calendar, axis: TimeAxis, modes: tuple[str, ...]) -> Mask:
    return mode_share(calendar, axis, modes, 0) >= 0.5


@once_per_context
def _shore_modes(context: Context) -> tuple[str, ...]:
    return tuple(dict.fromkeys(mode for plug in shore_connections(context).values() for mode in plug.modes))


def _at_rest(context: Context) -> list[str]:
    modes, course = context.calendar.modes, context.calendar.course(context.axis)
    driven = {row.mode for drive in context.of_type(PropulsionFields).values() for row in drive.mode_powers}
    if course is not None:
        driven |= {modes[number] for number in np.unique(course.mode[course.speed_kn > 0])}
    return [mode for mode in modes if mode not in driven] or list(modes)
