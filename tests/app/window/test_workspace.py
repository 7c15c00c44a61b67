from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLineEdit

import marigrid
from marigrid.widgets.project_tree import BLOCK, SCENARIO, Key

LEFT, CONTROL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def ship(opened):
    return opened("training-ship")


def click_row(qtbot, tree, key):
    tree.scrollToItem(tree.item(key))
    qtbot.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(tree.item(key)).center())


def rename_in_tree(qtbot, workspace, name):
    workspace.commands.rename.trigger()
    editor = workspace.tree.findChild(QLineEdit)
    editor.setText(name)
    with qtbot.waitSignal(workspace.tree.renamed):
        qtbot.keyClick(editor, Qt.Key.Key_Return)


def test_a_project_is_built_from_nothing_with_the_menus(window, settle, enter):
    window.start_page.templates[""].click()
    settle()
    workspace = window.workspace
    workspace.commands.add["load"].trigger()
    settle()
    assert [problem.check for problem in workspace.problems.problems] == ["unreachable-load"]
    assert workspace.problems_dock.isVisible()
    assert workspace.results.result is None

    workspace.session.select([])
    workspace.problems.itemClicked.emit(workspace.problems.item(0))
    assert workspace.session.selection == ["load"]
    assert "can supply" in workspace.properties.row("bus").problem.text()

    workspace.commands.add["genset"].trigger()
    enter("genset.rated_kw", "0.04 MW")
    settle()
    assert workspace.results.result.summary["unserved_kwh"] == pytest.approx((50 - 40) * 8760)
    assert not workspace.problems_dock.isVisible()


def test_duplicate_rename_and_delete_in_the_tree_undo_to_the_start(qtbot, ship, settle):
    session, start = ship.session, ship.session.project
    click_row(qtbot, ship.tree, Key(BLOCK, "pv"))
    assert ship.diagram.selection() == ["pv"]
    assert ship.properties.title.text() == "Deck PV"
    qtbot.keyClick(ship.tree, Qt.Key.Key_D, CONTROL)
    assert session.selection == ["pv_2"]
    rename_in_tree(qtbot, ship, "Awning")
    assert session.project["pv_2.name"] == "Awning"
    click_row(qtbot, ship.tree, Key(BLOCK, "pv"))
    qtbot.keyClick(ship.tree, Qt.Key.Key_Delete)
    assert "pv" not in session.project.components
    for _ in range(3):
        qtbot.keyClick(ship.tree, Qt.Key.Key_Z, CONTROL)
    assert session.project is start
    assert not session.is_modified
    ship.commands.redo.trigger()
    assert "pv_2" in session.project.components


def test_names_notes_and_positions_never_run_again(qtbot, ship, enter):
    with qtbot.assertNotEmitted(ship.runner.busy_changed):
        enter("pv.name", "Roof")
        enter("switchboard.name", "Main board")
        ship.session.apply(replace(ship.session.shown, layout={"pv": (0.0, 0.0)}), "Move")
        ship.commands.new_scenario.trigger()
    assert not ship.results.is_stale
    assert [result.project["pv.name"] for result in ship.runner.current_results()] == ["Roof"] * 3


def test_a_new_id_is_followed_by_references_and_scenarios(ship, enter):
    ship.session.set_scenario("direct-pv")
    enter("stack_bus.(id)", "pv")
    assert "already in use" in ship.properties.row("(id)").problem.text()
    enter("stack_bus.(id)", "dc")
    assert ship.session.selection == ["dc"]
    assert ship.session.project["inverter.from_bus"] == "dc"
    assert ship.session.project.scenarios["direct-pv"].changes["pv.bus"] == "dc"


def test_results_follow_a_drag_which_is_one_undo_step(qtbot, ship, settle):
    ship.locate("pv", "area_m2")
    slider, start = ship.properties.row("area_m2").input.slider, ship.session.project
    previews = []
    ship.runner.previewed.connect(lambda result, baseline: previews.append(result))
    at = slider.handle_centre().toPoint()
    qtbot.mousePress(slider, LEFT, pos=at)
    for _ in range(4):
        # Two moves with no time between them: the first run is overtaken before it can end.
        for _ in range(2):
            at += QPoint(6, 0)
            qtbot.mouseMove(slider, at)
        assert ship.results.is_stale
        settle()
    qtbot.mouseRelease(slider, LEFT, pos=at)
    assert previews
    assert ship.session.project["pv.area_m2"] > 80
    assert ship.results.result.summary == marigrid.simulate(ship.session.project).summary
    ship.commands.undo.trigger()
    assert ship.session.project is start


