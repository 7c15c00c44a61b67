"""One chart on the screen, with its title, its caption and its exports."""

from dataclasses import replace
from time import monotonic

from PySide6.QtCore import QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QHideEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from ...engine.core.arrays import floats
from ...engine.core.charts import Chart, Plot
from ...engine.core.errors import InputError
from ...projects.export.csv_files import write_table_csv
from ..colours import LOSS
from ..exporting import add_export_actions, ask_where_to_save, copy_rows, show_failure
from ..icons import set_icon
from .canvas import ChartCanvas
from .chart import chart_picture, least_titled_height, paint_titled, titled_height
from .style import Style

_PADDING_PX = 10
_FRAME_MS = 40


class ChartView(ChartCanvas):
    clicked = Signal(int, int)
    """In a plot: the line and its point. In a matrix: the row and the column. In a table: the row, and 0."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.is_stale = False
        self._colour = LOSS
        self._began = 0.0
        self._frames = QTimer(self, interval=_FRAME_MS)
        self._frames.timeout.connect(self.update)
        self.picked.connect(lambda pick: self.clicked.emit(pick.first, pick.second))
        self.setMinimumSize(200, 80)

        self.play_button, self.export_button = QToolButton(self), QToolButton(self)
        set_icon(self.play_button, "run")
        self.play_button.setCheckable(True)
        self.play_button.toggled.connect(self._play)
        self.play_button.hide()
        set_icon(self.export_button, "more")
        self.export_button.clicked.connect(self._open_menu)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 4, 4, 0)
        row.setSpacing(0)
        row.addStretch()
        for button, text in ((self.play_button, self.tr("Play in real time")), (self.export_button, self.tr("Export"))):
            button.setAutoRaise(True)
            button.setToolTip(text)
            button.setAccessibleName(text)
            row.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)

    def show_chart(self, chart: Chart, own_colour: str = LOSS) -> None:
        self.chart, self._colour, self._hovered = chart, own_colour, None
        self.is_stale = False
        self.setAccessibleName(chart.title)
        self.setAccessibleDescription(chart.caption)
        plays = isinstance(chart, Plot) and bool(chart.play_span_s and chart.lines)
        self.play_button.setVisible(plays)
        self.play_button.setChecked(plays and self.play_button.isChecked())
        self.update()

    def height_at(self, width: int, room: int | None = None) -> int:
        """A good one. A plot shrinks to the `room`, as long as its labels do not collide."""
        if self.chart is None:
            return 0
        inner, style = width - 2 * _PADDING_PX, Style.for_widget(self, {})
        good = round(titled_height(self.chart, inner, style) + 2 * _PADDING_PX)
        if room is None or good <= room:
            return good
        return max(room, round(least_titled_height(self.chart, inner, style) + 2 * _PADDING_PX))

    def sizeHint(self) -> QSize:
        return QSize(480, self.height_at(480))

    def export_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if (chart := self.chart) is not None:
            add_export_actions(menu, lambda: chart_picture(chart, self._colour), chart.title, self)
            menu.addSeparator()
            menu.addAction(self.tr("Copy numbers"), lambda: copy_rows(chart.rows()))
            menu.addAction(self.tr("Save as CSV…"), lambda: self._save_csv(chart))
        return menu

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self.chart is None:
                return
            style = replace(Style.for_widget(self, {}), own=self._colour)
            box = QRectF(self.rect()).adjusted(_PADDING_PX, _PADDING_PX - 3, -_PADDING_PX, -_PADDING_PX)
            inset = self.export_button.width() * (1 + self.play_button.isVisible())
            self._probe = paint_titled(painter, box, self._as_played(self.chart), style, inset)
            if self.is_stale:
                painter.fillRect(self.rect(), style.backing(180))
            elif not self._frames.isActive():
                self._ring_hovered(painter, style)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.export_menu().popup(event.globalPos())

    def hideEvent(self, event: QHideEvent) -> None:
        self.play_button.setChecked(False)

    def _open_menu(self) -> None:
        self.export_menu().popup(self.export_button.mapToGlobal(self.export_button.rect().bottomLeft()))

    def _save_csv(self, chart: Chart) -> None:
        if path := ask_where_to_save(self, chart.title, {".csv": self.tr("CSV table")}):
            try:
                write_table_csv(path, chart.rows())
            except InputError as refused:
                show_failure(self, refused)

    def _play(self, playing: bool) -> None:
        self._began = monotonic()
        set_icon(self.play_button, "stop" if playing else "run")
        if playing:
            self._frames.start()
        else:
            self._frames.stop()
        self.update()

    def _as_played(self, chart: Chart) -> Chart:
        if not (self._frames.isActive() and isinstance(chart, Plot) and chart.play_span_s):
            return chart
        times = floats(chart.lines[0].x)
        start = times[0] + (monotonic() - self._began) % max(times[-1] - times[0] - chart.play_span_s, 1e-9)
        return replace(chart, x=chart.x._replace(limits=(start, start + chart.play_span_s)))
