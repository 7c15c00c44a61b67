"""From the kernel's totals to the figures of a result. Single runs and studies both come through here."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ..accounting.economics import CostBasis, annuity_factor
from ..accounting.terms import Economics
from ..accounting.years import Yearly
from ..components.common.site import Site
from ..core.fields import BusReference
from ..core.problems import Problem
from ..model.component import Account, Component, Context, Outcome
from ..network.dispatch import Dispatch
from ..network.ledger import Books
from ..network.network import Network
from ..network.primitives import POWER
from ..network.traces import Traces
from .lifetime.figures import add_lifetime
from .summary import Summary
from .tally import added_up, tally


class Accounts(NamedTuple):
    summary: Summary
    components: dict[str, Summary]
    cost_bases: dict[str, CostBasis]
    books: Books
    problems: list[Problem]
    """What the reviews and the cash flow found."""
    yearly: Yearly
    economics: Economics


def settle(
    context: Context,
    network: Network,
    dispatch: Dispatch,
    design: int = 0,
    traces: Traces | None = None,
    *,
    by_year: bool = True,
) -> Accounts:
    """`context` and `network` are those of this design of the dispatch. Without `by_year`, `yearly` may stay empty."""
    run = tally(context, network, dispatch, design, traces)
    summary, components = run.summary, run.components

    problems: list[Problem] = []
    reviewed: dict[str, CostBasis] = {}
    for id_, component in context.components.items():
        if component.reviews:
            review = component.review(Outcome(components, traces), context)
            components[id_] = dict(review.figures)
            summary |= review.summary
            problems += [problem._replace(component=problem.component or id_) for problem in review.problems]
            reviewed |= {} if review.costs is None else {id_: review.costs}

    life = add_lifetime(run, reviewed, by_year)
    for id_, component in context.components.items():
        if type(component) is Site:
            components[id_] = _site_figures(id_, context, run.accounts, components)
    problems += life.problems
    return Accounts(summary, components, life.bases, run.books, problems, life.yearly, context.project.economics)


def _site_figures(
    site: str, context: Context, accounts: Mapping[str, Account], components: Mapping[str, Summary]
) -> Summary:
    def bus_of(component: Component) -> str:
        name = _first_bus_field(type(component))
        return getattr(component, name) if name else ""

    buses = {id_: bus_of(context.components[id_]) for id_ in accounts}
    members = {
        id_: accounts[id_] for id_, bus in buses.items() if getattr(context.components.get(bus), "site", "") == site
    }
    powered = [components[id_] for id_ in members if context.carriers[buses[id_]] in POWER]
    figures: Summary = {
        key: sum(own.get(key) or 0.0 for own in powered) for key in ("load_kwh", "unserved_kwh", "curtailed_kwh")
    }
    figures |= {"co2_kg": 0.0, **added_up(members)}
    if context.project.economics.enabled:
        npc = sum(components[id_].get("npc") or 0.0 for id_ in members)
        figures["period_cost"] = npc / annuity_factor(context.project.economics) / context.per_year
    return figures


@cache
def _first_bus_field(kind: type[Component]) -> str:
    return next((name for name, field in kind.fields().items() if isinstance(field, BusReference)), "")
