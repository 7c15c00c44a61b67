"""The cheapest design that keeps some limits."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..model.studies.sizing import Sizing
from ..model.studies.survival import limits_of
from .base import FEASIBLE, Answer, Row
from .evaluation import Evaluator, answer
from .pattern_search import PatternSearch
from .ranking import best_design, failures, rank, score_of
from .search import Search
from .space import is_feasible, limited_figures
from .survival import add_sampled_survival, confirm_best

_LARGEST_FIGURE = 1e18
_INFEASIBLE = 1e30
"""Lifts the smallest violation above every figure."""
_MEMBERS_A_VARIABLE = 8
_SMALLEST_POPULATION = 20
_SETTLED = 3e-4
_VALUES_IN_A_RANGE, _VALUES_WHEN_SLOW = 100_000, 100
_MOST_FOR_A_PATTERN = 4
_FLAT_WHEN_SLOW = 0.01
"""A planned run's cost is rough on this scale, as single peaks are held or missed."""
_MOST_SLOW_DESIGNS = 60
"""Look-ahead makes a design hundreds of times slower, and a sample of outages about five times."""


@answer.register
def run_sizing(study: Sizing, evaluator: Evaluator) -> Answer:
    figures = [study.figure, *study.outputs, *limited_figures(study.limits)]
    limits = limits_of(study)
    ranked = partial(rank, figure=study.figure, limits=limits, maximise=study.maximise)
    further = None if study.outage_hours is None else partial(add_sampled_survival, study, evaluator)
    search = Search(evaluator, study.vary, figures, study.most_designs, further)
    is_slow = evaluator.project.power_management.looks_ahead or further is not None
    if is_slow and study.slow_search == "quick" and search.combinations > _MOST_SLOW_DESIGNS:
        search = Search(evaluator, study.vary, figures, _MOST_SLOW_DESIGNS, further)
        settled = _close_in(study, search, _VALUES_WHEN_SLOW, partial(PatternSearch, flat=_FLAT_WHEN_SLOW))
    elif settled := search.can_try_all:
        search.try_all()
    elif study.method == "automatic" and _suits_a_pattern(study):
        settled = _close_in(study, search, _VALUES_IN_A_RANGE, partial(PatternSearch, thorough=True, seed=study.seed))
    else:
        settled = _evolve(study, search, ranked)
    rows = list(search.found.values())
    if further is not None:
        confirm_best(study, evaluator, [{path: row[path] for path in search.paths} for row in rows], rows, ranked)
    rows.sort(key=ranked)
    for row in rows:
        row[FEASIBLE] = is_feasible(row, limits)
    summary, warnings = best_design(rows, study.figure, limits, maximise=study.maximise)
    if summary[FEASIBLE]:
        warnings += search.held_back(rows[0])
        warnings += [] if settled else ["The search had not settled. Raise `most_designs` to let it go on."]
    return Answer(summary, rows, search.paths, warnings + failures(rows))


def _suits_a_pattern(study: Sizing) -> bool:
    """Among more sizes, or choices that have no order, there are more valleys than a few descents can find."""
    choices = (choice for variable in study.vary for choice in variable.choices)
    return len(study.vary) <= _MOST_FOR_A_PATTERN and not any(isinstance(choice, str | bool) for choice in choices)


def _close_in(study: Sizing, search: Search, values: int, pattern: Callable[[list[int]], PatternSearch]) -> bool:
    """A range without a step is cut into this many `values`. Returns whether it ended within the study's budget."""
    lengths, limits = np.array([count or values for count in search.value_counts]), limits_of(study)
    steps = pattern(lengths.tolist()).steps()
    try:
        points = next(steps)
        while len(points) <= (left := study.most_designs - len(search.found)):
            rows = search.rows_at((np.array(points) + 0.5) / lengths)
            points = steps.send([score_of(row, study.figure, limits, study.maximise) for row in rows])
    except StopIteration:
        return True
    if left:
        search.rows_at((np.array(points[:left]) + 0.5) / lengths)
    return False


def _evolve(study: Sizing, search: Search, ranked: Callable[[Row], tuple[float, float]]) -> bool:
    from scipy.optimize import differential_evolution

    def scores(points: np.ndarray) -> np.ndarray:
        ranks = np.array([ranked(row) for row in search.rows_at(points.T)])
        violation, figure = np.minimum(ranks, [1e3, _LARGEST_FIGURE]).T
        # No offset is added: near misses would then look alike, and the search would take itself for settled.
        return np.where(violation > 0, _INFEASIBLE * violation, figure)

    size = max(_MEMBERS_A_VARIABLE, -(-_SMALLEST_POPULATION // len(study.vary)))
    outcome = differential_evolution(
        scores,
        [(0.0, 1.0)] * len(study.vary),
        popsize=size,
        maxiter=max(study.most_designs // (size * len(study.vary)) - 1, 0),
        tol=_SETTLED,
        recombination=0.9,
        rng=study.seed,
        polish=False,
        updating="deferred",
        vectorized=True,
    )
    if study.method == "automatic":
        # A population can gather a little way from the bottom of its valley.
        def from_the_best(lengths: list[int]) -> PatternSearch:
            start = tuple(min(int(share * count), count - 1) for share, count in zip(outcome.x, lengths, strict=True))
            return PatternSearch(lengths, [start], is_near=True, seed=study.seed)

        _close_in(study, search, _VALUES_IN_A_RANGE, from_the_best)
    return bool(outcome.success)
