"""What the figures rest on: the period, the data, the prices, and what is still in doubt."""

from collections.abc import Iterator

from ....engine.accounting.prices import COMMODITY_LABELS
from ....engine.accounting.years import BILL, Yearly
from ....engine.components.common.weather import Weather
from ....engine.components.electrical.load import Load
from ....engine.components.money.price import Price, is_replaced
from ....engine.core.declaration import Declared
from ....engine.core.fields import Arrays, TimeSeries
from ....engine.model.capabilities import Can
from ....engine.model.exchange import dollar_prices, is_in_dollars, price_fields, rate_of
from ....engine.model.project import Project
from ....engine.views.periods import step_text
from ....engine.views.wording import lowered
from ...in_effect import is_in_effect
from ...placeholders import placeholder_labels, placeholders
from ..blocks import Block, Point
from ..input_tables import price_text
from ..subject import Subject
from ..title_page import day_text
from .verdicts import TOLD_AS_VERDICTS

_DAYS_A_YEAR = 365
_MOST_NAMED, _MOST_WARNINGS, _LONGEST_WARNING = 4, 2, 260
_RICHER_TARIFFS = ("price_periods", "price_series", "demand_charge_per_kw_month")
_ENERGY_PRICES = ("fuel_price_per_l", "fuel_price_per_t", "price_per_kwh", "price_per_kg")


def basis(subject: Subject) -> Iterator[Block]:
    named = subject.named
    time, economics = named.time, named.economics
    period = f"A simulation of {time.days:,} day{'s' * (time.days > 1)} from {day_text(time.start)}"
    scaled = ", scaled to a year" if time.days < _DAYS_A_YEAR else ""
    yield Point(f"{period}, in steps of {step_text(time.step_s)}{scaled}.", "caution" if scaled else "note")
    if data := _data(named):
        yield Point(data)
    if economics.enabled:
        if prices := _prices(named, subject.result.yearly):
            yield Point(prices)
        terms = f"Costs over {economics.years} years, at a real discount rate of {100 * economics.discount_rate:.3g} %."
        if economics.usd_rate and not is_in_dollars(economics.currency):
            terms += f" Default prices at {economics.usd_rate:g} {economics.currency} to the US dollar."
        yield Point(terms)
        if unpriced := _at_default_capital(subject):
            yield Point(f"Capital costs are Marigrid's defaults, and no quotations, for {_some(unpriced)}.", "caution")
    if left := placeholders(named):
        said = [f"{named.label(id_)} ({placeholder_labels(named, id_, names)})" for id_, names in left.items()]
        yield Point(f"Not yet this project's own data: {'; '.join(said)}.", "caution")
    doubts = money_doubts(subject)
    doubts += [subject.warning_text(one) for one in subject.problems if one.check not in TOLD_AS_VERDICTS]
    shown = [text for text in doubts if len(text) <= _LONGEST_WARNING][:_MOST_WARNINGS]
    yield from (Point(text, "caution") for text in shown)
    if rest := len(doubts) - len(shown):
        yield Point(f"The run gave {rest} {'further ' * bool(shown)}warning{'s' * (rest > 1)}.", "caution")


def money_doubts(subject: Subject) -> list[str]:
    """What makes the comparison with the baseline unsure. No single run warns of it."""
    return [one.text for one in subject.findings if one.topic in ("payback", "prices") and one.tone != "note"]


def _at_default_capital(subject: Subject) -> list[str]:
    named, bought = subject.named, subject.result.cost_bases
    return [
        named.label(id_)
        for id_, part in named.components.items()
        if id_ in bought and bought[id_].capital
        if any("capital" in name and part.is_active(name) for name in dollar_prices(part, rate_of(named.economics)))
    ]


def origin_of(block: Declared) -> str:
    """Where a load's or a site's data comes from, in a few words."""
    imported = [
        getattr(block, name)
        for name, field in block.fields().items()
        if isinstance(field, TimeSeries | Arrays) and is_in_effect(block, name) and getattr(block, name) is not None
    ]
    files = dict.fromkeys(str(getattr(data, "origin", {}).get("file", "")) for data in imported)
    if isinstance(block, Load) and block.bills:
        return f"{len(block.bills)} monthly bills, given a daily shape"
    if isinstance(block, Weather) and block.ghi is None and block.has("ghi"):
        return "hours synthesised from monthly means" if block.monthly_ghi_kwh_per_m2 else "assumed sunshine"
    if imported:
        return f"the record {', '.join(filter(None, files))}" if any(files) else "a record"
    if isinstance(block, Weather):
        return "hours synthesised from monthly means"
    return "typical days, as entered" if isinstance(block, Load) else "figures as entered"


def _data(named: Project) -> str:
    in_use = {id_: part for id_, part in named.components.items() if part.enabled}
    harvests = any(part.can(Can.HARVEST) for part in in_use.values())
    by_origin: dict[str, list[str]] = {}
    for id_, part in in_use.items():
        if part.can(Can.CONSUME) or (harvests and part.can(Can.DESCRIBE_RESOURCE)):
            by_origin.setdefault(origin_of(part), []).append(named.label(id_))
    said = [f"{_some(names)}: {origin}." for origin, names in by_origin.items()]
    return " ".join(said[:_MOST_NAMED])


def _prices(named: Project, yearly: Yearly) -> str:
    by_price: dict[str, list[str]] = {}
    for id_, part in named.components.items():
        if part.enabled and part.values().get("tariff"):
            by_price.setdefault("a tariff with its own schedule of rates", []).append(named.label(id_))
            continue
        for name in price_fields(type(part)) if part.enabled else ():
            if name in _ENERGY_PRICES and is_in_effect(part, name) and getattr(part, name):
                if is_replaced(part, name, named.components):
                    continue
                field = part.fields()[name]
                text = f"{lowered(field.label)} {price_text(field, getattr(part, name), named)}"
                if any(part.values().get(other) for other in _RICHER_TARIFFS):
                    text = "a tariff that varies with the time or the peak"
                by_price.setdefault(text, []).append(named.label(id_))
    prices = (part for part in named.components.values() if isinstance(part, Price) and part.enabled)
    paid = {one.commodity: one.in_words(named.economics.currency) for one in prices if BILL + one.commodity in yearly}
    said = [f"{COMMODITY_LABELS[commodity]}: {text}." for commodity, text in paid.items() if text]
    return " ".join([*said, *(f"{_some(names)}: {text}." for text, names in by_price.items())][:_MOST_NAMED])


def _some(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= _MOST_NAMED else f"{', '.join(names[:2])} and {len(names) - 2} more"
