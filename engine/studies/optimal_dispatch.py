"""The least running cost that any control could reach."""

from collections.abc import Iterator

import numpy as np

from ..billing.bill import add_bills, meters_of, monthly_bills
from ..core.bundle import Bundle
from ..core.errors import InputError
from ..core.figures import formatted
from ..model.studies.optimal_dispatch import OptimalDispatch
from ..network.ledger import Books
from ..network.network import Network
from ..network.primitives import Merit, Source, Unit
from ..network.traces import Traces
from ..planning.bound import TOTALS, Optimum, is_convex, least_cost
from ..planning.costs import dispatch_cost
from ..run.dispatching import dispatched_in_full
from ..run.preparation import prepare
from .base import Answer, Row
from .evaluation import Evaluator, answer
from .left_out import left_out_warnings

MOST_STEPS = 110_000
_TELLING_GAP = 0.001


@answer.register
def run_optimal_dispatch(study: OptimalDispatch, evaluator: Evaluator) -> Answer:
    context, network, _ = prepare(evaluator.project)
    if not network.parts:
        raise InputError("the project has no equipment to dispatch. Add some.")
    if network.axis.steps > MOST_STEPS:
        message = f"gives {network.axis.steps:,} steps, and optimal dispatch takes {MOST_STEPS:,}. Lengthen it."
        raise InputError(message, component="time", field="step_s")
    dispatch, traces = dispatched_in_full(context, network, evaluator.cancel)
    books = dispatch.totals.books(network)
    add_bills(books.figures, monthly_bills(network, traces))
    rule = _rule_row(books)
    evaluator.report([rule], 0.1)
    optimum = evaluator.in_background(lambda: least_cost(network, traces, books))
    # The rule is one of the controls, so only rounding could put the optimum above it.
    cost = min(optimum.cost, rule["dispatch_cost"])
    saving = rule["dispatch_cost"] - cost
    summary = {
        "rule_cost": rule["dispatch_cost"],
        "optimal_cost": cost,
        "saving_cost": saving,
        "saving_fraction": saving / abs(rule["dispatch_cost"]) if rule["dispatch_cost"] else None,
    }
    rows = [rule, {"control": "optimal", "dispatch_cost": cost, **optimum.totals}]
    warnings = [*_warnings(network, optimum), *left_out_warnings(context, network, books)]
    return Answer(summary, rows, warnings=warnings, series=_series(traces, optimum))


def _rule_row(books: Books) -> Row:
    row: Row = {"control": "rule", "dispatch_cost": dispatch_cost(books), **dict.fromkeys(TOTALS, 0.0)}
    for _, part, _, figures in books.bookings:
        if isinstance(part, Unit):
            row["genset_kwh"] += figures["energy_kwh"]
        elif isinstance(part, Source) and part.merit != Merit.FREE:
            row["bought_kwh"] += figures["output_kwh"]
        for key in ("fuel_kg", "export_kwh"):
            row[key] += figures.get(key, 0.0)
    return row


def _series(traces: Traces, optimum: Optimum) -> Bundle:
    arrays = {}
    for number, (owner, levels_kwh) in enumerate(optimum.levels_kwh.items()):
        arrays[f"rule_level_{number}"] = traces[f"{owner}.level_kwh"]
        arrays[f"optimal_level_{number}"] = levels_kwh
    units = dict.fromkeys(arrays, "kWh") | {"rule_genset": "kW", "optimal_genset": "kW"}
    sets = (channel.component for channel in traces.channels if channel.role == "running")
    arrays["rule_genset"] = sum((traces[f"{owner}.output_kw"] for owner in sets), np.zeros(traces.axis.steps))
    arrays["optimal_genset"] = optimum.genset_kw
    return Bundle(arrays, units, {"stores": list(optimum.levels_kwh)})


def _warnings(network: Network, optimum: Optimum) -> Iterator[str]:
    if optimum.unproven > _TELLING_GAP * abs(optimum.cost):
        yield (
            "Export pays more than import costs at times, and a meter cannot do both at once. This is the best choice"
            " of steps for selling that was found; no choice can cost less than"
            f" {formatted(optimum.cost - optimum.unproven)}."
        )
    if not all(map(is_convex, meters_of(network).values())):
        yield (
            "The tariff has tiers that fall, or that differ between periods. The optimum is exact for the tiers that"
            " it reaches, but a plan that moves whole months into other tiers might cost less."
        )
