"""Links through a step: their limits, minimum loads, ramps, auxiliaries and interlocks."""

from .access import factor, part, write, write_signed
from .compiling import compiled, inlined
from .curves import input_for
from .state.equipment import LinkRecord
from .state.records import AFTER_UNITS, FUEL_CELL, IDLE_POOL, NONE
from .state.tables import Plant

_SURELY_RUNNING = 3.0
"""A link that carries this many times its auxiliaries does not run only for their sake."""


@compiled
def _force(plant: Plant, link: LinkRecord, output_kw: float) -> None:
    """This much flows whatever is wanted: its input becomes a demand, and its output a must-run supply."""
    link.forced_out_kw, link.forced_in_kw = output_kw, input_for(plant, link, output_kw)


@compiled
def bar(link: LinkRecord) -> None:
    """Off for the rest of the step, which keeps the passes from going round in circles."""
    link.most_out_kw = link.forced_in_kw = link.forced_out_kw = 0.0
    link.auxiliary_on = link.auxiliary_is_guessed = link.stands_by = 0


@compiled
def _open_further(plant: Plant, link: LinkRecord) -> None:
    link.forced_in_kw = link.forced_out_kw = 0.0
    link.stands_by, link.feed_pool = 0, link.urgent_feed_pool
    is_likely = link.forced_pool == IDLE_POOL and link.last_kw > _SURELY_RUNNING * link.auxiliary_kw > 0.0
    link.auxiliary_on = link.auxiliary_is_guessed = is_likely
    if link.degradation_per_h:
        link.gain *= 1.0 - link.degradation_per_h * ((link.run_before_h + link.hours) % link.life_h)
    # What the first step needs is taken to be running already.
    if link.forced_pool != IDLE_POOL and plant.control.steps_done:
        link.most_out_kw = min(link.most_out_kw, max(link.last_kw + link.ramp_kw, link.minimum_kw))
        least_kw = min(link.last_kw - link.ramp_kw, link.most_out_kw)
        if least_kw >= link.minimum_kw and least_kw > 0.0:
            _force(plant, link, least_kw)


@inlined
def open_links(plant: Plant) -> None:
    control = plant.control
    for link in plant.links:
        if link.is_constant and link.most_out_kw == link.rated_kw and not link.split:
            continue
        most_out_kw, gain = link.rated_kw * factor(plant, link.profile), factor(plant, link.gain_profile)
        control.has_changed |= (most_out_kw != link.most_out_kw) | (gain != link.gain)
        link.most_out_kw, link.gain = most_out_kw, gain
        if (link.most_out_kw > 0.0) != link.is_closed or link.split:
            link.is_closed, link.split, control.needs_arranging = link.most_out_kw > 0.0, 0.0, 1
        if link.has_rules:
            _open_further(plant, link)


@compiled
def offer_links(plant: Plant) -> None:
    """Fill the pools of forced flows, auxiliaries and no-load losses."""
    pools = plant.pools
    for link in plant.links:
        if link.has_rules:
            pools[link.urgent_feed_pool].limit_kw = pools[link.spare_feed_pool].limit_kw = 0.0
            pools[link.forced_pool].limit_kw = 0.0
            pools[link.auxiliary_pool].limit_kw = pools[link.no_load_pool].limit_kw = 0.0
    for link in plant.links:
        if link.has_rules:
            pools[link.feed_pool].limit_kw += link.forced_in_kw
            pools[link.forced_pool].limit_kw += link.forced_out_kw
            pools[link.auxiliary_pool].limit_kw += link.auxiliary_on * link.auxiliary_kw
            pools[link.no_load_pool].limit_kw += link.is_closed * link.no_load_kw


@compiled
def _is_more_worn(plant: Plant, one: LinkRecord, other: LinkRecord) -> bool:
    """Of two in parallel, it is the one to stop. As with units, a running one keeps its place for a while."""
    lead_s = 3600.0 * (one.hours - other.hours) - plant.control.rotation_s * (one.running - other.running)
    return lead_s > 1e-3 or (lead_s > -1e-3 and one.name_rank > other.name_rank)


