"""Running designs on all cores or on a cluster, with progress and cancel."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import singledispatch
from itertools import islice
from threading import Event, Thread
from time import perf_counter
from typing import TypeVar

from ..core.errors import CancelledError, InputError, unknown_name
from ..core.turns import in_turn
from ..core.work import watched
from ..model.project import Changes, Project
from ..model.studies.study import Study
from ..network.records import START_REASONS, STOP_REASONS
from ..run.accounts import Accounts
from ..run.simulation import accounts_of
from .base import FAILURE, Answer, Row
from .baseline import Baseline, needs_baseline
from .batching import Batcher

Progress = Callable[[Sequence[Row], float], None]
"""Given the rows that are new, and the share of the study that is done."""

T = TypeVar("T")

_TASK_S = 0.15
_LARGEST_TASK = 256
_POLL_S = 0.1
_STARTS = {f"starts_for_{name}" for name, _ in START_REASONS.values()}
_STARTS |= {f"stops_for_{name}" for name, _ in STOP_REASONS.values()}


class Evaluator:
    """Turns designs of one project into rows, in the order in which they are given."""

    def __init__(
        self, project: Project, executor: Executor, workers: int, progress: Progress | None, cancel: Event | None
    ) -> None:
        self.project = project
        self.cancel = cancel
        self._executor = executor
        self._workers = workers
        self._progress = progress
        self._is_local = isinstance(executor, ThreadPoolExecutor)
        self._task_size = 1 if self._is_local else 32
        self._done = 0
        self._batcher: Batcher | None = None
        """Kept from one generation of a search to the next, with the variants that it has prepared."""

    def rows(
        self,
        designs: Iterable[Changes],
        figures: Sequence[str],
        total: int,
        *,
        grid: bool = False,
        shown: Callable[[Sequence[Row]], list[Row]] | None = None,
    ) -> list[Row]:
        """`figures` are wanted beside the summary, and `total` is the study's size. In a `grid`, values recur.

        `shown` turns all the rows so far into the table so far, where that is not the rows themselves.
        """
        if grid and self._is_local and self._batcher is None:
            self._batcher = _batcher(self.project)
        batcher = self._batcher if grid else None
        # Small enough that every worker has something to do until the end.
        count = len(designs) if isinstance(designs, Sequence) else total
        most = max(1, min(_LARGEST_TASK, math.ceil(count / self._workers)))
        together = batcher.together if batcher else 1
        remaining, rows = iter(designs), list[Row]()
        running: deque[Future[tuple[list[Row], float]]] = deque()
        cancel = self.cancel if self._is_local else None
        try:
            while True:
                size = together * math.ceil(min(self._task_size, most) / together)
                while len(running) < 2 * self._workers and (task := list(islice(remaining, size))):
                    running.append(self._executor.submit(evaluate, self.project, task, figures, grid, batcher, cancel))
                if not running:
                    return rows
                new, seconds = self._awaited(running.popleft())
                self._task_size = max(1, min(4 * self._task_size, _LARGEST_TASK, int(len(new) * _TASK_S / seconds)))
                rows += new
                self._done += len(new)
                if shown is not None:
                    new = shown(rows)[len(shown(rows[: -len(new)])) :]
                self.report(new, self._done / total)
        finally:
            for future in running:
                future.cancel()

    def quietly(self) -> "Evaluator":
        """On the same workers, for designs that are no rows of the study: it reports no progress."""
        return Evaluator(self.project, self._executor, self._workers, None, self.cancel)

    def each(self, work: Callable[[Project, Changes], T], designs: Sequence[Changes]) -> list[T]:
        """`work` on the project and each design, on the workers. A cluster must be able to pickle it."""
        running = [self._executor.submit(work, self.project, changes) for changes in designs]
        try:
            return [self._awaited(future) for future in running]
        finally:
            for future in running:
                future.cancel()

    def refuse_unknown(self, figures: Iterable[str], rows: Sequence[Row], varied: Sequence[str]) -> None:
        """A figure that no design has is misspelt."""
        run = [row for row in rows if FAILURE not in row]
        for figure in figures if run else ():
            if all(figure not in row for row in run):
                accounts = accounts_of(self.project.updated({path: run[0][path] for path in varied}), self.cancel)
                own = [f"{id_}.{key}" for id_, found in accounts.components.items() for key in found]
                raise InputError(unknown_name("figure", figure, own if "." in figure else accounts.summary))

    def in_background(self, work: Callable[[], T]) -> T:
        """For work that cannot be interrupted: on cancel it is left to finish unseen."""
        future: Future[T] = Future()

        def deliver() -> None:
            try:
                future.set_result(work())
            except Exception as failure:
                future.set_exception(failure)

        Thread(target=deliver, name="study solver", daemon=True).start()
        return self._awaited(future)

    def report(self, new: Sequence[Row], share_done: float) -> None:
        self._stop_if_cancelled()
        if self._progress is not None:
            self._progress(new, min(share_done, 1.0))

    def _awaited(self, future: Future[T]) -> T:
        while True:
            self._stop_if_cancelled()
            with suppress(TimeoutError):
                return future.result(_POLL_S)

    def _stop_if_cancelled(self) -> None:
        if self.cancel is not None and self.cancel.is_set():
            raise CancelledError


@contextmanager
def executor_for(workers: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """Threads, since the kernel releases the interpreter's lock; or the workers of a Dask scheduler."""
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}.")
    if scheduler is None:
        count = min(workers or os.cpu_count() or 1, 256)
        with ThreadPoolExecutor(count, thread_name_prefix="study") as threads:
            yield threads, count
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask. Install Marigrid with its extra `cluster`.") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as failure:
        raise InputError(f"no Dask scheduler answers at {scheduler} ({failure}).") from None
    with client:
        yield client.get_executor(pure=False), workers or max(sum(client.nthreads().values()), 1)


