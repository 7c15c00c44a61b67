"""These records and those of `equipment.py` hold a run's whole state, so that it can stop and go on at any step.

Each class declares one NumPy record. Fields named after a bus, a pool or a link hold its number. A `*profile` is a row
of the input series and a `*_row` one of the output series; either may be `NONE`. Every field is eight bytes wide, so
that a batch of designs can be patched word by word.
"""

from functools import cache
from typing import Any

import numpy as np

Flag = int
Counts = Any
"""A count for each reason code."""

NONE = -1

FOR_LOAD, FOR_EMPTY_STORES, FOR_HIGH_LOAD, FOR_RESERVE, FOR_LEAST_SETS, FOR_ALWAYS_ON = range(1, 7)
FOR_ECONOMY, FOR_ROTATION, FOR_GRID_FORMING, FOR_PLAN = range(7, 11)
AS_NOT_NEEDED, AS_CHARGED, AS_REPLACED, AS_RELIEVED, AS_UNAVAILABLE = range(1, 6)
_REASON_CODES = 11

REVERSALS = 128
"""How many open cycles the rainflow count remembers."""

IDLE_POOL, OPEN_POOL = 0, 1
"""The first stands in for a pool that a primitive has no use for, and is only ever given zero. The second always has
room, and stands in for a rank whose pools lie on several nodes."""

# The ways of a transfer: what kinds of link it may take. One direction of a link is of one of the first eight kinds.
SAME_MEDIUM, FUEL_CELL, ELECTROLYSER, ONLY_WAY_OUT, HEAT_ENGINE = 1, 2, 4, 8, 16
HEATER_FIRST, HEATER_BACKUP, HEATER_SURPLUS = 32, 64, 128
AGAINST_FLOW = 256
"""It may lessen the present flow on any link, which reroutes an earlier transfer."""
# What a closed link joins its two buses into. Each is part of the next.
NODE, BOARD, ISLAND, SYSTEM = 512, 1024, 2048, 4096
BETTER_FEED = 8192
"""For the moment, an arc that feeds a node with less loss than another does."""

# What a pool is to the commitment of units.
OTHER, LOAD, BEFORE_UNITS, AFTER_UNITS = range(4)

# Whose power a band of a plan takes.
OF_PORT, OF_DISCHARGE, OF_CHARGE = range(3)


@cache
def dtype_of(record: type) -> np.dtype[np.void]:
    formats: dict[Any, Any] = {int: np.int64, float: np.float64, Counts: (np.float64, _REASON_CODES)}
    return np.dtype([(name, formats[kind]) for name, kind in record.__annotations__.items()], align=True)


class Control:
    """The settings and the progress of one design's run."""

    step: int  # the column of the series that comes next
    steps_done: int
    period_steps: int
    step_s: int
    step_h: float
    tolerance_kw: float  # less than this is rounding
    keeps_series: Flag
    first_kept_row: int  # zero, or beyond every row if no series are kept
    stopped: Flag  # for good, at unserved load
    alarm: Flag  # the last step left the plan
    stops_at_unserved: Flag  # an outage run
    fuel_left_kg: float

    # Power management: see `primitives.Management`.
    target_load: float
    stays_for_load: Flag
    charge_to_soc: float
    start_load: float
    stop_load: float
    start_delay_s: int
    mode_change_profile: int
    stop_delay_s: int
    changeover_s: int
    rotation_s: float
    bridging_steps: float  # a battery must last this long while a unit starts
    recovery_steps: float  # and this long before the units that started for it stop
    needs_former: Flag
    keeps_former_online: Flag
    renewable_cap: float
    planned: Flag

    # What the plant has, so that a step can skip the rest.
    has_reserve: Flag
    always_wants_reserve: Flag
    units_vary: Flag  # with a profile
    times_units: Flag  # their limits or duties also change with what has gone before
    steps_until_steady: int  # how many make the next step a repeat of them
    heeds_levels: Flag  # the commitment depends on the stores' levels, and not only on their limits
    has_link_rules: Flag
    recovers_heat: Flag
    heat_acts_on_power: Flag  # through heaters or heat engines
    has_relief: Flag
    joins_loads: Flag  # which loads are served first could send power further than it need go
    critical_rank: int
    load_rank: int

    # The present arrangement of the network, which `arrangement.py` works out.
    needs_arranging: Flag
    node_count: int
    system_count: int
    shared_count: int  # of pools that share a node with another of their rank
    counted_count: int  # of pools that have a role in the commitment
    tie_count: int  # of ties within nodes, without those that close a ring
    has_rings: Flag
    has_unlike_rivals: Flag  # in some system, units that are not interchangeable vie with each other
    is_radial: Flag  # there is one path between any two nodes, and the table of hops has it
    has_detours: Flag  # it has loads on several of three or more nodes, and load sharing does not reach them all
    has_long_boards: Flag  # of more than one node
    is_always_formed: Flag
    any_unit_forms_all: Flag
    reserve_move: int  # the first move of each stage after the loads
    surplus_move: int
    heat_move: int
    end_move: int
    move_count: int  # those from `end_move` on serve the loads again, with no regard to which are critical

    # Within a step.
    has_changed: Flag  # something that the dispatch depends on differs from the last step
    steady_steps: int  # dispatched in a row with nothing changed, and no unit starting or stopping
    units_changed: Flag  # in their limits, their order or their rules, since the last search
    turns_due_s: float  # until the order of equal units can change
    wants_reserve: Flag
    is_searching: Flag  # the units of some system are not settled
    withholds: Flag  # some pool has `withheld_kw`
    holds_back: Flag  # some store has `held_back_kw`
    tie_overloaded: Flag
    heat_passes: int  # since the units last changed
    heat_offered_kw: float  # in the last pass
    heat_found_kw: float
    reserve_short_kw: float

    is_search_cut_short: Flag  # at some step, there were too many units to compare them all
    reserve_short_kwh: float
    reserve_short_hours: float


