"""The linear programme of one window."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Mask
from ...network.primitives import Heating, Link, Store
from ..equipment import UNLIMITED_KW, Flow, Plant, StoreTerms
from ..programme import Indices, Programme, Solution, Solver
from .layout import Conditions, Layout, Outlook, Part
from .metering import MeterWatch, Peak
from .settings import WearCurve
from .state import State
from .worth import Worth

# All in highest prices.
_TIE = 1e-4
_DIP = 3.0
_SHORT_ON_A_BAD_DAY = 20.0
_SHORT = 1000.0
_BAD_DAYS = 0.25
"""The weight of a bad day's fuel beside the expected costs."""
_BAD_PEAKS = 0.7
"""The chance that a bad day sets the month's peak."""


class Case(NamedTuple):
    """The plant under one forecast. `flows` are those of supplies and exports. Keys are the numbers of parts."""

    plant: Plant
    flows: dict[int, Indices]
    units: dict[int, list[Flow]]
    links: dict[int, list[Flow]]
    stores: dict[int, StoreTerms]
    free: dict[int, Indices]
    """By bus."""


class PeakRise(NamedTuple):
    """Demand peaks that are higher than those of a solution."""

    cost: float = 0.0
    room_kw: Floats | float = 0.0
    """What more may then be bought, by block."""
    tiers: tuple[tuple[Indices, Floats], ...] = ()
    """The variables of each raised peak, with their new values."""


