"""How far the commitment counts on a store that is nearly empty.

A unit with a start delay must be called while the store can still bridge it. And a unit that has started for an empty
store must not stop as soon as its minimum load has put one step's worth into that, or it would hunt.
"""

import math

from .compiling import compiled, inlined
from .state.equipment import StoreRecord
from .state.records import NONE
from .state.tables import Plant
from .state.workspace import A_BATTERY, System
from .stores import goal_kwh, usable_kwh

_UNCOUNTED_SHARE = 0.5
"""Of the time that a store must last."""


@inlined
def lasting_kw(store: StoreRecord, steps: float) -> float:
    return usable_kwh(store) * store.discharge_kw_per_kwh / steps


@inlined
def recovered_kwh(store: StoreRecord) -> float:
    """The usable energy that counts while it recovers. A little may be enough to stop a unit, but not for long.

    Once a unit has stopped for it, it counts with what it had then, until it is really spent.
    """
    gained_kwh = min(usable_kwh(store), store.started_at_kwh) if store.uncounted_s > 0.0 else usable_kwh(store)
    return max(gained_kwh, store.took_over_at_kwh)


@inlined
def hold_back_stores(plant: Plant) -> None:
    control = plant.control
    for store in plant.stores:
        store.held_back_kw = 0.0
        store.recovering &= (store.can_charge_kw > control.tolerance_kw) & (store.level_kwh < store.recovers_to_kwh)
        if (store.recovering or control.bridging_steps > 1.0) and plant.pools[store.discharge_pool].system != NONE:
            counted_kw = lasting_kw(store, control.bridging_steps)
            if store.recovering:
                counted_kw = min(counted_kw, recovered_kwh(store) * store.discharge_kw_per_kwh / control.recovery_steps)
            if control.bridging_steps > 1.0 and store.last_discharge_kw > lasting_kw(store, control.bridging_steps):
                # It will be spent by the time that a unit is online, so all that are needed then are called now.
                counted_kw = 0.0
            store.held_back_kw = max(store.can_discharge_kw - counted_kw, 0.0)
            control.holds_back |= store.held_back_kw > control.tolerance_kw or store.recovering != 0


@compiled
def _begin_recovery(plant: Plant, store: StoreRecord, system: System) -> None:
    """If its energy, and not its power, kept it from giving what the units were needed for."""
    control, steps = plant.control, plant.control.bridging_steps
    is_for_reserve = system.firm_kw > control.tolerance_kw
    if is_for_reserve:
        steps += store.reserve_h / control.step_h
    # The strategies that charge have their own rule for when the batteries take over the load, but not the reserve.
    has_goal = store.is_battery != 0 and not store.is_ashore and control.charge_to_soc > 0.0 and not is_for_reserve
    # That rule keeps capacity running, which holds the right units only if they stand together and can charge.
    is_left_to_it = has_goal and system.is_compact != 0 and plant.places[system.bus].reaches & A_BATTERY != 0
    store.recovering = steps < 1e300 and lasting_kw(store, steps) < store.discharge_kw and not is_left_to_it
    store.recovers_to_kwh = goal_kwh(plant, store) if has_goal else math.inf


@inlined
def _note_store(plant: Plant, store: StoreRecord, system_number: int) -> None:
    control, system = plant.control, plant.systems[system_number]
    if system.has_started:
        store.started_at_kwh, store.took_over_at_kwh = usable_kwh(store), 0.0
        store.uncounted_s = _UNCOUNTED_SHARE * control.recovery_steps * control.step_s
    elif system.has_stopped:
        store.took_over_at_kwh = recovered_kwh(store)
    store.uncounted_s -= control.step_s
    if max(system.need_kw, system.firm_kw) <= control.tolerance_kw:
        store.recovering = store.is_catching_up = 0
    elif store.use_profile != NONE and not store.discharge_kw:
        is_low = usable_kwh(store) < store.use_kw * control.recovery_steps * control.step_h
        was_empty = store.is_catching_up != 0 or store.must_charge_kw > 0.0
        store.is_catching_up = was_empty and is_low and store.can_charge_kw > control.tolerance_kw
    elif not store.recovering:
        _begin_recovery(plant, store, system)


@inlined
def note_recovery(plant: Plant) -> None:
    """A store recovers from when a unit starts because it is low, until it is full or no unit is needed.

    A deferred load that has started a unit is served in the same way, until it could wait for a while again.
    """
    for store in plant.stores:
        system_number = plant.pools[store.discharge_pool].system
        if system_number != NONE and (
            store.recovering | store.is_catching_up | plant.systems[system_number].has_started
        ):
            _note_store(plant, store, system_number)
