"""The import dialog: a preview, what was understood, a plot, and where the data goes."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QScrollArea,
    QSplitter,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from ...engine.components.kinds import kind_named
from ...engine.core.errors import CancelledError, InputError
from ...engine.core.zones import zone_label
from ...engine.model.project import Project
from ...projects.readers.cancelling import cancellable, stop_if_cancelled
from ..plain import ElidedLabel, ProblemLabel, menu_text, plain_label
from ..theme import scaled_font
from .answer_box import AnswerBox
from .form import SettingsForm
from .mode_table import ModeTable
from .plot import ImportPlot
from .preview import PreviewTable
from .proposal import Proposal, Request
from .proposing import propose
from .targets import Target, all_targets, declaration_of

Start = Callable[[Callable[[], Any], Callable[[Any], object], Callable[[Exception], object]], None]
"""Runs a function in a worker, and calls back on the GUI thread with its result or its exception."""

_HEIGHTS = (200, 330)
"""Of the preview and the plot."""
_OF_A_COLUMN = ("unit", "cumulative", "flagged")
_OF_A_TARGET = ("column", "columns", "units", *_OF_A_COLUMN)
_OUTDATED_BY = {
    "column": _OF_A_COLUMN,
    **dict.fromkeys(("sheet", "header_row", "separator", "encoding"), (*_OF_A_TARGET, "where", "time")),
}


class ImportDialog(QDialog):
    imported = Signal(object, str, str)
    """The project with the data in it, a text for the undo history, and the id of the component that took it."""

    def __init__(
        self,
        parent: QWidget | None,
        source: Path | str,
        project: Project,
        start: Start,
        *,
        target: Target | None = None,
        selection: Sequence[str] = (),
    ) -> None:
        """`source` is a file or pasted text."""
        super().__init__(parent)
        self._start = start
        # A ship that calls at several places keeps its clock.
        one_place = sum(Target(component.kind).is_weather for component in project.components.values()) <= 1
        self._request: Request | None = Request(source, project, tuple(selection), target, follow_place=one_place)
        self.proposal: Proposal | None = None
        self.setWindowTitle(self.tr("Import {name}").format(name=self._request.name))
        self._build()
        room = self.screen().availableGeometry()
        self.resize(min(1120, room.width() - 60), min(680, room.height() - 80))
        self._read(self._request)

    @property
    def is_reading(self) -> bool:
        return self.proposal is None or self.proposal.request is not self._request

    def answer(self, setting: str, value: Any) -> None:
        """Read again with a setting changed. None lets the reader decide."""
        if self._request is not None:
            outdated = (setting, *_OUTDATED_BY.get(setting, ()))
            answers = {key: old for key, old in self._request.answers.items() if key not in outdated}
            self._read(replace(self._request, answers=answers | ({} if value is None else {setting: value})))

    def accept(self) -> None:
        proposal = self.proposal
        if proposal is not None and proposal.is_ready and not self.is_reading:
            project, id_ = proposal.applied()
            self.imported.emit(project, self.tr("Import {name}").format(name=proposal.request.name), id_)
            super().accept()

    def done(self, result: int) -> None:
        self._request = None
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a box that can be typed in gives its answer. It should not import as well.
        focus = self.focusWidget()
        typing = isinstance(focus, AnswerBox) and focus.isEditable()
        if not (typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _build(self) -> None:
        self.title, self.summary, self.gap_key = ElidedLabel(), ElidedLabel(), ProblemLabel()
        self.title.setFont(scaled_font(self, 1.1, bold=True))
        self.gap_key.setWordWrap(False)
        self.gap_key.setMinimumWidth(0)
        self.table, self.plot, self.tabs = PreviewTable(), ImportPlot(), QTabBar()
        self.modes = ModeTable()
        self.tabs.setExpanding(False)
        self.tabs.setDrawBase(False)
        self.target, self.form = AnswerBox(self.tr("Goes to")), SettingsForm()
        self.place, self.zone = plain_label(muted=True, wrap=True), QCheckBox()
        self.error, self.warnings, self.status = ProblemLabel(), ProblemLabel(), ElidedLabel(muted=True)
        self.warnings.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.busy = QProgressBar()
        self.busy.setRange(0, 0)
        self.busy.setFixedSize(90, 8)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(self.tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)

        views = self._views = QSplitter(Qt.Orientation.Vertical)
        views.setChildrenCollapsible(False)
        views.addWidget(self.table)
        self._shown = _column(self.plot, self.modes, stretched=self.plot)
        self._below = _column(self.tabs, _line(self.summary, self.gap_key), self._shown, stretched=self._shown)
        views.addWidget(self._below)
        views.setSizes(_HEIGHTS)
        self._notes, self._scroll = _scrolling(self.warnings), _scrolling(self.form)
        heading = partial(_heading, self)
        left = _column(self.title, self.error, views, self._notes, stretched=views)
        right = _column(
            *(heading(self.tr("Goes to")), self.target, self.place, self.zone),
            *(heading(self.tr("Understood as")), self._scroll),
            stretched=self._scroll,
        )
        right.setFixedWidth(self.fontMetrics().horizontalAdvance("m") * 32)
        body = QHBoxLayout()
        body.setSpacing(16)
        body.addWidget(left, 1)
        body.addWidget(right)
        page = QVBoxLayout(self)
        page.addLayout(body, 1)
        page.addWidget(_line(self.status, self.busy, buttons))
        for widget in (self.tabs, self.place, self.zone, self._notes):
            widget.hide()

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.form.answered.connect(self.answer)
        self.form.quantity_answered.connect(self._answer_quantity)
        self.modes.matched.connect(self._match_mode)
        self.zone.clicked.connect(self._follow_place)
        self.target.answered.connect(self._retarget)
        self.table.column_clicked.connect(self._take_column)
        self.tabs.currentChanged.connect(self._show_outline)

    def _read(self, request: Request) -> None:
        self._request = request
        self.import_button.setEnabled(False)
        self.busy.show()
        self.status.setText(self.tr("Reading…"))
        self.title.setText(self.title.text() or request.name)
        self._start(partial(self._proposed, request), self._show, partial(self._fail, request))

    def _proposed(self, request: Request) -> Proposal | None:
        """In the worker. Cancel, or another answer, outdates the request, which is then dropped where it stands."""
        with suppress(CancelledError), cancellable(lambda: request is not self._request):
            stop_if_cancelled()
            return propose(request)
        return None

    def _fail(self, request: Request, failure: Exception) -> None:
        message = self.tr("the file could not be read ({cause}). Saving it as CSV may help.").format(
            cause=repr(failure)
        )
        self._show(Proposal(request, request.target, error=InputError(message)))

    def _show(self, proposal: Proposal | None) -> None:
        if proposal is None or proposal.request is not self._request:
            return
        self.proposal, table = proposal, proposal.table
        self.busy.hide()
        title = self.tr("{name}: {format}, {rows:,} rows")
        name = proposal.request.name
        self.title.setText(title.format(name=name, format=table.format, rows=table.rows) if table else name)
        self.table.show_proposal(proposal)
        self.form.show_proposal(proposal)
        self.modes.show_proposal(proposal)
        self._show_target(proposal)
        self._show_tabs(proposal)
        if proposal.error:
            self.error.report("" if self.form.shows_error() else self.form.worded(proposal.error.message))
        else:  # Import is never withheld without a reason on show.
            unasked = proposal.questions if self.form.first_open() is None else []
            self.error.report(" ".join(question.text for question in unasked))
        warnings = [f"• {self.form.worded(text)}" for text in dict.fromkeys(proposal.warnings)]
        self.warnings.report("\n".join(warnings), "warning")
        self._notes.setVisible(bool(warnings))
        lines = sum(
            1 + self.fontMetrics().horizontalAdvance(text) // max(300, self.table.width() - 30) for text in warnings
        )
        self._notes.setFixedHeight(min(lines, 5) * self.fontMetrics().lineSpacing() + 6)
        count = len(proposal.questions)
        waiting = self.tr("One question to answer.") if count == 1 else self.tr("{count} questions to answer.")
        guess = self.tr("Until then, the plot is a guess.")
        unsure = any(question.setting not in ("placement", "gaps") for question in proposal.questions)
        self.status.setText(" ".join([waiting.format(count=count), *[guess] * unsure]) if count else "")
        self.import_button.setEnabled(proposal.is_ready)
        if (box := self.form.first_open()) is not None:
            box.setFocus()
            QTimer.singleShot(0, self, partial(self._scroll.ensureWidgetVisible, box, 0, 80))

    def _show_target(self, proposal: Proposal) -> None:
        project = proposal.request.project
        targets = dict.fromkeys([*all_targets(project), *filter(None, [proposal.target])])
        choices = [(target, self._target_label(project, target)) for target in targets]
        self.target.show_choices(choices, proposal.target, self.tr("Choose…"))
        placed = "longitude_deg" in proposal.values
        self.place.setText(self.tr("Sets the place to {place}.").format(place=proposal.summary) if placed else "")
        self.place.setVisible(placed)
        self.zone.setText(self.tr("Set the project's clock to {zone}").format(zone=zone_label(proposal.zone)))
        self.zone.setVisible(bool(proposal.zone))
        self.zone.setChecked(proposal.request.follow_place)

    def _follow_place(self, follow: bool) -> None:
        if self._request is not None:
            self._read(replace(self._request, follow_place=follow))

    def _match_mode(self, name: str, mode: str) -> None:
        if self._request is not None:
            self._read(replace(self._request, modes={**self._request.modes, name: mode}))

    def _target_label(self, project: Project, target: Target) -> str:
        owner = (
            project.label(target.id) if target.id else self.tr("New: {kind}").format(kind=kind_named(target.kind).title)
        )
        whole = self.tr("Place and all series") if "ghi" in target.units else self.tr("Heights and periods")
        return f"{owner} › {target.spec.label if target.spec else whole}"

    def _show_tabs(self, proposal: Proposal) -> None:
        labels = declaration_of(proposal.target.kind).fields() if proposal.target else {}
        shown = self.tabs.tabData(self.tabs.currentIndex())
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for name in proposal.outlines:
            self.tabs.setTabData(index := self.tabs.addTab(menu_text(labels[name].label) if name else ""), name)
            if name == shown:
                self.tabs.setCurrentIndex(index)
        self.tabs.blockSignals(False)
        self.tabs.setVisible(self.tabs.count() > 1)
        self._show_outline()

    def _show_outline(self) -> None:
        assert self.proposal
        outline = self.proposal.outlines.get(self.tabs.tabData(self.tabs.currentIndex()))
        self.plot.show_outline(outline)
        self.plot.setVisible(outline is not None)
        # With nothing to draw, the preview takes the room.
        drawn = outline is not None or bool(self.proposal.modes)
        self._below.setMaximumHeight(self.maximumHeight() if drawn else 2 * self.fontMetrics().lineSpacing())
        if drawn and self._below.height() < self.plot.minimumHeight():
            self._views.setSizes(_HEIGHTS)
        by_field = self.proposal.target is not None and self.proposal.target.takes == "file"
        self.summary.setText(outline.summary if outline and not by_field else self.proposal.summary)
        self.gap_key.report(self.tr("▮ Gaps") if outline and len(outline.gaps) else "")

    def _retarget(self, target: Target) -> None:
        if self._request is None:
            return
        before, answers = self.proposal.target if self.proposal else None, self._request.answers
        alike = (
            before
            and (before.takes, before.units) == (target.takes, target.units)
            and (before.spec and before.spec.unit) == (target.spec and target.spec.unit)
        )
        kept = answers if alike else {key: value for key, value in answers.items() if key not in _OF_A_TARGET}
        self._read(replace(self._request, target=target, answers=kept))

    def _answer_quantity(self, setting: str, quantity: str, value: Any) -> None:
        if self._request is None:
            return
        answers = dict(self._request.answers)
        answers["units"] = {key: unit for key, unit in answers.get("units", {}).items() if key != quantity}
        answers[setting] = {**answers.get(setting, {}), quantity: value}
        self._read(replace(self._request, answers=answers))

    def _take_column(self, name: str) -> None:
        proposal = self.proposal
        column = proposal.table.column(name) if proposal and proposal.table else None
        if proposal and column is not None and column.has_numbers():
            plotted = [key for key, reading in proposal.readings.items() if reading.column is column]
            if plotted:
                self.tabs.setCurrentIndex(list(proposal.outlines).index(plotted[0]) if proposal.outlines else 0)
            if proposal.target is None or proposal.target.takes != "whole":
                self.answer("column", name)


def _heading(parent: QWidget, text: str) -> QWidget:
    label = plain_label(text)
    label.setFont(scaled_font(parent, 1.1, bold=True))
    return label


def _column(*widgets: QWidget, stretched: QWidget) -> QWidget:
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget, int(widget is stretched))
    return holder


def _line(first: QWidget, *others: QWidget) -> QWidget:
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 4, 0, 0)
    layout.addWidget(first, 1)
    for widget in others:
        layout.addWidget(widget)
    return holder


def _scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(widget)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area
