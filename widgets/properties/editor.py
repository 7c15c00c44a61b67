"""The fields of the selected section, or of one or several components."""

import inspect
from collections.abc import Collection, Sequence
from functools import partial
from itertools import count

from PySide6.QtCore import QEvent, QRect, Qt, Signal, SignalInstance
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLineEdit, QVBoxLayout, QWidget

from ...engine.core.declaration import Declared
from ...engine.core.errors import InputError
from ...engine.core.problems import Problem
from ...engine.editing import with_new_id, with_renamed_mode
from ...engine.model.project import SECTIONS, Project
from ...engine.model.twins import shared_fields, twins_of
from ...engine.views.in_units import rating_in_units
from ...engine.views.messages import with_labels
from ..block_icons import block_icon
from ..plain import ElidedLabel, ProblemLabel, plain_label, sentence, tooltip
from ..theme import scaled_font
from .controls import CheckBox
from .form import ID, Form, FormArea
from .row import MARGIN, FieldRow
from .wording import help_lines

_HELP_LINES = 5
_MOST_ROWS_UNSEARCHED = 9


class _Emblem(QWidget):
    """Painted from the icon itself, so that it follows the theme and the screen's scale."""

    def __init__(self) -> None:
        super().__init__()
        self._icon = QIcon()
        self.setFixedSize(28, 28)

    def show_icon(self, icon: QIcon) -> None:
        if icon is not self._icon:
            self._icon = icon
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._icon.paint(painter, self.rect())