@compiled
def _is_displaced(plant: Plant, cell: LinkRecord, flow_kw: float, minimum_kw: float) -> bool:
    """Whether only the units' minimum loads keep fuel cells below theirs, and nothing else could give their power."""
    places, system = plant.places, plant.places[cell.to_bus].system
    displaced_kw = spare_kw = 0.0
    for unit in plant.units:
        if places[unit.bus].system == system:
            displaced_kw += unit.low_kw * unit.committed
            spare_kw += unit.high_kw - unit.output_kw
    for pool in plant.pools:
        is_backup = pool.role == AFTER_UNITS and pool.is_electric != 0 and places[pool.bus].system == system
        spare_kw += pool.room_kw if is_backup else 0.0
    is_needed = cell.forward_kind == FUEL_CELL and spare_kw < flow_kw - plant.control.tolerance_kw
    return is_needed and flow_kw + displaced_kw >= minimum_kw


@compiled
def _mend_underload(plant: Plant, link: LinkRecord) -> None:
    """Stop one of the links that share its load if the others can carry that. Otherwise hold its minimum, or stop."""
    links, places, tolerance_kw = plant.links, plant.places, plant.control.tolerance_kw
    link.feed_pool = link.urgent_feed_pool if link.serves_demand else link.spare_feed_pool
    from_node, to_node = places[link.from_bus].node, places[link.to_bus].node
    flow_kw = minimum_kw = capacity_kw = 0.0
    count = 0
    for number in range(len(links)):
        other = links[number]
        is_parallel = places[other.from_bus].node == from_node and places[other.to_bus].node == to_node
        if is_parallel and other.most_out_kw > 0.0 and other.given_kw > tolerance_kw:
            plant.candidates[count] = number
            count += 1
            flow_kw += other.given_kw
            minimum_kw += max(other.minimum_kw, other.forced_out_kw)
            capacity_kw += other.most_out_kw
    if minimum_kw <= flow_kw + tolerance_kw:
        _force(plant, link, link.minimum_kw)
        return
    needless = worst = NONE
    for number in plant.candidates[0:count]:
        other = links[number]
        if other.minimum_kw > 0.0 and other.forced_out_kw == 0.0 and not other.stands_by:
            if worst == NONE or _is_more_worn(plant, other, links[worst]):
                worst = number
            is_needless = capacity_kw - other.most_out_kw >= flow_kw - tolerance_kw
            if is_needless and (needless == NONE or _is_more_worn(plant, other, links[needless])):
                needless = number
    if needless != NONE:
        bar(links[needless])
    elif link.holds_minimum or worst == NONE or _is_displaced(plant, link, flow_kw, minimum_kw):
        _force(plant, link, link.minimum_kw)
    else:
        bar(links[worst])


@compiled
def _stop_electrolysers(plant: Plant) -> bool:
    """One that runs beside a fuel cell would make hydrogen for that to burn."""
    stopped, tolerance_kw = False, plant.control.tolerance_kw
    for cell in plant.links:
        if cell.is_interlocked and cell.forward_kind == FUEL_CELL and cell.given_kw > tolerance_kw:
            for link in plant.links:
                if link.is_interlocked and link.to_bus == cell.from_bus and link.given_kw > tolerance_kw:
                    bar(link)
                    stopped = True
    return stopped


@compiled
def adjust_links(plant: Plant) -> bool:
    """Bring the links into line with the flows. True if the step must be dispatched again."""
    links, tolerance_kw = plant.links, plant.control.tolerance_kw
    # Each change may make the next needless, so they are made one at a time, in an order that goes by name.
    starved = underloaded = NONE
    any_runs = False
    for number in range(len(links)):
        link = links[number]
        if not link.has_rules:
            continue
        any_runs |= link.is_interlocked != 0 and link.given_kw > tolerance_kw
        is_asked = link.given_kw > tolerance_kw or link.stands_by != 0
        if link.forced_in_kw > 0.0 and plant.pools[link.feed_pool].room_kw > tolerance_kw:
            if starved == NONE or _is_more_worn(plant, link, links[starved]):
                starved = number
        elif is_asked and link.given_kw < link.minimum_kw - tolerance_kw and link.forced_pool != IDLE_POOL:
            is_first = underloaded == NONE or link.name_rank < links[underloaded].name_rank
            underloaded = number if is_first else underloaded
    if starved != NONE:
        bar(links[starved])
    elif underloaded != NONE and links[underloaded].minimum_kw > links[underloaded].most_out_kw:
        bar(links[underloaded])
    elif underloaded != NONE:
        _mend_underload(plant, links[underloaded])
    if starved != NONE or underloaded != NONE or (any_runs and _stop_electrolysers(plant)):
        return True
    again = False
    for link in links:
        if not link.auxiliary_kw:
            continue
        is_running = abs(link.given_kw) > tolerance_kw or link.stands_by != 0
        if link.auxiliary_is_guessed and link.given_kw <= _SURELY_RUNNING * link.auxiliary_kw:
            link.auxiliary_on, link.auxiliary_is_guessed, again = 0, 0, True
        elif is_running != link.auxiliary_on:
            if is_running:
                link.auxiliary_on = 1
            else:
                bar(link)
            again = True
    return again


