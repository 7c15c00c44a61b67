import numpy as np
import pytest

from marigrid import check, simulate
from marigrid.engine.views.findings.sentences import findings

from plants import AC, DC, H2, battery, genset, link, load
from ships import legs, problem, propeller, ship

SHAFT, HEAT = ({"kind": "bus", "carrier": carrier} for carrier in ("shaft", "heat"))
FLAT = {"idle_kg_per_h_per_kw": 0, "slope_kg_per_kwh": 0.2}
HALF = {"efficiency_curve": [[0.1, 0.5], [1, 0.5]]}


def run(**parts):
    result = simulate(ship(**parts))
    assert result.summary["balance_error_kwh"] < 1e-6
    return result


def geared(works_as, engine_kw):
    return run(
        profile=legs(("sea", 24, 10)),
        ac=AC,
        crank=SHAFT,
        shaft=SHAFT,
        main={"kind": "main_engine", "bus": "crank", "rated_kw": engine_kw, **FLAT},
        gear=link("gearbox", "crank", "shaft", 2000, efficiency=0.98),
        machine=link("shaft_machine", "shaft", "ac", 500, works_as=works_as, efficiency=0.9),
        drive=propeller("shaft"),
        hotel=load(90),
        sets=genset(600, priority=2, **FLAT),
    )


@pytest.mark.parametrize(
    ("works_as", "engine_kw", "main_kw", "sets_kw"),
    [
        ("pto", 2000, 1100 / 0.98, 0),
        ("both", 2000, 1100 / 0.98, 0),
        ("pti", 2000, 1000 / 0.98, 90),
        ("pti", 800, 800, 90 + 216 / 0.9),
        ("both", 800, 800, 90 + 216 / 0.9),
    ],
)
def test_power_is_taken_off_and_in_through_the_gearbox(works_as, engine_kw, main_kw, sets_kw):
    result = geared(works_as, engine_kw)
    assert [result.components[id_]["energy_kwh"] / 24 for id_ in ("main", "sets")] == pytest.approx([main_kw, sets_kw])
    assert result.summary["fuel_kg"] == pytest.approx(24 * 0.2 * (main_kw + sets_kw))


@pytest.mark.parametrize(("fuel", "scale"), [("mgo", 1), ("methanol", 42.7 / 19.9)])
def test_the_generic_curve_is_the_imos_at_equal_energy(fuel, scale):
    sets = genset(100, fuel=fuel, base_g_per_kwh=185)
    found = run(sets=sets, hotel=load(50)).components["sets"]["consumption_g_per_kwh"]
    assert found == pytest.approx(185 * scale * (0.455 / 4 - 0.355 + 1.28))


def test_variable_speed_saves_part_of_the_no_load_fuel():
    sets = genset(100, "dc", idle_kg_per_h_per_kw=0.02, slope_kg_per_kwh=0.2, lowest_speed=0.6)
    flows = run(dc=DC, sets=sets, hotel=load(25, 100, bus="dc")).series["sets.fuel_kg_per_h"]
    assert flows.tolist()[:2] == pytest.approx([2 * 0.7 + 5, 22])
    assert problem(ship(sets=sets | {"bus": "ac"}), "variable-speed-on-ac")


def test_on_a_bent_curve_that_saving_falls_in_a_straight_line_to_full_load():
    fixed = genset(100, "dc", consumption_curve=[[0.25, 320], [0.5, 250], [1, 230]])
    flows = [
        run(dc=DC, sets=sets, hotel=load(25, 50, 100, bus="dc")).series["sets.fuel_kg_per_h"].to_numpy()[:3]
        for sets in (fixed, fixed | {"lowest_speed": 0.6})
    ]
    saved = flows[0] - flows[1]
    assert saved[0] > 0
    assert list(saved / saved[0]) == pytest.approx([1, 0.5 / 0.75, 0])


def test_dual_fuel_burns_pilot_oil_and_slips_methane():
    sets = genset(100, fuel="lng", pilot_g_per_kwh=2, methane_slip=0.03, **FLAT)
    result = run(sets=sets, hotel=load(50), rules={"kind": "ship_rules"})
    gas, oil = 24 * 10, 24 * 0.2
    figures = result.components["sets"]
    assert (figures["fuel_kg"], figures["pilot_oil_kg"], figures["methane_slip_kg"]) == pytest.approx(
        (gas + oil, oil, 7.2)
    )
    assert result.summary["co2_kg"] == pytest.approx(0.97 * gas * 2.75 + oil * 3.206)
    burnt = 0.97 * gas * (2.75 + 298 * 0.00011) + oil * (3.206 + 25 * 0.00005 + 298 * 0.00018)
    assert result.summary["tank_to_wake_co2e_kg"] == pytest.approx(burnt + 25 * 7.2)


