"""The series at one place in NetCDF files: on a regular or curved grid, at stations, or at a single point."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ....engine.core.arrays import Floats, Integers
from ....engine.core.errors import InputError
from ...import_hints import Place
from ..cancelling import stop_if_cancelled
from ..tables import limits
from ..tables.table import DAY_MS, Clock, Column, Finding, Table
from .cf_time import is_time, milliseconds, refuse_unread_times
from .netcdf import Variable, opened_netcdf
from .points import distances_km, place_text, point_at, settle_place

NETCDF = "NetCDF"
_QUANTITIES = {
    "surface_downwelling_shortwave_flux_in_air": "ghi",
    "surface_downwelling_shortwave_flux": "ghi",
    "integral_wrt_time_of_surface_downwelling_shortwave_flux_in_air": "ghi",
    "surface_diffuse_downwelling_shortwave_flux_in_air": "dhi",
    "air_temperature": "air_temperature",
    "wind_speed": "wind_speed",
    "eastward_wind": "eastward_wind",
    "northward_wind": "northward_wind",
    "x_wind": "eastward_wind",
    "y_wind": "northward_wind",
    "eastward_sea_water_velocity": "eastward_current",
    "northward_sea_water_velocity": "northward_current",
    "sea_water_speed": "current_speed",
    "sea_surface_temperature": "temperature",
    "sea_water_temperature": "temperature",
    "sea_water_potential_temperature": "temperature",
    "sea_surface_wave_significant_height": "wave_height",
}
"""By CF standard name."""
_PERIODS = {
    "sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment": "Te",
    "sea_surface_wave_period_at_variance_spectral_density_maximum": "Tp",
    "sea_surface_wave_mean_period_from_variance_spectral_density_second_frequency_moment": "Tz",
    "sea_surface_wave_mean_period_from_variance_spectral_density_first_frequency_moment": "Tm01",
}
_MOST_LEVELS = 100
_SAMPLED_TIMES = 6
_TIMES_AT_ONCE = 2000
_SINGLE_PRECISION = 1e-6


def read_netcdf(files: list[bytes], settings: Mapping[str, Any]) -> list[Table]:
    """A table for each time axis. The files of one download, which divide variables or years among them, are joined.

    There is none for an HDF5 file that has no CF time and place.
    """
    tables: dict[str, Table] = {}
    parts: dict[str, list[tuple[Column, Integers]]] = {}
    for data in files:
        with opened_netcdf(data) as variables:
            has_place = all(_coordinate(variables, word, side) for word, side in (("lat", "n"), ("lon", "e")))
            for time in _time_axes(variables) if has_place or data.startswith(b"CDF") else ():
                first = time.name not in tables
                table = tables.setdefault(time.name, Table([], time.name, NETCDF, line_word="record"))
                ms = _times(table, time, variables)
                grid = _Grid(variables, time)
                place = grid.place(table, settings) if first or table.site.latitude_deg is None else _site(table)
                for column in grid.columns(place):
                    parts.setdefault(time.name, []).append((column, ms))
                    limits.check_shape(len(ms), len(parts[time.name]) // len(files))
    for name, table in tables.items():
        _join(table, parts.get(name, []))
        table.name = name if len(tables) > 1 else ""
    return [table for table in tables.values() if table.columns]


def _site(table: Table) -> Place:
    return table.site.latitude_deg or 0.0, table.site.longitude_deg or 0.0


def _time_axes(variables: dict[str, Variable]) -> list[Variable]:
    """One for each dimension: the time at which values hold comes before that at which a forecast began."""
    if not any(map(is_time, variables.values())):
        refuse_unread_times(variables.values())
    times = sorted(filter(is_time, variables.values()), key=lambda v: (v.name == "valid_time", v.name in v.dimensions))
    return [time for time in {time.dimensions: time for time in times}.values() if time.stored.shape[0]]


def _times(table: Table, time: Variable, variables: dict[str, Variable]) -> Integers:
    ms, stamps = milliseconds(time, time.values()), None
    bounds = variables.get(time.text("bounds"))
    if bounds is not None and bounds.stored.shape == (len(ms), 2) and np.ptp(bounds.values(), axis=1).all():
        ms, stamps = milliseconds(time, bounds.values().min(axis=1)), Finding("start", "from the time's bounds")
    if len(ms) > 1 and 28 * DAY_MS <= np.median(np.diff(ms)) <= 31 * DAY_MS:
        ms = ms // DAY_MS * DAY_MS  # Files of monthly means differ in the hour that they give.
    zone = Finding("UTC", "NetCDF times are in UTC")
    table.clock = Clock(ms, [time.name], zone=zone, stamps=stamps)
    return ms


def _coordinate(variables: dict[str, Variable], word: str, side: str) -> Variable | None:
    for variable in variables.values():
        if variable.text("units").casefold().replace("degrees", "degree").replace("_", "").startswith(f"degree{side}"):
            return variable
    names = (word, {"lat": "latitude", "lon": "longitude"}[word], f"nav_{word}")
    return next((variable for name, variable in variables.items() if name.casefold() in names), None)


class _Grid:
    """The points of one file, in a flat list."""

    def __init__(self, variables: dict[str, Variable], time: Variable) -> None:
        self.variables, self.time, self.along = variables, time, time.dimensions[0]
        north, east = _coordinate(variables, "lat", "n"), _coordinate(variables, "lon", "e")
        self.sizes: dict[str, int] = {}
        self.north = self.east = np.empty(0)
        # A ship's positions change with time, and are columns like any other.
        if north is not None and east is not None and self.along not in (*north.dimensions, *east.dimensions):
            for variable in (north, east):
                self.sizes |= dict(zip(variable.dimensions, variable.stored.shape, strict=True))
            limits.check_shape(int(np.prod(list(self.sizes.values()), dtype=float)), 1)
            self.north, self.east = (self._flat(v.values(), v.dimensions) for v in (north, east))

    def place(self, table: Table, settings: Mapping[str, Any]) -> Place | None:
        return settle_place(table, self.north, self.east, settings) if np.isfinite(self.north).any() else None

    def columns(self, place: Place | None) -> Iterator[Column]:
        for variable in self.variables.values():
            others = [name for name in variable.dimensions if name != self.along and name not in self.sizes]
            levels = [variable.stored.shape[variable.dimensions.index(name)] for name in others]
            is_bounds = variable.name == self.time.text("bounds") or is_time(variable)
            if self.along not in variable.dimensions or is_bounds or np.prod(levels) > _MOST_LEVELS:
                continue
            if len(self.north) > 1 and not self.sizes.keys() <= set(variable.dimensions):
                continue
            for level in np.ndindex(*levels):
                index = dict(zip(others, level, strict=True))
                column = self._described(variable, index)
                column.values = self._series(variable, index | self._point(variable, index, place, column))
                _blank_invalid(column, *variable.valid_range())
                yield column

    def _flat(self, values: Floats, dimensions: tuple[str, ...]) -> Floats:
        ordered = values.transpose([dimensions.index(name) for name in self.sizes if name in dimensions])
        spread = ordered.reshape([size if name in dimensions else 1 for name, size in self.sizes.items()])
        return np.broadcast_to(spread, tuple(self.sizes.values())).ravel()

    def _point(self, variable: Variable, level: dict[str, int], place: Place | None, column: Column) -> dict[str, int]:
        """The nearest point at which the variable has values: waves have none on land, and land models none at sea."""
        if place is None or len(self.north) < 2:
            return dict.fromkeys(self.sizes, 0)
        away_km = distances_km(self.north, self.east, place)
        nearest, filled = int(away_km.argmin()), np.zeros(len(away_km), dtype=bool)
        across = tuple(name for name in variable.dimensions if name in self.sizes)
        for step in np.linspace(0, self.time.stored.shape[0] - 1, _SAMPLED_TIMES).astype(int).tolist():
            at = level | {self.along: step}
            filled |= ~np.isnan(self._flat(variable.values(_index(variable, at)), across))
            if filled[nearest]:
                break
        chosen = int(np.where(filled, away_km, np.inf).argmin()) if filled.any() else nearest
        if chosen != nearest:
            column.warnings.append(
                f"'{column.name}' has no values at the nearest point of the grid. It is taken from "
                f"{place_text(point_at(self.north, self.east, chosen))}, {away_km[chosen]:,.0f} km from the place."
            )
        return dict(zip(self.sizes, map(int, np.unravel_index(chosen, tuple(self.sizes.values()))), strict=True))

    def _series(self, variable: Variable, index: dict[str, int]) -> Floats:
        pieces = []
        for first in range(0, self.time.stored.shape[0], _TIMES_AT_ONCE):
            stop_if_cancelled()
            pieces.append(variable.values(_index(variable, index | {self.along: slice(first, first + _TIMES_AT_ONCE)})))
        return np.concatenate(pieces)

    def _described(self, variable: Variable, level: dict[str, int]) -> Column:
        standard = variable.text("standard_name")
        column = Column(variable.name, unit=variable.text("units") or None, quantity=_QUANTITIES.get(standard))
        if "wave" in standard and ("swell" in standard or "wind_wave" in standard):
            column.quantity = "partial_sea"
        elif standard in _PERIODS:
            column.quantity, column.period_name = "wave_period", _PERIODS[standard]
        for name in [*level, *variable.text("coordinates").split()]:
            scale = self.variables.get(name)
            if name not in level and (scale is None or scale.dimensions):
                continue
            value = level[name] + 1 if scale is None else np.ravel(scale.values())[level.get(name, 0)]
            unit = "" if scale is None else scale.text("units")
            if name.casefold().startswith(("height", "z")) and unit == "m" and value > 0:
                column.height_m = float(value)
            # ERA5 puts its final and its preliminary values side by side. Under one name they are joined.
            if name in level and name != "expver" and variable.stored.shape[variable.dimensions.index(name)] > 1:
                column.name += f" {name} {value:g} {unit}".rstrip()
        return column


def _blank_invalid(column: Column, low: float, high: float) -> None:
    values = column.numbers
    margin = _SINGLE_PRECISION * abs(values)
    invalid = (values + margin < low) | (values - margin > high)
    if invalid.any():
        column.values = np.where(invalid, np.nan, values)
        column.warnings.append(
            f"'{column.name}' lies outside the file's own valid range, {low:g} to {high:g}, in {invalid.sum():,} of"
            f" {len(values):,} records. Those count as missing."
        )


def _index(variable: Variable, at: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(at.get(name, slice(None)) for name in variable.dimensions)


def _join(table: Table, parts: list[tuple[Column, Integers]]) -> None:
    assert table.clock
    if not parts:
        return
    ms = table.clock.ms = np.unique(np.concatenate([times for _, times in parts]))
    limits.check_shape(len(ms), len({column.name for column, _ in parts}))
    joined: dict[str, Column] = {}
    for column, times in parts:
        whole = joined.setdefault(column.name, replace(column, values=np.full(len(ms), np.nan), position=len(joined)))
        if whole.unit != column.unit:
            raise InputError(f"its files give '{column.name}' in different units. Unpack it, and import one.")
        known = ~column.blank()
        rows, values = np.searchsorted(ms, times[known]), column.numbers[known]
        whole.numbers[rows] = values
        if (whole.numbers[rows] != values).any():
            whole.warnings.append(f"'{column.name}' has different values for the same time. The last is taken.")
    table.columns = list(joined.values())
    table.fill_preview()
