"""From the solution of a window to the targets that the kernel keeps, step by step.

A forecast is never met exactly, so the targets say who takes up the difference. The worth of stored energy, which is
the dual value of a store's balance, decides: a store whose energy is worth less than the grid's gives all that the
load asks, one whose energy is worth more is held for the peak, and one that is indifferent follows its planned level.
"""

from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Mask
from ...network.primitives import SHAFT, Source, Store, Unit
from ..equipment import hourly_costs
from ..programme import Solution
from .layout import Part
from .state import Orders, Shown
from .window import Window

_INDIFFERENT = 0.02
"""Prices closer than this share of the highest are taken as equal."""
_FLOWING_KW = 1e-5
_LEVEL = 1e-3
_NEEDLESS_ALONE, _NEEDLESS_BESIDE_A_GRID = 0.25, 0.75
"""A planned set is not called where the load falls short of the forecast by this share of its planned output."""
_STRAYED, _STRAYED_FROM_NEED = 0.25, 0.03
"""How far a store may leave its planned level, or fall under what a bad day needs, as shares of its usable energy."""


class OrderWriter:
    """For the first `count` blocks of the window."""

    def __init__(self, window: Window, solution: Solution, runs: dict[int, Mask], count: int) -> None:
        self._window, self._layout, self._runs = window, window.layout, runs
        self._values, self._duals, self._now = solution.values.copy(), solution.row_duals, slice(count)
        self._equals = [numbers for numbers in window.layout.equal_stores if _are_level(window, numbers)]
        for numbers in self._equals:
            self._even_out(numbers)
        blocks, first = window.layout.blocks, window.outlook.window.start
        self._steps, self._edges = blocks.steps[first : first + count], blocks.edges[first : first + count + 1]
        self._is_certain = window.layout.is_certain
        self._tolerance = _INDIFFERENT * window.worth.scale
        case = window.expected
        self._charges = {number: self._flows(terms.charge) for number, terms in case.stores.items()}
        self._discharges = {number: self._flows(terms.discharge) for number, terms in case.stores.items()}
        self._exporting = self._any([self._flows(case.flows[one.number]) for one in self._layout.exports])
        self.shown: Shown = {}
        """The plan itself, for the time plot."""

    def orders(self) -> Orders:
        orders = {one.number: self._for_store(one) for one in self._layout.stores}
        for numbers in self._equals:
            mean = {name: np.mean([orders[number][name] for number in numbers], axis=0) for name in orders[numbers[0]]}
            orders |= dict.fromkeys(numbers, mean)
        orders |= {one.number: self._for_unit(one) for one in self._layout.units}
        if self._runs and not self._is_certain:
            self._release_needless_sets(orders)
        for number, owner, _ in self._layout.units:
            self.shown[owner, "planned_kw"] = self.shown.get((owner, "planned_kw"), 0.0) + orders[number]["planned_kw"]
        orders |= {one.number: self._for_supply(one) for one in self._layout.supplies}
        for number, owner, sink in self._layout.exports:
            orders[number] = self._for_export(number, owner, sink.bus)
            if owner in self._layout.meters:
                # A planned import could otherwise feed the export.
                orders[self._layout.connection(owner)[0]]["planned_kw"][orders[number]["planned_kw"] > 0] = 0.0
        for bus, name, is_demand in self._layout.forecast_series:
            expected, row = self._window.outlook.expected, self._layout.buses[bus]
            self.shown[bus, name] = self._by_step(
                (expected.demand_kw if is_demand else expected.free_kw)[row, self._now]
            )
        return orders

    def _even_out(self, stores: list[int]) -> None:
        """Any split between equal stores costs the same, and so does the even one."""
        for case in filter(None, (self._window.expected, self._window.bad_day)):
            terms = [case.stores[number] for number in stores]
            for variables in zip(*((one.level, one.charge, one.discharge) for one in terms), strict=True):
                self._values[np.array(variables)] = self._values[np.array(variables)].mean(axis=0)

    def _for_store(self, one: Part[Store]) -> dict[str, Floats]:
        (number, owner, store), window = one, self._window
        start_kwh, terms = window.state.stores[number].level_kwh, window.expected.stores[number]
        planned_kwh = self._along(start_kwh, self._values[terms.level])
        needed = window.needed_kwh(number, self._values)
        needed_kwh = np.minimum(self._along(min(start_kwh, needed[0]), needed), planned_kwh)
        self.shown[owner, "planned_soc"] = planned_kwh / (store.capacity_kwh * window.state.stores[number].health)
        spend_to_kwh = fill_to_kwh = planned_kwh
        if not self._is_certain:
            spends, holds, buys = self._stance(one)
            spend_to_kwh = np.where(spends, needed_kwh, np.where(holds, store.ceiling_kwh, planned_kwh))
            fill_to_kwh = np.where(buys & ~spends, planned_kwh, needed_kwh)
        if (is_paid := self._is_paid_to_charge).any():
            spend_to_kwh, fill_to_kwh = (
                np.where(is_paid, store.ceiling_kwh, kwh) for kwh in (spend_to_kwh, fill_to_kwh)
            )
        below_kwh, above_kwh = self._alarms(store, planned_kwh, needed_kwh)
        return {
            "spend_to_kwh": spend_to_kwh,
            "fill_to_kwh": fill_to_kwh,
            "alarm_below_kwh": below_kwh,
            "alarm_above_kwh": above_kwh,
        }

    @cached_property
    def _is_paid_to_charge(self) -> Mask:
        """By step: a surplus would fill the stores in any case, and power at a negative price can take its place."""
        is_paid = np.zeros(self._edges[-1] - self._edges[0], dtype=bool)
        for number, _, source in self._layout.supplies:
            if (is_negative := self._window.outlook.prices[number][self._now] < 0).any():
                is_bought = self._by_step(is_negative & self._flows(self._window.expected.flows[number]))
                is_paid |= is_bought & (self._layout.measured_at(source.bus)[0][self._edges[0] : self._edges[-1]] > 0)
        return is_paid

    def _alarms(self, store: Store, planned_kwh: Floats, needed_kwh: Floats) -> tuple[Floats, Floats]:
        """The levels below and above which a new plan is worth making."""
        usable_kwh, is_guarded = store.ceiling_kwh - store.floor_kwh, self._window.bad_day is not None
        below_kwh, above_kwh = np.full(len(planned_kwh), -np.inf), np.full(len(planned_kwh), np.inf)
        if is_guarded:
            # A vehicle that falls behind will catch up at the last moment, whatever the peak.
            below_kwh = (needed_kwh if store.discharge_kw else planned_kwh) - _STRAYED_FROM_NEED * usable_kwh
        if store.discharge_kw and (self._runs or not is_guarded):
            below_kwh = np.maximum(below_kwh, planned_kwh - _STRAYED * usable_kwh)
        if store.discharge_kw and self._runs:
            above_kwh = planned_kwh + _STRAYED * usable_kwh
        return below_kwh, above_kwh

    def _stance(self, one: Part[Store]) -> tuple[Mask, Mask, Mask]:
        """The steps in which it is spent freely, those in which it is held, and those in which it may buy."""
        (number, _, store), layout, worth = one, self._layout, self._window.worth
        row, bought = layout.buses[store.bus], worth.bought[:, self._now]
        others = [other for other in self._charges if other != number]
        feeders = [*(self._discharges[other] for other in others), *(runs[self._now] for runs in self._runs.values())]
        is_fed = self._charges[number] & self._any(feeders)
        buys = is_fed | (self._worth_of_charging(one) >= bought[row] - self._tolerance)
        loads = [bus for bus in layout.load_buses if layout.efficiency[row, bus]]
        spends = holds = self._any([])
        if loads and store.discharge_kw:
            to_loads = layout.efficiency[row, loads][:, None]
            saved = np.where(bought < np.inf, bought, worth.delivered[:, self._now])[loads] * to_loads
            worn = layout.wear_between[row, loads][:, None] * to_loads
            saved -= worn
            cost = self._stored_worth(number) / store.discharge_efficiency + worth.wear[number]
            spends = (
                (cost < saved.min(axis=0) - self._tolerance) & (saved.min(axis=0) < np.inf) & ~self._charges[number]
            )
            feeds = self._discharges[number] & self._any([self._exporting, *(self._charges[other] for other in others)])
            holds = (cost > (bought[loads] * to_loads - worn).max(axis=0) + self._tolerance) & ~feeds
        return self._by_step(spends), self._by_step(holds), self._by_step(buys)

    def _for_unit(self, one: Part[Unit]) -> dict[str, Floats]:
        (number, _, unit), window, layout = one, self._window, self._layout
        output_kw = sum(self._values[flow.output[self._now]] for flow in window.expected.units[number])
        if number in self._runs:
            runs = self._runs[number][self._now]
            if not self._is_certain and layout.meters and not any(map(layout.is_battery, layout.stores)):
                # A set that is only to hold a peak is started by the peak itself, if that comes.
                cost = np.interp(output_kw, unit.output_kw, hourly_costs(unit))
                dearest = np.max([window.outlook.prices[other.number][self._now] for other in layout.supplies], axis=0)
                runs = runs & (cost < dearest * output_kw)
        else:
            # An engine on a shaft runs for its load in any case, and is told only when it is to charge as well.
            runs = (output_kw > _FLOWING_KW) & self._any(list(self._charges.values()))
            runs &= layout.network.carriers[unit.bus] == SHAFT
        planned_kw = self._by_step(runs * np.maximum(output_kw, max(unit.minimum_kw, _FLOWING_KW)))
        return {"planned_kw": planned_kw}

    def _release_needless_sets(self, orders: Orders) -> None:
        """A controller measures each step's load, and calls no set whose output the forecast's error has made up."""
        layout, expected = self._layout, self._window.outlook.expected
        forecast_kw = self._by_step((expected.demand_kw - expected.free_kw)[layout.is_power].sum(axis=0)[self._now])
        spare_kw = forecast_kw - layout.measured_net_kw[self._edges[0] : self._edges[-1]]
        shares = self._window.outlook.shares
        is_connected = self._any([shares[layout.connection(owner)[0]][self._now] > 0.5 for owner in layout.meters])
        share = self._by_step(np.where(is_connected, _NEEDLESS_BESIDE_A_GRID, _NEEDLESS_ALONE))
        for number in reversed(self._runs):
            planned_kw = orders[number]["planned_kw"]
            is_needless = (planned_kw > 0) & (spare_kw > share * planned_kw)
            spare_kw = spare_kw - planned_kw * is_needless
            planned_kw[is_needless] = 0.0

    def _for_supply(self, one: Part[Source]) -> dict[str, Floats]:
        (number, owner, source), window, layout = one, self._window, self._layout
        flow_kw = self._values[window.expected.flows[number][self._now]]
        cap_kw = np.full(len(flow_kw), np.inf)
        if owner in layout.meters:
            cap_kw = flow_kw + window.headroom_kw(owner, self._values)[self._now] + _FLOWING_KW
        planned_kw, cap_kw = self._by_step(flow_kw), self._by_step(cap_kw)
        self.shown[owner, "planned_kw"], self.shown[owner, "peak_cap_kw"] = (
            planned_kw,
            np.minimum(cap_kw, source.power_kw),
        )
        is_paid_for = self._by_step((window.outlook.prices[number][self._now] < 0) & (flow_kw > _FLOWING_KW))
        return {
            "first_kw": np.where(is_paid_for, cap_kw, 0.0),
            "planned_kw": planned_kw * (len(layout.supplies) > 1),
            "cap_kw": cap_kw,
            "limit_kw": cap_kw,
        }

    def _for_export(self, number: int, owner: str, bus: str) -> dict[str, Floats]:
        window, layout = self._window, self._layout
        price, steps = window.outlook.prices[number][self._now], slice(self._edges[0], self._edges[-1])
        planned_kw = self._by_step(self._values[window.expected.flows[number][self._now]])
        free_kw, surplus_kw = (power_kw[steps] for power_kw in layout.measured_at(bus))
        if not self._is_certain:
            # Each step's own surplus, which a controller measures, is exported where that pays better than storing it.
            stored = np.max([self._worth_of_charging(one) for one in layout.stores] or [price], axis=0)
            is_made = self._any([*self._discharges.values(), *(runs[self._now] for runs in self._runs.values())])
            planned_kw = np.maximum(
                planned_kw * self._by_step(is_made), surplus_kw * self._by_step(price > stored - self._tolerance / 10)
            )
        is_open = price >= 0
        if owner in layout.meters:
            supply = layout.connection(owner)[0]
            is_open &= ~(self._flows(window.expected.flows[supply]) & (window.outlook.prices[supply][self._now] < 0))
            if not layout.meters[owner].meter.stores_may_export:
                planned_kw = np.minimum(planned_kw, free_kw)
            is_open |= layout.meters[owner].sells_all_output
        is_open = self._by_step(is_open)
        return {"planned_kw": planned_kw * is_open, "cap_kw": np.where(is_open, np.inf, 0.0)}

    def _stored_worth(self, number: int) -> Floats:
        return -self._duals[self._window.expected.stores[number].follows[self._now]]

    def _worth_of_charging(self, one: Part[Store]) -> Floats:
        return self._stored_worth(one.number) * one.part.charge_efficiency - self._window.worth.wear[one.number]

    def _flows(self, variables: np.ndarray) -> Mask:
        return self._values[variables[self._now]] > _FLOWING_KW

    def _any(self, masks: list[Mask]) -> Mask:
        return np.logical_or.reduce(masks) if masks else np.zeros(len(self._steps), dtype=bool)

    def _by_step(self, by_block: np.ndarray) -> np.ndarray:
        return by_block.repeat(self._steps)

    def _along(self, start_kwh: float, levels_kwh: Floats) -> Floats:
        """At the end of each step, along straight lines through the levels at the ends of the blocks."""
        if self._layout.blocks.cell_steps == 1:
            return levels_kwh[self._now]
        steps = np.arange(self._edges[0], self._edges[-1]) + 1
        return np.interp(steps, self._edges, np.append(start_kwh, levels_kwh[self._now]))


def _are_level(window: Window, stores: list[int]) -> bool:
    levels_kwh = [window.state.stores[number].level_kwh for number in stores]
    return max(levels_kwh) - min(levels_kwh) <= _LEVEL * max(*levels_kwh, 1.0)
