"""Project → check → prepare → dispatch → account → Result."""

from threading import Event

from ..core.problems import CheckError, Problem
from ..core.work import Status, watched
from ..model.project import Project
from ..network.dispatch import Dispatch, Progress
from ..network.network import Network
from ..network.side_by_side import batch as side_by_side
from .accounts import Accounts, settle
from .checks.outcome import outcome_problems
from .checks.prices import stale_order_problems
from .checks.renewable_cap import renewable_cap_problems
from .checks.shedding import avoidable_shedding, shedding_from_spent_batteries
from .checks.shortfalls import shortfall_problems
from .checks.voltages import voltage_problems
from .dispatching import dispatched, dispatched_in_full
from .lifetime.stages import late_purchase_problems
from .look_ahead import beaten_by_the_rule, look_ahead_problems, worth_of_foresight
from .preparation import prepare
from .result import Result


def check(project: Project, scenario: str | None = None) -> list[Problem]:
    """Everything that is found before a run. Any error among it would stop `simulate`."""
    try:
        return prepare(project.in_scenario(scenario)).warnings + project.scenario_problems(scenario)
    except CheckError as failed:
        return list(failed.problems)


def simulate(
    project: Project,
    scenario: str | None = None,
    *,
    progress: Progress | None = None,
    status: Status | None = None,
    cancel: Event | None = None,
) -> Result:
    """Run the project as it is, or one of its scenarios.

    `progress` is called with the growing traces, and `status` with a text and a share while something slow is prepared.
    Setting `cancel` raises `CancelledError`. A project that fails its checks raises `CheckError`.
    """
    inputs = project.in_scenario(scenario)
    with watched(status, cancel):
        context, network, problems = prepare(inputs)
        dispatch, traces = dispatched_in_full(context, network, cancel, progress)
        accounts = settle(context, network, dispatch, traces=traces)
        accounts.summary.update(worth_of_foresight(context, network, accounts.books, cancel))
        problems += beaten_by_the_rule(context, network, accounts.books, cancel)
        if not inputs.power_management.looks_ahead:
            problems += avoidable_shedding(network, accounts.books, cancel)
            if accounts.summary["unserved_kwh"]:
                problems += shedding_from_spent_batteries(network, accounts.books, traces, cancel)
    problems += [
        *look_ahead_problems(context, dispatch),
        *project.scenario_problems(scenario),
        *dict.fromkeys(outcome_problems(context, accounts.books)),
        *(shortfall_problems(context, traces) if accounts.summary["unserved_kwh"] else ()),
        *renewable_cap_problems(network, traces),
        *accounts.problems,
        *late_purchase_problems(context),
        *stale_order_problems(context, network, accounts.components),
        # The design checks look at every step.
        *(() if "voltage_margin_pu" in accounts.summary else voltage_problems(context, traces)),
    ]
    ledger = tuple(accounts.books.entries())
    return Result(
        inputs,
        scenario,
        accounts.summary,
        accounts.components,
        tuple(problems),
        ledger,
        accounts.cost_bases,
        traces,
        yearly=accounts.yearly,
    )


def accounts_of(project: Project, cancel: Event | None = None, *, by_year: bool = True) -> Accounts:
    """The figures alone, as studies want them."""
    context, network, _ = prepare(project)
    dispatch, traces = dispatched(context, network, cancel)
    return settle(context, network, dispatch, traces=traces, by_year=by_year)


def warm_up() -> None:
    """Compile the kernel, or load it from the cache, so that the first run need not wait."""
    Dispatch(Network(Project().time.replaced(days=1).axis(), {}, [])).run()
    side_by_side.warm_up()
