"""Each component's cash flow, from how the plant runs in each year and from the prices of that year."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from operator import add, mul
from typing import NamedTuple

from ...accounting.economics import PROJECT, CostBasis, Service, as_schedule, in_year, renewal_costs
from ...accounting.prices import CARBON, ELECTRICITY, escalated
from ...accounting.years import Running, Year
from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...model.capabilities import Can
from ...model.component import Context
from ...model.equipment import Equipment

OTHER_ENERGY = "other-energy"

_IDLE = Running(0.0, 0.0, 0.0)
_NO_COSTS = CostBasis()
_NO_MONEY = 0.005


class Spending(NamedTuple):
    bases: dict[str, CostBasis]
    bills: dict[str, list[float]]
    """For each commodity, what the whole plant pays in each year."""
    problems: list[Problem]


def price_index(commodity: str, context: Context) -> Sequence[float]:
    """The real price in each year over that of the first."""
    economics, path = context.project.economics, context.prices.get(commodity)
    return _usual_index(economics.energy_escalation, economics.years) if path is None else path.ratios


@lru_cache(maxsize=64)
def _usual_index(escalation: float, years: int) -> tuple[float, ...]:
    return tuple(escalated(1.0, escalation, years))


def spending(new: Mapping[str, CostBasis], years: Sequence[Year], context: Context) -> Spending:
    """`new` prices each component as if it were bought at the start."""
    found = Spending({}, {}, [])
    for id_, part in context.components.items():
        is_owned_apart = isinstance(part, Equipment) and not part.is_plain_purchase()
        emits = CARBON in context.prices and any(year.figures.get(id_, {}).get("co2_kg") for year in years)
        if id_ in new or is_owned_apart or emits:
            found.bases[id_] = _component_costs(id_, new.get(id_, _NO_COSTS), years, context, found)
    own = _project_costs(found.bases, context)
    if any(map(any, own.schedule)):
        found.bases[PROJECT] = own
    found.problems.extend(_off_hire_problems(context))
    return found


def steady_bills(ids: Iterable[str], year: Year, context: Context) -> dict[str, float]:
    """For each commodity, what a plant whose years are all alike pays in the first."""
    bills: dict[str, float] = {}
    for id_ in ids:
        for commodity, amount in _bought(id_, year.running.get(id_, _IDLE), year, context).items():
            bills[commodity] = bills.get(commodity, 0.0) + amount
    return bills


def _bought(id_: str, running: Running, year: Year, context: Context) -> dict[str, float]:
    """By one component in one year, at the first year's prices."""
    if not running.energy:
        return {}
    part = context.components[id_]
    if named := part.purchases(year.figures[id_], context):
        return {commodity: amount * year.per_year for commodity, amount in named.items()}
    return {ELECTRICITY if part.can(Can.BUY_POWER) else OTHER_ENERGY: running.energy}


def _add_bills(totals: dict[str, list[float]], bills: Mapping[str, list[float]]) -> None:
    for commodity, by_year in bills.items():
        before = totals.get(commodity, [0.0] * len(by_year))
        totals[commodity] = list(map(add, before, by_year))


