"""The records and channels of links, and what each is to the network."""

import math

from .kernel.state import records
from .kernel.state.records import IDLE_POOL, NONE
from .lowering import add_recovered_heat
from .primitives import AC, ELECTRIC, HEAT, HYDROGEN, SHAFT, Heating, Link, Merit, Need
from .reach import arcs_of, interlocked_links, loaded_buses
from .sheet import Row, Sheet

_LEAST_BOARD_EFFICIENCY = 0.975
"""Batteries share their work across a tie, a cable or a transformer that loses no more than this leaves."""
_BEST_GAIN = 20.0
_HEATERS = {
    Heating.BEFORE_BOILERS: records.HEATER_FIRST,
    Heating.AFTER_BOILERS: records.HEATER_BACKUP,
    Heating.SURPLUS_ONLY: records.HEATER_SURPLUS,
}
_RULES = ("forced_pool", "auxiliary_kw", "no_load_kw", "is_interlocked", "degradation_per_h")
_CROSSINGS = {(HYDROGEN, AC): records.FUEL_CELL, (AC, HYDROGEN): records.ONLY_WAY_OUT, (HEAT, AC): records.HEAT_ENGINE}


class LinkLowering:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._interlocked = interlocked_links(sheet.network)
        self._loaded = loaded_buses(sheet.network)

    def add(self, sheet: Sheet, owner: str, link: Link) -> None:
        number, from_bus, to_bus = len(sheet.links), link.from_bus, link.to_bus
        points = list(zip(link.input_kw, link.output_kw, strict=True))
        exceeds = link.pumps_heat or any(out > link.efficiency_limit * into for into, out in points)
        efficiency = link.output_kw[-1] / link.input_kw[-1] if link.output_kw[-1] else 1.0
        first, last = sheet.curve(link.input_kw, link.output_kw)
        excess = ("ambient_heat_kw", "state") if link.pumps_heat else ("excess_kw", "excess")
        record = dict(
            from_bus=sheet.buses[from_bus],
            to_bus=sheet.buses[to_bus],
            first_point=first,
            last_point=last,
            rated_kw=link.output_kw[-1],
            rated_efficiency=efficiency,
            is_straight=all(out == efficiency * into for into, out in points[:-1]),
            **self._in_network(link, efficiency),
            name_rank=(owner, number),
            profile=sheet.profile(link.availability),
            gain_profile=sheet.profile(link.gain),
            efficiency_limit=link.efficiency_limit,
            degradation_per_h=link.degradation_per_h,
            life_h=link.life_h,
            run_before_h=link.run_before_h,
            input_row=sheet.channel(owner, "input_kw", "link", from_bus, -1),
            output_row=sheet.channel(owner, "output_kw", "link", to_bus, +1),
            loss_row=sheet.channel(owner, "loss_kw", "loss", from_bus),
            excess_row=sheet.channel(owner, *excess, to_bus) if exceeds else NONE,
            **self._further_pools(owner, link),
        )
        # A fuel cell may have to stand by to form the grid.
        record["has_rules"] = sheet.network.management.keeps_former_online or any(map(record.get, _RULES))
        has_profile = link.availability is not None or link.gain is not None
        record["is_constant"] = link.output_kw[-1] > 0 and not (has_profile or record["has_rules"])
        sheet.links.append(record)
        if link.heat_bus:
            add_recovered_heat(sheet, owner, link.heat_bus, link.heat_share, heat_of_link=number)

    def _in_network(self, link: Link, efficiency: float) -> Row:
        carriers, media = self._sheet.network.carriers, self._sheet.media
        is_electric = media[link.from_bus] == media[link.to_bus] == AC
        is_wire = carriers[link.from_bus] == carriers[link.to_bus] and not link.is_converter
        joins = records.SYSTEM
        if link.two_way and not link.auxiliary_kw and carriers[link.from_bus] == carriers[link.to_bus] != HEAT:
            is_lossless = link.input_kw == link.output_kw and link.gain is None and not link.degradation_per_h
            joins |= records.ISLAND
            joins |= records.BOARD * (is_lossless or (is_wire and efficiency >= _LEAST_BOARD_EFFICIENCY))
            joins |= records.NODE * is_lossless
        # A wind turbine behind its own rectifier needs no former of its own.
        forms_backward = link.two_way or is_wire or link.from_bus not in self._loaded
        loss = math.log((_BEST_GAIN if media[link.to_bus] == HEAT else 1.0) / efficiency)
        return dict(
            length=2.0 + round(1e6 * max(loss, 0.0)),
            forward_kind=self._kind(link, link.from_bus, link.to_bus),
            reverse_kind=self._kind(link, link.to_bus, link.from_bus) if link.two_way else 0,
            joins=joins,
            forms_forward=is_electric and link.forms_grid,
            forms_backward=is_electric and link.forms_grid and forms_backward,
            forms_grid=link.forms_grid and (media[link.from_bus], media[link.to_bus]) == (HYDROGEN, AC),
            is_interlocked=id(link) in self._interlocked,
        )

    def _kind(self, link: Link, start: str, end: str) -> int:
        media = self._sheet.media[start], self._sheet.media[end]
        if media[0] == media[1]:
            return records.SAME_MEDIUM
        if media[1] == HEAT:
            return _HEATERS[link.heating]
        if media[1] == HYDROGEN and id(link) in self._interlocked:
            return records.ELECTROLYSER
        return _CROSSINGS.get(media, 0)

    def _further_pools(self, owner: str, link: Link) -> Row:
        sheet, from_bus, to_bus = self._sheet, link.from_bus, link.to_bus
        record: Row = dict(dumped_row=NONE, auxiliary_row=NONE, auxiliary_unserved_row=NONE, forced_pool=IDLE_POOL)
        carriers = sheet.network.carriers
        for start, end in arcs_of([link]):
            if carriers[start] == SHAFT and carriers[end] in ELECTRIC:
                covers = any(rule.cover_largest for rule in sheet.network.management.rules)
                record["reserve_pool"] = sheet.reserve(end, covers)
        if link.no_load_kw:
            record.update(no_load_kw=link.no_load_kw, no_load_pool=sheet.demand(from_bus, Need.AUXILIARY))
        if link.auxiliary_kw:
            record.update(
                auxiliary_kw=link.auxiliary_kw,
                auxiliary_pool=sheet.demand(link.auxiliary_bus, Need.AUXILIARY),
                auxiliary_row=sheet.channel(owner, "auxiliary_kw", "served", link.auxiliary_bus, -1),
                auxiliary_unserved_row=sheet.channel(owner, "auxiliary_unserved_kw", "unserved", link.auxiliary_bus),
            )
        if not link.two_way and (link.minimum_kw or link.ramp_kw_per_s < math.inf):
            # A fuel cell is forced only for the sake of a load, and so is fed first. Anything else is fed last.
            is_cell = sheet.media[from_bus] == HYDROGEN
            urgent_pool = sheet.demand(from_bus, Need.AUXILIARY if is_cell else Need.MINIMUM_LOAD, surplus_only=is_cell)
            is_held_back = sheet.media[to_bus] == HYDROGEN and id(link) in self._interlocked
            fills = (sheet.media[to_bus],)  # what it is forced to make is not turned back into what it was made from
            record.update(
                minimum_kw=link.minimum_kw,
                holds_minimum=link.holds_minimum,
                ramp_kw=link.ramp_kw_per_s * sheet.network.axis.step_s,
                urgent_feed_pool=urgent_pool,
                spare_feed_pool=urgent_pool if is_cell else sheet.demand(from_bus, Need.SPARE_MINIMUM_LOAD),
                forced_pool=sheet.supply(to_bus, Merit.MUST_RUN, 1.0, fills, is_interlocked=is_held_back),
                dumped_row=sheet.channel(owner, "dumped_kw", "dumped", to_bus, -1),
            )
        return record
