"""Tables whose column names are data: times of day, months, dates, frequencies, wind speeds or wave periods."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ....engine.core.arrays import Floats, Integers
from ..time.stamps import NO_YEAR, civil_days, hour_range, parse_stamps
from .header import unique_names
from .layout import NUMBER, kind
from .shapes import as_bytes, plain
from .table import DAY_MS, HOUR_MS, Clock, Column, Finding, Matrix, Table, cell_text
from .vocabulary import MONTHS, folded, time_part

_PERIODS_PER_DAY = (24, 48, 96, 144, 288)


def reshape(table: Table) -> None:
    if table.kind != "series":
        return
    if table.clock and table.clock.dated:
        _ = _day_to_a_row(table) or _spectra(table)
    elif table.clock:
        _day_to_a_column(table)
    else:
        _ = _year_to_a_row(table) or _by_two_quantities(table) or _curves_by_name(table)
        _ = table.kind != "series" or table.clock or _curve(table) or _constituents(table)


def _scale(table: Table) -> tuple[list[Column], Floats]:
    """The columns that are named by rising numbers, and those numbers."""
    columns = [column for column in table.numeric if kind(column.name) == NUMBER]
    try:
        scale = np.array([float(plain(column.name).replace(",", ".")) for column in columns])
    except ValueError:
        return [], np.empty(0)
    return (columns, scale) if len(scale) >= 4 and (np.diff(scale) > 0).all() else ([], np.empty(0))


def _joined(name: str, columns: list[Column], axis: int = 1) -> Column:
    """The columns' cells as one column, row after row (or with axis 0 column after column)."""
    joined = Column(name, values=np.stack([column.numbers for column in columns], axis=axis).ravel())
    joined.unit = next((column.unit for column in columns if column.unit), None)
    joined.questions = [question for column in columns for question in column.questions][:1]
    joined.warnings = [warning for column in columns for warning in column.warnings][:1]
    if any(column.odd is not None for column in columns):
        odd = [np.full(len(column), None) if column.odd is None else column.odd for column in columns]
        joined.odd = np.stack(odd, axis=axis).ravel()
    return joined