def test_a_scenario_is_made_edited_compared_and_deleted(qtbot, ship, settle, enter):
    session, start = ship.session, ship.session.project
    ship.commands.new_scenario.trigger()
    qtbot.keyClicks(QApplication.focusWidget(), "More PV\r")
    assert session.scenario == ship.commands.scenarios.currentText() == "More PV"

    enter("pv.area_m2", "160")
    settle()
    row = ship.properties.row("area_m2")
    assert dict(session.project.scenarios["More PV"].changes) == {"pv.area_m2": 160}
    assert session.project["pv.area_m2"] == 80
    assert row.is_changed
    assert row.base.text() == "Base design: 80 m²"
    assert ship.results.result.summary == marigrid.simulate(start.updated({"pv.area_m2": 160})).summary

    compared = []
    ship.runner.compared.connect(compared.append)
    ship.commands.compare.trigger()
    settle()
    assert list(compared[-1]) == [None, *session.project.scenarios]
    assert compared[-1]["direct-pv"].summary == marigrid.simulate(start, "direct-pv").summary

    ship.commands.baseline.trigger()
    with qtbot.waitSignal(ship.runner.ready) as shown:
        click_row(qtbot, ship.tree, Key(SCENARIO, None))
    assert [result.scenario for result in shown.args] == [None, "More PV"]

    click_row(qtbot, ship.tree, Key(SCENARIO, "More PV"))
    rename_in_tree(qtbot, ship, "Double")
    assert session.scenario == session.project.baseline == "Double"
    ship.locate("pv", "area_m2")
    row.revert_button.click()
    assert not session.project.scenarios["Double"].changes
    assert (row.is_changed, row.input.edit.text()) == (False, "80")

    ship.commands.delete_scenario.trigger()
    assert (session.scenario, list(session.project.scenarios)) == (None, list(start.scenarios))
    ship.commands.undo.trigger()
    assert session.scenario == "Double"


def test_a_long_run_waits_to_be_asked_grows_and_is_cancelled_by_an_edit(qtbot, opened, settle, enter, monkeypatch):
    workspace = opened("training-ship")
    monkeypatch.setattr("marigrid.app.jobs.runner.LONGEST_AUTOMATIC_S", 0.0)
    monkeypatch.setattr("marigrid.app.jobs.run_job.QUICK_S", 0.0)
    enter("time.step_s", "900")
    assert not workspace.runner.is_busy
    assert workspace.results.is_stale

    with qtbot.waitSignal(workspace.runner.progressed, timeout=60_000) as grown:
        workspace.commands.run.trigger()
    assert 0 < grown.args[0].steps_done < 365 * 96
    settle()
    assert workspace.results.result.traces.steps_done == 365 * 96

    enter("pv.area_m2", "100")
    workspace.commands.run.trigger()
    enter("pv.area_m2", "110")
    settle()
    assert workspace.results.is_stale
    assert workspace.runner.result(None) is None


def test_a_diagram_that_is_too_small_to_read_can_take_the_whole_window(window, qtbot):
    window.documents.open("double-ender")
    panels = window.workspace
    canvas, button = panels.diagram.canvas, panels.diagram.enlarge_button
    qtbot.waitUntil(lambda: "hull" in canvas.drawing.project.components and button.isVisible(), timeout=20_000)
    small, sizes = canvas.scale, panels.splitter.sizes()
    button.click()
    qtbot.waitUntil(lambda: canvas.scale > 1.4 * small)
    assert button.isVisible() and not panels.tree_dock.isVisible()
    button.click()
    qtbot.waitUntil(lambda: panels.tree_dock.isVisible() and panels.splitter.sizes() == sizes)
