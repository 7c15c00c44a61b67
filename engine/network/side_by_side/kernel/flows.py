"""Curves, and the moves between pools. See `curves.py` and `flows/` of the general kernel."""

from ....core.compiled import inlined
from .lanes import FORWARD, ON_ONE_BUS, Block, LinkLanes, MoveLanes, PoolLanes, Vector
from .vectors import in_any, where

_ALL_OF_IT = 1.0 - 1e-14


@inlined
def find_slopes(block: Block) -> None:
    for number in range(len(block.curves) - 1):
        left, right = block.curves[number], block.curves[number + 1]
        left.slope = (right.y - left.y) / (right.x - left.x)
        left.inverse_slope = (right.x - left.x) / (right.y - left.y)


@inlined
def y_at(block: Block, first: int, last: int, x: Vector) -> Vector:
    # Each design may be on another segment. Passing all of them is quicker than fetching each one's own.
    left_x, left_y, slope = block.curves[first].x, block.curves[first].y, block.curves[first].slope
    for point in block.curves[first + 1 : last]:
        is_past = point.x <= x
        left_x, left_y = where(is_past, point.x, left_x), where(is_past, point.y, left_y)
        slope = where(is_past, point.slope, slope)
    return left_y + (x - left_x) * slope


@inlined
def _x_at(block: Block, first: int, last: int, y: Vector) -> Vector:
    left_x, left_y, inverse_slope = block.curves[first].x, block.curves[first].y, block.curves[first].inverse_slope
    for point in block.curves[first + 1 : last]:
        is_past = point.y <= y
        left_x, left_y = where(is_past, point.x, left_x), where(is_past, point.y, left_y)
        inverse_slope = where(is_past, point.inverse_slope, inverse_slope)
    return left_x + (y - left_y) * inverse_slope


@inlined
def exit_for(block: Block, link: LinkLanes, entry_kw: Vector, is_wanted: Vector) -> Vector:
    """What leaves one end when `entry_kw` enters the other, for the designs in which that `is_wanted`."""
    if link.is_straight:
        return where(entry_kw >= 0.0, entry_kw * link.rated_efficiency, entry_kw / link.rated_efficiency)
    exit_kw = entry_kw
    if in_any(is_wanted & (entry_kw > 0.0)):
        exit_kw = y_at(block, link.first_point, link.last_point, entry_kw)
    if in_any(is_wanted & (entry_kw < 0.0)):
        exit_kw = where(entry_kw >= 0.0, exit_kw, -_x_at(block, link.first_point, link.last_point, -entry_kw))
    return exit_kw


@inlined
def _take(pool: PoolLanes, power_kw: Vector) -> None:
    pool.room_kw -= power_kw
    pool.used_kw += power_kw


@inlined
def _send_over_link(block: Block, move: MoveLanes, is_moving: Vector) -> None:
    link, supply, demand = block.links[0], block.pools[move.supply], block.pools[move.demand]
    is_forward = move.direction == FORWARD
    entry_kw, exit_kw = (link.drawn_kw, link.given_kw) if is_forward else (-link.given_kw, -link.drawn_kw)
    room_kw = link.rated_kw - exit_kw if move.is_open else -exit_kw
    is_moving = is_moving & (room_kw > block.control.tolerance_kw)
    arriving_kw = min(demand.room_kw, room_kw)
    asked_kw = -exit_for(block, link, -exit_kw - arriving_kw, is_moving) - entry_kw
    sent_kw = min(asked_kw, supply.room_kw)
    is_short = is_moving & (sent_kw < _ALL_OF_IT * asked_kw)
    arriving_kw = where(is_short, exit_for(block, link, entry_kw + sent_kw, is_short) - exit_kw, arriving_kw)
    arriving_kw = where(is_moving, arriving_kw, 0.0)
    entry_kw, exit_kw = entry_kw + where(is_moving, where(is_short, sent_kw, asked_kw), 0.0), exit_kw + arriving_kw
    link.drawn_kw, link.given_kw = (entry_kw, exit_kw) if is_forward else (-exit_kw, -entry_kw)
    _take(supply, where(is_moving, sent_kw, 0.0))
    _take(demand, arriving_kw)


@inlined
def transfer(block: Block) -> None:
    for pool in block.pools:
        pool.room_kw, pool.used_kw = pool.limit_kw, 0.0
    for link in block.links:
        link.drawn_kw = link.given_kw = 0.0
    for move in block.moves:
        supply, demand = block.pools[move.supply], block.pools[move.demand]
        moved_kw = min(supply.room_kw, demand.room_kw)
        is_moving = moved_kw > block.control.tolerance_kw
        if move.direction == ON_ONE_BUS:
            moved_kw = where(is_moving, moved_kw, 0.0)
            _take(supply, moved_kw)
            _take(demand, moved_kw)
        elif in_any(is_moving):
            _send_over_link(block, move, is_moving)


@inlined
def part(pool: PoolLanes, limit_kw: Vector) -> Vector:
    """One member's part of what its pool carried."""
    part_kw = min(pool.used_kw, limit_kw)
    if pool.members > 1:
        part_kw = where(limit_kw < pool.limit_kw, limit_kw * min(pool.used_kw / pool.limit_kw, 1.0), part_kw)
    return part_kw
