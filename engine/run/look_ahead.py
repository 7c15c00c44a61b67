"""Running a project under the strategy `look-ahead`, and telling what its forecast costs."""

from collections.abc import Iterator
from dataclasses import replace
from threading import Event

import numpy as np

from ..accounting.prices import CARBON
from ..billing.bill import add_bills, monthly_bills
from ..components.electrical.battery import Battery
from ..components.electrical.grid import Grid
from ..components.hydrogen.fuel_cell import FuelCell
from ..components.vessel.checks.limits import Limits
from ..components.vessel.rules.fields import RuleFields
from ..core.figures import Meaning, declare
from ..core.problems import Problem, warning
from ..core.quantities import CURRENCY
from ..core.work import report
from ..model.capabilities import Can
from ..model.component import Context
from ..network.dispatch import Dispatch, Progress
from ..network.ledger import Books
from ..network.network import Network
from ..network.primitives import Link, Merit, Source, Unit
from ..network.traces import Traces
from ..planning.costs import dispatch_cost, wear_cost
from ..planning.equipment import or_one
from ..planning.look_ahead.controller import Controller
from ..planning.look_ahead.equals import plain_ties, with_unlimited
from ..planning.look_ahead.settings import Settings, Subject

declare(
    {
        "perfect_forecast_saving": Meaning("A perfect forecast would save", CURRENCY),
        "perfect_forecast_unserved_kwh": Meaning("Unserved with a perfect forecast", "kWh"),
    }
)

_OWN_FORECASTS = {Subject.LOAD: "load_forecast", Subject.SOLAR: "solar_forecast", Subject.WIND: "wind_forecast"}
_TELLING_BIAS, _TELLING_LOSS, _TELLING_WEAR = 0.25, 0.02, 0.05
_CHANCE_EVENS_OUT_H = 31 * 24
_COMPARING = "Running again with a perfect forecast"


class _PlannedDispatch(Dispatch):
    def __init__(self, network: Network, cancel: Event | None, controller: Controller) -> None:
        known, management = [*network.known, *controller.blank_series()], replace(network.management, planned=True)
        super().__init__(replace(network, known=known, management=management), cancel, controller=controller)
        self.controller, self.plain_network, self.cancel = controller, network, cancel
        # The kernel's last resort among equals is their ids. It is to be the planner's order.
        for kind in (Unit, Link):
            in_order = (one for one in controller.planner.layout.order.parts if isinstance(network.parts[one][1], kind))
            for rank, number in enumerate(in_order):
                self.record(number)["name_rank"] = rank


def planned_dispatch(
    context: Context, network: Network, cancel: Event | None, progress: Progress | None, forecast: str = ""
) -> tuple[Dispatch, Traces]:
    """`forecast` stands in for the project's own."""
    dispatch = _PlannedDispatch(network, cancel, Controller(network, _settings(context, network, forecast)))
    return dispatch, dispatch.run(progress)


def worth_of_foresight(context: Context, network: Network, books: Books, cancel: Event | None) -> dict[str, float]:
    """For the summary of a run whose accounts are `books`: what a perfect forecast saves in running costs and wear."""
    settings = context.project.power_management
    if not (settings.is_active("compare_with_perfect") and settings.compare_with_perfect):
        return {}
    dispatch, traces = planned_dispatch(
        context, network, cancel, lambda so_far: report(_COMPARING, so_far.steps_done / so_far.axis.steps), "perfect"
    )
    perfect = _books_of(network, dispatch, traces)
    figures = {"perfect_forecast_saving": _cost(context, books) - _cost(context, perfect)}
    unserved_kwh = [_total(own, "unserved_kwh") for own in (books, perfect)]
    return figures | ({"perfect_forecast_unserved_kwh": unserved_kwh[1]} if max(unserved_kwh) > 1e-6 else {})


