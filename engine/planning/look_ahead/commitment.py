"""Which gensets run in each block.

The linear programme lets a set run for a part of a block at its best point. A real one burns fuel at no load, has a
minimum load and costs money to start, so the choice is made by dynamic programming, and the programme is then solved
again with that choice.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Integers, Mask
from ...network.primitives import ELECTRIC, HYDROGEN, Link, Unit
from ..equipment import hourly_costs, running_pieces
from ..programme import Solution
from .combinations import Combinations
from .layout import Layout, Part, joined_buses, leads_into
from .state import UnitState
from .window import PeakRise, Window

_NEVER_H = 1e9
_LEVELS = 25
_FULL = 0.999
_BLOCK_FIELDS = (
    "hours net_kw local_kw grid_kw grid_price firm_kw charge_kw discharge_kw low_kwh reserve_kw covers_largest"
)
_POOL_FIELDS = (
    "level_kwh floor_kwh ceiling_kwh in_efficiency out_efficiency wear end_price reserve_kw_per_kwh"
    " kwh_per_point points_per_kwh short_price dip_price"
)
_BLOCK = np.dtype([(name, np.float64) for name in _BLOCK_FIELDS.split()])
_POOL = np.dtype([*((name, np.float64) for name in _POOL_FIELDS.split()), ("running", np.int64)])
_SAFETY = 1.2
"""On the energy that is held as reserve, since a battery that falls just short of it starts a set."""
_UNPLANNED = 1.5
"""What a set costs where the choice has it stopped, relative to its cost at its minimum load."""


class Choice(NamedTuple):
    """By the number of each part, and by block."""

    runs: dict[int, Mask]
    reserve_kwh: dict[int, Floats]
    """What a battery must hold above its floor, for the reserve that the running sets do not give."""
    on_batteries: Mask
    """The blocks in which the batteries carry the load and give all of the reserve."""


class _Offer(NamedTuple):
    taken_kw: Floats
    room_kw: Floats
    firm_kw: Floats
    price: Floats


class Island:
    """Electrical buses that links join, with gensets, and with a battery or a connection to choose between."""

    def __init__(self, layout: Layout, buses: set[str]) -> None:
        self.rows = [layout.buses[bus] for bus in layout.buses if bus in buses]
        self.units = [one for one in layout.units if one.part.bus in buses]
        self.batteries = [one for one in layout.stores if one.part.bus in buses and layout.is_battery(one)]
        self.supplies = [one for one in layout.supplies if one.part.bus in buses]
        self.combinations = Combinations(self.units, layout.network.management.start_load)
        self._fuel_cells = [
            one for one in layout.links if one.part.to_bus in buses and _burns_hydrogen(layout, one.part)
        ]
        self._set_buses = {one.part.bus for one in self.units}
        self._links = [one for one in layout.links if {one.part.from_bus, one.part.to_bus} <= buses]
        self._buses = [bus for bus in layout.buses if bus in buses]
        self._rules = layout.rules_at(buses)

    def choose(self, window: Window, solution: Solution) -> Choice:
        """Given the solution in which sets need not be whole."""
        from .kernel.search import cheapest_commitment

        combinations, outlook, state = self.combinations, window.outlook, window.state
        blocks, pool = self._blocks(window, solution), self._pool(window)
        before = [sum(state.units[one.number].is_running for one in members) for members in combinations.classes]
        pool["running"] = combinations.nearest(before)
        available = np.array([outlook.shares[members[0].number] > 0.5 for members in combinations.classes])
        allowed = combinations.allowed(available, self._rules.least_sets[outlook.window])
        allowed = self._not_behind_full_links(window, solution, self._within_the_links(window, allowed))
        onward = np.empty((len(blocks) + 1, len(combinations.counts), _LEVELS if self.batteries else 2))
        tables = (combinations.choices, combinations.costs, allowed, combinations.starts, pool, onward)

        def tried(rise: PeakRise) -> tuple[float, Integers, PeakRise]:
            raised, chosen = blocks.copy(), np.zeros(len(blocks), dtype=np.int64)
            raised["grid_kw"] = np.minimum(raised["grid_kw"] + rise.room_kw, raised["firm_kw"])
            return cheapest_commitment(raised, *tables, chosen) + rise.cost, chosen, rise

        _, chosen, rise = min(map(tried, self._peak_rises(window, solution.values)), key=lambda trial: trial[0])
        window.allow(rise)
        runs: dict[int, Mask] = {}

        def wear_h(unit: UnitState) -> float:
            """As under the rules, a running set keeps its place until an equal has run much less."""
            return unit.hours - min(window.layout.network.management.rotation_h, _NEVER_H) * unit.is_running

        for members, counts in zip(combinations.classes, combinations.counts[chosen].T, strict=True):
            in_turn = sorted(members, key=lambda one: wear_h(state.units[one.number]))
            runs |= {one.number: counts > place for place, one in enumerate(in_turn)}
        running = combinations.choices[chosen]
        return Choice(runs, self._reserve_kwh(blocks, running), running["rated_kw"] + blocks["firm_kw"] == 0)

    def _peak_rises(self, window: Window, values: Floats) -> Iterator[PeakRise]:
        """The programme's own peaks, and higher ones: a set that shaves a few kilowatts costs more than it thinks."""
        yield PeakRise()
        output_kw = np.sum([values[flow.output] for one in self.units for flow in window.expected.units[one.number]], 0)
        for owner in (one.owner for one in self.supplies if window.peaks.get(one.owner)):
            shaved_kw = output_kw * (window.headroom_kw(owner, values) < 1e-6)
            for share in (1 / 3, 2 / 3, 1.0) if shaved_kw.max() > 1e-6 else ():
                yield window.peak_rise(owner, shaved_kw > 1e-6, share * shaved_kw.max(), values)

    def _reserve_kwh(self, blocks: np.ndarray, running: np.ndarray) -> dict[int, Floats]:
        wanted_kw = blocks["reserve_kw"] + blocks["covers_largest"] * running["largest_kw"]
        if not wanted_kw.any():
            return {}
        spare_kw = running["rated_kw"] + blocks["firm_kw"] - np.maximum(blocks["net_kw"], 0.0)
        lacking_kw = np.maximum(wanted_kw - np.maximum(spare_kw, 0.0), 0.0)
        givers = [one for one in self.batteries if one.part.reserve_h < np.inf and one.part.discharge_kw]
        share = lacking_kw / sum((one.part.discharge_kw for one in givers), 1e-9)
        return {
            number: np.minimum(share, 1.0) * store.discharge_kw * store.reserve_h * _SAFETY / store.discharge_efficiency
            for number, _, store in givers
        }

    def _blocks(self, window: Window, solution: Solution) -> np.ndarray:
        """Everything but the sets, the batteries and the offers is left as the programme has it."""
        case, outlook, values = window.expected, window.outlook, solution.values
        blocks = np.zeros(len(outlook.hours), dtype=_BLOCK)
        blocks["hours"], blocks["reserve_kw"] = outlook.hours, window.worth.reserve_kw
        blocks["covers_largest"] = self._rules.covers_largest[outlook.window]
        net_kw = sum(values[flow.output] for one in self.units for flow in case.units[one.number])
        for row in self.rows:
            if row in case.free:
                net_kw += values[case.free[row]] - outlook.expected.free_kw[row]
        for offer in self._offers(window, solution):
            net_kw += offer.taken_kw
            blocks["firm_kw"] += offer.firm_kw
            blocks["grid_kw"] += offer.room_kw
            blocks["grid_price"] += offer.room_kw * offer.price
        blocks["grid_price"] /= np.maximum(blocks["grid_kw"], 1e-9)
        blocks["local_kw"] = self._local_kw(window, self._set_buses)
        for number, _, store in self.batteries:
            terms = case.stores[number]
            net_kw += values[terms.discharge] - values[terms.charge]
            blocks["charge_kw"] += store.charge_kw * outlook.shares[number]
            blocks["discharge_kw"] += store.discharge_kw * outlook.shares[number]
            blocks["low_kwh"] += window.needed_kwh(number, values)
        blocks["net_kw"] = net_kw
        return blocks

    def _offers(self, window: Window, solution: Solution) -> Iterator[_Offer]:
        """Connections, up to their peak caps; and fuel cells, at what the programme finds their hydrogen worth."""
        case, outlook, layout, values = window.expected, window.outlook, window.layout, solution.values
        for number, owner, source in self.supplies:
            taken_kw, firm_kw = values[case.flows[number]], source.power_kw * outlook.shares[number]
            headroom_kw = window.headroom_kw(owner, values) if owner in layout.meters else np.inf
            yield _Offer(taken_kw, np.minimum(taken_kw + headroom_kw, firm_kw), firm_kw, outlook.prices[number])
        for number, _, link in self._fuel_cells:
            taken_kw = np.sum([values[flow.output] for flow in case.links[number]], axis=0)
            efficiency, room_kw = link.output_kw[-1] / link.input_kw[-1], link.output_kw[-1] * outlook.shares[number]
            if all(one.part.bus != link.from_bus for one in layout.supplies):
                tanks = (one.number for one in layout.stores if one.part.bus == link.from_bus)
                stored_kwh = sum(values[case.stores[tank].level] - window.lows_kwh[tank] for tank in tanks)
                room_kw = np.minimum(room_kw, taken_kw + np.maximum(stored_kwh, 0.0) * efficiency / outlook.hours)
            worth = -solution.row_duals[case.plant.balance[link.from_bus]] / outlook.hours
            price = np.maximum(worth, 0.0) / efficiency + layout.stack_wear.get(number, 0.0)
            yield _Offer(taken_kw, room_kw, room_kw, price)

    def _within_the_links(self, window: Window, allowed: Mask) -> Mask:
        """Without the combinations that leave a bus short behind a weak link, where there are others."""
        outlook = window.outlook
        set_buses = [bus for bus in self._buses if bus in self._set_buses]
        for bus in set_buses if len(set_buses) > 1 else ():
            needed_kw = self._local_kw(window, {bus})
            for number, _, source in self.supplies:
                needed_kw -= source.power_kw * outlook.shares[number] * (source.bus == bus)
            for number, _, link in self._fuel_cells:
                needed_kw -= link.output_kw[-1] * outlook.shares[number] * (link.to_bus == bus)
            enough = allowed & (self.combinations.most_kw_at({bus}) >= needed_kw[:, None])
            allowed = np.where(enough.any(axis=1, keepdims=True), enough, allowed)
        return allowed

    def _not_behind_full_links(self, window: Window, solution: Solution, allowed: Mask) -> Mask:
        """Without the sets of a section whose links are full already, while the programme needs sets elsewhere."""
        case, values = window.expected, solution.values
        full: dict[int, Mask] = {}
        for number, _, link in self._links if len(self._set_buses) > 1 else ():
            flow_kw = np.sum([values[flow.output] for flow in case.links[number]], axis=0)
            if (is_full := flow_kw > _FULL * link.output_kw[-1]).any():
                full[number] = is_full
        if not full:
            return allowed
        runs = {
            number: np.sum([values[flow.output] for flow in case.units[number]], axis=0) > 1e-6
            for number, _, _ in self.units
        }
        is_needed = np.any(list(runs.values()), axis=0)
        for section in joined_buses(self._buses, [one.part for one in self._links if one.number not in full]):
            own = [runs[one.number] for one in self.units if one.part.bus in section]
            borders = [full[n] for n, _, link in self._links if (link.from_bus in section) != (link.to_bus in section)]
            if own and borders:
                is_cut_off = is_needed & np.all(borders, axis=0) & ~np.any(own, axis=0)
                useful = allowed & ~np.outer(is_cut_off, self.combinations.most_kw_at(section) > 0)
                allowed = np.where(useful.any(axis=1, keepdims=True), useful, allowed)
        return allowed

    def _local_kw(self, window: Window, buses: set[str]) -> Floats:
        """The load at these buses that batteries and renewable power cannot reach through the links."""
        outlook, layout = window.outlook, window.layout
        rows = sorted(layout.buses[bus] for bus in buses)
        local_kw: Floats = (outlook.expected.demand_kw - outlook.expected.free_kw)[rows].sum(axis=0)
        for number, _, store in self.batteries:
            local_kw -= store.discharge_kw * outlook.shares[number] * (store.bus in buses)
        for number, _, link in layout.links:
            if leads_into(link, buses) and layout.is_power[layout.buses[link.from_bus]]:
                local_kw -= link.output_kw[-1] * outlook.shares[number]
        return local_kw

    def _pool(self, window: Window) -> np.ndarray:
        """The batteries as one, whose losses include those on the way to the sets' bus."""
        layout, worth, pool = window.layout, window.worth, np.zeros(1, dtype=_POOL)
        pool["short_price"], pool["dip_price"] = window.short_price, 3 * worth.scale
        if not self.batteries:
            pool["in_efficiency"] = pool["out_efficiency"] = 1.0
        total_kwh, sets_row = sum(one.part.capacity_kwh for one in self.batteries), layout.buses[self.units[0].part.bus]
        for one in self.batteries:
            store, state, row = one.part, window.state.stores[one.number], layout.buses[one.part.bus]
            share = store.capacity_kwh / total_kwh
            pool["level_kwh"] += state.level_kwh
            pool["floor_kwh"] += store.floor_kwh * state.health
            pool["ceiling_kwh"] += store.ceiling_kwh * state.health
            pool["in_efficiency"] += share * store.charge_efficiency * (layout.efficiency[sets_row, row] or 1.0)
            pool["out_efficiency"] += share * store.discharge_efficiency * (layout.efficiency[row, sets_row] or 1.0)
            pool["wear"] += share * worth.wear[one.number]
            pool["end_price"] += share * worth.at_the_end(one)
            pool["reserve_kw_per_kwh"] += share * store.discharge_efficiency / max(store.reserve_h * _SAFETY, 1e-6)
        pool["kwh_per_point"] = (pool["ceiling_kwh"] - pool["floor_kwh"]) / (_LEVELS - 1)
        pool["points_per_kwh"] = 1 / np.maximum(pool["kwh_per_point"], 1e-9)
        return pool


