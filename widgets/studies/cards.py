"""One varied field, or one limit, as a small form of its own."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QMenu, QToolButton, QVBoxLayout, QWidget

from ...engine.core.declaration import Declared
from ...engine.core.display_units import DEGREES_APART
from ...engine.core.errors import InputError
from ...engine.core.fields import Choice, Flag, Number
from ...engine.core.quantities import parse_number
from ...engine.model.project import Project
from ...engine.model.studies.variables import Limit, Variable, Varied, tidy
from ...engine.studies.sensitivity import ends_of
from ...engine.studies.sweep import swept_values
from ...engine.views.studies.columns import field_column, figure_column, reworded
from ..chrome import icon_button
from ..editors.shown_units import shown_number_field, shown_value, stored_value
from ..plain import ProblemLabel, menu_text, plain_label, sentence
from ..properties.controls import LineEdit
from ..properties.wording import number_text, range_text
from ..theme import scaled_font
from .pickers import MenuBox, add_fields, add_figures
from .proposals import SYSTEM, Figures, catalogue_values, proposed_row

_ANY = Number("", "", minimum=-1e12)
_LONGEST_UNIT = 5


class Card(QWidget):
    offered = Signal(object)
    """The row as it should be, or `None` to remove it."""

    def __init__(self, labels: dict[str, str]) -> None:
        super().__init__()
        self.project = Project()
        self.row: Any = None
        self.picker = MenuBox(self.fill_picker)
        self.remove_button = icon_button("clear", self.tr("Remove"))
        self.remove_button.clicked.connect(lambda: self.offered.emit(None))
        self.note, self.problem = plain_label(muted=True, wrap=True), ProblemLabel()
        self.note.setFont(scaled_font(self.note, 0.92))
        self.top, self.grid = QHBoxLayout(), QGridLayout()
        self.top.setSpacing(0)
        self.top.addWidget(self.picker, 1)
        self.top.addWidget(self.remove_button)
        self.grid.setSpacing(2)
        self.edits, self.labels = dict[str, LineEdit](), {name: plain_label(muted=True) for name in labels}
        self._titles = labels
        for column, name in enumerate(labels):
            edit = self.edits[name] = LineEdit()
            edit.committed.connect(partial(self._typed, name))
            edit.abandoned.connect(self.refresh)
            self.labels[name].setFont(self.note.font())
            self.labels[name].setMinimumWidth(1)
            self.grid.addWidget(self.labels[name], 0, column)
            self.grid.addWidget(edit, 1, column)
            self.grid.setColumnStretch(column, 1)
        column_layout = QVBoxLayout(self)
        column_layout.setContentsMargins(6, 5, 4, 5)
        column_layout.setSpacing(2)
        column_layout.addLayout(self.top)
        column_layout.addLayout(self.grid)
        column_layout.addWidget(self.note)
        column_layout.addWidget(self.problem)
        self.setFocusProxy(self.picker)

    def fill_picker(self, menu: QMenu) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def parsed(self, name: str, text: str) -> Any:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(QPalette.ColorRole.Mid))
            painter.drawRoundedRect(self.rect().adjusted(0, 0, -1, -1), 3, 3)

    def show_numbers(self, field: Number, unit: str, names: Collection[str]) -> None:
        """Only these boxes are shown. `unit` is the stored one."""
        unit = self.project.units.plain(unit).unit
        for name, edit in self.edits.items():
            edit.setVisible(name in names)
            self.labels[name].setVisible(name in names)
            self.grid.setColumnStretch(list(self.edits).index(name), int(name in names))
            title = self._titles[name] + (f" ({unit})" if unit else "")
            # Three boxes side by side have no room for a long unit. The note below them gives it.
            is_cramped = len(names) > 2 and len(unit) > _LONGEST_UNIT
            self.labels[name].setText(self._titles[name] if is_cramped else title)
            edit.setAccessibleName(f"{self.picker.currentText()}, {title}")
            if name in names:
                value = getattr(self.row, name)
                values = value if isinstance(value, tuple) else (value,)
                edit.show_text("; ".join(self.text_of(field, name, one) for one in values))

    def text_of(self, field: Number, name: str, value: float | str | None) -> str:
        if isinstance(value, str):
            return value
        return number_text(field, shown_value(_in_box(field, name), value, self.project.units))

    def number_in(self, field: Number, name: str, text: str) -> float:
        """In its stored form, from what was typed in the project's units."""
        field, units = _in_box(field, name), self.project.units
        number = parse_number(text.strip(), shown_number_field(field, units).unit)
        return tidy(number / 100, 15) if field.percent and "%" not in text else stored_value(field, number, units)

    def _typed(self, name: str, text: str) -> None:
        try:
            row = self.row.replaced(**{name: self.parsed(name, text)})
        except InputError as refused:
            self.problem.report(f"{self._titles[name]} {refused.message}")
        else:
            self.offered.emit(row)
            self.refresh()


