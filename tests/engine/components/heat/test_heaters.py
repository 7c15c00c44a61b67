"""Heat from power, worked out by hand."""

import pytest

from marigrid import simulate
from marigrid.engine.views.findings.sentences import findings
from marigrid.engine.views.results.comparison import comparison_table
from marigrid.engine.views.results.headlines import headlines

from plants import AC, H2, OSAKA, battery, genset, link, load, plant, source


def heated(heat_kw=90, **parts):
    rooms = {"kind": "heat_demand", "bus": "heat", "power_kw": heat_kw, "topped_up": False}
    return plant(ac=AC, heat={"kind": "bus", "carrier": "heat"}, rooms=rooms, **parts)


def hours(result, key, count):
    return pytest.approx(result.series[key].to_numpy()[:count].tolist())


OIL = {"kind": "boiler", "bus": "heat", "rated_kw": 200}


def test_a_genset_drives_a_heat_pump_and_the_ledger_closes():
    result = simulate(heated(load=load(80), diesel=genset(200), pump=link("heat_pump", "ac", "heat", 120, cop=3)))
    assert result.components["diesel"]["energy_kwh"] == pytest.approx(24 * (80 + 30))
    assert (result.components["pump"]["ambient_heat_kwh"], result.components["pump"]["loss_kwh"]) == (24 * 60, 0)
    assert result.summary["balance_error_kwh"] < 1e-9 and result.summary["served_kwh"] == 24 * 80
    assert "more-than-physics-allows" not in [problem.check for problem in result.problems]
    assert "power-to-heat" in [finding.topic for finding in findings(result)]


def test_the_pump_gives_only_what_the_engines_heat_leaves():
    # With p kW for the pump: 0.5 (80 + p) + 3 p = 110, so p = 20.
    diesel = genset(200, heat_bus="heat", heat_kwh_per_kwh=0.5)
    result = simulate(heated(110, load=load(80), diesel=diesel, pump=link("heat_pump", "ac", "heat", cop=3)))
    assert hours(result, "pump.input_kw", 1) == [20] and hours(result, "diesel.heat_kw", 1) == [50]


def test_surplus_wind_replaces_heating_oil_after_the_battery_is_full():
    parts = dict(load=load(50), wind=source(120, 120, 0), diesel=genset(100), cells=battery(100), oil=OIL)
    result = simulate(heated(element=link("electric_boiler", "ac", "heat", efficiency=1), **parts))
    assert hours(result, "element.output_kw", 3) == [0, 40, 0] and hours(result, "oil.output_kw", 3) == [90, 50, 90]
    assert result.components["diesel"]["energy_kwh"] == 0


@pytest.mark.parametrize(("use", "element_kw"), [("before-boilers", 90), ("after-boilers", 30), ("surplus", 0)])
def test_a_heater_takes_a_gensets_power_as_it_is_told(use, element_kw):
    element = link("electric_boiler", "ac", "heat", efficiency=1, use=use)
    result = simulate(heated(load=load(50), diesel=genset(200), oil=OIL | {"rated_kw": 60}, element=element))
    assert hours(result, "element.output_kw", 1) == [element_kw]


def test_electrical_load_comes_before_heat():
    result = simulate(heated(load=load(90), diesel=genset(100), pump=link("heat_pump", "ac", "heat", cop=3)))
    assert result.summary["unserved_kwh"] == 0 and hours(result, "rooms.unserved_kw", 1) == [60]


def test_a_store_carries_the_surplus_into_the_calm_and_loses_its_share():
    parts = dict(load=load(0), wind=source(190, 0, 0), diesel=genset(100), oil=OIL)
    store = {"kind": "heat_store", "bus": "heat", "capacity_kwh": 500, "loss_per_day": 0.24}
    result = simulate(heated(element=link("electric_boiler", "ac", "heat", efficiency=1), store=store, **parts))
    kept = 0.76 ** (1 / 24)
    assert hours(result, "store.level_kwh", 3) == [100, 100 * kept - 90, 0]
    assert hours(result, "oil.output_kw", 3) == [0, 0, 90 - (100 * kept - 90) * kept]


