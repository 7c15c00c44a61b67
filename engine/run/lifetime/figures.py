"""The lifetime figures of a run. All of them come from one cash flow."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ...accounting.allocation import COMMON, HEAT_POOL, HYDROGEN_POOL, POWER_POOL, unit_costs
from ...accounting.economics import HOURS_A_YEAR, CostBasis, annuity_factor, as_schedule, present_cost, present_value
from ...accounting.fuels import well_to_wake_kg
from ...accounting.years import BILL, FUEL, INDEX, Year, Yearly
from ...components.common.fuel_use import FuelUser
from ...core.constants import LHV_KWH_PER_KG
from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...model.capabilities import Can
from ...model.component import Context, Outlook
from ...model.equipment import Equipment
from ...model.schedule import sailed_nm
from ..tally import Tally
from .deliveries import UNMET, deliveries, has_one_pool, pools_of
from .operation import years_of_life, years_of_run
from .spending import price_index, spending, steady_bills

_NOTHING_KWH = 1e-9


class Lifetime(NamedTuple):
    bases: dict[str, CostBasis]
    yearly: Yearly
    problems: list[Problem]


def add_lifetime(run: Tally, reviewed: Mapping[str, CostBasis], by_year: bool) -> Lifetime:
    """Adds the lifetime figures to the run's summary and components.

    Where all years are alike, a closed form takes the place of the table, and they are listed only if wanted `by_year`.
    """
    context, economics = run.context, run.context.project.economics
    bases = {id_: account.costs for id_, account in run.accounts.items() if account.costs is not None} | dict(reviewed)
    if _is_steady(run):
        energy = deliveries(run.network, run.books, run.summary)
        run.summary[UNMET] = energy[UNMET]
        if economics.enabled:
            scale = context.per_year * annuity_factor(economics)
            outputs = {id_: kwh * scale for id_, kwh in _outputs(run.components, context)}
            _add_costs(run, bases, {key: kwh * scale for key, kwh in energy.items()}, outputs)
        return Lifetime(bases if economics.enabled else {}, _steady_years(run, bases) if by_year else {}, [])

    years = years_of_life(run)
    # Equipment that only a review prices, such as an emergency generator, is owned and bought like any other.
    reviewed = {id_: basis for id_, basis in reviewed.items() if not isinstance(context.components[id_], Equipment)}
    spent = spending({id_: basis for id_, basis in bases.items() if id_ not in reviewed}, years, context)
    bases = spent.bases | dict(reviewed)
    yearly, problems = _operation(years, context), spent.problems if economics.enabled else []
    yearly |= {INDEX + commodity: price_index(commodity, context) for commodity in spent.bills}
    bills = spent.bills
    for id_, part in context.components.items():
        if (outlook := part.outlook(years, spent.bills, context)) is not None:
            yearly |= outlook.yearly
            problems += [problem._replace(component=problem.component or id_) for problem in outlook.problems]
            run.summary.update(outlook.summary)
            run.components.setdefault(id_, {}).update(outlook.summary)
            bases |= {id_: _basis_of(outlook, context)} if outlook.costs else {}
            bills = _with_more(bills, outlook.bills)
    yearly |= {BILL + commodity: amounts for commodity, amounts in bills.items()}

    period_kwh = deliveries(run.network, run.books, run.summary)[UNMET]
    worst_kwh = max(year.totals[UNMET] for year in years) / context.per_year
    run.summary[UNMET] = max(period_kwh, worst_kwh)
    problems += _shortfalls(years, period_kwh * context.per_year, context)
    if economics.enabled:
        keys = dict.fromkeys(chain.from_iterable(year.totals for year in years))
        energy = {key: present_value([year.totals.get(key, 0.0) for year in years], economics) for key in keys}
        outputs = {
            id_: present_value(
                [year.figures.get(id_, {}).get("output_kwh", 0.0) * year.per_year for year in years], economics
            )
            for id_, _ in _outputs(run.components, context)
        }
        _add_costs(run, bases, energy, outputs)
    return Lifetime(bases if economics.enabled else {}, {key: tuple(row) for key, row in yearly.items()}, problems)


def _steady_years(run: Tally, bases: Mapping[str, CostBasis]) -> Yearly:
    context, (year,) = run.context, years_of_run(run)
    count = context.project.economics.years
    yearly: dict[str, Sequence[float | None]] = {
        "year": tuple(map(float, range(context.first_year, context.first_year + count))),
        "simulated": (1.0, *[0.0] * (count - 1)),
        **{key: (amount,) * count for key, amount in _amounts(year, context).items()},
    }
    for commodity, amount in steady_bills(bases, year, context).items():
        index = tuple(price_index(commodity, context))
        yearly |= {INDEX + commodity: index, BILL + commodity: tuple(amount * ratio for ratio in index)}
    return yearly


def _is_steady(run: Tally) -> bool:
    context = run.context
    if run.dispatch.year_ends or context.prices or context.project.economics.has_own_costs():
        return False
    return all(part.is_steady() for part in context.components.values())


def _outputs(figures: Mapping[str, Mapping[str, float | None]], context: Context) -> Iterator[tuple[str, float]]:
    """Of the sources: what they gave, after curtailment."""
    for id_, own in figures.items():
        if "energy_kwh" in own and "output_kwh" in own and not context.components[id_].can(Can.CONSUME):
            yield id_, own["output_kwh"] or 0.0


def _add_costs(
    run: Tally, bases: Mapping[str, CostBasis], energy: Mapping[str, float], outputs: Mapping[str, float]
) -> None:
    """`energy` and `outputs` are present values, in kWh."""
    context, economics, summary = run.context, run.context.project.economics, run.summary
    costs = {id_: present_cost(basis, economics) for id_, basis in bases.items()}
    for id_, cost in costs.items():
        if id_ in context.components:
            own = run.components.setdefault(id_, {})
            own["npc"] = cost
            if id_ in outputs:
                own["lcoe"] = cost / outputs[id_] if outputs[id_] > _NOTHING_KWH else None
    npc = sum(costs.values(), 0.0)
    yearly_cost = npc / annuity_factor(economics)
    summary["capital_cost"] = sum((basis.capital for basis in bases.values()), 0.0)
    summary["running_cost"] = (
        sum(one.upkeep_per_year + one.energy_per_year for one in bases.values()) / context.per_year
    )
    summary["period_cost"], summary["npc"] = yearly_cost / context.per_year, npc

    if has_one_pool(run.network):
        summary["lcoe"] = npc / energy[POWER_POOL] if energy[POWER_POOL] > _NOTHING_KWH else None
    else:
        pools, pooled = pools_of(run.network), dict[str, float]()
        for id_, cost in costs.items():
            pooled[pools.get(id_, COMMON)] = pooled.get(pools.get(id_, COMMON), 0.0) + cost
        each = unit_costs(pooled, energy)
        summary["lcoe"] = each.get(POWER_POOL)
        if HEAT_POOL in each:
            summary["levelised_heat_cost"] = each[HEAT_POOL]
        if HYDROGEN_POOL in each:
            summary["levelised_hydrogen_cost"] = each[HYDROGEN_POOL] * LHV_KWH_PER_KG

    distance_nm = summary.get("distance_nm")
    if distance_nm is None and context.project.about.application == "vessel":
        distance_nm = sailed_nm(context.calendar, context.axis)
    if distance_nm:
        summary["cost_per_nm"] = yearly_cost / (distance_nm * context.per_year)
    if work := summary.get("transport_work_t_nm"):
        summary["cost_per_tonne_nm"] = yearly_cost / (work * context.per_year)


def _operation(years: Sequence[Year], context: Context) -> dict[str, Sequence[float | None]]:
    rows: list[dict[str, float]] = []
    for number, year in enumerate(years):
        rows.append(rows[-1] if number and year.figures is years[number - 1].figures else _amounts(year, context))
    return {
        "year": [float(context.first_year + number) for number in range(len(years))],
        "simulated": [float(year.simulated) for year in years],
        **{key: [row.get(key, 0.0) for row in rows] for key in dict.fromkeys(chain.from_iterable(rows))},
    }


def _amounts(year: Year, context: Context) -> dict[str, float]:
    """What burns no fuel counts with its own CO₂ factor in the well-to-wake emissions."""
    amounts = dict.fromkeys(("co2_kg", "well_to_wake_co2e_kg", "fuel_energy_kwh"), 0.0)
    for id_, figures in year.figures.items():
        part, own_kg = context.components[id_], figures.get("co2_kg") or 0.0
        if part.reviews and "output_kwh" not in figures:
            continue
        uses = [use for use in part.uses(figures, context) if use.kg > 0] if isinstance(part, FuelUser) else []
        amounts["co2_kg"] += own_kg
        amounts["well_to_wake_co2e_kg"] += well_to_wake_kg(uses) if uses else own_kg
        for use in uses:
            amounts["fuel_energy_kwh"] += use.energy_kwh
            amounts[FUEL + use.fuel.fuel] = amounts.get(FUEL + use.fuel.fuel, 0.0) + use.kg
    return {
        "delivered_kwh": year.totals[POWER_POOL],
        UNMET: year.totals[UNMET],
        **{key: amount * year.per_year for key, amount in amounts.items()},
    }


def _basis_of(outlook: Outlook, context: Context) -> CostBasis:
    columns = {category: [0.0, *amounts] for category, amounts in outlook.costs.items()}
    schedule = as_schedule(columns, context.project.economics)
    return CostBasis(energy_per_year=schedule[1].total, schedule=schedule)


def _with_more(bills: Mapping[str, list[float]], more: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    added = dict(bills)
    for commodity, amounts in more.items():
        before = bills.get(commodity, [0.0] * len(amounts))
        added[commodity] = [one + other for one, other in zip(before, amounts, strict=True)]
    return added


def _shortfalls(years: Sequence[Year], period_kwh_a_year: float, context: Context) -> Iterator[Problem]:
    """Load that is not served costs nothing, so a year that is worse than the simulated period flatters the costs."""
    if context.axis.hours > 1.5 * HOURS_A_YEAR and all(year.simulated for year in years):
        return
    unmet = [year.totals[UNMET] for year in years]
    worst = max(range(len(unmet)), key=unmet.__getitem__)
    if unmet[worst] > 1.05 * period_kwh_a_year + 1e-3:
        message = (
            f"in {context.first_year + worst}, {formatted(unmet[worst])} kWh of demand goes unserved, against"
            f" {formatted(period_kwh_a_year)} kWh a year in the simulated period. The lifetime costs leave that out."
            " Add capacity, or buy it sooner."
        )
        yield warning("unserved-in-other-years", "", message, "economics")
