"""Commitment where links, heat and reserve make it hard, worked out by hand."""

import pytest

from marigrid import simulate

from plants import AC, DC, H2, battery, genset, hourly, link, load, plant, source

HEAT = {"kind": "bus", "carrier": "heat"}


def managed(**settings):
    return {"power_management": settings}


def checks(result):
    return {problem.check for problem in result.problems}


def at_first(result, *keys):
    return pytest.approx([result.series[key].iloc[0] for key in keys])


def two_boards(count, **more):
    parts = dict(fore=AC, aft=AC, tie=link("bus_tie", "fore", "aft", 60))
    for bus in ("fore", "aft"):
        parts[f"{bus}_load"] = load(70, bus=bus)
        parts[f"{bus}_small"] = genset(100, bus, count=count, min_load=0.3)
        parts[f"{bus}_large"] = genset(500, bus, count=count, min_load=0.3)
    return plant(**parts, **more)


@pytest.mark.parametrize("count", [1, 2, 4])
def test_behind_a_full_tie_one_small_set_runs_however_many_there_are(count):
    result = simulate(two_boards(count, none=genset(0, "aft", count=9)))
    assert at_first(result, "fore_small.output_kw", "aft_small.output_kw") == [70, 70]
    assert result.summary["genset_hours"] == 48 and "too-many-sets-to-compare" not in checks(result)


def test_with_too_many_sets_to_compare_the_small_ones_still_run_and_the_user_is_told():
    result = simulate(two_boards(6))
    assert result.components["fore_large"]["running_hours"] == result.components["aft_large"]["running_hours"] == 0
    assert "too-many-sets-to-compare" in checks(result)


def test_equal_sets_take_turns_across_a_cable_unless_its_loss_is_dear():
    def hours(efficiency):
        sets = dict(near=genset(100, "a"), far=genset(100, "b"))
        cable = link("cable", "a", "b", efficiency=efficiency)
        result = simulate(plant(days=20, a=AC, b=AC, cable=cable, one=load(40, bus="a"), two=load(30, bus="b"), **sets))
        return [result.components[id_]["running_hours"] for id_ in sets]

    assert hours(0.99) == pytest.approx([240, 240], abs=24)
    assert hours(0.9) == [480, 0]


def test_a_set_that_could_relieve_nothing_through_a_full_tie_stops():
    parts = dict(sun=source(0, 126, bus="b"), far=genset(50, "b", min_load=0.3), near=genset(115, "a"))
    tied = dict(a=AC, b=AC, tie=link("bus_tie", "a", "b", 60), load=load(160, bus="a"))
    result = simulate(plant(sections=managed(strategy="peak-shaving"), **tied, **parts))
    assert result.series["far.running"].tolist() == [1, 0] * 12


def test_the_renewable_allowance_goes_to_the_source_that_can_deliver_it():
    parts = dict(near=source(185, bus="a"), far=source(94, bus="b"), diesel=genset(100, "b", min_load=0.3))
    tied = dict(a=AC, b=AC, tie=link("bus_tie", "a", "b", 50), load=load(100, bus="a"))
    result = simulate(plant(sections=managed(max_renewable_share=0.6), **tied, **parts))
    assert result.summary["unserved_kwh"] == 0
    assert (result.series["near.output_kw"] + result.series["far.output_kw"]).max() <= 60 + 1e-9


def test_load_that_the_renewable_cap_sheds_is_laid_at_its_door():
    project = plant(sections=managed(max_renewable_share=0.6), load=load(100), sun=source(300), cells=battery(10))
    assert "shed-by-the-renewable-cap" in checks(simulate(project))


def test_a_set_that_is_needless_only_by_its_own_heat_runs_and_gives_that_heat():
    parts = dict(rooms={"kind": "heat_demand", "bus": "heat", "power_kw": 60}, pump=link("heat_pump", "ac", "heat"))
    diesel = genset(100, min_load=0.3, heat_bus="heat", heat_kwh_per_kwh=1)
    result = simulate(plant(ac=AC, heat=HEAT, load=load(10), diesel=diesel, cells=battery(50), **parts))
    assert at_first(result, "diesel.heat_kw", "pump.input_kw", "cells.charge_kw") == [30, 10, 10]
    # Three hours' charge carries the load and the pump for one.
    assert result.series["diesel.running"].tolist() == [1, 1, 1, 0] * 6


