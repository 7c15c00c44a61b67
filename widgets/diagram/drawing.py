"""Painting a project's diagram on any `QPainter`: the window's, a picture's or a report's."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import dist

from PySide6.QtCore import QCoreApplication, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from ...engine.core.overlay import Note, Overlay
from ...engine.editing import bus_fields, carriers
from ...engine.model.component import Component
from ...engine.model.project import Project
from ...engine.network.primitives import AC, DC, HYDROGEN
from ...engine.run.result import Result
from ...engine.views.in_units import rating_in_units
from ..colours import component_colours
from .nodes import LINE, STUB, Box
from .placing import geometry_of
from .readings import Reading, Readings, readings_of
from .routing import RIGHT, Connector, Geometry, Wire
from .sketch import SHAFT, Glyph
from .style import PRINT, Inks, paint_text
from .symbols import initials, paint_bar, paint_symbol

_MARGIN = 8.0
_OUT_OF_USE = 0.36


@dataclass(frozen=True)
class Drawing:
    """All that a diagram shows."""

    project: Project
    readings: Readings | None = None
    severities: Mapping[str, str] = field(default_factory=dict)
    """Of each component's worst problem."""
    selection: Collection[str] = ()
    overlay: Overlay | None = None
    tinted: bool = True
    """Symbols are filled with their component's colour."""

    @cached_property
    def geometry(self) -> Geometry:
        return geometry_of(self.project)

    @cached_property
    def carriers(self) -> dict[str, str]:
        return carriers(self.project)

    @property
    def caption(self) -> str:
        """What the figures cover."""
        if self.overlay is not None:
            return self.overlay.caption
        if self.readings is None:
            return ""
        if self.readings.at_step:
            return QCoreApplication.translate("Diagram", "At {}").format(self.readings.moment)
        if self.readings.days == 1:
            return QCoreApplication.translate("Diagram", "Energy in one day")
        return QCoreApplication.translate("Diagram", "Energy in {} days").format(self.readings.days)

    def reading(self, id_: str) -> Reading | None:
        in_use = self.readings is not None and self.project.components[id_].enabled
        return self.readings.by_component.get(id_) if self.readings and in_use else None

    def note(self, id_: str) -> Note | None:
        return self.overlay.notes.get(id_) if self.overlay and self.project.components[id_].enabled else None

    def is_faint(self, id_: str) -> bool:
        return not self.project.components[id_].enabled or (self.note(id_) or Note("")).tone == "off"

    def lines(self, id_: str) -> list[str]:
        """A component's label: its name, its rating and what it does."""
        component = self.project.components[id_]
        state = self._state(id_) if component.enabled else QCoreApplication.translate("Diagram", "not in use")
        return [self.project.label(id_), rating_in_units(component, self.project.units), state]

    def _state(self, id_: str) -> str:
        if self.overlay is not None:
            return (self.note(id_) or Note("")).text
        reading, component = self.reading(id_), self.project.components[id_]
        buses = [getattr(component, name) for name in bus_fields(component)]
        if reading is None or self.readings is None or not buses:
            return ""
        # The larger of what it delivers; or else, like a load, what it draws.
        flows = reading.given if any(map(reading.gives_to, buses)) else reading.taken
        bus = max(reversed(buses), key=lambda bus: flows.get(bus, 0.0))
        carrier = self.carriers.get(bus, "")
        flow = self.readings.amount(flows.get(bus, 0.0), carrier)
        # A load with a heater of its own gives as well as takes. A source that serves its own pumps is no load.
        is_load = len(buses) == 1 and reading.level is None and reading.served > 0.99 * reading.given.get(bus, 0.0)
        flow = self.readings.amount(reading.served, carrier) if is_load else flow
        if reading.is_short:
            short = self.readings.amount(reading.unserved, carrier if len(buses) == 1 else "")
            return QCoreApplication.translate("Diagram", "{} unserved").format(short)
        if reading.running == 0:
            return QCoreApplication.translate("Diagram", "stopped")
        if reading.running:
            return QCoreApplication.translate("Diagram", "{} on · {}").format(reading.running, flow)
        if reading.level is not None:
            return f"{100 * reading.level:.0f} %" + ("" if reading.is_idle else f" · {flow}")
        if is_load or not any(reading.gives_to(other) and reading.takes_from(other) for other in buses):
            return flow
        given, taken = sum(reading.given.values()), sum(reading.taken.values())
        if len(buses) == 1 and taken > 2 * given:
            return QCoreApplication.translate("Diagram", "{} taken").format(self.readings.amount(taken, carrier))
        return QCoreApplication.translate("Diagram", "{} out").format(self.readings.amount(given, carrier))


def diagram_size(project: Project) -> QSizeF:
    """At 100 %, in pixels."""
    return _page(geometry_of(project)).size()


def paint_diagram(painter: QPainter, target: QRectF, project: Project, result: Result | None = None) -> None:
    """In light colours, fitted and centred in `target`, with the period's energy if there is a result."""
    paint_fitted(painter, target, Drawing(project, readings_of(result) if result else None), PRINT)


