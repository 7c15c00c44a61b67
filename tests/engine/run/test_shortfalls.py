"""Unserved load whose cause is named."""

from dataclasses import replace

import pytest

from marigrid import run_study, simulate
from marigrid.app.cli import main
from marigrid.app.cli.run_command import run_text
from marigrid.engine.studies.evaluation import FAILURE
from marigrid.engine.views.results.cash_flow import comparison_record
from marigrid.projects.store.files import save

from plants import AC, battery, genset, load, plant
from ships import legs, ship


def warned(result, name):
    return [str(problem) for problem in result.problems if problem.check == name]


def hybrid(**in_baseline):
    rules = {"rules": [{"modes": ["port"], "zero_emission": True}]}
    parts = dict(profile=legs(("sea", 20, 10), ("port", 4)), hotel=load(100), a=genset(300))
    project = ship(management=rules, cells=battery(600, initial_soc=1), **parts)
    project = project.updated({"power_management.strategy": "cycle-charging"})
    return replace(project.with_scenario("diesel", {"cells.enabled": False, **in_baseline}), baseline="diesel")


def test_a_baseline_that_a_zero_emission_rule_leaves_without_power_is_named_wherever_it_is_compared(tmp_path):
    project = hybrid()
    result, baseline = simulate(project), simulate(project, "diesel")
    assert not warned(result, "zero-emission-without-battery")
    assert "400 kWh go unserved" in warned(baseline, "zero-emission-without-battery")[0]
    assert "lies without power" in run_text(result, baseline)
    assert "lies without power" in comparison_record(result, baseline)["notes"][0]
    vary = [{"paths": "cells.capacity_kwh", "choices": [600, 700]}]
    study = run_study(project.with_study("s", "sweep", figure="npv", vary=vary), "s", workers=1)
    assert all("lies without power" in row[FAILURE] for row in study.table)
    save(tmp_path / "ship.toml", project)
    assert main(["report", str(tmp_path / "ship.toml"), str(tmp_path / "ship.html")]) == 0
    assert "Nothing is compared: the baseline has no battery" in (tmp_path / "ship.html").read_text("utf-8")


def test_a_baseline_that_is_short_only_at_sea_is_not_blamed_on_the_rule():
    project = hybrid(**{"a.rated_kw": 50, "power_management.rules": [{"modes": ["port"]}]})
    assert not warned(simulate(project, "diesel"), "zero-emission-without-battery")


@pytest.mark.parametrize("backup", [{}, {"second_switchboard": "aft"}, {"duplicate": "Aft pump"}])
def test_a_shortfall_that_a_second_feed_might_have_met_is_named(backup):
    consumers = [
        {"name": "Pump", "rated_kw": 100, "factors": {"sea": 1}, **backup},
        {"name": "Aft pump", "switchboard": "Aft", "rated_kw": 50, "factors": {"sea": 1}},
    ]
    parts = dict(ac=AC, aft=AC, one=genset(150), two=genset(300, "aft"), profile=legs(("sea", 24, 10)))
    parts["list"] = {"kind": "load_analysis", "bus": "ac", "consumers": consumers}
    parts["board"] = {"kind": "switchboard_load", "bus": "aft", "switchboards": ["Aft"]}
    for changes, expected in (({}, 0), ({"two.rated_kw": 10}, 0), ({"one.rated_kw": 10}, int(bool(backup)))):
        found = warned(simulate(ship(**parts).updated(changes)), "second-feed-not-used")
        assert len(found) == expected and all("“Pump”" in message for message in found)


SHAVING = {"power_management.strategy": "peak-shaving", "power_management.target_load": 1}


def peak(strategy, capacity_kwh, **more):
    cells = battery(capacity_kwh, initial_soc=1, discharge_c_rate=2)
    sections = {"power_management": {"strategy": strategy}}
    return plant(sections=sections, load=load(*[110] * 4, *[20] * 20), diesel=genset(80, **more), cells=cells)


@pytest.mark.parametrize(
    ("strategy", "capacity_kwh", "is_on", "shed_kwh", "left_kwh", "further"),
    [
        # The battery alone gives 110 kWh, and then twice 46 kWh or what is left beside a set at its 64 kW target.
        ("peak-shaving", 200, False, 30, 0, {}),
        # The peak needs 4 h of 30 kW from the battery, which is empty after the first hour.
        ("load-following", 110, False, 90, 10, SHAVING),
        ("load-following", 110, True, 90, 10, SHAVING),
        ("cycle-charging", 110, False, 90, 10, {}),
    ],
)
def test_batteries_spent_while_sets_stand_by_are_named_with_a_remedy_that_works(
    strategy, capacity_kwh, is_on, shed_kwh, left_kwh, further
):
    project = peak(strategy, capacity_kwh, always_on=is_on)
    (text,) = warned(simulate(project), "batteries-spent-early")
    assert f", {left_kwh} kWh of electrical load would go unserved, not {shed_kwh} kWh." in text
    assert ("diesel.always_on set" in text, "Peak shaving" in text) == (not is_on, bool(further))
    remedied = simulate(project.updated({"diesel.always_on": True, **further}))
    assert remedied.summary["unserved_kwh"] == pytest.approx(left_kwh)
    assert not warned(remedied, "batteries-spent-early")


def test_a_battery_that_is_merely_too_small_gets_no_such_remedy():
    result = simulate(peak("cycle-charging", 40))
    assert result.summary["unserved_kwh"] == pytest.approx(4 * 30 - 40) and not warned(result, "batteries-spent-early")


def test_design_checks_say_that_they_count_a_set_that_is_bought_later():
    parts = dict(profile=legs(("sea", 20, 10), ("port", 4)), hotel=load(100), a=genset(300))
    project = ship(b=genset(300, purchase_year=5), checks={"kind": "design_checks"}, **parts)
    (text,) = warned(simulate(project), "counted-before-purchase")
    assert text.startswith("b.purchase_year") and "until 2030, but the design checks" in text
