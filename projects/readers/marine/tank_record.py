"""The columns of a tank test, in SI units."""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ....engine.core.bundle import Bundle
from ....engine.core.errors import InputError, unknown_name
from .. import opened
from ..choosing import choose_table
from ..reading import question_text
from ..tables.named_columns import SETTINGS, refuse_spoilt_ends
from ..tables.table import Column, cell_text

_FACTORS = {
    "s": {"s": 1, "sec": 1, "ms": 1e-3},
    "m": {"m": 1, "cm": 0.01, "mm": 1e-3, "in": 0.0254, "ft": 0.3048},
    "rad": {"rad": 1, "deg": np.pi / 180, "°": np.pi / 180, "degrees": np.pi / 180},
    "Pa": {"pa": 1, "hpa": 100, "mbar": 100, "kpa": 1e3, "bar": 1e5, "mmh2o": 9.80665, "mmaq": 9.80665},
    "m3/s": {"m3/s": 1, "l/s": 1e-3, "l/min": 1e-3 / 60, "m3/h": 1 / 3600, "m3/min": 1 / 60, "cm3/s": 1e-6},
    "N": {"n": 1, "kn": 1e3, "kgf": 9.80665, "lbf": 4.4482216},
}
_UNITS = {name: (unit, factor) for unit, names in _FACTORS.items() for name, factor in names.items()}
_WITH_UNIT = re.compile(r"[-+]?[\d.,]*\d ?[^\W\d][\w/]{0,5}")
_SETTINGS = ("units", "time", *(name for name in SETTINGS if name != "unit"))


def read_field(reference: Mapping[str, Any], base: Path) -> Bundle:
    """`units` gives those that the headings lack, like `{heave = "mm"}`."""
    # With no clock looked for, time stays a column, and keeps its fractions of a millisecond.
    with opened({**reference, "time": []}, base, _SETTINGS) as (data, settings, _):
        table, question = choose_table(data, settings)
        for doubt in (question, *table.questions, *(doubt for column in table.columns for doubt in column.questions)):
            if doubt and doubt.setting in SETTINGS:
                raise InputError(question_text(doubt), field=doubt.setting)
        refuse_spoilt_ends(table)
        for column in table.columns:
            if column.text is not None and _WITH_UNIT.fullmatch(cell := cell_text(column.cells[0]).strip()):
                raise InputError(f"'{column.name}' has cells like '{cell}'. Give the unit only in the heading.")
        columns = [column for column in table.numeric if column.has_numbers()]
        if len(columns) < 2:
            raise InputError("a tank record needs two or more columns of numbers, with time in seconds.")
        headings, given = [column.name for column in columns], settings.get("units", {})
        for name, unit in given.items():
            if name not in headings or _spelt(unit) not in _UNITS:
                what = ("unit", unit, _UNITS) if name in headings else ("column", name, headings)
                raise InputError(unknown_name(*what), field="units")
        for column in columns:
            if column.odd is not None and any(column.odd):
                row = next(row for row, cell in enumerate(column.odd) if cell)
                raise InputError(
                    f"{table.place(row)} has '{cell_text(column.odd[row])}' under '{column.name}'. Correct it."
                )
        units, factors = zip(*(_unit_of(column, given.get(column.name)) for column in columns), strict=True)
        values = np.column_stack([column.numbers for column in columns]) * factors
        summary = f"{data.name}: {len(values):,} rows of {', '.join(headings[:8])}"
        return Bundle({"values": values}, {"values": "SI"}, {"summary": summary, "headings": headings, "units": units})


def _spelt(unit: object) -> str:
    return re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", str(unit)).casefold())


def _unit_of(column: Column, given: object) -> tuple[str, float]:
    in_heading = re.search(r"[(\[]([^()\[\]]+)[)\]]\s*$|_([^_]+)$", unicodedata.normalize("NFKC", column.name))
    written = (given, None if column.unit_assumption else column.unit, in_heading and (in_heading[1] or in_heading[2]))
    if known := next((_UNITS[_spelt(unit)] for unit in written if unit and _spelt(unit) in _UNITS), None):
        return known
    # A time in an unknown unit must not pass for one in seconds.
    return ("unknown" if in_heading and in_heading[1] not in (None, "-") else "1"), 1.0
