"""Running one of a project's studies."""

from collections.abc import Iterator
from importlib import import_module
from threading import Event

from ..core.errors import InputError, unknown_name
from ..core.problems import CheckError
from ..core.work import watched
from ..model.project import Project
from ..model.studies.outage import Outage
from ..model.studies.study import Study
from ..model.studies.survival import SurvivalLimit
from ..run.context import ProjectContext
from ..run.lifetime.stages import late_purchase_problems, late_purchases
from ..run.simulation import simulate
from .base import FAILURE, Answer, StudyResult, with_same_keys
from .baseline import starting_point
from .evaluation import Evaluator, Progress, answer, executor_for
from .free_sizes import free_size_warnings
from .riding_through import ageing_warnings


def run_study(
    project: Project,
    name: str,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> StudyResult:
    """Run the study of that name, on all cores or on the Dask cluster at the address `scheduler`.

    `progress` is called with the rows that are new and the share that is done. Setting `cancel` raises
    `CancelledError`. The answer does not depend on where it is run, or on how many workers there are.
    """
    if name not in project.studies:
        raise InputError(unknown_name("study", name, project.studies))
    study = project.studies[name]
    import_module(f".{study.kind}", __package__)  # which registers its runner
    try:
        inputs = starting_point(project, study.scenario or None)
        with executor_for(workers, scheduler) as (executor, count), watched(None, cancel):
            found = answer(study, Evaluator(inputs, executor, count, progress, cancel))
            warnings = [*found.warnings, *_warnings_of_the_answer(study, inputs, found, cancel)]
            warnings += free_size_warnings(inputs, found, cancel)
    except CheckError:
        raise
    except InputError as refused:
        raise refused.within(f"study '{name}'") from None
    table = with_same_keys(found.table)
    return StudyResult(name, study, inputs, found.summary, table, found.varied, warnings, found.series)


def _warnings_of_the_answer(study: Study, project: Project, found: Answer, cancel: Event | None) -> Iterator[str]:
    """A design may keep its limits by what they do not cover, such as a full start or unserved hydrogen."""
    changes = {path: found.summary[path] for path in found.varied if found.summary.get(path) is not None}
    if changes and not found.summary.get(FAILURE):
        project = project.updated(changes)
        yield from (f"In the summary's design, {warning}" for warning in simulate(project, cancel=cancel).warnings)
    elif any(path.endswith(".purchase_year") for path in found.varied):
        yield "Each row's figures of the simulated period count all its equipment, whatever the year of purchase."
    elif not isinstance(study, Outage):
        yield from map(str, late_purchase_problems(ProjectContext(project)))
    if isinstance(study, SurvivalLimit) and study.outage_hours is not None:
        context = ProjectContext(project)
        if late := late_purchases(context):
            names = ", ".join(map(project.label, late))
            yield f"Outages are judged for the plant at its weakest, which may be before it has {names}."
        yield from ageing_warnings(context)
