"""Small plants whose dispatch can be worked out by hand."""

import threading

import numpy as np
import pytest

from marigrid import CancelledError, simulate

from plants import AC, DC, H2, battery, genset, hourly, link, load, plant, source

LHV_KWH_PER_KG = 33.322


FOLLOWING = {"power_management": {"grid_forming": "not-needed"}}


def first(result, key, hours):
    return result.series[key].to_numpy()[:hours].tolist()


def test_free_power_comes_first_then_the_battery_then_the_grid_then_the_genset():
    result = simulate(
        plant(
            load=load(10, 30, 50, 80),
            sun=source(20),
            battery=battery(100, initial_soc=0.5, power_limit_kw=15),
            grid={"kind": "grid", "bus": "ac", "rated_kw": 25},
            diesel=genset(100),
        )
    )
    assert first(result, "battery.charge_kw", 4) == [10, 0, 0, 0]
    assert first(result, "battery.discharge_kw", 4) == [0, 10, 15, 15]
    assert first(result, "grid.output_kw", 4) == [0, 0, 15, 25]
    assert first(result, "diesel.output_kw", 4) == [0, 0, 0, 20]


def test_pv_sent_through_a_one_way_inverter_does_not_strand_the_dc_load():
    result = simulate(
        plant(
            ac=AC,
            dc=DC,
            far=DC,
            ac_load=load(10),
            dc_load=load(10, bus="far"),
            pv=source(10, bus="dc"),
            inverter=link("converter", "dc", "ac", two_way=False, efficiency=1),
            cable=link("cable", "dc", "far", two_way=False, efficiency=1),
            diesel=genset(50),
        )
    )
    assert result.summary["unserved_kwh"] == 0
    assert result.components["inverter"]["output_kwh"] == 0
    assert result.components["diesel"]["energy_kwh"] == 240


def test_the_more_efficient_of_two_paths_fills_first():
    result = simulate(
        plant(
            ac=AC,
            dc=DC,
            load=load(30),
            pv=source(100, bus="dc"),
            poor=link("converter", "dc", "ac", efficiency=0.8),
            sections=FOLLOWING,
            good=link("converter", "dc", "ac", 20, efficiency=0.95),
        )
    )
    assert first(result, "good.output_kw", 1) + first(result, "poor.output_kw", 1) == pytest.approx([20, 10])
    assert first(result, "pv.output_kw", 1) == pytest.approx([20 / 0.95 + 10 / 0.8])


@pytest.mark.parametrize(("pv_bus", "load_bus"), [("dc", "ac"), ("ac", "dc")])
def test_a_link_follows_its_efficiency_curve_both_ways(pv_bus, load_bus):
    converter = link("converter", "dc", "ac", 100, efficiency_curve=[[0.1, 0.8], [0.5, 0.96], [1, 0.9]])
    result = simulate(
        plant(
            ac=AC,
            dc=DC,
            load=load(5, 10, 30, 50, 100, bus=load_bus),
            pv=source(200, bus=pv_bus),
            converter=converter,
            sections=FOLLOWING,
        )
    )
    assert first(result, "pv.output_kw", 5) == pytest.approx([5 / 0.8, 10 / 0.8, 30 / 0.88, 50 / 0.96, 100 / 0.9])


def test_a_minimum_load_charges_the_battery_and_dumps_the_rest():
    result = simulate(
        plant(
            load=load(10),
            diesel=genset(100, min_load=0.4),
            battery=battery(100, charge_c_rate=0.05, discharge_c_rate=0),
        )
    )
    assert [first(result, key, 1)[0] for key in ("diesel.output_kw", "battery.charge_kw", "diesel.dumped_kw")] == [
        40,
        5,
        25,
    ]
    assert result.summary["dumped_kwh"] == pytest.approx(24 * 30 - 100)


def test_a_minimum_load_displaces_the_sun():
    result = simulate(plant(load=load(50), sun=source(45), diesel=genset(100, min_load=0.3)))
    assert (first(result, "diesel.output_kw", 1), first(result, "sun.curtailed_kw", 1)) == ([30], [25])


def test_sets_start_by_priority_and_share_in_proportion_to_rating():
    result = simulate(plant(load=load(60, 150, 0), large=genset(200, priority=2), small=genset(100, priority=1)))
    assert first(result, "small.output_kw", 3) == pytest.approx([60, 50, 0])
    assert first(result, "large.output_kw", 3) == pytest.approx([0, 100, 0])
    assert (result.summary["genset_hours"], result.summary["genset_starts"]) == (24, 16)