def starts_by_step(settings, **parts):
    projects = (plant(time={"step_s": step_s}, sections=managed(**settings), **parts) for step_s in (600, 60, 10))
    return [simulate(project).summary["genset_starts"] for project in projects]


def test_a_set_that_charges_does_not_hunt_for_the_reserve():
    settings = {"strategy": "cycle-charging", "reserve_of_load": 0.2}
    cells = {"kind": "battery", "bus": "ac", "capacity_kwh": 100, "reserve_soc": 0.3}
    assert max(starts_by_step(settings, load=load(77), diesel=genset(100, min_load=0.3), cells=cells)) < 30


def test_a_steps_worth_of_hydrogen_is_no_reserve_to_stop_a_set_for():
    hydrogen = dict(
        h2=H2,
        tank={"kind": "hydrogen_tank", "bus": "h2"},
        maker=link("electrolyser", "ac", "h2", 60),
        cell=link("fuel_cell", "h2", "ac", 40),
    )
    parts = dict(ac=AC, load=load(120), sun=source(87), diesel=genset(100, count=3, min_load=0.3))
    assert max(starts_by_step({"rules": [{"cover_largest_set": True}]}, **parts, **hydrogen)) < 30


def test_sets_are_called_for_the_load_that_the_battery_will_leave_behind_a_full_tie():
    sets = dict(near=genset(300, "a", min_load=0.3), far=genset(300, "b", min_load=0.3, upkeep_per_kw_hour=0))
    tied = dict(a=AC, b=AC, tie=link("bus_tie", "a", "b", 150), load=load(204, bus="a"))
    cells = {"kind": "battery", "bus": "a", "capacity_kwh": 400}
    result = simulate(plant(time={"step_s": 60}, sections=managed(start_delay_s=240), cells=cells, **tied, **sets))
    assert result.summary["unserved_kwh"] == 0


def test_a_fuel_cell_on_a_tank_that_is_never_filled_is_warned_of():
    parts = dict(ac=AC, h2=H2, load=load(10), diesel=genset(50), cell=link("fuel_cell", "h2", "ac"))
    for level, is_warned in ((0, True), (0.5, False)):
        result = simulate(plant(tank={"kind": "hydrogen_tank", "bus": "h2", "initial_level": level}, **parts))
        assert ("never-carries-power" in checks(result)) == is_warned


def test_a_connection_that_leaves_the_batteries_empty_is_named():
    shore = {"kind": "grid", "bus": "ac", "availability": hourly([1, 0], "1")}
    project = plant(load=load(10), shore=shore, cells=battery(50))
    assert "batteries-never-charged" in checks(simulate(project))
    assert simulate(project.updated({"shore.use": "charge-batteries"})).summary["unserved_kwh"] == 0


@pytest.mark.parametrize("name", ["a_sets", "z_sets"])
def test_the_loss_of_a_set_is_covered_on_each_side_of_a_weak_tie(name):
    parts = {name: genset(1000, "fore", count=2), "b_sets": genset(1000, "aft", count=2)}
    tied = dict(fore=AC, aft=AC, tie=link("bus_tie", "fore", "aft", 300))
    loads = dict(heavy=load(700, bus="fore"), light=load(200, bus="aft"))
    result = simulate(plant(sections=managed(rules=[{"cover_largest_set": True}]), **tied, **loads, **parts))
    assert (result.series[f"{name}.running"] == 2).all() and result.summary["reserve_short_hours"] == 0


def test_a_smaller_sets_loss_that_cannot_be_covered_is_reported():
    sets = dict(near=genset(300, "a"), large=genset(500, "b", count=2))
    tied = dict(a=AC, b=AC, feed=link("cable", "b", "a", 60, efficiency=0.99), load=load(196, bus="a"))
    result = simulate(plant(sections=managed(rules=[{"cover_largest_set": True}]), **tied, **sets))
    assert result.summary["reserve_short_hours"] == 24


def test_without_a_battery_peak_shaving_keeps_no_large_set_for_a_small_load():
    sets = dict(large=genset(500, min_load=0.3), small=genset(60, min_load=0.3))
    result = simulate(plant(sections=managed(strategy="peak-shaving"), load=load(234, 57), **sets))
    assert result.series["small.running"].tolist() == [0, 1] * 12 and result.summary["dumped_kwh"] == 0


