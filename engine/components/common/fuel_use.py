"""Which fuels a run used."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Annotated, Any

from ...accounting.fuels import FUEL_LABELS, Fuel, Use, standard_fuels
from ...core.arrays import Floats
from ...core.fields import Flag
from ...core.problems import Problem, warning
from ...model.component import Component, Context
from ...model.exchange import is_entered
from ...network.traces import Traces

DELIVERED = "Delivered. Where the project has a Price for this fuel, that is used instead."

OwnPrice = Annotated[
    bool,
    Flag(
        "Own fuel price",
        "Off: it pays the project's Price for this fuel. On: it pays a price of its own, which follows the same path.",
        group="Costs",
    ),
]


class FuelUser:
    """Mixed into a kind that takes fuel from the bunkers."""

    def uses(self, totals: Mapping[str, Any], context: Context) -> Iterable[Use]:
        raise NotImplementedError

    def fuels_priced(self) -> Iterable[str]:
        """Those to which its own price applies."""
        raise NotImplementedError

    def flows(self, id_: str, traces: Traces, context: Context) -> Iterable[tuple[str, Floats]]:
        """Each fuel that it takes, in kg/h."""
        raise NotImplementedError


class FuelTable:
    """Mixed into a kind whose rows replace those of the standard table of fuels."""

    def own_fuels(self) -> Iterable[Fuel]:
        raise NotImplementedError


def fuel_named(name: str, context: Context) -> Fuel:
    """From the project's table of fuels, or where that has no row for it, from the standard one."""
    for table in context.of_type(FuelTable).values():  # type: ignore[type-var]  # a mixin, and no Component
        for row in table.own_fuels():
            if row.fuel == name:
                return row
    return _standard_fuel(name)


@cache
def _standard_fuel(name: str) -> Fuel:
    return next(row for row in standard_fuels() if row.fuel == name)


def price_per_kg(fuel: Fuel, own_per_kg: float, keeps_own: bool, context: Context) -> float:
    """In the first year: the project's price of the fuel, or else the machine's."""
    path = context.prices.get(fuel.fuel)
    return own_per_kg if keeps_own or path is None or not path.is_given else path.per_kg(fuel)


def replaced_price(part: Component, field: str, fuel: str, keeps_own: bool, context: Context) -> Iterator[Problem]:
    """A price that was entered must not be passed over in silence."""
    path = context.prices.get(fuel)
    if path is not None and path.is_given and not keeps_own and is_entered(part, field, context.project.economics):
        message = (
            f"is not used, since the project has a Price for “{FUEL_LABELS[fuel]}”. Turn on “Own fuel price”, or"
            " reset this one."
        )
        yield warning("price-not-used", field, message)


def fuel_uses(figures: Mapping[str, Mapping[str, Any]], context: Context) -> list[Use]:
    uses: list[Use] = []
    for id_, part in context.components.items():
        if isinstance(part, FuelUser) and id_ in figures:
            uses += part.uses(figures[id_], context)
    return [use for use in uses if use.kg > 0]
