import numpy as np
import pytest
from scipy.optimize import linprog

from marigrid import InputError, simulate
from marigrid.engine.components.vessel.checks.graph import Graph
from marigrid.engine.components.vessel.checks.kernel.front import worst_rows
from marigrid.engine.components.vessel.checks.plant import Plant
from marigrid.engine.run.context import ProjectContext
from marigrid.engine.views.devices import device_charts

from plants import AC, DC, battery, genset, link, load
from ships import failure_rows, legs, problem, propeller, ship, tables, two_boards

AT_SEA = {"profile": legs(("sea", 24, 10)), "checks": {"kind": "design_checks"}}


def test_steering_on_one_inverter_fails_and_a_second_one_mends_it():
    alone, doubled = (simulate(two_boards({"fore_inverter.enabled": on})) for on in (False, True))
    for part in ("aft", "aft_inverter"):
        row = failure_rows(alone)["sea", part]
        assert (row["Result"], row["Margin (kW)"]) == ("FAIL", pytest.approx(-40))
        assert row["Consumers lost"].startswith("Steering")
        assert failure_rows(doubled)["sea", part]["Result"] == "Pass"
    assert any("It cuts off Steering." in warning for warning in alone.warnings)
    assert (doubled.summary["checks_failed"], doubled.summary["single_failure_points"]) == (0, 1)
    assert failure_rows(doubled)["sea", "ac"]["Result"] == "Fails, not required"
    assert {"fore: load (kW)", "aft: load (kW)"} <= set(tables(doubled, "hotel")["Load balance by section"])


def test_a_row_gives_the_power_speed_and_time_left_and_its_picture():
    result = simulate(two_boards({"fore_drive.motor_kw": 300}))
    row, held_kwh = failure_rows(result)["sea", "aft"], result.series["fore_battery.level_kwh"].min() - 200
    assert row["Power left (kW)"] == pytest.approx(2 * held_kwh)
    assert (row["Propulsion left (kW)"], row["Load shed (kW)"]) == pytest.approx((300, 100))
    assert row["Speed left (kn)"] == pytest.approx(10 * 0.75 ** (1 / 3), rel=1e-4)
    assert row["Lasts (h)"] == pytest.approx(held_kwh / 340, rel=1e-3)
    worst = list(device_charts(result.project, "checks", result))[1]
    assert [row[:2] for row in worst.body if row[0] == "sea"][-1] == ["sea", "ac"]
    notes = worst.overlays[-1].notes
    assert (notes["ac"].text, notes["hotel"].tone, notes["hotel"].detail[1]) == ("LOST", "bad", "Steering (essential)")


def test_which_losses_count_can_be_widened_or_waived():
    assert simulate(two_boards({"checks.redundancy": "full"})).summary["bus_loss_margin_kw"] == pytest.approx(-40)
    waived = two_boards({"checks.redundancy": "full", "checks.accepted_failures": ["ac"]})
    assert simulate(waived).summary["checks_failed"] == 0
    assert problem(two_boards({"checks.accepted_failures": ["acc"]}), "unknown-reference")


def test_the_other_drive_gives_no_more_than_its_motor():
    wanted = {"fore_drive.essential_share": 0.7, "aft_drive.essential_share": 0.7}
    assert simulate(two_boards(wanted)).summary["drive_loss_margin_kw"] == pytest.approx(200 - 280)
    rated = wanted | {"fore_drive.motor_kw": 300, "aft_drive.motor_kw": 350}
    assert simulate(two_boards(rated)).summary["drive_loss_margin_kw"] == pytest.approx(300 - 280)


