"""A number, a list or a curve as an editor shows it: in the project's units, and back."""

import math
from dataclasses import replace
from typing import Any

from ...engine.core.display_units import Units
from ...engine.core.fields import Curve, Field, Number, Numbers
from ...engine.core.quantities import CURRENCY


def shown_number_field(field: Number, units: Units) -> Number:
    """With its unit and its bounds converted."""
    to = units.plain(field.unit)
    if not to.changes_numbers:
        return field
    unit = to.unit.replace(units.currency, CURRENCY, 1) if field.unit.startswith(CURRENCY) else to.unit
    maximum = field.maximum if field.maximum >= Number.maximum else to.shown(field.maximum)
    return replace(field, unit=unit, minimum=to.shown(field.minimum), maximum=maximum)


def shown_field(field: Field, units: Units) -> Field:
    if isinstance(field, Numbers):
        return replace(field, item=shown_number_field(field.item, units))
    if isinstance(field, Curve):
        return replace(field, x=shown_number_field(field.x, units), y=shown_number_field(field.y, units))
    return field


def shown_value(field: Field, value: Any, units: Units) -> Any:
    """A converted number has six digits, so that one that was typed reads back as it was."""
    return _converted(field, value, units, back=False)


def stored_value(field: Field, shown: Any, units: Units) -> Any:
    return _converted(field, shown, units, back=True)


def _converted(field: Field, value: Any, units: Units, *, back: bool) -> Any:
    if value is None:
        return None
    if isinstance(field, Numbers):
        return tuple(_converted(field.item, item, units, back=back) for item in value)
    if isinstance(field, Curve):
        return tuple(
            (_converted(field.x, x, units, back=back), _converted(field.y, y, units, back=back)) for x, y in value
        )
    to = units.plain(field.unit)
    if not isinstance(field, Number) or not to.changes_numbers:
        return value
    if not back:
        return float(f"{to.shown(value):.6g}")
    # A value at its shown bound must not be rounded to beyond the stored one.
    stored = float(f"{to.stored(value):.12g}")
    return next((bound for bound in (field.minimum, field.maximum) if math.isclose(stored, bound)), stored)
