from threading import Event

import numpy as np
import pytest

import marigrid
from marigrid import CancelledError, Series
from marigrid.engine.views.findings.sentences import findings
from marigrid.engine.views.results.timelines import time_panels

from plants import AC, DC, H2, battery, genset, hourly, link, load, plant, source, undeclared_keys

EVENING = {"price_per_kwh": 0.05, "price_periods": [{"from_h": 16, "to_h": 21, "price_per_kwh": 0.5}]}
HEAT = {"kind": "bus", "carrier": "heat"}


def grid(bus="ac", **more):
    return {"kind": "grid", "bus": bus, "rated_kw": 1000, **more}


def cells(capacity_kwh, **more):
    return battery(capacity_kwh, **{"wear_cost_per_kwh": 0, **more})


def planned(forecast="perfect", days=4, time=None, management=None, sections=None, **components):
    settings = {"strategy": "look-ahead", "forecast": forecast, **(management or {})}
    return plant(days=days, time=time, sections={"power_management": settings, **(sections or {})}, **components)


def run(*arguments, **more):
    result = marigrid.simulate(planned(*arguments, **more))
    assert result.summary["balance_error_kwh"] < 1e-6 * max(result.summary["load_kwh"], 1)
    assert "no-plan-found" not in {problem.check for problem in result.problems}
    return result


def bill(result):
    return result.summary["electricity_bill"]


def fickle(days, seed):
    """A load and a sun that differ from day to day."""
    random, hour = np.random.default_rng(seed), np.arange(24 * days) % 24
    load_kw = (100 + 80 * ((hour > 8) & (hour < 20))) * random.uniform(0.85, 1.15, days).repeat(24)
    sun_kw = 150 * np.maximum(np.sin((hour - 6) / 12 * np.pi), 0) * random.uniform(0.2, 1, days).repeat(24)
    return load_kw, sun_kw


@pytest.mark.parametrize(("forecast", "step_s"), [("perfect", 3600), ("past", 3600), ("past", 600)])
def test_a_battery_buys_by_night_what_the_evening_needs(forecast, step_s):
    lossy = cells(600, charge_efficiency=0.8)
    result = run(forecast, time={"step_s": step_s}, town=load(100), cells=lossy, grid=grid(**EVENING))
    assert bill(result) == pytest.approx(4 * (1900 + 500 / 0.8) * 0.05, rel=1e-4)


@pytest.mark.parametrize(("wear", "cycled_kwh"), [(0.44, 2000), (0.46, 0)])
def test_it_cycles_only_for_more_than_its_wear(wear, cycled_kwh):
    result = run(town=load(100), cells=cells(600, wear_cost_per_kwh=wear), grid=grid(**EVENING))
    assert result.components["cells"]["discharged_kwh"] == pytest.approx(cycled_kwh, abs=1e-3)


def test_wear_is_the_replacement_over_the_cycle_life():
    def discharged_kwh(life_cycles):
        worn = battery(600, capital_per_kwh=400, life_cycles=life_cycles)
        return run(days=2, town=load(100), cells=worn, grid=grid(**EVENING)).components["cells"]["discharged_kwh"]

    assert (discharged_kwh(800), discharged_kwh(1000)) == pytest.approx((0, 1000), abs=1e-3)


def test_a_cycle_goes_only_as_deep_as_its_wear_pays():
    # A cycle of depth d costs 400 · d³ / 1000 a kWh of capacity, so a kWh more costs the gain of 0.45 at d = 0.61.
    curves = {"cycle_life_curve": [[0.1, 1e6], [1, 1000]], "calendar_life_curve": [[0, 1e5], [1, 1e5]]}
    steep = battery(400, capital_per_kwh=400, ageing="datasheet", **curves)
    result = run(town=load(100), cells=steep, grid=grid(**EVENING))
    assert result.series["cells.soc"].max() == pytest.approx(0.61, abs=0.075)


