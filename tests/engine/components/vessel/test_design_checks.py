import numpy as np
import pytest

from marigrid import load_results, save, simulate
from marigrid.engine.components.vessel.checks.duty import shortest_endurance
from marigrid.engine.views.devices import device_charts
from marigrid.engine.views.findings.sentences import findings

from plants import AC, DC, H2, battery, genset, link, load
from ships import legs, propeller, ship, tables

SHAFT = {"kind": "bus", "carrier": "shaft"}


def checked(checks=None, **parts):
    parts = {"profile": legs(("port", 2), ("sea", 2, 10)), **parts}
    return simulate(ship(checks={"kind": "design_checks", **(checks or {})}, **parts))


def margin(key, checks=None, **parts):
    return checked(checks, **parts).summary.get(key)


def test_losing_the_largest_set_names_it_and_the_worst_moment():
    result = checked(big=genset(500), small=genset(200), vital=load(100, 100, 100, 260, critical=True), other=load(150))
    assert result.summary["set_loss_margin_kw"] == pytest.approx(200 - 260)
    row = tables(result, "checks")["Design checks"]["Power left after losing a set"]
    assert (row[0], row[1], row[-1]) == ("big", "FAIL", "2025-01-01 03:00, sea")
    assert "200 kW, with 260 kW needed" in result.warnings[-1]
    assert result.summary["checks_failed"] == 1


def test_where_nothing_is_marked_essential_all_load_is():
    assert margin("set_loss_margin_kw", sets=genset(300, count=3), hotel=load(250)) == pytest.approx(350)


def test_only_running_sets_and_batteries_count_where_there_is_no_time_to_start():
    parts, checks = dict(sets=genset(300, count=3), hotel=load(250)), {"no_start_modes": ["sea"]}
    assert margin("set_loss_margin_kw", checks, **parts) == pytest.approx(-250)
    two = {"rules": [{"modes": ["sea"], "least_sets": 2}]}
    assert margin("set_loss_margin_kw", checks, **parts, management=two) == pytest.approx(50)
    shaving = {"strategy": "peak-shaving", "target_load": 1, "rules": [{"least_sets": 1}]}
    store = battery(140, initial_soc=1, discharge_c_rate=5)
    assert margin("set_loss_margin_kw", checks, **parts, store=store, management=shaving) == pytest.approx(280 - 250)


@pytest.mark.parametrize(("tie", "expected"), [({}, 150), ({"rated_kw": 60}, -40), ({"modes": ["port"]}, -100)])
def test_a_bus_tie_helps_only_within_its_rating_and_while_closed(tie, expected):
    parts = dict(ac=AC, aft=AC, one=genset(400), two=genset(200, "aft", count=2), a=load(100), b=load(150, bus="aft"))
    assert margin("set_loss_margin_kw", **parts, tie=link("bus_tie", "ac", "aft") | tie) == pytest.approx(expected)


def test_a_section_is_lost_with_its_sets_and_what_hangs_on_it():
    parts = dict(ac=AC, aft=AC, low=AC, tie=link("bus_tie", "ac", "aft"), one=genset(500), two=genset(300, "aft"))
    parts |= dict(
        a=load(100), b=load(50, bus="aft"), lights=load(20, bus="low"), feeder=link("transformer", "ac", "low")
    )
    assert margin("section_loss_margin_kw", **parts) == pytest.approx(-120)


def test_a_set_behind_a_rectifier_is_judged_at_the_bus_that_it_feeds():
    rectifier = link("converter", "ac", "dc", two_way=False, efficiency=0.9)
    parts = dict(ac=AC, dc=DC, sets=genset(200, count=2), rectifier=rectifier, hotel=load(100, bus="dc"))
    assert margin("set_loss_margin_kw", **parts) == pytest.approx(80)


def test_a_shaft_generator_counts_as_a_set():
    parts = dict(
        ac=AC, shaft=SHAFT, main={"kind": "main_engine", "bus": "shaft", "rated_kw": 2000}, drive=propeller("shaft")
    )
    parts |= dict(pto=link("shaft_machine", "shaft", "ac", 400), spare=genset(120), hotel=load(150, critical=True))
    row = tables(checked(**parts), "checks")["Design checks"]["Power left after losing a set"]
    assert (row[0], row[4]) == ("pto", pytest.approx(-30))


def test_a_shaft_generator_runs_on_the_main_engine_that_is_left():
    engines = {"kind": "main_engine", "bus": "shaft", "rated_kw": 800, "count": 2}
    parts = dict(ac=AC, shaft=SHAFT, main=engines, drive=propeller("shaft"), hotel=load(150))
    parts["pto"] = link("shaft_machine", "shaft", "ac", 400, works_as="pto")
    assert margin("engine_loss_margin_kw", **parts, spare=genset(900)) == pytest.approx(800 - 500)
    assert margin("engine_loss_margin_kw", **parts, spare=genset(120)) == pytest.approx(300 - 30 / 0.93)


