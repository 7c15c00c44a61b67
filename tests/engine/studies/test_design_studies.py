"""Studies whose rows are designs."""

import threading
from itertools import pairwise

import numpy as np
import pytest

import marigrid
from marigrid import CancelledError, InputError, load_studies, run_study, save, simulate
from marigrid.engine import editing

from plants import AC, OSAKA, battery, genset, load, plant, source

SUN = [0] * 6 + [10, 30, 55, 75, 90, 100, 100, 90, 75, 55, 30, 10] + [0] * 6
PV = {"paths": "sun.rated_kw", "low": 0, "high": 400}
STORE = {"paths": "battery.capacity_kwh", "low": 0, "high": 1000}


@pytest.fixture(scope="module")
def village():
    return plant(
        days=2,
        load=load(*np.random.default_rng(1).uniform(20, 60, 24)),
        sun=source(*SUN, capital_per_kw=1000),
        battery=battery(200, cyclic_start=True, discharge_efficiency=0.9),
        diesel=genset(70, min_load=0.3),
    )


def studied(project, kind, **settings):
    return run_study(project.with_study("it", kind, **settings), "it")


def assert_rows_are_plain_runs(result, rows=None):
    for row in rows or result.table:
        plain = simulate(result.project.updated(result.design(row)))
        assert {key: row[key] for key in plain.summary} == plain.summary


@pytest.mark.parametrize(
    "more",
    [
        {"paths": "diesel.min_load", "choices": [0, 0.3, 0.6]},
        {"paths": "diesel.count", "low": 0, "high": 2},
        {"paths": "diesel.fuel_price_per_l", "choices": [1, "2,5"]},
        {"paths": "battery.ageing", "choices": ["none", "lfp", "nmc"]},
        {"paths": "battery.cyclic_start", "choices": [True, False]},
        {"paths": "sun.enabled", "choices": [True, False]},
        {"paths": "load.scale", "choices": [0.5, 1e4]},
        {"paths": "power_management.strategy", "choices": ["load-following", "cycle-charging"]},
        {"paths": "economics.discount_rate", "choices": [0, 0.1]},
    ],
    ids=lambda more: more["paths"],
)
def test_every_row_of_a_sweep_equals_a_plain_run(village, more):
    result = studied(village, "sweep", vary=[PV | {"step": 200}, STORE | {"step": 500}, more])
    assert len(result.table) >= 18
    assert_rows_are_plain_runs(result)


def test_a_sweep_over_several_years_equals_plain_runs(village):
    growing = village.updated({"time.days": 731, "load.growth_per_year": 0.1, "battery.cyclic_start": False})
    assert_rows_are_plain_runs(studied(growing, "sweep", vary=[PV | {"step": 200}]))


def test_a_design_that_fails_is_a_row_with_a_reason(village):
    vary = [{"paths": "battery.min_soc", "choices": [0.2, 0.9, 7]}, {"paths": "battery.max_soc", "choices": [0.5]}]
    result = studied(village, "sweep", vary=vary, outputs=["battery.cycles"])
    good, crossed, beyond = result.table
    assert good["error"] is None and good["battery.cycles"] > 0 and list(good) == list(crossed)
    assert "above the ceiling" in crossed["error"] and "from 0 to 1" in beyond["error"] and crossed["npc"] is None
    assert result.summary["npc"] == good["npc"] and "2 of 3" in result.warnings[0]


def test_the_number_of_workers_changes_nothing(village):
    project = village.with_study("it", "sizing", vary=[PV, STORE], most_designs=200)
    assert run_study(project, "it", workers=1).table == run_study(project, "it", workers=3).table


def test_sizing_does_as_well_as_a_fine_sweep(village):
    limits = [{"figure": "unserved_kwh", "at_most": 0}, {"figure": "renewable_fraction", "at_least": 0.9}]
    searched = studied(village, "sizing", vary=[PV, STORE], limits=limits)
    swept = studied(village, "sweep", vary=[PV | {"step": 10}, STORE | {"step": 25}], limits=limits)
    assert searched.summary["feasible"] and searched.summary["renewable_fraction"] >= 0.9
    assert searched.summary["npc"] <= swept.summary["npc"] * 1.001
    assert_rows_are_plain_runs(searched, [searched.summary, searched.table[-1]])


