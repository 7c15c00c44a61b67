"""A network as the planner sees it: its parts by kind, what is known of them ahead, and what must be forecast."""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import replace
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ...billing.bill import meters_of
from ...core.arrays import Floats
from ...network.network import Network
from ...network.primitives import POWER, Link, Merit, Need, Primitive, Sink, Source, Store, Unit
from ..equipment import UNLIMITED_KW, Amounts, link_pieces, or_one, price_of
from .blocks import Blocks
from .equals import likeness, with_ties_closed
from .forecasts import Forecast, Stream
from .metering import MeterWatch, changes_within_hours
from .ordering import order_of
from .settings import Settings, Subject

Kind = TypeVar("Kind", bound=Primitive)

_CAUTION = 1.5
"""The standard deviations by which a bad day has more load, and less renewable power, than is expected."""


class Part(NamedTuple, Generic[Kind]):
    number: int
    """Its place among the network's parts."""
    owner: str
    part: Kind


class Conditions(NamedTuple):
    """By bus and block."""

    demand_kw: Floats
    free_kw: Floats


class Rules(NamedTuple):
    """By block."""

    reserve_kw: Floats
    least_sets: Floats
    covers_largest: Floats


class Outlook(NamedTuple):
    """What is foreseen for the blocks of one window."""

    window: slice
    hours: Floats
    expected: Conditions
    bad_day: Conditions
    solar_kw: Floats
    shares: Mapping[int, Floats]
    """The availability of each part, by its number."""
    prices: Mapping[int, Floats]
    """For each supply and export, by its number."""

    def hedged(self, deviations: float) -> "Outlook":
        """Expecting a day that is this many standard deviations better."""
        pairs = zip(self.expected, self.bad_day, strict=True)
        better = (np.maximum(mean + deviations / _CAUTION * (mean - bad), 0.0) for mean, bad in pairs)
        return self._replace(expected=Conditions(*better)) if deviations else self


def availability_of(part: Primitive) -> Floats | None:
    """Of anything that is switched. The profile of a load or of free power is no availability."""
    if isinstance(part, Source):
        return None if part.merit == Merit.FREE else part.profile
    if isinstance(part, Sink):
        return part.profile if part.need == Need.EXPORT else None
    return part.availability


def joined_buses(buses: Iterable[str], links: Iterable[Link]) -> list[set[str]]:
    """The groups into which these links join these buses, in the order of their first buses."""
    joined = {bus: {bus} for bus in buses}
    for link in links:
        both = joined[link.from_bus] | joined[link.to_bus]
        joined |= dict.fromkeys(both, both)
    return list({min(group): group for group in joined.values()}.values())


def leads_into(link: Link, buses: Set[str]) -> bool:
    return (link.to_bus in buses) != (link.from_bus in buses) and (link.two_way or link.to_bus in buses)