def test_a_single_main_engine_needs_a_motor_or_no_essential_propulsion():
    parts = dict(ac=AC, crank=SHAFT, shaft=SHAFT, gear=link("gearbox", "crank", "shaft", 2000), hotel=load(100))
    parts |= dict(main={"kind": "main_engine", "bus": "crank", "rated_kw": 1500}, sets=genset(400, count=2))
    alone = checked(**parts, drive=propeller("shaft"))
    assert alone.summary["engine_loss_margin_kw"] == pytest.approx(-500)
    assert any("mark none of the propulsion as essential" in warning for warning in alone.warnings)
    assert margin("engine_loss_margin_kw", **parts, drive=propeller("shaft", essential_share=0)) is None
    motor = link("shaft_machine", "shaft", "ac", 700, works_as="pti", efficiency=0.9)
    found = margin("engine_loss_margin_kw", **parts, drive=propeller("shaft"), motor=motor)
    assert found == pytest.approx(0.9 * (800 - 100) - 500)


def test_essential_propulsion_does_not_excuse_unmarked_consumers():
    found = margin("set_loss_margin_kw", sets=genset(600, count=2), drive=propeller(), hotel=load(150))
    assert found == pytest.approx(600 - 500 - 150)


@pytest.mark.parametrize(
    ("hydrogen", "left_kw"),
    [
        ({"kind": "reformer", "limit_kg_per_h": 6}, 100),
        ({"kind": "reformer", "limit_kg_per_h": 60}, 300),
        ({"kind": "hydrogen_tank", "capacity_kg": 50, "min_level": 0, "initial_level": 0}, 0),
    ],
)
def test_a_fuel_cell_counts_only_with_the_hydrogen_that_it_can_get(hydrogen, left_kw):
    cell = link("fuel_cell", "h2", "ac", 300, efficiency_curve=[[0.1, 0.5], [1, 0.5]])
    parts = dict(ac=AC, h2=H2, cell=cell, fed=hydrogen | {"bus": "h2"}, sets=genset(1000), hotel=load(250))
    assert margin("set_loss_margin_kw", **parts) == pytest.approx(left_kw - 250, abs=0.1)


def test_a_failed_check_leads_the_findings_with_its_margin_and_moment(tmp_path):
    result = checked(big=genset(500), small=genset(200), vital=load(160, 160, 160, 260))
    save(tmp_path / "ship.mgrid", result.project, [result])
    (reopened,) = load_results(tmp_path / "ship.mgrid")
    first = findings(reopened, result, result.project.updated({"big.name": "No. 1"}))[0]
    assert (first.tone, first.spell) == ("bad", (3, 4))
    assert "a set (No. 1) fails by 60 kW: 200 kW, with 260 kW needed, at worst on 2025-01-01 03:00" in first.text
    assert "checks" not in [finding.topic for finding in findings(result)]
    assert "checks" in [finding.topic for finding in findings(checked(sets=genset(300, count=2), hotel=load(200)))]


def voyage(tank=None, **parts):
    """Two days in port and eight at sea, at 21 kg/h from 4,200 kg at first."""
    sets = genset(200, count=2, idle_kg_per_h_per_kw=0, slope_kg_per_kwh=0.21)
    tank = {"kind": "fuel_tank", "capacity_m3": 5, "usable_share": 1, **(tank or {})}
    profile = legs(("port", 48), ("sea", 192, 10))
    return simulate(
        ship(days=10, modes=["sea", "port"], profile=profile, sets=sets, hotel=load(100), tank=tank, **parts)
    )


def test_a_tank_that_runs_dry_fails_though_its_endurance_passes():
    checks = {"kind": "design_checks"}
    assert voyage(checks=checks).summary["bunker_margin_t"] == pytest.approx(4.2 - 0.021 * 192)
    small = {"capacity_m3": 4.51}
    summary = voyage(small, checks=checks).summary
    assert summary["endurance_margin_days"] > 0 > summary["bunker_margin_t"]
    assert summary["checks_failed"] == 1
    for result in (voyage(small), voyage(small, checks=checks)):
        first, second = findings(result)[:2]
        assert first.text.startswith("tank would run dry on 2025-01-10 12:00, sea.")
        assert (first.spell.first, second.tone) == (48 + 180, "good")
    assert findings(voyage(small | {"filled_in": ["sea"]}))[0].tone == "good"


def test_a_fuel_that_no_tank_holds_is_noticed():
    assert "no tank holds 'Diesel or gas oil', of which 5.04 t" in voyage({"fuel": "lng"}).warnings[-1]


def test_hours_at_low_load_count_every_running_set():
    management = {"rules": [{"least_sets": 2}]}
    result = checked(sets=genset(100, count=2), hotel=load(70, 50, 50, 60), management=management)
    assert result.summary["low_load_margin_hours"] == pytest.approx(0.2 * 48 - 24)
    assert tables(result, "checks")["Design checks"]["Hours at low load"][-1] == "2025-01-01 01:00, port"