def evaluate(
    project: Project,
    designs: Sequence[Changes],
    figures: Sequence[str],
    grid: bool = False,
    batcher: Batcher | None = None,
    cancel: Event | None = None,
) -> tuple[list[Row], float]:
    """One worker's task: a row for each design, and the time that they took."""
    began = perf_counter()
    with watched(None, cancel):
        batcher = batcher or (_batcher(project) if grid and len(designs) > 16 else None)
        variants = [batcher.variants_of(changes) if batcher else None for changes in designs]
        batched = [found for found in variants if found is not None]
        baseline = Baseline(project, cancel) if needs_baseline(figures) else None
        accounts = batcher.run(batched, cancel, by_year=baseline is not None) if batcher and batched else iter(())
        # A design that goes alone may spend its time in libraries, which run side by side as they are.
        with in_turn(batcher.turns if batcher and len(batched) == len(designs) else None):
            rows = [
                _alone(project, changes, figures, baseline, cancel)
                if found is None
                else _row(changes, next(accounts), figures, baseline)
                for changes, found in zip(designs, variants, strict=True)
            ]
    return rows, max(perf_counter() - began, 1e-6)


def _batcher(project: Project) -> Batcher | None:
    try:
        return Batcher(project)
    except InputError:
        return None


def _alone(
    project: Project, changes: Changes, figures: Sequence[str], baseline: Baseline | None, cancel: Event | None
) -> Row:
    try:
        accounts = accounts_of(project.updated(changes), cancel, by_year=baseline is not None)
        return _row(changes, accounts, figures, baseline)
    except InputError as refused:
        return {**changes, FAILURE: str(refused)}
    except (ArithmeticError, ValueError, MemoryError) as failure:
        return {**changes, FAILURE: f"The computation failed: {failure!r}"}


def _row(changes: Changes, accounts: Accounts, figures: Sequence[str], baseline: Baseline | None) -> Row:
    row = {**changes, **accounts.summary}
    if baseline is not None:
        try:
            row |= baseline.figures_for(changes, accounts)
        except InputError as refused:
            return {**changes, FAILURE: str(refused)}
    for figure in figures:
        id_, _, key = figure.rpartition(".")
        if key in accounts.components.get(id_, ()):
            # A varied field keeps its column, even where a figure has the same name.
            row.setdefault(figure, accounts.components[id_][key])
        elif key in _STARTS and "fuel_kg" in accounts.components.get(id_, ()):
            # A run names only the reasons for which a set did start.
            row[figure] = 0.0
    return row


@singledispatch
def answer(study: Study, evaluator: Evaluator) -> Answer:
    """Run a study. Each kind registers its runner, in the module of this folder that bears its name."""
    raise NotImplementedError(f"no runner is registered for the study '{study.kind}'")
