"""Any chart, bare or with its title and caption, and the room that it needs."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from ...engine.core.charts import Chart, Matrix, Plot, Rose, Sankey, Sketch, Strips, Table
from ..colours import LOSS
from ..exporting import Picture
from . import sankey
from .matrix import paint_matrix
from .picking import Probe
from .plot import paint_plot, paint_strips
from .rose import paint_rose
from .sketch import paint_sketch
from .style import Style
from .table import paint_table, table_height

_EXPORT_WIDTH_PX, _WIDE_EXPORT_PX, _MARGIN_PX = 820.0, 1000.0, 16.0
_WRAPPED = int(Qt.TextFlag.TextWordWrap)


def paint_chart(painter: QPainter, box: QRectF, chart: Chart, style: Style) -> Probe:
    """Without its title and caption."""
    if chart.owner:
        style = replace(style, own=style.colours.get(chart.owner, LOSS))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    try:
        match chart:
            case Plot():
                return paint_plot(painter, box, chart, style)
            case Strips():
                return paint_strips(painter, box, chart, style)
            case Matrix():
                return paint_matrix(painter, box, chart, style)
            case Rose():
                return paint_rose(painter, box, chart, style)
            case Sankey():
                return sankey.paint_sankey(painter, box, chart, style)
            case Sketch():
                return paint_sketch(painter, box, chart, style)
            case Table():
                return paint_table(painter, box, chart, style)
    finally:
        painter.restore()


def least_size(chart: Chart, style: Style) -> QSizeF:
    """Below this, labels would collide."""
    if isinstance(chart, Sankey):
        return QSizeF(*sankey.least_size(chart, style))
    if isinstance(chart, Plot) and chart.horizontal:
        return QSizeF(0, (len(chart.x.categories) + 4.5) * style.line)
    return QSizeF(0, (6 + len(chart.lines) / 3 if isinstance(chart, Plot) else 7) * style.line)


def chart_height(chart: Chart, width: float, style: Style) -> float:
    """A good one at this width, without title and caption."""
    match chart:
        case Table():
            return table_height(chart, width, style)
        case Strips():
            return (10 + 6 * len(chart.plots) + sum(len(plot.lines) for plot in chart.plots[:1]) / 4) * style.line
        case Sankey():
            return max(0.45 * width, 1.3 * least_size(chart, style).height())
        case Plot(horizontal=True) if chart.x.categories:
            return (1.6 * len(chart.x.categories) + 5) * style.line
        case Plot(wide=True):
            return max(16 * style.line, 1.5 * least_size(chart, style).height())
        case Matrix() if chart.y.time_of_day:
            return 14 * style.line
    return min(max(0.5 * width, 15 * style.line), (26 if isinstance(chart, Sketch | Rose) else 22) * style.line)


def caption_height(text: str, width: float, style: Style) -> float:
    return style.metrics.boundingRect(QRectF(0, 0, width, 1e4), _WRAPPED, text).height() + 4 if text else 0.0


def titled_height(chart: Chart, width: float, style: Style) -> float:
    return 1.7 * style.line + chart_height(chart, width, style) + caption_height(chart.caption, width, style)


def least_titled_height(chart: Chart, width: float, style: Style) -> float:
    good = titled_height(chart, width, style)
    if not isinstance(chart, Plot):
        return good
    return min(good, good - chart_height(chart, width, style) + max(least_size(chart, style).height(), 12 * style.line))


def paint_titled(painter: QPainter, box: QRectF, chart: Chart, style: Style, title_inset: float = 0.0) -> Probe:
    """`title_inset` keeps room free on the title's right."""
    title = QRectF(box.left(), box.top(), box.width() - title_inset, 1.5 * style.line)
    fonts = [style.sized(scale, bold=True) for scale in (1.1, 1.0, 0.9)]
    fitting = (font for font in fonts if QFontMetricsF(font).horizontalAdvance(chart.title) <= title.width())
    style.write(painter, title, chart.title, font=next(fitting, fonts[-1]))
    below = caption_height(chart.caption, box.width(), style)
    painter.setFont(style.font)
    painter.setPen(style.muted)
    painter.drawText(QRectF(box.left(), box.bottom() - below + 4, box.width(), below), _WRAPPED, chart.caption)
    return paint_chart(painter, box.adjusted(0, 1.7 * style.line, 0, -below), chart, style)


def bare_picture(chart: Chart, width: float, style: Style) -> Picture:
    """For a page. It is wider than `width` if the chart needs that; the page then scales it down."""
    width = max(width, least_size(chart, style).width())
    height = chart_height(chart, width, style)
    if isinstance(chart, Plot | Matrix | Sketch | Rose) and not getattr(chart, "horizontal", False):
        height = min(height, max(0.37 * width, 16 * style.line, 1.5 * least_size(chart, style).height()))
    return Picture(QSizeF(width, height), lambda painter, box: paint_chart(painter, box, chart, style))


def chart_picture(chart: Chart, own_colour: str = LOSS, colours: Mapping[str, str] | None = None) -> Picture:
    """On white and with its title, for use in someone's own document."""
    style, margin = replace(Style.for_paper(colours or {}, 13), own=own_colour), _MARGIN_PX
    width = max(_WIDE_EXPORT_PX if chart.wide else _EXPORT_WIDTH_PX, least_size(chart, style).width())
    size = QSizeF(width + 2 * margin, titled_height(chart, width, style) + 2 * margin)
    return Picture(
        size, lambda painter, box: paint_titled(painter, box.adjusted(margin, margin, -margin, -margin), chart, style)
    )
