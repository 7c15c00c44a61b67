from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPalette, QTextDocument
from PySide6.QtWidgets import QMenu

import marigrid
from marigrid.engine.components.kinds import kinds
from marigrid.engine.core.problems import error, warning
from marigrid.widgets.diagram.drawing import Drawing, diagram_size, paint_diagram
from marigrid.widgets.diagram.readings import Reading, Readings, readings_of
from marigrid.widgets.diagram.shapes import shape_of
from marigrid.widgets.diagram.sketch import Glyph
from marigrid.widgets.diagram.symbols import paint_bar, symbol_icon
from marigrid.widgets.exporting import as_svg


def greys(image):
    image = image.convertToFormat(QImage.Format.Format_Grayscale8)
    return np.array(image.constBits()).reshape(image.height(), -1)[:, : image.width()].astype(int)


def around(view, id_):
    at = view.canvas.pixel_of(id_)
    return greys(view.canvas.grab().toImage())[at.y() - 28 : at.y() + 20, at.x() - 20 : at.x() + 28]


def plain(html):
    document = QTextDocument()
    document.setHtml(html)
    return document.toPlainText()


@pytest.mark.parametrize("name", ["island", "training-ship"])
def test_what_is_shown_balances_at_every_bus(simulated, name):
    result = simulated(name)
    for step in (-1, *range(0, 8760, 97)):
        readings = readings_of(result, step).by_component.values()
        for bus in Drawing(result.project).carriers:
            given, taken = (sum(getattr(one, side).get(bus, 0) for one in readings) for side in ("given", "taken"))
            assert given == pytest.approx(taken, abs=1e-6)


def test_the_period_shows_the_results_energy(view, simulated):
    result = simulated("island")
    view.set_result(result)
    drawing = view.canvas.drawing
    assert drawing.caption == "Energy in 365 days"
    assert drawing.lines("diesel") == [
        "Diesel gensets",
        "2 × 180 kW",
        f"{result.components['diesel']['output_kwh'] / 1000:.0f} MWh",
    ]
    assert drawing.lines("battery")[2] == f"{result.components['battery']['discharged_kwh'] / 1000:.1f} MWh out"


def test_the_cursor_shows_flows_running_sets_and_levels(view, simulated):
    result = simulated("island")
    series = result.series
    view.set_result(result)
    peak = int(series["diesel.output_kw"].argmax())
    view.set_cursor(peak)
    assert view.canvas.drawing.lines("diesel")[2] == f"2 on · {series['diesel.output_kw'].max():.0f} kW"
    assert view.canvas.drawing.caption == f"At {series.index[peak]:%Y-%m-%d %H:%M}"
    charging = int(series["battery.charge_kw"].argmax())
    view.set_cursor(charging)
    drawing, then = view.canvas.drawing, series.iloc[charging]
    assert drawing.lines("battery")[2] == f"{100 * then['battery.soc']:.0f} % · {then['battery.charge_kw']:.0f} kW"
    assert drawing.reading("battery").takes_from("dc") and not drawing.reading("battery").gives_to("dc")
    assert drawing.lines("diesel")[2] == "stopped"
    view.canvas.repaint()
    view.set_cursor(10**6)
    assert view.canvas.drawing.caption == "Energy in 365 days"


def test_unserved_load_takes_the_place_of_the_flow(simulated):
    project = simulated("island").project.updated({"diesel.count": 0, "time.days": 20})
    result = marigrid.simulate(project)
    shown = Drawing(project, readings_of(result)).lines("load")[2]
    assert shown == f"{result.summary['unserved_kwh'] / 1000:.1f} MWh unserved"


def test_what_flows_both_ways_shows_its_main_flow(simulated):
    def shown(given, taken, served=0.0):
        reading = Reading({"ac": given}, {"ac": taken}, served=served)
        return Drawing(simulated("island").project, Readings({"wind": reading}, 365, "")).lines("wind")[2]

    assert [shown(90, 100), shown(10, 100), shown(0, 100)] == ["90 kWh out", "100 kWh taken", "100 kWh"]
    assert [shown(100, 100, served=100), shown(100, 10, served=10)] == ["100 kWh", "100 kWh out"]


