"""The records of the equipment, which hold a run's whole state, so that it can stop and go on at any step.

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
    has_constant_units: Flag  # their limits never change, and nothing but `always_on` holds one
    steps_until_steady: int  # how many make the next step a repeat of them
    heeds_levels: Flag  # the commitment depends on the stores' levels, and not only on their limits
    has_link_rules: Flag
    recovers_heat: Flag
    heat_acts_on_power: Flag  # through heaters or heat engines
    has_relief: Flag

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
    has_long_boards: Flag  # of more than one node
    is_always_formed: Flag
    any_unit_forms_all: Flag
    reserve_move: int  # the first move of each stage after the loads
    surplus_move: int
    heat_move: int
    end_move: int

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
    heat_offered_kw: float  # in the last pass
    heat_found_kw: float
    reserve_short_kw: float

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


class Port:
    """A source or a sink."""

    bus: int
    sign: float  # +1 offers power to the bus, -1 asks for it
    power_kw: float
    profile: int  # multiplies `power_kw`
    largest_factor: float  # of the profile, where the port sets the size of the flows
    pool: int
    is_load: Flag
    forms_grid: Flag
    reserve_pool: int
    reserve_share: float
    heat_of_unit: int  # whose recovered heat it offers
    heat_of_link: int
    heat_share: float
    priced: Flag
    price_profile: int
    billing_profile: int
    flow_row: int
    limit_row: int
    short_row: int

    limit_kw: float  # offered or asked for in this step
    banded_kw: float  # the part of that which a plan has put in other pools
    band_flow_kw: float

    energy_kwh: float
    short_kwh: float  # curtailed or unserved
    short_hours: float
    peak_kw: float
    priced_kwh: float  # energy times the price profile
    billing_period: float  # the value of the billing profile in the present period
    period_peak_kw: float
    billed_kw: float  # the peaks of the billing periods, added up


class Pool:
    """The supplies or the demands of one rank on one bus. What it carries is shared in proportion to their limits."""

    bus: int
    sign: float  # +1 a supply, -1 a demand
    role: int  # OTHER, LOAD, BEFORE_UNITS or AFTER_UNITS
    is_store: Flag
    is_reserve: Flag
    is_electric: Flag  # or on a shaft
    is_renewable: Flag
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


class StoreRecord:
    """See `primitives.Store` and `primitives.Ageing`."""

    bus: int
    is_plain: Flag  # always there, with nothing kept back, no taper, no ageing and no load of its own
    is_battery: Flag
    is_ashore: Flag
    forms_grid: Flag
    discharge_pool: int
    charge_pool: int
    emergency_pool: int  # offers what it keeps back
    refill_pool: int  # asks for what it should keep back
    profile: int  # its availability
    kept_profile: int
    use_profile: int
    alarm_below_profile: int
    alarm_above_profile: int
    capacity_kwh: float
    floor_kwh: float
    ceiling_kwh: float
    kept_kwh: float
    charge_kw: float
    discharge_kw: float
    emergency_kw: float
    taper_from_share: float  # of the ceiling
    taper_end_share: float
    reserve_h: float
    discharge_efficiency: float
    kwh_per_charge_kw: float  # gained in a step, for each kW at the bus
    kwh_per_discharge_kw: float
    charge_kw_per_kwh: float  # their inverses
    discharge_kw_per_kwh: float
    retention: float  # over one step
    discharge_row: int
    charge_row: int
    level_row: int
    soc_row: int
    use_row: int
    unmet_row: int
    health_row: int

    level_kwh: float
    last_level_kwh: float
    charging: Flag  # in the last step
    last_discharge_kw: float
    recovering: Flag  # units have started for it, and it cannot yet take over for long
    started_at_kwh: float  # its usable energy when the last of them started
    uncounted_s: float  # for this much longer, what it has gained since then is not counted on
    can_charge_kw: float  # its limits in the four pools, in this step
    can_discharge_kw: float
    can_release_kw: float
    must_charge_kw: float
    held_back_kw: float  # the part of `can_discharge_kw` that the commitment does not count on
    band_flow_kw: float  # discharge less charge in the bands of a plan
    use_kw: float

    charged_kwh: float
    discharged_kwh: float
    loss_kwh: float
    used_kwh: float
    unmet_kwh: float
    unmet_hours: float
    usable_kwh_h: float  # the energy above the floor, integrated over time

    ages: Flag
    calendar_profile: int
    cycle_profile: int
    stress_first: int  # the first and the last point of each curve
    stress_last: int
    wear_first: int
    wear_last: int
    longest_life_h: float
    end_of_life_fade: float
    calendar_exponent: float
    calendar_rate: float
    calendar_temperature_factor: float
    cycle_exponent: float
    cycle_temperature_factor: float
    cycle_constant: float
    cycle_by_depth: float
    cycle_by_rate: float
    depth_power: float
    rate_power: float
    first_reversal: int  # where its stretch of the table of reversals begins
    reversals: int  # how many the rainflow count holds
    soc: float  # where the count has got to
    health: float
    calendar_wear: float
    cycle_wear: float
    age_h: float
    replacements: int


class UnitRecord:
    """See `primitives.Unit`."""

    bus: int
    rated_kw: float
    minimum_kw: float
    first_point: int  # of its fuel curve
    last_point: int
    cost_per_kg: float
    cost_per_h: float
    start_cost: float
    full_load_cost: float  # for each kWh
    marginal_cost: float  # for each kWh more, on average
    gainful_count: int  # so many of its kind at part load may cost less than one fewer
    priority: float
    model: int  # the same for equal units
    name_rank: int  # the last resort among equals, so that the order of the components does not matter
    profile: int  # its availability
    plan_profile: int
    always_on: Flag
    least_run_s: int
    least_stop_s: int
    hours_to_failure: float
    minimum_pool: int
    target_pool: int  # from the minimum to the load that the strategy or the plan aims at
    spare_pool: int  # from there to the rating
    standby_pool: int  # its rating, while it is stopped
    reserve_pool: int  # asks for its rating where its loss must be covered
    output_row: int
    dumped_row: int
    fuel_row: int
    running_row: int
    start_reason_row: int
    stop_reason_row: int

    node: int
    island: int
    group: int  # of units that are interchangeable
    has_rivals: Flag  # there is a choice to make among the units of its priority

    # Its state after the last step.
    running: Flag
    last_output_kw: float
    run_s: int  # since it started
    stop_s: int  # since it stopped
    called_s: int  # since it was called to start
    idle_s: int  # since it was last needed
    total_run_s: int
    waited_s: int  # for how long its system has put off a changeover
    forgone_cost: float  # and what that has cost

    # Within a step.
    high_kw: float
    low_kw: float
    target_kw: float
    wear_s: float  # its running time, less the head start of a running unit: equals start in this order
    required: int  # the reason for which it must run, or zero
    duty: int
    committed: Flag
    tried: Flag  # committed in the last trial
    chosen: Flag  # committed by the search, before the delays
    starting: Flag
    idling: Flag
    at_minimum: Flag
    start_reason: int
    stop_reason: int
    load_kw: float  # what the loads drew from it in the last trial, running or on standby
    called_kw: float  # and with the reserve
    output_kw: float
    shift_kw: float  # what load sharing added to its output
    share_kw: float  # its even share

    energy_kwh: float
    dumped_kwh: float
    fuel_kg: float
    hours: float
    starts: Counts
    stops: Counts


class LinkRecord:
    """See `primitives.Link`. `drawn_kw` leaves `from_bus` and `given_kw` enters `to_bus`, or back if negative."""

    from_bus: int
    to_bus: int
    first_point: int  # of its curve of output over input
    last_point: int
    rated_kw: float
    rated_efficiency: float
    is_straight: Flag  # that efficiency holds at every load
    length: float  # for the search of paths: a whole number that rises with the loss
    forward_kind: int  # as a way; zero if no power may flow so
    reverse_kind: int
    joins: int  # NODE, BOARD, ISLAND and SYSTEM, as far as they apply
    forms_forward: Flag  # a grid at `from_bus` forms one at `to_bus`
    forms_backward: Flag
    forms_grid: Flag  # by itself, as a fuel cell does
    is_interlocked: Flag  # an electrolyser and a fuel cell that would undo each other's work
    has_rules: Flag  # a minimum load, a ramp, auxiliaries, a no-load loss, degradation or an interlock
    name_rank: int
    profile: int  # its availability
    gain_profile: int
    efficiency_limit: float
    minimum_kw: float
    holds_minimum: Flag
    ramp_kw: float  # in one step
    auxiliary_kw: float
    no_load_kw: float
    degradation_per_h: float
    life_h: float
    run_before_h: float
    auxiliary_pool: int
    no_load_pool: int
    urgent_feed_pool: int  # asks for the input of a forced flow that serves a demand
    spare_feed_pool: int  # and of one that only fills a store
    forced_pool: int  # offers its output
    input_row: int
    output_row: int
    loss_row: int
    excess_row: int
    dumped_row: int
    auxiliary_row: int
    auxiliary_unserved_row: int

    running: Flag  # in the last step
    last_kw: float

    is_closed: Flag
    is_merged: Flag  # a tie within a node
    closes_ring: Flag
    overload: float  # as a merged tie: its flow over its limit, if that is passed
    split: float  # +1 or -1, the direction of the overload, once it has been taken out of its node for this step
    feed_pool: int  # whichever of the two applies
    serves_demand: Flag
    auxiliary_on: Flag
    auxiliary_is_guessed: Flag  # from the last step, which spares a pass
    stands_by: Flag  # online only to form the grid
    gain: float
    most_out_kw: float
    forced_in_kw: float
    forced_out_kw: float
    drawn_kw: float
    given_kw: float
    saved_drawn_kw: float  # while the reserve is tried
    saved_given_kw: float
    recovered_kw: float

    forward_in_kwh: float
    forward_out_kwh: float
    reverse_in_kwh: float
    reverse_out_kwh: float
    excess_kwh: float
    dumped_kwh: float
    no_load_kwh: float
    auxiliary_kwh: float
    auxiliary_unserved_kwh: float
    hours: float
    starts: float
    peak_kw: float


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


class Rank:
    """Its pools are `first:end` of the ranked pools."""

    first: int
    end: int
    evens_out: Flag  # its pools share in proportion across a board, as batteries do


class Transfer:
    """One entry of the merit order."""

    supply: int  # a rank
    demand: int
    ways: int
    stage: int


LOADS_STAGE, RESERVE_STAGE, SURPLUS_STAGE, HEAT_STAGE = range(4)
