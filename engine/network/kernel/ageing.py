"""Battery ageing as the run goes. `primitives.Ageing` has the equations.

Cycles are counted by rainflow without waiting for them to close: each move of the state of charge adds the wear by
which it deepens the open half cycle, and a move past an earlier reversal goes on with the larger cycle that was
interrupted there. The sum is that of ASTM E1049's count, whatever the step and however long the rests.
"""

import math

from .access import factor
from .compiling import compiled
from .curves import y_at
from .state.equipment import StoreRecord
from .state.records import NONE, REVERSALS
from .state.tables import Plant


@compiled
def _half_cycle_wear(plant: Plant, store: StoreRecord, depth: float, c_rate: float, temperature_factor: float) -> float:
    if store.wear_first != NONE:
        return y_at(plant, store.wear_first, store.wear_last, depth)
    # The published fits count rate and throughput against the capacity when new.
    c_rate *= store.health
    stress = store.cycle_constant + store.cycle_by_depth * depth + store.cycle_by_rate * c_rate
    stress *= temperature_factor * depth**store.depth_power * c_rate**store.rate_power
    return 0.5 * depth * store.health * stress ** (1.0 / store.cycle_exponent)


@compiled
def _cycle_to(plant: Plant, store: StoreRecord, soc: float, c_rate: float, temperature_factor: float) -> None:
    reversals = plant.reversals[store.first_reversal : store.first_reversal + REVERSALS]
    here, count = store.soc, store.reversals
    if (soc - here) * (here - reversals[count - 1]) < 0.0:
        if count == len(reversals):
            # The innermost open cycle is the smallest, so forgetting it costs least.
            count -= 2
        reversals[count] = here
        count += 1
    while here != soc:
        turn, earlier = reversals[count - 1], reversals[max(count - 2, 0)]
        closes = count > 1 and abs(soc - turn) >= abs(earlier - turn)
        reached = earlier if closes else soc
        store.cycle_wear += _half_cycle_wear(plant, store, abs(reached - turn), c_rate, temperature_factor)
        store.cycle_wear -= _half_cycle_wear(plant, store, abs(here - turn), c_rate, temperature_factor)
        here = reached
        if closes and count > 2:
            count -= 2
        elif closes:
            reversals[0], count = turn, 1
    store.soc, store.reversals = soc, count


@compiled
def _calendar_wear_per_h(plant: Plant, store: StoreRecord, soc: float, temperature_factor: float) -> float:
    return store.calendar_rate * math.exp(temperature_factor * y_at(plant, store.stress_first, store.stress_last, soc))


@compiled
def _mean_calendar_wear_per_h(
    plant: Plant, store: StoreRecord, before: float, after: float, temperature_factor: float
) -> float:
    """By Simpson's rule over the states of charge that the step passes through."""
    in_the_middle = _calendar_wear_per_h(plant, store, (before + after) / 2, temperature_factor)
    if before == after:
        return in_the_middle
    at_start = _calendar_wear_per_h(plant, store, before, temperature_factor)
    return (at_start + 4.0 * in_the_middle + _calendar_wear_per_h(plant, store, after, temperature_factor)) / 6


@compiled
def _set_health(store: StoreRecord, health: float) -> None:
    scale = health / store.health
    store.capacity_kwh *= scale
    store.floor_kwh *= scale
    store.ceiling_kwh *= scale
    store.kept_kwh *= scale
    store.health = health
    # Fading takes its share of the charge with it. A new battery gets only what the old one held.
    left_kwh = store.level_kwh * min(scale, 1.0)
    store.loss_kwh += store.level_kwh - left_kwh
    store.level_kwh = left_kwh


@compiled
def age(plant: Plant, store: StoreRecord, before_kwh: float) -> None:
    step_h = plant.control.step_h
    before, soc = before_kwh / store.capacity_kwh, store.level_kwh / store.capacity_kwh
    if store.reversals == 0:
        store.soc = plant.reversals[store.first_reversal] = before
        store.reversals = 1
    temperature_factor = store.calendar_temperature_factor * factor(plant, store.calendar_profile)
    store.calendar_wear += step_h * _mean_calendar_wear_per_h(plant, store, before, soc, temperature_factor)
    temperature_factor = store.cycle_temperature_factor * factor(plant, store.cycle_profile)
    _cycle_to(plant, store, soc, abs(soc - store.soc) / step_h, temperature_factor)
    store.age_h += step_h
    fade = store.calendar_wear**store.calendar_exponent + max(store.cycle_wear, 0.0) ** store.cycle_exponent
    if fade >= store.end_of_life_fade or store.age_h >= store.longest_life_h:
        store.replacements += 1
        store.calendar_wear = store.cycle_wear = store.age_h = fade = 0.0
        store.reversals = 0
    _set_health(store, 1.0 - fade)
