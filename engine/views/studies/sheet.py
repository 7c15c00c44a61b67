"""The rows of a study, whole or in part, by column."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.charts import Chart
from ...model.project import Project
from ...model.studies.architectures import Architectures
from ...model.studies.pareto import Pareto
from ...model.studies.sizing import Sizing
from ...model.studies.study import DesignStudy
from ...model.studies.survival import limits_of
from ...model.studies.sweep import Sweep
from ...model.studies.variables import Limit, tidy
from ...run.result import Result
from ...studies.base import FAILURE, FEASIBLE, StudyResult
from ...studies.pareto import undominated
from ...studies.ranking import violation
from ...studies.sensitivity import SIDE, VARIED
from ..results.renewables import OF_ALL_POWER, OF_LOAD
from .columns import Column, field_column, figure_column, reworded

MAIN_FIGURES = ("npc", "lcoe", "capital_cost", "fuel_l", "co2_kg", OF_ALL_POWER, OF_LOAD, "unserved_kwh")
_WORDS = {FAILURE: "Why it failed", FEASIBLE: "Within limits", VARIED: "Varied", SIDE: "Side"}


def flat_figures(result: Result) -> dict[str, Any]:
    """By the keys that a study's rows have."""
    own = {f"{id_}.{key}": value for id_, figures in result.components.items() for key, value in figures.items()}
    return {**result.summary, **own}


class Drawn(NamedTuple):
    chart: Chart
    rows: Sequence[np.ndarray] | np.ndarray = ()
    """The table's row behind each point of each line, or each cell of a matrix; -1 where there is none."""

    def row_at(self, first: int, second: int) -> int | None:
        row = int(self.rows[first][second]) if first < len(self.rows) and second < len(self.rows[first]) else -1
        return None if row < 0 else row


