"""What a study returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..core.bundle import Bundle
from ..core.version import __version__, version_remark
from ..model.project import Project
from ..model.studies.study import Study

FAILURE = "error"
"""The column that says why a design could not be run."""
FEASIBLE = "feasible"

Row = dict[str, Any]


class Answer(NamedTuple):
    summary: Row
    table: Sequence[Row]
    varied: tuple[str, ...] = ()
    warnings: Sequence[str] = ()
    series: Bundle | None = None


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult:
    """`table` has a mapping for each row, all with the same keys."""

    name: str
    study: Study
    project: Project
    """What the rows vary: the study's scenario is already applied."""
    summary: Mapping[str, Any]
    table: Sequence[Mapping[str, Any]]
    varied: tuple[str, ...]
    """The columns that are fields of the project."""
    warnings: Sequence[str]
    series: Bundle | None = None
    version: str = __version__
    """Of the Marigrid that computed it."""

    def design(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """The changes that turn `project` into the design of a row, or of the summary."""
        return {path: row[path] for path in self.varied if row.get(path) is not None}

    def __repr__(self) -> str:
        return f"<StudyResult {self.name!r}, {len(self.table)} rows{version_remark(self.version)}>"


def with_same_keys(rows: Sequence[Row]) -> Sequence[Row]:
    """A list is changed row by row, since a copy of a large table would double the memory."""
    shapes = sorted(dict.fromkeys(map(tuple, rows)), key=lambda keys: FAILURE in keys)
    blank = dict.fromkeys(key for keys in shapes for key in keys)
    table = rows if isinstance(rows, list) else list(rows)
    for number, row in enumerate(table if len(shapes) > 1 else ()):
        table[number] = blank | row
    return table