def test_a_pattern_search_needs_fewer_designs_than_evolution_and_keeps_to_its_budget(village):
    settings = dict(vary=[PV, STORE, {"paths": "diesel.rated_kw", "low": 20, "high": 200}])
    pattern, evolved = (studied(village, "sizing", method=method, **settings) for method in ("automatic", "evolution"))
    assert len(pattern.table) < len(evolved.table) and pattern.summary["npc"] <= 1.001 * evolved.summary["npc"]
    cut_short = studied(village, "sizing", most_designs=50, **settings)
    assert len(cut_short.table) <= 50 and any("not settled" in text for text in cut_short.warnings)


def test_among_strategies_evolution_searches_and_a_pattern_finishes(village):
    strategies = {"paths": "power_management.strategy", "choices": ["load-following", "cycle-charging"]}
    finished, evolved = (
        studied(village, "sizing", vary=[PV, strategies], method=method).table for method in ("automatic", "evolution")
    )
    assert {row["npc"] for row in evolved} < {row["npc"] for row in finished}


def test_sizing_keeps_to_counts_and_catalogue_sizes(village):
    vary = [{"paths": "diesel.count", "low": 1, "high": 4}, {"paths": "diesel.rated_kw", "choices": [10, 25, 40, 80]}]
    result = studied(village.updated({"battery.enabled": False, "sun.enabled": False}), "sizing", vary=vary)
    feasible = [row for row in result.table if row["diesel.count"] * row["diesel.rated_kw"] >= 60]
    assert len(result.table) == 16 and [row for row in result.table if row["feasible"]] == feasible
    assert result.summary["npc"] == min(row["npc"] for row in feasible) and isinstance(
        result.summary["diesel.count"], int
    )


def test_sizing_says_which_limit_binds(village):
    limits = [{"figure": "unserved_kwh", "at_most": 0}, {"figure": "co2_kg", "at_most": 1}]
    summary = studied(village, "sizing", vary=[PV | {"high": 50}], limits=limits, most_designs=100).summary
    assert (
        not summary["feasible"]
        and "(co2_kg) of at most 1 kg" in summary["message"]
        and "unserved" not in summary["message"]
    )


def test_sizing_says_when_limits_conflict_or_a_range_holds_it_back(village):
    vary = [PV | {"high": 40, "step": 10}]
    conflict = [{"figure": "capital_cost", "at_most": 100_000}, {"figure": "sun.energy_kwh", "at_least": 400}]
    assert "not together" in studied(village, "sizing", vary=vary, limits=conflict).summary["message"]
    assert "bottom of" in studied(village, "sizing", vary=[PV | {"low": 5000, "high": 6000, "step": 500}]).warnings[0]
    assert "top of its range" in studied(village, "sizing", vary=vary).warnings[0]


def test_the_front_is_exactly_the_undominated_designs(village):
    vary = [PV | {"step": 50}, STORE | {"step": 125}]

    def scores(rows):
        return {(row["npc"], row["co2_kg"], -row["reserve_hours"]) for row in rows}

    everything = scores(studied(village, "sweep", vary=vary).table)
    beaten = {one for one in everything for other in everything if other != one and np.all(np.less_equal(other, one))}
    assert scores(studied(village, "pareto", vary=vary).table) == everything - beaten != everything


def test_a_searched_front_is_as_good_as_a_grids(village):
    aims = {"minimise": ["capital_cost", "co2_kg"], "maximise": []}
    searched = studied(village, "pareto", vary=[PV, STORE], most_designs=1200, **aims).table
    assert all(one["co2_kg"] > other["co2_kg"] for one, other in pairwise(searched))
    most_kg = searched[0]["co2_kg"]
    for row in studied(village, "pareto", vary=[PV | {"step": 40}, STORE | {"step": 100}], **aims).table:
        affordable = [found["co2_kg"] for found in searched if found["capital_cost"] <= 1.02 * row["capital_cost"]]
        assert min(affordable) <= row["co2_kg"] + 0.02 * most_kg


def test_a_tornado_moves_one_field_at_a_time_widest_first(village):
    vary = [{"paths": "battery.upkeep_per_kwh_year"}, {"paths": "diesel.fuel_price_per_l", "low": 0.5, "high": 3}]
    result = studied(village, "sensitivity", vary=vary)
    assert [tuple(result.design(row).values()) for row in result.table] == [
        (10, 1),
        (10, 0.5),
        (10, 3),
        (8, 1),
        (12, 1),
    ]
    assert_rows_are_plain_runs(result)


