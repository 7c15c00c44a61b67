"""`marigrid run`."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...engine.core.errors import InputError
from ...engine.core.figures import formatted, meaning
from ...engine.core.work import watched
from ...engine.model.project import Project
from ...engine.run.result import Result
from ...engine.run.simulation import simulate
from ...engine.views.findings.comparing import appraisal_of, baseline_without_power
from ...engine.views.findings.investment import investment_remarks
from ...engine.views.findings.planning import forecast_text
from ...engine.views.results.cash_flow import cash_flow_rows, comparison_lines, comparison_record
from ...engine.views.results.headlines import change
from ...projects.export.csv_files import write_series_csv
from ...projects.store.files import open_project
from .outputs import ResultFile, check_outputs, write_each
from .progress_bar import progress_bar


def run_project(
    source: str,
    scenario: str | None,
    settings: Mapping[str, Any],
    out: Path | None,
    csv: Path | None,
    seconds: Path | None,
    as_json: bool,
) -> int:
    result_file = ResultFile(out, source)
    check_outputs(source, settings, {"--out": out, "--csv": csv, "--seconds": seconds})
    project = project_to_run(source, scenario, settings)
    try:
        result = _simulate_with_progress(project, scenario)
    except InputError as refused:
        raise refused.within(source) from None
    write_each(
        lambda: result_file.save(project, result),
        lambda: _write_seconds(seconds, result.project) if seconds else None,
        lambda: write_series_csv(csv, result.traces) if csv else None,
        lambda: _print(result, project, scenario, as_json),
    )
    return 0


def _write_seconds(path: Path, project: Project) -> None:
    from ...projects.export.solar_hydrogen import write_stream

    with progress_bar() as show, watched(show, None):
        write_stream(path, project)


def _print(result: Result, project: Project, scenario: str | None, as_json: bool) -> None:
    baseline = _baseline_result(project, scenario)
    if not as_json:
        print(run_text(result, baseline))
        return
    document: dict[str, Any] = {"summary": result.summary, "components": result.components, "warnings": result.warnings}
    document |= {"comparison": comparison_record(result, baseline), "yearly": dict(result.yearly)}
    document["cash_flow"] = cash_flow_rows(result, baseline) if "npc" in result.summary else []
    document |= {} if result.forecast is None else {"forecast": result.forecast}
    print(json.dumps(document, indent=2, allow_nan=False))


def project_to_run(source: str, scenario: str | None, settings: Mapping[str, Any]) -> Project:
    """The project with `settings` made. They win over the scenario's own changes."""
    opened = open_project(source, settings, with_results=False)
    project, changes = opened.project, opened.changes
    try:
        project.in_scenario(scenario).updated(changes)
    except InputError as refused:
        raise refused.within(source) from None
    project = project.updated(changes, strict=False)
    if scenario is None:
        return project
    own = project.scenarios[scenario]
    return project.with_scenario(
        scenario, {path: changes.get(path, new) for path, new in own.changes.items()}, own.description
    )


def _simulate_with_progress(project: Project, scenario: str | None) -> Result:
    with progress_bar() as show:
        return simulate(
            project,
            scenario,
            status=show,
            progress=lambda traces: show("Simulating", traces.steps_done / traces.axis.steps),
        )


def _baseline_result(project: Project, scenario: str | None) -> Result | None:
    if project.baseline == scenario:
        return None
    try:
        return _simulate_with_progress(project, project.baseline)
    except InputError as refused:
        print(f"The baseline cannot be run, so nothing is compared: {refused}", file=sys.stderr)
        return None


def run_text(result: Result, baseline: Result | None) -> str:
    project, axis = result.project, result.traces.axis
    title = project.about.name + (f", scenario {result.scenario}" if result.scenario else "")
    against = f", against {baseline.scenario or 'the project as it is'}" if baseline else ""
    lines = [title, f"{project.time.days} days from {project.time.start} in steps of {axis.step_s} s{against}", ""]
    if result.forecast is not None:
        lines.insert(2, f"Planned from {forecast_text(result)}")
    for key, value in result.summary.items():
        label, unit = meaning(key, project.economics.currency)
        before = baseline.summary.get(key) if baseline and key != "balance_error_kwh" else None
        if not value and not before and key != "unserved_kwh":
            continue
        changed = change(value, before, unit).replace("no change", "").replace("−", "-")
        lines.append(f"  {label:<30}{formatted(value, unit):>14} {unit:<9}{changed:>16}".rstrip())
    if baseline is not None and (without_power := baseline_without_power(baseline)):
        lines += ["", f"Caution: {without_power}"]
    if baseline is not None and (appraisal := appraisal_of(result, baseline)) is not None:
        lines += ["", f"As an investment, over {project.economics.years} years"]
        lines += [
            f"  {label:<30}{value:>14} {unit}".rstrip() for label, value, unit in comparison_lines(result, appraisal)
        ]
        remarks = investment_remarks(result, baseline, appraisal, project)
        lines += [f"  Caution: {remark.text}" for remark in remarks if remark.tone == "caution"]
    return "\n".join(lines + ([""] if result.warnings else []) + [f"Warning: {warning}" for warning in result.warnings])