def test_a_peak_is_shaved_as_far_as_the_energy_reaches_and_no_lower_than_the_months_peak_so_far():
    day = [100] * 17 + [300, 300] + [100] * 5
    site = {"cells": cells(200, charge_efficiency=0.9), "grid": grid(demand_charge_per_kw_month=20)}
    assert run(days=31, town=load(*day), **site).components["grid"]["demand_cost"] == pytest.approx(20 * 200)
    later = run(days=31, town=load(600, *day[1:], *day * 30), **site)
    assert later.components["cells"]["discharged_kwh"] == pytest.approx(0, abs=1e-3)


def test_nothing_is_shaved_under_a_ratchet_that_is_paid_anyway():
    tariff = {"flat_demand_rates": [{"price_per_kw": 20}], "ratchet_fraction": 0.8}
    connection = grid(tariff=tariff, previous_peaks_kw=[350] * 12)
    result = run(town=load(*[100] * 17, 300, *[100] * 6), cells=cells(200, charge_efficiency=0.9), grid=connection)
    assert result.series["grid.output_kw"].max() == pytest.approx(280, abs=1e-3)


@pytest.mark.parametrize("forecast", ["perfect", "past"])
def test_a_genset_holds_the_peak_but_does_not_run_all_month(forecast):
    day = [90] * 16 + [300, 300] + [90] * 6
    result = run(forecast, days=59, town=load(*day), diesel=genset(250), grid=grid(demand_charge_per_kw_month=40))
    assert result.series["grid.output_kw"]["2025-02"].max() == pytest.approx(90, abs=1)
    assert result.summary["genset_hours"] == pytest.approx(2 * 59, abs=4)


def test_a_genset_runs_for_a_dear_evening_unless_its_start_costs_more():
    def hours(start_cost):
        diesel = genset(100, start_cost=start_cost)
        return run(town=load(100), diesel=diesel, grid=grid(**EVENING)).summary["genset_hours"]

    assert (hours(0), hours(500)) == (20, 0)


def test_on_an_island_it_beats_both_plain_rules():
    load_kw, sun_kw = fickle(14, 1)
    diesel = genset(300, min_load=0.3)
    project = planned(days=14, town=load(*load_kw), pv=source(*1.5 * sun_kw), diesel=diesel, cells=cells(600))
    fuel_kg = {
        strategy: marigrid.simulate(project.updated({"power_management.strategy": strategy})).summary["fuel_kg"]
        for strategy in ("look-ahead", "load-following", "cycle-charging")
    }
    assert min(fuel_kg, key=fuel_kg.get) == "look-ahead"


def test_behind_a_weak_tie_the_set_on_the_loads_own_side_runs():
    sides = {"ac": AC, "aft": AC, "tie": link("bus_tie", "ac", "aft", 20), "grid": grid(rated_kw=10)}
    sets = {"near": genset(300, "aft", min_load=0.3), "far": genset(150, min_load=0.3)}
    result = run(days=2, town=load(120, bus="aft"), **sides, **sets)
    assert (result.components["near"]["running_hours"], result.components["far"]["running_hours"]) == (48, 0)


def test_a_battery_serves_a_dear_evening_though_a_stopped_set_would_be_cheaper_than_the_grid():
    stopped = genset(300, start_cost=1000)
    result = run("past", town=load(100), diesel=stopped, cells=cells(300), grid=grid(**EVENING))
    assert result.components["cells"]["discharged_kwh"] == pytest.approx(4 * 300, rel=0.01)


def test_an_outage_starts_from_the_planned_level():
    project = planned(days=2, town=load(100, critical=True), cells=cells(500), grid=grid(**EVENING))
    table = marigrid.run_study(project.with_study("out", "outage"), "out").table
    assert (table[16]["carried_hours"], table[21]["carried_hours"]) == (5, 0)


