"""Islands as one plant: sharing, ties, the quay, and what forms the grid."""

import math
from dataclasses import replace

import numpy as np
import pytest

import marigrid
from marigrid import simulate
from marigrid.engine.network.ledger import Totals
from marigrid.engine.views.findings.sentences import findings

from plants import AC, DC, H2, battery, genset, link, load, plant, source

VESSEL = {"about": {"application": "vessel"}}
TRIPS = {
    "modes": ["quay", "sea"],
    "entries": [{"from_h": hour, "to_h": hour + 1, "mode": "sea"} for hour in range(1, 24, 2)],
}


def at_first(result, *keys):
    return pytest.approx([result.series[key].iloc[0] for key in keys])


def checks(result):
    return {problem.check for problem in result.problems}


@pytest.mark.parametrize(("kind", "slack"), [("bus_tie", 1e-9), ("cable", 1e-3)])
def test_equal_batteries_keep_equal_charge_though_one_is_nearer_the_load(kind, slack):
    twins = dict(near=battery(200, initial_soc=0.5), far=battery(200, "aft", initial_soc=0.5))
    project = plant(ac=AC, aft=AC, tie=link(kind, "ac", "aft"), load=load(30), sun=source(0, 0, 90), **twins)
    series = simulate(project).series
    np.testing.assert_allclose(series["near.soc"], series["far.soc"], atol=slack)


def test_batteries_share_as_far_as_a_full_tie_allows():
    twins = dict(near=battery(200, initial_soc=1), far=battery(200, "aft", initial_soc=1))
    result = simulate(plant(ac=AC, aft=AC, tie=link("bus_tie", "ac", "aft", 10), load=load(50), **twins))
    assert at_first(result, "near.discharge_kw", "far.discharge_kw") == [40, 10]


@pytest.mark.parametrize(("kind", "far"), [("converter", DC), ("transformer", AC), ("bus_tie", AC)])
def test_links_in_parallel_share_in_proportion_to_their_ratings(kind, far):
    links = dict(small=link(kind, "far", "ac", 100), large=link(kind, "far", "ac", 300))
    result = simulate(plant(ac=AC, far=far, load=load(120), diesel=genset(500, "far"), **links))
    assert at_first(result, "small.output_kw", "large.output_kw") == [30, 90]


@pytest.mark.parametrize(("direct_kw", "flows"), [(100, [60, 30]), (10, [10, 80])])
def test_a_ring_of_ties_shares_the_flow_and_spares_a_weak_tie(direct_kw, flows):
    ring = dict(
        direct=link("bus_tie", "far", "ac", direct_kw),
        a=link("bus_tie", "far", "mid", 100),
        b=link("bus_tie", "mid", "ac", 100),
    )
    result = simulate(plant(ac=AC, far=AC, mid=AC, load=load(90), diesel=genset(100, "far"), **ring))
    assert at_first(result, "direct.output_kw", "b.output_kw") == flows


def test_the_order_of_nushimas_components_changes_nothing():
    project = marigrid.load("nushima").in_scenario("shared-power")
    backwards = replace(project, components=dict(reversed(project.components.items())))
    one, other = (simulate(each).components["school"]["co2_kg"] for each in (project, backwards))
    assert one == pytest.approx(other, rel=1e-9)


def quay(**more):
    return plant(
        sections={**VESSEL, "calendar": TRIPS},
        ship=DC,
        pier={**DC, **more},
        drive=load(0, 100, bus="ship"),
        aboard=battery(110, "ship"),
        shore={"kind": "grid", "bus": "pier", "rated_kw": 55, "use": "charge-batteries"},
        buffer=battery(100, "pier", initial_soc=1),
        plug=link("cable", "pier", "ship", 200, two_way=False, efficiency=1, modes=["quay"]),
    )


def test_a_buffer_on_the_quay_charges_the_ship():
    result = simulate(quay())
    assert at_first(result, "shore.output_kw", "buffer.discharge_kw", "aboard.charge_kw") == [55, 55, 110]
    assert result.summary["unserved_kwh"] == 0
    assert simulate(quay(location="aboard")).components["buffer"]["discharged_kwh"] == 0


@pytest.mark.parametrize("tank_first", [False, True])
@pytest.mark.parametrize(("hydrogen_first", "shore_kw"), [(False, 10), (True, 0)])
def test_shore_power_comes_before_hydrogen_on_board(tank_first, hydrogen_first, shore_kw):
    project = plant(
        sections={**VESSEL, "power_management": {"hydrogen_before_shore": hydrogen_first}},
        ac=AC,
        h2=H2,
        load=load(10),
        shore={"kind": "grid", "bus": "ac"},
        tank={"kind": "hydrogen_tank", "bus": "h2", "initial_level": 1, "before_batteries": tank_first},
        cell=link("fuel_cell", "h2", "ac", 50),
    )
    assert at_first(simulate(project), "shore.output_kw") == [shore_kw]


def test_hydrogen_that_is_spent_before_a_peak_is_warned_of_and_can_be_kept_for_it():
    project = plant(
        ac=AC,
        h2=H2,
        load=load(*[40] * 23, 130),
        diesel=genset(100),
        tank={"kind": "hydrogen_tank", "bus": "h2", "initial_level": 1, "capacity_kg": 10},
        cell=link("fuel_cell", "h2", "ac", 50),
        cells=battery(10),
    )
    early, kept = simulate(project), simulate(project.updated({"power_management.hydrogen_after_gensets": True}))
    assert early.summary["unserved_kwh"] == pytest.approx(30) and "hydrogen-spent-early" in checks(early)
    assert kept.summary["unserved_kwh"] == 0 and "hydrogen-spent-early" not in checks(kept)
    assert kept.series["cell.output_kw"].tolist() == pytest.approx([0] * 23 + [30])


