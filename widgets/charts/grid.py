"""Charts in as many columns as there is room for."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from ...engine.core.charts import Chart, Table
from .style import Style
from .table import column_widths
from .view import ChartView

_GAP_PX = 6
_COLUMN_LINES = 21
"""The least width of a column, in heights of a line of text."""


class ChartGrid(QWidget):
    overlay_picked = Signal(object)
    """The `Overlay` of a table's row that was clicked."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.visible_height: int | None = None
        self.views: list[ChartView] = []

    @property
    def charts(self) -> list[Chart]:
        return [view.chart for view in self.views if view.chart is not None]

    def put(self, position: int, chart: Chart, own_colour: str) -> None:
        """In place of the one that is there, so that nothing jumps while a slider moves."""
        if position == len(self.views):
            self.views.append(ChartView(self))
            self.views[-1].clicked.connect(partial(self._pick, position))
        self.views[position].show_chart(chart, own_colour)
        self.views[position].show()
        self._arrange()

    def keep(self, count: int) -> None:
        for view in self.views[count:]:
            view.hide()
            view.deleteLater()
        del self.views[count:]
        self._arrange()

    def fit_rows_to(self, visible_height: int) -> None:
        """So that a plot and its axis can be seen at once."""
        self.visible_height = visible_height
        self._arrange()

    def veil(self, first: int) -> None:
        """Fade the charts from this position on, until each is replaced."""
        for view in self.views[first:]:
            view.is_stale = True
            view.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._arrange()

    def _pick(self, position: int, row: int, _: int) -> None:
        view = self.views[position]
        if isinstance(view.chart, Table) and view.chart.overlays and not view.is_stale:
            self.overlay_picked.emit(view.chart.overlays[row])

    def _rows(self) -> Iterator[list[ChartView]]:
        columns = min(max(self.width() // (_COLUMN_LINES * self.fontMetrics().height()), 1), 3)
        style, row = Style.for_widget(self, {}), []
        for view in self.views:
            chart = view.chart
            crowded = isinstance(chart, Table) and sum(column_widths(chart, style)) > self.width() / columns
            if chart is not None and (chart.wide or crowded):
                yield [view]
                continue
            row.append(view)
            if len(row) == columns:
                yield row
                row = []
        if row:
            yield row

    def _arrange(self) -> None:
        top, room = _GAP_PX, None if self.visible_height is None else self.visible_height - 2 * _GAP_PX
        for row in sorted(self._rows(), key=lambda row: self.views.index(row[0])):
            width = (self.width() - _GAP_PX) // len(row) - _GAP_PX
            height = max(view.height_at(width, room) for view in row)
            for column, view in enumerate(row):
                view.setGeometry(_GAP_PX + column * (width + _GAP_PX), top, width, height)
            top += height + _GAP_PX
        self.setMinimumHeight(top)