class Commitment:
    """While every link is closed the sets are chosen for each whole network, and otherwise for each of its sections."""

    def __init__(self, layout: Layout) -> None:
        electric = [one for one in layout.links if _is_electric(layout, one.part.from_bus, one.part.to_bus)]
        self._switches = [one.number for one in electric if one.part.availability is not None]
        self._networks = _islands(layout, [one.part for one in electric])
        fixed = [one.part for one in electric if one.part.availability is None]
        self._sections = _islands(layout, fixed) if self._switches and self._networks else []

    def fix(self, window: Window, solution: Solution) -> dict[int, Mask]:
        """Put the choice into the window's programme, and return the blocks in which each set runs."""
        if not self._networks:
            return {}
        count = len(window.outlook.hours)
        is_whole = np.all([np.ones(count), *(window.outlook.shares[number] > 0.5 for number in self._switches)], axis=0)
        runs = {one.number: np.zeros(count, dtype=bool) for island in self._networks for one in island.units}
        held_kwh: dict[int, Floats] = {}
        is_alone: dict[int, Mask] = {}
        for islands, holds in ((self._networks, is_whole), (self._sections, ~is_whole)):
            for island in islands if holds.any() else ():
                choice = island.choose(window, solution)
                for number, own in choice.runs.items():
                    runs[number] |= own & holds
                for number, own_kwh in choice.reserve_kwh.items():
                    held_kwh[number] = held_kwh.get(number, 0.0) + own_kwh * holds
                    is_alone[number] = is_alone.get(number, False) | (choice.on_batteries & holds & (own_kwh > 0))
        for one in window.layout.units:
            if one.number in runs:
                _fix_unit(window, one, runs[one.number])
        for number, reserve_kwh in held_kwh.items():
            # It must be there at the start of a block, as well as at its end.
            window.hold(number, np.maximum(reserve_kwh, np.append(reserve_kwh[1:], 0.0)))
        for store in window.layout.stores:
            if store.number in is_alone and is_alone[store.number].any():
                window.hold_beside_discharge(store, held_kwh[store.number], is_alone[store.number])
        return runs


