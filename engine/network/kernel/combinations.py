"""Choosing the combination of a system's units that meets what the trials have shown so far, at the least cost.

Units of a lower priority number than the one at which the need is met are PREFERRED, and run. Those at it are ELIGIBLE,
and every combination of them is costed. Equal units are counted, not told apart.
"""

import math

from .compiling import compiled, inlined
from .state.equipment import UnitRecord
from .state.records import NONE
from .state.tables import Plant
from .state.workspace import ELIGIBLE, HELD, MOST_COMBINATIONS, PREFERRED, UNAVAILABLE, WAITING, Choice, System
from .units import fuel_kg_per_h

_LEFT_TO_CHOOSE = 4
"""Where there are more combinations, the cheapest units run outright until about this many more would do."""
_START_SPREAD_H = 4.0
"""When some unit must start, its start cost is set against this much running."""
_UNTRIED = 1.003
"""A combination that has not been tried must promise this much more than one that has."""
_OUT_OF_TURN = 1.005
"""Equal units on either side of a cable take turns too, unless its loss costs more than this."""
_STORING_LOSS = 0.15
"""An assumption: what a battery gives because a full link holds the units back costs this much more than their own."""
_MOST_COMPARISONS = 32
_SAME_COST = 1e-9
_FEWER_UNITS = 1e-7
"""Of two combinations that cost the same, the one with fewer units wins."""
_CHEAPEST, _CHEAPEST_TO_START, _NO_START = range(3)


@inlined
def _count_in(plant: Plant, system: System, unit: UnitRecord) -> None:
    system.count += 1
    system.capacity_kw += unit.high_kw
    system.cut_off_capacity_kw += unit.high_kw if unit.is_cut_off else 0.0
    system.minimum_kw += unit.low_kw
    if plant.places[unit.island].covers_largest:
        system.largest_kw = max(system.largest_kw, unit.high_kw)


@inlined
def _clear_sums(system: System) -> None:
    system.count, system.capacity_kw, system.minimum_kw, system.largest_kw = 0, 0.0, 0.0, 0.0
    system.cut_off_capacity_kw = 0.0


@compiled
def add_up(plant: Plant, system: System) -> None:
    _clear_sums(system)
    for number in plant.unit_order[system.first : system.end]:
        if plant.units[number].committed:
            _count_in(plant, system, plant.units[number])


@compiled
def _has_least_sets(plant: Plant, system: System) -> bool:
    units, places, members = plant.units, plant.places, plant.unit_order[system.first : system.end]
    for number in members:
        places[units[number].island].count = 0
    for number in members:
        places[units[number].island].count += units[number].committed
    enough = True
    for number in members:
        unit, island = units[number], places[units[number].island]
        enough &= unit.committed != 0 or unit.duty < ELIGIBLE or island.count >= island.least_sets
    return enough


@inlined
def suffices(plant: Plant, system: System) -> bool:
    """Whether the sums meet the needs. Where the units are on several nodes, only a trial can confirm that."""
    capacity_kw = system.capacity_kw + plant.control.tolerance_kw
    if capacity_kw < system.need_kw or capacity_kw - system.largest_kw < system.firm_kw:
        return False
    if not system.is_compact:
        return system.least_sets == 0 or _has_least_sets(plant, system)
    is_kept = capacity_kw >= min(system.keep_kw, system.running_kw)
    return is_kept and capacity_kw * plant.control.start_load >= system.need_kw and system.count >= system.least_sets


@inlined
def _expected_kw(plant: Plant, system: System, spared_kw: float) -> float:
    if not system.has_target:
        return system.need_kw
    return max(system.need_kw, min(system.gross_kw - spared_kw, plant.control.target_load * system.capacity_kw))


@inlined
def cost_per_h(plant: Plant, unit: UnitRecord, output_kw: float) -> float:
    return fuel_kg_per_h(plant, unit, output_kw) * unit.cost_per_kg + unit.cost_per_h


@compiled
def _estimated_cost_per_h(plant: Plant, system: System, load_kw: float) -> float:
    """With the load shared in proportion to the ratings, and no unit below its minimum."""
    units, members = plant.units, plant.unit_order[system.first : system.end]
    share, last_share = load_kw / system.capacity_kw if system.count else 0.0, math.inf
    while share < last_share and system.minimum_kw > 0.0:
        free_kw, rating_kw, last_share = load_kw, 0.0, share
        for number in members:
            unit = units[number]
            if unit.committed and share * unit.high_kw < unit.low_kw:
                free_kw -= unit.low_kw
            elif unit.committed:
                rating_kw += unit.high_kw
        if free_kw < load_kw:
            share = free_kw / rating_kw if rating_kw > 0.0 else 0.0
    cost = 0.0
    for number in members:
        unit = units[number]
        if unit.committed:
            cost += cost_per_h(plant, unit, min(max(share * unit.high_kw, unit.low_kw), unit.high_kw))
    return cost


