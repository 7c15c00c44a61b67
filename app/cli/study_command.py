"""`marigrid study`."""

import json
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from textwrap import wrap
from typing import Any

from ...engine.core.errors import InputError, unknown_name
from ...engine.core.figures import formatted, meaning
from ...engine.model.project import Project
from ...engine.model.studies.architectures import ARCHITECTURE, Architectures
from ...engine.model.studies.load_flow import LoadFlow
from ...engine.model.studies.pareto import Pareto
from ...engine.model.studies.short_circuit import ShortCircuit
from ...engine.model.studies.variables import Variable
from ...engine.studies.base import FEASIBLE, StudyResult
from ...engine.studies.running import run_study
from ...engine.views.studies.architecture_sheet import IN_VIEW, ArchitectureSheet, sheet_of
from ...projects.export.csv_files import write_table_csv
from ...projects.store.files import open_project
from .circuit_text import circuit_lines
from .outputs import ResultFile, check_outputs, write_each
from .progress_bar import progress_bar
from .run_command import project_to_run

_ROWS_SHOWN = 10
_HEADING_WIDTH = 14


def study_project(
    source: str,
    name: str,
    settings: Mapping[str, Any],
    workers: int | None,
    scheduler: str | None,
    out: Path | None,
    csv: Path | None,
    as_json: bool,
) -> int:
    result_file = ResultFile(out, source)
    check_outputs(source, settings, {"--out": out, "--csv": csv})
    project = _project_for(source, name, settings)
    try:
        with progress_bar() as show:
            result = run_study(
                project, name, workers=workers, scheduler=scheduler, progress=lambda _, done: show(name, done)
            )
    except InputError as refused:
        raise refused.within(source) from None
    write_each(
        lambda: result_file.save(project, result),
        lambda: _write_table(csv, result) if csv else None,
        lambda: _print(result, as_json),
    )
    return 0


def _write_table(path: Path, result: StudyResult) -> None:
    headings = list(result.table[0]) if result.table else []
    write_table_csv(path, [headings, *(list(row.values()) for row in result.table)])


def _print(result: StudyResult, as_json: bool) -> None:
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if as_json:
        # A row to a line: readable, and written a row at a time.
        print(f'{{"summary": {json.dumps(result.summary, indent=2, allow_nan=False)},\n"table": [', end="")
        for number, row in enumerate(result.table):
            print("," if number else "", json.dumps(row, allow_nan=False), sep="\n", end="")
        print("\n]}")
    else:
        print(study_text(result))


def _project_for(source: str, name: str, settings: Mapping[str, Any]) -> Project:
    studies = open_project(source, settings, with_results=False).project.studies
    if name not in studies:
        raise InputError(unknown_name("study", name, studies)).within(source)
    for variable in getattr(studies[name], "vary", ()):
        for path in variable.paths if isinstance(variable, Variable) else ():
            if path in settings:
                raise InputError(f"--set {path} would have no effect, since the study '{name}' varies that field.")
    return project_to_run(source, studies[name].scenario or None, settings)


def study_text(result: StudyResult) -> str:
    currency = result.project.economics.currency
    lines = [f"{result.project.about.name}: {result.study.title.lower()} '{result.name}'", ""]
    if isinstance(result.study, LoadFlow | ShortCircuit):
        return "\n".join([*lines, *circuit_lines(result)])
    for key, value in result.summary.items():
        figure, _, percentile = key.rpartition("_p") if key[-4:-2] == "_p" and key[-2:].isdigit() else (key, "", "")
        label, unit = (key, "") if "." in key else meaning(figure, currency)
        label += f", P{percentile}" if percentile and "." not in key else ""
        lines.append(f"  {label:<36}{_cell(value, unit):>14} {unit}".rstrip())
    lines += ["", *_table(result)] if result.table else []
    if len(result.table) > _ROWS_SHOWN:
        lines.append(f"  … {len(result.table):,} rows in all: write them with --csv or --json.")
    return "\n".join(lines)


def _table(result: StudyResult) -> Sequence[str]:
    keys = list(result.table[0]) if result.table else []
    if result.varied:
        study = result.study
        aims = (*study.minimise, *study.maximise) if isinstance(study, Pareto) else (getattr(study, "figure", ""),)
        asked = (*aims, *(limit.figure for limit in getattr(study, "limits", ())), *getattr(study, "outputs", ()))
        wanted: Sequence[str] = ("side", *result.varied, *asked, "npc", "lcoe", "unserved_kwh", "co2_kg")
        if isinstance(study, Architectures):
            sizes = ArchitectureSheet(result, result.project).dimensions
            wanted = (ARCHITECTURE, *sizes, study.figure, *IN_VIEW, FEASIBLE)
        keys = [key for key in dict.fromkeys(wanted) if key in keys]
    sheet = sheet_of(result, result.project)
    # Fields that change together have one column.
    keys = [key for key in keys if key in sheet.dimensions or key not in result.varied]
    columns, shown = [sheet.column(key) for key in keys], range(min(len(result.table), _ROWS_SHOWN))
    body = [[column.text(sheet.value(row, column.key)) for column in columns] for row in shown]
    labels = [wrap(column.label, _HEADING_WIDTH, break_long_words=False) for column in columns]
    depth = max(map(len, labels))
    headings = zip(*([""] * (depth - len(label)) + label for label in labels), strict=True)
    rows = [*headings, [column.unit for column in columns], *body]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows)
    return [f"  {line}".rstrip() for line in lines if line.strip()]


def _cell(value: Any, unit: str) -> str:
    return str(value) if isinstance(value, str | bool) else formatted(value, unit)
