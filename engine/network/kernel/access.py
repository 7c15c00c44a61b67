"""Reading inputs and writing outputs."""

from .compiling import inlined
from .state.addressing import prefetch
from .state.records import NONE, Pool
from .state.tables import Plant

_STEPS_AHEAD = 16


@inlined
def read_inputs(plant: Plant) -> bool:
    """Fetch this step's value of each input series, and return whether any differs from the last step's."""
    factors, position, has_changed = plant.factors, plant.control.step, False
    for number in range(1, len(factors)):
        value = plant.profiles[position]
        has_changed |= value != factors[number]
        factors[number] = value
        position += plant.control.period_steps
    return has_changed


@inlined
def factor(plant: Plant, profile: int) -> float:
    """The value of an input series in this step, or 1 if there is none."""
    return plant.factors[profile - NONE]


@inlined
def write(plant: Plant, row: int, value: float) -> None:
    """For a value that is not negative. A row that stays zero takes no memory."""
    if value > 0.0:
        write_signed(plant, row, value)


@inlined
def write_signed(plant: Plant, row: int, value: float) -> None:
    """Adds, since the primitives of one component share their channels."""
    if row >= plant.control.first_kept_row:
        position = row * plant.control.period_steps + plant.control.step
        plant.outputs[position] += value
        # A large plant has more rows than the processor can follow by itself.
        prefetch(plant.outputs, position + _STEPS_AHEAD)


@inlined
def part(pool: Pool, limit_kw: float) -> float:
    """One member's part of what its pool carried."""
    if pool.used_kw <= 0.0:
        return 0.0
    if limit_kw >= pool.limit_kw:
        return min(pool.used_kw, limit_kw)
    return limit_kw * min(pool.used_kw / pool.limit_kw, 1.0)