@compiled
def cost_for_the_load(plant: Plant, system: System) -> float:
    """Of the units just tried. What they give to the batteries is no cost of this step's load."""
    load_kw = blocked_kw = _expected_kw(plant, system, 0.0)
    for number in plant.unit_order[system.first : system.end]:
        blocked_kw -= plant.units[number].load_kw
    cost = _estimated_cost_per_h(plant, system, load_kw)
    return cost * (1.0 + _STORING_LOSS * blocked_kw / load_kw) if blocked_kw > plant.control.tolerance_kw else cost


@compiled
def _least_cost_per_h(plant: Plant, system: System) -> float:
    """Unequal units on several nodes may not share evenly. At best, the cheapest further kWh is given first."""
    if system.has_target:
        # At best, they stand where nothing is lost on the way.
        return _estimated_cost_per_h(plant, system, _expected_kw(plant, system, system.loss_kw))
    units, members = plant.units, plant.unit_order[system.first : system.end]
    first, is_even, is_one_model = NONE, True, True
    for number in members:
        if units[number].committed:
            first = number if first == NONE else first
            is_even &= units[number].node == units[first].node
            is_one_model &= units[number].model == units[first].model
    if is_even or is_one_model:
        return math.inf
    cost = 0.0
    for number in members:
        unit, left_kw = units[number], system.need_kw - system.minimum_kw
        if unit.committed:
            for other_number in members:
                other = units[other_number]
                is_level = other.marginal_cost == unit.marginal_cost and other.name_rank < unit.name_rank
                if other.committed and (other.marginal_cost < unit.marginal_cost or is_level):
                    left_kw -= other.high_kw - other.low_kw
            cost += cost_per_h(plant, unit, min(unit.low_kw + max(left_kw, 0.0), unit.high_kw))
    return cost


@compiled
def _list_candidates(plant: Plant, system: System) -> int:
    """The eligible units, all stopped. Of a large plant the cheapest run outright, and the dearest are left out."""
    units, candidates = plant.units, plant.candidates
    count = 0
    for number in plant.unit_order[system.first : system.end]:
        if units[number].duty == ELIGIBLE:
            units[number].committed, candidates[count] = 0, number
            count += 1
    first = 0
    while True:
        combinations, size, end = 1, 1, first
        while end < count:
            if end > first and units[candidates[end]].group != units[candidates[end - 1]].group:
                combinations, size = combinations * size, 1
            if combinations * (size + 1) > MOST_COMBINATIONS:
                break
            size, end = size + 1, end + 1
        if end == count:
            break
        add_up(plant, system)
        for number in candidates[first : first + _LEFT_TO_CHOOSE]:
            _count_in(plant, system, units[number])
        if suffices(plant, system):
            break
        units[candidates[first]].committed = 1
        first += 1
    for position in range(end - first):
        candidates[position] = candidates[first + position]
    return end - first


@compiled
def _next_combination(plant: Plant, count: int) -> bool:
    """Count on like an odometer whose wheels are the groups. False once it has come round to none."""
    units, candidates, group_first = plant.units, plant.candidates, 0
    for position in range(count):
        unit = units[candidates[position]]
        if not unit.committed:
            unit.committed = 1
            return True
        if position + 1 == count or units[candidates[position + 1]].group != unit.group:
            for number in candidates[group_first : position + 1]:
                units[number].committed = 0
            group_first = position + 1
    return False


@compiled
def _consider(best: Choice, combination: int, cost: float, wear_s: float, start_cost: float) -> None:
    is_same = cost <= best.cost_per_h * (1.0 + _SAME_COST)
    if cost < best.cost_per_h * (1.0 - _SAME_COST) or (is_same and wear_s < best.wear_s):
        best.combination, best.cost_per_h, best.wear_s, best.start_cost = combination, cost, wear_s, start_cost


@compiled
def _is_out_of_turn(plant: Plant, system: System) -> bool:
    """Whether a unit runs while an equal on another node, whose turn it is, stands still."""
    model, running_s, stopped_s, found = NONE, -math.inf, math.inf, False
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        if unit.duty == ELIGIBLE:
            if unit.model != model:
                model, running_s, stopped_s = unit.model, -math.inf, math.inf
            if unit.committed:
                running_s = max(running_s, unit.wear_s)
            else:
                stopped_s = min(stopped_s, unit.wear_s)
            found |= running_s > stopped_s
    return found


@compiled
def _weigh(plant: Plant, system: System, combination: int, cost: float) -> None:
    wear_s = start_cost = 0.0
    starts = False
    for number in plant.unit_order[system.first : system.end]:
        unit = plant.units[number]
        if unit.committed:
            wear_s += unit.wear_s / system.count
            if unit.duty == ELIGIBLE and not unit.running and not unit.called_s:
                starts, start_cost = True, start_cost + unit.start_cost
    cost *= 1.0 + _FEWER_UNITS * system.count
    if system.remembers and _is_out_of_turn(plant, system):
        cost *= _OUT_OF_TURN
    _consider(plant.best[_CHEAPEST], combination, cost, wear_s, start_cost)
    _consider(plant.best[_CHEAPEST_TO_START], combination, cost + start_cost / _START_SPREAD_H, wear_s, start_cost)
    if not starts:
        _consider(plant.best[_NO_START], combination, cost, wear_s, start_cost)


