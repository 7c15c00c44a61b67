import csv
import json
import os
import subprocess
import sys

import pytest

from marigrid import load, load_results, save
from marigrid.app.cli.parser import main
from marigrid.app.cli.run_command import project_to_run
from marigrid.engine.editing import with_new_id
from marigrid.projects.examples import examples

from plants import genset, plant
from plants import load as demand

ALWAYS = {
    "load_kwh",
    "served_kwh",
    "unserved_kwh",
    "curtailed_kwh",
    "fuel_kg",
    "fuel_l",
    "genset_hours",
    "co2_kg",
    "renewable_fraction",
    "balance_error_kwh",
}


# Their own tests run them in full.
SHORTENED = {"solar-hydrogen": ("--set", "time.days=3")}


def run_json(capsys, *arguments):
    assert main(["run", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_examples_are_listed(capsys):
    assert main(["examples"]) == 0
    assert {line.split()[0] for line in capsys.readouterr().out.splitlines()} >= {"training-ship", "island"}


@pytest.mark.parametrize("name", examples())
def test_every_scenario_of_an_example_carries_its_load(name, capsys):
    for scenario in ([], *(["--scenario", scenario] for scenario in load(name).scenarios)):
        document = run_json(capsys, name, *scenario, *SHORTENED.get(name, ()))
        summary = document["summary"]
        assert list(document)[:3] == ["summary", "components", "warnings"] and set(summary) >= ALWAYS
        assert summary["unserved_kwh"] == 0 and summary["balance_error_kwh"] < 1e-9 * max(
            summary["load_kwh"], summary.get("export_kwh", 0), 1e3
        )


def test_the_text_form_compares_with_the_baseline(capsys):
    assert main(["run", "training-ship"]) == 0
    fuel = next(line for line in capsys.readouterr().out.splitlines() if line.strip().startswith("Fuel  "))
    assert fuel.endswith("-2.4 %")


def test_settings_are_applied_and_win_over_the_scenario(capsys):
    usual = run_json(capsys, "training-ship")["components"]["pv"]["energy_kwh"]
    document = run_json(
        capsys, "training-ship", "--scenario", "diesel-only", "--set", "pv.enabled=true", "--set", "pv.area_m2=120 m²"
    )
    assert document["components"]["pv"]["energy_kwh"] == pytest.approx(1.5 * usual)


def test_lists_and_inline_series_can_be_set(capsys):
    series = 'load.series={values=[1, 3], unit="kW", placement="repeat"}'
    summary = run_json(capsys, "training-ship", "--set", series, "--set", 'generator.modes=["laid up"]')["summary"]
    assert summary["load_kwh"] - summary["auxiliary_kwh"] == pytest.approx(2 * 8760, rel=0.01)
    assert summary["genset_hours"] <= 12 * 24


@pytest.mark.parametrize("leg", ["legs[Out]", "legs[2]", "legs.2"])
def test_a_cell_of_a_table_can_be_set(leg):
    project = project_to_run("hybrid-ferry", None, {f"timetable.{leg}.speed_kn": "13"})
    assert project["timetable.legs[Out].speed_kn"] == 13


def test_a_run_is_saved_and_exported(capsys, tmp_path):
    out, table = tmp_path / "ship.mgrid", tmp_path / "ship.csv"
    summary = run_json(capsys, "training-ship", "--set", "pv.area_m2=100", "--out", out, "--csv", table)["summary"]
    assert load(out)["pv.area_m2"] == 100 and load_results(out)[0].summary == summary
    rows = list(csv.DictReader(table.read_text(encoding="utf-8").splitlines()))
    assert rows[0]["time"] == "2014-01-01T00:00:00+09:00"
    assert sum(float(row["generator.fuel_kg_per_h"]) for row in rows) == pytest.approx(summary["fuel_kg"])
    run_json(capsys, out, "--scenario", "direct-pv", "--out", out)
    assert [result.scenario for result in load_results(out)] == [None, "direct-pv"]


def test_a_name_is_no_formula_in_the_csv(capsys, tmp_path):
    save(tmp_path / "odd.toml", with_new_id(plant(load=demand(1), diesel=genset(9)), "diesel", "=1+1"))
    run_json(capsys, tmp_path / "odd.toml", "--set", "=1+1.rated_kw=5", "--csv", tmp_path / "odd.csv")
    assert ",'=1+1.output_kw," in (tmp_path / "odd.csv").read_text(encoding="utf-8")


def test_convert_goes_both_ways(tmp_path):
    assert main(["convert", "training-ship", str(tmp_path / "a.mgrid")]) == 0
    assert main(["convert", str(tmp_path / "a.mgrid"), str(tmp_path / "b.toml")]) == 0
    assert load(tmp_path / "b.toml") == load("training-ship")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run trainingship", "Did you mean 'training-ship'"),
        ("run absent.toml", "no project file 'absent.toml'"),
        ("run island --scenario dieselonly", "Did you mean 'diesel-only'"),
        ("run island --set battery.capacity=1", "island: battery.capacity: there is no field 'capacity'. Did you mean"),
        ("run island --set batery.capacity_kwh=1", "Did you mean 'battery'"),
        ("run island --set battery.min_soc=0.9 --set battery.max_soc=0.5", "island: battery.min_soc: the floor"),
        ("run island --set battery", "equals sign"),
        ("run island --out x.csv", "use --csv"),
        ("run island --out absent/x.mgrid", "folder does not exist"),
        ("convert island x.json", "must end in .mgrid or .toml"),
        ("rnu island", "Did you mean 'run'"),
    ],
)
def test_bad_input_exits_2_with_the_remedy(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 2
    printed = capsys.readouterr()
    assert message in printed.err and printed.out == ""


def test_running_a_ship_loads_no_library_that_it_does_not_use(tmp_path):
    run = "main(['run', 'offshore-supply-vessel', '--set', 'time.days=1'])"
    code = f"import sys; from marigrid.app.cli import main; assert not {run}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, check=True).stdout
    assert not {b"pandas", b"pvlib", b"h5py", b"marigrid.engine.components.otec"} & set(loaded.split())


def test_listing_examples_loads_nothing_heavy(tmp_path):
    code = "import sys; from marigrid.app.cli import main; main(['examples']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert not {"numba", "pandas", "pvlib", "h5py", "PySide6"} & set(loaded.split())


def test_a_librarys_own_notices_stay_out_of_the_json(tmp_path):
    # C libraries write when their buffer is flushed, which only a process of its own shows.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = [sys.executable, "-m", "marigrid", "run", "otec-island", "--set", "time.days=2", "--json"]
    printed = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True).stdout
    assert json.loads(printed)["summary"]["served_kwh"] > 0
