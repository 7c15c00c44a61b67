"""The price of a fuel, of electricity or of carbon through the project's life."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, ClassVar

from ...accounting import prices
from ...accounting.fuels import FUEL_LABELS
from ...accounting.prices import COMMODITY_LABELS, ENERGY_UNITS, FUEL_UNITS, PricePath
from ...accounting.terms import Economics
from ...core.charts import Axis, Chart, Line, Plot
from ...core.declaration import Declared
from ...core.fields import Choice, Curve, Field, Fraction, Number, Points
from ...core.figures import formatted
from ...core.problems import Problem, error, warning
from ...core.quantities import CURRENCY
from ...model.component import Component, Context, Finished
from ...model.exchange import is_entered, is_in_dollars, rate_of
from ..common.fuel_use import FuelUser, fuel_named

_MACHINE_PRICES = ("fuel_priced_by", "fuel_price_per_l", "fuel_price_per_t", "price_per_kg")
_KEEPS_OWN = "own_fuel_price"
_CHEAPEST_PER_MWH, _DEAREST_PER_MWH = 2.0, 3000.0
"""In US dollars, and assumptions: far beyond piped gas, and diesel that is flown in."""
_LEAST_PER_T_CO2 = 1.0
"""Anything less is likely to be meant for a kilogram."""
_NEAR_THE_DOLLAR = ("EUR", "€", "GBP", "£", "CHF", "CAD", "AUD", "NZD", "SGD")
_STEADY, _PATH = ("given_by", ("escalation",)), ("given_by", ("path",))


class Price(Component):
    """The project's price of one fuel, of electricity or of carbon, in every year. Prices leave out inflation.

    A fuel's price holds for every machine that burns it, unless the machine has a price of its own. Electricity and
    heat keep their tariffs, which rise and fall with the path. Carbon is charged on all the CO₂ of the project.
    """

    kind: ClassVar[str] = "price"
    title: ClassVar[str] = "Price"
    category: ClassVar[str] = "Prices"
    symbol: ClassVar[str] = "price"
    size_fields: ClassVar[tuple[str, ...]] = ()

    commodity: Annotated[str, Choice("Price of", "What is bought.", choices=tuple(COMMODITY_LABELS.items()))] = "mgo"
    given_by: Annotated[
        str,
        Choice(
            "Given by",
            "How the price moves through the years.",
            choices=(("escalation", "Price and escalation"), ("path", "Prices by year")),
        ),
    ] = "escalation"
    price: Annotated[
        float | None,
        Number(
            "Price",
            "In the first year, in the project's currency. Carbon is priced by the tonne of CO₂; EU allowances and"
            " pooling in euros by the tonne of CO₂e. Empty: the prices given elsewhere stand, and only escalate.",
            optional=True,
            when=_STEADY,
        ),
    ] = None
    per: Annotated[
        str,
        Choice(
            "For each", "The unit in which the fuel is sold.", choices=FUEL_UNITS, when=("commodity", (*FUEL_LABELS,))
        ),
    ] = "t"
    gross_over_net: Annotated[
        float,
        Number(
            "Gross over net heating value",
            "1 if the seller counts the lower heating value. Gas is usually sold by the higher one: about 1.11 for"
            " natural gas, and 1.18 for hydrogen.",
            minimum=1,
            maximum=1.3,
            when=("per", ENERGY_UNITS),
        ),
    ] = 1.0
    escalation: Annotated[
        float | None,
        Fraction(
            "Escalation",
            "A year, above inflation. Empty: energy follows the escalation under Economics, and carbon stays level.",
            minimum=-0.5,
            maximum=0.5,
            optional=True,
            when=_STEADY,
        ),
    ] = None
    path: Annotated[
        Points,
        Curve(
            "Prices by year",
            "Joined by straight lines, and level before the first year and after the last. For electricity and heat"
            " only the ratios to the project's first year count.",
            x=Number("Year", "A calendar year.", minimum=1900, maximum=2300),
            y=Number("Price", "Without inflation."),
            when=_PATH,
        ),
    ] = ((2025.0, 800.0), (2050.0, 800.0))
    scale: Annotated[
        float, Number("Scale", "Multiplies all the prices by year, as a study may need.", maximum=100, when=_PATH)
    ] = 1.0

    def is_active(self, name: str) -> bool:
        return super().is_active(name) and not (name in ("price", "scale") and self.commodity in prices.BY_TARIFF)

    def field_as_set(self, name: str) -> Field:
        field = super().field_as_set(name)
        if name != "price":
            return field
        money = "EUR" if self.commodity in (prices.ALLOWANCES, prices.POOL) else CURRENCY
        return replace(field, unit=f"{money}/{self._unit.removeprefix('US-')}")

    def rating(self) -> str:
        if not self.is_given:
            return COMMODITY_LABELS[self.commodity]
        if self.given_by == "path":
            first, last = (formatted(self.scale * self.path[end][1]) for end in (0, -1))
            return f"{first} to {last}/{self._unit}"
        return f"{formatted(self.price)}/{self._unit}"

    @property
    def is_given(self) -> bool:
        """Whether it sets the price itself, and not only how that moves."""
        return self.commodity not in prices.BY_TARIFF and (self.given_by == "path" or self.price is not None)

    def in_words(self, currency: str) -> str:
        """Such as `from 85 EUR/t in 2027 to 200 in 2040`."""
        unit = f"{'EUR' if self.commodity in (prices.ALLOWANCES, prices.POOL) else currency}/{self._unit}"
        if self.given_by == "escalation":
            first = [f"{formatted(self.price)} {unit}"] if self.is_given else []
            rise = [] if self.escalation is None else [f"{100 * self.escalation:+g} % a year"]
            return ", ".join(first + rise)
        scale, unit = (self.scale, f" {unit}") if self.is_given else (1.0, "")
        low, high = (formatted(scale * self.path[end][1]) for end in (0, -1))
        return f"from {low}{unit} in {self.path[0][0]:.0f} to {high} in {self.path[-1][0]:.0f}"

    def over(self, first_year: int, economics: Economics) -> PricePath:
        is_given = self.is_given
        if self.given_by == "path":
            along = prices.along_path(self.path, first_year, economics.years)
            by_year = [price * self.scale for price in along] if is_given else along
        else:
            usual = 0.0 if self.commodity in prices.EMISSIONS else economics.energy_escalation
            first = (self.price or 0.0) if is_given else 1.0
            by_year = prices.escalated(first, usual if self.escalation is None else self.escalation, economics.years)
        return PricePath(tuple(by_year), is_given, self.per, self.gross_over_net)

    def problems(self, context: Context) -> Iterator[Problem]:
        ids = [id_ for id_, other in context.of_type(Price).items() if other.commodity == self.commodity]
        if len(ids) > 1:
            message = f"already has a price, in '{ids[0]}'. Turn one off, or swap them in a scenario."
            yield error("priced-twice", "commodity", message, ids[-1])
        by_year = context.prices[self.commodity].by_year
        if self.commodity not in prices.EMISSIONS and not by_year[0] and any(by_year):
            message = f"must be above zero in {context.first_year}, since the later years are scaled from the first."
            yield error("path-from-zero", "path", message)
        if self.given_by == "escalation" and self.commodity in prices.BY_TARIFF and self.price is not None:
            message = "is not used: give it on the grid connection or the heat demand. Only the escalation counts here."
            yield warning("price-not-used", "price", message)
        if self.commodity == prices.CARBON and not context.prices[self.commodity].is_given:
            yield warning("price-not-used", "price", "is empty, so carbon costs nothing. Enter a price for a tonne.")
        if self.commodity in prices.EMISSIONS and self.is_given and 0 < max(by_year) < _LEAST_PER_T_CO2:
            message = f"is only {max(by_year):.3g} for a tonne. If that is for a kilogram, multiply it by 1,000."
            yield warning("implausible-price", "path" if self.given_by == "path" else "price", message)
        if self.commodity in FUEL_LABELS and self.is_given:
            yield from self._wrong_unit(context)
            yield from self._wrong_fuel(context)

    def _wrong_unit(self, context: Context) -> Iterator[Problem]:
        economics, fuel = context.project.economics, fuel_named(self.commodity, context)
        per_mwh = context.prices[self.commodity].per_kg(fuel) * 3600 / fuel.lhv_mj_per_kg
        currency, dollars = economics.currency, per_mwh / rate_of(economics)
        is_known = is_in_dollars(currency) or economics.usd_rate or currency.strip().upper() in _NEAR_THE_DOLLAR
        if 0 < dollars < _CHEAPEST_PER_MWH or (is_known and dollars > _DEAREST_PER_MWH):
            message = (
                f"is '{self.per}', which makes the price {formatted(per_mwh)} {currency} for a MWh of fuel. Check the"
                " unit."
            )
            yield warning("implausible-price", "per", message)

    def _wrong_fuel(self, context: Context) -> Iterator[Problem]:
        """A price may wait for a scenario or a blend, so it is doubted only while a machine has none at all."""
        components = context.project.components
        users = {id_: part for id_, part in context.components.items() if isinstance(part, FuelUser)}
        if any(self.commodity in part.fuels_priced() for part in users.values()):
            return
        for id_, part in users.items():
            own = components[id_].values()
            is_untouched = all(own[name] == components[id_].default(name) for name in _MACHINE_PRICES if name in own)
            if is_untouched and not _is_priced(components[id_], components):
                message = (
                    f"is “{FUEL_LABELS[self.commodity]}”, which nothing burns, while {context.project.label(id_)} pays"
                    f" the default price for “{FUEL_LABELS[next(iter(part.fuels_priced()))]}”. Check both fuels."
                )
                yield warning("price-not-used", "commodity", message)
                return

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        path = context.prices[self.commodity]
        years = [str(context.first_year + year) for year in range(len(path.by_year))]
        currency = "EUR" if self.commodity in (prices.ALLOWANCES, prices.POOL) else context.project.economics.currency
        axis = Axis("Price", f"{currency}/{self._unit}", limits=(0, None))
        if not path.is_given:
            axis = Axis("Price over the first year's", limits=(0, None))
        line = Line("", range(len(years)), path.by_year if path.is_given else path.ratios, "line_points", colour="own")
        title = f"{COMMODITY_LABELS[self.commodity]}: price by year"
        yield Plot(title, Axis("Year", categories=years), axis, [line], caption="Without inflation.", wide=True)

    @property
    def _unit(self) -> str:
        return self.per if self.commodity in FUEL_LABELS else "t"


def is_replaced(part: Declared, name: str, components: Mapping[str, Component]) -> bool:
    """Whether the field is a machine's price for a fuel, and the project's price is used instead."""
    return name in _MACHINE_PRICES and not part.values().get(_KEEPS_OWN) and _is_priced(part, components)


def is_moot(part: Declared, name: str, components: Mapping[str, Component], economics: Economics) -> bool:
    """For an editor: an untouched price that is replaced, or the choice between two prices where there is one."""
    if name == _KEEPS_OWN:
        return not part.values()[name] and not _is_priced(part, components)
    return isinstance(part, Component) and is_replaced(part, name, components) and not is_entered(part, name, economics)


def _is_priced(part: Declared, components: Mapping[str, Component]) -> bool:
    priced = {one.commodity for one in components.values() if isinstance(one, Price) and one.enabled and one.is_given}
    return isinstance(part, FuelUser) and priced.issuperset(part.fuels_priced())
