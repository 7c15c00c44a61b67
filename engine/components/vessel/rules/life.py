"""The rules in every year of the project: what they demand, how they are met, and what that costs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby

from .....resources.factors.fuels import ASSUMED_PRICES_PER_T
from ....accounting.blends import RENEWABLE, replaces
from ....accounting.fueleu import FuelEuYear, Settlement, settlements
from ....accounting.fuels import FUEL_LABELS
from ....accounting.prices import ALLOWANCES, CARBON, POOL
from ....accounting.years import FUEL, INDEX, Year
from ....core.problems import Problem, warning
from ....model.component import Context, Outlook
from ....model.exchange import is_in_dollars, rate_of
from ...common.fuel_use import fuel_named
from .compliance import RATINGS, Compliance
from .fields import RuleFields
from .intake import Intake

BLEND_WITH = "blend_with:"
"""With a fuel's name, the key of the years in which the blend that would comply is of that fuel."""

_SETTLED = tuple(f"fueleu_{name}" for name in Settlement._fields)

Row = dict[str, float | None]
Bills = Mapping[str, Sequence[float]]


def emission_price_eur(commodity: str, own: float | None, year: int, context: Context) -> float | None:
    """Of allowances or pooling in a calendar year. Outside the project's life, the price of its nearest year."""
    path = context.prices.get(commodity)
    if path is None:
        return own
    number = min(max(year - context.first_year, 0), len(path.by_year) - 1)
    return path.by_year[number] if path.is_given else None if own is None else own * path.ratios[number]


def rules_outlook(rules: RuleFields, years: Sequence[Year], bills: Bills, context: Context) -> Outlook:
    """`bills` are those of the machines, for their own fuels."""
    own: list[Intake] = []
    for number, year in enumerate(years):
        same = number and year.figures is years[number - 1].figures
        own.append(own[-1] if same else Intake.of(rules, year.figures, year.per_year, context))
    return _outlook(rules, own, bills, context)


def yearly_charges(first: Intake, bills: Bills) -> list[float]:
    """What allowances, penalties and blends cost in each year, if the ship runs in all of them as in the `first`."""
    years = first.context.project.economics.years
    costs = _outlook(first.rules, [first] * years, bills, first.context).costs
    return [sum(by_year[year] for by_year in costs.values()) for year in range(years)]


def _outlook(rules: RuleFields, own: Sequence[Intake], bills: Bills, context: Context) -> Outlook:
    planned = [Compliance.as_planned(intake, year) for year, intake in enumerate(own, context.first_year)]
    run = [one.as_run() for one in planned]
    prices = [_FuelPrices(intake, number, bills) for number, intake in enumerate(own)]

    rows = [_standing(one) for one in run]
    more_bills: list[dict[str, float]] = []
    for row, before, plan, one, price in zip(rows, own, planned, run, prices, strict=True):
        more_bills.append(price.change(before, one.intake))
        row["blend_cost"] = sum(more_bills[-1].values())
        row |= _blend_needed(plan, price)
    _settle_fueleu(rules, run, rows, context)

    for row, more in zip(rows, more_bills, strict=True):
        charges = _charges(rules, row)
        row["rules_cost"] = sum(charges.values(), 0.0)
        more |= charges

    yearly: dict[str, list[float | None]] = {key: [row.get(key) for row in rows] for key in _keys(rows)}
    burnt = [one.intake.kilograms for one in run]
    for name in _keys([*(intake.kilograms for intake in own), *burnt]):
        yearly[FUEL + name] = [kilograms.get(name, 0.0) for kilograms in burnt]
    billed = {key: [more.get(key, 0.0) for more in more_bills] for key in _keys(more_bills)}
    yearly |= {INDEX + key: list(context.prices[key].ratios) for key in billed if key in context.prices}
    costs = {
        "energy": [row["blend_cost"] or 0.0 for row in rows],
        "emissions": [row["rules_cost"] or 0.0 for row in rows],
    }
    is_costed = rules.in_costs or any(costs["energy"])
    problems = tuple(_problems(rules, run, rows, billed, context))
    return Outlook(yearly, _summary(rows), costs if is_costed else {}, billed, problems)


def _charges(rules: RuleFields, row: Row) -> dict[str, float]:
    """Those of a year that go into the costs, in the project's currency."""
    if not rules.in_costs:
        return {}
    rates = (
        ("fueleu", "fueleu_penalty_eur", rules.currency_per_eur),
        (POOL, "fueleu_pool_eur", rules.currency_per_eur),
        (ALLOWANCES, "ets_cost_eur", rules.currency_per_eur),
        ("net-zero", "net_zero_cost_usd", rules.currency_per_usd),
    )
    return {name: charge for name, key, rate in rates if (charge := (row.get(key) or 0.0) * rate)}


