"""Charts and tables, which are built in the engine's units, as a reader wants them: tonnes, MWh, gallons, millions."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import floats
from ..core.charts import Amount, Axis, Cell, Chart, Line, Mark, Matrix, Plot, Strips, Table
from ..core.display_units import Conversion, Units
from ..core.figures import formatted
from ..core.quantities import is_unit
from ..model.capabilities import Can
from ..model.component import Component

UNIT_COLUMN = "Unit"
_ENDS_IN_UNIT = re.compile(r"(?P<label>.*) \((?P<unit>[^()]+)\)", re.DOTALL)

_NUMBER = r"[-−]?\d+(?:,\d{3})*(?:\.\d+)?"
_AMOUNTS = re.compile(
    rf"(?<![\w.,])(?P<numbers>{_NUMBER}(?:(?: × | / | to ){_NUMBER})*)"
    r" (?P<unit>kg(?:/h|/s|/day)?|km²?|m(?:²|³|³/s|/s)?|L|bar|kPa|kN|°C)(?![\w/²³·])"
)

AnyChart = TypeVar("AnyChart", bound=Chart)


def in_units(chart: AnyChart, units: Units, *, scaled: bool = True) -> AnyChart:
    """Without `scaled`, only the system of units changes, as suits a spreadsheet."""
    match chart:
        case Table():
            return cast(AnyChart, _table(chart, units, scaled))
        case Plot():
            return cast(AnyChart, _plot(chart, units, scaled))
        case Strips():
            return cast(AnyChart, replace(chart, plots=[_plot(plot, units, scaled) for plot in chart.plots]))
        case Matrix():
            to = units.for_size(chart.z.unit, _largest([chart.values]) if scaled else 0.0)
            return cast(AnyChart, replace(chart, z=_axis(chart.z, to), values=_values(chart.values, to)))
    return chart


def amount_in_units(value: float | None, unit: str, units: Units) -> Amount:
    """One that stands alone, with its own unit."""
    text, shown_unit = units.parts(value, unit)
    return Amount(None if value is None else units.for_size(unit, value).shown(value), shown_unit, text)


def text_in_units(text: str, units: Units, names: Iterable[str] = ()) -> str:
    """For what the engine wrote, such as "120 × 20 m". What is quoted, and the user's own `names`, stay as they are."""
    if (units.system, units.volume) == (Units.system, Units.volume):
        return text

    def converted(found: re.Match[str]) -> str:
        if not found["unit"] or not (to := units.plain(found["unit"])).changes_numbers:
            return found[0]

        def number(written: re.Match[str]) -> str:
            shown = to.shown(float(written[0].replace(",", "").replace("−", "-")))
            if " × " in found["numbers"] and shown >= 10:  # Main dimensions must fit under a symbol.
                shown = round(shown)
            return formatted(float(f"{shown:.9g}")).replace("-", "−")

        return f"{re.sub(_NUMBER, number, found['numbers'])} {to.unit}"

    own = sorted(filter(_AMOUNTS.search, names), key=len, reverse=True)
    return re.sub("|".join([r"“[^”]*”|(?<!\w)'[^']*'", *map(re.escape, own), _AMOUNTS.pattern]), converted, text)


def rating_in_units(component: Component, units: Units) -> str:
    is_own_text = component.can(Can.LIST_CONSUMERS)  # The names of its switchboards.
    return component.rating() if is_own_text else text_in_units(component.rating(), units)


def _plot(plot: Plot, units: Units, scaled: bool) -> Plot:
    def conversion(axis: Axis | None, right: bool) -> Conversion:
        lines = [line.y for line in plot.lines if line.right == right]
        return units.for_size(axis.unit if axis else "", _largest(lines) if scaled else 0.0)

    across, up = units.plain(plot.x.unit), (conversion(plot.y, False), conversion(plot.y2, True))
    if not any(to.changes_numbers for to in (across, *up)):
        return plot

    def line(old: Line) -> Line:
        base = None if old.base is None else _values(old.base, up[old.right])
        return replace(old, x=_values(old.x, across), y=_values(old.y, up[old.right]), base=base)

    def mark(old: Mark) -> Mark:
        return old._replace(x=_value(old.x, across), y=_value(old.y, up[old.right]))

    return replace(
        plot,
        x=_axis(plot.x, across),
        y=_axis(plot.y, up[0]),
        y2=plot.y2 and _axis(plot.y2, up[1]),
        lines=[*map(line, plot.lines)],
        marks=[*map(mark, plot.marks)],
    )


