"""Numbers copied from a spreadsheet, in rows or in columns, with headings, units and decimal commas. No Qt."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...engine.core.errors import InputError
from ...engine.core.fields import Number
from ...engine.core.quantities import parse_number, shown
from ...engine.model.calendar import MONTHS

Cells = list[list[str]]

_NUMBER = re.compile(r"([+-]?(?:\d[\d.,' ]*?|[.,]\d+)(?:[eE][+-]?\d+)?)\s*((?:[A-Za-z%°][A-Za-z%°/^\d]*)?)")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_TOTAL = re.compile(r"(total|sum|mean|av(era)?ge?|year|annual|ann$|max|min$|年|合計|平均)", re.IGNORECASE)
_UNIT_IN_HEADING = re.compile(r"[(\[]([^()\[\]]+)[)\]]\s*$|(?:^|[\s_,])([^\s_,()\[\]]+)\s*$")
_KNOWN_UNITS = ("", "kW", "kWh", "kg", "kWh/m2", "m/s", "°C")
_FOREIGN_UNITS = ("°F", "mph", "hp", "kVA", "W/m2", "L/h", "l/h", "kg/h", "g/kWh", "kg/kWh", "L/kWh", "l/kWh")
_MISSING = re.compile(r"#.+|n/?a|nan|[+-]?inf|null|-+", re.IGNORECASE)
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::\d\d)?\s*([ap]m)?", re.IGNORECASE)


class AmbiguousError(InputError):
    """`1,250` may be a thousand times what it seems. Try again with the decimal mark given."""

    def __init__(self, example: str) -> None:
        self.readings = {mark: _plain_digits(example, mark) for mark in ".,"}
        """What the example means under each decimal mark."""
        super().__init__(f"Does {shown(example)} mean {' or '.join(self.readings.values())}?")


class Column(NamedTuple):
    heading: str
    cells: list[str]
    """Numbers with a decimal point and perhaps a unit; empty where the cell was."""


class Block(NamedTuple):
    columns: list[Column]
    labels: list[str]
    """Of the rows, such as month names; empty if they had none."""

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)

    def turned(self) -> "Block":
        rows = zip(*(column.cells for column in self.columns), strict=True)
        headings = self.labels or [""] * self.length
        labels = [column.heading for column in self.columns]
        return Block(
            [Column(*pair) for pair in zip(headings, map(list, rows), strict=True)], labels if any(labels) else []
        )


def cells_of(text: str) -> Cells:
    """A rectangle of trimmed cells, without the rows that are empty."""
    lines = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").strip("\ufeff\0\x1a").splitlines()
    try:
        rows = _split(lines)
    except csv.Error as failure:
        raise InputError(f"The clipboard does not hold a table ({failure}). Copy the cells again.") from None
    rows = [[cell.strip() for cell in row] for row in rows]
    filled = [number for number, row in enumerate(rows) if any(row)]
    # In a single column an empty line between numbers is an empty cell, and leaving it out would shift the rest.
    numeric = [number for number in filled if _is_number(rows[number][0])]
    if max(map(len, rows), default=0) == 1 and any(after == before + 1 for before, after in pairwise(numeric)):
        filled = sorted({*filled, *range(numeric[0], numeric[-1])})
    rows = [rows[number] for number in filled]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def _split(lines: list[str]) -> Cells:
    """Spreadsheets put tabs between cells. Text from elsewhere may have semicolons, spaces or commas."""
    for separator in "\t;":
        if any(separator in line for line in lines):
            return list(csv.reader((f"{line}\n" for line in lines), delimiter=separator))
    numeric = [line.strip().strip('"') for line in lines if re.match(r'\s*"?[+\-.,]?\d', line)]
    # "25 310" could be one grouped number. If every line is like that, they are pairs.
    if numeric and all(map(_is_number, numeric)) and not all(re.search(r"\d \d", line) for line in numeric):
        return [[line.strip().strip('"')] for line in lines]
    if any(re.search(r"\w\s+[+-]?\d", line) and not re.search(r",\s", line) for line in lines[-1:] + numeric):
        return [line.split() for line in lines]
    return list(csv.reader(lines))


def block_of(text: str, decimal_mark: str = "", *, local_mark: str = ".") -> Block:
    """The numbers in `text`. `local_mark` is the decimal mark of the user's system, which makes `1.250` doubtful."""
    rows = cells_of(text)
    # A total follows many rows. Among few, "Mean" is the heading of the values.
    while len(rows) > 12 and _TOTAL.match(rows[-1][0]):
        rows.pop()
    numeric = [number for number, row in enumerate(rows) if any(map(_is_number, row))]
    if not numeric:
        raise InputError("The clipboard holds no numbers. Copy the cells in your spreadsheet, then paste again.")
    # A first or last value that is missing must not pass for a heading or a footnote.
    first, last = numeric[0], numeric[-1]
    while first and _lacks_its_value(rows[first - 1]):
        first -= 1
    while last + 1 < len(rows) and _lacks_its_value(rows[last + 1]):
        last += 1
    head, body = rows[:first], rows[first : last + 1]
    columns = [
        Column(" ".join(filter(None, (row[number] for row in head[-2:] if _heads_columns(row)))), list(cells))
        for number, cells in enumerate(zip(*body, strict=True))
    ]
    texts = [column for column in columns if any(column.cells) and not any(map(_is_number, column.cells))]
    columns = [column for column in columns if any(map(_is_number, column.cells))]
    if len(columns) > 12 and _TOTAL.match(columns[-1].heading):
        columns.pop()
    for column in columns:
        for number, cell in enumerate(column.cells, start=first + 1):
            if cell and not _is_number(cell):
                raise InputError(
                    f"Row {number} has {shown(cell)} among its numbers. Mend it, or copy the numbers alone."
                )
    mark = decimal_mark or decimal_mark_of([cell for column in columns for cell in column.cells], local_mark)
    columns = [Column(column.heading, [plain_number(cell, mark) for cell in column.cells]) for column in columns]
    return Block(columns, texts[0].cells if texts else [])


