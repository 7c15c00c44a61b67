"""The diagram as the window embeds it: palette, canvas, commands and keys."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QToolTip, QVBoxLayout, QWidget

from ...engine.components.common.bus import Bus
from ...engine.core.overlay import Overlay
from ...engine.core.problems import Problem
from ...engine.editing import bus_fields, connection_refusal
from ...engine.model.component import Component
from ...engine.model.project import Project
from ...engine.run.result import Result
from ..exporting import Picture, add_export_actions
from ..icons import set_icon
from ..plain import menu_text
from . import edits
from .canvas import Canvas
from .clipboard import copied_components, copy_components, holds_components
from .drawing import Drawing, diagram_size, paint_fitted
from .gestures import Outcome, addition, connection, named
from .layers import LayerChooser
from .nodes import GRID
from .palette import ROW_PX, Palette
from .readings import readings_of
from .style import PRINT
from .tooltips import component_tooltip

_Key, _Standard = Qt.Key, QKeySequence.StandardKey
_ARROWS = {_Key.Key_Left: (-1, 0), _Key.Key_Right: (1, 0), _Key.Key_Up: (0, -1), _Key.Key_Down: (0, 1)}
_ZOOM_STEP = 1.25
_LEGIBLE_SCALE = 0.65


class DiagramView(QWidget):
    """Shows an immutable project and emits a new one for each edit, which it shows once it is handed back."""

    edited = Signal(object, str)
    """The new project, and what was done."""
    selection_changed = Signal(list)
    refused = Signal(str)
    activated = Signal(str)
    """A component was double-clicked, or Enter was pressed on it."""
    reading_changed = Signal()
    """It shows another result, or another step."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.canvas, self.parts = Canvas(self), Palette(self)
        self.layers = LayerChooser(self)
        self.layers.hide()
        self.enlarge_button = QToolButton(self, autoRaise=True)
        """Offered where the whole diagram is too small to read. The window acts on it."""
        self.enlarge_button.setCheckable(True)
        self.enlarge_button.hide()
        self.enlarge_button.setText(self.tr("Enlarge"))
        self.enlarge_button.setToolTip(self.tr("Give the diagram the whole window, or take it back (Ctrl+4)"))
        self.canvas.fitted.connect(self._offer_to_enlarge)
        self._result: Result | None = None
        self._step = -1
        self._problems: tuple[Problem, ...] = ()
        self._selection: list[str] = []
        self._lay_out()
        self.setFocusProxy(self.canvas)
        self.canvas.setAccessibleName(self.tr("Single-line diagram"))
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._open_menu)
        self.canvas.installEventFilter(self)
        self.canvas.finished.connect(self._conclude)
        self.canvas.refused.connect(self.refused)
        self.canvas.activated.connect(self.activated)
        self.parts.carried.connect(self._carry)
        self.parts.let_go.connect(self.canvas.let_go)
        self.parts.cancelled.connect(self.canvas.cancel)
        self.parts.chosen.connect(self._add)

    @property
    def project(self) -> Project:
        return self.canvas.drawing.project

    @property
    def result(self) -> Result | None:
        return self._result

    @property
    def step(self) -> int:
        return self._step

    def set_project(self, project: Project) -> None:
        """As it is to be shown: with the current scenario applied."""
        self.layers.setVisible(any(isinstance(part, Bus) and part.voltage_v for part in project.components.values()))
        self.parts.set_vessel(project.about.application == "vessel")
        self._redraw(project=project, selection=[id_ for id_ in self._selection if id_ in project.components])

    def show_overlay(self, overlay: Overlay | None) -> None:
        """Its notes replace the flows in the labels, until `None` is given."""
        self._redraw(overlay=overlay)

    def set_result(self, result: Result | None) -> None:
        self._result = result
        self.set_cursor(self._step)

    def set_cursor(self, step: int) -> None:
        """The step to show, or -1 for the period's energy."""
        self._step = step
        self._redraw(readings=readings_of(self._result, step) if self._result else None)
        self.reading_changed.emit()

    def set_problems(self, problems: Iterable[Problem]) -> None:
        self._problems = tuple(problems)
        errors_last = sorted(self._problems, key=lambda problem: problem.severity == "error")
        self._redraw(severities={problem.component: problem.severity for problem in errors_last})

    def set_selection(self, ids: Iterable[str]) -> None:
        before, self._selection = self.selection(), list(ids)
        self.set_project(self.project)
        if self.selection() != before and len(self._selection) == 1:
            self.canvas.reveal(self._selection[0])

    def selection(self) -> list[str]:
        return list(self.canvas.drawing.selection)

    def select_all(self) -> None:
        self._select(list(self.project.components))

    def copy(self) -> None:
        if self.selection():
            copy_components(self.project, self.selection())

    def cut(self) -> None:
        self.copy()
        self.delete()

    def can_paste(self) -> bool:
        return holds_components()

    def paste(self) -> None:
        """Equipment goes on the selected bus, if there is one, and otherwise on the bus that it came from."""
        if self.can_paste():
            self.canvas.attempt(lambda: self._pasted(copied_components(), self.tr("Paste {}"), self._selected_bus()))

    def duplicate(self) -> None:
        components = {id_: self.project.components[id_] for id_ in self.selection()}
        if components:
            copied = Project(components=components, layout=self.canvas.drawing.geometry.positions)
            self.canvas.attempt(lambda: self._pasted(copied, self.tr("Duplicate {}"), ""))

    def delete(self) -> None:
        if ids := self.selection():
            description = self.tr("Delete {}").format(named(self.project, ids))
            self._conclude(Outcome(edits.removed(self.project, ids), description, []))

    def tidy(self) -> None:
        """Forget the positions, so that the diagram arranges itself again."""
        if self.project.layout:
            self._conclude(Outcome(replace(self.project, layout={}), self.tr("Tidy the diagram")))
        self.fit()

    def fit(self) -> None:
        self.canvas.fit()

    def zoom_in(self) -> None:
        self.canvas.zoom(_ZOOM_STEP)

    def zoom_out(self) -> None:
        self.canvas.zoom(1 / _ZOOM_STEP)

    def picture(self) -> Picture:
        """The whole diagram in light colours, without the marks of selection and problems."""
        drawing = Drawing(self.project, self.canvas.drawing.readings, overlay=self.canvas.drawing.overlay)
        return Picture(diagram_size(self.project), partial(paint_fitted, drawing=drawing, inks=PRINT))

    def tooltip_of(self, id_: str) -> str:
        return component_tooltip(self.canvas.drawing, id_, self._problems)

    def context_menu(self) -> QMenu:
        menu, ids = QMenu(self), self.selection()
        if len(ids) == 1:
            self._add_connections(menu, ids[0])
        for text, command, keys, enabled in (
            (self.tr("Cu&t"), self.cut, _Standard.Cut, bool(ids)),
            (self.tr("&Copy"), self.copy, _Standard.Copy, bool(ids)),
            (self.tr("&Paste"), self.paste, _Standard.Paste, self.can_paste()),
            (self.tr("D&uplicate"), self.duplicate, "Ctrl+D", bool(ids)),
            (self.tr("&Delete"), self.delete, _Standard.Delete, bool(ids)),
            (self.tr("Select &all"), self.select_all, _Standard.SelectAll, True),
            (self.tr("&Fit in view"), self.fit, "0", True),
            (self.tr("Tid&y up"), self.tidy, "", bool(self.project.layout)),
        ):
            if command == self.select_all:
                menu.addSeparator()
            shortcut = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
            menu.addAction(f"{text}\t{shortcut}", command).setEnabled(enabled)
        menu.addSeparator()
        add_export_actions(menu, self.picture, self.tr("Diagram"), self)
        return menu

    def sizeHint(self) -> QSize:
        return QSize(800, 300)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            id_ = "" if self.canvas.gesture else self.canvas.component_at(self.canvas.place_at(event.pos()))
            QToolTip.showText(event.globalPos(), self.tooltip_of(id_) if id_ else "", self.canvas)
            return True
        if (
            isinstance(event, QKeyEvent)
            and event.type() != QEvent.Type.KeyRelease
            and (command := self._command(event))
        ):
            if event.type() == QEvent.Type.KeyPress:
                command()
            event.accept()
            return True
        return False

    def _lay_out(self) -> None:
        strip = QHBoxLayout()
        strip.setContentsMargins(4, 1, 4, 1)
        strip.addWidget(self.parts, 1)
        strip.addWidget(self.layers)
        strip.addWidget(self.enlarge_button, 0, Qt.AlignmentFlag.AlignVCenter)
        for name, text, command in (
            ("zoom-out", self.tr("Zoom out (−)"), self.zoom_out),
            ("zoom-in", self.tr("Zoom in (+)"), self.zoom_in),
            ("fit", self.tr("Fit in view (0)"), self.fit),
            ("more", self.tr("Tidy up, export and more"), self._open_menu_at_corner),
        ):
            button = QToolButton(self, autoRaise=True)
            button.setToolTip(text)
            button.setAccessibleName(text)
            set_icon(button, name)
            button.setFixedSize(ROW_PX - 4, ROW_PX)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(command)
            strip.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(strip)
        column.addWidget(self.canvas, 1)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)
        self.setMinimumSize(300, 120)

    def _offer_to_enlarge(self, scale: float) -> None:
        self.enlarge_button.setVisible(scale < _LEGIBLE_SCALE or self.enlarge_button.isChecked())

    def _redraw(self, **changes: object) -> None:
        self.canvas.show_drawing(replace(self.canvas.drawing, **changes))  # type: ignore[arg-type]

    def _conclude(self, outcome: Outcome) -> None:
        if outcome.project is not self.project:
            self.edited.emit(outcome.project, outcome.description)
        if outcome.selection is not None:
            self._select(outcome.selection)

    def _select(self, ids: Sequence[str]) -> None:
        if list(ids) != self._selection:
            self.set_selection(ids)
            self.selection_changed.emit(list(ids))

    def _selected_bus(self) -> str:
        ids = self.selection()
        return ids[0] if len(ids) == 1 and isinstance(self.project.components[ids[0]], Bus) else ""

    def _carry(self, component: Component, on_screen: QPoint) -> None:
        self.canvas.carry(component, self.canvas.mapFromGlobal(on_screen))

    def _add(self, component: Component) -> None:
        self.canvas.attempt(lambda: addition(self.project, component, None, self._selected_bus()))

    def _pasted(self, copied: Project, description: str, bus: str) -> Outcome:
        project, ids = edits.pasted(self.project, copied, bus)
        return Outcome(project, description.format(named(project, ids)), ids)

    def _add_connections(self, menu: QMenu, id_: str) -> None:
        project, component = self.project, self.project.components[id_]
        for end, field in bus_fields(component).items():
            buses = menu.addMenu(menu_text(field.label))
            for bus in self.canvas.drawing.carriers:
                edit = partial(connection, project, id_, end, bus)
                action = buses.addAction(menu_text(project.label(bus)), partial(self.canvas.attempt, edit))
                action.setCheckable(True)
                action.setChecked(getattr(component, end) == bus)
                action.setEnabled(connection_refusal(project, component, end, bus) is None)
            buses.setEnabled(not buses.isEmpty())
        menu.addSeparator()

    def _open_menu(self, pixel: QPoint) -> None:
        menu = self.context_menu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.canvas.mapToGlobal(pixel))

    def _open_menu_at_corner(self) -> None:
        self._open_menu(QPoint(self.canvas.width() - ROW_PX, 0))

    def _command(self, event: QKeyEvent) -> Callable[[], None] | None:
        standard = {_Standard.Copy: self.copy, _Standard.Cut: self.cut, _Standard.SelectAll: self.select_all}
        if event.matches(_Standard.Paste):
            return self.paste if self.can_paste() else None
        if found := next((command for keys, command in standard.items() if event.matches(keys)), None):
            return found
        key, ids = _Key(event.key()), self.selection()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and key not in (_Key.Key_Plus, _Key.Key_Minus):
            return self.duplicate if key == _Key.Key_D else None
        if key in _ARROWS:
            steps = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 2
            return partial(self._nudge, *(GRID * steps * along for along in _ARROWS[key]))
        if key in (_Key.Key_Return, _Key.Key_Enter) and ids:
            return partial(self.activated.emit, ids[0])
        commands: dict[Qt.Key, Callable[[], None]] = {
            _Key.Key_Delete: self.delete,
            _Key.Key_Backspace: self.delete,
            _Key.Key_Plus: self.zoom_in,
            _Key.Key_Equal: self.zoom_in,
            _Key.Key_Minus: self.zoom_out,
            _Key.Key_0: self.fit,
            _Key.Key_PageDown: partial(self._select_next, 1),
            _Key.Key_PageUp: partial(self._select_next, -1),
        }
        if self.canvas.gesture is not None:
            commands[_Key.Key_Escape] = self.canvas.cancel
        return commands.get(key)

    def _nudge(self, x: float, y: float) -> None:
        if ids := self.selection():
            description = self.tr("Move {}").format(named(self.project, ids))
            self._conclude(Outcome(edits.moved(self.project, ids, x, y), description))
        else:
            self.canvas.scroll_by(QPointF(-x, -y) * 4)

    def _select_next(self, step: int) -> None:
        """From left to right."""
        positions = self.canvas.drawing.geometry.positions
        order = sorted(positions, key=positions.__getitem__)[::step]
        if order:
            current = order.index(self.selection()[-1]) if self.selection() else -1
            self._select([order[(current + 1) % len(order)]])
