"""The surface that shows a drawing: zoom, scrolling, and what lies under the pointer."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from ...engine.model.project import Project
from .drawing import Drawing, paint, rectangle
from .nodes import Box, Point
from .routing import Wire
from .style import Inks, inks_of

_SMALLEST, _LARGEST, _LARGEST_FIT = 0.1, 4.0, 1.25
_MARGIN_PX = 6
_REACH_PX = 7
_NOTICE_MS = 6000


class Sheet(QWidget):
    """It keeps the whole diagram in view until the user zooms or scrolls."""

    fitted = Signal(float)
    """The scale at which all of it is seen."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.drawing = Drawing(Project())
        self.scale = 1.0
        self.notice = ""
        self._origin = QPointF()
        self._fitting = True
        self._notice_is_refusal = False
        self._notice_timer = QTimer(self, singleShot=True, interval=_NOTICE_MS)
        self._notice_timer.timeout.connect(self.clear_notice)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_drawing(self, drawing: Drawing) -> None:
        before, self.drawing = self.drawing, drawing
        if self._fitting and drawing.geometry is not before.geometry:
            # What the user has just put down stays under the pointer, unless something would be out of sight.
            arranged = not (drawing.project.layout and before.project.components)
            if arranged or not QRectF(self.rect()).contains(self.transform().mapRect(self._bounds())):
                self.fit()
        self.update()

    def show_notice(self, text: str, *, refusal: bool = False) -> None:
        self.notice, self._notice_is_refusal = text, refusal
        self._notice_timer.start()
        self.update()

    def clear_notice(self) -> None:
        self.show_notice("")

    def fit(self) -> None:
        bounds = self._bounds()
        across, down = (max(side - 2 * _MARGIN_PX, 1) for side in (self.width(), self.height()))
        scale = min(across / max(bounds.width(), 1), down / max(bounds.height(), 1), _LARGEST_FIT)
        # A diagram that is only begun needs room around it to grow into.
        self.scale = scale if len(self.drawing.geometry.wires) > 1 else min(scale, 0.9)
        self._origin = QRectF(self.rect()).center() - bounds.center() * self.scale
        self._fitting = True
        self.fitted.emit(self.scale)
        self.update()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        about = QRectF(self.rect()).center() if about is None else about
        scale = min(max(self.scale * factor, min(_SMALLEST, self.scale)), _LARGEST)
        shift = (about - self._origin) * (1 - scale / self.scale)
        self.scale = scale
        self.scroll_by(shift)

    def scroll_by(self, pixels: QPointF) -> None:
        """Never so far that the diagram is lost from sight."""
        self._origin += pixels
        self._bring_into(QRectF(self.rect()).adjusted(40, 40, -40, -40), self._bounds(), whole=False)
        self._fitting = False
        self.update()

    def reveal(self, id_: str) -> None:
        if not self._fitting and id_ in self.drawing.geometry.positions:
            part = self.drawing.geometry.part(id_)
            self._bring_into(QRectF(self.rect()), rectangle(part.box).united(rectangle(part.label)), whole=True)
            self.update()

    def transform(self) -> QTransform:
        return QTransform(self.scale, 0, 0, self.scale, self._origin.x(), self._origin.y())

    def place_at(self, pixel: QPointF | QPoint) -> Point:
        place = (QPointF(pixel) - self._origin) / self.scale
        return place.x(), place.y()

    def pixel_at(self, place: Point) -> QPoint:
        return self.transform().map(QPointF(*place)).toPoint()

    def pixel_of(self, id_: str) -> QPoint:
        """A point at which a click finds this component."""
        geometry = self.drawing.geometry
        box = geometry.part(id_).box
        return self.pixel_at(
            (geometry.bars[id_].label.centre[0], box.centre[1]) if id_ in geometry.bars else box.centre
        )

    def component_at(self, place: Point) -> str:
        geometry = self.drawing.geometry
        on_symbol = [id_ for id_, symbol in geometry.symbols.items() if symbol.box.distance(place) <= 2]
        on_label = [id_ for id_, box in geometry.label_room.items() if not box.distance(place)]
        return on_symbol[-1] if on_symbol else self.bus_at(place) or (on_label[-1] if on_label else "")

    def bus_at(self, place: Point, reach: float = 1.0) -> str:
        distances = [(bar.box.distance(place), id_) for id_, bar in self.drawing.geometry.bars.items()]
        distance, bus = min(distances, default=(0.0, ""))
        return bus if distance <= reach * _REACH_PX / self.scale else ""

    def wire_at(self, place: Point) -> Wire | None:
        """Where a wire meets its bar, the bar is found instead, unless the wire's component is selected."""
        geometry = self.drawing.geometry
        distances = [
            (min(box.distance(place) for box in wire.boxes()), wire) for wire in geometry.wires if wire.boxes()
        ]
        near = [(distance, wire) for distance, wire in distances if distance <= _REACH_PX / self.scale]
        if not near or any(not symbol.box.distance(place) for symbol in geometry.symbols.values()):
            return None
        wire = min(near, key=lambda found: (found[1].component not in self.drawing.selection, found[0]))[1]
        return wire if wire.component in self.drawing.selection or not self.bus_at(place, 0.3) else None

    def paint_diagram(self, painter: QPainter, inks: Inks) -> None:
        paint(painter, self.drawing, inks)

    def paintEvent(self, event: QPaintEvent) -> None:
        inks = inks_of(self.palette())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(inks.paper))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.drawing.project.components:
                painter.setPen(QColor(inks.muted))
                hint = self.tr("Drag a bus here from the palette above, then drag equipment onto it.")
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, hint)
            painter.save()
            painter.setTransform(self.transform(), True)
            self.paint_diagram(painter, inks)
            painter.restore()
            if self.drawing.caption:
                self._paint_caption(painter, inks)
            if self.notice:
                self._paint_notice(painter, inks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._fitting:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms. A touchpad scrolls, and zooms with Ctrl or a pinch."""
        keys = event.modifiers()
        if event.phase() != Qt.ScrollPhase.NoScrollPhase and not keys & Qt.KeyboardModifier.ControlModifier:
            self.scroll_by(QPointF(event.pixelDelta()))
        elif keys & Qt.KeyboardModifier.ShiftModifier or not event.angleDelta().y():
            self.scroll_by(QPointF((event.angleDelta().x() or event.angleDelta().y()) / 2, 0))
        else:
            self.zoom(1.2 ** (event.angleDelta().y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
            return True
        return super().event(event)

    def _bounds(self) -> QRectF:
        return rectangle(self.drawing.geometry.bounds())

    def _bring_into(self, window: QRectF, area: QRectF, *, whole: bool) -> None:
        seen = self.transform().mapRect(area)
        near, far = (seen.topLeft(), seen.bottomRight()) if whole else (seen.bottomRight(), seen.topLeft())
        self._origin += QPointF(
            max(window.left() - near.x(), 0) or min(window.right() - far.x(), 0),
            max(window.top() - near.y(), 0) or min(window.bottom() - far.y(), 0),
        )

    def _paint_caption(self, painter: QPainter, inks: Inks) -> None:
        """Along an edge, where it covers least. It is given a fixed width, so that it stays put as its text changes."""
        metrics, geometry = self.fontMetrics(), self.drawing.geometry
        width, height = metrics.horizontalAdvance("At 0000-00-00 00:00:00"), metrics.height()
        left, right, bottom = _MARGIN_PX, self.width() - width - _MARGIN_PX, self.height() - height - 3
        spots = [(x, y) for x in (left, right, *range(left, right, 40)) for y in (bottom, 3)]
        taken = [box for _, box in geometry.boxes()]

        def covered(spot: tuple[int, int], length: int) -> int:
            area = Box.around(self.place_at(QPoint(*spot)), self.place_at(QPoint(spot[0] + length, spot[1] + height)))
            return sum(map(area.overlaps, taken))

        own = metrics.horizontalAdvance(self.drawing.caption) + 2
        free = (spot for length in (width, own) for spot in spots if not covered(spot, length))
        x, y = next(free, None) or min(spots, key=lambda spot: covered(spot, width))
        text = QRectF(x, y, own, height)
        text.translate(width - own if x == right and not covered((x, y), width) else 0, 0)
        painter.fillRect(text, QColor(inks.paper))
        painter.setPen(QColor(inks.accent))
        painter.drawText(text, Qt.TextFlag.TextSingleLine, self.drawing.caption)

    def _paint_notice(self, painter: QPainter, inks: Inks) -> None:
        colour = inks.error if self._notice_is_refusal else inks.accent
        flags = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap
        text = painter.boundingRect(QRectF(self.rect()).adjusted(20, 0, -20, -10), flags, self.notice)
        painter.setPen(QPen(QColor(colour), 1))
        painter.setBrush(inks.faded(colour, 0.1))
        painter.drawRoundedRect(text.adjusted(-9, -4, 9, 4), 5, 5)
        painter.setPen(QColor(inks.ink))
        painter.drawText(text, flags, self.notice)
