from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu

import marigrid
from marigrid.engine.model.project import Project
from marigrid.engine.views.periods import WEEK
from marigrid.projects.examples import examples
from marigrid.widgets.colours import component_colours

LEFT, NO_BUTTON, NO_KEY = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


def move(widget, point, held=NO_BUTTON):
    event = QMouseEvent(
        QEvent.Type.MouseMove, QPointF(point), widget.mapToGlobal(QPointF(point)), NO_BUTTON, held, NO_KEY
    )
    QApplication.sendEvent(widget, event)


def pixels_of(widget, colour):
    image = widget.grab().toImage().convertToFormat(widget.grab().toImage().Format.Format_RGB32)
    return np.count_nonzero(np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb())


def paint_every_page(view):
    for name in view.page_names:
        page = view.show_page(name)
        for number in range(page.form.count() if hasattr(page, "form") else 1):
            if hasattr(page, "form"):
                page.form.setCurrentIndex(number)
            view.grab()
            if (item := page.exportable()) and not item.is_series:
                assert len({len(row) for row in item.rows()}) == 1


@pytest.mark.parametrize("example", examples())
def test_every_page_paints_every_example(view, example):
    project = marigrid.load(example)
    project = project.updated({"time.days": min(project.time.days, 20)})
    result = marigrid.simulate(project)
    view.show_result(result, marigrid.simulate(project, project.baseline), project)
    paint_every_page(view)
    assert view.headline_bar.headlines


def test_every_page_paints_an_empty_project_and_a_single_day(view, island):
    for project in (Project(), island.project.updated({"time.days": 1, "economics.enabled": False})):
        view.show_result(marigrid.simulate(project), None, project)
        paint_every_page(view)
        assert view.veil.isHidden()


def test_a_year_is_averaged_and_a_week_is_exact(view, island):
    time = view.page.view
    assert (time.plots.period, time.note.text()) == (WEEK, "Weekly means")
    time.zoom_buttons[7].click()
    assert time.note.text() == "Every step of 1 h"
    axis, diesel = island.result.traces.axis, time.plots.charts()[0].lines[0]
    first = int(diesel.x[0] - axis.start_s) // 3600
    assert axis.moment(first).hour == 0
    assert list(diesel.y) == list(island.result.traces["diesel.output_kw"][first : first + 168])


