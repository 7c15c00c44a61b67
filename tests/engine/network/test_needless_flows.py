"""Power that need not cross a link, and sets that need not run, worked out by hand."""

import pytest

from marigrid import simulate

from plants import AC, DC, H2, battery, genset, hourly, link, load, plant, source

CHARGING = ("cycle-charging", "best-point")


def managed(**settings):
    return {"power_management": settings}


def grid(rated_kw, bus="ac", **more):
    return {"kind": "grid", "bus": bus, "rated_kw": rated_kw, **more}


def two_boards(ac_load_kw, **supplies):
    converter = link("converter", "ac", "dc", 200, efficiency=0.9)
    return plant(ac=AC, dc=DC, k=converter, hotel=load(ac_load_kw), drive=load(80, bus="dc", critical=True), **supplies)


def test_a_critical_load_draws_nothing_over_a_link_that_its_own_set_can_give():
    result = simulate(two_boards(80, near=genset(100, "dc"), far=genset(100, min_load=0.5)))
    assert [result.components[name]["energy_kwh"] for name in ("near", "far")] == pytest.approx([24 * 80] * 2)
    assert result.summary["loss_kwh"] == 0


def test_it_still_comes_first_when_power_is_short():
    summary = simulate(two_boards(100, near=genset(35, "dc"), far=genset(100, min_load=0.5))).summary
    assert summary["critical_unserved_kwh"] == 0
    assert summary["unserved_kwh"] == pytest.approx(24 * (80 - 35) / 0.9)


@pytest.mark.parametrize("strategy", [*CHARGING, "peak-shaving"])
@pytest.mark.parametrize("idle", [{"count": 0}, {"priority": 9}])
def test_a_set_that_never_runs_on_another_bus_changes_nothing(strategy, idle):
    parts = dict(ac=AC, other=AC, k=link("converter", "other", "ac", 400), sun=source(1, bus="other"))
    parts |= dict(load=load(110, 110, *[70] * 22), first=genset(53, min_load=0.3), cells=battery(500))
    parts |= dict(second=genset(100, min_load=0.3, priority=2), sections=managed(strategy=strategy))
    without, beside = simulate(plant(**parts)), simulate(plant(**parts, idle=genset(100, "other", **idle)))
    for key in ("first.output_kw", "second.output_kw"):
        assert beside.series[key].tolist() == pytest.approx(without.series[key].tolist())


@pytest.mark.parametrize("strategy", CHARGING)
@pytest.mark.parametrize(("plug_kw", "hours"), [(500, 12), (40, 24)])
def test_a_charging_set_stops_for_shore_power_that_can_carry_the_load(strategy, plug_kw, hours):
    calendar = {"modes": ["sea", "port"], "entries": [{"from_h": 12, "to_h": 24, "mode": "port"}]}
    parts = dict(ac=AC, quay=AC, plug=link("bus_tie", "quay", "ac", plug_kw), load=load(50), diesel=genset(70))
    parts |= dict(shore=grid(500, "quay", use="charge-batteries", modes=["port"]), cells=battery(20_000))
    result = simulate(plant(**parts, sections=managed(strategy=strategy) | {"calendar": calendar}))
    assert result.summary["genset_hours"] == hours


@pytest.mark.parametrize("strategy", CHARGING)
@pytest.mark.parametrize(("sun_kw", "hours"), [(85, 6), (75, 24)])
def test_and_for_sun_that_gives_the_load_and_all_that_the_battery_can_take(strategy, sun_kw, hours):
    parts = dict(load=load(50), sun=source(*[0] * 6, *[sun_kw] * 18), diesel=genset(100, min_load=0.3))
    result = simulate(plant(**parts, cells=battery(2000, power_limit_kw=30), sections=managed(strategy=strategy)))
    assert result.summary["genset_hours"] == hours


@pytest.mark.parametrize("kind", ["transformer", "bus_tie"])
@pytest.mark.parametrize(("link_kw", "hours"), [(41, 24), (60, 0)])
def test_peak_shaving_counts_on_a_grid_only_for_what_its_link_lets_through(kind, link_kw, hours):
    parts = dict(ac=AC, street=AC, k=link(kind, "street", "ac", link_kw), mains=grid(150, "street"), load=load(50))
    parts |= dict(diesel=genset(100, min_load=0.3), cells=battery(200))
    summary = simulate(plant(**parts, time={"step_s": 300}, sections=managed(strategy="peak-shaving"))).summary
    assert (summary["genset_hours"], summary["genset_starts"]) == pytest.approx((hours, min(hours, 1)))


def test_a_grid_that_makes_up_for_the_renewable_cap_takes_no_export():
    parts = dict(load=load(50), sun=source(200), mains=grid(100, export_limit_kw=500))
    summary = simulate(plant(**parts, sections=managed(max_renewable_share=0.5))).summary
    assert [summary[key] for key in ("grid_kwh", "export_kwh", "curtailed_kwh")] == pytest.approx([600, 0, 24 * 175])


