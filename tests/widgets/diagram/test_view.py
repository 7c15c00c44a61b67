import random
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

import marigrid
from marigrid.engine.components.kinds import kinds
from marigrid.engine.model.project import Project
from marigrid.widgets.diagram.routing import clashes

LEFT, NO_KEY, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier


def drag(widget, start, end, *, release=True, button=LEFT):
    QTest.mousePress(widget, button, NO_KEY, start)
    QTest.mouseMove(widget, (start + end) / 2)
    QTest.mouseMove(widget, end)
    if release:
        QTest.mouseRelease(widget, button, NO_KEY, end)


def drop(view, key, pixel):
    button = view.parts.buttons[key]
    drag(button, button.rect().center(), button.mapFromGlobal(view.canvas.mapToGlobal(pixel)))


def click(view, id_, modifier=NO_KEY):
    QTest.mouseClick(view.canvas, LEFT, modifier, view.canvas.pixel_of(id_))


def on_wire(view, id_, end):
    wire = next(wire for wire in view.canvas.drawing.geometry.wires if (wire.component, wire.end.field) == (id_, end))
    return (view.canvas.pixel_at(wire.points[0]) + view.canvas.pixel_at(wire.points[1])) / 2


def test_a_microgrid_is_built_on_an_empty_diagram_with_the_mouse(view):
    view.set_project(Project().updated({"time.days": 2}))
    canvas = view.canvas
    drop(view, "bus:dc", canvas.rect().center())
    drop(view, "bus:ac", canvas.pixel_of("bus") + QPoint(220, 6))
    drop(view, "converter", (canvas.pixel_of("bus") + canvas.pixel_of("bus_2")) / 2)
    for kind, bus in (("pv", "bus"), ("battery", "bus"), ("genset", "bus_2"), ("load", "bus_2")):
        drop(view, kind, canvas.pixel_of(bus))
        assert view.project[f"{kind}.bus"] == bus
        assert view.selection() == [kind]
    assert {view.project["converter.from_bus"], view.project["converter.to_bus"]} == {"bus", "bus_2"}
    assert view.edits[:3] == ["Add DC bus", "Add AC bus", "Add Converter"]
    assert len({view.project.layout[id_][1] for id_ in ("bus", "converter", "bus_2")}) == 1
    assert not list(clashes(canvas.drawing.geometry))
    result = marigrid.simulate(view.project.updated({"pv.enabled": False}))
    assert result.summary["served_kwh"] == pytest.approx(48 * 50)


@pytest.mark.parametrize(
    ("kind", "bus", "reason"), [("transformer", "dc", "needs AC here"), ("hydrogen_tank", "ac", "needs hydrogen")]
)
def test_a_drop_on_the_wrong_bus_is_refused_with_the_reason(view, kind, bus, reason):
    drop(view, kind, view.canvas.pixel_of(bus))
    assert not view.edits
    assert reason in view.refusals[0]
    assert view.canvas.notice == view.refusals[0]


def test_a_drop_outside_the_diagram_adds_nothing(view):
    drop(view, "pv", QPoint(700, -200))
    assert not view.edits and not view.refusals


def test_a_click_on_the_palette_adds_to_the_selected_bus(view):
    click(view, "dc")
    QTest.mouseClick(view.parts.buttons["genset"], LEFT)
    assert view.project["genset.bus"] == "dc"
    assert not view.project.layout, "the diagram goes on arranging itself"


def test_the_palette_offers_every_kind_and_the_common_ones_in_one_row(view):
    assert {button.component.kind for button in view.parts.buttons.values()} == set(kinds())
    one_row = view.parts.height()
    view.parts.shelves.setCurrentText("Storage")
    assert view.parts.height() == one_row < 32
    assert view.parts.buttons["battery"].isVisible() and not view.parts.buttons["pv"].isVisible()


def test_a_wire_is_dragged_to_another_bus(view):
    drag(view.canvas, on_wire(view, "battery", "bus"), view.canvas.pixel_of("ac"))
    assert view.project["battery.bus"] == "ac"
    assert view.edits == ["Connect Battery to Village grid"]


def test_a_symbol_that_is_dropped_on_another_bus_goes_there(view):
    view.set_project(replace(view.project, layout=view.canvas.drawing.geometry.positions))
    drag(view.canvas, view.canvas.pixel_of("pv"), view.canvas.pixel_of("ac"))
    assert view.project["pv.bus"] == "ac"
    assert not list(clashes(view.canvas.drawing.geometry))


def test_impossible_reconnections_are_refused(view):
    drag(view.canvas, on_wire(view, "converter", "from_bus"), view.canvas.pixel_of("ac"))
    drag(view.canvas, on_wire(view, "pv", "bus"), QPoint(5, 5))
    assert not view.edits
    assert "Both ends are on" in view.refusals[0]
    assert "must end on a bus" in view.refusals[1]


def test_a_move_saves_positions_and_changes_no_result(view, tmp_path):
    before, was = view.project, view.canvas.drawing.geometry.positions
    start = view.canvas.pixel_of("diesel")
    drag(view.canvas, start, start + QPoint(80, 3))
    assert view.edits == ["Move Diesel gensets"]
    assert view.project.computes_like(before)
    assert view.project.layout["diesel"] == (
        pytest.approx(was["diesel"][0] + 80 / view.canvas.scale, abs=4),
        was["diesel"][1],
    )
    assert view.project.layout["wind"] == was["wind"]
    marigrid.save(tmp_path / "moved.toml", view.project)
    assert marigrid.load(tmp_path / "moved.toml").layout == view.project.layout
    view.tidy()
    assert view.canvas.drawing.geometry.positions == was