def test_sharing_leaves_a_set_at_its_higher_minimum():
    result = simulate(plant(load=load(120), one=genset(100), two=genset(100, min_load=0.7)))
    assert first(result, "one.output_kw", 1) + first(result, "two.output_kw", 1) == pytest.approx([50, 70])


@pytest.mark.parametrize(("tie_kw", "outputs"), [(100, [75, 75]), (10, [60, 90])])
def test_sets_share_across_a_tie_as_far_as_it_allows(tie_kw, outputs):
    result = simulate(
        plant(
            ac=AC,
            aft=AC,
            load=load(50),
            thruster=load(100, bus="aft"),
            one=genset(100),
            two=genset(100, bus="aft"),
            tie=link("bus_tie", "ac", "aft", tie_kw),
        )
    )
    assert first(result, "one.output_kw", 1) + first(result, "two.output_kw", 1) == pytest.approx(outputs)


@pytest.mark.parametrize(
    ("fore_kw", "aft_kw", "tie_kw", "running"),
    [(40, 40, 100, [1, 0]), (60, 60, 100, [1, 1]), (40, 40, 10, [1, 1]), (0, 40, 10, [0, 1])],
)
@pytest.mark.parametrize("min_load", [0, 0.5])
def test_a_running_set_serves_across_a_tie_before_its_equal_starts(fore_kw, aft_kw, tie_kw, running, min_load):
    result = simulate(
        plant(
            ac=AC,
            aft=AC,
            load=load(fore_kw),
            thruster=load(aft_kw, bus="aft"),
            one=genset(100, min_load=min_load),
            two=genset(100, bus="aft", min_load=min_load),
            tie=link("bus_tie", "ac", "aft", tie_kw),
        )
    )
    assert first(result, "one.running", 1) + first(result, "two.running", 1) == running
    assert result.summary["unserved_kwh"] == 0


def test_equal_sources_share_the_curtailment_and_equal_loads_the_shortage():
    surplus = simulate(plant(load=load(20), one=source(10), two=source(30), sections=FOLLOWING)).components
    assert (surplus["one"]["curtailed_kwh"], surplus["two"]["curtailed_kwh"]) == (24 * 5, 24 * 15)
    shortage = simulate(plant(one=load(10), two=load(30), sun=source(20), sections=FOLLOWING)).components
    assert (shortage["one"]["unserved_kwh"], shortage["two"]["unserved_kwh"]) == (24 * 5, 24 * 15)


def test_shore_power_follows_the_mode_and_charges_the_battery():
    calendar = {"modes": ["port", "sea"], "entries": [{"from_h": 2, "to_h": 4, "mode": "sea"}]}
    shore = {
        "kind": "grid",
        "bus": "ac",
        "rated_kw": 30,
        "modes": ["port"],
        "use": "charge-batteries",
        "price_per_kwh": 0.5,
        "co2_kg_per_kwh": 0.4,
    }
    result = simulate(plant(load=load(10), shore=shore, battery=battery(25), sections={"calendar": calendar}))
    assert first(result, "shore.output_kw", 6) == [30, 15, 0, 0, 30, 10]
    assert (result.summary["co2_kg"], result.components["shore"]["energy_cost"]) == (265 * 0.4, 265 * 0.5)
    assert result.summary["renewable_fraction"] == 0


def test_an_outage_is_unserved_load_and_no_exception():
    grid = {"kind": "grid", "bus": "ac", "availability": hourly([1, 0, 1], "1")}
    result = simulate(plant(load=load(10), grid=grid))
    assert (result.summary["unserved_kwh"], result.components["load"]["unserved_hours"]) == (80, 8)
    assert any("80 kWh" in warning for warning in result.warnings)


def hydrogen_plant(**more):
    return plant(
        ac=AC,
        h2=H2,
        electrolyser=link("electrolyser", "ac", "h2", 200, consumption_kwh_per_kg=50),
        tank={"kind": "hydrogen_tank", "bus": "h2", "min_level": 0},
        **more,
    )


