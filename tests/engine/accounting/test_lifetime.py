import numpy as np
import pytest

from marigrid import InputError, run_study, simulate
from marigrid.engine.accounting.economics import CostBasis, present_cost, present_costs
from marigrid.engine.accounting.terms import Economics
from marigrid.engine.views.results.cash_flow import cash_flow_columns, years_note

from plants import AC, H2, battery, genset, link, load, plant, source

HEAT = {"kind": "bus", "carrier": "heat"}
GRID = {"kind": "grid", "bus": "ac", "rated_kw": 1000, "price_per_kwh": 0.1}
SUN = source(10, capital_per_kw=1000, upkeep_per_kw_year=0, life_years=8)
DIESEL = genset(200, idle_kg_per_h_per_kw=0, slope_kg_per_kwh=0.2, capital_per_kw=0, upkeep_per_kw_hour=0)
DIESEL_T = 100 * 0.2 * 8.76


def run(economics=None, days=1, **parts):
    terms = {"years": 10, "discount_rate": 0, **(economics or {})}
    return simulate(plant(days=days, sections={"economics": terms}, **{"load": load(100), **parts}))


def column(result, key):
    return cash_flow_columns(result, None)[key].tolist()


def when(result, key):
    return {year: pytest.approx(amount) for year, amount in enumerate(column(result, key)) if amount}


def checks(result):
    return {problem.check for problem in result.problems} - {"period-under-a-year"}


@pytest.mark.parametrize("rate", [0.07, 0.0, -0.03])
def test_the_closed_form_takes_arrays_and_equals_the_table(rate):
    terms, lives = Economics(years=20, discount_rate=rate, energy_escalation=0.02), [0.3, 4, 7.7, 20, 31, np.inf]
    at_once = present_cost(CostBasis(1000, 600, np.array(lives), 10, 50), terms)
    assert at_once == pytest.approx([present_costs(CostBasis(1000, 600, life, 10, 50), terms).total for life in lives])


def test_what_is_owned_is_not_bought_but_wears_out_sooner():
    result = run(grid=GRID, sun=SUN | {"already_owned": True, "age_years": 5})
    assert (when(result, "capital"), when(result, "replacement")) == ({}, {3: 10_000})
    assert when(result, "salvage") == {10: -10_000 / 8}
    overhauled = run(grid=GRID, sun=SUN | {"already_owned": True, "age_years": 30, "life_used": 0.25})
    assert (when(overhauled, "replacement"), checks(overhauled)) == ({6: 10_000}, set())
    worn = run(grid=GRID, sun=SUN | {"already_owned": True, "age_years": 30})
    assert (when(worn, "replacement"), checks(worn)) == ({0: 10_000, 8: 10_000}, {"worn-out-at-the-start"})


def test_a_standby_set_ages_by_the_calendar():
    standby = genset(100, capital_per_kw=400, calendar_life_years=4, fixed_om_per_year=700, priority=2)
    result = run(diesel=DIESEL, standby=standby)
    assert (when(result, "replacement"), when(result, "salvage")) == ({4: 40_000, 8: 40_000}, {10: -20_000})
    assert column(result, "upkeep") == [0] + [700] * 10


@pytest.mark.parametrize("year", [3, 2028])
def test_the_plant_runs_without_what_is_bought_later(year):
    result = run(grid=GRID, sun=SUN | {"purchase_year": year, "grant_fraction": 0.25, "grant_amount": 500})
    assert (when(result, "capital"), when(result, "grant")) == ({3: 10_000}, {3: -3000})
    assert column(result, "energy") == pytest.approx([0] + [87_600] * 3 + [78_840] * 7)


def test_load_that_goes_unserved_in_other_years_is_warned_of_and_breaks_the_limit():
    for result in (
        run(small=genset(50), large=genset(100, purchase_year=2)),
        run(load=load(100, growth_per_year=0.05), diesel=genset(120)),
    ):
        assert (result.summary["unserved_kwh"], checks(result) - {"counted-before-purchase"}) == (
            0,
            {"unserved-in-other-years"},
        )
    assert result.summary["unmet_demand_kwh"] == pytest.approx(24 * (100 * 1.05**9 - 120))


def test_the_projects_own_costs():
    terms = {"fixed_capital_cost": 4000, "retrofit_cost": 1000, "contingency": 0.1, "fixed_om_per_year": 300}
    terms |= {"off_hire_days": 2, "off_hire_per_day": 50}
    result = run(terms, grid=GRID, sun=SUN | {"installation_cost": 2000, "off_hire_days": 5})
    assert (when(result, "capital"), when(result, "off_hire")) == ({0: 1.1 * 17_000}, {0: 250})
    assert (column(result, "upkeep")[1], when(result, "replacement")) == (300, {8: 10_000})


def test_a_battery_costs_by_energy_and_by_power():
    cells = battery(100, capital_per_kwh=300, capital_per_kw=200, power_limit_kw=40)
    assert run(grid=GRID, cells=cells).summary["capital_cost"] == 38_000