@dataclass(frozen=True, eq=False)
class Sheet:
    result: StudyResult
    named: Project
    """Gives the names and the present values: the project now, in the study's scenario."""
    present: Mapping[str, Any] = field(default_factory=dict)
    """The figures of a plain run of `named`, if there is one."""
    is_partial: bool = False
    """The rows are as they came from the workers: unranked, and not all with the same keys."""
    _numbers: dict[str, Floats] = field(default_factory=dict, init=False)

    @property
    def rows(self) -> Sequence[Mapping[str, Any]]:
        return self.result.table

    @property
    def has_designs(self) -> bool:
        return isinstance(self.result.study, DesignStudy)

    @property
    def is_ranked(self) -> bool:
        return isinstance(self.result.study, Sweep | Sizing | Pareto | Architectures)

    @property
    def limits(self) -> Sequence[Limit]:
        return limits_of(self.result.study)

    @cached_property
    def aims(self) -> dict[str, bool]:
        """The figures that the study is about, each with whether more is better."""
        study = self.result.study
        if isinstance(study, Pareto):
            return dict.fromkeys(study.minimise, False) | dict.fromkeys(study.maximise, True)
        if isinstance(study, Sweep):
            return {study.figure: study.seeks_most}
        figure = getattr(study, "figure", None)
        return {} if figure is None else {figure: getattr(study, "maximise", False)}

    @cached_property
    def dimensions(self) -> dict[str, Column]:
        """The varied fields. Those that change together are one."""
        groups = {row.paths[0]: row.paths for row in getattr(self.result.study, "vary", ()) if row.paths}
        followers = {path for paths in groups.values() for path in paths[1:]}
        leaders = (path for path in self.result.varied if path not in followers)
        return {path: field_column(self.named, *groups.get(path, (path,))) for path in leaders}

    @cached_property
    def figures(self) -> list[str]:
        """The keys that hold results, the most telling first."""
        sample = next((row for row in self.rows if not row.get(FAILURE)), {})
        own = [key for key in sample if key not in self.result.varied and key not in _WORDS]
        named = (*self.aims, *(limit.figure for limit in self.limits), *getattr(self.result.study, "outputs", ()))
        own = [key for key in own if key in named or any(row.get(key) is not None for row in self.rows)]
        return [key for key in dict.fromkeys((*named, *MAIN_FIGURES, *own) if self.has_designs else own) if key in own]

    @cached_property
    def columns(self) -> list[Column]:
        before = [key for key in (VARIED, SIDE) if self.rows and key in self.rows[0]]
        after = [FEASIBLE] * bool(self.limits and not isinstance(self.result.study, Pareto))
        after += [FAILURE] * bool(self.failed.any())
        fields, figure = list(self.dimensions), self.figures[:1]
        keys = [*before, *(fields + figure if self.is_ranked else figure + fields), *after, *self.figures[1:]]
        return [self.column(key) for key in keys]

    @cached_property
    def table_columns(self) -> list[Column]:
        """`columns`, as the window's table shows them: in the project's units, and in tonnes, MWh and millions."""

        def largest(key: str) -> float:
            return float(np.nanmax(np.abs(self.numbers(key)), initial=0.0))

        units = self.named.units
        return [column.in_table(units, largest(column.key)) if column.unit else column for column in self.columns]

    @cached_property
    def failed(self) -> np.ndarray:
        return np.array([bool(row.get(FAILURE)) for row in self.rows], dtype=bool)

    @cached_property
    def violations(self) -> Floats:
        if not self.limits:
            return np.where(self.failed, np.inf, 0.0)
        pairs = zip(self.rows, self.failed.tolist(), strict=True)
        # In a finished table every row has the key of the failures, which `violation` would take for one.
        return np.array(
            [
                np.inf
                if failed
                else violation({bound.figure: row.get(bound.figure) for bound in self.limits}, self.limits)
                for row, failed in pairs
            ]
        )

    @cached_property
    def feasible(self) -> np.ndarray:
        return np.asarray(self.violations == 0)

    @cached_property
    def ranking(self) -> np.ndarray:
        """Row numbers from the best design to the worst."""
        return np.lexsort((self._scores(next(iter(self.aims))), self.violations))

    @cached_property
    def best(self) -> int | None:
        """The best row, or else the closest to the limits; none if no design has the figure."""
        first = int(self.ranking[0]) if self.rows and self.aims else None
        return None if first is None or np.isnan(self.numbers(next(iter(self.aims)))[first]) else first

    @cached_property
    def front(self) -> np.ndarray:
        rows = np.flatnonzero(self.feasible)
        return rows[undominated(np.column_stack([self._scores(aim)[rows] for aim in self.aims]))]

    @cached_property
    def warnings(self) -> list[str]:
        """Without the one that the answer gives."""
        labels = {name: spec.label for name, spec in self.result.study.fields().items()}
        design = "the best design" if self.is_ranked else "the design as it is"
        others = (text for text in self.result.warnings if text != self.result.summary.get("message"))
        return [reworded(text.replace("the summary's design", design), self.named, labels) for text in others]

    def column(self, key: str) -> Column:
        if key in _WORDS:
            return Column(key, _WORDS[key])
        return self.dimensions.get(key) or figure_column(self.named, key)

    def value(self, row: int, key: str) -> Any:
        """As stored, but for words that need a name."""
        value = self.rows[row].get(key)
        if key == FEASIBLE:
            return bool(self.feasible[row])
        if key == VARIED:
            return self.column(value).label if value else "As it is"
        if key == FAILURE:
            return reworded(" ".join(value.split()), self.named, {}) if value else ""
        if key == "first_lost" and value:
            return self.named.label(value)
        if key in (SIDE, "control"):
            return str(value).capitalize()
        return value[:16].replace("T", " ") if key == "start" and value else value

    def numbers(self, key: str) -> Floats:
        """In the unit that is shown; NaN where a row has no number."""
        if key not in self._numbers:
            cells = (row.get(key) for row in self.rows)
            values = np.array(
                [np.nan if cell is None or isinstance(cell, str) else cell for cell in cells], dtype=float
            )
            self._numbers[key] = values * self.column(key).scale
        return self._numbers[key]

    def design_text(self, row: int) -> str:
        """A row's values in words. Of a sensitivity's, the one that was moved."""
        values, moved = self.rows[row], self.rows[row].get(VARIED)
        columns = [column for key, column in self.dimensions.items() if moved in (None, key)]
        if not self.is_ranked:
            # The seed and the flag that shuffle a draw's weather tell a reader nothing.
            columns = [column for column in columns if not column.key.endswith((".seed", ".shuffle_days")) or moved]
        return "; ".join(f"{column.label} {column.with_unit(values[column.key])}" for column in columns) or "As it is"

    def plain_rows(self, rows: Iterable[int]) -> Iterator[Sequence[object]]:
        """The headings, then these rows with their numbers in full and in the headings' units."""
        yield [column.heading for column in self.columns]
        scales = {column.key: column.scale for column in self.columns}
        for row in rows:
            values = ((self.value(row, key), scale) for key, scale in scales.items())
            yield [
                value if scale == 1 or not isinstance(value, float) else tidy(value * scale) for value, scale in values
            ]

    def _scores(self, aim: str) -> Floats:
        return np.nan_to_num(self.numbers(aim) * (-1 if self.aims[aim] else 1), nan=np.inf)
