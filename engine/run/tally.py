"""What each component makes of the kernel's totals, and the sums for the whole plant."""

from collections.abc import Mapping
from typing import NamedTuple

from ..accounting.fuels import WELL_TO_WAKE
from ..billing.bill import Bill, add_bills, monthly_bills
from ..model.component import Account, Context
from ..network.dispatch import Dispatch
from ..network.ledger import Books
from ..network.network import Network
from ..network.traces import Traces
from .summary import Summary, energy_summary


class Tally(NamedTuple):
    """One design of one dispatch, over the simulated period."""

    context: Context
    network: Network
    dispatch: Dispatch
    design: int
    books: Books
    bills: dict[str, Bill]
    accounts: dict[str, Account]
    components: dict[str, Summary]
    summary: Summary


def tally(context: Context, network: Network, dispatch: Dispatch, design: int, traces: Traces | None) -> Tally:
    books = dispatch.totals.books(network, design)
    bills = monthly_bills(network, traces)
    add_bills(books.figures, bills)
    accounts = {id_: context.components[id_].account(figures, context) for id_, figures in books.figures.items()}
    components: dict[str, Summary] = {id_: {**books.figures[id_], **accounts[id_].figures} for id_ in accounts}
    summary = energy_summary(network, books, added_up(accounts))
    for key in {key: None for account in accounts.values() for key in account.ratios}:
        top, bottom = map(
            sum, zip(*(account.ratios.get(key, (0.0, 0.0)) for account in accounts.values()), strict=True)
        )
        summary[key] = top / bottom if bottom else None
    return Tally(context, network, dispatch, design, books, bills, accounts, components, summary)


def added_up(accounts: Mapping[str, Account]) -> dict[str, float]:
    totals: dict[str, float] = {}
    for account in accounts.values():
        for key, value in account.summary.items():
            totals[key] = totals.get(key, 0.0) + value
        if WELL_TO_WAKE not in account.summary and "co2_kg" in account.summary:
            # What burns no fuel, such as the grid, counts with its own factor.
            totals[WELL_TO_WAKE] = totals.get(WELL_TO_WAKE, 0.0) + account.summary["co2_kg"]
    return totals
