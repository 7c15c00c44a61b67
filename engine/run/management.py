"""The power management settings, lowered onto the network."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.cache import cached
from ..core.time_axis import TimeAxis
from ..model.calendar import Calendar
from ..model.component import Context, once_per_context
from ..model.power_management import ModeRule
from ..model.schedule import mode_share
from ..network.primitives import ELECTRIC, HYDROGEN, Management, Merit, Primitive, Rule, Sink, Source, Store, Unit

Parts = Sequence[tuple[str, Primitive]]

_TARGET_LOADS = {"load-following": 0.0, "look-ahead": 0.0, "cycle-charging": 1.0}


def management_of(context: Context, parts: Parts) -> Management:
    settings = context.project.power_management
    charges = settings.strategy in ("cycle-charging", "best-point")
    return Management(
        target_load=_TARGET_LOADS.get(settings.strategy, settings.target_load),
        stays_for_load=settings.strategy == "peak-shaving",
        charge_to_soc=settings.charge_to_soc if charges else 0.0,
        start_load=settings.start_load,
        stop_load=settings.start_load if settings.stop_load is None else settings.stop_load,
        start_delay_s=settings.start_delay_s,
        mode_changes=_mode_changes(context.calendar, context.axis)
        if settings.start_delay_s >= context.axis.step_s
        else None,
        stop_delay_s=settings.stop_delay_s,
        changeover_s=60 * settings.changeover_min,
        rotation_h=settings.rotation_h or math.inf,
        battery_run_s=60 * settings.battery_run_min,
        needs_former=settings.grid_forming != "not-needed",
        keeps_former_online=settings.grid_forming == "online",
        renewable_cap=settings.max_renewable_share,
        hydrogen_last=settings.hydrogen_after_gensets,
        reserve_of_load=settings.reserve_of_load,
        reserve_of_solar=settings.reserve_of_solar,
        reserve_of_wind=settings.reserve_of_wind,
        rules=tuple(rule for row in settings.rules for rule in _rules(row, context, parts)),
    )


def zero_emission_share(context: Context) -> Floats | None:
    """Of each step. `None`: no rule asks for zero emission."""
    return context.availability(modes) if (modes := _zero_emission_modes(context)) else None


def restricted(part: Primitive, context: Context) -> Primitive:
    """A unit without its zero-emission hours; any other primitive as it is."""
    if not isinstance(part, Unit) or not (modes := _zero_emission_modes(context)):
        return part
    share = _share_outside(context.calendar, context.axis, modes)
    return replace(part, availability=share if part.availability is None else share * part.availability)


@once_per_context
def _zero_emission_modes(context: Context) -> tuple[str, ...]:
    rules = [rule for rule in context.project.power_management.rules if rule.zero_emission]
    return tuple(dict.fromkeys(mode for rule in rules for mode in rule.modes or context.calendar.modes))


@cached
def _share_outside(calendar: Calendar, axis: TimeAxis, modes: tuple[str, ...]) -> Floats:
    return 1 - mode_share(calendar, axis, modes, 0)


@cached
def _mode_changes(calendar: Calendar, axis: TimeAxis) -> Floats:
    changes = np.zeros(axis.steps)
    for mode in calendar.modes:
        share = mode_share(calendar, axis, (mode,), 0)
        changes[1:][share[1:] != share[:-1]] = 1.0
    return changes


def with_shore_in_order(parts: Parts, context: Context) -> list[tuple[str, Primitive]]:
    """A vessel's shore connection comes before her hydrogen, unless the settings say the opposite."""
    if context.project.about.application != "vessel" or HYDROGEN not in context.carriers.values():
        return list(parts)
    tank_is_first = any(isinstance(part, Store) and part.merit == Merit.TANK_FIRST for _, part in parts)

    def ordered(part: Primitive) -> Primitive:
        if not isinstance(part, Source) or not part.is_grid:
            return part
        if context.project.power_management.hydrogen_before_shore:
            is_first = tank_is_first and part.merit == Merit.BEFORE_STORAGE
            return replace(part, merit=Merit.TANK_FIRST, order=max(part.order, 0.0) + 1) if is_first else part
        # What lies above a peak limit does not refill, and stays the last resort.
        if part.merit != Merit.BACKUP or not part.refills:
            return part
        # It takes the tank's place, and so charges the batteries where the fuel cells would.
        return (
            replace(part, merit=Merit.BEFORE_STORAGE, fills=ELECTRIC)
            if tank_is_first
            else replace(part, merit=Merit.SHORE)
        )

    return [(owner, ordered(part)) for owner, part in parts]


def _rules(row: ModeRule, context: Context, parts: Parts) -> Iterator[Rule]:
    def buses_with(kind: type[Unit | Sink]) -> list[str]:
        """The one with the most power first."""
        power_kw: dict[str, float] = {}
        for _, part in parts:
            if isinstance(part, kind) and context.carriers[part.bus] in ELECTRIC:
                power_kw[part.bus] = power_kw.get(part.bus, 0.0) + (part.rated_kw if isinstance(part, Unit) else 0.0)
        return sorted(power_kw, key=lambda bus: (-power_kw[bus], bus))

    buses = [row.bus] if row.bus else buses_with(Unit) or buses_with(Sink)
    for position, bus in enumerate(buses if row.least_sets or row.reserve_kw or row.cover_largest_set else ()):
        yield Rule(
            bus=bus,
            active=context.availability(row.modes),
            least_sets=row.least_sets,
            reserve_kw=0.0 if position else row.reserve_kw,
            cover_largest=row.cover_largest_set,
        )