@compiled
def _book_further(plant: Plant, link: LinkRecord) -> None:
    pools, buses, step_h = plant.pools, plant.buses, plant.control.step_h
    dumped_kw = link.forced_out_kw - part(pools[link.forced_pool], link.forced_out_kw)
    no_load_kw = part(pools[link.no_load_pool], link.is_closed * link.no_load_kw)
    auxiliary_kw = part(pools[link.auxiliary_pool], link.auxiliary_on * link.auxiliary_kw)
    unserved_kw = link.auxiliary_on * link.auxiliary_kw - auxiliary_kw
    unserved_kw = unserved_kw if unserved_kw > plant.control.tolerance_kw else 0.0
    dumped_kw = dumped_kw if dumped_kw > plant.control.tolerance_kw else 0.0
    buses[link.to_bus].net_kw -= dumped_kw
    buses[link.from_bus].net_kw -= no_load_kw
    buses[pools[link.auxiliary_pool].bus].net_kw -= auxiliary_kw
    link.dumped_kwh += dumped_kw * step_h
    link.no_load_kwh += no_load_kw * step_h
    link.auxiliary_kwh += auxiliary_kw * step_h
    link.auxiliary_unserved_kwh += unserved_kw * step_h
    link.last_kw = link.given_kw
    write(plant, link.input_row, no_load_kw)
    write(plant, link.loss_row, no_load_kw)
    write(plant, link.dumped_row, dumped_kw)
    write(plant, link.auxiliary_row, auxiliary_kw)
    write(plant, link.auxiliary_unserved_row, unserved_kw)


@inlined
def _book_flow(plant: Plant, link: LinkRecord) -> float:
    """Returns the power that leaves it, in whichever direction."""
    step_h = plant.control.step_h
    if link.given_kw >= 0.0:
        in_kw, out_kw = link.drawn_kw, link.given_kw
        link.forward_in_kwh += in_kw * step_h
        link.forward_out_kwh += out_kw * step_h
    else:
        in_kw, out_kw = -link.given_kw, -link.drawn_kw
        link.reverse_in_kwh += in_kw * step_h
        link.reverse_out_kwh += out_kw * step_h
    excess_kw = 0.0
    if link.excess_row != NONE:
        excess_kw = max(out_kw - link.efficiency_limit * in_kw, 0.0)
        link.excess_kwh += excess_kw * step_h
        write(plant, link.excess_row, excess_kw)
    plant.buses[link.from_bus].net_kw -= link.drawn_kw
    plant.buses[link.to_bus].net_kw += link.given_kw
    link.peak_kw = max(link.peak_kw, out_kw)
    write_signed(plant, link.input_row, link.drawn_kw)
    write_signed(plant, link.output_row, link.given_kw)
    write(plant, link.loss_row, in_kw + excess_kw - out_kw - link.recovered_kw)
    return out_kw


@inlined
def book_links(plant: Plant) -> None:
    for link in plant.links:
        out_kw = _book_flow(plant, link) if link.drawn_kw or link.given_kw else 0.0
        running = 1 if out_kw > plant.control.tolerance_kw else link.stands_by
        if running:
            link.hours += plant.control.step_h
            link.starts += 1 - link.running
        link.running = running
        if link.has_rules:
            _book_further(plant, link)
