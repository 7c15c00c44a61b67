import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QMessageBox

import marigrid
from marigrid.app.window.main_window import MainWindow
from marigrid.app.window.selftest import wait_until
from marigrid.engine.studies.base import StudyResult
from marigrid.projects.store.files import load_studies
from marigrid.widgets.theme import apply_theme, is_dark

Button = QMessageBox.StandardButton


def shown_box(window):
    [box] = [box for box in window.findChildren(QMessageBox) if box.isVisible()]
    return box


def answer(window, button):
    shown_box(window).button(button).click()


def saves_go_to(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


def test_open_edit_run_cancel_undo_save_and_reopen(qtbot, window, settle, enter, tmp_path, monkeypatch):
    qtbot.mouseClick(window.start_page.examples["training-ship"], Qt.MouseButton.LeftButton)
    settle()
    workspace, ship = window.workspace, marigrid.load("training-ship")
    results, commands = workspace.results, workspace.commands
    assert results.result.summary == marigrid.simulate(ship).summary
    assert not window.isWindowModified()

    enter("pv.area_m2", "120")
    assert results.is_stale
    settle()
    larger = marigrid.simulate(ship.updated({"pv.area_m2": 120}))
    assert results.result.summary == larger.summary
    assert not results.is_stale
    assert window.isWindowModified()

    commands.automatic.trigger()
    enter("time.step_s", "1 min")
    settle()
    assert results.is_stale
    commands.run.trigger()
    assert workspace.runner.is_busy
    commands.stop.trigger()
    settle()
    assert workspace.runner.result(None) is None
    assert results.is_stale

    commands.undo.trigger()
    assert workspace.session.project.time.step_s == 3600
    assert not results.is_stale
    assert results.result.summary == larger.summary

    saves_go_to(monkeypatch, tmp_path / "ship")
    window.save_action.trigger()
    settle()
    assert not window.isWindowModified()
    assert [result.scenario for result in marigrid.load_results(tmp_path / "ship.mgrid")] == [None, "diesel-only"]

    window.close_action.trigger()
    settle()
    assert not window.has_project
    with qtbot.assertNotEmitted(workspace.runner.busy_changed):
        qtbot.mouseClick(window.start_page.recent[0], Qt.MouseButton.LeftButton)
        settle()
    assert workspace.session.project["pv.area_m2"] == 120
    assert np.array_equal(results.result.traces.values, larger.traces.values)
    assert "ship.mgrid" in window.windowTitle()


def test_a_stored_result_of_other_inputs_is_not_shown(opened, tmp_path):
    ship = marigrid.load("training-ship")
    larger = ship.updated({"pv.area_m2": 160})
    marigrid.save(tmp_path / "ship.mgrid", larger, [marigrid.simulate(ship)])
    assert opened(tmp_path / "ship.mgrid").results.result.summary == marigrid.simulate(larger).summary


def test_saving_keeps_studies_and_their_results(window, opened, settle, enter, tmp_path):
    island, path = marigrid.load("island"), tmp_path / "island.mgrid"
    name, study = next(iter(island.studies.items()))
    marigrid.save(path, island, [StudyResult(name, study, island, {}, [{"fuel_kg": 1.5}], (), [])])
    opened(path).session.set_scenario("no-battery")
    enter("pv.rated_kw", "300")
    window.save_action.trigger()
    settle()
    assert list(marigrid.load(path).studies) == list(island.studies)
    assert [list(result.table) for result in load_studies(path)] == [[{"fuel_kg": 1.5}]]


def test_unsaved_work_is_asked_about(window, opened, settle, enter, tmp_path, monkeypatch):
    session = opened("training-ship").session
    enter("pv.area_m2", "90")
    assert not window.close()
    answer(window, Button.Cancel)
    settle()
    assert window.isVisible()

    saves_go_to(monkeypatch, tmp_path / "missing" / "ship.mgrid")
    window.documents.new("vessel")
    answer(window, Button.Save)
    settle()
    assert "could not be written" in shown_box(window).text()
    answer(window, Button.Ok)
    assert session.is_modified
    assert session.project["pv.area_m2"] == 90

    saves_go_to(monkeypatch, tmp_path / "ship.mgrid")
    window.documents.new("vessel")
    answer(window, Button.Save)
    settle()
    assert marigrid.load(tmp_path / "ship.mgrid")["pv.area_m2"] == 90
    assert (session.project.about.name, session.path) == ("New vessel", None)

    enter("battery.capacity_kwh", "1")
    window.close()
    answer(window, Button.Discard)
    settle()
    assert not window.isVisible()


def test_half_typed_text_is_saved_and_closing_waits_for_the_save(window, opened, settle, enter, tmp_path):
    opened("training-ship")
    enter("pv.area_m2", "95", finish=False)
    window.documents.save_to(tmp_path / "ship.mgrid")
    assert not window.close()
    settle()
    assert not window.isVisible()
    assert marigrid.load(tmp_path / "ship.mgrid")["pv.area_m2"] == 95


def test_a_hand_written_file_is_not_saved_over_unasked(window, opened, settle, enter, tmp_path, monkeypatch):
    source = tmp_path / "own.toml"
    source.write_text('format_version = 1\n# my comment\n[about]\nname = "Own"\n', encoding="utf-8")
    opened(source)
    enter("about.name", "Renamed")
    saves_go_to(monkeypatch, tmp_path / "own.mgrid")
    window.save_action.trigger()
    settle()
    assert "# my comment" in source.read_text(encoding="utf-8")
    assert marigrid.load(tmp_path / "own.mgrid").about.name == "Renamed"


def test_a_dropped_file_that_is_damaged_is_named_and_the_project_stays(window, opened, settle, tmp_path):
    session = opened("training-ship").session
    (tmp_path / "cut.mgrid").write_bytes(b"nothing")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "cut.mgrid")])
    buttons, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, buttons, keys))
    settle()
    assert "cut.mgrid" in shown_box(window).text()
    assert session.project.about.name == "Training ship"
    assert window.save_action.isEnabled()


@pytest.mark.parametrize("template", ["vessel", "microgrid"])
def test_a_template_runs_without_problems(window, settle, template):
    window.start_page.templates[template].click()
    settle()
    result = window.workspace.results.result
    assert {problem.check for problem in result.problems} <= {"placeholder-sunshine"}
    assert result.summary["unserved_kwh"] == 0
    assert (
        result.summary["fuel_kg"]
        < window.workspace.runner.result(window.workspace.session.project.baseline).summary["fuel_kg"]
    )


def test_theme_and_layout_are_remembered(window, opened, settle):
    first = opened("training-ship")
    first.resizeDocks([first.tree_dock], [310], Qt.Orientation.Horizontal)
    first.properties_dock.close()
    first.split(0.3)
    window.theme_actions["dark"].trigger()
    settle()
    window.close()
    apply_theme("light")
    again = MainWindow()
    try:
        # Maximised on the small offscreen display, it would sooner or later shrink and squeeze its panels.
        again.setWindowState(Qt.WindowState.WindowNoState)
        again.resize(window.size())
        again.show()
        again.documents.open("training-ship")
        wait_until(lambda: again.has_project and again.workers.is_idle)
        assert is_dark(again.palette())
        assert again.workspace.properties_dock.isHidden()
        assert again.workspace.tree_dock.width() == 310
        assert again.workspace.splitter.sizes() == first.splitter.sizes()
    finally:
        again.set_theme("light")
        again.shutdown()
        again.hide()
        again.deleteLater()