def ferry(shore_kw, **checks):
    shore = {"kind": "grid", "bus": "ac", "rated_kw": shore_kw, "use": "charge-batteries", "modes": ["port"]}
    store = battery(20_000, initial_soc=1, life_cycles=3000)
    return checked(checks, drive=propeller(), store=store, shore=shore, time={"step_s": 900}).summary


def test_battery_rate_charge_on_arrival_life_and_charging_time():
    summary = ferry(1500, highest_c_rate=0.05)
    assert summary["c_rate_margin"] == pytest.approx(0.05 - 1500 / 20_000)
    assert summary["arrival_margin_fraction"] == pytest.approx(0.9 - 0.2)
    assert summary["battery_life_margin_years"] == pytest.approx(min(15, 3000 / (0.55 * 365)) - 10)
    assert summary["charging_margin_min"] == pytest.approx(120 - 80, abs=0.01)


@pytest.mark.parametrize(("put_back", "needed_min"), [(1, 150), (0.5, 75)])
def test_a_stay_that_is_too_short_gives_the_time_that_it_would_take(put_back, needed_min):
    assert ferry(800, put_back_share=put_back)["charging_margin_min"] == pytest.approx(120 - needed_min, abs=0.01)


def test_endurance_is_the_least_of_all_starts():
    random = np.random.default_rng(2)
    for _ in range(50):
        drawn_kg = random.uniform(0, 5, 30) * (random.random(30) < 0.6)
        held_kg = random.uniform(0, 2.5) * drawn_kg.sum()
        totals_kg = np.cumsum([0, *np.tile(drawn_kg, 4)])
        lasting = np.interp(totals_kg[:30] + held_kg, totals_kg, np.arange(121)) - np.arange(30)
        assert shortest_endurance(drawn_kg, held_kg) == (pytest.approx(lasting.min()), lasting.argmin())


def test_endurance_is_that_of_the_worst_time():
    assert shortest_endurance(np.array([0.0, 1, 4, 4, 1, 0]), 6) == (1.5, 2)
    assert shortest_endurance(np.array([0.0, 1, 4, 4, 1, 0]), 26)[0] == 13.5
    sets = genset(200, count=2, idle_kg_per_h_per_kw=0, slope_kg_per_kwh=0.21)
    tanks = {name: {"kind": "fuel_tank", "capacity_m3": 3, "usable_share": 1} for name in ("one", "two")}
    assert margin("endurance_margin_days", sets=sets, hotel=load(100), **tanks) == pytest.approx(5040 / 21 / 24 - 7)


def test_hydrogen_tanks_have_an_endurance():
    cell = link("fuel_cell", "h2", "ac", 200, efficiency_curve=[[0.1, 0.5], [1, 0.5]])
    tank = {"kind": "hydrogen_tank", "bus": "h2", "capacity_kg": 1440, "min_level": 0, "initial_level": 1}
    found = margin("endurance_margin_days", ac=AC, h2=H2, cell=cell, tank=tank, hotel=load(100))
    assert found == pytest.approx(10 - 7, abs=0.01)


def test_budgets_use_the_row_of_the_component_before_that_of_its_kind():
    rows = [{"mass_kg": 10, "volume_m3": 0.02}, {"only": "small", "mass_kg": 20, "deck_area_m2": 0.1}]
    checks = {"footprints": rows, "mass_budget_t": 5, "volume_budget_m3": 10}
    summary = checked(checks, big=genset(200, count=2), small=genset(100), hotel=load(100)).summary
    assert (summary["mass_margin_t"], summary["volume_margin_m3"]) == pytest.approx((-1, 2))
    assert "deck_area_margin_m2" not in summary
    assert summary["checks_margin_fraction"] == pytest.approx(-1 / 6)


def test_unserved_load_fails_the_checks():
    summary = checked(sets=genset(100, count=2), vital=load(10, critical=True), hotel=load(200)).summary
    assert (summary["served_margin_kwh"], summary["checks_failed"]) == pytest.approx((-240, 1))


def test_the_timeline_has_a_lane_for_each_set_and_the_reason_for_each_start():
    management = {"start_load": 0.8, "rules": [{"modes": ["sea"], "least_sets": 1}]}
    result = checked(sets=genset(100, count=3), hotel=load(0, 0, 50, 90), management=management)
    timeline = list(device_charts(result.project, "checks", result))[3]
    assert timeline.y.categories == ["sets 1", "sets 2"]
    first_bars = {
        line.label: ((line.x[:2] - line.x[:2].min() // 86400 * 86400) / 3600).tolist() for line in timeline.lines
    }
    assert first_bars == {
        "Nothing else could carry the load": [2, 4],
        "The running sets passed their start load": [3, 4],
    }