def test_slip_may_rise_at_low_load():
    def slipped(*loads_kw, quarter=0.06):
        sets = genset(100, fuel="lng", methane_slip=0.04, methane_slip_at_quarter_load=quarter, **FLAT)
        return run(sets=sets, hotel=load(*loads_kw)).components["sets"]["methane_slip_kg"] / 24

    # Gas of 5 and 10 kg/h slips 0.3 and 0.4 kg/h, and so 20 kg/h slips 0.6.
    assert [slipped(25), slipped(50), slipped(100), slipped(25, 100)] == pytest.approx([0.3, 0.4, 0.6, 0.45])
    for quarter in (0.03, 0.2):
        assert problem(
            ship(sets=genset(100, fuel="lng", methane_slip=0.04, methane_slip_at_quarter_load=quarter, **FLAT)),
            "impossible-slip",
        )


def test_pilot_oil_is_part_of_the_generic_curve_and_has_its_own_price():
    prices = {"fuel_price_per_t": 400, "pilot_price_per_t": 900, "upkeep_per_kw_hour": 0}
    summary = run(
        sets=genset(100, fuel="methanol", base_g_per_kwh=185, pilot_g_per_kwh=10, **prices), hotel=load(100)
    ).summary
    methanol = 2.4 * (185 * 1.025 - 10) * 42.7 / 19.9
    assert (summary["fuel_kg"], summary["running_cost"]) == pytest.approx((methanol + 24, 0.4 * methanol + 0.9 * 24))


@pytest.mark.parametrize(
    ("priority", "modes", "said"), [(1, [], ["never carried power"]), (3, [], ["running for 12 h"]), (3, ["sea"], [])]
)
def test_a_shaft_generator_that_idles_or_works_in_port_is_noticed(priority, modes, said):
    main = {"kind": "main_engine", "bus": "shaft", "rated_kw": 2000, "priority": 2}
    parts = dict(ac=AC, shaft=SHAFT, main=main, hotel=load(200))
    parts |= dict(
        pto=link("shaft_machine", "shaft", "ac", modes=modes, works_as="pto"), sets=genset(300, priority=priority)
    )
    result = run(profile=legs(("port", 2), ("sea", 2, 10)), drive=propeller("shaft"), **parts)
    texts = [finding.text for finding in findings(result) if finding.topic == "shaft-machine"]
    assert all(part in text for part, text in zip(said, texts, strict=True))


def test_a_boiler_in_a_zero_emission_mode_is_noticed():
    def said(**boiler):
        rules = {"rules": [{"modes": ["port"], "zero_emission": True}]}
        parts = dict(heat=HEAT, water={"kind": "heat_demand", "bus": "heat"})
        return [
            one.check
            for one in check(ship(management=rules, **parts, boiler={"kind": "boiler", "bus": "heat", **boiler}))
        ]

    assert (said(), said(modes=["sea"])) == (["emits-in-zero-emission-mode"], [])


def test_diesel_figures_left_under_another_fuel_are_noticed():
    assert problem(ship(sets=genset(100, fuel="lng")), "impossible-efficiency").severity == "warning"
    assert problem(ship(sets=genset(100, fuel="methanol")), "impossible-efficiency").severity == "error"


def test_a_fuel_cell_keeps_its_ramp_and_minimum_while_the_battery_takes_the_rest():
    cell = link("fuel_cell", "h2", "dc", 100, ramp_per_min=0.1, min_load=0.2, **HALF)
    tank = {"kind": "hydrogen_tank", "bus": "h2", "capacity_kg": 500, "initial_level": 1, "before_batteries": True}
    store = battery(400, "dc", initial_soc=0.5, charge_c_rate=0.2)
    result = run(dc=DC, h2=H2, cell=cell, tank=tank, store=store, hotel=load(10, 150, bus="dc"), time={"step_s": 60})
    output = result.series["cell.output_kw"].to_numpy()
    running = output[output.argmax() :]
    assert np.abs(np.diff(running)).max() == pytest.approx(10)
    assert (running.min(), running.max()) == pytest.approx((20, 100))
    assert result.summary["unserved_kwh"] == 0