def _times_across(table: Table) -> tuple[list[Column], Integers, Finding] | None:
    """The columns that are named by times of day, the times, and which edge of the interval these mark."""
    labels = [re.sub(r"^[^\d\[]*|\s*[(\[]\D+[)\]]$", "", column.name) for column in table.numeric]
    stamps = parse_stamps(as_bytes([hour_range(label) or label for label in labels] or [""]))
    if not stamps.dated and stamps.readable.sum() >= 12:
        columns = [column for column, timed in zip(table.numeric, stamps.readable, strict=True) if timed]
        times_ms = stamps.time_ms[stamps.readable].astype(np.int64)
        if np.median(np.diff(times_ms)) < 0:
            columns, times_ms = columns[::-1], times_ms[::-1]
        times_ms[1:] += DAY_MS * np.cumsum(np.diff(times_ms) < 0)
        step_ms = times_ms[1] - times_ms[0]
        if stamps.ranges or times_ms[0] == 0:
            return columns, times_ms, Finding("start", "the columns begin at midnight")
        if times_ms[0] == step_ms:
            return columns, times_ms, Finding("end", "the columns run to 24:00")
        return columns, times_ms, Finding("middle" if times_ms[0] * 2 == step_ms else "start", "by the columns", True)
    numbered: dict[str, list[tuple[Column, int]]] = {}
    for column in table.numeric:
        if match := re.fullmatch(r"(\D{0,12})(\d{1,3})(\D{0,8})", column.name):
            numbered.setdefault(match[1] + match[3], []).append((column, int(match[2])))
    for prefix, run in numbered.items():
        numbers = [number for _, number in run]
        per_day = next((count for count in _PERIODS_PER_DAY if len(run) in (count, count * 25 // 24)), None)
        first = 2 if prefix == "column " else 1  # With no header, the date is column 1.
        if per_day and table.clock and numbers[0] <= first and numbers == list(range(numbers[0], numbers[-1] + 1)):
            table.clock.since_midnight = len(run) > per_day
            times_ms = np.arange(len(run), dtype=np.int64) * (DAY_MS // per_day)
            return [column for column, _ in run], times_ms, Finding("start", f"the day has {per_day} periods")
    return None


def _day_to_a_row(table: Table) -> bool:
    assert table.clock
    if (table.clock.ms % DAY_MS).any() or not (across := _times_across(table)):
        return False
    columns, times_ms, table.clock.stamps = across
    joined, days = _joined(f"{columns[0].name}..{columns[-1].name}", columns), table.rows
    table.remove(columns)
    for column in table.numeric:  # One value a day, such as the total or a meter's number: no series of intervals.
        column.text, column.values = np.array([cell_text(value) for value in column.numbers], dtype=object), None
        column.odd = column.marked = None
    table.keep(np.repeat(np.arange(days), len(times_ms)))
    table.clock.ms += np.tile(times_ms, days)
    table.columns.insert(0, joined)
    if table.clock.since_midnight:
        table.keep(~(joined.blank() & np.tile(times_ms >= 23 * HOUR_MS, days)))
    table.format = "a day to a row"
    return True


def _day_to_a_column(table: Table) -> None:
    assert table.clock
    stamps = parse_stamps(as_bytes([column.name for column in table.numeric] or [""]))
    if not stamps.dated or stamps.readable.sum() < 2 or table.clock.ms.max() > DAY_MS:
        return
    columns = [column for column, dated in zip(table.numeric, stamps.readable, strict=True) if dated]
    times_ms = table.clock.ms
    table.keep(np.tile(np.arange(table.rows), len(columns)))
    dates = Column("date", text=as_bytes(np.repeat([column.name for column in columns], len(times_ms)).astype(object)))
    values = np.concatenate([column.numbers[: len(times_ms)] for column in columns])
    clock_text = [f"{ms // HOUR_MS:02}:{ms // 60_000 % 60:02}:{ms // 1000 % 60:02}" for ms in times_ms.tolist()]
    times = Column(table.clock.names[0], text=np.tile(as_bytes(clock_text), len(columns)))
    joined = replace(_joined(f"{columns[0].name}..{columns[-1].name}", columns[:1]), values=values, odd=None)
    table.columns, table.clock, table.format = [dates, times, joined], None, "a day to a column"


def _spectra(table: Table) -> bool:
    columns, frequencies_hz = _scale(table)
    if len(columns) < 8 or frequencies_hz[0] <= 0 or frequencies_hz[-1] > 2:
        return False
    cells = np.concatenate([column.numbers[:200] for column in columns])
    cells = cells[cells < 999]
    if len(cells) and not (cells % 1).any() and np.median(cells) > 10:
        table.warnings.append("The values by frequency look like directions or their spread, not spectral densities.")
        return False
    for column in columns:
        column.drop_values(column.numbers == 999)
        column.unit, column.quantity = "m2/Hz", "spectral_density"
    density = np.stack([column.numbers for column in columns], axis=1)
    table.kind, table.matrix = "spectra", Matrix(np.arange(table.rows, dtype=float), frequencies_hz, density)
    height_m = 4 * np.sqrt(np.maximum(np.trapezoid(density, frequencies_hz, axis=1), 0))
    table.columns.insert(0, Column("Hm0", values=height_m, unit="m", quantity="wave_height"))
    return True


def _year_to_a_row(table: Table) -> bool:
    months = [column for column in table.numeric if folded(column.name) in MONTHS]
    if [MONTHS[folded(column.name)] for column in months] != list(range(1, 13)):
        return False
    year = next((column for column in table.numeric if time_part(column.name) == "year"), None)
    label = next((column for column in table.columns if column.text is not None), None)
    labels = [cell_text(cell).strip() for cell in label.cells] if label else ["Jan..Dec"] * table.rows
    years = np.nan_to_num(year.numbers).astype(np.int64) if year else np.full(table.rows, NO_YEAR)
    if len(set(zip(labels, years.tolist(), strict=True))) < table.rows:
        return False
    distinct, slots = np.unique(years, return_inverse=True)
    days, real = civil_days(np.repeat(distinct, 12), np.tile(np.arange(1, 13), len(distinct)), np.ones(1, np.int64))
    if not real.all():
        return False
    grids = {name: np.full((len(distinct), 12), np.nan) for name in labels}
    for name, slot, values in zip(labels, slots, np.stack([column.numbers for column in months], axis=1), strict=True):
        grids[name][slot] = values
    table.columns = [Column(name, values=grid.ravel()) for name, grid in grids.items()]
    table.clock = Clock(days * DAY_MS, [months[0].name, months[-1].name], yearless=year is None)
    table.lines, table.line_word, table.first_line = None, "month", 1
    table.format = "a year to a row"
    return True


def _by_two_quantities(table: Table) -> bool:
    """A matrix by wave height and period, or a power curve to a row."""
    columns, scale = _scale(table)
    if not columns:
        return False
    first = table.columns[0]
    if first.name == "column 1" and table.columns[1].text is not None:  # Row numbers before the names.
        first = table.columns[1]
    if first.text is not None:
        grid = np.stack([column.numbers for column in columns])
        names = unique_names([cell_text(cell).strip() for cell in first.cells])
        if scale[-1] > 60 or len(names) > 2000:
            return False
        table.columns = [Column("wind speed", values=scale, unit="m/s", quantity="wind_speed")]
        table.columns += [Column(name, values=grid[:, row].copy(), quantity="power") for row, name in enumerate(names)]
        table.lines, table.line_word, table.first_line = None, "column", 2
        table.kind, table.format = "curve", "wind power curves"
        table.facts["curve label"] = first.name
        return True
    if first is columns[0]:
        columns, scale = columns[1:], scale[1:]
    steps = np.diff(first.numbers)
    if len(columns) != len(table.columns) - 1 or not ((steps > 0).all() or (steps < 0).all()) or table.rows > 200:
        return False
    order = np.argsort(first.numbers)
    table.matrix = Matrix(first.numbers[order], scale, np.stack([column.numbers for column in columns], axis=1)[order])
    table.columns = [_joined("matrix", columns)]
    table.kind, table.format = "matrix", "matrix"
    return True


def _curves_by_name(table: Table) -> bool:
    """Power curves one below another, with a column that names each."""
    speed = next((column for column in table.numeric if column.quantity == "wind_speed"), None)
    power = next((column for column in table.numeric if column.quantity in ("power", "wind_power")), None)
    label = next((column for column in table.columns if column.text is not None), None)
    if speed is None or power is None or label is None or table.rows > 100_000 or speed.blank().any():
        return False
    codes, names = pd.factorize(label.cells)
    same = np.diff(codes) == 0
    if not 2 <= len(names) <= min(table.rows / 4, 500) or (np.diff(speed.numbers)[same] <= 0).any():
        return False
    speeds, slots = np.unique(speed.numbers, return_inverse=True)
    grid = np.full((len(names), len(speeds)), np.nan)
    grid[codes, slots] = power.numbers
    table.columns = [Column(speed.name, values=speeds, unit=speed.unit, quantity="wind_speed")]
    for name, values in zip(unique_names([cell_text(name).strip() for name in names]), grid, strict=True):
        table.columns.append(Column(name, values=values, unit=power.unit, quantity="power", questions=power.questions))
    table.kind, table.format, table.lines = "curve", "wind power curves", None
    return True


def _curve(table: Table) -> bool:
    speed = next((c for c in table.numeric if c.quantity in ("wind_speed", "speed") and c.has_numbers()), None)
    unnamed = [column.name for column in table.columns] == ["column 1", "column 2"] and len(table.numeric) == 2
    speed = table.columns[0] if unnamed else speed
    if speed is None or not 4 <= table.rows <= 1000 or not (np.diff(speed.numbers) >= 0).all():
        return False
    if np.count_nonzero(np.diff(speed.numbers) == 0) > 2:  # Only cut-in and cut-out may stand twice, as steps.
        return False
    if unnamed:
        power = table.columns[1].numbers
        rises = (np.diff(power[: np.nanargmax(power) + 1]) >= 0).all() if table.columns[1].has_numbers() else False
        if not (rises and 10 <= speed.numbers[-1] <= 45 and power[0] <= 0.1 * np.nanmax(power) and table.rows != 24):
            return False
        speed.quantity, table.columns[1].quantity = "wind_speed", "power"
    elif not any(column.quantity in ("power", "wind_power") for column in table.numeric):
        return False
    table.kind, table.format = "curve", "wind power curve" if speed.quantity == "wind_speed" else "power curve"
    return True


def _constituents(table: Table) -> bool:
    amplitude = next((column for column in table.numeric if folded(column.name).startswith("amp")), None)
    phase = next((column for column in table.numeric if folded(column.name).startswith("phase")), None)
    named = any(column.text is not None and "M2" in map(cell_text, column.cells[:500]) for column in table.columns)
    if amplitude is None or phase is None or not named:
        return False
    amplitude.quantity, phase.quantity, phase.unit = "tide_amplitude", "tide_phase", phase.unit or "deg"
    if amplitude.unit is None:
        amplitude.unit, amplitude.unit_assumption = "m", "tide tables mostly give metres"
    table.kind, table.format = "constituents", "tide constituents"
    return True
