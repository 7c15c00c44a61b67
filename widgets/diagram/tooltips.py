"""What the pointer finds out about a component."""

from collections.abc import Iterable, Iterator
from html import escape

from PySide6.QtCore import QCoreApplication

from ...engine.core.problems import Problem
from ...engine.editing import bus_fields
from ...engine.views.in_units import rating_in_units
from ...engine.views.messages import with_labels
from ..plain import sentence, tooltip
from .drawing import Drawing
from .readings import Readings


def component_tooltip(drawing: Drawing, id_: str, problems: Iterable[Problem]) -> str:
    component = drawing.project.components[id_]
    lines = [" · ".join(filter(None, (component.title, rating_in_units(component, drawing.project.units))))]
    for connector in drawing.geometry.connectors:
        if connector.component == id_:
            label = component.fields()[connector.end.field].label
            lines.append(
                f"({drawing.geometry.letter_of(connector)}) {label}: {drawing.project.label(connector.end.bus)}"
            )
    if not component.enabled:
        lines.append(QCoreApplication.translate("Diagram", "Not in use"))
    elif note := drawing.note(id_):
        lines += [note.text, *note.detail]
    elif drawing.readings is not None and id_ in drawing.carriers:
        lines += _bus_lines(drawing, drawing.readings, id_)
    elif drawing.readings is not None:
        lines += _equipment_lines(drawing, drawing.readings, id_)
    for problem in problems:
        if problem.component == id_:
            field = component.fields().get(problem.field)
            message = with_labels(problem.message, drawing.project, component)
            text = f"{field.label}: {message}" if field else sentence(message)
            lines.append(f"{'✖' if problem.severity == 'error' else '⚠'} {text}")
    name = f'<b style="white-space: pre-wrap">{escape(drawing.project.label(id_))}</b><br>'
    return tooltip(*lines).replace("<qt>", f"<qt>{name}", 1)


def _bus_lines(drawing: Drawing, readings: Readings, bus: str) -> Iterator[str]:
    carrier = drawing.carriers[bus]
    known = {id_: reading for id_, reading in readings.by_component.items() if id_ in drawing.project.components}
    for id_, reading in known.items():
        if reading.gives_to(bus):
            amount = readings.amount(reading.given[bus], carrier)
            yield QCoreApplication.translate("Diagram", "From {}: {}").format(drawing.project.label(id_), amount)
    for id_, reading in known.items():
        if reading.takes_from(bus):
            amount = readings.amount(reading.taken[bus], carrier)
            yield QCoreApplication.translate("Diagram", "To {}: {}").format(drawing.project.label(id_), amount)


def _equipment_lines(drawing: Drawing, readings: Readings, id_: str) -> Iterator[str]:
    reading, component = drawing.reading(id_), drawing.project.components[id_]
    if reading is None:
        return
    for text, flows, counts in (
        (QCoreApplication.translate("Diagram", "From {}: {}"), reading.taken, reading.takes_from),
        (QCoreApplication.translate("Diagram", "To {}: {}"), reading.given, reading.gives_to),
    ):
        for bus in filter(counts, flows):
            yield text.format(drawing.project.label(bus), readings.amount(flows[bus], drawing.carriers.get(bus, "")))
    ends = [getattr(component, end) for end in bus_fields(component)]
    carrier = drawing.carriers.get(ends[0], "") if len(ends) == 1 else ""
    for text, value in (
        (QCoreApplication.translate("Diagram", "Lost: {}"), reading.loss),
        (QCoreApplication.translate("Diagram", "Curtailed: {}"), reading.curtailed),
        (QCoreApplication.translate("Diagram", "Dumped at minimum load: {}"), reading.dumped),
        (QCoreApplication.translate("Diagram", "Unserved: {}"), reading.unserved),
    ):
        if value > 1e-6:
            yield text.format(readings.amount(value, carrier))
    if reading.running is not None:
        yield QCoreApplication.translate("Diagram", "Sets running: {}").format(reading.running)
    if reading.level is not None:
        yield QCoreApplication.translate("Diagram", "Level at the end of the step: {:.0f} %").format(
            100 * reading.level
        )
