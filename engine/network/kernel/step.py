"""The step: open, commit, transfer in merit order, share, and book.

Which units run depends on the flows and the flows on them, so a step is made of *trials* (see `commitment.py`). The
minimum loads of links, full ties, recovered heat and the grid's formers may then each ask for another *pass*.
"""

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import with_short_loops
from .access import read_inputs
from .arrangement import arrange
from .bands import close_bands, open_bands, release_planned_unit, watch_plan
from .commitment import begin_search, conclude, judge, note_loads, open_rules
from .compiling import compiled, inlined, program
from .curves import find_slopes
from .flows.ties import find_tie_flows, split_overloaded_ties
from .flows.transfers import transfer
from .forming import book_forming, call_former, darken
from .heat import adjust_heat, ask_for_relief, note_recovered_heat, offer_heat, take_relief
from .holding_back import hold_back_stores, note_recovery
from .links import adjust_links, book_links, offer_links, open_links
from .ports import any_unserved, book_ports, open_ports
from .renewable_cap import cap_renewables, reallot_cap, release_renewables
from .reserve import try_reserve
from .sharing import load_units, share_among_batteries
from .starting import may_hide_full_ties, note_waiting, recall_waiting
from .state.addressing import plant_at
from .state.records import HEAT_STAGE, LOADS_STAGE, NONE, OPEN_POOL, SURPLUS_STAGE
from .state.tables import Plant
from .stores import book_stores, open_stores
from .systems import take_turns
from .units import book_units, offer_units, open_units, withdraw_units


@inlined
def _clear_flows(plant: Plant) -> None:
    control, pools = plant.control, plant.pools
    for pool in pools[OPEN_POOL + 1 : len(pools)]:
        pool.room_kw, pool.used_kw = pool.limit_kw - pool.withheld_kw, 0.0
    pools[OPEN_POOL].room_kw = np.inf
    if control.holds_back:
        for store in plant.stores:
            pools[store.discharge_pool].room_kw -= store.held_back_kw
    for link in plant.links:
        link.drawn_kw, link.given_kw, link.overload = link.forced_in_kw, link.forced_out_kw, 0.0


@inlined
def _sheds_critical_load(plant: Plant) -> bool:
    rank, is_short = plant.ranks[plant.control.critical_rank], False
    for number in plant.ranked_pools[rank.first : rank.end]:
        is_short |= plant.pools[number].room_kw > plant.control.tolerance_kw
    return is_short


@inlined
def _serve_loads(plant: Plant) -> None:
    """Critical loads go first only if they would otherwise be short, since that can send power a long way round."""
    control = plant.control
    is_joint = control.move_count > control.end_move
    while True:
        _clear_flows(plant)
        first, end = (control.end_move, control.move_count) if is_joint else (0, control.reserve_move)
        transfer(plant, first, end, LOADS_STAGE)
        if not (is_joint and _sheds_critical_load(plant)):
            return
        is_joint = False


@inlined
def _try_loads(plant: Plant) -> None:
    control = plant.control
    for system in plant.systems[0 : control.system_count]:
        offer_units(plant, system)
    control.tie_overloaded, control.reserve_short_kw = 0, 0.0
    _serve_loads(plant)
    if control.is_searching:
        note_loads(plant)
    if control.has_link_rules:
        for link in plant.links:
            link.serves_demand = link.given_kw > control.tolerance_kw
    if control.wants_reserve:
        try_reserve(plant)


@inlined
def _place_surplus(plant: Plant) -> None:
    control = plant.control
    if control.withholds and control.renewable_cap < 1.0:
        release_renewables(plant)
    if control.has_relief:
        ask_for_relief(plant)
    transfer(plant, control.surplus_move, control.heat_move, SURPLUS_STAGE)
    if control.has_relief:
        take_relief(plant)
    if control.has_long_boards and len(plant.stores) > 1:
        share_among_batteries(plant)
    for system in plant.systems[0 : control.system_count]:
        load_units(plant, system)


@inlined
def _would_overload_ties(plant: Plant) -> bool:
    may_hide = False
    for system in plant.systems[0 : plant.control.system_count]:
        may_hide |= not system.is_settled and may_hide_full_ties(plant, system)
    if may_hide:
        find_tie_flows(plant, True)
    return may_hide and plant.control.tie_overloaded != 0


@inlined
def _make_pass(plant: Plant) -> None:
    control = plant.control
    if control.has_link_rules:
        offer_links(plant)
    if control.recovery_steps > 1.0:
        hold_back_stores(plant)
    begin_search(plant)
    while True:
        _try_loads(plant)
        if not control.is_searching or judge(plant):
            _place_surplus(plant)
            if not control.is_searching or _would_overload_ties(plant) or conclude(plant):
                return
        withdraw_units(plant)


