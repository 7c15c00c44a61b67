"""The systems that a study of architectures has ranked."""

from collections.abc import Iterator

from ....engine.core.charts import Cell, Table, Tone
from ....engine.model.studies.architectures import ARCHITECTURE, SAVING, Architectures
from ....engine.studies.base import StudyResult
from ....engine.views.studies.answers import answer
from ....engine.views.studies.architecture_charts import winner_map
from ....engine.views.studies.architecture_sheet import ArchitectureSheet
from ..blocks import Block, Paragraph, Point
from ..subject import Section, Subject

_ROWS_ON_A_PAGE = 8
_FIGURES = ("capital_cost", SAVING, "irr", "payback_years", "renewable_fraction")


def _blocks(subject: Subject) -> Iterator[Block]:
    sheets = [
        ArchitectureSheet(outcome, subject.project.in_scenario(subject.project.studies[name].scenario or None))
        for name, outcome in subject.studies.items()
        if isinstance(outcome, StudyResult) and isinstance(outcome.study, Architectures)
    ]
    for sheet in sorted(sheets, key=lambda sheet: bool(sheet.uncertain)):
        said = answer(sheet)
        is_only_a_map = sheet.uncertain and any(not other.uncertain for other in sheets)
        if not is_only_a_map or subject.in_detail:
            yield Paragraph(f"{said.text} {said.detail}".strip())
            yield from (Point(subject.for_reader(warning), "caution") for warning in sheet.warnings)
            yield _ranking(sheet, subject.in_detail)
        if sheet.uncertain and sheet.space:
            yield winner_map(sheet).chart


def _ranking(sheet: ArchitectureSheet, in_detail: bool) -> Table:
    ranked = [row for row in sheet.ranked_in(0).tolist() if not sheet.failed[row]]
    reference = next((sheet.rows[row].get("reference") for row in ranked), None)
    shown = [
        row
        for place, row in enumerate(ranked)
        if in_detail or place < _ROWS_ON_A_PAGE or sheet.rows[row][ARCHITECTURE] == reference
    ]
    columns = [sheet.column(key) for key in dict.fromkeys((*sheet.aims, *_FIGURES)) if key in sheet.figures]
    body: list[list[Cell]] = [
        [
            sheet.rows[row][ARCHITECTURE] + ("" if sheet.feasible[row] else " (breaks a limit)"),
            sheet.sizes_text(row),
            *(column.cell(sheet.rows[row].get(column.key)) for column in columns),
        ]
        for row in shown
    ]
    tones: list[Tone] = ["total" if row == sheet.best and sheet.feasible[row] else "" for row in shown]
    caption = f"{len(shown)} of {len(ranked)} systems, each at its best sizes."
    caption += f" Savings and returns are against {reference}." if reference else ""
    header = ["System", "Sizes", *(column.heading for column in columns)]
    return Table("Systems, best first", header, body, tones=tones, caption=caption)


SECTIONS = (
    Section("ranked_systems", "Systems compared", _blocks, "The ranking from a study of architectures that has run."),
)