class PropertyEditor(QWidget):
    """It does not adopt its own edits: answer `edited` with `show_block`."""

    edited = Signal(object, str)
    """The new project, and the edit's name for the history."""
    id_changed = Signal(str, str)
    revert_requested = Signal(str)
    import_requested = Signal(str)
    dragging = Signal(bool)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.project = self._base = Project()
        self.id = ""
        self.ids: list[str] = []
        """All that an edit goes to. `id` is the first."""
        self._changed: Collection[str] = ()
        self._problems: Sequence[Problem] = ()
        self._is_dragging = False
        self._forms: dict[type[Declared], Form] = {}
        self.form: Form | None = None

        self._icon = _Emblem()
        self.title, self._subtitle = ElidedLabel(), ElidedLabel(muted=True)
        self.title.setFont(scaled_font(self.title, 1.15, bold=True))
        self.problem = ProblemLabel()
        self.problem.setContentsMargins(0, 6, 0, 0)
        header = QGridLayout()
        header.setContentsMargins(MARGIN, 6, MARGIN, 6)
        header.setVerticalSpacing(0)
        header.setHorizontalSpacing(8)
        header.addWidget(self._icon, 0, 0, 2, 1)
        header.addWidget(self.title, 0, 1)
        header.addWidget(self._subtitle, 1, 1)
        header.addWidget(self.problem, 2, 0, 1, 2)
        self.keep_equal = CheckBox(self.tr("Keep equal, as twins"))
        self.keep_equal.setToolTip(self.tr("They take the first one's values, and from then on change together."))
        self.keep_equal.clicked.connect(self._set_twins)
        self._twins = plain_label(muted=True, wrap=True)
        self._under_title = QVBoxLayout()
        self._under_title.setContentsMargins(0, 4, 0, 0)
        self.search = QLineEdit(placeholderText=self.tr("Find a field"), clearButtonEnabled=True)
        self.search.setAccessibleName(self.tr("Find a field"))
        self.search.textChanged.connect(self._seek)
        for widget in (self.keep_equal, self._twins, self.search):
            self._under_title.addWidget(widget)
        header.addLayout(self._under_title, 3, 0, 1, 2)
        header.setColumnStretch(1, 1)

        self._scroll = FormArea()

        self.help = plain_label(muted=True, wrap=True)
        self.help.setFont(scaled_font(self.help, 0.92))
        self.help.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.help.setContentsMargins(MARGIN, 6, MARGIN, 0)
        self._fit_help()
        self.help.setAutoFillBackground(True)
        self.help.setBackgroundRole(self.palette().ColorRole.Base)

        self.setMinimumWidth(17 * self.fontMetrics().height())
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(header)
        column.addWidget(self._scroll, 1)
        column.addWidget(self.help)
        application = QApplication.instance()
        if isinstance(application, QApplication):
            application.focusChanged.connect(self._follow_focus)

    def row(self, name: str) -> FieldRow:
        if self.form is None:
            raise KeyError(name)
        return self.form.rows[name]

    def add_under_title(self, widget: QWidget) -> None:
        self._under_title.insertWidget(self._under_title.indexOf(self.search), widget)

    def show_block(
        self, project: Project, id_: str, base: Project | None = None, changed: Collection[str] = ()
    ) -> None:
        """Under a scenario, `project` has it applied, `base` has not, and `changed` holds the paths that it sets."""
        self.show_blocks(project, [id_], base, changed)

    def show_blocks(
        self, project: Project, ids: Sequence[str], base: Project | None = None, changed: Collection[str] = ()
    ) -> None:
        """Several components show the fields that all of them have, and an edit goes to all."""
        block, is_other = project.block(ids[0]), list(ids) != self.ids
        self.project, self.id, self.ids = project, ids[0], list(ids)
        self._base, self._changed = base or project, changed
        form = self._forms.get(type(block)) or self._new_form(type(block))
        if form is not self.form:
            self.search.clear()
            is_other, self.form = True, form
            self._scroll.show_form(form)
        form.show_blocks(project, ids, self._base, changed, again=is_other)
        self._show_header()
        if is_other:
            self._fit_help()
            self._scroll.verticalScrollBar().setValue(0)
            self._set_help(" ".join((inspect.getdoc(type(block)) or "").replace("`", "").split("\n\n")[0].split()))
            self.set_problems(self._problems)

    def set_problems(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        # A message that comes or goes would move the slider from under the mouse.
        if self.form is not None and not self._is_dragging:
            block, own = self.project.block(self.id), [problem for problem in problems if problem.component == self.id]
            worded = [problem._replace(message=with_labels(problem.message, self.project, block)) for problem in own]
            left = self.form.show_problems(worded)
            worst = min((problem.severity for problem in left), default="error")
            self.problem.report("\n".join(sentence(problem.message) for problem in left), worst)

    def focus_field(self, name: str = "") -> None:
        """The field of that name, or else the first."""
        if self.form is not None:
            row = self.form.rows.get(name.partition(".")[0]) or next(iter(self.form.rows.values()))
            self.search.clear()
            self.form.unfold(row.name)
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self._scroll.ensureWidgetVisible(row)
            row.input.setFocus(Qt.FocusReason.TabFocusReason)

    def commit(self) -> None:
        """Enter what is typed but not yet entered, as before a save."""
        focused = self._row_of(self.focusWidget())
        if focused is not None:
            focused.input.commit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.id:
            self._icon.show_icon(block_icon(self.project, self.id))
        super().changeEvent(event)

    def _new_form(self, declaration: type[Declared]) -> Form:
        form = self._forms[declaration] = Form(declaration)
        for row in form.rows.values():
            row.input.offered.connect(partial(self._offer, row))
            row.input.dragging.connect(self._follow_drag)
            row.input.import_requested.connect(partial(self._request, self.import_requested, row))
            row.revert_requested.connect(partial(self._request, self.revert_requested, row))
            row.pointed_at.connect(partial(self._explain, row))
        return form

    def _follow_drag(self, dragging: bool) -> None:
        self._is_dragging = dragging
        self.dragging.emit(dragging)
        self.set_problems(self._problems)

    def _request(self, signal: SignalInstance, row: FieldRow) -> None:
        for id_ in self.ids:
            signal.emit(f"{id_}.{row.name}")

    def _seek(self) -> None:
        if self.form is not None:
            self.form.seek(self.search.text())

    def _show_header(self) -> None:
        project, block = self.project, self.project.block(self.id)
        parts = [project.components[id_] for id_ in self.ids if id_ in project.components]
        if len(parts) > 1:
            self.title.setText(self.tr("{count} components").format(count=len(parts)))
            subtitle = ", ".join(map(project.label, self.ids))
        else:
            self.title.setText(project.label(self.id))
            subtitle = (
                " · ".join(filter(None, (parts[0].title, rating_in_units(parts[0], self.project.units))))
                if parts
                else self.tr("Settings")
            )
        self._subtitle.setText(subtitle)
        self._subtitle.setToolTip(tooltip(subtitle))
        self._icon.show_icon(block_icon(project, self.id))
        twins = twins_of(self.id, project.components)
        self.keep_equal.setVisible(len(parts) > 1 and all(type(part) is type(block) for part in parts))
        self.keep_equal.setChecked(set(self.ids[1:]) <= set(twins))
        self._twins.setText(self.tr("Kept equal to {names}.").format(names=", ".join(map(project.label, twins))))
        self._twins.setVisible(bool(twins) and len(parts) == 1)
        self.search.setVisible(len(block.fields()) > _MOST_ROWS_UNSEARCHED)

    def _set_twins(self, equal: bool) -> None:
        first, taken = self.project.components[self.id], {part.twins for part in self.project.components.values()}
        group = first.twins or next(name for number in count(1) if (name := f"twins {number}") not in taken)
        values = {name: getattr(first, name) for name in shared_fields(first)} if equal else {}
        values["twins"] = group if equal else ""
        changes = {f"{id_}.{name}": value for id_ in self.ids for name, value in values.items()}
        text = self.tr("Keep twins equal") if equal else self.tr("Let twins differ")
        self.edited.emit(self.project.updated(changes, strict=False), text)

    def _offer(self, row: FieldRow, value: object) -> None:
        # A row loses the focus, and so commits, as its form is put away.
        if self.form is None or row not in self.form.rows.values():
            return
        try:
            if row.name == ID:
                with_new_id(self.project, self.id, str(value).strip())
                self.id_changed.emit(self.id, str(value).strip())
            else:
                text = self.tr("Change {field} of {name}")
                name = self.title.text()
                self.edited.emit(self._with(row.name, value), text.format(field=row.field.label, name=name))
        except InputError as refused:
            row.refuse(refused.message)
        else:
            # "0.2 MW" is written back as 200, even where that is no change.
            stored = self.id if row.name == ID else self.project[f"{self.id}.{row.name}"]
            row.show_value(self.project, self.id, stored, again=not row.input.is_sliding)

    def _with(self, name: str, value: object) -> Project:
        path = f"{self.id}.{name}"
        edited = self.project.updated({f"{id_}.{name}": value for id_ in self.ids}, strict=False)
        if path == "calendar.modes" and len(edited[path]) == len(self.project[path]):
            renamed = [(old, new) for old, new in zip(self.project[path], edited[path], strict=True) if old != new]
            if len(renamed) == 1:
                return with_renamed_mode(self.project, *renamed[0])
        return edited

    def _row_of(self, widget: QWidget | None) -> FieldRow | None:
        rows = self.form.rows.values() if self.form is not None and widget is not None else ()
        return next((row for row in rows if widget is not None and row.isAncestorOf(widget)), None)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if row := self._row_of(new):
            self._explain(row)

    def _explain(self, row: FieldRow) -> None:
        default = None if row.name == ID else self.project.block(self.id).default(row.name)
        meaning, facts = help_lines(row.field, default, self.project)
        self._set_help(f"{row.field.label}: {meaning}\n{facts}".strip())
        row.label.setToolTip(tooltip(meaning, facts, "" if row.name == ID else f"{self.id}.{row.name}"))

    def _fit_help(self) -> None:
        """To the longest help of this form, so that nothing moves while the pointer passes over its rows."""
        metrics, room = self.help.fontMetrics(), QRect(0, 0, max(self.width(), self.minimumWidth()) - 2 * MARGIN, 0)
        height = _HELP_LINES * metrics.lineSpacing()
        if self.form is not None and self.id in (*SECTIONS, *self.project.components):
            block = self.project.block(self.id)
            for name, field in block.fields().items():
                text = f"{field.label}: " + "\n".join(help_lines(field, block.default(name), self.project))
                height = max(height, metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text.strip()).height())
        self.help.setFixedHeight(min(height, 2 * _HELP_LINES * metrics.lineSpacing()) + 8)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_help()

    def _set_help(self, text: str) -> None:
        self.help.setText(text)
        self.help.setToolTip(tooltip(text))
