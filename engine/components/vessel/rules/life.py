"""The rules in every year of the project: what they demand, how they are met, and what that costs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from .....resources.factors.fuels import ASSUMED_PRICES_PER_T
from ....accounting.blends import RENEWABLE, kilograms, replaces
from ....accounting.fueleu import FuelEuYear, settlements
from ....accounting.fuels import FUEL_LABELS
from ....accounting.prices import ALLOWANCES, CARBON, POOL
from ....accounting.years import FUEL, INDEX, Year
from ....core.problems import Problem, warning
from ....model.component import Context, Outlook
from ....model.exchange import is_in_dollars, rate_of
from ...common.fuel_use import fuel_named
from .compliance import RATINGS, Compliance
from .fields import RuleFields

BLEND_WITH = "blend_with:"
"""With a fuel's name, the key of the years in which the blend that would comply is of that fuel."""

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
    own: list[Compliance] = []
    for number, year in enumerate(years):
        same = number and year.figures is years[number - 1].figures
        own.append(own[-1] if same else Compliance.of(rules, year.figures, year.per_year, context))
    return _outlook(rules, own, bills, context)


def yearly_charges(first: Compliance, bills: Bills) -> list[float]:
    """What allowances, penalties and blends cost in each year, if the ship runs in all of them as in the `first`."""
    years = first.context.project.economics.years
    costs = _outlook(first.rules, [first] * years, bills, first.context).costs
    return [sum(by_year[year] for by_year in costs.values()) for year in range(years)]


def _outlook(rules: RuleFields, own: Sequence[Compliance], bills: Bills, context: Context) -> Outlook:
    planned = [one.as_planned(context.first_year + number) for number, one in enumerate(own)]
    run = [one.as_run() for one in planned]
    prices = [_FuelPrices(one, number, bills) for number, one in enumerate(own)]

    rows = [_standing(one) for one in run]
    more_bills: list[dict[str, float]] = []
    for row, before, plan, one, price in zip(rows, own, planned, run, prices, strict=True):
        more_bills.append(price.change(before, one))
        row["blend_cost"] = sum(more_bills[-1].values())
        row |= _blend_needed(plan, price)
    _settle_fueleu(rules, run, rows, context)

    for row, more in zip(rows, more_bills, strict=True):
        in_eur = {"fueleu": row.get("fueleu_penalty_eur"), POOL: row.get("fueleu_pool_eur")}
        charges = {
            key: eur * rules.currency_per_eur
            for key, eur in (in_eur | {ALLOWANCES: row.get("ets_cost_eur")}).items()
            if eur
        }
        charges["net-zero"] = (row.get("net_zero_cost_usd") or 0.0) * rules.currency_per_usd
        row["rules_cost"] = sum(charges.values()) if rules.in_costs else 0.0
        more |= {key: amount for key, amount in charges.items() if amount} if rules.in_costs else {}

    yearly: dict[str, list[float | None]] = {key: [row.get(key) for row in rows] for key in _keys(rows)}
    for name in {use.fuel.fuel: None for one in (*own, *run) for use in one.uses}:
        yearly[FUEL + name] = [kilograms(one.uses).get(name, 0.0) for one in run]
    billed = {key: [more.get(key, 0.0) for more in more_bills] for key in _keys(more_bills)}
    yearly |= {INDEX + key: list(context.prices[key].ratios) for key in billed if key in context.prices}
    costs = {
        "energy": [row["blend_cost"] or 0.0 for row in rows],
        "emissions": [row["rules_cost"] or 0.0 for row in rows],
    }
    is_costed = rules.in_costs or any(costs["energy"])
    problems = tuple(_problems(rules, run, rows, billed, context))
    return Outlook(yearly, _summary(rows), costs if is_costed else {}, billed, problems)


def _keys(rows: Sequence[Mapping[str, object]]) -> list[str]:
    return list({key: None for row in rows for key in row})