def decimal_mark_of(cells: Sequence[str], local_mark: str = ".") -> str:
    """One cell that can be read in only one way settles it for all."""
    digits = [found[1].strip() for cell in cells if (found := _NUMBER.fullmatch(cell))]
    evidence: dict[str, str] = {}
    doubtful = []
    for number in digits:
        marks = re.findall(r"[.,]", number)
        if len(marks) == 1 and _GROUPED[marks[0]].fullmatch(number):
            doubtful.append(number)
        elif marks:
            only_groups = len(marks) > 1 and len(set(marks)) == 1
            evidence.setdefault(".,".replace(marks[-1], "") if only_groups else marks[-1], number)
    if len(evidence) > 1 and doubtful:
        raise InputError(f"{shown(evidence['.'])} and {shown(evidence[','])} have different decimal marks. Use one.")
    if len(evidence) == 1:
        return next(iter(evidence))
    for number in doubtful:
        if "," in number or local_mark == ",":
            raise AmbiguousError(number)
    return ""


def plain_number(cell: str, decimal_mark: str) -> str:
    found = _NUMBER.fullmatch(cell)
    return f"{_plain_digits(found[1].strip(), decimal_mark)} {found[2]}".strip() if found else cell


def values_of(column: Column, field: Number) -> tuple[list[float | None], str]:
    """In their stored form, with a note on any conversion. Their range is not checked."""
    unit = "%" if field.percent else field.unit
    given = heading_unit(column.heading, unit)
    bare = [float(cell) for cell in column.cells if cell and not re.search(r"[^\d.eE+-]", cell)]
    note = f"Converted from {given} to {unit}." if given and given != unicodedata.normalize("NFKC", unit) else ""
    if field.percent and not given:
        as_fractions = bool(bare) and len(column.cells) > 1 and max(map(abs, bare)) <= max(field.maximum, 1)
        given, note = ("", "Fractions were read as shares: 0.5 is 50 %.") if as_fractions else ("%", "")
    values: list[float | None] = []
    for cell in column.cells:
        try:
            values.append(parse_number(cell if " " in cell else f"{cell} {given}", field.unit) if cell else None)
        except InputError as refused:
            raise InputError(f"{field.label} {refused.message}") from None
    return values, note


