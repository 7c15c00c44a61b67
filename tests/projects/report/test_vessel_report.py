from dataclasses import replace

import pytest

import marigrid
from marigrid.engine.core.charts import Table
from marigrid.projects.readers.vessel.consumers import read_field
from marigrid.projects.report.blocks import Heading, Headlines
from marigrid.projects.report.contents import build_report
from marigrid.projects.report.subject import Subject

from validation.comparison import ROOT


def report_of(project):
    outcomes = {name: marigrid.simulate(project, name) for name in (None, *project.scenarios)}
    return build_report(Subject(project, None, outcomes, in_detail=True)).blocks


@pytest.mark.parametrize("name", ["hybrid-ferry", "offshore-supply-vessel"])
def test_a_vessels_report_has_its_tables_saving_and_payback(name):
    blocks = report_of(replace(marigrid.load(name).updated({"time.days": 25}), studies={}))
    headings = [block.text for block in blocks if isinstance(block, Heading)]
    assert {"Speed and power", "Load balance", "Energy by leg", "One round trip", "Single failures"} <= set(headings)
    assert {"Design checks", "Compliance by year"} <= set(headings) and "Load" not in headings
    tiles = [item.label for item in next(block for block in blocks if isinstance(block, Headlines)).items]
    assert tiles == ["Extra investment", "Saved in year 1", "Simple payback", "Net present value"]
    tables = {block.title: block for block in reversed(blocks) if isinstance(block, Table)}
    assert "not class approval" in tables["Design checks"].caption
    consumers = tables["Consumers (kW)"]
    assert [row[0] for number, row in enumerate(consumers.body) if consumers.is_bold(number)][-1] == "Hotel"
    assert consumers.is_numeric(5)
    inputs = [row for block in blocks if isinstance(block, Table) for row in block.body]
    assert next(str(row[1]) for row in inputs if row[0] == "Fuel: lower heating value") == "42.7"


def test_the_tutorial_meets_the_figures_that_it_quotes():
    project = marigrid.load(ROOT / "resources/templates/vessel.toml")
    leave, passage, berth = project["voyage.legs"]
    project = project.updated(
        {
            "consumers.consumers": read_field({"file": "docs/vessel-consumers.csv"}, ROOT),
            "voyage.legs": (leave, passage.replaced(distance_nm=88, speed_kn=11), berth),
            "voyage.weekdays": "mon, tue, wed, thu, fri, sat",
            "hull.waterline_length_m": 42,
            "hull.beam_m": 10,
            "hull.draught_forward_m": 3.2,
            "hull.displacement_m3": 760,
            "hull.design_speed_kn": 11.5,
            "checks.no_start_modes": "manoeuvring",
            "checks.mass_budget_t": 32,
        }
    )
    heavy, small, right = (marigrid.simulate(project.updated({"battery.capacity_kwh": kwh})) for kwh in (400, 100, 200))
    assert "32.8 t, with 32 t allowed" in heavy.warnings[0]
    assert "100 kW, with 157 kW needed" in small.warnings[0]
    assert (right.warnings, round(right.summary["set_loss_margin_kw"]), round(right.summary["fuel_kg"], -3)) == (
        [],
        43,
        276_000,
    )