@pytest.mark.parametrize(
    ("backup", "taken_over", "expected"),
    [({}, 1, -100), ({"second_switchboard": "aft"}, 1, 150), ({"duplicate": "Aft pump"}, 0.5, 200)],
)
def test_only_a_second_feed_or_a_duplicate_that_is_drawn_takes_over(backup, taken_over, expected):
    consumers = [
        {"name": "Pump", "rated_kw": 100, "essential": True, "factors": {"sea": 1}, **backup},
        {"name": "Aft pump", "switchboard": "Aft", "rated_kw": 50, "essential": True, "factors": {"sea": 1}},
    ]
    parts = dict(ac=AC, aft=AC, tie=link("bus_tie", "ac", "aft"), one=genset(500), two=genset(300, "aft"))
    parts["list"] = {"kind": "load_analysis", "bus": "ac", "consumers": consumers}
    parts["board"] = {"kind": "switchboard_load", "bus": "aft", "switchboards": ["Aft"]}
    result = simulate(ship(**AT_SEA, **parts).updated({"checks.taken_over_share": taken_over}))
    assert failure_rows(result)["sea", "ac"]["Margin (kW)"] == pytest.approx(expected)


def test_a_battery_that_only_follows_the_grid_goes_dark_with_the_last_set():
    def margin_kw(**more):
        store = battery(400, initial_soc=1, reserve_soc=1, **more)
        return simulate(ship(**AT_SEA, sets=genset(500), store=store, vital=load(100))).summary["set_loss_margin_kw"]

    assert (margin_kw(), margin_kw(grid_forming=False)) == pytest.approx((300, -100))


def test_a_ring_carries_both_ways_round():
    parts = dict.fromkeys("abc", AC) | {
        one + other: link("bus_tie", one, other, 60) for one, other in ("ab", "bc", "ca")
    }
    result = simulate(ship(**AT_SEA, **parts, sets=genset(200, "a", count=2), vital=load(100, bus="c")))
    rows = failure_rows(result)
    assert [rows["sea", part]["Margin (kW)"] for part in ("sets, one of 2", "ab", "ca")] == pytest.approx(
        [20, -40, -40]
    )


def test_a_lost_tank_shortens_the_endurance_and_the_last_stops_the_engines():
    sets = genset(200, count=2, idle_kg_per_h_per_kw=0, slope_kg_per_kwh=0.21)
    tank = {"kind": "fuel_tank", "capacity_m3": 3, "usable_share": 1}
    project = ship(**AT_SEA, sets=sets, vital=load(100), day_tank=tank, bunker=tank)
    assert failure_rows(simulate(project))["sea", "bunker"]["Lasts (h)"] == pytest.approx(
        (2520 - 12 * 21) / 21, rel=1e-3
    )
    row = failure_rows(simulate(project.updated({"day_tank.enabled": False})))["sea", "bunker"]
    assert (row["Consumers lost"], row["Lasts (h)"]) == ("vital", 0)


def test_the_emergency_generator_has_its_own_condition_and_is_no_main_supply():
    consumers = [
        {
            "name": "Lights",
            "switchboard": "ESB",
            "rated_kw": 20,
            "essential": True,
            "factors": {"sea": 1, "emergency": 1},
        },
        {"name": "Fire pump", "switchboard": "ESB", "rated_kw": 50, "factors": {"emergency": 0.8}},
        {"name": "Pumps", "rated_kw": 100, "essential": True, "factors": {"sea": 1, "port": 0}},
    ]
    parts = dict(ac=AC, esb=AC, feeder=link("cable", "ac", "esb", efficiency=1), sets=genset(200))
    parts["list"] = {"kind": "load_analysis", "bus": "ac", "consumers": consumers}
    parts["board"] = {"kind": "switchboard_load", "bus": "esb", "switchboards": ["ESB"]}
    parts["standby"] = {"kind": "emergency_generator", "bus": "esb", "rated_kw": 150, "stored_kwh": 900}
    result = simulate(project := ship(**AT_SEA, **parts))
    assert (result.summary["emergency_margin_kw"], result.summary["emergency_margin_hours"]) == pytest.approx((90, -3))
    assert result.summary["set_loss_margin_kw"] == pytest.approx(-100)
    assert failure_rows(result)["sea", "feeder"]["Result"] == "Pass"
    assert tables(result, "list")["Emergency condition"]["Total"][-1] == pytest.approx(60)
    consumers[2]["factors"]["emergency"] = 0.1
    assert simulate(project.updated({"list.consumers": consumers})).summary["emergency_margin_kw"] == pytest.approx(-10)