def along(block: Block, lengths: Sequence[int]) -> Block:
    """Turned, if need be, so that its columns have one of these lengths; in order, and without a running number."""
    fits = block.length in lengths and block.length > 1
    if (not fits and (len(block.columns) in lengths or block.length == 1)) or (
        fits and len(block.columns) > block.length and len(block.columns) in lengths
    ):
        block = block.turned()
    first = block.columns[0].cells
    counts = sorted(first, key=lambda cell: (len(cell), cell)) in (
        [str(n + start) for n in range(len(first))] for start in (0, 1)
    )
    if len(block.columns) > 1 and counts:
        block = Block(block.columns[1:], first)
    order = _order(block.labels)
    return (
        Block([Column(column.heading, [column.cells[row] for row in order]) for column in block.columns], [])
        if order
        else block
    )


def _order(labels: Sequence[str]) -> list[int]:
    """Of rows that are labelled with months or times of day and begin elsewhere, like a fiscal year from April."""
    months = [_month(label) for label in labels]
    if len(labels) == 12 and set(months) == set(range(1, 13)):
        return sorted(range(12), key=months.__getitem__)
    clocks = [_CLOCK.match(label) for label in labels]
    minutes = [
        (int(clock[1]) % 12 + 12 * (clock[3].lower() == "pm") if clock[3] else int(clock[1])) * 60 + int(clock[2])
        for clock in clocks
        if clock
    ] or [int(label) * 60 for label in labels if label.isdecimal()]
    # Midnight in the last row marks the ends of the intervals, which are in order already.
    if labels and len(set(minutes)) == len(labels) and minutes[-1]:
        return sorted(range(len(labels)), key=minutes.__getitem__)
    return []


def _month(label: str) -> int:
    if found := re.fullmatch(r"(\d{1,2})月?", label):
        return int(found[1])
    return next((number for number, name in enumerate(MONTHS, 1) if label[:3].casefold() == name[:3].casefold()), 0)


def _lacks_its_value(row: Sequence[str]) -> bool:
    is_month = any(len(row[0]) >= 3 and name.casefold().startswith(row[0].casefold()) for name in MONTHS)
    labelled = (
        len(row) == 2
        and not _month(row[1])
        and bool(is_month or re.fullmatch(r"\d+月", row[0]) or _CLOCK.match(row[0]))
    )
    return labelled or bool(_MISSING.fullmatch(row[-1]))


def _heads_columns(row: Sequence[str]) -> bool:
    """A title in the first cell alone does not."""
    return len(row) == 1 or any(row[1:])


def _is_number(cell: str) -> bool:
    found = _NUMBER.fullmatch(cell)
    if not found or found[2].casefold() in ("am", "pm"):
        return False
    digits = re.sub(r"[eE].*", "", found[1].strip())
    return bool(re.fullmatch(r"[+-]?(\d*[.,]?\d*|[1-9]\d{0,2}([.,' ])\d{3}(\2\d{3})*((?!\2)[.,]\d+)?)", digits))


def _plain_digits(digits: str, decimal_mark: str) -> str:
    grouping = {".": ",", ",": "."}.get(decimal_mark, "")
    whole, point, decimals = re.sub(r"[' ]", "", digits).replace(grouping, "").replace(",", ".").rpartition(".")
    return whole.replace(".", "") + point + decimals


def heading_unit(heading: str, wanted: str) -> str:
    """The unit that a heading names, like `Power (MW)`. Words that are no unit are passed over."""
    found = _UNIT_IN_HEADING.search(heading)
    unit = re.sub(r"(/|\s+per\s+)(day|d)$", "", (found[1] or found[2]).strip()) if found else ""
    if (
        unit == unicodedata.normalize("NFKC", wanted)
        or unit in _FOREIGN_UNITS
        or (unit and wanted and _converts(unit, wanted))
    ):
        return unit
    return unit if len(unit) > 1 - (unit in "%W") and any(_converts(unit, known) for known in _KNOWN_UNITS) else ""


def _converts(unit: str, into: str) -> bool:
    try:
        parse_number(f"1 {unit}", into)
    except InputError:
        return False
    return True
