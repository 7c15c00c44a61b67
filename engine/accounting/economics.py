"""The cash flow of one component, and its present value. All amounts are real, and costs are positive.

Year 0 is the start. Running costs are paid at the end of each year, and a replacement on the day that it falls due.
"""

import math
import operator
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from .terms import Economics

HOURS_A_YEAR = 8760.0
PROJECT = "economics"
"""The id under which the costs of the whole project stand among those of its components."""
_MARGIN_YEARS = 1e-9
"""Keeps rounding from buying a replacement on the project's last day, or from moving one into the next year."""


class Costs(NamedTuple):
    """Amounts by category; salvage and grants are negative."""

    capital: float = 0.0
    replacement: float = 0.0
    upkeep: float = 0.0
    energy: float = 0.0
    salvage: float = 0.0
    grant: float = 0.0
    off_hire: float = 0.0
    emissions: float = 0.0
    timing: float = 0.0
    """Interest on replacements from their day to the year's end, so that discounting by whole years is exact."""

    @property
    def total(self) -> float:
        return sum(self)


COST_LABELS = {
    "capital": "Capital",
    "grant": "Grants",
    "off_hire": "Off-hire",
    "replacement": "Replacements",
    "timing": "Interest on replacements",
    "upkeep": "O&M",
    "energy": "Fuel and energy",
    "emissions": "Carbon and rules",
    "salvage": "Salvage",
}
"""In the order in which tables show them."""


class CostBasis(NamedTuple):
    """What one component costs, undiscounted."""

    capital: float = 0.0
    replacement: float = 0.0
    life_years: float = math.inf
    upkeep_per_year: float = 0.0
    energy_per_year: float = 0.0
    """Fuel, electricity or hydrogen that is bought, less what is sold, at the first year's prices."""
    running_by_year: tuple[tuple[float, float], ...] = ()
    """O&M and energy in each year of a long run, as release 0.1.0 stored them."""
    schedule: tuple[Costs, ...] = ()
    """Its whole cash flow from year 0, where the years differ in more than the figures above can say."""

    def running(self, years: int) -> tuple[list[float], list[float]]:
        """O&M, and energy at the first year's prices, in each year."""
        given = self.running_by_year or ((self.upkeep_per_year, self.energy_per_year),)
        rows = [given[min(year, len(given) - 1)] for year in range(years)]
        return [upkeep for upkeep, _ in rows], [energy for _, energy in rows]


class Service(NamedTuple):
    """When a component enters the project, and how worn it is by then."""

    first_year: int = 0
    age_years: float = 0.0
    life_used: float = 0.0
    calendar_life_years: float = math.inf

    @property
    def is_worn_out(self) -> bool:
        return self.life_used >= 1 or self.age_years >= self.calendar_life_years


def annuity_factor(economics: Economics) -> float:
    """The present value of 1 a year; the inverse of the capital recovery factor."""
    return _factors(economics.discount_rate, economics.energy_escalation, economics.years)[0]


def present_value(by_year: Sequence[float], economics: Economics) -> float:
    """Of an amount at the end of each year of the project. The last of `by_year` goes on to the end."""
    weights = _weights(economics.discount_rate, economics.years, len(by_year))
    return by_year[0] * weights[0] if len(weights) == 1 else sum(map(operator.mul, by_year, weights))