def test_the_cop_follows_the_temperatures():
    def pumped(**fields):
        pump = link("heat_pump", "ac", "heat", supply_temperature_c=55, carnot_share=0.5, **fields)
        return simulate(heated(weather=OSAKA, load=load(10), diesel=genset(200), pump=pump))

    by_sea = pumped(cop_model="water", source_temperature_c=5)
    assert by_sea.components["pump"]["seasonal_cop"] == pytest.approx(0.5 * 328.15 / 50)
    by_air = pumped(cop_model="air")
    air_c = by_air.project.components["weather"].on("air_temperature", by_air.traces.axis)
    assert air_c.std() > 0.5 and hours(by_air, "pump.input_kw", 24) == (90 * (55 - air_c) / (0.5 * 328.15)).tolist()


def test_a_heater_on_surplus_waits_for_the_battery_even_where_heat_is_short():
    element = link("electric_boiler", "ac", "heat", efficiency=1, use="surplus")
    result = simulate(heated(load=load(0), wind=source(60), cells=battery(100), element=element))
    assert hours(result, "element.input_kw", 3) == [0, 20, 60]


def test_a_boilers_heat_keeps_no_second_set_running():
    element = link("electric_boiler", "ac", "heat")
    project = heated(load=load(150, *[50] * 23), diesel=genset(100, count=2), oil=OIL, element=element)
    result = simulate(project.updated({"power_management.strategy": "peak-shaving"}))
    assert hours(result, "diesel.running", 3) == [2, 1, 1]


def test_a_heater_is_blamed_only_for_the_shedding_that_it_caused():
    def warned(project):
        return [problem.message for problem in simulate(project).problems if problem.check == "heat-from-batteries"]

    pump = link("heat_pump", "ac", "heat", cop=3)
    project = heated(load=load(10), cells=battery(300, initial_soc=1), pump=pump)
    # The battery lasts seven hours at 10 + 30 kW, and its last 20 kWh give the load 10 more.
    assert "0 kWh of electrical load would go unserved, not 160 kWh" in warned(project)[0]
    weak = battery(3000, initial_soc=1, discharge_c_rate=0.02)
    assert warned(heated(load=load(10, 70), cells=weak, pump=pump)) == []
    assert simulate(project.updated({"pump.use": "surplus"})).summary["unserved_kwh"] == 0


def test_a_second_renewable_fraction_counts_the_power_that_is_used_for_heat_and_hydrogen():
    def fractions(project):
        summary = simulate(project).summary
        return summary["renewable_fraction"], summary.get("renewable_fraction_of_use")

    supplies = dict(load=load(80), sun=source(55), diesel=genset(200, min_load=0))
    assert fractions(plant(ac=AC, **supplies)) == (pytest.approx(55 / 80), None)
    pumped = heated(pump=link("heat_pump", "ac", "heat", cop=3), **supplies)
    assert fractions(pumped) == pytest.approx((1 - 55 / 80, 55 / (80 + 30)))
    shown = headlines(simulate(pumped), simulate(plant(ac=AC, **supplies)), pumped)
    (share,) = (item for item in shown if item.label == "Renewable share of all power")
    assert (share.amount.value, share.tone) == (pytest.approx(0.5), "bad")
    table = comparison_table({None: simulate(pumped), "unheated": simulate(plant(ac=AC, **supplies))}, pumped)
    rows = [[cell.value for cell in row[2:]] for row in table.body[:5] if row[0].startswith("Renewable")]
    assert rows == [pytest.approx([0.5, 55 / 80]), pytest.approx([1 - 55 / 80, 55 / 80])]
    assert all("electrical loads alone" in text for text in (table.caption, share.detail))
    stack = link("electrolyser", "ac", "h2", consumption_kwh_per_kg=60)
    buses = {"kind": "hydrogen_demand", "bus": "h2", "flow_kg_per_h": 1}
    assert fractions(plant(ac=AC, h2=H2, stack=stack, buses=buses, **supplies)) == pytest.approx((0, 55 / (80 + 60)))
