"""Running sums over a whole run. Each fills its last argument."""

from .....core.arrays import Floats, Integers, Mask
from .....core.compiled import entry_point

_NOISE_KG = 1e-9
_LONGEST_CHARGE = 100
"""In stays. It stands for "never" where nothing is charged."""


@entry_point
def steps_lasted(drawn_kg: Floats, held_kg: float, lasting: Floats) -> None:
    """For each start: how many steps `held_kg` lasts. The period repeats, and draws more than that."""
    steps = len(drawn_kg)
    before_kg, used_kg, last, next_kg = 0.0, 0.0, 0, drawn_kg[0]
    for start in range(steps):
        goal_kg = before_kg + held_kg
        while next_kg <= goal_kg and last < 2 * steps - 1:
            last, used_kg = last + 1, next_kg
            next_kg += drawn_kg[last if last < steps else last - steps]
        lasting[start] = last - start + (goal_kg - used_kg) / max(next_kg - used_kg, _NOISE_KG)
        before_kg += drawn_kg[start]


@entry_point
def used_since_filling(drawn_kg: Floats, is_filled: Mask, used_kg: Floats) -> None:
    """What has been drawn since the last step that fills the tank."""
    total_kg, when_filled_kg = 0.0, 0.0
    for step in range(len(drawn_kg)):
        total_kg += max(drawn_kg[step], 0.0)
        if is_filled[step]:
            when_filled_kg = total_kg
        used_kg[step] = total_kg - when_filled_kg


@entry_point
def running_sum(values: Floats, totals: Floats) -> None:
    """Before each step, and after the last. It takes a third of the time of numpy's."""
    total = totals[0] = 0.0
    for step in range(len(values)):
        total += values[step]
        totals[step + 1] = total


@entry_point
def steps_to_charge(
    level_kwh: Floats, is_full: Mask, firsts: Integers, ends: Integers, wanted_kwh: Floats, needed: Floats
) -> None:
    """For each stay, from its first step up to its end: the steps in which the level gains what is wanted.

    Where the stay is too short, they are extrapolated from what it did gain. `wanted_kwh` is cut to what fills it.
    """
    for stay in range(len(firsts)):
        first, end, got_kwh, is_filled = firsts[stay], ends[stay], 0.0, False
        for step in range(first, end):
            got_kwh += max(level_kwh[step] - level_kwh[step - 1], 0.0)
            is_filled |= is_full[step]
        if is_filled:
            # A battery that has faded since the last stay cannot take all of it back.
            wanted_kwh[stay] = min(wanted_kwh[stay], got_kwh)
        if wanted_kwh[stay] <= 0:
            continue
        if got_kwh < wanted_kwh[stay] * (1 - 1e-6):
            needed[stay] = (end - first) * wanted_kwh[stay] / max(got_kwh, wanted_kwh[stay] / _LONGEST_CHARGE)
            continue
        missing_kwh, before_kwh = wanted_kwh[stay] * (1 - 2e-6), 0.0
        for step in range(first, end):
            gain_kwh = max(level_kwh[step] - level_kwh[step - 1], 0.0)
            if gain_kwh >= missing_kwh:
                # A full battery cuts the last step short, so it counts at the rate of the one before if that is higher.
                needed[stay] = step - first + missing_kwh / max(gain_kwh, before_kwh)
                break
            missing_kwh, before_kwh = missing_kwh - gain_kwh, gain_kwh
