"""What energy is worth within a window and at its end, and what the stores must keep."""

from statistics import NormalDist

import numpy as np

from ...core.arrays import Floats
from ...network.primitives import Store
from ..equipment import Amounts, unit_pieces
from .layout import Layout, Outlook, Part
from .state import State, StoreState

_MARGIN = 0.05
"""The share of its usable energy that a store keeps for errors, where nothing else could carry the load."""
_WEAR_SETTLES_H = 720
_DAILY_SHARE = 0.7
"""An assumption: the error of a day's energy, relative to the sum of the errors of its hours."""
_SCARCE = 10.0
"""The worth of energy that nothing can replace, in highest prices."""


class Worth:
    def __init__(self, layout: Layout, outlook: Outlook, state: State) -> None:
        self._layout, self._outlook, self._state = layout, outlook, state
        count, buses = len(outlook.hours), len(layout.buses)
        offers: list[tuple[int, str, float, Amounts]] = [
            (number, source.bus, source.power_kw, outlook.prices[number]) for number, _, source in layout.supplies
        ]
        offers += [(number, unit.bus, unit.rated_kw, unit_pieces(unit)[0].slope) for number, _, unit in layout.units]
        self.delivered: Floats = np.full((buses, count), np.inf)
        """By bus and block, the lowest price at which a supply or a set could deliver there."""
        self._lowest, self._firm_kw = np.full(buses, np.inf), np.zeros((buses, count))
        highest = max(layout.stack_wear.values(), default=0.0)
        self.bought = self.delivered
        """The same without the sets, which may be stopped."""
        for place, (number, bus, limit_kw, price) in enumerate(offers):
            if place == len(layout.supplies):
                self.bought = self.delivered.copy()
            row, share = layout.buses[bus], outlook.shares[number]
            reached = layout.efficiency[row].nonzero()[0]
            there = price / layout.efficiency[row, reached][:, None]
            if layout.stack_wear:
                there += layout.wear_between[row, reached][:, None]
            self._firm_kw[row] += limit_kw * share
            self._lowest[reached] = np.minimum(self._lowest[reached], there.min(axis=1))
            self.delivered[reached] = np.minimum(self.delivered[reached], np.where(share > 0, there, np.inf))
            highest = max(highest, float(np.abs(price).max()))
        self.scale = highest or 1.0
        """The highest price. Penalties and the breaking of ties are in proportion to it."""
        self.leans_on_stores = bool(layout.stores) and self._lacks_firm_power()
        self.reserve_kw = self._reserve_kw()
        elapsed_h = layout.blocks.edges[outlook.window.start] * layout.network.axis.step_h
        self.wear = {
            number: max(wear_price(store, state.stores[number], elapsed_h) / 2, 1e-3 * self.scale)
            for number, _, store in layout.stores
        }
        """By store, for each kWh charged and again for each kWh discharged."""
        for number, owner, _ in layout.stores:
            if owner in layout.settings.wear_curves:
                self.wear[number] = max(layout.settings.wear_curves[owner].prices[0] / 2, 1e-3 * self.scale)

    def kept_kwh(self, one: Part[Store]) -> Floats:
        """The floor, the disaster floor, or what the next trip needs, at the end of each block."""
        store, window = one.part, self._outlook.window
        kept_kwh = np.full(len(self._outlook.hours), store.kept_kwh)
        if store.kept_profile is not None:
            kept_kwh *= store.kept_profile[self._layout.blocks.edges[window.start + 1 : window.stop + 1] - 1]
        health = self._state.stores[one.number].health
        return np.minimum(np.maximum(kept_kwh, store.floor_kwh), store.ceiling_kwh) * health

    def cushion_kwh(self, one: Part[Store]) -> Floats | None:
        """What it should hold above that: a margin for errors, and its share of the reserve that nothing else gives."""
        store, layout = one.part, self._layout
        margin_kwh = layout.settings.margin_soc * store.capacity_kwh * layout.is_battery(one)
        if not store.discharge_kw or not (self.leans_on_stores or margin_kwh or self.reserve_kw.any()):
            return None
        usable_kwh = store.ceiling_kwh - store.floor_kwh
        cushion_kwh = np.full(
            len(self.reserve_kw), _MARGIN * usable_kwh * (self.leans_on_stores or margin_kwh > 0) + margin_kwh
        )
        givers = [other.part for other in layout.stores if layout.is_battery(other) and other.part.reserve_h < np.inf]
        if any(giver is store for giver in givers):
            net_kw = (self._outlook.expected.demand_kw - self._outlook.expected.free_kw)[layout.is_power].sum(axis=0)
            spare_kw = np.maximum(self._firm_kw[layout.is_power].sum(axis=0) - np.maximum(net_kw, 0.0), 0.0)
            share = store.discharge_kw / sum(giver.discharge_kw for giver in givers)
            lacking_kw = share * np.maximum(self.reserve_kw - spare_kw, 0.0)
            cushion_kwh += lacking_kw * store.reserve_h / store.discharge_efficiency
        return cushion_kwh

    def at_the_end(self, one: Part[Store]) -> float:
        """Of a kWh left in the store, so that no plan empties it for want of a future.

        It is the lowest price of refilling it, but less than it would save when used, or it would be hoarded.
        """
        layout, store, wear = self._layout, one.part, self.wear[one.number]
        row = layout.buses[store.bus]
        refilled = (self._lowest[row] + wear) / store.charge_efficiency
        if not store.discharge_kw:
            return max(min(0.98 * refilled, _SCARCE * self.scale), 0.01 * self.scale)
        loads = [bus for bus in layout.load_buses if layout.efficiency[row, bus]]
        replaced = np.minimum(self.delivered[loads].max(axis=1), _SCARCE * self.scale)
        if self.leans_on_stores:
            replaced = np.where(layout.is_power[loads], _SCARCE * self.scale, replaced)
        replaced = replaced - layout.wear_between[row, loads]
        used = ((replaced * layout.efficiency[row, loads]).max(initial=0.0) - wear) * store.discharge_efficiency
        # A plant that depends on a store fills it when it can. Batteries are spent before tanks.
        is_last = self._outlook.window.stop == layout.blocks.count
        refilled *= (1.5 if is_last else 1.1) if self.leans_on_stores else 0.98
        return max(min(refilled, used * (0.85 if layout.is_battery(one) else 0.9)), 0.01 * self.scale)

    def hope(self) -> float:
        """How many standard deviations better than the forecast a plan should take the day to be.

        A kWh that is bought for a battery gains g if it is needed, and loses l if it only displaces a surplus. So, as
        in the newsvendor problem, it should be bought only if the chance that it is needed is above l / (g + l).
        """
        layout = self._layout
        batteries = [one for one in layout.stores if layout.is_battery(one) and one.part.discharge_kw]
        if not (batteries and layout.meters and layout.free_buses):
            return 0.0
        number, _, store = max(batteries, key=lambda one: one.part.capacity_kwh)
        prices = self.bought[layout.buses[store.bus]]
        if not len(prices := prices[prices < np.inf]):
            return 0.0
        bought = prices.min() / store.charge_efficiency
        gain = prices.max() * store.discharge_efficiency - bought - 2 * self.wear[number]
        loss = bought - max((float(self._outlook.prices[one.number].mean()) for one in layout.exports), default=0.0)
        if gain <= 0 or loss <= 0:
            return 0.0
        return _DAILY_SHARE * NormalDist().inv_cdf(min(max(loss / (gain + loss), 0.1), 0.9))

    def _lacks_firm_power(self) -> bool:
        """Whether on a bad day sets and connections fall short, in the whole plant, a section of it or one bus."""
        layout, outlook = self._layout, self._outlook
        lacking_kw = outlook.bad_day.demand_kw - self._firm_kw
        for rows, inlets in layout.cuts:
            let_in_kw = sum(link.output_kw[-1] * outlook.shares[number] for number, _, link in inlets)
            if (lacking_kw[rows].sum(axis=0) > let_in_kw).any():
                return True
        return False

    def _reserve_kw(self) -> Floats:
        layout, outlook = self._layout, self._outlook
        management = layout.network.management
        reserve_kw = layout.ruled_reserve_kw[outlook.window]
        if management.reserve_of_load or management.reserve_of_solar or management.reserve_of_wind:
            load_kw, free_kw = (rows[layout.is_power].sum(axis=0) for rows in outlook.expected)
            reserve_kw = reserve_kw + management.reserve_of_load * load_kw
            reserve_kw += management.reserve_of_solar * outlook.solar_kw
            reserve_kw += management.reserve_of_wind * (free_kw - outlook.solar_kw)
        return reserve_kw


def wear_price(store: Store, state: StoreState, elapsed_h: float) -> float:
    """Of a kWh cycled. Cycles that its life in years leaves unused shorten nothing, and cost nothing.

    So the price starts in full, and falls to zero as the store drops a month's cycles behind that pace.
    """
    if not store.wear_free_kw:
        return store.wear_per_kwh
    behind_h = elapsed_h - state.cycled_kwh / store.wear_free_kw
    return store.wear_per_kwh * min(max(1 - behind_h / _WEAR_SETTLES_H, 0.0), 1.0)
