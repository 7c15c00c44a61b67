"""Warnings about how a finished run was dispatched."""

from collections.abc import Iterator

from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...model.component import Context
from ...network.ledger import Books
from ...network.primitives import Link

_ROUNDING = 1e-8
"""Of the energy that passes the buses."""
_NOTICEABLE_DEGRADATION = 0.01


def dispatch_problems(context: Context, books: Books) -> Iterator[Problem]:
    passed_kwh = sum(
        figures.get(key, 0.0) for figures in books.figures.values() for key in ("output_kwh", "discharged_kwh")
    )
    if not books.balance_error_kwh <= _ROUNDING * max(passed_kwh, 1.0):
        message = (
            f"The energy balance is open by {books.balance_error_kwh:.3g} kWh, so the results cannot be trusted."
            " This is a fault of Marigrid's: please report it with the project."
        )
        yield warning("balance-error", "", message)
    for bus, hours in books.dark_hours.items():
        message = (
            f"was dark for {formatted(hours)} h, since nothing could form its grid: sun and wind only follow one. Add"
            " a genset, a grid, a battery or a fuel cell, or set Grid forming under Power management."
        )
        yield warning("dark-island", "", message, bus)
    if books.control.is_search_cut_short:
        message = (
            "The plant has too many sets of one priority to compare every combination, so the sets that run may"
            " cost more than the best. Give the sets that always run first a lower priority number."
        )
        yield warning("too-many-sets-to-compare", "", message)
    for owner, part, _, _ in books.bookings:
        if isinstance(part, Link) and part.degradation_per_h and context.project.economics.enabled:
            yield from _young_stacks(owner, part, books)


def _young_stacks(owner: str, link: Link, books: Books) -> Iterator[Problem]:
    hours = max(record.hours for other, _, record, _ in books.bookings if other == owner)
    lacking = link.degradation_per_h * (link.life_h / 2 - (link.run_before_h + hours / 2))
    if hours and lacking > _NOTICEABLE_DEGRADATION:
        message = (
            f"leaves the stacks younger than they are on average over their life, when they use {lacking:.0%} more"
            f" hydrogen. For lifetime costs, set it to {formatted(link.life_h / 2 - hours / 2)} h."
        )
        yield warning("young-stacks", "hours_run", message, owner)
