"""Running sums over a whole run. Each fills its last argument."""

from .....core.arrays import Floats, Mask
from .....core.compiled import entry_point

_NOISE_KG = 1e-9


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
def running_gain(level_kwh: Floats, gained_kwh: Floats) -> None:
    """The sum of all rises of the level since the first step's end."""
    total_kwh = gained_kwh[0] = 0.0
    for step in range(1, len(level_kwh)):
        total_kwh += max(level_kwh[step] - level_kwh[step - 1], 0.0)
        gained_kwh[step] = total_kwh
