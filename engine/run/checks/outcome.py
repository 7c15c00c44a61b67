"""Warnings about a finished run: what would make its figures mislead."""

from collections.abc import Iterator

from ...accounting.economics import HOURS_A_YEAR
from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...model.component import Context
from ...network.ledger import Books, Figures
from ...network.primitives import HYDROGEN, POWER, Link, Merit, Sink, Source, Store, Unit
from .dispatch import dispatch_problems

_NOTICEABLE_SHARE = 0.005
_NOTICEABLE_EXPORT = 0.1
_MOST_STARTS_A_DAY = 48
_DAYS_A_YEAR = 365.25
_NEARLY_A_YEAR_DAYS = 15


def outcome_problems(context: Context, books: Books) -> Iterator[Problem]:
    buys_to_store = books.control.target_load > 0 or any(
        isinstance(part, Source) and part.merit != Merit.FREE and part.fills for _, part, _, _ in books.bookings
    )
    served_kwh = sum(figures.get("served_kwh", 0.0) for figures in books.figures.values())
    costed = context.project.economics.enabled
    load_kwh = sum(
        figures.get("served_kwh", 0.0)
        for _, part, _, figures in books.bookings
        if isinstance(part, Store | Sink) and context.carriers[part.bus] in POWER
        if not (isinstance(part, Sink) and part.auxiliary)
    )
    yield from dispatch_problems(context, books)
    for owner, figures in books.figures.items():
        if figures.get("unserved_hours"):
            message = (
                f"{formatted(figures['unserved_kwh'])} kWh ({figures['unserved_kwh'] / figures['load_kwh']:.2%}) went"
                f" unserved, during {formatted(figures['unserved_hours'])} h."
            )
            yield warning("unserved-load", "", message, owner)
        if figures.get("export_revenue") and figures.get("export_kwh", 0.0) > served_kwh:
            message = (
                "is taken off the cost of energy, most of which is exported. Set it to 0 for the cost of generating."
            )
            yield warning("cost-net-of-export", "export_price_per_kwh", message, owner)
        elif "export_kwh" in figures and not figures["export_revenue"] and costed:
            yield from _unpaid_export(owner, figures["export_kwh"], load_kwh)
        if "excess_kwh" in figures:
            message = (
                f"its model gave {formatted(figures['excess_kwh'])} kWh more than its input can hold"
                f" ({figures['excess_kwh'] / figures['output_kwh']:.2%} of its output), which is booked as excess."
            )
            yield warning("more-than-physics-allows", "", message, owner)
    most_starts = _MOST_STARTS_A_DAY * context.axis.hours / 24
    for owner, part, _, figures in books.bookings:
        if isinstance(part, Store) and part.use_kw is None:
            yield from _store_problems(owner, part, figures, served_kwh, buys_to_store)
        elif isinstance(part, Store):
            yield from _vehicle_problems(owner, figures, served_kwh)
        elif isinstance(part, Unit) and figures["starts"] > most_starts:
            message = "is too short to keep it from starting over and over. Give the engine's minimum run time."
            yield warning("frequent-starts", "least_run_min", message, owner)
        elif isinstance(part, Link) and context.carriers[part.from_bus] == HYDROGEN and figures["starts"] > most_starts:
            message = f"starts more than {_MOST_STARTS_A_DAY} times a day, which would shorten a real stack's life."
            yield warning("frequent-starts", "", message, owner)
    if books.control.reserve_short_hours:
        message = (
            f"the reserve that is asked for was short during {formatted(books.control.reserve_short_hours)} h, by"
            f" {formatted(books.control.reserve_short_kwh / books.control.reserve_short_hours)} kW on average."
        )
        yield warning("reserve-short", "", message, "power_management")
    if costed:
        yield from _period_problems(context)


def _period_problems(context: Context) -> Iterator[Problem]:
    days, life_years = context.project.time.days, context.project.economics.years
    years = round(days / _DAYS_A_YEAR)
    if context.axis.hours < HOURS_A_YEAR - 1:
        period = "one day" if days == 1 else f"{days} days"
        message = f"lifetime costs are scaled up from {period}. Simulate a year to cover all seasons."
        yield warning("period-under-a-year", "days", message, "time")
    elif days < life_years * _DAYS_A_YEAR and abs(days - years * _DAYS_A_YEAR) > _NEARLY_A_YEAR_DAYS:
        message = f"{days:,} days are no whole number of years, so lifetime costs may weigh the seasons unequally."
        yield warning("period-not-whole-years", "days", message, "time")


def _unpaid_export(owner: str, export_kwh: float, load_kwh: float) -> Iterator[Problem]:
    if 0 < _NOTICEABLE_EXPORT * load_kwh < export_kwh:
        message = (
            f"earns nothing for {formatted(export_kwh)} kWh, which the cost of energy still counts as product. For the"
            f" load alone it is {1 + export_kwh / load_kwh:.2f} times as high."
        )
        yield warning("unpaid-export", "export_price_per_kwh", message, owner)


def _vehicle_problems(owner: str, figures: Figures, served_kwh: float) -> Iterator[Problem]:
    if 0 < _NOTICEABLE_SHARE * served_kwh < -figures["change_kwh"]:
        message = (
            f"ends {formatted(-figures['change_kwh'])} kWh below its start, which is"
            f" {-figures['change_kwh'] / served_kwh:.1%} of the load served and was free of fuel and cost. Lower it, or"
            " simulate longer."
        )
        yield warning("store-drawn-down", "initial_soc", message, owner)


def _store_problems(owner: str, store: Store, figures: Figures, served_kwh: float, buys: bool) -> Iterator[Problem]:
    health = 1 - figures.get("calendar_fade_fraction", 0.0) - figures.get("cycle_fade_fraction", 0.0)
    change_kwh = figures["end_kwh"] / health - figures["start_kwh"]
    if store.cyclic and abs(change_kwh) > 0.001 * store.capacity_kwh:
        message = f"no start level was found at which it also ends: its level changes by {change_kwh:+,.1f} kWh."
        yield warning("cyclic-start-unsettled", "cyclic_start", message, owner)
    elif not store.cyclic and served_kwh and -change_kwh > _NOTICEABLE_SHARE * served_kwh:
        message = (
            f"ends {formatted(-change_kwh)} kWh below its start, which is {-change_kwh / served_kwh:.1%} of the load"
            " served and was free of fuel and cost. Turn on the cyclic start for a fair figure."
        )
        yield warning("store-drawn-down", "cyclic_start", message, owner)
    elif not store.cyclic and buys and served_kwh and change_kwh > _NOTICEABLE_SHARE * served_kwh:
        message = (
            f"ends {formatted(change_kwh)} kWh above its start, which is {change_kwh / served_kwh:.1%} of the load"
            " served, and filling it is paid for in every year of the costs. Turn on the cyclic start."
        )
        yield warning("store-filled", "cyclic_start", message, owner)
