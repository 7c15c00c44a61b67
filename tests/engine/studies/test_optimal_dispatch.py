import numpy as np
import pytest

from marigrid import run_study, simulate

from plants import AC, DC, H2, battery, genset, hourly, link, load, plant, source


def optimum(project):
    return run_study(project.with_study("it", "optimal_dispatch"), "it")


def test_it_buys_in_the_cheap_hours():
    grid = {"kind": "grid", "bus": "ac", "price_per_kwh": 0.1, "price_periods": [{"from_h": 12, "price_per_kwh": 0.4}]}
    summary = optimum(plant(load=load(10), grid=grid, battery=battery(50, charge_efficiency=0.8))).summary
    assert (summary["rule_cost"], summary["saving_cost"]) == pytest.approx((60, 50 * 0.4 - 50 / 0.8 * 0.1))


def test_it_shaves_the_peak_under_a_demand_charge():
    grid = {"kind": "grid", "bus": "ac", "price_per_kwh": 0, "demand_charge_per_kw_month": 31}
    summary = optimum(plant(load=load(10, 50), grid=grid, battery=battery(100))).summary
    assert (summary["rule_cost"], summary["optimal_cost"]) == pytest.approx((50, 30))


def test_it_does_not_empty_the_store_at_the_horizon():
    result = optimum(
        plant(load=load(10), sun=source(*[0] * 20, *[60] * 4), diesel=genset(10), battery=battery(500, initial_soc=0.1))
    )
    assert result.series["optimal_level_0"][-1] == pytest.approx(result.series["rule_level_0"][-1]) == 200
    assert result.summary["saving_cost"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("seed", range(24))
def test_it_never_costs_more_than_the_rule(seed):
    random = np.random.default_rng(seed)

    def maybe(value, otherwise=0):
        return value if random.random() < 0.5 else otherwise

    curve = [[0.1, 0.85], [0.5, 0.97], [1, 0.94]]
    project = plant(
        days=2,
        sections={
            "power_management": {
                "strategy": random.choice(["load-following", "cycle-charging", "peak-shaving"]),
                "reserve_of_load": maybe(0.2),
            }
        },
        ac=AC,
        dc=DC,
        h2=H2,
        load=load(*random.uniform(0, 110, 48)),
        sun=source(*random.uniform(0, 200, 48) * (random.random(48) < 0.4), bus="dc"),
        diesel=genset(40, count=2, min_load=maybe(0.4), fuel_model=maybe("curve", "line-kg"), least_run_min=maybe(180)),
        battery=battery(
            100,
            bus="dc",
            min_soc=0.1,
            initial_soc=0.8,
            reserve_soc=maybe(0.4),
            self_discharge_per_month=maybe(0.9),
            ageing=maybe("nmc", "none"),
        ),
        converter=link("converter", "dc", "ac", 70, efficiency_curve=curve),
        grid={
            "kind": "grid",
            "bus": "ac",
            "rated_kw": 20,
            "export_limit_kw": 10,
            "export_price_per_kwh": 0.05,
            "demand_charge_per_kw_month": maybe(20),
            "availability": hourly(random.random(48) < 0.7, "1"),
        },
        boat={"kind": "vehicle", "bus": "ac", "emergency_supply": True},
        electrolyser=link("electrolyser", "dc", "h2", 30, min_load=maybe(0.3)),
        tank={"kind": "hydrogen_tank", "bus": "h2", "capacity_kg": 5},
        cell=link("fuel_cell", "h2", "ac", 10, model=maybe("linear-fit", "curve"), auxiliary_kw=0.5),
    )
    summary = optimum(project.updated({"power_management.max_renewable_share": maybe(0.4, 1)})).summary
    assert 0 < summary["optimal_cost"] <= summary["rule_cost"]


def capped(strategy="load-following", **more):
    sections = {"power_management": {"max_renewable_share": 0.5, "strategy": strategy}}
    grid = {"kind": "grid", "bus": "ac", "price_per_kwh": 0.5}
    return plant(sections=sections, load=load(50), sun=source(100), grid=grid, **more)


def test_it_buys_what_the_cap_on_renewables_leaves():
    result = optimum(capped())
    assert result.summary["optimal_cost"] == pytest.approx(25 * 24 * 0.5) == result.summary["rule_cost"]
    assert not result.warnings
    assert "max_renewable_share only loosely" in optimum(capped(battery=battery(50))).warnings[0]


@pytest.mark.parametrize(("strategy", "kept"), [("look-ahead", 0), ("load-following", 0), ("load-following", 1)])
def test_a_run_keeps_the_cap_however_the_battery_is_drawn_on(strategy, kept):
    project = capped(strategy, battery=battery(50, reserve_soc=kept, initial_soc=kept))
    result = simulate(project.updated({"grid.enabled": not kept}))
    found = {problem.check: problem.message for problem in result.problems}
    assert ("plan-ignores-the-renewable-cap" in found) == (strategy == "look-ahead")
    to_load_kw = result.series["sun.output_kw"].values - result.series["battery.charge_kw"].values
    assert to_load_kw.max() == pytest.approx(25)
    assert "renewable-cap-passed" not in found


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("power_management.reserve_of_load", 0.1),
        ("power_management.start_load", 0.8),
        ("power_management.grid_forming", "online"),
        ("power_management.rules", [{"least_sets": 1}]),
        ("diesel.min_load", 0.3),
        ("diesel.always_on", True),
        ("diesel.least_run_min", 120),
        ("diesel.least_stop_min", 120),
        ("diesel.start_cost", 5),
        ("diesel.priority", 3),
        ("battery.taper_from_soc", 0.8),
        ("battery.wear_cost_per_kwh", 0.1),
        ("cell.min_load", 0.2),
        ("cell.ramp_per_min", 0.1),
        ("supply.fills_tanks", False),
    ],
)
def test_a_setting_that_it_leaves_out_is_named(path, value):
    hydrogen = {
        "supply": {"kind": "hydrogen_supply", "bus": "h2", "fills_tanks": True},
        "tank": {"kind": "hydrogen_tank", "bus": "h2"},
        "cell": link("fuel_cell", "h2", "ac", 10, min_load=0),
    }
    project = plant(ac=AC, h2=H2, load=load(30), diesel=genset(50), spare=genset(50), battery=battery(50), **hydrogen)
    assert path not in " ".join(optimum(project).warnings)
    assert path in " ".join(optimum(project.updated({path: value})).warnings)


def test_it_keeps_zero_emission_modes_and_the_charge_for_disasters():
    """Fuel is cheaper than the grid, and the battery could be spent in the dear hours and refilled for nothing."""
    grid = {"kind": "grid", "bus": "ac", "price_per_kwh": 5, "price_periods": [{"from_h": 12, "price_per_kwh": 0}]}
    parts = {"diesel": genset(50), "battery": battery(100, initial_soc=1, reserve_soc=0.7)}
    project = plant(
        sections={"power_management": {"rules": [{"zero_emission": True}]}}, load=load(10), grid=grid, **parts
    )
    result = optimum(project)
    assert result.summary["optimal_cost"] == pytest.approx((12 * 10 - 30) * 5) and not result.warnings
