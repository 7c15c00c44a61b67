"""How long the critical load is carried when the grid fails."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.errors import InputError
from ..model.project import Project
from ..model.studies.outage import Outage
from ..network.network import Network
from ..network.primitives import POWER, Source, Store, Unit
from ..network.reach import never_formed
from ..run.context import ProjectContext
from ..run.lifetime.stages import Stage, prepared_without, stages_of
from .base import Answer, Row
from .evaluation import Evaluator, answer
from .riding_through import Outages, ageing_warnings, has_critical_load


class _Trial(NamedTuple):
    stage: Stage
    outages: Outages
    rows: list[Row]


@answer.register
def run_outage(study: Outage, evaluator: Evaluator) -> Answer:
    if study.target_hours > study.longest_hours:
        raise InputError("is beyond the longest outage. Raise that.", field="target_hours")
    context = ProjectContext(evaluator.project)
    stages = stages_of(context)
    trials = [_tried(study, evaluator, stages, stage) for stage in stages]
    stage, outages, rows = min(trials, key=lambda trial: _strength(study, trial.rows))
    warnings = [*_dark_buses(outages), *_warnings(outages.network, study.fuel_l), *ageing_warnings(context)]
    if stages[0].absent:
        warnings.insert(0, _stage_warning(study, evaluator.project, stage, trials))
    if study.may_fail:
        warnings.append("Each start has one draw of the sets' failures, so read the shares and not the single rows.")
    return Answer(_summary(study, rows), rows, warnings=warnings)


def _tried(study: Outage, evaluator: Evaluator, stages: list[Stage], stage: Stage) -> _Trial:
    plant, rows = prepared_without(evaluator.project, stage.absent), list[Row]()
    outages = Outages(plant, study.fuel_l, study, evaluator.cancel)
    for steps, hours, lost in outages.from_starts(outages.starts, study.longest_hours):
        new = [
            {"start": outages.network.axis.moment(step).isoformat(), "carried_hours": carried, "first_lost": owner}
            for step, carried, owner in zip(steps.tolist(), hours.tolist(), lost, strict=True)
        ]
        rows += new
        # Which stage's rows are the answer is known only at the end.
        shown = new if len(stages) == 1 else []
        evaluator.report(shown, (stages.index(stage) + len(rows) / len(outages.starts)) / len(stages))
    return _Trial(stage, outages, rows)


def _strength(study: Outage, rows: list[Row]) -> tuple[float, ...]:
    summary = _summary(study, rows)
    return summary["target_met_fraction"], summary["shortest_hours"], summary["mean_hours"]


def _stage_warning(study: Outage, project: Project, weakest: Stage, trials: list[_Trial]) -> str:
    text = f"Some equipment is bought later. The answer is for the plant at its weakest: {weakest.described(project)}."
    for stage, _, rows in trials:
        if stage != weakest:
            met, shortest_h, _ = _strength(study, rows)
            when = stage.described(project)
            text += f" {when[0].upper()}{when[1:]}, it lasts at least {shortest_h:g} h"
            text += f" and meets the target in {100 * met:.4g} % of starts."
    return text


def _summary(study: Outage, rows: list[Row]) -> Row:
    hours = np.array([row["carried_hours"] for row in rows])
    return {
        "shortest_hours": float(hours.min()),
        "worst_start": rows[int(hours.argmin())]["start"],
        "p10_hours": float(np.percentile(hours, 10, method="lower")),
        "median_hours": float(np.median(hours)),
        "mean_hours": float(hours.mean()),
        "target_hours": study.target_hours,
        "target_met_fraction": float(np.mean(hours >= study.target_hours)),
        "never_lost_fraction": float(np.mean(hours >= study.longest_hours)),
    }


def _dark_buses(outages: Outages) -> Iterator[str]:
    for bus in never_formed(outages.islanded):
        yield (
            f"Bus '{bus}' goes dark at once: without the grid, nothing can form its voltage and frequency, and sun and"
            " wind only follow. Add a battery, a genset or a fuel cell."
        )


def _warnings(network: Network, fuel_l: float | None) -> Iterator[str]:
    if not has_critical_load(network):
        yield "No load is marked critical, so all of them are carried."
    if any(isinstance(part, Source) and part.is_grid for _, part in network.parts) and not any(
        isinstance(part, Source) and part.is_grid and part.fills for _, part in network.parts
    ):
        batteries = [
            (owner, part)
            for owner, part in network.parts
            if isinstance(part, Store) and part.use_kw is None and network.carriers[part.bus] in POWER
        ]
        if batteries and not any(part.kept_kwh for _, part in batteries):
            yield f"No battery keeps a charge for outages, so they may begin empty. Set {batteries[0][0]}.reserve_soc."
    if fuel_l is None and any(isinstance(part, Unit) for _, part in network.parts):
        yield "The sets have fuel without limit. Give `fuel_l` to count on what is on hand."
