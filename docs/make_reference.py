"""Regenerate `docs/components.md` from the declarations."""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from marigrid.engine.components.kinds import kinds
from marigrid.engine.core import fields
from marigrid.engine.core.declaration import Declared, Rows
from marigrid.engine.core.quantities import CURRENCY
from marigrid.engine.model.equipment import Equipment
from marigrid.engine.model.project import SECTIONS
from marigrid.engine.model.studies.kinds import STUDY_KINDS

PAGE = Path(__file__).with_name("components.md")

_INTRODUCTION = """# Field reference

This page lists every field of the project's sections, its components and its studies. `python docs/make_reference.py`
writes it from the declarations.

A field is addressed as `ID.FIELD`. Shares run from 0 to 1 in files and on the command line. A field marked *optional*
is cleared with `none`. Every component also has `name`, `notes` and `enabled`. With `enabled = false`, it is left out
of the run and the costs.
"""
_COMMON = ("name", "notes", "enabled")
_SHARED = tuple(name for name in Equipment.fields() if name not in _COMMON)
_SHARED_TEXT = (
    "Every component has `twins` and `placeholders`. The others belong to every kind that has a capital cost."
)
_LONGEST_DEFAULT = 40


def _default(value: Any) -> str:
    if value is None:
        return "*optional*"
    text = str(value).lower() if isinstance(value, bool) else f"{value:g}" if isinstance(value, float) else str(value)
    if isinstance(value, tuple):
        text = str(list(value)) if value else ""
    return "" if not text else f"`{text}`" if len(text) <= _LONGEST_DEFAULT else "a table"


def _meaning(field: fields.Field) -> str:
    parts = [f"**{field.label}.** {field.help}"]
    if isinstance(field, fields.Number) and field.minimum > -1e12:
        parts.append(f"{'A whole number' if field.whole else 'Range'}: {field.range_text()}.")
    elif isinstance(field, fields.Choice):
        parts.append(f"One of {', '.join(f'`{value}`' for value, _ in field.choices)}.")
    elif isinstance(field, fields.Curve):
        parts.append(
            f"Points `[{field.x.label} {field.x.unit}".rstrip() + f", {field.y.label} {field.y.unit}".rstrip() + "]`."
        )
    elif isinstance(field, fields.TimeSeries):
        parts.append("A [series](importing.md).")
    elif isinstance(field, Rows):
        parts.append("Rows, as below.")
    if field.when:
        parts.append(
            f"Counts while `{field.when[0]}` is {' or '.join(f'`{str(value).lower()}`' for value in field.when[1])}."
        )
    if field.source:
        parts.append(f"Default: {field.source.rstrip('.')}.")
    return " ".join(parts).replace("|", "\\|")


def _rows(declaration: type[Declared], skipped: tuple[str, ...] = (), prefix: str = "") -> Iterator[str]:
    for name, field in declaration.fields().items():
        if name not in skipped:
            unit = field.unit.replace(CURRENCY, "currency")
            yield f"| `{prefix}{name}` | {unit} | {_default(declaration.default(name))} | {_meaning(field)} |"
            if isinstance(field, Rows):
                yield from _rows(field.row, prefix=f"{prefix}{name}[].")


def _entry(name: str, declaration: Any, skipped: tuple[str, ...] = ()) -> str:
    rows = list(_rows(declaration, skipped))
    table = ["", "| Field | Unit | Default | Meaning |", "|---|---|---|---|", *rows] if rows else []
    return "\n".join([f"### {name}", "", f"{declaration.title}. {inspect.cleandoc(declaration.__doc__)}", *table, ""])


def page() -> str:
    parts = [_INTRODUCTION, "## Sections\n", *(_entry(name, section) for name, section in SECTIONS.items())]
    shared = ["| Field | Unit | Default | Meaning |", "|---|---|---|---|", *_rows(Equipment, _COMMON)]
    parts.append("\n".join(["## Fields that the kinds share", "", _SHARED_TEXT, "", *shared, ""]))
    for category in dict.fromkeys(kind.category for kind in kinds().values()):
        parts.append(f"## {category}\n")
        parts += [_entry(name, kind, _COMMON + _SHARED) for name, kind in kinds().items() if kind.category == category]
    return "\n".join([*parts, "## Studies\n", *(_entry(name, kind) for name, kind in STUDY_KINDS.items())])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
