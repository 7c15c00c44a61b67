"""The records of sources and sinks, stores, units and links. `records.py` has the conventions."""

from .records import Counts, Flag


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
    recovers_to_kwh: float  # at most
    is_catching_up: Flag  # a deferred load that is not to be deferred for now
    took_over_at_kwh: float  # usable, when a unit last stopped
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
    best_load_kw: float  # up to which the cost of a kWh only falls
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
    stopped_for_heat: Flag  # in some pass, while its heat was on offer
    is_cut_off: Flag  # it could have reached a shortage of the last trial
    is_missed: Flag  # by a rule of its island, in the last trial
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
    is_constant: Flag  # it has a rating, and neither rules nor profiles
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
    reserve_pool: int  # of a shaft generator whose loss must be covered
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