def present_cost(basis: CostBasis, economics: Economics) -> float:
    """The total of `present_costs`. Studies ask for it thousands of times, so a steady component has a closed form.

    That form has no branch on the basis, whose five amounts may therefore be arrays with a value for each design.
    """
    if basis.schedule or basis.running_by_year:
        flows = list(map(sum, cash_flow(basis, economics)))
        return flows[0] + present_value(flows[1:], economics)
    rate, years = economics.discount_rate, economics.years
    annuity, escalated_annuity, at_the_end = _factors(rate, economics.energy_escalation, years)
    lives = years / basis.life_years
    count = (lives > _MARGIN_YEARS) * ((lives - _MARGIN_YEARS) // 1)
    renewals = count
    if abs(rate) > 1e-9:
        # A geometric series. The interval is kept finite for what outlasts the project, whose count is zero.
        step = (1 + rate) ** (-years / (lives + (lives < 1) * (1 - lives)))
        renewals = step * (1 - step**count) / (1 - step)
    if economics.salvage:
        renewals = renewals - (count + 1 - lives) * at_the_end
    running = basis.upkeep_per_year * annuity + basis.energy_per_year * escalated_annuity
    return basis.capital + running + basis.replacement * renewals


def present_costs(basis: CostBasis, economics: Economics) -> Costs:
    """By category. The interest on replacements is part of their present value."""
    factors = (1.0, *_weights(economics.discount_rate, economics.years, economics.years))
    columns = zip(*cash_flow(basis, economics), strict=True)
    present = Costs(*(sum(map(operator.mul, column, factors)) for column in columns))
    return present._replace(replacement=present.replacement + present.timing, timing=0.0)


def cash_flow(basis: CostBasis, economics: Economics) -> list[Costs]:
    """Undiscounted amounts for year 0 to the last. A replacement is shown in the year in which it falls."""
    if basis.schedule:
        return list(basis.schedule)
    upkeep, energy = basis.running(economics.years)
    columns = renewal_costs(basis.replacement, [1 / basis.life_years] * economics.years, Service(), economics)
    columns["capital"] = in_year(0, basis.capital, economics)
    columns["upkeep"] = [0.0, *upkeep]
    columns["energy"] = [0.0, *(bill * (1 + economics.energy_escalation) ** year for year, bill in enumerate(energy))]
    return list(as_schedule(columns, economics))


def in_year(year: int, amount: float, economics: Economics) -> list[float]:
    amounts = [0.0] * (economics.years + 1)
    amounts[year] = amount
    return amounts


def as_schedule(columns: dict[str, list[float]], economics: Economics) -> tuple[Costs, ...]:
    """From an amount for each year from 0, by category."""
    nothing = [0.0] * (economics.years + 1)
    return tuple(map(Costs._make, zip(*[columns.get(name, nothing) for name in Costs._fields], strict=True)))


def renewal_costs(
    price: float, wear: Sequence[float], service: Service, economics: Economics
) -> dict[str, list[float]]:
    """Replacements, the interest on them, and the salvage, for each year from 0."""
    if not price:
        return {}
    replacement, timing = [0.0] * (economics.years + 1), [0.0] * (economics.years + 1)
    times, life_left = replacement_times(wear, service)
    for time in times:
        year = math.ceil(time - _MARGIN_YEARS)
        replacement[year] += price
        if year - time > _MARGIN_YEARS:
            timing[year] += price * ((1 + economics.discount_rate) ** (year - time) - 1)
    salvage = 0.0 - price * life_left if economics.salvage else 0.0
    return {"replacement": replacement, "timing": timing, "salvage": in_year(economics.years, salvage, economics)}


def replacement_times(wear: Sequence[float], service: Service) -> tuple[list[float], float]:
    """In years from the start; and the share of its life that is left at the end.

    `wear` is the share of its life that each year of the project uses up. It is replaced when those shares add up to
    one (Miner's rule), or when it reaches its calendar life.
    """
    if service.first_year >= len(wear):
        return [], 0.0
    times = []
    now, used, age = float(service.first_year), service.life_used, service.age_years
    end = service.first_year
    for rate, alike in groupby(wear[service.first_year :]):
        end += len(list(alike))
        while True:
            worn_in = 0.0 if used >= 1 else (1 - used) / rate if rate > 0 else math.inf
            due = now + max(min(worn_in, service.calendar_life_years - age), 0.0)
            if due > end - _MARGIN_YEARS:
                break
            times.append(due)
            now, used, age = due, 0.0, 0.0
        used, age, now = used + rate * (end - now), age + end - now, float(end)
    return times, max(1 - max(used, age / service.calendar_life_years), 0.0)


def worn_life_years(life: float, use_per_year: float, calendar_years: float | None = None) -> float:
    """A life given in hours or cycles, in years; no longer than the calendar life."""
    return min(life / use_per_year if use_per_year > 0 else math.inf, calendar_years or math.inf)


@lru_cache(maxsize=256)
def _weights(rate: float, years: int, given: int) -> tuple[float, ...]:
    factors = [1 / (1 + rate) ** (year + 1) for year in range(years)]
    return (*factors[: given - 1], sum(factors[given - 1 :]))


@lru_cache(maxsize=256)
def _factors(rate: float, escalation: float, years: int) -> tuple[float, float, float]:
    """The present values of 1 a year, of an amount that starts at 1 and escalates, and of 1 at the end."""
    escalated = sum((1 + escalation) ** year / (1 + rate) ** (year + 1) for year in range(years))
    return _weights(rate, years, 1)[0], escalated, 1 / (1 + rate) ** years