class _FuelPrices:
    """In one year. A fuel that the machines burn has the mean of what they pay for it."""

    def __init__(self, own: Compliance, number: int, bills: Bills) -> None:
        self._context, self._number = own.context, number
        self._paid = {name: bills[name][number] / kg for name, kg in kilograms(own.uses).items() if name in bills}

    def per_kg(self, name: str) -> float:
        if name in self._paid or name not in RENEWABLE:
            return self._paid.get(name, 0.0)
        path, escalation = self._context.prices.get(name), self._context.project.economics.energy_escalation
        first = assumed_price_per_t(name, self._context) / 1000
        if path is None:
            return first * (1 + escalation) ** self._number
        return (path.per_kg(fuel_named(name, self._context)) if path.is_given else first) * path.ratios[self._number]

    def change(self, before: Compliance, after: Compliance) -> dict[str, float]:
        """In the bill for each fuel."""
        had, has = kilograms(before.uses), kilograms(after.uses)
        moved = {name: has.get(name, 0.0) - had.get(name, 0.0) for name in had | has}
        return {name: kg * self.per_kg(name) for name, kg in moved.items() if abs(kg) > 1e-9}


def _standing(one: Compliance) -> Row:
    total_kwh = sum(use.energy_kwh for use in one.uses)
    renewable_kwh = sum(use.energy_kwh for use in one.uses if use.fuel.fuel in RENEWABLE)
    row: Row = {
        "well_to_wake_co2e_kg": one.well_to_wake_kg,
        "renewable_fuel_fraction": renewable_kwh / total_kwh if total_kwh else 0.0,
    }
    if not one.cii_exemption:
        row |= one.cii.figures()
    if not one.fueleu_exemption:
        row |= {"fueleu_intensity_g_per_mj": one.intensity.g_per_mj, "fueleu_limit_g_per_mj": one.fueleu_target}
    if not one.ets_exemption:
        row["ets_allowances_t"], row["ets_cost_eur"] = one.allowances_t, ets_cost_eur(one)
    if (usd := one.net_zero_usd) is not None:
        row["net_zero_cost_usd"] = usd
    return row


def ets_cost_eur(one: Compliance) -> float:
    price = emission_price_eur(ALLOWANCES, one.rules.allowance_eur_per_t, one.year, one.context)
    return 0.0 if one.ets_exemption else one.allowances_t * (price or 0.0)


def _blend_needed(plan: Compliance, prices: _FuelPrices) -> Row:
    """For each rule on its own, on top of the listed blends, with nothing banked."""
    row: Row = {BLEND_WITH + plan.blend_fuel.fuel: 1.0} if plan.blend_fuel else {}
    for rule, exempt in (("fueleu", plan.fueleu_exemption), ("cii", plan.cii_exemption)):
        if exempt:
            continue
        share = row[f"{rule}_blend_fraction"] = plan.share_to_meet(rule)
        if share is not None:
            met = plan.with_blend(share)
            row[f"{rule}_blend_cost"] = sum(prices.change(plan, met).values())
            row[f"{rule}_blend_kg"] = _renewable_kg(met) - _renewable_kg(plan)
            row[f"{rule}_blend_ets_saving_eur"] = ets_cost_eur(plan) - ets_cost_eur(met)
    return row


def _renewable_kg(one: Compliance) -> float:
    return sum(use.kg for use in one.uses if use.fuel.fuel in RENEWABLE)


def _settle_fueleu(rules: RuleFields, run: Sequence[Compliance], rows: Sequence[Row], context: Context) -> None:
    years = [
        None
        if one.fueleu_exemption
        else FuelEuYear(
            one.intensity, one.fueleu_target, emission_price_eur(POOL, rules.fueleu_pool_eur_per_t, one.year, context)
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
            row |= {f"fueleu_{name}": value for name, value in one._asdict().items()}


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
    for name in dict.fromkeys(row.fuel for row in rules.blends if row.share and row.year <= run[-1].year):
        if not any(use.fuel.fuel == name or replaces(name, use.fuel.fuel) for one in run for use in one.uses):
            message = f"lists “{FUEL_LABELS[name]}”, which can replace none of the fuels that the ship burns."
            yield warning("blend-replaces-nothing", "blends", message)
    for rule, title in (("fueleu", "the FuelEU limit"), ("cii", "a CII rating of C")):
        short = [one.year for one, row in zip(run, rows, strict=True) if row.get(f"{rule}_blend_fraction", 0) is None]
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
    if pays_euros and rules.currency_per_eur == 1 and currency.strip().upper() not in ("EUR", "€"):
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
