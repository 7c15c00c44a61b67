"""The project as a tree: settings, components by category, and scenarios."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetrics, QIcon, QPainter, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ..engine.components.kinds import kinds
from ..engine.core.display_units import Units
from ..engine.core.problems import Problem
from ..engine.model.component import Component
from ..engine.model.project import SECTIONS, Project
from ..engine.views.in_units import rating_in_units
from .block_icons import block_icon, kind_icon
from .chrome import slim_scroll_bar
from .colours import component_colours
from .icons import icon
from .plain import tooltip
from .theme import scaled_font, severity_colour

BLOCK, SCENARIO, HEADING = "block", "scenario", "heading"
_DETAIL = Qt.ItemDataRole.UserRole
_Index = QModelIndex | QPersistentModelIndex


class Key(NamedTuple):
    branch: str
    name: str | None


class Node(NamedTuple):
    key: Key
    label: str
    icon: QIcon
    detail: str = ""
    can_rename: bool = False
    is_muted: bool = False
    is_bold: bool = False
    hint: str = ""


class Showing(NamedTuple):
    project: Project
    scenario: str | None
    shown: Project
    """With the scenario applied."""


Branch = Callable[[Showing], Iterable[tuple[str, list[Node]]]]
"""Gives headings, each with its rows."""


class ProjectTree(QTreeWidget):
    """To list something new, such as studies, append to `branches` and listen to `chosen` and `renamed`."""

    selection_changed = Signal(list)
    """The ids of components and sections, after the user's own changes only."""
    chosen = Signal(object)
    """The `Key` of a selected row that is neither."""
    renamed = Signal(object, str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.branches: list[Branch] = [self._settings, self._components, self._scenarios]
        self._showing = Showing(Project(), None, Project())
        self._problems: Sequence[Problem] = ()
        self._items: dict[Key, QTreeWidgetItem] = {}
        self._nodes: dict[Key, Node] = {}
        self._looks: dict[str, tuple[Component, tuple[str, Units], str, QIcon]] = {}
        self._shape: list[tuple[str, list[Key]]] = []
        self.setHeaderHidden(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setIndentation(13)
        slim_scroll_bar(self)
        self.setIconSize(QSize(18, 18))
        self.setAccessibleName(self.tr("Project tree"))
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setItemDelegate(_RowDelegate(self))
        self.itemSelectionChanged.connect(self._selected)
        self.itemChanged.connect(self._edited)

    def item(self, key: Key) -> QTreeWidgetItem:
        return self._items[key]

    def selected_keys(self) -> list[Key]:
        return [key for key, item in self._items.items() if item.isSelected()]

    def set_project(self, project: Project, scenario: str | None = None, shown: Project | None = None) -> None:
        self._showing = Showing(project, scenario, shown or project.in_scenario(scenario))
        self._refresh()

    def set_problems(self, problems: Sequence[Problem]) -> None:
        if problems != self._problems:
            self._problems = problems
            self._refresh()

    def set_selection(self, keys: Iterable[Key]) -> None:
        wanted = [key for key in keys if key in self._items]
        if set(wanted) == set(self.selected_keys()):
            return
        with QSignalBlocker(self):
            self.clearSelection()
            if wanted:
                self.setCurrentItem(self._items[wanted[0]])
            for key in wanted:
                self._items[key].setSelected(True)

    def rename(self, key: Key) -> None:
        if self._nodes[key].can_rename:
            self.scrollToItem(self._items[key])
            self.editItem(self._items[key])

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._items:
            self._nodes = {}
            self._refresh()
        super().changeEvent(event)

    def _settings(self, showing: Showing) -> Iterator[tuple[str, list[Node]]]:
        shown = showing.shown
        yield self.tr("Settings"), [Node(Key(BLOCK, id_), shown.label(id_), block_icon(shown, id_)) for id_ in SECTIONS]

    def _components(self, showing: Showing) -> Iterator[tuple[str, list[Node]]]:
        shown, colours = showing.shown, component_colours(showing.shown)
        by_category: dict[str, list[Node]] = {kind.category: [] for kind in kinds().values()}
        for id_, part in shown.components.items():
            detail, picture = self._look_of(id_, part, colours[id_], shown.units)
            node = Node(Key(BLOCK, id_), shown.label(id_), picture, detail, True, not part.enabled, hint=part.title)
            by_category.setdefault(part.category, []).append(node)
        yield from ((category, nodes) for category, nodes in by_category.items() if nodes)

    def _look_of(self, id_: str, part: Component, colour: str, units: Units) -> tuple[str, QIcon]:
        """Remembered, since a rating may have to search a long series."""
        known = self._looks.get(id_)
        if known is None or known[0] is not part or known[1] != (colour, units):
            rating = rating_in_units(part, units) if part.enabled else self.tr("off")
            known = self._looks[id_] = (part, (colour, units), rating, kind_icon(part, colour))
        return known[2:]

    def _scenarios(self, showing: Showing) -> Iterator[tuple[str, list[Node]]]:
        project = showing.project
        nodes = [
            Node(
                Key(SCENARIO, name),
                self.tr("Base design") if name is None else name,
                icon("diagram" if name is None else "scenario"),
                self.tr("baseline") if project.scenarios and name == project.baseline else "",
                can_rename=name is not None,
                is_bold=name == showing.scenario,
                hint="" if name is None else project.scenarios[name].description,
            )
            for name in (None, *project.scenarios)
        ]
        yield self.tr("Scenarios"), nodes

    def _marked(self, node: Node, changed: set[str]) -> Node:
        if node.key.branch != BLOCK:
            return node
        if node.key.name in changed:
            node = node._replace(is_bold=True, hint=f"{node.hint}\n{self.tr('Changed in this scenario')}".strip())
        if problems := [problem for problem in self._problems if problem.component == node.key.name]:
            worst = min(problem.severity for problem in problems)
            hint = "\n".join([node.hint, *map(str, problems)]).strip()
            node = node._replace(icon=icon(worst, severity_colour(worst, self.palette())), hint=hint)
        return node

    def _refresh(self) -> None:
        project, scenario, _ = self._showing
        changed = (
            set() if scenario is None else {path.rpartition(".")[0] for path in project.scenarios[scenario].changes}
        )
        groups = [group for branch in self.branches for group in branch(self._showing)]
        shape = [(heading, [node.key for node in nodes]) for heading, nodes in groups]
        with QSignalBlocker(self):
            if shape != self._shape:
                self._rebuild(shape)
            for node in (self._marked(node, changed) for _, nodes in groups for node in nodes):
                if node != self._nodes.get(node.key):
                    self._nodes[node.key] = node
                    self._fill(self._items[node.key], node)

    def _rebuild(self, shape: list[tuple[str, list[Key]]]) -> None:
        selected, scrolled = self.selected_keys(), self.verticalScrollBar().value()
        closed = {key.name for key, item in self._items.items() if key.branch == HEADING and not item.isExpanded()}
        self._shape, self._items, self._nodes, self._looks = shape, {}, {}, {}
        self.clear()
        for heading, keys in shape:
            parent = self._items[Key(HEADING, heading)] = QTreeWidgetItem(self, [heading])
            parent.setFlags(Qt.ItemFlag.ItemIsEnabled)
            parent.setFont(0, scaled_font(self, 0.92, bold=True))
            self._items |= {key: QTreeWidgetItem(parent) for key in keys}
            parent.setExpanded(heading not in closed)
        for key in filter(self._items.__contains__, selected):
            self._items[key].setSelected(True)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _fill(self, item: QTreeWidgetItem, node: Node) -> None:
        item.setText(0, node.label)
        item.setIcon(0, node.icon)
        item.setData(0, _DETAIL, node.detail)
        item.setToolTip(0, tooltip(node.label, node.detail, node.hint))
        item.setFont(0, scaled_font(self, bold=node.is_bold))
        item.setForeground(0, self.palette().placeholderText() if node.is_muted else self.palette().text())
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        item.setFlags(flags | Qt.ItemFlag.ItemIsEditable if node.can_rename else flags)

    def _selected(self) -> None:
        keys = self.selected_keys()
        ids = [key.name for key in keys if key.branch == BLOCK]
        if len(keys) == 1 and not ids:
            self.chosen.emit(keys[0])
        else:
            self.selection_changed.emit(ids)

    def _edited(self, item: QTreeWidgetItem) -> None:
        key = next(key for key, other in self._items.items() if other is item)
        typed, label = item.text(0).strip(), self._nodes[key].label
        with QSignalBlocker(self):
            item.setText(0, label)
        if typed != label:
            # The answer may rebuild the tree, which must not happen while the item is being written.
            QTimer.singleShot(0, self, lambda: self.renamed.emit(key, typed))


class _RowDelegate(QStyledItemDelegate):
    """The name, and at the right its rating, where there is room for both."""

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(40, max(option.fontMetrics.height() + 4, 21))

    def initStyleOption(self, option: QStyleOptionViewItem, index: _Index) -> None:
        super().initStyleOption(option, index)
        if not index.parent().isValid():
            option.palette.setBrush(QPalette.ColorRole.Text, option.palette.placeholderText())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        super().paint(painter, option, index)
        detail, area = index.data(_DETAIL), option.rect.adjusted(0, 0, -6, 0)
        name_width = QFontMetrics(index.data(Qt.ItemDataRole.FontRole) or option.font).horizontalAdvance(index.data())
        font = scaled_font(option.widget, 0.9)
        if detail and name_width + QFontMetrics(font).horizontalAdvance(detail) + 34 <= area.width():
            selected = option.state & QStyle.StateFlag.State_Selected
            painter.save()
            painter.setFont(font)
            painter.setPen((option.palette.highlightedText() if selected else option.palette.placeholderText()).color())
            painter.drawText(area, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, detail)
            painter.restore()
