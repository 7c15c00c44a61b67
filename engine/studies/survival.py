"""The share of outages that each design of a search rides through.

An outage from every hour costs as much as some seventy plain runs. So the search judges each design by a sample of the
starts, and the designs that it ends with are confirmed from all of them.
"""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean

from ..core.problems import CheckError
from ..model.project import Changes, Project
from ..model.studies.survival import STARTS_TRIED, SURVIVAL, SurvivalLimit
from ..run.context import ProjectContext
from ..run.lifetime.stages import Stage, prepared_without, stages_of
from .base import FAILURE, Row
from .evaluation import Evaluator
from .riding_through import Outages

_STRIDES, _LEAST_SAMPLE = (25, 13, 5, 1), 300
"""Hours between sampled starts. None shares a factor with a day or a week, so every hour of both is met."""
_CONFIRMED_AT_A_TIME = 4


def add_sampled_survival(
    study: SurvivalLimit, evaluator: Evaluator, designs: Sequence[Changes], rows: Sequence[Row]
) -> None:
    if study.outage_hours is not None:
        run = [(changes, row) for changes, row in zip(designs, rows, strict=True) if FAILURE not in row]
        found = evaluator.each(partial(_survival, study, is_sample=True), [changes for changes, _ in run])
        for (_, row), figures in zip(run, found, strict=True):
            row |= figures


def confirm_best(
    study: SurvivalLimit,
    evaluator: Evaluator,
    designs: Sequence[Changes],
    rows: Sequence[Row],
    rank: Callable[[Row], tuple[float, float]],
) -> None:
    """Until the best row, and the cheaper ones that miss most narrowly, have been tried from every start.

    The others are corrected by what the sample was seen to miss.
    """
    sampled = {at: row[SURVIVAL] for at, row in enumerate(rows) if study.outage_hours and SURVIVAL in row}
    errors, challenged = list[float](), set[int]()
    while sampled:
        order = sorted(range(len(rows)), key=lambda at: rank(rows[at]))
        best = order[0]
        if best in challenged:
            return
        if best not in sampled:
            challenged.add(best)
            order = [at for at in order if rank(rows[at])[1] < rank(rows[best])[1]]
        next_ones = [at for at in order if at in sampled][:_CONFIRMED_AT_A_TIME]
        found = evaluator.each(partial(_survival, study, is_sample=False), [designs[at] for at in next_ones])
        for at, figures in zip(next_ones, found, strict=True):
            rows[at].update(figures)
            errors.append(sampled.pop(at) - figures[SURVIVAL])
        for at, share in sampled.items() if errors else ():
            rows[at][SURVIVAL] = min(max(share - fmean(errors), 0.0), 1.0) if 0 < share < 1 else share


def _survival(study: SurvivalLimit, project: Project, changes: Changes, *, is_sample: bool) -> dict[str, float]:
    """Of the design in its weakest stage. More equipment is not always stronger, so each stage is tried."""
    design = project.updated(changes)
    found = (_in_stage(study, design, stage, is_sample) for stage in stages_of(ProjectContext(design)))
    return min(found, key=lambda figures: figures[SURVIVAL])


def _in_stage(study: SurvivalLimit, design: Project, stage: Stage, is_sample: bool) -> dict[str, float]:
    assert study.outage_hours is not None
    try:
        plant = prepared_without(design, stage.absent)
    except CheckError:
        # A plant that cannot run yet rides through nothing.
        return {SURVIVAL: 0.0, STARTS_TRIED: 0.0}
    outages = Outages(plant, study.outage_fuel_l, study, None)
    stride = next((own for own in _STRIDES if len(outages.starts) >= own * _LEAST_SAMPLE), 1) if is_sample else 1
    starts = outages.starts[::stride]
    met = sum(
        int((hours >= study.outage_hours).sum()) for _, hours, _ in outages.from_starts(starts, study.outage_hours)
    )
    return {SURVIVAL: met / len(starts), STARTS_TRIED: float(len(starts))}