def beaten_by_the_rule(context: Context, network: Network, books: Books, cancel: Event | None) -> list[Problem]:
    """A plan rests on a forecast and on a simplified plant, so it can lose to plain load following."""
    if not context.project.power_management.looks_ahead:
        return []
    dispatch = Dispatch(network, cancel)
    rule = _books_of(network, dispatch, dispatch.run())
    if _total(rule, "unserved_kwh") > _total(books, "unserved_kwh") + 1e-6:
        return []
    cost, served_kwh = _cost(context, rule), _total(rule, "served_kwh")
    # What the plan leaves in the stores beyond the rule is credited at the mean cost of a kWh.
    kept_kwh = max(_total(books, "change_kwh") - _total(rule, "change_kwh"), 0.0)
    loss = _cost(context, books) - cost - kept_kwh * abs(cost) / max(served_kwh, 1.0)
    if loss <= _TELLING_LOSS * abs(cost) + 1e-6:
        return []
    amount = context.project.units.text(loss, context.project.economics.currency)
    message = f"costs {amount} more in running costs and wear than load following does on this plant. Compare the two."
    return [warning("rule-is-cheaper", "strategy", message)._replace(component="power_management")]


def look_ahead_problems(context: Context, dispatch: Dispatch) -> Iterator[Problem]:
    if not isinstance(dispatch, _PlannedDispatch):
        return
    controller, settings = dispatch.controller, context.project.power_management

    def warned(code: str, field: str, message: str) -> Problem:
        return warning(code, field, message)._replace(component="power_management")

    layout = controller.planner.layout
    if settings.forecast == "perfect" and layout.stores:
        message = "is perfect, which no real controller's is. The saving is the most that planning could bring."
        yield warned("perfect-forecast", "forecast", message)
    if settings.forecast == "past" and not layout.is_certain and context.axis.hours < 14 * 24:
        message = "starts with no past and needs about two weeks to learn, so this short run understates the saving."
        yield warned("forecast-still-learning", "forecast", message)
    if settings.forecast == "given" and not layout.settings.given_kw:
        yield warned("no-own-forecast", "forecast", "has no series of your own, so all is forecast from the past.")
    for subject, given_kw in layout.settings.given_kw.items():
        true_kw, mean_kw = layout.mean_kw.get(subject, 0.0), float(np.mean(given_kw))
        if not true_kw:
            yield warned("forecast-of-nothing", _OWN_FORECASTS[subject], "is not used: the plant has none to forecast.")
        elif abs(mean_kw - true_kw) > _TELLING_BIAS * true_kw:
            message = f"has a mean of {mean_kw:,.4g} kW against a true {true_kw:,.4g} kW. Check its unit and its size."
            yield warned("forecast-biased", _OWN_FORECASTS[subject], message)
    carbon = context.prices.get(CARBON)
    if layout.units and layout.meters and ((carbon and carbon.is_given) or context.of_type(RuleFields)):
        message = (
            "chooses between sets and the connection by the prices of fuel and power, without the cost of emissions."
            " To keep the sets off at the quay, add a zero-emission rule for that mode."
        )
        yield warned("plan-ignores-emissions", "strategy", message)
    if settings.max_renewable_share < 1 and any(
        isinstance(part, Source) and part.merit == Merit.FREE for _, part in dispatch.network.parts
    ):
        message = (
            "is unknown to the plan, which counts on all the renewable power. So stores may be spent or filled at the"
            " wrong times, and a better plan may cost less or shed less. Compare with a plain strategy."
        )
        yield warned("plan-ignores-the-renewable-cap", "max_renewable_share", message)
    if message := _unpriced_stack_wear(context, dispatch):
        yield warned("plan-underprices-stacks", "strategy", message)
    if message := _chance_in_the_fuel(context, dispatch):
        yield warned("fuel-is-partly-chance", "strategy", message)
    if controller.unplanned_steps:
        hours = controller.unplanned_steps * context.axis.step_h
        message = f"found no plan for {hours:,.4g} h, which were left to the rules. Check for extreme sizes or prices."
        yield warned("no-plan-found", "strategy", message)


def _unpriced_stack_wear(context: Context, dispatch: _PlannedDispatch) -> str:
    """The plan prices a stack's hours as if it always gave its rating. That matters where it has another supply."""
    layout = dispatch.controller.planner.layout
    fed_buses = [one.part.bus for kind in (layout.supplies, layout.units, layout.stores) for one in kind]
    if not (layout.stack_wear and any(layout.is_power[layout.buses[bus]] for bus in fed_buses)):
        return ""
    books = dispatch.totals.books(dispatch.network)
    priced = sum(wear * books.bookings[number].figures["output_kwh"] for number, wear in layout.stack_wear.items())
    unpriced = _stack_cost(context, books) - priced
    if unpriced <= _TELLING_WEAR * abs(_cost(context, books)):
        return ""
    amount = context.project.units.text(unpriced, context.project.economics.currency)
    return (
        f"prices the wear of fuel cells as if they ran at their rating. At part load they wore by {amount} more, which"
        " the costs include but the plan did not weigh. Compare with a smaller fuel cell, or with none."
    )


