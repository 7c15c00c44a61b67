"""Reading inputs and writing outputs."""

from .compiling import inlined
from .records import NONE, Pool
from .tables import Plant


@inlined
def factor(plant: Plant, profile: int) -> float:
    """The value of an input series in this step, or 1 if there is none."""
    control = plant.control
    return 1.0 if profile == NONE else plant.profiles[profile * control.period_steps + control.step]


@inlined
def write(plant: Plant, row: int, value: float) -> None:
    """Adds, since the primitives of one component share their channels. A row that stays zero takes no memory."""
    if plant.control.keeps_series and row != NONE and value != 0.0:
        plant.outputs[row * plant.control.period_steps + plant.control.step] += value


@inlined
def part(pool: Pool, limit_kw: float) -> float:
    """One member's part of what its pool carried."""
    if pool.used_kw <= 0.0:
        return 0.0
    if limit_kw >= pool.limit_kw:
        return min(pool.used_kw, limit_kw)
    return limit_kw * min(pool.used_kw / pool.limit_kw, 1.0)
