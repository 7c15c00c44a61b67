"""Where the money goes, and the scenarios side by side."""

from collections.abc import Iterator
from dataclasses import replace

from ....engine.views.results import charts, comparison, tables
from ....engine.views.results.renewables import OF_ALL_POWER
from ....engine.views.results.timelines import time_strips
from ..blocks import Block
from ..input_tables import scenario_table
from ..subject import Section, Subject

_MOST_FIGURES, _VALUES_ACROSS = 8, 200


def _costs(subject: Subject) -> Iterator[Block]:
    if charts.component_costs(subject.result):
        yield tables.cost_table(subject.result, subject.named)
        if subject.in_detail:
            yield charts.cost_by_component(subject.result, subject.named)


def _scenarios(subject: Subject) -> Iterator[Block]:
    project, outcomes = subject.project, subject.outcomes
    # The summary has set the design beside its baseline already.
    is_told = subject.baseline is not None and len(outcomes) == 2
    if not project.scenarios or (is_told and not subject.in_detail):
        return
    table, keys = comparison.comparison_table(outcomes, project), comparison.compared_keys(outcomes)
    yield table if subject.in_detail else replace(table, body=table.body[: _MOST_FIGURES + (OF_ALL_POWER in keys)])
    yield scenario_table(project)
    if not subject.in_detail:
        return
    for key in dict.fromkeys((*keys[:1], "npc")):
        if key in keys:
            yield comparison.comparison_bars(outcomes, key, project)
    if "fuel" in comparison.overlay_choices(outcomes, project):
        axis, panel = subject.result.traces.axis, comparison.overlay_panel(outcomes, "fuel", project)
        yield time_strips("Fuel over time, by scenario", [panel], axis, axis.start_s, axis.end_s, _VALUES_ACROSS)


SECTIONS = (
    Section("costs", "Costs by component", _costs, "The net present cost of each component, by category."),
    Section("scenarios", "Alternatives", _scenarios, "The project's scenarios side by side, and what each changes."),
)