def test_a_vehicle_and_a_deferrable_load_take_the_cheap_hours():
    cheap = {"price_per_kwh": 0.3, "price_periods": [{"from_h": 0, "to_h": 3, "price_per_kwh": 0.1}]}
    boat = {"kind": "vehicle", "bus": "ac", "efficiency": 1, "initial_soc": 0.2}
    pump = {"kind": "deferrable_load", "bus": "ac", "daily_kwh": 24, "rated_kw": 10, "buffer_kwh": 30}
    result = run("past", boat=boat, pump=pump, grid=grid(**cheap))
    assert (bill(result), result.summary["unserved_kwh"]) == pytest.approx((4 * 34 * 0.1, 0), abs=1e-4)


def test_hydrogen_is_made_when_power_is_cheap():
    result = run(
        ac=AC,
        h2=H2,
        grid=grid(**EVENING),
        stack=link("electrolyser", "ac", "h2", 200, min_load=0),
        tank={"kind": "hydrogen_tank", "bus": "h2", "capacity_kg": 50, "initial_level": 0.2},
        buses={"kind": "hydrogen_demand", "bus": "h2", "flow_kg_per_h": 1},
    )
    assert result.components["buses"]["unserved_kwh"] == pytest.approx(0, abs=1e-6)
    assert bill(result) == pytest.approx(0.05 * result.summary["grid_kwh"], rel=0.01)


def test_a_heat_store_carries_the_evening_and_a_boiler_beats_a_dear_heat_pump():
    site = {
        "ac": AC,
        "heat": HEAT,
        "grid": grid(**EVENING),
        "pump": link("heat_pump", "ac", "heat", 300, cop=3),
        "school": {"kind": "heat_demand", "bus": "heat", "power_kw": 90, "top_up_price_per_kwh": 0.1},
    }
    assert bill(run(**site)) == pytest.approx(4 * 19 * 30 * 0.05)
    stored = run(store={"kind": "heat_store", "bus": "heat", "capacity_kwh": 1000}, **site)
    assert stored.components["school"].get("output_kwh") == pytest.approx(0, abs=1)
    assert bill(stored) == pytest.approx(0.05 * stored.summary["grid_kwh"], rel=0.01)


def test_the_bound_knows_a_heat_pumps_cop_and_a_transformers_no_load_loss():
    project = plant(
        ac=AC,
        low=AC,
        heat=HEAT,
        grid=grid(),
        step=link("transformer", "ac", "low", 200, no_load_loss_kw=2),
        pump=link("heat_pump", "low", "heat", 300, cop=3),
        school={"kind": "heat_demand", "bus": "heat", "power_kw": 90, "topped_up": False},
    )
    found = marigrid.run_study(project.with_study("best", "optimal_dispatch"), "best")
    assert found.table[1]["bought_kwh"] == pytest.approx(found.table[0]["bought_kwh"], rel=1e-3)


def test_a_split_board_keeps_its_batteries_as_reserve_and_starts_no_needless_set():
    ship = marigrid.load("offshore-supply-vessel").updated({"time.days": 5})
    rule, plan = (
        marigrid.simulate(one).summary
        for one in (ship, ship.updated({"power_management.strategy": "look-ahead"}, strict=False))
    )
    assert plan["running_cost"] <= 1.02 * rule["running_cost"]
    assert (plan["unserved_kwh"], plan["reserve_short_hours"]) == pytest.approx((0, 0), abs=1e-6)


def test_a_ferry_charges_by_night_and_has_enough_for_a_zero_emission_leg():
    entries = [{"from_h": 8, "to_h": 10, "mode": "sea"}, {"from_h": 10, "to_h": 12, "mode": "fjord"}]
    shapes = [{"values_kw": [10]}, {"modes": ["sea", "fjord"], "values_kw": [200]}]
    cheap = {"price_per_kwh": 0.15, "price_periods": [{"from_h": 1, "to_h": 5, "price_per_kwh": 0.05}]}
    result = run(
        "past",
        time={"step_s": 300},
        sections={"calendar": {"modes": ["quay", "sea", "fjord"], "entries": entries}},
        management={"rules": [{"modes": ["fjord"], "zero_emission": True}]},
        dc=DC,
        ship={"kind": "load", "bus": "dc", "shapes": shapes},
        diesel=genset(300, "dc"),
        cells=cells(600, bus="dc", initial_soc=0.1),
        shore=grid("dc", rated_kw=200, modes=["quay"], **cheap),
    )
    bought = result.series["shore.output_kw"]
    assert result.summary["unserved_kwh"] == pytest.approx(0, abs=1e-6)
    assert bought.between_time("01:00", "04:59").sum() > 0.75 * bought.sum()