def paint_fitted(painter: QPainter, target: QRectF, drawing: Drawing, inks: Inks) -> None:
    bounds = _page(drawing.geometry)
    scale = min(target.width() / bounds.width(), target.height() / bounds.height())
    painter.save()
    painter.fillRect(target, QColor(inks.paper))
    painter.translate(target.center())
    painter.scale(scale, scale)
    painter.translate(-bounds.center())
    paint(painter, drawing, inks)
    painter.setPen(QColor(inks.accent))
    paint_text(
        painter, drawing.caption, bounds.left() + _MARGIN, bounds.bottom() - _MARGIN, bounds.width(), centred=False
    )
    painter.restore()


def _page(geometry: Geometry) -> QRectF:
    """With a line for the caption."""
    return rectangle(geometry.bounds().grown(_MARGIN)).adjusted(0, 0, 0, LINE + 2)


def paint(painter: QPainter, drawing: Drawing, inks: Inks) -> None:
    """In the diagram's own coordinates."""
    painter.save()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    _Draughtsman(painter, drawing, inks).draw()
    painter.restore()


def rectangle(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


def paint_halo(painter: QPainter, box: Box, colour: str, inks: Inks) -> None:
    painter.setPen(QPen(QColor(colour), 1.3))
    painter.setBrush(inks.faded(colour, 0.16))
    painter.drawRoundedRect(rectangle(box), 4, 4)


class _Draughtsman:
    def __init__(self, painter: QPainter, drawing: Drawing, inks: Inks) -> None:
        self.painter, self.drawing, self.inks = painter, drawing, inks
        self.geometry, self.components = drawing.geometry, drawing.project.components

    def draw(self) -> None:
        geometry, colours = self.geometry, component_colours(self.drawing.project)
        for id_ in geometry.positions:
            if (note := self.drawing.note(id_)) and note.tone == "bad":
                paint_halo(self.painter, geometry.part(id_).box.grown(4), self.inks.error, self.inks)
        for id_ in self.drawing.selection:
            if id_ in geometry.positions:
                paint_halo(self.painter, geometry.part(id_).box.grown(2), self.inks.accent, self.inks)
        for wire in geometry.wires:
            self._wire(wire)
        for connector in sorted(geometry.connectors, key=lambda one: self.components[one.component].enabled):
            self._connector(connector, geometry.letter_of(connector))
        for id_, bar in geometry.bars.items():
            carrier = self.drawing.carriers[id_]
            ink = self._ink(id_, self.inks.of_carrier(carrier))
            paint_bar(self.painter, rectangle(bar.box), carrier, ink, QColor(self.inks.paper))
        # Faint junctions first, so that none hides one that is in use.
        for wire in sorted(geometry.wires, key=lambda wire: self.components[wire.component].enabled):
            self._wire_end(wire)
        for id_ in geometry.symbols:
            self._symbol(id_, colours[id_])
        for id_, box in geometry.label_room.items():
            self._label(id_, box)
        for id_, severity in self.drawing.severities.items():
            if id_ in geometry.positions:
                box, label = geometry.part(id_).box, geometry.part(id_).label
                self._badge(QPointF(box.left if label.left > box.right else box.right + 1, box.top + 2), severity)

    def _ink(self, id_: str, colour: str, strength: float = 1.0) -> QColor:
        return self.inks.faded(colour, strength * (_OUT_OF_USE if self.drawing.is_faint(id_) else 1.0))

    def _wire_ink(self, wire: Wire) -> QColor:
        carrier = self.drawing.carriers.get(wire.end.bus)
        return self._ink(wire.component, self.inks.of_carrier(carrier) if carrier else self.inks.muted)

    def _wire(self, wire: Wire) -> None:
        line = QPolygonF([QPointF(*point) for point in wire.points])
        carrier = self.drawing.carriers.get(wire.end.bus, AC)
        pen = QPen(self._wire_ink(wire), 3.6 if carrier == DC else 1.6, c=Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        if carrier == SHAFT:
            pen.setWidthF(3.6)
        elif carrier not in (AC, DC):
            pen.setDashPattern([3.0, 1.5] if carrier == HYDROGEN else [1.0, 1.0])
        self.painter.setPen(pen)
        self.painter.drawPolyline(line)
        if carrier == DC:
            pen.setColor(QColor(self.inks.paper))
            pen.setWidthF(1.4)
            self.painter.setPen(pen)
            self.painter.drawPolyline(line)

    def _wire_end(self, wire: Wire) -> None:
        """A junction, or an open ring while it is loose; a grip while it is selected; and the flow's arrows."""
        painter, tap, ink = self.painter, QPointF(*wire.points[-1]), self._wire_ink(wire)
        gripped = wire.component in self.drawing.selection
        if gripped or not wire.end.bus:
            painter.setPen(QPen(QColor(self.inks.accent) if gripped else ink, 1.6))
            painter.setBrush(QColor(self.inks.paper))
            painter.drawEllipse(tap, 4.5, 4.5)
        elif len(wire.points) > 1 and wire.points[-2][0] == tap.x():
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ink)
            painter.drawEllipse(tap, 4.2, 4.2)
        reading = self.drawing.reading(wire.component)
        if reading is None or len(wire.points) < 2:
            return
        ways = [way for way, flows in ((-1, reading.takes_from), (1, reading.gives_to)) if flows(wire.end.bus)]
        start, end = max(pairwise(wire.points), key=lambda leg: min(dist(*leg), STUB))
        length = dist(start, end)
        along = QPointF(end[0] - start[0], end[1] - start[1]) / length
        across = QPointF(-along.y(), along.x()) * 4.6
        for way in ways:
            middle = QPointF(*start) + along * (min(length / 2, 17) + (4.6 * way if len(ways) > 1 else 0))
            tip = along * 4 * way
            arrow = QPainterPath(middle + tip)
            arrow.lineTo(middle - tip + across)
            arrow.lineTo(middle - tip - across)
            painter.fillPath(arrow, ink)

    def _connector(self, connector: Connector, letter: str) -> None:
        painter = self.painter
        ink = self._ink(connector.component, self.inks.of_carrier(self.drawing.carriers[connector.end.bus]))
        painter.setPen(QPen(ink, 1.1))
        painter.setBrush(QColor(self.inks.paper))
        for (foot, tag), box in zip((connector.at_symbol, connector.at_bus), connector.boxes(), strict=True):
            painter.drawLine(QPointF(*foot), QPointF(*tag))
            painter.drawEllipse(rectangle(box))
            painter.save()
            painter.translate(*tag)
            painter.scale(0.78, 0.78)
            paint_text(painter, letter, -8, 4.3, 16, centred=True, bold=True)
            painter.restore()

    def _glyph(self, id_: str, component: Component) -> Glyph:
        ends = bus_fields(component).items()
        at_ends = tuple(self.drawing.carriers.get(getattr(component, name), spec.carriers[0]) for name, spec in ends)
        return Glyph(component.symbol, self.geometry.symbols[id_].exits, at_ends, initials(component.title))

    def _symbol(self, id_: str, colour: str) -> None:
        reading, readings = self.drawing.reading(id_), self.drawing.readings
        strength, level = 0.42 if self.drawing.tinted else 0.0, None
        if reading is not None and readings is not None and readings.at_step and self.geometry.symbols[id_].exits:
            strength = 0.0 if reading.is_idle or reading.level is not None else 0.6
            level = None if reading.level is None else (reading.level, self.inks.faded(colour, 0.6))
        self.painter.save()
        self.painter.translate(*self.geometry.positions[id_])
        glyph = self._glyph(id_, self.components[id_])
        paint_symbol(self.painter, glyph, self._ink(id_, self.inks.ink), self._ink(id_, colour, strength), level)
        self.painter.restore()

    def _label(self, id_: str, box: Box) -> None:
        reading, symbol = self.drawing.reading(id_), self.geometry.symbols.get(id_)
        name, rating, state = self.drawing.lines(id_)
        note = self.drawing.note(id_)
        is_bad = note.tone == "bad" if note else reading and reading.is_short
        state_colour = self.inks.error if is_bad else self.inks.accent
        lines = [(name, self.inks.ink, True), (rating, self.inks.muted, False)]
        if box.height > 2.5 * LINE:
            lines.append((state, state_colour if reading or note else self.inks.muted, bool(reading or note)))
        elif note:
            lines[-1] = (state, state_colour, True)
        centred = symbol is not None and symbol.label_side != RIGHT
        for number, (text, colour, bold) in enumerate(lines):
            # Faint lettering needs more ink than a faint line does to stay legible.
            self.painter.setPen(self.inks.faded(colour, 0.55 if self.drawing.is_faint(id_) else 1.0))
            paint_text(
                self.painter, text, box.left, box.top + number * LINE + 11, box.width, centred=centred, bold=bold
            )

    def _badge(self, at: QPointF, severity: str) -> None:
        """A disc with a cross for an error, a triangle with an exclamation mark for a warning."""
        painter, paper = self.painter, QColor(self.inks.paper)
        painter.save()
        painter.translate(at)
        painter.setPen(QPen(paper, 1.2))
        painter.setBrush(QColor(self.inks.error if severity == "error" else self.inks.warning))
        if severity == "error":
            painter.drawEllipse(QPointF(), 7.5, 7.5)
            strokes = ((-2.8, -2.8, 2.8, 2.8), (-2.8, 2.8, 2.8, -2.8))
        else:
            painter.drawPolygon([QPointF(0, -9), QPointF(9, 6.5), QPointF(-9, 6.5)])
            strokes = ((0, -3.2, 0, 0.8), (0, 3.6, 0, 3.7))
        painter.setPen(QPen(paper, 1.7, c=Qt.PenCapStyle.RoundCap))
        for x, y, far_x, far_y in strokes:
            painter.drawLine(QPointF(x, y), QPointF(far_x, far_y))
        painter.restore()
