"""A grid's defaults suit a site ashore. On a ship they would give wrong answers that look right."""

from collections.abc import Iterator

import numpy as np

from ....core.cache import cached
from ....core.errors import InputError
from ....core.problems import Problem, warning
from ....core.time_axis import TimeAxis
from ....model.capabilities import Can
from ....model.component import Context
from ...common.ashore import ashore_buses
from ...electrical.grid import Grid
from .planning import UNDER_WAY_KN, Plan, course_of


def shore_problems(plan: Plan, context: Context) -> Iterator[Problem]:
    under_way = _modes_under_way(plan, context.axis)
    has_battery = bool(context.able_to(Can.STORE_POWER))
    for id_, shore in context.of_type(Grid).items():
        at_sea = [mode for mode in under_way if mode in (shore.modes or under_way)]
        if at_sea and shore.availability is None and not _is_on_the_quay(shore, context):
            message = f"supplies the ship under way, in '{at_sea[0]}'. Name only the modes at the quay."
            yield warning("shore-power-at-sea", "modes", message, id_)
        if has_battery and shore.use == "after-storage":
            message = "lets the batteries run down at the quay, and never charges them. Have it used first."
            yield warning("shore-power-does-not-charge", "use", message, id_)


@cached
def _modes_under_way(plan: Plan, axis: TimeAxis) -> tuple[str, ...]:
    course = course_of(plan, axis)
    return tuple(plan.modes[number] for number in np.unique(course.mode[course.speed_kn >= UNDER_WAY_KN]))


def _is_on_the_quay(shore: Grid, context: Context) -> bool:
    try:
        return shore.bus in ashore_buses(context)
    except (InputError, KeyError):  # The plant is half drawn, which other checks report.
        return True