def test_the_disaster_floor_and_the_reserve_are_kept():
    kept = run(town=load(100), cells=cells(600, reserve_soc=0.5), grid=grid(**EVENING))
    assert kept.series["cells.soc"].min() == pytest.approx(0.5)
    rules = {"rules": [{"reserve_kw": 200}]}
    holding = cells(600, initial_soc=1, reserve_holds_min=60)
    reserved = run(management=rules, town=load(100), cells=holding, grid=grid(rated_kw=150, **EVENING))
    assert reserved.summary["reserve_short_hours"] == 0
    assert reserved.series["cells.level_kwh"].min() < 250


def test_negative_prices_are_bought_and_never_sold_at():
    prices = hourly([0.1] * 12 + [-0.2] * 2 + [0.1] * 10, "/kWh")
    connection = grid(price_series=prices, export_price_series=prices, export_limit_kw=500)
    series = run(town=load(50), pv=source(80), cells=cells(100), grid=connection).series
    noon = series.between_time("12:00", "13:00")
    assert (noon["grid.output_kw"].sum(), noon["grid.export_kw"].sum()) == pytest.approx((4 * 200, 0), abs=1e-3)
    assert (series["grid.output_kw"] * series["grid.export_kw"]).max() == 0


@pytest.mark.parametrize(("may_export", "sold_kwh"), [(True, 4 * 500), (False, 0)])
def test_a_battery_sells_in_the_evening_if_it_may(may_export, sold_kwh):
    selling = {"export_price_periods": [{"from_h": 16, "to_h": 21, "price_per_kwh": 0.5}], "export_limit_kw": 100}
    connection = grid(price_per_kwh=0.1, storage_may_export=may_export, **selling)
    result = run("past", town=load(10), cells=cells(600), grid=connection)
    assert result.summary["export_kwh"] == pytest.approx(sold_kwh, abs=1e-3)


@pytest.mark.parametrize("step_s", [3600, 300])
def test_changing_the_future_changes_no_earlier_step(step_s):
    days, now = 6, 4 * 24 + 13

    def series(seed):
        load_kw, sun_kw = (
            np.append(was[:now], new[now:]) for was, new in zip(fickle(days, 1), fickle(days, seed), strict=True)
        )
        there, prices = np.ones(24 * days), np.tile([0.1] * 16 + [0.3] * 8, days)
        there[now + 1 : now + 1 + seed], prices[now:] = 0, seed * prices[now:]
        connection = grid(
            demand_charge_per_kw_month=15,
            export_limit_kw=100,
            metering="net-energy",
            availability=hourly(there, "1"),
            price_series=hourly(prices, "/kWh"),
        )
        parts = {"town": load(*load_kw), "pv": source(*sun_kw), "diesel": genset(80), "cells": cells(300)}
        parts["pv"] |= {"rated_kw": 200, "profile": hourly(sun_kw / 200, "1")}
        management = {"prices_known_h": 0, "compare_with_perfect": False}
        return run("past", days, {"step_s": step_s}, management, grid=connection, **parts).series.to_numpy()

    one, other, steps = series(1), series(3), now * 3600 // step_s
    assert np.array_equal(one[:steps], other[:steps])
    assert not np.array_equal(one[steps:], other[steps:])


