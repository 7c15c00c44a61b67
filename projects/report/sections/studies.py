"""The studies in a report."""

from collections.abc import Iterator

from ....engine.core.charts import Amount, Cell, Table
from ....engine.model.studies.architectures import ARCHITECTURE, Architectures
from ....engine.model.studies.load_flow import LoadFlow
from ....engine.model.studies.outage import Outage
from ....engine.model.studies.pareto import Pareto
from ....engine.model.studies.short_circuit import ShortCircuit
from ....engine.model.studies.variables import Variable
from ....engine.studies.base import FAILURE, FEASIBLE, StudyResult
from ....engine.views.messages import without_advice
from ....engine.views.results.comparison import results_in
from ....engine.views.studies.answers import answer
from ....engine.views.studies.architecture_sheet import ArchitectureSheet, sheet_of
from ....engine.views.studies.charts import study_charts
from ....engine.views.studies.columns import Column, limit_text
from ....engine.views.studies.sheet import Sheet, flat_figures
from ..blocks import Block, Heading, Paragraph, Point
from ..outline import listed_keys
from ..subject import Section, Subject

_ROWS_ON_A_PAGE, _FIGURES_ON_A_PAGE, _COLUMNS_ON_A_PAGE = 10, 4, 8
_ROWS_IN_DETAIL = 1000
_MOST_PLOTS = 4
_OUTAGE_LABELS = {
    "shortest_hours": "Shortest",
    "p10_hours": "Nine starts in ten last at least",
    "median_hours": "Median",
    "mean_hours": "Mean",
    "target_hours": "Target",
    "target_met_fraction": "Starts that reach the target",
    "never_lost_fraction": "Starts that last until counting stops",
}


def _studies(subject: Subject) -> Iterator[Block]:
    project, outcomes, results = subject.project, subject.studies, results_in(subject.outcomes)
    is_ranked_above = not subject.in_detail and "ranked_systems" in listed_keys(project.about)
    untold = {
        name: outcome
        for name, outcome in outcomes.items()
        if isinstance(outcome, StudyResult) and not (is_ranked_above and isinstance(outcome.study, Architectures))
    }
    if not subject.in_detail and not untold:
        return
    missing: dict[str, list[str]] = {}
    for name in project.studies:
        if isinstance(reason := outcomes.get(name, "Not run, or not since the project last changed"), str):
            missing.setdefault(reason, []).append(name)
    yield from (Paragraph(f"{reason}: {', '.join(names)}.", quiet=True) for reason, names in missing.items())
    for name, study in project.studies.items():
        if (outcome := untold.get(name)) is not None:
            scenario = study.scenario or None
            present = flat_figures(results[scenario]) if scenario in results else {}
            sheet = sheet_of(outcome, project.in_scenario(scenario), present)
            yield Heading(
                study.title if name.casefold() == study.title.casefold() else f"{study.title}: {name}", minor=True
            )
            said = answer(sheet)
            yield Point(f"{said.text} {said.detail}".strip(), said.tone)
            start = f"It starts from the scenario {scenario}." if scenario else "It starts from the base design."
            if about := f"{study.description} {start * bool(project.scenarios)}".strip():
                yield Paragraph(about, quiet=True)
            # The cable schedule, the voltages and the fault levels have these tables already.
            if not (isinstance(study, LoadFlow | ShortCircuit) and scenario == subject.scenario):
                yield from _study(sheet, subject.in_detail)


def _study(sheet: Sheet, in_detail: bool) -> Iterator[Block]:
    yield from (Point(without_advice(warning, sheet.named), "caution") for warning in sheet.warnings)
    if sheet.limits:
        yield Paragraph(f"Limits: {'; '.join(limit_text(sheet.named, limit) for limit in sheet.limits)}.")
    if sheet.is_ranked and sheet.best is not None and not isinstance(sheet, ArchitectureSheet):
        yield _ranges(sheet, sheet.best)
    drawn = [own.chart for own in study_charts(sheet)]
    plots = [chart for chart in drawn if not isinstance(chart, Table)][: _MOST_PLOTS if in_detail else 1]
    yield from [*plots, *(chart for chart in drawn if isinstance(chart, Table))]
    if isinstance(sheet.result.study, Outage):
        units = {key: sheet.column(key).unit for key in _OUTAGE_LABELS}
        rows: list[list[Cell]] = [
            [label, units[key], Amount(sheet.result.summary[key], units[key])] for key, label in _OUTAGE_LABELS.items()
        ]
        yield Table("Hours carried", ["Figure", "Unit", "Value"], rows)
    if sheet.rows and (sheet.is_ranked or (sheet.has_designs and in_detail)):
        yield _designs(sheet, in_detail)


def _ranges(sheet: Sheet, best: int) -> Table:
    def tried(variable: Variable, column: Column) -> str:
        if variable.choices:
            return f"{'; '.join(map(column.text, variable.choices))} {column.unit}".strip()
        steps = f" in steps of {column.text(variable.step)}" if variable.step else ""
        return f"{column.text(variable.low)} to {column.with_unit(variable.high)}{steps}"

    rows = [
        [column.label, tried(variable, column), *map(column.with_unit, (sheet.named[key], sheet.rows[best][key]))]
        for variable, (key, column) in zip(
            getattr(sheet.result.study, "vary", ()), sheet.dimensions.items(), strict=True
        )
    ]
    word = "Best" if sheet.feasible[best] else "Closest"
    is_front = isinstance(sheet.result.study, Pareto)
    header = ["Field", "Tried", "Now", word][: 4 - is_front]
    return Table("What was varied", header, [row[: len(header)] for row in rows])


def _designs(sheet: Sheet, in_detail: bool) -> Table:
    order = sheet.ranking.tolist() if sheet.is_ranked else list(range(len(sheet.rows)))
    is_front, columns = isinstance(sheet.result.study, Pareto), sheet.columns
    if in_detail:
        shown = order[:_ROWS_IN_DETAIL]
    else:
        order = [row for row in order if not sheet.failed[row]]
        count = min(_ROWS_ON_A_PAGE, len(order))
        shown = (
            [order[round(at * (len(order) - 1) / max(count - 1, 1))] for at in range(count)]
            if is_front
            else order[:count]
        )
        figures = sheet.figures[: min(max(_COLUMNS_ON_A_PAGE - len(sheet.dimensions), 1), _FIGURES_ON_A_PAGE)]
        flags = [] if sheet.feasible[shown].all() else [FEASIBLE]
        wanted = {ARCHITECTURE, *sheet.dimensions, *figures, *flags} - {FAILURE}
        columns = [column for column in columns if column.key in wanted]
    rows = [[column.cell(sheet.value(row, column.key)) for column in columns] for row in shown]
    title = "Designs on the front" if is_front else "The best designs" if sheet.is_ranked else "Rows"
    note = f"{len(shown):,} of {len(sheet.rows):,} rows. A CSV export has all." if len(shown) < len(sheet.rows) else ""
    return Table(title, [column.heading for column in columns], rows, caption=note)


SECTIONS = (Section("studies", "Studies", _studies, "The answer of each study that has been run, with its chart."),)