def test_percentiles_of_a_price_follow_its_triangle(village):
    result = studied(
        village,
        "uncertainty",
        draws=600,
        vary_weather=False,
        vary=[{"paths": "diesel.fuel_price_per_l", "low": 0, "high": 2}],
    )
    for percentile, price in ((10, 0.2**0.5), (50, 1), (90, 2 - 0.2**0.5)):
        low, high = (
            simulate(village.updated({"diesel.fuel_price_per_l": price + margin})).summary["npc"]
            for margin in (-0.08, 0.08)
        )
        assert low < result.summary[f"npc_p{percentile}"] < high


@pytest.mark.parametrize("measured", [False, True])
def test_weather_draws_are_seeded_and_each_is_a_plain_run(measured):
    synthetic = plant(
        days=20,
        time={"zone": "Asia/Tokyo"},
        here=OSAKA,
        pv={"kind": "pv", "bus": "ac"},
        load=load(30),
        diesel=genset(50),
    )
    project = marigrid.load("island").updated({"time.days": 20}) if measured else synthetic
    one, again, other = (
        studied(project, "uncertainty", draws=10, seed=seed, sun_deviation=0, wind_deviation=0) for seed in (1, 1, 2)
    )
    assert one.table == again.table != other.table
    assert one.summary["fuel_kg_p10"] < one.summary["fuel_kg_p50"] < one.summary["fuel_kg_p90"]
    assert_rows_are_plain_runs(one, one.table[:2])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"vary": []}, "Add a field"),
        ({"vary": [PV | {"paths": "sun.rated"}]}, "Did you mean 'rated_kw'"),
        ({"vary": [PV, PV]}, "twice"),
        ({"vary": [{"paths": "sun.rated_kw"}]}, "needs a range"),
        ({"vary": [{"paths": "battery.ageing", "low": 0, "high": 1}]}, "is no number"),
        ({"vary": [PV | {"step": 0.1}, STORE | {"step": 0.1}]}, "the limit is 1,000,000"),
        ({"vary": [PV], "figure": "lcoee"}, "Did you mean 'lcoe'"),
        ({"vary": [PV], "outputs": ["battery.cycle"]}, "Did you mean 'battery.cycles'"),
        ({"vary": [PV], "scenario": "x"}, "no scenario 'x'"),
    ],
)
def test_a_bad_study_is_refused_by_name(village, settings, message):
    with pytest.raises(InputError, match=f"study 'it'.*{message}"):
        studied(village, "sweep", **settings)


def test_rows_arrive_as_they_are_run_and_cancel_leaves_no_thread(village):
    project, seen = village.with_study("it", "sweep", vary=[PV, STORE]), []
    result = run_study(project, "it", progress=lambda rows, done: seen.append((len(rows), done)))
    assert len(seen) > 2 and sum(count for count, _ in seen) == len(result.table) and seen[-1][1] == 1
    cancel, threads = threading.Event(), threading.active_count()
    with pytest.raises(CancelledError):
        run_study(project, "it", cancel=cancel, progress=lambda rows, done: cancel.set())
    assert threading.active_count() == threads


def test_studies_and_their_results_survive_saving_and_renaming(village, tmp_path):
    vary = [PV | {"step": 200}, {"paths": "battery.ageing", "choices": ["lfp", "lead"]}]
    project = village.with_scenario("dear", {"diesel.fuel_price_per_l": 3})
    project = project.with_study("a/b", "sweep", vary=vary, scenario="dear", figure="sun.npc").with_study(
        "lp", "optimal_dispatch"
    )
    project = editing.with_renamed_scenario(editing.with_new_id(project, "sun", "roof, east"), "dear", "costly")
    results = [run_study(project, name) for name in project.studies]
    assert results[0].varied[0] == "roof, east.rated_kw" and results[0].project["diesel.fuel_price_per_l"] == 3
    save(tmp_path / "a.mgrid", project, results)
    save(tmp_path / "a.toml", project)
    assert marigrid.load(tmp_path / "a.mgrid") == marigrid.load(tmp_path / "a.toml") == project
    assert [vars(result) for result in load_studies(tmp_path / "a.mgrid")] == [vars(result) for result in results]


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_gives_identical_results(village):
    from distributed import LocalCluster

    project = village.with_study("grid", "sweep", vary=[PV, STORE]).with_study(
        "size", "sizing", vary=[PV, STORE], most_designs=80
    )
    with LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        for name in project.studies:
            assert run_study(project, name, scheduler=cluster.scheduler_address).table == run_study(project, name).table


