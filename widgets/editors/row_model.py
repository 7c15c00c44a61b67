"""The rows of a `Rows` field as a table: each cell is shown, typed and checked by its field's declaration."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QGuiApplication

from ...engine.core.declaration import Declared, Rows
from ...engine.core.errors import InputError, unknown_name
from ...engine.core.fields import BusReference, Choice, Field, Flag, Mode, Modes, Names, Number, Reference, Selection
from ...engine.core.quantities import CURRENCY, in_own_currency
from ...engine.editing import carriers
from ...engine.model.calendar import DayList, HourOfDay, clock_text
from ...engine.model.project import Project
from ..plain import tooltip
from .shown_units import shown_number_field, shown_value, stored_value
from .summary import has_editor, summary
from .table import NO_INDEX, Index, Role, error_tint, heading, in_range, number_text, typed_number

Row = dict[str, Any]


class Mistyped(NamedTuple):
    """Stands in a cell until it is mended."""

    text: str
    fault: str
    draft: Any = None
    """For a list or a curve: its cells as they were left."""


def options(field: Field, project: Project) -> list[tuple[Any, str]] | None:
    """The stored values that a field can take, with their labels; `None` if they are not a list."""
    match field:
        case Choice():
            return list(field.choices)
        case Flag():
            return [(True, "Yes"), (False, "No")]
        case Selection():
            return [(field.parse_item(name), name) for name in field.choices]
        case Mode() | Modes():
            return [(mode, mode) for mode in project.calendar.modes]
        case BusReference():
            return [
                (id_, project.label(id_)) for id_, carrier in carriers(project).items() if carrier in field.carriers
            ]
        case Reference():
            return [(id_, project.label(id_)) for id_, other in project.components.items() if other.suits(field)]
    return None


def cell_text(field: Field, value: Any, project: Project) -> str:
    """As it would be typed."""
    labels = dict(options(field, project) or ())
    if isinstance(value, Mistyped):
        return value.text
    if value is None:
        return ""
    if has_editor(field):
        return summary(field, value)
    if isinstance(field, HourOfDay):
        return clock_text(value, digits=2)
    if isinstance(field, Number):
        return number_text(field, shown_value(field, value, project.units))
    if isinstance(field, Names):
        return ", ".join(item.capitalize() if isinstance(field, Selection) else item for item in value)
    return " ".join(labels.get(value, str(value)).split())


def cell_value(field: Field, text: str, project: Project) -> Any:
    """The stored form of what was typed or pasted, or `Mistyped`."""
    text = text.strip().removeprefix("'")
    known = options(field, project) or []
    by_label = {label.casefold(): value for value, label in known} | {value: value for value, _ in known}
    try:
        if not text and field.optional:
            return None
        if isinstance(field, Number) and not isinstance(field, HourOfDay):
            price = in_own_currency(text, project.economics.currency) if field.unit.startswith(CURRENCY) else text
            shown = shown_number_field(field, project.units)
            return stored_value(field, in_range(shown, typed_number(shown, price)), project.units)
        if isinstance(field, Selection):
            return field.parse([item for part in text.split(",") if part.strip() for item in _spanned(field, part)])
        if isinstance(field, Modes):
            parts = [text] if text in by_label else [part.strip() for part in text.split(",") if part.strip()]
            return field.parse([by_label.get(part, by_label.get(part.casefold(), part)) for part in parts])
        return field.parse(by_label.get(text, by_label.get(text.casefold(), text)))
    except InputError as refused:
        return Mistyped(text, refused.message)


def _completed(field: Field, typed: str, project: Project) -> str:
    """The beginning of one choice, and of no other, stands for that choice."""
    labels, start = [label for _, label in options(field, project) or ()], typed.strip().casefold()
    fitting = [label for label in labels if label.casefold().startswith(start)]
    return fitting[0] if start and len(fitting) == 1 else typed


def _spanned(field: Selection, text: str) -> list[str]:
    """`Mon-Fri` and `Nov–Mar` are spans."""
    items = [field.parse_item(name) for name in field.choices]
    ends = [items.index(field.parse_item(end)) for end in text.replace("–", "-").replace("..", "-").split("-", 1)]
    return [items[(ends[0] + step) % len(items)] for step in range((ends[-1] - ends[0]) % len(items) + 1)]


class RowModel(QAbstractTableModel):
    changed = Signal()

    def __init__(self, field: Rows, project: Project) -> None:
        super().__init__()
        self.kind, self.project = field.row, project
        self.columns = list(field.row.fields().items())
        self.rows: list[Row] = []
        self.row_label = ""
        """The column that is repeated beside each row's number, while it is scrolled out of sight."""

    def fill(self, rows: Sequence[Row]) -> None:
        self.beginResetModel()
        self.rows = [dict(row) for row in rows]
        self.endResetModel()
        self.changed.emit()

    def put(self, row: int, name: str, value: Any) -> None:
        self.rows[row][name] = value
        self.dataChanged.emit(self.index(row, 0), self.index(row, len(self.columns) - 1))
        self.changed.emit()

    def new_row(self) -> Row:
        return {name: self.kind.default(name) for name, _ in self.columns}

    def declared(self, row: int) -> Declared:
        """Raises `InputError` for its first cell that is wrong."""
        for column, (_, field) in enumerate(self.columns):
            if fault := self.fault(row, column):
                raise InputError(self.tr("Row {}, {}: {}").format(row + 1, field.label, fault))
        return self.kind(**self.rows[row])

    def fault(self, row: int, column: int) -> str:
        name, field = self.columns[column]
        value = self.rows[row][name]
        if isinstance(value, Mistyped):
            return value.fault
        if isinstance(field, Mode | Modes | Reference):
            known = dict(options(field, self.project) or ())
            for item in filter(None, value if isinstance(field, Modes) else [value]):
                if item not in known:
                    return unknown_name(field.kind if isinstance(field, Reference) else "operating mode", item, known)
        return ""

    def rowCount(self, parent: Index = NO_INDEX) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = NO_INDEX) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        typed = not has_editor(self.columns[index.column()][1])
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if typed else super().flags(index)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            name = self.rows[section].get(self.row_label, "") if section < len(self.rows) else ""
            return f"{section + 1}  {str(name)[:30]}".rstrip() if role == Role.DisplayRole else None
        field = self.columns[section][1]
        if role == Role.DisplayRole:
            shown = shown_number_field(field, self.project.units) if isinstance(field, Number) else field
            return field.label if isinstance(field, HourOfDay) else heading(shown, self.project.economics.currency)
        return tooltip(field.help) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        (name, field), row = self.columns[index.column()], self.rows[index.row()]
        if role in (Role.DisplayRole, Role.EditRole, Role.ForegroundRole, Role.ToolTipRole):
            text = cell_text(field, row[name], self.project)
            if role == Role.ForegroundRole:
                counts = field.when is None or row[field.when[0]] in field.when[1]
                return None if text and counts else QGuiApplication.palette().placeholderText()
            if role == Role.ToolTipRole:
                return tooltip(text, self.fault(index.row(), index.column()) or field.help)
            return text or (self._placeholder(field) if role == Role.DisplayRole else "")
        return error_tint() if role == Role.BackgroundRole and self.fault(index.row(), index.column()) else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        """Text for `EditRole`; a stored value for `UserRole`."""
        name, field = self.columns[index.column()]
        if role == Role.UserRole:
            self.put(index.row(), name, field.parse(value))
        elif value != self.data(index, Role.EditRole):
            self.put(index.row(), name, cell_value(field, _completed(field, value, self.project), self.project))
        return True

    def _placeholder(self, field: Field) -> str:
        return self.tr("All") if isinstance(field, Selection | Modes | DayList) else "–"