class Layout:
    def __init__(self, network: Network, settings: Settings) -> None:
        self.network, self.settings = (network := with_ties_closed(network)), settings
        self.order = order = order_of(network)
        self._parts = [(network.parts[number][0], number) for number in order.parts]
        self.buses = {bus: row for row, bus in enumerate(order.buses)}
        self.is_power = np.array([network.carriers[bus] in POWER for bus in self.buses], dtype=bool)
        self.stores = [one for one in self._all(Store) if one.part.capacity_kwh > 0]
        alike: dict[tuple[object, ...], list[int]] = {}
        for one in self.stores:
            alike.setdefault(likeness(one.part), []).append(one.number)
        self.equal_stores = [numbers for numbers in alike.values() if len(numbers) > 1]
        self.units = [one for one in self._all(Unit) if one.part.rated_kw > 0]
        self.links = [one for one in self._all(Link) if one.part.output_kw[-1] > 0]
        self.supplies = [self._supply(one) for one in self._all(Source) if one.part.merit != Merit.FREE]
        self.exports = [one for one in self._all(Sink) if one.part.need == Need.EXPORT]
        switched = {
            one.number: settings.scheduled.get(one.number, or_one(availability_of(one.part)))
            for kind in (self.stores, self.units, self.links, self.supplies, self.exports)
            for one in kind
        }
        timetables = [
            *switched.values(),
            *(one.part.profile for one in self._all(Sink) if one.owner in settings.foreseen),
        ]
        self.blocks = blocks = Blocks(
            network.axis,
            (values for values in timetables if isinstance(values, np.ndarray)),
            by_quarters=any(map(changes_within_hours, meters_of(network).values()))
            or any(rule.reserve_kw or rule.cover_largest for rule in network.management.rules),
        )
        self._shares = {number: blocks.means(share) for number, share in switched.items()}
        self._prices = {one.number: blocks.means(price_of(one.part.tariff)) for one in self.supplies}
        self._prices |= {one.number: blocks.means(price_of(one.part.tariff)) for one in self.exports}
        meters = meters_of(network)
        connections = [one.owner for one in self._all(Source) if one.owner in meters]
        self.meters = {owner: MeterWatch(meters[owner], blocks, settings) for owner in dict.fromkeys(connections)}
        self.efficiency = self._best_efficiencies()
        """From the bus of a row to that of a column, by the best path. Zero where there is none."""
        self.stack_wear = {
            number: cost_per_h / link.output_kw[-1]
            for number, owner, link in self.links
            if (cost_per_h := settings.stack_costs_per_h.get(owner))
        }
        """By link, for each kWh that a stack gives, as if it ran for part of a block at its rating."""
        self.wear_between = self._least_stack_wear()
        """From the bus of a row to that of a column, for each kWh that arrives."""
        self.load_buses = sorted({self.buses[one.part.bus] for one in self._all(Sink)})
        needy = [one.part.bus for one in self.stores] + [one.part.from_bus for one in self.links if one.part.no_load_kw]
        self.needy_buses = sorted({*self.load_buses, *(self.buses[bus] for bus in needy)})
        self.free_buses = sorted(
            {self.buses[one.part.bus] for one in self._all(Source) if one.part.merit == Merit.FREE}
        )
        self.dead_ends = {one.number for one in self.links if self._leads_to_loads_alone(one)}
        """The links through which nothing can come back."""
        self.cuts = self._cuts()
        """The rows of all power buses, of each section of them and of each alone, with the links that lead in."""
        self._used_kw = {
            number: blocks.means(store.use_kw) for number, _, store in self.stores if store.use_kw is not None
        }
        self._gains = {one.number: blocks.means(one.part.gain) for one in self.links if one.part.gain is not None}
        self._measured: dict[str, tuple[Floats, Floats]] = {}
        self.ruled_reserve_kw = self.rules_at(set(self.buses)).reserve_kw
        self._split_known_from_forecast()

    @property
    def is_certain(self) -> bool:
        """Whether nothing has to be forecast."""
        return self._forecast is None

    def is_battery(self, one: Part[Store]) -> bool:
        return bool(self.is_power[self.buses[one.part.bus]]) and one.part.use_kw is None

    def connection(self, owner: str) -> tuple[int, int | None]:
        """The numbers of a meter's supply and of its export."""
        supply = next(one.number for one in self.supplies if one.owner == owner)
        return supply, next((one.number for one in self.exports if one.owner == owner), None)

    def rules_at(self, buses: set[str]) -> Rules:
        """What the rules by mode ask of these buses, when they are tied."""
        asked = np.zeros((3, self.blocks.count))
        for rule in self.network.management.rules:
            if rule.bus in buses:
                holds = self.blocks.means(or_one(rule.active)) > 0
                asked = np.maximum(asked, np.outer((rule.reserve_kw, rule.least_sets, rule.cover_largest), holds))
        return Rules(*asked)

    def used_kw(self, store: int, window: slice) -> Amounts:
        return self._used_kw[store][window] if store in self._used_kw else 0.0

    def gain(self, link: int, window: slice) -> Amounts:
        return self._gains[link][window] if link in self._gains else 1.0

    @cached_property
    def measured_net_kw(self) -> Floats:
        """By step, the true load less free power. Each value may be used only in its own step."""
        net_kw = np.zeros(self.network.axis.steps)
        for _, part, subject in self._loads_and_free_supplies():
            if self.is_power[self.buses[part.bus]]:
                net_kw += (1 if subject.is_demand else -1) * part.power_kw * or_one(part.profile)
        return net_kw

    def measured_at(self, bus: str) -> tuple[Floats, Floats]:
        """By step, the free power that could reach this bus, and what the loads leave of it.

        These are true values, so each may be used only in its own step.
        """
        if bus not in self._measured:
            free_kw, demand_kw = np.zeros((2, self.network.axis.steps))
            for _, part, subject in self._loads_and_free_supplies():
                row, power_kw = self.buses[part.bus], part.power_kw * or_one(part.profile)
                if self.is_power[row] and (efficiency := self.efficiency[row, self.buses[bus]]):
                    (demand_kw if subject.is_demand else free_kw)[:] += power_kw * efficiency
            self._measured[bus] = free_kw, np.maximum(free_kw - demand_kw, 0.0)
        return self._measured[bus]

    def outlook(self, window: slice) -> Outlook:
        shares = {number: share[window] for number, share in self._shares.items()}
        prices = {number: price[window] for number, price in self._prices.items()}
        for owner, watch in self.meters.items():
            both = zip(self.connection(owner), watch.prices(window), strict=True)
            prices |= {number: price for number, price in both if number is not None}
        expected = bad_day = self._known[:, window]
        if self._forecast is not None:
            mean, spread = self._forecast.over(window)
            bad_day = expected + self._adds_to @ np.maximum(mean + _CAUTION * self._harm * spread, 0.0)
            expected = expected + self._adds_to @ mean
            for number, row in self._outages.items():
                shares[number] = shares[number] * mean[row]
        buses = len(self.buses)
        expected_by_bus, bad_by_bus = (Conditions(rows[:buses], rows[buses:-1]) for rows in (expected, bad_day))
        return Outlook(window, self.blocks.hours[window], expected_by_bus, bad_by_bus, expected[-1], shares, prices)

    def _all(self, kind: type[Kind]) -> Iterator[Part[Kind]]:
        for owner, number in self._parts:
            if isinstance(part := self.network.parts[number][1], kind):
                yield Part(number, owner, part)

    def _cuts(self) -> list[tuple[list[int], list[Part[Link]]]]:
        powered = {bus for bus, row in self.buses.items() if self.is_power[row]}
        links = [one for one in self.links if {one.part.from_bus, one.part.to_bus} <= powered]
        sections = joined_buses(sorted(powered), [one.part for one in links if one.part.availability is None])
        cuts = []
        for buses in dict.fromkeys(map(frozenset, (powered, *sections, *({bus} for bus in sorted(powered))))):
            inlets = [one for one in links if leads_into(one.part, buses)]
            if rows := sorted(self.buses[bus] for bus in buses):
                cuts.append((rows, inlets))
        return cuts

    def _leads_to_loads_alone(self, one: Part[Link]) -> bool:
        giving = [part.bus for _, part in self.network.parts if isinstance(part, Source | Unit)]
        giving += [store.bus for _, _, store in self.stores if store.discharge_kw]
        ends = [bus for _, _, link in self.links for bus in (link.from_bus, link.to_bus)]
        return ends.count(one.part.to_bus) == 1 and one.part.to_bus not in giving

    def _supply(self, one: Part[Source]) -> Part[Source]:
        """One that tops up its own component's demand is limited to that demand, which the planner may not see."""
        if any(sink.owner == one.owner and sink.part.need != Need.EXPORT for sink in self._all(Sink)):
            return one._replace(part=replace(one.part, power_kw=UNLIMITED_KW, profile=None))
        return one

    def _split_known_from_forecast(self) -> None:
        """The rows of `_known` are the demand at each bus, then the free power at each, then all solar power."""
        buses, steps = len(self.buses), self.network.axis.steps
        self._known = np.zeros((2 * buses + 1, self.blocks.count))
        uncertain: dict[tuple[Subject, tuple[int, ...]], Floats] = {}
        for owner, part, subject in self._loads_and_free_supplies():
            row = self.buses[part.bus] + (0 if subject.is_demand else buses)
            rows: tuple[int, ...] = (row, -1) if subject is Subject.SOLAR else (row,)
            power_kw = part.power_kw * or_one(part.profile)
            if self.settings.is_perfect or owner in self.settings.foreseen or part.profile is None:
                self._known[list(rows)] += self.blocks.means(power_kw)
            else:
                uncertain[subject, rows] = uncertain.get((subject, rows), np.zeros(steps)) + power_kw
        for number, _, link in self.links:
            self._known[self.buses[link.from_bus]] += link.no_load_kw * self._shares[number]
        streams = [Stream(subject, power_kw) for (subject, _), power_kw in uncertain.items()]
        self.mean_kw: dict[Subject, float] = {}
        """Of all that is forecast, over the whole run. It is for checks afterwards, and no plan sees it."""
        for subject, power_kw in streams:
            self.mean_kw[subject] = self.mean_kw.get(subject, 0.0) + float(power_kw.mean())
        names = list(self.buses)
        self.forecast_series = [
            (names[row % buses], "forecast_load_kw" if row < buses else "forecast_renewable_kw", row < buses)
            for row in sorted({rows[0] for _, rows in uncertain})
        ]
        """The bus and the name of each, and whether it is a demand."""
        self._outages: dict[int, int] = {}
        for number, scheduled in self.settings.scheduled.items():
            if number in self._shares:
                self._outages[number] = len(streams)
                actual = np.broadcast_to(or_one(availability_of(self.network.parts[number][1])), steps)
                kept = np.divide(actual, scheduled, out=np.ones(steps), where=np.greater(scheduled, 0))
                streams.append(Stream(Subject.AVAILABILITY, kept))
        self._adds_to = np.zeros((len(self._known), len(streams)))
        for column, (_, rows) in enumerate(uncertain):
            self._adds_to[list(rows), column] = 1.0
        self._harm = np.array([[1.0 if stream.subject.is_demand else -1.0] for stream in streams])
        self._forecast = Forecast(streams, self.blocks, self.settings) if streams else None

    def _loads_and_free_supplies(self) -> Iterator[tuple[str, Source | Sink, Subject]]:
        for owner, number in self._parts:
            part = self.network.parts[number][1]
            if isinstance(part, Sink) and part.need != Need.EXPORT and not part.surplus_only:
                yield owner, part, Subject.LOAD if self.is_power[self.buses[part.bus]] else Subject.OTHER_DEMAND
            elif isinstance(part, Source) and part.merit == Merit.FREE:
                subject = Subject.SOLAR if part.solar else Subject.WIND
                yield owner, part, subject if self.is_power[self.buses[part.bus]] else Subject.OTHER_SUPPLY

    def _best_efficiencies(self) -> Floats:
        best = np.eye(len(self.buses))
        for _, _, link in self.links:
            ends = (self.buses[link.from_bus], self.buses[link.to_bus])
            for way in (ends, ends[::-1])[: 1 + link.two_way]:
                best[way] = max(best[way], 1 / max(link_pieces(link)[0].slope, 1e-9))
        for via in range(len(best)):
            best = np.maximum(best, np.outer(best[:, via], best[via]))
            np.fill_diagonal(best, 1.0)
        return best

    def _least_stack_wear(self) -> Floats:
        least = np.full(self.efficiency.shape, np.inf)
        for number, _, link in self.links:
            takes, gives = self.buses[link.from_bus], self.buses[link.to_bus]
            if self.is_power[gives] and not self.is_power[takes]:
                before, after = self.efficiency[:, takes] > 0, self.efficiency[gives] > 0
                way = np.ix_(before & ~self.is_power, after & self.is_power)
                least[way] = np.minimum(least[way], self.stack_wear.get(number, 0.0))
        return np.where(least < np.inf, least, 0.0)
