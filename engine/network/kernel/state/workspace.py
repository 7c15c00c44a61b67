"""The records that the kernel works in. They are filled afresh at each call, and shared by the designs of a batch."""

from .records import Flag

MOST_COMBINATIONS = 1024
"""Of a system's units, so many are compared, and the cost that a trial found for each is kept."""
MOST_PLACINGS = 64
"""The same for equal units on many nodes, where only their places differ, which gains little."""

MOST_RADIAL_BUSES = 24
"""Up to this size the paths of a radial network are kept in a table."""

A_BATTERY, A_LOAD = 1, 2

# A unit's duty in the search for the combination to run.
UNAVAILABLE, WAITING, ELIGIBLE, PREFERRED, HELD = range(5)


class Place:
    """A bus's place in the network. A group of buses is known by the lowest number among them, and kept there.

    A *node* is the buses that lossless ties with room to spare make into one. A *board* adds the ties and cables of
    little loss, an *island* every two-way link within one carrier, and a *system* every link.
    """

    node: int
    board: int
    island: int
    system: int
    label: int  # while groups are found
    system_number: int  # of a system that has units
    parent: int  # in the tree of a node's ties
    parent_tie: int
    depth: int
    surplus_kw: float  # what must leave the bus over merged ties

    # While the moves are listed.
    local_pool: int
    supply_count: int

    # A node in the search of paths.
    first_arc: int
    offer_kw: float
    want_kw: float
    taken_kw: float
    arrived_kw: float
    distance: float
    position: int  # in the queue
    is_reached: Flag
    onward_kw: float  # asked for by the nodes beyond
    granted_kw: float  # to them
    best_arc: int  # the first of those by which the best paths enter it

    # While detours are looked for.
    sends: Flag
    can_relieve: Flag
    longest_feed: float

    # An island's rules in this step.
    is_formed: Flag
    is_dark: Flag
    has_load: Flag
    island_lacks_former: Flag
    system_lacks_former: Flag
    wants_former: Flag
    least_sets: int
    covers_largest: Flag
    is_held: Flag  # a rule has just held one of its units
    largest_unit: int
    reaches: int  # a bit for each of A_BATTERY and A_LOAD that its power can flow to
    is_covered: Flag  # the loss of this bus's largest unit has been tried

    # Sums over a group.
    count: int
    load_kw: float
    capacity_kw: float
    running_kw: float
    outward_kw: float  # the ratings of a bus's links
    inward_kw: float


class Arc:
    """One direction of a link between two nodes: arc 2n runs along link n, and arc 2n + 1 against it."""

    link: int
    is_forward: Flag
    to_node: int
    next_arc: int  # out of the same node
    ways: int
    room_kw: float  # at its exit
    length: float
    exit_kw: float  # what is asked for on top of its flow
    entry_kw: float
    next_best: int  # into the same node
    next_on_path: int


class Move:
    """A transfer between two pools on one node, or between two ranks over the links."""

    supply: int  # a pool
    demand: int
    transfer: int  # NONE on one node
    has_one_path: Flag  # from one pool to one other, in a radial network
    next_demand: int  # the next move that serves another pool


class System:
    """The units of a connected plant, which are `first:end` of the order of units."""

    first: int
    end: int
    bus: int  # of its first unit
    is_one_node: Flag
    is_compact: Flag  # all of its units are on one node, so that only their total matters
    remembers: Flag  # it has few enough combinations to try them one by one
    combinations: int
    has_rivals: Flag
    is_one_group: Flag  # its units are equal, on one node, and either fully available or not at all
    has_target: Flag  # the strategy aims at a load, and has stores or other supplies to do it with
    shares_itself: Flag  # its pools load its units evenly
    reserve_factor: float  # how much of a shortage of reserve is sure to need that much more capacity

    # What the units must do in this step, as far as the trials have shown.
    need_kw: float  # the load that nothing else can carry
    gross_kw: float  # the load before batteries and whatever else comes after loaded units
    firm_kw: float  # load and reserve, without the largest unit where that is covered
    cut_off_kw: float  # what the units that are `is_cut_off` must give, as the last trial showed
    keep_kw: float  # running capacity is not taken below this
    other_supplies_kw: float  # of grids and fuel cells: no unit stays running for the load that they can carry
    running_kw: float
    available: int
    least_sets: int
    is_charging: Flag  # the strategy's charge is not finished
    backup_kw: float  # from the supplies after loaded units, in the last trial
    loss_kw: float  # in the links, in the same
    priority: float  # of the units among which the choice is made
    failure: int  # the start reason that the last failed trial gave
    trials: int
    comparisons: int  # the trials that were adequate
    is_adequate: Flag
    has_started: Flag  # some unit, in this step
    has_stopped: Flag
    is_stuck: Flag
    is_steady: Flag  # the running units are the choice for any need in the range below
    lowest_need_kw: float
    highest_need_kw: float
    is_guess: Flag  # the first trial is of the units that ran in the last step
    is_settled: Flag
    combination: int
    waited_s: int
    forgone_cost: float
    saving_per_h: float
    puts_off_changeover: Flag
    must_start: Flag  # no combination of the running units would do

    # Of the committed units.
    count: int
    capacity_kw: float
    cut_off_capacity_kw: float
    minimum_kw: float
    largest_kw: float  # whose loss must be covered


class Choice:
    """The best combination so far by one measure."""

    combination: int
    cost_per_h: float
    wear_s: float
    start_cost: float
