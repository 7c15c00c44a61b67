"""Passes over a whole run, each in place of several of numpy's. An array to be filled is the last argument."""

import math

from .....core.arrays import Floats, Integers, Mask
from .....core.compiled import entry_point

_NOISE_KG = 1e-9
_ROUNDING = 1e-9
_LONGEST_CHARGE = 100
"""In stays. It stands for "never" where nothing is charged."""


@entry_point
def shortest_lasting(drawn_kg: Floats, held_kg: float, totals_kg: Floats) -> tuple[float, int]:
    """The fewest steps that `held_kg` lasts, and the first start with as few. The period repeats, and draws more.

    `totals_kg` has room for two periods, and is filled with what is drawn before each step as far as that is needed.
    """
    steps, known, total_kg = len(drawn_kg), 0, 0.0
    totals_kg[0] = 0.0
    while known < steps and total_kg <= held_kg:
        total_kg += drawn_kg[known]
        known += 1
        totals_kg[known] = total_kg
    whole, least, first, at_first = known - 1, math.inf, 0, math.inf
    for start in range(steps):
        if start + whole == known:
            total_kg += drawn_kg[known if known < steps else known - steps]
            known += 1
            totals_kg[known] = total_kg
        goal_kg = totals_kg[start] + held_kg
        if totals_kg[start + whole + 1] <= goal_kg and start:
            continue  # It lasts more whole steps than from an earlier start.
        while totals_kg[start + whole] > goal_kg:
            whole -= 1
        used_kg, next_kg = totals_kg[start + whole], totals_kg[start + whole + 1]
        lasting = whole + (goal_kg - used_kg) / max(next_kg - used_kg, _NOISE_KG)
        least = min(least, lasting)
        if lasting + _ROUNDING * max(lasting, 1.0) < at_first:
            first, at_first = start, lasting
    return least, first


@entry_point
def low_running(running: Floats, output_kw: Floats, below_kw: float) -> tuple[float, float, int]:
    """The steps that sets run, those with less than `below_kw` each, and the start of the longest such spell."""
    all_steps, low_steps, length, longest, first = 0.0, 0.0, 0, 0, 0
    for step in range(len(running)):
        all_steps += running[step]
        if running[step] > 0 and output_kw[step] < below_kw * running[step]:
            low_steps, length = low_steps + running[step], length + 1
            if length > longest:
                longest, first = length, step + 1 - length
        else:
            length = 0
    return all_steps, low_steps, first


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
    level_kwh: Floats,
    soc: Floats,
    full_soc: float,
    firsts: Integers,
    ends: Integers,
    wanted_kwh: Floats,
    needed: Floats,
) -> None:
    """For each stay, from its first step up to its end: the steps in which the level gains what is wanted.

    Where the stay is too short, they are extrapolated from what it did gain. `wanted_kwh` is cut to what fills it.
    """
    for stay in range(len(firsts)):
        first, end, got_kwh, is_filled = firsts[stay], ends[stay], 0.0, False
        for step in range(first, end):
            got_kwh += max(level_kwh[step] - level_kwh[step - 1], 0.0)
            is_filled |= soc[step] >= full_soc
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