def test_wheel_and_drag_in_any_plot_move_all_and_a_new_result_keeps_the_place(view, island, qtbot):
    plots = view.page.view.plots
    viewport, in_fuel_plot = plots.viewport(), QPoint(300, plots.height() - 35)
    place = QPointF(in_fuel_plot)
    wheel = QWheelEvent(
        place,
        viewport.mapToGlobal(place),
        QPoint(),
        QPoint(0, 1200),
        NO_BUTTON,
        NO_KEY,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(viewport, wheel)
    start_s, end_s = plots.span_s
    assert end_s - start_s < 100 * 86_400
    qtbot.mousePress(viewport, LEFT, pos=in_fuel_plot)
    qtbot.wait(20)
    move(viewport, in_fuel_plot + QPoint(60, 0), LEFT)
    qtbot.mouseRelease(viewport, LEFT, pos=in_fuel_plot + QPoint(60, 0))
    assert plots.span_s[0] < start_s
    assert plots.span_s[1] - plots.span_s[0] == pytest.approx(end_s - start_s)
    span_s = plots.span_s
    view.show_result(island.results["no-battery"], island.baseline, island.project)
    assert [chart.x.limits for chart in plots.charts()] == [span_s] * 2


def test_the_cursor_reads_the_step_in_the_project_s_zone(view, island, qtbot):
    time = view.page.view
    time.zoom_to_days(1)
    with qtbot.waitSignal(view.cursor_moved) as moved:
        move(time.plots.viewport(), QPoint(300, 40))
    (step,) = moved.args
    assert time.moment.text() == f"Wed 2 Jul 2025, {island.result.series.index[step]:%H:%M} AKDT"
    wind = next(row for row in time.readout.rows if row.label == "Wind turbines")
    assert float(wind.cells[-1]) == pytest.approx(island.result.traces["wind.output_kw"][step], rel=5e-3)
    qtbot.keyClick(time.plots, Qt.Key.Key_Right)
    assert time.plots.cursor_step == step + 1
    with qtbot.waitSignal(view.cursor_moved, check_params_cb=lambda step: step == -1):
        QApplication.sendEvent(time.plots, QEvent(QEvent.Type.Leave))


def test_a_start_is_marked_and_explained_and_the_sets_are_plotted_when_there_is_room(view, island, qtbot):
    time, axis = view.page.view, island.result.traces.axis
    step = int(np.flatnonzero(island.result.traces["diesel.start_reason"] == 2)[5])
    time.plots.show_span(axis.start_s + 3600 * step, axis.start_s + 3600 * (step + 24))
    assert next(trace for trace in time.plots.charts()[-1].lines if trace.style == "starts").y[0] > 0
    time.plots.move_cursor(step)
    assert time.remark.text() == "Diesel gensets started: the batteries were empty."
    assert [chart.title for chart in time.plots.charts()] == ["Power", "SOC", "Fuel"]
    view.resize(900, 600)
    qtbot.waitUntil(lambda: [chart.title for chart in time.plots.charts()][2] == "Online")


def test_plots_grow_with_the_run_and_show_no_old_figures(view, island):
    brown = component_colours(island.project)["diesel"]
    whole = pixels_of(view, brown)
    view.show_progress(replace(island.result.traces, steps_done=2000), island.project)
    assert (view.result, view.headline_bar.headlines) == (None, ())
    assert 0.1 * whole < pixels_of(view, brown) < 0.5 * whole
    view.show_page("months")
    assert "when the run has ended" in view.veil.text
    assert pixels_of(view, brown) == 0
    view.show_result(island.result, None, island.project)
    assert pixels_of(view, brown) > 0


def test_a_stale_result_is_veiled_even_while_edits_keep_coming_and_cannot_be_exported(view, island, qtbot):
    def edit_again():
        view.mark_stale()
        assert view.veil.isVisible()

    view.mark_stale()
    assert view.veil.isHidden()
    view.fill_export_menu()
    assert not any(action.isEnabled() for action in view.export_menu.actions())
    qtbot.waitUntil(edit_again, timeout=1000)
    assert pixels_of(view, component_colours(island.project)["diesel"]) == 0
    view.show_result(island.result, None, island.project)
    assert view.veil.isHidden()
    view.mark_stale("Cancelled.")
    assert (view.veil.isVisible(), view.veil.text) == (True, "Cancelled.")


def test_hidden_pages_wait_until_they_are_shown(view, island):
    months = view.show_page("months")
    view.show_page("time")
    view.show_result(island.baseline, None, island.project)
    assert months.shown.result is island.result
    view.show_page("months")
    assert [trace.label for trace in months.content.lines] == ["Diesel gensets", "Load"]


def test_a_finding_leads_to_its_place(view, island, qtbot):
    project = island.project.updated({"diesel.count": 1})
    result = marigrid.simulate(project)
    view.show_result(result, None, project)
    page = view.show_page("findings")
    spell, axis = page.findings[0].spell, result.traces.axis
    with qtbot.waitSignal(view.component_selected, check_params_cb=lambda id_: id_ == "load"):
        qtbot.mouseClick(page.list.viewport(), LEFT, pos=QPoint(100, 10))
    start_s, end_s = view.page.view.plots.span_s
    assert start_s < axis.moment(spell.first).timestamp() < axis.moment(spell.end).timestamp() < end_s
    assert end_s - start_s < 14 * 86_400
    assert result.traces["load.unserved_kw"][slice(*spell)].min() > 0


def test_a_cell_of_the_heat_map_leads_to_its_day(view, qtbot):
    canvas = view.show_page("heat_map").canvas
    view.grab()
    qtbot.mouseClick(canvas, LEFT, pos=canvas.rect().center())
    assert "Jul 2025" in view.page.view.moment.text()


def test_scenarios_are_asked_for_once_and_outdated_ones_are_dropped(view, island, qtbot):
    asked = []
    view.comparison_wanted.connect(lambda: asked.append(True))
    page = view.show_page("scenarios")
    view.show_scenarios({})
    qtbot.wait(1)
    view.show_scenarios(island.results)
    assert page.content.header[2:] == ["Base design", "diesel-only (baseline)", "no-battery"]
    fuel = next(row for row in page.content.body if row[0] == "Fuel")
    assert fuel[1] == "t"
    assert [1000 * cell.value for cell in fuel[2:]] == pytest.approx(
        [one.summary["fuel_kg"] for one in island.results.values()]
    )
    edited = island.project.updated({"load.scale": 0.9})
    view.show_result(marigrid.simulate(edited), None, edited)
    assert page.content.header[2:] == ["Base design"]
    qtbot.wait(1)
    assert len(asked) == 2
    view.show_scenarios({"no-battery": "it has no bus."})
    assert "no-battery cannot be run: it has no bus." in page.content.caption


def test_the_table_follows_the_selection(view, island):
    page = view.show_page("tables")
    view.set_selection(["battery"])
    cycles = next(row for row in page.content.body if row[0] == "Cycles")
    assert cycles[2].value == island.result.components["battery"]["cycles"]


def test_any_series_can_be_plotted(view):
    view.page.series_menu.aboutToShow.emit()
    battery = next(menu for menu in view.page.series_menu.findChildren(QMenu) if menu.title() == "Battery")
    next(action for action in battery.actions() if action.text() == "Level (kWh)").trigger()
    assert [trace.label for trace in view.page.view.plots.charts()[-1].lines] == ["Battery: level"]


def test_it_follows_the_palette(view, qtbot):
    view.setPalette(dark := QPalette(QColor("#23272e")))
    qtbot.wait(5)
    plots = view.page.view.plots
    assert pixels_of(plots, dark.base().color()) > plots.width() * plots.height() / 4