def test_sun_alone_leaves_an_ac_island_dark_and_says_why():
    result = simulate(plant(load=load(20), sun=source(50)))
    assert (result.summary["served_kwh"], result.summary["curtailed_kwh"], result.summary["dark_hours"]) == (
        0,
        1200,
        24,
    )
    assert "dark-island" in checks(result) and "dark" in [finding.topic for finding in findings(result)]
    assert simulate(plant(dc=DC, load=load(20, bus="dc"), sun=source(50, bus="dc"))).summary["unserved_kwh"] == 0


@pytest.mark.parametrize(
    ("change", "dark_hours"), [({}, None), ({"cells.grid_forming": False}, 24), ({"inverter.grid_forming": False}, 24)]
)
def test_a_battery_forms_the_grid_through_a_converter(change, dark_hours):
    parts = dict(load=load(20), sun=source(50), cells=battery(10, "dc"), inverter=link("converter", "dc", "ac"))
    assert simulate(plant(ac=AC, dc=DC, **parts).updated(change)).summary.get("dark_hours") == dark_hours


def test_a_bus_that_feeds_only_an_electrolyser_needs_no_former():
    parts = dict(sun=source(55), maker=link("electrolyser", "ac", "h2"), tank={"kind": "hydrogen_tank", "bus": "h2"})
    assert simulate(plant(ac=AC, h2=H2, **parts)).summary["hydrogen_kg"] == pytest.approx(24)


def test_a_board_goes_dark_while_the_tie_to_its_former_is_open():
    parts = dict(
        load=load(20), sun=source(50), diesel=genset(100, "aft"), tie=link("bus_tie", "ac", "aft", modes=["quay"])
    )
    assert simulate(plant(ac=AC, aft=AC, sections={"calendar": TRIPS}, **parts)).summary["unserved_kwh"] == 12 * 20


def test_sun_alone_rides_through_no_outage():
    project = plant(load=load(20), sun=source(50), grid={"kind": "grid", "bus": "ac"}).with_study("out", "outage")
    outcome = marigrid.run_study(project, "out")
    assert outcome.summary["mean_hours"] == 0 and "goes dark" in outcome.warnings[0]


def test_hours_with_no_former_running_are_found_and_a_setting_keeps_one_online():
    project = plant(load=load(50), sun=source(80, 0, 0), diesel=genset(100, min_load=0.3))
    result = simulate(project)
    assert result.summary["unformed_hours"] == 8 and "grid-forming" in [finding.topic for finding in findings(result)]
    kept = simulate(project.updated({"power_management.grid_forming": "online"}))
    assert at_first(kept, "diesel.output_kw", "sun.output_kw") == [30, 20] and "unformed_hours" not in kept.summary
    assert kept.components["diesel"]["starts_for_grid_forming"] == 1


def test_a_fuel_cell_is_kept_online_where_there_is_no_set():
    parts = dict(load=load(50), sun=source(80), supply={"kind": "hydrogen_supply", "bus": "h2"})
    project = plant(ac=AC, h2=H2, cell=link("fuel_cell", "h2", "ac", 60, min_load=0.1), **parts)
    kept = simulate(project.updated({"power_management.grid_forming": "online"}))
    assert kept.components["cell"]["output_kwh"] == pytest.approx(24 * 6)
    assert simulate(project.updated({"cell.grid_forming": False})).summary["dark_hours"] == 24


def test_the_renewable_share_is_capped_at_every_step():
    project = plant(load=load(100), sun=source(150, 40), diesel=genset(100))
    result = simulate(project.updated({"power_management.max_renewable_share": 0.6}))
    assert result.series["sun.output_kw"].to_numpy()[:2].tolist() == pytest.approx([60, 40])
    assert result.summary["unserved_kwh"] == 0


def test_equipment_that_can_never_carry_power_is_warned_of():
    parts = dict(load=load(10), diesel=genset(50), spur=link("cable", "ac", "aft"))
    tankless = dict(maker=link("electrolyser", "ac", "h2"), cell=link("fuel_cell", "h2", "ac"))
    element = dict(
        rooms={"kind": "heat_demand", "bus": "heat"}, element=link("electric_boiler", "ac", "heat", use="surplus")
    )
    project = plant(ac=AC, aft=AC, h2=H2, heat={"kind": "bus", "carrier": "heat"}, **parts, **tankless, **element)
    idle = {problem.component for problem in marigrid.check(project) if problem.check == "never-carries-power"}
    assert idle == {"spur", "maker", "cell", "element"}


def test_an_open_balance_is_warned_of(monkeypatch):
    books = Totals.books
    project = plant(load=load(10), diesel=genset(50))
    assert "balance-error" not in checks(simulate(project))
    for error_kwh in (0.01, math.nan):
        monkeypatch.setattr(
            Totals, "books", lambda *given, kwh=error_kwh: books(*given)._replace(balance_error_kwh=kwh)
        )
        assert "balance-error" in checks(simulate(project))