def _in_box(field: Number, name: str) -> Number:
    """A step in temperature is a difference."""
    return replace(field, unit=DEGREES_APART) if name == "step" and field.unit in ("°C", "degC") else field


class VariedCard(Card):
    def __init__(self) -> None:
        super().__init__(
            {"low": self.tr("From"), "high": self.tr("To"), "step": self.tr("Step"), "choices": self.tr("Values")}
        )
        self.taken: Collection[str] = ()
        self.spread: float | None = None
        self.is_searched = False
        self.words = MenuBox(self._fill_words)
        self.grid.addWidget(self.words, 2, 0, 1, 4)
        self.more_button = icon_button("more", self.tr("A list of values, catalogue sizes, further fields"))
        self.more_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more_button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        self.more_menu = QMenu(self)
        self.more_menu.aboutToShow.connect(self._fill_more)
        self.more_button.setMenu(self.more_menu)
        self.top.insertWidget(1, self.more_button)

    @property
    def _field(self) -> Any:
        return field_column(self.project, self.row.paths[0]).field if self.row.paths else None

    def fill_picker(self, menu: QMenu) -> None:
        def choose(path: str) -> None:
            self.offered.emit(proposed_row(type(self.row), self.project, path))

        add_fields(menu, self.project, choose, self.taken, numbers_only=not isinstance(self.row, Variable))

    def parsed(self, name: str, text: str) -> Any:
        if name == "choices":
            # As typed, or as pasted from a spreadsheet. A comma with no space after it belongs to its number.
            if not (parts := [part for part in re.split(r"[;\t\n]|,\s|\s+(?=[-+.\d])", text) if part.strip()]):
                raise InputError(self.tr("need at least one number."))
            return [self._within_bounds(part) for part in parts]
        if not text.strip():
            return None
        return self.number_in(self._field, name, text) if name == "step" else self._within_bounds(text)

    def refresh(self) -> None:
        row, field, project = self.row, self._field, self.project
        column = field_column(project, *row.paths[:1] or ("",))
        self.picker.show_text(column.label or self.tr("Choose a field"))
        self.more_button.setEnabled(field is not None)
        listed = getattr(row, "choices", ())
        names = ("choices",) if listed else ("low", "high", "step") if isinstance(row, Variable) else ("low", "high")
        self.show_numbers(field, column.unit, names if isinstance(field, Number) else ())
        self.words.setVisible(isinstance(field, Choice | Flag))
        self.words.show_text(", ".join(map(column.text, listed)))
        usual_step = self.tr("any") if self.is_searched else self.tr("a tenth")
        self.edits["step"].setPlaceholderText("1" if isinstance(field, Number) and field.whole else usual_step)
        for end in ("low", "high"):
            self.edits[end].setPlaceholderText("")
        notes = []
        try:
            row.field_in(project)
            notes.append(self.tr("Now {value}.").format(value=column.with_unit(project[row.paths[0]])))
            if isinstance(row, Variable):
                values = row.listed_in(project) if self.is_searched else swept_values(row, project)
                notes += [self.tr("Values to try: {count:,}.").format(count=len(values))] if values else []
            elif self.spread is not None:
                for name, value in zip(names, ends_of(row, project, self.spread), strict=True):
                    self.edits[name].setPlaceholderText(self.text_of(field, name, value))
            self.problem.report("")
        except InputError as refused:
            labels = {name: spec.label for name, spec in row.fields().items()}
            gone = self.tr("This field is no longer in the project. Choose another, or remove it.")
            is_gone = row.paths and field is None
            self.problem.report(gone if is_gone else sentence(reworded(refused.message, project, labels)))
        if others := [field_column(project, path).label for path in row.paths[1:]]:
            notes.append(self.tr("Together with {fields}.").format(fields="; ".join(others)))
        self.note.setText(" ".join(notes))
        self.note.setVisible(bool(notes))

    def _within_bounds(self, text: str) -> float:
        field = self._field
        value = self.number_in(field, "choices", text)
        is_converted = field.percent or self.project.units.plain(field.unit).changes_numbers
        if is_converted and not field.minimum <= value <= field.maximum:
            raise InputError(self.tr("must be {range}.").format(range=range_text(field, self.project)))
        return field.parse(value)

    def _offer(self, **changes: Any) -> None:
        self.offered.emit(self.row.replaced(**changes))

    def _fill_words(self, menu: QMenu) -> None:
        field, chosen = self._field, self.row.choices
        words = dict(field.choices) if isinstance(field, Choice) else {False: self.tr("no"), True: self.tr("yes")}
        for value, label in words.items():
            toggled = [other for other in words if (other in chosen) != (other == value)]
            action = menu.addAction(menu_text(label), partial(self._offer, choices=toggled))
            action.setCheckable(True)
            action.setChecked(value in chosen)
            action.setEnabled(bool(toggled))

    def _fill_more(self) -> None:
        menu, row, project = self.more_menu, self.row, self.project
        menu.clear()
        if isinstance(row, Variable) and isinstance(self._field, Number):
            proposed = proposed_row(Variable, project, row.paths[0]).replaced(paths=row.paths)
            menu.addAction(self.tr("A range about the present value"), partial(self.offered.emit, proposed))
            if not row.choices:
                menu.addAction(self.tr("A list of values"), partial(self._list, None))
            sizes = catalogue_values(project, row.paths[0])
            menu.addAction(self.tr("The catalogue's sizes"), partial(self._list, sizes)).setEnabled(bool(sizes))
            menu.addSeparator()
        together = QMenu(self.tr("Change together with"), menu)
        add_fields(together, project, lambda path: self._offer(paths=(*row.paths, path)), self.taken, like=row.paths[0])
        menu.addMenu(together)
        for path in row.paths[1:]:
            text = self.tr("No longer with {field}").format(field=field_column(project, path).label)
            menu.addAction(menu_text(text), partial(self._offer, paths=[own for own in row.paths if own != path]))

    def _list(self, values: list[Any] | None) -> None:
        ends = {self.row.low, self.project[self.row.paths[0]], self.row.high}
        values = values or sorted(end for end in ends if end is not None) or [0]
        self._offer(choices=values, low=None, high=None, step=None)