@compiled
def _decide(plant: Plant, system: System) -> int:
    """Where the running units would do, a cheaper way must last a while, and have saved its start cost."""
    control, cheapest, no_start = plant.control, plant.best[_CHEAPEST], plant.best[_NO_START]
    system.puts_off_changeover, system.must_start = 0, no_start.combination == NONE
    if no_start.combination == NONE:
        return plant.best[_CHEAPEST_TO_START].combination
    if no_start.combination != cheapest.combination:
        system.saving_per_h = max(no_start.cost_per_h - cheapest.cost_per_h, 0.0)
        is_paid = system.forgone_cost + system.saving_per_h * control.step_h >= cheapest.start_cost
        system.puts_off_changeover = not is_paid or system.waited_s + control.step_s <= control.changeover_s
    return no_start.combination if system.puts_off_changeover else cheapest.combination


@compiled
def _choose_cheapest(plant: Plant, system: System, known_from: int) -> None:
    """If no combination will do, all the eligible units run."""
    count, combination = _list_candidates(plant, system), 0
    for best in plant.best:
        best.combination, best.cost_per_h = NONE, math.inf
    while True:
        add_up(plant, system)
        cost = plant.known_costs[known_from + combination] if system.remembers else math.nan
        if math.isnan(cost) and system.cut_off_capacity_kw + plant.control.tolerance_kw < system.cut_off_kw:
            cost = plant.known_costs[known_from + combination] = math.inf
        if math.isnan(cost) and suffices(plant, system) and system.comparisons < _MOST_COMPARISONS:
            cost = _estimated_cost_per_h(plant, system, _expected_kw(plant, system, 0.0))
            if system.comparisons:
                cost = _UNTRIED * min(cost, _least_cost_per_h(plant, system))
        if cost < math.inf:
            _weigh(plant, system, combination, cost)
        if not _next_combination(plant, count):
            break
        combination += 1
    chosen, system.cut_off_kw = _decide(plant, system), 0.0
    system.combination = combination if chosen == NONE else chosen
    for _ in range(system.combination):
        _next_combination(plant, count)
    if chosen == NONE:
        for number in plant.unit_order[system.first : system.end]:
            plant.units[number].committed |= plant.units[number].duty == ELIGIBLE
    add_up(plant, system)


@inlined
def _fewest_are_cheapest(plant: Plant, system: System) -> bool:
    """One more of several equal units can save something only where the others would run beyond their best load."""
    unit = plant.units[plant.unit_order[system.first]]
    count = max(system.count, unit.gainful_count - 1)
    return system.is_one_group != 0 and _expected_kw(plant, system, 0.0) <= count * unit.best_load_kw


@compiled
def _stop_needless(plant: Plant, system: System) -> None:
    """A preferred unit stops if the others can do without it, and their minimum loads leave it nothing to do."""
    for position in range(system.end - 1, system.first - 1, -1):
        unit = plant.units[plant.unit_order[position]]
        if unit.duty == PREFERRED and system.minimum_kw > _expected_kw(plant, system, 0.0) + plant.control.tolerance_kw:
            unit.committed = 0
            add_up(plant, system)
            if not suffices(plant, system):
                unit.committed = 1
                add_up(plant, system)


@compiled
def forget_costs(plant: Plant, system_number: int) -> None:
    for position in range(plant.systems[system_number].combinations):
        plant.known_costs[MOST_COMBINATIONS * system_number + position] = math.nan
    plant.systems[system_number].comparisons = 0


@compiled
def propose(plant: Plant, system_number: int) -> None:
    """Commit units in their order until they suffice, then see whether others of the last priority cost less."""
    system, units = plant.systems[system_number], plant.units
    members, is_compact = plant.unit_order[system.first : system.end], system.is_compact
    _clear_sums(system)
    for number in members:
        unit = units[number]
        unit.committed = unit.duty >= (HELD if is_compact else PREFERRED)
        if unit.committed:
            _count_in(plant, system, unit)
    has_rivals, first_priority, system.puts_off_changeover = system.remembers != 0, math.inf, 0
    system.must_start = 0
    if is_compact:
        system.priority = -math.inf
    for number in members:
        unit = units[number]
        if unit.duty == ELIGIBLE or (is_compact and UNAVAILABLE < unit.duty < HELD):
            if suffices(plant, system):
                break
            unit.committed, has_rivals = 1, unit.has_rivals != 0 or system.remembers != 0
            system.priority, first_priority = unit.priority, min(first_priority, unit.priority)
            _count_in(plant, system, unit)
    has_rivals = has_rivals and not _fewest_are_cheapest(plant, system)
    if is_compact and (has_rivals or first_priority < system.priority):
        for number in members:
            unit = units[number]
            if UNAVAILABLE < unit.duty < HELD:
                is_later = unit.priority > system.priority
                unit.duty = PREFERRED if unit.priority < system.priority else WAITING if is_later else ELIGIBLE
    if has_rivals:
        _choose_cheapest(plant, system, MOST_COMBINATIONS * system_number)
    if system.count > 1 and system.minimum_kw > system.need_kw and (first_priority < system.priority or not is_compact):
        _stop_needless(plant, system)