@pytest.fixture(scope="module")
def shop():
    load_kw, sun_kw = fickle(31, 2)
    connection = grid(demand_charge_per_kw_month=20, **EVENING)
    return planned("past", 31, town=load(*load_kw), pv=source(*sun_kw), cells=cells(300), grid=connection)


def test_the_result_names_its_forecast_and_what_a_perfect_one_adds(shop):
    past, perfect = (marigrid.simulate(shop.updated({"power_management.forecast": one})) for one in ("past", "perfect"))
    rule = marigrid.simulate(shop.updated({"power_management.strategy": "load-following"}))
    bound = marigrid.run_study(shop.with_study("best", "optimal_dispatch"), "best").summary["optimal_cost"]
    assert bound <= bill(perfect) < bill(past) < bill(rule)
    assert bill(perfect) < 1.03 * bound
    assert past.summary["perfect_forecast_saving"] == pytest.approx(bill(past) - bill(perfect))
    assert (past.forecast, rule.forecast, undeclared_keys(past)) == ("past", None, [])
    assert any("from the past alone. A perfect forecast would save" in finding.text for finding in findings(past))
    assert "perfect-forecast" in {problem.check for problem in perfect.problems}
    labels = [layer.label for panel in time_panels(past.traces, shop) for layer in panel.layers]
    assert {"cells, plan", "grid, plan", "grid, peak cap"} <= set(labels)


def test_a_noisy_forecast_has_its_error_and_follows_its_seed(shop):
    def errors(**settings):
        changes = {"forecast": "noisy", "compare_with_perfect": False, **settings}
        series = marigrid.simulate(shop.updated({f"power_management.{k}": v for k, v in changes.items()})).series
        return (series["ac.forecast_load_kw"] / series["town.demand_kw"] - 1).to_numpy()

    first = errors(forecast_error=0.1, forecast_error_lasts_h=2)
    assert first.std() == pytest.approx(0.1, rel=0.2)
    assert np.corrcoef(first[1:], first[:-1])[0, 1] == pytest.approx(np.exp(-1 / 2), abs=0.1)
    assert np.array_equal(first, errors(forecast_error=0.1, forecast_error_lasts_h=2))
    assert not np.array_equal(first, errors(forecast_error=0.1, forecast_error_lasts_h=2, forecast_seed=2))


def test_ones_own_forecast_is_used_as_it_is_and_a_wrong_size_is_warned_of(shop):
    load_kw, sun_kw = fickle(31, 2)
    own = {"forecast": "given", "load_forecast": hourly(load_kw), "solar_forecast": hourly(sun_kw)}
    given = shop.updated({f"power_management.{name}": value for name, value in own.items()})
    result = marigrid.simulate(given)
    assert result.series["ac.forecast_load_kw"].to_numpy() == pytest.approx(load_kw)
    assert result.series["ac.forecast_renewable_kw"].to_numpy() == pytest.approx(sun_kw, abs=1e-6)
    watts = given.updated({"power_management.load_forecast": Series(1000 * load_kw, "kW", placement="repeat")})
    assert "forecast-biased" in {problem.check for problem in marigrid.simulate(watts).problems}


def test_a_plan_that_loses_to_the_plain_rule_says_so():
    def checks(solar_forecast_kw):
        sun = source(*[0] * 8, *[400] * 8, *[0] * 8)
        own = {"solar_forecast": hourly(solar_forecast_kw), "compare_with_perfect": False}
        dear = grid(price_per_kwh=0.5, price_periods=[{"from_h": 0, "to_h": 8, "price_per_kwh": 0.1}])
        result = run("given", management=own, town=load(100), pv=sun, cells=cells(800), grid=dear)
        return {problem.check for problem in result.problems}

    assert "rule-is-cheaper" in checks([0])
    assert "rule-is-cheaper" not in checks([0] * 8 + [400] * 8 + [0] * 8)


def test_a_planned_run_reports_progress_and_can_be_cancelled(shop):
    cancel, seen = Event(), []
    with pytest.raises(CancelledError):
        long = shop.updated({"time.days": 365})
        marigrid.simulate(long, progress=lambda traces: (seen.append(traces.steps_done), cancel.set()), cancel=cancel)
    assert 0 < seen[0] < 8760