class LimitCard(Card):
    def __init__(self) -> None:
        super().__init__({"at_least": self.tr("At least"), "at_most": self.tr("At most")})
        self.figures: Figures = {}

    @property
    def _field(self) -> Number:
        column = figure_column(self.project, self.row.figure)
        return replace(_ANY, percent=column.scale != 1, unit="" if column.scale != 1 else column.unit)

    def fill_picker(self, menu: QMenu) -> None:
        add_figures(menu, self.project, self.figures, lambda key: self.offered.emit(proposed_limit(key, self.figures)))

    def parsed(self, name: str, text: str) -> Any:
        return self.number_in(self._field, name, text) if text.strip() else None

    def refresh(self) -> None:
        row, column = self.row, figure_column(self.project, self.row.figure)
        self.picker.show_text(column.label)
        self.show_numbers(self._field, column.unit, self.edits)
        present = _present(row.figure, self.figures)
        self.note.setText("" if present is None else self.tr("Now {value}.").format(value=column.with_unit(present)))
        if row.at_least is None and row.at_most is None:
            self.problem.report(self.tr("Give at least one bound, or it limits nothing."), "warning")
        else:
            crossed = row.at_least is not None and row.at_most is not None and row.at_least > row.at_most
            self.problem.report(self.tr("No value lies between these bounds.") if crossed else "")


def _present(key: str, figures: Figures) -> float | None:
    id_, _, name = key.rpartition(".")
    return figures.get(id_ or SYSTEM, {}).get(name)


def proposed_limit(key: str, figures: Figures) -> Declared:
    """No worse than now; and of what should not happen at all, none."""
    if re.search("unserved|failed", key):
        return Limit(figure=key, at_most=0)
    side = "at_least" if re.search("renewable|reserve_hours|efficiency|margin|health|hydrogen_kg", key) else "at_most"
    present = _present(key, figures)
    return Limit(figure=key, **{side: None if present is None else tidy(present, 3)})


def paths_in(rows: Collection[Varied]) -> set[str]:
    return {path for row in rows for path in row.paths}
