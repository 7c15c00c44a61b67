"""What was understood of a file, each item changeable, with each question beside the setting that answers it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ...engine.components.common.weather import Weather
from ...engine.components.waves.wave_climate import WaveClimate
from ...engine.core.units import UNITS
from ...engine.core.zones import zone_label, zone_names
from ...projects.readers import settings as known
from ...projects.readers.tables.table import Question, cell_text
from ...projects.readers.tables.vocabulary import likely_units
from ...projects.readers.time.timeline import step_text
from ...projects.readers.weather.weather import SEA_UNITS, WEATHER_UNITS
from ..plain import ProblemLabel, plain_label, sentence, tooltip
from .answer_box import AnswerBox, Choices
from .plot import unit_sign
from .proposal import MOVE_PERIOD, Proposal
from .wording import in_dialog_words

_LAYOUT_SETTINGS = (
    "time",
    "date_order",
    "step_s",
    "start",
    "header_row",
    "separator",
    "decimal",
    "encoding",
    "missing",
)
_TYPED: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("zone", "start", "encoding"), str),
    **dict.fromkeys(("step_s", "header_row"), int),
    "point": str,
    "time": lambda text: [name.strip() for name in text.split("+")],
    "missing": lambda text: [float(code) for code in text.replace(";", " ").replace(", ", " ").split()],
}
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp950", "cp949")
_QUANTITY_UNITS = WEATHER_UNITS | SEA_UNITS
_LABEL_WIDTH_EM = 8


class _Row:
    def __init__(self, form: QFormLayout, label: str, *boxes: AnswerBox) -> None:
        self.form, self.boxes, self.question = form, boxes, ProblemLabel()
        self.label = plain_label(label)
        self.label.setBuddy(boxes[0])
        self.label.setMinimumWidth(self.label.fontMetrics().horizontalAdvance("m") * _LABEL_WIDTH_EM)
        line = QHBoxLayout()
        for box, stretch in zip(boxes, (5, 3), strict=False):
            line.addWidget(box, stretch)
        form.addRow(self.question)
        form.addRow(self.label, line)

    def show(self, visible: bool, text: str = "", severity: str = "warning") -> None:
        self.question.report(text if visible else "", severity)
        self.form.setRowVisible(self.question, visible and bool(text))
        self.form.setRowVisible(self.label, visible)


class SettingsForm(QWidget):
    answered = Signal(str, object)
    """A setting and its value, or None to let the reader decide again."""
    quantity_answered = Signal(str, str, object)
    """For a weather or a sea: 'columns' or 'units', the quantity, and its column or unit."""

    def __init__(self) -> None:
        super().__init__()
        self._records: Sequence[Any] = ()
        self._rows: dict[str, _Row] = {}
        self._more, self._layout_page = QToolButton(), QWidget()
        self._more.setText(self.tr("How the file is laid out"))
        self._more.setCheckable(True)
        self._more.setAutoRaise(True)
        self._more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._more.toggled.connect(self._unfold)
        self._unfold(False)
        main, more = QFormLayout(), QFormLayout(self._layout_page)
        for form in (main, more):
            form.setContentsMargins(0, 0, 0, 0)
            form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for key, label in self._labels().items():
            if key in _QUANTITY_UNITS:
                boxes = [AnswerBox(label), AnswerBox(self.tr("Unit of {quantity}").format(quantity=label))]
                for box, setting in zip(boxes, ("columns", "units"), strict=True):
                    box.answered.connect(partial(self.quantity_answered.emit, setting, key))
            else:
                boxes = [AnswerBox(label, _TYPED.get(key))]
                boxes[0].answered.connect(partial(self.answered.emit, key))
            self._rows[key] = _Row(more if key in _LAYOUT_SETTINGS else main, label, *boxes)
            self._rows[key].show(False)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 6, 0)
        column.addLayout(main)
        column.addWidget(self._more)
        column.addWidget(self._layout_page)
        column.addStretch()

    def box(self, key: str, *, unit: bool = False) -> AnswerBox:
        return self._rows[key].boxes[unit]

    def first_open(self) -> AnswerBox | None:
        """The control of the topmost question."""
        for row in self._rows.values():
            if row.question.text():
                return next((box for box in row.boxes if box.currentIndex() < 0), row.boxes[0])
        return None

    def shows_error(self) -> bool:
        return any(row.question.text() and row.question.severity == "error" for row in self._rows.values())

    def worded(self, message: str) -> str:
        """A reader's message as a sentence that names this form's rows and choices."""
        empty = {"time": {(): self.tr("No times")}, "missing": {(): self.tr("None")}}
        return sentence(in_dialog_words(message, self._labels(), self._named_choices() | empty))

    def show_proposal(self, proposal: Proposal) -> None:
        # Once a record is chosen the reader no longer lists the others, but the user may change their mind.
        self._records = next((q.choices for q in proposal.questions if q.setting == "where"), self._records)
        answers, error = proposal.request.answers, proposal.error
        questions = {question.setting: question for question in proposal.questions}
        relevant = self._relevant(proposal)
        self._more.setHidden(bool(proposal.tariffs))
        for key, row in self._rows.items():
            if key in _QUANTITY_UNITS:
                self._show_quantity(proposal, key, row)
                continue
            question, found = questions.get(key), proposal.findings.get(key)
            faulty = error is not None and error.field == key
            current = None if question else answers.get(key, self._understood(proposal, key))
            choices = self._choices(proposal, key, question)
            if (
                key in ("time", "missing", "where", "point")
                and current is not None
                and current not in [c for c, _ in choices]
            ):
                choices = [(current, _listed(key, current)), *choices]
            hint = self.tr("Choose…") if question else self.tr("Automatic")
            if key == "zone" and question and question.choices[0] == proposal.request.project.time.zone:
                hint = self.tr("The project's is {zone}").format(zone=zone_label(question.choices[0]))
            row.boxes[0].show_choices(choices, current, self.tr("Like 2024-01-31 08:00") if key == "start" else hint)
            row.boxes[0].setToolTip(tooltip(sentence(found.reason)) if found and found.reason else "")
            text = self.worded(error.message) if error and faulty else question.text if question else ""
            row.show(key in relevant or key in answers or bool(text), text, "error" if faulty else "warning")
            if key in _LAYOUT_SETTINGS and (text or (proposal.table is None and not proposal.tariffs)):
                self._more.setChecked(True)

    def _labels(self) -> dict[str, str]:
        return {
            "sheet": self.tr("Sheet or table"),
            "where": self.tr("Record"),
            "label": self.tr("Tariff"),
            "point": self.tr("Place on the grid"),
            "column": self.tr("Column"),
            "unit": self.tr("Unit"),
            "cumulative": self.tr("Values are"),
            **{quantity: Weather.fields()[quantity].label for quantity in WEATHER_UNITS},
            **{quantity: WaveClimate.fields()[quantity].label for quantity in SEA_UNITS},
            "zone": self.tr("Time zone"),
            "stamps": self.tr("Stamps mark"),
            "duplicates": self.tr("Repeated times"),
            "flagged": self.tr("Flagged rows"),
            "placement": self.tr("Placement"),
            "gaps": self.tr("Gaps"),
            "time": self.tr("Time from"),
            "date_order": self.tr("Date order"),
            "step_s": self.tr("Step"),
            "start": self.tr("Start"),
            "header_row": self.tr("Header on line"),
            "separator": self.tr("Separator"),
            "decimal": self.tr("Decimal mark"),
            "encoding": self.tr("Encoding"),
            "missing": self.tr("Missing codes"),
        }

    def _named_choices(self) -> dict[str, dict[Any, str]]:
        return {
            "cumulative": {False: self.tr("Amounts per interval"), True: self.tr("A meter's running total")},
            "flagged": {"gap": self.tr("Are gaps"), "keep": self.tr("Keep their values")},
            "stamps": {
                "start": self.tr("The interval's start"),
                "middle": self.tr("The interval's middle"),
                "end": self.tr("The interval's end"),
            },
            "duplicates": {
                "mean": self.tr("Take the mean"),
                "first": self.tr("Keep the first"),
                "last": self.tr("Keep the last"),
                "sum": self.tr("Add them up"),
            },
            "placement": {
                "dated": self.tr("On its own dates"),
                "typical_year": self.tr("As a typical year"),
                "repeat": self.tr("Repeated over the period"),
                MOVE_PERIOD: self.tr("Move the project to its dates"),
            },
            "gaps": {
                "interpolate": self.tr("Fill with a straight line"),
                "hold": self.tr("Hold the last value"),
                "previous_day": self.tr("Copy the day before"),
                "previous_week": self.tr("Copy the week before"),
                "zero": self.tr("Fill with zero"),
                "refuse": self.tr("Leave open: they stop a run"),
            },
            "date_order": {
                "dmy": self.tr("Day, month, year"),
                "mdy": self.tr("Month, day, year"),
                "ymd": self.tr("Year, month, day"),
            },
            "decimal": {".": self.tr("Point: 1,234.5"), ",": self.tr("Comma: 1.234,5")},
            "separator": {
                ",": self.tr("Comma"),
                ";": self.tr("Semicolon"),
                "tab": self.tr("Tab"),
                "|": self.tr("Bar"),
                "space": self.tr("Spaces"),
                "none": self.tr("None: one column"),
            },
        }

    def _relevant(self, proposal: Proposal) -> set[str]:
        if proposal.tariffs:
            return {"label"} if len(proposal.tariffs) > 1 else set()
        if proposal.table is None:
            return {"header_row", "separator", "decimal", "encoding", "time"}
        takes = proposal.target.takes if proposal.target else "series"
        keys = {"sheet"} if proposal.data and len(proposal.data.tables) > 1 else set()
        if takes == "table":
            return keys | proposal.findings.keys()
        if takes == "file":
            keys |= {"unit"} if _record_unit(proposal) else set()
            return (
                keys | proposal.findings.keys() | ({"placement", "gaps"} if proposal.table.kind == "spectra" else set())
            )
        keys |= {*proposal.findings, "missing", "column", "unit"}
        for reading in proposal.readings.values():
            if reading.series and reading.unit and reading.timeline:
                keys |= {"time", *["gaps"] * bool(reading.series.gap_count)}
                keys |= {"cumulative"} if reading.unit.per_interval else set()
                keys |= {"start", "zone"} if not reading.timeline.dated else set()
        return keys & set({"whole": known.WEATHER, "series": known.SERIES, "curve": known.CURVE}[takes])

    def _understood(self, proposal: Proposal, key: str) -> Any:
        if key in proposal.findings:
            return proposal.findings[key].value
        table, reading = proposal.table, next(iter(proposal.readings.values()), None)
        return {
            "sheet": table.name if table else None,
            "column": reading.column.name if reading else None,
            "time": table.clock.names if table and table.clock else None,
            "cumulative": False,
            "gaps": "refuse",
        }.get(key)

    def _choices(self, proposal: Proposal, key: str, question: Question | None) -> Choices:
        asked, table, target = list(question.choices) if question else [], proposal.table, proposal.target
        if named := self._named_choices().get(key):
            return [(value, named[value]) for value in (asked if key != "gaps" else None) or named]
        values: Iterable[Any] = asked
        if key == "sheet" and proposal.data:
            values = [each.name for each in proposal.data.tables]
        elif key == "column" and table:
            values = dict.fromkeys([*asked, *(column.name for column in table.numeric if column.has_numbers())])
        elif key == "unit":
            if not asked and (unit := _record_unit(proposal)):
                return _units(unit)
            if asked or target is None or target.spec is None or target.takes == "file":
                return [(name, unit_sign(name) or "0–1") for name in asked or UNITS]
            return _units(target.spec.unit or "kW")
        elif key == "zone":
            values = dict.fromkeys([*asked, proposal.request.project.time.zone, "UTC", *zone_names().values()])
            return [(zone, zone_label(zone)) for zone in values]
        elif key == "step_s":
            found = [proposal.findings[key].value] if key in proposal.findings else []
            return [(step, step_text(step)) for step in sorted({1, 60, 600, 900, 1800, 3600, *found})]
        elif key == "encoding":
            values = _ENCODINGS
        elif key == "header_row":
            return [(0, self.tr("No header")), *((line, str(line)) for line in range(1, 11))]
        elif key == "time":
            return [([name], name) for name in (table.preview_names if table else [])] + [([], self.tr("No times"))]
        elif key == "missing":
            return [([], self.tr("None")), *(([code], str(code)) for code in (-999, -9999, 9999, 0))]
        elif key == "point":
            return [(point, _listed(key, point)) for point in asked]
        elif key == "label":
            return list(proposal.tariffs.items())
        elif key == "where":
            return [(where, _listed(key, where)) for where in self._records]
        return [(value, str(value)) for value in values]

    def _show_quantity(self, proposal: Proposal, quantity: str, row: _Row) -> None:
        if proposal.table is None or proposal.target is None or quantity not in proposal.target.units:
            row.show(False)
            return
        answers, reading = proposal.request.answers, proposal.readings.get(quantity)
        asked = {
            question.setting: question.text
            for question in proposal.questions
            if question.setting in ("columns", "units") and quantity == _quantity_asked(question)
        }
        names = [column.name for column in proposal.table.numeric if column.has_numbers()]
        chosen = answers.get("columns", {}).get(quantity, reading.column.name if reading else "")
        choices = [("", self.tr("Not imported")), *zip(names, names, strict=True)]
        row.boxes[0].show_choices(choices, None if "columns" in asked else chosen, self.tr("Choose…"))
        unit = reading.unit.name if reading and reading.unit else answers.get("units", {}).get(quantity)
        row.boxes[1].show_choices(
            _units(_QUANTITY_UNITS[quantity]), None if "units" in asked else unit, self.tr("Unit")
        )
        row.boxes[1].setEnabled(bool(chosen))
        row.show(True, " ".join(asked.values()))

    def _unfold(self, unfolded: bool) -> None:
        self._more.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self._layout_page.setVisible(unfolded)


def _quantity_asked(question: Question) -> str:
    """The answers are tables that differ in one quantity alone. If there is only one, that quantity was added last."""
    differing = (key for key in question.choices[0] if len({choice.get(key) for choice in question.choices}) > 1)
    return str(next(differing, list(question.choices[0])[-1]))


def _record_unit(proposal: Proposal) -> str | None:
    """Of a tidal record, whose reader takes a unit as a series does."""
    spec = proposal.target.spec if proposal.target else None
    return {"marine.current_record": "m/s", "marine.level_record": "m"}.get(spec.reader) if spec else None


def _units(canonical: str | None) -> Choices:
    return [(name, unit_sign(name) or "0–1") for name in likely_units(canonical)]


def _listed(key: str, value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}: {label}" for name, label in value.items())
    return (" + " if key == "time" else ", ").join(map(cell_text, value)) if isinstance(value, list) else str(value)