def test_sizing_closes_in_on_the_battery_that_covers_the_evening():
    project = planned(days=2, town=load(100), cells=cells(100, capital_per_kwh=300), grid=grid(**EVENING))
    vary = [{"paths": "cells.capacity_kwh", "low": 0, "high": 2000, "step": 20}]
    found = marigrid.run_study(project.with_study("size", "sizing", vary=vary), "size")
    assert (found.summary["cells.capacity_kwh"], len(found.table) < 50) == (500, True)


def test_a_battery_that_gives_the_reserve_is_not_planned_so_low_that_a_set_must_start():
    heating = {"heat": HEAT, "rooms": {"kind": "heat_demand", "bus": "heat", "power_kw": 90, "topped_up": False}}
    heating |= {"pump": link("heat_pump", "ac", "heat", 90), "boiler": {"kind": "boiler", "bus": "heat"}}
    power = dict(town=load(100), wind=source(300, 300, 70), cells=cells(100, initial_soc=1, min_soc=0.1))
    result = run(
        days=1, management={"reserve_of_load": 0.2}, ac=AC, diesel=genset(200, min_load=0.3), **power, **heating
    )
    # Half an hour of its discharge d and of 20 kW must be left: 90 - d = (d + 20) / 2, and the planner adds a margin.
    assert result.summary["genset_hours"] == 0 and 30 < result.series["cells.discharge_kw"].max() <= 160 / 3


def test_no_set_is_planned_behind_a_full_tie():
    near = dict(ac=AC, wind=source(60), cells=cells(20, initial_soc=1), idle=genset(200, min_load=0.3))
    far = dict(far=AC, town=load(140, bus="far"), small=cells(100, bus="far"))
    far["needed"] = genset(200, "far", min_load=0.3, start_cost=15)
    result = run(days=1, tie=link("bus_tie", "ac", "far", 60), **near, **far)
    assert result.components["idle"]["running_hours"] == 0 and not result.summary["unserved_kwh"]


def test_a_planned_set_refills_what_is_kept_for_disasters():
    drawn = cells(400, reserve_soc=0.5, initial_soc=0.1, starts_below_reserve=True)
    result = run(days=1, town=load(50), diesel=genset(200), cells=drawn)
    assert result.series["cells.soc"].iloc[0] == pytest.approx(0.1 + 150 / 400)
    assert result.series["cells.soc"].iloc[1:].min() >= 0.5 - 1e-9


def test_a_planned_set_stops_beside_a_larger_one_that_the_load_has_called():
    sets = dict(small=genset(100, min_load=0.3), large=genset(400, min_load=0.3))
    ahead = {"power_management": {"strategy": "look-ahead", "compare_with_perfect": False}}
    result = marigrid.simulate(plant(sections=ahead, load=load(60, 60, *[220] * 22), cells=battery(100), **sets))
    assert not result.series["small.running"].iloc[3:].any() and result.summary["unserved_kwh"] == 0


SUNNY = source(*[0] * 8, *[220] * 8, *[0] * 8)


@pytest.mark.parametrize("forecast", ["perfect", "past"])
def test_equal_batteries_keep_equal_charge_under_a_plan(forecast):
    twins = dict(one={"kind": "battery", "bus": "ac"}, other={"kind": "battery", "bus": "aft"})
    tied = dict(ac=AC, aft=AC, tie=link("bus_tie", "ac", "aft", 5000))
    series = run(forecast, load=load(100), diesel=genset(300, min_load=0.3), sun=SUNNY, **tied, **twins).series
    np.testing.assert_allclose(series["one.soc"], series["other.soc"], atol=1e-9)
    assert np.ptp(series["one.soc"]) > 0.5