def test_rows_equal_plain_runs_where_only_two_changes_together_swap_the_merit_order():
    project = plant(load=load(40), one=genset(50, priority=1), two=genset(50, priority=4, slope_l_per_kwh=0.4))
    vary = [{"paths": "one.priority", "choices": [1, 3]}, {"paths": "two.priority", "choices": [4, 2]}]
    assert_rows_are_plain_runs(studied(project, "sweep", vary=vary))


def test_the_best_designs_own_warnings_are_passed_on():
    project = plant(load=load(10), diesel=genset(50), battery=battery(100, initial_soc=1))
    assert any(
        "free of fuel" in warning for warning in studied(project, "sizing", vary=[STORE | {"step": 250}]).warnings
    )


def test_a_study_that_could_only_mislead_is_refused(village):
    with pytest.raises(InputError, match="sun is not in use"):
        studied(village.updated({"sun.enabled": False}), "sweep", vary=[PV])
    with pytest.raises(InputError, match="cannot move as one"):
        studied(village, "sensitivity", vary=[{"paths": ["sun.capital_per_kw", "diesel.capital_per_kw"]}])


def test_sizing_does_not_give_up_while_every_design_just_misses():
    parts = {}
    for bus in "abc":
        parts |= {bus: AC, f"load-{bus}": load(*[30] * 671, 100, bus=bus), f"set-{bus}": genset(50, bus)}
    vary = [{"paths": f"set-{bus}.rated_kw", "low": 40, "high": 110} for bus in "abc"]
    limits = [{"figure": "unserved_fraction", "at_most": 0}]
    assert studied(plant(days=28, **parts), "sizing", vary=vary, limits=limits, most_designs=400).summary["feasible"]


@pytest.mark.parametrize("kind", ["sweep", "sizing"])
def test_an_amount_that_a_design_lacks_is_zero(kind):
    project = plant(load=load(10), sun=source(50, 0), grid={"kind": "grid", "bus": "ac"}, diesel=genset(9))
    limits = [{"figure": "export_kwh", "at_most": 200}, {"figure": "diesel.starts_for_reserve", "at_most": 0}]
    result = studied(project, kind, vary=[{"paths": "grid.export_limit_kw", "choices": [0, 10, 50]}], limits=limits)
    assert {row["export_kwh"]: row["feasible"] for row in result.table} == {0: True, 120: True, 480: False}


@pytest.mark.parametrize("bounds", [{}, {"at_least": 2, "at_most": 1}], ids=["none", "crossed"])
def test_a_limit_needs_sound_bounds(village, bounds):
    with pytest.raises(InputError, match="at_least"):
        studied(village, "sizing", vary=[PV], limits=[{"figure": "unserved_kwh", **bounds}])


def test_sizing_warns_of_the_last_step_and_of_failures_but_not_of_a_fields_own_bound(village):
    vary = [
        {"paths": "sun.rated_kw", "low": 0, "high": 50, "step": 20},
        {"paths": "sun.renewable_share", "low": 0.5, "high": 1, "step": 0.5},
        {"paths": "diesel.count", "choices": [1, 40]},
    ]
    limits = [{"figure": "renewable_fraction", "at_least": 0.25}]
    text = " ".join(studied(village, "sizing", vary=vary, limits=limits).warnings)
    assert "sun.rated_kw is at the top" in text and "6 of 12 designs could not" in text
    assert "renewable_share" not in text


def test_a_sensitivity_moves_a_count_names_an_idle_field_and_reports_whole_pairs(village):
    vary = [{"paths": "diesel.count"}, {"paths": "battery.reserve_holds_min"}]
    reported = []
    project = village.with_study("it", "sensitivity", vary=vary)
    result = run_study(project, "it", workers=1, progress=lambda new, _: reported.append(list(new)))
    assert [row["diesel.count"] for row in result.table[:3]] == [1, 0, 2]
    assert [text.split()[0] for text in result.warnings if "changes no figure" in text] == ["battery.reserve_holds_min"]
    assert [row for new in reported for row in new] == list(result.table)
    assert all(sum(map(len, reported[: end + 1])) in (0, 3, 5) for end in range(len(reported)))


def test_a_low_value_above_the_spread_is_refused(village):
    with pytest.raises(InputError, match=r"from 1\.5 down to 1\.2"):
        studied(village, "uncertainty", vary=[{"paths": "diesel.fuel_price_per_l", "low": 1.5}])
