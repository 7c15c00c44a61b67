"""The views of an open project, and where they stand."""

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QStackedWidget, QTabWidget, QWidget

from ...widgets.chrome import Dock
from ...widgets.device.view import DeviceView
from ...widgets.diagram.view import DiagramView
from ...widgets.importing.weather_bar import WeatherBar
from ...widgets.plain import plain_label
from ...widgets.problem_list import ProblemList
from ...widgets.project_tree import ProjectTree
from ...widgets.properties.editor import PropertyEditor
from ...widgets.results.view import ResultsView
from ...widgets.scenario_page import ScenarioPage
from ...widgets.studies.editor import StudyEditor
from ...widgets.studies.view import StudiesView
from ..jobs.workers import Workers

_Area = Qt.DockWidgetArea


class Panels(QMainWindow):
    """A further central page is a tab added to `tabs`."""

    def __init__(self, parent: QWidget, workers: Workers) -> None:
        super().__init__(parent, Qt.WindowType.Widget)
        self.tree, self.problems = ProjectTree(), ProblemList()
        self.diagram, self.results = DiagramView(), ResultsView()
        self.device = DeviceView(workers, self)
        self.device.hide()
        self.properties, self.scenario_page = PropertyEditor(), ScenarioPage()
        self.several = plain_label(self.tr("Settings are edited one at a time."), muted=True, wrap=True)
        self.several.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.study_view, self.study_editor = StudiesView(workers), StudyEditor()
        self.weather_bar = WeatherBar(workers)
        self.properties.add_under_title(self.weather_bar)
        self._lay_out()
        self._usual_layout = self.saveState()
        self._before_enlarging: tuple[QByteArray, list[int]] | None = None
        self.diagram.enlarge_button.toggled.connect(self._enlarge_diagram)
        self.tabs.currentChanged.connect(self.end_enlarging)

    def commit_typing(self) -> None:
        if self.inspector.currentWidget() is self.properties:
            self.properties.commit()
        elif self.inspector.currentWidget() is self.scenario_page:
            self.scenario_page.commit()
        elif self.inspector.currentWidget() is self.study_editor:
            self.study_editor.commit()

    def split(self, diagram_share: float = 0.41) -> None:
        """Divide the height between the diagram and the results."""
        self.end_enlarging()
        height = sum(self.splitter.sizes())
        self.splitter.setSizes([round(height * diagram_share), round(height * (1 - diagram_share))])

    def end_enlarging(self) -> None:
        self.diagram.enlarge_button.setChecked(False)

    def _enlarge_diagram(self, is_enlarged: bool) -> None:
        """A wide diagram gains nothing from the results' height alone, so the side panels give way too."""
        if is_enlarged:
            self._before_enlarging = self.saveState(), self.splitter.sizes()
            self.tree_dock.hide()
            self.properties_dock.hide()
            self.splitter.setSizes([1, 0])
        elif self._before_enlarging is not None:
            (docks, sizes), self._before_enlarging = self._before_enlarging, None
            self.restoreState(docks)
            self.splitter.setSizes(sizes)
        self.diagram.fit()

    def toggle_enlarging(self) -> None:
        self.tabs.setCurrentWidget(self.splitter)
        self.diagram.enlarge_button.toggle()

    def focus_next_panel(self) -> None:
        panels = [self.tree, self.diagram, self.results, self.study_view, self.inspector, self.problems]
        panels = [panel for panel in panels if panel.isVisible() and panel.height()]
        focused = self.window().focusWidget()
        here = next((at for at, panel in enumerate(panels) if focused and panel.isAncestorOf(focused)), -1)
        panel = panels[(here + 1) % len(panels)]
        for widget in (panel, *panel.findChildren(QWidget)):
            if widget.isVisible() and (widget.focusProxy() or widget).focusPolicy() & Qt.FocusPolicy.TabFocus:
                widget.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def reset_layout(self) -> None:
        self.end_enlarging()
        self.restoreState(self._usual_layout)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        em = self.fontMetrics().height()
        self.resizeDocks([self.tree_dock, self.properties_dock], [16 * em, 20 * em], Qt.Orientation.Horizontal)
        self.split()

    def _lay_out(self) -> None:
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.addWidget(self.diagram)
        self.splitter.addWidget(self.results)
        # The diagram must not move under the mouse when the problems open below.
        self.splitter.setStretchFactor(1, 1)
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.setTabBarAutoHide(True)
        self.tabs.addTab(self.splitter, self.tr("Design"))
        self.tabs.addTab(self.study_view, self.tr("Studies"))
        self.setCentralWidget(self.tabs)
        self.inspector = QStackedWidget()
        for page in (self.scenario_page, self.properties, self.several, self.study_editor):
            self.inspector.addWidget(page)
        self.setIconSize(QSize(18, 18))
        self.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        self.tree_dock = self._dock("tree", self.tr("Project"), self.tree, _Area.LeftDockWidgetArea)
        self.properties_dock = self._dock(
            "properties", self.tr("Properties"), self.inspector, _Area.RightDockWidgetArea
        )
        self.problems_dock = self._dock("problems", self.tr("Problems"), self.problems, _Area.BottomDockWidgetArea)
        self.problems_dock.hide()

    def _dock(self, name: str, title: str, content: QWidget, area: Qt.DockWidgetArea) -> Dock:
        dock = Dock(name, title, content)
        self.addDockWidget(area, dock)
        return dock
