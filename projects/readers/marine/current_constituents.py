"""A current's constituents from a table of ellipses."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..tables.named_columns import constituent_names, converted, degrees, opened_table, optional, required
from .level_constituents import PHASE


def read_field(reference: Mapping[str, Any], base: Path) -> list[dict[str, Any]]:
    """A direction counts clockwise from north; an inclination, as utide gives it, anticlockwise from east."""
    with opened_table(reference, base) as (table, settings):
        names = constituent_names(table)
        major = required(table, r"(?:semi)?major\w*|lsmaj|amp\w*|speed", "Major")
        minor = optional(table, r"(?:semi)?minor\w*|lsmin")
        direction = optional(table, r"dir\w*|towards|bearing|azi\w*")
        inclination = optional(table, r"inc\w*|theta")
        none = np.zeros(len(names))
        towards = degrees(table, direction) if direction else 90 - degrees(table, inclination) if inclination else none
        if direction or inclination:
            towards = np.where(towards % 360, towards % 360, 360.0)  # A direction of 0 would stand for an unknown one.
        columns = {
            "major_m_per_s": converted(table, major, settings, "m/s"),
            "minor_m_per_s": converted(table, minor, {"unit": minor.unit or major.unit} | settings, "m/s")
            if minor
            else none,
            "phase_deg": degrees(table, required(table, PHASE, "Phase")) % 360,
            "direction_deg": towards,
        }
        return [
            {"name": name} | {key: float(values[row]) for key, values in columns.items()}
            for row, name in enumerate(names)
        ]
