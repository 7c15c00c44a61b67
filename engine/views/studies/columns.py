"""What the keys of a study's rows are called, and how their values are written."""

import math
import re
from typing import Any, NamedTuple

from ...core.charts import Amount, Axis, Cell
from ...core.display_units import Conversion, Units
from ...core.errors import InputError
from ...core.fields import Choice, Field, Number
from ...core.figures import formatted, meaning
from ...core.quantities import CURRENCY
from ...model.project import SECTIONS, Project
from ...model.studies.variables import Limit, tidy
from ..wording import lowered, printed_units, with_unit

_LABELS = {"dispatch_cost": "Variable cost", "genset_kwh": "From gensets", "carried_hours": "Load carried for"}


class Column(NamedTuple):
    key: str
    label: str
    unit: str = ""
    field: Field | None = None
    """Where it is a field of the project. Its values are then written in full."""
    units: Units | None = None
    to: Conversion | None = None
    """In a table: from the stored value to `unit`."""
    decimals: int = 0

    @property
    def scale(self) -> float:
        """From the stored value to the one that is shown."""
        is_share = self.unit == "%" if self.field is None else isinstance(self.field, Number) and self.field.percent
        return 100.0 if is_share else 1.0

    @property
    def heading(self) -> str:
        return with_unit(self.label, self.unit)

    @property
    def axis(self) -> Axis:
        return Axis(self.label, self.unit)

    def in_table(self, units: Units, largest: float) -> "Column":
        """In the reader's units. Figures keep five digits, since neighbouring designs differ little."""
        to = units.plain(self.unit) if self.field else units.for_size(self.unit, largest)
        if not to.changes_numbers:
            return self
        digits = math.floor(math.log10(max(abs(to.shown(largest)), 1.0))) + 1
        return self._replace(unit=to.unit, to=to, decimals=min(max(5 - digits, 0), 3))

    def text(self, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return dict(self.field.choices).get(value, value) if isinstance(self.field, Choice) else value
        if self.to and value is not None:
            shown = self.to.shown(value)
            is_small = abs(shown) < 10.0 ** (1 - self.decimals)
            return (formatted(shown) if is_small else f"{shown:,.{self.decimals}f}").replace("-", "−")
        if self.field is None and value is not None and self.unit != "%" and 0.01 <= abs(value) < 1:
            # Neighbouring designs differ in the fourth digit of a cost of energy.
            return f"{value:#.4g}".replace("-", "−")
        if self.field is None or value is None:
            return formatted(value, self.unit).replace("-", "−")
        if self.key.endswith(".seed"):
            return f"{value:.0f}"
        return f"{value * self.scale:,.10g}".replace("-", "−")

    def with_unit(self, value: Any) -> str:
        """For a sentence. A large figure takes a larger unit."""
        if self.units and isinstance(value, int | float):
            if self.field is None and self.units.for_size(self.unit, value).changes_numbers:
                return self.units.text(value, self.unit)
            if (to := self.units.plain(self.unit)).changes_numbers:
                return f"{tidy(to.shown(value), 6):,.10g} {to.unit}".replace("-", "−")
        return f"{self.text(value)} {'' if value is None else self.unit}".strip()

    def cell(self, value: Any) -> Cell:
        if isinstance(value, str | bool):
            return self.text(value)
        amount = Amount(value, "%" if self.scale != 1 else "")
        return amount if str(amount) == self.text(value) else amount._replace(text=self.text(value))


def field_column(project: Project, *paths: str) -> Column:
    """Of one field, or of several that change together. One that is gone keeps its path as its name."""
    try:
        places = [project.locate(path) for path in paths]
    except InputError:
        return Column(paths[0], ", ".join(paths))
    field = project.block(places[0][0]).field_as_set(places[0][1])
    unit = "" if field.unit == "1" else printed_units(field.unit).replace(CURRENCY, project.economics.currency)
    unit = f"%{unit}" if isinstance(field, Number) and field.percent else unit
    owner = project.label(places[0][0]) + f" and {len(paths) - 1} more" * (len(paths) > 1)
    return Column(paths[0], f"{owner}: {lowered(field.label)}", unit, field, project.units)


def figure_column(project: Project, key: str) -> Column:
    id_, _, name = key.rpartition(".")
    label, unit = meaning(name, project.economics.currency)
    label = _LABELS.get(name, label)
    return Column(key, f"{project.label(id_)}: {lowered(label)}" if id_ else label, unit, units=project.units)


def in_phrase(column: Column) -> str:
    """A component's name keeps its capital."""
    return column.label if "." in column.key else lowered(column.label)


def limit_text(project: Project, limit: Limit) -> str:
    column = figure_column(project, limit.figure)
    sides = (("at least", limit.at_least), ("at most", limit.at_most))
    # In full: a limit of 99.96 % must not read as 100 %.
    to = project.units.plain(column.unit)
    digits = 6 if to.changes_numbers else 12
    shown = {side: tidy(to.shown(at * column.scale), digits) for side, at in sides if at is not None}
    bounds = [f"{side} {at:,.10g} {to.unit}".strip() for side, at in shown.items()]
    return f"{in_phrase(column)} of {' and '.join(bounds) or 'any value'}"


def reworded(message: str, project: Project, labels: dict[str, str]) -> str:
    """The engine names settings in backticks and fields by their paths; `labels` has the settings' own names."""
    message = re.sub(r"`([^`]*)`", lambda quoted: f"“{labels.get(quoted[1], quoted[1])}”", message)
    for id_ in sorted((*project.components, *SECTIONS), key=len, reverse=True):
        for name in re.findall(rf"(?<![\w.]){re.escape(id_)}\.(\w+)", message):
            message = message.replace(f"{id_}.{name}", field_column(project, f"{id_}.{name}").label, 1)
    return message
