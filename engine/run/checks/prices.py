"""Warnings where the prices of later years would have the plant run otherwise than it was dispatched."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...accounting.blends import kilograms
from ...accounting.fuels import Use
from ...accounting.prices import CARBON, ELECTRICITY
from ...components.common.fuel_use import FuelUser, fuel_uses
from ...components.vessel.rules.fields import RuleFields
from ...core.arrays import Floats
from ...core.problems import Problem, warning
from ...model.component import Context
from ...network.network import Network
from ...network.primitives import Link, Source, Tariff, Unit
from ...network.reach import arcs_of, reached
from ..lifetime.spending import price_index

if TYPE_CHECKING:
    from ...components.vessel.rules.intake import Intake

_USUAL_LOAD = 0.75
_NOTICEABLE_SHARE = 0.05
_TRIAL_KWH = 100.0
"""A year: small beside any ship's energy, and large beside the rounding of her charges."""


class _Supply(NamedTuple):
    owner: str
    priority: float
    reaches: set[str]
    kwh: float
    upkeep: float
    bills: Mapping[str, float]
    co2_kg: float
    """These four are of a usual hour, at the first year's prices."""
    has_run: bool
    has_room: bool
    burns: list[Use]
    """For each kWh. Empty for the grid."""

    @property
    def dispatched_at(self) -> float:
        """The cost of a kWh at the first year's prices, without carbon."""
        return (self.upkeep + sum(self.bills.values())) / self.kwh


def stale_order_problems(
    context: Context, network: Network, figures: Mapping[str, Mapping[str, Any]]
) -> Iterator[Problem]:
    """Of the supplies that are chosen by their cost: sets of one priority, and under look-ahead the grid too."""
    if not context.project.economics.enabled or not (context.prices or context.of_type(RuleFields)):
        return
    plans = context.project.power_management.looks_ahead
    ship_charges = _ShipCharges(context, figures)
    for used, spare in permutations(_supplies(context, network, figures), 2):
        are_rivals = used.reaches & spare.reaches and (used.priority == spare.priority or plans)
        if not (are_rivals and used.has_run and spare.has_room and used.dispatched_at < spare.dispatched_at):
            continue
        spare_cost, used_cost = (_cost_by_year(one, context) + ship_charges.per_kwh(one) for one in (spare, used))
        saving = 1 - spare_cost / np.maximum(used_cost, 1e-12)
        if saving.max() > _NOTICEABLE_SHARE:
            left_out = "the ETS, FuelEU or a carbon price" if ship_charges.rules else "a carbon price"
            message = (
                f"runs before {context.project.label(spare.owner)}, which from"
                f" {context.first_year + int(np.argmax(saving > 0))} gives a kWh for up to {saving.max():.0%} less. The"
                f" plant is dispatched at the first year's prices and without {left_out}, so its lifetime cost may"
                " be overstated. Compare a scenario that prefers the other, by its priority or its price."
            )
            yield warning("order-changes-with-prices", "", message, used.owner)
            return


class _ShipCharges:
    """What one more kWh of a supply adds to a ship's allowances, penalties and blends, in each year."""

    def __init__(self, context: Context, figures: Mapping[str, Mapping[str, Any]]) -> None:
        self._context, self._figures = context, figures
        self.rules = next(iter(context.of_type(RuleFields).values()), None)
        self._per_kwh: dict[str, Floats] = {}

    def per_kwh(self, supply: _Supply) -> Floats | float:
        if self.rules is None:
            return 0.0
        if supply.owner not in self._per_kwh:
            first, charged = self._as_run
            burnt = [use.times(_TRIAL_KWH) for use in supply.burns]
            more = replace(first, uses=first.uses + burnt, shore_kwh=first.shore_kwh + (0 if burnt else _TRIAL_KWH))
            self._per_kwh[supply.owner] = (self._charges(more) - charged) / _TRIAL_KWH
        return self._per_kwh[supply.owner]

    @cached_property
    def _as_run(self) -> tuple["Intake", Floats]:
        # Slow to import, and only ships need it.
        from ...components.vessel.rules.intake import Intake

        assert self.rules is not None
        first = Intake.of(self.rules, self._figures, self._context.per_year, self._context)
        return first, self._charges(first)

    def _charges(self, year: "Intake") -> Floats:
        from ...components.vessel.rules.life import yearly_charges

        return np.array(yearly_charges(year, self._bills(year)))

    def _bills(self, year: "Intake") -> dict[str, list[float]]:
        """For its fuels, at the mean prices that the run paid: a blend saves what it replaces."""
        context, paid = self._context, Counter[str]()
        for id_, own in self._figures.items():
            if id_ in context.components:
                paid.update(context.components[id_].purchases(own, context))
        burnt_kg = kilograms(fuel_uses(self._figures, context))
        return {
            name: [kg * paid[name] / burnt_kg[name] * index for index in price_index(name, context)]
            for name, kg in kilograms(year.uses).items()
            if name in burnt_kg
        }


def _supplies(context: Context, network: Network, figures: Mapping[str, Mapping[str, Any]]) -> Iterator[_Supply]:
    arcs = list(arcs_of(part for _, part in network.parts if isinstance(part, Link)))
    plans = context.project.power_management.looks_ahead
    first_parts = {owner: part for owner, part in reversed(network.parts) if isinstance(part, Unit | Source)}
    for owner, part in first_parts.items():
        component, own = context.components[owner], figures[owner]
        if isinstance(part, Unit) and isinstance(component, FuelUser) and part.rated_kw:
            kwh, upkeep, priority = _USUAL_LOAD * part.rated_kw, part.cost_per_h, part.order
            fuel_kg = float(np.interp(kwh, part.output_kw, part.fuel_kg_per_h))
            hour = {"energy_kwh": kwh, "fuel_kg": fuel_kg, "running_hours": 1.0}
            bills = component.purchases(hour, context)
            burns = [use.times(1 / kwh) for use in component.uses(hour, context) if use.kg > 0]
            co2_kg = kwh * sum(use.co2_kg for use in burns)
            sets = sum(other == owner for other, _ in network.parts)
            has_room = own["running_hours"] < (1 - _NOTICEABLE_SHARE) * sets * context.axis.hours
        elif plans and isinstance(part, Source) and part.is_grid and part.tariff and part.power_kw:
            kwh, upkeep, priority, has_room, burns = 1.0, 0.0, 0.0, True, []
            bills = {ELECTRICITY: _mean_price(part.tariff, own)}
            co2_kg = component.values().get("co2_kg_per_kwh", 0.0)
        else:
            continue
        reaches = reached([part.bus], arcs)
        yield _Supply(owner, priority, reaches, kwh, upkeep, bills, co2_kg, own["output_kwh"] > 0, has_room, burns)


def _cost_by_year(supply: _Supply, context: Context) -> Floats:
    """Of a kWh, with carbon."""
    carbon = context.prices.get(CARBON)
    per_kg_co2 = np.array(carbon.by_year) / 1000 if carbon is not None and carbon.is_given else 0.0
    energy = np.sum([amount * np.array(price_index(name, context)) for name, amount in supply.bills.items()], axis=0)
    return np.asarray((supply.upkeep + energy + supply.co2_kg * per_kg_co2) / supply.kwh)


def _mean_price(tariff: Tariff, figures: Mapping[str, Any]) -> float:
    """That which was paid or, if nothing was bought, that which was asked."""
    if figures["output_kwh"]:
        return float((figures.get("energy_cost") or 0.0) / figures["output_kwh"])
    return tariff.per_kwh * (1.0 if tariff.profile is None else float(tariff.profile.mean()))