def test_equal_sets_take_turns_under_a_plan():
    result = run(days=14, load=load(60), one=genset(100), other=genset(100), cells=cells(50))
    assert abs(result.components["one"]["running_hours"] - result.components["other"]["running_hours"]) <= 48


def test_neither_the_order_of_components_nor_a_roomy_tie_changes_a_plan():
    def fuel_l(order=list, battery_at="far"):
        parts = dict(
            ac=AC,
            far=AC,
            beyond=AC,
            tie=link("bus_tie", "far", "beyond", 5000),
            transformer=link("transformer", "ac", "far", 150),
            load=load(129),
            sun=source(11, 97),
            small=genset(50, "far", min_load=0.3),
            large=genset(100, battery_at, min_load=0.3),
            cells={"kind": "battery", "bus": battery_at},
        )
        return run("past", days=1, **dict(order(parts.items()))).summary["fuel_l"]

    assert [fuel_l(reversed), fuel_l(battery_at="beyond")] == pytest.approx([fuel_l()] * 2, rel=1e-9)


def two_boards(seed, tie_kw=200):
    load_kw, sun_kw = fickle(2, seed)
    return dict(
        ac=AC,
        far=AC,
        tie=link("bus_tie", "ac", "far", tie_kw),
        town=load(*load_kw / 3),
        quay=load(*load_kw[::-1] / 4, bus="far"),
        sun=source(*sun_kw * 2, bus="far"),
        small=genset(50, "far", min_load=0.3),
        large=genset(150, min_load=0.3),
        near_cells=cells(100),
        far_cells=cells(200, bus="far"),
    )


@pytest.mark.parametrize("more", [{}, {"small": genset(150, "far", min_load=0.3)}])
def test_new_ids_change_no_plan(more):
    parts = two_boards(1) | more
    ids = {old: f"part_{place}" for place, old in enumerate(sorted(parts, reverse=True))}
    renamed = {
        ids[id_]: {name: ids[value] if name.endswith("bus") else value for name, value in table.items()}
        for id_, table in parts.items()
    }
    one, other = (run("past", days=2, **own).summary["fuel_l"] for own in (parts, renamed))
    assert one == pytest.approx(other, rel=1e-9)


def test_it_warns_exactly_where_a_tie_that_never_fills_changes_the_fuel():
    warned, changed = [], []
    for seed in (1, 7, 10, 11):
        apart, as_one = (run("past", days=2, **two_boards(seed, tie_kw)) for tie_kw in (200, 1e5))
        assert apart.components["tie"]["peak_kw"] < 200
        warned.append("fuel-is-partly-chance" in {problem.check for problem in apart.problems})
        changed.append(abs(as_one.summary["fuel_l"] / apart.summary["fuel_l"] - 1) > 0.02)
    assert warned == changed and set(warned) == {True, False}


@pytest.mark.parametrize(
    ("load_kw", "price", "stack_kwh", "unweighed"), [(100, 0.29, 0, ""), (100, 0.31, 2400, ""), (20, 0.31, 480, "192")]
)
def test_a_fuel_cell_runs_only_for_more_than_its_hydrogen_and_its_wear(load_kw, price, stack_kwh, unweighed):
    # Hydrogen costs 0.20 a kWh of power. An hour wears 100 × 2,000 / 20,000 = 10, which is 0.10 a kWh at the rating.
    stack = link("fuel_cell", "h2", "ac", 100, efficiency_curve=[[0, 0.5], [1, 0.5]], life_hours=20_000)
    supply = {"kind": "hydrogen_supply", "bus": "h2", "price_per_kg": 3.333}
    result = run(days=1, ac=AC, h2=H2, town=load(load_kw), grid=grid(price_per_kwh=price), stack=stack, supply=supply)
    assert result.components["stack"]["output_kwh"] == pytest.approx(stack_kwh, abs=1e-3)
    warnings = [problem.message for problem in result.problems if problem.check == "plan-underprices-stacks"]
    assert [f" {unweighed} USD" in message for message in warnings] == ([True] if unweighed else [])
