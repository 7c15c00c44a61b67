"""Commitment where links, heat and reserve make it hard, worked out by hand."""

import pytest

from marigrid import simulate

from plants import AC, H2, battery, genset, hourly, link, load, plant, source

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