def test_the_cheapest_former_is_kept_online_whatever_the_order():
    buses = dict(a=AC, dc=DC, b=AC, one=link("converter", "a", "dc", 150), two=link("converter", "dc", "b", 150))
    parts = dict(
        near=load(53, bus="a"),
        far=load(17, bus="b"),
        sun=source(137, bus="a"),
        large=genset(100, "b", min_load=0.3),
        small=genset(50, "a", min_load=0.3),
    )
    for ordered in (parts, dict(reversed(parts.items()))):
        result = simulate(plant(sections=managed(grid_forming="online"), **buses, **ordered))
        assert [result.components[id_]["running_hours"] for id_ in ("small", "large")] == [24, 0]


def test_under_the_renewable_cap_a_lossless_tie_between_batteries_changes_nothing():
    def unserved_kwh(bus):
        cells = dict(quick=battery(100, initial_soc=0.5), slow=battery(100, bus, initial_soc=1, discharge_c_rate=0.3))
        tied = dict(ac=AC, aft=AC, tie=link("bus_tie", "ac", "aft"), load=load(172), sun=source(294))
        project = plant(sections=managed(max_renewable_share=0.6), diesel=genset(50), **tied, **cells)
        return simulate(project).summary["unserved_kwh"]

    assert unserved_kwh("aft") == pytest.approx(unserved_kwh("ac"))


@pytest.mark.parametrize("settings", [{"strategy": "peak-shaving"}, {"strategy": "cycle-charging", "stop_load": 0.6}])
@pytest.mark.parametrize("bus", ["ac", "quay"])
def test_a_running_set_stops_when_shore_power_returns(settings, bus):
    shore = {"kind": "grid", "bus": bus, "rated_kw": 500, "availability": hourly([1] * 8 + [0] * 8 + [1] * 8, "1")}
    buses = dict(ac=AC) if bus == "ac" else dict(ac=AC, quay=AC, plug=link("cable", "quay", "ac"))
    parts = dict(load=load(*[60] * 8, *[300] * 8, *[60] * 8), diesel=genset(400, min_load=0.3), shore=shore)
    result = simulate(plant(days=2, sections=managed(**settings), **buses, **parts))
    assert result.summary["genset_hours"] == 16 and result.summary["dumped_kwh"] == 0


@pytest.mark.parametrize("bus", ["ac", "far"])
def test_with_a_stop_load_the_last_set_still_stops_for_a_charged_battery(bus):
    settings = managed(strategy="cycle-charging", stop_load=0.6, charge_to_soc=1)
    buses = dict(ac=AC) if bus == "ac" else dict(ac=AC, far=AC, cable=link("cable", "far", "ac"))
    result = simulate(plant(sections=settings, load=load(20, bus=bus), diesel=genset(100), cells=battery(80), **buses))
    assert result.summary["genset_hours"] <= 8


def test_sets_that_are_flat_out_only_for_being_nearest_do_not_hunt():
    links = dict(
        transformer=link("transformer", "b0", "b1", 5000),
        tie=link("bus_tie", "b0", "b2", 60),
        cable=link("cable", "b2", "b3", 300),
    )
    sets = dict(
        middle=genset(100, "b1", min_load=0.3),
        small=genset(60, "b2", min_load=0.3, count=2, slope_l_per_kwh=0.23),
        large=genset(500, "b3", min_load=0.3),
    )
    loads = {f"load{number}": load(kw, bus=f"b{number}") for number, kw in enumerate((41, 33, 70, 391))}
    result = simulate(plant(time={"step_s": 600}, b0=AC, b1=AC, b2=AC, b3=AC, **links, **sets, **loads))
    assert result.summary["genset_starts"] == 2


def test_under_peak_shaving_a_set_stops_for_a_fuel_cell_that_can_carry_the_load():
    tank = {"kind": "hydrogen_tank", "bus": "h2", "initial_level": 1, "capacity_kg": 500}
    parts = dict(
        load=load(120, 120, *[30] * 22), diesel=genset(150, min_load=0.3), cell=link("fuel_cell", "h2", "ac", 50)
    )
    result = simulate(plant(sections=managed(strategy="peak-shaving"), ac=AC, h2=H2, tank=tank, **parts))
    assert result.summary["genset_hours"] == 2