def test_the_load_balance_goes_through_the_converters():
    result = simulate(two_boards({"fore_inverter.enabled": False, "aft_inverter.rated_kw": 30}))
    assert tables(result, "hotel")["Load balance"]["Margin on all supplies (kW)"] == pytest.approx([-10, -10])


def random_parts(random, *, lossy):
    buses = [f"bus{number}" for number in range(5)]

    def a_link():
        ends = map(str, random.choice(buses, 2, replace=False))
        efficiency = random.uniform(0.8, 1) if lossy else 1
        return link("converter", *ends, random.uniform(50, 400), efficiency=efficiency, two_way=random.random() < 0.8)

    def a_supply():
        return genset(random.uniform(100, 500), str(random.choice(buses)))

    parts = dict.fromkeys(buses, DC) | {f"link{number}": a_link() for number in range(7)}
    parts |= {f"set{number}": a_supply() for number in range(3)}
    parts |= {f"load{bus}": load(random.uniform(20, 150), bus=bus) for bus in buses[:4]}
    return parts | AT_SEA, a_link, a_supply


def supplied(project):
    try:
        return simulate(project)
    except InputError:
        return None


def test_the_solver_agrees_with_a_linear_programme():
    random = np.random.default_rng(1)
    for _ in range(40):
        graph = Graph(Plant(ProjectContext(ship(**random_parts(random, lossy=True)[0]))), after_failure=True)
        wanted = np.array([one.at(0) for one in graph.plant.loads]) * random.uniform(1, 4) @ graph.placing
        (tails, heads, gains), nodes, arcs = graph.arcs, len(wanted), np.arange(len(graph.branches))
        balance = np.hstack([np.zeros((nodes, len(arcs))), -np.eye(nodes)])
        balance[heads, arcs], balance[tails, arcs] = 1, -1 / gains
        bounds = [(0, min(most, 1e6)) for most in (*graph.ratings_kw, *wanted)]
        best = linprog([0] * len(arcs) + [-1] * nodes, A_eq=balance[1:], b_eq=np.zeros(nodes - 1), bounds=bounds)
        assert graph.serve(graph.ratings_kw, wanted) == pytest.approx(-best.fun)


def test_one_more_supply_or_link_never_worsens_a_margin():
    random, compared = np.random.default_rng(2), 0
    for _ in range(15):
        parts, a_link, a_supply = random_parts(random, lossy=True)
        parts["drive"] = propeller("bus3", design_power_kw=100)
        if (before := supplied(ship(**parts))) is None:
            continue
        rows = failure_rows(before)
        for more in (a_link(), a_supply(), battery(300, "bus2", initial_soc=1, reserve_soc=1)):
            after = simulate(ship(**parts, more=more))
            losses = [key for key in before.summary if key.endswith("loss_margin_kw")]
            assert all(after.summary[key] >= before.summary[key] - 1e-6 for key in losses)
            for case, row in failure_rows(after).items():
                if (old := rows.get(case, {}).get("Margin (kW)")) is not None:
                    assert row["Margin (kW)"] >= old - 1e-6
                    compared += 1
    assert compared > 300


def test_the_table_agrees_with_plain_runs_without_the_part():
    random, short = np.random.default_rng(3), 0
    for _ in range(14):
        project = ship(**random_parts(random, lossy=False)[0])
        for (_, part), row in (failure_rows(intact) if (intact := supplied(project)) else {}).items():
            if not part.startswith("bus"):
                without = supplied(project.updated({f"{part}.enabled": False, "checks.enabled": False}))
                assert without or row["Consumers lost"]
                if without:
                    assert row["Load shed (kW)"] == pytest.approx(without.summary["unserved_kwh"] / 24, abs=1e-4)
                    short += row["Result"] == "FAIL"
    assert short > 5


@pytest.mark.parametrize("room", [200, 5])
def test_every_moment_is_covered_by_one_that_is_solved(room):
    states = np.random.default_rng(4).normal(size=(500, 3))
    front, rows = np.zeros((room, 3)), np.zeros(room, np.int64)
    count = worst_rows(states.T.copy(), front, rows)
    assert (front[:count, np.newaxis] <= states).all(axis=2).any(axis=0).all()
    assert (front[:count] == states[rows[:count]]).all() == (room > 5)
