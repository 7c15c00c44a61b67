"""The moments of a run than which no other is worse in every respect."""

from .....core.arrays import Floats, Integers
from .....core.compiled import compiled, entry_point

_ROUNDING = 1e-9


@entry_point
def worst_rows(columns: Floats, front: Floats, rows: Integers) -> int:
    """A state is a value of each of the `columns`, and lower is worse.

    Fills `front` with such states and `rows` with their positions, and returns their number. Once `front` is full, a
    new state is merged with the nearest by taking the worse of each value, which is safe.
    """
    count, latest = 0, 0
    for row in range(columns.shape[1]):
        state = columns[:, row]
        if latest < count and _is_no_better(front[latest], state):
            continue
        for latest in range(count + 1):
            if latest == count or _is_no_better(front[latest], state):
                break
        if latest < count:
            continue
        kept = 0
        for other in range(count):
            if not _is_no_better(state, front[other]):
                rows[kept] = rows[other]
                for column in range(len(state)):
                    front[kept, column] = front[other, column]
                kept += 1
        is_full = kept == len(front)
        latest = _nearest(front, state) if is_full else kept
        for column in range(len(state)):
            front[latest, column] = min(front[latest, column], state[column]) if is_full else state[column]
        rows[latest], count = row, min(kept + 1, len(front))
    return count


@compiled
def _is_no_better(one: Floats, other: Floats) -> bool:
    for column in range(len(one)):  # noqa: SIM110 (numba compiles no generators)
        if one[column] > other[column] + _ROUNDING * abs(other[column]):
            return False
    return True


@compiled
def _nearest(front: Floats, state: Floats) -> int:
    nearest, least = 0, 1e300
    for other in range(len(front)):
        distance = 0.0
        for column in range(len(state)):
            distance += abs(front[other, column] - state[column])
        if distance < least:
            nearest, least = other, distance
    return nearest
