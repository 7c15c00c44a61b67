"""Piecewise-linear curves, and the flow on a link that follows one."""

from .compiling import compiled, inlined
from .state.equipment import LinkRecord
from .state.tables import Plant


@compiled
def find_slopes(plant: Plant) -> None:
    for number in range(len(plant.curves) - 1):
        left, right = plant.curves[number], plant.curves[number + 1]
        left.slope = (right.y - left.y) / (right.x - left.x)
        left.inverse_slope = (right.x - left.x) / (right.y - left.y)


@inlined
def y_at(plant: Plant, first: int, last: int, x: float) -> float:
    # The search makes the same number of rounds for every value, which lets it run without branches.
    curves, segments = plant.curves, last - first
    while segments > 1:
        half = segments >> 1
        first += half * (curves[first + half].x <= x)
        segments -= half
    left = curves[first]
    return left.y + (x - left.x) * left.slope


@inlined
def x_at(plant: Plant, first: int, last: int, y: float) -> float:
    curves, segments = plant.curves, last - first
    while segments > 1:
        half = segments >> 1
        first += half * (curves[first + half].y <= y)
        segments -= half
    left = curves[first]
    return left.x + (y - left.y) * left.inverse_slope


@inlined
def output_for(plant: Plant, link: LinkRecord, input_kw: float) -> float:
    if link.is_straight:
        return input_kw * (link.rated_efficiency * link.gain)
    return y_at(plant, link.first_point, link.last_point, input_kw * link.gain)


@inlined
def input_for(plant: Plant, link: LinkRecord, output_kw: float) -> float:
    if link.is_straight:
        return output_kw / (link.rated_efficiency * link.gain)
    input_kw = x_at(plant, link.first_point, link.last_point, output_kw)
    return input_kw if link.is_constant else input_kw / link.gain


@inlined
def exit_for(plant: Plant, link: LinkRecord, entry_kw: float) -> float:
    """What leaves one end when `entry_kw` enters the other. Below zero, the flow runs the other way."""
    return output_for(plant, link, entry_kw) if entry_kw >= 0.0 else -input_for(plant, link, -entry_kw)
