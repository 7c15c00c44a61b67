"""The least running cost of a whole run, with perfect foresight."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..billing.bill import Bill, Flows, bill_for, gross_flows, metered_flows, meters_of
from ..billing.meter import Meter, Metering
from ..core.arrays import Floats, Mask
from ..network.ledger import Books
from ..network.network import Network
from ..network.primitives import POWER, Link, Merit, Need, Sink, Source, Store, Unit
from ..network.traces import Traces
from .equipment import UNLIMITED_KW, Plant, or_one, price_of
from .firm_power import firm_given_kw, firm_needed_kw
from .programme import Indices, Programme, Solution, Solver
from .whole_bill import WholeBill

TOTALS = ("fuel_kg", "genset_kwh", "bought_kwh", "export_kwh")
_SLACK = 1e-9
_ROUNDING_KW = 1e-6
_MOST_ROUNDS = 4
_MOST_SEARCHED_STEPS = 200
_TRANSIT_COST_PER_KWH = 1e-6
"""On export, so that energy is not bought and sold at once where that is merely free."""


class Optimum(NamedTuple):
    cost: float
    totals: dict[str, float]
    levels_kwh: dict[str, Floats]
    genset_kw: Floats
    bills: dict[str, Bill]
    unproven: float = 0.0
    """How much less a better choice of the steps in which to sell might cost, at the most."""


def least_cost(network: Network, traces: Traces, books: Books) -> Optimum:
    """`traces` and `books` are those of the rule, whose load is served and whose final levels are reached."""
    solver = Solver()
    bills = {owner: bill_for(meter, metered_flows(meter, traces, owner)) for owner, meter in meters_of(network).items()}
    best = _Model(network, traces, books, bills).optimum(solver)
    is_exact = not any(map(_depends_on_the_bill, meters_of(network).values()))
    for _ in range(0 if is_exact else _MOST_ROUNDS):
        better = _Model(network, traces, books, best.bills).optimum(solver)
        if better.cost >= best.cost - 1e-7 * abs(best.cost):
            break
        best = better
    return best


def _depends_on_the_bill(meter: Meter) -> bool:
    return not is_convex(meter) or meter.metering is Metering.NET_ENERGY


def is_convex(meter: Meter) -> bool:
    """Whether its tiers are such that the optimum is certain."""
    energy = [tiers for month in range(len(meter.months.numbers)) for tiers in meter.tiers_in(month, 1.0)]
    demand = [tiers for charge in meter.demand_charges for tiers in charge.tiers if tiers is not None]
    by_demand = any(row.per_kw for rows in meter.periods for row in rows)
    mixed = meter.is_tiered and (len(meter.periods) > 1 or by_demand)
    return not (mixed or any(tiers.ever_fall for tiers in energy + demand))


class _Connection(NamedTuple):
    bus: str
    imported: Indices
    exported: Indices


class _Model:
    """Every constraint admits what the rule did, so the optimum cannot cost more."""

    def __init__(self, network: Network, traces: Traces, books: Books, about: dict[str, Bill]) -> None:
        self._programme = programme = Programme(network.axis.steps)
        self._plant = Plant(programme, network.carriers, network.axis.step_h)
        self._traces, self._step_h, self._about = traces, network.axis.step_h, about
        self._keys = {channel.key for channel in traces.channels}
        self._terms: dict[str, list[tuple[Indices, float]]] = {key: [] for key in TOTALS}
        self._costs: list[tuple[Indices, Floats | float]] = []
        self._levels: dict[str, Indices] = {}
        self._renewable: list[tuple[str, Indices]] = []
        self._carriers = network.carriers
        self._firm: list[Indices] = []
        """The power that is not from free sources."""
        prices = (price_of(part.tariff) for _, part in network.parts if isinstance(part, Source))
        self._pays_to_waste = any(np.min(price) < 0 for price in prices)
        for owner, part, _, figures in books.bookings:
            if isinstance(part, Source) and owner not in about:
                self._source(part)
            elif isinstance(part, Sink) and owner not in about:
                self._sink(part, figures.get("unserved_kwh", 0.0))
            elif isinstance(part, Store):
                self._store(owner, part, figures["start_kwh"])
            elif isinstance(part, Unit):
                self._unit(part)
            elif isinstance(part, Link):
                flows = self._plant.link(part, or_one(part.availability), or_one(part.gain))
                if network.carriers[part.from_bus] not in POWER:
                    self._note_firm(part.to_bus, *(flow.output for flow in flows))
                if part.no_load_kw:
                    self._no_load(owner, part)
        links = {owner for owner, part in network.parts if isinstance(part, Link)}
        for channel in traces.channels:
            if channel.name == "auxiliary_kw":
                programme.shift(self._plant.balance[channel.bus], traces[channel.key])
            elif channel.name == "heat_kw" and channel.component in links:
                self._plant.supply(channel.bus, traces[channel.key])
        self._connections = {owner: self._connect(owner, network) for owner in about}
        self._selling = {owner: self._keep_apart(owner) for owner in about}
        if network.management.renewable_cap < 1:
            self._cap_renewables(network)

    def optimum(self, solver: Solver) -> Optimum:
        relaxed = solver.solve(self._programme)
        if not any(self._both_ways(owner, relaxed.values).any() for owner in self._connections):
            return self._read(relaxed)
        choices = np.concatenate([share for _, share in self._selling.values()])
        if len(choices) <= _MOST_SEARCHED_STEPS:
            found = solver.solve(self._programme, whole=choices)
            unproven = found.cost - solver.proven_cost()
        else:
            found = min(self._rounded(solver, relaxed, choices), key=lambda solution: solution.cost)
            unproven = found.cost - relaxed.cost
        return self._read(found)._replace(unproven=max(unproven, 0.0))

    def _rounded(self, solver: Solver, relaxed: Solution, choices: Indices) -> Iterator[Solution]:
        """Each step is given to buying or to selling: as the rule had it, by its net flow, or in turn."""
        as_rule, by_net, in_turn = [], [], []
        for owner, (steps, share) in self._selling.items():
            _, imported, exported = self._connections[owner]
            as_rule.append(self._rule(owner, "export_kw", 0.0)[steps] > _ROUNDING_KW)
            by_net.append((relaxed.values[exported] > relaxed.values[imported])[steps])
            in_turn.append(np.diff(np.floor(np.cumsum(relaxed.values[share]) + 0.5), prepend=0.0) > 0)
        for sells in map(np.concatenate, (as_rule, by_net, in_turn)):
            self._programme.limit(choices, sells, sells)
            if (solution := solver.attempt(self._programme)) is not None:
                yield solution

    def _both_ways(self, owner: str, values: Floats) -> Mask:
        (_, imported, exported), steps = self._connections[owner], self._selling[owner][0]
        return np.minimum(values[imported], values[exported])[steps] > _ROUNDING_KW

    def _read(self, solution: Solution) -> Optimum:
        values, bills = solution.values, {}
        totals = {
            key: float(sum(factor * values[where].sum() for where, factor in terms) * self._step_h)
            for key, terms in self._terms.items()
        }
        for owner, (_, imported, exported) in self._connections.items():
            meter, net_kw = self._about[owner].meter, values[imported] - values[exported]
            flows = Flows(np.maximum(net_kw, 0.0), np.maximum(-net_kw, 0.0))
            totals["bought_kwh"] += float(flows.bought_kw.sum()) * self._step_h
            totals["export_kwh"] += float(flows.sold_kw.sum()) * self._step_h
            if meter.metering is Metering.FEED_IN:
                flows = gross_flows(*flows, sum((values[own] for own in self._renewable_for(meter)), 0 * net_kw))
            bills[owner] = bill_for(meter, flows)
        cost = sum(float((values[where] * price).sum()) for where, price in self._costs) * self._step_h
        cost += sum(float(bill.total.sum()) for bill in bills.values())
        genset_kw = sum((values[where] for where, _ in self._terms["genset_kwh"]), np.zeros(self._programme.steps))
        return Optimum(cost, totals, {owner: values[level] for owner, level in self._levels.items()}, genset_kw, bills)

    def _rule(self, owner: str, name: str, otherwise: float) -> Floats:
        key = f"{owner}.{name}"
        return self._traces[key] if key in self._keys else np.full(self._programme.steps, otherwise)

    def _renewable_for(self, meter: Meter) -> list[Indices]:
        return [output for bus, output in self._renewable if bus in meter.electric_buses]

    def _connect(self, owner: str, network: Network) -> _Connection:
        programme, meter = self._programme, self._about[owner].meter
        parts = [part for own, part in network.parts if own == owner and isinstance(part, Source | Sink)]
        import_kw, export_kw = (
            sum((part.power_kw * or_one(part.profile) for part in parts if isinstance(part, kind)), 0.0)
            for kind in (Source, Sink)
        )
        bus = parts[0].bus
        imported, exported = self._plant.supply(bus, import_kw), self._plant.draw(bus, export_kw, _TRANSIT_COST_PER_KWH)
        self._note_firm(bus, imported)
        bought, sold = imported, exported
        if meter.metering is Metering.FEED_IN:
            bought, sold = programme.variables(np.inf), programme.variables(np.inf)
            same_net, all_sold = programme.rows(0.0, 0.0), programme.rows(0.0, 0.0)
            for flow, sign in ((bought, 1.0), (sold, -1.0), (imported, -1.0), (exported, 1.0)):
                programme.add(same_net, flow, sign)
            programme.add(all_sold, sold, 1.0)
            for output in self._renewable_for(meter):
                programme.add(all_sold, output, -1.0)
        elif not meter.stores_may_export:
            from_renewables = programme.rows()
            programme.add(from_renewables, exported, 1.0)
            for output in self._renewable_for(meter):
                programme.add(from_renewables, output, -1.0)
        WholeBill(programme, self._about[owner], bought, sold)
        return _Connection(bus, imported, exported)

    def _keep_apart(self, owner: str) -> tuple[Indices, Indices]:
        """The steps in which export pays more than import costs, and for each the share of it that is for selling."""
        programme, meter, (bus, imported, exported) = (
            self._programme,
            self._about[owner].meter,
            self._connections[owner],
        )
        tempting = meter.export_prices > meter.lowest_prices
        if meter.metering is Metering.FEED_IN or meter.metering.nets_by_month:
            tempting = np.zeros(programme.steps, dtype=bool)
        steps = np.flatnonzero(tempting & (programme.highest(exported) > 0))
        share = programme.variables(1.0, count=len(steps))
        if len(steps):
            # The tighter these limits, the nearer a share between 0 and 1 is to the truth.
            least_kw, most_kw = programme.slack_range(self._plant.balance[bus][steps], np.append(imported, exported))
            import_kw = np.clip(-least_kw, 0.0, programme.highest(imported[steps]))
            export_kw = np.clip(most_kw, 0.0, programme.highest(exported[steps]))
            for flow, factor, high in ((imported, import_kw, import_kw), (exported, -export_kw, 0.0)):
                within = programme.rows(high=high, count=len(steps))
                programme.add(within, flow[steps], 1.0)
                programme.add(within, share, factor)
        return steps, share

    def _source(self, source: Source) -> None:
        output = self._plant.supply(source.bus, source.power_kw * or_one(source.profile), price_of(source.tariff))
        self._costs.append((output, price_of(source.tariff)))
        if source.merit == Merit.FREE:
            self._renewable.append((source.bus, output))
        else:
            self._terms["bought_kwh"].append((output, 1.0))
            self._note_firm(source.bus, output)

    def _sink(self, sink: Sink, unserved_kwh: float) -> None:
        wanted_kw = np.broadcast_to(sink.power_kw * or_one(sink.profile), self._programme.steps)
        if sink.need == Need.EXPORT:
            taken = self._plant.draw(sink.bus, wanted_kw, -price_of(sink.tariff))
            self._terms["export_kwh"].append((taken, 1.0))
            self._costs.append((taken, -price_of(sink.tariff)))
        elif unserved_kwh:
            least_kwh = (wanted_kw.sum() * self._step_h - unserved_kwh) * (1 - _SLACK)
            enough = self._programme.rows(least_kwh, np.inf, count=1)
            self._programme.add(enough, self._plant.draw(sink.bus, wanted_kw), self._step_h)
        else:
            self._programme.shift(self._plant.balance[sink.bus], wanted_kw)

    def _store(self, owner: str, store: Store, start_kwh: float) -> None:
        rule_kwh, health = self._rule(owner, "level_kwh", 0.0), self._rule(owner, "health", 1.0)
        there = or_one(store.availability)
        charged_kw, discharged_kw = self._rule(owner, "charge_kw", 0.0), self._rule(owner, "discharge_kw", 0.0)
        used_kw = self._rule(owner, "used_kw", 0.0)
        kept_kwh = np.maximum(store.floor_kwh, store.kept_kwh * or_one(store.kept_profile)) * health
        low_kwh = np.minimum(kept_kwh, rule_kwh)
        low_kwh[-1] = rule_kwh[-1]
        # What the rule's store lost or gained beyond the linear model, as when its capacity faded.
        above_floor_kwh = np.append(start_kwh, rule_kwh[:-1]) - store.floor_kwh
        gain_kw = charged_kw * store.charge_efficiency - discharged_kw / store.discharge_efficiency - used_kw
        modelled_kwh = store.floor_kwh + above_floor_kwh * store.retention_per_h**self._step_h + gain_kw * self._step_h
        lost_kwh = modelled_kwh - rule_kwh
        terms = self._plant.store(
            store,
            (low_kwh, np.maximum(store.ceiling_kwh * health, rule_kwh)),
            (
                min(store.charge_kw, UNLIMITED_KW) * there,
                np.maximum(min(store.discharge_kw, UNLIMITED_KW) * there, discharged_kw),
            ),
            start_kwh,
            used_kw,
            (np.maximum(lost_kwh, 0.0), np.maximum(-lost_kwh, 0.0)),
        )
        self._levels[owner] = terms.level
        self._note_firm(store.bus, terms.discharge)
        if self._pays_to_waste:
            self._plant.one_way_at_a_time(terms)

    def _no_load(self, owner: str, link: Link) -> None:
        """In the steps in which the rule had it live."""
        lost_kw = np.minimum(self._rule(owner, "loss_kw", 0.0), link.no_load_kw * or_one(link.availability))
        self._programme.shift(self._plant.balance[link.from_bus], lost_kw)

    def _unit(self, unit: Unit) -> None:
        for piece, output in self._plant.unit(unit, or_one(unit.availability)):
            self._terms["genset_kwh"].append((output, 1.0))
            self._terms["fuel_kg"].append((output, piece.fuel_kg_per_kwh))
            self._costs.append((output, piece.slope))
            self._note_firm(unit.bus, output)

    def _note_firm(self, bus: str, *outputs: Indices) -> None:
        if self._carriers[bus] in POWER:
            self._firm += outputs

    def _cap_renewables(self, network: Network) -> None:
        least_kw = np.minimum(firm_needed_kw(network, self._traces), firm_given_kw(network, self._traces))
        enough = self._programme.rows(least_kw, np.inf)
        for output in self._firm:
            self._programme.add(enough, output, 1.0)
