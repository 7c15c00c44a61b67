"""Investment cases whose figures would mislead without a word."""

import pytest

from marigrid import InputError, check, run_study, simulate
from marigrid.app.cli.run_command import run_text
from marigrid.engine.views.results.cash_flow import comparison_record

from plants import genset, load, plant
from validation.finance import hydro_project

YEARS = {"economics": {"years": 10, "first_year": 2026}}


def price(commodity, **more):
    return {"kind": "price", "commodity": commodity, **more}


def warned(project, name):
    return [str(problem) for problem in simulate(project).problems if problem.check == name]


def record_of(project):
    return comparison_record(simulate(project), simulate(project, project.baseline))


def test_a_sweep_takes_the_highest_npv_for_the_best():
    vary = [{"paths": "hydro.rated_kw", "choices": [0, 50, 20]}]
    result = run_study(hydro_project().with_study("s", "sweep", figure="npv", vary=vary), "s", workers=1)
    assert result.summary["hydro.rated_kw"] == 50


def test_an_owner_who_borrows_everything_has_no_irr_and_is_told_of_the_last_repayment():
    record = record_of(hydro_project(loan_share=1, loan_years=30))
    assert record["equity_irr"] is None and record["equity_npv"] > 0
    assert "puts in no money" in " ".join(record["notes"]) and "outlasts the project" in " ".join(record["notes"])
    assert record_of(hydro_project(loan_share=0.9))["equity_irr"] > 0


def test_a_baseline_that_the_load_outgrows_is_not_like_for_like():
    project = hydro_project().updated({"grid.rated_kw": 125, "load.growth_per_year": 0.02})
    assert not record_of(project)["like_for_like"]
    assert "the saving is understated" in run_text(simulate(project), simulate(project, project.baseline))
    assert record_of(project.updated({"grid.rated_kw": 150}))["like_for_like"]


@pytest.mark.parametrize(
    ("prices", "year"),
    [(price("hfo", per="L", path=[[2026, 0.7], [2029, 0.7], [2030, 2]]), 2030), (price("carbon", price=900), 2026)],
)
def test_a_set_that_later_prices_would_stop_is_named(prices, year):
    sets = {"heavy": genset(150, fuel="hfo", fuel_price_per_l=0.7), "light": genset(150, fuel_price_per_l=0.8)}
    project = plant(sections=YEARS, load=load(100), prices=prices, **sets)
    (message,) = warned(project, "order-changes-with-prices")
    assert message.startswith(f"heavy: runs before light, which from {year} ")
    assert not warned(project.updated({"light.priority": 2}), "order-changes-with-prices")
    assert not warned(project.updated({"light.fuel_price_per_l": 3}), "order-changes-with-prices")


def test_a_planned_grid_that_outprices_the_set_is_named():
    grid = {"kind": "grid", "bus": "ac", "rated_kw": 200, "price_per_kwh": 0.2}
    project = plant(sections=YEARS, load=load(100), a=genset(150), grid=grid, p=price("electricity", escalation=0.15))
    assert not warned(project, "order-changes-with-prices")
    assert warned(project.updated({"power_management.strategy": "look-ahead"}), "order-changes-with-prices")


def test_allowances_that_would_bring_in_an_idle_shore_connection_are_named():
    shore = {"kind": "grid", "bus": "ac", "rated_kw": 200, "price_per_kwh": 0.26}
    rules = {"kind": "ship_rules", "ship_type": "tanker", "gross_tonnage": 9000, "in_costs": True}
    rules |= {"within_eu_share": 1, "to_or_from_eu_share": 0, "fueleu_penalty_eur_per_t": 0, "allowance_eur_per_t": 200}
    sections = YEARS | {"power_management": {"strategy": "look-ahead"}}
    project = plant(sections=sections, load=load(112.5), a=genset(150, fuel_price_per_l=0.7), shore=shore, rules=rules)
    summary = simulate(project).summary
    own = (0.7 * summary["fuel_l"] + summary["ets_cost_eur"]) / 2700
    assert not summary["grid_kwh"] and own > 0.26
    (message,) = warned(project, "order-changes-with-prices")
    assert message.startswith("a: runs before shore, which from 2026 ") and "the ETS, FuelEU" in message
    free = project.updated({"rules.allowance_eur_per_t": 0})
    assert not warned(free, "order-changes-with-prices")
    assert warned(free.updated({"rules.fueleu_penalty_eur_per_t": 2400}), "order-changes-with-prices")
    assert not warned(project.updated({"rules.in_costs": False}), "order-changes-with-prices")


def test_a_grant_above_the_cost_is_named():
    project = plant(sections=YEARS, load=load(100), a=genset(100, capital_per_kw=500, grant_fraction=0.5))
    assert not warned(project.updated({"a.grant_amount": 25_000}), "grant-above-cost")
    (message,) = warned(project.updated({"a.grant_amount": 40_000}), "grant-above-cost")
    assert "15,000 USD more" in message and "only 50,000 USD" in message


@pytest.mark.parametrize(
    ("given", "currency", "found"),
    [
        (price("mgo", price=1.4), "USD", ["implausible-price"]),
        (price("mgo", price=900, per="L"), "EUR", ["implausible-price"]),
        (price("mgo", price=900, per="L"), "XPF", []),
        (price("mgo", price=1.4, per="L"), "USD", []),
        (price("hfo", price=600), "USD", ["price-not-used"]),
        (price("carbon", price=0.05, per="kg"), "USD", ["implausible-price"]),
        (price("carbon", price=50), "USD", []),
    ],
)
def test_a_price_in_the_wrong_unit_or_for_the_wrong_fuel_is_doubted(given, currency, found):
    project = plant(sections={"economics": {"currency": currency}}, load=load(100), a=genset(150), p=given)
    assert [problem.check for problem in check(project) if problem.component == "p"] == found


def test_a_default_price_that_the_project_replaces_is_not_in_dollars():
    own = genset(150, capital_per_kw=450, upkeep_per_kw_hour=0.01)
    project = plant(sections={"economics": {"currency": "EUR"}}, load=load(100), a=own, p=price("mgo", price=900))
    assert not warned(project, "default-prices-in-dollars")
    assert warned(project.updated({"p.enabled": False}), "default-prices-in-dollars")


def test_a_ships_charges_in_another_currency_or_twice_over_are_doubted():
    rules = {"kind": "ship_rules", "ship_type": "bulk", "gross_tonnage": 20_000, "deadweight_t": 35_000}
    parts = {"load": load(100), "a": genset(150), "rules": rules | {"in_costs": True}, "p": price("carbon", price=80)}
    project = plant(sections={"economics": {"currency": "NOK", "first_year": 2028}}, **parts)
    assert warned(project, "euros-not-exchanged") and warned(project, "carbon-charged-twice")
    assert warned(project.updated({"rules.net_zero_framework": True}), "dollars-not-exchanged")
    mended = project.updated({"rules.currency_per_eur": 11.5, "p.commodity": "allowances"})
    assert not warned(mended, "euros-not-exchanged") and not warned(mended, "carbon-charged-twice")
    assert warned(mended.updated({"economics.currency": "EUR"}), "euros-exchanged-for-euros")


def test_a_change_without_effect_is_not_told_to_set_what_is_set_already():
    project = plant(load=load(100), a=genset(150), p=price("electricity"))
    with pytest.raises(InputError, match="no effect with the other settings of p"):
        project.updated({"p.price": 0.5})