def _component_costs(id_: str, new: CostBasis, years: Sequence[Year], context: Context, found: Spending) -> CostBasis:
    economics, part = context.project.economics, context.components[id_]
    running = [year.running.get(id_, _IDLE) for year in years]
    if part.reviews and isinstance(part, Equipment) and not any(id_ in year.running for year in years):
        # It is in no run, and stands by alike in every year from its purchase.
        standing_by = Running(new.upkeep_per_year, 0.0, 1 / new.life_years)
        running = [standing_by if year >= part.first_year(context) else _IDLE for year in range(len(years))]
    wear = [one.wear for one in running]
    service, capital, grant, fixed = Service(), new.capital, 0.0, 0.0
    if isinstance(part, Equipment):
        service, fixed = part.service(wear, context), part.fixed_om_per_year
        capital, grant = part.purchase(new.capital)
        uncounted = part.grant_fraction * capital + part.grant_amount - grant
        if not part.already_owned and uncounted > _NO_MONEY:
            message = (
                f"brings the grants to {formatted(uncounted)} {economics.currency} more than the purchase costs, so"
                f" only {formatted(grant)} {economics.currency} are counted. Lower it, or share it among the"
                " components that it pays for."
            )
            found.problems.append(warning("grant-above-cost", "grant_amount", message, id_))
        if not part.already_owned and not service.first_year and 0 < part.purchase_year < context.first_year:
            message = (
                "is before the project's first year, so it is bought at the start. If you have it, mark it as owned."
            )
            found.problems.append(warning("bought-in-the-past", "purchase_year", message, id_))
        if new.replacement and service.is_worn_out:
            found.problems.append(_worn_out(id_, part, service, new.life_years))
    start = service.first_year
    if start >= economics.years:
        message = "is beyond the project's life, so it is never bought."
        found.problems.append(warning("never-bought", "purchase_year", message, id_))
        return CostBasis(schedule=as_schedule({}, economics))

    bills = _bills(id_, running, years, context)
    _add_bills(found.bills, bills)
    carbon = bills.pop(CARBON, [0.0] * len(years))
    columns = renewal_costs(new.replacement, wear, service, economics) | {
        "capital": in_year(start, capital, economics),
        "grant": in_year(start, 0.0 - grant, economics),
        "upkeep": [0.0] + [one.upkeep + (fixed if year >= start else 0.0) for year, one in enumerate(running)],
        "energy": [0.0, *map(sum, zip([0.0] * len(years), *bills.values(), strict=True))],
        "emissions": [0.0, *carbon],
    }
    return new._replace(
        capital=capital,
        life_years=min(new.life_years, service.calendar_life_years),
        upkeep_per_year=new.upkeep_per_year + fixed,
        energy_per_year=new.energy_per_year + carbon[start],
        schedule=as_schedule(columns, economics),
    )


def _bills(id_: str, running: Sequence[Running], years: Sequence[Year], context: Context) -> dict[str, list[float]]:
    at_first_prices: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(years))
    bought: dict[str, float] = {}
    for number, (own, year) in enumerate(zip(running, years, strict=True)):
        if not own.energy:
            continue
        if not number or year.figures is not years[number - 1].figures or own != running[number - 1]:
            bought = _bought(id_, own, year, context)
        for commodity, amount in bought.items():
            at_first_prices[commodity][number] = amount
    bills = {
        commodity: list(map(mul, amounts, price_index(commodity, context)))
        for commodity, amounts in at_first_prices.items()
    }
    if (carbon := context.prices.get(CARBON)) is not None and carbon.is_given:
        tonnes = ((year.figures.get(id_, {}).get("co2_kg") or 0.0) * year.per_year / 1000 for year in years)
        bills[CARBON] = [amount * price for amount, price in zip(tonnes, carbon.by_year, strict=True)]
    return bills


def _project_costs(bases: Mapping[str, CostBasis], context: Context) -> CostBasis:
    """What belongs to no one component. Jobs of the same year share a docking, so the longest sets the off-hire."""
    economics = context.project.economics
    capital = in_year(0, economics.fixed_capital_cost + economics.retrofit_cost, economics)
    for year in range(economics.years + 1) if economics.contingency else ():
        bought = capital[year] + sum(basis.schedule[year].capital for basis in bases.values())
        capital[year] += economics.contingency * bought
    days = in_year(0, economics.off_hire_days, economics)
    for part in context.of_type(Equipment).values():
        if not part.already_owned and (year := part.first_year(context)) < economics.years:
            days[year] = max(days[year], part.off_hire_days)
    columns = {
        "capital": capital,
        "off_hire": [count * economics.off_hire_per_day for count in days],
        "upkeep": [0.0, *[economics.fixed_om_per_year] * economics.years],
    }
    return CostBasis(
        sum(capital), upkeep_per_year=economics.fixed_om_per_year, schedule=as_schedule(columns, economics)
    )


def _worn_out(id_: str, part: Equipment, service: Service, life_years: float) -> Problem:
    life = formatted(min(life_years, service.calendar_life_years))
    message = (
        f"leaves nothing of its life of {life} years, so it is replaced at the start. If it has been overhauled or"
        " little used, enter its Life used, or a longer life."
    )
    return warning("worn-out-at-the-start", "age_years" if part.life_used is None else "life_used", message, id_)


def _off_hire_problems(context: Context) -> Iterator[Problem]:
    economics = context.project.economics
    jobs = (part.off_hire_days for part in context.of_type(Equipment).values() if not part.already_owned)
    if not economics.off_hire_per_day and (economics.off_hire_days or any(jobs)):
        yield warning("off-hire-is-free", "off_hire_per_day", "is zero, so the days of off-hire cost nothing.", PROJECT)