def test_a_few_years_stand_for_a_whole_life_of_growth_and_degradation():
    parts = {
        "load": load(40, 90, 150, growth_per_year=0.03),
        "sun": source(0, 200, 120, degradation_per_year=0.01, life_years=30),
        "diesel": genset(400, life_hours=1e6),
    }
    few, every = (run({"years": 12, "discount_rate": 0.06}, days, **parts) for days in (365, 4383))
    assert (sum(few.yearly["simulated"]), sum(every.yearly["simulated"])) == (4, 12)
    assert (few.summary["npc"], few.summary["lcoe"]) == pytest.approx(
        (every.summary["npc"], every.summary["lcoe"]), 5e-3
    )
    assert years_note(few) == "The years 2025, 2029, 2032 and 2036 are simulated, and the others interpolated."


def test_what_is_replaced_is_as_good_as_new():
    bills = column(run(grid=GRID, sun=SUN | {"degradation_per_year": 0.1}), "energy")[1:]
    assert [bills[0], *bills[7:]] == pytest.approx([876 * (100 - 10 * 0.9**age) for age in (0, 7, 0, 1)])


def test_a_battery_fades_through_the_years():
    parts = {
        "load": load(0, 100),
        "sun": source(100, 0),
        "cells": battery(50, degradation_per_year=0.1, life_cycles=1e6),
    }
    bills = column(run(grid=GRID, **parts), "energy")
    assert (bills[1], bills[10]) == pytest.approx([438 * (100 - 50 * left) for left in (1, 0.9**9)])


@pytest.mark.parametrize(
    ("per", "price"),
    [("t", 900), ("L", 0.756), ("US-gal", 0.756 * 3.785412), ("bbl", 0.756 * 158.9873), ("MWh", 900 * 3.6 / 42.7)],
)
def test_a_fuel_has_one_price_in_any_unit(per, price):
    result = run(diesel=DIESEL, oil={"kind": "price", "commodity": "mgo", "price": price, "per": per})
    assert column(result, "energy")[1] == pytest.approx(900 * DIESEL_T)


def test_a_machine_may_keep_its_own_price_and_is_told_when_it_does_not():
    oil, own = {"kind": "price", "price": 900, "escalation": 0.1}, DIESEL | {"fuel_price_per_t": 500}
    assert checks(run(diesel=own, oil=oil)) == {"price-not-used"}
    kept = run(diesel=own | {"own_fuel_price": True}, oil=oil)
    assert column(kept, "energy")[1:3] == pytest.approx([500 * DIESEL_T, 550 * DIESEL_T])
    with pytest.raises(InputError, match="already has a price"):
        run(diesel=own, oil=oil, again=oil)


def test_fuel_electricity_and_carbon_each_follow_their_own_path():
    result = run(
        {"first_year": 2030, "years": 4, "energy_escalation": 0.2},
        diesel=DIESEL,
        load=load(150),
        grid=GRID | {"rated_kw": 50, "co2_kg_per_kwh": 0.5},
        oil={"kind": "price", "path": [[2031, 800], [2033, 1000]]},
        power={"kind": "price", "commodity": "electricity", "escalation": -0.1},
        carbon={"kind": "price", "commodity": "carbon", "path": [[2030, 0], [2032, 100]]},
    )
    bills = [DIESEL_T * oil + 43_800 * 0.9**year for year, oil in enumerate((800, 800, 900, 1000))]
    assert column(result, "energy")[1:] == pytest.approx(bills)
    assert column(result, "emissions")[1:] == pytest.approx([(3.206 * DIESEL_T + 219) * c for c in (0, 50, 100, 100)])


def test_a_boiler_leaves_the_cost_of_electricity_alone():
    rooms = {"kind": "heat_demand", "bus": "heat", "power_kw": 200}
    boiler = {"kind": "boiler", "bus": "heat", "rated_kw": 150, "capital_per_kw": 0, "efficiency": 0.9}
    alone, both = run(diesel=DIESEL).summary, run(ac=AC, heat=HEAT, diesel=DIESEL, rooms=rooms, boiler=boiler).summary
    assert both["lcoe"] == pytest.approx(alone["lcoe"])
    assert both["levelised_heat_cost"] == pytest.approx(0.75 * 0.8 * 3.6 / 42.7 / 0.9 + 0.25 * 0.12)


def test_hydrogen_pays_for_its_electricity_and_the_levelised_costs_add_up():
    maker, taker = link("electrolyser", "ac", "h2", 100), {"kind": "hydrogen_demand", "bus": "h2"}
    result = run(ac=AC, h2=H2, grid=GRID, maker=maker, taker=taker)
    summary, own = result.summary, result.components["maker"]
    assert (summary["lcoe"], result.components["grid"]["lcoe"]) == pytest.approx((0.1, 0.1))
    assert summary["levelised_hydrogen_cost"] == pytest.approx(0.1 * own["input_kwh"] / 24 + own["npc"] / 87_600)
    assert 87_600 * (100 * summary["lcoe"] + summary["levelised_hydrogen_cost"]) == pytest.approx(summary["npc"])


@pytest.mark.parametrize("topped_up", [True, False])
def test_sizing_buys_a_boiler_whether_missing_heat_is_priced_or_unmet(topped_up):
    rooms = {"kind": "heat_demand", "bus": "heat", "power_kw": 200, "topped_up": topped_up}
    project = plant(heat=HEAT, rooms=rooms, boiler={"kind": "boiler", "bus": "heat"})
    project = project.with_study("size", "sizing", vary=[{"paths": "boiler.rated_kw", "choices": [0, 100, 200, 300]}])
    assert run_study(project, "size", workers=1).summary["boiler.rated_kw"] == 200