def test_a_surplus_becomes_hydrogen_and_comes_back_through_the_fuel_cell():
    cell = link("fuel_cell", "h2", "ac", 50, efficiency_curve=[[0, 0.5], [1, 0.5]])
    result = simulate(hydrogen_plant(load=load(10), sun=source(110, 0), cell=cell, sections=FOLLOWING))
    assert result.summary["hydrogen_kg"] == pytest.approx(12 * 2)
    assert result.summary["hydrogen_used_kg"] == pytest.approx(12 * 20 / LHV_KWH_PER_KG, rel=1e-4)
    assert result.components["tank"]["end_kg"] == pytest.approx(24 - result.summary["hydrogen_used_kg"])
    assert (result.summary["unserved_kwh"], result.summary["renewable_fraction"]) == (0, 1)


@pytest.mark.parametrize(("surplus_only", "served_kg"), [(False, 24), (True, 12)])
def test_a_genset_makes_hydrogen_only_if_the_demand_allows_it(surplus_only, served_kg):
    demand = {"kind": "hydrogen_demand", "bus": "h2", "flow_kg_per_h": 1, "surplus_only": surplus_only}
    summary = simulate(hydrogen_plant(load=load(10), sun=source(35), diesel=genset(100), demand=demand)).summary
    assert (summary["hydrogen_served_kg"], summary["hydrogen_unserved_kg"]) == pytest.approx(
        (served_kg, 24 - served_kg)
    )
    assert summary["load_kwh"] == 240


@pytest.mark.parametrize("renewable_share", [0, 0.25])
def test_bought_hydrogen_is_only_as_renewable_as_it_was_made(renewable_share):
    supply = {"kind": "hydrogen_supply", "bus": "h2", "renewable_share": renewable_share}
    result = simulate(plant(ac=AC, h2=H2, load=load(10), supply=supply, cell=link("fuel_cell", "h2", "ac", 20)))
    assert result.summary["renewable_fraction"] == pytest.approx(renewable_share)


def test_a_full_start_is_warned_of_and_a_cyclic_start_removes_it():
    project = plant(load=load(10), diesel=genset(50), battery=battery(200, initial_soc=1))
    flattered = simulate(project)
    assert flattered.components["diesel"]["energy_kwh"] == 40
    assert "store-drawn-down" in [problem.check for problem in flattered.problems]
    fair = simulate(project.updated({"battery.cyclic_start": True}))
    assert (fair.components["diesel"]["energy_kwh"], fair.components["battery"]["change_kwh"]) == (240, 0)


def test_a_cyclic_start_settles_for_a_store_far_larger_than_the_periods_surplus():
    result = simulate(plant(load=load(10), sun=source(0, 21), battery=battery(1e5, cyclic_start=True)))
    assert result.components["battery"]["change_kwh"] == pytest.approx(0, abs=1e-6)
    assert result.summary["unserved_kwh"] == 0


def test_a_cyclic_start_that_does_not_settle_takes_the_closest_that_it_tried():
    sun = source(*[0] * 7, 0.3, 0.6, 0.9, 1, 1, 0.9, 0.6, 0.3, *[0] * 9)
    store = dict(kind="battery", bus="ac", capacity_kwh=562.6, cyclic_start=True)
    week = plant(days=7, load=load(30), pv=sun, battery=store, diesel=genset(50, count=2, min_load=0.3))
    assert abs(simulate(week.updated({"pv.rated_kw": 137.8})).summary["store_change_kwh"]) < 1


@pytest.mark.parametrize("step_s", [3600, 900, 60])
def test_energy_and_self_discharge_do_not_depend_on_the_step(step_s):
    idle = battery(100, initial_soc=1, self_discharge_per_month=0.1, discharge_c_rate=0)
    result = simulate(plant(days=73, time={"step_s": step_s}, load=load(10, 20), diesel=genset(50), battery=idle))
    assert result.summary["served_kwh"] == pytest.approx(15 * 24 * 73)
    assert result.components["battery"]["end_kwh"] == pytest.approx(100 * 0.9**2.4)


def test_progress_grows_and_cancel_stops_the_run():
    project = plant(days=30, time={"step_s": 60}, load=load(10), diesel=genset(50))
    seen = []
    simulate(project, progress=lambda traces: seen.append((traces.steps_done, traces["diesel.output_kw"].min())))
    assert len(seen) > 1 and np.all(np.diff([steps for steps, _ in seen]) > 0) and seen[-1] == (43_200, 10)
    cancel = threading.Event()
    with pytest.raises(CancelledError):
        simulate(project, cancel=cancel, progress=lambda traces: cancel.set())