class Window:
    """Minimises the expected running cost, less the worth of what is left in the stores.

    Where a surprise would be costly, as under a demand charge, the plant is there twice. In the second case every hour
    is that of a bad day, and its levels are the least that would still hold the peaks. The plan stays above them.
    """

    def __init__(self, layout: Layout, outlook: Outlook, state: State) -> None:
        self.layout, self.outlook, self.state = layout, outlook, state
        self.worth = worth = Worth(layout, outlook, state)
        self.programme = Programme(len(outlook.hours), layout.blocks.place_in_the_day(outlook.window.start))
        self.peaks = {owner: watch.peaks(outlook.window) for owner, watch in layout.meters.items()}
        is_charged = any(watch.meter.demand_charges for watch in layout.meters.values())
        peak_prices = sum(peak.prices.max() for peaks in self.peaks.values() for peak in peaks)
        self.short_price = _SHORT * worth.scale + 10 * peak_prices / outlook.hours.min()
        self.lows_kwh: dict[int, Floats] = {}
        """The level under which each store should not go."""
        is_guarded = is_charged or (worth.leans_on_stores and bool(layout.supplies or layout.units))
        if not is_guarded and not layout.is_certain:
            outlook = self.outlook = outlook.hedged(worth.hope())
        self.expected = self._case(outlook.expected, self.short_price, is_expected=True)
        self._kept_kwh = dict(self.lows_kwh)
        self.bad_day: Case | None = None
        if is_guarded and layout.stores and not np.array_equal(outlook.expected, outlook.bad_day):
            price = _SHORT_ON_A_BAD_DAY * worth.scale + 2 * peak_prices / outlook.hours.min()
            self.bad_day = self._case(outlook.bad_day, price, is_expected=False)
        for one in layout.stores:
            if one.owner in layout.settings.wear_curves:
                self._age(one, layout.settings.wear_curves[one.owner])
            self._keep(one, keeps_full=is_charged or worth.leans_on_stores)
        self._bought: dict[str, Indices] = {}
        self._above_paid: dict[str, list[Indices]] = {}
        self._tempting: list[tuple[Indices, Indices, Floats]] = []
        for owner, watch in layout.meters.items():
            self._connect(owner, watch)

    def solve(self, solver: Solver) -> Solution | None:
        """Where export pays more than import costs, a first solution at the export price decides the direction."""
        solution = solver.attempt(self.programme)
        if solution is None or not self._tempting:
            return solution
        for imported, exported, premium in self._tempting:
            sells = solution.values[exported] > 1e-6
            self.programme.limit(imported[sells], 0.0, 0.0)
            self.programme.limit(exported[~sells], 0.0, 0.0)
            self.programme.charge(imported, -premium)
        self._tempting = []
        return solver.attempt(self.programme)

    def hold(self, store: int, above_kwh: Floats) -> None:
        """The store is to hold this much above what it must keep, unless that would cost dearly."""
        programme, level = self.programme, self.expected.stores[store].level
        wanted_kwh = np.minimum(self._kept_kwh[store] + above_kwh, programme.highest(level))
        self.lows_kwh[store] = np.maximum(self.lows_kwh[store], wanted_kwh)
        above = programme.rows(wanted_kwh, np.inf)
        programme.add(above, level, 1.0)
        programme.add(above, programme.variables(np.inf, cost=_DIP * self.worth.scale), 1.0)

    def hold_beside_discharge(self, one: Part[Store], reserve_kwh: Floats, blocks: Mask) -> None:
        """Reserve comes on top of what a battery already gives, and both must last for the reserve's time."""
        (number, _, store), programme = one, self.programme
        terms, floor_kwh = self.expected.stores[number], store.floor_kwh * self.state.stores[number].health
        lasting = programme.rows(np.where(blocks, floor_kwh + reserve_kwh, -np.inf), np.inf)
        programme.add(lasting, terms.level, 1.0)
        programme.add(lasting, terms.discharge, -store.reserve_h / store.discharge_efficiency)
        programme.add(lasting, programme.variables(np.inf, cost=_DIP * self.worth.scale), 1.0)

    def headroom_kw(self, owner: str, values: Floats) -> Floats:
        """How much more each block could buy without raising a demand charge. Infinite where none applies."""
        cap_kw = np.full(self.programme.steps, np.inf)
        if self.peaks[owner]:
            for peak, above in zip(self.peaks[owner], self._above_paid[owner], strict=True):
                cap_kw[peak.blocks] = np.minimum(cap_kw[peak.blocks], peak.paid_kw + values[above].sum())
            first, share = self._intervals(self.layout.meters[owner])
            cap_kw -= np.bincount(first, share * values[self._bought[owner]])[first]
        return np.maximum(cap_kw, 0.0)

    def peak_rise(self, owner: str, blocks: Mask, rise_kw: float, values: Floats) -> PeakRise:
        """Every peak of this connection that counts in one of these blocks is raised."""
        cost, room_kw, tiers = 0.0, np.full(len(blocks), rise_kw), []
        for peak, above in zip(self.peaks[owner], self._above_paid[owner], strict=True):
            if blocks[peak.blocks].any():
                below_kw = np.append(0.0, peak.widths_kw[:-1].cumsum())
                raised_kw = np.clip(values[above].sum() + rise_kw - below_kw, 0.0, peak.widths_kw)
                cost += float((raised_kw - values[above]) @ peak.prices)
                tiers.append((above, raised_kw))
            else:
                room_kw[peak.blocks] = 0.0
        return PeakRise(cost, room_kw, tuple(tiers))

    def allow(self, rise: PeakRise) -> None:
        """The higher peaks are paid for in any case."""
        for above, raised_kw in rise.tiers:
            self.programme.limit(above, raised_kw, self.programme.highest(above))

    def needed_kwh(self, store: int, values: Floats) -> Floats:
        """The level that this store should not go under: what it keeps, or what a bad day would need."""
        if self.bad_day is None:
            return self.lows_kwh[store]
        return np.maximum(self.lows_kwh[store], values[self.bad_day.stores[store].level])

    def _case(self, conditions: Conditions, short_price: float, *, is_expected: bool) -> Case:
        layout, outlook, names = self.layout, self.outlook, list(self.layout.buses)
        plant, shares = Plant(self.programme, names, outlook.hours, is_rough=True), outlook.shares
        case = Case(plant, {}, {}, {}, {}, {})
        for row in layout.needy_buses:
            self.programme.shift(plant.balance[names[row]], conditions.demand_kw[row])
            plant.supply(names[row], np.inf, short_price)
        for row in layout.free_buses:
            case.free[row] = plant.supply(names[row], conditions.free_kw[row])
        for number, _, source in layout.supplies:
            price = outlook.prices[number] if is_expected else None
            case.flows[number] = plant.supply(source.bus, source.power_kw * shares[number], price)
        for number, _, sink in layout.exports if is_expected else ():
            price = 10 * _TIE * self.worth.scale - outlook.prices[number]
            case.flows[number] = plant.draw(sink.bus, sink.power_kw * shares[number], price)
        for number, _, unit in layout.units:
            case.units[number] = plant.unit(unit, shares[number], 1.0 if is_expected else _BAD_DAYS)
        for link in layout.links:
            case.links[link.number] = self._link(plant, link, conditions, is_expected=is_expected)
        for one in layout.stores:
            case.stores[one.number] = self._store(plant, one, is_expected=is_expected)
        return case

    def _link(self, plant: Plant, one: Part[Link], conditions: Conditions, *, is_expected: bool) -> list[Flow]:
        (number, _, link), layout = one, self.layout
        share, gain = self.outlook.shares[number], layout.gain(number, self.outlook.window)
        if link.heating is Heating.SURPLUS_ONLY:
            surplus_kw = (conditions.free_kw - conditions.demand_kw)[layout.is_power].sum(axis=0)
            share = np.minimum(share, np.maximum(surplus_kw, 0.0) * gain / link.input_kw[-1])
        flows = plant.link(link, share, gain, _TIE * self.worth.scale, may_reverse=number not in layout.dead_ends)
        for flow in flows if is_expected and number in layout.stack_wear else ():
            self.programme.charge(flow.output, layout.stack_wear[number] * self.outlook.hours)
        if link.heat_bus:
            plant.recover_heat(
                link.heat_bus, [(flow.output, link.heat_share * (flow.piece.slope - 1)) for flow in flows]
            )
        return flows

    def _store(self, plant: Plant, one: Part[Store], *, is_expected: bool) -> StoreTerms:
        (number, _, store), outlook = one, self.outlook
        state, there = self.state.stores[number], outlook.shares[number]
        ceiling_kwh = max(store.ceiling_kwh * state.health, state.level_kwh)
        limits_kw = (min(store.charge_kw, UNLIMITED_KW) * there, min(store.discharge_kw, UNLIMITED_KW) * there)
        used_kw = self.layout.used_kw(number, outlook.window)
        if is_expected:
            # No more is asked than charging without a pause could reach.
            leak_kw = (1 - store.retention_per_h) * ceiling_kwh * 2
            gained_kwh = (
                limits_kw[0] * store.taper_end_share * store.charge_efficiency - used_kw - leak_kw
            ) * outlook.hours
            gained_kwh = np.minimum(gained_kwh, ceiling_kwh).cumsum()
            reached_kwh = gained_kwh + np.minimum(np.minimum.accumulate(ceiling_kwh - gained_kwh), state.level_kwh)
            self.lows_kwh[number] = np.minimum(self.worth.kept_kwh(one), reached_kwh)
        levels_kwh, leeway_kwh = (self.lows_kwh[number], ceiling_kwh), (0.0 if is_expected else np.inf, 0.0)
        terms = plant.store(store, levels_kwh, limits_kw, state.level_kwh, used_kw, leeway_kwh)
        if is_expected:
            plant.taper(store, terms, state.level_kwh, state.health)
            self.programme.charge(terms.charge, self.worth.wear[number] * outlook.hours)
            self.programme.charge(terms.discharge, self.worth.wear[number] * outlook.hours)
        return terms

    def _age(self, one: Part[Store], curve: WearCurve) -> None:
        """Beside the wear of every kWh, each day's swing from its lowest level to its highest pays for its depth."""
        programme, level, hours = self.programme, self.expected.stores[one.number].level, self.outlook.hours
        programme.charge(level, curve.holding_per_kwh_h * hours)
        day = np.minimum((hours.cumsum() - hours) // 24, max(round(hours.sum() / 24) - 1, 0)).astype(np.int64)
        days, now_kwh = int(day[-1]) + 1, self.state.stores[one.number].level_kwh
        highest, lowest = (programme.variables(np.inf, count=days) for _ in range(2))
        programme.limit(highest[:1], now_kwh, np.inf)
        programme.limit(lowest[:1], 0.0, now_kwh)
        swing = programme.rows(count=days)
        for end, sign in ((highest, 1.0), (lowest, -1.0)):
            within = programme.rows()
            programme.add(within, level, sign)
            programme.add(within, end[day], -sign)
            programme.add(swing, end, sign)
        for width_kwh, price in zip((*curve.depths_kwh[:-1], np.inf), curve.prices, strict=True):
            programme.add(swing, programme.variables(width_kwh, cost=price - curve.prices[0], count=days), -1.0)

    def _keep(self, one: Part[Store], *, keeps_full: bool) -> None:
        """What makes a store hold energy: the end of the window, its cushion, and a bad day."""
        (number, _, store), programme, worth = one, self.programme, self.worth
        level, state = self.expected.stores[number].level, self.state.stores[number]
        # Among equal plans: charge early where a surprise is costly, and otherwise leave room for a surplus.
        programme.charge(level, (-_TIE if keeps_full else _TIE) * worth.scale * self.outlook.hours)
        valued_kwh, price = store.ceiling_kwh, worth.at_the_end(one)
        if self.outlook.window.stop == self.layout.blocks.count:
            valued_kwh = state.start_kwh * state.health
            price = _DIP * worth.scale + price if store.cyclic else price
            programme.charge(level[-1:], 2 * _TIE * worth.scale * self.outlook.hours.sum() * keeps_full)
        left, at_most = programme.variables(valued_kwh, low=-np.inf, cost=-price, count=1), programme.rows(count=1)
        programme.add(at_most, left, 1.0)
        programme.add(at_most, level[-1:], -1.0)
        if (cushion_kwh := worth.cushion_kwh(one)) is not None:
            self.hold(number, cushion_kwh)
        if self.bad_day is not None:
            needed, above = self.bad_day.stores[number].level, programme.rows()
            programme.add(above, needed, 1.0)
            programme.add(above, level, -1.0)
            programme.charge(needed, _TIE * worth.scale * self.outlook.hours)

    def _connect(self, owner: str, watch: MeterWatch) -> None:
        programme, meter, outlook = self.programme, watch.meter, self.outlook
        supply, export = self.layout.connection(owner)
        bought = self._bought[owner] = self._metered(self.expected, watch, supply, export)
        if meter.demand_charges:
            weight = 1.0 if self.bad_day is None else 1 - _BAD_PEAKS
            self._above_paid[owner] = self._charge_peaks(watch, self.peaks[owner], bought, weight)
            if self.bad_day is not None:
                bought = self._metered(self.bad_day, watch, supply, export)
                self._charge_peaks(watch, self.peaks[owner], bought, _BAD_PEAKS)
        if export is None or watch.sells_all_output:
            return
        imported, exported = self.expected.flows[supply], self.expected.flows[export]
        if not meter.stores_may_export:
            from_renewables = programme.rows()
            programme.add(from_renewables, exported, 1.0)
            for output in self._renewable(self.expected, watch):
                programme.add(from_renewables, output, -1.0)
        premium = (outlook.prices[export] - outlook.prices[supply]) * outlook.hours
        if (tempting := premium > 0).any():
            programme.charge(imported[tempting], premium[tempting])
            self._tempting.append((imported[tempting], exported[tempting], premium[tempting]))

    def _metered(self, case: Case, watch: MeterWatch, supply: int, export: int | None) -> Indices:
        """What the meter counts as bought. Under a feed-in tariff that is all consumption, and all output is sold."""
        programme, prices, hours = self.programme, self.outlook.prices, self.outlook.hours
        if not watch.sells_all_output:
            return case.flows[supply]
        bought, same = programme.variables(np.inf), programme.rows(0.0, 0.0)
        programme.add(same, bought, -1.0)
        programme.add(same, case.flows[supply], 1.0)
        selling = watch.prices(self.outlook.window)[1]
        for output in self._renewable(case, watch):
            programme.add(same, output, 1.0)
            if case is self.expected:
                programme.charge(output, (prices[supply] - selling) * hours)
        if export is not None and export in case.flows:
            programme.add(same, case.flows[export], -1.0)
            programme.charge(case.flows[export], (selling - prices[supply]) * hours)
        return bought

    def _renewable(self, case: Case, watch: MeterWatch) -> list[Indices]:
        rows = {self.layout.buses[bus] for bus in watch.meter.electric_buses}
        return [output for row, output in case.free.items() if row in rows]

    def _charge_peaks(self, watch: MeterWatch, peaks: list[Peak], bought: Indices, weight: float) -> list[Indices]:
        """For each peak, the variables for its tiers above what is paid in any case.

        The programme keeps its size as the periods come and go, so that the last basis still fits.
        """
        programme, above_paid = self.programme, []
        spare = programme.variables(0.0, count=watch.most_tiers_in_a_window)
        under = {is_flat: programme.rows(high=np.inf) for is_flat in sorted({peak.is_flat for peak in peaks})}
        first, share = self._intervals(watch)
        for peak in peaks:
            above, spare = spare[: len(peak.prices)], spare[len(peak.prices) :]
            programme.limit(above, 0.0, peak.widths_kw)
            programme.charge(above, weight * peak.prices + _TIE * self.worth.scale)
            rows = under[peak.is_flat]
            programme.bound(rows[peak.blocks], peak.paid_kw)
            programme.add(rows[first[peak.blocks]], bought[peak.blocks], share[peak.blocks])
            for tier in above:
                programme.add(rows[peak.blocks], tier, -1.0)
            above_paid.append(above)
        return above_paid

    def _intervals(self, watch: MeterWatch) -> tuple[Indices, Floats]:
        """For each block, the first block of its demand interval, and its own share of that interval."""
        interval, hours = watch.interval[self.outlook.window], self.outlook.hours
        first = interval.searchsorted(interval)
        return first, hours / np.bincount(first, hours)[first]
