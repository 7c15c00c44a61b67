"""The weeks that ask most of a ship's batteries. They depend on her loads and her other supplies alone."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Mask
from ....core.cache import cached_by_series
from ....core.time_axis import DAY_S
from ..voyage.quay import at_charger
from .duty import spells
from .kernel.scans import running_sum
from .plant import Plant, Power, Role, total_kw
from .verdict import least_at

_DAYS_BEFORE, _DAYS_AFTER = 6, 1


class HardestWeeks(NamedTuple):
    windows: tuple[slice, ...]
    is_dependent: bool
    """At some time, only batteries can carry the load."""


def hardest_weeks(plant: Plant) -> HardestWeeks:
    context = plant.context
    rules = (rule for rule in context.project.power_management.rules if rule.zero_emission)
    clean = tuple(dict.fromkeys(mode for rule in rules for mode in rule.modes or context.calendar.modes))
    banned = context.availability(clean) if clean else None
    supplies = tuple(
        (Power(one.rated_kw * one.units, one.availability), banned if one.role is Role.ENGINE else None)
        for one in (*filter(plant.is_aboard, plant.of_role(Role.ENGINE, Role.FUEL_CELL)), *plant.chargers())
    )
    return _find(tuple(load.power for load in plant.loads), supplies, at_charger(context), DAY_S // context.axis.step_s)


@cached_by_series
def _find(
    loads: tuple[Power, ...], supplies: tuple[tuple[Power, Floats | None], ...], at_charger: Mask, day: int
) -> HardestWeeks:
    """Each supply comes with the share of each step in which it is banned. A `day` is in steps."""
    load_kw, supply_kw = total_kw(loads, len(at_charger)), np.zeros(len(at_charger))
    for (rated_kw, availability), banned in supplies:
        own_kw = rated_kw * (1.0 if availability is None else availability)
        supply_kw += own_kw if banned is None else own_kw * (1 - banned)
    beyond_kw = load_kw - supply_kw
    is_dependent = bool(beyond_kw.max() > 1e-6)
    need_kw = beyond_kw.clip(min=0.0, out=beyond_kw) if is_dependent else load_kw
    return HardestWeeks(_windows(need_kw, at_charger, day), is_dependent)


def _windows(need_kw: Floats, at_charger: Mask, day: int) -> tuple[slice, ...]:
    """Up to the end of the hardest day, and of the hardest passage, with a day more."""
    steps, length = len(need_kw), (_DAYS_BEFORE + 1 + _DAYS_AFTER) * day
    if steps <= length + day:
        return (slice(0, steps),)
    total = np.empty(steps + 1)
    running_sum(need_kw, total)
    first = least_at(np.round(total[:-day] - total[day:], 3))
    wanted = [(first, first + day)]
    if (passages := np.column_stack(spells(~at_charger))).size and at_charger.any():
        wanted.append(tuple(passages[least_at(np.round(total[passages[:, 0]] - total[passages[:, 1]], 3))]))
    windows: list[slice] = []
    for first, end in wanted:
        if not any(one.start <= first and end <= one.stop for one in windows):
            start = max(int(first) - _DAYS_BEFORE * day, 0)
            windows.append(slice(start, min(max(int(end) + _DAYS_AFTER * day, start + length), steps)))
    return tuple(windows)