@compiled
def _rearrange(plant: Plant) -> None:
    arrange(plant)
    take_turns(plant)
    recall_waiting(plant)
    for place in plant.places:
        place.least_sets, place.covers_largest, place.largest_unit = 0, 0, NONE


@inlined
def _open(plant: Plant) -> None:
    control = plant.control
    control.has_changed = has_new_inputs = read_inputs(plant) | control.needs_arranging
    open_ports(plant)
    open_stores(plant)
    open_links(plant)
    if control.needs_arranging | control.stops_at_unserved | control.times_units | has_new_inputs & control.units_vary:
        open_units(plant)
    if has_new_inputs:
        open_rules(plant)
    control.turns_due_s -= control.step_s
    if control.needs_arranging:
        _rearrange(plant)
    elif control.turns_due_s <= 0.0:
        take_turns(plant)
    if control.planned:
        open_bands(plant)
    if not control.is_always_formed:
        darken(plant)
    if control.renewable_cap < 1.0:
        cap_renewables(plant)


@inlined
def _adjust(plant: Plant) -> bool:
    """Make one change that the last pass calls for, and return whether there was one."""
    control = plant.control
    if control.has_link_rules and adjust_links(plant):
        return True
    if control.withholds and control.renewable_cap < 1.0 and control.node_count > 1 and reallot_cap(plant):
        return True
    if control.planned and release_planned_unit(plant):
        return True
    if control.recovers_heat and control.heat_acts_on_power and adjust_heat(plant):
        return True
    return control.keeps_former_online != 0 and not control.is_always_formed and call_former(plant)


@inlined
def _dispatch(plant: Plant) -> None:
    control = plant.control
    control.heat_passes = 0
    while True:
        _make_pass(plant)
        if control.tie_count:
            find_tie_flows(plant, True)
        if control.tie_overloaded:
            split_overloaded_ties(plant)
            _rearrange(plant)
        elif not _adjust(plant):
            break
        withdraw_units(plant)
    if control.heat_move < control.end_move:
        offer_heat(plant, 1.0, False)
        transfer(plant, control.heat_move, control.end_move, HEAT_STAGE)
    if control.recovers_heat:
        note_recovered_heat(plant)


@inlined
def _is_repeat(plant: Plant) -> bool:
    """Whether the last step's dispatch stands, as it does for most of a ship's night or passage."""
    control = plant.control
    # Where unlike units vie with each other, their hours break ties.
    is_fresh = control.has_changed | control.units_changed | control.has_unlike_rivals | control.stops_at_unserved
    control.steady_steps = 1 if is_fresh else control.steady_steps + 1
    return control.steady_steps > control.steps_until_steady


@inlined
def _book(plant: Plant) -> None:
    control = plant.control
    if control.planned:
        close_bands(plant)
    if not control.is_always_formed:
        book_forming(plant)
    if control.recovery_steps > control.bridging_steps:
        note_recovery(plant)
    for system in plant.systems[0 : control.system_count]:
        if system.puts_off_changeover or system.waited_s:
            note_waiting(plant, system)
    book_ports(plant)
    book_units(plant)
    book_stores(plant)
    book_links(plant)
    if control.planned:
        watch_plan(plant)
    for bus in plant.buses:
        bus.error_kwh += abs(bus.net_kw) * control.step_h
        bus.net_kw = 0.0
    for pool in plant.pools[OPEN_POOL + 1 : len(plant.pools)]:
        pool.limit_kw = 0.0
    if control.withholds:
        for pool in plant.pools:
            pool.withheld_kw = 0.0
    if control.keeps_former_online:
        for place in plant.places:
            place.wants_former = 0
    if control.reserve_short_kw > 10.0 * control.tolerance_kw:
        control.reserve_short_kwh += control.reserve_short_kw * control.step_h
        control.reserve_short_hours += control.step_h
    control.withholds = 0


@with_short_loops
@program
def advance(plants: NDArray[np.int64], steps: int) -> None:
    """Take every design `steps` further, or to its alarm. Past the period's end it goes on from the start.

    Each of `plants` is the address of one design's row of tables. The output series start as zeros.
    """
    for address in plants:
        plant: Plant = plant_at(address)
        control = plant.control
        control.needs_arranging, control.alarm, plant.factors[0] = 1, 0, 1.0
        find_slopes(plant)
        for _ in range(0 if control.stopped else steps):
            _open(plant)
            if _is_repeat(plant):
                for system in plant.systems[0 : control.system_count]:
                    offer_units(plant, system)
            else:
                _dispatch(plant)
            _book(plant)
            # Each unit was limited to all the fuel that is left, so together they may have burnt more than that.
            if control.stops_at_unserved and (any_unserved(plant) or control.fuel_left_kg < -1e-9):
                control.stopped = 1
                break
            control.step = control.step + 1 if control.step + 1 < control.period_steps else 0
            control.steps_done += 1
            if control.alarm:
                break