def _keys(rows: Sequence[Mapping[str, object]]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(rows)))


class _FuelPrices:
    """In one year. A fuel that the machines burn has the mean of what they pay for it."""

    def __init__(self, own: Intake, number: int, bills: Bills) -> None:
        self._own, self._context, self._number, self._bills = own, own.context, number, bills

    def per_kg(self, name: str) -> float:
        if name in self._bills and name in self._own.kilograms:
            return self._bills[name][self._number] / self._own.kilograms[name]
        if name not in RENEWABLE:
            return 0.0
        path, escalation = self._context.prices.get(name), self._context.project.economics.energy_escalation
        first = assumed_price_per_t(name, self._context) / 1000
        if path is None:
            return first * (1 + escalation) ** self._number
        return (path.per_kg(fuel_named(name, self._context)) if path.is_given else first) * path.ratios[self._number]

    def change(self, before: Intake, after: Intake) -> dict[str, float]:
        """In the bill for each fuel."""
        if after is before:
            return {}
        had, has = before.kilograms, after.kilograms
        moved = {name: has.get(name, 0.0) - had.get(name, 0.0) for name in had | has}
        return {name: kg * self.per_kg(name) for name, kg in moved.items() if abs(kg) > 1e-9}


def _standing(one: Compliance) -> Row:
    row: Row = {
        "well_to_wake_co2e_kg": one.intake.well_to_wake_kg,
        "renewable_fuel_fraction": one.intake.renewable_fraction,
    }
    if not one.cii_exemption:
        row |= one.cii.figures()
    if not one.terms.fueleu_exemption:
        row |= {"fueleu_intensity_g_per_mj": one.intensity.g_per_mj, "fueleu_limit_g_per_mj": one.terms.fueleu_target}
    if not one.terms.ets_exemption:
        row["ets_allowances_t"], row["ets_cost_eur"] = one.allowances_t, ets_cost_eur(one)
    if (usd := one.net_zero_usd) is not None:
        row["net_zero_cost_usd"] = usd
    return row


def ets_cost_eur(one: Compliance) -> float:
    price = emission_price_eur(ALLOWANCES, one.rules.allowance_eur_per_t, one.terms.year, one.context)
    return 0.0 if one.terms.ets_exemption else one.allowances_t * (price or 0.0)


def _blend_needed(plan: Compliance, prices: _FuelPrices) -> Row:
    """For each rule on its own, on top of the listed blends, with nothing banked."""
    row: Row = {BLEND_WITH + plan.intake.blend_fuel.fuel: 1.0} if plan.intake.blend_fuel else {}
    for rule, exempt in (("fueleu", plan.terms.fueleu_exemption), ("cii", plan.cii_exemption)):
        if exempt:
            continue
        share = row[f"{rule}_blend_fraction"] = plan.share_to_meet(rule)
        if share is not None:
            met = plan.with_blend(share)
            row[f"{rule}_blend_cost"] = sum(prices.change(plan.intake, met.intake).values())
            row[f"{rule}_blend_kg"] = met.intake.renewable_kg - plan.intake.renewable_kg
            row[f"{rule}_blend_ets_saving_eur"] = ets_cost_eur(plan) - ets_cost_eur(met) if share else 0.0
    return row


def _settle_fueleu(rules: RuleFields, run: Sequence[Compliance], rows: Sequence[Row], context: Context) -> None:
    years = [
        None
        if one.terms.fueleu_exemption
        else FuelEuYear(
            one.intensity,
            one.terms.fueleu_target,
            emission_price_eur(POOL, rules.fueleu_pool_eur_per_t, one.terms.year, context),
        )
        for one in run
    ]
    settled = settlements(
        years,
        rules.fueleu_penalty_eur_per_t,
        banks=rules.fueleu_banking,
        borrows=rules.fueleu_borrowing,
        penalised_before=rules.fueleu_penalised_years,
    )
    for row, one in zip(rows, settled, strict=True):
        if one is not None:
            row.update(zip(_SETTLED, one, strict=True))