def _is_electric(layout: Layout, *buses: str) -> bool:
    return all(layout.network.carriers[bus] in ELECTRIC for bus in buses)


def _burns_hydrogen(layout: Layout, link: Link) -> bool:
    return layout.network.carriers[link.from_bus] == HYDROGEN


def _islands(layout: Layout, links: list[Link]) -> list[Island]:
    with_sets, with_others = {one.part.bus for one in layout.units}, {one.part.bus for one in layout.supplies}
    with_others |= {one.part.bus for one in layout.stores if layout.is_battery(one)}
    with_others |= {one.part.to_bus for one in layout.links if _burns_hydrogen(layout, one.part)}
    groups = joined_buses((bus for bus in layout.buses if _is_electric(layout, bus)), links)
    return [Island(layout, buses) for buses in groups if buses & with_sets and buses & with_others]


def _fix_unit(window: Window, one: Part[Unit], runs: Mask) -> None:
    """Where a set runs, its minimum load is paid for already. Elsewhere it stays a dear last resort."""
    (number, _, unit), programme, case, outlook = one, window.programme, window.expected, window.outlook
    low_kw = max(unit.minimum_kw, 0.2 * unit.rated_kw)
    premium = _UNPLANNED * np.interp(low_kw, unit.output_kw, hourly_costs(unit)) / low_kw
    for _, output in case.units[number]:
        programme.limit(output[runs], 0.0, 0.0)
        programme.charge(output, premium * outlook.hours)
    share = np.minimum(outlook.shares[number], window.layout.network.management.start_load) * runs
    case.units[number] += case.plant.pieces(unit, running_pieces(unit), share)