def _axis(axis: Axis, to: Conversion) -> Axis:
    if not to.changes_numbers:
        return axis
    return axis._replace(unit=to.unit, limits=(_value(axis.limits[0], to), _value(axis.limits[1], to)))


def _value(value: float | None, to: Conversion) -> float | None:
    return None if value is None else to.shown(value)


def _values(values: ArrayLike, to: Conversion) -> ArrayLike:
    return floats(values) * to.factor + to.offset if to.changes_numbers else values


def _largest(arrays: Iterable[ArrayLike]) -> float:
    return max((float(np.nanmax(np.abs(floats(array)), initial=0.0)) for array in arrays), default=0.0)


def _table(table: Table, units: Units, scaled: bool) -> Table:
    """A number's unit stands at the end of its column's heading, in its row's Unit cell, or at the end of the title."""
    header, body, title, caption = list(table.header), [list(row) for row in table.body], table.title, table.caption
    stated = {column: found for column, text in enumerate(header) if (found := _ENDS_IN_UNIT.fullmatch(text))}

    if UNIT_COLUMN in header:
        # Beside a Unit column, a heading's brackets may be part of a name: "Diesel only (baseline)".
        at = header.index(UNIT_COLUMN)
        stated = {column: found for column, found in stated.items() if _is_own_unit(found["unit"], column, at, table)}

    def convert(unit: str, places: Sequence[tuple[int, int]], *, in_column: bool = True) -> str:
        """Returns the new unit. Cells that are already written out keep the whole group as it is."""
        cells = [body[row][column] for row, column in places]
        numbers = [_number(cell) for cell in cells]
        if any(map(_is_written_out, cells)) or all(number is None for number in numbers):
            return unit
        largest = max(abs(number) for number in numbers if number is not None)
        to = units.for_size(unit, largest if scaled else 0.0, in_column=in_column)
        if not to.changes_numbers:
            return unit
        for (row, column), number in zip(places, numbers, strict=True):
            if number is not None:
                body[row][column] = _in_column(to.shown(number), to.shown(largest) if in_column else 0.0)
        return to.unit

    def cells_of(columns: Iterable[int], rows: Iterable[int] = range(len(body))) -> list[tuple[int, int]]:
        return [(row, column) for column in columns for row in rows if column < len(body[row])]

    for unit in dict.fromkeys(found["unit"] for found in stated.values()):
        columns = [column for column, found in stated.items() if found["unit"] == unit]
        new_unit = convert(unit, cells_of(columns))
        for column in columns:
            header[column] = f"{stated[column]['label']} ({new_unit})"
    others = [column for column in range(1, len(header)) if column not in stated]
    if UNIT_COLUMN in header:
        at = header.index(UNIT_COLUMN)
        for number, row in enumerate(body):
            places = [(r, c) for r, c in cells_of(others, [number]) if _number(body[r][c]) is not None]
            if at < len(row) and isinstance(unit_cell := row[at], str):
                row[at] = convert(unit_cell, places, in_column=False)
    elif found := _ENDS_IN_UNIT.fullmatch(title):
        new_unit = convert(found["unit"], [(r, c) for r, c in cells_of(others) if isinstance(body[r][c], Amount)])
        title, caption = f"{found['label']} ({new_unit})", caption.replace(f"In {found['unit']}", f"In {new_unit}", 1)
    return replace(table, title=title, header=header, body=body, caption=caption)


def _is_own_unit(text: str, column: int, unit_column: int, table: Table) -> bool:
    rows = [row for row in table.body if max(column, unit_column) < len(row)]
    follows_row = any(isinstance(cell := row[column], Amount) and cell.unit == row[unit_column] != text for row in rows)
    return is_unit(text) and not follows_row


def _number(cell: Cell) -> float | None:
    value = (None if cell.unit == "%" else cell.value) if isinstance(cell, Amount) else cell
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None


def _is_written_out(cell: Cell) -> bool:
    return bool(cell.text) if isinstance(cell, Amount) else isinstance(cell, str) and any(map(str.isdigit, cell))


def _in_column(value: float, largest: float) -> Amount:
    """With as many decimals as give the largest three or four digits. A small value keeps two of its own."""
    decimals = 0 if largest >= 999.5 else 1 if largest >= 10 else 2
    if abs(largest) < 1 or abs(value) < 10.0**-decimals:
        return Amount(value, text=formatted(value).replace("-", "−"))
    decimals += abs(value) < 10.0 ** (1 - decimals)
    return Amount(value, text=f"{value:,.{decimals}f}".replace("-", "−"))