def _chance_in_the_fuel(context: Context, dispatch: _PlannedDispatch) -> str:
    """Switchboards are forecast and planned apart if their tie could fill, and then the sets start at other times.

    Where the tie never does fill, the same plant with an unlimited one shows how much of the fuel is chance.
    """
    layout, network = dispatch.controller.planner.layout, dispatch.plain_network
    if layout.is_certain or not (layout.units and layout.stores) or context.axis.hours > _CHANCE_EVENS_OUT_H:
        return ""
    if not (ties := plain_ties(layout.network)):
        return ""

    def with_room(books: Books) -> list[int]:
        return [tie for tie, kw in ties.items() if books.bookings[tie].figures["peak_kw"] < kw * (1 - 1e-6)]

    books = dispatch.totals.books(network)
    if not (roomy := with_room(books)):
        return ""
    as_one = with_unlimited(network, roomy)
    other = planned_dispatch(context, as_one, dispatch.cancel, None)[0].totals.books(as_one)
    own_kg, other_kg = _total(books, "fuel_kg"), _total(other, "fuel_kg")
    if not set(roomy) <= set(with_room(other)) or abs(other_kg - own_kg) <= _TELLING_LOSS * own_kg or not own_kg:
        return ""
    names = ", ".join(dict.fromkeys(network.parts[tie][0] for tie in roomy))
    change = f"{abs(other_kg / own_kg - 1):.0%} {'more' if other_kg > own_kg else 'less'}"
    return (
        f"burns {change} fuel if the rating of {names} is unlimited, although it is never reached. That much of so"
        " short a run is chance in when the sets start. Run two months or more to compare designs."
    )


def _books_of(network: Network, dispatch: Dispatch, traces: Traces) -> Books:
    books = dispatch.totals.books(network)
    add_bills(books.figures, monthly_bills(network, traces))
    return books


def _total(books: Books, key: str) -> float:
    return sum(figures.get(key, 0.0) for figures in books.figures.values())


def _cost(context: Context, books: Books) -> float:
    """Running costs, and the wear of batteries and fuel cells."""
    aged = {id_: battery for id_, battery in context.of_type(Battery).items() if battery.ageing != "none"}
    ageing = sum(one.account(books.figures[id_], context).figures["ageing_cost"] or 0.0 for id_, one in aged.items())
    return dispatch_cost(books) + wear_cost(books, context.axis.hours) + ageing + _stack_cost(context, books)


def _stack_cost(context: Context, books: Books) -> float:
    cells = context.of_type(FuelCell)
    return sum(cell.wear_cost_per_h * books.figures[id_]["running_hours"] for id_, cell in cells.items())


def _settings(context: Context, network: Network, forecast: str) -> Settings:
    settings = context.project.power_management
    forecast = forecast or settings.forecast
    own = {subject: settings.values()[name] for subject, name in _OWN_FORECASTS.items() if forecast == "given"}
    timetables = {
        id_: or_one(context.availability(grid.modes))
        for id_, grid in context.of_type(Grid).items()
        if grid.availability is not None and forecast != "perfect"
    }
    return Settings(
        forecast=forecast,
        horizon_h=settings.horizon_h,
        replan_h=settings.replan_h,
        prices_known_h=settings.prices_known_h,
        error=settings.forecast_error,
        error_lasts_h=settings.forecast_error_lasts_h,
        seed=settings.forecast_seed,
        given_kw={
            subject: context.aligned(series, weekly=subject is Subject.LOAD)
            for subject, series in own.items()
            if series is not None
        },
        wear_curves={id_: curve for id_, one in context.of_type(Battery).items() if (curve := one.wear_curve(context))},
        stack_costs_per_h={id_: cell.wear_cost_per_h for id_, cell in context.of_type(FuelCell).items()},
        margin_soc=max((checks.arrival_soc for checks in context.of_type(Limits).values()), default=0.0),
        foreseen=frozenset(context.able_to(Can.BE_FORESEEN | Can.LIST_CONSUMERS | Can.PROPEL)),
        scheduled={number: timetables[id_] for number, (id_, _) in enumerate(network.parts) if id_ in timetables},
    )
