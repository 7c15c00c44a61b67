import csv
import json

import pytest

from marigrid import load_studies, save
from marigrid.app.cli.parser import main

from plants import genset, load, plant


@pytest.fixture
def project(tmp_path):
    vary = [{"paths": "diesel.rated_kw", "choices": [5, 20, -1]}]
    sizes = plant(load=load(10), diesel=genset(50)).with_study("sizes", "sweep", vary=vary, limits=[{"at_most": 0}])
    save(tmp_path / "plant.toml", sizes)
    return str(tmp_path / "plant.toml")


def test_a_study_is_printed_saved_and_exported(project, capsys, tmp_path):
    out, table = tmp_path / "out.mgrid", tmp_path / "out.csv"
    arguments = ["--set", "load.scale=1.5", "--workers", "1", "--out", str(out), "--csv", str(table), "--json"]
    assert main(["study", project, "sizes", *arguments]) == 0
    document = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert list(document) == ["summary", "table"] and document["summary"]["diesel.rated_kw"] == 20
    assert [row["unserved_kwh"] for row in document["table"]] == [240, 0, None]
    assert load_studies(out)[0].table == document["table"]
    assert [row["unserved_kwh"] for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines())] == [
        "240.0",
        "0.0",
        "",
    ]


def test_the_text_form_leads_with_the_best_design(project, capsys):
    assert main(["study", project, "sizes"]) == 0
    assert capsys.readouterr().out.splitlines()[2].split() == ["diesel.rated_kw", "20"]


def test_the_text_form_has_the_columns_that_the_study_names(capsys, tmp_path):
    vary, path = [{"paths": "diesel.rated_kw", "choices": [20]}], tmp_path / "plant.toml"
    save(path, plant(load=load(10), diesel=genset(50)).with_study("it", "pareto", vary=vary, outputs=["diesel.starts"]))
    assert main(["study", str(path), "it"]) == 0
    *_, labels, units, row = capsys.readouterr().out.splitlines()
    assert "diesel: rating" in labels and "diesel: starts" in labels and "reserve" in labels.lower()
    assert (units.split()[0], row.split()[0]) == ("kW", "20")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["size"], "Did you mean 'sizes'"),
        (["sizes", "--workers", "0"], "at least 1"),
        (["sizes", "--set", "diesel.rated_kw=9"], "varies that field"),
    ],
)
def test_bad_input_exits_2(project, arguments, message, capsys):
    assert main(["study", project, *arguments]) == 2
    assert message in capsys.readouterr().err


def test_a_device_view_is_printed_as_tables(capsys):
    assert main(["device", "solar-hydrogen", "plant", "--set", "time.days=2", "--json"]) == 0
    tables = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)["tables"]
    assert len(tables) > 2 and all(len(table["rows"]) > 1 for table in tables)
    assert main(["device", "solar-hydrogen", "plnt"]) == 2
    assert "Did you mean 'plant'" in capsys.readouterr().err
