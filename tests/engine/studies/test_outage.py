import pytest

from marigrid import run_study, simulate

from plants import battery, genset, load, plant, source

GRID = {"kind": "grid", "bus": "ac"}


def carried(settings=None, step_s=3600, **components):
    project = plant(time={"step_s": step_s}, grid=GRID, **components).with_study("it", "outage", **(settings or {}))
    result = run_study(project, "it")
    return [row["carried_hours"] for row in result.table], result


@pytest.mark.parametrize(("step_s", "hours"), [(3600, 7), (600, 7.5)])
def test_the_disaster_floor_carries_the_critical_load_alone(step_s, hours):
    kept = battery(100, reserve_soc=0.7, min_soc=0.1)
    found, _ = carried(step_s=step_s, clinic=load(8, critical=True), town=load(50), battery=kept)
    assert found == pytest.approx([hours] * 24)


def test_fuel_runs_out_and_the_battery_goes_on():
    diesel = genset(20, idle_l_per_h_per_kw=0, slope_l_per_kwh=0.25)
    found, result = carried({"fuel_l": 26}, load=load(10), diesel=diesel, battery=battery(26, reserve_soc=1))
    assert found == [13] * 24 and result.summary["target_met_fraction"] == 0
    assert carried(load=load(10), diesel=diesel)[1].summary["never_lost_fraction"] == 1


def test_an_outage_starts_from_the_ordinary_runs_level_and_wraps_round():
    sun = source(*[0] * 8, *[30] * 4, *[0] * 12)
    found, result = carried(load=load(10), sun=sun, battery=battery(200))
    assert found == [0] * 8 + list(range(12, 0, -1)) + [0] * 4
    assert {row["first_lost"] for row in result.table} == {"load"}
    assert result.summary["worst_start"] == "2025-01-01T00:00:00+00:00"
    assert carried(load=load(10), sun=source(*[0] * 8, *[60] * 4, *[0] * 12), battery=battery(200))[0][8:] == [336] * 16


def test_a_standby_set_holds_no_fuel_back():
    straight = {"idle_l_per_h_per_kw": 0, "slope_l_per_kwh": 0.25}
    found, _ = carried(
        {"fuel_l": 101}, load=load(10), standby=genset(500, priority=2, **straight), duty=genset(20, **straight)
    )
    assert found == [40] * 24


def test_an_off_grid_plant_keeps_its_strategy():
    management = {"power_management": {"strategy": "peak-shaving", "target_load": 1, "rules": [{"least_sets": 1}]}}
    project = plant(load=load(20, 70), diesel=genset(50), battery=battery(100, initial_soc=1), sections=management)
    assert run_study(project.with_study("it", "outage"), "it").summary["never_lost_fraction"] == 1


def test_the_battery_goes_on_after_two_sets_have_shared_the_last_fuel():
    sets = genset(20, count=2, idle_l_per_h_per_kw=0, slope_l_per_kwh=0.25)
    found, _ = carried({"fuel_l": 28}, load=load(40), sets=sets, battery=battery(410, reserve_soc=1))
    assert found == [(28 / 0.25 + 410) // 40] * 24


def test_fuel_on_hand_is_litres_whatever_a_standby_set_burns_and_is_used_to_the_last():
    standby = genset(100, fuel="lng", slope_l_per_kwh=0.5, priority=2)
    found, _ = carried({"fuel_l": 105}, load=load(30), diesel=genset(100, min_load=0.3), standby=standby)
    assert found == [105 / (100 * 0.03 + 30 * 0.25)] * 24


def test_a_battery_that_nothing_keeps_charged_is_warned_of():
    for kept, is_warned in ((0, True), (0.5, False)):
        _, result = carried(load=load(10), battery=battery(100, reserve_soc=kept))
        assert any("battery.reserve_soc" in text for text in result.warnings) == is_warned


@pytest.mark.parametrize(("fuel_l", "hours"), [(None, 25), (100, 16), (0, 10)])
def test_a_set_that_is_too_small_runs_from_the_start_and_spares_the_battery(fuel_l, hours):
    small = genset(60, idle_l_per_h_per_kw=0, slope_l_per_kwh=1 / 6)
    kept = battery(1000, reserve_soc=1, initial_soc=1)
    found, _ = carried({"fuel_l": fuel_l}, load=load(100), small=small, battery=kept)
    assert found == [hours] * 24


def late_plant(year, **sections):
    parts = {"diesel": genset(100, purchase_year=year), "battery": battery(200, reserve_soc=1, initial_soc=1)}
    return plant(sections=sections, grid=GRID, load=load(20), **parts)


@pytest.mark.parametrize(("year", "until"), [(10, 2034), (2030, 2029), (40, 2044)])
def test_an_outage_finds_only_what_has_been_bought(year, until):
    result = run_study(late_plant(year, economics={"years": 20}).with_study("it", "outage"), "it")
    assert [row["carried_hours"] for row in result.table] == [200 / 20] * 24
    assert f"weakest: from 2025 to {until}, without diesel." in result.warnings[0]
    assert ("lasts at least 336 h" in result.warnings[0]) == (year != 40)


def test_the_weakest_stage_may_be_a_later_one():
    """A late grid takes over from a set that was keeping the battery full, so outages then find it empty."""
    project = plant(
        sections={"power_management": {"strategy": "cycle-charging"}},
        grid=GRID | {"purchase_year": 5},
        load=load(20),
        diesel=genset(100),
        battery=battery(200),
    )
    result = run_study(project.with_study("it", "outage", fuel_l=0), "it")
    assert result.summary["mean_hours"] == 0 and "weakest: from 2030" in result.warnings[0]


@pytest.mark.parametrize("is_priced", [True, False])
def test_a_set_that_is_bought_later_does_not_meet_an_outage_limit(is_priced):
    vary = [
        {"paths": "battery.capacity_kwh", "choices": [200, 1500]},
        {"paths": "diesel.purchase_year", "choices": [0, 9]},
    ]
    project = late_plant(0, economics={"enabled": is_priced})
    study = {"vary": vary, "outage_hours": 72, "figure": "fuel_l"}
    table = run_study(project.with_study("it", "sizing", **study), "it").table
    found = {
        (row["battery.capacity_kwh"], row["diesel.purchase_year"]): row["outage_survival_fraction"] for row in table
    }
    assert found == {(200, 0): 1, (200, 9): 0, (1500, 0): 1, (1500, 9): 1}  # 72 h at 20 kW take 1,440 kWh.


def test_other_results_say_that_they_count_what_is_bought_later():
    for year in (0, 10):
        project = late_plant(year).updated({"ac.voltage_v": 400})
        studies = ("load_flow", "short_circuit", "optimal_dispatch")
        for result in (simulate(project), *(run_study(project.with_study("it", kind), "it") for kind in studies)):
            text = "diesel.purchase_year: leaves the plant without it until 2035"
            assert any(text in str(warning) for warning in result.warnings) == bool(year)


def test_growth_that_outages_leave_out_is_warned_of():
    for growth in (0.03, 0, -0.03):
        _, result = carried(load=load(10, growth_per_year=growth), diesel=genset(10))
        assert any("degradation of load" in text for text in result.warnings) == (growth > 0)