def test_a_reformer_feeds_a_fuel_cell_from_the_bunkers():
    reformer = {"kind": "reformer", "bus": "h2", "efficiency": 0.8}
    summary = run(ac=AC, h2=H2, reformer=reformer, cell=link("fuel_cell", "h2", "ac", **HALF), hotel=load(100)).summary
    methanol = 2400 / 0.5 / 0.8 * 3.6 / 19.9
    assert (summary["fuel_kg"], summary["co2_kg"], summary["renewable_fraction"]) == pytest.approx(
        (methanol, 1.375 * methanol, 0)
    )


def test_recovered_heat_comes_before_the_boiler():
    parts = dict(ac=AC, heat=HEAT, hotel=load(20, 100), boiler={"kind": "boiler", "bus": "heat", "efficiency": 0.9})
    parts["water"] = {"kind": "heat_demand", "bus": "heat", "power_kw": 30}
    result = run(**parts, sets=genset(100, heat_bus="heat", heat_kwh_per_kwh=0.5))
    assert result.components["sets"]["heat_kwh"] == pytest.approx(12 * (10 + 30))
    assert result.components["boiler"]["fuel_kg"] == pytest.approx(12 * 20 / 0.9 * 3.6 / 42.7)
    assert result.summary["heat_covered_kwh"] == pytest.approx(24 * 30)
    too_much = ship(**parts, sets=genset(100, heat_bus="heat", heat_kwh_per_kwh=2.5))
    assert [found.field for found in check(too_much)] == ["heat_kwh_per_kwh"]


def test_waste_heat_makes_power_only_from_what_heating_leaves():
    heat = {"kind": "bus", "carrier": "heat"}
    parts = dict(ac=AC, heat=heat, sets=genset(1000, heat_bus="heat", heat_kwh_per_kwh=1), hotel=load(500))
    parts |= dict(orc=link("waste_heat_generator", "heat", "ac", 100, efficiency=0.2))
    parts |= dict(boiler={"kind": "boiler", "bus": "heat", "rated_kw": 2000})
    for heating_kw, made_kw in ((200, 50), (900, 0)):
        result = simulate(ship(**parts, heating={"kind": "heat_demand", "bus": "heat", "power_kw": heating_kw}))
        assert result.components["orc"]["output_kwh"] / 24 == pytest.approx(made_kw, rel=0.02)


def test_renewable_fuel_counts_in_the_renewable_fraction_but_its_pilot_oil_does_not():
    def fraction(**parts):
        return run(ac=AC, hotel=load(100), **parts).summary["renewable_fraction"]

    assert fraction(sets=genset(100, fuel="hvo")) == pytest.approx(1)
    # An hour burns 40 kg of methanol at 19.9 MJ/kg, and 1 kg of gas oil at 42.7.
    line = {"fuel_model": "line-kg", "idle_kg_per_h_per_kw": 0, "slope_kg_per_kwh": 0.4}
    dual = genset(100, fuel="green-methanol", pilot_g_per_kwh=10, **line)
    assert fraction(sets=dual) == pytest.approx(796 / (796 + 42.7))
    reformer = {"kind": "reformer", "bus": "h2", "fuel": "bio-methanol"}
    assert fraction(h2=H2, reformer=reformer, cell=link("fuel_cell", "h2", "ac", **HALF)) == 1


@pytest.mark.parametrize(("step_s", "shore_kwh", "warned"), [(3600, 600, True), (1800, 550, False)])
def test_a_connection_time_that_the_step_hides_is_warned_of(step_s, shore_kwh, warned):
    shore = {"kind": "grid", "bus": "ac", "rated_kw": 500, "modes": ["port"], "connection_s": 1800}
    project = ship(profile=legs(("sea", 18, 10), ("port", 6, 0)), ac=AC, hotel=load(100), sets=genset(200), shore=shore)
    result = simulate(project.updated({"time.step_s": step_s}))
    assert result.summary["grid_kwh"] == pytest.approx(shore_kwh)
    assert ("connection-within-step" in {problem.check for problem in result.problems}) == warned