def test_a_start_delay_sheds_nothing_at_a_timetabled_departure_but_does_at_an_outage():
    calendar = {"modes": ["quay", "sea"], "entries": [{"from_h": 8, "to_h": 16, "mode": "sea"}]}

    def unserved_kwh(**when):
        sections = {"calendar": calendar, **managed(start_delay_s=120)}
        parts = dict(load=load(100), diesel=genset(400), shore={"kind": "grid", "bus": "ac", **when})
        return simulate(plant(time={"step_s": 60}, sections=sections, **parts)).summary["unserved_kwh"]

    assert unserved_kwh(modes=["quay"]) == 0
    assert unserved_kwh(availability=hourly([1] * 5 + [0] * 19, "1")) == pytest.approx(100 * 120 / 3600)


def test_a_start_for_reserve_is_called_so_across_a_cable():
    parts = dict(load=load(1400, 1550, bus="a"), main=genset(1000, "a", count=3), small=genset(500, "b"))
    cover = managed(rules=[{"cover_largest_set": True}])
    result = simulate(plant(sections=cover, a=AC, b=AC, cable=link("cable", "a", "b", 5000), **parts))
    assert (
        result.components["main"]["starts_for_reserve"] >= 12 and "starts_for_economy" not in result.components["main"]
    )


def test_a_set_that_is_needless_beside_the_grid_stops_though_the_battery_is_not_charged():
    grid = {"kind": "grid", "bus": "ac", "rated_kw": 250, "availability": hourly([0, 0] + [1] * 22, "1")}
    parts = dict(load=load(90, 90, *[130] * 22), diesel=genset(100), cells=battery(150), grid=grid)
    assert simulate(plant(sections=managed(strategy="cycle-charging"), **parts)).summary["genset_hours"] <= 3


def test_a_full_battery_behind_a_full_converter_is_not_called_empty():
    cells = battery(400, "dc", initial_soc=1, min_soc=0.1)
    parts = dict(load=load(130), diesel=genset(80), converter=link("converter", "dc", "ac", 120), cells=cells)
    assert simulate(plant(ac=AC, dc=DC, **parts)).components["diesel"]["starts_for_load"] == 1


def test_the_loss_of_a_shaft_generator_is_covered_like_a_sets():
    shaft = dict(
        shaft={"kind": "bus", "carrier": "shaft"},
        engine={"kind": "main_engine", "bus": "shaft", "rated_kw": 1000, "always_on": True},
        generator={"kind": "shaft_machine", "from_bus": "shaft", "to_bus": "ac", "rated_kw": 200},
    )
    project = plant(ac=AC, load=load(150), diesel=genset(100, count=3, priority=2), **shaft)
    assert simulate(project).components["diesel"]["running_hours"] == 0
    covered = simulate(project.updated({"power_management.rules": [{"cover_largest_set": True}]}))
    assert (covered.series["diesel.running"] == 2).all() and covered.summary["reserve_short_hours"] == 0


def test_a_set_that_takes_over_from_another_runs_on_while_the_battery_is_low():
    sets = {name: genset(kw, min_load=0.3, least_stop_min=30) for name, kw in (("large", 200), ("small", 80))}
    result = simulate(plant(time={"step_s": 60}, load=load(150, *[50] * 23), cells=battery(400), **sets))
    assert (result.summary["genset_starts"], result.summary["unserved_kwh"]) == (2, 0)


def test_a_deferrable_load_starts_a_set_about_as_often_at_any_step():
    pump = {"kind": "deferrable_load", "bus": "ac", "daily_kwh": 200, "rated_kw": 40, "buffer_kwh": 20}
    starts = starts_by_step({}, load=load(55), sun=source(60), diesel=genset(100, min_load=0.3), pump=pump)
    assert max(starts) <= 10


def test_a_fuel_cell_makes_up_what_the_renewable_cap_withholds():
    tank = {"kind": "hydrogen_tank", "bus": "h2", "capacity_kg": 60, "initial_level": 0.5}
    chain = dict(h2=H2, tank=tank, maker=link("electrolyser", "ac", "h2", 80), cell=link("fuel_cell", "h2", "ac", 60))
    result = simulate(plant(sections=managed(max_renewable_share=0.6), ac=AC, load=load(100), sun=source(300), **chain))
    assert at_first(result, "sun.output_kw", "cell.output_kw", "maker.input_kw") == [60, 40, 0]
