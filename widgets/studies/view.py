"""The Studies tab: the answer, then the charts, then the rows."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QMenu,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ...engine.model.project import Project
from ...engine.model.studies.kinds import STUDY_KINDS
from ...engine.model.studies.load_flow import LoadFlow
from ...engine.model.studies.optimal_dispatch import OptimalDispatch
from ...engine.model.studies.short_circuit import ShortCircuit
from ...engine.run.result import Result
from ...engine.views.in_units import in_units
from ...engine.views.studies.answers import Said, answer
from ...engine.views.studies.charts import Choices, study_charts
from ...engine.views.studies.sheet import Drawn, Sheet
from ...engine.views.wording import unbroken
from ...projects.export.csv_files import write_table_csv
from ..charts.grid import ChartGrid
from ..chrome import slim_scroll_bar
from ..colours import LOSS
from ..device.jobs import Job, Workers
from ..exporting import ask_where_to_save, show_failure
from ..icons import set_icon
from ..plain import ElidedLabel, NoteLabel, ProblemLabel, menu_text, plain_label, tooltip
from ..properties.controls import ComboBox
from ..theme import scaled_font
from .choice_bar import ChoiceBar
from .preview import DesignPreview
from .table import StudyTable
from .welcome import Welcome

_MOST_WARNINGS = 2
_LEAST_CHART_LINES = 16


class Showing(NamedTuple):
    """The state of the selected study."""

    project: Project = Project()
    name: str = ""
    sheet: Sheet | None = None
    present: Result | None = None
    """A plain run of what the study starts from."""
    is_current: bool = True
    share_done: float | None = None
    """While it runs or waits."""
    refusal: str = ""
    earlier_version: str = ""
    """Of Marigrid, if the file holds its result of this study."""


class _FillingGrid(ChartGrid):
    """A single row of charts takes the height that it is given."""

    def keep(self, count: int) -> None:
        super().keep(count)
        self._fill()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fill()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """It watches the viewport through which it is seen."""
        if isinstance(event, QResizeEvent):
            self.fit_rows_to(event.size().height())
            self._fill()
        return False

    def _fill(self) -> None:
        if len({view.y() for view in self.views}) == 1:
            self.setMinimumHeight(_LEAST_CHART_LINES * self.fontMetrics().height())
            for view in self.views:
                view.resize(view.width(), self.height() - 2 * view.y())


class StudiesView(QStackedWidget):
    chosen = Signal(str)
    add_requested = Signal(str)
    run_requested = Signal()
    stop_requested = Signal()
    apply_requested = Signal(object)
    """The design's values by path."""
    message = Signal(str)
    crashed = Signal(object)

    def __init__(self, workers: Workers, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workers, self.showing = workers, Showing()
        self.sheet: Sheet | None = None
        """What is drawn. It follows `showing` once a worker has made its charts."""
        self._drawn: list[Drawn] = []
        self._choices: dict[str, Choices] = {}
        self._previewed: int | None = None
        self._wanted: object = None
        self._is_behind = False
        self._job = Job(workers, "study-views", self)
        self._job.yielded.connect(self._show_drawn)
        self._job.finished.connect(self._catch_up)
        self._job.failed.connect(self.crashed)

        self.welcome, self.list = Welcome(), ComboBox()
        self.new_button, self.export_button = QPushButton(self.tr("New")), QPushButton(self.tr("Export"))
        self.run_button, self.best_button = QPushButton(), QPushButton(self.tr("Open the best"))
        self.progress, self.question = QProgressBar(), NoteLabel()
        self.answer, self.notice, self.warnings = plain_label(wrap=True), ProblemLabel(), ProblemLabel()
        self.detail = plain_label(wrap=True)
        self.choice_bar, self.grid, self.table = ChoiceBar(), _FillingGrid(), StudyTable()
        self.preview, self.hint = DesignPreview(workers), ElidedLabel(muted=True)
        self._lay_out()
        self._connect()

    def show_study(self, showing: Showing) -> None:
        before, self.showing = self.showing, showing
        project, name = showing.project, showing.name
        self.setCurrentIndex(int(bool(name)))
        self.list.offer([(own, own) for own in project.studies], name)
        running = showing.share_done is not None
        self.run_button.setText(self.tr("Stop") if running else self.tr("Run study"))
        set_icon(self.run_button, "stop" if running else "run")
        self.progress.setVisible(running)
        self.progress.setValue(round(100 * (showing.share_done or 0)))
        self.question.setVisible(not running)
        self.question.setText(project.studies[name].description if name else "")
        self.question.setToolTip(tooltip(self.question.text()))
        if name != before.name or showing.sheet is None:
            self._job.cancel()
            self._wanted = None
            self._show_drawn(0, (None, Said(""), []))
        elif project is not before.project:
            self.close_preview()
        self._show_standing()
        self._redraw()

    def open_design(self, row: int) -> None:
        sheet = self.sheet
        if sheet is None or not sheet.has_designs:
            return
        self._previewed, text = row, sheet.design_text(row) + "."
        if not self.showing.is_current:
            text += " " + self.tr("Run on the project as it is now, so it may differ from its row.")
        self.preview.show_design(sheet.named, sheet.result.design(sheet.rows[row]), text, self.showing.present)
        scenario = self.showing.project.studies[self.showing.name].scenario
        place = self.tr("the scenario {name}").format(name=scenario) if scenario else self.tr("the base design")
        self.preview.apply_button.setToolTip(tooltip(self.tr("Put these values into {place}").format(place=place)))
        self._upper.setCurrentWidget(self.preview)
        self._tools.hide()
        self.table.mark(row)

    def close_preview(self) -> None:
        self._previewed = None
        self.preview.cancel()
        self._upper.setCurrentIndex(0)
        self._tools.setVisible(self.sheet is not None and self.sheet.has_designs)
        self.table.mark(None)

    def export_menu(self, menu: QMenu) -> None:
        menu.clear()
        menu.addAction(self.tr("Table as CSV…"), self._save_table).setEnabled(bool(self.sheet and self.sheet.rows))
        menu.addSeparator()
        for view in self.grid.views:
            if view.chart is not None:
                own = view.export_menu()
                own.setParent(menu, own.windowFlags())
                own.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
                own.setTitle(menu_text(view.chart.title))
                menu.addMenu(own)

    def shutdown(self) -> None:
        self._job.cancel()
        self.preview.cancel()
        self._choices.clear()
        self._wanted = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.close_preview()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        em = self.fontMetrics().height()
        self.list.setAccessibleName(self.tr("Study"))
        self.list.setFixedWidth(10 * em)
        self.progress.setAccessibleName(self.tr("Progress of the study"))
        self.answer.setFont(scaled_font(self.answer, 1.1, bold=True))
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        bar = QHBoxLayout()
        for widget in (self.list, self.run_button, self.progress, self.question, self.new_button, self.export_button):
            bar.addWidget(widget, int(widget in (self.progress, self.question)))
        self._tools = QWidget()
        tools = QHBoxLayout(self._tools)
        tools.setContentsMargins(0, 0, 0, 0)
        tools.addWidget(self.choice_bar, 1)
        tools.addWidget(self.best_button)
        head = QVBoxLayout()
        head.setContentsMargins(10, 6, 8, 4)
        head.setSpacing(4)
        head.addLayout(bar)
        for part in (self.notice, self.answer, self.detail, self.warnings, self._tools):
            head.addWidget(part)

        self._scroll = QScrollArea()
        slim_scroll_bar(self._scroll)
        self._scroll.setWidget(self.grid)
        self._scroll.setWidgetResizable(True)
        self._scroll.viewport().installEventFilter(self.grid)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._upper = QStackedWidget()
        self._upper.addWidget(self._scroll)
        self._upper.addWidget(self.preview)
        self._lower = QWidget()
        self.hint.setFont(scaled_font(self.hint, 0.92))
        self.hint.setContentsMargins(10, 0, 8, 2)
        lower = QVBoxLayout(self._lower)
        lower.setContentsMargins(0, 0, 0, 0)
        lower.setSpacing(0)
        lower.addWidget(self.hint)
        lower.addWidget(self.table, 1)
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.addWidget(self._upper)
        self.splitter.addWidget(self._lower)
        self.splitter.setSizes([700, 300])
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(head)
        column.addWidget(self.splitter, 1)
        self.addWidget(self.welcome)
        self.addWidget(page)

    def _connect(self) -> None:
        new, export = QMenu(self), QMenu(self)
        for name, kind in STUDY_KINDS.items():
            new.addAction(kind.title, partial(self.add_requested.emit, name))
        self.new_button.setMenu(new)
        export.aboutToShow.connect(partial(self.export_menu, export))
        self.export_button.setMenu(export)
        self.welcome.add_requested.connect(self.add_requested)
        self.list.activated.connect(lambda row: self.chosen.emit(self.list.itemData(row)))
        self.run_button.clicked.connect(self._run_or_stop)
        self.best_button.clicked.connect(self._open_best)
        self.choice_bar.changed.connect(self._choose_drawing)
        self.table.row_chosen.connect(self.open_design)
        self.preview.closed.connect(self.close_preview)
        self.preview.apply_requested.connect(self._apply)
        self.preview.results.message.connect(self.message)
        self.preview.crashed.connect(self.crashed)

    def _run_or_stop(self) -> None:
        (self.run_requested if self.showing.share_done is None else self.stop_requested).emit()

    def _open_best(self) -> None:
        if self.sheet is not None and self.sheet.best is not None:
            self.open_design(self.sheet.best)

    def _apply(self) -> None:
        if self.sheet is not None and self._previewed is not None:
            self.apply_requested.emit(self.sheet.result.design(self.sheet.rows[self._previewed]))
            self.close_preview()

    def _choose_drawing(self, choices: Choices) -> None:
        self._choices[self.showing.name] = choices
        self._redraw()

    def _show_standing(self) -> None:
        showing, sheet = self.showing, self.sheet
        running, is_partial = showing.share_done is not None, sheet is not None and sheet.is_partial
        notes = [showing.refusal]
        if sheet is not None and not showing.is_current:
            notes.append(self.tr("Out of date: the project or this study has changed since it ran. Run it again."))
        if showing.earlier_version:
            text = self.tr(
                "Its result from Marigrid {version} is under Run → Earlier results. Running it replaces that."
            )
            notes.append(text.format(version=showing.earlier_version))
        if is_partial and not running:
            notes.append(self.tr("Partial: it was stopped before its end. These rows are not saved or reported."))
        self.notice.report("\n".join(filter(None, notes)), "error" if showing.refusal else "warning")
        if showing.sheet is None:
            idle = "" if showing.refusal else self.tr("Not run yet. Check its settings in Properties, then run it.")
            self.answer.setText(self.tr("Running…") if running else idle)
        for label in (self.answer, self.detail):
            label.setVisible(bool(label.text()))
            label.setEnabled(showing.is_current)
        self.warnings.setVisible(bool(self.warnings.text()) and showing.is_current)
        self.export_button.setEnabled(sheet is not None and showing.is_current)
        for view in self.grid.views:
            if view.is_stale == showing.is_current:
                view.is_stale = not showing.is_current
                view.update()
        if sheet is not None:
            state = self.tr("out of date") if not showing.is_current else self.tr("partial") if is_partial else ""
            hint = self.tr("Rows: {count:,}").format(count=len(sheet.rows)) + (f", {state}." if state else ".")
            if failures := int(sheet.failed.sum()):
                hint += " " + self.tr("Failed: {count:,}.").format(count=failures)
            if sheet.has_designs:
                hint += " " + self.tr("Click a row or a point to open that design.")
            self.hint.setText(hint)

    def _redraw(self) -> None:
        sheet, choices = self.showing.sheet, self._choices.get(self.showing.name, Choices())
        if sheet is None or (sheet, choices) == self._wanted:
            return
        # Starting afresh for every batch of rows would let no drawing finish.
        self._is_behind = self._job.is_running and sheet.is_partial
        if not self._is_behind:
            self._wanted = (sheet, choices)
            self._job.start(partial(_presented, sheet, choices))

    def _catch_up(self) -> None:
        if self._is_behind:
            self._redraw()

    def _show_drawn(self, _: int, found: tuple[Sheet | None, Said, list[Drawn]]) -> None:
        before, (sheet, said, self._drawn) = self.sheet, found
        self.sheet = sheet
        # A run's rows keep their numbers while it grows, and lose them when it is ranked at its end.
        if not (sheet and before and sheet.rows and before.rows) or not (
            sheet.rows is before.rows or (sheet.is_partial and sheet.rows[0] is before.rows[0])
        ):
            self.close_preview()
        self.answer.setText(unbroken(said.text))
        self.detail.setText(unbroken(said.detail))
        warnings = sheet.warnings if sheet else []
        more = [self.tr("… and {count} more.").format(count=len(warnings) - _MOST_WARNINGS)]
        self.warnings.report("\n".join(warnings[:_MOST_WARNINGS] + more * (len(warnings) > _MOST_WARNINGS)), "warning")
        self.warnings.setToolTip(tooltip(*warnings))
        self.choice_bar.show_choices(sheet, self._choices.get(self.showing.name, Choices()))
        self.best_button.setVisible(bool(sheet and sheet.is_ranked and len(sheet.aims) == 1 and sheet.best is not None))
        self.best_button.setText(
            self.tr("Open the best") if sheet and sheet.feasible.any() else self.tr("Open the closest")
        )
        for position, drawn in enumerate(self._drawn):
            is_new = position == len(self.grid.views)
            self.grid.put(position, drawn.chart, LOSS)
            if is_new:
                self.grid.views[position].clicked.connect(partial(self._open_point, position))
        self.grid.keep(len(self._drawn))
        self.table.show_sheet(sheet if sheet and sheet.rows else None)
        rows_among_charts = sheet and isinstance(sheet.result.study, OptimalDispatch | LoadFlow | ShortCircuit)
        self._lower.setVisible(bool(sheet and sheet.rows and not rows_among_charts))
        self._tools.setVisible(bool(sheet and sheet.has_designs and self._previewed is None))
        self._show_standing()

    def _open_point(self, position: int, first: int, second: int) -> None:
        if (row := self._drawn[position].row_at(first, second)) is not None:
            self.open_design(row)

    def _save_table(self) -> None:
        sheet = self.sheet
        if sheet is None:
            return
        name = self.showing.name + (self.tr(", partial") if sheet.is_partial else "")
        if path := ask_where_to_save(self, name, {".csv": self.tr("CSV table")}):
            self._workers.start(
                partial(write_table_csv, path, sheet.plain_rows(self.table.order.tolist())),
                lambda _: self.message.emit(self.tr("Saved {name}.").format(name=path.name)),
                partial(show_failure, self),
            )


def _presented(sheet: Sheet, choices: Choices) -> Iterator[tuple[Sheet, Said, list[Drawn]]]:
    if sheet.rows:
        # Worked out here and remembered, so that the GUI thread need not go through the rows.
        _ = sheet.columns, sheet.feasible, sheet.best
    drawn = [one._replace(chart=in_units(one.chart, sheet.named.units)) for one in study_charts(sheet, choices)]
    yield sheet, answer(sheet, choices.figure_in(sheet)), drawn