def test_amounts_take_a_unit_that_suits_them():
    period, step = Readings({}, 365, ""), Readings({}, 365, "2025-01-01 00:00")
    assert [period.amount(kwh) for kwh in (0, 999.4, 1002, 1.5e6)] == ["0 kWh", "999 kWh", "1.00 MWh", "1.50 GWh"]
    assert [step.amount(kw) for kw in (1e-9, 1e-4, 2500)] == ["0 kW", "< 0.001 kW", "2.50 MW"]
    assert step.amount(83.3, "hydrogen") == "2.50 kg/h"


def test_a_result_of_other_components_is_survived(view, simulated):
    view.set_result(simulated("training-ship"))
    view.canvas.repaint()
    assert view.canvas.drawing.lines("wind")[2] == ""
    assert all(view.tooltip_of(id_) for id_ in view.project.components)


def test_a_problem_shows_on_its_component(view):
    clean, others = around(view, "pv"), around(view, "load")
    view.set_problems(
        [error("a", "rated_kw", "is too <big>.", "pv"), warning("b", "", "odd.", "pv"), warning("c", "", "Hm.")]
    )
    assert view.canvas.drawing.severities["pv"] == "error"
    assert (around(view, "pv") != clean).any() and (around(view, "load") == others).all()
    assert "Rating: is too <big>." in plain(view.tooltip_of("pv"))


def test_what_is_not_in_use_is_faint(view):
    darkest = around(view, "pv").min()
    view.set_project(view.project.updated({"pv.enabled": False}))
    assert around(view, "pv").min() > darkest + 60
    assert view.canvas.drawing.lines("pv")[2] == "not in use"


@pytest.mark.parametrize("name", ["<b>A&B</b>", "=1+1", "a/b", "発電機"])
def test_names_show_as_typed(view, simulated, name):
    view.set_project(view.project.updated({"diesel.name": name, "dc.name": name}))
    view.set_result(simulated("island"))
    drawn = [
        element.text
        for element in ElementTree.fromstring(as_svg(view.picture())).iter()
        if element.tag.endswith("text")
    ]
    assert drawn.count(name) == 2
    assert plain(view.tooltip_of("diesel")).splitlines()[0] == name
    assert f"From {name}: " in plain(view.tooltip_of("ac"))
    view.set_selection(["pv"])
    menu = view.context_menu()
    assert name.replace("&", "&&") in [action.text() for action in menu.findChild(QMenu).actions()]


def test_the_view_follows_the_palette_and_a_report_does_not(view, simulated):
    dark = QPalette()
    for role, colour in (("Window", "#222222"), ("Base", "#111111"), ("Text", "#eeeeee")):
        dark.setColor(getattr(QPalette.ColorRole, role), QColor(colour))
    view.setPalette(dark)
    assert np.median(greys(view.canvas.grab().toImage())) == 0x11
    image = QImage((diagram_size(view.project) * 2).toSize(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_diagram(painter, QRectF(image.rect()), view.project, simulated("island"))
    page = greys(image)
    assert np.median(page) == 255 and page.min() < 60
    assert min(edge.min() for edge in (page[1:4, 1:-1], page[-4:-1, 1:-1], page[1:-1, 1:4], page[1:-1, -4:-1])) == 255


def test_carriers_differ_in_more_than_colour():
    def bar(carrier):
        image = QImage(60, 12, QImage.Format.Format_RGB32)
        image.fill(QColor("white"))
        with QPainter(image) as painter:
            paint_bar(painter, QRectF(0, 2, 60, 8), carrier, QColor("black"), QColor("white"))
        return greys(image).tobytes()

    assert len(set(map(bar, ("ac", "dc", "hydrogen", "shaft", "heat")))) == 5


def test_every_kind_has_an_icon_and_an_unknown_symbol_its_initials():
    assert all(not symbol_icon(kind).pixmap(24, 24).mask().isNull() for kind in kinds())
    assert not shape_of(Glyph("flywheel", initials="Fl")).letters.isEmpty()