def _summary(rows: Sequence[Row]) -> Row:
    summary: Row = {}
    if ratings := [rating for row in rows if (rating := row.get("cii_rating"))]:
        summary["cii_years_below_c"] = float(sum(rating > RATINGS.index("C") + 1 for rating in ratings))
    if any("fueleu_penalty_eur" in row for row in rows):
        summary["fueleu_years_penalised"] = float(sum(bool(row.get("fueleu_penalty_eur")) for row in rows))
    return summary


def corrective_plan_year(ratings: Sequence[float | None]) -> int | None:
    """The number of the first year with an E, or with the third D in a row."""
    number = 0
    for rating, group in groupby(ratings):
        count = len(list(group))
        if rating == RATINGS.index("E") + 1:
            return number
        if rating == RATINGS.index("D") + 1 and count >= 3:
            return number + 2
        number += count
    return None


def assumed_price_per_t(name: str, context: Context) -> float:
    return ASSUMED_PRICES_PER_T[name] * rate_of(context.project.economics)


def is_priced(name: str, context: Context) -> bool:
    return name in context.prices and context.prices[name].is_given


def _problems(
    rules: RuleFields, run: Sequence[Compliance], rows: Sequence[Row], billed: Bills, context: Context
) -> Iterator[Problem]:
    costed = context.project.economics.enabled
    for name in billed if costed else ():
        if name not in RENEWABLE or is_priced(name, context):
            continue
        if not any(part.values().get("fuel") == name for part in context.components.values()):
            price = f"{assumed_price_per_t(name, context):,.0f} {context.project.economics.currency}/t"
            message = f"uses “{FUEL_LABELS[name]}”, which has no price, so {price} is assumed. Add a Price for it."
            yield warning("assumed-blend-price", "blends", message)
    for name in dict.fromkeys(row.fuel for row in rules.blends if row.share and row.year <= run[-1].terms.year):
        if not any(use.fuel.fuel == name or replaces(name, use.fuel.fuel) for one in run for use in one.intake.uses):
            message = f"lists “{FUEL_LABELS[name]}”, which can replace none of the fuels that the ship burns."
            yield warning("blend-replaces-nothing", "blends", message)
    for rule, title in (("fueleu", "the FuelEU limit"), ("cii", "a CII rating of C")):
        short = [
            one.terms.year for one, row in zip(run, rows, strict=True) if row.get(f"{rule}_blend_fraction", 0) is None
        ]
        if short and rules.blend_to_meet in (rule, "both"):
            message = f"cannot reach {title} in {short[0]}, even with all the fuel replaced that can be."
            yield warning("blend-not-enough", "blend_to_meet", message)
    charged = ("fueleu_penalty_eur", "ets_cost_eur", "net_zero_cost_usd")
    if costed and not rules.in_costs and any(row.get(key) for row in rows for key in charged):
        message = "is off, so the costs leave out the penalties and allowances that the ship would pay. Turn it on."
        yield warning("rules-not-in-costs", "in_costs", message)
    if costed and rules.in_costs:
        yield from _charge_problems(rules, {key for row in rows for key, amount in row.items() if amount}, context)


def _charge_problems(rules: RuleFields, paid: set[str], context: Context) -> Iterator[Problem]:
    currency = context.project.economics.currency
    pays_euros = paid & {"fueleu_penalty_eur", "fueleu_pool_eur", "ets_cost_eur"}
    is_in_euros = currency.strip().upper() in ("EUR", "€")
    if pays_euros and is_in_euros and rules.currency_per_eur != 1:
        message = f"is {rules.currency_per_eur:g}, and multiplies the EU's charges in a project in euros. Set it to 1."
        yield warning("euros-exchanged-for-euros", "currency_per_eur", message)
    if pays_euros and rules.currency_per_eur == 1 and not is_in_euros:
        message = f"is 1, so the EU's charges in euros count as {currency}. Give the exchange rate."
        yield warning("euros-not-exchanged", "currency_per_eur", message)
    if "net_zero_cost_usd" in paid and rules.currency_per_usd == 1 and not is_in_dollars(currency):
        message = f"is 1, so the framework's charges in dollars count as {currency}. Give the exchange rate."
        yield warning("dollars-not-exchanged", "currency_per_usd", message)
    if "ets_cost_eur" in paid and (carbon := context.prices.get(CARBON)) and carbon.is_given and any(carbon.by_year):
        message = (
            "charges EU allowances, and the Price for carbon is charged on the same CO₂ as well. If that price is meant"
            " for the allowances, make it a Price for EU allowances."
        )
        yield warning("carbon-charged-twice", "in_costs", message)