def test_a_bus_takes_its_equipment_along(view):
    was = view.canvas.drawing.geometry.positions
    click(view, "dc")
    QTest.keyClick(view.canvas, Qt.Key.Key_Left)
    assert {id_ for id_, at in view.project.layout.items() if at != was[id_]} == {"dc", "pv", "battery"}


def test_escape_abandons_a_drag(view):
    start = view.canvas.pixel_of("pv")
    drag(view.canvas, start, start + QPoint(-60, 0), release=False)
    view.canvas.repaint()
    QTest.keyClick(view.canvas, Qt.Key.Key_Escape)
    QTest.mouseRelease(view.canvas, LEFT, NO_KEY, start + QPoint(-60, 0))
    assert not view.edits


def test_selecting_by_click_band_and_key(view):
    heard = []
    view.selection_changed.connect(heard.append)
    view.set_selection(["time", "wind"])
    assert view.selection() == ["wind"] and not heard
    click(view, "pv")
    click(view, "load", CTRL)
    click(view, "pv", CTRL)
    QTest.mouseClick(view.canvas, LEFT, NO_KEY, QPoint(3, 150))
    drag(view.canvas, QPoint(795, 2), view.canvas.pixel_of("wind"))
    QTest.keyClick(view.canvas, Qt.Key.Key_PageDown)
    assert heard == [["pv"], ["pv", "load"], ["load"], [], ["wind", "diesel"], ["weather"]]


def test_copies_stay_connected_to_each_other(view):
    view.set_project(replace(view.project, layout=view.canvas.drawing.geometry.positions))
    view.set_selection(["dc", "pv", "converter"])
    QTest.keyClick(view.canvas, Qt.Key.Key_C, CTRL)
    QTest.keyClick(view.canvas, Qt.Key.Key_V, CTRL)
    assert view.selection() == ["dc_2", "pv_2", "converter_2"]
    paths = ("pv_2.bus", "converter_2.from_bus", "converter_2.to_bus")
    assert [view.project[path] for path in paths] == ["dc_2", "dc_2", "ac"]
    assert not list(clashes(view.canvas.drawing.geometry))


def test_equipment_is_pasted_onto_the_selected_bus(view):
    view.set_selection(["battery"])
    view.cut()
    view.set_selection(["ac"])
    view.paste()
    assert view.edits == ["Delete Battery", "Paste Battery"]
    assert (view.project["battery.bus"], view.project["battery.capacity_kwh"]) == ("ac", 600)


def test_a_copy_takes_its_series_into_another_project(view):
    weather = view.project.components["weather"]
    view.set_selection(["weather"])
    view.copy()
    view.set_project(Project())
    view.paste()
    assert view.project.components["weather"] == weather


def test_a_clipboard_with_no_components_is_left_to_the_window_or_refused(view):
    QGuiApplication.clipboard().setText("1\t2")
    event = QKeyEvent(QEvent.Type.ShortcutOverride, Qt.Key.Key_V, CTRL)
    event.ignore()
    QApplication.sendEvent(view.canvas, event)
    assert not view.can_paste() and not event.isAccepted()
    QGuiApplication.clipboard().setText("Marigrid components\n{")
    view.paste()
    assert view.refusals and not view.edits


def test_equipment_of_a_deleted_bus_is_reconnected_from_the_menu(view):
    click(view, "dc")
    QTest.keyClick(view.canvas, Qt.Key.Key_Delete)
    assert view.project["pv.bus"] == ""
    click(view, "pv")
    menu = view.context_menu()
    menu.findChild(QMenu).actions()[0].trigger()
    assert view.project["pv.bus"] == "ac"


def test_the_wheel_zooms_about_the_pointer_and_fit_brings_all_back(view):
    canvas, fitted = view.canvas, view.canvas.scale
    at = canvas.pixel_of("pv")
    wheel = QWheelEvent(
        QPointF(at),
        QPointF(),
        QPoint(),
        QPoint(0, 480),
        Qt.MouseButton.NoButton,
        NO_KEY,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(canvas, wheel)
    assert canvas.scale > 2 * fitted
    assert (canvas.pixel_of("pv") - at).manhattanLength() <= 2
    drag(canvas, at, at + QPoint(50, 20), button=Qt.MouseButton.MiddleButton)
    assert (canvas.pixel_of("pv") - at - QPoint(50, 20)).manhattanLength() <= 2
    view.set_selection(["load"])
    assert canvas.rect().contains(canvas.pixel_of("load"))
    QTest.keyClick(canvas, Qt.Key.Key_0)
    assert canvas.scale == fitted
    assert all(canvas.rect().contains(canvas.pixel_of(id_)) for id_ in view.project.components)


def test_any_sequence_of_drags_leaves_a_diagram_whose_wires_reach_their_buses(view, simulated):
    rng, canvas = random.Random(1), view.canvas
    view.set_result(simulated("island"))

    def somewhere():
        anywhere = QPoint(rng.randrange(canvas.width()), rng.randrange(canvas.height()))
        return rng.choice([anywhere, canvas.pixel_of(rng.choice(list(view.project.components)))])

    for _ in range(40):
        action = rng.random()
        if action < 0.25:
            drop(view, rng.choice(list(view.parts.buttons)), somewhere())
        elif action < 0.9:
            drag(canvas, somewhere(), somewhere())
        elif len(view.selection()) < 3:
            rng.choice([view.delete, view.duplicate])()
        canvas.repaint()
        geometry = canvas.drawing.geometry
        assert all(
            not geometry.bars[wire.end.bus].box.distance(wire.points[-1]) for wire in geometry.wires if wire.end.bus
        )
    assert len(view.edits) > 12