@pytest.mark.parametrize(("load_kw", "cell_kw", "set_kw"), [(60, 40, 30), (35, 0, 35)])
def test_a_sets_minimum_load_keeps_no_fuel_cell_off_that_the_load_needs(load_kw, cell_kw, set_kw):
    cell = link("fuel_cell", "h2", "ac", 50, min_load=0.8, holds_minimum=False)
    tank = {"kind": "hydrogen_tank", "bus": "h2", "capacity_kg": 500, "initial_level": 1}
    result = simulate(plant(ac=AC, h2=H2, load=load(load_kw), diesel=genset(50, min_load=0.6), cell=cell, tank=tank))
    assert result.summary["unserved_kwh"] == 0
    assert [result.series[f"{name}.output_kw"].mean() for name in ("cell", "diesel")] == pytest.approx(
        [cell_kw, set_kw]
    )


@pytest.mark.parametrize("strategy", [*CHARGING, "peak-shaving"])
def test_a_set_behind_a_one_way_link_is_not_kept_for_a_battery_that_it_cannot_reach(strategy):
    parts = dict(ac=AC, dc=DC, inverter=link("converter", "dc", "ac", 100, two_way=False), cells=battery(5000, "dc"))
    parts |= dict(works=load(*[230] * 12, *[0] * 12), large=genset(300, min_load=0.3))
    parts |= dict(drives=load(85, bus="dc"), small=genset(90, "dc"))
    result = simulate(plant(**parts, sections=managed(strategy=strategy)))
    assert (result.components["large"]["running_hours"], result.summary["dumped_kwh"]) == (12, 0)


@pytest.mark.parametrize(("far_kw", "efficiency", "far_hours"), [(120, 0.93, 0), (110, 0.93, 0), (120, 0.999, 48)])
def test_beside_a_battery_the_loss_of_a_link_still_counts_in_the_choice_of_sets(far_kw, efficiency, far_hours):
    parts = dict(ac=AC, away=AC, cable=link("cable", "ac", "away", 400, efficiency=efficiency), load=load(85))
    parts |= dict(near=genset(120), far=genset(far_kw, "away"), cells=battery(150))
    result = simulate(plant(**parts, days=4, sections=managed(strategy="peak-shaving")))
    assert result.components["far"]["running_hours"] == pytest.approx(far_hours, rel=0.05)


def test_a_set_takes_no_turn_behind_a_tie_that_would_hold_it_back():
    parts = dict(ac=AC, away=AC, tie=link("bus_tie", "ac", "away", 30), load=load(110), cells=battery(200))
    parts |= dict(near=genset(120, min_load=0.3), far=genset(120, "away", min_load=0.3))
    result = simulate(plant(**parts, days=3, sections=managed(strategy="cycle-charging")))
    assert result.components["far"]["running_hours"] == 0


def test_beside_a_weak_grid_a_set_charges_once_the_load_leaves_it_room():
    parts = dict(load=load(*[130] * 4, *[40] * 20), diesel=genset(100), mains=grid(50, use="after-storage"))
    result = simulate(plant(**parts, cells=battery(300), sections=managed(strategy="cycle-charging")))
    assert result.series["cells.level_kwh"].iloc[3:9].tolist() == pytest.approx([0, 60, 120, 180, 240, 200])


def test_leave_to_export_darkens_no_bus():
    mains = grid(300, availability=hourly([0], "1"), export_limit_kw=40)
    parts = dict(ac=AC, dc=DC, k=link("converter", "ac", "dc", 100), load=load(50, bus="dc"), sun=source(80))
    assert simulate(plant(**parts, mains=mains)).summary["unserved_kwh"] == 0


@pytest.mark.parametrize(("main_bus", "main_kw"), [("dc", 490), ("aft", 500)])
def test_a_minimum_load_is_not_left_going_to_a_far_bus_that_has_its_own_set(main_bus, main_kw):
    parts = dict(ac=AC, hotel=AC, dc=DC, rectifier=link("converter", "ac", "dc", 150, efficiency=0.9, two_way=False))
    parts |= dict(cable=link("cable", "ac", "hotel", 600, efficiency=0.98), cabins=load(98, bus="hotel"))
    parts |= dict(aft=DC, feeder=link("cable", "aft", "dc", 900, efficiency=0.98), main=genset(1000, main_bus))
    result = simulate(plant(**parts, drive=load(490, bus="dc", critical=True), small=genset(200, min_load=0.3)))
    outputs_kw = [result.series[f"{name}.output_kw"].mean() for name in ("small", "rectifier", "main")]
    assert outputs_kw == pytest.approx([100, 0, main_kw])
