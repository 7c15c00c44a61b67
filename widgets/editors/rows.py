"""The editor of any `Rows` field. A column of day values or curves is edited below the table, with its plot."""

import re
from typing import Any

from PySide6.QtCore import QItemSelectionModel, QLocale, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QPushButton, QSplitter, QVBoxLayout, QWidget

from ...engine.core.declaration import Rows
from ...engine.core.errors import InputError
from ...engine.core.fields import Curve, Modes, Number, Numbers, Selection
from ...engine.model.calendar import HourOfDay
from ...engine.model.project import Project
from .numbers import Editor, NumbersEditor, numbers_editor, pasted_block
from .pasting import along, cells_of, decimal_mark_of, heading_unit, plain_number, values_of
from .row_cells import RowDelegate
from .row_model import Mistyped, Row, RowModel, cell_value
from .shown_units import shown_number_field
from .summary import has_editor
from .table import Table

_WIDEST_COLUMN_PX = 240


class RowsEditor(Editor):
    def __init__(self, field: Rows, project: Project) -> None:
        super().__init__()
        self.field, self.model = field, RowModel(field, project)
        self.table = Table(self.model)
        self.table.setItemDelegate(RowDelegate(self.model, self.table))
        self.table.setEditTriggers(self.table.editTriggers() | Table.EditTrigger.SelectedClicked)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.buttons: dict[str, QPushButton] = {}
        self.splitter.addWidget(self._table_with_buttons())
        self._loading = False
        self._detail_name, self.detail = "", None
        for name, column in self.model.columns:
            if isinstance(column, Curve | Numbers) and self.detail is None:
                self._detail_name, self.detail = name, numbers_editor(column, project.economics.currency)
                self.detail.changed.connect(self._take_detail)
                self.detail.paste_wanted.connect(self.paste_wanted)
                self.splitter.addWidget(self.detail)
                self.splitter.setSizes([170, 330])
        column_layout = QVBoxLayout(self)
        column_layout.setContentsMargins(0, 0, 0, 0)
        column_layout.addWidget(self.splitter)
        self.setFocusProxy(self.table)
        self.model.changed.connect(self.changed)
        self.table.paste_wanted.connect(self.paste_wanted)
        self.table.delete_wanted.connect(self.remove_rows)
        self.table.selectionModel().currentRowChanged.connect(self._show_row)
        self.all_columns = QCheckBox(self.tr("All colu&mns"))
        self.button_column.addWidget(self.all_columns)
        self.all_columns.setVisible(any(column.folded for _, column in self.model.columns))
        self.all_columns.toggled.connect(self._fold_columns)
        self.model.changed.connect(self._fold_columns)
        self.model.modelReset.connect(self._fold_columns)
        self._fold_columns()

    @property
    def row(self) -> int:
        """The current one, or -1."""
        return self.table.currentIndex().row()

    def value(self) -> Any:
        return tuple(self.model.declared(row) for row in range(len(self.model.rows)))

    def set_value(self, value: Any) -> None:
        self._fill([row.values() for row in value or ()], 0)

    def showEvent(self, event: QShowEvent) -> None:
        self._fit_columns()

    def _fold_columns(self, *_: object) -> None:
        """A column that is seldom needed is shown once it holds something."""
        was_hidden = self.table.horizontalHeader().hiddenSectionCount()
        for number, (name, column) in enumerate(self.model.columns):
            is_empty = all(row.get(name) in (None, "") for row in self.model.rows)
            self.table.setColumnHidden(number, column.folded and is_empty and not self.all_columns.isChecked())
        if self.isVisible() and was_hidden != self.table.horizontalHeader().hiddenSectionCount():
            self._fit_columns()

    def _fit_columns(self) -> None:
        """Columns share the width evenly, unless that would cut their headings or cells: then the table scrolls."""
        header = self.table.horizontalHeader()
        needed = {
            n: max(header.sectionSizeHint(n), min(self.table.sizeHintForColumn(n) + 8, _WIDEST_COLUMN_PX))
            for n in range(self.model.columnCount())
            if not self.table.isColumnHidden(n)
        }
        stretching = all(header.sectionResizeMode(n) == QHeaderView.ResizeMode.Stretch for n in needed)
        if stretching and max(needed.values()) * len(needed) > self.table.viewport().width():
            header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
            spare = max(self.table.viewport().width() - sum(needed.values()), 0) // len(needed)
            for section, width in needed.items():
                header.resizeSection(section, width + spare)
            header.setStretchLastSection(True)

    def commit(self) -> None:
        super().commit()
        if self.detail is not None:
            self.detail.commit()

    def copy(self) -> None:
        """Where rows hold lists of numbers, it is those of the current row that a spreadsheet is wanted for."""
        if self.detail is None:
            super().copy()
        else:
            self.detail.copy()

    def add_row(self, values: Row | None = None) -> None:
        self._fill([*self.model.rows, self.model.new_row() | (values or {})], len(self.model.rows))

    def duplicate_row(self) -> None:
        rows = self.model.rows
        self._fill([*rows[: self.row + 1], *rows[self.row :]], self.row + 1)

    def remove_rows(self) -> None:
        chosen = self.table.selected_rows() or [self.row]
        self._fill([row for place, row in enumerate(self.model.rows) if place not in chosen], chosen[0])

    def move_row(self, step: int) -> None:
        rows = list(self.model.rows)
        rows.insert(self.row + step, rows.pop(self.row))
        self._fill(rows, self.row + step)

    def paste(self, text: str, decimal_mark: str = "", *, whole: bool = False) -> str:
        cells = (
            cells_of(text) if "\t" in text or ";" in text else [[line] for line in text.splitlines() if line.strip()]
        )
        if not cells:
            raise InputError(self.tr("The clipboard holds no text. Copy the cells in your spreadsheet first."))
        in_cells = (
            not whole
            and self.table.hasFocus()
            and not has_editor(self.model.columns[self.table.currentIndex().column()][1])
        )
        if self.detail is None or in_cells:
            return self._paste_cells(cells, decimal_mark, whole=whole)
        return self._paste_lists(text, decimal_mark, whole=whole)

    def _paste_lists(self, text: str, decimal_mark: str, *, whole: bool) -> str:
        """One list goes into the current row. Several become a row each, for the months or modes that head them."""
        assert self.detail is not None
        field = self.detail.field
        block = along(pasted_block(text, decimal_mark), field.lengths) if isinstance(field, Numbers) else None
        if block is None or isinstance(field, Curve) or len(block.columns) == 1:
            if not self.model.rows:
                self.add_row()
            return self.detail.paste(text, decimal_mark, whole=whole)
        rows, notes = [], []
        for column in block.columns:
            values, note = values_of(column, field.item)
            try:
                rows.append(
                    self.model.new_row() | self._implied(column.heading) | {self._detail_name: field.parse(values)}
                )
            except InputError as refused:
                raise InputError(f"{column.heading or self.tr('List {}').format(len(rows) + 1)}: {refused}") from None
            notes.append(note)
        self._fill([*self.model.rows, *rows], len(self.model.rows))
        done = self.tr("Added {} rows. Check when each applies.").format(len(rows))
        return " ".join(dict.fromkeys(filter(None, (done, *notes))))

    def _implied(self, heading: str) -> Row:
        text = re.sub(r"\s*[(\[].*", "", heading)
        text = {"weekday": "Mon-Fri", "weekend": "Sat-Sun"}.get(text.casefold().removesuffix("s"), text)
        for name, field in self.model.columns:
            if text and isinstance(field, Selection | Modes):
                value = cell_value(field, text, self.model.project)
                known = isinstance(field, Selection) or set(value) <= set(self.model.project.calendar.modes)
                if known and not isinstance(value, Mistyped):
                    return {name: value}
        return {}

    def _named_columns(self, headings: list[str]) -> dict[int, int]:
        """Of the table, by the clipboard's column; empty if this is no row of headings."""
        names = {
            key.casefold(): place
            for place, (name, field) in enumerate(self.model.columns)
            for key in (name, field.label)
        }
        words = {place: re.sub(r"\s*[(\[].*", "", text).casefold() for place, text in enumerate(headings) if text}
        found = {place: names[word] for place, word in words.items() if word in names}
        return found if 2 * len(found) >= len(words) else {}

    def _paste_cells(self, cells: list[list[str]], decimal_mark: str, *, whole: bool) -> str:
        current, columns, notes = self.table.currentIndex(), self.model.columns, []
        headings = [""] * len(cells[0])
        if targets := self._named_columns(cells[0]):
            skipped = [text for place, text in enumerate(cells[0]) if text and place not in targets]
            notes += [self.tr("Left out: {}.").format(", ".join(skipped))] if skipped else []
            headings, cells, whole = cells[0], cells[1:], True
        else:
            first = 0 if whole else max(current.column(), 0)
            if first + len(cells[0]) > len(columns):
                message = self.tr("The clipboard has {} columns, and there is room for {}: {}.")
                labels = ", ".join(field.label for _, field in columns[first:])
                raise InputError(message.format(len(cells[0]), len(columns) - first, labels))
            targets = {place: first + place for place in range(len(cells[0]))}
        targets = {place: column for place, column in targets.items() if not has_editor(columns[column][1])}
        if not cells:
            raise InputError(self.tr("The clipboard holds headings, but no rows."))
        numbers = [line[place] for line in cells for place in targets if isinstance(columns[targets[place]][1], Number)]
        mark = decimal_mark or decimal_mark_of(numbers, QLocale.system().decimalPoint())
        rows = [dict(row) for row in self.model.rows]
        start = len(rows) if whole else max(current.row(), 0)
        rows += (self.model.new_row() for _ in range(start + len(cells) - len(rows)))
        for row, line in zip(rows[start:], cells, strict=False):
            for place, column in targets.items():
                name, field = columns[column]
                text = line[place]
                if text and isinstance(field, Number) and not isinstance(field, HourOfDay):
                    text = plain_number(text, mark)
                    unit = shown_number_field(field, self.model.project.units).unit
                    text += "" if " " in text else f" {heading_unit(headings[place], unit)}"
                row[name] = cell_value(field, text, self.model.project) if text else self.model.kind.default(name)
        self._fill(rows, start)
        return " ".join([self.tr("Pasted into rows {} to {}.").format(start + 1, start + len(cells)), *notes])

    def _table_with_buttons(self) -> QWidget:
        holder = QWidget()
        self.button_column = buttons = QVBoxLayout()
        for name, text, command in (
            ("add", self.tr("&Add row"), lambda: self.add_row()),
            ("duplicate", self.tr("D&uplicate"), self.duplicate_row),
            ("remove", self.tr("&Remove"), self.remove_rows),
            ("up", self.tr("Move u&p"), lambda: self.move_row(-1)),
            ("down", self.tr("Move do&wn"), lambda: self.move_row(1)),
        ):
            self.buttons[name] = QPushButton(text, autoDefault=False)
            self.buttons[name].clicked.connect(command)
            buttons.addWidget(self.buttons[name])
        buttons.addStretch()
        row = QHBoxLayout(holder)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.table, 1)
        row.addLayout(buttons)
        return holder

    def _fill(self, rows: list[Row], current: int) -> None:
        column = max(self.table.currentIndex().column(), 0)
        self.model.fill(rows)
        index = self.model.index(min(current, len(rows) - 1), column)
        self.table.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._show_row()

    def _show_row(self) -> None:
        row, rows = self.row, self.model.rows
        for name, enabled in (
            ("duplicate", row >= 0),
            ("remove", row >= 0),
            ("up", row > 0),
            ("down", 0 <= row < len(rows) - 1),
        ):
            self.buttons[name].setEnabled(enabled)
        if self.detail is None:
            return
        values = [other[self._detail_name] for other in rows]
        if isinstance(self.detail, NumbersEditor):
            self.detail.plot.show_others(
                [value for place, value in enumerate(values) if place != row and type(value) is tuple]
            )
        value = values[row] if row >= 0 else None
        self._loading = True
        self.detail.set_value(value.draft if isinstance(value, Mistyped) else value)
        self._loading = False
        self.detail.setEnabled(row >= 0)

    def _take_detail(self) -> None:
        if self._loading or self.detail is None or self.row < 0:
            return
        try:
            value = self.detail.value()
        except InputError as refused:
            value = Mistyped(self.tr("Incomplete"), refused.message, self.detail.draft())
        self.model.put(self.row, self._detail_name, value)