class RuleRecord:
    """See `primitives.Rule`."""

    bus: int
    profile: int
    least_sets: int
    cover_largest: Flag
    reserve_pool: int
    reserve_kw: float
    is_active: Flag


class Bus:
    is_ac: Flag
    net_kw: float  # what enters less what leaves, as the step is booked
    error_kwh: float
    dark_hours: float  # with load, and nothing that could form the grid
    unformed_hours: float  # with load served, and nothing running that forms it


class Pool:
    """The supplies or the demands of one rank on one bus. What it carries is shared in proportion to their limits."""

    bus: int
    sign: float  # +1 a supply, -1 a demand
    role: int  # OTHER, LOAD, BEFORE_UNITS or AFTER_UNITS
    is_store: Flag
    is_reserve: Flag
    is_electric: Flag  # or on a shaft
    is_renewable: Flag
    is_traded: Flag  # power that is bought or exported
    charges: Flag  # a source that comes before the units, and may charge batteries
    stages: int  # a bit for each stage in which its rank takes part
    relieves: int  # the supply whose use this demand stands for, or IDLE_POOL

    node: int
    system: int
    lead: int  # the pool that is dispatched for all of this rank on this node
    is_shared: Flag

    limit_kw: float
    withheld_kw: float  # from the loads: in the dark, or above the renewable cap
    room_kw: float
    used_kw: float
    own_room_kw: float  # while the lead acts for it
    own_used_kw: float
    node_room_kw: float  # of a lead: the room of all that it acts for
    saved_room_kw: float  # while the reserve is tried
    saved_used_kw: float
    called_kw: float  # of a standby lead, what no unit has been named for yet; of a demand, what its path would take
    first_arc: int  # of that path

    # Under the renewable cap.
    unused_kw: float  # of its allowance
    spare_kw: float
    asked_kw: float
    yields: int  # how often it has given some up in this step


class Band:
    """The part of a port's or a store's power that a plan puts in another pool. A member's bands follow each other."""

    of: int  # OF_PORT, OF_DISCHARGE or OF_CHARGE
    member: int
    pool: int
    profile: int  # the power or the level up to which this band and those before it reach
    is_alarming: Flag  # power beyond this band raises the alarm
    is_last: Flag  # nothing is offered or asked for beyond it
    limit_kw: float


class Point:
    x: float
    y: float
    slope: float  # towards the next point
    inverse_slope: float


class Rank:
    """Its pools are `first:end` of the ranked pools."""

    first: int
    end: int
    is_spread: Flag  # a supply of power on several buses
    evens_out: Flag  # its pools share in proportion across a board, as batteries do


class Transfer:
    """One entry of the merit order."""

    supply: int  # a rank
    demand: int
    ways: int
    stage: int


LOADS_STAGE, RESERVE_STAGE, SURPLUS_STAGE, HEAT_STAGE = range(4)
