"""An open project's views, wired to its session and its runner."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QMainWindow

from ...engine.core.problems import Problem
from ...engine.model.project import Project
from ...engine.network.traces import Traces
from ...engine.run.checks.bookkeeping import with_present_bookkeeping
from ...engine.run.result import Result
from ...engine.studies.base import StudyResult
from ...engine.views.messages import problem_text
from ...projects.store.files import Opened
from ...projects.store.versions import split_by_version
from ...widgets.project_tree import BLOCK, SCENARIO, Key
from ..jobs.runner import Runner
from ..jobs.workers import Workers
from .actions import Menus
from .circuit_layers import CircuitLayers
from .commands import Commands
from .earlier_results import EarlierResults
from .edits import Edits
from .failure_view import FailureView
from .panels import Panels
from .preferences import Preferences
from .run_status import RunStatus
from .session import Session
from .studies import Studies

if TYPE_CHECKING:
    from .importing import Importer
    from .reporting import Reporter
    from .solar_hydrogen import FastSeries


class Workspace(Panels):
    message = Signal(str)
    warned = Signal(str)
    crashed = Signal(object)

    def __init__(self, window: QMainWindow, workers: Workers, preferences: Preferences, menus: Menus) -> None:
        super().__init__(window, workers)
        self._preferences = preferences
        self.session = Session(workers, self)
        self.runner = Runner(self.session, self)
        self.edits = Edits(self.session, self)
        self._problems: Sequence[Problem] = ()
        self._problems_opened_themselves = False
        # Outdated flows stay for a moment, or the diagram would blink at every edit.
        self._flows_expire = QTimer(self, singleShot=True, interval=150)
        self._flows_expire.timeout.connect(self._clear_flows)

        self.earlier = EarlierResults(self, self.session, self.runner)
        self.studies = Studies(self, self.session, self.runner, self.earlier, menus)
        self.commands = Commands(self, self.session, self.edits, self.runner, self.studies, menus)
        self.circuit = CircuitLayers(self.diagram, self.session, workers, menus)
        self.status = RunStatus(self.session, self.runner, self.problems_dock.toggleViewAction())
        menus.run.addAction(self.earlier.action)
        window.statusBar().addPermanentWidget(self.earlier.button)
        window.statusBar().addPermanentWidget(self.status)
        self._connect()
        self.studies.connect_views()
        self._is_laid_out = False

    @cached_property
    def importer(self) -> "Importer":
        from .importing import Importer

        return Importer(self.session, self)

    @cached_property
    def reporter(self) -> "Reporter":
        from .reporting import Reporter

        reporter = Reporter(self, self.session)
        reporter.message.connect(self.message)
        reporter.failed.connect(self.warned)
        return reporter

    @cached_property
    def fast_series(self) -> "FastSeries":
        from .solar_hydrogen import FastSeries

        view = FastSeries(self.session, self)
        view.crashed.connect(self.crashed)
        return view

    def show_project(self, opened: Opened) -> None:
        if not self._is_laid_out:
            self._restore_layout()
        (runs, earlier_runs), (studies, earlier_studies) = (
            split_by_version(opened.results),
            split_by_version(opened.studies),
        )
        self.runner.reset(runs)
        self.studies.reset(studies)
        self.earlier.reset([*earlier_runs, *earlier_studies])
        self.end_enlarging()
        self.results.reset()
        self.diagram.set_result(None)
        self.device.shutdown()
        self.weather_bar.cancel()
        self.tabs.setCurrentIndex(0)
        self._show_problems(())
        self.session.reset(opened.project, opened.path)
        self.tree.scrollToTop()
        self.diagram.fit()

    def close_project(self) -> None:
        self.show_project(Opened(Project(), [], None, [], {}))
        self.runner.cancel()

    def set_active(self, active: bool) -> None:
        """Off while the start page shows or a file opens."""
        self.commands.set_active(active)
        self.studies.set_active(active)
        self.status.set_active(active)

    def results_to_save(self) -> list[Result | StudyResult]:
        return [*self.runner.current_results(), *self.studies.results(), *self.earlier.results]

    def locate(self, id_: str, field: str = "") -> None:
        """Show a component or a section, with the cursor in this field."""
        self.session.select([id_])
        if self.session.selection:
            self.properties_dock.show()
            self.properties.focus_field(field)

    def write_report(self) -> None:
        self.commit_typing()
        session = self.session
        folder = session.path.parent if session.path else self._preferences.folder
        results: list[Result | StudyResult] = [*self.runner.current_results(), *self.studies.results()]
        self.reporter.open(results, folder)

    def compare_scenarios(self) -> None:
        self.tabs.setCurrentWidget(self.splitter)
        if not self.splitter.sizes()[1]:
            self.split()
        self.results.show_page("scenarios")
        self.runner.compare(asked=True)

    def remember_layout(self) -> None:
        if not self._is_laid_out:
            return
        self.end_enlarging()
        if self._problems_opened_themselves:
            self.problems_dock.hide()
        self.failure.clear()
        self._preferences.set_layout("docks", self.saveState())
        self._preferences.set_layout("splitter", self.splitter.saveState())

    def shutdown(self) -> None:
        self.runner.cancel()
        self.device.shutdown()
        self.weather_bar.cancel()
        self.studies.shutdown()
        self.circuit.shutdown()
        for made_on_demand in ("reporter", "fast_series"):
            if made_on_demand in vars(self):
                getattr(self, made_on_demand).shutdown()

    def _restore_layout(self) -> None:
        """Only once it has its size: restored earlier, the panels would be squeezed for good."""
        self._is_laid_out = True
        self.reset_layout()
        self.restoreState(self._preferences.layout("docks"))
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self.splitter.restoreState(self._preferences.layout("splitter"))

    def _connect(self) -> None:
        session, runner, edits, say = self.session, self.runner, self.edits, self.message
        session.changed.connect(self._show_edit)
        # After the views, which must have the project before they get its result.
        session.changed.connect(runner.follow)
        session.drag_ended.connect(runner.follow)
        session.selection_changed.connect(self._show_selection)
        edits.message.connect(say)
        session.message.connect(say)

        runner.ready.connect(self._show_result)
        runner.previewed.connect(self._show_result)
        runner.progressed.connect(self._show_progress)
        runner.outdated.connect(self._show_outdated)
        runner.refused.connect(self._show_refusal)
        runner.problems_changed.connect(self._show_problems)
        runner.compared.connect(self.results.show_scenarios)
        runner.crashed.connect(self.crashed)

        self.studies.message.connect(say)
        self.studies.warned.connect(self.warned)
        self.studies.crashed.connect(self.crashed)
        self.studies.selected.connect(self.commands.show_state)
        self.earlier.message.connect(say)
        self.circuit.message.connect(say)
        self.circuit.crashed.connect(self.crashed)
        self.commands.message.connect(say)
        self.commands.import_requested.connect(lambda: self.importer.choose_file())
        self.commands.paste_requested.connect(lambda: self.importer.paste())
        self.commands.seconds_requested.connect(lambda: self.fast_series.open())
        self.commands.report_requested.connect(self.write_report)
        self.commands.comparison_requested.connect(self.compare_scenarios)
        self.commands.run_requested.connect(self.earlier.expect_rerun)

        self.tree.selection_changed.connect(session.select)
        self.tree.chosen.connect(self._choose)
        self.tree.renamed.connect(edits.rename)
        self.problems.located.connect(self.locate)
        self.weather_bar.starting.connect(self.properties.commit)
        self.weather_bar.edited.connect(session.apply)
        self.weather_bar.crashed.connect(self.crashed)
        self.properties.edited.connect(session.apply)
        self.properties.dragging.connect(session.set_dragging)
        self.properties.id_changed.connect(edits.change_id)
        self.properties.revert_requested.connect(edits.revert)
        self.properties.import_requested.connect(self._import_into)
        self.scenario_page.edited.connect(session.commit)
        self.scenario_page.revert_requested.connect(edits.revert)
        self.scenario_page.placeholders.located.connect(self.locate)
        self.scenario_page.placeholders.accepted.connect(edits.accept_placeholders)
        self.status.placeholders.clicked.connect(self._show_placeholders)

        self.diagram.edited.connect(session.apply)
        self.diagram.selection_changed.connect(session.select)
        self.diagram.refused.connect(say)
        self.diagram.activated.connect(self.locate)
        self.results.cursor_moved.connect(self.diagram.set_cursor)
        self.results.component_selected.connect(self._select_one)
        self.results.comparison_wanted.connect(runner.compare, Qt.ConnectionType.QueuedConnection)
        self.results.message.connect(say)
        self.results.cursor_moved.connect(self.device.set_cursor)
        self.failure = FailureView(self.diagram, self.tabs, self.splitter)
        self.device.grid.overlay_picked.connect(self.failure.show)
        session.changed.connect(self.failure.clear)
        self.device.edited.connect(session.apply)
        self.device.component_selected.connect(self._select_one)
        self.device.crashed.connect(self.crashed)

    def _import_into(self, path: str) -> None:
        self.importer.choose_file(path)

    def _select_one(self, id_: str) -> None:
        self.session.select([id_])

    def _choose(self, key: Key) -> None:
        if key.branch == SCENARIO:
            self.session.set_scenario(key.name)
            self.session.select([])
            self._inspect()

    def _show_edit(self) -> None:
        session = self.session
        self.tree.set_project(session.project, session.scenario, session.shown)
        self.diagram.set_project(session.shown)
        self.device.set_project(session.shown)
        if not self.device.has_devices:
            self.tabs.removeTab(self.tabs.indexOf(self.device))
        elif self.tabs.indexOf(self.device) < 0:
            self.tabs.insertTab(1, self.device, self.tr("Device"))
        self._inspect()
        self._show_problems(self._problems)

    def _show_placeholders(self) -> None:
        self.tree.set_selection([])
        self.session.select([])
        self.properties_dock.show()
        self._inspect()

    def _show_selection(self, ids: list[str]) -> None:
        self.diagram.set_selection(ids)
        self.results.set_selection(ids)
        self.device.set_selection(ids)
        self._inspect()

    def _inspect(self) -> None:
        session = self.session
        selection, project, scenario = session.selection, session.project, session.scenario
        if selection or all(key.branch in (BLOCK, SCENARIO) for key in self.tree.selected_keys()):
            self.tree.set_selection([Key(BLOCK, id_) for id_ in selection] or self._scenario_keys())
        self.weather_bar.show_block(session.shown, selection[0] if len(selection) == 1 else "")
        if len(selection) == 1 or (selection and all(id_ in project.components for id_ in selection)):
            changed = () if scenario is None else project.scenarios[scenario].changes
            self.properties.show_blocks(session.shown, selection, project, changed)
            self.inspector.setCurrentWidget(self.properties)
        elif selection:
            self.inspector.setCurrentWidget(self.several)
        elif self.studies.is_selected:
            self.studies.inspect()
        else:
            self.scenario_page.show_scenario(project, scenario)
            self.inspector.setCurrentWidget(self.scenario_page)

    def _scenario_keys(self) -> list[Key]:
        """Only where the user chose a scenario's row: Delete must not take a scenario when nothing seems selected."""
        chose = any(key.branch == SCENARIO for key in self.tree.selected_keys())
        return [Key(SCENARIO, self.session.scenario)] if chose else []

    def _show_result(self, result: Result, baseline: Result | None) -> None:
        self.device.set_result(result)
        if not result.traces.channels:
            self.results.clear(self.tr("Add a bus, a load and a source, and the results appear here."))
            self.diagram.set_result(None)
            return
        self.results.show_result(result, baseline, self.session.project)
        self._flows_expire.stop()
        self.diagram.set_result(result)

    def _show_progress(self, traces: Traces) -> None:
        self.results.show_progress(traces, self.session.shown)
        self.diagram.set_result(None)

    def _show_outdated(self, advice: str) -> None:
        if self.results.result is None and not advice:
            self.results.clear(self.tr("Simulating…"))
        else:
            self.results.mark_stale(advice)
        if advice:
            self._clear_flows()
        elif not self._flows_expire.isActive():
            self._flows_expire.start()

    def _clear_flows(self) -> None:
        self.diagram.set_result(None)

    def _show_refusal(self) -> None:
        errors = [problem for problem in self._problems if problem.severity == "error"]
        first = problem_text(errors[0], self.session.shown)
        self.results.clear(self.tr("This design cannot run yet.") + f"\n{first}")
        self.diagram.set_result(None)

    def _show_problems(self, problems: Sequence[Problem]) -> None:
        problems = with_present_bookkeeping(problems, self.session.shown)
        self.problems.set_problems(problems, self.session.shown)
        if problems == self._problems:
            return
        had_errors, self._problems = _has_errors(self._problems), problems
        self.tree.set_problems(problems)
        self.properties.set_problems(problems)
        self.diagram.set_problems(problems)
        self.status.show_problems(problems)
        # The list takes room from the plots, so it opens by itself only when errors leave none to show.
        if _has_errors(problems) and not had_errors and self.problems_dock.isHidden():
            self._problems_opened_themselves = True
            self.problems_dock.show()
        elif not _has_errors(problems) and self._problems_opened_themselves:
            self._problems_opened_themselves = False
            self.problems_dock.hide()


def _has_errors(problems: Sequence[Problem]) -> bool:
    return any(problem.severity == "error" for problem in problems)
